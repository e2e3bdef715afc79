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
    """Steel and concrete, each within its allowable stress.

    Args:
        steel_ratio: The steel's allowable stress, over fy.
        concrete_ratio: The concrete's allowable stress, over fc.
        superposition: How N is shared: in the best way, or with the concrete taking all that it can.
    """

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
    """Short-term allowable strength: steel within `steel_ratio` × fy, and concrete within `concrete_ratio` × fc.

    `superposition` is "generalized", the best sharing of N between steel and concrete, or "simple", in which
    the concrete takes as much of the compression as it can.
    """

    steel_ratio: float = 1.0
    concrete_ratio: float = 2 / 3

    name = "allowable-short"
    _solves_groups = True
    assumptions = _ASSUMPTIONS.format("fy and (2/3) fc")


@dataclass(frozen=True)
class AllowableLong(_Allowable):
    """Long-term allowable strength, with the options of `AllowableShort`."""

    steel_ratio: float = 2 / 3
    concrete_ratio: float = 1 / 3

    name = "allowable-long"
    _solves_groups = True
    assumptions = _ASSUMPTIONS.format("fy/1.5 and fc/3")
