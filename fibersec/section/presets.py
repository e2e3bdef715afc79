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
    """Return a rectangular reinforced concrete section about the origin. Its parts are "concrete" and "bars".

    `bars` is one set of bars, or a list of them. `ties` matter only to `with_model("mander")`.
    The other arguments are those of `Section`.

    Args:
        B: The width, along x.
        D: The depth, along y.
        concrete: The concrete.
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
    """Return a circular reinforced concrete section about the origin; see `rectangular_rc`.

    Args:
        D: The diameter.
        concrete: The concrete.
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
    """Return a steel shape in a rectangle of concrete. Its parts are "concrete", "profile" and "bars".

    `profile` is an outline, such as `shapes.i_section` returns. For the other arguments, see `rectangular_rc`.

    Args:
        B: The width of the concrete, along x.
        D: The depth of the concrete, along y.
        steel: The steel of the profile.
        concrete: The concrete.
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
    """Return two circular tubes with concrete between them. Its parts are "tube", "core" and "inner_tube".

    Args:
        D: The outer diameter of the outer tube.
        t: The wall of the outer tube.
        D_inner: The outer diameter of the inner tube, which is empty.
        t_inner: The wall of the inner tube.
        steel: The steel of the outer tube.
        concrete: The concrete between the tubes.
        inner_steel: The steel of the inner tube; that of the outer one by default.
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
        raise InputError(f"ties = {form.ties!r:.60}; give Ties(diameter, spacing, steel).")
    if not bars:
        raise InputError("ties are given, but there are no bars for them to wrap; give bars too.")
    left, bottom, right, top = cage(form, bars)
    room = -greatest(greatest(right, -left) - form.B / 2, greatest(top, -bottom) - form.D / 2)
    if form.ties.diameter > room * (1 + 1e-9):
        raise InputError(
            f"Ties of diameter {form.ties.diameter:g} do not fit in the {room:.4g} mm outside the bars; "
            "move the bars inward."
        )
