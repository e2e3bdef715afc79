"""What every method of defining strength provides."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._label import name_with_options
from fibersec.errors import InputError
from fibersec.materials.law import Law
from fibersec.section.section import Section, internals
from fibersec.solvers.points import Aim, Points

# About x and about y: a number for all points, or one for each.
EndRatios = tuple[float, float] | Floats


class Shear(NamedTuple):
    """The shear of some load cases: its utilization, what the method reports of it, and for each case whose
    bending strength it lowers, the method that gives that strength."""

    utilization: Floats
    details: dict[str, Any]
    weakened: Mapping[int, Method]


class Method(ABC):
    """A definition of strength.

    To write your own, subclass this, set `name`, and give `axial_limits` and `moment`. A method that has
    more to report (a neutral axis, the parts' shares) gives `solve` in place of `moment`.
    """

    name: ClassVar[str] = "custom"
    assumptions: ClassVar[str] = ""  # a few sentences, for the report
    source: ClassVar[str] = ""
    _explained_by: ClassVar[tuple[str, ...]] = ()  # the details that a check's table shows
    # Whether `solve` takes one point for each row of a group. A subclass must say so again.
    _solves_groups: ClassVar[bool] = False
    _needs_yielding_steel: ClassVar[bool] = False  # whether it gives steel a law of its own, in place of a brittle one

    @abstractmethod
    def axial_limits(self, section: Section) -> tuple[float, float]:
        """Return the least (tension, negative) and the greatest axial force, in N."""

    def moment(self, section: Section, N: Floats, angle: Floats) -> Floats:
        """Return the moment strength, in N·mm, for each axial force and moment direction (degrees)."""
        raise InputError(f"{type(self).__name__} defines no strength; give it a `moment` or a `solve`.")

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        """Return the strength for flat arrays of equal length. Each N lies within `axial_limits`."""
        if aim == "neutral-axis":
            raise InputError(f"The {self.name} method has no neutral axis; give angle, not na_angle.")
        M, radians = np.asarray(self.moment(section, N, angle), dtype=np.float64), np.radians(angle)
        if M.shape not in ((), N.shape) or not np.isfinite(M).all():
            raise InputError(f"{type(self).__name__}.moment must return one finite moment for each N.")
        return Points(M * np.cos(radians), M * np.sin(radians))

    def _member_moment(self, section: Section, N: Floats, angle: Floats, end_ratios: EndRatios) -> Floats:
        """Return `moment` for a member with these end ratios. Only the codes with a length take them."""
        raise InputError(f"The {self.name} method takes no end ratios.")

    def _cautious(self, section: Section) -> Method:
        """Return a method that is quicker on many points of this section, and never gives a greater strength."""
        return self

    def _solve_turn(self, section: Section, N: Floats, angle: Floats, directions: int) -> Points:
        """Solve "around" where `angle` takes `directions` even steps from 0°, each with the same list of N."""
        return self.solve(section, N, angle, "around")

    def _control_forces(self, section: Section, angle: float, aim: Aim) -> dict[str, float]:
        """Return the axial force of each labelled point of the N-M curve."""
        return {}

    def _checks_shear(self, section: Section) -> bool:
        return False

    def _shear(self, section: Section, loads: Floats) -> Shear:
        """Check the shear of load cases, given as the rows Mx, My, Vx and Vy."""
        raise InputError(
            f"The {self.name} method has no rule for shear. Leave Vx and Vy out, or check a filled tube with "
            "method='aisc360' or 'ec4'."
        )

    def _rays_cross_once(self, section: Section) -> bool:
        """Whether a symmetric section's loads are known to leave the strength surface for good as they grow."""
        return False

    def _at_fold(self, section: Section, points: Points) -> NDArray[np.bool_] | None:
        """Return where the section may fail before any limit, or None if it cannot. That is a fold of its path."""
        return None

    def _negligible_lever(self, section: Section) -> float:
        """Return the eccentricity, in mm, up to which `check` takes a moment for round-off."""
        return 1e-9 * internals(section).size

    def _remark(self, section: Section, N: Floats, angle: Floats, aim: Aim, points: Points) -> None:  # noqa: B027
        """Warn of anything that a user should know about these strengths."""

    def review(self, section: Section) -> None:  # noqa: B027
        """Refuse a section that the method does not apply to, and warn of one outside its range.

        Every analysis calls this once, before anything else.
        """

    def laws(self, section: Section) -> Sequence[Law]:
        """Return the law that the method gives each part."""
        return [part.material.law for part in section.parts]

    @property
    def label(self) -> str:
        """The name, with any options that differ from their defaults."""
        return name_with_options(self)
