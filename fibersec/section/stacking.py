"""The sections of a group of rows, laid out as the kernels read them. They are integrated on their edges."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from fibersec._row_group import NotCovered, current_group
from fibersec._varying import stacked
from fibersec.kernels.layout import (
    BUCKETS,
    EDGE_INITIAL,
    EDGE_START,
    EDGE_STOP,
    INITIAL,
    MANY_PIECES,
    PIECE_START,
    PIECE_STOP,
    Stack,
    as_stack,
)
from fibersec.materials.law import Law
from fibersec.materials.varying_law import VaryingLaw
from fibersec.section.internals import Internals
from fibersec.section.packing import with_integrals


def stack_of(section: Internals, laws: Sequence[Law], *, strained: bool = False) -> Stack:
    """Return a section for each row of the group, or the one section if there is none.

    Initial strains are left out, unless a group's sections are to be `strained`.
    """
    if (group := current_group()) is None:
        return as_stack(section.unstrained_layout.with_laws(laws))
    strains = [part.initial_strain if strained else 0.0 for part in section.parts]
    if any(map(callable, strains)):
        raise NotCovered
    by_part = [outline._kernel_edges() for outline in section.outlines]
    rows = [(*edge, strain) for edges, strain in zip(by_part, strains, strict=True) for edge in edges]
    blocks, each = np.zeros((group.count, len(laws), PIECE_STOP + 1), dtype=np.int64), np.arange(group.count)
    pieces, first_edge, first_piece = [], each * len(rows), 0
    for i, (edges, law) in enumerate(zip(by_part, laws, strict=True)):
        tables = law.tables if isinstance(law, VaryingLaw) else law._pieces[None]
        blocks[:, i, EDGE_START], blocks[:, i, EDGE_STOP] = first_edge, first_edge + len(edges)
        blocks[:, i, PIECE_START] = start = first_piece + tables.shape[1] * (each if len(tables) > 1 else 0)
        blocks[:, i, PIECE_STOP] = start + tables.shape[1]
        pieces.append(tables.reshape(-1, tables.shape[2]))
        first_edge, first_piece = first_edge + len(edges), first_piece + len(pieces[-1])
    no_fibers, no_buckets = np.empty((INITIAL + 1, 0)), np.zeros((len(laws), BUCKETS + 1), dtype=np.uint16)
    table = np.concatenate(pieces)
    if (blocks[0, :, PIECE_STOP] - blocks[0, :, PIECE_START]).max() > MANY_PIECES:
        table = with_integrals(table)
    return Stack(blocks, no_fibers, stacked(rows).reshape(-1, EDGE_INITIAL + 1), table, no_buckets)
