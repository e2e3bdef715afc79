"""Quick tests of how two outlines lie. They say yes only where that is plain, and leave close cases to Shapely."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibersec._checks import Floats
from fibersec._row_group import current_group
from fibersec._varying import greatest, per_section, stacked, unwrapped
from fibersec.geometry.discs import discs_of
from fibersec.geometry.outline import Disc, Face, Outline

_CLEAR, _TOUCHING = 2e-5, 1e-9  # gaps, as shares of an outline's size. The first is wider than any chord's error


def plainly_inside(guest: Outline, host: Outline) -> bool:
    """Return whether `guest` lies inside `host`, clear of its boundary."""
    # Only a convex host is sure to contain a hull.
    if discs_of(host) or host._cover or not (discs_of(guest) or len(host._faces) == 1):
        return False
    if len(host._faces) == 1 and not current_group():  # for one section, plain numbers are far quicker
        (a, b, r, cx, cy), (left, bottom, right, top) = host._faces[0], guest.bounds
        if min(a - max(right - cx, cx - left), b - max(top - cy, cy - bottom)) - 0.3 * r > _CLEAR * _size(host):
            return True
    x, y, radius = _columns(_hull(guest))
    return bool(per_section((_depth(host, x, y) - radius).min(axis=1)) > _CLEAR * _size(host))


def plainly_apart(one: Outline, other: Outline) -> bool:
    """Return whether two outlines at most touch."""
    if discs_of(one) and not discs_of(other):
        one, other = other, one
    if discs_of(other):
        x, y, radius = _columns(_hull(other))
        return bool(per_section((-_depth(one, x, y) - radius).min(axis=1)) > _CLEAR * _size(one))
    for outer, inner in (one, other), (other, one):
        for hole in outer._faces[1:]:
            x, y, radius = _columns(_hull(inner))
            if per_section((_face_depth(hole, x, y) - radius).min(axis=1)) >= -_TOUCHING * _size(outer):
                return True
    a, b = one.bounds, other.bounds
    return bool(greatest(a[0] - b[2], b[0] - a[2], a[1] - b[3], b[1] - a[3]) >= -_TOUCHING * _size(one))


def _hull(outline: Outline) -> Sequence[Disc]:
    """Return discs whose convex hull holds the outline."""
    left, bottom, right, top = outline.bounds
    return outline._known_hull() or [(x, y, 0.0) for x in (left, right) for y in (bottom, top)]


def _columns(discs: Sequence[Disc]) -> Floats:
    """Return x, y and the radius, each with a row for each section."""
    return stacked(discs).transpose(2, 0, 1)


def _size(outline: Outline) -> float:
    left, bottom, right, top = outline.bounds
    return right - left + top - bottom


def _depth(outline: Outline, x: Floats, y: Floats) -> Floats:
    """Return each point's distance from the boundary: positive inside, and negative outside."""
    if outline._faces:
        depth = _face_depth(outline._faces[0], x, y)
        for hole in outline._faces[1:]:
            depth = np.minimum(depth, -_face_depth(hole, x, y))
        return depth
    if outline._cover:  # this overstates the depth, so it can only show that a point is outside
        return np.max([_face_depth(box, x, y) for box in outline._cover], axis=0)
    if discs_of(outline):
        cx, cy, radius = _columns(_hull(outline))[:, :, None]
        return (radius - np.hypot(x[..., None] - cx, y[..., None] - cy)).max(axis=2)

    import shapely

    polygon = outline.polygon
    distance = shapely.distance(polygon.boundary, shapely.points(x, y))
    return np.where(shapely.contains_xy(polygon, x, y), distance, -distance)


def _face_depth(face: Face, x: Floats, y: Floats) -> Floats:
    a, b, r, cx, cy = (own[:, None] if isinstance(own, np.ndarray) else own for own in map(unwrapped, face))
    across, up = np.abs(x - cx) - (a - r), np.abs(y - cy) - (b - r)  # from the corner's centre
    return r - np.hypot(np.maximum(across, 0.0), np.maximum(up, 0.0)) - np.minimum(np.maximum(across, up), 0.0)
