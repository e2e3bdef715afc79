"""Where a law steps, starts to fall and breaks. These decide how a section is integrated and solved."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._varying import greatest
from fibersec.kernels.layout import C0, C1, C2, C3, ORIGIN, UPPER

# A piece is a step if, at its slope, the law's whole strength would come or go within this strain.
_STEP_WIDTH = 2e-4
_RIPPLE = 1e-4  # of the largest stress: a tabulated curve may dip by less without falling
_BROKEN = 0.25  # the most of its strength that a broken material keeps
_SAMPLES = 8  # to a piece
_FEW = 8  # pieces

_NEVER = (math.inf, math.inf)


class Features(NamedTuple):
    """Pairs are strains in compression and in tension, as magnitudes, and infinite for never."""

    has_step: bool = False
    falls_at: tuple[float, float] = _NEVER  # where the stress first starts to fall
    snaps_at: tuple[float, float] = _NEVER  # where it steps down for good
    breaks_at: tuple[float, float] = _NEVER  # the same, or the peak before a quick fall that is not a step


RISING = Features()


def find_features(pieces: Floats) -> Features:
    """Return the features of a law's table of pieces."""
    if len(pieces) <= _FEW and rises_plainly(pieces.tolist()):
        return RISING
    inner, breaks = pieces[1:-1], pieces[:-1, UPPER]
    strain = np.linspace(breaks[:-1], breaks[1:], _SAMPLES + 1, axis=1)
    d = strain - inner[:, [ORIGIN]]
    stress = inner[:, [C0]] + d * (inner[:, [C1]] + d * (inner[:, [C2]] + d * inner[:, [C3]]))
    largest, rise = float(np.abs(stress).max()), stress[:, -1] - stress[:, 0]
    steep = _is_steep(rise, np.diff(breaks), largest)
    # A published curve may fall steeply too, but does not end there.
    drops = np.repeat(steep & (rise < -_BROKEN * largest) & ~inner[:, C2:].any(axis=1), _SAMPLES + 1)
    strain, stress = strain.ravel(), stress.ravel()
    sides = _side(strain, stress, drops, largest), _side(-strain[::-1], -stress[::-1], drops[::-1], largest)
    falls_at, snaps_at, breaks_at = zip(*sides, strict=True)
    return Features(bool(steep.any()), falls_at, snaps_at, breaks_at)


def rises_plainly(pieces: Sequence[Sequence[float]]) -> bool:
    """Return whether a law is of lines and parabolas that rise with no step, as the design laws are.

    Every new section has such laws, and plain numbers settle them far sooner than samples do.
    """
    steepest = greatest(pieces[-1][C0], -pieces[0][C0]) / _STEP_WIDTH
    for (start, *_), (stop, origin, _, c1, c2, c3) in itertools.pairwise(pieces[:-1]):
        first, last = c1 + 2 * c2 * (start - origin), c1 + 2 * c2 * (stop - origin)
        if c3 or not -1e-9 * first <= last <= first < steepest:
            return False
    return True


def _is_steep(rise: Floats, width: Floats, largest: Floats | float) -> NDArray[np.bool_]:
    """Return which pieces are steps, in a law whose largest stress is `largest`."""
    return (np.abs(rise) * _STEP_WIDTH > largest * width) & (np.abs(rise) > _RIPPLE * largest)


def _side(strain: Floats, stress: Floats, drops: NDArray[np.bool_], largest: float) -> tuple[float, float, float]:
    """Return where the positive side of a sampled law falls, snaps and breaks."""
    positive = strain >= 0
    strain, stress, drops = strain[positive], stress[positive], drops[positive]
    highest = np.maximum.accumulate(stress)
    fallen = highest - stress > _RIPPLE * largest
    if not fallen.any():
        return math.inf, math.inf, math.inf
    peaks = np.flatnonzero(stress >= highest - 1e-9 * largest)
    falls = float(strain[peaks[peaks < fallen.argmax()][-1]])
    if stress[-1] > _BROKEN * highest[-1]:
        return falls, math.inf, math.inf
    after_peak, standing = np.arange(len(strain)) >= peaks[-1], stress > _BROKEN * highest[-1]
    if (steps := drops & after_peak & standing).any():
        snaps = float(strain[steps.argmax()])
        return falls, snaps, snaps
    peak, gone = float(strain[peaks[-1]]), float(strain[(after_peak & ~standing).argmax()])
    return falls, math.inf, peak if gone <= 2 * peak else math.inf
