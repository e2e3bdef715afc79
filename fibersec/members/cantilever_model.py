"""A cantilever as the solver sees it: a hinge, stations above it, and a spring at the base."""

from __future__ import annotations

import functools
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec.kernels.stations import Member, Sections
from fibersec.kernels.tiles import Tiles
from fibersec.materials.unloading import Rule
from fibersec.section.section import Section, internals
from fibersec.solvers.history import History, require_memory

GAUSS = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
# What Gauss's rule lacks of the deflections within one segment of unit length, from the exact integrals.
_KINK = np.array([[-1 / 30, math.sqrt(3) / 12 - 2 / 15], [math.sqrt(3) / 12 - 2 / 15, -1 / 30]])
_GRADING = 2.5  # segments are shortest next to the hinge, where yielding spreads
_LAYERS = 48, 32, 32, 16, 16  # over the depth, from the hinge up; any other count of stations gets the most
_TOLERANCE = 4e-3  # with five stations; more of them ask for more accuracy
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
    angle: float
    rules: tuple[Rule, ...]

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
        ends = self.ends()[2:]
        return np.append(self.hinge_height, _gauss_points(ends[:-1], np.diff(ends)))

    def spring_flexibility(self) -> float:
        """Return the drift for each unit of base moment. Shear moves the tip as a spring of G As L would."""
        return 1 / self.base_stiffness + 1 / (self.shear_stiffness * self.L)

    def unloaded_sections(self, on_line: bool) -> tuple[Sections, bool]:
        """Return every station's fibers, and whether symmetry keeps the bending in one plane.

        It can only if the tip stays `on_line`. The fibers are then merged into layers.
        """
        counts = _LAYERS if self.stations == len(_LAYERS) else _LAYERS[:1] * self.stations
        hinge = (
            self._layered(counts[0]) if on_line and self.angle % 45 == 0 else History(self.section, rules=self.rules)
        )
        own = [hinge.tiles if hinge.free else self._layered(count).tiles for count in counts]
        starts = np.cumsum([0, *(len(tiles.rules) for tiles in own)], dtype=np.int64)
        require_memory(self.section, starts[-1])
        joined = {name: np.concatenate([getattr(tiles, name) for tiles in own]) for name in Tiles._fields[:3]}
        return Sections(hinge.tiles._replace(**joined), starts), not hinge.free

    def _layered(self, layers: int) -> History:
        """Return the section in layers. It is only ever copied, and so is kept for the section's next analysis."""
        make = functools.partial(History, self.section, self.angle, rules=self.rules, layers=layers)
        return internals(self.section).memo(("layers", self.angle, layers, self.rules), make)

    def packed(self, N: float, planar: bool) -> Member:
        """Return the member for the kernels, which converge soonest near the axial force `N`.

        The hinge's elastic curvature is taken out of its rotation, by a point of negative weight, and is spread over
        its zone. So the elastic column is exact, to second order too.
        """
        L, size, ends = self.L, internals(self.section).size, self.ends()
        rigidity = internals(self.section).memo(
            ("rigidity", self.angle), elastic_rigidity, self.section, self.angle, size
        )
        zone = np.linspace(ends[1], ends[2], 2 + self.stations // 6)
        segments = [*pairwise(ends[2:]), *[(0.0, ends[1])] * bool(ends[1]), *pairwise(zone)]
        height, weight, bow = _points(np.array(segments), self.hinge_height, L)
        scale, n = np.ones(len(height)), self.stations
        scale[[0, -1]] = self.hinge_length + self.slip_length, -self.hinge_length
        arm, weight, bow = 1 - height / L, weight * scale / size, bow * scale / size**2
        flexibility: Floats = np.linalg.inv(rigidity).astype(np.float64)
        f, bowed = flexibility[1:, 1:], N * bow[:, n:] @ arm[n:]
        base = self.spring_flexibility() * size + _RIGID * f[0, 0] * L / size
        lever = weight[:n, None] * (arm[:n, None] + np.outer(bowed[:n], f.diagonal()))
        give = (
            base * np.eye(2) + weight[n:] @ arm[n:] ** 2 * f + max(float(weight[n:] * arm[n:] @ bowed[n:]), 0.0) * f @ f
        )
        cos, sin = math.cos(math.radians(self.angle)) / size, math.sin(math.radians(self.angle)) / size
        # Near its critical load, a column's horizontal force is a small difference of large moments.
        tolerance = _TOLERANCE * min(5 / n, 1) ** 2 / (1 + (12 * N * f[0, 0] * (L / size) ** 2) ** 2)
        return Member(
            arm=arm,
            weight=weight,
            bow=bow,
            base=base,
            lever=lever,
            spring=np.linalg.inv(give),
            rigidity=rigidity,
            flexibility=flexibility,
            softness=f[0, 0] * L / size / 4,
            cos=cos,
            sin=sin,
            tolerance=tolerance,
            ways=2 - planar,
        )


def elastic_stiffness(member: Member, N: float) -> Floats | None:
    """Return the elastic column's base moment for each unit of drift, 2 × 2; None if it buckles between its ends."""
    principal, axes = np.linalg.eigh(member.flexibility[1:, 1:])
    if N * principal[-1] * member.bow.trace() > 1 and N * principal[-1] * np.linalg.eigvals(member.bow).real.max() > 1:
        return None
    bent = np.linalg.solve(np.eye(len(member.arm)) - N * principal[:, None, None] * member.bow, member.arm)
    return axes / (member.base + principal * (bent @ (member.weight * member.arm))) @ axes.T


def elastic_rigidity(section: Section, angle: float, size: float = 1.0) -> Floats:
    """Return the fibers' stiffness at the first slope of their laws: axial, along `angle` and across it."""
    fibers, cos, sin = section.fibers, math.cos(math.radians(angle)) / size, math.sin(math.radians(angle)) / size
    levers = np.array([np.ones(len(fibers)), cos * fibers.y + sin * fibers.x, cos * fibers.x - sin * fibers.y])
    moduli = np.array([part.material.law.tangent([-1e-12, 0.0]).max() for part in section.parts])
    return (levers * (fibers.area * moduli[fibers.part])) @ levers.T


def _gauss_points(start: Floats, length: Floats) -> Floats:
    return (start[:, None] + length[:, None] * GAUSS).ravel()


def _points(segments: Floats, hinge: float, L: float) -> tuple[Floats, Floats, Floats]:
    """Return the points' heights and weights, and the deflection from the chord at each for a unit curvature at each.

    The first and last are kinks of unit weight at the hinge. Between them each segment has two Gauss points, through
    which its curvature is a straight line.
    """
    start, length = segments[:, 0], segments[:, 1] - segments[:, 0]
    height = np.array([hinge, *_gauss_points(start, length), hinge])
    weight = np.array([1.0, *np.repeat(length / 2, 2), 1.0])
    bow = np.minimum.outer(height, height) * (1 - np.maximum.outer(height, height) / L) * weight
    for i, h in enumerate(length):
        bow[1 + 2 * i : 3 + 2 * i, 1 + 2 * i : 3 + 2 * i] += h * h * _KINK
    return height, weight, bow
