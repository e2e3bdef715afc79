"""One result of a study against each of its parameters."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from fibersec.plots import style

_PANEL_SIZE = (4.6, 3.6)
_MOST_INSIDE = 4  # entries of a legend; a longer one would hide points
_MOST_MARKED = 25  # points on a line
_MOST_SCATTERED = 2000


class Panel(NamedTuple):
    """One set of axes: series of (label, x, y), and a note of what was held fixed. A histogram counts its y."""

    kind: Literal["lines", "scatter", "histogram"]
    xlabel: str
    series: Sequence[tuple[str, NDArray[Any], NDArray[Any]]]
    note: str


def sheet_png(panels: Sequence[Panel], result: str, title: str) -> bytes:
    """Return the panels, side by side, as a PNG. `result` labels the axis that they share."""
    columns = 2 if len(panels) == 4 else min(len(panels), 3)
    rows = math.ceil(len(panels) / columns)
    width, height = style.FIGURE_SIZE if len(panels) == 1 else _PANEL_SIZE
    crowded = any(len(panel.series) > _MOST_INSIDE for panel in panels)
    sheet = Figure(figsize=(width * columns, (height + 1.2 * crowded) * rows), dpi=style.DPI, layout="constrained")
    style.head(sheet, title, 11)
    for cell, panel in zip(sheet.subfigures(rows, columns, squeeze=False).flat, panels, strict=False):
        labels = (result, "Cases") if panel.kind == "histogram" else (panel.xlabel, result)
        ax = style.axes(cell.add_subplot(), *map(style.literal, labels))
        note = textwrap.fill(panel.note, 66, max_lines=3)
        ax.set_title(style.literal(note), fontsize=8.5, fontfamily=style.fonts(note))
        {"lines": _lines, "scatter": _scatter, "histogram": _histogram}[panel.kind](ax, panel)
        for text in (ax.xaxis.label, *ax.get_xticklabels()):
            text.set_fontfamily(style.fonts(text.get_text()))
        if len(panel.series) <= _MOST_INSIDE:
            style.legend(ax)
        else:
            font = {"size": 8.5, "family": style.fonts("".join(label for label, _, _ in panel.series))}
            cell.legend(loc="outside lower center", prop=font, frameon=False, handlelength=2.8)
    return style.rendered(sheet)


def _named(label: str) -> str:
    return style.literal(textwrap.shorten(label, 48, placeholder="…"))


def _lines(ax: Axes, panel: Panel) -> None:
    names: dict[str, int] = {}
    for label, x, y in panel.series:
        look: dict[str, Any] = style.marker_style(ax) | {"markersize": 4}
        if x.dtype.kind in "iuf":
            order = np.argsort(x, kind="stable")
            look |= style.line_style(ax) | ({"marker": ""} if len(x) > _MOST_MARKED else {})
            ax.plot(x[order], y[order], label=_named(label) or None, **look)
        else:  # names have no order, so no line joins them
            ax.plot([names.setdefault(name, len(names)) for name in x], y, label=_named(label) or None, **look)
    if names:
        shown = list(names)[:: math.ceil(len(names) / 12)]
        turn: dict[str, Any] = {"rotation": 25, "ha": "right"} if len("".join(shown)) > 36 else {}
        ax.set_xticks([names[name] for name in shown], [_named(name) for name in shown], fontsize=8, **turn)
        ax.set_xlim(-0.5, len(names) - 0.5)


def _scatter(ax: Axes, panel: Panel) -> None:
    for label, x, y in panel.series:
        every = math.ceil(len(x) / _MOST_SCATTERED)
        look: dict[str, Any] = style.marker_style(ax) | {"markersize": 3, "alpha": 0.55, "markeredgewidth": 0}
        ax.plot(x[::every], y[::every], label=_named(label) or None, **look)


def _histogram(ax: Axes, panel: Panel) -> None:
    found = [(label, y[np.isfinite(y)]) for label, _, y in panel.series]
    pooled = np.concatenate([values for _, values in found])
    edges = np.histogram_bin_edges(pooled, bins=int(np.clip(math.sqrt(len(pooled)), 5, 50)))
    for label, values in found:
        if len(values):
            counts, look = np.histogram(values, edges)[0], style.line_style(ax)
            spread = f"mean {values.mean():.5g}, s.d. {values.std(ddof=len(values) > 1):.3g}"
            named = f"{_named(label)}: {spread}" if label else spread
            ax.plot(np.repeat(edges, 2), [0, *np.repeat(counts, 2), 0], label=named, **look)
            ax.stairs(counts, edges, fill=True, color=look["color"], alpha=0.12)
    ax.set_ylim(0, ax.get_ylim()[1] * (1.05 + 0.09 * min(len(found), _MOST_INSIDE)))  # room for the legend
