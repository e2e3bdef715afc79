"""A cantilever's defaults: published rules, and four constants that are fitted to tests of concrete columns."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.errors import InputError
from fibersec.materials.laws import ElasticPlastic
from fibersec.materials.material import Concrete, Steel
from fibersec.materials.unloading import Cracking, Rule, springs_through, unloading_rule
from fibersec.section.models.mander import Mander
from fibersec.section.moduli import modulus
from fibersec.section.part import Part
from fibersec.section.section import Section


class Constants(NamedTuple):
    """What is fitted."""

    penetration: float  # the length over which the bars slip, over db fy
    height: float  # the height of the hinge's section, over the depth and over N / (fc Ag)
    hardening: float  # the plastic strain at which a bar reaches fu
    endurance: float  # the gathered plastic strain at which a bar has lost half of its strength


# What `python -m validation.calibrate_cantilever` finds.
FITTED = Constants(penetration=0.0352, height=0.469, hardening=0.0254, endurance=0.698)

LONGEST_HINGE = 1 / 3  # of the length above its section: such a hinge is as flexible as the whole elastic column
HIGHEST_HINGE = 0.25  # of L
_HINGE = 0.5  # of the depth; Paulay & Priestley (1992)
_PENETRATION = 0.022  # of db fy; the same
_CRACKED_SHEAR = 0.2 * 5 / 6  # G As over E A; Elwood & Eberhard (2009)
_STEEL_SHEAR = 0.5 / 2.6  # the same, of a thin tube
_SLENDER = 0.1  # N over the elastic critical load
_PROOF = 0.002
_PLASTIC_STRAINS = 1e-4, _PROOF / 2, 2.5 * _PROOF  # where the bars' curve turns, before it reaches fu


def is_calibrated(section: Section) -> bool:
    """Tell whether the fitted rules are for this section."""
    return (section.model or "").startswith(Mander.name)


def depth_along(section: Section, angle: float) -> float:
    """Return the depth of the rectangle that has the section's radius of gyration, for bending at `angle`."""
    p, cos, sin = section.properties, math.cos(math.radians(angle)), math.sin(math.radians(angle))
    about_reference = (p.Ix * cos**2 + 2 * p.Ixy * cos * sin + p.Iy * sin**2) / p.area
    return math.sqrt(12 * (about_reference - (p.centroid[1] * cos + p.centroid[0] * sin) ** 2))


def hinge_height(section: Section, L: float, depth: float, N: float, constants: Constants) -> float:
    """Return how far the footing's restraint moves the critical section up. It grows with the compression."""
    concrete = section.part("core").material.compressive_strength * section.properties.area
    return min(constants.height * depth * min(max(N / concrete, 0.0), 1.0), HIGHEST_HINGE * L)


def hinge_length(above: float, depth: float) -> float:
    """Return the hinge's length, in a column that has the length `above` over the hinge's section."""
    return min(_HINGE * depth, 0.9 * LONGEST_HINGE * above)


def stations(section: Section, L: float, N: float) -> int:
    """Return the number of stations. A slender column bows under N, and needs more of them."""
    p = section.properties
    critical = math.pi**2 * min(p.EIx, p.EIy) / (2 * L) ** 2
    return 5 if N < _SLENDER * critical else 21


def slip_length(section: Section, constants: Constants | None) -> float:
    """Return how far the bars' strain reaches into the footing. A tube or a profile holds the base instead."""
    bars = _bars(section)
    if not bars or any(part.material.kind == "steel" and part not in bars for part in section.parts):
        return 0.0
    discs = [(r * r, 2 * r * part.material.tensile_strength) for part in bars for _, _, r in part._bar_discs()]
    mean = sum(area * product for area, product in discs) / sum(area for area, _ in discs)
    return (constants.penetration if constants else _PENETRATION) * mean


def shear_stiffness(section: Section) -> float:
    """Return G As: the sum over the concrete, which is taken as cracked, and over any steel but bars."""
    bars = _bars(section)
    return sum(
        (_CRACKED_SHEAR if isinstance(part.material, Concrete) else _STEEL_SHEAR) * modulus(part) * part.outline.area
        for part in section.parts
        if part not in bars
    )


def part_rules(section: Section, constants: Constants | None) -> tuple[Rule, ...]:
    """Return the rule that each part unloads by."""
    rules = [unloading_rule(part.material, part.name) for part in section.parts]
    for part, rule in zip(section.parts, rules, strict=True):
        if isinstance(rule, Cracking) and part.material.law.tangent(0.0) < 0.01 * rule.E:
            raise InputError(
                f"The law of part {part.name!r} has no stiffness at zero strain, as a stress block has none, so it "
                "cannot give a drift. Give it a law that rises from zero, such as 'parabola'."
            )
    if constants is None:
        return tuple(rules)
    bars = _bars(section)
    for i, (part, rule) in enumerate(zip(section.parts, rules, strict=True)):
        if isinstance(rule, Cracking) and part.name in ("cover", "core"):
            # Mander's own unloading from the peak aims at this point.
            rules[i] = Cracking("Yassin", rule.E, focus=-rule.peak / 2)
        elif part in bars and isinstance(part.material, Steel) and _is_plain(part, part.material):
            rules[i] = _cyclic_bar(part.material, constants)
    return tuple(rules)


def _bars(section: Section) -> list[Part]:
    if all(part.material.kind == "steel" for part in section.parts):
        return []
    return [p for p in section.parts if p.material.kind == "steel" and p.name != "profile" and p._is_bars]


def _is_plain(part: Part, steel: Steel) -> bool:
    """Tell whether bars were given no more than their strengths."""
    default = isinstance(steel.recipe, ElasticPlastic) and not steel.hardening and steel.fy_compression == steel.fy
    return default and not part.initial_strain


def _cyclic_bar(steel: Steel, constants: Constants) -> Rule:
    """Return Masing's springs on Ramberg and Osgood's curve, which has fy as its proof stress and ends at fu."""
    fu = steel.fu or steel.fy + min(0.4 * steel.fy, 200.0)
    plastic = np.array([*_PLASTIC_STRAINS, constants.hardening])
    stress = steel.fy * (fu / steel.fy) ** (np.log(plastic / _PROOF) / math.log(constants.hardening / _PROOF))
    strain = stress / steel.E + np.append(0.0, plastic[1:])
    rule = springs_through(strain, np.diff(stress, prepend=0.0) / np.diff(strain, prepend=0.0))
    assert rule is not None
    return rule._replace(label="hardening and fatigue", endurance=constants.endurance)
