"""fibersec's own best estimate of the strength of filled tubes."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec._varying import greatest, hypot, least, sqrt
from fibersec.materials.law import Law
from fibersec.materials.laws._shared import smooth
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.section.models.base import Model, SectionFacts, slenderest_wall, tube_facts, warn_outside, with_laws
from fibersec.section.tube_sizes import Tube


class _Constants(NamedTuple):
    in_place: float  # the core's strength over fc, at fc = 40 and a diameter of 150
    size_circular: float  # exponents of the size effect
    size_rectangular: float
    brittleness: float  # the exponent by which a circular core's gain fades with fc
    residual: float  # the share of the core's strength that is left after crushing
    hoop_stress: float  # MPa, that the swelling core would raise in a circular tube that did not yield
    hoop_share: float  # of that, in a rectangular tube of B/t = 30
    hoop_onset: float  # the strain at which it starts, over the core's strain at its peak
    buckling_circular: float  # the wall's buckling strain, over t/D
    buckling_rectangular: float  # the same, over (t/b)²
    tension_gain: float  # of the yield stress, as the core stops the tube from narrowing
    hardening_strain: float  # over which 63% of fu - fy is gained


# What `python -m validation.calibrate` finds.
_FITTED = _Constants(
    in_place=1.129,
    size_circular=0.1478,
    size_rectangular=0.164,
    brittleness=0.1248,
    residual=0.4501,
    hoop_stress=258.5,
    hoop_share=0.1289,
    hoop_onset=0.6309,
    buckling_circular=0.5267,
    buckling_rectangular=10.92,
    tension_gain=0.09496,
    hardening_strain=0.0235,
)

_RICHART = 4.1  # the core's gain in strength for each unit of lateral pressure
_HOOP_GROWTH = 0.001  # the least strain over which hoop tension reaches half of its full value
_RESTRAINT_GROWTH = 0.003  # the plastic strain over which the gain in tension develops
_KNEE = 10  # the sharpness of yield, which residual stresses round off
_BUCKLED = 0.3  # the share of its stress that a wall keeps, however far it has buckled
_LAST_STRAIN = 0.25  # the laws hold their stress from here on


@dataclass(frozen=True)
class Calibrated(Model):
    """Laws for the mean strength of circular and rectangular filled tubes in laboratory tests. The model has no margin
    of safety.

    Confinement starts only when the core is near its peak strain. Its effect is therefore smaller in slender columns
    and under a strain gradient. The tube buckles locally, and hardens toward fu, or toward an estimate if the steel has
    no fu.

    The model is fibersec's own. Its twelve constants are fitted to the tests of Denavit's Composite Column Database.

    Raises:
        InputError: From `with_model`, if the section is not a rectangular or circular filled tube.

    Warns:
        RangeWarning: If fy is outside 180 to 850 MPa, or fc is outside 15 to 180 MPa. For a circular tube, if D is
            outside 75 to 1000 mm, or D/t is outside 10 to 200. For a rectangular tube, if the longer side is outside 70
            to 500 mm or is more than twice the shorter side, or B/t is outside 12 to 150.

    Examples:
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> confined = section.with_model(fs.models.Calibrated())
        >>> print(f"{confined.part('core').material.law.stress(0.01):.1f} MPa")
        63.2 MPa
    """

    name = "calibrated"
    source = "fibersec's own, with twelve constants fitted to the tests of Denavit's Composite Column Database."

    def materials(self, section: SectionFacts) -> dict[str, Material]:
        tube, steel, concrete = tube_facts(section, self)
        (width, t), circular = slenderest_wall(tube), tube.shape == "circular"
        ranges = {"fy": (steel.fy, 180, 850), "fc": (concrete.fc, 15, 180)}
        if circular:
            ranges |= {"D": (tube.D, 75, 1000), "D/t": (width / t, 10, 200)}
        else:
            ranges |= {"the longer side": (greatest(tube.B, tube.D), 70, 500), "B/t": (width / t, 12, 150)}
            ranges["long side / short side"] = (greatest(tube.B / tube.D, tube.D / tube.B), 1, 2)
        warn_outside(self, ranges)

        mechanics = _Mechanics(tube, steel, concrete, self._constants())
        wall = mechanics.wall(steel, section.part("tube").outline.area)
        materials = with_laws(section, wall, mechanics.core())
        if isinstance(corners := materials.get("corners"), Steel):
            materials["corners"] = corners.replace(law=mechanics.wall(corners, math.inf))
        return materials

    def _constants(self) -> _Constants:
        return _FITTED


class _Mechanics:
    """The laws of one tube and its core."""

    def __init__(self, tube: Tube, steel: Steel, concrete: Concrete, constants: _Constants) -> None:
        self.tube, self.constants, self.circular = tube, constants, tube.shape == "circular"
        c, fc, (width, t) = constants, concrete.fc, slenderest_wall(tube)
        inside = sqrt((tube.B - 2 * tube.tw) * (tube.D - 2 * tube.t))
        size = (inside * (1.0 if self.circular else 2 / math.sqrt(math.pi)) + 100) / 250
        if self.circular:
            self.strength = c.in_place * fc * size**-c.size_circular * (fc / 40) ** -c.brittleness
        else:
            self.strength = c.in_place * fc * size**-c.size_rectangular
        self.modulus = concrete.given["E"] or 33500 * (fc / 60) ** (1 / 3) * sqrt(self.strength / fc)
        # A smooth maximum: the curve must bend over before its peak.
        self.peak_strain = (concrete.eps0**16 + (1.1 * self.strength / self.modulus) ** 16) ** (1 / 16)
        elastic_hoop = c.hoop_stress * (1.0 if self.circular else c.hoop_share * 30 * t / width)
        self.full_hoop = elastic_hoop / hypot(elastic_hoop, steel.fy)
        self.pressure_at_yield = 2 * t * steel.fy / (width - 2 * t)
        # A large gain needs more strain, so that it rises no faster than the modulus: 0.65 is y²/(1 + y²)'s top slope.
        needed = 0.65 * _RICHART * self.pressure_at_yield * self.full_hoop / self.modulus
        self.growth = (_HOOP_GROWTH**4 + needed**4) ** (1 / 4)

    def hoop(self, strain: Floats) -> Floats:
        """Return the tube's hoop tension over fy."""
        swelling = (np.maximum(strain - self.constants.hoop_onset * self.peak_strain, 0.0) / self.growth) ** 2
        return self.full_hoop * swelling / (1 + swelling)

    def core(self) -> Law:
        """Return Popovics's curve, falling to a residual, plus the friction that the tube's pressure adds."""
        power, residual = 1 / (1 - self.strength / (self.modulus * self.peak_strain)), self.constants.residual

        def stress(strain: Floats) -> Floats:
            x = strain / self.peak_strain
            rising = x * power / (power - 1 + np.minimum(x, 1.0) ** power)
            cohesion = np.where(x < 1, rising, residual + (1 - residual) / (1 + (x - 1) ** 2))
            return self.strength * cohesion + _RICHART * self.pressure_at_yield * self.hoop(strain)

        return smooth(stress, 0.0, _LAST_STRAIN, [self.peak_strain], Calibrated.name)

    def wall(self, steel: Steel, area: float) -> Law:
        """Return the law of a part of the tube. The flat walls' buckling is spread over its `area`."""
        c, E = self.constants, steel.E
        reserve = steel.fu - steel.fy if steel.fu else 0.3 * steel.fy * least(300 / steel.fy, 1.6) ** 1.5

        def stress(strain: Floats) -> Floats:
            size, fy = np.abs(strain), np.where(strain > 0, steel.fy_compression, steel.fy)
            plastic = np.maximum(size - fy / E, 0.0)
            coupon = E * size / (1 + (E * size / fy) ** _KNEE) ** (1 / _KNEE)
            coupon -= reserve * np.expm1(-plastic / c.hardening_strain)
            hoop = self.hoop(size)
            compression = (np.sqrt(1 - 0.75 * hoop**2) - hoop / 2) * (1 - self._buckling_loss(size, area))
            tension = 1 - c.tension_gain * np.expm1(-plastic / _RESTRAINT_GROWTH)
            return coupon * np.where(strain > 0, compression, -tension)

        knees = [-steel.fy / E, steel.fy_compression / E]
        return smooth(stress, -_LAST_STRAIN, _LAST_STRAIN, knees, Calibrated.name)

    def _buckling_loss(self, strain: Floats, area: float) -> Floats:
        """Return the share of the steel's stress that local buckling takes. Corners do not buckle."""
        tube, c = self.tube, self.constants

        def loss(critical: float) -> Floats:
            return (1 - _BUCKLED) * (1 - 1 / np.hypot(1.0, strain / critical))

        if self.circular:
            return loss(c.buckling_circular * tube.t / tube.D)
        flats = [(tube.B - 2 * greatest(tube.r, tube.tw), tube.t), (tube.D - 2 * greatest(tube.r, tube.t), tube.tw)]
        shares = (2 * b * t / area * loss(c.buckling_rectangular * (t / b) ** 2) for b, t in flats if b > 0)
        return sum(shares, 0.0 * strain)
