"""The size and direction of a moment when the neutral axis, and not the moment, was given."""

from __future__ import annotations

import numpy as np

from fibersec._checks import Floats
from fibersec._varying import unwrapped
from fibersec.section.section import Section, internals

_NOISE = 1e-7  # of the axial range times the size: a hundred times the solvers' tolerance


def resultant(section: Section, along: Floats, across: Floats) -> tuple[Floats, Floats]:
    """Return the resultant of the moments along and across a direction, and its lead on that direction in degrees.

    One that opposes the direction is negative, so the lead is within 90°. Rounding decides neither sign nor lead.
    """
    axial_range = section.properties.squash_load - section.properties.tension_load
    noise = unwrapped(_NOISE * axial_range * internals(section).size)
    turned = np.abs(across) > noise
    sign = np.where(along < np.where(turned, -noise, 0.0), -1.0, 1.0)
    return sign * np.hypot(along, across), np.where(turned, np.degrees(np.arctan2(sign * across, sign * along)), 0.0)
