"""What a column's solution takes from its section's symmetry and principal axes."""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.layout import RADIUS, X0, X1, Y0, Y1, Packed
from fibersec.members.tube import is_plain_tube
from fibersec.section.section import Section, form_of, internals


class Axes:
    """A section's weak axis and mirror lines. Directions are those of moments, in degrees."""

    def __init__(self, section: Section) -> None:
        p, tube = section.properties, section.tube
        self.even = math.hypot(p.EIx - p.EIy, 2 * p.EIxy) <= 1e-9 * p.EIx  # as stiff in every direction
        self.weak = 0.0 if self.even else round(math.degrees(math.atan2(-2 * p.EIxy, p.EIy - p.EIx)) / 2, 9) % 180.0
        self.symmetric = is_plain_tube(section) and not any(callable(part.initial_strain) for part in section.parts)
        # Mirror lines lie at every 180° / folds; a circle's lie everywhere.
        self.folds = 2
        if tube is not None and tube.B == tube.D and tube.t == tube.tw:
            self.folds = 0 if tube.shape == "circular" else 4
        if (form := form_of(section)) and all(internals(section).mirrors):
            # Bars on a circle or a square have more mirror lines than these two, and any of them may be the weakest.
            self.folds = 0 if form.kind == "double-skin" else 2
            self.symmetric = not (self.folds and self.even)
        self.round = self.symmetric and not self.folds

    def is_mirror(self, angle: float) -> bool:
        """Whether the section is known to be symmetric about the plane of this direction."""
        return self.symmetric and parallel(self.folds * angle, 0.0)

    def bow_angles(self, loaded: float, eccentric: bool, restrained: bool) -> list[float]:
        """Return the directions of a bow that may be the worst, for end moments mainly in the direction `loaded`."""
        weak = self.weak
        if restrained:
            return [loaded] if self.symmetric else [loaded, loaded + 180.0]
        if not self.symmetric:
            across = [90.0, 270.0] if self.even else []
            return list(dict.fromkeys([loaded, weak, weak + 180.0, *across]))
        if not eccentric:
            return [loaded if self.even and self.is_mirror(loaded) else weak]
        if self.even or parallel(weak, loaded):
            return [loaded]
        return [loaded, weak if math.cos(math.radians(weak - loaded)) >= 0 else weak + 180.0]


def in_plane(section: Section, angle: float) -> tuple[Packed, float]:
    """Return the cheapest packed section for bending in the mirror plane `angle`, and how many make the whole."""
    inner = internals(section)
    if inner.packed.fibers.size:
        return inner.strips(angle % 180.0) or inner.packed, 1.0
    if not (parallel(2 * angle, 0.0) and is_plain_tube(section)):
        return inner.packed, 1.0
    start, end = (X0, X1) if parallel(angle, 0.0) else (Y0, Y1)
    return inner.memo((_half, start), _half, inner.packed, inner.size, start, end), 2.0


def _half(tube: Packed, size: float, start: int, end: int) -> Packed:
    """Return half a plain tube. The other half's edges shrink to points on the cut, and add nothing to integrals."""
    edges = tube.edges.copy()
    other = edges[:, start] + edges[:, end] < -1e-9 * size
    edges[other, X1 : Y1 + 1], edges[other, RADIUS] = edges[other, X0 : Y0 + 1], 0.0
    edges[:, [start, end]] = np.maximum(edges[:, [start, end]], 0.0)
    return tube._replace(edges=edges)


def parallel(a: float, b: float) -> bool:
    """Whether two directions in degrees are equal or opposite."""
    return abs(math.sin(math.radians(a - b))) < 1e-9
