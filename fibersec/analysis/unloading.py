"""A moment-curvature path on which fibers unload when their strain reverses, solved by `cyclic`."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from fibersec._checks import Floats
from fibersec.analysis.cyclic import cyclic, fiber_depth
from fibersec.analysis.cyclic_result import Cyclic
from fibersec.errors import InputError
from fibersec.kernels import bending, path
from fibersec.materials.law import FAR_STRAIN
from fibersec.solvers.paths import Bending, strain_excesses

_HALVINGS = 36
_MOST_STRAIN = 0.4  # some fiber passes this within the greatest curvature that `cyclic` takes


class UnloadingBending(Bending):
    """Each state depends on the history, so each trial of a search runs that history again."""

    @property
    def label(self) -> str:
        return f"{self.paths.label}, unloading"

    def at(self, curvatures: Floats) -> tuple[int, Floats, Floats]:
        rows = self._states(np.append(0.0, curvatures))
        return (path.ARRIVED if len(rows) > len(curvatures) else path.COLLAPSED), rows[1:], rows[-1]

    def trace(self, last: float = math.inf) -> tuple[int, Floats]:
        end = last if last < math.inf else self._past_max_strain()
        step = self.settings[path.STEP]
        floor = 0.25 * path.SMALL_STRAIN / self.size
        steps = math.ceil(math.log1p(end / floor) / step) + 1
        curvatures = np.append(floor * np.expm1(np.linspace(0.0, math.log1p(end / floor), steps))[:-1], end)
        rows = self._states(curvatures)
        ending = path.ARRIVED if len(rows) == len(curvatures) else path.COLLAPSED
        if ending == path.COLLAPSED:
            rows = self._up_to(rows, self._bisect(rows, curvatures[len(rows)], lambda row: False))
        if last == math.inf:
            if self._excess(rows[:1], self.paths.bounds)[0] > 0:
                raise self._beyond_capacity()
            moments = rows[:, path.M_ALONG]
            softening = self._excess(rows, self.paths.bounds[path.SOFTENING :]) > 0
            negative = moments < -100 * self.paths.tolerance
            if (spent := negative[1:] & ~negative[:-1] & softening[1:]).any():
                ending, rows = (
                    bending.SPENT,
                    self._up_to(rows, self.locate(bending.FALL, rows, int(spent.argmax()) + 1)),
                )
            if (strained := self._excess(rows[1:], self.paths.bounds) > 0).any():
                row = self.locate(bending.LIMIT, rows, int(strained.argmax()) + 1)
                ending, rows = path.STRAINED, self._up_to(rows, row)
        return ending, self._with_peak(rows)

    def locate(self, event: int, rows: Floats, i: int, *, limits: Floats | None = None, level: float = 0.0) -> Floats:
        table, beyond = self.paths.bounds if limits is None else limits, rows[i, path.ALONG] / self.size
        if event == bending.LIMIT:
            return self._bisect(rows[:i], beyond, lambda row: self._excess(row[None], table)[0] > 0)
        return self._bisect(rows[:i], beyond, lambda row: row[path.M_ALONG] < level)

    def stresses(self, plane: Floats, curvatures: Floats) -> Floats:
        return self._follow(curvatures).stresses

    def _follow(self, curvatures: Floats) -> Cyclic:
        angle, na_angle = (self.angle, None) if self.free_axis else (None, self.angle)
        return cyclic(self.paths.section, curvatures, self.N, angle, na_angle=na_angle)

    def _states(self, curvatures: Floats) -> Floats:
        """Return the states that a history reaches. They have no stiffness."""
        found, cos, sin = self._follow(curvatures), self.settings[path.COS], self.settings[path.SIN]
        rows = np.zeros((len(found.M), path.STATE))
        strains = found.eps0, found.curvature * self.size, (found.ky * cos - found.kx * sin) * self.size
        forces = found.N, (found.Mx * cos + found.My * sin) / self.size, (found.My * cos - found.Mx * sin) / self.size
        rows[:, : path.M_ACROSS + 1] = np.transpose([*strains, *forces])
        return rows

    def _after(self, rows: Floats, curvature: float) -> Floats | None:
        """Return the state at a curvature that follows `rows`, or None if the section fails first."""
        states = self._states(np.append(rows[:, path.ALONG] / self.size, curvature))
        return states[-1] if len(states) > len(rows) else None

    def _bisect(self, rows: Floats, beyond: float, is_past: Callable[[Floats], bool]) -> Floats:
        """Return the last state, after `rows` and before the curvature `beyond`, that is not past an event."""
        best = rows[-1]
        for _ in range(_HALVINGS):
            middle = 0.5 * (best[path.ALONG] / self.size + beyond)
            if (row := self._after(rows, middle)) is None or is_past(row):
                beyond = middle
            else:
                best = row
        return best

    def _with_peak(self, rows: Floats) -> Floats:
        """Add the peak between the neighbours of the highest row."""
        from scipy.optimize import minimize_scalar

        top = int(np.argmax(rows[:, path.M_ALONG]))
        span = rows[[max(top - 1, 0), min(top + 1, len(rows) - 1)], path.ALONG]
        if span[0] == span[1]:
            return rows

        def state(along: float) -> Floats:
            row = self._after(rows[rows[:, path.ALONG] < along], along / self.size)
            return rows[top] if row is None else row

        found = minimize_scalar(lambda x: -state(x)[path.M_ALONG], bounds=span, options={"xatol": 1e-5 * span[1]})
        if -found.fun <= rows[top, path.M_ALONG] + self.paths.tolerance:
            return rows
        return np.insert(rows, np.searchsorted(rows[:, path.ALONG], found.x), state(found.x), axis=0)

    def _up_to(self, rows: Floats, end: Floats) -> Floats:
        return np.array([*rows[rows[:, path.ALONG] < end[path.ALONG]], end])

    def _excess(self, rows: Floats, table: Floats) -> Floats:
        return strain_excesses(self.paths.section, table, self.planes(rows))[0]

    def _past_max_strain(self) -> float:
        """Return a curvature at which some strain is past the limit, whichever way the neutral axis turns."""
        if (limit := self.paths.max_strain) > _MOST_STRAIN:
            raise InputError(
                f"max_strain = {limit:g} is too large to follow with unloading; give {_MOST_STRAIN} or less."
            )
        x, y = np.concatenate([outline.edges[:, :2] for outline in self.paths.section.outlines]).T
        turn = np.radians(np.arange(0, 180, 5))
        width = float(np.ptp(np.outer(np.sin(turn), x) + np.outer(np.cos(turn), y), axis=1).min())
        return min(2.5 * limit / width, 0.99 * FAR_STRAIN / fiber_depth(self.paths.section, self.angle))
