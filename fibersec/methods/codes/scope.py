"""Which sections each code covers, and the warnings for values beyond its limits."""

from __future__ import annotations

import functools
from collections.abc import Iterable

from fibersec._varying import warn_where
from fibersec.errors import InputError, RangeWarning
from fibersec.section.part import Part
from fibersec.section.section import Section, form_of

# A name, its value, the least and the most allowed, and the clause.
Limit = tuple[str, float, float, float, str]

TUBE, REINFORCED_TUBE = "a filled tube", "a filled tube with bars"
ROUND_WITH_PROFILE, WITH_SHAPE = "a circular tube with a profile inside", "a tube with a steel shape inside"
ENCASED, REINFORCED, OTHER = "an encased shape", "reinforced concrete", ""
_CODES = {
    TUBE: ("aij", "aisc360", "ec4"),
    REINFORCED_TUBE: ("aisc360", "ec4"),
    ROUND_WITH_PROFILE: ("ec4",),
    ENCASED: ("aisc360", "ec4"),
    REINFORCED: ("aci318", "ec2"),
}
_COVERED = {
    "aij": "rectangular and circular filled tubes with no bars, as rectangular_cft and circular_cft make them",
    "aisc360": "rectangular and circular filled tubes, and encased shapes, as rectangular_cft, circular_cft and "
    "encased make them",
    "aci318": "concrete with reinforcing bars, and no other steel",
}
_COVERED |= {"ec4": _COVERED["aisc360"], "ec2": _COVERED["aci318"]}


def family_of(section: Section) -> str:
    """Return what kind of section this is, as codes divide them."""
    if section.tube is not None:
        inside = _inside(section)
        shapes = [part.name for part in inside if part.name == "profile" or not part._is_bars]
        if section.tube.shape == "other":
            return OTHER
        if shapes:
            return ROUND_WITH_PROFILE if (shapes, section.tube.shape) == (["profile"], "circular") else WITH_SHAPE
        return REINFORCED_TUBE if inside else TUBE
    if (form := form_of(section)) and form.kind != "reinforced":
        return ENCASED if form.kind == "encased" else OTHER
    steel = [part for part in section.parts if part.material.kind == "steel"]
    return REINFORCED if 0 < len(steel) < len(section.parts) and all(part._is_bars for part in steel) else OTHER


def require_covered(section: Section, code: str) -> str:
    """Return the section's family, or refuse it and name the methods that cover it."""
    family = family_of(section)
    if code in _COVERED and code not in _CODES.get(family, ()):
        others = ", ".join(map(repr, (*_CODES.get(family, ()), "plastic")))
        parts = _inside(section) if family in (WITH_SHAPE, REINFORCED_TUBE) else []
        inside = f" ({parts[0].name!r})" if len(parts) == 1 else ""
        raise InputError(
            f"The {code} method covers {_COVERED[code]}. This section is {family or 'another kind'}{inside}; "
            f"use method={others} or 'strain-limit', or column() for a member."
        )
    return family


def _inside(tube: Section) -> list[Part]:
    return [part for part in tube.parts if part.name not in ("tube", "corners", "core")]


def warn_beyond(code: str, scope: Iterable[Limit]) -> None:
    """Warn of each value that is beyond its limits."""
    for name, value, least, most, clause in scope:
        for beyond, side, limit in (
            (value < least * (1 - 1e-9), "below", least),
            (value > most * (1 + 1e-9), "above", most),
        ):
            warn_where(beyond, functools.partial(_message, code, name, value, side, limit, clause), RangeWarning)


def _message(code: str, name: str, value: float, side: str, limit: float, clause: str) -> str:
    return (
        f"{name} = {value:.4g} is {side} the {code} limit of {limit:.4g} ({clause}). "
        "The code's formulas are applied outside their scope."
    )
