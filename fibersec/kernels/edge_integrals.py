"""The integrals of a law along one stretch of a boundary, in closed form where that keeps its digits.

With u along the strain gradient and v across it, Green's theorem gives ∫∫ f(u) v^m dA = -∮ f(u) v^(m+1) / (m+1) du.
Each function returns `Sums` with u in place of y and v in place of x, and without the divisors m + 1.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.algebra import Sums
from fibersec.kernels.antiderivatives import integrals_at
from fibersec.kernels.jit import inlined
from fibersec.kernels.layout import C0, C1, C2, C3, ORIGIN, Floats

_MOST_POINTS = 11
# Row n holds the n-point Gauss rule, for odd n.
_NODES, _WEIGHTS = np.zeros((2, _MOST_POINTS + 1, _MOST_POINTS))
for _n in range(3, _MOST_POINTS + 1, 2):
    _NODES[_n, :_n], _WEIGHTS[_n, :_n] = np.polynomial.legendre.leggauss(_n)


class Cubic(NamedTuple):
    """One piece of a law about some strain: its stress there, and the factors of d, d² and d³."""

    c0: float
    c1: float
    c2: float
    c3: float


class Chord(NamedTuple):
    """The middle of a chord, and half of its run from start to end."""

    u: float
    v: float
    half_u: float
    half_v: float


@inlined
def cubic_about(pieces: Floats, p: int, strain: float) -> Cubic:
    """Return piece `p`, expanded about a strain."""
    d, c1, c2, c3 = strain - pieces[p, ORIGIN], pieces[p, C1], pieces[p, C2], pieces[p, C3]
    return Cubic(
        pieces[p, C0] + d * (c1 + d * (c2 + d * c3)), c1 + d * (2.0 * c2 + d * (3.0 * c3)), c2 + 3.0 * d * c3, c3
    )


@inlined
def _under_arc(radius: float, wa: float, sa: float, wb: float, sb: float) -> float:
    """Return ∫ s dw along an arc of at most a quarter turn."""
    square = radius * radius
    return 0.5 * (wb * sb - wa * sa) + square * math.atan((sa * wb - wa * sb) / (square + sa * sb + wa * wb))


@inlined
def level_line(stress: float, chord: Chord) -> Sums:
    """Integrate a constant stress along a line."""
    u, v, hu, hv = chord
    force = -2.0 * stress * hu
    m_u, m_v = force * (u * v + hu * hv * (1 / 3)), force * (v * v + hv * hv * (1 / 3))
    return Sums(force * v, m_u, m_v, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def level_arc(stress: float, u: float, v: float, radius: float, wa: float, sa: float, wb: float, sb: float) -> Sums:
    """Integrate a constant stress along an arc about (u, v), from (wa, sa) to (wb, sb) as seen from there."""
    p0, j0 = wb - wa, _under_arc(radius, wa, sa, wb, sb)
    p1, p2, j1 = 0.5 * p0 * (wb + wa), (wb * wb * wb - wa * wa * wa) * (1 / 3), (sa * sa * sa - sb * sb * sb) * (1 / 3)
    n = -stress * (v * p0 + j0)
    m_v = stress * (p2 - (v * v + radius * radius) * p0 - 2.0 * v * j0)
    return Sums(n, u * n - stress * (v * p1 + j1), m_v, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


@inlined
def line_by_parts(pieces: Floats, first: int, last: int, strain: float, half_range: float, chord: Chord) -> Sums:
    """Integrate along a line from piece `first` to piece `last`. The `strain` is that at its middle."""
    u, v, hu, hv = chord
    stress_a, first_a, second_a, third_a = integrals_at(pieces, first, strain - half_range)
    stress_b, first_b, second_b, third_b = integrals_at(pieces, last, strain + half_range)
    # With t from -1 to 1 along the line, s and m are the integrals of the stress and the modulus times t^i.
    per = 1.0 / half_range
    s0 = per * (first_b - first_a)
    s1 = per * (first_b + first_a - per * (second_b - second_a))
    s2 = s0 - 2.0 * per * per * (second_b + second_a - per * (third_b - third_a))
    m0, m1 = per * (stress_b - stress_a), per * (stress_b + stress_a - s0)
    m2, m3 = m0 - 2.0 * per * s1, per * (stress_b + stress_a - 3.0 * s2)
    s0, s1 = -hu * (v * s0 + hv * s1), -hu * (v * s1 + hv * s2)  # from here on, times -v du
    m0, m1, m2 = -hu * (v * m0 + hv * m1), -hu * (v * m1 + hv * m2), -hu * (v * m2 + hv * m3)
    k_u, k_v, k_ut, k_vt = u * m0 + hu * m1, v * m0 + hv * m1, u * m1 + hu * m2, v * m1 + hv * m2
    return Sums(
        s0, u * s0 + hu * s1, v * s0 + hv * s1,
        m0, k_u, k_v, u * k_u + hu * k_ut, v * k_u + hv * k_ut, v * k_v + hv * k_vt,
    )  # fmt: skip


@inlined
def whole_disc(law: Cubic, curvature: float, u: float, v: float, radius: float) -> Sums:
    """Integrate one piece, expanded about the centre (u, v), over a disc. The mean of u² about that is r²/4."""
    area, square = math.pi * radius * abs(radius), 0.25 * radius * radius
    lift = curvature * curvature * square
    force, k = area * (law.c0 + law.c2 * lift), area * (law.c1 + 3.0 * law.c3 * lift)
    lean = 2.0 * area * law.c2 * curvature * square
    own_u, own_v = area * square * (law.c1 + 6.0 * law.c3 * lift), area * square * (law.c1 + 2.0 * law.c3 * lift)
    k_vv = k * v * v + own_v  # own_v is also the moment of the stress about the centre, for a unit curvature
    return Sums(
        force, force * u + curvature * own_v, 2.0 * force * v,
        k, k * u + lean, 2.0 * k * v, (k * u + 2.0 * lean) * u + own_u, 2.0 * (k * u + lean) * v, 3.0 * k_vv,
    )  # fmt: skip


@inlined
def arc(
    law: Cubic, curvature: float, u: float, v: float, radius: float, wa: float, sa: float, wb: float, sb: float
) -> Sums:
    """Integrate one piece, expanded about the centre (u, v), along an arc that is given as for `level_arc`."""
    rr, wwa, wwb, cube_a, cube_b = radius * radius, wa * wa, wb * wb, sa * sa * sa, sb * sb * sb
    # p and j are the integrals of w^i and of s w^i.
    p0, p1, p2 = wb - wa, 0.5 * (wwb - wwa), (wwb * wb - wwa * wa) * (1 / 3)
    p3, p4 = 0.5 * p1 * (wwb + wwa), 0.2 * (wwb * wwb * wb - wwa * wwa * wa)
    p5 = 0.5 * p2 * (wwb * wb + wwa * wa)
    j0 = _under_arc(radius, wa, sa, wb, sb)
    j1, j2 = (cube_a - cube_b) * (1 / 3), 0.25 * (rr * j0 + wa * cube_a - wb * cube_b)
    j3 = 0.2 * (2.0 * rr * j1 + wwa * cube_a - wwb * cube_b)
    j4 = (3.0 * rr * j2 + wwa * wa * cube_a - wwb * wb * cube_b) * (1 / 6)
    # The stress is a cubic a in w, and the modulus a parabola b. f and g are their integrals times w^i, and s.
    a0, a1, a2, a3 = law.c0, law.c1 * curvature, law.c2 * curvature**2, law.c3 * curvature**3
    b0, b1, b2 = law.c1, 2.0 * law.c2 * curvature, 3.0 * law.c3 * curvature**2
    f0, f1 = a0 * p0 + a1 * p1 + a2 * p2 + a3 * p3, a0 * p1 + a1 * p2 + a2 * p3 + a3 * p4
    f2 = a0 * p2 + a1 * p3 + a2 * p4 + a3 * p5
    fs0, fs1 = a0 * j0 + a1 * j1 + a2 * j2 + a3 * j3, a0 * j1 + a1 * j2 + a2 * j3 + a3 * j4
    g0, g1 = b0 * p0 + b1 * p1 + b2 * p2, b0 * p1 + b1 * p2 + b2 * p3
    g2, g3 = b0 * p2 + b1 * p3 + b2 * p4, b0 * p3 + b1 * p4 + b2 * p5
    gs0, gs1, gs2 = b0 * j0 + b1 * j1 + b2 * j2, b0 * j1 + b1 * j2 + b2 * j3, b0 * j2 + b1 * j3 + b2 * j4
    n, k, k_w, reach = -(v * f0 + fs0), -(v * g0 + gs0), -(v * g1 + gs1), v * v + rr
    k_u, k_v = u * k + k_w, g2 - reach * g0 - 2.0 * v * gs0
    return Sums(
        n, u * n - v * f1 - fs1, f2 - reach * f0 - 2.0 * v * fs0,
        k, k_u, k_v,
        u * (k_u + k_w) - v * g2 - gs2,
        u * k_v + g3 - reach * g1 - 2.0 * v * gs1,
        3.0 * v * g2 + gs2 - v * (v * v + 3.0 * rr) * g0 - (3.0 * v * v + rr) * gs0,
    )  # fmt: skip


@inlined
def by_gauss(pieces: Floats, p: int, strain: float, curvature: float, chord: Chord, radius: float) -> Sums:
    """Integrate piece `p` along a line, which three points do exactly, or to rounding error along an arc.

    `strain` is that at u = 0.
    """
    um, vm, hu, hv = chord
    offset, c0, c1, c2, c3 = strain - pieces[p, ORIGIN], pieces[p, C0], pieces[p, C1], pieces[p, C2], pieces[p, C3]
    # The bulge, tan(sweep / 4), parametrises an arc with no trigonometry; a line has 0.
    bulge, points = 0.0, 3
    if radius != 0.0:
        apothem = math.sqrt(max(radius * radius - hu * hu - hv * hv, 0.0))
        bulge = math.sqrt(hu * hu + hv * hv) / (radius + math.copysign(apothem, radius))
        size = abs(bulge)
        points = 5 if size < 0.02 else 7 if size < 0.1 else 9 if size < 0.22 else _MOST_POINTS
    n = m_u = m_v = k = k_u = k_v = k_uu = k_uv = k_vv = 0.0
    stretch = 1.0 + bulge * bulge
    for g in range(np.uint64(points)):
        node = _NODES[np.uint64(points), g]
        u, v, du = um + node * hu, vm + node * hv, hu
        if bulge != 0.0:
            tau = bulge * node
            shrink = 1.0 / (1.0 + tau * tau)
            along, across = node * stretch * shrink, (bulge - tau * node) * shrink
            u, v = um + along * hu + across * hv, vm + along * hv - across * hu
            du = stretch * shrink * shrink * ((1.0 - tau * tau) * hu - 2.0 * tau * hv)
        strip = -_WEIGHTS[np.uint64(points), g] * du * v
        d = offset + curvature * u
        force = strip * (c0 + d * (c1 + d * (c2 + d * c3)))
        stiffness = strip * (c1 + d * (2.0 * c2 + d * (3.0 * c3)))
        by_u, by_v = stiffness * u, stiffness * v
        n, m_u, m_v = n + force, m_u + force * u, m_v + force * v
        k, k_u, k_v = k + stiffness, k_u + by_u, k_v + by_v
        k_uu, k_uv, k_vv = k_uu + by_u * u, k_uv + by_u * v, k_vv + by_v * v
    return Sums(n, m_u, m_v, k, k_u, k_v, k_uu, k_uv, k_vv)
