"""Builders of concrete-filled steel tubes."""

from __future__ import annotations

from typing import Any

from fibersec._checks import non_negative, positive, warn
from fibersec._dimensions import Length, Size
from fibersec._varying import greatest, hypot, least
from fibersec.errors import InputError, UnitsWarning
from fibersec.geometry.outline import QUARTER, Outline, Ring, Vertex, as_outline, reverse
from fibersec.geometry.shapes import circle, rectangle
from fibersec.materials.material import Concrete, Steel
from fibersec.section.assembly import Bars, embedded_in, listed_bars, require_kinds, require_steel, with_embedded
from fibersec.section.part import Part
from fibersec.section.section import DEFAULT_FIBERS, Reference, Section
from fibersec.section.tube_sizes import Tube, is_very_thin

_ROUND = 2e-3


def rectangular_cft(
    B: Size,
    D: Size,
    t: Size,
    r: Length = 0.0,
    *,
    steel: Steel,
    concrete: Concrete,
    corner_steel: Steel | None = None,
    tw: Size | None = None,
    r_inner: Length | None = None,
    bars: Bars = None,
    profile: Any = None,
    inner_steel: Steel | None = None,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return a rectangular concrete-filled steel tube.

    The section is centred on the origin. If `B` = `D` = 2 `r`, the tube is circular, and the design codes and the
    models treat it as circular.

    Args:
        B (mm): The outer width, along x.
        D (mm): The outer depth, along y.
        t (mm): The thickness of the wall.
        r (mm): The outer corner radius.
        steel: The steel of the tube.
        concrete: The concrete of the core.
        corner_steel: The steel of the rounded corners, which then become a separate part; the steel of the tube by
            default.
        tw (mm): The thickness of the webs, which are the walls along y; `t` by default.
        r_inner (mm): The inner corner radius; by default `r` minus the thicker wall, but not less than 0.
        bars: Reinforcing bars in the core: one set, such as `bars_on_circle` returns, or a list of sets.
        profile: The outline of a steel shape inside the tube, such as `shapes.i_section` returns.
        inner_steel: The steel of the profile; the steel of the tube by default.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section` with the parts "tube" and "core", and with "corners", "profile" and "bars" if they are given.

    Raises:
        InputError: If the walls leave no core, a radius does not fit, `corner_steel` is given with no `r`, or a bar or
            the profile is not inside the core.

    Warns:
        UnitsWarning: If the wall or the section is so small, or the section so large, that it is probably not in mm.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        11536 kN
    """
    B, D, t, r = positive("B", B), positive("D", D), positive("t", t), non_negative("r", r)
    web_name, tw = ("t", t) if tw is None else ("tw", positive("tw", tw))
    _require_hollow("t", t, "D", D)
    _require_hollow(web_name, tw, "B", B)
    outer = rectangle(B, D, r)
    ri = greatest(r - greatest(t, tw), 0.0) if r_inner is None else non_negative("r_inner", r_inner)
    if ri > (most := least(B / 2 - tw, D / 2 - t)) * (1 + 1e-12):
        raise InputError(f"r_inner = {ri:g} is too large for the core; make it at most {most:g}.")
    dx, dy = r - tw - ri, r - t - ri  # from the outer arc's centre to the inner arc's
    if (dx > 0) & (dy > 0) & (hypot(dx, dy) + ri >= r):
        raise InputError(f"r_inner = {ri:g} leaves no wall inside r = {r:g}; raise it toward {r - t:g}.")
    # Databases store a round tube as a square with r = D/2, often rounded to a tenth of a millimetre.
    is_round = (t == tw) & (least(2 * r, 2 * (ri + t)) >= (1 - _ROUND) * greatest(B, D))
    tube = Tube("circular" if is_round else "rectangular", B, D, t, tw, r, ri)
    core = rectangle(B - 2 * tw, D - 2 * t, ri)
    require_kinds(steel, concrete)
    if corner_steel is None:
        walls = [Part(outer.with_holes(core), steel, "tube")]
    else:
        require_steel(corner_steel, "corner_steel")
        if r == 0:
            raise InputError("corner_steel needs rounded corners; give the outer radius r.")
        flats, corners = flats_and_corners(tube)
        walls = [Part(flats, steel, "tube")] if flats.rings else []
        walls.append(Part(corners, corner_steel, "corners" if walls else "tube"))
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return _filled(walls, Part(core, concrete, "core"), bars, profile, inner_steel, tube, options)


def circular_cft(
    D: Size,
    t: Size,
    *,
    steel: Steel,
    concrete: Concrete,
    bars: Bars = None,
    profile: Any = None,
    inner_steel: Steel | None = None,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return a circular concrete-filled steel tube.

    The section is centred on the origin.

    Args:
        D (mm): The outer diameter.
        t (mm): The thickness of the wall.
        steel: The steel of the tube.
        concrete: The concrete of the core.
        bars: Reinforcing bars in the core: one set, such as `bars_on_circle` returns, or a list of sets.
        profile: The outline of a steel shape inside the tube, such as `shapes.i_section` returns.
        inner_steel: The steel of the profile; the steel of the tube by default.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section` with the parts "tube" and "core", and with "profile" and "bars" if they are given.

    Raises:
        InputError: If the wall leaves no core, or a bar or the profile is not inside the core.

    Warns:
        UnitsWarning: If the wall or the section is so small, or the section so large, that it is probably not in mm.

    Examples:
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        8518 kN
    """
    D, t = positive("D", D), positive("t", t)
    _require_hollow("t", t, "D", D)
    require_kinds(steel, concrete)
    core = circle(D - 2 * t)
    walls = [Part(circle(D).with_holes(core), steel, "tube")]
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return _filled(
        walls,
        Part(core, concrete, "core"),
        bars,
        profile,
        inner_steel,
        Tube("circular", D, D, t, t, D / 2, D / 2 - t),
        options,
    )


def filled_tube(
    shape: Any,
    t: float,
    *,
    steel: Steel,
    concrete: Concrete,
    bars: Bars = None,
    profile: Any = None,
    inner_steel: Steel | None = None,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return a concrete-filled steel tube of any shape.

    The wall lies inside the shape, with mitred corners. A hole in the shape also gets a wall.

    Args:
        shape: The outer face of the tube: an outline from `fibersec.shapes`, or a Shapely polygon in mm.
        t (mm): The thickness of the wall.
        steel: The steel of the tube.
        concrete: The concrete of the core.
        bars: Reinforcing bars in the core: one set, such as `bars_on_circle` returns, or a list of sets.
        profile: The outline of a steel shape inside the tube, such as `shapes.i_section` returns.
        inner_steel: The steel of the profile; the steel of the tube by default.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section` with the parts "tube" and "core", and with "profile" and "bars" if they are given.

    Raises:
        InputError: If the shape is not a valid polygon, the wall leaves no core, or a bar or the profile is not inside
            the core.

    Warns:
        UnitsWarning: If the wall or the section is so small, or the section so large, that it is probably not in mm.

    Examples:
        >>> outer = fs.shapes.polygon([(0, 0), (500, 0), (250, 400)])
        >>> section = fs.filled_tube(outer, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        7965 kN
    """
    from fibersec.geometry.offset import inset

    outer, t = as_outline(shape), positive("t", t)
    require_kinds(steel, concrete)
    left, bottom, right, top = outer.bounds
    hollow = inset(outer, t)
    if hollow.area <= 1e-9 * outer.area:
        raise InputError(
            f"t = {t:g} leaves no core in this {right - left:g} × {top - bottom:g} shape; make the wall thinner."
        )
    core = as_outline(hollow, "The core")
    walls = [Part(outer.with_holes(core), steel, "tube")]
    tube = Tube("other", right - left, top - bottom, t, t, 0.0, 0.0)
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return _filled(walls, Part(core, concrete, "core"), bars, profile, inner_steel, tube, options)


def _filled(
    walls: list[Part],
    core: Part,
    bars: Bars,
    profile: Any,
    inner_steel: Steel | None,
    tube: Tube,
    options: dict[str, Any],
) -> Section:
    if is_very_thin(tube):
        warn(f"t = {tube.t:g} is read as mm, not m or inches, and is very thin for D = {tube.D:g} mm.", UnitsWarning)
    inside = listed_bars(bars)
    if profile is not None:
        require_steel(steel := walls[0].material if inner_steel is None else inner_steel, "inner_steel")
        inside.insert(0, Part(profile, steel, "profile"))
    elif inner_steel is not None:
        raise InputError("inner_steel is for a steel shape inside the tube; give that shape as profile.")
    parts = with_embedded([*walls, core], embedded_in(core, inside, "core")) if inside else (*walls, core)
    return Section._of_preset(parts, options, tube=tube)


def _require_hollow(wall: str, t: float, side: str, size: float) -> None:
    if 2 * t >= size:
        raise InputError(f"{wall} = {t:g} leaves no core in {side} = {size:g}; make it less than {size / 2:g}.")


def flats_and_corners(tube: Tube) -> tuple[Outline, Outline]:
    """Split the wall where both of its faces have become straight."""
    x, y, t, tw, r, ri = tube.B / 2, tube.D / 2, tube.t, tube.tw, tube.r, tube.r_inner
    a, b = x - greatest(r, tw + ri), y - greatest(r, t + ri)
    path: list[Vertex] = [
        (x, b, 0.0), (x, y - r, QUARTER), (x - r, y, 0.0), (a, y, 0.0),
        (a, y - t, 0.0), (x - tw - ri, y - t, -QUARTER), (x - tw, y - t - ri, 0.0), (x - tw, b, 0.0),
    ]  # fmt: skip
    grain = 1e-9 * x
    steps = zip(path, path[1:] + path[:1], strict=True)
    corner = tuple(start for start, end in steps if hypot(end[0] - start[0], end[1] - start[1]) > grain)
    flats: list[Ring] = []
    if a > grain:
        flats += [rectangle(2 * a, t).moved(0.0, side * (y - t / 2)).rings[0] for side in (1, -1)]
    if b > grain:
        flats += [rectangle(tw, 2 * b).moved(side * (x - tw / 2), 0.0).rings[0] for side in (1, -1)]
    upper = [corner, reverse(tuple((-px, py, -sweep) for px, py, sweep in corner))]
    lower = [tuple((-px, -py, sweep) for px, py, sweep in ring) for ring in upper]
    corners = Outline(upper + lower)
    corners._set(bounds=(-x, -y, x, y), _hull=tuple(rectangle(tube.B, tube.D, r)._known_hull()))
    walls = Outline(flats)
    walls._set(_hull=tuple((px, py, 0.0) for ring in flats for px, py, _ in ring))
    return walls, corners
