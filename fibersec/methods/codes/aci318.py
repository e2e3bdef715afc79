"""ACI 318-19: the strength of a reinforced concrete section in bending and axial force."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fibersec._checks import Floats, flag
from fibersec._row_group import Mask, any_troubled
from fibersec._varying import greatest, least, pick, unwrapped
from fibersec.errors import ConvergenceError
from fibersec.materials.law import Law, bounded, law_of
from fibersec.methods.codes import reinforced as rc
from fibersec.methods.codes.scope import Limit
from fibersec.section.designations import KSI
from fibersec.section.part import Part
from fibersec.section.section import Section
from fibersec.solvers.points import Aim, Points
from fibersec.solvers.stack_solver import wanted_points

_EPS_CU = 0.003
_TRANSITION = 0.003  # of strain beyond yield, over which φ rises
_PHI_TENSION = 0.9
_PRESTRESSED_YIELD = 0.002
_MOST_FY_IN_P0 = 80 * KSI
_RAMP = 1e-8  # of strain: the block's edge, which solvers need to be continuous
_STRIDE, _MOST_STEPS = 0.025, 100  # in the search for φ
_CLASSES = "compression-controlled", "transition", "tension-controlled"
_NOTES = (
    rc.SECTION_ONLY,
    f"{rc.SECTION_ONLY} N is above Pn,max, which the code allows no column (22.4.2.1); cap=True applies that limit.",
    f"{rc.SECTION_ONLY} The bars are under 1% of the area, which is too little for a column (10.6.1.1).",
)


@dataclass(frozen=True)
class ACI318(rc.ReinforcedCode):
    """The strength of a reinforced concrete section of any shape by ACI 318-19. The slenderness of the member is not
    included.

    The method was checked against worked examples, not against the text of the code.

    Args:
        design: Whether the strength reduction factor φ applies, to both N and M. Otherwise the strengths are nominal.
        spiral: Whether the column has a spiral that meets the code, in place of ties. A spiral raises φ and the limit
            on the axial force.
        cap: Whether the axial force is limited to 0.80 P0, or to 0.85 P0 with a spiral; by default only with `design`.

    Raises:
        InputError: If an option is not valid, the section is not concrete with bars as its only steel, or it has an
            initial strain other than a uniform prestress of bars.

    Warns:
        RangeWarning: If the section is outside the scope of the code. The formulas are still applied.

    Examples:
        >>> bars = fs.bars_on_rectangle(3, 3, 400, 400, 25, fs.Steel(500))
        >>> section = fs.rectangular_rc(500, 500, fs.Concrete(30), bars)
        >>> method = fs.methods.ACI318(design=True)
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        420 kNm
    """

    design: bool = False
    spiral: bool = False
    cap: bool | None = None

    name = "aci318"
    _solves_groups = True
    assumptions = (
        "Plane sections, with the edge of the concrete at a strain of 0.003. Concrete carries 0.85 fc over β1 of the "
        "neutral axis's depth. Bars are elastic-perfectly plastic, at the strain of their centres. Their modulus is "
        "200,000 MPa, unless their steel was given its own E. Design values take "
        "φ from the strain of the farthest bar, and cap the axial force. This is the strength of the section alone: "
        "slenderness is not included."
    )
    source = "ACI 318-19: 21.2.2, 22.2 and 22.4. Checked against worked examples, not against the code's own text."

    def __post_init__(self) -> None:
        for name in ("design", "spiral", "cap")[: 2 + (self.cap is not None)]:
            object.__setattr__(self, name, flag(name, getattr(self, name)))

    def axial_limits(self, section: Section) -> tuple[float, float]:
        tension, compression = super().axial_limits(section)
        if self.design if self.cap is None else self.cap:
            compression = self._capacities(section)[1]
        return (_PHI_TENSION * tension, self._least_phi * compression) if self.design else (tension, compression)

    @property
    def _least_phi(self) -> float:
        return 0.75 if self.spiral else 0.65

    def _capacities(self, section: Section) -> tuple[float, float]:
        """Return P0, in which fy counts up to 80 ksi, and Pn,max."""
        P0 = self._solver(section).axial_limits[1]
        for part in rc.steel_parts(section):
            prestress = part.material.law.stress(part.initial_strain) if part.initial_strain else 0.0  # type: ignore[arg-type]
            stress = least(part.material.tensile_strength, rc.bar_modulus(part) * _EPS_CU + prestress)
            P0 = P0 - part.outline.area * greatest(stress - _MOST_FY_IN_P0, 0.0)
        return P0, (0.85 if self.spiral else 0.80) * P0

    def _strengths(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        if not self.design:
            return super()._strengths(section, N, angle, aim)
        phi, solver = self._find_phi(section, N, angle, aim), self._solver(section)
        found = solver.solve(np.clip(N / phi, *map(unwrapped, solver.axial_limits)), angle, aim)
        assert found.part_forces is not None
        return found._replace(Mx=phi * found.Mx, My=phi * found.My, part_forces=phi[:, None, None] * found.part_forces)

    def _factored(self, section: Section, N: float, angle: float, aim: Aim) -> float:
        if not self.design:
            return N
        planes = self._solver(section).solve(np.array([N]), np.array([angle]), aim).plane
        return N * self._phi(section, planes).item()

    def _phi(self, section: Section, planes: Any) -> Floats:
        strain, eps_y = self._farthest_bar(section, planes)
        return self._least_phi + (_PHI_TENSION - self._least_phi) * np.clip((strain - eps_y) / _TRANSITION, 0.0, 1.0)

    def _find_phi(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Floats:
        """Return the least φ that the state at N / φ calls for. A flanged section can have several."""
        solver = self._solver(section)

        def excess(phi: Floats, wanted: Mask) -> Floats:
            return self._phi(section, rc.planes_where(solver, wanted, N / phi, angle, aim)) - phi

        # Step up until the excess changes sign. In compression, a step of the excess itself passes no root.
        searching, high = wanted_points(len(N)), np.full(len(N), self._least_phi)
        at_high = np.where(searching, excess(high, searching), 0.0)
        low, at_low = high, at_high
        while (searching := searching & (at_high > 1e-12)).any():
            low, at_low = np.where(searching, high, low), np.where(searching, at_high, at_low)
            high = np.where(searching, np.minimum(high + np.maximum(at_high, _STRIDE), _PHI_TENSION), high)
            at_high = np.where(searching, excess(high, searching), at_high)
        # Then close in by the Illinois rule.
        searching = at_high < -1e-12
        for _ in range(_MOST_STEPS):
            if not searching.any():
                return high
            trial = np.where(
                searching, high - at_high * (high - low) / np.where(searching, at_high - at_low, 1.0), high
            )
            at_trial = np.where(searching, excess(trial, searching), 0.0)
            crossed = at_trial * at_high < 0
            low, at_low = np.where(crossed, high, low), np.where(crossed, at_high, at_low / 2)
            high, at_high = trial, at_trial
            searching = searching & (np.abs(at_high) > 1e-10) & (np.abs(high - low) > 1e-11)
        if any_troubled(searching):
            raise ConvergenceError(f"No φ was found at N = {N[searching][0] / 1e3:.6g} kN; try na_angle.")
        return high

    def _concrete_law(self, part: Part) -> Law:
        stress, edge = 0.85 * part.material.compressive_strength, _EPS_CU * (1 - _beta1(part))
        return law_of(
            edge - _RAMP / 2, [(edge + _RAMP / 2, edge, stress / 2, stress / _RAMP, 0.0, 0.0)], "stress block"
        )

    def _steel_law(self, part: Part, factor: float) -> Law:
        E = rc.bar_modulus(part)
        eps_y = part.material.tensile_strength / E
        return law_of(-eps_y, [(eps_y, 0.0, 0.0, factor * E, 0.0, 0.0)], "elastic-plastic")

    def _strain_limits(self, part: Part) -> tuple[float, float]:
        return math.inf if part.material.kind == "steel" else _EPS_CU, math.inf

    def _yield_strain(self, part: Part) -> float:
        return _PRESTRESSED_YIELD if part.initial_strain else part.material.tensile_strength / rc.bar_modulus(part)

    def _stages(self, eps_y: float) -> dict[str, float]:
        return super()._stages(eps_y) | {"tension-controlled": eps_y + _TRANSITION}

    def _details(self, section: Section, N: Floats, points: Points) -> dict[str, Any]:
        (strain, eps_y), (P0, cap) = self._farthest_bar(section, points.plane), self._capacities(section)
        phi = self._phi(section, points.plane) if self.design else 1.0
        stage = 1 * (strain > eps_y + 1e-9) + (strain > eps_y + _TRANSITION - 1e-9)
        details = {"class": pick(_CLASSES, stage), "beta1": _beta1(rc.concrete_parts(section)[0])}
        details |= {"eps_t": bounded(strain), "eps_ty": eps_y, "P0_kN": P0 / 1e3, "Pn_max_kN": cap / 1e3}
        if self.design:
            details |= {"phi": phi, "Pn_kN": N / phi / 1e3, "Mn_kNm": np.hypot(points.Mx, points.My) / phi / 1e6}
        # A member with N above 0.1 fc Ag is no beam (9.3.3.1).
        crushing = rc.concrete_parts(section)[0].material.compressive_strength * section.properties.area
        lean = (N > unwrapped(0.1 * crushing)) & unwrapped(rc.steel_ratio(section) < 0.01)
        note = pick(_NOTES, np.where(N / phi > unwrapped(cap) * (1 + 1e-9), 1, 2 * lean))
        return details | {"clauses": ", ".join(["21.2.2"] * self.design + ["22.2", "22.4"]), "note": note}

    def _scope(self, section: Section) -> list[Limit]:
        scope = [("The bars' share of the area", rc.steel_ratio(section), 0.0, 0.08, "10.6.1.1")]
        scope += [
            ("fc", p.material.compressive_strength, 17.0, math.inf, "19.2.1.1") for p in rc.concrete_parts(section)
        ]
        plain = (part for part in rc.steel_parts(section) if not part.initial_strain)
        return scope + [(f"fy of {p.name!r}", p.material.tensile_strength, 0.0, 690.0, "20.2.2.4") for p in plain]


def _beta1(part: Part) -> float:
    return least(greatest(0.85 - 0.05 * (part.material.compressive_strength / KSI - 4), 0.65), 0.85)
