"""A second way to integrate and bend a section, which shares no geometry, integrator or solver with fibersec.

Parts are polygons, cut into thin layers across the strain gradient. A law is only a table of its stresses.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numba
import numpy as np

LAYERS = 500  # of a part
MOST_LOSS = 0.8
ON_LIMIT, FAILED, NOT_CARRIED = range(3)


class Region(NamedTuple):
    """One material. Rings are anticlockwise round it, and clockwise round its holes."""

    rings: list[np.ndarray]
    discs: np.ndarray  # x, y and radius: the true boundary lies within their hull, and touches each
    strain: np.ndarray
    stress: np.ndarray
    initial: float
    limits: tuple[float, float]  # in compression and tension
    is_steel: bool


def disc(x: float, y: float, radius: float, sides: int) -> np.ndarray:
    """Return a regular polygon with a circle's area."""
    turns, step = 2 * math.pi * (np.arange(sides) + 0.5) / sides, 2 * math.pi / sides
    return [x, y] + radius * math.sqrt(step / math.sin(step)) * np.column_stack([np.cos(turns), np.sin(turns)])


def layers(
    region: Region, axis: float, levels: np.ndarray | None = None, count: int = LAYERS
) -> tuple[np.ndarray, ...]:
    """Return levels u along the direction `axis` (radians), and the area, ∫u dA and ∫v dA between them."""
    along, across = np.array([math.sin(axis), math.cos(axis)]), np.array([math.cos(axis), -math.sin(axis)])
    start, end = np.concatenate(region.rings), np.concatenate([np.roll(ring, -1, 0) for ring in region.rings])
    u0, u1, v0, v1 = start @ along, end @ along, start @ across, end @ across
    graded = np.interp(np.sin(np.linspace(0, math.pi / 2, count)), [0, 1], [u0.min(), u0.max()])
    cuts = np.concatenate([graded, u0[:: 1 + len(u0) // 200], [] if levels is None else levels])
    cuts = np.unique(np.clip(cuts, u0.min(), u0.max()))
    cuts = cuts[np.append(True, np.diff(cuts) > 1e-9)]
    return cuts, *np.diff(_moments_below(u0, u1, v0, v1, cuts))


@numba.njit(cache=True)
def _moments_below(u0, u1, v0, v1, cuts):
    sums = np.zeros((3, len(cuts)))
    for e in range(len(u0)):
        if abs(u1[e] - u0[e]) > 1e-11:
            slope = (v1[e] - v0[e]) / (u1[e] - u0[e])
            for j in range(len(cuts)):
                a, b = min(u0[e], cuts[j]), min(u1[e], cuts[j])
                if a != b:
                    p, q = v0[e] + slope * (a - u0[e]), v0[e] + slope * (b - u0[e])
                    sums[0, j] += (b - a) * (p + q) / 2
                    sums[1, j] += (b - a) * (a * (2 * p + q) + b * (p + 2 * q)) / 6
                    sums[2, j] += (b - a) * (p * p + p * q + q * q) / 6
    return sums


def forces(regions: list[Region], eps0: float, kx: float, ky: float) -> np.ndarray:
    """Return N, Mx and My. Layers end wherever the strain passes a point of the law."""
    axis, curvature, total = math.atan2(ky, kx), math.hypot(kx, ky), np.zeros(3)
    for region in regions:
        levels = (region.strain - region.initial - eps0) / curvature if curvature else None
        cuts, area, by_u, by_v = layers(region, axis, levels, 4 * LAYERS)
        centre = np.clip(by_u / np.maximum(area, 1e-300), cuts[:-1], cuts[1:])
        stress = np.interp(region.initial + eps0 + curvature * centre, region.strain, region.stress)
        total += stress @ area, stress @ by_u, stress @ by_v
    return _turned(total, axis)


def _turned(sums: np.ndarray, axis: float) -> np.ndarray:
    N, by_u, by_v = sums
    return np.array([N, by_u * math.cos(axis) - by_v * math.sin(axis), by_u * math.sin(axis) + by_v * math.cos(axis)])


def limit_ratio(regions: list[Region], eps0: float, kx: float, ky: float) -> float:
    """Return the greatest share of its limit that any strain reaches."""
    ratio = 0.0
    for region in regions:
        x, y, radius = region.discs.T
        strain, spread = region.initial + eps0 + kx * y + ky * x, math.hypot(kx, ky) * radius
        ratio = max(ratio, (strain + spread).max() / region.limits[0], (spread - strain).max() / region.limits[1])
    return ratio


def bend(regions: list[Region], N: float, degrees: float) -> tuple[int, np.ndarray]:
    """Bend about a fixed neutral axis in small steps. Return how that ends, and N, Mx and My there."""
    axis, parts, facts = math.radians(degrees), numba.typed.List(), []
    for region in regions:
        work = np.append(0.0, np.cumsum(np.diff(region.strain) * (region.stress[1:] + region.stress[:-1]) / 2))
        work -= np.interp(0.0, region.strain, work)
        parts.append((*map(np.ascontiguousarray, layers(region, axis)), region.strain, region.stress, work))
        u = region.discs[:, :2] @ [math.sin(axis), math.cos(axis)]
        reach = (u + region.discs[:, 2]).max(), (u - region.discs[:, 2]).min()
        tears = _fall(-region.strain[::-1], -region.stress[::-1]) if region.is_steel else math.inf
        facts.append(
            (region.initial, *reach, *np.minimum(region.limits, 2.0), _fall(region.strain, region.stress), tears)
        )
    ending, sums = _march(parts, np.array(facts), N, not any(region.is_steel for region in regions))
    return ending, _turned(np.array(sums), axis)


def _fall(strain: np.ndarray, stress: np.ndarray) -> float:
    """Return the positive strain at which the stress first starts to fall."""
    highest = np.maximum.accumulate(stress * (strain >= 0))
    fallen = np.flatnonzero((strain > 0) & (stress < highest - 1e-4 * np.abs(stress).max()))
    return strain[np.flatnonzero(stress[: fallen[0]] >= highest[fallen[0]])[-1]] if len(fallen) else math.inf


@numba.njit(cache=True)
def _sums(parts, facts, eps0, curvature):
    """Each layer takes the mean stress over its strains, which keeps the sums continuous at a step."""
    N = by_u = by_v = 0.0
    for p in range(len(parts)):
        cuts, area, first_u, first_v, strains, stresses, work = parts[p]
        k, last = 0, 0.0
        for j in range(len(cuts)):
            strain = facts[p, 0] + eps0 + curvature * cuts[j]
            while k < len(strains) - 2 and strain >= strains[k + 1]:
                k += 1
            d = strain - strains[k]
            here = work[k] + d * (
                stresses[k] + 0.5 * d * (stresses[k + 1] - stresses[k]) / (strains[k + 1] - strains[k])
            )
            if j:
                width = curvature * (cuts[j] - cuts[j - 1])
                mean = (here - last) / width if width > 1e-13 else np.interp(strain, strains, stresses)
                N, by_u, by_v = N + mean * area[j - 1], by_u + mean * first_u[j - 1], by_v + mean * first_v[j - 1]
            last = here
    return N, by_u, by_v


@numba.njit(cache=True)
def _past(facts, column, eps0, curvature):
    for row in facts:
        if row[0] + eps0 + curvature * row[1] > row[column] or -row[0] - eps0 - curvature * row[2] > row[column + 1]:
            return True
    return False


@numba.njit(cache=True)
def _balance(parts, facts, N, eps0, curvature, stride):
    """Walk the way that the unbalanced force pushes, to the first root. It is NaN if there is none."""
    excess = _sums(parts, facts, eps0, curvature)[0] - N
    sign, start = math.copysign(1.0, excess), eps0
    # A law may break at its limit, so the walk pauses there.
    low, high = -facts[:, 4] - curvature * facts[:, 2], facts[:, 3] - curvature * facts[:, 1]
    pause = (low - facts[:, 0]).max() + 1e-11 if sign > 0 else (high - facts[:, 0]).min() - 1e-11
    while abs(eps0) < 5.0:
        trial = eps0 - sign * (stride + 0.1 * abs(eps0 - start))
        trial = pause if (trial - pause) * (eps0 - pause) < 0 else trial
        beyond = _sums(parts, facts, trial, curvature)[0] - N
        if beyond * sign <= 0:
            for _ in range(40):
                share = min(max(excess / (excess - beyond), 0.02), 0.98) if excess != beyond else 0.5
                middle = eps0 + share * (trial - eps0)
                value = _sums(parts, facts, middle, curvature)[0] - N
                if abs(value) < 0.01:
                    break
                if value * sign > 0:
                    eps0, excess = middle, value
                else:
                    trial, beyond = middle, value
            return middle
        eps0, excess = trial, beyond
    return math.nan


@numba.njit(cache=True)
def _march(parts, facts, N, no_steel):
    depth = facts[:, 1].max() - facts[:, 2].min()
    curvature, growth, slope = 1e-6 / depth, 0.02, 0.0
    eps0 = _balance(parts, facts, N, 0.0, curvature, 2e-6)
    if math.isnan(eps0) or _past(facts, 3, eps0, curvature):
        return NOT_CARRIED, (0.0, 0.0, 0.0)
    sums = _sums(parts, facts, eps0, curvature)
    lowest, base, crest = sums[1], 0.0, -math.inf
    while True:
        strain = curvature * depth + 2e-4
        step = growth * strain / depth
        found = _balance(parts, facts, N, eps0 + slope * step, curvature + step, 0.02 * growth * strain)
        ends = math.isnan(found) or _past(facts, 3, found, curvature + step)
        on_limit = ends and abs(found - eps0) < 1e-3 * strain
        if not ends:
            following = _sums(parts, facts, found, curvature + step)
            if no_steel or _past(facts, 5, found, curvature + step):
                if sums[1] > crest:
                    crest, base = sums[1], lowest
                ends = following[1] < crest - MOST_LOSS * min(abs(crest), crest - base) - 1.0
        if ends:
            if growth < 1e-6:
                return (ON_LIMIT if on_limit else FAILED), sums
            growth *= 0.25
        else:
            slope = min(max((found - eps0) / step, -depth), depth)
            eps0, curvature, sums, lowest = found, curvature + step, following, min(lowest, following[1])
            growth = min(1.5 * growth, 0.02)
