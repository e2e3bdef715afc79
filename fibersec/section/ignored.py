"""Values that a material was given, and that its law does not follow."""

from __future__ import annotations

from fibersec._checks import warn
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.section.section import Section, internals

_NEAR = 1.06  # the law of EN 1992 starts at 1.05 E
_SERVICE = 0.4  # of the strength: a measured modulus is the secant up to here


def warn_of_ignored_stiffness(section: Section) -> None:
    """Warn, before an analysis that depends on stiffness, of each modulus or hardening that plays no part in it."""
    for message in internals(section).memo(_ignored, _ignored, section):
        warn(message)


def _ignored(section: Section) -> list[str]:
    found = [(part.name, find(part.material, section)) for part in section.parts for find in (_modulus, _hardening)]
    return [f"Part {name!r} {text}" for name, text in found if text]


def _modulus(material: Material, section: Section) -> str:
    if material.given["E"] is None or material._modulus_is_implied or material._is_brittle:
        return ""
    law, E = material.law, material.E / material._stretch
    if 1 / _NEAR <= (initial := float(law.tangent(0.0))) / E <= _NEAR:
        return ""
    strain = _SERVICE * material.compressive_strength / E
    if law.stress(strain) / strain / _NEAR <= E <= initial:
        return ""
    remedy = "Leave E out, or give a law that starts at that slope."
    if section.model:
        remedy = f"The {section.model} model sets its own modulus; the calibrated model follows E."
    elif isinstance(material, Concrete) and material.recipe is not None:
        remedy = "Give a law that follows E, such as law='popovics', or law='linear' with no eps0."
    if isinstance(material, Concrete):
        remedy += " For long-term loads, give the concrete its creep coefficient as creep."
    return (
        f"was given E = {material.E:g} MPa, but its law, {law.name}, ignores E and starts at a slope of "
        f"{initial * material._stretch:.5g} MPa, which this analysis uses. {remedy}"
    )


def _hardening(material: Material, section: Section) -> str:
    if not isinstance(material, Steel) or not material.hardening or section.model:
        return ""
    if material.replace(hardening=0.0).law != material.law:
        return ""
    return (
        f"was given hardening = {material.hardening:g}, but its law, {material.law.name}, ignores it. "
        "Leave it out, or give law='elastic-plastic' or 'menegotto-pinto'."
    )
