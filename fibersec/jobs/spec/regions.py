"""The regions inside [section]: polygons, parts and profiles."""

from __future__ import annotations

import functools
from typing import Annotated, Any

from fibersec._checks import choice
from fibersec._dimensions import Angle, Length, Size
from fibersec.errors import InputError
from fibersec.files.numbers import plain
from fibersec.files.units import unit_factor
from fibersec.geometry import shapes
from fibersec.geometry.outline import MOST_VERTICES, Outline, as_outline
from fibersec.jobs.spec.materials import Materials
from fibersec.jobs.spec.raw import as_table, at, folded, look_up
from fibersec.jobs.spec.tables import REQUIRED, Spec, Tables, keys_of, one_of, spec_of, tag
from fibersec.jobs.spec.values import ListOf, Point
from fibersec.section.part import Part

_WIDEST = 1e6  # mm
POINT, _VERTEX = Point(), Point(arcs=True)


def polygon(
    points: Annotated[Any, ListOf(_VERTEX)] = None,
    holes: Annotated[Any, ListOf(ListOf(_VERTEX))] = None,
    wkt: str | None = None,
    unit: str | None = None,
) -> Outline:
    """Return a polygon, whose edges may be arcs.

    Args:
        points: The vertices [x, y] in order, clockwise or anticlockwise. A vertex [x, y, sweep] makes the edge to the
            next vertex an arc. `sweep` is in degrees, anticlockwise positive.
        holes: A list of holes, each given as a list of vertices. In a filled tube, each hole also gets a wall.
        wkt: A POLYGON or MULTIPOLYGON in well-known text (WKT), in place of `points`.
        unit: The unit of the coordinates that have none; mm by default. It also applies to `centre` in a part, and to
            `reference` and the `points` of bars in a section. It does not apply to `t`, `diameter` or `radius`.
    """
    one_of(points=points, wkt=wkt)
    outline = _from_wkt(wkt, unit) if wkt is not None else _ring("points", points, unit)
    left, bottom, right, top = outline.bounds
    if (across := max(right - left, top - bottom)) > _WIDEST:
        raise InputError(f"the polygon is {across / 1e3:.4g} m across; check its points and their unit.")
    for i, ring in enumerate(holes or ()):
        hole = _ring(f"holes[{i}]", ring, unit)
        if not outline.polygon.covers(hole.polygon):
            raise InputError(f"holes[{i}] is not inside the outline, or overlaps another hole; check its points.")
        outline -= hole
    return outline


def _rectangle(B: Size, D: Size, r: Length = 0.0, t: Size | None = None) -> Outline:
    """Return a rectangle, solid or hollow.

    Args:
        B: The width, along x.
        D: The depth, along y.
        r: The outer corner radius.
        t: The wall thickness of a hollow rectangle. By default the rectangle is solid.
    """
    outer = shapes.rectangle(B, D, r)
    if t is None:
        return outer
    if not 0 < t < min(B, D) / 2:
        raise InputError(f"t = {t:g} must lie between 0 and {min(B, D) / 2:g}, or the rectangle is not hollow.")
    return outer.with_holes(shapes.rectangle(B - 2 * t, D - 2 * t, max(r - t, 0.0)))


def _circle(D: Size, t: Size | None = None) -> Outline:
    """Return a circle, solid or hollow.

    Args:
        D: The outer diameter.
        t: The wall thickness of a hollow circle. By default the circle is solid.
    """
    return shapes.circle(D) if t is None else shapes.ring(D, t)


def _part(
    table: Spec,
    materials: Materials,
    /,
    material: str,
    name: str | None = None,
    embedded: bool = False,
) -> Part:
    """Return a part, turned and moved into its place.

    Args:
        material: The material: "steel", "concrete", or a name under [materials].
        name: The name of the part; by default the kind of its material.
        embedded: Whether the part lies inside other parts. Its area is then subtracted from them.
    """
    return Part(_in_place(table, **table.given(keys_of(_in_place))), materials.get(material), name, embedded=embedded)


def _in_place(table: Spec, /, rotation: Angle = 0.0, centre: Annotated[Any, POINT] = (0.0, 0.0)) -> Outline:
    """Return an outline, turned and moved into its place.

    Args:
        rotation: The anticlockwise rotation of the shape about its origin. It is applied before the shape is moved.
        centre: The point to which the origin of the shape is moved.
    """
    outline = table.build().rotated(rotation) if rotation else table.build()
    return outline.moved(*POINT.placed("centre", centre, getattr(table, "unit", None)))


_OUTLINES: dict[str, Any] = {"polygon": polygon, "rectangular": _rectangle, "circular": _circle}
_OUTLINES |= {"i": shapes.i_section, "tee": shapes.tee, "channel": shapes.channel, "angle": shapes.angle}
_OUTLINES |= {"ellipse": shapes.ellipse}
_OTHER_NAMES = {"h": "i", "w": "i", "i_section": "i", "t": "tee", "l": "angle"}


@functools.cache
def _outline_spec(shape: str, role: str) -> type[Spec]:
    words = [shape, *(other for other, meant in _OTHER_NAMES.items() if meant == shape)]
    keys = tag("shape", words, shape if shape == _USUAL[role] else REQUIRED) | keys_of(_OUTLINES[shape])
    keys |= (keys_of(_part) if role == "Part" else {}) | keys_of(_in_place)
    return spec_of(f"{shape.title()}{role}", _OUTLINES[shape], keys)


def _outline_tables(role: str) -> Tables:
    def pick(table: Any) -> type[Spec]:
        shape = look_up(as_table(table), "shape", _USUAL[role])
        return _outline_spec(choice("shape", _OTHER_NAMES.get(folded(str(shape)), shape), _OUTLINES), role)

    return Tables(lambda: (_outline_spec(shape, role) for shape in _OUTLINES), pick, is_list=role == "Part")


_USUAL = {"Part": "polygon", "Profile": "i"}
PARTS, PROFILE = map(_outline_tables, _USUAL)


def read_profile(data: Any) -> Outline:
    """Return the outline that [section.profile] describes."""
    if isinstance(data, Outline):
        return data
    table = PROFILE.spec(data).read(data)
    return _in_place(table, **table.given(keys_of(_in_place)))


def read_part(data: Any, materials: Materials) -> Part:
    """Return the part that one [[section.parts]] describes."""
    table = PARTS.spec(data).read(data)
    return _part(table, materials, **table.given(keys_of(_part)))


def _scale(unit: str | None) -> float:
    with at("unit"):
        return unit_factor(unit or "mm", "length")


def placed(name: str, points: list[Any], unit: str | None, kind: Point) -> list[tuple[float, ...]]:
    """Return points in mm."""
    if len(points) > MOST_VERTICES:
        raise InputError(f"{name} has {len(points):,} points; give at most {MOST_VERTICES:,}.")
    _scale(unit)
    return [kind.placed(f"{name}[{i}]", point, unit) for i, point in enumerate(points)]


def _ring(name: str, points: list[Any], unit: str | None) -> Outline:
    vertices = placed(name, points, unit, _VERTEX)
    with at(name):
        return shapes.polygon(vertices)


def _from_wkt(text: str, unit: str | None) -> Outline:
    import shapely

    try:
        shape = shapely.from_wkt(plain(text))
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise InputError(
            f"wkt cannot be read ({str(error).strip()}); write POLYGON ((0 0, 400 0, 400 400, 0 0)), "
            "with the first point again at the end."
        ) from None
    return as_outline(shapely.transform(shape, lambda points: points * _scale(unit)), "wkt")
