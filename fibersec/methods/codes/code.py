"""What the design codes share: their options, and the way that they report."""

from __future__ import annotations

import copy
import functools
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibersec._checks import Floats, finite, flag, positive, warn
from fibersec._dimensions import Length
from fibersec._varying import greatest, unwrapped, wrapped
from fibersec.errors import InputError, UnitsWarning
from fibersec.methods.base import EndRatios, Method
from fibersec.methods.codes.code_tube import CodeTube
from fibersec.methods.codes.scope import Limit, warn_beyond
from fibersec.section.section import Section, internals
from fibersec.section.tube_sizes import warn_if_rounded
from fibersec.solvers.points import Aim, Points, for_each_point

_NEGLIGIBLE = 1e-3  # an eccentricity, as a share of about half the depth: a hundredth of a member's bow


class Resistance(ABC):
    """One code's rules, applied to one section."""

    axial_limits: tuple[float, float]
    details: dict[str, Any]  # the same for every point
    scope: list[Limit]
    blocks: Any = None  # the `StressBlocks`, if `moment` uses them. It never falls where they rise

    @abstractmethod
    def moment(self, N: Floats, angle: Floats, end_ratios: EndRatios) -> tuple[Floats, dict[str, Floats]]:
        """Return the moment strengths, and the intermediate values that differ from point to point.

        In a group of rows, `N` and `angle` are varying numbers and not arrays.
        """


@dataclass(frozen=True, kw_only=True)
class Code(Method):
    """The base class of the design codes for steel and concrete together. The subclasses describe the options.

    With `L`, the moment is the larger first-order end moment.
    """

    L: Length | None = None
    Ly: Length | None = None
    end_ratio: float = 1.0
    design: bool = False
    end_ratio_y: float | None = None
    transverse_load: bool = False

    _explained_by = ("route", "note")
    _needs_yielding_steel = True

    def __post_init__(self) -> None:
        self._store_lengths("L", "Ly")
        if self.L is None and self.Ly is not None:
            raise InputError(f"Ly = {self.Ly:g} needs L too, the buckling length for bending about x.")
        self._store("design", flag)
        self._store("transverse_load", flag)
        for name in ("end_ratio", "end_ratio_y")[: 1 + (self.end_ratio_y is not None)]:
            if abs(ratio := self._store(name, finite)) > 1:
                raise InputError(
                    f"{name} = {ratio:g} must be from -1 to 1: it is the smaller end moment divided by "
                    "the larger, and 1 is uniform moment."
                )
            if ratio != 1 and self.transverse_load:
                raise InputError(f"{name} = {ratio:g} is for a member with no transverse_load; give one of the two.")

    @abstractmethod
    def _resistance(self, tube: CodeTube) -> Resistance:
        """Apply the code's rules."""

    def review(self, section: Section) -> None:
        scope = self._applied(section).scope
        if section.tube:
            warn_if_rounded(section.tube, f"The {self.name} method")
        creeps = any(part.material._stretch > 1 for part in section.parts)
        if self.L is not None and creeps and not hasattr(self, "creep"):
            warn(f"The {self.name} method has no rule for the concrete's creep, and ignores it; use column().")
        warn_beyond(self.name, scope)

    def axial_limits(self, section: Section) -> tuple[float, float]:
        return self._applied(section).axial_limits

    def moment(self, section: Section, N: Floats, angle: Floats) -> Floats:
        return self._member_moment(section, N, angle, self._end_ratios)

    def _member_moment(self, section: Section, N: Floats, angle: Floats, end_ratios: EndRatios) -> Floats:
        return self._applied(section).moment(N, angle, end_ratios)[0]

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        if aim == "neutral-axis":
            return super().solve(section, N, angle, aim)
        resistance = self._applied(section)
        M, varying = resistance.moment(wrapped(N), wrapped(angle), self._end_ratios)
        M, radians, details = unwrapped(M), np.radians(angle), resistance.details | varying
        return Points(M * np.cos(radians), M * np.sin(radians), details=for_each_point(details, N))

    def _cautious(self, section: Section) -> Method:
        resistance = copy.copy(self._applied(section))
        if resistance.blocks is None or type(self).solve is not Code.solve:
            return self
        resistance.blocks = resistance.blocks.on_chords
        return Altered(self, lambda: resistance)

    def _applied(self, section: Section) -> Resistance:
        return internals(section).memo(self, lambda: self._resistance(CodeTube(section, self.name)))

    def _lengths(self, tube: CodeTube) -> tuple[float, float] | None:
        """Return the buckling lengths about x and y. A circular tube takes the longer in every direction."""
        if self.L is None:
            return None
        lengths = self.L, self.Ly or self.L
        return (greatest(*lengths),) * 2 if tube.circular else lengths

    def _negligible_lever(self, section: Section) -> float:
        # Next to its axial limit a member may have no strength left in bending, where any moment would fail it.
        return super()._negligible_lever(section) if self.L is None else _NEGLIGIBLE * internals(section).size

    @property
    def _end_ratios(self) -> tuple[float, float]:
        """Those about x and y. Transverse load is as severe as uniform moment."""
        return self.end_ratio, self.end_ratio if self.end_ratio_y is None else self.end_ratio_y

    def _store_lengths(self, *names: str) -> None:
        for name in names:
            if getattr(self, name) is not None and self._store(name, positive) < 50:
                warn(f"{name} = {getattr(self, name):g} is very short. Lengths are in mm, not m.", UnitsWarning)

    def _store(self, name: str, check: Any) -> Any:
        object.__setattr__(self, name, check(name, getattr(self, name)))
        return getattr(self, name)


class Altered(Method):
    """A code's rules for one section, with an altered resistance that is made on first use."""

    def __init__(self, code: Code, resistance: Callable[[], Resistance]) -> None:
        self.code, self._resistance = code, functools.cache(resistance)

    def axial_limits(self, section: Section) -> tuple[float, float]:
        return self._resistance().axial_limits

    def moment(self, section: Section, N: Floats, angle: Floats) -> Floats:
        return self._member_moment(section, N, angle, self.code._end_ratios)

    def _member_moment(self, section: Section, N: Floats, angle: Floats, end_ratios: EndRatios) -> Floats:
        return self._resistance().moment(N, angle, end_ratios)[0]

    def _negligible_lever(self, section: Section) -> float:
        return self.code._negligible_lever(section)


def require_partial_factors(code: Any, *names: str) -> None:
    """Check a code's partial factors, which may differ from their defaults only for design values."""
    for name in names:
        object.__setattr__(code, name, factor := positive(name, getattr(code, name)))
        if factor < 1:
            raise InputError(f"{name} = {factor:g} must be at least 1: it divides the strength.")
        if not code.design and factor != getattr(type(code), name):
            raise InputError(f"{name} = {factor:g} applies to design values only; add design=True.")


def components(angle: Floats) -> tuple[Floats, Floats]:
    """Return the shares of a unit moment about x and about y, as magnitudes, exactly 0 along the other axis."""
    folded = np.abs((angle + 90) % 180 - 90)
    return np.sin(np.radians(90 - folded)), np.sin(np.radians(folded))


def share(load: Floats | float, strength: Floats | float) -> Floats:
    """Return load / strength: 0 for no load, and infinite for a load on no strength."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        return np.where(load > 0, load / np.maximum(strength, 0.0), 0.0)


def linear_sum(Mx: Floats, My: Floats, angle: Floats) -> Floats:
    """Return the moment in each direction whose components, over the strengths Mx and My, add up to 1."""
    about_x, about_y = components(angle)
    return 1 / (share(about_x, Mx) + share(about_y, My))


def vector_sum(Mx: Floats, My: Floats, angle: Floats) -> Floats:
    """Return the same for a circular tube, on which the two shares add as a vector."""
    about_x, about_y = components(angle)
    return 1 / np.hypot(share(about_x, Mx), share(about_y, My))
