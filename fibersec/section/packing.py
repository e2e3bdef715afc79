"""A section's fibers and edges, laid out as the kernels read them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec.geometry.grid import Grid, grid_for
from fibersec.geometry.mesh import cells, mesh
from fibersec.geometry.outline import Outline
from fibersec.kernels.layout import AREA, BUCKETS, EDGE_INITIAL, G1, G3, INITIAL, LANES, MANY_PIECES, Packed, X, Y
from fibersec.materials.law import Law
from fibersec.section.part import Part

# An initial strain field is compared with strain limits at this many points along each part's boundary.
_BOUNDARY_SAMPLES = 720


@dataclass(frozen=True, eq=False)
class Fibers:
    """The mesh of a section, as read-only arrays with one entry for each fiber.

    Attributes:
        x (mm): The x of the fiber, from the reference point.
        y (mm): The y of the fiber, from the reference point.
        area (mm²): The area of the fiber.
        part: The index of the fiber's part in `section.parts`.
        initial_strain: The initial strain of the fiber, compression positive.
    """

    x: Floats
    y: Floats
    area: Floats
    part: NDArray[np.intp]
    initial_strain: Floats

    def __len__(self) -> int:
        return len(self.x)

    def __repr__(self) -> str:
        return f"Fibers({len(self)} fibers, {self.area.sum():.6g} mm²)"


class Mesh:
    """The fibers of outlines about their common centroid, made on first use and shared by copies."""

    def __init__(self, outlines: Sequence[Outline], target: int) -> None:
        self.outlines, self.target = outlines, target

    @cached_property
    def grid(self) -> Grid:
        return grid_for(self.outlines, self.target)

    @cached_property
    def by_part(self) -> list[Floats]:
        """The rows x, y and area of each outline."""
        return [mesh(outline, self.grid) for outline in self.outlines]

    def cells(self) -> list[Floats]:
        """Return the corner points of every fiber's cell."""
        return [cell for outline in self.outlines for cell in cells(outline, self.grid)]


class Layout:
    """The geometric half of a packed section; `with_laws` completes it."""

    def __init__(self, edges: Sequence[Floats], fibers: Sequence[Floats | None]) -> None:
        """`fibers` holds each part's rows x, y, area and initial strain, or None for exact integration."""
        self._by_part, self.spans = (edges, fibers), []
        fiber_stop = edge_stop = 0
        for rows, boundary in zip(fibers, edges, strict=True):
            fiber_start, edge_start = fiber_stop, edge_stop
            fiber_stop += 0 if rows is None else -(-rows.shape[1] // LANES) * LANES
            edge_stop += len(boundary)
            self.spans.append((fiber_start, fiber_stop, edge_start, edge_stop))
        self.edges = np.concatenate(edges)
        self.fibers = _aligned_zeros(INITIAL + 1, fiber_stop)
        for rows, (start, *_) in zip(fibers, self.spans, strict=True):
            if rows is not None:
                self.fibers[:, start : start + rows.shape[1]] = rows

    def strips(self, angle: float, size: float) -> Layout | None:
        """Return the fibers merged along the neutral axis `angle`, or None unless each strip is centred.

        For planes with that axis the strips give the same N, Mx and My as the fibers, and the moment
        points along `angle`. Their stiffness across the axis is lost.
        """
        edges, fibers = self._by_part
        ux, uy = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        merged: list[Floats | None] = []
        for rows in fibers:
            if rows is None or (rows[INITIAL] != rows[INITIAL, 0]).any():
                return None
            along = ux * rows[X] + uy * rows[Y]
            order = along.argsort()
            along, ordered = along[order], rows.take(order, axis=1)
            ordered[:AREA] *= ordered[AREA]
            starts = np.concatenate([[0], (along[1:] - along[:-1] > 1e-11 * size).nonzero()[0] + 1])
            strips = np.add.reduceat(ordered, starts, axis=1)
            if np.abs(uy * strips[X] - ux * strips[Y]).sum() > 1e-11 * size * strips[AREA].sum():
                return None
            strips[:AREA] /= strips[AREA]
            strips[INITIAL] = rows[INITIAL, 0]
            merged.append(strips)
        return Layout(edges, merged)

    def with_laws(self, laws: Sequence[Law]) -> Packed:
        """Return the packed section with one law a part."""
        blocks, stop = [], 0
        buckets = np.zeros((len(laws), BUCKETS + 1), dtype=np.uint16)
        for i, (span, law) in enumerate(zip(self.spans, laws, strict=True)):
            start, stop = stop, stop + len(law._pieces)
            blocks.append((*span, start, stop))
            if span[1] > span[0] and len(law._pieces) > 3:  # kernels look up no shorter table
                buckets[i] = law._buckets
        pieces = np.concatenate([law._pieces for law in laws])
        if not self.fibers.size and max(len(law._pieces) for law in laws) > MANY_PIECES:
            pieces = with_integrals(pieces)
        return Packed(np.array(blocks, dtype=np.int64), self.fibers, self.edges, pieces, buckets)


def with_integrals(pieces: Floats) -> Floats:
    """Return laws' tables of pieces with the columns that make a long law quick to integrate on edges."""
    from fibersec.kernels.antiderivatives import fill_integrals

    wider = np.zeros((len(pieces), G3 + 1))
    wider[:, :G1] = pieces
    fill_integrals(wider)
    return wider


def _aligned_zeros(rows: int, columns: int) -> Floats:
    """Return zeros that start on a cache line, so that no vector load straddles two."""
    spare = np.zeros(rows * columns + 8)
    skip = -spare.ctypes.data % 64 // 8 if columns else 0
    return spare[skip : skip + rows * columns].reshape(rows, columns)


def part_edges(part: Part, outline: Outline) -> Floats:
    """Return the rows of the packed `edges` for a part whose outline is measured from the reference point."""
    if not callable(part.initial_strain):
        values = [value for edge in outline._kernel_edges() for value in (*edge, part.initial_strain)]
        return np.fromiter(values, np.float64, len(values)).reshape(-1, EDGE_INITIAL + 1)
    # A part with a strain field is integrated on fibers; its edges are points that serve only the limits.
    import shapely

    boundary = outline.to_shapely(math.radians(0.5)).boundary
    points = shapely.get_coordinates(boundary.segmentize(boundary.length / _BOUNDARY_SAMPLES))
    return np.column_stack([points, points, np.zeros((len(points), 3)), part.initial_strain_at(*points.T)])
