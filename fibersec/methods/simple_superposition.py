"""Simple superposition of fully plastic steel and concrete."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fibersec._checks import Floats
from fibersec.errors import ConvergenceError
from fibersec.materials.law import Law
from fibersec.methods.base import Method
from fibersec.methods.plastic import Plastic
from fibersec.section.section import Section, internals
from fibersec.solvers.groups import (
    across,
    groups,
    planes_by_part,
    require_composite,
    require_steel_section,
    some_blocks,
)
from fibersec.solvers.limit_solver import LimitSolver
from fibersec.solvers.points import Aim, Points

# The moment allowed across the direction, as a share of the axial range times the size.
_TOLERANCE = 1e-10


@dataclass(frozen=True)
class SimpleSuperposition(Method):
    """Plastic steel and concrete, with the concrete taking as much of the compression as it can.

    For 0 ≤ N ≤ cN0, the core's squash load, M = sM(0) + cM(N). Above it M = sM(N - cN0); in tension, sM(N).
    """

    name = "simple-superposition"
    assumptions = (
        "Steel and concrete are each fully plastic, about neutral axes of their own that are parallel. The "
        "concrete carries all of the compression up to its squash load, and the steel the rest, or the tension. "
        "Their moments are added. Hardening, confinement, local buckling and initial strains play no part."
    )
    source = "The simple superposed strength of Susuki & Kido (2021)."

    def review(self, section: Section) -> None:
        require_composite(section, self.name, "plastic")
        require_steel_section(section, "strain-limit")

    def laws(self, section: Section) -> Sequence[Law]:
        return Plastic().laws(section)

    def axial_limits(self, section: Section) -> tuple[float, float]:
        steel, core = self._solvers(section)
        return steel.axial_limits[0], steel.axial_limits[1] + core.axial_limits[1]

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        points = self._about(section, N, angle)
        if aim == "neutral-axis":
            return points
        least, most = self.axial_limits(section)
        tolerance = _TOLERANCE * (most - least) * internals(section).size
        goal = across(*self._centre(section, N), angle) if aim == "around" else np.zeros(len(N))
        excess = across(points.Mx, points.My, angle) - goal
        if not (off := np.abs(excess) > tolerance).any():
            return points

        from scipy.optimize.elementwise import find_root

        def excess_at(axis: Floats, N: Floats, angle: Floats, goal: Floats) -> Floats:
            trial = self._about(section, np.array(N), np.array(axis))
            return across(trial.Mx, trial.My, angle) - goal

        # On a convex contour the excess rises with the axis, and is extreme a quarter turn to either side.
        end = angle[off] - np.copysign(90.0, excess[off])
        bracket = np.minimum(angle[off], end), np.maximum(angle[off], end)
        found = find_root(excess_at, bracket, args=(N[off], angle[off], goal[off]), tolerances={"fatol": tolerance})
        axis, missed = angle.copy(), np.zeros(len(N), dtype=bool)
        missed[off] = found.status == -1
        axis[off] = np.where(missed[off], end, found.x)
        points = self._about(section, N, axis)
        wrong = np.abs(across(points.Mx, points.My, angle) - goal) > 10 * tolerance
        if (wrong & ~missed).any():
            i = int(np.argmax(wrong & ~missed))
            raise ConvergenceError(
                f"The {self.name} method found no neutral axis for N = {N[i] / 1e3:.6g} kN at {angle[i]:g}°; "
                "try na_angle."
            )
        return points._replace(missed=wrong if aim == "moment" and wrong.any() else None)

    def _rays_cross_once(self, section: Section) -> bool:
        return True

    def _about(self, section: Section, N: Floats, axis: Floats) -> Points:
        """Return the strength with both neutral axes at the angle `axis`."""
        shares = zip(self._solvers(section), self._shares(section, N), strict=True)
        steel, core = (solver.solve(share, axis, "neutral-axis") for solver, share in shares)
        assert steel.plane is not None and core.plane is not None
        forces = np.empty((len(N), len(section.parts), 3))
        for members, points in zip(groups(section), (steel, core), strict=True):
            forces[:, members] = points.part_forces
        planes = planes_by_part(section, steel.plane, core.plane)
        return Points(steel.Mx + core.Mx, steel.My + core.My, axis, part_forces=forces, part_planes=planes)

    def _centre(self, section: Section, N: Floats) -> tuple[Floats, Floats]:
        """Return a moment inside each contour: every group's lies on the line between its two poles."""
        Mx = My = np.zeros(len(N))
        for solver, share in zip(self._solvers(section), self._shares(section, N), strict=True):
            poles = solver.solve(np.array(solver.axial_limits), np.zeros(2), "neutral-axis")
            Mx = Mx + np.interp(share, solver.axial_limits, poles.Mx)
            My = My + np.interp(share, solver.axial_limits, poles.My)
        return Mx, My

    def _shares(self, section: Section, N: Floats) -> tuple[Floats, Floats]:
        core = np.clip(N, 0.0, self._solvers(section)[1].axial_limits[1])
        return N - core, core

    def _solvers(self, section: Section) -> list[LimitSolver]:
        return internals(section).memo(self, self._new_solvers, section)

    def _new_solvers(self, section: Section) -> list[LimitSolver]:
        packed, size = internals(section).unstrained_layout.with_laws(self.laws(section)), internals(section).size
        solvers = []
        for members in groups(section):
            limits, names = [(math.inf, math.inf)] * len(members), [section.parts[i].name for i in members]
            solvers.append(LimitSolver(some_blocks(packed, members), limits, size, names, self.name))
        return solvers
