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
    """Concrete that follows another law in compression, and also carries tension. In tension it keeps the initial slope
    up to `ft`, and then falls on a straight line to zero.

    A crack that is fully open carries no stress.

    Args:
        law: The law in compression: the name of a concrete law, a law with its options, or your own curve.
        ft (MPa): The tensile strength; by default 0.5 √fc in MPa, as in Denavit & Hajjar (2012).
        softening: The falling slope after cracking, as a fraction of the initial slope.
        brittle: Whether the stress drops to zero as soon as the concrete cracks.

    Raises:
        InputError: If `ft` is not below fc, or the law in compression has no slope at zero strain.

    Examples:
        >>> concrete = fs.Concrete(40, law=fs.laws.WithTension("popovics", ft=3.0))
        >>> print(concrete.law.stress([-0.001, -0.0001, 0.001]).round(1), "MPa")
        [-1.7 -2.9 26.8] MPa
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
        """Return the tensile strength.

        Args:
            material: The `Concrete`.

        Returns:
            `ft`, or its default for this concrete, in MPa.
        """
        return self.ft or 0.5 * math.sqrt(material.fc)

    def curve(self, material: ConcreteFacts) -> Law:
        base, ft = material.replace(law=self.law, creep=0.0).law, self.strength(material)
        slope = float(base.tangent(0.0))
        if slope <= 0:
            raise InputError(
                f"The law {base.name!r} has no slope at zero strain, so tension cannot be added to it; "
                "give a law that starts with a positive slope."
            )
        if ft >= material.fc:
            raise InputError(f"ft = {ft:g} is not below fc = {material.fc:g}; give the tensile strength in MPa.")
        cracking = -ft / slope
        opened = cracking if self.brittle else cracking * (1 + 1 / self.softening)
        tension = polyline([(opened, 0.0), (cracking, -ft), (0.0, 0.0)], "")._pieces[1:-1]
        compression = base._pieces[:-1][base._pieces[:-1, UPPER] > 0]
        return Law(opened, [*tension.tolist(), *compression.tolist()], f"{base.name} with tension")
