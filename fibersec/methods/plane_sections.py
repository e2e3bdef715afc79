"""Methods in which all parts share one strain plane, which reaches a limit."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._row_group import current_group, require_single
from fibersec.kernels.strength import WARM
from fibersec.materials.features import RISING
from fibersec.materials.law import Law
from fibersec.methods.base import Method
from fibersec.section.section import Section, internals
from fibersec.solvers.limit_solver import LimitSolver
from fibersec.solvers.points import Aim, Points
from fibersec.solvers.stack_solver import plastic_solver, strained_solver

_NO_LIMITS = (math.inf, math.inf)


class PlaneSections(Method):
    """The base class of the methods in which all parts share one plane of strain.

    The section is bent at a constant axial force. Its strength is the first state in which a part reaches a strain
    limit. To write your own such method, subclass this as a frozen dataclass, because it must be hashable. Set `name`
    and define `strain_limits`. To replace the materials' laws, also define `laws`.

    Examples:
        >>> from dataclasses import dataclass
        >>> @dataclass(frozen=True)
        ... class SmallStrain(fs.methods.PlaneSections):
        ...     name = "small-strain"
        ...
        ...     def strain_limits(self, section):
        ...         return [(0.002, 0.01) for part in section.parts]
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> print(f"{fs.strength(section, N=2e6, method=SmallStrain()).M / 1e6:.0f} kNm")
        1010 kNm
    """

    @abstractmethod
    def strain_limits(self, section: Section) -> Sequence[tuple[float, float]]:
        """Return the strain limits of the parts.

        Args:
            section: The `Section`.

        Returns:
            For each part, its limit in compression and its limit in tension. Both are positive, and `math.inf` means no
                limit.
        """

    def axial_limits(self, section: Section) -> tuple[float, float]:
        return self.solver(section).axial_limits

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        solver = self.solver(section)
        if current_group():
            return solver.solve(N, angle, aim)
        if len(angle) > 1:
            solver.settings[WARM] = self._may_start_warm(section)
        if len(angle) == 1 or (len(angle) and (angle == angle[0]).all()):
            along = angle.item(0)
            if along not in solver.strips and not along % 45 and solver.packed.fibers.size:
                solver.strips[along] = internals(section).strips(along, self.laws(section))
            if (strips := solver.strips.get(along)) is not None:
                return solver.solve(N, angle, "neutral-axis", strips)
        return solver.solve(N, angle, aim)

    def _solve_turn(self, section: Section, N: Floats, angle: Floats, directions: int) -> Points:
        if type(self).solve is not PlaneSections.solve:
            return super()._solve_turn(section, N, angle, directions)
        solver = self.solver(section)
        solver.settings[WARM] = self._may_start_warm(section)
        return solver.solve_turn(N, angle, directions, internals(section).mirrors)

    def _may_start_warm(self, section: Section) -> bool:
        """Whether a neighbour's answer leads to the same root. Asymmetry, or a step in a law, may give several."""
        return all(internals(section).mirrors) and not any(
            part.material.law._features.has_step for part in section.parts
        )

    def _rays_cross_once(self, section: Section) -> bool:
        plain = type(self).solve is PlaneSections.solve and not self.solver(section).follows_paths
        return plain and self._may_start_warm(section)

    def _at_fold(self, section: Section, points: Points) -> NDArray[np.bool_] | None:
        if type(self).solve is not PlaneSections.solve or not self.solver(section).follows_paths:
            return None
        assert points.details
        return points.details["governing_part"] == ""

    def solver(self, section: Section) -> LimitSolver:
        """Return the solver that `solve` uses. A subclass does not need to call or define this.

        Args:
            section: The `Section`.

        Returns:
            The solver, prepared with this method's laws and strain limits for the section.
        """
        return internals(section).memo(self, self._new_solver, section)

    def _new_solver(self, section: Section) -> LimitSolver:
        laws, limits = self.laws(section), self.strain_limits(section)
        if _falls_within(laws, limits):
            from fibersec.solvers.bending_solver import BendingSolver

            require_single()
            return BendingSolver(section, laws, limits, self.name)
        if all(tuple(pair) == _NO_LIMITS for pair in limits):
            return plastic_solver(section, laws, self.name)
        return strained_solver(internals(section), laws, limits, self.name)


def _falls_within(laws: Sequence[Law], limits: Sequence[tuple[float, float]]) -> bool:
    """Whether any law softens, cracks or breaks before its part reaches a limit."""
    for law, (compression, tension) in zip(laws, limits, strict=True):
        if (features := law._features) is not RISING and (
            features.falls_at[0] < compression or features.falls_at[1] < tension
        ):
            return True
    return False
