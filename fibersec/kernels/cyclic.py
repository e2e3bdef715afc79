"""A history of curvature and axial force, followed step by step."""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import Sums
from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import Floats
from fibersec.kernels.roots import ROUNDING, bracketed_step
from fibersec.kernels.stepping import commit, trial
from fibersec.kernels.tiles import (
    AXIAL,
    DISSIPATED,
    EPS0,
    KX,
    KY,
    MX,
    MY,
    Tiles,
)

_TOLERANCE = 1e-9  # of the axial range, and of that times the reach for a moment
_STRIDE = 2e-4  # of strain: the longest first step of a walk, too short to leap a peak
_FURTHEST = 1.0  # of strain: where a search ends
# A search is past a true peak, and not in a dip that the section lives through, once its residual has grown
# by _SETBACK of the axial range, further than the strain _DIP from its start.
_SETBACK = 0.005
_DIP = 0.002
_MOST_TRIALS = 400

# A walk to a rising root: its start; the nearest trials below and above the root; the last residual; the least.
Walk = tuple[float, float, float, float, float]


@inner
def _advance(walk: Walk, x: float, residual: float, slope: float, may_jump: bool | np.bool_) -> tuple[Walk, float]:
    """Return the walk and its next trial, which is NaN if there is no root to go on to.

    `x` is a strain and `residual` a share of the axial range. The search walks the way that a stable section
    would move, in Newton's steps while those are short, so it ends on the nearest root that rises.
    It gives up beyond a peak, unless it `may_jump`.
    """
    start, below, above, previous, least = walk
    below, above = (x, above) if residual < 0.0 else (below, x)
    walk = (start, below, above, residual, min(least, abs(residual)))
    if below > -math.inf and above < math.inf:
        inside = bracketed_step(x, residual, slope, previous, below, above)
        return walk, inside if below < inside < above else math.nan
    past_peak = abs(residual) > least + _SETBACK and abs(x - start) > _DIP
    if (past_peak and not may_jump) or abs(x) > _FURTHEST:
        return walk, math.nan
    step = max(_STRIDE, 0.25 * abs(x - start))
    return walk, x - math.copysign(abs(residual) / slope if abs(residual) < slope * step else step, residual)


@inner
def _balance(section: Tiles, eps0: float, kx: float, ky: float, N: float, scale: float) -> tuple[float, Sums]:
    """Return the eps0 that carries N, searching from the one given, and its sums; NaN if there is none."""
    walk = (eps0, -math.inf, math.inf, math.inf, math.inf)
    for _ in range(_MOST_TRIALS):
        sums = trial(section, eps0, kx, ky, np.bool_(True))
        if abs(sums.N - N) <= _TOLERANCE * scale + ROUNDING * abs(sums.k) * (abs(eps0) + _DIP):
            return eps0, sums
        # A section that cracks through lives on in its steel; one that crushes has failed.
        walk, eps0 = _advance(walk, eps0, (sums.N - N) / scale, sums.k / scale, sums.N > N)
        if math.isnan(eps0):
            break
    return math.nan, sums


@entry
def follow_history(
    section: Tiles, curvature: Floats, N: Floats, turn: float, free: bool, scale: float, reach: float, out: Floats
) -> int:
    """Solve each step into a row of `out`. Return how many were solved before the section failed.

    `curvature` is along the direction `turn` (radians). If `free`, the curvature across that direction is
    whatever keeps the moment along it; else it is zero. `scale` is the axial range, and `reach` the furthest
    fiber's distance.
    """
    cos, sin = math.cos(turn), math.sin(turn)
    # `across` is the curvature across the direction, as a strain at the reach.
    eps0 = across = kx = ky = along = 0.0
    sums = trial(section, eps0, kx, ky, np.bool_(True))
    commit(section, np.bool_(True))
    for step in range(len(curvature)):
        along, walk = curvature[step], (across, -math.inf, math.inf, math.inf, math.inf)
        last_eps0, last_kx, last_ky, solved = eps0, kx, ky, math.nan
        balanced, misses = False, 0
        for _ in range(_MOST_TRIALS):
            next_kx, next_ky = along * cos - across / reach * sin, along * sin + across / reach * cos
            moved = reach * math.hypot(next_kx - kx, next_ky - ky)
            guess = -(sums.k_y * (next_kx - kx) + sums.k_x * (next_ky - ky)) / sums.k if sums.k > 0.0 else 0.0
            found, found_sums = _balance(
                section, eps0 + min(max(guess, -moved), moved), next_kx, next_ky, N[step], scale
            )
            if math.isnan(found):
                # The guess may lie past a peak. Start again from where every fiber is unloading.
                back = math.copysign(reach * math.hypot(next_kx - last_kx, next_ky - last_ky), N[step])
                found, found_sums = _balance(section, last_eps0 - back, next_kx, next_ky, N[step], scale)
            if math.isnan(found):
                misses += 1
                if math.isnan(solved) or misses > 8:
                    break
                across = 0.5 * (across + solved)
                continue
            eps0, kx, ky, sums, solved = found, next_kx, next_ky, found_sums, across
            residual = (sums.My * cos - sums.Mx * sin) / (scale * reach)
            if not free or abs(residual) <= 10.0 * _TOLERANCE:
                balanced = True
                break
            coupling = sums.k_x * cos - sums.k_y * sin
            slope = sums.k_yy * sin * sin - 2.0 * sums.k_xy * sin * cos + sums.k_xx * cos * cos
            slope -= coupling * coupling / sums.k if sums.k > 0.0 else 0.0
            walk, across = _advance(walk, across, residual, slope / (scale * reach * reach), np.bool_(False))
            if math.isnan(across):
                break
        if not balanced:
            return step
        row = out[step]
        row[EPS0], row[KX], row[KY], row[DISSIPATED] = eps0, kx, ky, commit(section, np.bool_(True))
        row[AXIAL], row[MX], row[MY] = sums.N, sums.Mx, sums.My
    return len(curvature)
