"""Builders of reinforced concrete, encased and double-skin sections."""

from __future__ import annotations

from typing import Any

from fibersec._checks import positive
from fibersec._dimensions import Size
from fibersec._varying import greatest
from fibersec.errors import InputError
from fibersec.geometry.shapes import circle
from fibersec.materials.material import Concrete, Steel
from fibersec.section.assembly import (
    Bars,
    embedded_in,
    listed_bars,
    require_concrete,
    require_kinds,
    require_steel,
    with_embedded,
)
from fibersec.section.bars import Ties
from fibersec.section.form import Form, cage, outer_face
from fibersec.section.part import Part
from fibersec.section.section import DEFAULT_FIBERS, Reference, Section


def rectangular_rc(
    B: Size,
    D: Size,
    concrete: Concrete,
    bars: Bars = None,
    ties: Ties | None = None,
    *,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return a rectangular reinforced concrete section.

    Args:
        B (mm): The width, along x.
        D (mm): The depth, along y.
        concrete: The concrete.
        bars: The reinforcing bars: one set, such as `bars_on_rectangle` returns, or a list of sets.
        ties: The `Ties` around the bars. They have an effect only under `with_model("mander")`.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section`, centred on the origin, with the part "concrete" and a part for each set of bars.

    Raises:
        InputError: If a bar is not inside the concrete, or if ties are given with no bars or do not fit outside the
            bars.

    Examples:
        >>> bars = fs.bars_on_rectangle(3, 3, 400, 400, "D25", fs.Steel(345))
        >>> section = fs.rectangular_rc(500, 500, fs.Concrete(30), bars)
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        8777 kN
    """
    form = Form("reinforced", False, positive("B", B), positive("D", D), ties)
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return _in_concrete(form, concrete, listed_bars(bars), options)


def circular_rc(
    D: Size,
    concrete: Concrete,
    bars: Bars = None,
    ties: Ties | None = None,
    *,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return a circular reinforced concrete section.

    Args:
        D (mm): The diameter.
        concrete: The concrete.
        bars: The reinforcing bars: one set, such as `bars_on_circle` returns, or a list of sets.
        ties: The spiral or the hoops, as `Ties`. They have an effect only under `with_model("mander")`.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section`, centred on the origin, with the part "concrete" and a part for each set of bars.

    Raises:
        InputError: If a bar is not inside the concrete, or if ties are given with no bars or do not fit outside the
            bars.

    Examples:
        >>> section = fs.circular_rc(600, fs.Concrete(30), fs.bars_on_circle(12, 240, "D25", fs.Steel(345)))
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        10398 kN
    """
    D = positive("D", D)
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return _in_concrete(Form("reinforced", True, D, D, ties), concrete, listed_bars(bars), options)


def encased(
    profile: Any,
    B: Size,
    D: Size,
    steel: Steel,
    concrete: Concrete,
    bars: Bars = None,
    ties: Ties | None = None,
    *,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return a steel shape that is encased in a rectangle of concrete.

    Args:
        profile: The outline of the steel shape, such as `shapes.i_section` returns.
        B (mm): The width of the concrete, along x.
        D (mm): The depth of the concrete, along y.
        steel: The steel of the profile.
        concrete: The concrete.
        bars: The reinforcing bars: one set, such as `bars_on_rectangle` returns, or a list of sets.
        ties: The `Ties` around the bars. They have an effect only under `with_model("mander")`.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section`, centred on the origin, with the parts "concrete" and "profile" and a part for each set of bars.

    Raises:
        InputError: If the profile or a bar is not inside the concrete, they overlap, or ties are given with no bars or
            do not fit outside the bars.

    Examples:
        >>> profile = fs.shapes.i_section(D=300, B=300, tw=10, tf=15, r=13)
        >>> section = fs.encased(profile, 480, 480, fs.Steel(325), fs.Concrete(30))
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        10406 kN
    """
    require_kinds(steel, concrete)
    form = Form("encased", False, positive("B", B), positive("D", D), ties)
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return _in_concrete(form, concrete, [Part(profile, steel, "profile", embedded=True), *listed_bars(bars)], options)


def double_skin(
    D: Size,
    t: Size,
    D_inner: Size,
    t_inner: Size,
    steel: Steel,
    concrete: Concrete,
    inner_steel: Steel | None = None,
    *,
    reference: Reference = "centroid",
    fibers: int = DEFAULT_FIBERS,
    integration: str = "fiber",
    name: str = "",
) -> Section:
    """Return two concentric circular tubes with concrete between them.

    Args:
        D (mm): The outer diameter of the outer tube.
        t (mm): The wall thickness of the outer tube.
        D_inner (mm): The outer diameter of the inner tube, which is empty.
        t_inner (mm): The wall thickness of the inner tube.
        steel: The steel of the outer tube.
        concrete: The concrete between the tubes.
        inner_steel: The steel of the inner tube; the steel of the outer tube by default.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Returns:
        A `Section`, centred on the origin, with the parts "tube", "core" and "inner_tube".

    Raises:
        InputError: If there is no room for concrete between the tubes, or the inner tube has no hollow.

    Examples:
        >>> section = fs.double_skin(500, 10, 250, 6, fs.Steel(325), fs.Concrete(40))
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        11772 kN
    """
    D, t, D_inner, t_inner = map(positive, ("D", "t", "D_inner", "t_inner"), (D, t, D_inner, t_inner))
    if D_inner >= D - 2 * t:
        raise InputError(
            f"D_inner = {D_inner:g} leaves no room for concrete inside D = {D:g} and t = {t:g}; "
            f"make it less than {D - 2 * t:g}."
        )
    if 2 * t_inner >= D_inner:
        raise InputError(f"t_inner = {t_inner:g} fills D_inner = {D_inner:g}; make it less than {D_inner / 2:g}.")
    require_kinds(steel, concrete)
    require_steel(inner_steel := steel if inner_steel is None else inner_steel, "inner_steel")
    faces = [circle(diameter) for diameter in (D, D - 2 * t, D_inner, D_inner - 2 * t_inner)]
    layers = zip(faces, faces[1:], (steel, concrete, inner_steel), ("tube", "core", "inner_tube"), strict=False)
    parts = tuple(Part(outer.with_holes(inner), material, called) for outer, inner, material, called in layers)
    options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
    return Section._of_preset(parts, options, form=Form("double-skin", True, D, D))


def _in_concrete(form: Form, concrete: Concrete, inside: list[Part], options: dict[str, Any]) -> Section:
    require_concrete(concrete)
    whole = Part(outer_face(form), concrete, "concrete")
    parts = with_embedded([whole], embedded_in(whole, inside, "concrete"))
    if form.ties is not None:
        _require_room_for_ties(form, [part for part in inside if part.name != "profile"])
    return Section._of_preset(parts, options, form=form)


def _require_room_for_ties(form: Form, bars: list[Part]) -> None:
    if not isinstance(form.ties, Ties):
        raise InputError(f"ties = {form.ties!r:.60} is not a Ties object; give Ties(diameter, spacing, steel).")
    if not bars:
        raise InputError("ties are given, but there are no bars for them to wrap; give bars too.")
    left, bottom, right, top = cage(form, bars)
    room = -greatest(greatest(right, -left) - form.B / 2, greatest(top, -bottom) - form.D / 2)
    if form.ties.diameter > room * (1 + 1e-9):
        raise InputError(
            f"Ties of diameter {form.ties.diameter:g} do not fit in the {room:.4g} mm outside the bars; "
            "move the bars inward."
        )
