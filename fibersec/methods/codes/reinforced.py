"""What the codes for reinforced concrete share: plane sections, with the code's own laws and bars as points."""

from __future__ import annotations

import math
from abc import abstractmethod
from collections.abc import Sequence
from typing import Any

import numpy as np

from fibersec._checks import Floats
from fibersec._row_group import Mask, current_group
from fibersec._varying import stacked, unwrapped
from fibersec.errors import InputError
from fibersec.kernels.strength import WARM
from fibersec.materials.law import Law
from fibersec.methods.base import Method
from fibersec.methods.codes.scope import Limit, require_covered, warn_beyond
from fibersec.section.part import Part
from fibersec.section.prestress import with_same_stress
from fibersec.section.section import Section, internals
from fibersec.solvers.limit_solver import NO_PIVOT, LimitSolver
from fibersec.solvers.point_bars import STRESS_FACTOR, point_bar_solver
from fibersec.solvers.points import Aim, Points, for_each_point

SECTION_ONLY = "This is the strength of the section alone. For a slender member, use column()."
_BAR_MODULUS = 200000.0


class ReinforcedCode(Method):
    """A design code for concrete with bars. Subclasses are frozen dataclasses."""

    design: bool

    _needs_yielding_steel = True
    _explained_by = ("phi", "note")

    @abstractmethod
    def _concrete_law(self, part: Part) -> Law: ...

    @abstractmethod
    def _steel_law(self, part: Part, factor: float) -> Law:
        """Return the bars' law, with every stress multiplied by `factor`."""

    @abstractmethod
    def _strain_limits(self, part: Part) -> tuple[float, float]: ...

    @abstractmethod
    def _yield_strain(self, part: Part) -> float: ...

    @abstractmethod
    def _scope(self, section: Section) -> list[Limit]: ...

    @abstractmethod
    def _details(self, section: Section, N: Floats, points: Points) -> dict[str, Any]: ...

    def _pivot(self, section: Section) -> tuple[float, float]:
        return NO_PIVOT

    def _stages(self, eps_y: float) -> dict[str, float]:
        """Return the labelled strains of the farthest bar in tension, which yields at `eps_y`."""
        return {"no bar in tension": 0.0, "half of yield": eps_y / 2, "balanced": eps_y}

    def review(self, section: Section) -> None:
        self._solver(section)
        warn_beyond(self.name, self._scope(section))

    def laws(self, section: Section) -> Sequence[Law]:
        return self._laws(section, 1.0)

    def axial_limits(self, section: Section) -> tuple[float, float]:
        return self._solver(section).axial_limits

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        points = self._strengths(section, N, angle, aim)
        details: dict[str, Any] = {"basis": "design" if self.design else "nominal"} | self._details(section, N, points)
        return points._replace(details=for_each_point(details, N))

    def _strengths(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        return self._solver(section).solve(N, angle, aim)

    def _control_forces(self, section: Section, angle: float, aim: Aim) -> dict[str, float]:
        from scipy.optimize import brentq

        solver, (least, most) = self._solver(section), self.axial_limits(section)

        def excess(N: float, label: str) -> float:
            strain, eps_y = self._farthest_bar(section, solver.solve(np.array([N]), np.array([angle]), aim).plane)
            return math.atan(100 * (strain.item() - self._stages(eps_y.item())[label]))

        forces = {"greatest compression": most, "pure bending": 0.0, "pure tension": least}
        for label in self._stages(0.0):
            if excess(solver.axial_limits[0], label) > 0 > excess(solver.axial_limits[1], label):
                N = brentq(excess, *solver.axial_limits, args=(label,), xtol=1e-10 * (most - least))
                forces[label] = self._factored(section, N, angle, aim)
        return {label: N for label, N in forces.items() if least <= N <= most}

    def _factored(self, section: Section, N: float, angle: float, aim: Aim) -> float:
        """Return the axial force of the result that has the solver's state at `N`."""
        return N

    def _farthest_bar(self, section: Section, planes: Any) -> tuple[Floats, Floats]:
        """Return the tensile strain of the bar that has the most, without its prestress, and its yield strain."""
        x, y, eps_y = internals(section).memo((self, "bars"), self._bars, section).transpose(2, 0, 1)
        eps0, kx, ky = planes.T[..., None]
        tension = -(eps0 + kx * y + ky * x)
        farthest = np.argmax(tension + 1e-6 * eps_y, axis=1)[:, None]
        strain, own = (np.take_along_axis(np.broadcast_to(v, tension.shape), farthest, 1) for v in (tension, eps_y))
        return strain[:, 0], own[:, 0]

    def _bars(self, section: Section) -> Floats:
        x0, y0 = section.reference
        sets = [(part._bar_discs(), self._yield_strain(part)) for part in steel_parts(section)]
        return stacked([(x - x0, y - y0, eps_y) for discs, eps_y in sets for x, y, _ in discs])

    def _laws(self, section: Section, factor: float) -> list[Law]:
        return [
            self._steel_law(part, factor) if part.material.kind == "steel" else self._concrete_law(part)
            for part in section.parts
        ]

    def _solver(self, section: Section) -> LimitSolver:
        return internals(section).memo(self, self._new_solver, section)

    def _new_solver(self, section: Section) -> LimitSolver:
        require_covered(section, self.name)
        for part in section.parts:
            if callable(part.initial_strain) or (part.material.kind == "concrete" and part.initial_strain):
                raise InputError(
                    f"The {self.name} method allows no initial strain except a uniform prestress of bars, and "
                    f"{part.name!r} has a different kind; remove it, or use method='strain-limit'."
                )
        limits = list(map(self._strain_limits, section.parts))
        parts = tuple(with_same_stress(part, bar_modulus(part)) for part in section.parts)
        solver = point_bar_solver(
            section, parts, self._laws(section, STRESS_FACTOR), limits, self.name, self._pivot(section)
        )
        if not current_group():
            solver.settings[WARM] = all(internals(section).mirrors)
        return solver


def steel_parts(section: Section) -> list[Part]:
    """Return the sets of bars."""
    return [part for part in section.parts if part.material.kind == "steel"]


def concrete_parts(section: Section) -> list[Part]:
    """Return the other parts."""
    return [part for part in section.parts if part.material.kind == "concrete"]


def bar_modulus(part: Part) -> float:
    """Return the bars' own modulus, or else that of both codes."""
    return part.material.given["E"] or _BAR_MODULUS


def steel_ratio(section: Section) -> float:
    """Return the bars' share of the gross area."""
    return sum(part.outline.area for part in steel_parts(section)) / section.properties.area


def planes_where(solver: LimitSolver, wanted: Mask, N: Floats, angle: Floats, aim: Aim) -> Floats:
    """Return the strain planes of the wanted points, and zeros for the others. N is moved within the axial limits."""
    N, planes = np.clip(N, *map(unwrapped, solver.axial_limits)), np.zeros((len(N), 3))
    if group := current_group():
        with group.solving_only(wanted):
            planes[:] = solver.solve(N, angle, aim).plane
    else:
        planes[wanted] = solver.solve(N[wanted], angle[wanted], aim).plane
    return planes
