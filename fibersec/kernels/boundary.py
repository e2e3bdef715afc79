"""Exact integration on a part's true boundary.

With u along the strain gradient and v across it, Green's theorem gives
∫∫ f(u) v^m dA = -∮ f(u) v^(m+1) / (m+1) du. Edges are cut where the strain passes from one piece of the
law to the next. On a line the integrand is then a polynomial, which three Gauss points integrate exactly;
on an arc it is a rational function, which more points integrate to rounding error.
The sums in v are gathered without their divisor m + 1.
"""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import Sums
from fibersec.kernels.jit import inner
from fibersec.kernels.layout import (
    C0,
    C1,
    C2,
    C3,
    CENTRE_X,
    CENTRE_Y,
    EDGE_INITIAL,
    ORIGIN,
    RADIUS,
    UPPER,
    X0,
    X1,
    Y0,
    Y1,
    Floats,
)

_MOST_POINTS = 11
# Row n holds the n-point Gauss rule, for odd n.
_NODES, _WEIGHTS = np.zeros((2, _MOST_POINTS + 1, _MOST_POINTS))
for _n in range(3, _MOST_POINTS + 1, 2):
    _NODES[_n, :_n], _WEIGHTS[_n, :_n] = np.polynomial.legendre.leggauss(_n)


@inner
def _piece_at(pieces: Floats, near: np.int64, strain: float) -> np.int64:
    """Return the piece that holds a strain, by walking from the piece `near`."""
    while near < len(pieces) - 1 and strain >= pieces[near, UPPER]:
        near += 1
    while near > 0 and strain < pieces[near - 1, UPPER]:
        near -= 1
    return near


@inner
def boundary_sums(edges: Floats, pieces: Floats, eps0: float, kx: float, ky: float) -> Sums:
    """Integrate one law over the region that `edges` enclose. Zero curvature needs no special case."""
    curvature = math.sqrt(kx * kx + ky * ky)
    ux, uy = (ky / curvature, kx / curvature) if curvature > 0.0 else (0.0, 1.0)
    n = m_u = m_v = k = k_u = k_v = k_uu = k_uv = k_vv = 0.0
    p, last = np.int64(0), len(pieces) - 1
    for e in range(len(edges)):
        centre_strain, radius = eps0 + edges[e, EDGE_INITIAL], edges[e, RADIUS]
        ua, va = edges[e, X0] * ux + edges[e, Y0] * uy, edges[e, Y0] * ux - edges[e, X0] * uy
        u_end, v_end = edges[e, X1] * ux + edges[e, Y1] * uy, edges[e, Y1] * ux - edges[e, X1] * uy
        uc = edges[e, CENTRE_X] * ux + edges[e, CENTRE_Y] * uy
        vc = edges[e, CENTRE_Y] * ux - edges[e, CENTRE_X] * uy
        # An arc that passes its own extreme of u is walked as two spans, each with u monotonic.
        spans = 2 if radius != 0.0 and (va - vc) * (v_end - vc) < 0.0 else 1
        if radius != 0.0 and edges[e, X0] == edges[e, X1] and edges[e, Y0] == edges[e, Y1]:
            strain, spread = centre_strain + curvature * uc, curvature * abs(radius)
            p = _piece_at(pieces, p, strain - spread)
            if strain + spread <= pieces[p, UPPER]:
                # A cubic over a whole disc has a closed form. The means of u² and v² about its centre are r²/4.
                d, c2, c3 = strain - pieces[p, ORIGIN], pieces[p, C2], pieces[p, C3]
                slope, curve = pieces[p, C1] + d * (2.0 * c2 + d * (3.0 * c3)), c2 + 3.0 * d * c3
                area, square, lift = math.pi * radius * abs(radius), 0.25 * radius * radius, 0.25 * spread * spread
                force = area * (pieces[p, C0] + d * (pieces[p, C1] + d * (c2 + d * c3)) + curve * lift)
                stiffness, lean = area * (slope + 3.0 * c3 * lift), 2.0 * area * curve * curvature * square
                own_u, own_v = area * square * (slope + 6.0 * c3 * lift), area * square * (slope + 2.0 * c3 * lift)
                n, m_u, m_v = n + force, m_u + force * uc + curvature * own_u, m_v + 2.0 * force * vc
                k, k_u, k_v = k + stiffness, k_u + stiffness * uc + lean, k_v + 2.0 * stiffness * vc
                k_uu += (stiffness * uc + 2.0 * lean) * uc + own_u
                k_uv, k_vv = k_uv + 2.0 * (stiffness * uc + lean) * vc, k_vv + 3.0 * (stiffness * vc * vc + own_v)
                continue
            spans, ua, va = 4, uc + radius, vc  # the law changes within the disc, which is walked in quarters
        for span in range(spans):
            u_stop, v_stop = u_end, v_end
            if spans == 4:
                u_stop, v_stop = (uc + (span - 2) * radius, vc) if span % 2 else (uc, vc + (1 - span) * abs(radius))
            elif spans == 2 and span == 0:
                u_stop, v_stop = uc + math.copysign(radius, ua + u_end - 2.0 * uc), vc
            side = va + v_stop - 2.0 * vc
            strain, stop_strain = centre_strain + curvature * ua, centre_strain + curvature * u_stop
            p, step = _piece_at(pieces, p, strain), 1
            while step != 0:
                step, ub, vb = 0, u_stop, v_stop
                if p < last and stop_strain > pieces[p, UPPER]:
                    step, ub = 1, (pieces[p, UPPER] - centre_strain) / curvature
                elif p > 0 and stop_strain < pieces[p - 1, UPPER]:
                    step, ub = -1, (pieces[p - 1, UPPER] - centre_strain) / curvature
                if step != 0:
                    ub = min(max(ub, min(ua, u_stop)), max(ua, u_stop))
                    if radius != 0.0:
                        vb = vc + math.copysign(math.sqrt(max(radius**2 - (ub - uc) ** 2, 0.0)), side)
                    elif u_stop != ua:
                        vb = va + (v_stop - va) * (ub - ua) / (u_stop - ua)

                c0, c1, c2, c3 = pieces[p, C0], pieces[p, C1], pieces[p, C2], pieces[p, C3]
                hu, hv, um, vm = 0.5 * (ub - ua), 0.5 * (vb - va), 0.5 * (ua + ub), 0.5 * (va + vb)
                offset, constant = centre_strain - pieces[p, ORIGIN], c1 == 0.0 and c2 == 0.0 and c3 == 0.0
                ua, va, p = ub, vb, p + step
                if hu == 0.0 or (constant and c0 == 0.0):
                    continue
                # The bulge, tan(sweep / 4), parametrises an arc with no trigonometry; a line has 0.
                bulge, points = 0.0, 3
                if radius != 0.0:
                    half_chord_squared = hu * hu + hv * hv
                    half_chord = math.sqrt(half_chord_squared)
                    apothem = math.sqrt(max(radius * radius - half_chord_squared, 0.0))
                    bulge = half_chord / (radius + math.copysign(apothem, radius))
                    size = abs(bulge)
                    points = 5 if size < 0.02 else 7 if size < 0.1 else 9 if size < 0.22 else _MOST_POINTS
                    if constant and size >= 0.02:
                        # The circular segment between arc and chord has a closed form; the chord follows.
                        segment = 2.0 * radius * radius * math.atan(bulge) - math.copysign(half_chord * apothem, radius)
                        lever = 2.0 / 3.0 * half_chord_squared - segment * math.copysign(apothem, radius) / half_chord
                        n += c0 * segment
                        m_u += c0 * (segment * um + lever * hv)
                        m_v += 2.0 * c0 * (segment * vm - lever * hu)
                        bulge = 0.0
                if constant and bulge == 0.0:
                    force = -2.0 * c0 * hu
                    n += force * vm
                    m_u += force * (um * vm + hu * hv * (1.0 / 3.0))
                    m_v += force * (vm * vm + hv * hv * (1.0 / 3.0))
                    continue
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
    m_v, k_v, k_uv, k_vv = m_v / 2.0, k_v / 2.0, k_uv / 2.0, k_vv / 3.0
    return Sums(
        n,
        uy * m_u + ux * m_v,
        ux * m_u - uy * m_v,
        k,
        uy * k_u + ux * k_v,
        ux * k_u - uy * k_v,
        uy * uy * k_uu + 2.0 * ux * uy * k_uv + ux * ux * k_vv,
        ux * uy * (k_uu - k_vv) + (ux * ux - uy * uy) * k_uv,
        ux * ux * k_uu - 2.0 * ux * uy * k_uv + uy * uy * k_vv,
    )
