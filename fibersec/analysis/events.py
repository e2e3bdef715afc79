"""The points of a moment-curvature curve where something happens, and its bilinear fit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec.errors import CapacityError
from fibersec.kernels import bending as kernel
from fibersec.kernels import path
from fibersec.kernels.layout import UPPER
from fibersec.materials.law import Law
from fibersec.materials.material import Concrete, Material
from fibersec.methods.first_yield import yield_strains
from fibersec.methods.strain_limit import StrainLimit
from fibersec.solvers.paths import Bending, Paths, limit_table, sample_strains, strain_excesses

LEFT_AT_FAILURE = 0.8  # of the peak
_AT_BREAK = 1e-6  # of strain: a curve that ends where a law breaks stops about this short of it
_ELASTIC_SECANT = 0.75  # of the greatest moment


class Event(NamedTuple):
    """A point on a moment-curvature curve.

    Attributes:
        curvature (1/mm): The curvature.
        M (N mm): The moment.
        eps0: The strain at the reference point.
        kx (1/mm): The curvature about x.
        ky (1/mm): The curvature about y.
        part: The name of the part that reaches its limit. It is empty for other events.
    """

    curvature: float
    M: float
    eps0: float
    kx: float
    ky: float
    part: str = ""


class Bilinear(NamedTuple):
    """An elastic-perfectly plastic line that has the same area as a moment-curvature curve.

    Attributes:
        yield_curvature (1/mm): The curvature at which the plateau starts.
        M (N mm): The moment on the plateau.
        ultimate_curvature (1/mm): The curvature at which the line ends.
        EI (N mm²): The slope of the elastic branch.
        ductility: The ultimate curvature divided by the yield curvature.
    """

    yield_curvature: float
    M: float
    ultimate_curvature: float
    EI: float
    ductility: float


class Trace:
    """A curve in steps of the solver's own, up to the curvature `last`, with a row for each of its events."""

    def __init__(self, bending: Bending, last: float, limit: StrainLimit) -> None:
        self.bending, self._last, self._limit, section = bending, last, limit, bending.paths.section
        self.ending, self.rows = bending.trace(last)
        top, self.peak_reached = bending.peak(self.ending, self.rows)
        self.peak = self.rows[top]

        materials = [part.material for part in section.parts]
        jumps = np.flatnonzero(np.diff(self.rows[:, path.JUMPS]))
        found: dict[str, tuple[Floats, str] | None] = {
            "cracking": self._at_limits([(math.inf, cracking_strain(material)) for material in materials]),
            "first-yield": self._at_limits([yield_strains(material) for material in materials]),
            "strain-limit": self._at_strength() if limit._applies(section) else None,
            "peak": (self.peak, "") if self.peak_reached else None,
            "strength-loss": self._at_loss(1 - LEFT_AT_FAILURE),
            "jump": (self.rows[jumps[0]], "") if len(jumps) else None,
        }
        met = [(name, event[0], event[1]) for name, event in found.items() if event is not None]
        met.sort(key=lambda event: event[1][path.ALONG])
        self.events = {name: self.event(row, part) for name, row, part in met}
        rows = np.array([*self.rows, *(row for _, row, _ in met)])
        rows = rows[np.argsort(rows[:, path.ALONG])]
        self.rows = rows[np.append(np.diff(rows[:, path.ALONG]) > 1e-12 * rows[1:, path.ALONG], True)]

    def event(self, row: Floats, part: str = "") -> Event:
        """Return a state as an event."""
        curvature, M = float(row[path.ALONG]) / self.bending.size, float(self.bending.moments(row))
        return Event(curvature, M, *self.bending.planes(row).tolist(), part)  # type: ignore[call-arg]

    def bilinear(self, ultimate: float) -> Bilinear | None:
        """Return the fit up to the curvature `ultimate`, or None if the moment does not rise before it."""
        size, along = self.bending.size, self.rows[:, path.ALONG]
        last = [np.interp(ultimate * size, along, column) for column in self.rows.T]
        rows = np.array([*self.rows[along < ultimate * size], last])
        # The change is taken as a vector: an unsymmetric section starts with a moment in another direction.
        changes = rows - rows[0]
        curvature, gain = rows[:, path.ALONG] / size, self.bending.moments(changes)
        if gain.max() <= 100 * self.bending.paths.tolerance * size:
            return None
        level = _ELASTIC_SECANT * gain.max()
        i = int(np.argmax(gain >= level))
        EI = level / np.interp(level, gain[i - 1 : i + 1], curvature[i - 1 : i + 1])
        # The secant may end on the uncracked branch, which says nothing of the stiffness at yield.
        cracks = "cracking" in self.events and self.events["cracking"].curvature < ultimate
        if cracks and self._cracked and (fit := self._cracked.bilinear(min(ultimate, self._cracked.end))):
            EI = min(EI, fit.EI)
        area = np.trapezoid(gain, curvature)
        if area <= 0:
            return None
        # A curve that is still straight at its end has no plateau.
        slack = ultimate**2 - 2 * area / EI
        knee = ultimate - math.sqrt(slack) if slack > 1e-8 * ultimate**2 else ultimate
        M = self.bending.moments(rows[0] + changes[np.argmax(gain)] * EI * knee / gain.max())
        return Bilinear(float(knee), float(M), ultimate, float(EI), float(ultimate / knee))

    @property
    def end(self) -> float:
        """The last curvature."""
        return float(self.rows[-1, path.ALONG]) / self.bending.size

    @cached_property
    def _cracked(self) -> Trace | None:
        """The curve of the same section with no tension in its concrete, if that carries the load."""
        paths = self.bending.paths
        concrete = {part.name: part.material for part in paths.section.parts if isinstance(part.material, Concrete)}
        section = paths.section.with_materials({name: _without_tension(value) for name, value in concrete.items()})
        try:
            return Trace(self.bending.on(Paths(section, paths.max_strain)), self._last, self._limit)
        except CapacityError:
            return None

    def _at_limits(self, limits: Sequence[tuple[float, float]]) -> tuple[Floats, str] | None:
        """Return the state, and the part, that first reaches the parts' limits in compression and tension."""
        table, section = limit_table(limits), self.bending.paths.section
        excess = strain_excesses(section, table, self.bending.planes(self.rows))[0]
        if (past := excess >= -1e-12).any():
            i = int(np.argmax(past))
            row = self.bending.locate(kernel.LIMIT, self.rows, i, limits=table) if i else self.rows[0]
        elif self.ending in (path.COLLAPSED, path.SNAPPED) and excess[-1] > -_AT_BREAK:
            row = self.rows[-1]
        else:
            return None
        block = strain_excesses(section, table, self.bending.planes(row[None]))[1, 0]
        return row, section.parts[int(block)].name

    def _at_strength(self) -> tuple[Floats, str] | None:
        """Return the state of the strain-limit method, if a limit is reached. The section may have failed sooner."""
        limit = self._at_limits(self._limit.strain_limits(self.bending.paths.section))
        failure = limit and self._at_loss(kernel.MOST_LOSS, of_rise=True)
        return failure if limit and failure and failure[0][path.ALONG] < limit[0][path.ALONG] else limit

    def _at_loss(self, share: float, *, of_rise: bool = False) -> tuple[Floats, str] | None:
        """Return where crushing or tearing has cost a `share` of the moment. Cracking counts only with no steel."""
        paths, moments = self.bending.paths, self.rows[:, path.M_ALONG]
        first = 0
        if any(part.material.kind == "steel" for part in paths.section.parts):
            excess = strain_excesses(paths.section, paths.bounds[path.SOFTENING :], self.bending.planes(self.rows))[0]
            if not (excess > 0).any():
                return None
            first = max(int(np.argmax(excess > 0)) - 1, 0)
        top = first + int(np.argmax(moments[first:]))
        level = moments[top] - share * (moments[top] - max(moments[: top + 1].min(), 0.0) * of_rise)
        fallen = moments[top:] < level
        if level <= 100 * self.bending.paths.tolerance or not fallen.any():
            return None
        return self.bending.locate(kernel.FALL, self.rows, top + int(np.argmax(fallen)), level=level), ""


def _without_tension(concrete: Concrete) -> Concrete:
    pieces = concrete.law._pieces[1:-1]
    return concrete.replace(law=Law(0.0, pieces[pieces[:, UPPER] > 0].tolist(), concrete.law.name), creep=0.0)


def cracking_strain(material: Material) -> float:
    """Return the strain, as a magnitude, at a concrete's tensile strength; infinite if it has none."""
    if material.kind != "concrete":
        return math.inf
    strains = sample_strains(material.law)[::-1]
    stresses = material.law.stress(strains)
    return -float(strains[np.argmin(stresses)]) if stresses.min() < -1e-5 * stresses.max() else math.inf
