"""Which rule a material unloads and reloads by. `cyclic` follows these rules, and `export` matches them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec.errors import InputError
from fibersec.materials.law import Law
from fibersec.materials.laws import ElasticPlastic, KentScottPark, Linear, MenegottoPinto, WithTension
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.materials.recipe import Recipe
from fibersec.materials.straighten import straight_points

_MASING_TOLERANCE = 5e-4  # of the stress


class Spring(NamedTuple):
    """An elastic-perfectly plastic spring, with its yield strains in tension (negative) and compression."""

    E: float
    low: float
    high: float


class Kinematic(NamedTuple):
    """Springs side by side, which harden kinematically and unload by Masing's rule.

    Each has lost half of its strength once its plastic strain, gathered over all cycles, reaches `endurance`.
    """

    springs: tuple[Spring, ...]
    label: str = "kinematic hardening"
    endurance: float = math.inf


class Rounded(NamedTuple):
    """Menegotto and Pinto's branches."""

    options: MenegottoPinto
    label: str = "Menegotto-Pinto"


class Skeleton(NamedTuple):
    """Elastic at slope `E`; each side of the law is taken up again where it was left."""

    E: float
    label: str = "skeleton curve"


class Cracking(NamedTuple):
    """Concrete, which unloads toward a plastic strain and opens from there along its law in tension.

    That strain is on the line to the `focus`, a strain on the initial slope, if there is one. Else it is
    Karsan and Jirsa's, from the strain `peak` and growing up to `last`, with no slope above `E`.
    """

    label: str
    E: float
    peak: float = math.inf
    last: float = math.inf
    focus: float = 0.0


Rule = Kinematic | Rounded | Skeleton | Cracking


def unloading_rule(material: Material, part: str) -> Rule:
    """Return the rule of `material`; `part` names it in a refusal."""
    if isinstance(material, Concrete):
        return _concrete_rule(material)
    assert isinstance(material, Steel)
    law, recipe = material.law, material.recipe
    if isinstance(recipe, MenegottoPinto):
        return Rounded(recipe)
    if isinstance(recipe, ElasticPlastic) and material.hardening:
        E, b = material.E, material.hardening
        yielding = Spring((1 - b) * E, -material.fy / E, material.fy_compression / E)
        return Kinematic((yielding, Spring(b * E, *law.breakpoints[[0, -1]].tolist())))
    return _masing(law) or _skeleton(law, part)


def compression_recipe(material: Concrete) -> Recipe | Law | None:
    """Return the recipe of the concrete's compression, whether or not it was given tension."""
    recipe: Recipe | Law | str | None = material.recipe
    while isinstance(recipe, WithTension):
        recipe = recipe.law
    assert not isinstance(recipe, str)
    return recipe


def _masing(law: Law) -> Kinematic | None:
    """Return the springs of an elastic-plastic law, or of one that is the same both ways and ever flatter."""
    strain, stress = straight_points(law, _MASING_TOLERANCE)
    slopes = np.diff(stress) / np.diff(strain)
    if len(strain) == 3 and strain[1] == 0 and math.isclose(*slopes):
        return Kinematic((Spring(float(slopes[1]), *strain[[0, 2]].tolist()),))
    if np.abs(law.stress(-strain) + stress).max() > 1e-4 * np.abs(stress).max():
        return None
    return springs_through(strain[strain > 0], slopes[strain[1:] > 0])


def springs_through(knees: Floats, slopes: Floats) -> Kinematic | None:
    """Return the springs of a curve with these slopes up to these strains; None if it is not ever flatter."""
    drops = -np.diff(slopes, append=0.0)
    if not len(knees) or drops.min() < -1e-9 * drops.sum():
        return None
    return Kinematic(tuple(Spring(E, -e, e) for E, e in zip(drops.tolist(), knees.tolist(), strict=True) if E > 0))


def _skeleton(law: Law, part: str) -> Skeleton:
    breaks = law.breakpoints
    steepest = float(law.tangent(np.linspace(breaks[:-1], breaks[1:], 8, endpoint=False)).max())
    first = float(law.tangent([-1e-12, 0.0]).max())
    if first <= 0 or steepest > 1.5 * first:
        raise InputError(
            f"The steel law of part {part!r} stiffens from a slope of {first:.6g} to {steepest:.6g} MPa, so it has no "
            "elastic slope for unloading; give a law that is steepest at zero strain."
        )
    return Skeleton(steepest)


def _concrete_rule(material: Concrete) -> Cracking:
    law, recipe = material.law, compression_recipe(material)
    E = float(law.tangent(0.0))
    if isinstance(recipe, Linear):
        return Cracking("elastic unloading", E)
    if isinstance(recipe, KentScottPark):
        _, eps0, foot, eps_u = recipe.constants(material)
        eps0, eps_u = material._stretch * eps0, material._stretch * eps_u
        if recipe.unloading == "concrete02":
            return Cracking("Yassin", E, focus=(foot / E - recipe.lam * eps_u) / (1 - recipe.lam))
        return Cracking("Karsan-Jirsa", E, eps0, eps_u)
    breaks = np.union1d(law.breakpoints[law.breakpoints > 0], [0.0, 1e-9])
    strain = np.linspace(breaks[:-1], breaks[1:], 33)[1:].T.ravel()
    stress = law.stress(strain)
    peak = float(strain[np.argmax(stress >= stress.max() * (1 - 1e-12))])
    # A law that stiffens at first would unload into tension at its initial slope.
    return Cracking("Karsan-Jirsa", max(E, float((stress / strain).max()), 1e-9), peak)
