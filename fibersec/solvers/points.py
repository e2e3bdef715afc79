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
    """The result of `Method.solve`, with one entry or one row for each axial force and angle.

    It is a named tuple, so each argument is also an attribute. Only `Mx` and `My` are required.

    Args:
        Mx (N mm): The moment about x at the strength.
        My (N mm): The moment about y at the strength.
        na_angle (degrees): The angle of the neutral axis.
        missed: True where no moment at this axial force lies on the line of the requested direction. `Mx` and `My` are
            then the nearest moments.
        plane: The strain eps0 and the curvatures kx and ky in 1/mm, if all parts share one plane of strain.
        part_forces: The N, Mx and My of each part in N and N mm, with the shape (points, parts, 3).
        part_planes: The eps0, kx and ky of each part, if the parts have different planes of strain.
        details: Further arrays by name. Each name ends in its unit, like the name of a column.

    Examples:
        >>> import numpy as np
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> points = fs.methods.Plastic().solve(section, np.array([0.0, 2e6]), np.zeros(2), "moment")
        >>> print((points.Mx / 1e6).round(), "kNm")
        [1016. 1136.] kNm
    """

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
