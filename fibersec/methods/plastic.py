"""Full plastic strength."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fibersec.materials.law import Law
from fibersec.materials.laws.plateau import ElasticPlastic, Linear, Parabola
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.methods.plane_sections import PlaneSections
from fibersec.section.section import Section


@dataclass(frozen=True)
class Plastic(PlaneSections):
    """The full plastic strength, from rigid-plastic stress blocks.

    Steel is at fy in tension or compression, and concrete is at fc in compression and carries no tension. The
    materials' laws and initial strains have no effect. This is also the generalized superposed strength of Susuki &
    Kido (2021).

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.Plastic()
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        1136 kNm
    """

    name = "plastic"
    _solves_groups = _needs_yielding_steel = True
    assumptions = (
        "Steel is at its yield stress in tension or compression, and concrete at fc in compression, on "
        "either side of one straight neutral axis. Concrete carries no tension. Hardening, confinement, "
        "local buckling, strain limits and initial strains play no part."
    )
    source = "Plastic theory; the generalized superposed strength of Susuki & Kido (2021)."

    def laws(self, section: Section) -> Sequence[Law]:
        return [_plateau_law(part.material) for part in section.parts]

    def strain_limits(self, section: Section) -> Sequence[tuple[float, float]]:
        return [(math.inf, math.inf)] * len(section.parts)


def _plateau_law(material: Material) -> Law:
    """Return a law with plateaus at the material's strengths. At unbounded strain only they count."""
    if isinstance(material, Steel):
        plain = type(material.recipe) is ElasticPlastic and not material.hardening
        return material.law if plain else material.replace(law=ElasticPlastic(), hardening=0.0).law
    assert isinstance(material, Concrete)
    return material.law if type(material.recipe) in (Linear, Parabola) else Parabola().curve(material)
