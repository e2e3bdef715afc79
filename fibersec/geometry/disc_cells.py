"""The share of round bars in each cell of a grid, in closed form."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.geometry.grid import boxes
from fibersec.geometry.hull import Disc
from fibersec.geometry.rounded import cell_moments

_CHORDS = 12  # to a quarter turn, in a drawing


class DiscCells:
    """The pieces into which the lines `xs` and `ys` cut discs. Each has a disc, a cell, ∫x dA, ∫y dA and an area."""

    def __init__(self, discs: Sequence[Disc], xs: Floats, ys: Floats) -> None:
        self.discs, self.xs, self.ys = np.array(discs), xs, ys
        x, y, r = self.discs.T
        i, j = _lines_around(xs, x, r), _lines_around(ys, y, r)
        radius = r[:, None, None]
        moments = cell_moments(radius, radius, radius, (xs[i] - x[:, None])[:, :, None], (ys[j] - y[:, None])[:, None])
        moments[:, :2] += self.discs[:, :2, None] * moments[:, 2:]
        # Below this a cell holds only rounding error, or a sliver with no reliable centroid.
        self.owners, places = np.nonzero(moments[:, 2] > 1e-9 * r[:, None] ** 2)
        self.numbers = (i[:, :-1, None] * (len(ys) - 1) + j[:, None, :-1]).reshape(len(r), -1)[self.owners, places]
        self.moments = moments[self.owners, :, places].T

    def fibers(self) -> Floats:
        """Return the rows x, y and area of the discs themselves."""
        return np.vstack([self.moments[:2] / self.moments[2], self.moments[2]])

    def cells(self) -> list[Floats]:
        """Return each fiber's corner points."""
        import shapely

        squares = shapely.box(*boxes(self.numbers, self.xs, self.ys))
        pieces = shapely.intersection(squares, self._circles()[self.owners])
        return list(map(_corners, pieces, self.fibers()[:2].T))

    def taken_from(self, fibers: Floats) -> tuple[Floats, NDArray[np.intp]] | None:
        """Return fibers on the same grid less the discs, and which of them are left.

        None means that a disc lies in a cell that is not exactly one fiber.
        """
        numbers, count = self._cells_of(fibers), (len(self.xs) - 1) * (len(self.ys) - 1)
        if (np.bincount(numbers, minlength=count)[self.numbers] != 1).any():
            return None
        fiber_in = np.empty(count, dtype=np.intp)
        fiber_in[numbers] = np.arange(len(numbers))
        touched, piece_of = np.unique(fiber_in[self.numbers], return_inverse=True)
        x_moment, y_moment, area = (np.bincount(piece_of, row) for row in self.moments)
        x, y, whole = fibers[:, touched]
        left = np.where(whole - area > 1e-7 * whole, whole - area, np.inf)
        fibers = fibers.copy()
        fibers[:, touched] = (x * whole - x_moment) / left, (y * whole - y_moment) / left, left
        kept = np.flatnonzero(fibers[2] < np.inf)
        return fibers.take(kept, axis=1), kept

    def cut_from(self, cells: list[Floats], fibers: Floats) -> list[Floats]:
        """Return the corner points of those fibers' cells, less the discs."""
        import shapely

        holes, cells = shapely.union_all(self._circles()), list(cells)
        for i in np.flatnonzero(np.isin(self._cells_of(fibers), self.numbers)):
            cells[i] = _corners(shapely.Polygon(cells[i]).difference(holes), fibers[:2, i])
        return cells

    def _cells_of(self, fibers: Floats) -> NDArray[np.intp]:
        column, row = (np.searchsorted(lines[1:-1], at) for lines, at in ((self.xs, fibers[0]), (self.ys, fibers[1])))
        return column * (len(self.ys) - 1) + row

    def _circles(self) -> NDArray[np.object_]:
        import shapely

        return shapely.buffer(shapely.points(self.discs[:, :2]), self.discs[:, 2], quad_segs=_CHORDS)


def _lines_around(lines: Floats, centres: Floats, radii: Floats) -> NDArray[np.intp]:
    """Return the numbers of as many lines for each disc as the widest needs. The last line may repeat."""
    first = np.maximum(np.searchsorted(lines, centres - radii, side="right") - 1, 0)
    span = int((np.searchsorted(lines, centres + radii) - first).max())
    return np.minimum(first[:, None] + np.arange(span + 1), len(lines) - 1)


def _corners(piece: object, centre: Floats) -> Floats:
    """Return the outer points of a shape's largest piece. A sliver that the chords miss is drawn as a point."""
    import shapely

    if not shapely.area(piece):
        return centre[None].copy()
    return shapely.get_coordinates(max(shapely.get_parts(piece), key=shapely.area).exterior)
