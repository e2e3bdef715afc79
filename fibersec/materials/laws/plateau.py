"""The design laws, which rise to a plateau."""

from __future__ import annotations

from dataclasses import dataclass

from fibersec.materials.facts import ConcreteFacts, SteelFacts
from fibersec.materials.law import FAR_STRAIN, Law, law_of, polyline
from fibersec.materials.recipe import Recipe


@dataclass(frozen=True)
class ElasticPlastic(Recipe):
    """Steel with the slope E up to yield, and then the slope `hardening` × E, up to `fu` if the steel has one.

    This is the default law of `Steel`.

    Examples:
        >>> steel = fs.Steel(325, law=fs.laws.ElasticPlastic(), hardening=0.01)
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-342.2  205.   342.2] MPa
    """

    name = "elastic-plastic"
    kind = "steel"

    def curve(self, material: SteelFacts) -> Law:
        E, fy, fyc = material.E, material.fy, material.fy_compression
        if not material.hardening:
            return law_of(-fy / E, [(fyc / E, 0.0, 0.0, E, 0.0, 0.0)], self.name)
        slope = material.hardening * E
        tension, compression = (
            max(material.fu, f) if material.fu else f + slope * max(FAR_STRAIN - f / E, 0.0) for f in (fy, fyc)
        )
        points = [
            (-fy / E - (tension - fy) / slope, -tension),
            (-fy / E, -fy),
            (fyc / E, fyc),
            (fyc / E + (compression - fyc) / slope, compression),
        ]
        return polyline(points, self.name)


@dataclass(frozen=True)
class Linear(Recipe):
    """Concrete that rises on a straight line to fc at the strain eps0, and is then constant. It carries no tension.

    Examples:
        >>> concrete = fs.Concrete(40, eps0=0.002, law=fs.laws.Linear())
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [20. 40. 40.] MPa
    """

    name = "linear"
    kind = "concrete"

    def curve(self, material: ConcreteFacts) -> Law:
        return law_of(0.0, [(material.eps0, 0.0, 0.0, material.fc / material.eps0, 0.0, 0.0)], self.name)


@dataclass(frozen=True)
class Parabola(Recipe):
    """Concrete that rises on the parabola fc (2x - x²), with x = strain / eps0, and is constant beyond eps0. It carries
    no tension.

    This is the default law of `Concrete`. It does not use the concrete's E.

    Examples:
        >>> concrete = fs.Concrete(40, eps0=0.002, law=fs.laws.Parabola())
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [30. 40. 40.] MPa
    """

    name = "parabola"
    kind = "concrete"

    def curve(self, material: ConcreteFacts) -> Law:
        fc, eps0 = material.fc, material.eps0
        return law_of(0.0, [(eps0, 0.0, 0.0, 2 * fc / eps0, -fc / eps0**2, 0.0)], self.name)
