"""Simple superposition: plastic steel and concrete, each at its own axial force, about parallel neutral axes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import Floats, Stack
from fibersec.kernels.roots import next_trial, start_search
from fibersec.kernels.stacks import Wanted, section_at
from fibersec.kernels.strength import (
    AXIAL_STIFFNESS,
    FAILED,
    KX,
    KY,
    MISSED,
    MX,
    MY,
    SIZE,
    STATUS,
    TURN_STIFFNESS,
    solve_about,
)

# Columns of `cases`: each group's axial force, the direction in degrees, the moment wanted across it, and how far
# that may be missed. An infinite tolerance holds the neutral axis at the direction.
STEEL_N, CORE_N, ANGLE, ACROSS, TOLERANCE = range(5)


class Group(NamedTuple):
    """The steel or the concrete of each section, as `solve_strengths` takes it, and a row of its output a point."""

    stack: Stack
    limits: Floats
    settings: Floats
    out: Floats


@inner
def _about(
    group: Group, work: Floats, i: int, N: float, axis: float, guess: float, stride: float
) -> tuple[float, float, float]:
    """Solve one group. Return its tilt, the tilt's rate by the axis, and that of the moment across the axis."""
    j, row = i if len(group.limits) > 1 else 0, group.out[i]
    tilt, follow = solve_about(
        section_at(group.stack, j), work, group.limits[j], group.settings[j], N, axis, guess, stride, row
    )
    turning = row[TURN_STIFFNESS] / row[AXIAL_STIFFNESS] if row[AXIAL_STIFFNESS] > 0.0 else 0.0
    return tilt, follow, turning * math.sqrt(row[KX] ** 2 + row[KY] ** 2) * group.settings[j, SIZE] ** 2


@entry
def add_plastic_moments(steel: Group, core: Group, work: Floats, wanted: Wanted, cases: Floats) -> None:
    """Turn the axes of each case until its moment lies on the wanted line. The steel's row gets the status."""
    for i in range(len(cases)):
        if not wanted[i]:
            continue
        a, b, angle = steel.out[i], core.out[i], math.radians(cases[i, ANGLE])
        cos, sin, axis, stride = math.cos(angle), math.sin(angle), angle, np.float64(0.1)
        # On a convex contour the excess rises with the axis, and is extreme a quarter turn to either side.
        search, a_tilt, b_tilt = start_search(angle - 0.5 * math.pi, angle + 0.5 * math.pi, 4 * stride), -1.0, -1.0
        while True:
            a_tilt, a_follow, a_rate = _about(steel, work, i, cases[i, STEEL_N], axis, a_tilt, stride)
            b_tilt, b_follow, b_rate = _about(core, work, i, cases[i, CORE_N], axis, b_tilt, stride)
            a[STATUS] = max(a[STATUS], b[STATUS])
            excess = cos * (a[MY] + b[MY]) - sin * (a[MX] + b[MX]) - cases[i, ACROSS]
            if abs(excess) <= cases[i, TOLERANCE] or a[STATUS] == FAILED:
                break
            search, trial = next_trial(
                search, axis, excess, axis - excess / ((a_rate + b_rate) * math.cos(axis - angle))
            )
            if math.isnan(trial):
                if abs(excess) > 10.0 * cases[i, TOLERANCE]:
                    a[STATUS] = FAILED if search.at_above - search.at_below < math.inf else MISSED
                break
            a_tilt, b_tilt = a_tilt + a_follow * (trial - axis), b_tilt + b_follow * (trial - axis)
            axis, stride = trial, np.float64(max(0.3 * abs(trial - axis), 1e-9))
