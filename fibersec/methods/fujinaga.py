"""Strain-limit strength of a rectangular tube whose compression stress is reduced for local buckling."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from fibersec._checks import choice, positive, warn
from fibersec._varying import exp, greatest, least, sqrt
from fibersec.errors import InputError, UnitsWarning
from fibersec.materials.law import Law, polyline
from fibersec.materials.material import Concrete, Steel
from fibersec.methods.plane_sections import PlaneSections
from fibersec.section.part import Part
from fibersec.section.section import Section
from fibersec.section.tube_sizes import warn_if_rounded
from fibersec.solvers.groups import require_composite


@dataclass(frozen=True)
class Fujinaga(PlaneSections):
    """Fujinaga & Kawabata (2022): the core's edge at `eps_cu`, and the tube yielding at S·fy in compression.

    S = 1.51 exp(-0.3 α) ≤ 1, with α = (width / thickness) √(fy / E). One S holds for the whole tube and every
    direction.

    Args:
        eps_cu: The concrete's strain limit.
        wall: Whose α counts: the slenderest wall, the flange (B / t) or the web (D / tw).
        S: The factor itself, for a tube of any shape.
    """

    eps_cu: float = 0.004
    wall: Annotated[str, ("slenderest", "flange", "web")] = "slenderest"
    S: float | None = None

    name = "fujinaga"
    _solves_groups = _needs_yielding_steel = True
    assumptions = (
        "Plane sections remain plane, with the edge of the concrete at the strain eps_cu. Steel is "
        "elastic-perfectly plastic; the tube yields at S·fy in compression, with S = 1.51 exp(-0.3 α) ≤ 1 and "
        "α = (width/thickness) √(fy/E), by default of its most slender wall. Concrete is linear up to fc at "
        "the strain 0.93e-3 fc^0.25, then constant, and carries no tension. These laws replace the materials' own."
    )
    source = "Fujinaga & Kawabata (2022), who tested it in bending about a principal axis."

    def __post_init__(self) -> None:
        if positive("eps_cu", self.eps_cu) > 0.1:
            warn(f"eps_cu = {self.eps_cu:g} is very large. Strains are ratios, such as 0.004.", UnitsWarning)
        object.__setattr__(self, "wall", choice("wall", self.wall, ("slenderest", "flange", "web")))
        if self.S is not None and positive("S", self.S) > 1:
            raise InputError(f"S = {self.S:g} must be at most 1: it reduces the tube's yield stress in compression.")

    def review(self, section: Section) -> None:
        require_composite(section, self.name, "plastic")
        self.reduction(section)
        if any(part.material._stretch > 1 for part in section.parts):
            warn(f"The {self.name} method has its own laws, and ignores the concrete's creep; use 'strain-limit'.")
        if self.S is None and section.tube:
            warn_if_rounded(section.tube, f"The {self.name} method")

    def reduction(self, section: Section) -> float:
        """Return S, the tube's compression stress as a fraction of fy."""
        if self.S is not None:
            return self.S
        tube = section.tube
        if tube is None or tube.shape != "rectangular" or 2 * tube.r >= greatest(tube.B, tube.D):
            raise InputError(
                f"The {self.name} method is for rectangular tubes, as rectangular_cft makes them: its S comes from "
                "the buckling of flat walls. Use method='strain-limit', or give the factor, as in Fujinaga(S=0.9)."
            )
        steel = section.part("tube").material
        flange, web = tube.B / tube.t, tube.D / tube.tw
        slenderness = {"slenderest": greatest(flange, web), "flange": flange, "web": web}[self.wall]
        return least(1.51 * exp(-0.3 * slenderness * sqrt(steel.tensile_strength / steel.E)), 1.0)

    def laws(self, section: Section) -> Sequence[Law]:
        S = self.reduction(section)
        return [_law(part, S) for part in section.parts]

    def strain_limits(self, section: Section) -> Sequence[tuple[float, float]]:
        return [(self.eps_cu if part.material.kind == "concrete" else math.inf, math.inf) for part in section.parts]


def _law(part: Part, S: float) -> Law:
    material = part.material
    if isinstance(material, Concrete):
        return polyline([(0.0, 0.0), (0.93e-3 * material.fc**0.25, material.fc)], "linear")
    assert isinstance(material, Steel)
    # Concrete holds an embedded part against buckling. A steel that is already reduced is not reduced twice.
    fy, fyc = material.fy, least(material.fy_compression, material.fy * (1.0 if part.embedded else S))
    return polyline([(-fy / material.E, -fy), (fyc / material.E, fyc)], "elastic-plastic")
