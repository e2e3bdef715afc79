"""Concrete laws of Popovics's family, with Mander's confined strength."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fibersec._checks import Floats, non_negative, positive, warn
from fibersec._dimensions import Stress
from fibersec._varying import greatest, least, sqrt
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.facts import ConcreteFacts
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.materials.laws._shared import check_flags, check_options, given_or, smooth, strain
from fibersec.materials.recipe import Recipe

# Above this fl/fc, Mander's strength would fall as the pressure rises.
_MOST_PRESSURE = 2.39
# Tension is under 1e-5 of its peak at this multiple of the cracking strain, and is zero from there.
_TENSION_REACH = 100.0


def strength_gain(pressure: float) -> float:
    """Return Mander's fcc / fc - 1, for an equal lateral pressure over fc."""
    ratio = least(pressure, _MOST_PRESSURE)
    return 2.254 * (sqrt(1 + 7.94 * ratio) - 1) - 2 * ratio


def equal_pressure(gain: float) -> float:
    """Return the pressure, over fc, for which `strength_gain` is `gain`."""
    linear = 2.254 * 7.94 / 2 - 2
    root = 7.94 * gain / (linear + sqrt(greatest(linear**2 - 2 * 7.94 * gain, 0.0)))
    return root * (root + 2) / 7.94


def _confined_peak(fc: float, eps0: float, fl: float) -> tuple[float, float]:
    if fl > _MOST_PRESSURE * fc:
        warn(f"fl = {fl:g} is above the range of Mander's formula, and is taken as {_MOST_PRESSURE} fc.", RangeWarning)
    gain = strength_gain(fl / fc)
    return fc * (1 + gain), eps0 * (1 + 5 * gain)


def _popovics_exponent(fcc: float, ecc: float, E: float) -> float:
    if E * ecc <= fcc:
        raise InputError(
            f"E = {E:.6g} must be above the secant modulus at the peak, {fcc / ecc:.6g}, for Popovics's curve; "
            "give the concrete a larger E or eps0."
        )
    return E / (E - fcc / ecc)


def _tsai(x: Floats, n: float, r: float) -> Floats:
    """Return n x / [1 + (n - r/(r-1)) x + x^r/(r-1)], in a form that holds at and near r = 1."""
    log = np.log(np.maximum(x, 1e-300))
    power = log if r == 1 else np.expm1((r - 1) * log) / (r - 1)
    return n * x / (1 + (n - 1 + power) * x)


@dataclass(frozen=True)
class Popovics(Recipe):
    """Popovics's curve for concrete, with the concrete's E and eps0: stress = fcc x r / (r - 1 + x^r). The stress tends
    to zero after the peak. It carries no tension.

    Here fcc is the peak stress, x is the strain divided by the strain at the peak, and r = E / (E - Esec), where Esec
    is the secant modulus at the peak. The curve is from Popovics (1973), and the confined peak from Mander, Priestley &
    Park (1988).

    Args:
        fl (MPa): The lateral confining pressure, which raises the peak stress and its strain by Mander's formulas.
        eps_spall: The strain at which cover concrete has spalled; no spalling by default. From twice the strain at the
            peak, the stress falls on a straight line to zero at this strain.

    Raises:
        InputError: If E is not above the secant modulus at the peak, or `eps_spall` is not above twice the strain at
            the peak.

    Warns:
        RangeWarning: If `fl` is above 2.39 fc. It is then taken as 2.39 fc.

    Examples:
        >>> concrete = fs.Concrete(40, law=fs.laws.Popovics())
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [26.8 39.3 32.6] MPa
    """

    fl: Stress = 0.0
    eps_spall: float | None = None

    name = "popovics"
    kind = "concrete"
    source = (
        "Popovics (1973); Mander, Priestley & Park (1988). The curve is checked against structuralcodes and "
        "OpenSees, and the confined peak against OpenSeesComposite."
    )

    def __post_init__(self) -> None:
        check_options(self, non_negative, "fl")
        check_options(self, strain, "eps_spall")

    def constants(self, material: ConcreteFacts) -> tuple[float, float, float]:
        """Return the constants of the curve.

        Args:
            material: The `Concrete`.

        Returns:
            The peak stress in MPa, the strain at the peak, and the initial modulus in MPa.
        """
        return *_confined_peak(material.fc, material.eps0, self.fl), material.E

    def curve(self, material: ConcreteFacts) -> Law:
        fcc, ecc, E = self.constants(material)
        r = _popovics_exponent(fcc, ecc, E)

        def stress(strain: Any) -> Any:
            return fcc * r * (strain / ecc) / (r - 1 + (strain / ecc) ** r)

        if self.eps_spall is None:
            return smooth(stress, 0.0, FAR_STRAIN, [ecc], self.name)
        if self.eps_spall <= 2 * ecc:
            raise InputError(
                f"eps_spall = {self.eps_spall:g} must be above {2 * ecc:.4g}, twice the strain at the peak."
            )
        fall = self.eps_spall, self.eps_spall, 0.0, -stress(2 * ecc) / (self.eps_spall - 2 * ecc), 0.0, 0.0
        return smooth(stress, 0.0, 2 * ecc, [ecc], self.name, fall)


@dataclass(frozen=True)
class Mander(Popovics):
    """Popovics's curve for concrete, with eps0 = 0.002 and E = 5000 √fc in MPa unless the concrete was given its own
    values. It carries no tension.

    The law is that of Mander, Priestley & Park (1988). The defaults of eps0 and E were not checked against a source.

    Args:
        fl (MPa): The lateral confining pressure, which raises the peak stress and its strain by Mander's formulas.
        eps_spall: The strain at which cover concrete has spalled; no spalling by default. From twice the strain at the
            peak, the stress falls on a straight line to zero at this strain.

    Raises:
        InputError: If E is not above the secant modulus at the peak, or `eps_spall` is not above twice the strain at
            the peak.

    Warns:
        RangeWarning: If `fl` is above 2.39 fc. It is then taken as 2.39 fc.

    Examples:
        >>> concrete = fs.Concrete(40, law=fs.laws.Mander(fl=2.0))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [26.7 41.6 51.6] MPa
    """

    name = "mander"
    source = f"{Popovics.source} The defaults of eps0 and E are not checked against a source."

    def constants(self, material: ConcreteFacts) -> tuple[float, float, float]:
        eps0, E = given_or(material, 0.002, 5000 * sqrt(material.fc))
        return *_confined_peak(material.fc, eps0, self.fl), E


@dataclass(frozen=True)
class ChangMander(Recipe):
    """Tsai's curve for concrete, as in the Denavit-Hajjar model. The stress tends to zero after the peak.

    E is 4733 √fc in MPa and eps0 is fc^0.25 / 1150, unless the concrete was given its own values. The formulas are from
    Tsai (1988), Chang & Mander (1994) and Denavit & Hajjar (2012). They were checked against OpenSeesComposite, not
    against the papers.

    Args:
        fl (MPa): The lateral confining pressure, which raises the peak stress and its strain by Mander's formulas.
        r_falling: The shape factor after the peak; by default the same as before the peak. With a smaller factor, the
            stress falls more slowly.
        tension: Whether the concrete carries tension, on a curve of the same form with a peak of 0.5 √fc in MPa.
        as_published: Whether the law uses its own E and eps0 even if the concrete was given other values.

    Raises:
        InputError: If `fl` is negative, or `r_falling` is not greater than zero.

    Warns:
        RangeWarning: If `fl` is above 2.39 fc. It is then taken as 2.39 fc.

    Examples:
        >>> concrete = fs.Concrete(40, law=fs.laws.ChangMander(r_falling=2.0))
        >>> print(concrete.law.stress([0.001, 0.002, 0.004]).round(1), "MPa")
        [25.  39.5 32.5] MPa
    """

    fl: Stress = 0.0
    r_falling: float | None = None
    tension: bool = False
    as_published: bool = False

    name = "chang-mander"
    kind = "concrete"
    source = (
        "Tsai (1988); Chang & Mander (1994); Denavit & Hajjar (2012). Checked against OpenSeesComposite, "
        "not against the papers."
    )

    def __post_init__(self) -> None:
        check_options(self, non_negative, "fl")
        check_options(self, positive, "r_falling")
        check_flags(self, "tension", "as_published")

    def curve(self, material: ConcreteFacts) -> Law:
        fc = material.fc
        eps0, E = given_or(material, fc**0.25 / 1150, 4733 * sqrt(fc), self.as_published)
        fcc, ecc = _confined_peak(fc, eps0, self.fl)
        n, ft = E * ecc / fcc, 0.5 * sqrt(fc)
        rising = fc / 5.2 - 1.9 if fc / 5.2 > 1.9 else _popovics_exponent(fcc, ecc, E)
        cracking = -1.23 * ft / E
        start = _TENSION_REACH * cracking if self.tension else 0.0

        def stress(strain: Floats) -> Floats:
            x = strain / ecc
            pressed = fcc * np.where(x <= 1, _tsai(x, n, rising), _tsai(x, n, self.r_falling or rising))
            return np.where(x >= 0, pressed, np.where(strain > start, -ft * _tsai(strain / cracking, 1.23, 4.0), 0.0))

        return smooth(stress, start, FAR_STRAIN, [ecc, cracking], self.name)
