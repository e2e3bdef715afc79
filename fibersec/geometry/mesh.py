"""Cutting an outline into fibers. A symmetric outline is cut in one quarter or half, and mirrored."""

from __future__ import annotations

from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.geometry.disc_cells import DiscCells
from fibersec.geometry.discs import WithDiscs
from fibersec.geometry.grid import Grid, grid_lines, skins
from fibersec.geometry.outline import Outline
from fibersec.geometry.rounded import rounded_quarter
from fibersec.geometry.symmetry import mirrors

_FLIPS = np.array([[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0]])


class _Cells(Protocol):
    def fibers(self) -> Floats: ...
    def cells(self) -> list[Floats]: ...


def mesh(outline: Outline, grid: Grid) -> Floats:
    """Return the rows x, y and area of the outline's fibers. Their area and centroid are the outline's."""
    cut, mirrored = _cut(outline, grid)
    fibers = cut.fibers()
    # Chords may have stood in for arcs, and slivers are dropped: restore the true area and centroid.
    true = outline.moments
    area = true.area / 2 ** sum(mirrored)
    fibers[2] *= area / fibers[2].sum()
    for axis, centre in enumerate((true.x, true.y)):
        if not mirrored[axis]:
            fibers[axis] += centre - fibers[axis] @ fibers[2] / area
    for flip, repeated in zip(_FLIPS, mirrored, strict=True):
        if repeated:
            fibers = np.concatenate([fibers, fibers * flip[:, None]], axis=1)
    return fibers


def cells(outline: Outline, grid: Grid) -> list[Floats]:
    """Return the corner points of each fiber's cell, in the order of `mesh`, for drawing."""
    cut, mirrored = _cut(outline, grid)
    shapes = cut.cells()
    for flip, repeated in zip(_FLIPS, mirrored, strict=True):
        if repeated:
            shapes += [points * flip[:2] for points in shapes]
    return shapes


def _cut(outline: Outline, grid: Grid) -> tuple[_Cells, tuple[bool, bool]]:
    if isinstance(outline, WithDiscs) and (cut := _with_discs(outline, grid)):
        return cut, (False, False)
    if (quarter := rounded_quarter(outline, grid)) is not None:
        return quarter, (True, True)
    from fibersec.geometry.clipping import Clipped

    mirrored = mirrors(outline)
    return Clipped(outline, grid, mirrored), mirrored


def _with_discs(outline: WithDiscs, grid: Grid) -> _Cells | None:
    """Return the cells of bars, or of a region with their holes. None means a wall that is cut in layers or sectors."""
    whole = outline.base or outline
    if outline.base and (skins(whole, grid)[0] or (len(whole.rings) == 2 and rounded_quarter(whole, grid))):
        return None
    halves = ((grid_lines(whole, grid, axis, half), half) for axis, half in enumerate(mirrors(whole)))
    xs, ys = (np.concatenate([-lines[:0:-1], lines]) if half else lines for lines, half in halves)
    discs = DiscCells(outline.discs, xs, ys)
    if not outline.base:
        return discs
    fibers = mesh(whole, grid)
    return (left := discs.taken_from(fibers)) and _Perforated(whole, grid, discs, fibers, *left)


class _Perforated(NamedTuple):
    base: Outline
    grid: Grid
    discs: DiscCells
    before: Floats
    after: Floats
    kept: NDArray[np.intp]

    def fibers(self) -> Floats:
        return self.after

    def cells(self) -> list[Floats]:
        every = self.discs.cut_from(cells(self.base, self.grid), self.before)
        return [every[i] for i in self.kept]
