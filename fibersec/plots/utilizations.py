"""Utilizations side by side: those of candidate sections, and those of a schedule's members."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._outputs import Output
from fibersec.plots.style import BESIDE, COLOURS, GREY, INK, axes, fonts, legend, literal, number_points, shortened

_HIGHEST = 2.0  # the top of the scale, unless every utilization is above it
_STYLES: dict[str, tuple[str, dict[str, Any]]] = {
    "ok": ("passes", {"marker": "o", "color": COLOURS[2], "markersize": 4.5}),
    "exceeded": ("exceeded", {"marker": "X", "color": COLOURS[1], "markeredgewidth": 0}),
    "beyond-scope": ("beyond the scope", {"marker": "s", "color": GREY, "fillstyle": "none", "markersize": 4}),
}


def draw_candidates(
    ax: Axes | None,
    X: Output,
    amounts: Floats,
    utilization: Floats,
    status: NDArray[Any],
    named: Mapping[int, str],
    title: str,
) -> Axes:
    """Draw each candidate at its amount and utilization, and number those in `named`."""
    ax = axes(ax, X.axis_label, "Greatest utilization", title)
    top = _top(utilization, 1.5 * np.fmin.reduce(utilization, initial=np.inf))
    x, y = X.on_axis(amounts), np.minimum(utilization, top)
    ax.axhline(1, color=INK, linewidth=0.9, zorder=1)
    for word, (label, style) in _STYLES.items():
        if (own := status == word).any():
            ax.plot(x[own], y[own], linestyle="none", label=f"{label} ({own.sum():,})", **style)
    if (above := utilization > top).any():
        ax.plot(x[above], y[above], "^", color=INK, markersize=7, label=f"above {top:.3g}")
    for rank, (i, name) in enumerate(named.items(), start=1):
        ring: dict[str, Any] = {"markersize": 12, "markeredgewidth": 2} if rank == 1 else {"markersize": 9}
        ax.plot(x[i], y[i], "o", color=INK, fillstyle="none", label=literal(f"{rank}. {name}"), **ring)
    ax.set_ylim(0, 1.04 * top)
    number_points(ax, np.array([x, y])[:, list(named)], (7, 5))
    legend(ax, **BESIDE)
    return ax


def draw_members(
    ax: Axes, names: Sequence[str], utilization: Floats, texts: Sequence[str], is_ok: Any, title: str
) -> Axes:
    """Draw a bar for each member, from the top down, with its text at the end."""
    ax = axes(ax, "Utilization in the governing load case", "", title)
    top, places = _top(utilization, 0.0), np.arange(len(names))
    for own, colour, hatch in (is_ok, COLOURS[2], ""), (~is_ok, COLOURS[1], "///"):
        ax.barh(places[own], np.minimum(utilization[own], top), 0.7, color=colour, hatch=hatch, edgecolor="white")
    box = {"facecolor": "white", "edgecolor": "none", "pad": 0.8}
    for place, end, text in zip(places.tolist(), np.minimum(utilization, top), texts, strict=True):
        ax.annotate(text, (end, place), (4, 0), textcoords="offset points", va="center", fontsize=8, bbox=box)
    ax.axvline(1, color=INK, linewidth=0.9, zorder=2)
    labels = [literal(shortened(name, 30)) for name in names]
    ax.set_yticks(places, labels, fontsize=8.5, fontfamily=fonts("".join(names)))
    ax.set(xlim=(0, 1.1 * top), ylim=(max(len(names), 5) - 0.4, -0.6))
    ax.grid(False, axis="y")
    return ax


def _top(utilization: Floats, least: float) -> float:
    """Return where the scale ends. Far too weak a section would flatten the others."""
    limit = max(_HIGHEST, least) if np.isfinite(least) else _HIGHEST
    return float(np.clip(np.fmax.reduce(utilization, initial=0.0), 1.1, limit))
