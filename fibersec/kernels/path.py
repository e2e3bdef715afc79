"""Following a section's equilibrium path, with no unloading, from one state toward a goal.

A state is held in the frame of one direction and in units of strain: `eps0`, and the curvature `along` and
`across` that direction times the section's size. Its forces are N, and the two moments over the size. For
each of the three, a goal gives either the strain or, where the strain is free, the force.

Stable states are minima of the potential energy. Every iteration goes downhill, so it cannot end on a
falling branch, and stays near the predicted state, so it cannot reach another root unnoticed.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.algebra import ZERO, Vector, dot, moved, turned, turned_back
from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import COMPRESSION, TENSION, Floats, Packed
from fibersec.kernels.limits import limit_ratio
from fibersec.kernels.resultants import resultants
from fibersec.kernels.roots import ROUNDING, bracketed_step


class State(NamedTuple):
    """Strains, forces and tangent stiffness. `jumps` counts the jumps on the way, `snaps` those that crush."""

    eps0: float
    along: float
    across: float
    N: float
    M_along: float
    M_across: float
    k_nn: float
    k_nu: float
    k_nv: float
    k_uu: float
    k_uv: float
    k_vv: float
    jumps: float
    snaps: float


EPS0, ALONG, ACROSS, N, M_ALONG, M_ACROSS = range(6)
JUMPS, SNAPS, STATE = 12, 13, 14
# Entries of `settings`. TOLERANCE is a force, and STIFFNESS is EA. CELL is a fiber's width over the size.
# STEP is the longest step, as a share of the strain. START is the uniform strain at which paths begin.
# FURTHEST is the `length` of a plane that is past every strain limit.
COS, SIN, SIZE, TOLERANCE, STIFFNESS, CELL, STEP, FURTHEST, START, FREE_ACROSS, SETTINGS = range(11)
# `bounds` holds the strain limits in compression and in tension, as `strain_excess` reads them. From SOFTENING
# on, it holds in the same way the strains at which parts start to crush, and steel to tear. Cracking is neither.
SOFTENING = 2
# How a move ends. COLLAPSED: no stable state lies beyond; SNAPPED: one does, but far away.
ARRIVED, STEPPED, COLLAPSED, SNAPPED, STRAINED, UNCONVERGED = range(6)
# What a move is. LOAD: to three forces. PRELOAD: to N at a given curvature. BEND: to a curvature at constant
# N, which ends at a crushing jump. ONE_STEP: the first step of BEND.
LOAD, PRELOAD, BEND, ONE_STEP = range(4)

STRAIN_OFFSET = 4.0
NEAR_PEAK = 1e-4  # a path that folds this near to the strain at a law's peak folds because of it
SMALL_STRAIN = 1e-3  # below this, steps stop shrinking with the strain
_SHORTEST_STEP = 1e-5  # as a share of the strain
_NO_JUMP = 2e-3  # the least share of the strain that counts as a jump
_MOST_ITERATIONS, _CREEPING = 3000, 200
_MOST_STEPS = 20_000
_PATIENCE = 500  # steps. A load that takes more is wandering along a plateau, and is then applied at once


@inner
def evaluate(section: Packed, work: Floats, settings: Floats, at: Vector, jumps: float, snaps: float) -> State:
    """Return the state at the strains `at`."""
    c, s = settings[COS] / settings[SIZE], settings[SIN] / settings[SIZE]
    eps0, kx, ky = turned_back(at, c, s)
    f, k = turned(resultants(section, work, eps0, kx, ky, np.bool_(True)), c, s)
    return State(at.n, at.u, at.v, f.n, f.u, f.v, k.nn, k.nu, k.nv, k.uu, k.uv, k.vv, jumps, snaps)


@inner
def unloaded(section: Packed, work: Floats, settings: Floats) -> State:
    """Return the state at which paths begin."""
    return evaluate(section, work, settings, Vector(settings[START], 0.0, 0.0), np.float64(0.0), np.float64(0.0))


@inner
def strain_excess(section: Packed, limits: Floats, eps0: float, kx: float, ky: float) -> tuple[float, int]:
    """Return how far the strain, initial strain included, is past the nearest limit, and that limit's block.

    `limits[side]` is a table for that side alone, with each limit raised by STRAIN_OFFSET. Raising the plane by as much
    gives `limit_ratio` a margin to divide by even where the initial strain is already past the limit.
    """
    excess, block = -math.inf, -1
    for side in (COMPRESSION, TENSION):
        point = limit_ratio(section, limits[side], eps0 + (1 - 2 * side) * STRAIN_OFFSET, kx, ky)
        if point.block >= 0 and (point.ratio - 1.0) * abs(point.margin) > excess:
            excess, block = (point.ratio - 1.0) * abs(point.margin), point.block
    return excess, block


@entry
def plane_excesses(section: Packed, limits: Floats, planes: Floats, out: Floats) -> None:
    """Write `strain_excess` at each column (eps0, kx, ky) of `planes` into a column of `out`."""
    for i in range(planes.shape[1]):
        out[0, i], out[1, i] = strain_excess(section, limits, planes[0, i], planes[1, i], planes[2, i])


@inner
def curvatures(settings: Floats, state: State) -> tuple[float, float]:
    """Return a state's kx and ky."""
    c, s = settings[COS] / settings[SIZE], settings[SIN] / settings[SIZE]
    return c * state.along - s * state.across, s * state.along + c * state.across


@inner
def state_excess(section: Packed, settings: Floats, limits: Floats, state: State) -> float:
    """Return `strain_excess` at a state."""
    kx, ky = curvatures(settings, state)
    return strain_excess(section, limits, state.eps0, kx, ky)[0]


@inner
def _crushing(section: Packed, settings: Floats, bounds: Floats, state: State) -> bool:
    """Return whether any part is at the peak of its law in compression, or past it."""
    kx, ky = curvatures(settings, state)
    raised = state.eps0 + STRAIN_OFFSET + NEAR_PEAK
    return limit_ratio(section, bounds[SOFTENING + COMPRESSION], raised, kx, ky).ratio > 1.0


@inner
def downhill(settings: Floats, s: State, r: Vector, free_along: bool | np.bool_) -> Vector:
    """Return Newton's step of the free strains for the lacking forces `r`, with every pivot made positive."""
    floor = 1e-10 * settings[STIFFNESS]
    # A symmetric path is left symmetric: rounding noise must not start a turn of the neutral axis.
    coupled = abs(r.v) > settings[TOLERANCE] or abs(s.k_nv) + abs(s.k_uv) > floor
    w1, w2 = 1.0 if free_along else 0.0, settings[FREE_ACROSS] if coupled else 0.0
    i0 = 1.0 / max(abs(s.k_nn), floor)
    if w1 == 0.0 and w2 == 0.0:
        return Vector(r.n * i0, 0.0, 0.0)
    l1, l2 = s.k_nu * i0, s.k_nv * i0
    i1 = w1 / max(abs(s.k_uu - l1 * s.k_nu), floor)
    k12 = s.k_uv - l1 * s.k_nv
    i2 = w2 / max(abs(s.k_vv - l2 * s.k_nv - k12 * k12 * i1), floor)
    y1 = r.u - l1 * r.n
    d2 = (r.v - l2 * r.n - k12 * i1 * y1) * i2
    d1 = (y1 - k12 * d2) * i1
    return Vector(r.n * i0 - l1 * d1 - l2 * d2, d1, d2)


@inner
def length(a: float, b: float, c: float) -> float:
    """Return about the greatest strain that a plane, or a change of plane, gives."""
    return abs(a) + math.sqrt(b * b + c * c)


@inner
def _pressed(s: State) -> float:
    """Return about the greatest compressive strain."""
    return s.eps0 + length(0.0, s.along, s.across)


@inner
def _settle(
    section: Packed, work: Floats, settings: Floats, goal: Vector, free_along: bool | np.bool_, start: Vector,
    radius: float, before: State,
) -> tuple[int, State]:  # fmt: skip
    """Go downhill from `start` to the goal's forces. It ends ARRIVED, or COLLAPSED on leaving `radius`."""
    at = base = start
    d = ZERO
    t = low = high = pull = 0.0  # the line search: `pull` is the lacking force along `d`, at `base`
    least = previous = math.inf
    stretch = 1.0
    for iteration in range(_MOST_ITERATIONS):
        s = evaluate(section, work, settings, at, before.jumps, before.snaps)
        r = Vector(
            goal.n - s.N, goal.u - s.M_along if free_along else 0.0, (goal.v - s.M_across) * settings[FREE_ACROSS]
        )
        residual = max(abs(r.n), abs(r.u), abs(r.v))
        if residual <= settings[TOLERANCE] + ROUNDING * abs(s.k_nn * at.n):
            return ARRIVED, s
        left = dot(d, r)
        overshot, short = left < -1e-3 * pull, t < 1.0 and left > 0.5 * pull
        if residual > 0.5 * least and (overshot or short):
            low, high = (low, t) if overshot else (t, high)
            slope = d.n * (d.n * s.k_nn + 2.0 * (d.u * s.k_nu + d.v * s.k_nv))
            slope += d.u * (d.u * s.k_uu + 2.0 * d.v * s.k_uv) + d.v * d.v * s.k_vv
            t, previous = bracketed_step(t, left, -slope, previous, low, high), left
            if not low < t < high:
                break
        else:
            if length(at.n - start.n, at.u - start.u, at.v - start.v) > radius:
                return COLLAPSED, s
            d = downhill(settings, s, r, free_along)
            # A long step could pass over a hump, and with it the first root.
            longest = min(0.6 * radius, 0.1 * max(length(at.n, at.u, at.v), SMALL_STRAIN))
            # On a plateau the tangent of a stepped law is only noise, and Newton's steps would creep.
            stretch = 1.0 if iteration < _CREEPING or left < 0.9 * pull else 2.0 * stretch
            cut = min(stretch, longest / length(d.n, d.u, d.v))
            d = moved(ZERO, cut, d)
            base, pull, least = at, dot(d, r), min(least, residual)
            t, low, high, previous = 1.0, 0.0, 1.0, math.inf
        at = moved(base, t, d)
    return UNCONVERGED, s


@inner
def move(
    section: Packed, work: Floats, settings: Floats, bounds: Floats, state: State, goal: Vector, kind: int | np.int64,
    step: float,
) -> tuple[int, State]:  # fmt: skip
    """Move from `state` toward `goal`, in steps of at most `step` times the strain. Return how it ended and where.

    A step that finds no state near its prediction is halved. At the shortest step the path has folded, and
    the section jumps to the next stable state, if it has one within the strain limits `bounds`.
    """
    free_along, share = kind == LOAD, step
    for count in range(_MOST_STEPS):
        s, at_once = state, kind < BEND and count >= _PATIENCE
        now = s.M_along if free_along else s.along
        gap = Vector(goal.n - s.N, goal.u - now, goal.v - s.M_across)
        bend = 0.0 if free_along else gap.u
        d = downhill(settings, s, Vector(gap.n - s.k_nu * bend, gap.u, gap.v - s.k_uv * bend), free_along)
        scale, reach = max(length(s.eps0, s.along, s.across), SMALL_STRAIN), length(d.n, d.u + bend, d.v)
        part = share * scale / reach if reach > share * scale else 1.0
        unmet = 1.0 - part if kind < BEND else 0.0  # forces that are held must not drift
        near = Vector(goal.n - unmet * gap.n, goal.u if part == 1.0 else now + part * gap.u, goal.v - unmet * gap.v)
        guess = Vector(s.eps0 + part * d.n, s.along + part * d.u if free_along else near.u, s.across + part * d.v)
        # Fibers yield and crush a row at a time, which moves the neutral axis by up to a fiber's width.
        radius = 0.5 * part * reach + _NO_JUMP * scale + settings[CELL] * length(0.0, s.along, s.across)
        ending, found = _settle(section, work, settings, near, free_along, guess, radius, s)
        if ending != ARRIVED or at_once:
            share = 0.5 * part * reach / scale
            if at_once:
                part, near = 1.0, goal
            elif share > _SHORTEST_STEP:
                continue
            far = 4.0 * max(settings[FURTHEST], scale)
            ending, found = _settle(section, work, settings, near, free_along, guess, far, s)
            if ending != ARRIVED:
                return ending, s
            long = _pressed(found) - _pressed(s) > 0.5 * scale
            if long and state_excess(section, settings, bounds, found) > 0.0:
                return COLLAPSED, s
            # Cracking frees tension, and the section lives on; a long jump that crushing starts is a failure.
            crushed = long and _crushing(section, settings, bounds, s)
            if crushed and kind >= BEND:
                return SNAPPED, s
            found = State(*found[:JUMPS], s.jumps + 1.0, s.snaps + crushed)  # type: ignore[call-arg]
            share = 0.1 * step
        if kind < BEND and state_excess(section, settings, bounds, found) > 1e-12:
            if at_once or part * reach < 100.0 * _SHORTEST_STEP * scale:
                return STRAINED, s
            share = 0.25 * part * reach / scale
            continue
        state, share = found, min(2.0 * share, step)
        if part == 1.0 or (kind == ONE_STEP and found.along > s.along):
            return (ARRIVED if part == 1.0 else STEPPED), state
    return UNCONVERGED, state


@inner
def store(state: State, row: Floats) -> None:
    """Write a state into a row."""
    for i in range(STATE):
        row[i] = state[i]


@inner
def recall(row: Floats) -> State:
    """Return the state that a row holds."""
    return State(
        row[0], row[1], row[2], row[3], row[4], row[5], row[6],
        row[7], row[8], row[9], row[10], row[11], row[12], row[13],
    )  # fmt: skip


@entry
def apply_loads(section: Packed, work: Floats, settings: Floats, bounds: Floats, loads: Floats, out: Floats) -> None:
    """Apply each row (N, Mx, My) of `loads` in proportion. A row of `out` gets the last state, then the ending."""
    size = settings[SIZE]
    start = unloaded(section, work, settings)
    for i in range(len(loads)):
        goal = Vector(loads[i, 0], loads[i, 1] / size, loads[i, 2] / size)
        ending, state = move(section, work, settings, bounds, start, goal, np.int64(LOAD), settings[STEP])
        store(state, out[i])
        out[i, STATE] = ending
