"""The bars and ties inside [section]."""

from __future__ import annotations

from typing import Annotated, Any, NamedTuple

from fibersec._dimensions import LENGTH, Area, Length, Size
from fibersec.errors import InputError
from fibersec.jobs.spec.materials import Materials
from fibersec.jobs.spec.regions import POINT, placed
from fibersec.jobs.spec.small_sizes import warn_of_small_length
from fibersec.jobs.spec.tables import Tables, one_of
from fibersec.jobs.spec.values import BarDiameter, ListOf
from fibersec.materials.material import Steel
from fibersec.section.bars import Ties, bars, bars_in_row, bars_on_circle, bars_on_rectangle
from fibersec.section.part import Part

_THINNEST_BAR = 4.0  # mm
_DIAMETER = BarDiameter(LENGTH, is_size=True)
_BUILDERS: dict[frozenset[str], Any] = {
    frozenset({"number", "radius"}): bars_on_circle,
    frozenset({"nx", "ny", "width", "depth"}): bars_on_rectangle,
    frozenset({"number", "width", "y"}): bars_in_row,
}
_LAYOUTS = (
    "points (and their unit); number and radius for a circle; nx, ny, width and depth for a rectangle; or number, "
    "width and y for a row. In a reinforced or encased section, edge may replace radius, width and depth"
)


class Host(NamedTuple):
    """What bars need of their section: its materials, the unit of its coordinates, and its faces if of concrete."""

    materials: Materials
    unit: str | None
    B: float | None
    D: float | None
    has_steel: bool  # of its own, which [steel] describes

    def steel(self, material: str | None) -> Steel:
        """Return the named steel; by default [rebar], or [steel] if nothing else uses that."""
        spare = not self.has_steel and "steel" in self.materials and "rebar" not in self.materials
        if material is None and not spare and "rebar" not in self.materials:
            raise InputError("material is missing; give the name of a steel, or add a [rebar] table.")
        if not isinstance(steel := self.materials.get(material or ("steel" if spare else "rebar")), Steel):
            raise InputError(f"material = {material!r} is a concrete; bars need a steel.")
        return steel


def _bars(
    host: Host,
    default_name: str,
    /,
    diameter: Annotated[Any, _DIAMETER] = None,
    material: str | None = None,
    points: Annotated[Any, ListOf(POINT)] = None,
    unit: str | None = None,
    number: int | None = None,
    radius: Length | None = None,
    name: str | None = None,
    area: Area | None = None,
    nx: int | None = None,
    ny: int | None = None,
    width: Length | None = None,
    depth: Length | None = None,
    y: Length | None = None,
    edge: Length | None = None,
) -> Part:
    """Return a group of bars: at given points, on a circle or a rectangle about the origin, or in a row.

    Args:
        diameter: The diameter of one bar, or its name, such as "#8" or "D25".
        material: The name of a steel. By default it is [rebar]. With no [rebar], it is [steel] if only bars and ties
            use that table.
        points: The centres of the bars. A rectangular or circular tube has its centre at [0, 0].
        unit: The unit of the coordinates in `points` that have none; by default the `unit` of the section, or else mm.
        number: The number of bars, evenly spaced on a circle or in a row. On a circle, the first bar is on the +y axis.
        radius: The radius of the circle through the centres of the bars.
        name: The name of the part; by default "bars", "bars 2" and so on.
        area: The area of one bar, in place of `diameter`.
        nx: The number of bars on each side of the rectangle that runs along x, including the corner bars.
        ny: The number of bars on each side of the rectangle that runs along y, including the corner bars.
        width: The width of the rectangle or of the row along x, between the centres of the outer bars.
        depth: The depth of the rectangle along y, between the centres of the outer bars.
        y: The y coordinate of the row.
        edge: The distance from the face of the concrete to the centres of the bars, in place of `radius`, `width` and
            `depth`. It is only for a reinforced concrete or encased section.
    """
    one_of(diameter=diameter, area=area)
    if not isinstance(diameter, str | None) and 0 < diameter < _THINNEST_BAR:
        warn_of_small_length("diameter", diameter)
    common: dict[str, Any] = {
        "diameter": diameter,
        "steel": host.steel(material),
        "name": name or default_name,
        "area": area,
    }
    layout: dict[str, Any] = {"points": points, "unit": unit, "number": number, "radius": radius, "nx": nx, "ny": ny}
    layout = {key: own for key, own in (layout | {"width": width, "depth": depth, "y": y}).items() if own is not None}
    if edge is not None:
        layout |= _within(host, edge, layout)
    if layout.keys() - {"unit"} == {"points"}:
        return bars(placed("points", points, unit or host.unit, POINT), **common)
    if layout.keys() == {"number", "y"} and number == 1:
        layout["width"] = 0.0
    if build := _BUILDERS.get(frozenset(layout)):
        return build(**layout, **common)
    raise InputError(f"give either {_LAYOUTS}.")


def _within(host: Host, edge: float, layout: dict[str, Any]) -> dict[str, float]:
    """Return the sizes of a layout whose bars are `edge` from the faces."""
    if host.D is None or layout.keys() & {"points", "radius", "width", "depth"} or (host.B is None and len(layout) > 1):
        raise InputError(f"edge cannot be used with this layout or section; give {_LAYOUTS}.")
    if not 0 < 2 * edge < host.D or (host.B is not None and 2 * edge >= host.B):
        raise InputError(f"edge = {edge:g} must be above zero, and less than half of the section's size.")
    if host.B is None:
        return {"radius": host.D / 2 - edge}
    return {"width": host.B - 2 * edge} | ({} if "y" in layout else {"depth": host.D - 2 * edge})


def _ties(
    host: Host,
    /,
    diameter: Annotated[Any, _DIAMETER],
    spacing: Size,
    material: str | None = None,
    legs: float = 2,
    legs_y: float | None = None,
    hoops: bool = False,
) -> Ties:
    """Return the ties around the bars, or the spiral of a circular section.

    Args:
        diameter: The diameter of the tie, or its name, such as "#4" or "D13".
        spacing: The distance from one set of ties to the next, centre to centre.
        material: The name of a steel, with the same default as for bars.
        legs: The number of legs of one set that run along x. It is also the number along y, unless `legs_y` is given.
        legs_y: The number of legs that run along y; `legs` by default.
        hoops: Whether a circular section has separate hoops in place of a spiral.
    """
    return Ties(diameter, spacing, host.steel(material), legs, legs_y, hoops)


BARS, TIES = Tables.of("Bars", _bars, is_list=True), Tables.of("Ties", _ties)
