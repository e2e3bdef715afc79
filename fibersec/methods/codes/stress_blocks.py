"""The plastic moment strength of a doubly symmetric section, on which the codes build."""

from __future__ import annotations

from typing import Any

import numpy as np

from fibersec._checks import Floats, broadcast
from fibersec._varying import unwrapped, wrapped
from fibersec.solvers.limit_solver import LimitSolver

_CHORDS = 48  # they lie within about 0.05% of the curve


class StressBlocks:
    """A function of axial forces and moment directions, which are numbers or arrays. It is 0 beyond its limits."""

    def __init__(self, solver: LimitSolver, is_round: bool) -> None:
        self._solver, self._is_round = solver, is_round
        self._tension, self._squash = map(unwrapped, solver.axial_limits)
        self._curves: dict[float, tuple[Floats, Floats]] = {}

    def __call__(self, N: Any, angle: Any) -> Any:
        shape, (axial, angles) = broadcast(N=N, angle=angle)
        points = self._solver.solve(np.clip(axial, self._tension, self._squash), angles, "moment")
        M = np.where((self._tension < axial) & (axial < self._squash), np.hypot(points.Mx, points.My), 0.0)
        return wrapped(M) if shape else M.item()

    def on_chords(self, N: Any, angle: Any) -> Any:
        """Return at most the strength, and sooner. A plastic surface is convex, so its chords lie inside it."""
        angle = 0.0 if self._is_round else angle
        if np.ndim(angle) or not np.ndim(N):
            return self(N, angle)
        if angle not in self._curves:
            levels = np.linspace(self._tension, self._squash, _CHORDS + 1)
            self._curves[angle] = levels, self(levels, angle)
        return np.interp(N, *self._curves[angle])
