"""A packed section's forces and tangent stiffness at a strain plane."""

from __future__ import annotations

import numpy as np

from fibersec.kernels.algebra import ZERO_SUMS, Sums, add
from fibersec.kernels.boundary import boundary_sums
from fibersec.kernels.fibers import Flag, fiber_sums, find_buckets, look_up, piece_sums, plane_strains
from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import (
    AREA,
    BUCKETS,
    CHUNK,
    EDGE_START,
    EDGE_STOP,
    FIBER_START,
    FIBER_STOP,
    INITIAL,
    PIECE_START,
    PIECE_STOP,
    SHARES,
    UPPER,
    Floats,
    Packed,
    X,
    Y,
)


@inner
def resultants(section: Packed, work: Floats, eps0: float, kx: float, ky: float, tangent: Flag) -> Sums:
    """Return the forces at a strain plane. The stiffness terms count only if `tangent` is set.

    Each block's N, Mx, My are left in `work`, from SHARES on.
    Pass `tangent` as `np.bool_(True)`: a bare constant would compile a second copy.
    """
    blocks, fibers = section.blocks, section.fibers
    total = ZERO_SUMS
    for b in range(len(blocks)):
        pieces = section.pieces[blocks[b, PIECE_START] : blocks[b, PIECE_STOP]]
        sums = ZERO_SUMS
        if blocks[b, FIBER_START] == blocks[b, FIBER_STOP]:
            edges = section.edges[blocks[b, EDGE_START] : blocks[b, EDGE_STOP]]
            sums = boundary_sums(edges, pieces, eps0, kx, ky)
        # One piece between two plateaus is the commonest law. Any other is taken a chunk at a time.
        simple = len(pieces) == 3
        start = blocks[b, FIBER_START]
        while start < blocks[b, FIBER_STOP]:
            stop = blocks[b, FIBER_STOP] if simple else min(start + CHUNK, blocks[b, FIBER_STOP])
            x, y = fibers[X][start:stop], fibers[Y][start:stop]
            area, initial = fibers[AREA][start:stop], fibers[INITIAL][start:stop]
            strain, stress, modulus = work[: len(x)], work[CHUNK:], work[2 * CHUNK :]
            start, p = stop, 1
            if not simple:
                plane_strains(x, y, initial, eps0, kx, ky, strain)
                lowest, highest = find_buckets(strain, modulus.view(np.int64))
                p = int(section.buckets[b, lowest])
                if highest + 2 > BUCKETS or p != section.buckets[b, highest + 2]:
                    look_up(pieces, section.buckets[b], strain, stress, modulus, tangent)
                    sums = add(sums, fiber_sums(x, y, area, stress, modulus, tangent))
                    continue
            low, high = pieces[p - 1, UPPER] if p else -np.inf, pieces[p, UPPER]
            sums = add(sums, piece_sums(x, y, area, initial, pieces[p], low, high, eps0, kx, ky, tangent))
        work[SHARES + 3 * b], work[SHARES + 3 * b + 1], work[SHARES + 3 * b + 2] = sums.N, sums.Mx, sums.My
        total = add(total, sums)
    return total


@entry
def integrate_planes(section: Packed, work: Floats, planes: Floats, out: Floats) -> None:
    """Integrate each column (eps0, kx, ky) of `planes` into a column of `out`: 3 rows, or all 9 sums."""
    for i in range(planes.shape[1]):
        sums = resultants(section, work, planes[0, i], planes[1, i], planes[2, i], len(out) > 3)
        for row in range(len(out)):
            out[row, i] = sums[row]
