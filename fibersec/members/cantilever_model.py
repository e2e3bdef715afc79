"""A cantilever as the solver sees it: a hinge, stations above it, and a spring at the base."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec.kernels.stations import Member
from fibersec.section.section import Section, internals
from fibersec.solvers.history import History

_GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
# What Gauss's rule lacks of the deflections within one segment of unit length, from the exact integrals.
_KINK = np.array([[-1 / 30, math.sqrt(3) / 12 - 2 / 15], [math.sqrt(3) / 12 - 2 / 15, -1 / 30]])
_GRADING = 2.0  # segments are shortest next to the hinge, where yielding spreads
_TOLERANCE = 1e-3
_RIGID = 1e-7  # of the column's own flexibility: what a rigid base is given


class CantileverModel(NamedTuple):
    """Lengths are in mm, and stiffnesses are infinite where there is no deformation.

    The hinge's section lies at `hinge_height`. Its rotation is its curvature times `hinge_length + slip_length`.
    """

    section: Section
    L: float
    hinge_length: float
    hinge_height: float
    slip_length: float
    base_stiffness: float
    shear_stiffness: float
    stations: int

    def ends(self) -> Floats:
        """Return the ends of the segments: the base, the hinge's section, the hinge's top, and so on to the tip.

        The hinge's zone is just so long that, while elastic, it moves the tip as much as the hinge does.
        """
        above = self.L - self.hinge_height
        top = self.L - above * max(1 - 3 * self.hinge_length / above, 0.0) ** (1 / 3)
        shares = np.linspace(0.0, 1.0, self.stations // 2 + 1) ** _GRADING
        return np.array([0.0, self.hinge_height, *(top + (self.L - top) * shares)])

    def heights(self) -> Floats:
        """Return the height of each station, from the hinge up."""
        return np.append(self.hinge_height, _gauss_points(self.ends()[2:]))

    def spring_flexibility(self) -> float:
        """Return the drift for each unit of base moment. Shear moves the tip as a spring of G As L would."""
        return 1 / self.base_stiffness + 1 / (self.shear_stiffness * self.L)

    def packed(self, history: History, angle: float) -> Member:
        """Return the member for the kernels.

        The hinge's elastic curvature is taken out of its rotation, by a point of negative weight, and is spread over
        its zone. So the elastic column is exact, to second order too.
        """
        L, size, ends = self.L, internals(self.section).size, self.ends()
        rigidity = elastic_rigidity(history, self.section, angle, size)
        segments = [*range(2, len(ends) - 1), *[0] * bool(self.hinge_height), 1]
        height, weight, bow = _points(ends, segments, self.hinge_height)
        upper = self.stations  # where the elastic points start
        scale = np.ones(len(height))
        scale[[0, -1]] = self.hinge_length + self.slip_length, -self.hinge_length
        arm, weight, bow = 1 - height / L, weight * scale / size, bow * scale / size**2
        ways, flexibility = 1 + history.free, np.linalg.inv(rigidity)
        base = self.spring_flexibility() * size + _RIGID * flexibility[1, 1] * L / size
        give = base * np.eye(2) + weight[upper:] @ arm[upper:] ** 2 * flexibility[1:, 1:]
        cos, sin = math.cos(math.radians(angle)) / size, math.sin(math.radians(angle)) / size
        return Member(arm, weight, bow, base, np.linalg.inv(give), rigidity, flexibility, cos, sin, _TOLERANCE, ways)


def elastic_rigidity(history: History, section: Section, angle: float, size: float = 1.0) -> Floats:
    """Return the fibers' stiffness at the first slope of their laws: axial, along `angle` and across it."""
    x, y, area, _ = history.geometry
    cos, sin = math.cos(math.radians(angle)) / size, math.sin(math.radians(angle)) / size
    levers = np.array([np.ones(len(x)), cos * y + sin * x, cos * x - sin * y])
    moduli = np.array([part.material.law.tangent([-1e-12, 0.0]).max() for part in section.parts])
    rigidity = (levers * area * moduli[history.parts]) @ levers.T
    if not history.free:
        rigidity[2, :2] = rigidity[:2, 2] = 0.0
        rigidity[2, 2] = rigidity[1, 1]
    return rigidity


def _gauss_points(ends: Floats) -> Floats:
    return (ends[:-1, None] + np.diff(ends)[:, None] * _GAUSS).ravel()


def _points(ends: Floats, segments: list[int], hinge: float) -> tuple[Floats, Floats, Floats]:
    """Return the points' heights and weights, and the deflection from the chord at each for a unit curvature at each.

    The first and last are kinks of unit weight at the hinge. Between them each segment has two Gauss points, through
    which its curvature is a straight line.
    """
    start, length = ends[segments], np.diff(ends)[segments]
    height = np.array([hinge, *(start[:, None] + length[:, None] * _GAUSS).ravel(), hinge])
    weight = np.array([1.0, *np.repeat(length / 2, 2), 1.0])
    bow = np.minimum.outer(height, height) * (1 - np.maximum.outer(height, height) / ends[-1]) * weight
    for i, h in enumerate(length):
        bow[1 + 2 * i : 3 + 2 * i, 1 + 2 * i : 3 + 2 * i] += h * h * _KINK
    return height, weight, bow
