"""The solver behind the allowable methods. It always integrates on the true boundary."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibersec._checks import Floats
from fibersec._row_group import Mask, any_troubled, current_group
from fibersec._varying import greatest, hypot, least, stacked
from fibersec.errors import ConvergenceError
from fibersec.geometry.hull import hull_discs
from fibersec.geometry.outline import Disc
from fibersec.kernels import superposition as kernel
from fibersec.kernels.layout import evaluation_cost, workspace
from fibersec.kernels.threads import in_batches
from fibersec.materials.law import Law, law_of
from fibersec.section.section import Section, internals
from fibersec.section.stacking import stack_of
from fibersec.solvers.groups import across, groups, planes_by_part, some_blocks
from fibersec.solvers.limit_solver import part_names
from fibersec.solvers.points import Aim, Points
from fibersec.solvers.stack_solver import wanted_points

_BATCH = 64
_ENDLESS = 1e6  # a strain
# Within this share of the axial range from a corner of the N-M curve, the core's compressed zone is too thin
# to resolve. The state is then a blend of those at the corner and at this distance, which is admissible.
_BAND = 2e-5
# The barrier fades out where a point has this many times its limit left.
_STEEL_REACH, _CORE_REACH = 8.0, 2.0


def linear_laws(section: Section) -> list[Law]:
    """Return each part's elastic law; concrete is cracked."""
    starts = (-_ENDLESS if part.material.kind == "steel" else 0.0 for part in section.parts)
    pieces = ([(_ENDLESS, 0, 0, part.material.E, 0, 0)] for part in section.parts)
    return [law_of(start, piece, "elastic") for start, piece in zip(starts, pieces, strict=True)]


class ElasticSolver:
    """Adds the strengths of elastic steel and concrete, each part within its strain limits.

    Its arrays have one entry for the section, or in a group one for each row.
    """

    def __init__(self, section: Section, limits: Sequence[tuple[float, float]], simple: bool, method: str) -> None:
        self.simple, self.method = simple, method
        steel, concrete = groups(section)
        self.columns, self.names = np.argsort(steel + concrete), [section.parts[i].name for i in steel]
        size, stiffness = internals(section).size, [part.material.E * part.outline.area for part in section.parts]
        steel_EA, core_EA = (sum(stiffness[i] for i in members) for members in (steel, concrete))
        core_squash = core_EA * least(*(limits[i][0] for i in concrete))
        squash, tension = (steel_EA * least(*(limits[i][side] for i in steel)) for side in (0, 1))
        self.axial_limits = low, high = -tension, squash + core_squash
        facts = stacked([(low, 0.0, core_squash, high, steel_EA, core_EA, size, high - low)])[:, 0]
        self.least, _, self.core_squash, _, self.steel_EA, self.core_EA, sizes, forces = facts.T.copy()
        self.corners = facts[:, :4] if simple else facts[:, :4:3]
        self.band = np.minimum(_BAND * forces, 0.25 * np.diff(self.corners).min(axis=1))

        hulls = [[(x / size, y / size, r / size) for x, y, r in hull_discs(outline)] for outline in section.outlines]
        steel_discs = [
            d for i in steel for s in (limits[i][0], -limits[i][1]) for d in _limited(hulls[i], s, _STEEL_REACH)
        ]
        core_discs = [disc for i in concrete for disc in _limited(hulls[i], limits[i][0], _CORE_REACH)]
        radius = 1.001 * greatest(*(hypot(x, y) + r for x, y, r, *_ in core_discs))
        self.stack = stack = stack_of(internals(section), linear_laws(section))
        self.problems = kernel.Problems(
            some_blocks(stack, steel),
            some_blocks(stack, concrete),
            # Where both sides are at their limit, name the compressed one.
            stacked([(limits[i][0], limits[i][1] * (1.0 + 1e-7)) for i in steel]),
            stacked([limits[i] for i in concrete]),
            stacked(steel_discs),
            stacked(core_discs),
            stacked([(0.0, 0.0, 1.0 / radius, -1e-3, 0.0)]),
            sizes,
            forces,
        )

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        """Return the strength at each axial force and angle."""
        corners = np.broadcast_to(self.corners, (len(N), self.corners.shape[1]))
        corner = corners[np.arange(len(N)), np.abs(N[:, None] - corners).argmin(axis=1)]
        weight, wanted = np.abs(N - corner) / self.band, wanted_points(len(N))
        near = (weight > 0) & (weight < 1) & wanted
        rows = self._run(np.where(near, corner + np.copysign(self.band, N - corner), N), angle, aim, wanted)
        if near.any():
            ends, state = self._run(corner, angle, aim, near)[near], slice(kernel.STEEL_PLANE, None)
            rows[near, state] = ends[:, state] + weight[near, None] * (rows[near, state] - ends[:, state])

        forces = rows[:, kernel.COLUMNS :].reshape(len(N), len(self.columns), 3)[:, self.columns]
        _, Mx, My = forces.sum(axis=1).T
        steel, core = rows[:, kernel.STEEL_PLANE : kernel.CORE_PLANE], rows[:, kernel.CORE_PLANE : kernel.COLUMNS]
        missed = np.abs(across(Mx, My, angle)) > 1e-9 * self.problems.force * self.problems.size
        return Points(
            Mx,
            My,
            angle if aim == "neutral-axis" else self._axis(steel, core, angle),
            missed if aim == "moment" and missed.any() else None,
            None,
            forces,
            planes_by_part(section, steel, core),
            {
                "governing_part": part_names(self.names, rows[:, kernel.BLOCK].astype(np.intp)),
                "governing_x_mm": rows[:, kernel.AT_X],
                "governing_y_mm": rows[:, kernel.AT_Y],
            },
        )

    def _axis(self, steel: Floats, core: Floats, angle: Floats) -> Floats:
        """Return the steel's neutral axis; where it is not bent, the core's; where neither is, the angle."""
        axis = angle
        for _, kx, ky in (core.T, steel.T):
            lead = (np.degrees(np.arctan2(ky, kx)) - angle + 180) % 360 - 180
            axis = np.where(np.hypot(kx, ky) * self.problems.size > 1e-10, angle + lead, axis)
        return axis

    def _run(self, N: Floats, angle: Floats, aim: Aim, wanted: Mask) -> Floats:
        level = (N - self.least) / self.problems.force
        core_N = np.clip(N, 0.0, self.core_squash) if self.simple else level * self.core_squash
        cases = np.empty((len(N), kernel.HELD + 1))
        cases[:, kernel.ANGLE], cases[:, kernel.SOFTNESS] = angle, 0.05 * level * (1 - level)
        cases[:, kernel.STEEL_STRAIN], cases[:, kernel.CORE_STRAIN] = (
            (N - core_N) / self.steel_EA,
            core_N / self.core_EA,
        )
        cases[:, kernel.HELD] = np.where((N > 0) & (N < self.core_squash), 1, 3) if self.simple else 0
        rows = np.zeros((len(N), kernel.COLUMNS + 3 * len(self.columns)))

        def solve(start: int, stop: int) -> None:
            scratch = workspace(self.stack), np.empty((kernel.UNKNOWNS, kernel.UNKNOWNS + 2))
            aims = aim == "neutral-axis", aim == "moment"
            kernel.superpose(self.problems, *scratch, wanted[start:stop], cases[start:stop], *aims, rows[start:stop])

        in_batches(solve, len(N), len(N) if current_group() else _BATCH, 50 * evaluation_cost(self.stack))
        excess = np.abs(rows[:, kernel.COLUMNS :: 3].sum(axis=1) - N)
        if any_troubled(failed := wanted & ~((rows[:, kernel.SOLVED] == 1) & (excess <= 1e-9 * self.problems.force))):
            i = int(np.argmax(failed))
            raise ConvergenceError(
                f"The {self.method} method did not converge for N = {N[i] / 1e3:.6g} kN at {angle[i]:g}°; "
                "try na_angle, or superposition='simple'."
            )
        return rows


def _limited(discs: Sequence[Disc], limit: float, reach: float) -> list[tuple[float, ...]]:
    """Return the kernel's rows for discs whose strain may go as far as the signed `limit`."""
    weight = 1 / (limit * reach)
    return [(*disc, weight, 1 / reach) for disc in discs]
