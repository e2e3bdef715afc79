"""The greatest moment on the moment-curvature curve."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fibersec._checks import Floats, positive
from fibersec.errors import CapacityError
from fibersec.kernels import path
from fibersec.kernels.layout import evaluation_cost
from fibersec.kernels.threads import in_batches
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.methods.base import Method
from fibersec.methods.plane_sections import PlaneSections
from fibersec.methods.strain_limit import StrainLimit
from fibersec.section.section import Section, internals
from fibersec.solvers.paths import MAX_STRAIN, UNBOUNDED, Bending, Paths, axis_near, strain_excesses
from fibersec.solvers.points import Aim, Points

_STEP = 0.15  # the peak is located between steps, so they can be long
_BATCH = 16


@dataclass(frozen=True)
class Peak(Method):
    """The greatest moment on the moment-curvature curve at a constant axial force, under the materials' own laws.

    If `max_strain` is not given and every law rises to a plateau, the curve has no end. The strength is then the
    plastic moment, which the curve approaches. In a result, `details["peak_reached"]` is False wherever the curve has
    not begun to fall.

    Args:
        max_strain: The curve ends when any strain reaches this value. By default it ends at a strain of 0.05 or at the
            limit of the strain-limit method, whichever comes later.

    Raises:
        InputError: If `max_strain` is not greater than zero, or is above 1.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> section = section.with_model("sakino")
        >>> method = fs.methods.Peak()
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        1113 kNm
    """

    max_strain: float | None = None

    name = "peak"
    assumptions = (
        "Plane sections remain plane, and each material follows its law with no unloading. N is applied first "
        "and held while the curvature grows. Strength is the greatest moment before any strain reaches "
        "max_strain. Unless given, that is 0.05, or more where the concrete has not reached 0.004 by then. Where "
        "every law rises to a plateau and max_strain is not given, the strength is "
        "the plastic moment, which is only approached. The axial limits are the peaks under uniform strain."
    )
    source = "Moment-curvature analysis."

    def __post_init__(self) -> None:
        if self.max_strain is not None:
            positive("max_strain", self.max_strain)

    def axial_limits(self, section: Section) -> tuple[float, float]:
        if self._unbounded(section):
            return _Plateau().axial_limits(section)
        return Paths.of(section, self.max_strain or MAX_STRAIN).axial_limits

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        if self._unbounded(section):
            points = _Plateau().solve(section, N, angle, aim)
            return points._replace(details={"peak_reached": np.zeros(len(N), dtype=bool)})
        paths = Paths.of(section, self.max_strain or MAX_STRAIN)
        further = None if self.max_strain else _to_strain_limit(section)
        rows = np.empty((len(N), 7))

        def solve(start: int, stop: int) -> None:
            for i in range(start, stop):
                rows[i] = _peak(paths, further, float(N[i]), float(angle[i]), aim)

        in_batches(solve, len(N), _BATCH, 200 * evaluation_cost(paths.packed))
        if further:
            _raise_to_strain_limit(section, rows, N, angle, aim)
        planes, (Mx, My, reached, missed) = rows[:, :3], rows[:, 3:].T
        return Points(
            Mx,
            My,
            axis_near(planes, angle),
            missed > 0 if missed.any() else None,
            planes,
            paths.part_forces(planes),
            details={"peak_reached": reached > 0},
        )

    def _rays_cross_once(self, section: Section) -> bool:
        return self._unbounded(section)

    def _unbounded(self, section: Section) -> bool:
        return internals(section).memo(
            self, lambda: self.max_strain is None and all(map(_rises_to_plateau, self.laws(section)))
        )


@dataclass(frozen=True)
class _Plateau(PlaneSections):
    """The section's own laws at unbounded strain."""

    name = Peak.name

    def strain_limits(self, section: Section) -> Sequence[tuple[float, float]]:
        return [(math.inf, math.inf)] * len(section.parts)


def _rises_to_plateau(law: Law) -> bool:
    ends = law.stress(law.breakpoints[[0, -1]])
    level = np.abs(law.stress([-MAX_STRAIN, MAX_STRAIN]) - ends).max() <= 1e-6 * np.abs(ends).max()
    return bool(level) and min(law._features.falls_at) == math.inf


def _to_strain_limit(section: Section) -> Paths | None:
    """Return the paths that end at the default strain limits, if the section has any."""
    if not StrainLimit()._applies(section):
        return None
    return internals(section).memo(
        _to_strain_limit, lambda: Paths(section, UNBOUNDED, None, StrainLimit().strain_limits(section))
    )


def _raise_to_strain_limit(section: Section, rows: Floats, N: Floats, angle: Floats, aim: Aim) -> None:
    """Take the strain-limit state where that lies beyond a path's reach: at unbounded strain, or by an axial limit."""
    least, most = StrainLimit().axial_limits(section)
    unbounded = np.abs(rows[:, 0]) + np.hypot(rows[:, 1], rows[:, 2]) * internals(section).size > FAR_STRAIN
    i = np.flatnonzero((unbounded | (rows[:, 6] > 0)) & (least <= N) & (N <= most) & (aim != "around"))
    if len(i):
        limit, radians = StrainLimit().solve(section, N[i], angle[i], aim), np.radians(angle[i])
        gain = (limit.Mx - rows[i, 3]) * np.cos(radians) + (limit.My - rows[i, 4]) * np.sin(radians)
        better = ((gain > 0) | (rows[i, 6] > 0)) & (True if limit.missed is None else ~limit.missed)
        assert limit.plane is not None
        rows[i[better]] = np.column_stack([limit.plane, limit.Mx, limit.My, np.zeros((len(i), 2))])[better]


def _peak(paths: Paths, further: Paths | None, N: float, angle: float, aim: Aim) -> tuple[float, ...]:
    """Return eps0, kx, ky, Mx, My at the peak, whether it is reached, and whether the direction is missed."""
    fixed, size = Bending(paths, N, angle, None, _STEP), internals(paths.section).size
    pole = next((peak for peak in paths.axial_peaks if abs(N - peak.N) <= 10 * paths.tolerance), None)
    if aim == "neutral-axis" and not pole:
        return *_highest(fixed, further), False
    # The moment under uniform strain lies inside the contour, however unsymmetric the section.
    if pole:
        strain, (_, Mx, My) = pole.strain, paths.section.forces(pole.strain)
    else:
        start = fixed.start()
        strain, (_, Mx, My) = start[path.EPS0], fixed.forces(start)
    across = My * math.cos(math.radians(angle)) - Mx * math.sin(math.radians(angle))
    off_line = aim == "moment" and abs(across) > 10 * paths.tolerance * size
    if not pole:
        with contextlib.suppress(CapacityError):
            return *_highest(Bending(paths, N, angle, across if aim == "around" else 0.0, _STEP), further), False
        if off_line:
            return *_highest(Bending(paths, N, angle - math.copysign(90.0, across), None, _STEP), further), True
    # The section carries this force only while it is straight.
    return strain, 0.0, 0.0, Mx, My, pole is None or pole.reached, off_line


def _highest(bending: Bending, further: Paths | None) -> tuple[float, ...]:
    ending, rows = bending.trace()
    if (
        further
        and ending == path.STRAINED
        and strain_excesses(further.section, further.bounds, bending.planes(rows))[0].max() < -1e-9
    ):
        ending, rows = bending.on(further).trace()
    top, reached = bending.peak(ending, rows)
    return *bending.planes(rows[top]), *bending.forces(rows[top])[1:], reached
