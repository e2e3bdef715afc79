"""First yield of either material, under plane sections."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fibersec._checks import choice, positive, warn
from fibersec.errors import InputError, UnitsWarning
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.methods.plane_sections import PlaneSections
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section


@dataclass(frozen=True)
class FirstYield(PlaneSections):
    """Plane sections and the materials' own laws, until steel or concrete first reaches its yield strain.

    Steel yields at fy / E. `eps_cy` is the concrete's yield strain: "eps0" (where it reaches fc), "fc/E",
    a number, or "none" for first yield of the steel alone.
    """

    eps_cy: float | str = "eps0"

    name = "first-yield"
    assumptions = (
        "Plane sections remain plane, and each material follows its law. Strength is reached when any point "
        "of the steel is at its yield strain fy/E, or the edge of the concrete at its yield strain eps_cy, "
        "by default the strain at which it reaches fc. Initial strains count toward both."
    )
    source = "Strain compatibility; the yield moment of Hayashi et al. (2015)."

    def __post_init__(self) -> None:
        if isinstance(self.eps_cy, str):
            object.__setattr__(self, "eps_cy", choice("eps_cy", self.eps_cy, ("eps0", "fc/E", "none")))
        elif positive("eps_cy", self.eps_cy) > 0.1:
            warn(f"eps_cy = {self.eps_cy:g} is very large. Strains are ratios, such as 0.002.", UnitsWarning)

    def review(self, section: Section) -> None:
        if self.eps_cy == "none" and all(part.material.kind == "concrete" for part in section.parts):
            raise InputError("With eps_cy = 'none' only steel can yield, and this section has none; give eps_cy.")
        if not any(part.material.given.get("eps0") for part in section.parts):  # which then sets the stiffness
            warn_of_ignored_stiffness(section)

    def strain_limits(self, section: Section) -> Sequence[tuple[float, float]]:
        return [self._yield_strains(part.material) for part in section.parts]

    def _yield_strains(self, material: Material) -> tuple[float, float]:
        if isinstance(material, Steel):
            return material.fy_compression / material.E, material.fy / material.E
        assert isinstance(material, Concrete)
        named = {"eps0": material.eps0, "fc/E": material.fc / material.E, "none": math.inf}
        return material._stretch * named[self.eps_cy] if isinstance(self.eps_cy, str) else self.eps_cy, math.inf
