"""Sizes that look like inches, centimetres or metres typed with no unit."""

from __future__ import annotations

from collections.abc import Collection

from fibersec._checks import warn
from fibersec._varying import greatest, least
from fibersec.errors import UnitsWarning
from fibersec.section.section import Section
from fibersec.section.tube_sizes import is_very_thin

_THINNEST, _MOST_SLENDER = 2.0, 200.0  # a wall in mm, and a tube's size over it


def warn_of_small_sizes(section: Section, bare: Collection[str]) -> None:
    """Warn of a wall or a corner that is out of all proportion to its tube. `bare` names the sizes with no unit."""
    if (tube := section.tube) is None:
        return
    for name, wall in {"t": tube.t, "tw": tube.tw}.items():
        told = is_very_thin(tube) and wall == tube.t  # as the section was built
        if name in bare and not told and wall < least(_THINNEST, greatest(tube.B, tube.D) / _MOST_SLENDER):
            warn_of_small_length(name, wall)
    if "r" in bare and 0 < tube.r < tube.t / 3:
        warn_of_small_length("r", tube.r)


def warn_of_small_length(name: str, size: float) -> None:
    """Warn that a length may lack its unit."""
    warn(
        f"{name} = {size:g} is read as mm, and is very small. If it is in inches, cm or m, add the unit.", UnitsWarning
    )
