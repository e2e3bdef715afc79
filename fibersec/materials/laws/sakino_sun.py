"""Concrete laws of Sargin's rational form: Sakino-Sun and modified Ahmad."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats, finite, non_negative, positive, warn
from fibersec._dimensions import Stress
from fibersec._varying import greatest, least, sqrt
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.facts import ConcreteFacts
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.materials.laws._shared import check_flags, check_options, given_or, smooth
from fibersec.materials.recipe import Recipe

_KGF_PER_CM2 = 0.0980665  # MPa
# Stress reaches zero no sooner than this multiple of the peak strain.
_SHORTEST_FALL = 1.1


def sargin(X: Floats, V: float, W: float) -> Floats:
    """Return [V X + (W-1) X²] / [1 + (V-2) X + W X²], or zero once that has fallen to zero."""
    numerator = np.maximum(X * (V + (W - 1) * X), 0.0)
    return numerator / (numerator + (1 - X) ** 2)


def _zero_crossing(V: float, W: float) -> float:
    return V / (1 - W) if W < 1 else math.inf


class SakinoSunConstants(NamedTuple):
    """The constants of a Sakino-Sun curve.

    Attributes:
        fcc (MPa): The peak stress.
        ecc: The strain at the peak.
        Ec (MPa): The initial modulus.
        V: The shape factor Ec ecc / fcc.
        W: The shape factor that controls the falling branch.
    """

    fcc: float
    ecc: float
    Ec: float
    V: float
    W: float


@dataclass(frozen=True)
class SakinoSun(Recipe):
    """The Sakino-Sun curve for concrete that is confined by a tube, or unconfined by default. It carries no tension.

    After the peak fcc, the stress tends to fcc (W-1)/W, where W is a shape factor; see `constants`. If W < 1, the
    stress falls to zero and stays there. The formulas are from Sakino & Sun (1994) and Sakino et al. (2004). They were
    checked against OpenSeesComposite, not against the papers.

    Args:
        fl (MPa): The lateral confining pressure that raises the strength.
        fl_effective (MPa): The effective lateral pressure, which flattens the falling branch; (4.1/23) `fl` by default.
        size_factor: The factor on fc for the size effect.
        as_published: Whether the law uses its own E and eps0 even if the concrete was given other values.

    Raises:
        InputError: If a pressure is negative, or `size_factor` is not greater than zero.

    Warns:
        RangeWarning: If fc is so high that the formula gives no falling branch. W is then raised.

    Examples:
        >>> concrete = fs.Concrete(40, law=fs.laws.SakinoSun(fl=2.0))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [24.5 39.1 47.9] MPa
    """

    fl: Stress = 0.0
    fl_effective: Stress | None = None
    size_factor: float = 1.0
    as_published: bool = False

    name = "sakino-sun"
    kind = "concrete"
    source = "Sakino & Sun (1994); Sakino et al. (2004). Checked against OpenSeesComposite, not against the papers."

    def __post_init__(self) -> None:
        check_options(self, non_negative, "fl", "fl_effective")
        check_options(self, positive, "size_factor")
        check_flags(self, "as_published")

    def constants(self, material: ConcreteFacts) -> SakinoSunConstants:
        """Return the constants of the curve.

        Args:
            material: The `Concrete`.

        Returns:
            A `SakinoSunConstants`, with the peak `fcc` and the modulus `Ec` in MPa, the strain `ecc`, and the shape
                factors `V` and `W`.
        """
        fcp = self.size_factor * material.fc
        eps0, Ec = given_or(material, 0.94e-3 * fcp**0.25, 6900 + 3320 * sqrt(fcp), self.as_published)
        K = 1 + 4.1 * self.fl / fcp
        ecc = eps0 * (1 + 4.7 * (K - 1) if K <= 1.5 else 3.35 + 20 * (K - 1.5))
        effective = 4.1 / 23 * self.fl if self.fl_effective is None else self.fl_effective
        V, W = Ec * ecc / (K * fcp), 1.5 - 0.0171 * fcp + 2.39 * sqrt(effective)
        if W < (lowest := 1 - V / _SHORTEST_FALL):
            warn(
                f"fc = {material.fc:g} is too high for the Sakino-Sun law: its shape factor W = {W:.3g} gives no "
                "falling branch. "
                f"W is raised to {lowest:.3g}, so that stress reaches zero at {_SHORTEST_FALL} times the peak strain.",
                RangeWarning,
            )
        return SakinoSunConstants(K * fcp, ecc, Ec, V, greatest(W, lowest))

    def curve(self, material: ConcreteFacts) -> Law:
        fcc, ecc, _, V, W = self.constants(material)
        return smooth(lambda e: fcc * sargin(e / ecc, V, W), 0.0, ecc * _zero_crossing(V, W), [ecc], self.name)


@dataclass(frozen=True)
class ModifiedAhmad(Recipe):
    """The modified Ahmad curve for concrete, with the initial slope E and a peak of `K` fc at the concrete's eps0. It
    carries no tension.

    After the peak, the stress tends to K fc (D'-1)/D', where D' is a shape factor. If D' < 1, the stress falls to zero
    and stays there. The law is from Naganuma (1995), as the appendix of Yonezawa, Naganuma & Eto gives it.

    Args:
        K: The factor on the strength.
        D_rising: The shape factor D' before the peak. The source gives no value; 1 is the value for the falling branch
            of unconfined concrete.
        D_sakino: The shape factor D' of Sakino's falling branch, which then replaces Ahmad's; by default Ahmad's branch
            is used.

    Raises:
        InputError: If a shape factor is so small that the curve has no peak at eps0.

    Examples:
        >>> concrete = fs.Concrete(40, law=fs.laws.ModifiedAhmad(K=1.1))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [29.5 43.3 30.1] MPa
    """

    K: float = 1.0
    D_rising: float = 1.0
    D_sakino: float | None = None

    name = "modified-ahmad"
    kind = "concrete"
    source = "Naganuma (1995), as the appendix of Yonezawa, Naganuma & Eto gives it. Checked against that appendix."

    def __post_init__(self) -> None:
        check_options(self, positive, "K")
        check_options(self, finite, "D_rising", "D_sakino")

    def curve(self, material: ConcreteFacts) -> Law:
        peak, eps0 = self.K * material.fc, material.eps0
        A = material.E * eps0 / peak
        for option, D in (("D_rising", self.D_rising), ("D_sakino", self.D_sakino)):
            if D is not None and A + D <= 1:
                raise InputError(f"{option} = {D:g} gives the curve no peak at eps0; make it above {1 - A:.4g}.")
        if self.D_sakino is None:
            n = 0.9 + 3.4 * (peak / _KGF_PER_CM2 / 1000) ** 2
            falling = 1 + 1800 * (self.K - 1) ** 2 / (material.fc / _KGF_PER_CM2)
        else:
            n, falling = 1.0, self.D_sakino

        def stress(strain: Floats) -> Floats:
            X = strain / eps0
            return peak * np.where(X <= 1, sargin(X, A, self.D_rising), sargin(np.minimum(X**n, 1e100), A, falling))

        return smooth(stress, 0.0, least(eps0 * _zero_crossing(A, falling), FAR_STRAIN), [eps0], self.name)
