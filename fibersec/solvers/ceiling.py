"""A bound on a section's moment, which needs no solving."""

from __future__ import annotations

import math

import numpy as np

from fibersec._checks import Floats
from fibersec.section.section import internals
from fibersec.solvers.paths import Paths, sample_strains


class MomentCeiling:
    """A quick bound that no moment passes within the strain limits of `paths`, in any direction."""

    def __init__(self, paths: Paths) -> None:
        section, self.least, self.most, self.moment, self.reach = paths.section, 0.0, 0.0, 0.0, 0.0
        for outline, law, (compression, tension) in zip(section.outlines, paths.laws, paths.limits, strict=True):
            stress = law.stress(np.clip(sample_strains(law), -tension, compression))
            low, high, (area, x, y, Ix, Iy, Ixy) = stress.min(), stress.max(), outline.moments
            self.least, self.most = self.least + low * area, self.most + high * area
            # The mean stress acts at the part's centroid, and ∫|u| dA is at most √(A I).
            inertia = 0.5 * (Ix + Iy + math.hypot(Ix - Iy, 2 * Ixy))
            self.moment += max(high, -low) * area * math.hypot(x, y) + 0.5 * (high - low) * math.sqrt(area * inertia)
            left, bottom, right, top = outline.bounds
            self.reach = max(self.reach, math.hypot(max(-left, right), max(-bottom, top)))
        self.centred = all(internals(section).mirrors)

    def __call__(self, N: Floats) -> Floats:
        """Return the bound at each axial force."""
        room = np.minimum(self.most - N, N - self.least) if self.centred else np.full(len(N), np.inf)
        return np.minimum(self.moment, room * self.reach)
