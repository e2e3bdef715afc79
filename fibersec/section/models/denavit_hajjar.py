"""The monotonic curves of Denavit and Hajjar's model."""

from __future__ import annotations

from dataclasses import dataclass

from fibersec._varying import sqrt
from fibersec.materials.laws import ChangMander, DenavitHajjarTube
from fibersec.materials.laws._shared import check_flags
from fibersec.materials.laws.tube_steel import hoop_ratio
from fibersec.materials.material import Material
from fibersec.section.models.base import Model, SectionFacts, slenderest_wall, tube_facts, with_laws


@dataclass(frozen=True)
class DenavitHajjar(Model):
    """A core with the Chang-Mander law, in a tube that hardens and buckles locally.

    Every wall of a rectangular tube buckles like its most slender wall. The corners are stronger only if the section
    was given `corner_steel`; the authors take 1.09 fy and 1.03 fu there.

    The formulas are the monotonic curves of Denavit & Hajjar (2012, 2014). They were checked against OpenSeesComposite,
    not against the papers. The steel has a sharp knee, and the authors' cyclic rules are not followed.

    Args:
        tension: Whether the core carries tension.

    Raises:
        InputError: From `with_model`, if the section is not a rectangular or circular filled tube.

    Examples:
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> confined = section.with_model(fs.models.DenavitHajjar(tension=False))
        >>> print(f"{confined.part('core').material.law.stress(0.01):.1f} MPa")
        45.6 MPa
    """

    tension: bool = True

    name = "denavit-hajjar"
    source = (
        "Denavit & Hajjar (2012, 2014), the set proposed for behaviour. Checked against OpenSeesComposite, not "
        "against the papers. The steel has a sharp knee, and their cyclic rules are not followed."
    )

    def __post_init__(self) -> None:
        check_flags(self, "tension")

    def materials(self, section: SectionFacts) -> dict[str, Material]:
        tube, steel, concrete = tube_facts(section, self)
        (B, t), fy, fc = slenderest_wall(tube), steel.fy, concrete.fc
        if tube.shape == "circular":
            pressure, falling = 2 * hoop_ratio(B / t) * fy / (B / t - 2), 0.4 + 0.016 * B / t * fc / fy
        else:
            pressure, falling = 0.0, 1.7 * B / t * sqrt(fy / steel.E) * fc / fy
        core = ChangMander(pressure, falling, self.tension, as_published=True)
        return with_laws(section, DenavitHajjarTube(B / t, tube.shape, fy), core)
