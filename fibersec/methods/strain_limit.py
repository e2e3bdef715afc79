"""Ultimate strength: the extreme concrete strain reaches a limit."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fibersec._checks import Floats, positive, warn
from fibersec._row_group import current_group, require_single
from fibersec._varying import greatest, least
from fibersec.errors import InputError, UnitsWarning
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.methods.plane_sections import PlaneSections
from fibersec.section.part import Part
from fibersec.section.section import Section, internals
from fibersec.solvers.points import Aim, Points

# Steel that is still hardening at this strain is limited to it, or its strength would have no bound.
HARDENING_LIMIT = 0.05


@dataclass(frozen=True)
class StrainLimit(PlaneSections):
    """The ultimate strength at which the edge of the concrete reaches the strain `eps_cu`. Plane sections remain plane,
    and each material follows its own law.

    This is the default method. The section is bent at a constant axial force, and its strength is the first state in
    which a part reaches a strain limit. The section may fail before that, by losing 80% of its moment or by no longer
    carrying the axial force. The strength is then the state in which it fails.

    A part's own `strain_limit` replaces `eps_cu` or `eps_su`. A law that breaks at a smaller strain is limited to that
    strain.

    Args:
        eps_cu: The strain limit of the concrete in compression.
        eps_su: The strain limit of the steel in tension and compression. By default the steel has no limit; but if its
            stress is still changing at a tensile strain of 0.05, the limit is 0.05.

    Raises:
        InputError: If a limit is not greater than zero, or no part of the section has a strain limit.

    Warns:
        FibersecWarning: If the strength is far below the section's peak moment or depends on the mesh, or if `eps_cu`
            is not used because all the concrete has its own limit.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> method = fs.methods.StrainLimit(eps_cu=0.0035)
        >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
        1106 kNm
    """

    eps_cu: float = 0.004
    eps_su: float | None = None

    name = "strain-limit"
    _solves_groups = True
    assumptions = (
        "Plane sections remain plane, and each material follows its law. Strength is reached when the edge "
        "of the concrete is at the strain eps_cu, or the steel at its own limit if it has one. Where no "
        "concrete is in compression, the curvature is unbounded and the steel is fully plastic. Under laws that "
        "fall, the state is the one that bending at constant N reaches; if the section first loses 80% of its "
        "moment, or can no longer carry N, it is the state in which that happens."
    )
    source = "Strain compatibility, as in Susuki & Kido (2021)."

    def __post_init__(self) -> None:
        if positive("eps_cu", self.eps_cu) > 0.1:
            warn(f"eps_cu = {self.eps_cu:g} is very large. Strains are ratios, such as 0.004.", UnitsWarning)
        if self.eps_su is not None and positive("eps_su", self.eps_su) > FAR_STRAIN:
            warn(f"eps_su = {self.eps_su:g} is very large. Strains are ratios, such as 0.05.", UnitsWarning)

    def review(self, section: Section) -> None:
        if current_group() and self._may_understate(section):  # only `_remark` can tell, one section at a time
            require_single()
        if self.eps_cu != StrainLimit.eps_cu:
            concrete = [part for part in section.parts if part.material.kind == "concrete"]
            if concrete and all(part.strain_limit for part in concrete):
                warn(
                    f"eps_cu = {self.eps_cu:g} is not used, as all the concrete has a strain limit of its own. "
                    "Change that with section.with_strain_limits, or with strain_limit in a job."
                )

    def strain_limits(self, section: Section) -> Sequence[tuple[float, float]]:
        if not self._applies(section):
            raise InputError(
                f"The {self.name} method limits the strain of concrete, and this section has none; "
                "use method='plastic', or give eps_su."
            )
        pairs = list(zip(section.parts, self.laws(section), strict=True))
        # Cover that spalls ends nothing while other concrete stands.
        snaps = max([law._features.snaps_at[0] for part, law in pairs if part.material.kind != "steel"] or [0.0])
        return [
            self._steel_limits(law, part.strain_limit or self.eps_su)
            if part.material.kind == "steel"
            else (least(self._concrete_limit(part), snaps), math.inf)
            for part, law in pairs
        ]

    def _concrete_limit(self, part: Part) -> float:
        return part.strain_limit or self.eps_cu

    def _applies(self, section: Section) -> bool:
        """Whether anything has a limit of strain."""
        for part in section.parts[::-1]:
            if part.material.kind == "concrete" or min(part.material.law._features.breaks_at) < math.inf:
                return True
        return self.eps_su is not None or any(part.strain_limit for part in section.parts)

    def _steel_limits(self, law: Law, given: float | None) -> tuple[float, float]:
        limit = given or math.inf
        if given is None and law.breakpoints[0] < -HARDENING_LIMIT:
            beyond = [
                law.stress(strain) for strain in (-HARDENING_LIMIT, *law.breakpoints) if strain <= -HARDENING_LIMIT
            ]
            if greatest(*beyond) - least(*beyond) > 1e-6 * abs(beyond[0]):
                limit = HARDENING_LIMIT
        compression, tension = law._features.breaks_at
        return least(limit, compression), least(limit, tension)

    def _remark(self, section: Section, N: Floats, angle: Floats, aim: Aim, points: Points) -> None:
        if internals(section).memo((self, "understates"), self._may_understate, section):
            from fibersec.methods.shortfall import warn_if_far_below_peak, warn_if_mesh_misleads

            warn_if_far_below_peak(section, self.name, N, angle, aim, points)
            warn_if_mesh_misleads(section, self, N, angle, aim, points)

    def _may_understate(self, section: Section) -> bool:
        """Whether a law softens, concrete gains strength past its limit, or no steel bridges a crack."""
        for part in section.parts:
            law = part.material.law
            if law._features.falls_at[0] < math.inf:
                return True
            rises = part.material.kind == "concrete" and law.breakpoints[-1] > self._concrete_limit(part)
            if rises and law.stress(HARDENING_LIMIT) > 1.01 * law.stress(self._concrete_limit(part)):
                return True
        return not any(part.material.kind == "steel" for part in section.parts)
