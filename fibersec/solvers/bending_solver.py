"""Strength under laws that fall: the state in which bending at constant N ends."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec.kernels import bending, path, ultimate
from fibersec.kernels import strength as kernel
from fibersec.kernels.layout import Packed
from fibersec.kernels.limits import governing_points
from fibersec.materials.law import Law
from fibersec.section.section import Section, internals
from fibersec.solvers.ceiling import MomentCeiling
from fibersec.solvers.groups import across, groups, some_blocks
from fibersec.solvers.limit_solver import LimitSolver
from fibersec.solvers.paths import UNBOUNDED, Paths, axis_near, bend_to_ends

_ON_LIMIT = 1e-6  # a path that ends further than this share from its limits has failed before them
# A state found directly is taken only with this share of the greatest moment that the section could have.
_SOUND = 0.3
_AXIS_BY_THE_WALL = -0.02  # the strain at the centre of a tube


class BendingSolver(LimitSolver):
    """Follows each point from no load, so that no point depends on another."""

    follows_paths = True

    def __init__(
        self, section: Section, laws: Sequence[Law], limits: Sequence[tuple[float, float]], method: str
    ) -> None:
        self.section, self.laws = section, laws
        super().__init__(
            internals(section).pack(laws),
            limits,
            internals(section).size,
            [part.name for part in section.parts],
            method,
        )

    @cached_property
    def paths(self) -> Paths:
        return Paths(self.section, UNBOUNDED, self.laws, self.limits.tolist())

    def _axial_limits(self, least: float, most: float) -> tuple[float, float]:
        """Return the peaks under uniform strain. Concrete that has not yet cracked counts only if there is no steel."""
        paths, steel, strains = self.paths, groups(self.section)[0], []
        for end, packed in zip(
            paths.strain_range, (some_blocks(self.packed, steel) if steel else None, None), strict=True
        ):
            peak = paths.axial_peak(end, packed)
            strains.append(peak.strain if peak.reached else end)
        self.pole_strains, self.poles = np.array(strains), paths.uniform_forces(np.array(strains))
        return float(self.poles[0, 0]), float(self.poles[0, 1])

    def _run(self, N: Floats, angle: Floats, aim: int, strips: Packed | None = None) -> tuple[Floats, int]:
        rows = np.empty((len(N), kernel.COLUMNS + 3 * len(self.limits)))
        left = np.ones(len(N), dtype=bool)
        if self._is_solid_tube:
            least, most = self.settings[[kernel.TENSION_POLE, kernel.COMPRESSION_POLE]]
            i = np.flatnonzero((least < N) & (N < most))
            rows[i] = self._run_directly(N[i], angle[i], aim, strips)[0]
            left[i] = ~self._on_path(rows[i], angle[i], strips is not None)
        if left.any():
            rows[left] = self._bend(N[left], angle[left], aim, strips)
        return rows, int(rows[:, kernel.STATUS].max(initial=kernel.SOLVED))

    @cached_property
    def _is_solid_tube(self) -> bool:
        """Whether the section is a convex core in a tube, whose stable limit states lie on one branch."""
        section = self.section
        plain = section.tube is not None and section.tube.shape != "other" and all(internals(section).mirrors)
        return plain and not any(
            part.embedded or part.initial_strain or law._features.has_step
            for part, law in zip(section.parts, self.laws, strict=True)
        )

    @cached_property
    def _wall_softens(self) -> bool:
        pairs = zip(self.section.parts, self.laws, strict=True)
        return any(part.material.kind == "steel" and law._features.falls_at[0] < math.inf for part, law in pairs)

    def _on_path(self, rows: Floats, angle: Floats, symmetric: bool) -> NDArray[np.bool_]:
        """Return which of a tube's limit states are stable, and far from failure. Bending reaches these."""
        stable = (rows[:, kernel.AXIAL_STIFFNESS] > 0) & (symmetric or rows[:, kernel.TURN_STIFFNESS] > 0)
        if self._wall_softens:  # with the neutral axis next to it, each row of its fibers gives a root
            stable &= rows[:, kernel.EPS0] > _AXIS_BY_THE_WALL
        radians = np.radians(angle)
        along = rows[:, kernel.MX] * np.cos(radians) + rows[:, kernel.MY] * np.sin(radians)
        return (rows[:, kernel.STATUS] == kernel.SOLVED) & stable & (along > _SOUND * self._ceiling(rows[:, kernel.N]))

    @cached_property
    def _ceiling(self) -> MomentCeiling:
        return MomentCeiling(self.paths)

    def _bend(self, N: Floats, angle: Floats, aim: int, strips: Packed | None) -> Floats:
        """Return the rows of `kernels.strength` for the ends of the paths."""
        section, paths = self.section, self.paths
        gaps = np.abs(N[:, None] - self.poles[0])
        at_pole = gaps.min(axis=1) <= 10 * paths.tolerance
        planes = np.outer(self.pole_strains[gaps.argmin(axis=1)], [1.0, 0.0, 0.0])
        status, fixed = np.full(len(N), kernel.SOLVED), np.full(len(N), np.nan)

        def follow(i: NDArray[np.intp], turn: Floats, held: Floats, last: float = math.inf) -> NDArray[np.intp]:
            """Write the ends of the cases `i`, and return those that are not carried."""
            ends = bend_to_ends(paths, strips or self.packed, N[i], turn[i], held[i], last)
            planes[i], endings = ends[:, : ultimate.KY + 1], ends[:, ultimate.ENDING]
            status[i[np.isin(endings, (path.UNCONVERGED, bending.FULL))]] = kernel.FAILED
            return i[endings == ultimate.NOT_CARRIED]

        def centre(i: NDArray[np.intp]) -> Floats:
            """Return the moment across the angle at a point inside the contour, for the cases `i`."""
            follow(i[~at_pole[i]], angle, fixed, 0.0)
            _, Mx, My = paths.uniform_forces(planes[i, 0])
            # Uncracked concrete says nothing of where the cracked section's contour lies.
            Mx, My = np.where(N[i] < 0, np.outer(self.poles[1:, 0], N[i] / min(self.poles[0, 0], -1e-300)), [Mx, My])
            offset = np.zeros(len(N))
            offset[i] = across(Mx, My, angle[i])
            return offset

        bent = np.flatnonzero(~at_pole)
        held = fixed
        if aim != kernel.NEUTRAL_AXIS:
            held = centre(bent) if aim == kernel.AROUND and not all(internals(section).mirrors) else np.zeros(len(N))
        unreached = np.union1d(follow(bent, angle, held), np.flatnonzero(at_pole))
        if len(unreached) and aim != kernel.NEUTRAL_AXIS:
            # No state lies on the line of the direction. The nearest is a quarter turn toward that line.
            offset = centre(unreached)
            off_line = (np.abs(offset) > 10 * paths.tolerance * internals(section).size) & (aim == kernel.MOMENT)
            status[off_line] = np.maximum(status[off_line], kernel.MISSED)
            follow(unreached[~at_pole[unreached]], angle - np.where(off_line, np.copysign(90.0, offset), 0.0), fixed)
        return self._rows(planes, angle, status)

    def _rows(self, planes: Floats, angle: Floats, status: NDArray[np.int_]) -> Floats:
        rows = np.zeros((len(planes), kernel.COLUMNS + 3 * len(self.limits)))
        forces, governing = self.paths.part_forces(planes), np.empty((len(planes), 4))
        rows[:, : kernel.MY + 1], rows[:, kernel.COLUMNS :] = forces.sum(axis=1), forces.reshape(len(planes), -1)
        rows[:, kernel.EPS0 : kernel.KY + 1], rows[:, kernel.STATUS] = planes, status
        rows[:, kernel.NA_ANGLE] = axis_near(planes, angle)
        governing_points(self.packed, self.limits, planes, governing)
        ratio, rows[:, kernel.AT_X], rows[:, kernel.AT_Y], block = governing.T
        rows[:, kernel.BLOCK] = np.where(ratio > 1 - _ON_LIMIT, block, -1)
        return rows
