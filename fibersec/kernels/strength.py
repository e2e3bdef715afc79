"""Strength under plane sections: the strain plane that reaches a limit, at a given N and direction.

A plane's shape has two angles. `tilt` runs from 0 (uniform compression) to π (uniform tension), and
`axis` is the neutral-axis angle: (eps0, kx, ky) ∝ (cos tilt, sin tilt cos axis / size, sin tilt sin axis
/ size). The shape is scaled until the first strain limit is reached. Where none is, it is scaled to
`cap`, a strain so large that the stress is fully plastic.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import SHARES, Floats, Packed
from fibersec.kernels.limits import limit_ratio, pivot_point
from fibersec.kernels.resultants import resultants
from fibersec.kernels.roots import ROUNDING, next_trial, start_search

# What the given angle fixes: the moment's direction from zero, the neutral axis, or the moment's
# direction from the line between the two poles, which lies inside every contour.
MOMENT, NEUTRAL_AXIS, AROUND = range(3)
# MISSED: no moment at this N lies on the line of the direction; the row holds the nearest one.
SOLVED, MISSED, FAILED = range(3)
# Columns of the output; N, Mx, My of each block follow them. A state is stable against a change of its axial strain
# if AXIAL_STIFFNESS is positive, and against a turn of its neutral axis if TURN_STIFFNESS is too.
N, MX, MY, EPS0, KX, KY, NA_ANGLE, STATUS, BLOCK, AT_X, AT_Y, AXIAL_STIFFNESS, TURN_STIFFNESS, COLUMNS = range(14)
# Entries of `settings`. WARM is 1 where roots are unique, so that a point may start from its neighbour's answer.
# A PIVOT_STRAIN above zero is one more limit, at the `pivot_point` of PIVOT_DEPTH. Each pole is N, Mx, My.
SIZE, CAP, WARM, PIVOT_DEPTH, PIVOT_STRAIN, TOLERANCE, TENSION_POLE = range(7)
COMPRESSION_POLE = TENSION_POLE + 3

_NEWTON_STEPS = 10
_LONGEST_TURN = 0.35  # radians; longer Newton steps tend to land on a plateau
_SCAN = 48


class _Goal(NamedTuple):
    N: float
    angle: float
    cos: float
    sin: float
    offset: float  # of the direction's line from zero moment


class _State(NamedTuple):
    """One shape's excess of N (f) and of the moment across the goal's direction over the size (g)."""

    f: float
    f_tilt: float
    f_axis: float
    g: float
    g_tilt: float
    g_axis: float
    shrink: float  # the rate at which tilting scales the plane down


@inner
def _evaluate(
    section: Packed, work: Floats, limits: Floats, settings: Floats, goal: _Goal, tilt: float, axis: float,
    row: Floats,
) -> _State:  # fmt: skip
    """Fill `row` for one shape, and return its residuals with their derivatives."""
    per_size = 1.0 / settings[SIZE]
    c, d = goal.cos * per_size, goal.sin * per_size
    cos, sin = (c, d) if axis == goal.angle else (math.cos(axis) * per_size, math.sin(axis) * per_size)
    q0, bend = math.cos(tilt), math.sin(tilt)
    if tilt == math.pi:
        bend = 0.0
    ratio, x, y, margin, block = limit_ratio(section, limits, q0, bend * cos, bend * sin)
    if settings[PIVOT_STRAIN] > 0.0:
        pivot_x, pivot_y = pivot_point(section, limits, settings[PIVOT_DEPTH], bend * cos, bend * sin)
        at_pivot = (q0 + bend * (cos * pivot_y + sin * pivot_x)) / settings[PIVOT_STRAIN]
        if at_pivot > ratio:
            ratio, x, y, margin = at_pivot, pivot_x, pivot_y, settings[PIVOT_STRAIN]
    if ratio * settings[CAP] > 1.0:
        scale, per_margin = 1.0 / ratio, 1.0 / margin
    else:
        scale, per_margin, block = settings[CAP], 0.0, -1
    eps0, kx, ky = scale * q0, scale * bend * cos, scale * bend * sin
    s = resultants(section, work, eps0, kx, ky, np.bool_(True))
    row[N], row[MX], row[MY], row[EPS0], row[KX], row[KY] = s.N, s.Mx, s.My, eps0, kx, ky
    row[NA_ANGLE], row[BLOCK], row[AT_X], row[AT_Y] = math.degrees(axis), block, x, y

    # The plane turns about the governing point, whose strain stays at its limit.
    t0, t1, t2 = -scale * bend, scale * q0 * cos, scale * q0 * sin
    shrink = (t0 + t1 * y + t2 * x) * per_margin
    t0, t1, t2 = t0 - shrink * eps0, t1 - shrink * kx, t2 - shrink * ky
    drift = (kx * x - ky * y) * per_margin
    a0, a1, a2 = -drift * eps0, -ky - drift * kx, kx - drift * ky
    g0, g1, g2 = c * s.k_x - d * s.k_y, c * s.k_xy - d * s.k_yy, c * s.k_xx - d * s.k_xy
    row[AXIAL_STIFFNESS], row[TURN_STIFFNESS] = s.k, s.k * (c * g2 - d * g1) - g0 * g0
    return _State(
        s.N - goal.N,
        s.k * t0 + s.k_y * t1 + s.k_x * t2,
        s.k * a0 + s.k_y * a1 + s.k_x * a2,
        c * s.My - d * s.Mx - goal.offset * per_size,
        g0 * t0 + g1 * t1 + g2 * t2,
        g0 * a0 + g1 * a1 + g2 * a2,
        shrink,
    )


@inner
def _tilt_step(state: _State, excess: float) -> float:
    """Return the tilt that removes an excess of N. The step follows a straight line of strain planes, so
    it is exact while no fiber leaves a straight piece of its law."""
    step = -excess / state.f_tilt
    tangent = step / (1.0 - step * state.shrink)
    if not (abs(tangent) < 0.2 and tangent * step > 0.0):
        return step
    square = tangent * tangent
    return tangent * (1.0 - square * (1.0 / 3.0 - square * (0.2 - square * (1.0 / 7.0))))  # its arctangent


@inner
def _solve_point(
    section: Packed, work: Floats, limits: Floats, settings: Floats, goal: _Goal, fixed_axis: bool | np.bool_,
    tilt: float, axis: float, stride: float, row: Floats,
) -> tuple[int, float, float, _State]:  # fmt: skip
    """Solve one point from a guess within about `stride`. Return the status, tilt, axis and last state."""
    tolerance = settings[TOLERANCE]
    low, high = goal.angle - 0.5 * math.pi, goal.angle + 0.5 * math.pi
    if not fixed_axis:
        # Newton's method on both angles at once is quickest, where the response is smooth.
        t, a, least = tilt, axis, math.inf
        for _ in range(_NEWTON_STEPS):
            s = _evaluate(section, work, limits, settings, goal, t, a, row)
            if abs(s.f) <= tolerance and abs(s.g) <= 4.0 * tolerance:
                return SOLVED, t, a, s
            if abs(s.f) + abs(s.g) >= least:
                break
            tilt, axis, least = t, a, abs(s.f) + abs(s.g)
            determinant = s.f_tilt * s.g_axis - s.f_axis * s.g_tilt
            if not (s.f_tilt < 0.0 and (determinant < 0.0 or abs(s.g) <= tolerance)):
                break
            da = (s.f * s.g_tilt - s.g * s.f_tilt) / determinant if abs(s.g) > tolerance else 0.0
            dt = _tilt_step(s, s.f + s.f_axis * da)
            damping = _LONGEST_TURN / max(abs(dt), abs(da), _LONGEST_TURN)
            t, a = t + damping * dt, a + damping * da
            if not (0.0 < t < math.pi and low < a < high):
                break

    # Nested brackets always converge: N is met at each trial axis. The moment across the direction
    # rises from `low` to `high` on a convex contour; if that finds no root, all axes are scanned.
    across = start_search(low, high, stride)
    scanned, scanning, settling = -1, False, fixed_axis
    last_g, best_reach, nearest_g, nearest_axis = 0.0, -math.inf, math.inf, axis
    while True:
        axial = start_search(math.pi, 0.0, stride)
        while True:
            s = _evaluate(section, work, limits, settings, goal, tilt, axis, row)
            if abs(s.f) <= tolerance + ROUNDING * abs(s.f_tilt):
                break
            axial, tilt = next_trial(axial, tilt, s.f, tilt + _tilt_step(s, s.f))
            if math.isnan(tilt):
                return FAILED, tilt, axis, s
        if settling:
            return (SOLVED if fixed_axis else MISSED), tilt, axis, s
        if scanning:
            reach = goal.cos * row[MX] + goal.sin * row[MY]
            if scanned > 0 and s.g * last_g <= 0.0 and reach > best_reach:
                best_reach, behind = reach, axis - 2.0 * math.pi / _SCAN
                low, high = (behind, axis) if s.g > last_g else (axis, behind)
            if abs(s.g) < nearest_g:
                nearest_g, nearest_axis = abs(s.g), axis
            scanned, last_g, axis = scanned + 1, s.g, axis + 2.0 * math.pi / _SCAN
            if scanned > _SCAN:
                scanning, settling, across = False, best_reach == -math.inf, start_search(low, high, stride)
                axis = nearest_axis if settling else 0.5 * (low + high)
            continue
        if abs(s.g) <= 4.0 * tolerance:
            return SOLVED, tilt, axis, s
        follow = -s.f_axis / s.f_tilt if s.f_tilt < 0.0 else 0.0
        across, trial = next_trial(across, axis, s.g, axis - s.g / (s.g_axis + s.g_tilt * follow))
        if math.isnan(trial):
            if scanned >= 0:
                return FAILED, tilt, axis, s
            scanned, scanning, trial, stride = 0, True, goal.angle - math.pi, 0.1
        else:
            stride = max(0.3 * abs(trial - axis), 1e-9)
            if 0.0 < tilt + follow * (trial - axis) < math.pi:
                tilt += follow * (trial - axis)
        axis = trial


@inner
def solve_about(
    section: Packed, work: Floats, limits: Floats, settings: Floats, axial: float, axis: float, guess: float,
    stride: float, row: Floats,
) -> tuple[float, float]:  # fmt: skip
    """Fill `row` with the strength about a neutral axis, from a `guess` of the tilt, which may be NaN.

    Return the tilt, and the rate at which it follows the axis.
    """
    least, most = settings[TENSION_POLE], settings[COMPRESSION_POLE]
    goal, level = _Goal(axial, axis, math.cos(axis), math.sin(axis), 0.0), (axial - least) / (most - least)
    if min(axial - least, most - axial) <= settings[TOLERANCE]:
        status, tilt, follow = SOLVED, 0.0 if level > 0.5 else math.pi, 0.0
        _evaluate(section, work, limits, settings, goal, tilt, axis, row)
    else:
        guess = guess if 0.0 < guess < math.pi else _first_tilt(level)
        status, tilt, _, s = _solve_point(
            section, work, limits, settings, goal, np.bool_(True), guess, axis, stride, row
        )
        follow = -s.f_axis / s.f_tilt if s.f_tilt < 0.0 else 0.0
    _finish(row, status, work)
    return tilt, follow


@inner
def _first_tilt(level: float) -> float:
    return 0.5 * math.pi - 1.4 * (level - 0.45)


@inner
def _finish(row: Floats, status: int, work: Floats) -> None:
    row[STATUS] = status
    for j in range(len(row) - COLUMNS):
        row[COLUMNS + j] = work[SHARES + j]


@entry
def solve_strength(
    section: Packed, work: Floats, limits: Floats, settings: Floats, axial: Floats, angles: Floats, aim: int,
    out: Floats,
) -> int:  # fmt: skip
    """Solve a row of `out` for each axial force and angle (degrees), and return the worst status.

    An axial force at or beyond a pole gives that pole.
    """
    least, most = settings[TENSION_POLE], settings[COMPRESSION_POLE]
    worst, known = SOLVED, 0
    tilt = lead = tilt_step = lead_step = angle = sin = 0.0  # `lead` is the axis less the angle
    cos, last = 1.0, _State(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for i in range(len(axial)):
        row, turned = out[i], math.radians(angles[i]) != angle
        if turned:
            angle = math.radians(angles[i])
            cos, sin = math.cos(angle), math.sin(angle)
        level, offset = min(max((axial[i] - least) / (most - least), 0.0), 1.0), 0.0
        if aim == AROUND:
            offset += (1.0 - level) * (cos * settings[TENSION_POLE + MY] - sin * settings[TENSION_POLE + MX])
            offset += level * (cos * settings[COMPRESSION_POLE + MY] - sin * settings[COMPRESSION_POLE + MX])
        goal = _Goal(axial[i], angle, cos, sin, offset)
        if min(axial[i] - least, most - axial[i]) <= settings[TOLERANCE]:
            last = _evaluate(section, work, limits, settings, goal, 0.0 if level > 0.5 else math.pi, angle, row)
            missed = aim == MOMENT and abs(last.g) > 4.0 * settings[TOLERANCE]
            status, known = (MISSED if missed else SOLVED), 0
        else:
            if known and (abs(axial[i] - axial[i - 1]) > 0.2 * (most - least) or abs(angles[i] - angles[i - 1]) > 30):
                known = 0
            if known == 0:
                tilt, lead = _first_tilt(level), 0.0
            guess, guess_lead, stride = tilt, lead, 0.1
            if known > 1:
                step = _tilt_step(last, axial[i - 1] - axial[i] + last.f_axis * lead_step)
                if turned or not 0.4 < step / tilt_step < 2.5:  # the slope of a stair says little
                    step = tilt_step
                if 0.0 < tilt + step < math.pi and abs(lead + lead_step) < 1.5:
                    guess, guess_lead = tilt + step, lead + lead_step
                stride = max(abs(step), abs(lead_step), 0.004)
            status, found, axis, last = _solve_point(
                section, work, limits, settings, goal, aim == NEUTRAL_AXIS, guess, angle + guess_lead, stride, row
            )
            tilt_step, lead_step, tilt, lead = found - tilt, axis - angle - lead, found, axis - angle
            known = known + 1 if settings[WARM] and status == SOLVED and abs(lead) < 1.5 else 0
        _finish(row, status, work)
        worst = max(worst, status)
    return worst
