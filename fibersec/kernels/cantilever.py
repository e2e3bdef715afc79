"""A cantilever through a history of drift and axial force.

From the last committed state, each fiber's stress depends on its strain alone, so every step has a potential energy.
The solver only ever walks down it. It therefore ends on a stable state, beyond a snap if need be, or shows that
there is none because the column shortens without end.
"""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import Vector, turned, turned_back
from fibersec.kernels.jit import entry, inlined, inner
from fibersec.kernels.layout import Floats
from fibersec.kernels.stations import (
    COLLAPSED,
    M_ACROSS,
    M_ALONG,
    OVERSTRAINED,
    PLANES,
    SHORTENING,
    SOLVED,
    UNSOLVED,
    Member,
    Sections,
    State,
)
from fibersec.kernels.stepping import commit, trial
from fibersec.kernels.tiles import Tiles

_STRIDE = 1e-3  # of strain: the longest move, beyond what the step's own drift asks for
_SINGULAR = 1e-9  # of the elastic stiffness
_LEAST_SHIFT = 1e-6  # of the elastic stiffness, added to a tangent that is unstable or too soft
_RUNAWAY = 0.02  # the axial strain by which an unstable section has given way
_FURTHEST = 0.5  # of strain
_EASY_MOVES, _MOST_MOVES, _MOST_CUTS = 4, 3000, 30


@inlined
def _station(sections: Sections, j: int) -> Tiles:
    tiles, first, last = sections.tiles, sections.starts[j], sections.starts[j + 1]
    return Tiles(
        tiles.fibers[first:last], tiles.rules[first:last], tiles.constants[first:last], tiles.pieces, tiles.buckets
    )


@inlined
def _plane(member: Member, state: State, j: int) -> tuple[float, float, float]:
    return turned_back(Vector(state.planes[j, 0], state.planes[j, 1], state.planes[j, 2]), member.cos, member.sin)


@inner
def _integrate(sections: Sections, member: Member, state: State, slack: float) -> None:
    """Write each station's forces and tangent at its plane.

    A station above the hinge stays on its last tangent while its move since then is worth less drift than `slack`.
    """
    t, known = state.tangents, state.known
    for j in range(len(state.forces)):
        n, u, v = state.planes[j, 0] - known[j, 0], state.planes[j, 1] - known[j, 1], state.planes[j, 2] - known[j, 2]
        if j == 0 or member.lever[j, 0] * (abs(n) + abs(u) + abs(v)) >= slack:
            eps0, kx, ky = _plane(member, state, j)
            sums = trial(_station(sections, j), eps0, kx, ky, member.ways == 2 or member.sin != 0.0)
            force, k = turned(sums, member.cos, member.sin)
            t[j, 0, 0], t[j, 0, 1], t[j, 0, 2], t[j, 1, 1], t[j, 1, 2], t[j, 2, 2] = k
            t[j, 1, 0], t[j, 2, 0], t[j, 2, 1] = k.nu, k.nv, k.uv
            known[j, 0], known[j, 1], known[j, 2] = state.planes[j, 0], state.planes[j, 1], state.planes[j, 2]
            known[j, 3], known[j, 4], known[j, 5] = force
            n = u = v = 0.0
            state.is_new[j] = 1.0
        for i in range(3):
            state.forces[j, i] = known[j, 3 + i] + t[j, i, 0] * n + t[j, i, 1] * u + t[j, i, 2] * v


@inlined
def _commit(sections: Sections, state: State) -> None:
    for j in range(len(state.forces)):
        if state.is_new[j]:
            commit(_station(sections, j), np.bool_(False))
            state.is_new[j] = 0.0


@inlined
def _load(member: Member, state: State, j: int, way: int, N: float) -> float:
    """Return the moment that point j must carry."""
    bow = 0.0
    for k in range(len(member.arm)):
        bow += member.bow[j, k] * state.planes[k, 1 + way]
    return member.arm[j] * state.moment[way] + N * bow


@inlined
def _unbalance(member: Member, state: State, N: float) -> float:
    """Write what each station carries beyond its load, and return the greatest of it."""
    worst = 0.0
    for j in range(len(state.forces)):
        state.unbalanced[j, 0] = state.forces[j, 0] - N
        worst = max(worst, abs(state.unbalanced[j, 0]))
        for way in range(member.ways):
            state.unbalanced[j, 1 + way] = state.forces[j, 1 + way] - _load(member, state, j, way, N)
            worst = max(worst, abs(state.unbalanced[j, 1 + way]))
    return worst


@inlined
def _update(member: Member, state: State, drift: Floats, N: float) -> float:
    """Bend the elastic points to suit the state, and write what is left of the drift and of the loads."""
    f = member.flexibility
    for j in range(len(state.forces), len(member.arm)):
        along = _load(member, state, j, 0, N)
        across = _load(member, state, j, 1, N) if member.ways == 2 else 0.0
        for i in range(1 + member.ways):
            state.planes[j, i] = f[i, 0] * N + f[i, 1] * along + f[i, 2] * across
    for way in range(member.ways):
        gap = drift[way] - member.base * state.moment[way]
        for j in range(len(member.arm)):
            gap -= member.weight[j] * member.arm[j] * state.planes[j, 1 + way]
        state.gap[way] = gap
    return _unbalance(member, state, N)


@inlined
def _solve_definite(a: Floats, x: Floats, least: float) -> bool:
    """Overwrite x with a⁻¹ x, from the upper triangle. Return False if a pivot is not above `least`."""
    for i in range(len(x)):
        if not a[i, i] > least:
            return False
        a[i, i] = 1.0 / a[i, i]
        for j in range(i + 1, len(x)):
            factor = a[i, j] * a[i, i]
            x[j] -= factor * x[i]
            for k in range(j, len(x)):
                a[j, k] -= factor * a[i, k]
    for i in range(len(x) - 1, -1, -1):
        for k in range(i + 1, len(x)):
            x[i] -= a[i, k] * x[k]
        x[i] *= a[i, i]
    return True


@inlined
def _newton(member: Member, state: State, N: float, shift: float) -> float:
    """Write Newton's step with `shift` times the elastic stiffness added. Return its length; NaN if it is unstable."""
    count, ways, t, e, r = len(state.forces), member.ways, state.tangents, member.rigidity, state.unbalanced
    a, x, w = state.matrix, state.vector, member.weight
    for j in range(count):
        # The axial strain of each station is eliminated first.
        axial = t[j, 0, 0] + shift * e[0, 0]
        if axial <= _SINGULAR * e[0, 0]:
            return math.nan
        for p in range(ways):
            row, lever = j * ways + p, member.lever[j, p]
            share = (t[j, 0, 1 + p] + shift * e[0, 1 + p]) / axial
            x[row] = w[j] * (share * r[j, 0] - r[j, 1 + p])
            for q in range(ways):
                x[row] += lever * member.spring[p, q] * state.gap[q]
                for k in range(j, count):
                    a[row, k * ways + q] = lever * member.spring[p, q] * member.lever[k, q]
                own = t[j, 1 + p, 1 + q] + shift * e[1 + p, 1 + q] - share * (t[j, 0, 1 + q] + shift * e[0, 1 + q])
                a[row, j * ways + q] += w[j] * own
            for k in range(j, count):
                a[row, k * ways + p] -= N * w[j] * member.bow[j, k]
    if not _solve_definite(a, x, _SINGULAR * w[0] * e[1, 1]):
        return math.nan
    longest, along, across = 0.0, state.gap[0], state.gap[1]
    for j in range(count):
        u, v = x[j * ways], x[j * ways + 1] if ways == 2 else 0.0
        pushed = r[j, 0] + (t[j, 0, 1] + shift * e[0, 1]) * u + (t[j, 0, 2] + shift * e[0, 2]) * v
        state.move[j, 0], state.move[j, 1], state.move[j, 2] = -pushed / (t[j, 0, 0] + shift * e[0, 0]), u, v
        longest = max(longest, abs(state.move[j, 0]), abs(u), abs(v))
        along, across = along - member.lever[j, 0] * u, across - member.lever[j, 1] * v
    for p in range(ways):
        state.change[p] = member.spring[p, 0] * along + member.spring[p, 1] * across
    return longest


@inlined
def _downhill(member: Member, state: State, N: float, stride: float) -> tuple[bool, bool]:
    """Write a step that lowers the energy. Return whether the state is stable, and whether the step is Newton's."""
    stable, shift = True, 0.0
    while True:
        length = _newton(member, state, N, shift)
        stable &= not math.isnan(length)
        if length <= stride or shift > 1e12:
            return stable, shift == 0.0
        shift = max(4.0 * shift, _LEAST_SHIFT)


@inlined
def _advance(state: State, share: float) -> None:
    for j in range(len(state.move)):
        for i in range(3):
            state.planes[j, i] += share * state.move[j, i]
    for way in range(2):
        state.moment[way] += share * state.change[way]


@inlined
def _slope(member: Member, state: State) -> float:
    """Return the rate at which the energy changes along the step."""
    slope = 0.0
    for j in range(len(state.move)):
        for i in range(3):
            slope += member.weight[j] * state.unbalanced[j, i] * state.move[j, i]
    return slope


@inlined
def _descend(sections: Sections, member: Member, state: State, drift: Floats, N: float, slack: float) -> float:
    """Take the step, or that part of it where the energy is near its least. Return what `_update` does."""
    start = _slope(member, state)
    share, low, at_low, high, at_high = 1.0, 0.0, start, 1.0, 0.0
    _advance(state, share)
    for cut in range(_MOST_CUTS):
        _integrate(sections, member, state, slack)
        worst = _update(member, state, drift, N)
        slope = _slope(member, state)
        if start >= 0.0 or abs(slope) <= -0.5 * start or (slope < 0.0 and cut == 0) or cut == _MOST_CUTS - 1:
            break
        if slope < 0.0:
            low, at_low = share, slope
        else:
            high, at_high = share, slope
        better = 0.5 * (low + high) if cut % 2 else low + (high - low) * at_low / (at_low - at_high)
        _advance(state, better - share)
        share = better
    return worst


@inlined
def _axial_strains(member: Member, state: State) -> tuple[float, float, float]:
    """Return the least and the greatest strain at any station's centroid, and the greatest of its bending."""
    least, most, bending, e = math.inf, -math.inf, 0.0, member.rigidity
    for j in range(len(state.forces)):
        n, u, v = state.planes[j, 0], state.planes[j, 1], state.planes[j, 2]
        strain = n + (e[0, 1] * u + e[0, 2] * v) / e[0, 0]
        least, most, bending = min(least, strain), max(most, strain), max(bending, abs(u), abs(v))
    return least, most, bending


@inlined
def _step(sections: Sections, member: Member, state: State, drift: Floats, N: float, load: float, held: bool) -> int:
    """Close the state's gap to the next drift, and return how that ended. `load` is the scale of the forces.

    A section has given way if its axis is strained far in one step, while N is `held` or while it is unstable.
    """
    own = 2.0 * (abs(state.gap[0]) + abs(state.gap[1])) / (member.weight[0] * member.arm[0])
    least, most, _ = _axial_strains(member, state)
    stayed_stable, _ = _downhill(member, state, N, _STRIDE + own)
    _advance(state, 1.0)  # in full, since it brings the tip to its place
    slack = member.tolerance * load * member.softness
    _integrate(sections, member, state, slack)
    worst = _update(member, state, drift, N)
    for move in range(_MOST_MOVES):
        stable, plain = _downhill(member, state, N, _STRIDE + own)
        tolerance = member.tolerance * max(load, abs(state.moment[0]), abs(state.moment[1]))
        if worst <= tolerance and max(abs(state.change[0]), abs(state.change[1])) <= tolerance:
            if not plain:
                state.change[0] = state.change[1] = 0.0
            return SOLVED
        stayed_stable &= stable
        low, high, bending = _axial_strains(member, state)
        if (held or not stayed_stable) and max(high - most, least - low) > _RUNAWAY + own:
            return COLLAPSED
        if max(high, -low, bending) > _FURTHEST:
            return OVERSTRAINED
        worst = _descend(sections, member, state, drift, N, slack if move < _EASY_MOVES else 0.0)
    return UNSOLVED


@entry
def follow_drift(
    sections: Sections, member: Member, state: State, drift: Floats, N: Floats, least_load: float, out: Floats
) -> tuple[int, int]:
    """Solve each step into a row of `out`. Return how many were solved, and how the next one ended."""
    stations, load = len(state.forces), least_load
    _integrate(sections, member, state, 0.0)
    _commit(sections, state)
    for step in range(len(N)):
        load = max(load, abs(state.moment[0]), abs(state.moment[1]), 0.02 * abs(N[step]))
        held = step > 0 and N[step] == N[step - 1]
        if held:
            for way in range(member.ways):
                state.gap[way] += drift[step, way] - drift[step - 1, way]
        else:
            _update(member, state, drift[step], N[step])
        ending = _step(sections, member, state, drift[step], N[step], load, held)
        if ending != SOLVED:
            return step, ending
        row = out[step]
        row[M_ALONG], row[M_ACROSS] = state.moment[0] + state.change[0], state.moment[1] + state.change[1]
        row[SHORTENING] = 0.0
        for j in range(len(member.arm)):
            row[SHORTENING] += member.weight[j] * state.planes[j, 0]
        _commit(sections, state)
        for j in range(stations):
            row[PLANES + 3 * j], row[PLANES + 3 * j + 1], row[PLANES + 3 * j + 2] = _plane(member, state, j)
    return len(N), SOLVED
