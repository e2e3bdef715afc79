"""N-M curves, Mx-My contours and the strength surface."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec.errors import InputError
from fibersec.plots.style import (
    COLOURS,
    axes,
    draw_origin,
    figure,
    head,
    legend,
    line_style,
    literal,
    marker_style,
    output_curve,
)


def draw_interaction(
    ax: Axes | None,
    N: Floats,
    M: Floats,
    label: str,
    *,
    valid: NDArray[np.bool_] | None = None,
    joined: bool = True,
    marked: Mapping[str, tuple[float, float]] | None = None,
) -> Axes:
    """Add an N-M curve, given in N and N·mm. Points that are not `valid` are drawn faintly.

    `marked` holds the N and M of labelled points. Only the first curve on the axes gets the labels.
    """
    ax = axes(ax, out.M.axis_label, out.AXIAL_FORCE.axis_label)
    M, N = out.M.on_axis(M), out.AXIAL_FORCE.on_axis(N)
    draw_origin(ax)
    style = line_style(ax) if joined else marker_style(ax)
    if valid is not None and not valid.all():
        ax.plot(M, N, color=style["color"], linewidth=0.6, alpha=0.45)
        M, label = np.where(valid, M, np.nan), f"{label} (faint: off this direction)"
    if marked:  # a code's axial cap is the flat top of its curve
        M, N = np.append(M, min(M[-1], 0.0)), np.append(N, N[-1])
    ax.plot(M, N, label=literal(label), **style)
    is_first = not ax.texts
    for name, (force, moment) in (marked or {}).items():
        place = out.M.on_axis(moment), out.AXIAL_FORCE.on_axis(force)
        ax.plot(*place, "o", color=style["color"], markersize=4)
        if is_first:
            offset = (6, 3) if place[1] >= 0.95 * N[np.nanargmax(M)] else (6, -9)
            ax.annotate(name, place, offset, textcoords="offset points", size=8, color=style["color"])
            ax.update_datalim([(1.3 * place[0], place[1])])
    legend(ax)
    return ax


def draw_contour(ax: Axes | None, Mx: Floats, My: Floats, label: str) -> Axes:
    """Add a closed Mx-My contour, given in N·mm."""
    closed = np.arange(len(Mx) + 1) % len(Mx)
    ax = output_curve(ax, out.MX, Mx[closed], out.MY, My[closed], label=label)
    draw_origin(ax)
    ax.margins(0.13)  # room for the legend
    ax.set_aspect("equal", adjustable="datalim")
    legend(ax, loc="upper right")
    return ax


def draw_surface(ax: Any, N: Floats, Mx: Floats, My: Floats, title: str) -> Axes:
    """Draw a surface given as arrays of shape (angles, levels), in N and N·mm."""
    ax = ax or figure().add_subplot(projection="3d")
    if ax.name != "3d":
        raise InputError("A surface needs 3-D axes; make them with projection='3d', or leave ax out.")
    closed = np.arange(len(N) + 1) % len(N)
    ax.plot_surface(
        out.MX.on_axis(Mx[closed]), out.MY.on_axis(My[closed]), out.AXIAL_FORCE.on_axis(N[closed]),
        rcount=37, ccount=25, color="#a9c8e8", edgecolor=COLOURS[0], linewidth=0.25,
    )  # fmt: skip
    ax.set(xlabel=out.MX.axis_label, ylabel=out.MY.axis_label)
    ax.set_zlabel(out.AXIAL_FORCE.axis_label, labelpad=8)
    head(ax, title)
    for axis in (ax.xaxis, ax.yaxis, ax.zaxis):
        axis.set_major_locator(MaxNLocator(5))
    ax.tick_params(labelsize=8)
    ax.set_box_aspect((1, 1, 1.1), zoom=0.92)
    ax.view_init(elev=16, azim=-55)
    return ax
