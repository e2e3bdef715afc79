"""Steel laws with a rounded knee, and the strength of cold-formed corners."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from fibersec._checks import Floats, choice, non_negative, positive, warn
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.facts import SteelFacts
from fibersec.materials.law import FAR_STRAIN, Law, polyline
from fibersec.materials.laws._shared import check_options, smooth
from fibersec.materials.recipe import Recipe

S = TypeVar("S", bound=SteelFacts)

_PROOF_STRAIN = 0.002


def _refuse_hardening(recipe: Recipe, material: SteelFacts) -> None:
    if material.hardening:
        raise InputError(f"hardening = {material.hardening:g} is not used by the {recipe.name} law; leave it out.")


@dataclass(frozen=True)
class RambergOsgood(Recipe):
    """Steel with strain = σ/E + 0.002 (σ/fy)^n, so that fy is the 0.2% proof stress. The stress is constant after it
    reaches `fu`.

    The formula is from Ramberg & Osgood (1943), in the form of Hill (1944). It was not checked against a source.

    Args:
        n: The exponent, above 1 and at most 1000. A greater exponent gives a sharper knee.

    Raises:
        InputError: If `n` is outside its limits, or the steel has `hardening`.

    Examples:
        >>> steel = fs.Steel(325, law=fs.laws.RambergOsgood(n=10))
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-374.1  201.6  374.1] MPa
    """

    n: float = 20.0

    name = "ramberg-osgood"
    kind = "steel"
    source = "Ramberg & Osgood (1943), in Hill's (1944) form. Not checked against a source."

    def __post_init__(self) -> None:
        check_options(self, positive, "n")
        if not 1 < self.n <= 1000:
            raise InputError(f"n = {self.n:g} must be above 1 and at most 1000; steels have about 5 to 50.")

    def curve(self, material: SteelFacts) -> Law:
        _refuse_hardening(self, material)
        E, n, proofs = material.E, self.n, (material.fy, material.fy_compression)

        def stress(strain: Floats) -> Floats:
            proof, size = np.where(strain < 0, *proofs), np.abs(strain)
            # Either term alone overestimates the stress, so Newton's method falls to it without overshoot.
            x = np.minimum(size * E / proof, (size / _PROOF_STRAIN) ** (1 / n))
            for _ in range(12):
                plastic = _PROOF_STRAIN * x ** (n - 1)
                x -= (x * (proof / E + plastic) - size) / (proof / E + n * plastic)
            return np.copysign(x * proof, strain)

        def end(proof: float) -> float:
            if material.fu is None:
                return FAR_STRAIN
            top = max(material.fu, proof)
            return min(top / E + _PROOF_STRAIN * min(top / proof, 1e3 ** (1 / n)) ** n, FAR_STRAIN)

        knees = [-proofs[0] / E, proofs[1] / E]
        return smooth(stress, -end(proofs[0]), end(proofs[1]), knees, self.name)


@dataclass(frozen=True)
class MenegottoPinto(Recipe):
    """Steel with a smooth transition from the slope E to the slope `hardening` × E. `fu` does not limit the stress.

    The options are those of Steel02 in OpenSees. All of them except `R0` have an effect only in a cyclic analysis. The
    law is from Menegotto & Pinto (1973) and Filippou, Popov & Bertero (1983).

    Args:
        R0: The sharpness of the first transition, from 1 to 1000. Values of 10 to 20 are usual.
        cR1: The greatest fraction of `R0` by which plastic cycles reduce the sharpness. It must be below 1.
        cR2: The plastic excursion, in yield strains, at which half of that reduction is reached.
        a1: The isotropic hardening in compression, as a fraction of fy.
        a2: The plastic strain, in yield strains, at which the hardening `a1` is reached.
        a3: The isotropic hardening in tension, as a fraction of fy.
        a4: The plastic strain, in yield strains, at which the hardening `a3` is reached.

    Raises:
        InputError: If an option is outside its limits, or the steel's `fy_compression` differs from its `fy`.

    Examples:
        >>> steel = fs.Steel(325, law=fs.laws.MenegottoPinto(R0=20), hardening=0.01)
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-342.3  205.   342.3] MPa
    """

    R0: float = 15.0
    cR1: float = 0.925
    cR2: float = 0.15
    a1: float = 0.0
    a2: float = 1.0
    a3: float = 0.0
    a4: float = 1.0

    name = "menegotto-pinto"
    kind = "steel"
    source = "Menegotto & Pinto (1973); Filippou, Popov & Bertero (1983). Checked against OpenSees's Steel02."

    def __post_init__(self) -> None:
        check_options(self, positive, "R0", "cR2", "a2", "a4")
        check_options(self, non_negative, "cR1", "a1", "a3")
        if self.cR1 >= 1:
            raise InputError(f"cR1 = {self.cR1:g} must be below 1: it is the fraction by which cycles reduce R0.")
        if not 1 <= self.R0 <= 1000:
            raise InputError(f"R0 = {self.R0:g} must be from 1 to 1000; 10 to 20 is usual.")

    def curve(self, material: SteelFacts) -> Law:
        fy, b, R, ey = material.fy, material.hardening, self.R0, material.fy / material.E
        if material.fy_compression != fy:
            raise InputError(f"The {self.name} law has one yield stress; leave fy_compression out.")

        def stress(strain: Floats) -> Floats:
            x = strain / ey
            larger, smaller = np.maximum(np.abs(x), 1.0), np.minimum(np.abs(x), 1.0)
            return fy * x * (b + (1 - b) / (larger * (1 + (smaller / larger) ** R) ** (1 / R)))

        # With no hardening, the curve is at fy to the last digit long before the far strain.
        end = FAR_STRAIN if b else min(ey * 1e17 ** (1 / R), FAR_STRAIN)
        return smooth(stress, -end, end, [-ey, ey], self.name)


@dataclass(frozen=True)
class ColdFormed(Recipe):
    """Cold-formed steel, with the slope E up to 0.75 fy, 0.5 E up to 0.875 fy, 0.1 E up to fy, and then 0.005 E, up to
    `fu` if the steel has one.

    The rounded knee represents the residual stress through the wall, so do not add that stress as an initial strain.
    The law is from Abdel-Rahman & Sivakumaran (1997). It was checked against OpenSeesComposite, not against the paper.

    Raises:
        InputError: If the steel has `hardening`.

    Examples:
        >>> steel = fs.Steel(295, law=fs.laws.ColdFormed())
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-301.9  205.   301.9] MPa
    """

    name = "cold-formed"
    kind = "steel"
    source = "Abdel-Rahman & Sivakumaran (1997). Checked against OpenSeesComposite, not against the paper."

    def curve(self, material: SteelFacts) -> Law:
        _refuse_hardening(self, material)
        E, sides = material.E, []
        for f in (material.fy, material.fy_compression):
            ey = f / E
            top = max(material.fu, f) if material.fu else f + 0.005 * E * (FAR_STRAIN - 2.25 * ey)
            last = (2.25 * ey + (top - f) / (0.005 * E), top)
            sides.append([(0.75 * ey, 0.75 * f), (ey, 0.875 * f), (2.25 * ey, f), last])
        return polyline([(-e, -s) for e, s in reversed(sides[0])] + sides[1], self.name)


def corner_steel(steel: S, t: float, r: float, formula: str = "karren") -> S:
    """Return the steel of a cold-formed corner, which is stronger than the flat walls.

    Both formulas were checked against OpenSeesComposite, not against the papers.

    Args:
        steel: The steel of the flat walls. It must have `fu`.
        t (mm): The thickness of the wall.
        r (mm): The outer corner radius.
        formula: "karren" gives the yield stress of the arc itself, by Karren (1967). "abdel-rahman" takes 0.6 of that
            increase, by Abdel-Rahman & Sivakumaran (1997).

    Returns:
        A `Steel` to give to `rectangular_cft` as `corner_steel`. Its `fu` is raised to the new fy if that is greater.

    Raises:
        InputError: If the steel has no `fu`, `r` is not greater than `t`, or the formula is not known.

    Warns:
        RangeWarning: If fu/fy is below 1.2, or the inner radius is above 7 `t`. These limits were not checked against a
            source.

    Examples:
        >>> corner = fs.laws.corner_steel(fs.Steel(fy=295, fu=400), t=12, r=30)
        >>> print(f"{corner.fy:.0f} MPa")
        466 MPa
    """
    t, r = positive("t", t), positive("r", r)
    share = {"karren": 1.0, "abdel-rahman": 0.6}[choice("formula", formula, ("karren", "abdel-rahman"))]
    if getattr(steel, "fu", None) is None:
        raise InputError(
            f"steel = {steel!r:.60} has no fu, on which the corner's strength depends; give Steel(fy=..., fu=...)."
        )
    if r <= t:
        raise InputError(f"r = {r:g} leaves no inner radius in a wall of {t:g}; give the outer radius, above t.")
    assert steel.fu is not None
    q, bend = steel.fu / steel.fy, (r - t) / t
    if q < 1.2 or bend > 7:
        warn(
            f"Karren's formula is for fu/fy of 1.2 or more and an inner radius of up to 7 t; here they are {q:.3g} "
            f"and {bend:.3g} t.",
            RangeWarning,
        )
    karren = (3.69 * q - 0.819 * q**2 - 1.79) / bend ** (0.192 * q - 0.068)
    gain = 1 + share * max(karren - 1, 0.0)
    fy, in_compression = gain * steel.fy, steel.given["fy_compression"]
    return steel.replace(fy=fy, fu=max(steel.fu, fy), fy_compression=in_compression and gain * in_compression)
