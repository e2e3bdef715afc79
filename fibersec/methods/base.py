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


def is_too_central(N: Floats, Mx: Floats, My: Floats, least: tuple[Any, Any]) -> NDArray[np.bool_]:
    """Tell which loads are below the `least` eccentricity about both x and y."""
    return (np.abs(Mx) < N * least[0]) & (np.abs(My) < N * least[1])


class Method(ABC):
    """The base class of the methods, each of which is one definition of strength.

    To write your own method, subclass this, set `name`, and define `axial_limits` and `moment`. To report more, such as
    a neutral axis or the forces of each part, define `solve` in place of `moment`.

    Attributes:
        name: The name of the method in results and reports.
        assumptions: A few sentences on the method's assumptions, for the report.
        source: The source of the method.

    Examples:
        >>> class Triangle(fs.methods.Method):
        ...     name = "triangle"
        ...
        ...     def axial_limits(self, section):
        ...         return -8e6, 8e6
        ...
        ...     def moment(self, section, N, angle):
        ...         return 800e6 * (1 - abs(N) / 8e6)
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> print(f"{fs.strength(section, N=2e6, method=Triangle()).M / 1e6:.0f} kNm")
        600 kNm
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
        """Return the range of axial force that the section can carry under this method.

        Args:
            section: The `Section`.

        Returns:
            The least axial force (tension, negative) and the greatest axial force, in N.
        """

    def moment(self, section: Section, N: Floats, angle: Floats) -> Floats:
        """Return the moment strengths. A subclass defines either this or `solve`.

        Args:
            section: The `Section`.
            N (N): A flat array of axial forces, each within `axial_limits`.
            angle (degrees): The direction of the moment for each force.

        Returns:
            An array with the moment strength for each force, in N mm.

        Raises:
            InputError: If the method does not define `moment`. Use `fibersec.strength`, which works with every method.
        """
        raise InputError(f"{type(self).__name__} defines no strength; define its `moment` or its `solve` method.")

    def solve(self, section: Section, N: Floats, angle: Floats, aim: Aim) -> Points:
        """Return the strengths, with any further results. The analyses call this; by default it calls `moment`.

        Args:
            section: The `Section`.
            N (N): A flat array of axial forces, each within `axial_limits`.
            angle (degrees): An angle for each force.
            aim: What the angle fixes. "moment" fixes the direction of the moment, and "neutral-axis" fixes the neutral
                axis. "around" accepts any point of the Mx-My contour, provided that a full turn of the angle goes once
                around the contour.

        Returns:
            A `Points`, with one entry for each force.

        Raises:
            InputError: If `aim` is "neutral-axis" and the method has no neutral axis, or if `moment` does not return
                one finite moment for each force.
        """
        if aim == "neutral-axis":
            raise InputError(f"The {self.name} method has no neutral axis; give angle, not na_angle.")
        M, radians = np.asarray(self.moment(section, N, angle), dtype=np.float64), np.radians(angle)
        if M.shape not in ((), N.shape) or not np.isfinite(M).all():
            raise InputError(f"{type(self).__name__}.moment must return one finite moment for each N.")
        return Points(M * np.cos(radians), M * np.sin(radians))

    def _member_moment(self, section: Section, N: Floats, angle: Floats, end_ratios: EndRatios) -> Floats:
        """Return `moment` for a member with these end ratios. Only the codes with a length take them."""
        raise InputError(f"The {self.name} method takes no end ratios; leave them out.")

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

    def _least_eccentricity(self, section: Section) -> tuple[Any, Any] | None:
        """Return the eccentricities about x and y that a code asks for, and that the method leaves to the user."""
        return None

    def _remark(self, section: Section, N: Floats, angle: Floats, aim: Aim, points: Points) -> None:  # noqa: B027
        """Warn of anything that a user should know about these strengths."""

    def review(self, section: Section) -> None:  # noqa: B027
        """Check that the method applies to a section. Every analysis calls this once, before anything else.

        Args:
            section: The `Section`.

        Raises:
            InputError: If the method does not apply to the section.

        Warns:
            RangeWarning: If the section is outside the range of the method.
        """

    def laws(self, section: Section) -> Sequence[Law]:
        """Return the stress-strain laws that the method uses. By default they are the materials' own.

        Args:
            section: The `Section`.

        Returns:
            A `Law` for each part, in the order of `section.parts`.
        """
        return [part.material.law for part in section.parts]

    @property
    def label(self) -> str:
        """The name, with any options that differ from their defaults."""
        return name_with_options(self)
