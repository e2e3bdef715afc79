"""The repeated integrals of a law, with which a straight edge costs the same however many pieces it crosses."""

from __future__ import annotations

import math

from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import C0, C1, C2, C3, G1, G2, G3, ORIGIN, UPPER, Floats


@inner
def integrals_at(pieces: Floats, p: int, strain: float) -> tuple[float, float, float, float]:
    """Return the stress at a strain in piece `p`, and its first, second and third integral from zero strain."""
    d, c0, c1, c2, c3 = strain - pieces[p, ORIGIN], pieces[p, C0], pieces[p, C1], pieces[p, C2], pieces[p, C3]
    g1, g2, g3 = pieces[p, G1], pieces[p, G2], pieces[p, G3]
    beyond_square = c0 * (1 / 6) + d * (c1 * (1 / 24) + d * (c2 * (1 / 60) + d * (c3 * (1 / 120))))
    return (
        c0 + d * (c1 + d * (c2 + d * c3)),
        g1 + d * (c0 + d * (c1 * (1 / 2) + d * (c2 * (1 / 3) + d * (c3 * (1 / 4))))),
        g2 + d * (g1 + d * (c0 * (1 / 2) + d * (c1 * (1 / 6) + d * (c2 * (1 / 12) + d * (c3 * (1 / 20)))))),
        g3 + d * (g2 + d * (0.5 * g1 + d * beyond_square)),
    )


@inner
def _continue(pieces: Floats, p: int, strain: float, first: float, second: float, third: float) -> None:
    """Give piece `p`, whose integrals are still zero, those values of them at `strain`."""
    _, own_first, own_second, own_third = integrals_at(pieces, p, strain)
    d = strain - pieces[p, ORIGIN]
    pieces[p, G1] = first - own_first
    pieces[p, G2] = second - own_second - d * pieces[p, G1]
    pieces[p, G3] = third - own_third - d * (pieces[p, G2] + 0.5 * d * pieces[p, G1])


@entry
def fill_integrals(pieces: Floats) -> None:
    """Write the columns G1 to G3, which are zero, for tables that follow each other."""
    start = 0
    while start < len(pieces):
        middle = start
        while middle < len(pieces) - 1 and pieces[middle, UPPER] <= 0.0:
            middle += 1
        _continue(pieces, middle, 0.0, 0.0, 0.0, 0.0)
        # Working outward from zero keeps small integrals free of cancellation.
        for p in range(middle, start, -1):
            _, first, second, third = integrals_at(pieces, p, pieces[p - 1, UPPER])
            _continue(pieces, p - 1, pieces[p - 1, UPPER], first, second, third)
        while middle < len(pieces) - 1 and pieces[middle, UPPER] < math.inf:
            _, first, second, third = integrals_at(pieces, middle, pieces[middle, UPPER])
            _continue(pieces, middle + 1, pieces[middle, UPPER], first, second, third)
            middle += 1
        start = middle + 1
