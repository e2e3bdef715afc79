"""Mander's model of a core that is confined by ties, inside cover that spalls."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

from fibersec._checks import warn
from fibersec._varying import exp, greatest, hypot, least, sqrt
from fibersec.errors import InputError, RangeWarning
from fibersec.geometry.outline import Outline
from fibersec.geometry.shapes import circle, rectangle
from fibersec.materials import laws
from fibersec.materials.laws._shared import check_options, strain
from fibersec.materials.laws.mander import equal_pressure, strength_gain
from fibersec.materials.material import Concrete, Material
from fibersec.section.assembly import with_embedded
from fibersec.section.bars import Ties
from fibersec.section.form import Form, cage, outer_face
from fibersec.section.models.base import Model, SectionFacts, keeping_tension
from fibersec.section.part import Part

_CHART = 0.3  # the greatest lateral pressure, over fc, in Mander's chart
_LEAST_CURVATURE = 1.2  # the modulus over the secant at the peak; below it the curve is nearly a spike


class Confinement(NamedTuple):
    """The confinement that ties give to a core.

    Attributes:
        ke: The confinement effectiveness coefficient: the fraction of the core that the ties confine.
        ratio: The volume of the ties divided by the volume of the core.
        pressure_x (MPa): The effective lateral pressure along x.
        pressure_y (MPa): The effective lateral pressure along y.
        fcc (MPa): The confined strength.
        eps_cu: The ultimate strain of the core.
    """

    ke: float
    ratio: float
    pressure_x: float
    pressure_y: float
    fcc: float
    eps_cu: float


@dataclass(frozen=True)
class Mander(Model):
    """Reinforced concrete with ties, divided into a confined "core" and a "cover" that spalls.

    The core extends to the centre line of the ties. Its strain limit is the strain at which the first tie breaks. The
    cover has no strain limit.

    The model is that of Mander, Priestley & Park (1988), with unequal pressures after Chang & Mander (1994) and the
    ultimate strain after Paulay & Priestley (1992). The confined strength was checked against OpenSeesComposite. The
    rest was not checked against a source.

    Args:
        eps_su: The strain of the ties' steel at its greatest stress.
        eps_spall: The strain at which the cover has spalled; by default 2.5 times the strain at the cover's peak
            stress.

    Raises:
        InputError: From `with_model`, if the section has no ties, or its bars neither span a rectangle nor lie on a
            circle.

    Warns:
        RangeWarning: If the lateral pressure is above 0.3 fc, which is the end of Mander's chart.

    Examples:
        >>> bars = fs.bars_on_circle(12, 240, "D25", fs.Steel(345))
        >>> section = fs.circular_rc(600, fs.Concrete(30), bars, fs.Ties("D13", 80, fs.Steel(295)))
        >>> print(f"{fs.models.Mander().confinement(section).fcc:.1f} MPa")
        40.6 MPa
        >>> print([part.name for part in section.with_model("mander").parts])
        ['cover', 'core', 'bars']
    """

    eps_su: float = 0.1
    eps_spall: float | None = None

    name = "mander"
    source = (
        "Mander, Priestley & Park (1988); unequal pressures after Chang & Mander (1994); the ultimate strain after "
        "Paulay & Priestley (1992). The confined strength is checked against OpenSeesComposite; the rest is not "
        "checked against a source."
    )

    def __post_init__(self) -> None:
        check_options(self, strain, "eps_su", "eps_spall")

    def confinement(self, section: SectionFacts) -> Confinement:
        """Return the confinement of a section's core.

        Args:
            section: A section with ties, from `rectangular_rc`, `circular_rc` or `encased`.

        Returns:
            A `Confinement`, with the confined strength `fcc` in MPa and the ultimate strain `eps_cu`.

        Raises:
            InputError: If the section has no ties, or its bars neither span a rectangle nor lie on a circle.
        """
        form, ties, bars = _facts(section)
        left, bottom, right, top = cage(form, bars)
        width, depth, fc = right - left + ties.diameter, top - bottom + ties.diameter, _concrete(section, "core").fc
        leg, clear = math.pi * ties.diameter**2 / 4 / ties.spacing, ties.spacing - ties.diameter
        between = [greatest(1 - clear / (2 * side), 0.0) for side in (width, depth)]
        if form.circular:
            area, shares = math.pi * width**2 / 4, [2 * leg / width] * 2
            arching = between[0] ** (2 if ties.hoops else 1)
        else:
            legs = ties.legs, ties.legs if ties.legs_y is None else ties.legs_y
            area, shares = width * depth, [legs[0] * leg / depth, legs[1] * leg / width]
            arching = greatest(1 - _gaps_squared(bars, (left, bottom, right, top), legs) / (6 * area), 0.0)
            arching = arching * between[0] * between[1]
        ke = least(arching / (1 - sum(part.outline.area for part in bars) / area), 1.0)
        along_x, along_y = (ke * share * ties.steel.fy for share in shares)
        fcc = fc * (1 + _gain(least(along_x, along_y) / fc, greatest(along_x, along_y) / fc))
        eps_cu = 0.004 + 1.4 * sum(shares) * ties.steel.fy * self.eps_su / fcc
        return Confinement(ke, sum(shares), along_x, along_y, fcc, eps_cu)

    def materials(self, section: SectionFacts) -> dict[str, Material]:
        found, core, cover = self.confinement(section), _concrete(section, "core"), _concrete(section, "cover")
        if (pressure := greatest(found.pressure_x, found.pressure_y)) > _CHART * core.fc:
            warn(
                f"The ties give a pressure of {pressure / core.fc:.3g} fc, beyond the {_CHART} fc of Mander's chart. "
                "Check the ties' diameter and spacing.",
                RangeWarning,
            )
        spalled = self.eps_spall or 2.5 * _peak_strain(cover)
        confined = laws.Mander(core.fc * equal_pressure(found.fcc / core.fc - 1))
        return {"core": _with_law(core, confined), "cover": _with_law(cover, laws.Mander(eps_spall=spalled))}

    def _split(self, section: SectionFacts) -> tuple[Part, ...]:
        form, ties, bars = _facts(section)
        eps_cu = self.confinement(section).eps_cu
        if section.parts[0].name == "cover":  # it was split before
            return section.parts[0], section.parts[1]._with(strain_limit=eps_cu), *section.parts[2:]
        whole, *inside = section.parts
        core, own = _core(form, ties, bars), whole.strain_limit
        cover = whole._with(
            outline=outer_face(section._form or form).with_holes(core), name="cover", strain_limit=math.inf
        )
        return with_embedded([cover, whole._with(outline=core, name="core", strain_limit=own or eps_cu)], inside)


def _facts(section: SectionFacts) -> tuple[Form, Ties, list[Part]]:
    """Return the section's form, which is circular here if its ties are; the ties; and the bars."""
    if (form := section._form) is None or form.ties is None:
        raise InputError(
            "The mander model finds the confinement from ties; give ties=Ties(...) to rectangular_rc, circular_rc or "
            "encased. For a filled tube, use the calibrated model."
        )
    bars = [part for part in section.parts if part.embedded and part.name != "profile"]
    return form._replace(circular=form.circular or _is_round_cage(form, bars)), form.ties, bars


def _is_round_cage(form: Form, bars: list[Part]) -> bool:
    """Tell whether the bars of a rectangular section lie on a circle. Otherwise they must span a rectangle."""
    discs, (left, bottom, right, top) = [disc for part in bars for disc in part._bar_discs()], cage(form, bars)
    nearest = (
        least(*(greatest(abs(x - at_x), abs(y - at_y)) / r for x, y, r in discs), math.inf)
        for at_x in (left, right)
        for at_y in (bottom, top)
    )
    if greatest(*nearest) < 2 and least(right - left, top - bottom) > 4 * greatest(*(r for _, _, r in discs), 0.0):
        return False
    reaches = [hypot(x, y) for x, y, _ in discs]
    if len(discs) < 5 or least(*reaches) < 0.95 * greatest(*reaches):
        raise InputError(
            "The mander model needs ties that close around a core: give a bar at each corner of a rectangle, or at "
            "least five bars on a circle about the centre."
        )
    return True


def _concrete(section: SectionFacts, name: str) -> Concrete:
    part = section.parts[0] if section.parts[0].name == "concrete" else section.part(name)
    if not isinstance(part.material, Concrete):
        raise InputError(f"The mander model needs {part.name!r} to be of Concrete; change its material.")
    return part.material


def _core(form: Form, ties: Ties, bars: list[Part]) -> Outline:
    left, bottom, right, top = cage(form, bars)
    if form.circular:
        return circle(right - left + ties.diameter)
    sizes = right - left + ties.diameter, top - bottom + ties.diameter
    return rectangle(*sizes).moved((left + right) / 2, (bottom + top) / 2)


def _gaps_squared(bars: list[Part], box: tuple[float, ...], legs: tuple[float, float]) -> float:
    """Return the sum of the squared clear gaps between held bars. Each leg holds one bar on each face that it meets."""
    discs, total = [disc for part in bars for disc in part._bar_discs()], 0.0
    for axis in (0, 1):
        length = box[3 - axis] - box[1 - axis]
        for edge in box[axis], box[axis + 2]:
            radii = [disc[2] for disc in discs if abs(disc[axis] - edge) < 2 * disc[2]]
            gaps = max(min(len(radii), math.ceil(legs[axis])) - 1, 1)
            total += gaps * greatest((length - 2 * greatest(*radii)) / gaps - 2 * sum(radii) / len(radii), 0.0) ** 2
    return total


def _gain(lesser: float, greater: float) -> float:
    """Return fcc / fc - 1 under two pressures, given over fc: Mander's for their mean, less Chang and Mander's loss."""
    mean = (lesser + greater) / 2

    def fitted(ratio: float) -> float:
        A = 6.8886 - (0.6069 + 17.275 * ratio) * exp(-4.989 * ratio)
        B = 4.5 / (5 / A * (0.9849 - 0.6306 * exp(-3.8939 * ratio)) - 0.1) - 5
        return A * (0.1 + 0.9 / (1 + B * mean))

    return strength_gain(mean) * fitted(lesser / greatest(greater, 1e-300)) / fitted(1.0)


def _peak_strain(concrete: Concrete) -> float:
    modulus = concrete.given["E"] or 5000 * sqrt(concrete.fc)
    return concrete.given["eps0"] or greatest(0.002, _LEAST_CURVATURE * concrete.fc / modulus)


def _with_law(concrete: Concrete, law: laws.Recipe) -> Concrete:
    return concrete.replace(law=keeping_tension(concrete, law), eps0=_peak_strain(concrete))
