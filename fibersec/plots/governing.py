"""Load cases against the N-M curve, with the governing ones named."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec.plots.response import RESULTANT
from fibersec.plots.style import BESIDE, COLOURS, GREY, INK, axes, legend, literal, number_points

_FEW_CASES = 300


def draw_governing(
    ax: Axes,
    *,
    levels: Floats,
    curves: Floats,
    cases: Floats,
    exceeded: NDArray[np.bool_],
    marked: Mapping[int, str],
    label: str,
    title: str,
) -> Axes:
    """Draw `cases`, two rows M and N, and number those in `marked`.

    Each row of `curves` is the strength at `levels` in one direction: the first is drawn, and the rest make
    a band. `label` names the curve. Values are in N and N·mm.
    """
    X, Y = RESULTANT, out.AXIAL_FORCE
    ax = axes(ax, X.axis_label, Y.axis_label, title)
    levels, curves, cases = Y.on_axis(levels), X.on_axis(curves), np.array([X.on_axis(cases[0]), Y.on_axis(cases[1])])
    ax.axhline(0, color=GREY, linewidth=0.7, zorder=1)
    ax.plot(curves[0], levels, color=COLOURS[0], linewidth=1.7, label=label, zorder=3)
    least, most = np.fmin.reduce(curves), np.fmax.reduce(curves)
    if np.nanmax(most - least) > 0.003 * np.nanmax(most):
        ax.fill_betweenx(
            levels, least, most, color="#a9c8e8", alpha=0.6, linewidth=0, label="in other cases' directions"
        )
    few = len(exceeded) <= _FEW_CASES
    style: dict[str, Any] = {"markersize": 5.5 if few else 1.5, "markeredgewidth": 0, "rasterized": not few}
    for chosen, word, marker, colour in ((~exceeded, "ok", "o", COLOURS[2]), (exceeded, "not ok", "X", COLOURS[1])):
        if chosen.any():
            ax.plot(*cases[:, chosen], marker, color=colour, label=f"{word} ({chosen.sum():,})", zorder=2, **style)
    number_points(ax, cases[:, list(marked)], (6, 4))
    for rank, (i, name) in enumerate(marked.items(), start=1):
        ax.plot(
            *cases[:, i], "o", color=INK, fillstyle="none", markersize=9, label=literal(f"{rank}. {name}"), zorder=4
        )
    if marked:
        first = next(iter(marked))
        ax.plot([0, cases[0, first]], [0, cases[1, first]], color=GREY, linewidth=0.7, linestyle=":", zorder=1)
    ax.set_xlim(left=-0.02 * ax.get_xlim()[1])
    legend(ax, markerscale=1 if few else 1.2, **BESIDE)
    return ax
