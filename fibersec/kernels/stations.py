"""A cantilever, as its kernels read it. This module does not import numba.

The tip's drift is given. Measured from its chord, the column is then a simply supported member with a moment at one
end, whose rotation there is the drift. Its curvature is known at points: first the stations, which have fibers, and
then some that are elastic. A plane is (axial strain, bending along a direction, bending across it). Curvatures are
multiplied by the section's size, and moments and lengths divided by it.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec.kernels.layout import Floats
from fibersec.kernels.tiles import Tiles

# Columns of a history's record, one row a step. From PLANES on, each station has its eps0, kx and ky.
M_ALONG, M_ACROSS, SHORTENING, PLANES = range(4)
# How a step ends.
SOLVED, COLLAPSED, OVERSTRAINED, UNSOLVED = range(4)


class Sections(NamedTuple):
    """The tiles of all stations, and the tile at which each station starts."""

    tiles: Tiles
    starts: NDArray[np.int64]


class Member(NamedTuple):
    """The moment at point j is arm[j] times the base moment, plus N times bow[j] @ curvature.

    The drift is the sum of weight × arm × curvature, plus what the base and the shear add.
    """

    arm: Floats
    weight: Floats
    bow: Floats
    base: float  # the drift from the base's spring and from shear, for each unit of base moment
    lever: Floats  # for Newton's steps: each station's weight × arm both ways, with what the elastic points add
    spring: Floats  # the stiffness of those and the elastic points together; 2 × 2
    rigidity: Floats  # of the elastic section; 3 × 3
    flexibility: Floats  # its inverse
    softness: float  # about the elastic drift for each unit of base moment
    cos: float  # of the direction, over the size
    sin: float
    tolerance: float  # of the load so far; one more linear step then corrects the moment
    ways: int  # 1 if symmetry keeps the bending in one plane, or else 2


class State(NamedTuple):
    """What the solver changes. `move` and `change` are its next step in the planes and in the base moment."""

    planes: Floats
    moment: Floats
    move: Floats
    change: Floats
    forces: Floats
    tangents: Floats
    known: Floats  # each station's plane and forces when its fibers were last integrated
    is_new: Floats  # whether that was in this step
    unbalanced: Floats  # each station's forces, less those that it must carry
    gap: Floats  # the drift that the state lacks
    matrix: Floats
    vector: Floats


def unloaded(member: Member, stations: int) -> State:
    """Return the state before any load."""
    size = member.ways * stations
    shapes = {"planes": (len(member.arm), 3), "tangents": (stations, 3, 3), "known": (stations, 6)}
    shapes |= {"is_new": (stations,), "matrix": (size, size), "vector": (size,)}
    shapes |= dict.fromkeys(("move", "forces", "unbalanced"), (stations, 3))
    shapes |= dict.fromkeys(("moment", "change", "gap"), (2,))
    return State(**{name: np.zeros(shape) for name, shape in shapes.items()})
