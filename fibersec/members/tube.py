"""The plain filled tube that the published member formulas need."""

from __future__ import annotations

from fibersec._checks import warn
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.material import Concrete, Steel
from fibersec.section.section import Section, internals, require_section
from fibersec.section.tube_sizes import Tube


def is_plain_tube(section: Section) -> bool:
    """Whether the section is a rectangular or circular tube with no bars, measured from its centre."""
    return (
        section.tube is not None
        and section.tube.shape != "other"
        and not any(internals(section).offset)
        and not any(part.embedded for part in section.parts)
    )


def plain_parts(section: Section, verb: str) -> tuple[Tube, Steel, Concrete]:
    """Return a plain tube's dimensions, the steel of its flats, and its concrete."""
    tube = require_section(section).tube
    if tube is None or not is_plain_tube(section):
        raise InputError(
            f"{verb} needs a plain filled tube; give a section from rectangular_cft or circular_cft, with no bars and "
            "with its reference point at the centroid."
        )
    steel, concrete = section.part("tube").material, section.part("core").material
    if not (isinstance(steel, Steel) and isinstance(concrete, Concrete)):
        raise InputError(f"{verb} needs a tube of Steel and a core of Concrete; give those materials.")
    return tube, steel, concrete


def plain_tube(section: Section, verb: str) -> tuple[Tube, Steel, Concrete]:
    """Return the same as `plain_parts`, and warn of what the published formulas leave out."""
    tube, steel, concrete = plain_parts(section, verb)
    if tube.B != tube.D:
        warn(f"The formulas of {verb} are for square tubes; this one is {tube.B:g} × {tube.D:g}.", RangeWarning)
    elif tube.shape == "rectangular" and tube.r > tube.D / 4:
        warn(
            f"The formulas of {verb} take the walls as flat, and r = {tube.r:g} is over a quarter of D = {tube.D:g}. "
            "For a circular tube, use circular_cft.",
            RangeWarning,
        )
    if any(part.initial_strain for part in section.parts):
        warn(f"The formulas of {verb} take no account of the section's initial strains.", RangeWarning)
    return tube, steel, concrete
