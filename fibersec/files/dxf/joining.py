"""Closed rings from the lines, arcs and polylines of one layer."""

from __future__ import annotations

import itertools
import math
from typing import NamedTuple

from fibersec.errors import InputError

# x, y, and the sweep in degrees of the arc to the next point.
Point = tuple[float, float, float]
_GAP = 1e-5  # of the layer's longest stroke: ends this near each other meet
_WIDEST_GAP = 0.05  # mm


class Stroke(NamedTuple):
    entity: str
    points: list[Point]


def join(strokes: list[Stroke], place: str) -> tuple[list[list[Point]], list[Stroke]]:
    """Return the rings that `strokes` close, and the strokes that close none."""
    if not all(math.isfinite(value) and abs(value) < 1e15 for s in strokes for point in s.points for value in point):
        raise InputError(f"{place}: a coordinate is not a finite number; correct the drawing.")
    gap = _GAP * max(math.dist(s.points[0][:2], point[:2]) for s in strokes for point in s.points) or 1.0
    rings, loose = _join_within(gap, strokes, place)
    # Only what is still open gets the wider gap, which would swallow the short lines of a fine outline.
    more, loose = _join_within(_WIDEST_GAP, loose, place) if gap < _WIDEST_GAP else ([], loose)
    return rings + more, loose


def _join_within(gap: float, strokes: list[Stroke], place: str) -> tuple[list[list[Point]], list[Stroke]]:
    nodes = _Nodes(gap)
    rings, edges = [], {}
    for stroke in strokes:
        first, last = stroke.points[0][:2], stroke.points[-1][:2]
        if math.dist(first, last) > gap:
            ends = nodes.at(first), nodes.at(last)
            edges[(frozenset(ends), nodes.at(_middle(stroke.points)))] = ends, stroke  # drawn twice counts once
        elif any(math.dist(first, point[:2]) > gap for point in stroke.points):
            rings.append(stroke.points[:-1])
    ending: dict[int, list[int]] = {}
    links = list(edges.values())
    for i, (ends, _) in enumerate(links):
        for node in ends:
            ending.setdefault(node, []).append(i)
    loose = [links[i][1] for i in _prune(ending, [ends for ends, _ in links])]
    for node, meeting in ending.items():
        if len(meeting) > 2:
            x, y = nodes.places[node]
            raise InputError(
                f"{place}: {len(meeting)} lines meet at ({x:.6g}, {y:.6g}) mm, so the outline is not clear; "
                "draw each outline as a closed polyline."
            )
    for node in ending:
        ring: list[Point] = []
        while ending[node]:
            i = ending[node].pop()
            (start, end), stroke = links[i]
            ring += (stroke.points if start == node else _reversed(stroke.points))[:-1]
            node = end if start == node else start
            ending[node].remove(i)
        if ring:
            rings.append(ring)
    return rings, loose


class _Nodes:
    """Numbers for places, the same for those within `gap` of each other."""

    def __init__(self, gap: float) -> None:
        self.gap = gap
        self.places: list[tuple[float, float]] = []
        self._cells: dict[tuple[int, int], list[int]] = {}

    def at(self, place: tuple[float, float]) -> int:
        column, row = (math.floor(value / self.gap) for value in place)
        for cell in itertools.product(range(column - 1, column + 2), range(row - 1, row + 2)):
            for node in self._cells.get(cell, ()):
                if math.dist(self.places[node], place) <= self.gap:
                    return node
        self._cells.setdefault((column, row), []).append(len(self.places))
        self.places.append(place)
        return len(self.places) - 1


def _prune(ending: dict[int, list[int]], ends: list[tuple[int, int]]) -> list[int]:
    """Remove the strokes that lead nowhere from `ending`, and return them."""
    removed, waiting = [], list(ending)
    while waiting:
        if len(meeting := ending[waiting.pop()]) == 1:
            removed.append(i := meeting[0])
            for node in ends[i]:
                ending[node].remove(i)
                waiting.append(node)
    return removed


def _middle(points: list[Point]) -> tuple[float, float]:
    """Return a point that tells apart two strokes with the same ends, whichever way each is drawn."""
    middles = [
        complex(x0 + x1, y0 + y1) / 2 + complex(y1 - y0, x0 - x1) / 2 * math.tan(math.radians(sweep) / 4)
        for (x0, y0, sweep), (x1, y1, _) in itertools.pairwise(points)
    ]
    mean = sum(middles) / len(middles)
    return mean.real, mean.imag


def _reversed(points: list[Point]) -> list[Point]:
    return [(points[i][0], points[i][1], -points[i - 1][2]) for i in range(len(points) - 1, -1, -1)]
