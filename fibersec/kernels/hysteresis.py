"""The rules of unloading, on one tile of fibers. Compression is positive.

A rule's `_stress` writes the trial's stress and modulus from the last committed state, which it leaves
alone. Its `_commit` makes the trial part of the history, and may return the energy that it dissipates.
Nearly every `if` in a loop is a choice between two values, so the loops vectorise.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fibersec.kernels.elementary import exp, log
from fibersec.kernels.fibers import apply_law
from fibersec.kernels.jit import inlined, vectorised
from fibersec.kernels.layout import C0, C1, C2, C3, ORIGIN, UPPER, Floats
from fibersec.kernels.tiles import (
    ABSORBED,
    AREA,
    FATIGUE,
    FURTHEST,
    LAST_STRAIN,
    LAST_STRESS,
    MODULUS,
    OWN,
    PLASTIC,
    RELOADING,
    REOPENING,
    SCRATCH,
    STRAIN,
    STRESS,
    STRIDE,
    WIDEST,
    YIELD_HIGH,
    YIELD_LOW,
)

_TINY = 1e-30  # keeps 0/0 out of a fiber that has not moved
_FEW_PIECES = 6

# Entries of a rule's `constants`. Each starts with its elastic modulus.
ELASTIC, ENDURANCE = range(2)  # a spring
FY, HARDENING, R0, CR1, CR2, A1, A2, A3, A4 = range(1, 10)  # Menegotto-Pinto
PEAK, LAST, FOCUS = range(1, 4)  # concrete: the strains of `materials.unloading.Cracking`

# The rules' own rows of a tile.
# Menegotto-Pinto: the sign of travel (0 at first), the branch's start, the strain from there to where its
# asymptotes meet, its sharpness, and the furthest reversals.
HEADING, TURN_STRAIN, TURN_STRESS, SPAN, SHARPNESS, MOST, LEAST = range(OWN, OWN + 7 * STRIDE, STRIDE)
# Skeleton curve: the plastic strain gathered in compression and in tension, both positive.
CRUSHED, STRETCHED = range(OWN, OWN + 2 * STRIDE, STRIDE)


@vectorised
def spring_stress(tile: Floats, count: int, constants: Floats) -> None:
    """Elastic-perfectly plastic."""
    E = constants[ELASTIC]
    for i in range(count):
        low, high = tile[YIELD_LOW + i], tile[YIELD_HIGH + i]
        elastic = E * (tile[STRAIN + i] - tile[PLASTIC + i])
        above = low if elastic < low else elastic
        tile[STRESS + i] = high if above > high else above
        tile[MODULUS + i] = E if (elastic > low) & (elastic < high) else 0.0


@vectorised
def spring_fatigue(tile: Floats, count: int, constants: Floats) -> None:
    """Weaken each spring to 1 / (1 + (p / endurance)²), where p is all its plastic strain. `steel_commit` follows."""
    compliance, rate = 1.0 / constants[ELASTIC], 1.0 / constants[ENDURANCE]
    for i in range(count):
        before = tile[FATIGUE + i]
        after = before + rate * abs(tile[STRAIN + i] - compliance * tile[STRESS + i] - tile[PLASTIC + i])
        kept = (1.0 + before * before) / (1.0 + after * after)
        tile[FATIGUE + i] = after
        tile[YIELD_LOW + i] *= kept
        tile[YIELD_HIGH + i] *= kept


@vectorised
def steel_commit(tile: Floats, count: int, constants: Floats, lag: float) -> float:
    """Note the plastic strain of any steel, and return the work done on it.

    `lag` is the last stress's share in that of the flow: 0 for a spring, which flows only at its yield stress.
    """
    compliance, dissipated = 1.0 / constants[ELASTIC], 0.0
    for i in range(count):
        stress = tile[STRESS + i]
        plastic = tile[STRAIN + i] - compliance * stress
        dissipated += tile[AREA + i] * (stress + lag * (tile[LAST_STRESS + i] - stress)) * (plastic - tile[PLASTIC + i])
        tile[PLASTIC + i] = plastic
    return dissipated


@vectorised
def rounded_stress(tile: Floats, count: int, constants: Floats) -> None:
    """Menegotto-Pinto: σ = σr + E d [b + (1 - b) / (1 + |d/span|^R)^(1/R)], with d = ε - εr."""
    E, b = constants[ELASTIC], constants[HARDENING]
    # Short loops keep more fibers in flight than one long chain would.
    for i in range(count):
        tile[SCRATCH + i], tile[MODULUS + i] = tile[SPAN + i], tile[SHARPNESS + i]
    if _any_turn(tile, count):
        _turned_branches(tile, count, constants)
    for i in range(count):
        d = tile[STRAIN + i] - _either(_turns(tile, i), tile[LAST_STRAIN + i], tile[TURN_STRAIN + i])
        tile[STRESS + i] = tile[MODULUS + i] * log((abs(d) + _TINY) / (abs(tile[SCRATCH + i]) + 1e-20))
    for i in range(count):
        tile[SCRATCH + i] = exp(-abs(tile[STRESS + i]))
    for i in range(count):
        # With p = |d/span|^R, `small` is the lesser of p and 1/p, so nothing overflows.
        log_p, small = tile[STRESS + i], tile[SCRATCH + i]
        tile[STRESS + i] = ((log_p if log_p > 0.0 else 0.0) + log(1.0 + small)) / (tile[MODULUS + i] + _TINY)
        tile[MODULUS + i] = (small if log_p > 0.0 else 1.0) / (1.0 + small)
    for i in range(count):
        turns, secant = _turns(tile, i), (1.0 - b) * exp(-tile[STRESS + i])
        d = tile[STRAIN + i] - _either(turns, tile[LAST_STRAIN + i], tile[TURN_STRAIN + i])
        tile[STRESS + i] = _either(turns, tile[LAST_STRESS + i], tile[TURN_STRESS + i]) + E * d * (b + secant)
        tile[MODULUS + i] = E * (b + secant * tile[MODULUS + i])


@vectorised
def _either(condition: bool, first: float, second: float) -> float:
    """Choose between values that are both loaded already: a choice of addresses would not vectorise."""
    return first if condition else second


@vectorised
def _turns(tile: Floats, i: int) -> bool:
    step, heading = tile[STRAIN + i] - tile[LAST_STRAIN + i], tile[HEADING + i]
    return (step * heading < 0.0) | (heading == 0.0)


@vectorised
def _any_turn(tile: Floats, count: int) -> bool:
    turning = 0
    for i in range(count):
        turning += _turns(tile, i)
    return turning > 0


@vectorised
def _turned_branches(tile: Floats, count: int, constants: Floats) -> None:
    """Write the span to SCRATCH and the sharpness to MODULUS, for each fiber that starts a new branch."""
    E, b, r0, cR1, cR2 = constants[ELASTIC], constants[HARDENING], constants[R0], constants[CR1], constants[CR2]
    ey = constants[FY] / E
    # The asymptotes move out by a (range / 2 C ey)^0.8, with (a, C) = (a1, a2) toward compression.
    pressed = constants[A1] * (2.0 * constants[A2] * ey) ** -0.8
    pulled = constants[A3] * (2.0 * constants[A4] * ey) ** -0.8
    for i in range(count):
        strain, turns = tile[LAST_STRAIN + i], _turns(tile, i)
        sign = 1.0 if tile[STRAIN + i] >= strain else -1.0
        most, least = tile[MOST + i], tile[LEAST + i]
        most, least = most if most > ey else ey, least if least < -ey else -ey
        ahead = most if sign > 0.0 else least
        behind = (least if least < strain else strain) if sign > 0.0 else (most if most > strain else strain)
        growth = abs(tile[HEADING + i]) * (pressed if sign > 0.0 else pulled) * exp(0.8 * log(abs(ahead - behind)))
        span = sign * (1.0 + growth) * ey + (b * E * strain - tile[LAST_STRESS + i]) / (E * (1.0 - b))
        z = abs(ahead - strain - span) / ey
        tile[SCRATCH + i] = span if turns else tile[SPAN + i]
        tile[MODULUS + i] = r0 * (1.0 - cR1 * z / (cR2 + z)) if turns else tile[SHARPNESS + i]


@vectorised
def rounded_commit(tile: Floats, count: int, constants: Floats) -> None:
    """Start the new branch of each fiber that has turned."""
    if not _any_turn(tile, count):
        return
    _turned_branches(tile, count, constants)
    for i in range(count):
        turns, strain, heading = _turns(tile, i), tile[LAST_STRAIN + i], tile[HEADING + i]
        step, most, least = tile[STRAIN + i] - strain, tile[MOST + i], tile[LEAST + i]
        tile[SPAN + i], tile[SHARPNESS + i] = tile[SCRATCH + i], tile[MODULUS + i]
        tile[TURN_STRAIN + i] = strain if turns else tile[TURN_STRAIN + i]
        tile[TURN_STRESS + i] = tile[LAST_STRESS + i] if turns else tile[TURN_STRESS + i]
        tile[MOST + i] = strain if turns & (heading > 0.0) & (strain > most) else most
        tile[LEAST + i] = strain if turns & (heading < 0.0) & (strain < least) else least
        tile[HEADING + i] = 1.0 if step > 0.0 else -1.0 if step < 0.0 else heading


@vectorised
def _look_up(tile: Floats, count: int, pieces: Floats, buckets: NDArray[np.uint16]) -> None:
    """Write the law's stress and modulus at the strains in SCRATCH."""
    if len(pieces) > _FEW_PIECES:
        apply_law(pieces, buckets, tile[SCRATCH : SCRATCH + count], tile[STRESS:], tile[MODULUS:])
        return
    # Trying each of a few pieces on every fiber is faster than finding each fiber's own.
    for p in range(1, len(pieces) - 1):
        low, high, origin = pieces[p - 1, UPPER], pieces[p, UPPER], pieces[p, ORIGIN]
        c0, c1, c2, c3 = pieces[p, C0], pieces[p, C1], pieces[p, C2], pieces[p, C3]
        for i in range(count):
            strain = tile[SCRATCH + i]
            above, reached = strain if strain > low else low, (strain >= low) | (p == 1)
            d = (above if above < high else high) - origin
            slope = c1 + d * (2.0 * c2 + d * (3.0 * c3)) if (strain >= low) & (strain < high) else 0.0
            tile[STRESS + i] = c0 + d * (c1 + d * (c2 + d * c3)) if reached else tile[STRESS + i]
            tile[MODULUS + i] = slope if reached else tile[MODULUS + i]


@vectorised
def skeleton_stress(tile: Floats, count: int, constants: Floats, pieces: Floats, buckets: NDArray[np.uint16]) -> None:
    """Elastic, within the law shifted by the plastic strain gathered on the other side."""
    E = constants[ELASTIC]
    for i in range(count):
        strain = tile[STRAIN + i]
        pressed = strain >= tile[CRUSHED + i] - tile[STRETCHED + i]
        tile[SCRATCH + i] = strain + tile[STRETCHED + i] if pressed else strain - tile[CRUSHED + i]
    _look_up(tile, count, pieces, buckets)
    for i in range(count):
        elastic, bound = E * (tile[STRAIN + i] - tile[CRUSHED + i] + tile[STRETCHED + i]), tile[STRESS + i]
        within = elastic <= bound if elastic >= 0.0 else elastic >= bound
        tile[STRESS + i] = elastic if within else bound
        tile[MODULUS + i] = E if within else tile[MODULUS + i]


@vectorised
def skeleton_commit(tile: Floats, count: int) -> None:
    """Add the step's plastic strain to its side; `steel_commit` comes first."""
    for i in range(count):
        flow = tile[PLASTIC + i] - tile[CRUSHED + i] + tile[STRETCHED + i]
        tile[CRUSHED + i] += flow if flow > 0.0 else 0.0
        tile[STRETCHED + i] -= flow if flow < 0.0 else 0.0


@vectorised
def any_on_law(tile: Floats, count: int) -> bool:
    """Tell whether any concrete is beyond its furthest compression or its widest opening. In most steps none is."""
    beyond = 0
    for i in range(count):
        strain = tile[STRAIN + i]
        beyond += (strain >= tile[FURTHEST + i]) | (strain - tile[PLASTIC + i] < tile[WIDEST + i])
    return beyond > 0


@vectorised
def cracking_law(tile: Floats, count: int, pieces: Floats, buckets: NDArray[np.uint16]) -> None:
    """Write the law's stress and modulus for `cracking_stress`. An opening counts from the plastic strain."""
    for i in range(count):
        strain = tile[STRAIN + i]
        tile[SCRATCH + i] = strain if strain >= tile[FURTHEST + i] else strain - tile[PLASTIC + i]
    _look_up(tile, count, pieces, buckets)


@vectorised
def cracking_stress(tile: Floats, count: int, constants: Floats) -> None:
    """Concrete: the law beyond the furthest compression and the widest opening, and straight lines within.

    With a focus, stress moves at slope E between the reloading line and half of it.
    """
    E, floor = constants[ELASTIC], 0.5 if constants[FOCUS] < 0.0 else 1.0
    for i in range(count):
        strain, reloading = tile[STRAIN + i], tile[RELOADING + i]
        closed = strain - tile[PLASTIC + i]
        elastic = tile[LAST_STRESS + i] + E * (strain - tile[LAST_STRAIN + i])
        slope = _either(
            closed < 0.0, tile[REOPENING + i], reloading * (1.0 if elastic >= reloading * closed else floor)
        )
        between = (closed >= 0.0) & (elastic > slope * closed) & (elastic < reloading * closed)
        on_law = (strain >= tile[FURTHEST + i]) | (closed < tile[WIDEST + i])
        stress, modulus = elastic if between else slope * closed, E if between else slope
        tile[STRESS + i] = _either(on_law, tile[STRESS + i], stress)
        tile[MODULUS + i] = _either(on_law, tile[MODULUS + i], modulus)


@vectorised
def _area_under(pieces: Floats, low: float, high: float) -> float:
    """Return the integral of a law between two strains."""
    p, beyond = 0, len(pieces) - 1
    while p < beyond:
        middle = (p + beyond) // 2
        p, beyond = (middle + 1, beyond) if pieces[middle, UPPER] <= low else (p, middle)
    area = 0.0
    while low < high:
        end = min(high, pieces[p, UPPER])
        half, d = 0.5 * (end - low), 0.5 * (end + low) - pieces[p, ORIGIN]
        c2, c3 = pieces[p, C2], pieces[p, C3]
        mean = pieces[p, C0] + d * (pieces[p, C1] + d * (c2 + d * c3)) + half * half * (c2 / 3.0 + d * c3)
        area, low, p = area + 2.0 * half * mean, end, p + 1
    return area


@vectorised
def _new_work(tile: Floats, count: int, pieces: Floats) -> float:
    """Return the work done along the law itself, beyond the furthest compression and the widest opening.

    It is integrated exactly, since a crack may open in the middle of a step.
    """
    work = 0.0
    for i in range(count):
        strain = tile[STRAIN + i]
        if strain > tile[FURTHEST + i]:
            area = _area_under(pieces, tile[FURTHEST + i], strain)
            tile[ABSORBED + i] += area
            work += tile[AREA + i] * area
        elif strain - tile[PLASTIC + i] < tile[WIDEST + i] and tile[WIDEST + i] > pieces[0, UPPER]:
            work -= tile[AREA + i] * _area_under(pieces, strain - tile[PLASTIC + i], tile[WIDEST + i])
        elif strain - tile[PLASTIC + i] < tile[WIDEST + i]:  # before its first point a law is constant
            work -= tile[AREA + i] * pieces[0, C0] * (tile[WIDEST + i] - strain + tile[PLASTIC + i])
    return work


@vectorised
def cracking_commit(tile: Floats, count: int, constants: Floats, pieces: Floats) -> float:
    """Move the plastic strain of each fiber that is further in compression, and note wider openings.

    Return the work done, less the gain in what unloading along straight lines would give back.
    """
    E, peak, last, focus = constants[ELASTIC], constants[PEAK], constants[LAST], constants[FOCUS]
    work, twice = _new_work(tile, count, pieces) if any_on_law(tile, count) else 0.0, 0.0
    for i in range(count):
        strain, stress = tile[STRAIN + i], tile[STRESS + i]
        closed = strain - tile[PLASTIC + i]
        further, wider = strain > tile[FURTHEST + i], closed < tile[WIDEST + i]
        # The part of the step between no stress and the furthest compression. Only a focus makes a loop there.
        top = tile[FURTHEST + i] - tile[PLASTIC + i]
        top_stress, was = tile[RELOADING + i] * top, tile[LAST_STRAIN + i] - tile[PLASTIC + i]
        inside = tile[LAST_STRESS + i] * (top if further else closed) - (top_stress if further else stress) * was
        lost = inside if (focus < 0.0) & (was > 0.0) & (closed > 0.0) else 0.0
        reached = strain if strain < last else last
        h = reached / peak
        karsan_jirsa = reached * (0.145 * h + 0.13) if h < 2.0 else peak * (0.707 * (h - 2.0) + 0.834)
        # The strain that unloading gives back.
        recovered, least = strain - karsan_jirsa if peak < np.inf else 0.0, stress / E
        recovered = recovered if recovered > least else least
        # A law that stiffens must not give back more than it took.
        most = 2.0 * tile[ABSORBED + i] / (abs(stress) + _TINY)
        recovered = recovered if recovered < most else most
        recovered = _to_focus(strain, stress, E, focus) if focus < 0.0 else recovered
        lost -= stress * recovered - top_stress * top if further else 0.0
        lost -= stress * closed - tile[REOPENING + i] * tile[WIDEST + i] ** 2 if wider else 0.0
        twice += tile[AREA + i] * lost
        _remember(tile, i, recovered)
    return work + 0.5 * twice


@vectorised
def focus_commit(tile: Floats, count: int, constants: Floats) -> None:
    """Do as `cracking_commit` does under a focus, but without its count of the energy."""
    E, focus = constants[ELASTIC], constants[FOCUS]
    for i in range(count if any_on_law(tile, count) else 0):
        _remember(tile, i, _to_focus(tile[STRAIN + i], tile[STRESS + i], E, focus))


@inlined
def _to_focus(strain: float, stress: float, E: float, focus: float) -> float:
    """Return the strain that unloading toward the focus gives back."""
    return stress * (strain - focus) / (stress - E * focus + _TINY)


@inlined
def _remember(tile: Floats, i: int, recovered: float) -> None:
    strain, stress = tile[STRAIN + i], tile[STRESS + i]
    closed = strain - tile[PLASTIC + i]
    further, wider = strain > tile[FURTHEST + i], closed < tile[WIDEST + i]
    tile[FURTHEST + i] = strain if further else tile[FURTHEST + i]
    tile[PLASTIC + i] = strain - recovered if further else tile[PLASTIC + i]
    tile[RELOADING + i] = stress / (recovered + _TINY) if further else tile[RELOADING + i]
    tile[WIDEST + i] = closed if wider else tile[WIDEST + i]
    tile[REOPENING + i] = stress / (closed - _TINY) if wider else tile[REOPENING + i]
