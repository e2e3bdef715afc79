"""A named law: a rule that makes a material's stress-strain curve from its strength and modulus."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any, ClassVar

from fibersec._checks import choice
from fibersec.errors import InputError
from fibersec.materials.law import Law
from fibersec.materials.varying_law import VaryingLaw

RECIPES: dict[str, dict[str, type[Recipe]]] = {"steel": {}, "concrete": {}}


class Recipe(ABC):
    """The base class of the laws in `fibersec.laws`.

    To write your own law, subclass this as a frozen dataclass whose fields are its options. Set `name` and `kind`, and
    define `curve`. A material then accepts the name as its `law`.

    Attributes:
        name: The name by which a material's `law` selects this law.
        kind: The material that the law is for: "steel" or "concrete".
        source: The source of the formulas, and what they were checked against.

    Examples:
        >>> recipe = fs.Concrete(40, law="popovics").recipe
        >>> print(isinstance(recipe, fs.laws.Recipe), recipe.name, recipe.kind)
        True popovics concrete
    """

    name: ClassVar[str]
    kind: ClassVar[str]  # "steel" or "concrete"
    source: ClassVar[str] = ""

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            RECIPES[cls.kind].setdefault(cls.name, cls)

    @abstractmethod
    def curve(self, material: Any) -> Law:
        """Return the stress-strain curve of a material under this law.

        Args:
            material: The `Steel` or the `Concrete`.

        Returns:
            A `Law`.
        """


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
