"""First yield of either material, under plane sections."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from fibersec._checks import Floats, choice, positive, warn
from fibersec.errors import InputError, UnitsWarning
from fibersec.materials.law import Law
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.methods.plane_sections import PlaneSections
from fibersec.methods.shortfall import warn_if_far_below_peak
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section
from fibersec.solvers.points import Aim, Points


@dataclass(frozen=True)
class FirstYield(PlaneSections):
    """The moment at which the steel or the concrete first reaches its yield strain.

    Plane sections remain plane, and each material follows its own law. Steel yields at the strain fy / E. Under your
    own law, it yields at the sharp knee of that law, if there is one. This is the yield moment of Hayashi et al.
    (2015).

    Args:
        eps_cy: The yield strain of the concrete: "eps0" (the strain at which it reaches fc), "fc/E", or a number. With
            "none", only the steel can yield.

    Raises:
        InputError: If `eps_cy` is not valid, or is "none" for a section with no steel.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.FirstYield()
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        881 kNm
    """

    eps_cy: float | Annotated[str, ("eps0", "fc/E", "none")] = "eps0"

    name = "first-yield"
    _solves_groups = True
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

    def _remark(self, section: Section, N: Floats, angle: Floats, aim: Aim, points: Points) -> None:
        if (i := self._at_fold(section, points)) is not None and i.any():  # it fails before anything yields
            warn_if_far_below_peak(section, self.name, N[i], angle[i], aim, Points(points.Mx[i], points.My[i]))

    def _yield_strains(self, material: Material) -> tuple[float, float]:
        if isinstance(material, Steel) and material.recipe is None:  # a user's own law need not start at E
            return yield_strains(material)
        if isinstance(material, Steel):
            return material.fy_compression / material.E, material.fy / material.E
        assert isinstance(material, Concrete)
        named = {"eps0": material.eps0, "fc/E": material.fc / material.E, "none": math.inf}
        return material._stretch * named[self.eps_cy] if isinstance(self.eps_cy, str) else self.eps_cy, math.inf


def yield_strains(material: Material) -> tuple[float, float]:
    """Return the strains, in compression and tension, at which a steel's law yields; infinite for concrete."""
    if not isinstance(material, Steel):
        return math.inf, math.inf
    return (
        _knee(material.law, 1.0) or material.fy_compression / material.E,
        _knee(material.law, -1.0) or material.fy / material.E,
    )


def _knee(law: Law, side: float) -> float | None:
    """Return where a law that starts straight turns sharply. Hoop stress and buckling move that from fy / E."""
    breaks = side * law.breakpoints
    if not (breaks > 0).any():
        return None
    knee = float(breaks[breaks > 0].min())
    first, before, after = law.tangent(side * knee * np.array([1e-6, 1 - 1e-6, 1 + 1e-6]))
    return knee if before > 0.999 * first and after < 0.4 * first else None
