"""The OpenSees materials that match a part's law. There, tension is positive."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec._checks import warn
from fibersec.errors import InputError
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.materials.laws import ElasticPlastic, KentScottPark, Linear, Parabola, Popovics, WithTension
from fibersec.materials.material import Concrete, Steel
from fibersec.materials.straighten import straight_points
from fibersec.materials.tabulate import JUMP_WIDTH
from fibersec.materials.unloading import Kinematic, Rounded, Rule, compression_recipe, unloading_rule
from fibersec.section.part import Part

TOLERANCE = 2e-4  # of the stress, between a law and its straight lines
_NEVER = 10 * FAR_STRAIN
# OpenSees 3.7.0 and earlier crash on an ElasticMultiLinear of over 64 points. Two more are added to these.
_MOST_POINTS = 60


class Tag(NamedTuple):
    """A material's number, counted from the section's first."""

    offset: int


Command = tuple[str | float | Tag, ...]  # a material's type, then its arguments after the tag


def material_commands(part: Part, unloading: bool, first: int, rule: Rule | None = None) -> list[Command]:
    """Return the materials of `part`, to be numbered from `first`. Its fibers take the last.

    `rule` is one that a member has put in the place of the part's own.
    """
    material = part.material
    if not unloading:
        return _side_by_side(_nonlinear_elastic(material.law), first)
    own = unloading_rule(material, part.name)
    rule = rule or own
    if isinstance(material, Concrete):
        if rule != own:
            warn(
                f"Part {part.name!r} unloads by {rule.label}'s rule, but by {own.label}'s in OpenSees, "
                "so the hysteresis loops differ."
            )
        return [_concrete(material, part.name)]
    assert isinstance(material, Steel)
    facts = material.fy, material.E, material.hardening
    if isinstance(rule, Rounded):
        o = rule.options
        return [("Steel02", *facts, o.R0, o.cR1, o.cR2, o.a1, o.a2, o.a3, o.a4)]
    if not isinstance(rule, Kinematic):
        raise _unmatched(part.name, material.law, "elastic-plastic, menegotto-pinto, ramberg-osgood or cold-formed")
    capped = material.fu and material.hardening
    if rule.endurance < math.inf:
        warn(f"The bars of part {part.name!r} lose no strength by fatigue in OpenSees, so the last loops differ.")
    if (
        rule == own
        and isinstance(material.recipe, ElasticPlastic)
        and material.fy_compression == material.fy
        and not capped
    ):
        return [("Steel01", *facts)]
    return _side_by_side([("ElasticPP", E, -low, -high) for E, low, high in rule.springs], first)


def _side_by_side(materials: list[Command], first: int) -> list[Command]:
    """Return the materials, and last one whose stress is the sum of theirs."""
    if len(materials) == 1:
        return materials
    return [*materials, ("Parallel", *(Tag(first + i) for i in range(len(materials))))]


def _nonlinear_elastic(law: Law) -> list[Command]:
    """Return curves that add up to the law. Each follows one stretch of it, and is level outside that."""
    strain, stress = (-values[::-1] for values in straight_points(law, TOLERANCE))
    commands: list[Command] = []
    for start in range(0, len(strain) - 1, _MOST_POINTS - 1):
        strains, stresses = strain[start : start + _MOST_POINTS], stress[start : start + _MOST_POINTS]
        stresses = stresses - np.interp(0.0, strains, stresses)
        # OpenSees continues the end slopes, so a level line is added at each end.
        ends = strains[0] - _NEVER, strains[-1] + _NEVER
        curve = "-strain", ends[0], *strains, ends[1], "-stress", stresses[0], *stresses, stresses[-1]
        commands.append(("ElasticMultiLinear", 0.0, *curve))
    return commands


def _concrete(material: Concrete, part: str) -> Command:
    recipe, fc, stretch = material.recipe, material.fc, material._stretch
    eps0 = stretch * material.eps0
    inner = compression_recipe(material)
    if isinstance(inner, KentScottPark):
        peak, eps0, foot, eps_u = inner.constants(material)
        envelope, E = (-peak, -stretch * eps0, -foot, -stretch * eps_u), 2 * peak / (stretch * eps0)
        if inner.unloading == "concrete02":
            if not isinstance(recipe, WithTension):
                return ("Concrete02", *envelope, inner.lam, 0.0, E)
            ft = recipe.strength(material)
            return ("Concrete02", *envelope, inner.lam, ft, ft / JUMP_WIDTH if recipe.brittle else recipe.softening * E)
        if recipe is inner:
            return ("Concrete01", *envelope)
    if isinstance(recipe, Parabola):
        return ("Concrete01", -fc, -eps0, -fc, -_NEVER)
    if isinstance(recipe, Linear):
        return ("ElasticPPGap", fc / eps0, -fc, 0.0, 0.0, "damage")
    if isinstance(recipe, Popovics):
        fcc, ecc, E = recipe.constants(material)
        crushed = _NEVER if recipe.eps_spall is None else stretch * (ecc + recipe.eps_spall / 2)
        if recipe.eps_spall is not None:
            warn(
                f"Part {part!r} spalls gradually, but Concrete04 loses its stress at once. It is given the strain "
                f"{crushed:.4g}, in the middle of that fall, so the two curves differ near that strain."
            )
        return ("Concrete04", -fcc, -stretch * ecc, -crushed, E / stretch)
    raise _unmatched(
        part,
        material.law,
        "linear, parabola, popovics, mander or kent-scott-park (with tension, its unloading must be concrete02)",
    )


def _unmatched(part: str, law: Law, choices: str) -> InputError:
    return InputError(
        f"No OpenSees material unloads as the law {law.name!r} of part {part!r} does. Export it without "
        f"unloading, for monotonic analysis, or give the part one of these laws: {choices}."
    )
