"""Tension for any concrete law."""

from __future__ import annotations

import math
from dataclasses import dataclass

from fibersec._checks import positive
from fibersec._dimensions import Stress
from fibersec.errors import InputError
from fibersec.kernels.layout import UPPER
from fibersec.materials.facts import ConcreteFacts
from fibersec.materials.law import Law, polyline
from fibersec.materials.laws._shared import check_flags, check_options
from fibersec.materials.recipe import Recipe, resolve_law


@dataclass(frozen=True)
class WithTension(Recipe):
    """Concrete: `law` in compression; in tension its initial slope to `ft`, then a line down to zero.

    Once open, a crack carries no stress.

    Args:
        law: The law in compression.
        ft: The tensile strength; 0.5 √fc MPa by default.
        softening: The falling slope, as a fraction of the initial one.
        brittle: Whether the stress drops to zero at once.
    """

    law: str | Recipe | Law = "parabola"
    ft: Stress | None = None
    softening: float = 0.05
    brittle: bool = False

    name = "with-tension"
    kind = "concrete"
    source = "Linear softening, checked against OpenSees's Concrete02; the default ft is Denavit & Hajjar's (2012)."

    def __post_init__(self) -> None:
        check_options(self, positive, "ft", "softening")
        check_flags(self, "brittle")
        object.__setattr__(self, "law", resolve_law("concrete", self.law))

    def strength(self, material: ConcreteFacts) -> float:
        """Return the tensile strength of `material`, in MPa."""
        return self.ft or 0.5 * math.sqrt(material.fc)

    def curve(self, material: ConcreteFacts) -> Law:
        base, ft = material.replace(law=self.law, creep=0.0).law, self.strength(material)
        slope = float(base.tangent(0.0))
        if slope <= 0:
            raise InputError(f"The law {base.name!r} has no slope at zero strain for tension to continue.")
        if ft >= material.fc:
            raise InputError(f"ft = {ft:g} is not below fc = {material.fc:g}; give the tensile strength in MPa.")
        cracking = -ft / slope
        opened = cracking if self.brittle else cracking * (1 + 1 / self.softening)
        tension = polyline([(opened, 0.0), (cracking, -ft), (0.0, 0.0)], "")._pieces[1:-1]
        compression = base._pieces[:-1][base._pieces[:-1, UPPER] > 0]
        return Law(opened, [*tension.tolist(), *compression.tolist()], f"{base.name} with tension")
