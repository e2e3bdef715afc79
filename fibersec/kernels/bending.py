"""Moment-curvature curves at constant N, and the points on them where something happens."""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import Vector
from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import Floats, Packed
from fibersec.kernels.path import (
    ALONG,
    ARRIVED,
    BEND,
    CELL,
    M_ALONG,
    ONE_STEP,
    PRELOAD,
    SIZE,
    SOFTENING,
    STEP,
    STEPPED,
    STRAINED,
    TOLERANCE,
    UNCONVERGED,
    State,
    downhill,
    move,
    recall,
    state_excess,
    store,
    unloaded,
)
from fibersec.kernels.roots import MOST_STEPS, bracketed_step

# How a curve ends, besides the endings of a move. FULL: it needs more rows.
SPENT, FULL = UNCONVERGED + 1, UNCONVERGED + 2
# What `locate` finds: a strain limit, the moment falling to a level, or a peak.
LIMIT, FALL, PEAK = range(3)
# What a curve is traced for. SHOWN: every peak, until no moment is left. ULTIMATE: only its end, which is also
# where crushing has taken the share MOST_LOSS of the moment. BRITTLE: the same, and cracking counts as crushing.
SHOWN, ULTIMATE, BRITTLE = range(3)
MOST_LOSS = 0.8

_TOOTH_DEPTH, _NEAR_TOP = 3e-5, 2e-3  # as shares of the moment
_TOOTH_WIDTH = 5e-3  # as a share of the strain
_LONG_STEP = 0.25  # as a share of the strain, where the steps between points are not shown


@inner
def _slope(settings: Floats, s: State) -> float:
    """Return the moment's derivative by the curvature along the path."""
    d = downhill(settings, s, Vector(-s.k_nu, 0.0, -s.k_uv), np.bool_(False))
    return s.k_uu + s.k_nu * d.n + s.k_uv * d.v


@entry
def locate(
    section: Packed, work: Floats, settings: Floats, bounds: Floats, N: float, across: float, event: int,
    limits: Floats, level: float, row: Floats, beyond: float,
) -> None:  # fmt: skip
    """Move the state in `row` on to an event that happens before the curvature `beyond`.

    Each trial starts from the last state before the event, so all lie on the path. An event that the path
    jumps over is placed where the jump starts.
    """
    before = trial = recall(row)
    at, last_at, last_value, ending = before.along, math.nan, math.inf, ARRIVED
    width = (1e-8 if event == PEAK else 1e-12) * beyond
    for _ in range(MOST_STEPS):
        if event == LIMIT:
            value, tolerance = state_excess(section, settings, limits, trial), 1e-13
        elif event == PEAK:
            value, tolerance = -_slope(settings, trial), settings[TOLERANCE] / beyond
        else:
            value, tolerance = level - trial.M_along, settings[TOLERANCE]
        if ending != ARRIVED or (event == PEAK and trial.M_along < before.M_along - 4.0 * settings[TOLERANCE]):
            value = math.inf
        if value <= tolerance:
            before = trial
        else:
            beyond = at
        if abs(value) <= tolerance or beyond - before.along <= width:
            break
        slope = (value - last_value) / (at - last_at) if max(abs(value), abs(last_value)) < math.inf else 0.0
        at, last_at, last_value = bracketed_step(at, value, slope, last_value, before.along, beyond), at, value
        ending, trial = move(
            section, work, settings, bounds, before, Vector(N, at, across), np.int64(BEND), settings[STEP]
        )
    store(before, row)


@entry
def bend(
    section: Packed, work: Floats, settings: Floats, bounds: Floats, N: float, across: float, curvatures: Floats,
    rows: Floats,
) -> tuple[int, int]:  # fmt: skip
    """Apply N, then write the state at each curvature. Return the ending and the number of states.

    The row after those holds the last state that the path reached. The number is -1 if N is not carried.
    """
    state = unloaded(section, work, settings)
    ending, count = ARRIVED, -1
    while ending == ARRIVED and count < len(curvatures):
        along, kind = (0.0, PRELOAD) if count < 0 else (curvatures[count] * settings[SIZE], BEND)
        ending, state = move(
            section, work, settings, bounds, state, Vector(N, along, across), kind, np.float64(_LONG_STEP)
        )
        if ending == ARRIVED:
            count += 1
            if count:
                store(state, rows[count - 1])
    store(state, rows[max(count, 0)])
    return ending, count


@entry
def trace(
    section: Packed, work: Floats, settings: Floats, bounds: Floats, N: float, across: float, last: float,
    purpose: int, rows: Floats,
) -> tuple[int, int]:  # fmt: skip
    """Follow the curve from the state in the first row, in steps of its own. Return the ending and the rows used.

    It runs to the curvature `last` if that is finite; else to the strain limits `bounds`, or until the
    moment is spent. Peaks that may be the highest are located, and get rows of their own.
    """
    state, step, count = recall(rows[0]), settings[STEP], 1
    share, highest, span, ending = step, state.M_along, 0.0, STEPPED
    noise, climb = 100.0 * settings[TOLERANCE], 0.0  # `climb` is the last slope, if it rose
    crest, base, lowest = -math.inf, 0.0, state.M_along  # the greatest moment while softening, and the least before it
    goal = Vector(N, min(last * settings[SIZE], 1e3), across)
    while ending == STEPPED:
        if count + 2 > len(rows):
            return FULL, count
        ending, found = move(section, work, settings, bounds, state, goal, np.int64(ONE_STEP), share)
        if ending > STEPPED or found.along <= state.along:
            break
        # The rise in moment, and what the tangents at the two ends make of it.
        run, rise = found.along - state.along, found.M_along - state.M_along
        first, second = run * _slope(settings, state), run * _slope(settings, found)
        reach = max(span, abs(found.M_along - rows[0, M_ALONG]))
        top = max(state.M_along + 2.0 * max(first, 0.0), found.M_along - 2.0 * min(second, 0.0))
        error = abs(rise - first) - noise
        # Fibers crush a row at a time, which gives the curve teeth, any of which may be the peak. They are
        # sought where a meshed section's curve levels off near its top, or a chord is outside both tangents.
        levels = settings[CELL] > 0.0 and min(rise, first, second) < 0.3 * climb * run - noise
        hides = max(min(first, second) - rise, rise - max(first, second)) > _TOOTH_DEPTH * reach + noise
        longest = step / 16.0 if error > 0.2 * step * reach else step
        if purpose == SHOWN and top >= highest - _NEAR_TOP * reach and (levels or hides):
            longest = min(longest, 0.1 * _TOOTH_WIDTH if hides else _TOOTH_WIDTH)
        if share > longest:
            share, ending = 0.5 * share, STEPPED
            continue
        if error < 0.05 * step * reach and longest == step:
            share = min(2.0 * share, step)

        softening, spent = purpose == BRITTLE or state_excess(section, settings, bounds[SOFTENING:], found) > 0.0, 0.0
        if softening and state.M_along > crest:
            crest, base = state.M_along, lowest
        if softening and purpose != SHOWN:
            spent = crest - MOST_LOSS * min(abs(crest), crest - base)
        for event in (FALL, LIMIT, PEAK):
            if event == FALL:
                met = last == math.inf and softening and found.M_along < spent - noise <= state.M_along
            elif event == LIMIT:
                met = last == math.inf and state_excess(section, settings, bounds, found) > 0.0
            else:
                met = first > 0.01 * noise and min(rise, second) < 0.0 and top >= highest
            if met:
                store(state, rows[count])
                locate(section, work, settings, bounds, N, across, event, bounds, spent, rows[count], found.along)
                if event == FALL:
                    # Where the moment jumps past zero, a curve that is shown ends after the jump.
                    jumped = purpose == SHOWN and rows[count, M_ALONG] > noise
                    ending, found = SPENT, found if jumped else recall(rows[count])
                elif event == LIMIT:
                    ending, found = STRAINED, recall(rows[count])
                elif state.along < rows[count, ALONG] < found.along and rows[count, M_ALONG] > highest:
                    highest, count = rows[count, M_ALONG], count + 1
                    if softening:
                        crest, base = highest, lowest
        if found.along > state.along:
            store(found, rows[count])
            climb, lowest = max(rise / run, 0.0), min(lowest, found.M_along)
            state, span, highest, count = found, reach, max(highest, found.M_along), count + 1
    return ending, count
