"""The regions inside [section]: polygons, parts and bars."""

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
from fibersec.jobs.spec.raw import as_table, at, look_up
from fibersec.jobs.spec.small_sizes import warn_of_small_length
from fibersec.jobs.spec.tables import REQUIRED, Spec, Tables, keys_of, one_of, spec_of, tag
from fibersec.jobs.spec.values import ListOf, Point
from fibersec.materials.material import Steel
from fibersec.section.part import Part, bars, bars_on_circle

_WIDEST, _THINNEST_BAR = 1e6, 4.0  # mm
_POINT, _VERTEX = Point(), Point(arcs=True)


def polygon(
    points: Annotated[Any, ListOf(_VERTEX)] = None,
    holes: Annotated[Any, ListOf(ListOf(_VERTEX))] = None,
    wkt: str | None = None,
    unit: str | None = None,
) -> Outline:
    """Return a polygon, whose edges may be arcs.

    Args:
        points: Its vertices [x, y], in order. [x, y, sweep] makes the next edge an arc of `sweep` degrees.
        holes: The points of each hole.
        wkt: In place of points, a POLYGON or MULTIPOLYGON in well-known text.
        unit: The unit of bare coordinates; mm by default.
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
        t: The wall, which makes it hollow.
    """
    outer = shapes.rectangle(B, D, r)
    if t is None:
        return outer
    if not 0 < t < min(B, D) / 2:
        raise InputError(f"t = {t:g} must lie between 0 and {min(B, D) / 2:g}, to leave a hollow.")
    return outer.with_holes(shapes.rectangle(B - 2 * t, D - 2 * t, max(r - t, 0.0)))


def _circle(D: Size, t: Size | None = None) -> Outline:
    """Return a circle, solid or hollow.

    Args:
        D: The outer diameter.
        t: The wall, which makes it hollow.
    """
    return shapes.circle(D) if t is None else shapes.ring(D, t)


def _part(
    table: Spec,
    materials: Materials,
    /,
    material: str,
    name: str | None = None,
    embedded: bool = False,
    rotation: Angle = 0.0,
    centre: Annotated[Any, _POINT] = (0.0, 0.0),
) -> Part:
    """Return a part, turned and moved into its place.

    Args:
        material: "steel", "concrete", or a name under [materials].
        name: The part's name; by default the kind of its material.
        embedded: Whether the part takes its area from those that it lies in.
        rotation: How far it is turned anticlockwise about the origin, before it is moved.
        centre: Where its origin is moved to.
    """
    outline = table.build().rotated(rotation) if rotation else table.build()
    placed = outline.moved(*_POINT.placed("centre", centre, getattr(table, "unit", None)))
    return Part(placed, materials.get(material), name, embedded=embedded)


def _bars(
    materials: Materials,
    default_name: str,
    default_unit: str | None,
    /,
    diameter: Size,
    material: str,
    points: Annotated[Any, ListOf(_POINT)] = None,
    unit: str | None = None,
    number: int | None = None,
    radius: Length | None = None,
    name: str | None = None,
) -> Part:
    """Return a group of bars, at their points or on a circle about the origin.

    Args:
        diameter: The diameter of one bar.
        material: The name of a steel.
        points: The centres of the bars.
        unit: The unit of bare coordinates; by default the section's, or mm.
        number: In place of points, how many bars lie on the circle. The first is on the +y axis.
        radius: The radius of that circle.
        name: The part's name: "bars", "bars 2" and so on by default.
    """
    if 0 < diameter < _THINNEST_BAR:
        warn_of_small_length("diameter", diameter)
    steel, name = materials.get(material), name or default_name
    if not isinstance(steel, Steel):
        raise InputError(f"material = {material!r} is a concrete; bars need a steel.")
    if points is not None and number is radius is None:
        return bars(_placed("points", points, unit or default_unit, _POINT), diameter, steel, name)
    if number is None or radius is None or points is not None or unit is not None:
        raise InputError("give either points (and their unit), or number and radius for bars on a circle.")
    return bars_on_circle(number, radius, diameter, steel, name)


_OUTLINES: dict[str, Any] = {"polygon": polygon, "rectangular": _rectangle, "circular": _circle}


@functools.cache
def _part_spec(shape: str) -> type[Spec]:
    keys = tag("shape", [shape], shape if shape == "polygon" else REQUIRED) | keys_of(_OUTLINES[shape]) | keys_of(_part)
    return spec_of(f"{shape.title()}Part", _OUTLINES[shape], keys)


BARS = Tables.of("Bars", _bars, is_list=True)
PARTS = Tables(
    lambda: map(_part_spec, _OUTLINES),
    lambda table: _part_spec(choice("shape", look_up(as_table(table), "shape", "polygon"), _OUTLINES)),
    is_list=True,
)


def read_part(data: Any, materials: Materials) -> Part:
    """Return the part that one [[section.parts]] describes."""
    table = PARTS.spec(data).read(data)
    return _part(table, materials, **table.given(keys_of(_part)))


def _scale(unit: str | None) -> float:
    with at("unit"):
        return unit_factor(unit or "mm", "length")


def _placed(name: str, points: list[Any], unit: str | None, kind: Point) -> list[tuple[float, ...]]:
    if len(points) > MOST_VERTICES:
        raise InputError(f"{name} has {len(points):,} points; give at most {MOST_VERTICES:,}.")
    _scale(unit)
    return [kind.placed(f"{name}[{i}]", point, unit) for i, point in enumerate(points)]


def _ring(name: str, points: list[Any], unit: str | None) -> Outline:
    vertices = _placed(name, points, unit, _VERTEX)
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
