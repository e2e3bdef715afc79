"""The tables of steel and concrete."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any, ClassVar

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.files.job.named import named
from fibersec.files.job.table import Quantity, Table, as_table, at, folded, look_up
from fibersec.materials.law import Law
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.materials.recipe import recipe_class

_OWN_TABLES = ("steel", "concrete", "corner_steel")


class LawPoints(Table):
    strain: list[Quantity]
    stress: list[Quantity]
    beyond: str | None = None
    name: str | None = None


class MaterialTable(Table):
    kind: ClassVar[str]
    E: Quantity | None = None
    law: Any = None

    def arguments(self) -> dict[str, Any]:
        """Return the arguments of `Steel` or `Concrete` that the table gives."""
        arguments = self.given(*self.model_fields_set)
        if isinstance(self.law, Mapping) and any(folded(key) in ("strain", "stress") for key in self.law):
            with at("law"):
                points = LawPoints.read(self.law)
                arguments["law"] = Law.from_points(points.strain, points.stress, **points.given("beyond", "name"))
        elif self.law is not None:
            arguments["law"] = named("law", self.law, functools.partial(recipe_class, self.kind))
        return arguments

    @property
    def label(self) -> str:
        return ", ".join(f"{key}={value}" for key, value in self.given(*type(self).model_fields).items())


class SteelTable(MaterialTable):
    kind = "steel"
    fy: Quantity | None = None  # a trade designation may supply it
    fu: Quantity | None = None
    hardening: Quantity | None = None
    fy_compression: Quantity | None = None

    def steel(self, base: Steel | None) -> Steel:
        """Return the table's own steel if it gives `fy`, and else `base` with the table's changes."""
        if self.fy is not None:
            return Steel(**self.arguments())
        if base is None:
            raise InputError("fy is missing; add it.")
        return base.replace(**self.arguments())


class ConcreteTable(MaterialTable):
    kind = "concrete"
    fc: Quantity
    eps0: Quantity | None = None
    creep: Quantity | None = None


class Materials:
    """A job's materials by name: [steel], [concrete], [corner_steel], and each [materials.NAME]."""

    def __init__(self, job: Mapping[str, Any]) -> None:
        own = {name: look_up(job, name) for name in _OWN_TABLES}
        self._tables = {name: (f"[{name}]", table) for name, table in own.items() if table is not None}
        with at("[materials]"):
            for name, table in as_table(look_up(job, "materials", {})).items():
                if folded(name) in self._tables:
                    raise InputError(f"the name {name!r} is taken; give each material its own.")
                self._tables[folded(name)] = f"[materials.{name}]", table
        self._built: dict[str, Material] = {}

    def __contains__(self, name: str) -> bool:
        return folded(name) in self._tables

    def get(self, name: str, base: Steel | None = None) -> Any:
        """Return the material called `name`. A steel with no `fy` of its own starts from `base`."""
        key = folded(name)
        if key not in self._built:
            if key in ("steel", "concrete") and key not in self._tables:
                raise InputError(f"the job has no [{key}] table; add one, with {'fy' if key == 'steel' else 'fc'}.")
            if key not in self._tables:
                others = f" {suggest(name, self._tables)}" if self._tables else ""
                raise InputError(f"the material {name!r} is not defined; add [materials.{name}].{others}")
            place, table = self._tables[key]
            with at(place):
                self._built[key] = _material(key, as_table(table), base)
        return self._built[key]

    def has(self, name: str, key: str) -> bool:
        """Tell whether the job gives the material called `name` a value of `key`."""
        table = self._tables.get(name, ("", None))[1]
        return isinstance(table, Mapping) and look_up(table, key) is not None

    def unused(self) -> list[str]:
        """Return the tables that nothing has asked for."""
        return [place for name, (place, _) in self._tables.items() if name not in self._built]


def _material(name: str, table: Mapping[str, Any], base: Steel | None) -> Material:
    if name not in _OWN_TABLES and look_up(table, "fy") is look_up(table, "fc") is None:
        raise InputError("give fy for a steel, or fc for a concrete.")
    if name == "concrete" or (name not in _OWN_TABLES and look_up(table, "fc") is not None):
        return Concrete(**ConcreteTable.read(table).arguments())
    return SteelTable.read(table).steel(base)
