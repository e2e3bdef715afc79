"""The grid that cuts an outline into cells. Its lines follow the outline's horizontal and vertical edges."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.geometry.discs import WithDiscs
from fibersec.geometry.outline import Outline

# A wall of thickness t in a section of size D gets _LAYERS × divisions × √(t/D) layers,
# which keeps its error, δ² / (6 D t) for layers δ thick, level with the core's.
_LAYERS = 0.5


class Grid(NamedTuple):
    """How finely to cut: a section `width` by `height` has `divisions` cells each way."""

    width: float
    height: float
    divisions: float

    def cuts(self, length: float, extent: float) -> int:
        """Return how many cells a span of `length` gets, in a section of that `extent`."""
        share = length / extent
        return max(1, math.ceil(self.divisions * max(share, _LAYERS * math.sqrt(share)) - 0.2))


def grid_for(outlines: Sequence[Outline], fibers: int) -> Grid:
    """Return the grid that cuts `outlines` into about `fibers` cells."""
    left, bottom, right, top = zip(*(outline.bounds for outline in outlines), strict=True)
    width, height = max(right) - min(left), max(top) - min(bottom)
    # The count is about square × divisions² + linear × divisions.
    square = linear = 0.0
    for outline in outlines:
        share = outline.area / (width * height)
        length = _scaled_perimeter(outline, width, height)
        square += max(share, _LAYERS * math.sqrt(share * length / 2))
        linear += length / 4
    divisions = (math.sqrt(linear**2 + 4 * square * fibers) - linear) / (2 * square)
    # Many bars or plates add fibers of their own, and must not coarsen the rest.
    return Grid(width, height, round(max(divisions, 0.8 * math.sqrt(fibers), 2.0), 3))


def _scaled_perimeter(outline: Outline, width: float, height: float) -> float:
    """Return the length of the edges' chords, on a drawing in which the section is a unit square."""
    if isinstance(outline, WithDiscs):
        circles = sum(4 * len(centres) * math.hypot(r / width, r / height) for centres, r, _ in outline.sets)
        return circles + (_scaled_perimeter(outline.base, width, height) if outline.base else 0.0)
    return sum(math.hypot((x1 - x0) / width, (y1 - y0) / height) for x0, y0, x1, y1, *_ in outline._edge_rows)


def grid_lines(outline: Outline, grid: Grid, axis: int, half: bool) -> Floats:
    """Return the lines across the x (0) or y (1) axis; from zero upward only, if `half` is set."""
    extent = grid[axis]
    low, high = 0.0 if half else outline.bounds[axis], outline.bounds[axis + 2]
    grain, shortest = 1e-9 * extent, grid[1 - axis] / max(grid.divisions, 8)
    faces = sorted(
        edge[axis]
        for edge in outline._kernel_edges()
        if not edge[6] and abs(edge[axis] - edge[axis + 2]) < grain and abs(edge[1 - axis] - edge[3 - axis]) > shortest
    )
    stops = [low]
    for face in faces:
        if stops[-1] + grain < face < high - grain:
            stops.append(face)
    lines = []
    for start, stop in itertools.pairwise([*stops, high]):
        mirrored = half and start == 0  # the span continues beyond the mirror
        cuts = (grid.cuts(2 * stop, extent) + 1) // 2 if mirrored else grid.cuts(stop - start, extent)
        lines += [start + (stop - start) * i / cuts for i in range(cuts)]
    return np.array([*lines, high])


def skins(outline: Outline, grid: Grid) -> tuple[int, float]:
    """Return how many skins to peel from each face of the outline, and their depth.

    The neutral axis lies inside a wall over much of the tension range, so a thin wall needs layers.
    The grid gives them to walls that follow it; one that runs askew is peeled.
    """
    size = min(grid.width, grid.height)
    perimeter = askew = 0.0
    for x0, y0, x1, y1, *_ in outline._edge_rows:
        length = math.hypot(x1 - x0, y1 - y0)
        perimeter += length
        askew += length if min(abs(x1 - x0), abs(y1 - y0)) > 1e-9 * size else 0.0
    thickness = 2 * outline.area / perimeter
    # Many rings are a set of bars, which the grid cuts well enough.
    if askew < size or thickness > 0.12 * size or len(outline.rings) > 8:
        return 0, 0.0
    number = grid.cuts(thickness, size) // 2
    return number, thickness / (2 * number + 1)


def boxes(numbers: NDArray[np.intp], xs: Floats, ys: Floats) -> Floats:
    """Return the rows left, bottom, right and top of the numbered cells."""
    i, j = np.divmod(numbers, len(ys) - 1)
    return np.array([xs[i], ys[j], xs[i + 1], ys[j + 1]])
