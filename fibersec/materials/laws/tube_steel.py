"""Laws for the wall of a filled tube: hoop tension and local buckling. The models choose their options."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Annotated, Any

import numpy as np

from fibersec._checks import Floats, choice, finite, positive, warn
from fibersec._dimensions import Stress
from fibersec._varying import greatest, least, sqrt
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.facts import SteelFacts
from fibersec.materials.law import FAR_STRAIN, Law, polyline, tabulated_law
from fibersec.materials.laws._shared import TOLERANCE, check_options
from fibersec.materials.recipe import Recipe

_TESTED_PEAK = 1.15  # of fy: what Sakino's formula gives for the stockiest tube in his tests


def _tensile_strength(steel: SteelFacts) -> float:
    """Return fu, or Denavit and Hajjar's estimate of it."""
    return steel.fu or steel.fy * (1 + 4190 * steel.fy**-1.61)


def _required(slenderness: float | None, law: str, model: str) -> float:
    if slenderness is None:
        raise InputError(
            f"The {law} law needs the wall's slenderness, its outer width over its thickness. "
            f"Give it as an option of the law, or use the model {model!r}, which takes it from the section."
        )
    return slenderness


def _residual(ratio: float, slenderness: float, law: str) -> float:
    if ratio < 0:
        warn(
            f"A wall of slenderness {slenderness:.4g} in this steel is too slender for the {law} law. The stress "
            "after buckling would be negative, and is taken as zero.",
            RangeWarning,
        )
    return greatest(ratio, 0.0)


def hoop_ratio(slenderness: float) -> float:
    """Return Denavit and Hajjar's hoop tension in a circular tube of that D/t, as a fraction of fy."""
    return greatest(0.138 - 0.00174 * slenderness, 0.0)


@dataclass(frozen=True)
class HoopTension(Recipe):
    """Elastic-perfectly plastic steel under hoop tension. It yields at `compression` × fy in compression, and at
    `tension` × fy in tension.

    The defaults follow from the von Mises criterion with a hoop tension of 0.19 fy, as in the circular tube of Sakino
    et al. (2004).

    Args:
        compression: The yield stress in compression, divided by fy.
        tension: The yield stress in tension, divided by fy.

    Raises:
        InputError: If a factor is not greater than zero.

    Examples:
        >>> steel = fs.Steel(300, law=fs.laws.HoopTension())
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-324.  205.  267.] MPa
    """

    compression: float = 0.89
    tension: float = 1.08

    name = "hoop-tension"
    kind = "steel"
    source = "Sakino et al. (2004). Checked against OpenSeesComposite and von Mises's criterion."

    def __post_init__(self) -> None:
        check_options(self, positive, "compression", "tension")

    def curve(self, material: SteelFacts) -> Law:
        low, high = -self.tension * material.fy, self.compression * material.fy_compression
        return polyline([(low / material.E, low), (high / material.E, high)], self.name)


@dataclass(frozen=True)
class SakinoTube(Recipe):
    """The steel of a square tube that buckles locally. In tension it is elastic-perfectly plastic. In compression the
    stress rises to a peak, falls on a straight line, and is then constant.

    The peak of a stocky wall is limited to the greater of 1.15 fy and fu. If the steel has no fu, it is taken as fy (1
    + 4190 fy^-1.61), with fy in MPa. The formulas are from Sakino et al. (2004) and Fujimoto et al. (2004). They were
    checked against OpenSeesComposite, not against the papers.

    Args:
        slenderness: The outer width divided by the thickness of the wall, B/t. It must be given.

    Raises:
        InputError: If `slenderness` is not given.

    Warns:
        RangeWarning: If the wall is so slender that the stress after buckling would be negative. It is taken as zero.

    Examples:
        >>> steel = fs.Steel(325, law=fs.laws.SakinoTube(slenderness=50))
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-325.   205.   252.8] MPa
    """

    slenderness: float | None = None

    name = "sakino-tube"
    kind = "steel"
    source = "Sakino et al. (2004); Fujimoto et al. (2004). Checked against OpenSeesComposite, not against the papers."

    def __post_init__(self) -> None:
        check_options(self, positive, "slenderness")

    def curve(self, material: SteelFacts) -> Law:
        slenderness = _required(self.slenderness, self.name, "sakino")
        fy, ey = material.fy_compression, material.fy_compression / material.E
        w = slenderness * sqrt(ey)
        # Points are multiples of (ey, fy).
        if w <= 1.54:
            S = least(1 / (0.698 + 0.128 * w**2), greatest(_tensile_strength(material) / fy, _TESTED_PEAK))
            rising = [(1.0, 1.0), (6.06 / w**2 - 0.801 / w + 1.10, S)]
        else:
            S = 1.0 if w < 2.03 else 1 / (0.698 + 0.128 * w**2 * 4.00 / 6.97)
            rising = [(S, S)]
        foot = (rising[-1][0] + 3.59 * rising[0][0], least(_residual(1.19 - 0.207 * w, slenderness, self.name), S))
        points = [(-material.fy / material.E, -material.fy), *((e * ey, s * fy) for e, s in (*rising, foot))]
        return polyline(points, self.name)


@dataclass(frozen=True)
class DenavitHajjarTube(Recipe):
    """The steel of a rectangular or circular tube, with hardening, hoop tension and local buckling.

    Hardening starts with the slope E/100, and reaches fu at 120 times the yield strain. If the steel has no fu, it is
    taken as fy (1 + 4190 fy^-1.61), with fy in MPa. After buckling, the compressive stress falls on a straight line and
    is then constant. The law follows Denavit & Hajjar (2012, 2014); its `source` states what was checked and how it
    differs from theirs.

    Args:
        slenderness: The outer width, or the outer diameter, divided by the thickness of the wall. It must be given.
        shape: The shape of the tube: "rectangular" or "circular".
        fy_flat (MPa): The yield stress that determines buckling; the steel's own fy by default. For a corner, give the
            fy of the flat walls.

    Raises:
        InputError: If `slenderness` is not given.

    Warns:
        RangeWarning: If the wall is so slender that the stress after buckling would be negative. It is taken as zero.

    Examples:
        >>> steel = fs.Steel(325, law=fs.laws.DenavitHajjarTube(slenderness=50))
        >>> print(steel.law.stress([-0.01, 0.001, 0.01]).round(1), "MPa")
        [-341.4  205.   325. ] MPa
    """

    slenderness: float | None = None
    shape: Annotated[str, ("rectangular", "circular")] = "rectangular"
    fy_flat: Stress | None = None

    name = "denavit-hajjar-tube"
    kind = "steel"
    source = (
        "Denavit & Hajjar (2012, 2014). Buckling, yield and the ends of hardening are checked against "
        "OpenSeesComposite. The knee is sharp and the hardening curve is a power law, where theirs follow "
        "Shen's bounding-surface model."
    )

    def __post_init__(self) -> None:
        check_options(self, positive, "slenderness", "fy_flat")
        object.__setattr__(self, "shape", choice("shape", self.shape, ("rectangular", "circular")))

    def curve(self, material: SteelFacts) -> Law:
        slenderness = _required(self.slenderness, self.name, "denavit-hajjar")
        E, fy, circular = material.E, material.fy, self.shape == "circular"
        ey = (self.fy_flat or fy) / E
        R, a = slenderness * ey, hoop_ratio(slenderness) if circular else 0.0
        low, high = -fy * (sqrt(4 - 3 * a**2) + a) / 2, material.fy_compression * (sqrt(4 - 3 * a**2) - a) / 2
        gain, span = _tensile_strength(material) - fy, 119 * ey
        power = greatest(E / 100 * span / gain, 1.0) if gain else 1.0

        def unbuckled(strain: Any) -> Floats:
            elastic = np.clip(E * strain, low, high)
            left = np.maximum(1 - np.abs(strain - elastic / E) / span, 0.0)
            return elastic + np.sign(strain) * gain * (1 - left**power)

        buckling = least(ey * (0.2139 * R**-1.413 if circular else 3.14 * (R / sqrt(ey)) ** -1.48), FAR_STRAIN)
        peak = finite("The stress at buckling", unbuckled(buckling))
        if circular:
            slope, foot = -E / 30, peak * least(0.17 / R, 1.0)
        else:
            slope = E * least(3.22 * (0.08 - R), -1 / 30)
            foot = least(fy * _residual(least(1 + 7.31 * (0.08 - R), 1.0), slenderness, self.name), peak)
        end, knees = buckling + (foot - peak) / slope, [low / E, high / E, high / E + span]
        fall = (end, end, foot, slope, 0.0, 0.0) if end > buckling else None
        return tabulated_law(unbuckled, low / E - span, buckling, knees, TOLERANCE, self.name, fall)
