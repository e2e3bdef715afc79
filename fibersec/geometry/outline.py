"""A plane region bounded by lines and true circular arcs."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fibersec._checks import Floats, finite, finite_array
from fibersec._frozen import Frozen, cached_property, read_only
from fibersec._varying import greatest, hypot, least
from fibersec.errors import InputError

if TYPE_CHECKING:
    from shapely.geometry.base import BaseGeometry

MOST_VERTICES = 100_000
FARTHEST = 1e10
QUARTER = math.pi / 2
# Arcs are followed in steps of this angle where shapes are compared; the chords stray 1.2e-6 of the size.
FINE_STEP = math.radians(0.25)

# x, y, and the sweep in radians of the edge to the next vertex: 0 for a line, positive anticlockwise.
Vertex = tuple[float, float, float]
Ring = tuple[Vertex, ...]
Edge = tuple[float, float, float, float, float, float, float]
Disc = tuple[float, float, float]  # x, y, radius


class Moments(NamedTuple):
    """The area of an outline, its centroid, and its second moments about the centroid.

    Attributes:
        area (mm²): The area.
        x (mm): The x of the centroid.
        y (mm): The y of the centroid.
        Ix (mm⁴): The second moment of area ∫y² dA.
        Iy (mm⁴): The second moment of area ∫x² dA.
        Ixy (mm⁴): The product of area ∫xy dA.
    """

    area: float
    x: float
    y: float
    Ix: float
    Iy: float
    Ixy: float


class Face(NamedTuple):
    """An upright rectangle with round corners, or a circle: half its width and depth, its radius, and its centre."""

    a: float
    b: float
    r: float
    x: float = 0.0
    y: float = 0.0


class Outline(Frozen):
    """A plane region whose boundary consists of straight lines and true circular arcs.

    Make an outline with the functions of `fibersec.shapes`, which check their input. This constructor checks nothing.

    `a - b` cuts `b` out of `a`. The arcs stay true if `b` lies wholly inside `a`. Otherwise they become short chords.

    Args:
        rings: The closed boundaries. Each is a tuple of vertices (x, y, sweep), with x and y in mm. The sweep is the
            angle in radians through which the edge to the next vertex turns: 0 for a line, anticlockwise positive, and
            at most a quarter turn. The material lies to the left of every edge.

    Attributes:
        rings: The closed boundaries, as a tuple.

    Examples:
        >>> outline = fs.shapes.rectangle(200, 100).moved(0, 50)
        >>> print(outline.bounds)
        (-100.0, 0.0, 100.0, 100.0)
    """

    # Material lies to the left of every edge, and no arc spans more than a quarter turn.
    rings: tuple[Ring, ...]
    _faces: tuple[Face, ...] = ()  # the outer face and then the holes, if all are known to be such shapes
    _hull: tuple[Disc, ...] = ()  # discs that span the convex hull, if known
    _cover: tuple[Face, ...] = ()  # boxes that together contain an open steel shape
    _symmetric = False  # whether it is known to be its own image in both axes

    def __init__(self, rings: Iterable[Ring]) -> None:
        self._set(rings=tuple(rings))

    @property
    def area(self) -> float:
        """The exact area, in mm²."""
        return self.moments.area

    @cached_property
    def moments(self) -> Moments:
        """The exact area, centroid and second moments about the centroid, as a `Moments` in mm."""
        ox, oy, _ = self.rings[0][0]  # a near origin keeps a far-off drawing accurate
        area = sx = sy = xx = yy = xy = 0.0
        for x0, y0, x1, y1, sweep in self._spans():
            x0, y0, x1, y1 = x0 - ox, y0 - oy, x1 - ox, y1 - oy
            cross = x0 * y1 - x1 * y0
            area += cross / 2
            sx += cross * (x0 + x1) / 6
            sy += cross * (y0 + y1) / 6
            xx += cross * (x0 * x0 + x0 * x1 + x1 * x1) / 12
            yy += cross * (y0 * y0 + y0 * y1 + y1 * y1) / 12
            xy += cross * (x0 * (2 * y0 + y1) + x1 * (y0 + 2 * y1)) / 24
            if sweep:
                mx, my, hx, hy = (x0 + x1) / 2, (y0 + y1) / 2, (x1 - x0) / 2, (y1 - y0) / 2
                square = hx * hx + hy * hy
                a, first, along, across = _unit_segment(sweep / 2)
                area += square * a
                sx += square * (a * mx + first * hy)
                sy += square * (a * my - first * hx)
                xx += square * (a * mx * mx + 2 * first * mx * hy + along * hx * hx + across * hy * hy)
                yy += square * (a * my * my - 2 * first * my * hx + along * hy * hy + across * hx * hx)
                xy += square * (a * mx * my + first * (my * hy - mx * hx) + (along - across) * hx * hy)
        x, y = (sx / area, sy / area) if area else (0.0, 0.0)
        return Moments(area, x + ox, y + oy, yy - area * y * y, xx - area * x * x, xy - area * x * y)

    @cached_property
    def edges(self) -> Floats:
        """An array in mm with a row for each edge: x0, y0, x1, y1, then the arc's centre x, y and its signed radius.

        The radius is 0 for a straight edge.
        """
        return read_only(np.array(self._edge_rows, dtype=np.float64).reshape(-1, 7))

    @cached_property
    def _edge_rows(self) -> list[Edge]:
        rows = []
        for x0, y0, x1, y1, sweep in self._spans():
            if sweep:
                hx, hy, cot = (x1 - x0) / 2, (y1 - y0) / 2, 1 / math.tan(sweep / 2)
                radius = hypot(hx, hy) / math.sin(sweep / 2)
                rows.append((x0, y0, x1, y1, x0 + hx - cot * hy, y0 + hy + cot * hx, radius))
            else:
                rows.append((x0, y0, x1, y1, 0.0, 0.0, 0.0))
        return rows

    def _kernel_edges(self) -> list[Edge]:
        """Return the edges as the kernels take them, for which a whole circle may be one."""
        return self._edge_rows

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The least x, the least y, the greatest x and the greatest y, in mm."""
        xs, ys = ([vertex[axis] for ring in self.rings for vertex in ring] for axis in (0, 1))
        for x0, y0, x1, y1, cx, cy, radius in self._edge_rows:
            if radius > 0 and (y0 - cy) * (y1 - cy) < 0:  # the arc passes its own extreme
                xs.append(cx + math.copysign(radius, x0 + x1 - 2 * cx))
            if radius > 0 and (x0 - cx) * (x1 - cx) < 0:
                ys.append(cy + math.copysign(radius, y0 + y1 - 2 * cy))
        return least(*xs), least(*ys), greatest(*xs), greatest(*ys)

    def reach(self, ux: float, uy: float) -> float:
        """Return how far the outline extends from the origin in one direction.

        Args:
            ux: The x component of a unit vector.
            uy: The y component of that vector.

        Returns:
            The greatest value of ux·x + uy·y on the boundary, in mm.
        """
        farthest = -math.inf
        for x0, y0, x1, y1, cx, cy, radius in self._edge_rows:
            if radius > 0 and (x0 - cx) * uy > (y0 - cy) * ux and ux * (y1 - cy) > uy * (x1 - cx):
                farthest = max(farthest, ux * cx + uy * cy + radius)
            else:
                farthest = max(farthest, ux * x0 + uy * y0)
        return farthest

    def moved(self, dx: float, dy: float) -> Outline:
        """Return a shifted copy.

        Args:
            dx (mm): The shift along x.
            dy (mm): The shift along y.

        Returns:
            An `Outline`.

        Raises:
            InputError: If a shift is not a finite number, or is more than 1e10 mm.
        """
        dx, dy = finite("dx", dx), finite("dy", dy)
        require_near("The shift", greatest(abs(dx), abs(dy)))
        return self._shifted(dx, dy) if dx or dy else self

    def _shifted(self, dx: float, dy: float) -> Outline:
        shifted = Outline(tuple((x + dx, y + dy, sweep) for x, y, sweep in ring) for ring in self.rings)
        if self._faces:
            (left, bottom, right, top), moments = self.bounds, self.moments
            shifted._set(_faces=tuple(face._replace(x=face.x + dx, y=face.y + dy) for face in self._faces))
            shifted._set(moments=moments._replace(x=moments.x + dx, y=moments.y + dy))
            shifted._set(bounds=(left + dx, bottom + dy, right + dx, top + dy))
        return shifted

    def rotated(self, angle: float) -> Outline:
        """Return a copy that is rotated about the origin.

        Args:
            angle (degrees): The rotation, anticlockwise positive.

        Returns:
            An `Outline`.

        Raises:
            InputError: If `angle` is not a finite number.
        """
        turn = math.radians(finite("angle", angle))
        c, s = math.cos(turn), math.sin(turn)
        return Outline(tuple((c * x - s * y, s * x + c * y, a) for x, y, a in ring) for ring in self.rings)

    def with_holes(self, *holes: Outline) -> Outline:
        """Return a copy with holes, without checking where they lie. `a - b` is the checked form.

        Args:
            *holes: The outlines to cut out. They must lie inside this outline, and must not overlap each other.

        Returns:
            An `Outline`.
        """
        left = Outline((*self.rings, *[reverse(ring) for hole in holes for ring in hole.rings]))
        if len(holes) == 1 and self.moments[1:3] == holes[0].moments[1:3]:  # concentric, so the moments subtract
            whole, cut = self.moments, holes[0].moments
            seconds = whole.Ix - cut.Ix, whole.Iy - cut.Iy, whole.Ixy - cut.Ixy
            left._set(moments=Moments(whole.area - cut.area, whole.x, whole.y, *seconds), bounds=self.bounds)
        if self._faces and all(len(hole._faces) == 1 for hole in holes):
            left._set(_faces=(*self._faces, *(hole._faces[0] for hole in holes)), bounds=self.bounds)
        else:
            left._set(_hull=tuple(self._known_hull()), _symmetric=all(one._is_centred for one in (self, *holes)))
        return left

    @property
    def _is_centred(self) -> bool:
        """Whether the outline is known to be symmetric about both axes."""
        return self._symmetric or bool(self._faces and not any(face.x or face.y for face in self._faces))

    def _known_hull(self) -> list[Disc]:
        """Return discs that span the convex hull, where the shape gives them at once; else none."""
        if not self._faces:
            return list(self._hull)
        a, b, r, x, y = self._faces[0]
        across, up = ((side - r, r - side) if side > r else (0.0,) for side in (a, b))
        return [(x + dx, y + dy, r) for dx in across for dy in up]

    def __sub__(self, other: Outline | BaseGeometry) -> Outline:
        cut = as_outline(other)
        if self.polygon.contains_properly(cut.polygon):
            return self.with_holes(cut)
        return as_outline(self.polygon.difference(cut.polygon), "what is left of the shape")

    def points(self, step: float | None = None) -> list[Floats]:
        """Return the points of the boundary, with each arc divided into chords.

        Args:
            step (radians): The greatest angle of an arc that one chord replaces. By default a chord deviates from its
                arc by about a millionth of the outline's size, so small arcs have larger steps.

        Returns:
            A list with an array of points (x, y) in mm for each ring. The last point of a ring repeats its first.
        """
        left, bottom, right, top = self.bounds
        reach, edges = max(right - left, top - bottom) / 2, iter(self._edge_rows)
        rings = []
        for ring in self.rings:
            points = []
            for (x, y, sweep), edge in zip(ring, edges, strict=False):
                points.append((x, y))
                if sweep:
                    cx, cy, radius = edge[4], edge[5], abs(edge[6])
                    longest = step or min(FINE_STEP * math.sqrt(max(reach / radius, 1.0)), 0.1)
                    chords, start = math.ceil(abs(sweep) / longest - 1e-9), math.atan2(y - cy, x - cx)
                    turns = [start + sweep * i / chords for i in range(1, chords)]
                    points += [(cx + radius * math.cos(a), cy + radius * math.sin(a)) for a in turns]
            rings.append(np.array([*points, points[0]]))
        return rings

    def to_shapely(self, step: float | None = None) -> BaseGeometry:
        """Return the region as a Shapely geometry, with each arc divided into chords.

        Args:
            step (radians): The greatest angle of an arc that one chord replaces; by default as for `points`.

        Returns:
            A Shapely `Polygon`, or a `MultiPolygon` if the region has several pieces.
        """
        import shapely

        shells: list[Any] = []
        holes: list[Any] = []
        for ring in map(shapely.linearrings, self.points(step)):
            (shells if shapely.is_ccw(ring) else holes).append(ring)
        if len(shells) == 1:
            return shapely.polygons(shells[0], holes or None)
        # A hole belongs to the smallest shell around it.
        filled = sorted(shapely.polygons(shells), key=shapely.area)
        owned: list[list[Any]] = [[] for _ in filled]
        shapely.prepare(filled)
        for hole in holes:
            owned[int(np.argmax(shapely.covers(filled, hole)))].append(hole)
        return shapely.MultiPolygon([shapely.Polygon(s.exterior, h) for s, h in zip(filled, owned, strict=True)])

    @cached_property
    def polygon(self) -> BaseGeometry:
        """The region as a Shapely polygon, with finely divided arcs."""
        return self.to_shapely()

    def __repr__(self) -> str:
        left, bottom, right, top = self.bounds
        return f"Outline({right - left:g} × {top - bottom:g} mm, area {self.area:.6g} mm²)"

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name in ("rings", "moments")}

    def _spans(self) -> list[tuple[float, float, float, float, float]]:
        return [
            (x0, y0, x1, y1, sweep)
            for ring in self.rings
            for (x0, y0, sweep), (x1, y1, _) in zip(ring, ring[1:] + ring[:1], strict=True)
        ]


def _unit_segment(half: float) -> tuple[float, float, float, float]:
    """Return, for a circular segment on a chord of length 2 with half-angle `half` (signed): its area,
    its first moment about the chord, and its second moments along and across the chord."""
    if abs(half) < 0.01:  # the closed form cancels; a parabola is as good
        rise = math.tan(half / 2)
        area = 4 / 3 * rise * (1 + rise * rise / 5)
        return area, 0.4 * rise * area, area / 5, 8 / 35 * rise * rise * area
    sin, cos = math.sin(half), math.cos(half)
    area, depth = (half - sin * cos) / sin**2, cos / sin
    polar = area / (4 * sin**2)
    return area, 2 / 3 - depth * area, polar - depth / 6, polar - 5 / 6 * depth + depth * depth * area


def reverse(ring: Ring) -> Ring:
    """Return the ring walked the other way, which turns a region into a hole."""
    return tuple((ring[i][0], ring[i][1], -ring[i - 1][2]) for i in range(len(ring) - 1, -1, -1))


def as_outline(shape: Any, name: str = "shape") -> Outline:
    """Return an outline for an `Outline` or a Shapely polygon or multipolygon, which is checked."""
    if isinstance(shape, Outline):
        return shape
    import shapely

    if not isinstance(shape, (shapely.Polygon, shapely.MultiPolygon)):
        raise InputError(
            f"{name} is a {type(shape).__name__}; give a Shapely Polygon or an outline from fibersec.shapes."
        )
    if (vertices := shapely.get_num_coordinates(shape)) > MOST_VERTICES:
        raise InputError(f"{name} has {vertices:,} vertices; simplify it to at most {MOST_VERTICES:,}.")
    require_near(name, np.abs(finite_array(f"{name}'s coordinate", shapely.get_coordinates(shape))).max(initial=0))
    if shape.is_empty:
        raise InputError(f"{name} is empty; give a polygon with an area.")
    require_valid(shape, name)
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shapely.remove_repeated_points(shape))))
    return Outline(tuple((x, y, 0.0) for x, y in shapely.get_coordinates(r)[:-1].tolist()) for r in rings)


def require_valid(polygon: BaseGeometry, name: str) -> None:
    """Refuse a polygon that crosses itself or has no area."""
    import shapely

    if not polygon.is_valid:
        raise InputError(
            f"{name} is not a valid polygon: {shapely.is_valid_reason(polygon)}. List the vertices in order "
            "around it so that it does not cross itself, with holes inside and apart."
        )


def require_near(name: str, distance: float) -> None:
    """Refuse geometry so far out that rounding would change its shape."""
    if distance > FARTHEST:
        raise InputError(f"{name} reaches {distance:g} mm from the origin; keep it within {FARTHEST:g} mm.")
