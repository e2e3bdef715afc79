"""Round bars, and the holes that they leave, kept as centres and radii. Their arcs are made only if asked for."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from fibersec._frozen import cached_property
from fibersec._varying import greatest, least
from fibersec.geometry.outline import QUARTER, Disc, Edge, Moments, Outline, Ring, reverse

Point = tuple[float, float]


class Discs(NamedTuple):
    """Discs of one radius that do not overlap. `mirrors` is their symmetry, if it is known without a search."""

    centres: Sequence[Point]
    radius: float
    mirrors: tuple[bool, bool] | None = None


class WithDiscs(Outline):
    """The outline `base` with round holes that lie clear of its boundary; or, with no base, the discs themselves."""

    base: Outline | None
    sets: tuple[Discs, ...]

    def __init__(self, base: Outline | None, sets: Sequence[Discs]) -> None:
        self._set(base=base, sets=tuple(sets))

    @cached_property
    def rings(self) -> tuple[Ring, ...]:  # type: ignore[override]
        """The base's rings, and then four arcs for each disc."""
        circles = [
            ((x + r, y, QUARTER), (x, y + r, QUARTER), (x - r, y, QUARTER), (x, y - r, QUARTER))
            for x, y, r in self.discs
        ]
        return (*self.base.rings, *map(reverse, circles)) if self.base else tuple(circles)

    @cached_property
    def discs(self) -> list[Disc]:
        """The x, y and radius of each disc."""
        return [(x, y, radius) for centres, radius, _ in self.sets for x, y in centres]

    @cached_property
    def moments(self) -> Moments:
        """The exact area, centroid and second moments."""
        area, ox, oy, yy, xx, xy = self.base.moments if self.base else (0.0, *self.discs[0][:2], 0.0, 0.0, 0.0)
        sx = sy = 0.0
        for centres, radius, _ in self.sets:
            one = (-math.pi if self.base else math.pi) * radius * radius
            xs, ys = [x - ox for x, _ in centres], [y - oy for _, y in centres]
            own = len(centres) * radius * radius / 4
            area, sx, sy = area + one * len(centres), sx + one * sum(xs), sy + one * sum(ys)
            xx, yy = xx + one * (own + sum(x * x for x in xs)), yy + one * (own + sum(y * y for y in ys))
            xy = xy + one * sum(x * y for x, y in zip(xs, ys, strict=True))
        x, y = sx / area, sy / area
        return Moments(area, x + ox, y + oy, yy - area * y * y, xx - area * x * x, xy - area * x * y)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x and y, then the greatest."""
        if self.base:
            return self.base.bounds
        boxes = []
        for centres, r, _ in self.sets:
            xs, ys = zip(*centres, strict=True)
            boxes.append((least(*xs) - r, least(*ys) - r, greatest(*xs) + r, greatest(*ys) + r))
        left, bottom, right, top = zip(*boxes, strict=True)
        return least(*left), least(*bottom), greatest(*right), greatest(*top)

    def _known_hull(self) -> list[Disc]:
        return self.base._known_hull() if self.base else self.discs

    def _kernel_edges(self) -> list[Edge]:
        sign = -1.0 if self.base else 1.0
        circles = [(start := x + r, y, start, y, x, y, sign * r) for x, y, r in self.discs]
        return [*(self.base._kernel_edges() if self.base else ()), *circles]

    def _shifted(self, dx: float, dy: float) -> Outline:
        sets = [Discs([(x + dx, y + dy) for x, y in centres], radius) for centres, radius, _ in self.sets]
        return WithDiscs(self.base and self.base._shifted(dx, dy), sets)

    def __getstate__(self) -> dict[str, Any]:
        return {"base": self.base, "sets": self.sets}


def discs_of(outline: Outline) -> tuple[Discs, ...]:
    """Return the discs that make up an outline; none if it is anything else."""
    return outline.sets if isinstance(outline, WithDiscs) and not outline.base else ()


def cut_out(host: Outline, guests: Sequence[Outline]) -> Outline:
    """Return `host` less `guests`, which lie inside it and apart. Discs stay discs."""
    sets = [discs for guest in guests for discs in discs_of(guest)]
    others = [guest for guest in guests if not discs_of(guest)]
    moments = _less(host.moments, [guest.moments for guest in guests])
    if isinstance(host, WithDiscs) and host.base:
        sets = [*host.sets, *sets]
        host = host.base
    base = host.with_holes(*others) if others else host
    if not sets:
        return base
    left = WithDiscs(base, sets)
    left._set(moments=moments)
    return left


def _less(whole: Moments, holes: Sequence[Moments]) -> Moments:
    area, ox, oy, Ix, Iy, Ixy = whole
    sx = sy = 0.0
    for hole in holes:
        dx, dy = hole.x - ox, hole.y - oy
        area, sx, sy = area - hole.area, sx - hole.area * dx, sy - hole.area * dy
        Ix, Iy = Ix - hole.Ix - hole.area * dy * dy, Iy - hole.Iy - hole.area * dx * dx
        Ixy = Ixy - hole.Ixy - hole.area * dx * dy
    x, y = sx / area, sy / area
    return Moments(area, ox + x, oy + y, Ix - area * y * y, Iy - area * x * x, Ixy - area * x * y)
