"""The solvers for many sections in one call: each point has its own section, or all share the only one."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fibersec.kernels.jit import entry, inner
from fibersec.kernels.layout import Floats, Packed, Stack
from fibersec.kernels.strength import solve_strength

Wanted = NDArray[np.bool_]  # which points to solve; the rows of the others are left as they are


@inner
def section_at(stack: Stack, i: int) -> Packed:
    """Return one section of a stack."""
    return Packed(stack.blocks[i], stack.fibers, stack.edges, stack.pieces, stack.buckets)


@entry
def solve_strengths(
    stack: Stack, work: Floats, limits: Floats, settings: Floats, wanted: Wanted, axial: Floats, angles: Floats,
    aim: int, out: Floats,
) -> None:  # fmt: skip
    """Do as `solve_strength` for one point of each section, which has its own `limits` and `settings`."""
    for i in range(len(axial)):
        if wanted[i]:
            one = slice(i, i + 1)
            solve_strength(section_at(stack, i), work, limits[i], settings[i], axial[one], angles[one], aim, out[one])
