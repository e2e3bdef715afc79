"""The strain plane that reaches a limit, found directly. This is right wherever there is only one."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._row_group import current_group
from fibersec._varying import greatest
from fibersec.errors import ConvergenceError, InputError
from fibersec.kernels import strength as kernel
from fibersec.kernels.layout import (
    EDGE_INITIAL,
    EDGE_START,
    EDGE_STOP,
    Packed,
    Stack,
    as_stack,
    evaluation_cost,
    workspace,
)
from fibersec.kernels.threads import in_batches
from fibersec.section.integrate import RIGID_PLASTIC
from fibersec.solvers.points import Aim, Points

_AIMS = {"moment": kernel.MOMENT, "neutral-axis": kernel.NEUTRAL_AXIS, "around": kernel.AROUND}
_GOVERNING = {"governing_part": kernel.BLOCK, "governing_x_mm": kernel.AT_X, "governing_y_mm": kernel.AT_Y}
NO_PIVOT = 0.0, 0.0  # the share of the depth, and the strain there
_BATCH, _BRIEF = 256, 512  # points
# The strain that stands for "unbounded", and the residual allowed in N as a share of its range.
# Exact: the elastic zone is then 2e-6 of the section, and its effect on M the square of that.
# Fibers: it is a tenth of a default fiber, and anything sharper only slows the solver.
_EXACT, _MESHED = (RIGID_PLASTIC, 2e-11), (2.0, 1e-9)
_POLES, _NO_ANGLES = np.array([-1.0, 1.0]), np.zeros(2)


def first_settings(
    fibers: int, limits: Sequence[tuple[float, float]], size: float, pivot: tuple[float, float]
) -> tuple[list[float], float]:
    """Return the kernel's settings for finding the poles, and the tolerance as a share of their range."""
    cap, tolerance = _MESHED if fibers else _EXACT
    # The cap keeps pace with a finer mesh, and stays clear of the limits.
    cap *= max(1.0, math.sqrt(fibers / 3000))
    cap = greatest(cap, *(10 * limit for pair in limits for limit in pair if limit < math.inf))
    return [size, cap, 1.0, *pivot, 0.0, -1.0, 0.0, 0.0, 1.0, 0.0, 0.0], tolerance


class LimitSolver:
    """Finds strain planes that reach the limits of a packed section, or of some of its blocks."""

    follows_paths = False

    def __init__(
        self,
        packed: Packed,
        limits: Sequence[tuple[float, float]],
        size: float,
        names: Sequence[str],
        method: str,
        pivot: tuple[float, float] = NO_PIVOT,
    ) -> None:
        self.packed, self.limits, self.method = packed, np.array(limits, dtype=np.float64), method
        self.names = names
        self.strips: dict[float, Packed | None] = {}
        if np.count_nonzero(packed.edges[:, EDGE_INITIAL]):
            self._require_initial_strain_within_limits()
        settings, tolerance = first_settings(packed.fibers.shape[1], limits, size, pivot)
        self.settings = np.array(settings)
        tension, compression = self._run_directly(_POLES, _NO_ANGLES, kernel.NEUTRAL_AXIS)[0][:, :3].tolist()
        self.settings[kernel.TOLERANCE :] = tolerance * (compression[0] - tension[0]), *tension, *compression
        self.axial_limits = least, most = self._axial_limits(tension[0], compression[0])
        if not least < most:
            raise InputError(f"Under the {method} method the section carries no axial force; check its laws.")

    def stacked(self) -> tuple[Stack, Floats, Floats]:
        """Return the sections, their limits and their settings, as `kernels.stacks` takes them."""
        return as_stack(self.packed), self.limits[None], self.settings[None]

    def _axial_limits(self, least: float, most: float) -> tuple[float, float]:
        """Return the axial limits, given the forces under uniform strain at the limits."""
        return least, most

    def solve(self, N: Floats, angle: Floats, aim: Aim, strips: Packed | None = None) -> Points:
        """Return the strength at each axial force and angle, on `strips` if they serve all the angles."""
        return self._points(*self._run(N, angle, _AIMS[aim], strips), N, angle)

    def solve_turn(self, N: Floats, angle: Floats, directions: int, mirrors: tuple[bool, bool]) -> Points:
        """Solve a full turn of even `directions`, taking those that symmetry repeats from their images."""
        distinct, source, flips, signs = _images(directions, *mirrors, len(self.names))
        chosen = (values.reshape(directions, -1).take(distinct, axis=0).ravel() for values in (N, angle))
        solved, worst = self._run(*chosen, kernel.AROUND)  # type: ignore[call-arg, arg-type]
        rows = solved.reshape(len(distinct), -1, solved.shape[1]).take(source, axis=0)
        rows *= signs
        turn = angle.reshape(directions, -1)
        lead = rows[..., kernel.NA_ANGLE] - turn[distinct[source]]
        rows[..., kernel.NA_ANGLE] = turn + flips * lead
        return self._points(rows.reshape(len(N), -1), worst, N, angle)

    def _points(self, rows: Floats, worst: int, N: Floats, angle: Floats) -> Points:
        if worst == kernel.FAILED:
            i = int(np.argmax(rows[:, kernel.STATUS]))
            raise ConvergenceError(
                f"The {self.method} method found no strain plane for N = {N[i] / 1e3:.6g} kN at {angle[i]:g}°. "
                "Try na_angle, or integration='exact'."
            )
        return Points(
            rows[:, kernel.MX],
            rows[:, kernel.MY],
            rows[:, kernel.NA_ANGLE],
            rows[:, kernel.STATUS] == kernel.MISSED if worst else None,
            rows[:, kernel.EPS0 : kernel.KY + 1],
            rows[:, kernel.COLUMNS :].reshape(len(rows), len(self.names), 3),
            None,
            _Governing(rows, self.names),
        )

    def _run_directly(self, N: Floats, angle: Floats, aim: int, strips: Packed | None = None) -> tuple[Floats, int]:
        """Return the kernel's rows, and their worst status."""
        packed, rows = strips or self.packed, np.empty((len(N), kernel.COLUMNS + 3 * len(self.limits)))
        if len(N) <= _BATCH:
            return rows, kernel.solve_strength(
                packed, workspace(packed), self.limits, self.settings, N, angle, aim, rows
            )
        statuses = []

        def solve(start: int, stop: int) -> None:
            rows[start:stop], status = self._run_directly(N[start:stop], angle[start:stop], aim, strips)
            statuses.append(status)

        # With no mesh, two batches are done before a thread has started.
        is_brief = len(N) <= _BRIEF and not packed.fibers.size
        in_batches(solve, len(N), _BATCH, 0 if is_brief else 5 * evaluation_cost(packed))
        return rows, max(statuses)

    _run = _run_directly

    def _require_initial_strain_within_limits(self) -> None:
        for name, block, (compression, tension) in zip(self.names, self.packed.blocks, self.limits, strict=False):
            initial = self.packed.edges[block[EDGE_START] : block[EDGE_STOP], EDGE_INITIAL]
            for strain, limit in ((initial.max(), compression), (initial.min(), -tension)):
                if strain / limit >= 1:
                    raise InputError(
                        f"The initial strain of {name!r}, {strain:.4g}, is already at its limit under the "
                        f"{self.method} method, {limit:.4g}; reduce it, or use another method."
                    )


class _Governing(Mapping[str, NDArray[Any]]):
    """The part and point that are at their limit, read from the solver's rows when asked for."""

    def __init__(self, rows: Floats, names: Sequence[str]) -> None:
        self.rows, self.names = rows, names

    def __getitem__(self, key: str) -> NDArray[Any]:
        block, values = self.rows[:, kernel.BLOCK].astype(np.intp), self.rows[:, _GOVERNING[key]]
        # Block -1 means that no limit governs.
        return part_names(self.names, block) if key == "governing_part" else np.where(block < 0, np.nan, values)

    def __iter__(self) -> Iterator[str]:
        return iter(_GOVERNING)

    def __len__(self) -> int:
        return len(_GOVERNING)


def part_names(names: Sequence[str], blocks: NDArray[np.intp]) -> NDArray[Any]:
    """Return the name of each block. Block -1 has none, nor has the row of a point that was not solved."""
    return np.array([*names, ""], dtype=object if current_group() else None)[np.maximum(blocks, -1)]


@functools.lru_cache(maxsize=16)
def _images(directions: int, in_x: bool, in_y: bool, parts: int) -> tuple[NDArray[Any], ...]:
    """Return the directions of a turn that must be solved; and for each direction, which of those mirrors onto it,
    the sign that angles take in that image, and the sign of each of the kernel's columns."""
    source, flips = np.arange(directions), np.ones((directions, 2))
    if in_x:
        beyond = 2 * source > directions
        source[beyond], flips[beyond, 0] = directions - source[beyond], -1.0
    if in_y and directions % 2 == 0:
        beyond = (4 * source > directions) & (4 * source < 3 * directions)
        source[beyond], flips[beyond, 1] = (directions // 2 - source[beyond]) % directions, -1.0
    signs = np.ones((directions, 1, kernel.COLUMNS + 3 * parts))
    signs[:, 0, [kernel.MY, kernel.KY, kernel.AT_X]] = signs[:, 0, kernel.COLUMNS + 2 :: 3] = flips[:, :1]
    signs[:, 0, [kernel.MX, kernel.KX, kernel.AT_Y]] = signs[:, 0, kernel.COLUMNS + 1 :: 3] = flips[:, 1:]
    return *np.unique(source, return_inverse=True), flips[:, :1] * flips[:, 1:], signs
