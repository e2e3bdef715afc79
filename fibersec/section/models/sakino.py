"""The model of Sakino, Nakahara, Morino and Nishiyama."""

from __future__ import annotations

from dataclasses import dataclass

from fibersec._varying import greatest, least, sqrt
from fibersec.materials.laws import HoopTension, SakinoSun, SakinoTube
from fibersec.materials.laws._shared import check_flags
from fibersec.materials.material import Material
from fibersec.section.models.base import Model, SectionFacts, slenderest_wall, tube_facts, warn_outside, with_laws

_HOOP_TENSION = 0.19  # of fy


@dataclass(frozen=True)
class Sakino(Model):
    """A core with the Sakino-Sun law, in a circular tube under hoop tension or a square tube that buckles locally.

    A rectangular tube is treated as a square tube with the B/t of its most slender wall. The formulas are from Sakino,
    Nakahara, Morino & Nishiyama (2004). They were checked against OpenSeesComposite, not against the paper.

    Args:
        size_effect: Whether the core's strength is multiplied by 1.67 Dc^-0.112, but by at most 1. Dc is the core's
            diameter in mm, or the square root of its width times its depth.

    Raises:
        InputError: From `with_model`, if the section is not a rectangular or circular filled tube.

    Warns:
        RangeWarning: If fy is outside 260 to 860 MPa, fc is outside 24 to 92 MPa, D/t is outside 16 to 153, B/t is
            outside 18 to 75, or the sides differ by more than 5%.

    Examples:
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> confined = section.with_model(fs.models.Sakino(size_effect=False))
        >>> print(f"{confined.part('core').material.law.stress(0.01):.1f} MPa")
        51.1 MPa
    """

    size_effect: bool = True

    name = "sakino"
    source = (
        "Sakino, Nakahara, Morino & Nishiyama (2004). Checked against OpenSeesComposite, which takes the size "
        "effect from the outer diameter; not against the paper."
    )

    def __post_init__(self) -> None:
        check_flags(self, "size_effect")

    def materials(self, section: SectionFacts) -> dict[str, Material]:
        tube, steel, concrete = tube_facts(section, self)
        (B, t), fy = slenderest_wall(tube), steel.fy
        core = sqrt((tube.B - 2 * tube.tw) * (tube.D - 2 * tube.t))
        size = least(1.67 * core**-0.112, 1.0) if self.size_effect else 1.0
        strengths = {"fy": (fy, 260, 860), "fc": (concrete.fc, 24, 92)}
        if tube.shape == "circular":
            warn_outside(self, {"D/t": (B / t, 16, 153)} | strengths)
            pressure = 2 * t * _HOOP_TENSION * fy / (B - 2 * t)
            return with_laws(section, HoopTension(), SakinoSun(pressure, None, size, as_published=True))
        aspect = greatest(tube.B / tube.D, tube.D / tube.B)
        warn_outside(self, {"B/t": (B / t, 18, 75), "long side / short side": (aspect, 1, 1.05)} | strengths)
        effective = 2 * t**2 * (B - t) * fy / (B - 2 * t) ** 3
        return with_laws(section, SakinoTube(B / t), SakinoSun(0.0, effective, size, as_published=True))
