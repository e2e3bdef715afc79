"""The tables of steel and concrete."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import Any

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.jobs.spec.raw import as_table, at, folded, look_up
from fibersec.jobs.spec.tables import Spec, Tables, keys_of, spec_of
from fibersec.materials.material import Concrete, Material, Steel

OWN_TABLES = ("steel", "concrete", "corner_steel", "inner_steel", "rebar")


@functools.cache
def _steel_specs() -> list[type[Spec]]:
    keys = keys_of(Steel)
    description = "The yield stress. It is required, unless it comes from a designation or from [steel]."
    return [spec_of("Steel", Steel, keys | {"fy": keys["fy"]._replace(default=None, description=description)})]


STEEL, CONCRETE = Tables(_steel_specs), Tables.of("Concrete", Concrete)
MATERIAL = Tables(lambda: [STEEL.spec(), CONCRETE.spec()], lambda table: _spec_of_material("", table))


def steel_of(table: Spec, base: Steel | None) -> Steel:
    """Return a table's own steel if it gives `fy`, and else `base` with the table's changes."""
    if "fy" in table.model_fields_set:
        return table.build()
    if base is None:
        raise InputError("fy is missing; add it.")
    return base.replace(**table.given())


class Materials:
    """A job's materials by name: those of `OWN_TABLES`, and each [materials.NAME]."""

    def __init__(self, job: Mapping[str, Any]) -> None:
        own = {name: look_up(job, name) for name in OWN_TABLES}
        self._tables = {name: (f"[{name}]", table) for name, table in own.items() if table is not None}
        with at("[materials]"):
            for name, table in as_table(look_up(job, "materials", {})).items():
                if folded(name) in self._tables:
                    raise InputError(f"the name {name!r} is already in use; give each material a different name.")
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
                table_name = name if key in OWN_TABLES else f"materials.{name}"
                others = f" {suggest(name, self._tables)}" if self._tables else ""
                raise InputError(f"the material {name!r} is not defined; add [{table_name}].{others}")
            place, table = self._tables[key]
            with at(place):
                read = _spec_of_material(key, as_table(table)).read(table)
                self._built[key] = steel_of(read, base) if "fy" in read.keys else read.build()
        return self._built[key]

    def has(self, name: str, key: str) -> bool:
        """Tell whether the job gives the material called `name` a value of `key`."""
        table = self._tables.get(name, ("", None))[1]
        return isinstance(table, Mapping) and look_up(table, key) is not None

    def changes(self, name: str, key: str) -> bool:
        """Tell whether it gives [steel] or [concrete] a value of `key` that is not the default."""
        default = (STEEL if name == "steel" else CONCRETE).spec().keys[key].default
        return self.has(name, key) and look_up(self._tables[name][1], key) != default

    def unused(self) -> list[str]:
        """Return the tables that nothing has asked for."""
        return [place for name, (place, _) in self._tables.items() if name not in self._built]


def _spec_of_material(name: str, table: Mapping[str, Any]) -> type[Spec]:
    if name not in OWN_TABLES and look_up(table, "fy") is look_up(table, "fc") is None:
        raise InputError("give fy for a steel, or fc for a concrete.")
    is_concrete = name == "concrete" or (name not in OWN_TABLES and look_up(table, "fc") is not None)
    return (CONCRETE if is_concrete else STEEL).spec()
