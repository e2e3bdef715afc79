"""The solver behind the allowable methods. It always integrates on the true boundary."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibersec._checks import Floats
from fibersec.errors import ConvergenceError
from fibersec.geometry.hull import hull_discs
from fibersec.kernels import superposition as kernel
from fibersec.kernels.layout import evaluation_cost, workspace
from fibersec.kernels.threads import in_batches
from fibersec.materials.law import Law
from fibersec.section.section import Section, internals
from fibersec.solvers.groups import across, groups, planes_by_part, some_blocks
from fibersec.solvers.points import Aim, Points

_BATCH = 64
_ENDLESS = 1e6  # a strain
# Within this share of the axial range from a corner of the N-M curve, the core's compressed zone is too thin
# to resolve. The state is then a blend of those at the corner and at this distance, which is admissible.
_BAND = 2e-5
# The barrier fades out where a point has this many times its limit left.
_STEEL_REACH, _CORE_REACH = 8.0, 2.0


def linear_laws(section: Section) -> list[Law]:
    """Return each part's elastic law; concrete is cracked."""
    return [
        Law(-_ENDLESS if part.material.kind == "steel" else 0.0, [(_ENDLESS, 0, 0, part.material.E, 0, 0)], "elastic")
        for part in section.parts
    ]


class ElasticSolver:
    """Adds the strengths of elastic steel and concrete, each part within its strain limits."""

    def __init__(self, section: Section, limits: Sequence[tuple[float, float]], simple: bool, method: str) -> None:
        self.simple, self.method = simple, method
        steel, concrete = groups(section)
        self.columns = np.argsort(steel + concrete)
        self.names = np.array([*(section.parts[i].name for i in steel), ""])
        strains, size = np.array(limits), internals(section).size
        stiffness = np.array([part.material.E * part.outline.area for part in section.parts])
        self.steel_EA, self.core_EA = stiffness[steel].sum(), stiffness[concrete].sum()
        self.core_squash = self.core_EA * strains[concrete, 0].min()
        squash, tension = self.steel_EA * strains[steel].min(axis=0)
        self.axial_limits = least, most = float(-tension), float(squash + self.core_squash)
        self.corners = np.array([least, 0.0, self.core_squash, most] if simple else [least, most])
        self.band = min(_BAND * (most - least), 0.25 * np.diff(self.corners).min())

        points = [hull_discs(outline) / size for outline in section.outlines]
        steel_discs = [_limited(points[i], s, _STEEL_REACH) for i in steel for s in (strains[i, 0], -strains[i, 1])]
        core_discs = np.concatenate([_limited(points[i], strains[i, 0], _CORE_REACH) for i in concrete])
        radius = 1.001 * (np.hypot(core_discs[:, 0], core_discs[:, 1]) + core_discs[:, 2]).max()
        self.packed = packed = internals(section).unstrained_layout.with_laws(linear_laws(section))
        self.problem = kernel.Problem(
            some_blocks(packed, steel),
            some_blocks(packed, concrete),
            strains[steel] * [1.0, 1.0 + 1e-7],  # where both sides are at their limit, name the compressed one
            strains[concrete],
            np.concatenate(steel_discs),
            core_discs,
            np.array([[0.0, 0.0, 1.0 / radius, -1e-3, 0.0]]),
            size,
            most - least,
        )

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        """Return the strength at each axial force and angle."""
        corner = self.corners[np.abs(N[:, None] - self.corners).argmin(axis=1)]
        weight = np.abs(N - corner) / self.band
        near = (weight > 0) & (weight < 1)
        rows = self._run(np.where(near, corner + np.copysign(self.band, N - corner), N), angle, aim)
        if near.any():
            ends, state = self._run(corner[near], angle[near], aim), slice(kernel.STEEL_PLANE, None)
            rows[near, state] = ends[:, state] + weight[near, None] * (rows[near, state] - ends[:, state])

        forces = rows[:, kernel.COLUMNS :].reshape(len(N), len(self.columns), 3)[:, self.columns]
        _, Mx, My = forces.sum(axis=1).T
        steel, core = rows[:, kernel.STEEL_PLANE : kernel.CORE_PLANE], rows[:, kernel.CORE_PLANE : kernel.COLUMNS]
        missed = np.abs(across(Mx, My, angle)) > 1e-9 * self.problem.force * self.problem.size
        return Points(
            Mx,
            My,
            angle if aim == "neutral-axis" else self._axis(steel, core, angle),
            missed if aim == "moment" and missed.any() else None,
            None,
            forces,
            planes_by_part(section, steel, core),
            {
                "governing_part": self.names[rows[:, kernel.BLOCK].astype(np.intp)],
                "governing_x_mm": rows[:, kernel.AT_X],
                "governing_y_mm": rows[:, kernel.AT_Y],
            },
        )

    def _axis(self, steel: Floats, core: Floats, angle: Floats) -> Floats:
        """Return the steel's neutral axis; where it is not bent, the core's; where neither is, the angle."""
        axis = angle
        for _, kx, ky in (core.T, steel.T):
            lead = (np.degrees(np.arctan2(ky, kx)) - angle + 180) % 360 - 180
            axis = np.where(np.hypot(kx, ky) * self.problem.size > 1e-10, angle + lead, axis)
        return axis

    def _run(self, N: Floats, angle: Floats, aim: Aim) -> Floats:
        least, most = self.axial_limits
        level = (N - least) / (most - least)
        core_N = np.clip(N, 0.0, self.core_squash) if self.simple else level * self.core_squash
        cases = np.empty((len(N), kernel.HELD + 1))
        cases[:, kernel.ANGLE], cases[:, kernel.SOFTNESS] = angle, 0.05 * level * (1 - level)
        cases[:, kernel.STEEL_STRAIN], cases[:, kernel.CORE_STRAIN] = (
            (N - core_N) / self.steel_EA,
            core_N / self.core_EA,
        )
        cases[:, kernel.HELD] = np.where((N > 0) & (N < self.core_squash), 1, 3) if self.simple else 0
        rows = np.empty((len(N), kernel.COLUMNS + 3 * len(self.columns)))

        def solve(start: int, stop: int) -> None:
            scratch = workspace(self.packed), np.empty((kernel.UNKNOWNS, kernel.UNKNOWNS + 2))
            aims = aim == "neutral-axis", aim == "moment"
            kernel.superpose(self.problem, *scratch, cases[start:stop], *aims, rows[start:stop])

        in_batches(solve, len(N), _BATCH, 50 * evaluation_cost(self.packed))
        excess = np.abs(rows[:, kernel.COLUMNS :: 3].sum(axis=1) - N)
        if not (good := (rows[:, kernel.SOLVED] == 1) & (excess <= 1e-9 * (most - least))).all():
            i = int(np.argmin(good))
            raise ConvergenceError(
                f"The {self.method} method found no optimum for N = {N[i] / 1e3:.6g} kN at {angle[i]:g}°; "
                "try na_angle, or superposition='simple'."
            )
        return rows


def _limited(discs: Floats, limit: float, reach: float) -> Floats:
    """Return the kernel's rows for discs whose strain may go as far as the signed `limit`."""
    return np.column_stack([discs, np.tile([1 / (limit * reach), 1 / reach], (len(discs), 1))])
