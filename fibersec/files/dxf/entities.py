"""A drawing's entities as points in its x-y plane, with blocks placed and clipped as a CAD program shows them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from fibersec._checks import warn
from fibersec.errors import InputError
from fibersec.files.dxf.joining import Point

_DEEPEST_BLOCK = 16
_CHORD = 1e-6  # of its size: how far the chords of an ellipse or a spline stray
_CHORDS_A_TURN = 2048  # which stray about as far
_TILT = 1e-3  # radians out of the plane; this changes a length by under a millionth


class Placed(NamedTuple):
    """An entity, and what it takes from the block references around it."""

    entity: Any
    layer: str
    matrix: Any  # from its block to the drawing
    inserts: tuple[Placed, ...]


def placed(entities: Iterable[Any], matrix: Any = None, inserts: tuple[Placed, ...] = ()) -> Iterator[Placed]:
    """Yield each entity, and those of inserted blocks in their places."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode
    from ezdxf.math import Matrix44

    matrix = Matrix44() if matrix is None else matrix
    for entity in entities:
        layer = decode_dxf_unicode(entity.dxf.get("layer", "0")) if entity.dxf.is_supported("layer") else "0"
        here = Placed(entity, inserts[-1].layer if layer == "0" and inserts else layer, matrix, inserts)
        if entity.dxftype() != "INSERT" or entity.block() is None or not len(entity.block()):
            yield here
            continue
        if len(inserts) >= _DEEPEST_BLOCK:
            raise InputError(f"The block {entity.dxf.name!r} lies {len(inserts)} blocks deep; explode it.")
        contents = [inner for inner in entity.block() if inner.dxftype() != "ATTDEF"]
        for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
            # Matrices are multiplied here: a block reference cannot hold the shear that two of them may make.
            yield from placed(contents, copy.matrix44() @ matrix, (*inserts, here))


def points_of(item: Placed, path: Path) -> list[Point]:
    """Return an entity's points in the drawing's x and y, the first again at the end if it is closed."""
    entity, kind = item.entity, item.entity.dxftype()
    if kind in ("CIRCLE", "ARC", "LWPOLYLINE") or (kind == "POLYLINE" and entity.is_2d_polyline):
        ocs = entity.ocs()
        axes = np.array([item.matrix.transform_direction(axis).xyz for axis in (ocs.ux, ocs.uy)])
        flat = bool((np.abs(axes[:, 2]) <= _TILT * np.linalg.norm(axes, axis=1)).all())
        points = _in_drawing(_in_own_plane(entity, path), axes[:, :2], item.matrix.transform(ocs.uz * _height(entity)))
    elif vertices := _in_space(entity):
        spatial = np.array([vertex.xyz for vertex in item.matrix.transform_vertices(vertices)])
        width, depth, height = np.ptp(spatial, axis=0)
        across = math.hypot(width, depth)
        flat = not height > _TILT * across or across < _CHORD * height  # an upright line shows as a dot
        points = [(x, y, 0.0) for x, y, _ in spatial.tolist()]
    else:
        return []
    if not flat:
        raise InputError(f"{path}: a {kind} on layer {item.layer!r} is not in the x-y plane; flatten the drawing.")
    return points


def is_clipped_away(item: Placed, points: list[Point], path: Path) -> bool:
    """Tell whether XCLIP hides an entity. One that it cuts through is refused."""
    from ezdxf.xclip import XClip

    for insert in item.inserts:
        if not (clip := XClip(insert.entity)).is_clipping_enabled:
            continue
        frame = [(v.x, v.y) for v in insert.matrix.transform_vertices(clip.get_wcs_clipping_path().vertices)]
        if not clip.is_inverted_clip and insert.entity.mcount == 1 and len(frame) > 2 and len(points) > 1:
            window = shapely.make_valid(shapely.Polygon(frame))
            drawn, margin = shapely.LineString([point[:2] for point in _as_chords(points)]), _CHORD * window.length
            if window.buffer(margin).covers(drawn):
                continue
            if window.disjoint(drawn):
                return True
        raise InputError(
            f"{path}: the block {insert.entity.dxf.name!r} is clipped (XCLIP), and what is left of its "
            f"{item.entity.dxftype()} on layer {item.layer!r} is not clear; explode the block, and trim it."
        )
    return False


def _in_space(entity: Any) -> list[Any]:
    """Return the vertices of an entity that has no plane of its own."""
    from ezdxf import bbox

    kind = entity.dxftype()
    if kind == "LINE":
        return [entity.dxf.start, entity.dxf.end]
    if kind == "POLYLINE" and entity.is_3d_polyline:
        vertices = [vertex.location for vertex in _on_curve(entity)]
        return vertices + vertices[:1] if entity.is_closed else vertices
    if kind == "SPLINE" and (vertices := _periodic_spline(entity)):
        return vertices
    if kind in ("ELLIPSE", "SPLINE") and (size := bbox.extents([entity], fast=True).size.magnitude):
        return list(entity.flattening(_CHORD * size))
    return []


def _periodic_spline(entity: Any) -> list[Any]:
    """Return the vertices of a spline whose ends are not clamped, which ezdxf draws wrongly; else none."""
    from ezdxf.math import Vec3
    from scipy.interpolate import BSpline, CubicSpline

    knots, controls, degree = np.array(entity.knots), np.array(entity.control_points), entity.dxf.degree
    if not len(controls) and entity.closed and len(fits := [tuple(point) for point in entity.fit_points]) > 2:
        ring = np.array([point for point, _ in itertools.groupby([*fits, fits[0]])])
        knots = np.append(0, np.linalg.norm(np.diff(ring, axis=0), axis=1).cumsum())
        return Vec3.list(CubicSpline(knots, ring, bc_type="periodic")(_steps_over(knots)))
    if len(knots) != len(controls) + degree + 1 or (knots[0] == knots[degree] and knots[-1] == knots[-degree - 1]):
        return []
    weights = np.array(entity.weights if len(entity.weights) else np.ones(len(controls)))[:, None]
    weighted = BSpline(knots, np.hstack([controls * weights, weights]), degree)(_steps_over(knots[degree:-degree]))
    return Vec3.list(weighted[:, :3] / weighted[:, 3:])


def _steps_over(knots: Any) -> Any:
    spans = len(knots := np.unique(knots)) - 1
    return np.interp(np.linspace(0, spans, spans * max(_CHORDS_A_TURN // spans, 8) + 1), range(spans + 1), knots)


def _in_own_plane(entity: Any, path: Path) -> list[Point]:
    kind, dxf = entity.dxftype(), entity.dxf
    if kind in ("CIRCLE", "ARC"):
        start = dxf.start_angle if kind == "ARC" else 0.0
        half = ((dxf.end_angle - start) % 360 or 360) / 2 if kind == "ARC" else 180.0
        turns = (math.radians(start + i * half) for i in range(3))
        return [(dxf.center.x + dxf.radius * math.cos(a), dxf.center.y + dxf.radius * math.sin(a), half) for a in turns]
    if kind == "LWPOLYLINE":
        rows = entity.get_points("xyb")
    else:
        rows = [(vertex.location.x, vertex.location.y, vertex.bulge) for vertex in _on_curve(entity)]
    if entity.has_width:
        warn(f"{path}: a polyline on layer {dxf.layer!r} has a width, which is ignored; its centre line is used.")
    points = [(float(x), float(y), math.degrees(4 * math.atan(bulge))) for x, y, bulge in rows]
    return points + points[:1] if entity.is_closed else points


def _on_curve(polyline: Any) -> list[Any]:
    return [vertex.dxf for vertex in polyline.vertices if not vertex.dxf.flags & 16]  # 16: a spline's control point


def _height(entity: Any) -> float:
    """Return how far an entity's own plane lies from the origin."""
    place = entity.dxf.center if entity.dxftype() in ("CIRCLE", "ARC") else entity.dxf.elevation
    return float(getattr(place, "z", place))


def _in_drawing(points: list[Point], axes: Any, origin: Any) -> list[Point]:
    """Map points by the two rows of `axes`. Arcs stay true unless the map stretches or shears them."""
    (a, b), (c, d) = axes.tolist()
    hand = math.copysign(1.0, a * d - b * c)  # a mirror turns arcs the other way
    if math.hypot(a - hand * d, b + hand * c) > 1e-9 * math.hypot(a, b):
        points = _as_chords(points)
    return [(origin.x + a * x + c * y, origin.y + b * x + d * y, hand * sweep) for x, y, sweep in points]


def _as_chords(points: list[Point]) -> list[Point]:
    corners: list[complex] = []
    for (x0, y0, sweep), (x1, y1, _) in itertools.pairwise(points):
        start, chord, turn = complex(x0, y0), complex(x1 - x0, y1 - y0), 1j * math.radians(sweep)
        count = math.ceil(abs(sweep) / 360 * _CHORDS_A_TURN) if math.isfinite(sweep) else 1
        corners += (
            (start + chord * np.expm1(turn * np.arange(count) / count) / np.expm1(turn)).tolist() if count else [start]
        )
    return [(corner.real, corner.imag, 0.0) for corner in corners] + [(x, y, 0.0) for x, y, _ in points[-1:]]
