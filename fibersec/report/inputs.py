"""A job's inputs, materials and methods in words, for the report. Values are in the units being shown."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

from fibersec._label import in_words
from fibersec._tabular import in_units
from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.jobs.job import Job
from fibersec.jobs.spec.materials import CONCRETE, MATERIAL, OWN_TABLES, STEEL
from fibersec.jobs.spec.raw import as_tables, folded, look_up
from fibersec.jobs.spec.regions import PARTS, PROFILE
from fibersec.jobs.spec.reinforcement import BARS, TIES
from fibersec.jobs.spec.sections import SECTION
from fibersec.jobs.spec.tables import keys_of
from fibersec.jobs.spec.values import COORDINATE, ListOf, Point, Quantity, Value
from fibersec.materials.law import Law
from fibersec.materials.material import Concrete, Material, Steel
from fibersec.materials.recipe import Recipe
from fibersec.methods.base import Method
from fibersec.report.display import Grid, grid, printable

_MOST_ITEMS = 40  # of a list; results.json holds them all
_FACTS = ("fy", "fy_compression", "fu", "hardening", "fc", "eps0", "creep", "E")


class Described(NamedTuple):
    """A law, model or method, with every option's value."""

    name: str
    options: str
    text: str
    source: str


def input_tables(job: Job) -> list[tuple[str, list[tuple[str, str]]]]:
    """Return the title of each table that defines the section, with its keys and values."""
    section = look_up(job.given, "section")
    own = {key: value for key, value in section.items() if folded(key) not in ("parts", "bars", "profile", "ties")}
    tables: list[tuple[str, Any, Value]] = [("Section", own, SECTION)]
    for key, title, kind in (("parts", "Part", PARTS), ("bars", "Bars", BARS)):
        tables += [(f"{title} {i}", table, kind) for i, table in enumerate(as_tables(look_up(section, key)), start=1)]
    for key, kind in ("profile", PROFILE), ("ties", TIES):
        tables += [(key.title(), table, kind) for table in as_tables(look_up(section, key))]
    for key in sorted(OWN_TABLES, key=lambda key: key == "concrete"):
        if (table := look_up(job.given, key)) is not None:
            tables.append((key.replace("_", " ").capitalize(), table, CONCRETE if key == "concrete" else STEEL))
    tables += [(f"Material {name}", table, MATERIAL) for name, table in (look_up(job.given, "materials") or {}).items()]
    return [(title, entries(table, kind, look_up(section, "unit"))) for title, table, kind in tables]


def entries(table: Mapping[str, Any], kind: Value, unit: str | None = None) -> list[tuple[str, str]]:
    """Return each key with its value and unit. A value typed in another unit is shown both ways.

    `unit` is that of bare coordinates, if the table has none of its own.
    """
    unit = look_up(table, "unit", unit)
    return [(key, _shown(value, kind.child(table, key)[1], unit)) for key, value in table.items()]


def material_grid(job: Job) -> Grid:
    """Return each part's material as it is used, with the defaults filled in."""
    rows, keys = [], keys_of(Steel) | keys_of(Concrete)
    for part in job.section.parts:
        facts = {key: getattr(part.material, key, None) or None for key in _FACTS}
        if facts["fy_compression"] == facts["fy"]:
            facts["fy_compression"] = None
        # Every row has every column, so that steel and concrete keep them in one order.
        row = {keys[key].value.dimension.column(key): value for key, value in facts.items()}
        row["initial_strain"] = part.initial_strain or None
        row["strain_limit"] = part.strain_limit if part.strain_limit != math.inf else None
        rows.append(in_units({"part": part.name, "law": part.material.law.name} | row, job.units))
    return grid(rows)


def laws(job: Job) -> list[Described]:
    """Return the section's laws, each once."""
    return list(dict.fromkeys(_law(part.material, job.section.model) for part in job.section.parts))


def methods(job: Job) -> list[Described]:
    """Return the methods that the analyses use, each once."""
    used = (case.chosen_method() for analysis in job.analyses for case in analysis.cases)
    return [described_method(method) for method in dict.fromkeys(used) if method]


def described_method(method: Method) -> Described:
    """Return a method's options, assumptions and source."""
    return Described(method.name, _options(method), method.assumptions, method.source)


def _law(material: Material, model: str | None) -> Described:
    if material.recipe is None and material.law.name == model:
        return Described(model, "", "The model derives this law from the section's sizes and strengths.", "")
    if (recipe := material.recipe) is None:
        rule = (
            "Straight lines through the job's points. Beyond the end points the stress stays constant, unless the job "
            "extends the end slope."
        )
        return Described(material.law.name, "", rule, "")
    summary = " ".join((type(recipe).__doc__ or "").split("\n\n")[0].replace("`", "").split())
    return Described(recipe.name, _options(recipe), summary, recipe.source)


def _options(chosen: Any) -> str:
    words = []
    for name, key in keys_of(chosen.__class__).items():
        if isinstance(value := getattr(chosen, name, None), Law | Recipe):
            inner = _options(value) if isinstance(value, Recipe) else ""
            words.append(f"{name} = {value.name}{f' ({inner})' if inner else ''}")
        elif value is not None:
            words.append(f"{name} = {in_words(value, key.value.dimension)}")
    return ", ".join(words)


def _shown(value: Any, kind: Value, unit: str | None) -> str:
    if isinstance(value, Mapping):
        # A range's ends have the dimension of its key.
        inner = {key: kind if isinstance(kind, Quantity) else kind.child(value, key)[1] for key in value}
        return ", ".join(
            f"{key} = {_shown(item, Value() if key == 'count' else inner[key], unit)}" for key, item in value.items()
        )
    if isinstance(value, list):
        more = f"; and {len(value) - _MOST_ITEMS:,} more" if len(value) > _MOST_ITEMS else ""
        if isinstance(kind, ListOf) and isinstance(kind.item, Point | ListOf):
            points = "; ".join(str(item).replace("'", "") for item in value[:_MOST_ITEMS])
            return f"{points}{more} ({unit or 'mm'})"
        shown = (
            _shown(v, kind.child(value, i)[1] if kind.is_list else kind, unit)
            for i, v in enumerate(value[:_MOST_ITEMS])
        )
        return "; ".join(shown) + more
    if isinstance(kind, Quantity) and kind.dimension.si.symbol:
        with contextlib.suppress(InputError), kept():
            read = in_words(kind.read("", value, unit if kind is COORDINATE else None), kind.dimension)
            return f"{read} ({value})" if isinstance(value, str) and value.split() != read.split() else read
    return f"{printable(in_words(value)):.600}"
