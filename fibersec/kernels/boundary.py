"""Exact integration on a part's true boundary, whose edges are cut where the strain passes from piece to piece."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from fibersec.kernels.algebra import ZERO_SUMS, Sums, add
from fibersec.kernels.edge_integrals import (
    Chord,
    arc,
    by_gauss,
    cubic_about,
    level_arc,
    level_line,
    line_by_parts,
    whole_disc,
)
from fibersec.kernels.jit import inlined, inner
from fibersec.kernels.layout import (
    C0,
    C1,
    C2,
    C3,
    CENTRE_X,
    CENTRE_Y,
    EDGE_INITIAL,
    G1,
    MANY_PIECES,
    RADIUS,
    UPPER,
    X0,
    X1,
    Y0,
    Y1,
    Floats,
)

_WIDE = 0.1  # the least half-range of strain, over its middle, for which integration by parts keeps 13 digits
_LEAST_RANGE = 1e-5  # of strain; a line with less crosses few pieces
_MOST_GROWTH = 300.0  # of a piece's cubic over a radius, beyond which an arc's closed form loses those digits too


@inner
def _piece_at(pieces: Floats, near: Any, strain: float) -> Any:
    """Return the piece that holds a strain, by walking from the piece `near`."""
    while near < len(pieces) - 1 and strain >= pieces[near, UPPER]:
        near += 1
    while near > 0 and strain < pieces[near - 1, UPPER]:
        near -= 1
    return near


@inlined
def _within_piece(
    pieces: Floats, p: Any, strain: float, curvature: float, ua: float, va: float, ub: float, vb: float,
    uc: float, vc: float, radius: float, wide: bool,
) -> Sums:  # fmt: skip
    """Integrate a stretch of a line, or of an arc about (uc, vc). A `wide` arc is not nearly straight."""
    chord = Chord(0.5 * (ua + ub), 0.5 * (va + vb), 0.5 * (ub - ua), 0.5 * (vb - va))
    c0, c1, c2, c3 = pieces[p, C0], pieces[p, C1], pieces[p, C2], pieces[p, C3]
    if c1 == 0.0 and c2 == 0.0 and c3 == 0.0:
        if c0 == 0.0:
            return ZERO_SUMS
        if radius == 0.0:
            return level_line(c0, chord)
        if wide:
            return level_arc(c0, uc, vc, radius, ua - uc, va - vc, ub - uc, vb - vc)
    if wide:
        law, spread = cubic_about(pieces, p, strain + curvature * uc), curvature * abs(radius)
        growth = spread * (abs(law.c1) + spread * (abs(law.c2) + spread * abs(c3)))
        if growth <= _MOST_GROWTH * (abs(c0) + abs(c1 * curvature * (ub - ua))):
            return arc(law, curvature, uc, vc, radius, ua - uc, va - vc, ub - uc, vb - vc)
    return by_gauss(pieces, p, strain, curvature, chord, radius)


@inner
def boundary_sums(edges: Floats, pieces: Floats, eps0: float, kx: float, ky: float) -> Sums:
    """Integrate one law over the region that `edges` enclose. Zero curvature needs no special case."""
    curvature = math.sqrt(kx * kx + ky * ky)
    ux, uy = (ky / curvature, kx / curvature) if curvature > 0.0 else (0.0, 1.0)
    total, p, last = ZERO_SUMS, np.int64(0), len(pieces) - 1
    by_parts = pieces.shape[1] > G1 and len(pieces) > MANY_PIECES
    for e in range(len(edges)):
        strain, radius = eps0 + edges[e, EDGE_INITIAL], edges[e, RADIUS]
        ua, va = edges[e, X0] * ux + edges[e, Y0] * uy, edges[e, Y0] * ux - edges[e, X0] * uy
        u_end, v_end = edges[e, X1] * ux + edges[e, Y1] * uy, edges[e, Y1] * ux - edges[e, X1] * uy
        if by_parts and radius == 0.0:
            chord = Chord(0.5 * (ua + u_end), 0.5 * (va + v_end), 0.5 * (u_end - ua), 0.5 * (v_end - va))
            middle, half_range = strain + curvature * chord.u, curvature * chord.half_u
            if abs(half_range) > _WIDE * abs(middle) + _LEAST_RANGE:
                first = _piece_at(pieces, p, middle - half_range)
                p = _piece_at(pieces, first, middle + half_range)
                total = add(total, line_by_parts(pieces, first, p, middle, half_range, chord))
                continue
        uc = edges[e, CENTRE_X] * ux + edges[e, CENTRE_Y] * uy
        vc = edges[e, CENTRE_Y] * ux - edges[e, CENTRE_X] * uy
        # An arc that passes its own extreme of u is walked as two spans, each with u monotonic.
        spans = 2 if radius != 0.0 and (va - vc) * (v_end - vc) < 0.0 else 1
        wide = radius != 0.0 and abs(u_end - ua) + abs(v_end - va) > 0.7 * abs(radius)
        if radius != 0.0 and edges[e, X0] == edges[e, X1] and edges[e, Y0] == edges[e, Y1]:
            middle, spread = strain + curvature * uc, curvature * abs(radius)
            p = _piece_at(pieces, p, middle - spread)
            if middle + spread <= pieces[p, UPPER]:
                total = add(total, whole_disc(cubic_about(pieces, p, middle), curvature, uc, vc, radius))
                continue
            spans, ua, va, wide = 4, uc + radius, vc, True  # the law changes within the disc: walk it in quarters
        for span in range(spans):
            u_stop, v_stop = u_end, v_end
            if spans == 4:
                u_stop, v_stop = (uc + (span - 2) * radius, vc) if span % 2 else (uc, vc + (1 - span) * abs(radius))
            elif spans == 2 and span == 0:
                u_stop, v_stop = uc + math.copysign(radius, ua + u_end - 2.0 * uc), vc
            side, stop_strain = va + v_stop - 2.0 * vc, strain + curvature * u_stop
            p, step = _piece_at(pieces, p, strain + curvature * ua), 1
            while step != 0:
                step, ub, vb = 0, u_stop, v_stop
                if p < last and stop_strain > pieces[p, UPPER]:
                    step, ub = 1, (pieces[p, UPPER] - strain) / curvature
                elif p > 0 and stop_strain < pieces[p - 1, UPPER]:
                    step, ub = -1, (pieces[p - 1, UPPER] - strain) / curvature
                if step != 0:
                    ub = min(max(ub, min(ua, u_stop)), max(ua, u_stop))
                    if radius != 0.0:
                        vb = vc + math.copysign(math.sqrt(max(radius**2 - (ub - uc) ** 2, 0.0)), side)
                    elif u_stop != ua:
                        vb = va + (v_stop - va) * (ub - ua) / (u_stop - ua)
                if ub != ua:
                    total = add(
                        total, _within_piece(pieces, p, strain, curvature, ua, va, ub, vb, uc, vc, radius, wide)
                    )
                ua, va, p = ub, vb, p + step
    n, m_u, m_v, k, k_u, k_v, k_uu, k_uv, k_vv = total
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
