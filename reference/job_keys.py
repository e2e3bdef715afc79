"""docs/job-keys.md: the keys of a job file, from the description in fibersec.jobs.spec that also makes the schema."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from fibersec.jobs.spec.job import JOB, OUTPUT
from fibersec.jobs.spec.kinds import ANALYSIS
from fibersec.jobs.spec.materials import CONCRETE, MATERIAL, STEEL
from fibersec.jobs.spec.regions import PARTS, PROFILE
from fibersec.jobs.spec.reinforcement import BARS, TIES
from fibersec.jobs.spec.sections import SECTION
from fibersec.jobs.spec.sizing import CANDIDATES, PRICE, SIZING
from fibersec.jobs.spec.tables import METHOD, MODEL, REQUIRED, Key, Named, Spec, Tables
from fibersec.jobs.spec.values import BarDiameter, ByName, Count, Flag, ListOf, Point, Quantity, Text, Value
from reference.markdown import anchor, code, escaped, listed, table

Row = tuple[str, str, str, str]
HEADER = "key", "value", "default", "meaning"
SHARED_BY = 3  # a key that this many tables of a chapter have in common is printed once

INTRODUCTION = """
# Keys of a job file

This page lists every key. [The job file](job-file.md) explains how to use them, with examples.

The column "value" gives the kind of value. A quantity may state its [unit](job-file.md#units) in quotes, as in
`"14 ft"`. A force or a moment must state its unit, unless it is 0. A key with no entry under "default" is optional, and
its meaning says what applies without it.
"""
_NAMED = "Give the name, or a table of `name` and options, or text such as"
# The title of each chapter, its tables, and its first paragraph.
CHAPTERS: dict[str, tuple[Any, str]] = {
    "Top level": (JOB, "Write `version` and `title` above the first table. The other keys are tables."),
    "Output": (OUTPUT, "These keys go under `[output]`."),
    "Section": (SECTION, "Under `[section]`, give a `shape` with its keys, or a `designation`."),
    "Bars": (BARS, "Each group is a `[[section.bars]]` table. The guide shows [the layouts](job-file.md#bars)."),
    "Ties": (TIES, "These keys go under `[section.ties]`."),
    "Parts and profiles": (
        PARTS,
        'Each part is a `[[section.parts]]` table, whose `shape` is `"polygon"` by default. `[section.profile]` has '
        'the same shapes, with `"i"` as the default. A profile has no `material`, `name` or `embedded`.',
    ),
    "Steel": (STEEL, "These keys go under `[steel]`, and under every other table that describes a steel."),
    "Concrete": (CONCRETE, "These keys go under `[concrete]`, and under every other table that describes a concrete."),
    "Steel laws": (STEEL.spec().keys["law"].value, f'{_NAMED} `"ramberg-osgood(n=10)"`. See [laws](laws.md).'),
    "Concrete laws": (CONCRETE.spec().keys["law"].value, f'{_NAMED} `"mander(fl=3)"`. See [laws](laws.md).'),
    "Models": (MODEL, f'{_NAMED} `"denavit-hajjar(tension=false)"`. See [laws](laws.md).'),
    "Analyses": (
        ANALYSIS,
        "Each `[[analysis]]` table has a `kind`. A list gives [several cases](job-file.md#analyses).",
    ),
    "Beam": (
        ANALYSIS.spec({"kind": "cruciform-frame"}).keys["beam"].value,
        "These keys go in the table `beam` of a cruciform frame.",
    ),
    "Methods": (METHOD, f'{_NAMED} `"ec4(L=4 m)"`. See [methods](methods.md) and [design codes](codes.md).'),
    "Sizing": (SIZING, "These keys go under `[sizing]`. See [sizing](schedules.md#from-a-job-file)."),
    "Candidates": (
        CANDIDATES,
        "Each `[[sizing.candidates]]` table replaces keys of `[section]`, `[steel]` and `[concrete]`. Lists and ranges "
        "give every combination.",
    ),
}
_PLURALS = {"stress": "stresses", "[x, y]": "[x, y]", "list of [x, y]": "lists of [x, y]"}
_PLAIN = {BarDiameter: "length, or bar name", Count: "whole number", Flag: "true or false", Text: "text", Value: "key"}


def pages() -> dict[str, list[str]]:
    """Return the blocks of the page, by its path within docs."""
    blocks = [INTRODUCTION, f"The chapters are {listed(_link(title.lower(), title) for title in CHAPTERS)}."]
    for title, (tables, text) in CHAPTERS.items():
        specs = list(tables.members())
        blocks += [f"## {title}", text]
        blocks += _alternatives(specs) if len(specs) > 1 else [table(HEADER, _rows(specs[0].keys))]
    return {"job-keys.md": blocks}


def _alternatives(specs: list[type[Spec]]) -> Iterator[str]:
    """Yield the tables of which a job chooses one, after the keys that they share."""
    tag = next(iter(specs[0].keys))  # shape, kind or name
    rows = {
        spec: _rows({name: key for name, key in spec.keys.items() if name != tag or not _words(key)}) for spec in specs
    }
    counts = Counter(row for own in rows.values() for row in own)
    everywhere = [row for row, count in counts.items() if count == len(specs)]
    shared: dict[str, Row] = {}
    for row, count in counts.most_common():
        if SHARED_BY <= count < len(specs) and row[2] != "required":
            shared.setdefault(row[0], row)
    if everywhere:
        yield from (f"Every {tag} takes these keys:", table(HEADER, everywhere))
    if shared:
        yield "The next keys are shared. They apply only where they are named below."
        yield table(HEADER, (row for row in counts if row in shared.values()))
    for spec, own in rows.items():
        words = [_toml(word) for word in _words(spec.keys[tag])]
        if words and spec.keys[tag].default is not None:
            yield from (f"### `{tag} = {words[0]}`", escaped(spec.__doc__ or ""))
            yield f"Other names: {code(words[1:])}." if words[1:] else ""
        else:  # its required keys tell it from the others
            yield f"### With {listed(row[0] for row in own if row[2] == 'required')}"
            yield escaped(spec.__doc__ or "")
            yield f"`{tag}` is optional. If given, it is {code(words, 'or')}." if words else ""
        yield table(HEADER, (row for row in own if row not in everywhere and row not in shared.values()))
        if names := [row[0] for row in own if row in shared.values()]:
            yield f"It takes the shared key{'s' * (len(names) > 1)} {listed(names)}."


def _rows(keys: Mapping[str, Key]) -> list[Row]:
    return [(f"`{name}`", _kind(key.value), _default(key), escaped(key.description)) for name, key in keys.items()]


def _words(key: Key) -> tuple[str, ...]:
    return getattr(key.value, "words", ())


def _toml(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _default(key: Key) -> str:
    if key.default is REQUIRED:
        return "required"
    if isinstance(key.default, float) or type(key.default) is int:
        return key.value.dimension.words(key.default) if key.default else "0"
    return "" if key.default in (None, "") else f"`{_toml(key.default)}`"


def _kind(value: Value) -> str:
    """Return what a key holds, in words."""
    words = [f"`{_toml(word)}`" for word in getattr(value, "words", ())]
    if isinstance(value, Tables):
        return _chapter_of(value)
    if isinstance(value, ListOf):
        item = _kind(value.item)
        return f"list of {_PLURALS.get(item, item + 's')}"
    if isinstance(value, ByName):
        return f"table of name = {_kind(value.item)}"
    if isinstance(value, Point):
        return listed([*words, "[x, y]"], "or")
    if type(value) is Quantity:
        return listed([value.dimension.name, *words], "or")
    if isinstance(value, Text) and value.words:
        return listed(words, "or")
    return "number, or table" if value is PRICE else _PLAIN[type(value)]


def _chapter_of(value: Tables) -> str:
    if value is MATERIAL:
        return f"{_link('steel', 'Steel')} or {_link('concrete', 'Concrete')}"
    first = next(iter((PARTS if value is PROFILE else value).members()))
    title = next(title for title, (tables, _) in CHAPTERS.items() if first in list(tables.members()))
    text = title.lower().removesuffix("s") if isinstance(value, Named) else "tables" if value.is_list else "table"
    return _link(text, title)


def _link(text: str, title: str) -> str:
    return f"[{text}](#{anchor(title)})"
