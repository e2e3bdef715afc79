"""The packed section: the flat arrays that every kernel reads. This module does not import numba."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Columns of `blocks`, one row a part. A block with no fibers is integrated on its edges.
FIBER_START, FIBER_STOP, EDGE_START, EDGE_STOP, PIECE_START, PIECE_STOP = range(6)
# Rows of `fibers`.
X, Y, AREA, INITIAL = range(4)
# Columns of `edges`. Material lies to the left. RADIUS is 0 on a line and negative on a clockwise arc;
# an arc spans at most a quarter turn, or it ends where it starts and is a whole circle.
X0, Y0, X1, Y1, CENTRE_X, CENTRE_Y, RADIUS, EDGE_INITIAL = range(8)
# Columns of `pieces`: below UPPER, stress = C0 + C1 d + C2 d² + C3 d³ with d = strain - ORIGIN.
# A law is continuous, and its first and last pieces are constant.
# Where a law of many pieces is integrated on edges, three more columns hold the first, second and third integral
# of its stress, from zero strain to ORIGIN.
UPPER, ORIGIN, C0, C1, C2, C3, G1, G2, G3 = range(9)
MANY_PIECES = 12
# Columns of a table of strain limits, one row a block. Both are magnitudes, infinite for no limit.
COMPRESSION, TENSION = range(2)

# A strain e falls in bucket (1 + e / (|e| + BUCKET_STRAIN)) * BUCKETS / 2, which is finest near zero.
BUCKETS = 2048
BUCKET_STRAIN = 0.004
# Blocks are padded with empty fibers to a multiple of this, so that vector loops have no scalar tail.
LANES = 16
# Fibers are integrated in chunks that stay in the first-level cache.
CHUNK = 256
# The workspace holds three rows of a chunk, then N, Mx, My of each block at the last strain plane.
SHARES = 3 * CHUNK


class Packed(NamedTuple):
    """A section with one law a part. Arrays are contiguous and writable, so kernels compile once."""

    blocks: NDArray[np.int64]
    fibers: Floats
    edges: Floats
    pieces: Floats
    buckets: NDArray[np.uint16]  # a row a block: the first piece that reaches into each bucket


class Stack(NamedTuple):
    """Sections with the same number of parts. `blocks` has a table for each; the other arrays hold them all."""

    blocks: NDArray[np.int64]
    fibers: Floats
    edges: Floats
    pieces: Floats
    buckets: NDArray[np.uint16]


def as_stack(section: Packed) -> Stack:
    """Return the stack of one section."""
    return Stack(section.blocks[None], *section[1:])


def workspace(section: Packed | Stack) -> Floats:
    """Return scratch memory for one thread's calls on `section`."""
    return np.empty(SHARES + 3 * section.blocks.shape[-2])


def evaluation_cost(section: Packed | Stack) -> int:
    """Return about how long one integration takes, counted in fibers."""
    return 100 + section.fibers.shape[1] + 50 * len(section.edges)
