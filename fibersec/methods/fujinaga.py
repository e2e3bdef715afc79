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
    """The strength of a rectangular tube with local buckling, by Fujinaga & Kawabata (2022).

    The edge of the core is at the strain `eps_cu`, and the tube yields at S·fy in compression. S = 1.51 exp(-0.3 α) ≤
    1, with α = (width / thickness) √(fy / E). One value of S applies to the whole tube and to every direction of
    bending. The method's own laws replace those of the materials.

    Args:
        eps_cu: The strain limit of the concrete.
        wall: The wall from which α is computed: "slenderest", "flange" (B / t) or "web" (D / tw).
        S: The reduction factor itself, at most 1, for a tube of any shape; by default it is computed from α.

    Raises:
        InputError: If `S` is above 1, the section does not have both steel and concrete, or `S` is not given for a
            section that is not a rectangular tube.

    Warns:
        RangeWarning: If the tube is nearly round or has round ends, and `S` is not given.
        FibersecWarning: If the concrete has creep, which this method ignores.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 9, steel=fs.Steel(440), concrete=fs.Concrete(90))
        >>> method = fs.methods.Fujinaga()
        >>> print(f"S = {method.reduction(section):.3f}")
        S = 0.814
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        1244 kNm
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
        """Return the reduction factor S for local buckling.

        Args:
            section: The `Section`.

        Returns:
            The tube's yield stress in compression, as a fraction of fy.

        Raises:
            InputError: If `S` was not given and the section is not a rectangular tube.
        """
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
