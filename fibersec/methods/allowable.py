"""Allowable strength, by superposition of elastic steel and cracked elastic concrete."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from fibersec._checks import Floats, choice, positive
from fibersec.errors import InputError
from fibersec.materials.law import Law
from fibersec.methods.base import Method
from fibersec.section.section import Section, internals
from fibersec.solvers.elastic_solver import ElasticSolver, linear_laws
from fibersec.solvers.groups import require_composite, require_steel_section
from fibersec.solvers.points import Aim, Points

_ASSUMPTIONS = (
    "Steel and concrete are elastic, each with its own strain plane, and concrete carries no tension. At the true "
    "boundary each stays within its allowable stress: by default {}. Their axial forces add up to N, shared so "
    "that the sum of their moments is greatest; under simple superposition the core takes N first. Corners may "
    "have their own fy. Buckling, confinement and initial strains play no part."
)
_MOST_RATIO = 3.0


@dataclass(frozen=True)
class _Allowable(Method):
    """Steel and concrete, each within its allowable stress. The subclasses describe the options."""

    steel_ratio: float
    concrete_ratio: float
    superposition: Annotated[str, ("generalized", "simple")] = "generalized"

    _needs_yielding_steel = True
    source = "Hirade, Kaneko, Nakayama & Odajima, who solve the square tube at 45°."

    def __post_init__(self) -> None:
        for name, strength in (("steel_ratio", "fy"), ("concrete_ratio", "fc")):
            if positive(name, ratio := getattr(self, name)) > _MOST_RATIO:
                raise InputError(
                    f"{name} = {ratio:g} is too large: it is the allowable stress divided by {strength}, such as 0.67."
                )
        kind = choice("superposition", self.superposition, ("generalized", "simple"))
        object.__setattr__(self, "superposition", kind)

    def review(self, section: Section) -> None:
        require_composite(section, self.name, "first-yield")
        if self.superposition == "simple":
            require_steel_section(section, "first-yield")

    def laws(self, section: Section) -> Sequence[Law]:
        return linear_laws(section)

    def axial_limits(self, section: Section) -> tuple[float, float]:
        return self._solver(section).axial_limits

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        return self._solver(section).solve(section, N, angle, aim)

    def _rays_cross_once(self, section: Section) -> bool:
        return True

    def _solver(self, section: Section) -> ElasticSolver:
        return internals(section).memo(self, self._new_solver, section)

    def _new_solver(self, section: Section) -> ElasticSolver:
        limits = []
        for part in section.parts:
            material, steel = part.material, part.material.kind == "steel"
            scale = (self.steel_ratio if steel else self.concrete_ratio) / material.E
            tension = scale * material.tensile_strength if steel else math.inf
            limits.append((scale * material.compressive_strength, tension))
        return ElasticSolver(section, limits, self.superposition == "simple", self.name)


@dataclass(frozen=True)
class AllowableShort(_Allowable):
    """The short-term allowable strength. By default the steel is within fy, and the concrete within (2/3) fc.

    The steel and the concrete are elastic, each with its own plane of strain, and their moments are added. The concrete
    carries no tension. Hirade, Kaneko, Nakayama & Odajima solve this for a square tube at 45°.

    Args:
        steel_ratio: The allowable stress of the steel, divided by fy.
        concrete_ratio: The allowable stress of the concrete, divided by fc.
        superposition: How the axial force is shared between the steel and the concrete. "generalized" shares it so that
            the moment is greatest. "simple" gives the concrete as much of the compression as it can carry.

    Raises:
        InputError: If a ratio is not greater than zero or is above 3, or the section does not have both steel and
            concrete. Under "simple", also if the only steel of a section with no tube is bars.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.AllowableShort()
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        871 kNm
    """

    steel_ratio: float = 1.0
    concrete_ratio: float = 2 / 3

    name = "allowable-short"
    _solves_groups = True
    assumptions = _ASSUMPTIONS.format("fy and (2/3) fc")


@dataclass(frozen=True)
class AllowableLong(_Allowable):
    """The long-term allowable strength. By default the steel is within fy/1.5, and the concrete within fc/3.

    The steel and the concrete are elastic, each with its own plane of strain, and their moments are added. The concrete
    carries no tension. Hirade, Kaneko, Nakayama & Odajima solve this for a square tube at 45°.

    Args:
        steel_ratio: The allowable stress of the steel, divided by fy.
        concrete_ratio: The allowable stress of the concrete, divided by fc.
        superposition: How the axial force is shared between the steel and the concrete. "generalized" shares it so that
            the moment is greatest. "simple" gives the concrete as much of the compression as it can carry.

    Raises:
        InputError: If a ratio is not greater than zero or is above 3, or the section does not have both steel and
            concrete. Under "simple", also if the only steel of a section with no tube is bars.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.AllowableLong(superposition="simple")
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        492 kNm
    """

    steel_ratio: float = 2 / 3
    concrete_ratio: float = 1 / 3

    name = "allowable-long"
    _solves_groups = True
    assumptions = _ASSUMPTIONS.format("fy/1.5 and fc/3")
