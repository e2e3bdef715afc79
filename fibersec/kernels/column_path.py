"""A column's path of equilibrium, through its peaks.

A step is a growth of the fastest-growing compressive strain, and is steered by that strain, which goes on
rising where the load and the shortening turn back. Where that fails, the shortening steers.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.column import (
    CONTROL,
    FAILED,
    LOAD,
    RAN_AWAY,
    SOLVED,
    STATE,
    TANGENT,
    Member,
    Scratch,
    dot,
    equilibrate,
    plane_at,
)
from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import COMPRESSION, Floats, Packed
from fibersec.kernels.limits import limit_ratio

# Why a path ends.
DROPPED, AT_LIMIT, COLLAPSED, STUCK = range(4)
# Rows of `spare`.
_HEADING, _PUSH, _BEYOND, _CHANGE, _LAST_HEADING, _LAST_STEP, SPARES = range(7)

_PEAK_TOLERANCE = 1e-7  # a bound; a smooth peak is met a hundred times closer
_ON_LIMIT = 1e-8
_GENTLE = 0.3  # of a step: the most by which a guess may leave the tangent
_FIRST_STRAIN = 0.001  # steps grow with the strain plus this


class _Fastest(NamedTuple):
    strain: float  # as a share of the limit
    station: int
    x: float
    y: float


class _Usage(NamedTuple):
    strain: float  # the largest compressive strain over its limit
    overall: float  # the same, or the largest deflection over its limit if that is more


@inner
def _fastest(section: Packed, member: Member, x: Floats) -> _Fastest:
    """Return the largest compressive strain of `x`, and where it is."""
    most = _Fastest(0.0, 0, 0.0, 0.0)
    for i in range(len(member.weights)):
        eps0, kx, ky = plane_at(member.basis, x, i)
        point = limit_ratio(section, member.limits, eps0, kx, ky)
        if point.ratio > most.strain:
            most = _Fastest(point.ratio, i, point.x, point.y)
    return most


@inner
def _usage(section: Packed, member: Member, x: Floats) -> _Usage:
    d, stations = len(member.basis), len(member.weights)
    strain = usage = _fastest(section, member, x).strain
    for i in range(stations):
        square = 0.0
        for a in range(1, d):
            deflection = 0.0
            for j in range(stations):
                deflection += member.coupling[i, j] * x[j * d + a]
            square += deflection * deflection
        usage = max(usage, math.sqrt(square) / (member.weights[i] * member.most_deflection))
    return _Usage(strain, usage)


@inner
def _shortening(member: Member, x: Floats) -> float:
    """Return the displacement on which the load factor does work."""
    d, n = len(member.basis), len(member.axial)
    axial = dot(member.axial, x, n)
    for i in range(len(member.weights)):
        for j in range(len(member.weights)):
            for a in range(1, d):
                axial += 0.5 * member.coupling[i, j] * x[i * d + a] * x[j * d + a]
    return member.grows * axial + dot(member.moments, x, n)


@inner
def _combine(out: Floats, a: Floats, scale: float, b: Floats) -> None:
    for r in range(len(out)):
        out[r] = a[r] + scale * b[r]


@inner
def _peak_between(rise: float, first: float, last: float) -> tuple[float, float]:
    """Return where the peak lies, from 0 to 1, and the most that it can exceed the higher end.

    The load rises by `rise` over the interval, with the slopes `first` > 0 and `last` at its ends.
    """
    if not last < min(rise, 0.0) or rise >= first:
        return 0.5, first
    meet = (rise - last) / (first - last)
    excess = first * meet - rise if rise > 0.0 else first * max(meet, 0.01)
    if not 0.3 < meet < 0.7:  # too lopsided for a cubic: nearly a corner
        return meet, excess
    a, b = 3.0 * (first + last - 2.0 * rise), 3.0 * rise - 2.0 * first - last
    return first / (math.sqrt(max(b * b - a * first, 0.0)) - b), excess


@inner
def _steer(section: Packed, member: Member, control: Floats, heading: Floats) -> int:
    """Make the fastest-growing compressive strain the control, and return its station."""
    d = len(member.basis)
    _, station, at_x, at_y = _fastest(section, member, heading)
    for r in range(len(member.axial)):
        row = member.basis[r % d]
        control[r] = row[0] + row[1] * at_y + row[2] * at_x if r // d == station else 0.0
    return station


@inner
def _set_heading(section: Packed, member: Member, vectors: Floats, spare: Floats) -> None:
    """Write the path's tangent for a unit step, and the elastic answer to more load."""
    n, rate = len(member.axial), _fastest(section, member, vectors[TANGENT]).strain
    for r in range(n + 1):
        spare[_LAST_HEADING, r] = spare[_HEADING, r]
        spare[_HEADING, r] = vectors[TANGENT, r] / rate
        spare[_PUSH, r] = vectors[LOAD, r] / member.elastic[r] if r < n else 0.0


@inner
def _aim_at_peak(
    section: Packed, member: Member, spare: Floats, here: Floats, overshoot: float, beyond_slope: float, secant: float
) -> tuple[float, float, float]:
    """Return the step to a bracketed peak, the most that the peak can exceed its higher end, and the gap.

    The gap is the step to the state beyond the peak, or infinity if that state is on another branch of the path.
    """
    heading, change, n = spare[_HEADING], spare[_CHANGE], len(member.axial)
    _combine(change, spare[_BEYOND], -1.0, here)
    place, excess, gap = 0.5, heading[n] * overshoot, math.inf
    apart = _fastest(section, member, change).strain
    if apart < 2.0 * overshoot:
        gap = apart
        place, excess = _peak_between(change[n], heading[n] * gap, beyond_slope * gap)
        if 0.0 < secant < gap and beyond_slope < 0.0:
            place = secant / gap
    return min(max(place, 0.001), 0.999) * min(gap, overshoot), excess, gap


@inner
def _curve_onward(spare: Floats, control: Floats, x: Floats, size: float) -> None:
    """Move a guess from the tangent to the cubic through the last two states, if the path bends gently."""
    heading, last_heading, last_step, n = spare[_HEADING], spare[_LAST_HEADING], spare[_LAST_STEP], len(x) - 1
    unit, last_unit = dot(control, heading, n), dot(control, last_heading, n)
    last = dot(control, last_step, n) / unit
    if not (size < 2.0 * last and last_unit > 0.5 * unit):
        return
    change, ratio, bend, length = spare[_CHANGE], size / last, 0.0, 0.0
    for r in range(n + 1):
        sag, turn = heading[r] - last_step[r] / last, heading[r] - last_heading[r] * (unit / last_unit)
        change[r] = size * ratio * (3.0 * sag - turn + ratio * (2.0 * sag - turn))
        if r < n:
            bend, length = max(bend, abs(change[r])), max(length, abs(size * heading[r]))
    if bend < _GENTLE * length:
        _combine(x, x, 1.0, change)


@inner
def _steered_step(
    section: Packed, member: Member, scratch: Scratch, spare: Floats, here: Floats, size: float, gap: float,
    passing: np.bool_, reach: float, far: float,
) -> int:  # fmt: skip
    """Let the fastest-growing strain grow by `size`. Across a finite `gap`, the guess curves to the state beyond."""
    x, heading, change, d = scratch.vectors[STATE], spare[_HEADING], spare[_CHANGE], len(member.basis)
    station = _steer(section, member, scratch.vectors[CONTROL], heading)
    # The tangent may carry the neighbours over their own peaks. The second try moves only the one station.
    for alone in range(2):
        for r in range(len(x)):
            x[r] = here[r]
            if r // d == station or not alone:
                x[r] += size * heading[r]
        if size < gap and gap < math.inf and not alone:
            _combine(change, change, -gap, heading)
            _combine(x, x, (size / gap) ** 2, change)
        elif passing and not alone:
            _curve_onward(spare, scratch.vectors[CONTROL], x, size)
        status = equilibrate(section, member, scratch, np.bool_(True), passing, reach, far)
        if status == SOLVED:
            break
    return status


@inner
def _pushed_step(
    section: Packed, member: Member, scratch: Scratch, spare: Floats, here: Floats, size: float, furthest: float,
    reach: float, far: float,
) -> int:  # fmt: skip
    """Shorten the column beyond its `furthest` shortening, and let it fall into a stable state."""
    x, change = scratch.vectors[STATE], spare[_CHANGE]
    _combine(x, here, size, spare[_HEADING])
    lag = furthest - _shortening(member, x)
    if lag > 0.0:
        _combine(change, x, 1e-6, spare[_PUSH])
        ahead = (lag + 0.05 * size * member.limits[0, COMPRESSION]) / (_shortening(member, change) - furthest + lag)
        _combine(x, x, 1e-6 * ahead, spare[_PUSH])
    return equilibrate(section, member, scratch, np.bool_(False), np.bool_(False), reach, far)


@entry
def trace(
    section: Packed,
    member: Member,
    scratch: Scratch,
    spare: Floats,
    path: Floats,
    growth: float,
    drop: float,
    cracking: float,
) -> tuple[int, int]:
    """Follow the path from near the state in `path[0]`. Return how many rows it fills, and why it ends.

    It ends on a limit, or where the load factor has fallen by `drop` of its highest, once the compressive strain
    is past `cracking`. Each peak that could be the highest is a row of its own. `growth` is a step's share of
    the strain so far.
    """
    vectors, n = scratch.vectors, len(member.axial)
    x, tangent = vectors[STATE], vectors[TANGENT]
    heading, beyond, change = spare[_HEADING], spare[_BEYOND], spare[_CHANGE]
    limit = member.limits[0, COMPRESSION]  # strains and steps below are shares of it
    far = 10.0 * max(limit, 0.05)

    _combine(x, path[0], 0.0, path[0])
    status = equilibrate(section, member, scratch, np.bool_(False), np.bool_(False), _FIRST_STRAIN, far)
    if status != SOLVED:
        return 0, COLLAPSED if status == RAN_AWAY else STUCK
    rows, accept, leaving_peak, recovered, pushing = 0, True, False, False, False
    best = furthest = -math.inf
    strain = usage = size = nominal = 0.0
    # While a peak is bracketed, a step of `overshoot` is known to pass it, and to reach the state `beyond`.
    overshoot, beyond_slope, undershoots = math.inf, 0.0, 0
    # The last trial's step and slope, and where the secant through two on one side of the peak has no slope.
    last_size, last_slope, secant = 0.0, 0.0, math.nan
    for _ in range(20 * len(path)):
        if accept:
            _combine(path[rows], x, 0.0, x)
            _combine(spare[_LAST_STEP], x, -1.0, path[max(rows - 1, 0)])
            rows += 1
            strain, usage = _usage(section, member, x)
            _set_heading(section, member, vectors, spare)
            # Only the fall from the highest peak may turn back, or stations could take turns for ever.
            recovered = x[n] < best and (recovered or heading[n] > 0.0)
            best, furthest = max(best, x[n]), max(furthest, _shortening(member, x))
            if usage >= 1.0 - _ON_LIMIT:
                return rows, AT_LIMIT
            if best > 0.0 and x[n] < (1.0 - drop) * best and strain * limit >= cracking:
                return rows, DROPPED
            if rows >= len(path) - 1:
                break
            size = nominal = growth * (strain + _FIRST_STRAIN / limit)
        here = path[rows - 1]

        gap = math.inf
        if overshoot < math.inf:
            size, excess, gap = _aim_at_peak(section, member, spare, here, overshoot, beyond_slope, secant)
            if undershoots >= 3:
                size = 1.5 * overshoot  # what passed for the far side may have been a stray: look again
            if excess <= _PEAK_TOLERANCE * abs(best):
                if change[n] > 0.0 and gap < nominal and _usage(section, member, beyond).overall <= 1.0:
                    _combine(path[rows], beyond, 0.0, beyond)
                    here, rows, best = path[rows], rows + 1, max(best, beyond[n])
                if drop == 0.0 and gap < math.inf and beyond_slope < 0.0 and strain * limit >= cracking:
                    return rows, DROPPED
                # At a corner the path may yet go on rising, so it is left by a short step.
                corner = heading[n] * nominal > 1e-3 * abs(best)
                overshoot, gap, leaving_peak, size = math.inf, math.inf, True, 1e-3 * nominal if corner else nominal

        _combine(x, here, size, heading)
        predicted = _usage(section, member, x).overall
        if predicted > 1.0:
            size *= (1.0 - usage) / (predicted - usage)
        could_peak = not leaving_peak and heading[n] > 0.0 and here[n] + 2.0 * heading[n] * size > best
        # Where steering has just failed on the way down, it is tried again only if the column would jump.
        status, steered = FAILED, False
        if pushing and heading[n] < 0.0:
            status = _pushed_step(section, member, scratch, spare, here, size, furthest, nominal * limit, far)
            _combine(change, x, -1.0, here)
        if not (status == SOLVED and x[n] < here[n] and _fastest(section, member, change).strain < 2.0 * size):
            passing = np.bool_(size == nominal and overshoot == math.inf)
            status = _steered_step(section, member, scratch, spare, here, size, gap, passing, nominal * limit, far)
            steered = status == SOLVED and not (recovered and _shortening(member, x) < furthest)
            # A jump could pass over a peak, so on the way up it is the last resort.
            if not steered and (status == SOLVED or not could_peak or size < 0.01 * nominal):
                status = _pushed_step(section, member, scratch, spare, here, size, furthest, nominal * limit, far)
        pushing = not steered and overshoot == math.inf

        slope, reached, moved = 0.0, math.inf, math.inf
        if status == SOLVED:
            slope, reached = tangent[n] / _fastest(section, member, tangent).strain, _usage(section, member, x).overall
            _combine(change, x, -1.0, here)
            moved = _fastest(section, member, change).strain
        closing = overshoot < math.inf and last_slope != 0.0 and 0.0 < slope / last_slope < 0.7
        secant = size + (size - last_size) * slope / (last_slope - slope) if closing else math.nan
        last_size, last_slope, accept = size, slope, False
        if could_peak and (slope <= 0.0 or x[n] < here[n] or (not steered and moved > 3.0 * size)):
            overshoot, beyond_slope, undershoots = size, slope, 0
            _combine(beyond, x, 0.0, x)
            if status != SOLVED:
                _combine(beyond, here, 1e3 * nominal, heading)
        elif reached > 1.0 + _ON_LIMIT:
            jumped = moved > 4.0 * size
            if jumped and size < (1e-7 if could_peak else 0.1) * nominal:
                return rows, COLLAPSED if status in (SOLVED, RAN_AWAY) else STUCK
            size *= 0.25 if jumped else (1.0 - usage) / (reached - usage)
            overshoot = math.inf
        elif could_peak and change[n] < 0.5 * min(heading[n], slope) * moved and size > 0.05 * nominal:
            size, overshoot = 0.5 * size, math.inf  # the load sags between two rising points: a peak may hide there
        else:
            accept, leaving_peak, undershoots = True, False, undershoots + 1
            overshoot = overshoot - size if slope > 0.0 and size < overshoot else math.inf
            last_size, secant = 0.0, secant - size
    return rows, STUCK
