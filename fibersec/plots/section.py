"""A section drawn to scale."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec.plots.style import BESIDE, INK, axes, legend, literal

_FILLS = {
    "steel": ("#35597f", "#d55e00", "#1a1a1a", "#009e73"),
    "concrete": ("#e2ded4", "#c5cfc0", "#efe0c0"),
}


def section_axes(ax: Axes | None, title: str) -> Axes:
    """Return axes of x and y with equal scales."""
    ax = axes(ax, out.X.axis_label, out.Y.axis_label, title)
    ax.grid(False)
    ax.set_aspect("equal")
    return ax


def draw_section(
    ax: Axes | None,
    regions: Sequence[tuple[str, str, Sequence[Floats]]],
    cells: Sequence[Floats] | None,
    title: str,
    dimensions: bool,
    notes: str,
) -> Axes:
    """Draw, in mm, regions (name, kind of material, rings), the mesh's cells, and the overall dimensions."""
    ax = section_axes(ax, title)
    regions = [(name, kind, [out.X.on_axis(ring) for ring in rings]) for name, kind, rings in regions]
    used = dict.fromkeys(_FILLS, 0)
    for name, kind, rings in regions:
        path = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
        fill = _FILLS[kind][used[kind] % len(_FILLS[kind])]
        used[kind] += 1
        ax.add_artist(PathPatch(path, facecolor=fill, edgecolor=INK, linewidth=0.6, label=literal(name)))
    if cells is not None:
        ax.add_collection(
            PolyCollection(list(map(out.X.on_axis, cells)), facecolors="none", edgecolors="#9a9a9a", linewidths=0.25)
        )
        notes = ", ".join(filter(None, [notes, f"{len(cells):,} fibers"]))
    ax.plot(0, 0, "+", color=INK, markersize=9, label="reference point")

    points = np.concatenate([ring for _, _, rings in regions for ring in rings])
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    gap = 0.07 * max(right - left, top - bottom)
    if dimensions:
        arrow = {"arrowstyle": "<|-|>", "color": INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 0}
        ax.annotate("", (left, top + gap), (right, top + gap), arrowprops=arrow)
        ax.annotate("", (right + gap, bottom), (right + gap, top), arrowprops=arrow)
        ax.text((left + right) / 2, top + 1.15 * gap, f"{right - left:.5g}", ha="center", va="bottom", size=9)
        ax.text(right + 1.25 * gap, (bottom + top) / 2, f"{top - bottom:.5g}", va="center", rotation=90, size=9)
        ax.text((left + right) / 2, bottom - 0.5 * gap, notes, ha="center", va="top", size=9)
    ax.set_xlim(min(left, 0) - gap, max(right, 0) + 2.4 * gap)
    ax.set_ylim(min(bottom, 0) - 1.7 * gap, max(top, 0) + 2.4 * gap)
    legend(ax, **BESIDE)
    return ax
