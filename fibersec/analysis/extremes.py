"""The extreme strains and stresses of a section's parts, on their true boundaries."""

from __future__ import annotations

import numpy as np

from fibersec._checks import Floats
from fibersec.materials.law import Law
from fibersec.section.section import Section
from fibersec.solvers.paths import limit_table, sample_strains, strain_excesses


def strain_ranges(section: Section, planes: Floats) -> list[tuple[Floats, Floats]]:
    """Return each part's least and greatest strain, initial strain included, for the rows eps0, kx, ky."""
    ranges = []
    for i in range(len(section.parts)):
        stretch, squeeze = (_greatest(section, i, side, planes) for side in ((np.inf, 0.0), (0.0, np.inf)))
        ranges.append((-stretch, squeeze))
    return ranges


def stress_range(law: Law, low: Floats, high: Floats) -> tuple[Floats, Floats]:
    """Return a law's least and greatest stress between two strains; a law that falls has them inside."""
    ends = law.stress(np.array([low, high]))
    least, most = ends.min(axis=0), ends.max(axis=0)
    strains = sample_strains(law)
    rises = np.sign(np.diff(law.stress(strains)))
    for turn in strains[1:-1][rises[1:] != rises[:-1]]:
        stress = law.stress(np.clip(turn, low, high))
        least, most = np.minimum(least, stress), np.maximum(most, stress)
    return least, most


def _greatest(section: Section, part: int, limits: tuple[float, float], planes: Floats) -> Floats:
    table = limit_table([limits if i == part else (np.inf, np.inf) for i in range(len(section.parts))])
    return strain_excesses(section, table, planes)[0]
