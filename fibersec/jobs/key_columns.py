"""The columns of a table that name further keys of a job, such as `hardening` or `bars.diameter`."""

from __future__ import annotations

import contextlib
import difflib
import re
import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

from fibersec._checks import suggest
from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.files.numbers import split_number
from fibersec.files.tables.cells import UNCALCULATED, Given
from fibersec.files.tables.column import TableColumn
from fibersec.files.tables.headers import Field, key
from fibersec.files.tables.table import Table
from fibersec.files.units import dimension_of
from fibersec.jobs.spec.materials import CONCRETE, MATERIAL, STEEL
from fibersec.jobs.spec.raw import folded
from fibersec.jobs.spec.tables import SWITCHES, Key, Named, Tables
from fibersec.jobs.spec.values import BarDiameter, ByName, ListOf, Point, Quantity, Text, Value
from fibersec.section.bars import is_bar_name

Place = tuple[str, ...]

# In tables of tests these words more often mean a citation and fiber concrete. They count only after `section.`.
_EVERYDAY = {"reference": r"\[?[-+. \d]+[,;][-+. \d]+\]?|centroid|plastic", "fibers": r"\d{2,}"}


class _Own(Value):
    """A table of the job, with the keys that the rows may give it."""

    def __init__(self, keys: Mapping[str, Key]) -> None:
        self.values = {name: own.value for name, own in keys.items()}


def adopt_key_columns(
    table: Table, section_keys: Mapping[str, Key], analysis_keys: Mapping[str, Key]
) -> dict[str, Value]:
    """Make known each extra column that names a key, and return its kind of value. Warn of any that nearly does."""
    steel = _Own(STEEL.spec().keys)
    tables = {"section": _Own(section_keys), "steel": steel, "concrete": _Own(CONCRETE.spec().keys)}
    tables |= {"analysis": _Own(analysis_keys)}
    names: dict[str, tuple[Place, Value]] = {
        name: ((owner, name), value) for owner, own in tables.items() for name, value in own.values.items()
    }
    names |= {name: ((name,), own) for name, own in tables.items()} | {"materials": (("materials",), ByName(MATERIAL))}
    names |= dict.fromkeys(("corner_steel", "corner"), (("corner_steel",), steel))
    names |= {name: ((name,), steel) for name in ("inner_steel", "rebar")}
    # The row's value tells whose law it is.
    names["law"] = ("law",), Tables(lambda: [*_laws_of(STEEL).members(), *_laws_of(CONCRETE).members()])
    del names["E"]  # of which material?
    kinds, taken = {}, {table.fields[name].place: column for name, column in table.known.items()}
    for column in table.extras():
        if key(column.name) in map(key, table.absent) or not column.examples():
            continue
        try:
            place, kind = _key_of(column, names, table)
        except InputError as doubt:
            if column.name in table.chosen:
                raise InputError(f"{column.name!r} is not a column that this kind of table has. {doubt}") from None
            if str(doubt):
                table.remark(f"The column {column.header!r} is not used. {doubt}")
            continue
        if any(name in (place[-1], ".".join(place)) for name in table.absent):
            continue
        if place in taken:
            table.remark(f"The column {column.header!r} is not used: {place[-1]} is read from {taken[place].header!r}.")
            continue
        has_names = isinstance(kind, BarDiameter) and any(is_bar_name(column.cells[i]) for i in column.examples())
        dimension = kind.dimension.name if isinstance(kind, Quantity) and not (kind.words or has_names) else None
        table.adopt(column, Field(column.header, dimension, place=place))
        kinds[column.header], taken[place] = kind, column
    return kinds


def typed_cell(column: TableColumn, i: int, kind: Value) -> Any:
    """Return a cell as it would be typed in a job file, with the column's unit on each bare number."""
    if isinstance(cell := column.cells[i], Given):
        return cell.value
    text, parts = str(cell), None
    with contextlib.suppress(InputError):
        parts = split_number(text[:80], column.decimal)
    value = SWITCHES.get(text.lower(), inline(text))
    if parts and not parts[1]:
        value = int(parts[0]) if text.isdecimal() else parts[0]
    if isinstance(kind, ListOf) and not isinstance(value, list):
        value = [value]
    return _with_unit(value, kind, unit) if (unit := column.row_unit(i)) else value


def inline(text: str) -> Any:
    """Return a list or a table that is written in TOML, and any other text as it is."""
    with contextlib.suppress(tomllib.TOMLDecodeError, RecursionError):
        return tomllib.loads(f"value = {text}")["value"] if text[0] in "[{" else text
    return text


def _with_unit(value: Any, kind: Value, unit: str) -> Any:
    if isinstance(value, dict):
        return {name: _with_unit(item, kind.child(value, name)[1], unit) for name, item in value.items()}
    if isinstance(value, list):
        steps = (kind.child(value, i) for i in range(len(value)))
        return [v if name == "sweep" else _with_unit(v, own, unit) for v, (name, own) in zip(value, steps, strict=True)]
    return f"{value!r} {unit}" if type(value) in (int, float) else value


def _key_of(column: TableColumn, names: Mapping[str, tuple[Place, Value]], table: Table) -> tuple[Place, Value]:
    """Return the key that a column gives. If there is none, the error says why it may have been meant, or is empty."""
    name = column.name
    for start in () if "." in name or _spelt(name, names) else sorted(names, key=len, reverse=True):
        if folded(name).startswith(f"{start}_") and isinstance(names[start][1], _Own | Tables | ByName):
            name = f"{start}.{name[len(start) + 1 :]}"  # as in steel_law
            break
    first, *steps = name.split(".")
    if not (head := _spelt(first, names)) or (first == "E" and not steps):
        # The table itself speaks of columns that look like its usual ones.
        others = [k for k, (_, own) in names.items() if len(k) > 4 and k not in table.fields and type(own) is not _Own]
        close = difflib.get_close_matches(folded(first), [*names] if steps else others, 1, 0.85 if steps else 0.87)
        raise InputError(
            suggest(name, names) if name in table.chosen else f"Did you mean {close[0]!r}?" if close else ""
        )
    place, kind = names[head]
    for step in steps:
        inner = _keys_within(kind)
        if found := _spelt(step, inner):
            place, kind = (*place, found), inner[found]
        elif isinstance(kind, ByName):
            place, kind = (*place, step), kind.item
        elif inner and ("." in column.name or difflib.get_close_matches(step, inner, 1, 0.8)):
            raise InputError(f"{place[-1]} has no key {step!r}. {suggest(step, inner)}")
        else:
            raise InputError("")
    if not ("." in column.name or column.name in table.chosen) or isinstance(kind, _Own):
        _require_values(column, place, kind, is_bare=not steps)
    return place, kind


def _spelt(typed: str, names: Iterable[str]) -> str | None:
    return typed if typed in names else next((name for name in names if folded(name) == folded(typed)), None)


def _keys_within(kind: Value) -> dict[str, Value]:
    if isinstance(kind, Tables):
        return {name: own.value for spec in kind.members() for name, own in spec.keys.items()}
    return kind.values if isinstance(kind, _Own) else {}


def _laws_of(material: Tables) -> Any:
    return material.spec().keys["law"].value


def _require_values(column: TableColumn, place: Place, kind: Value, *, is_bare: bool) -> None:
    """Refuse a column that has a key's name, but is the user's own: none of its cells is a value of that key."""
    rows = {column.cells[i]: i for i in column.examples()}
    if isinstance(kind, _Own) or place == ("materials",):
        is_strength = place[0].endswith("_steel") and all(_fits(Quantity(), cell) for cell in rows)
        raise InputError(f"If it is a yield stress, call it {place[0]}.fy." * is_strength)
    if is_bare and place[-1] in _EVERYDAY:
        meant = any(re.fullmatch(_EVERYDAY[place[-1]], str(cell)) for cell in rows)
        raise InputError(f"If it is the section's {place[-1]}, call it section.{place[-1]}." * meant)
    if any(cell == UNCALCULATED or str(cell).startswith("#") for cell in rows):
        return  # such a cell must fail its row
    choices = [_laws_of(STEEL), _laws_of(CONCRETE)] if place == ("law",) else [kind]
    other_unit = isinstance(kind, Quantity) and dimension_of(column.unit) not in (None, kind.dimension.name)
    if other_unit or not any(_fits(own, typed_cell(column, i, own)) for own in choices for i in rows.values()):
        example = f" Give it as in {'.'.join(place)}.{next(iter(_keys_within(kind)), 'tube')}."
        is_table = isinstance(kind, Tables | ByName) and not isinstance(kind, Named) and place != ("law",)
        raise InputError(f"None of its cells is a valid value of {'.'.join(place)}." + example * is_table)


def _fits(kind: Value, value: Any) -> bool:
    if isinstance(kind, Named):
        return kind.knows(value)
    if isinstance(kind, Tables | ByName | Point | ListOf):
        return isinstance(value, dict | list) or value in getattr(kind, "words", ())
    if isinstance(kind, Quantity):
        return type(value) in (int, float) or bool(re.match(r"[-+.,(\d]", str(value))) or value in kind.words
    if isinstance(kind, Text) and kind.words:
        return folded(str(value)) in map(folded, kind.words)
    with contextlib.suppress(InputError), kept():
        return kind.read("", value) is not None
    return False
