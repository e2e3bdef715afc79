"""`LimitSolver` for a group of rows: one point for each row, on that row's own section."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fibersec._checks import Floats
from fibersec._row_group import Mask, NotCovered, any_troubled, current_group
from fibersec._varying import Varying, stacked
from fibersec.kernels import strength as kernel
from fibersec.kernels.layout import Packed, Stack, workspace
from fibersec.kernels.stacks import solve_strengths
from fibersec.materials.law import Law
from fibersec.section.internals import Internals
from fibersec.section.section import Section, internals
from fibersec.section.stacking import stack_of
from fibersec.solvers.groups import some_blocks
from fibersec.solvers.limit_solver import NO_PIVOT, LimitSolver, first_settings


class StackSolver(LimitSolver):
    """Its axial limits are varying numbers. A row for which no plane is found is set aside."""

    def __init__(
        self,
        stack: Stack,
        limits: Sequence[tuple[float, float]],
        size: float,
        names: Sequence[str],
        method: str,
        pivot: tuple[float, float] = NO_PIVOT,
    ) -> None:
        group = current_group()
        assert group
        self.stack, self.names, self.method, self._group = stack, names, method, group
        settings, tolerance = first_settings(0, limits, size, pivot)
        self.limits, self.settings = stacked(limits), stacked([settings])[:, 0]
        zeros = np.zeros(group.count)
        poles = [self._rows(zeros + side, zeros, kernel.NEUTRAL_AXIS, group.present)[:, :3] for side in (-1.0, 1.0)]
        least, most = (pole[:, 0].copy() for pole in poles)
        self.settings[:, kernel.TOLERANCE :] = np.column_stack([tolerance * (most - least), *poles])
        group.set_aside(~(least < most))
        self.axial_limits: Any = Varying(least), Varying(most)

    def stacked(self) -> tuple[Stack, Floats, Floats]:
        return self.stack, self.limits, self.settings

    def _run(self, N: Floats, angle: Floats, aim: int, strips: Packed | None = None) -> tuple[Floats, int]:
        rows = self._rows(N, angle, aim, self._group.to_solve)
        any_troubled(rows[:, kernel.STATUS] == kernel.FAILED)
        return rows, kernel.MISSED if (rows[:, kernel.STATUS] == kernel.MISSED).any() else kernel.SOLVED

    def _rows(self, N: Floats, angle: Floats, aim: int, wanted: Mask) -> Floats:
        assert len(N) == len(angle) == len(wanted)
        rows = np.zeros((len(N), kernel.COLUMNS + 3 * len(self.names)))
        N, angle = np.ascontiguousarray(N), np.ascontiguousarray(angle)
        solve_strengths(self.stack, workspace(self.stack), self.limits, self.settings, wanted, N, angle, aim, rows)
        return rows


def strained_solver(
    section: Internals,
    laws: Sequence[Law],
    limits: Sequence[tuple[float, float]],
    method: str,
    pivot: tuple[float, float] = NO_PIVOT,
) -> LimitSolver:
    """Return the solver of a section with its initial strains, on its mesh if it has one."""
    names = [part.name for part in section.parts]
    if not current_group():
        return LimitSolver(section.pack(laws), limits, section.size, names, method, pivot)
    for part, (compression, tension) in zip(section.parts, limits, strict=True):
        if section.on_mesh(laws) or callable(part.initial_strain) or not -tension < part.initial_strain < compression:
            raise NotCovered
    return StackSolver(stack_of(section, laws, strained=True), limits, section.size, names, method, pivot)


def plastic_solver(
    section: Section, laws: Sequence[Law], method: str, members: Sequence[int] | None = None
) -> LimitSolver:
    """Return the solver of stress blocks, on all parts or on some. No mesh resolves their edges, so none is used."""
    inner = internals(section)
    names = [part.name for i, part in enumerate(section.parts) if members is None or i in members]
    solver: Any = StackSolver if current_group() else LimitSolver
    packed = stack_of(inner, laws) if current_group() else inner.unstrained_layout.with_laws(laws)
    chosen = packed if members is None else some_blocks(packed, members)  # type: ignore[type-var]
    return solver(chosen, [(math.inf, math.inf)] * len(names), inner.size, names, method)


def wanted_points(count: int) -> Mask:
    """Return which points to solve: all of them, or in a group those of the rows that need it."""
    return group.to_solve if (group := current_group()) else np.ones(count, dtype=bool)
