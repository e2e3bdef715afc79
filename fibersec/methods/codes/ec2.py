"""EN 1992-1-1:2004, 6.1: the strength of a reinforced concrete section in bending and axial force."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibersec._checks import Floats, flag, positive
from fibersec._varying import greatest, least, pick, unwrapped
from fibersec.errors import InputError
from fibersec.materials.law import Law, bounded, polyline
from fibersec.materials.laws.eurocode import EC2Parabola, parabola_strains
from fibersec.methods.base import is_too_central
from fibersec.methods.codes import reinforced as rc
from fibersec.methods.codes.code import require_partial_factors
from fibersec.methods.codes.scope import Limit
from fibersec.section.part import Part
from fibersec.section.section import Section
from fibersec.solvers.points import Points

_NOTES = (
    rc.SECTION_ONLY,
    f"{rc.SECTION_ONLY} The eccentricity is below the code's minimum of h/30 or 20 mm, which is not applied (6.1(4)).",
)


@dataclass(frozen=True)
class EC2(rc.ReinforcedCode):
    """The strength of a reinforced concrete section of any shape by EN 1992-1-1:2004, 6.1. The slenderness of the
    member is not included.

    The method was checked against structuralcodes, not against the standard.

    Args:
        design: Whether the partial factors apply. Otherwise the strengths are nominal.
        alpha_cc: The factor on the concrete's strength for long-term effects, from 0.5 to 1. Some countries take 0.85.
        gamma_c: The partial factor of the concrete, used with `design`.
        gamma_s: The partial factor of the bars, used with `design`.
        eps_ud: The strain limit of the bars in tension, from 0.005 to 0.2; no limit by default.
        k: The bars' tensile strength divided by their yield stress, from 1 to 1.5. The bars reach that strength at the
            strain `eps_ud` / 0.9, so a value above 1 needs `eps_ud`.

    Raises:
        InputError: If an option is not valid, the section is not concrete with bars as its only steel, or it has an
            initial strain other than a uniform prestress of bars.

    Warns:
        RangeWarning: If the section is outside the scope of the code. The formulas are still applied.

    Examples:
        >>> bars = fs.bars_on_rectangle(3, 3, 400, 400, 25, fs.Steel(500))
        >>> section = fs.rectangular_rc(500, 500, fs.Concrete(30), bars)
        >>> method = fs.methods.EC2(design=True, alpha_cc=0.85)
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        504 kNm
    """

    design: bool = False
    alpha_cc: float = 1.0
    gamma_c: float = 1.5
    gamma_s: float = 1.15
    eps_ud: float | None = None
    k: float = 1.0

    name = "ec2"
    _solves_groups = True
    assumptions = (
        "Plane sections, with the parabola-rectangle for concrete. Its edge is at the strain εcu2; or, if all of it "
        "is compressed, the strain is εc2 at a depth of (1 - εc2/εcu2) h. Bars have the strain of their centres. "
        "Their modulus is 200,000 MPa, unless their steel was given its own E. "
        "This is the strength of the section alone: slenderness and the minimum eccentricity are not included."
    )
    source = "EN 1992-1-1:2004: 3.1.7, 3.2.7 and 6.1. Checked against structuralcodes, not against the standard."

    def __post_init__(self) -> None:
        object.__setattr__(self, "design", flag("design", self.design))
        require_partial_factors(self, "gamma_c", "gamma_s")
        if not 0.5 <= positive("alpha_cc", self.alpha_cc) <= 1:
            raise InputError(f"alpha_cc = {self.alpha_cc:g} must be from 0.5 to 1; most countries take 0.85 or 1.")
        if self.eps_ud is not None and not 0.005 <= positive("eps_ud", self.eps_ud) <= 0.2:
            raise InputError(f"eps_ud = {self.eps_ud:g} must be from 0.005 to 0.2: it is a ratio, such as 0.045.")
        if not 1 <= positive("k", self.k) <= 1.5:
            raise InputError(f"k = {self.k:g} must be from 1 to 1.5: it is the bars' ft / fy, such as 1.08.")
        if self.k != 1 and self.eps_ud is None:
            raise InputError(f"k = {self.k:g} makes the bars harden, so they need a strain limit; give eps_ud too.")

    def _design_yield(self, part: Part) -> float:
        return part.material.tensile_strength / (self.gamma_s if self.design else 1.0)

    def _concrete_law(self, part: Part) -> Law:
        recipe = EC2Parabola(self.gamma_c if self.design else 1.0, self.alpha_cc)
        return part.material.replace(law=recipe, eps0=None, creep=0.0).law

    def _steel_law(self, part: Part, factor: float) -> Law:
        eps_y, fyd = self._yield_strain(part), factor * self._design_yield(part)
        half = [(eps_y, fyd)]
        if self.k != 1 and self.eps_ud is not None and self.eps_ud > eps_y:
            half.append((self.eps_ud / 0.9, self.k * fyd))
        return polyline([*((-strain, -stress) for strain, stress in half[::-1]), *half], "elastic-plastic")

    def _strain_limits(self, part: Part) -> tuple[float, float]:
        if part.material.kind == "steel":
            return math.inf, self.eps_ud or math.inf
        return parabola_strains(part.material.compressive_strength)[1], math.inf

    def _yield_strain(self, part: Part) -> float:
        return self._design_yield(part) / rc.bar_modulus(part)

    def _pivot(self, section: Section) -> tuple[float, float]:
        eps_c2, eps_cu2 = self._strains(section)
        return greatest(1 - eps_c2 / eps_cu2, 0.0), eps_c2

    def _strains(self, section: Section) -> tuple[float, float]:
        """Return εc2 and εcu2 of the weakest concrete, which has the lowest pivot."""
        return parabola_strains(least(*(p.material.compressive_strength for p in rc.concrete_parts(section)), math.inf))

    def _details(self, section: Section, N: Floats, points: Points) -> dict[str, Any]:
        assert points.plane is not None
        assert points.details
        (eps0, kx, ky), (eps_c2, eps_cu2) = points.plane.T, self._strains(section)
        limit = eps0 + kx * points.details["governing_y_mm"] + ky * points.details["governing_x_mm"]
        at_pivot = np.abs(limit / unwrapped(eps_c2) - 1) < 1e-9
        pivot = pick(("", "A", "B", "C"), np.select([np.isnan(limit), limit < 0, at_pivot], [0, 1, 3], 2))
        fck = rc.concrete_parts(section)[0].material.compressive_strength
        details = {"pivot": pivot, "fcd_MPa": self.alpha_cc * fck / (self.gamma_c if self.design else 1.0)}
        details |= {"fyd_MPa": self._design_yield(rc.steel_parts(section)[0]), "eps_c2": eps_c2, "eps_cu2": eps_cu2}
        details["eps_t"] = bounded(self._farthest_bar(section, points.plane)[0])
        too_central = is_too_central(N, points.Mx, points.My, self._least_eccentricity(section))
        return details | {"clauses": "3.1.7, 3.2.7, 6.1", "note": pick(_NOTES, too_central)}

    def _least_eccentricity(self, section: Section) -> tuple[Any, Any]:
        left, bottom, right, top = zip(*(part.outline.bounds for part in section.parts), strict=True)
        about_x, about_y = (
            unwrapped(greatest((greatest(*far) - least(*near)) / 30, 20.0))
            for near, far in ((bottom, top), (left, right))
        )
        return about_x, about_y

    def _scope(self, section: Section) -> list[Limit]:
        scope = [("The bars' share of the area", rc.steel_ratio(section), 0.0, 0.04, "9.5.2(3)")]
        scope += [("fc", p.material.compressive_strength, 12.0, 90.0, "Table 3.1") for p in rc.concrete_parts(section)]
        plain = (part for part in rc.steel_parts(section) if not part.initial_strain)
        return scope + [(f"fy of {p.name!r}", p.material.tensile_strength, 400.0, 600.0, "3.2.2(3)") for p in plain]
