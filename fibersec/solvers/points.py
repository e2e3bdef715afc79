"""What a strength solver is asked for, and what it returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._row_group import current_group

# What an angle fixes. "moment": the moment's direction. "neutral-axis": the neutral axis. "around": any
# point of the Mx-My contour, so long as a full turn goes once round it; the moment's direction wherever
# the contour is centred on zero.
Aim = Literal["moment", "neutral-axis", "around"]


class Points(NamedTuple):
    """A method's answer: one entry, or one row, for each axial force and angle that it was given."""

    Mx: Floats
    My: Floats
    na_angle: Floats | None = None
    # True where no moment at this N lies on the line of the wanted direction; Mx, My are then the nearest.
    missed: NDArray[np.bool_] | None = None
    plane: Floats | None = None  # eps0, kx, ky, where the parts share one strain plane
    part_forces: Floats | None = None  # N, Mx, My of each part: shape (points, parts, 3)
    part_planes: Floats | None = None  # eps0, kx, ky of each part, where they differ
    details: Mapping[str, NDArray[Any]] | None = None  # further values, named as columns with their units


def for_each_point(details: dict[str, Any], N: Floats) -> Mapping[str, Any]:
    """Return details with an entry for each axial force. In a group, each row has one point, so they stay."""
    return details if current_group() else _Spread(details, N.shape)


class _Spread(Mapping[str, NDArray[Any]]):
    """Details that take the points' shape when they are asked for. A search for a utilization never asks."""

    def __init__(self, details: dict[str, Any], shape: tuple[int, ...]) -> None:
        self.details, self.shape = details, shape

    def __getitem__(self, name: str) -> NDArray[Any]:
        return np.broadcast_to(self.details[name], self.shape)

    def __iter__(self) -> Iterator[str]:
        return iter(self.details)

    def __len__(self) -> int:
        return len(self.details)
