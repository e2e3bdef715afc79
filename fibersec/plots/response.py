"""Load cases, and curves with their events."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import MOMENT
from fibersec._outputs import Output
from fibersec.plots.style import GREY, axes, draw_origin, legend, marker_style, output_curve

RESULTANT = Output("M", MOMENT, "Resultant moment")
_FEW_CASES = 40
_EVENT_MARKERS = {"cracking": "x", "first-yield": "o", "strain-limit": "s", "peak": "^", "strength-loss": "v"}


def draw_load_cases(
    ax: Axes | None, loads: Floats, status: NDArray[np.str_], title: str, capacity: Floats | None = None
) -> Axes:
    """Draw the rows N, Mx, My (N and N·mm) by status, and the points where their rays meet the surface."""
    ax = axes(ax, RESULTANT.axis_label, out.AXIAL_FORCE.axis_label, title)
    (M, N), few = _placed(loads), len(status) <= _FEW_CASES
    for word in sorted(set(status.tolist()), key=lambda word: (word != "ok", word)):
        style: dict[str, Any] = marker_style(ax) | {"markersize": 5 if few else 2.5, "rasterized": not few}
        ax.plot(M[status == word], N[status == word], label=word, **style)
    if capacity is not None:
        M, N = _placed(capacity)
        style = {"markersize": 7 if few else 2, "rasterized": not few}
        ax.plot(M, N, "+", color=GREY, label="strength along the ray", zorder=1.5, **style)
        if few:
            ax.plot(np.array([0 * M, M]), np.array([0 * N, N]), color=GREY, linewidth=0.5, zorder=1)
    draw_origin(ax)
    legend(ax, loc="best" if few else "upper right")
    return ax


def _placed(loads: Floats) -> tuple[Floats, Floats]:
    return RESULTANT.on_axis(np.hypot(loads[1], loads[2])), out.AXIAL_FORCE.on_axis(loads[0])


def draw_moment_curvature(
    ax: Axes | None, curvature: Floats, M: Floats, label: str, events: Mapping[str, tuple[float, float]]
) -> Axes:
    """Add a curve given in 1/mm and N·mm, and mark its events, each a curvature and a moment."""
    ax = output_curve(ax, out.CURVATURE, curvature, out.M, M, label=label)
    colour = ax.lines[-1].get_color()
    for name, (at, moment) in events.items():
        # Collections, unlike lines, do not use up the next curve's colour.
        known = name in ax.get_legend_handles_labels()[1]
        marker = _EVENT_MARKERS.get(name, "D")
        face: dict[str, Any] = {"color": colour} if marker == "x" else {"facecolor": "white", "edgecolor": colour}
        place = out.CURVATURE.on_axis(at), out.M.on_axis(moment)
        ax.scatter(*place, 30, marker=marker, label="_" if known else name, zorder=3, **face)
    handles = ax.get_legend_handles_labels()[0]
    legend(ax, handles=sorted(handles, key=lambda handle: handle not in ax.lines))
    return ax
