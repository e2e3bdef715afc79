"""A pin-ended column cut into stations, and its paths of equilibrium."""

from __future__ import annotations

import contextlib
import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fibersec._checks import Floats, count, finite, non_negative, positive, warn
from fibersec.analysis.strength import in_few_turns
from fibersec.errors import ConvergenceError, InputError, UnitsWarning
from fibersec.geometry.outline import require_near
from fibersec.kernels.column import VECTORS, Member, Scratch
from fibersec.kernels.column_path import AT_LIMIT, COLLAPSED, DROPPED, SPARES, STUCK, trace
from fibersec.kernels.layout import C1, EDGE_INITIAL, UPPER, Packed, workspace
from fibersec.members.symmetry import Axes, in_plane, parallel
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, internals, require_section

MAX_STRAIN = 0.05
_CRACKING = 0.002  # concrete has cracked by the time that the compressive strain is this
_RETRIES = (1.0, 0.4, 0.15)  # shares of the step: a path that sticks before its peak is followed again
_RAMP = 5e-8  # of strain. A sheer step would leave the stiffness matrix with no digits; this costs 0.01% of the load
MOST_DEFLECTION = 0.1  # of the length; the theory is one of small rotations
_NEAR = 1.03  # turning its bow may yet make a peak the lowest, if it is within this ratio of that
_SCOUTING_STEP, _SAME_PEAK = 0.3, 1e-5
_DECISIVE = 4.0  # an eccentricity of this many bows leaves an oblique bow nothing to add
# A perfect column could stay on an unstable path. These flaws, too small to show in a result, tip it off.
_LEAST_BOW = 1e-7  # of the length
_SKEW = 1e-4  # of the bow, across it
_UNEVEN = 1e-6  # of the end moment


class Stations(NamedTuple):
    """Evenly spaced stations on a unit length. A symmetric column is solved on its lower half."""

    z: Floats
    solved: Any  # the solved station that each station copies
    weights: Floats
    coupling: Floats
    shapes: Floats  # weights times 1, z and the half sine wave


@functools.lru_cache(maxsize=16)
def stations_of(number: int, symmetric: bool) -> Stations:
    """Return the rule that integrates curvature into deflection, to fourth order in the spacing.

    It is Gregory's rule on the Green's function of a simple span, corrected for that function's kink. Unlike
    Numerov's rule it is symmetric, so that the column has a potential energy.
    """
    z, spacing = np.linspace(0.0, 1.0, number), 1.0 / (number - 1)
    weights = np.full(number, spacing)
    weights[:3] = weights[:-4:-1] = spacing * np.array([3 / 8, 7 / 6, 23 / 24])
    deflection = np.minimum.outer(z, z) * (1 - np.maximum.outer(z, z)) * weights
    deflection[1:-1, 1:-1] -= spacing**2 / 12 * np.eye(number - 2)
    deflection[[1, -2], [1, -2]] -= spacing**2 / 24  # here the kink lies among the end weights
    index = np.arange(number)
    solved = np.minimum(index, index[::-1]) if symmetric else index
    fold = np.eye(solved.max() + 1)[solved]
    coupling = fold.T @ (weights[:, None] * deflection) @ fold
    shapes = np.column_stack([np.ones(number), z, np.sin(np.pi * z)])[: len(coupling)]
    return Stations(z, solved, weights @ fold, coupling, (weights @ fold)[:, None] * shapes)


class Path(NamedTuple):
    """States of equilibrium in order: a row holds every station's unknowns, and then the load factor."""

    states: Floats
    ending: int
    peak: int
    bow_angle: float
    stations: Stations
    basis: Floats

    @property
    def highest(self) -> float:
        return float(self.states[self.peak, -1])

    @property
    def peaked(self) -> bool:
        return self.ending != AT_LIMIT or self.peak < len(self.states) - 1

    @property
    def still_rising(self) -> bool:
        """Whether the load gained over 0.5% in the last fifth of the strain; on a plateau it only levels off."""
        if self.peaked:
            return False
        strain = np.maximum.accumulate(np.abs(self.states[:, :-1]).max(axis=1))
        return self.highest > 1.005 * float(np.interp(0.8 * strain[-1], strain, self.states[:, -1]))

    def planes(self, rows: Any) -> Floats:
        """Return (eps0, kx, ky) at every station, on the last axis."""
        states = self.states[rows, :-1]
        return (states.reshape(*states.shape[:-1], -1, len(self.basis)) @ self.basis)[..., self.stations.solved, :]


class ColumnModel:
    """A column's checked inputs, and its paths under any loading."""

    def __init__(
        self,
        section: Section,
        L: float,
        angle: float,
        bow: float | None,
        bow_angle: float | None,
        restrained: bool,
        stations: int,
        max_strain: float | None,
    ) -> None:
        self.section, self.L = require_section(section), member_length(section, L)
        warn_of_ignored_stiffness(section)
        self.angle = finite("angle", in_few_turns("angle", angle))
        self.bow = self.L / 1000 if bow is None else non_negative("bow", bow)
        if self.bow > self.L / 20:
            raise InputError(f"bow = {self.bow:g} mm is over a twentieth of L = {self.L:g} mm; give it in mm.")
        self.bow_angle = None if bow_angle is None else finite("bow_angle", in_few_turns("bow_angle", bow_angle))
        if not isinstance(restrained, (bool, np.bool_)):
            raise InputError(f"restrained = {restrained!r:.60} must be True or False.")
        self.restrained = bool(restrained)
        if self.restrained and self.bow_angle is not None and not parallel(self.bow_angle, self.angle):
            raise InputError(
                f"bow_angle = {self.bow_angle:g} is out of the plane of angle = {self.angle:g}, to which the "
                "column is restrained; give that angle or its opposite, or leave bow_angle out."
            )
        self.stations = count("stations", stations, 7, 201)
        if self.stations % 2 == 0:
            raise InputError(f"stations = {self.stations} must be odd, so that a station lies at mid-height.")
        self.max_strain = MAX_STRAIN if max_strain is None else positive("max_strain", max_strain)
        if self.max_strain > 0.5:
            raise InputError(f"max_strain = {self.max_strain:g} is too large; it is a ratio, such as 0.02.")
        self.limits = np.array([(self.max_strain, math.inf)] * len(section.parts))
        self._axes, initial, self._cracking = internals(section).memo(_traits, _traits, section)
        laws = [part.material.law for part in section.parts]
        stepped = any(law._features.has_step for law in laws)
        self._ramped = (
            internals(section).exact_layout.with_laws([law._ramped(_RAMP) for law in laws]) if stepped else None
        )
        if initial >= self.max_strain:
            raise InputError(f"max_strain = {self.max_strain:g} must exceed the initial strain of {initial:g}.")

    def weakest_under(self, top: float, bottom: float, step: float, drop: float) -> Path:
        """Return the lowest path under a growing axial force; see `follow`.

        Each bow is first followed in long steps to its first peak, which no later peak can lower. Only the lowest is
        followed in full, unless it then peaks elsewhere.
        """
        whole = functools.cache(lambda direction: self.follow(direction, top, bottom, step, drop))
        first, *others = self._first_bows(top, bottom)

        def scout(direction: float) -> Path:
            if direction == first and not others and (self.restrained or self._axes.is_mirror(first)):
                return whole(direction)  # it is nearly always the answer
            return self.follow(direction, top, bottom, max(step, _SCOUTING_STEP), 0.0)

        if self.bow_angle is None:
            with contextlib.suppress(ConvergenceError):
                lowest = self.weakest(scout, top, bottom)
                if math.isclose(whole(lowest.bow_angle).highest, lowest.highest, rel_tol=_SAME_PEAK):
                    return whole(lowest.bow_angle)
        return self.weakest(whole, top, bottom)

    def weakest(self, follow: Callable[[float], Path], top: float, bottom: float, held: float | None = None) -> Path:
        """Return the lowest of the paths `follow(bow_angle)`; the other arguments are those of `self.follow`."""
        if self.bow_angle is not None:
            return follow(self.bow_angle)
        loaded, eccentric = self._loaded(top, bottom), bool(top or bottom)
        paths = list(map(follow, self._first_bows(top, bottom)))
        near = _NEAR * min(path.highest for path in paths)
        turned = (_with_worst_bow(path, follow) if path.highest <= near else path for path in paths)
        lowest = min(turned, key=lambda path: path.highest)
        # At mid-height the end moments may be too small to decide the way of failing. A corner then leads.
        moment, N = abs(top + bottom) / 2 * lowest.highest, lowest.highest if held is None else held
        if self.restrained or self._axes.round or moment > _DECISIVE * self.bow * N:
            return lowest
        if not eccentric and self._axes.is_mirror(diagonal := lowest.bow_angle + 45.0):
            return min(lowest, follow(diagonal), key=lambda path: path.highest)
        mirrored = self._axes.is_mirror(lowest.bow_angle) and (not eccentric or parallel(lowest.bow_angle, loaded))
        oblique = (_with_oblique_bow(lowest, follow, side) for side in ((1.0,) if mirrored else (1.0, -1.0)))
        return min(oblique, key=lambda path: path.highest)

    def _loaded(self, top: float, bottom: float) -> float:
        return self.angle + (180.0 if top + bottom < 0 else 0.0)

    def _first_bows(self, top: float, bottom: float) -> list[float]:
        return self._axes.bow_angles(self._loaded(top, bottom), bool(top or bottom), self.restrained)

    def follow(
        self,
        bow_angle: float,
        top: float,
        bottom: float,
        step: float,
        drop: float,
        held: float | None = None,
        start: Floats | None = None,
    ) -> Path:
        """Return the path under a growing axial force at the end eccentricities `top` and `bottom`.

        With `held`, that axial force stays, and the end moments grow from the planes in `start`.
        """
        stations = stations_of(self.stations, top == bottom)
        packed, member = self._member(stations, bow_angle, top, bottom, held)
        solved, n = len(member.weights), len(member.axial)
        scratch = Scratch(workspace(packed), np.zeros((VECTORS, n + 1)), np.empty((solved, 3, 3)), np.empty((n, n)))
        for share in (step * retry for retry in _RETRIES):
            states = np.empty((int(40 / share) + 20 * solved + 200, n + 1))
            states[0] = 0.0
            if start is not None:
                states[0, :-1] = (start[:solved] @ np.linalg.pinv(member.basis)).ravel()
            spare = np.zeros((SPARES, n + 1))
            rows, ending = trace(packed, member, scratch, spare, states, share, drop, self._cracking)
            peak = int(states[:rows, -1].argmax()) if rows else 0
            if rows and not (ending == STUCK and peak == rows - 1):
                return Path(states[:rows].copy(), ending, peak, bow_angle, stations, member.basis)
        raise ConvergenceError(
            f"No equilibrium was found for the column of L = {self.L:g} mm before its peak. "
            "Check that its laws are stiff at small strains; otherwise try another number of stations."
        )

    def _member(
        self, stations: Stations, bow_angle: float, top: float, bottom: float, held: float | None
    ) -> tuple[Packed, Member]:
        """Return the column as kernels read it. It has one curvature a station if it must stay in one plane."""
        size, p = internals(self.section).size, self.section.properties
        with_load = not (top or bottom) or parallel(bow_angle, self.angle)
        mirrored = with_load and self._axes.is_mirror(bow_angle)
        unknowns = 2 if mirrored or self.restrained else 3
        packed, copies = self._ramped or internals(self.section).packed, 1.0
        if mirrored and not self._ramped:
            packed, copies = in_plane(self.section, bow_angle)

        # The first curvature lies along the bow, and the second across it.
        cos, sin = math.cos(math.radians(bow_angle)) / size, math.sin(math.radians(bow_angle)) / size
        basis = [(1.0, 0.0, 0.0), (0.0, cos, sin), (0.0, -sin, cos)][:unknowns]
        elastic = [p.EA * a * a + p.EIx * b * b + 2 * p.EIxy * b * c + p.EIy * c * c for a, b, c in basis]
        bow, turn = max(self.bow, _LEAST_BOW * self.L) / size, math.radians(self.angle - bow_angle)
        load = (0.0, math.cos(turn) / size, math.sin(turn) / size)[:unknowns]
        uneven = 0.0 if held is None else _UNEVEN * top
        nothing = (0.0,) * unknowns
        # Each is a sum of the stations' three shapes.
        axial, moments, stiffness = stations.shapes @ np.array(
            [
                [(1.0, 0.0, 0.0)[:unknowns], nothing, (0.0, bow, _SKEW * bow)[:unknowns]],
                [[arm * share for share in load] for arm in (bottom - uneven, top - bottom + uneven, uneven)],
                [elastic, nothing, nothing],
            ]
        )
        return packed, Member(
            np.array(basis),
            stations.weights,
            copies,
            stations.coupling * (self.L / size) ** 2,
            axial.ravel(),
            moments.ravel(),
            stiffness.ravel(),
            self.limits,
            MOST_DEFLECTION * self.L / size,
            held or 0.0,
            float(held is None),
        )

    def deflections(self, path: Path, rows: Any) -> Floats:
        """Return the deflections along y and x at every station, on the last axis."""
        whole = stations_of(self.stations, False)
        return self.L**2 * (whole.coupling / whole.weights[:, None]) @ path.planes(rows)[..., 1:]

    def stop_reason(self, path: Path, drop: float) -> str:
        """Return why the path ends, in words."""
        if path.ending == AT_LIMIT:
            if np.hypot(*self.deflections(path, -1).T).max() >= 0.9999 * MOST_DEFLECTION * self.L:
                return f"the deflection reached L/{1 / MOST_DEFLECTION:g}"
            return f"the compressive strain reached {self.max_strain:g}"
        return {
            DROPPED: f"the load fell by {100 * drop:g}%" if drop else "the load peaked",
            COLLAPSED: f"the column snapped to a strain beyond {self.max_strain:g}",
            STUCK: "no further equilibrium was found after the peak",
        }[path.ending]


def _with_oblique_bow(path: Path, follow: Callable[[float], Path], side: float) -> Path:
    """Return the lowest path with the bow turned toward the diagonal on one `side`, by successive parabolas."""
    tried = {0.0: path, 45.0: follow(path.bow_angle + side * 45.0)}
    if tried[45.0].highest > _NEAR * path.highest:
        return path
    turn = 15.0
    for _ in range(4):
        tried[turn] = follow(path.bow_angle + side * turn)
        turns = sorted(tried)
        best = min(range(len(turns)), key=lambda i: tried[turns[i]].highest)
        if best == 0:
            break
        three = turns[min(best - 1, len(turns) - 3) :][:3]
        curve, slope, _ = np.polyfit(three, [tried[at].highest for at in three], 2)
        turn = min(float(-slope / (2 * curve)) if curve > 0 else math.inf, turns[-1] + 15.0)
        if min(abs(turn - at) for at in turns) < 0.5:
            break
    return min(tried.values(), key=lambda path: path.highest)


def _with_worst_bow(path: Path, follow: Callable[[float], Path]) -> Path:
    """Turn the bow toward the way in which the column fails, since the peak is most sensitive to that."""
    for _ in range(4):
        if len(path.basis) == 2 or not path.peak:
            break
        failing = path.planes(path.peak) - path.planes(path.peak - 1)
        _, kx, ky = np.sin(np.pi * path.stations.z) @ failing
        turned = math.degrees(math.atan2(ky, kx))
        if math.cos(math.radians(turned - path.bow_angle)) > math.cos(math.radians(2.0)):
            break
        other = follow(turned)
        if other.highest >= path.highest:
            break
        path = other
    return path


def _traits(section: Section) -> tuple[Axes, float, float]:
    """Return a section's axes, its largest initial strain, and the strain up to which a fall may be only cracking."""
    edges, pieces = internals(section).packed.edges, internals(section).packed.pieces
    cracks = ((pieces[:, UPPER] <= 0) & (pieces[:, C1] < 0)).any()
    return Axes(section), float(edges[:, EDGE_INITIAL].max()), _CRACKING if cracks else 0.0


def member_length(section: Section, L: Any) -> float:
    """Return a member's length, with a warning if it looks like metres."""
    length = positive("L", L)
    require_near("L", length)
    if length < 0.2 * internals(section).size and length < 30:
        warn(f"L = {length:g} mm is far less than the section's depth. Lengths are in mm, not m.", UnitsWarning)
    return length
