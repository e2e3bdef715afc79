"""The state in which bending at constant N ends. It is the strength wherever laws fall, and roots may be many."""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import Vector
from fibersec.kernels.bending import BRITTLE, trace
from fibersec.kernels.jit import entry
from fibersec.kernels.layout import Floats, Packed
from fibersec.kernels.path import (
    ARRIVED,
    COLLAPSED,
    COS,
    FREE_ACROSS,
    M_ALONG,
    NEAR_PEAK,
    PRELOAD,
    SIN,
    SIZE,
    SOFTENING,
    STEP,
    UNCONVERGED,
    curvatures,
    move,
    recall,
    state_excess,
    store,
    unloaded,
)

# Columns of `cases`. The angle is in degrees. HELD is the moment across it, or NaN to hold the neutral axis.
AXIAL, ANGLE, HELD, PURPOSE = range(4)
# Columns of the output. HIGHEST is the greatest moment along the angle on the way.
EPS0, KX, KY, HIGHEST, ENDING, COLUMNS = range(6)
NOT_CARRIED = -1  # an ending: the section does not carry N with that moment across the angle


@entry
def bend_to_end(
    section: Packed, work: Floats, settings: Floats, bounds: Floats, cases: Floats, last: float, rows: Floats,
    out: Floats,
) -> None:  # fmt: skip
    """Follow each case from no load, up to the curvature `last`. `settings` and `rows` are overwritten."""
    for i in range(len(cases)):
        N, radians, held = cases[i, AXIAL], math.radians(cases[i, ANGLE]), cases[i, HELD]
        settings[COS], settings[SIN], settings[FREE_ACROSS] = math.cos(radians), math.sin(radians), held == held
        across = held / settings[SIZE] if held == held else 0.0
        state = unloaded(section, work, settings)
        kind = np.int64(PRELOAD)
        ending, state = move(section, work, settings, bounds, state, Vector(N, 0.0, across), kind, settings[STEP])
        highest = state.M_along
        if ending == ARRIVED:
            store(state, rows[0])
            ending, count = trace(section, work, settings, bounds, N, across, last, int(cases[i, PURPOSE]), rows)
            state = recall(rows[count - 1])
            for j in range(count):
                highest = max(highest, rows[j, M_ALONG])
            # Only uncracked concrete held the moment to its direction. A strength does not lean on that.
            cracked = state_excess(section, settings, bounds[SOFTENING:], state) < -NEAR_PEAK
            if ending == COLLAPSED and cracked and N < 0.0 and held == held and cases[i, PURPOSE] != BRITTLE:
                ending = NOT_CARRIED
        elif ending != UNCONVERGED:
            ending = NOT_CARRIED
        out[i, KX], out[i, KY] = curvatures(settings, state)
        out[i, EPS0], out[i, HIGHEST], out[i, ENDING] = state.eps0, highest * settings[SIZE], ending
