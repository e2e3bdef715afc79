"""Strengths by summing thin strips, and the formulas of a paper and a code. It imports nothing from fibersec.

The tests of the examples take their expected values from here. Units are N, mm and MPa, and compression is positive.
"""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import shapely
from scipy.optimize import brentq


class Strips(NamedTuple):
    """One material, cut parallel to the neutral axis. `stress` takes strains, and `top` is its highest level."""

    y: np.ndarray
    area: np.ndarray
    stress: Callable
    top: float
    is_concrete: bool


def box(B, D, r=0.0):
    inner = shapely.box(r - B / 2, r - D / 2, B / 2 - r, D / 2 - r)
    return inner.buffer(r, quad_segs=32) if r else inner


def disc(D, x=0.0, y=0.0):
    """A polygon with the area of the circle."""
    return shapely.Point(x, y).buffer(D / 2 * math.sqrt(math.pi / 64 / math.sin(math.pi / 64)), quad_segs=32)


def strips(shape, stress, angle=0, *, is_concrete=False):
    shape = shapely.affinity.rotate(shape, angle, origin=(0, 0))
    left, bottom, right, top = shape.bounds
    edges = np.linspace(bottom, top, 301)
    pieces = np.array([shapely.clip_by_rect(shape, left - 1, edges[i], right + 1, edges[i + 1]) for i in range(300)])
    pieces = pieces[shapely.area(pieces) > 0]
    return Strips(shapely.get_y(shapely.centroid(pieces)), shapely.area(pieces), stress, top, is_concrete)


def steel(fy, E=205000):
    return lambda strain: np.clip(E * strain, -fy, fy)


def parabola(fc):
    return lambda strain: fc * (1 - (1 - np.clip(strain / (0.93e-3 * fc**0.25), 0, 1)) ** 2)


def filled(outer, inner, tube, core, angle=0):
    return [strips(outer - inner, tube, angle), strips(inner, core, angle, is_concrete=True)]


def rectangular(B, D, t, r, tube, core, angle=0):
    return filled(box(B, D, r), box(B - 2 * t, D - 2 * t, max(r - t, 0)), tube, core, angle)


def circular(D, t, tube, core):
    return filled(disc(D), disc(D - 2 * t), tube, core)


def forces(parts, eps0, curvature):
    """Return N and M."""
    each = [(part.y, part.area * part.stress(eps0 + curvature * part.y)) for part in parts]
    return sum(force.sum() for _, force in each), sum(force @ y for y, force in each)


def bent(parts, N, curvature):
    """Return eps0 and M at the lowest eps0 that carries N, or NaN."""
    span = curvature * parts[0].top
    trials = np.linspace(-span - 0.003, span + 0.005, 40)
    for low, high in itertools.pairwise(trials):
        if forces(parts, high, curvature)[0] > N:
            eps0 = brentq(lambda eps0: forces(parts, eps0, curvature)[0] - N, low, high, xtol=1e-13)
            return eps0, forces(parts, eps0, curvature)[1]
    return math.nan, math.nan


def plastic(parts, N):
    """The full plastic moment: the curvature is so large that only one strip is elastic."""
    return bent(parts, N, 3e-3)[1]


def ultimate(parts, N, eps_cu=0.004):
    """The moment with the top of the concrete at `eps_cu`."""
    top = max(part.top for part in parts if part.is_concrete)
    curvature = brentq(lambda k: forces(parts, eps_cu - k * top, k)[0] - N, 1e-9, 1e-2, xtol=1e-15)
    return forces(parts, eps_cu - curvature * top, curvature)[1]


def moment_curvature(parts, N, last):
    curvatures = np.r_[0, np.geomspace(last / 200, last, 60)]
    return curvatures, np.array([bent(parts, N, curvature)[1] for curvature in curvatures])


def peak(parts, N, last):
    return np.nanmax(moment_curvature(parts, N, last)[1])


def end_moment(parts, N, L):
    """The greatest end moment of a column in uniform bending, with a bow of L/1000.

    M'' = -N (curvature + the bow's curvature) is integrated from mid-height to the end, for each moment at mid-height.
    """
    curvatures, moments = moment_curvature(parts, N, 6e-5)
    rising = slice(np.nanargmax(moments) + 1)
    M, slope, step = np.linspace(0.3, 1, 200) * np.nanmax(moments), 0.0, L / 400
    for i in range(200):
        bow = L / 1000 * (math.pi / L) ** 2 * math.cos(math.pi * i * step / L)
        slope -= N * (np.interp(M, moments[rising], curvatures[rising]) + bow) * step * (1 if i else 0.5)
        M = M + slope * step
    return M.max()


def sakino(width, t, fy, fc, *, is_circular=False):
    """The laws of tube and core by Sakino et al. (2004), as docs/laws.md states them."""
    core, ey = width - 2 * t, fy / 205000
    fcp = min(1, 1.67 * core**-0.112) * fc
    fl = 2 * t * 0.19 * fy / core if is_circular else 0
    effective = 4.1 / 23 * fl if is_circular else 2 * t**2 * (width - t) * fy / core**3
    K = 1 + 4.1 * fl / fcp
    ecc = 0.94e-3 * fcp**0.25 * (1 + 4.7 * (K - 1))
    V, W = (6900 + 3320 * fcp**0.5) * ecc / (K * fcp), 1.5 - 0.0171 * fcp + 2.39 * effective**0.5

    def concrete(strain):
        X = np.maximum(strain, 0) / ecc
        return np.maximum(K * fcp * (V * X + (W - 1) * X**2) / (1 + (V - 2) * X + W * X**2), 0)

    if is_circular:
        return lambda strain: np.clip(205000 * strain, -1.08 * fy, 0.89 * fy), concrete
    w = width / t * ey**0.5
    assert w < 2.03
    buckles, S = (6.06 / w**2 - 0.801 / w + 1.10, 1 / (0.698 + 0.128 * w**2)) if w <= 1.54 else (1, 1)
    strains, stresses = [-1, 1, buckles, buckles + 3.59], [-1, 1, min(S, 1.15), 1.19 - 0.207 * w]
    return lambda strain: fy * np.interp(strain / ey, strains, stresses), concrete


def second_moment(part):
    return part.area @ part.y**2


def ec4_utilization(B, t, r, fy, fc, L, load, *, ratios=(1, 1), Ea=210000, cap_mu=False):
    """EN 1994-1-1, 6.7.3.6 and 6.7.3.7, for a square tube with design strengths. `load` is N, Mx, My."""
    tube, core = parts = rectangular(B, B, t, r, steel(fy), parabola(fc / 1.5))
    Ecm = 22000 * ((fc + 8) / 10) ** 0.3
    Ncr = math.pi**2 * 0.9 * (Ea * second_moment(tube) + 0.5 * Ecm * second_moment(core)) / L**2
    most = plastic(parts, 0) if cap_mu else math.inf

    def excess(utilization):
        N, *moments = np.divide(load, utilization)
        growth, Mpl = 1 / (1 - N / Ncr), min(plastic(parts, N), most)
        x, y = (max(1, max(0.44, 0.66 + 0.44 * r) * growth) * M for r, M in zip(ratios, moments, strict=True))
        bow = N * L / 300 * growth
        return max((max(x, y) + bow) / 0.9, x + y + bow) / Mpl - 1

    return brentq(excess, 0.7, 2, xtol=1e-6)
