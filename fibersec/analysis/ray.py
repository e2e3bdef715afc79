"""Where a load's ray from zero leaves a method's strength surface.

The ray lies in the plane of the N axis and the moment's direction. There the surface is bounded by the
strength in that direction and, where an unsymmetric section needs a moment to carry N at all, by the
strength in the opposite one. Only `Method.solve` is used, so this serves every method.

Softening, or a step in a code, can make a ray cross the surface more than once. The search then starts at the load
itself, and goes outward if that is inside and inward if not. So the verdict is always that of `strength`.
"""

from __future__ import annotations

import copy
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fibersec._checks import Floats, warn
from fibersec._row_group import Indices, any_troubled, current_group
from fibersec._varying import unwrapped
from fibersec.errors import ConvergenceError
from fibersec.methods.base import Method
from fibersec.section.section import Section, internals
from fibersec.solvers.points import Points

_TOLERANCE = 1e-8
_ON_SURFACE = 1e-7  # a load this near the surface is on it: the solvers' own error must not send the search away
_AT_FOLD = 1e-4  # the same, where the section fails before its limit
_LEVERAGE = 5.0  # an eccentricity e raises a utilization by at most about this times e over the section's size
_MOST_STEPS = 150
_BATCH = 32_768
_MANY, _CASES_A_GUIDE = 8000, 25
_LIKELY = 8  # cases that each guess at the greatest utilization puts forward
_CLEAR = 1e-5  # of a utilization: well above the solvers' error, so that nearly equal cases are all solved


class _Scales(NamedTuple):
    """A section's axial limits and size, about half its surface's height, and about that surface's radius."""

    least: Any
    most: Any
    size: Any
    axial: Any
    moment: Any


class Rays:
    """Finds the factors that put loads on the surface of one section under one method.

    In a group each load has its own section, so the methods below are told which `cases` they are given.
    `end_ratios` gives each case its own, about x and about y, in place of the method's.
    """

    def __init__(
        self, section: Section, method: Method, limits: tuple[float, float], end_ratios: Floats | None = None
    ) -> None:
        self.section, self.method, self.group, self.end_ratios = section, method, current_group(), end_ratios
        size, axial = internals(section).size, 0.5 * (limits[1] - limits[0])
        self._scales = _Scales(*map(unwrapped, (*limits, size, axial, 0.5 * axial * size)))
        self.symmetric = all(internals(section).mirrors)
        self.cross_once = self.symmetric and method._rays_cross_once(section)

    def utilization(self, N: Floats, Mx: Floats, My: Floats, *, cases: Indices | None = None) -> Floats:
        """Return load / surface for each case: infinite if none of it is carried, NaN if the method fails."""
        cases = np.arange(len(N)) if cases is None else cases
        utilization, small = self._ratios(N, Mx, My, cases), self._negligible(N, Mx, My)
        if len(i := np.flatnonzero(np.hypot(*small))):
            # A negligible moment counts as none wherever it would cost more than its own size explains.
            without = self._ratios(N[i], Mx[i] - small[0][i], My[i] - small[1][i], cases[i])
            explained = _LEVERAGE * np.hypot(*small)[i] / np.abs(N[i] * self._scales_of(cases[i]).size)
            utilization[i] = np.where(utilization[i] <= without * (1 + explained), utilization[i], without)
        return utilization

    def greatest(self, N: Floats, Mx: Floats, My: Floats) -> Floats:
        """Return `utilization` for the cases that may have the greatest, and 0 for the others.

        The likeliest cases are solved first. Another case is passed over only if it is inside the surface both as it
        is, and when it is scaled to the utilization that those have reached.
        """
        loads, every = np.array([N, Mx, My]), np.arange(len(N))
        if len(N) <= 4 * _LIKELY:
            return self.utilization(N, Mx, My)
        screen = copy.copy(self)
        screen.method = self.method._cautious(self.section)
        M, margin = np.hypot(Mx, My), screen._margin_of(loads, every)
        with np.errstate(divide="ignore", invalid="ignore"):
            axial = np.nan_to_num(N / np.where(N > 0, self._scales.most, self._scales.least))
            bending = np.nan_to_num(M / np.maximum(M + margin, 0.0))
            guesses = bending, axial + M / self._scales.moment, np.nan_to_num(-margin)
        first = np.unique([np.argsort(guess)[-_LIKELY:] for guess in guesses])
        utilization = np.zeros(len(N))
        utilization[first] = self.utilization(N[first], Mx[first], My[first], cases=first)
        reached, is_carried = utilization.max() * (1 - _CLEAR), margin > 0
        rest = np.setdiff1d(np.flatnonzero(~is_carried) if reached >= 1 else every, first, assume_unique=True)
        if 0 < reached < math.inf and len(rest):
            rest = rest[
                ~((screen._margin_of(loads[:, rest] / reached, rest) > 0) & (is_carried[rest] | (reached >= 1)))
            ]
        if len(rest):
            utilization[rest] = self.utilization(N[rest], Mx[rest], My[rest], cases=rest)
        return utilization

    def any_beyond(self, N: Floats, Mx: Floats, My: Floats, cases: Indices) -> bool:
        """Tell, with no search, whether any of these loads is plainly beyond the surface."""
        if ((N > self._scales.most * (1 + _CLEAR)) | (N < self._scales.least * (1 + _CLEAR))).any():
            return True
        M, margin = np.hypot(Mx, My), self._margin_of(np.array([N, Mx, My]), cases)
        is_bent = (M > 0) & (np.hypot(*self._negligible(N, Mx, My)) == 0) & np.isfinite(margin)
        return bool((is_bent & (margin < -20 * _AT_FOLD * M - _CLEAR * self._scales.moment)).any())

    def _negligible(self, N: Floats, Mx: Floats, My: Floats) -> list[Floats]:
        """Return each moment where it is small enough to be round-off, and else 0."""
        noise = unwrapped(self.method._negligible_lever(self.section)) * np.abs(N)
        return [np.where(np.abs(M) <= noise, M, 0.0) for M in (Mx, My)]

    def _margin_of(self, loads: Floats, cases: Indices) -> Floats:
        """Return `_margin` at the loads themselves. It is minus infinity beyond the axial limits."""
        margin, i = np.full(len(cases), -np.inf), np.argsort(loads[0])
        if len(i := i[(self._scales.least <= loads[0, i]) & (loads[0, i] <= self._scales.most)]):
            N, Mx, My = loads[:, i]
            with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
                margin[i] = self._margin(N, np.hypot(Mx, My), np.degrees(np.arctan2(My, Mx)), cases[i])
        return margin

    def _scales_of(self, cases: Indices) -> _Scales:
        if not self.group:
            return self._scales
        return _Scales(*(own[cases] if np.ndim(own) else own for own in self._scales))

    def _ratios(self, N: Floats, Mx: Floats, My: Floats, cases: Indices) -> Floats:
        scales = self._scales_of(cases)
        axial, bending = N / scales.axial, np.hypot(Mx, My) / scales.moment
        size, tilt, angle = np.hypot(axial, bending), np.arctan2(bending, axial), np.degrees(np.arctan2(My, Mx))
        # Methods start each point of a section from the one before, so like cases go together.
        order = np.flatnonzero(self.group.present[cases]) if self.group else np.lexsort((tilt, np.round(angle)))
        order = order[size[order] > 0]
        utilization, guided = np.zeros(len(N)), self.cross_once and len(order) >= _MANY and not self.group
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            guess = self._guide(len(order) // _CASES_A_GUIDE) if guided else None
            N, M = axial / size * scales.axial, bending / size * scales.moment
            for start in range(0, len(order), _BATCH):
                i = order[start : start + _BATCH]
                found = self._factors(N[i], M[i], angle[i], cases[i], guess and guess(tilt[i], angle[i]), size[i])
                utilization[i] = size[i] / found[0]
        return utilization

    def _guide(self, count: int) -> Callable[[Floats, Floats], Floats] | None:
        """Solve a grid of about `count` rays, and return its interpolation as a first guess for many others."""
        from scipy.interpolate import RegularGridInterpolator

        turns = 8 * round(math.sqrt(count) / 8)
        grid = np.linspace(-180.0, 180.0, turns + 1), np.linspace(1e-6, math.pi - 1e-6, count // turns)
        angle, tilt = (values.ravel() for values in np.meshgrid(*grid, indexing="ij"))
        N, M = np.cos(tilt) * self._scales.axial, np.sin(tilt) * self._scales.moment
        found = self._factors(N, M, angle, np.arange(len(N)), None, None)
        if not (np.isfinite(found).all() and (found[[0, 2]] > 0).all()):
            return None
        table = RegularGridInterpolator(grid, found.T.reshape(turns + 1, -1, 3), bounds_error=False, fill_value=None)
        return lambda tilt, angle: table((angle, tilt)).T

    def _factors(
        self, N: Floats, M: Floats, angle: Floats, cases: Indices, guess: Floats | None, load: Floats | None
    ) -> Floats:
        """Find the root of the margin along each ray, by the secant method inside a bracket.

        The rows returned, like those of `guess`, are the factor, the margin's slope there, and its value at zero.
        `load` is the factor of each load itself.
        """
        reserve = self._margin(np.zeros(len(N)), np.zeros(len(N)), angle, cases) if guess is None else guess[2]
        scales = self._scales_of(cases)
        # No section carries a million times its scale of moment, which bounds a ray with no axial force.
        axial = np.where(N == 0, 1e6, np.minimum(np.abs(np.where(N > 0, scales.most, scales.least) / N), 1e6))
        factors, slopes = np.where(np.isnan(reserve), np.nan, 0.0), np.zeros(len(N))
        i = np.flatnonzero((axial > 0) & ~np.isnan(reserve))
        factors[i] = np.nan
        # `high` is the axial limit, which may itself be inside, until a trial falls outside.
        low, high, bracketed = np.zeros(len(i)), axial[i], np.zeros(len(i), dtype=bool)
        last, last_margin = low, reserve[i]
        trial = high / np.hypot(1.0, high * M[i] / np.maximum(reserve, 1e-3 * scales.moment)[i])
        if guess is not None:
            trial = np.minimum(guess[0, i], high)
        elif load is not None and not self.cross_once:
            trial = np.where(M[i] > 0, np.clip(load[i], np.minimum(1e-6, high), high), high)
        for step in range(_MOST_STEPS):
            if not len(i):
                break
            at_load, scales = step == 0 and not self.cross_once, self._scales_of(cases[i])
            within = np.clip(trial * N[i], scales.least, scales.most)
            margin = self._margin(within, trial * M[i], angle[i], cases[i], at_load)
            inside = margin >= 0
            low, high, bracketed = np.where(inside, trial, low), np.where(inside, high, trial), bracketed | ~inside
            # On a convex surface, the margin over its value at zero bounds the factor's relative error.
            met = np.abs(margin) <= _TOLERANCE * np.maximum(reserve[i], trial * M[i])
            if at_load:
                met |= np.abs(margin) <= np.minimum(_ON_SURFACE * scales.moment, 1e-3 * trial * M[i])
            closed = (high - low <= 0.1 * _TOLERANCE * high) | (high < 1e-9)
            failed = np.isnan(margin)
            done = met | closed | failed
            factors[i[done]] = np.where(failed, np.nan, np.where(met, trial, low))[done]

            slopes[i] = guess[1, i] if guess is not None and step == 0 else (margin - last_margin) / (trial - last)
            secant = trial - margin / slopes[i]
            quick = (secant > low) & (secant < high) & ((step < 3) | (np.abs(margin) <= 0.5 * np.abs(last_margin)))
            following = np.where(quick, secant, np.where(bracketed, 0.5 * (low + high), high))
            i, bracketed = i[~done], bracketed[~done]
            low, high, last, last_margin, trial = (values[~done] for values in (low, high, trial, margin, following))
        return np.array([factors, slopes, reserve])

    def _margin(self, N: Floats, M: Floats, angle: Floats, cases: Indices, at_load: bool = False) -> Floats:
        """Return how far each moment is inside the contour at its N; it is negative outside."""
        ahead, missed = self._reach(N, M, angle, cases, at_load)
        if self.symmetric:
            return ahead
        behind, missed_behind = self._reach(N, -M, angle + 180.0, cases)
        # A line that leaves a contour must also enter it, but bending may collapse at a crack before it gets there.
        doubtful = (missed < missed_behind) & (M > 0) & (ahead > -_AT_FOLD * self._scales_of(cases).moment)
        if at_load and any_troubled(self._spread(doubtful, cases)):
            warn(
                "The section needs a moment to carry this N, and the least such moment was not found. A load counts as "
                "not carried there, so its utilization may be too high. Concrete with no tension usually avoids this."
            )
        return np.minimum(ahead, behind)

    def _reach(self, N: Floats, M: Floats, angle: Floats, cases: Indices, at_load: bool = False) -> Floats:
        """Return the strength along `angle` less M, or minus the distance to a contour that lies off that line.

        A second row is 1 where the contour lies off the line.
        """
        try:
            points = self._strengths(N, angle, cases)
        except ConvergenceError:
            if len(N) == 1:
                return np.array([[np.nan], [0.0]])
            parts = zip(*(np.array_split(values, min(len(N), 8)) for values in (N, M, angle, cases)), strict=True)
            return np.concatenate([self._reach(a, b, c, d, at_load) for a, b, c, d in parts], axis=1)
        cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
        ahead = points.Mx * cos + points.My * sin - M
        if at_load and (at_fold := self.method._at_fold(self.section, points)) is not None:
            ahead[at_fold & (np.abs(ahead) <= np.minimum(_AT_FOLD * self._scales.moment, 10 * _AT_FOLD * M))] = 0.0
        if points.missed is None:
            return np.array([ahead, np.zeros(len(N))])
        distance = np.hypot(ahead, points.My * cos - points.Mx * sin)
        return np.array([np.where(points.missed, -distance, ahead), points.missed])

    def _strengths(self, N: Floats, angle: Floats, cases: Indices) -> Points:
        if self.end_ratios is not None:
            M = self.method._member_moment(self.section, N, angle, self.end_ratios[:, cases])
            return Points(M * np.cos(np.radians(angle)), M * np.sin(np.radians(angle)))
        if not self.group:
            return self.method.solve(self.section, N.copy(), angle.copy(), "moment")
        with self.group.solving_only(self._spread(np.ones(len(N), dtype=bool), cases)):
            found = self.method.solve(self.section, self._spread(N, cases), self._spread(angle, cases), "moment")
        Mx = np.where(self.group.present, found.Mx, np.nan)  # which ends the search of a row that has left
        return Points(Mx[cases], found.My[cases], missed=None if found.missed is None else found.missed[cases])

    def _spread(self, values: Any, cases: Indices) -> Any:
        """In a group, return the cases' values among zeros for its other rows."""
        if not self.group:
            return values
        every = np.zeros(self.group.count, dtype=values.dtype)
        every[cases] = values
        return every
