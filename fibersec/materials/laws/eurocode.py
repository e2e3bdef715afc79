"""The two concrete curves of EN 1992-1-1:2004."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated

from fibersec._checks import choice, positive, warn
from fibersec._varying import greatest, least, where
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.facts import ConcreteFacts
from fibersec.materials.law import Law, law_of
from fibersec.materials.laws._shared import check_flags, check_options, given_or, smooth
from fibersec.materials.laws.sakino_sun import sargin
from fibersec.materials.recipe import Recipe

_STRONGEST = 90.0  # fck, MPa
_MEAN_MARGIN = 8.0  # fcm - fck, MPa


def _in_table(fck: float) -> float:
    if fck > _STRONGEST:
        warn(f"fck = {fck:g} is above EN 1992's class C90/105; the curve takes the shape of that class.", RangeWarning)
    return least(fck, _STRONGEST)


def parabola_strains(fck: float) -> tuple[float, float]:
    """Return εc2 and εcu2 of Table 3.1."""
    fck = least(fck, _STRONGEST)
    ultimate = where(fck <= 50, 3.5, 2.6 + 35 * ((90 - fck) / 100) ** 4)
    return 1e-3 * (2 + 0.085 * greatest(fck - 50, 0.0) ** 0.53), 1e-3 * ultimate


@dataclass(frozen=True)
class EC2Parabola(Recipe):
    """The parabola-rectangle of EN 1992 for concrete, with fc taken as fck and a plateau at `alpha_cc` fc / `gamma_c`.
    It carries no tension.

    The plateau has no end, so give the ultimate strain of the class to the method, as in `StrainLimit(eps_cu=0.0035)`.
    The formulas are those of EN 1992-1-1:2004, 3.1.7. They were checked against structuralcodes, not against the
    standard.

    Args:
        gamma_c: The partial factor of the concrete.
        alpha_cc: The factor on the strength for long-term effects.

    Raises:
        InputError: If a factor is not greater than zero.

    Warns:
        RangeWarning: If fck is above 90 MPa. The curve then has the shape of class C90/105.

    Examples:
        >>> concrete = fs.Concrete(30, law=fs.laws.EC2Parabola(gamma_c=1.5))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [15. 20. 20.] MPa
    """

    gamma_c: float = 1.0
    alpha_cc: float = 1.0

    name = "ec2-parabola"
    kind = "concrete"
    source = "EN 1992-1-1:2004, 3.1.7 and Table 3.1. Checked against structuralcodes, not against the standard."

    def __post_init__(self) -> None:
        check_options(self, positive, "gamma_c", "alpha_cc")

    def curve(self, material: ConcreteFacts) -> Law:
        fck, fcd = _in_table(material.fc), self.alpha_cc * material.fc / self.gamma_c
        ec2 = material.given["eps0"] or parabola_strains(fck)[0]
        if fck <= 50:
            return law_of(0.0, [(ec2, 0.0, 0.0, 2 * fcd / ec2, -fcd / ec2**2, 0.0)], self.name)
        n = 1.4 + 23.4 * ((90 - fck) / 100) ** 4
        return smooth(lambda e: fcd * (1 - abs(1 - e / ec2) ** n), 0.0, ec2, [ec2], self.name)


@dataclass(frozen=True)
class EC2Nonlinear(Recipe):
    """The curve of EN 1992 for the nonlinear analysis of concrete (Sargin's curve). By default fc is taken as the mean
    strength fcm. It carries no tension.

    The formulas are those of EN 1992-1-1:2004, 3.1.5. They were checked against structuralcodes, not against the
    standard.

    Args:
        characteristic: Whether fc is taken as the characteristic strength fck, so that the peak stress is fc + 8 MPa.
        beyond: The stress beyond the ultimate strain εcu1: "hold" keeps it constant, and "extend" follows the formula
            down to zero.

    Raises:
        InputError: If the concrete's E is too low for the curve to reach its peak.

    Warns:
        RangeWarning: If fck is above 90 MPa. The curve then has the shape of class C90/105.

    Examples:
        >>> concrete = fs.Concrete(30, law=fs.laws.EC2Nonlinear(characteristic=True))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [26.8 37.8 22.5] MPa
    """

    characteristic: bool = False
    beyond: Annotated[str, ("hold", "extend")] = "hold"

    name = "ec2-nonlinear"
    kind = "concrete"
    source = "EN 1992-1-1:2004, 3.1.5 and Table 3.1. Checked against structuralcodes, not against the standard."

    def __post_init__(self) -> None:
        check_flags(self, "characteristic")
        object.__setattr__(self, "beyond", choice("beyond", self.beyond, ("hold", "extend")))

    def curve(self, material: ConcreteFacts) -> Law:
        peak = material.fc + _MEAN_MARGIN * self.characteristic
        fcm = _in_table(peak - _MEAN_MARGIN) + _MEAN_MARGIN
        ec1, E = given_or(material, 1e-3 * min(0.7 * fcm**0.31, 2.8), 22000 * (fcm / 10) ** 0.3 * peak / fcm)
        if (k := 1.05 * E * ec1 / peak) <= 1:
            raise InputError(
                f"E = {E:.6g} is too low for a peak of {peak:g} at the strain {ec1:.4g}; "
                f"give the concrete an E above {E / k:.6g}, or a larger eps0."
            )
        ecu1 = 0.0035 if fcm < 58 else 1e-3 * (2.8 + 27 * ((98 - fcm) / 100) ** 4)
        end = k * ec1 if self.beyond == "extend" else min(max(ecu1, ec1), k * ec1)
        return smooth(lambda e: peak * sargin(e / ec1, k, 0.0), 0.0, end, [ec1], self.name)
