"""Cells of circles, rounded rectangles and the walls between two of them, in closed form.

These are the shapes of nearly every tube. Clipping them would take ten times as long as a whole analysis.
Each class covers the quarter with x ≥ 0 and y ≥ 0.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from fibersec._checks import Floats
from fibersec.geometry.grid import Grid, boxes, grid_lines, skins
from fibersec.geometry.outline import QUARTER, Face, Outline, Ring
from fibersec.geometry.shapes import rectangle


def rounded_quarter(outline: Outline, grid: Grid) -> Sectors | RoundedCells | None:
    """Return the outline's cells if it is one of these shapes, centred on the origin."""
    found = [_face(ring) for ring in outline.rings] if len(outline.rings) <= 2 else [None]
    faces = sorted((face for face in found if face), reverse=True)
    if len(faces) < len(found):
        return None
    if len(faces) == 2 and all(a - r + b - r < 1e-9 * a for a, b, r, *_ in faces) and faces[1].r > 0.5 * faces[0].r:
        return Sectors(faces[1].r, faces[0].r, grid)
    return RoundedCells(outline, faces, grid)


class Sectors:
    """A circular wall in layers of equal sectors."""

    def __init__(self, inner: float, outer: float, grid: Grid) -> None:
        size = min(grid.width, grid.height)
        # An even number in a quarter keeps the symmetry about the diagonal.
        self.sectors = 2 * max(1, round(math.pi * (outer + inner) / size * grid.divisions / 8))
        layers = grid.cuts(outer - inner, size)
        self.layers = list(itertools.pairwise(inner + (outer - inner) * i / layers for i in range(layers + 1)))

    def fibers(self) -> Floats:
        """Return the rows x, y and area."""
        half = QUARTER / self.sectors / 2
        turns = half * np.arange(1, 2 * self.sectors, 2)
        unit = np.array([np.cos(turns), np.sin(turns), np.ones(self.sectors)])
        arms = [2 / 3 * (b**3 - a**3) / (b * b - a * a) * math.sin(half) / half for a, b in self.layers]
        scales = np.array([arms, arms, [half * (b * b - a * a) for a, b in self.layers]])
        return (scales[:, :, None] * unit[:, None, :]).reshape(3, -1)

    def cells(self) -> list[Floats]:
        """Return each fiber's corner points."""
        turns = QUARTER / self.sectors * (np.arange(self.sectors)[:, None] + np.linspace(0, 1, 5))
        arcs = np.stack([np.cos(turns), np.sin(turns)], axis=-1)
        return [np.vstack([outer * arc, inner * arc[::-1]]) for inner, outer in self.layers for arc in arcs]


class RoundedCells:
    """The grid's cells inside one face, or between two."""

    def __init__(self, outline: Outline, faces: list[Face], grid: Grid) -> None:
        self.xs, self.ys = (grid_lines(outline, grid, axis, half=True) for axis in (0, 1))
        if len(faces) == 2 and (layers := 2 * skins(outline, grid)[0] + 1) > 1:
            outer, inner = np.array(faces)
            faces = [Face(*outer + (inner - outer) * i / layers) for i in range(layers + 1)]
        self.faces = faces
        a, b, r = np.array(faces).T[:3, :, None, None]
        within = list(cell_moments(a, b, r, self.xs[:, None], self.ys))
        self.moments = [a - b for a, b in itertools.pairwise(within)] or within
        # Below this a cell holds only rounding error, or a sliver with no reliable centroid.
        least = 1e-11 * self.xs[-1] * self.ys[-1]
        self.numbers = [(moments[2] > least).nonzero()[0] for moments in self.moments]

    def fibers(self) -> Floats:
        """Return the rows x, y and area."""
        fibers = np.concatenate([m.take(n, axis=1) for m, n in zip(self.moments, self.numbers, strict=True)], axis=1)
        fibers[:2] /= fibers[2]
        return fibers

    def cells(self) -> list[Floats]:
        """Return each fiber's corner points."""
        import shapely

        filled = [rectangle(2 * a, 2 * b, r).to_shapely(0.03) for a, b, r, *_ in self.faces]
        layers = [outer.difference(inner) for outer, inner in itertools.pairwise(filled)] or filled
        cells = []
        for layer, numbers in zip(layers, self.numbers, strict=True):
            squares = shapely.box(*boxes(numbers, self.xs, self.ys))
            crossed = ~shapely.covers(layer, squares)
            for i, piece in zip(np.flatnonzero(crossed), shapely.intersection(squares[crossed], layer), strict=True):
                # A sliver that the chords miss is drawn as a point.
                squares[i] = max(shapely.get_parts(piece), key=shapely.area) if piece.area else squares[i].centroid
            points, index = shapely.get_coordinates(squares, return_index=True)
            cells += np.split(points, np.flatnonzero(np.diff(index)) + 1)
        return cells


def _face(ring: Ring) -> Face | None:
    if not 4 <= len(ring) <= 8:
        return None
    xs, ys, sweeps = zip(*ring, strict=True)
    a, b, arcs = max(xs), max(ys), len(ring) - sweeps.count(0.0)
    r = a - min(map(abs, xs))
    grain = 1e-10 * (a + b)
    if arcs == 4:
        expected = 4 + 2 * (a - r > grain) + 2 * (b - r > grain)
        turned = abs(abs(sum(sweeps)) - 4 * QUARTER) < 1e-10
    else:
        expected, turned = 4, arcs == 0 and r < grain
    for x, y, _ in ring:
        if min(abs(abs(x) - a) + abs(abs(y) - b + r), abs(abs(x) - a + r) + abs(abs(y) - b)) > grain:
            return None
    return Face(a, b, r if arcs else 0.0) if turned and len(ring) == expected and a > grain < b else None


def cell_moments(a: Floats, b: Floats, r: Floats, xs: Floats, ys: Floats) -> Floats:
    """Return ∫x dA, ∫y dA and the area of each cell within each face, as differences of those of [0, x] × [0, y].

    The faces lie about the origin, along the first axis of each argument. `xs` and `ys` rise along the other two.
    """
    x, y = np.minimum(np.abs(xs), a), np.minimum(np.abs(ys), b)
    box = x * y
    totals = np.empty((len(box), 3, *box.shape[1:]))
    totals[:, 0], totals[:, 1], totals[:, 2] = box * (x / 2), box * (y / 2), box
    if r.any():
        # Beyond the arc lies, from the arc's centre, u from `start` to p and v from `foot` to q.
        cx, cy, square = a - r, b - r, r * r
        p, q = np.maximum(x - cx, 0.0), np.maximum(y - cy, 0.0)
        start, foot = np.sqrt(np.maximum(square - q * q, 0.0)), np.sqrt(np.maximum(square - p * p, 0.0))
        length, rise = np.maximum(p - start, 0.0), np.maximum(q - foot, 0.0)
        under = (p * foot + square * np.arctan2(p, foot)) - (start * q + square * np.arctan2(start, q))
        beyond = (q * length - 0.5 * under) * (length > 0)
        totals[:, 0] -= cx * beyond + rise * rise * (q / 6 + foot / 3)
        totals[:, 1] -= cy * beyond + length * length * (p / 6 + start / 3)
        totals[:, 2] -= beyond
    if xs.min() < 0 or ys.min() < 0:
        totals[:, 1:] *= np.sign(xs)[:, None]
        totals[:, ::2] *= np.sign(ys)[:, None]
    by_column = totals[:, :, 1:] - totals[:, :, :-1]
    return (by_column[..., 1:] - by_column[..., :-1]).reshape(len(box), 3, -1)
