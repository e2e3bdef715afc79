"""What stands in for a law whose constants vary from row to row of a group."""

from __future__ import annotations

from typing import Any

import numpy as np

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec._row_group import NotCovered
from fibersec._varying import Varying, stacked, unwrapped, wrapped
from fibersec.kernels.layout import C0, C1, C2, C3, ORIGIN, UPPER
from fibersec.materials.features import RISING, Features, rises_plainly


class VaryingLaw:
    """A table of pieces for each row, on the first axis of `tables`. A short one repeats its last piece.

    It has only those attributes of `Law` that the group's solvers need.
    """

    def __init__(self, tables: Floats, name: str) -> None:
        self.tables, self.name = tables, name

    def __getattr__(self, name: str) -> Any:
        raise NotCovered

    def __eq__(self, other: object) -> bool:
        raise NotCovered

    @property
    def breakpoints(self) -> list[Varying]:
        """The strains at which pieces meet."""
        if np.isinf(self.tables[:, -2, UPPER]).any():
            raise NotCovered
        return [Varying(strain) for strain in self.tables[:, :-1, UPPER].T]

    def stress(self, strain: float) -> Varying:
        """Return each row's stress at one strain."""
        d, p = self._locate(strain)
        return Varying(p[:, C0] + d * (p[:, C1] + d * (p[:, C2] + d * p[:, C3])))

    def tangent(self, strain: float) -> Varying:
        """Return each row's slope at one strain."""
        d, p = self._locate(strain)
        return Varying(p[:, C1] + d * (2 * p[:, C2] + 3 * d * p[:, C3]))

    @cached_property
    def _features(self) -> Features:
        """Those of a law that plainly rises. Any other needs a path to be followed, one section at a time."""
        pieces = [list(map(wrapped, piece)) for piece in self.tables.transpose(1, 2, 0)]
        if not rises_plainly(pieces):
            raise NotCovered
        return RISING

    def _stretched(self, factor: float) -> VaryingLaw:
        return VaryingLaw(self.tables * stacked([(factor, factor, 1.0, 1 / factor, factor**-2, factor**-3)]), self.name)

    def _locate(self, strain: float) -> tuple[Floats, Floats]:
        strains = np.broadcast_to(unwrapped(strain), len(self.tables))
        pieces = self.tables[np.arange(len(strains)), (self.tables[..., UPPER] <= strains[:, None]).sum(axis=1)]
        return strains - pieces[:, ORIGIN], pieces
