"""A named law: a rule that turns a material's facts into its curve."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from fibersec._checks import choice
from fibersec.errors import InputError
from fibersec.materials.law import Law
from fibersec.materials.varying_law import VaryingLaw

RECIPES: dict[str, dict[str, type[Recipe]]] = {"steel": {}, "concrete": {}}


class Recipe(ABC):
    """Base of the laws in `fibersec.laws`. Subclasses are frozen dataclasses of their options."""

    name: ClassVar[str]
    kind: ClassVar[str]  # "steel" or "concrete"
    source: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            RECIPES[cls.kind].setdefault(cls.name, cls)

    @abstractmethod
    def curve(self, material: Any) -> Law:
        """Return the stress-strain curve of `material`."""


def recipe_class(kind: str, name: str) -> type[Recipe]:
    """Return the class of the steel or concrete law called `name`."""
    return RECIPES[kind][choice(f"{kind} law", name, RECIPES[kind])]


def resolve_law(kind: str, law: str | Recipe | Law) -> Recipe | Law:
    """Return what a material's `law=` argument stands for."""
    if isinstance(law, str):
        return recipe_class(kind, law)()
    if isinstance(law, Law | VaryingLaw) or (isinstance(law, Recipe) and law.kind == kind):
        return law
    raise InputError(
        f"law = {law!r:.60} is not a law for {kind}; give a name, an object from fibersec.laws, "
        "or Law.from_points(...) or Law.from_function(...)."
    )
