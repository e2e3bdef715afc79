"""Simple superposition of fully plastic steel and concrete."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fibersec._checks import Floats
from fibersec._row_group import any_troubled, current_group
from fibersec._varying import unwrapped
from fibersec.errors import ConvergenceError
from fibersec.kernels import parallel_axes as kernel
from fibersec.kernels import strength as columns
from fibersec.kernels.layout import evaluation_cost, workspace
from fibersec.kernels.threads import in_batches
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
)
from fibersec.solvers.limit_solver import LimitSolver
from fibersec.solvers.points import Aim, Points
from fibersec.solvers.stack_solver import plastic_solver, wanted_points

# The moment allowed across the direction, as a share of the axial range times the size.
_TOLERANCE = 1e-10
_BATCH = 256


@dataclass(frozen=True)
class SimpleSuperposition(Method):
    """The simple superposed strength: the steel and the concrete are each fully plastic, and the concrete carries as
    much of the compression as it can.

    Let sM and cM be the plastic moments of the steel and of the concrete, and cN0 the squash load of the concrete. For
    0 ≤ N ≤ cN0, M = sM(0) + cM(N). Above cN0, M = sM(N - cN0). In tension, M = sM(N). The definition is that of Susuki
    & Kido (2021).

    Raises:
        InputError: If the section does not have both steel and concrete, or if the only steel of a section with no tube
            is bars.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.SimpleSuperposition()
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        1124 kNm
    """

    name = "simple-superposition"
    _solves_groups = _needs_yielding_steel = True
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
        least, most = self.axial_limits(section)
        cases, wanted = np.zeros((len(N), kernel.TOLERANCE + 1)), wanted_points(len(N))
        (cases[:, kernel.STEEL_N], cases[:, kernel.CORE_N]), cases[:, kernel.ANGLE] = self._shares(section, N), angle
        tolerance = unwrapped(_TOLERANCE * (most - least) * internals(section).size)
        cases[:, kernel.TOLERANCE] = math.inf if aim == "neutral-axis" else tolerance
        if aim == "around":
            cases[:, kernel.ACROSS] = across(*self._centre(section, N), angle)
        solvers = self._solvers(section)
        steel, core = rows = [np.zeros((len(N), columns.COLUMNS + 3 * len(solver.names))) for solver in solvers]

        def solve(start: int, stop: int) -> None:
            pair = [kernel.Group(*solver.stacked(), out[start:stop]) for solver, out in zip(solvers, rows, strict=True)]
            work = max((workspace(group.stack) for group in pair), key=len)
            kernel.add_plastic_moments(*pair, work, wanted[start:stop], cases[start:stop])  # type: ignore[call-arg, arg-type]

        in_batches(solve, len(N), len(N) if current_group() else _BATCH, 10 * evaluation_cost(solvers[0].stacked()[0]))
        if any_troubled(failed := steel[:, columns.STATUS] == columns.FAILED):
            i = int(np.argmax(failed))
            raise ConvergenceError(
                f"The {self.name} method found no neutral axis for N = {N[i] / 1e3:.6g} kN at {angle[i]:g}°; "
                "try na_angle."
            )
        forces, missed = np.empty((len(N), len(section.parts), 3)), steel[:, columns.STATUS] == columns.MISSED
        for members, out in zip(groups(section), rows, strict=True):
            forces[:, members] = out[:, columns.COLUMNS :].reshape(len(N), len(members), 3)
        return Points(
            steel[:, columns.MX] + core[:, columns.MX],
            steel[:, columns.MY] + core[:, columns.MY],
            angle if aim == "neutral-axis" else steel[:, columns.NA_ANGLE],
            missed if aim == "moment" and missed.any() else None,
            part_forces=forces,
            part_planes=planes_by_part(section, *(out[:, columns.EPS0 : columns.KY + 1] for out in rows)),
        )

    def _rays_cross_once(self, section: Section) -> bool:
        return True

    def _centre(self, section: Section, N: Floats) -> tuple[Floats, Floats]:
        """Return a moment inside each contour: every group's lies on the line between its two poles."""
        Mx = My = np.zeros(len(N))
        for solver, share in zip(self._solvers(section), self._shares(section, N), strict=True):
            poles = solver.solve(np.array(solver.axial_limits), np.zeros(2), "neutral-axis")
            Mx = Mx + np.interp(share, solver.axial_limits, poles.Mx)
            My = My + np.interp(share, solver.axial_limits, poles.My)
        return Mx, My

    def _shares(self, section: Section, N: Floats) -> tuple[Floats, Floats]:
        core = np.clip(N, 0.0, unwrapped(self._solvers(section)[1].axial_limits[1]))
        return N - core, core

    def _solvers(self, section: Section) -> list[LimitSolver]:
        return internals(section).memo(self, self._new_solvers, section)

    def _new_solvers(self, section: Section) -> list[LimitSolver]:
        return [plastic_solver(section, self.laws(section), self.name, members) for members in groups(section)]
