"""What every model provides, and the steps that the models of filled tubes share."""

from __future__ import annotations

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Protocol

from fibersec._checks import warn
from fibersec._label import name_with_options
from fibersec._varying import where
from fibersec.errors import InputError, RangeWarning
from fibersec.materials.law import Law
from fibersec.materials.laws import Linear, WithTension
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.materials.recipe import Recipe
from fibersec.section.form import Form
from fibersec.section.part import Part
from fibersec.section.tube_sizes import Tube, warn_if_rounded


class SectionFacts(Protocol):
    """What the built-in models read of a `Section`."""

    parts: tuple[Part, ...]
    tube: Tube | None
    _form: Form | None

    def part(self, name: str) -> Part: ...


class Model(ABC):
    """The base class of the models, which give a section laws that depend on its sizes and materials.

    A model changes the laws, but not fy or fc. The squash load and the plastic strength therefore stay the same. To
    write your own model, subclass this, set `name` and define `materials`.

    Attributes:
        name: The name of the model in results and reports.
        source: The source of the formulas, and what they were checked against.

    Examples:
        >>> class Confined(fs.models.Model):
        ...     name = "confined"
        ...
        ...     def materials(self, section):
        ...         return {"core": section.part("core").material.replace(law=fs.laws.Mander(fl=2.0))}
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> confined = section.with_model(Confined())
        >>> print(f"{confined.part('core').material.law.stress(0.01):.1f} MPa")
        47.7 MPa
    """

    name: ClassVar[str] = "custom"
    source: ClassVar[str] = ""

    @abstractmethod
    def materials(self, section: Any) -> Mapping[str, Material]:
        """Return the materials that the model gives to a section. `Section.with_model` calls this.

        Args:
            section: The `Section`.

        Returns:
            The new `Steel` or `Concrete` of each part that changes, by the part's name.
        """

    def _split(self, section: Any) -> tuple[Part, ...] | None:
        """Return the section's parts, if the model divides them anew before it gives them materials."""
        return None

    @property
    def label(self) -> str:
        """The name, with any options that differ from their defaults."""
        return name_with_options(self)


def tube_facts(section: SectionFacts, model: Model) -> tuple[Tube, Steel, Concrete]:
    """Return the dimensions, the flats' steel and the core's concrete; refuse any other kind of section."""
    if section.tube is None or section.tube.shape == "other":
        raise InputError(
            f"The {model.name} model is for sections from rectangular_cft and circular_cft. "
            "For reinforced concrete with ties use 'mander'; otherwise give each material its law, "
            "such as laws.SakinoSun(fl=...)."
        )
    steel, concrete = section.part("tube").material, section.part("core").material
    if not isinstance(steel, Steel) or not isinstance(concrete, Concrete):
        raise InputError(
            f"The {model.name} model needs a tube of Steel and a core of Concrete; change their materials."
        )
    warn_if_rounded(section.tube, f"The {model.name} model")
    return section.tube, steel, concrete


def slenderest_wall(tube: Tube) -> tuple[float, float]:
    """Return the outer width and the thickness of the wall with the greatest ratio of the two."""
    is_web = tube.D / tube.tw > tube.B / tube.t
    return where(is_web, tube.D, tube.B), where(is_web, tube.tw, tube.t)


def keeping_tension(concrete: Concrete, law: Recipe | Law) -> Recipe | Law:
    """Return a new law for the concrete. If it was given `WithTension`, only the compression changes."""
    return dataclasses.replace(concrete.recipe, law=law) if isinstance(concrete.recipe, WithTension) else law


def with_laws(section: SectionFacts, wall: Recipe | Law, core: Recipe | Law) -> dict[str, Material]:
    """Return the tube, its corners and the core with new laws and the same facts. Bars keep their law.

    A core that was given `WithTension` keeps it.
    """
    concrete = section.part("core").material
    assert isinstance(concrete, Concrete)
    # The linear law ties E to eps0, and another law would let their defaults drift apart.
    facts = {"E": concrete.E, "eps0": concrete.eps0} if isinstance(concrete.recipe, Linear) else {}
    walls = [part for part in section.parts if part.name in ("tube", "corners") and not part.embedded]
    changed = concrete.replace(law=keeping_tension(concrete, core), **facts)
    changed._set(_modulus_is_implied=concrete.given["E"] is None or concrete._modulus_is_implied)
    return {part.name: part.material.replace(law=wall) for part in walls} | {"core": changed}


def warn_outside(model: Model, ranges: Mapping[str, tuple[float, float, float]]) -> None:
    """Give one warning for all the quantities (value, least, most) that lie outside their range."""
    outside = [
        f"{name} = {value:.4g} (the range is {least:g} to {most:g})"
        for name, (value, least, most) in ranges.items()
        if not least <= value <= most
    ]
    if outside:
        warn(f"The {model.name} model is used outside its range: {', '.join(outside)}.", RangeWarning)
