"""A column's deflected shape, a skeleton curve, and a cantilever's loops."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from fibersec._checks import Floats
from fibersec._dimensions import LENGTH
from fibersec._outputs import Output
from fibersec.plots import style

Corner = tuple[float, float]


def draw_column_shape(ax: Axes | None, z: Floats, along_x: Floats, along_y: Floats, critical: float) -> Axes:
    """Draw the deflections over the height, and a line at the critical section."""
    X, Y = Output("deflection", LENGTH, "Deflection at the peak"), Output("z", LENGTH, "Height z")
    ax = style.axes(ax, X.axis_label, Y.axis_label)
    largest = max(np.abs(along_x).max(), np.abs(along_y).max())
    for name, deflection in (("along y", along_y), ("along x", along_x)):
        if np.abs(deflection).max() >= 1e-3 * largest:
            ax.plot(X.on_axis(deflection), Y.on_axis(z), label=name, **style.line_style(ax))
    ax.axvline(0.0, color=style.GREY, linewidth=0.8)
    ax.axhline(Y.on_axis(critical), color=style.INK, linewidth=0.8, linestyle=":", label="critical section")
    style.legend(ax)
    return ax


def draw_skeleton(
    ax: Axes | None, X: Output, Y: Output, corners: dict[str, Corner], fiber_drift: Floats, fiber_M: Floats, label: str
) -> Axes:
    """Draw a skeleton through its named corners, each a drift and a moment, and the fiber curve."""
    drift, M = np.array(sorted({(0.0, 0.0), *corners.values()})).T
    ax = style.output_curve(ax, X, drift, Y, M, label=label, marker="o", markevery=slice(1, None), markersize=4)
    for point in sorted(set(corners.values())):
        names = " = ".join(name for name, corner in corners.items() if corner == point)
        place = X.on_axis(point[0]), Y.on_axis(point[1])
        ax.annotate(names, place, xytext=(5, -11), textcoords="offset points", fontsize=8.5)
    style.output_curve(ax, X, fiber_drift, Y, fiber_M, label="fiber response")
    ax.set_xlim(0.0, 1.1 * X.on_axis(max(drift[-1], min(fiber_drift[-1], 2 * drift[-1]))))
    ax.set_ylim(0.0, max(ax.get_ylim()[1], 1.05 * Y.on_axis(max(M[-1], fiber_M[-1]))))
    style.legend(ax, loc="lower right")
    return ax


def draw_loops(
    ax: Axes | None,
    X: Output,
    Y: Output,
    loops: Any,
    label: str,
    measured: tuple[Any, Any] | None,
    marks: Mapping[str, tuple[float, float]],
    stopped: bool,
) -> Axes:
    """Draw a history over its measured one, with a marker for each event, and a cross where it stopped."""
    ax = style.axes(ax, X.axis_label, Y.axis_label)
    colour = style.line_style(ax)["color"]
    if measured is not None:
        style.output_curve(
            ax, X, measured[0], Y, measured[1], label="measured", color=style.GREY, linestyle="-", linewidth=0.9
        )
    style.output_curve(ax, X, loops[0], Y, loops[1], label=label, color=colour, linestyle="-", linewidth=1.1)
    points = [(name, point, marker) for (name, point), marker in zip(marks.items(), style.MARKERS, strict=False)]
    for name, (x, y), marker in [*points, *[("collapse", loops[:, -1], "X")] * stopped]:
        ax.scatter(
            X.on_axis(x),
            Y.on_axis(y),
            s=34,
            c=style.COLOURS[1],
            marker=marker,
            edgecolors="white",
            linewidths=0.6,
            label=name,
            zorder=3,
        )
    style.draw_origin(ax)
    style.legend(ax, **style.BESIDE)
    return ax
