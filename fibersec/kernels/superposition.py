"""Superposition of elastic steel and cracked elastic concrete, each with its own strain plane.

The moment is maximised over the core's three forces; the steel carries the rest. The optimum mostly sits on
a kink, where several points are at their limit at once, so it is approached from inside along the path of
a logarithmic barrier. Every state on the way is in equilibrium and within the limits.

Forces are in units of the axial range and lengths of the section's size; u runs along the given angle and
v across it.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.algebra import (
    ZERO,
    ZERO_MATRIX,
    Matrix,
    Vector,
    added,
    dot,
    moved,
    sandwich,
    times,
    turned,
    turned_back,
)
from fibersec.kernels.barrier import barrier, flexibility, newton_step
from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import SHARES, Floats, Packed, Stack
from fibersec.kernels.limits import limit_ratio
from fibersec.kernels.resultants import resultants
from fibersec.kernels.stacks import Wanted, section_at

# Rows of `cases`: the angle in degrees, the uniform strains to start from, the first weight of the barrier
# (0 keeps the start), and how many of the core's forces are held: 0, 1 (its N) or 3.
ANGLE, STEEL_STRAIN, CORE_STRAIN, SOFTNESS, HELD = range(5)
# Columns of the output. N, Mx, My of each steel block, then of each concrete block, follow them.
SOLVED, BLOCK, AT_X, AT_Y, STEEL_PLANE, CORE_PLANE, COLUMNS = 0, 1, 2, 3, 4, 7, 10
UNKNOWNS = 5  # the core's N, Mu, Mv, and the whole section's Mu, Mv

# About how far the moment falls short of the optimum: the aim, and the most where rounding ends the path early.
_GAP, _WIDEST_GAP = 1e-12, 5e-8
_CENTRED = 0.1  # Newton's decrement, squared, below which a state counts as on the path
# Long strides down the path can jam against a curved limit. And since the core's barrier eases as points leave
# the compressed zone, many points can trap the path at an empty zone. So attempts grow more careful: each has the
# least share of the barrier that a stride keeps, its trials, and how many points the core's barrier may weigh as.
_ATTEMPTS = ((0.002, 300.0, math.inf), (0.2, 1000.0, 16.0), (0.6, 5000.0, 4.0), (0.9, 20000.0, 2.0))
_PENALTY = 1e3  # on the moment across the direction, against 1 for the moment along it


class Problem(NamedTuple):
    """Steel and concrete with linear laws, and their limits as the discs of `barrier`."""

    steel: Packed
    core: Packed
    steel_limits: Floats
    core_limits: Floats
    steel_discs: Floats
    core_discs: Floats
    cone: Floats  # one disc, on the core's forces: their resultant lies within its circumscribed circle
    size: float
    force: float


class Problems(NamedTuple):
    """The same for each section of a stack, along a first axis."""

    steel: Stack
    core: Stack
    steel_limits: Floats
    core_limits: Floats
    steel_discs: Floats
    core_discs: Floats
    cone: Floats
    size: Floats
    force: Floats


@inner
def _problem_at(every: Problems, i: int) -> Problem:
    return Problem(
        section_at(every.steel, i), section_at(every.core, i), every.steel_limits[i], every.core_limits[i],
        every.steel_discs[i], every.core_discs[i], every.cone[i], every.size[i], every.force[i],
    )  # fmt: skip


@inner
def _forces(
    part: Packed, work: Floats, size: float, force: float, cos: float, sin: float, plane: Vector
) -> tuple[Vector, Matrix]:
    """Return the forces and the stiffness of `part`."""
    eps0, kx, ky = turned_back(plane, cos / size, sin / size)
    forces, stiffness = turned(resultants(part, work, eps0, kx, ky, np.bool_(True)), cos / size, sin / size)
    return moved(ZERO, 1.0 / force, forces), added(ZERO_MATRIX, 1.0 / force, stiffness)


@inner
def _trapped(problem: Problem, work: Floats, cos: float, sin: float, core: Vector, worth: Vector) -> bool:
    """Return whether a far-off state of the core is plainly better, so that the optimum is only a local one.

    `worth` is what each force of the core gains, in the barrier's units. Read as a strain plane, it compresses
    the core just where that pays.
    """
    eps0, kx, ky = turned_back(worth, cos / problem.size, sin / problem.size)
    ratio = limit_ratio(problem.core, problem.core_limits, eps0, kx, ky).ratio
    rival = moved(ZERO, 1.0 / ratio if ratio > 0.0 else 0.0, worth)
    change = moved(_forces(problem.core, work, problem.size, problem.force, cos, sin, rival)[0], -1.0, core)
    slack = 4.0 * (len(problem.steel_discs) + 8) + 1e-3 * math.sqrt(dot(worth, worth) * dot(change, change))
    return dot(worth, change) > slack


@inner
def _optimise(
    problem: Problem,
    work: Floats,
    system: Floats,
    case: Floats,
    fixed_axis: bool,
    through_zero: bool,
    attempt: tuple[float, float, float],
) -> tuple[float, Vector, Vector]:
    """Return the last state on the path: its gap, and the planes of steel and core."""
    size, unit, held, softness = problem.size, problem.force, int(case[HELD]), case[SOFTNESS]
    cos, sin = math.cos(math.radians(case[ANGLE])), math.sin(math.radians(case[ANGLE]))
    steel_plane, plane = Vector(case[STEEL_STRAIN], 0.0, 0.0), Vector(case[CORE_STRAIN], 0.0, 0.0)
    if softness == 0.0:
        return 0.0, steel_plane, plane
    total, k = _forces(problem.steel, work, size, unit, cos, sin, steel_plane)
    steel = flexibility(k, fixed_axis)
    core, k = _forces(problem.core, work, size, unit, cos, sin, plane)
    total = moved(total, 1.0, core)
    # An unsymmetric section starts off the direction's line, and is pressed onto it from that side.
    side = math.copysign(1.0, total.v) if through_zero and abs(total.v) > 1e-13 else 0.0
    softness += _PENALTY * side * total.v

    least_keep, trials, most_points = attempt
    thinning = min(most_points / len(problem.core_discs), 1.0)
    step_core = step_total = ZERO
    share, descent, merit, best = 0.0, 0.0, math.inf, (math.inf, steel_plane, plane)
    for _ in range(int(trials)):
        # Try a share of the step: find a plane that gives the core about those forces, and its N exactly.
        new_total, wanted = moved(total, share, step_total), moved(core, share, step_core)
        new_plane, new_core, new_k = plane, core, k
        for correction in range(4 if held < 3 and wanted.n > 0.0 else 0):
            lack = moved(wanted, -1.0, new_core)
            miss = abs(lack.n) + abs(lack.u) + (0.0 if fixed_axis else abs(lack.v))
            if correction and miss <= 0.02 * min(softness, 0.01 * wanted.n):
                break
            new_plane = moved(new_plane, 1.0, times(flexibility(new_k, fixed_axis), lack))
            new_core, new_k = _forces(problem.core, work, size, unit, cos, sin, new_plane)
            scale = wanted.n / new_core.n
            new_plane, new_core = moved(ZERO, scale, new_plane), moved(ZERO, scale, new_core)
            if not scale < 1e6:
                break
        new_steel = times(steel, moved(new_total, -1.0, new_core))
        walls, steel_slope, steel_curve = barrier(problem.steel_discs, cos, sin, new_steel)
        core_slope, core_curve, cone_slope, cone_curve = ZERO, ZERO_MATRIX, ZERO, ZERO_MATRIX
        if held < 3:
            value, core_slope, core_curve = barrier(problem.core_discs, cos, sin, new_plane)
            within = Vector(wanted.n, new_core.u, 0.0 if fixed_axis else new_core.v)
            cone, cone_slope, cone_curve = barrier(problem.cone, 1.0, 0.0, within)
            walls += thinning * value + cone
            core_slope, core_curve = moved(ZERO, thinning, core_slope), added(ZERO_MATRIX, thinning, core_curve)
        if side != 0.0:
            walls += -math.log(side * new_total.v) if side * new_total.v > 0.0 else math.inf
        gain = share * (step_total.u - _PENALTY * side * step_total.v) / softness
        if not walls - gain < merit - 0.1 * share * descent:
            share *= 0.5
            if share < 1e-12:
                break
            continue
        merit, total, core, k, plane, steel_plane = walls, new_total, new_core, new_k, new_plane, new_steel

        # Newton's equations in the forces. As the crack moves the core's stiffness changes, which curves its limits.
        steel_slope, steel_curve = times(steel, steel_slope), sandwich(steel, steel_curve)
        if held < 3:
            soft = flexibility(k, fixed_axis)
            core_slope = times(soft, core_slope)
            length = dot(times(k, core_slope), core_slope)
            if length > 0.0:
                nudge = 1e-4 * math.sqrt(abs(dot(core, plane)) / length)
                _, nudged = _forces(problem.core, work, size, unit, cos, sin, moved(plane, nudge, core_slope))
                core_curve = added(core_curve, 1.0 / nudge, added(k, -1.0, nudged))
            core_slope, core_curve = (
                moved(core_slope, 1.0, cone_slope),
                added(sandwich(soft, core_curve), 1.0, cone_curve),
            )
        slope, both = moved(core_slope, -1.0, steel_slope), added(core_curve, 1.0, steel_curve)
        slopes = (slope.n, slope.u, slope.v, steel_slope.u, steel_slope.v - (1.0 / total.v if side else 0.0))
        gains = (0.0, 0.0, 0.0, 1.0 / softness, -_PENALTY * side / softness)
        s, last = steel_curve, steel_curve.vv + (1.0 / total.v**2 if side else 0.0)
        triangle = (
            both.nn, both.nu, both.nv, -s.nu, -s.nv,
            both.uu, both.uv, -s.uu, -s.uv,
            both.vv, -s.uv, -s.vv,
            s.uu, s.uv,
            last,
        )  # fmt: skip
        free = (held < 1, held < 3, held < 3 and not fixed_axis, held < 4, side != 0.0)
        at = 0
        for i in range(UNKNOWNS):
            for j in range(i, UNKNOWNS):
                system[i, j], at = triangle[at] if free[i] and free[j] else 1.0 * (i == j), at + 1
            system[i, UNKNOWNS] = gains[i] - slopes[i] if free[i] else 0.0
            system[i, UNKNOWNS + 1] = slopes[i] if free[i] else 0.0
        newton_step(system)
        descent = 0.0
        for i in range(UNKNOWNS):
            descent += (gains[i] - slopes[i]) * system[i, UNKNOWNS]

        step_core = Vector(system[0, UNKNOWNS], system[1, UNKNOWNS], system[2, UNKNOWNS])
        step_total, share = Vector(0.0, system[3, UNKNOWNS], system[4, UNKNOWNS]), 1.0
        if descent < _CENTRED:
            # While the moment is off the line, the penalty is the objective, and sets its scale.
            gap = softness / (_PENALTY if side * total.v > softness else 1.0)
            worth = moved(steel_slope, 1.0, times(steel_curve, moved(step_total, -1.0, step_core)))
            if gap <= _WIDEST_GAP and held == 0 and _trapped(problem, work, cos, sin, core, worth):
                break
            best = (gap, steel_plane, plane)
            if gap <= _GAP:
                break
            # Near the path: stiffen the barrier, and step along the path's tangent.
            keep = max(min(0.1, math.sqrt(gap / case[SOFTNESS])), 0.999 * _GAP / gap, least_keep)
            softness, merit, descent = keep * softness, math.inf, 0.0
            tangent = system[:, UNKNOWNS + 1]
            step_core = moved(moved(ZERO, keep, step_core), 1.0 - keep, Vector(tangent[0], tangent[1], tangent[2]))
            step_total = moved(moved(ZERO, keep, step_total), 1.0 - keep, Vector(0.0, tangent[3], tangent[4]))
    return best


@entry
def superpose(
    problems: Problems, work: Floats, system: Floats, wanted: Wanted, cases: Floats, fixed_axis: bool,
    through_zero: bool, out: Floats,
) -> None:  # fmt: skip
    """Solve a row of `out` for each row of `cases`; `system` is scratch of UNKNOWNS × (UNKNOWNS + 2).

    With `fixed_axis` both planes bend about the angle's axis. Otherwise the moment grows along the angle:
    from zero if `through_zero`, else from the moment of the start.
    """
    for i in range(len(cases)):
        if not wanted[i]:
            continue
        problem = _problem_at(problems, i if len(problems.size) > 1 else 0)
        row, angle = out[i], math.radians(cases[i, ANGLE])
        gap, steel_plane, core_plane = math.inf, ZERO, ZERO
        for attempt in _ATTEMPTS:
            new_gap, new_steel, new_core = _optimise(problem, work, system, cases[i], fixed_axis, through_zero, attempt)
            if new_gap < gap:
                gap, steel_plane, core_plane = new_gap, new_steel, new_core
            if gap <= (_GAP if attempt == _ATTEMPTS[0] else _WIDEST_GAP):
                break
        c, d, column = math.cos(angle) / problem.size, math.sin(angle) / problem.size, COLUMNS
        for part, plane, at in (
            (problem.steel, steel_plane, STEEL_PLANE + 0),
            (problem.core, core_plane, CORE_PLANE + 0),
        ):
            row[at], row[at + 1], row[at + 2] = turned_back(plane, c, d)
            resultants(part, work, row[at], row[at + 1], row[at + 2], np.bool_(True))
            for j in range(3 * len(part.blocks)):
                row[column], column = work[SHARES + j], column + 1
        at = STEEL_PLANE
        ratio, x, y, _, block = limit_ratio(problem.steel, problem.steel_limits, row[at], row[at + 1], row[at + 2])
        row[SOLVED], row[BLOCK], row[AT_X], row[AT_Y] = gap <= _WIDEST_GAP and ratio <= 1.0 + 1e-9, block, x, y
