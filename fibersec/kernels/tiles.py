"""The section with a history, as the cyclic kernels read it. This module does not import numba.

Fibers of one rule lie in tiles. A tile is one flat array of rows at fixed offsets, so the compiler can see
that rows never overlap, and vectorises loops that read and write many of them.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec.kernels.layout import Floats

TILE = 256  # fibers
STRIDE = TILE + 8  # rows a power of two apart would evict each other from the cache

# The offset of each row. STRAIN, STRESS and MODULUS are the trial's; PLASTIC is the strain at which a fiber
# would be free of stress. Each rule names its own rows, from OWN on.
X, Y, AREA, INITIAL, STRAIN, STRESS, MODULUS, SCRATCH, LAST_STRAIN, LAST_STRESS, PLASTIC, OWN = range(
    0, 12 * STRIDE, STRIDE
)
# A spring: its yield stresses, and its gathered plastic strain over its endurance.
YIELD_LOW, YIELD_HIGH, FATIGUE = range(OWN, OWN + 3 * STRIDE, STRIDE)
# Concrete: the furthest compression and the slope back to it; the widest opening (negative) and the slope to it;
# the area under its law up to the furthest compression.
FURTHEST, RELOADING, WIDEST, REOPENING, ABSORBED = range(OWN, OWN + 5 * STRIDE, STRIDE)
TILE_SIZE = OWN + 7 * STRIDE

# Columns of `rules`, one row a tile.
RULE, COUNT, PART, PIECE_START, PIECE_STOP = range(5)
SPRING, ROUNDED, SKELETON, CRACKING = range(4)
MOST_CONSTANTS = 10

# Columns of a history's record, one row a step. DISSIPATED is the energy lost in that step.
EPS0, KX, KY, AXIAL, MX, MY, DISSIPATED = range(7)


class Tiles(NamedTuple):
    """Fibers and their state, each tile's rule and its constants, and each part's law."""

    fibers: Floats
    rules: NDArray[np.int64]
    constants: Floats
    pieces: Floats
    buckets: NDArray[np.uint16]
