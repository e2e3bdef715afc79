"""The page's form. Its fields are the keys of the job's tables, from the same description as the job's schema."""

from __future__ import annotations

import contextlib
import json
import math
import re
from collections.abc import Iterator, Mapping
from typing import Any

from fibersec._dimensions import ANGLE, FORCE
from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.jobs.spec.materials import CONCRETE, MATERIAL, OWN_TABLES, STEEL
from fibersec.jobs.spec.raw import as_table, as_tables
from fibersec.jobs.spec.regions import PROFILE
from fibersec.jobs.spec.reinforcement import BARS, TIES
from fibersec.jobs.spec.sections import SECTION
from fibersec.jobs.spec.tables import REQUIRED, Key, Named, Spec, Tables
from fibersec.jobs.spec.values import ByName, Count, Flag, Point, Quantity, Text
from fibersec.web.state import State

Place = list[str | int]

INNER_TABLES: dict[str, Tables] = {"bars": BARS, "ties": TIES, "profile": PROFILE}  # tables within [section]
_HIDDEN = ("shape", "file", "layers", *INNER_TABLES)
_N = Key(Quantity(FORCE), 0.0, "The axial force, compression positive.")
_ANGLE = Key(Quantity(ANGLE), 0.0, "The direction of the moment: 0 compresses the face at +y, and 90 the face at +x.")
_PLACE = re.compile(r"\[+([\w.]+)\]+(?: (\d+))?")


def form_of(state: State) -> list[dict[str, Any]]:
    """Return the groups of fields. A field's `place` is its path within the state."""
    groups = []
    for place, spec, table in _tables(state.job):
        keys = {name: key for name, key in spec.keys.items() if name not in _HIDDEN}
        fields = [_field([*place, name], key, table.get(name), state.units) for name, key in keys.items()]
        groups.append({"name": place[-1] if isinstance(place[-1], str) else place[-2], "fields": fields})
    if state.drawing and "layers" in SECTION.spec(state.job["section"]).keys:
        groups.insert(1, {"name": "layers", "fields": list(_layer_fields(state))})
    N, angle = _field(["N"], _N, state.N, state.units), _field(["angle"], _ANGLE, state.angle, state.units)
    angle["slider"] = {"min": -180, "max": 180, "step": 1}
    return [*groups, {"name": "load", "fields": [N, angle]}]


def places_named(message: str, state: State) -> list[Place]:
    """Return the fields that an error may be about, the likeliest first."""
    found = _PLACE.search(message)
    table, number = (found[1].split(".")[-1], int(found[2] or 1) - 1) if found else ("", 0)
    places: list[Place] = [["N"], ["angle"]] if table == "analysis" else []
    with contextlib.suppress(InputError):
        for place, spec, _ in _tables(state.job):
            if place[-1] == table or place[-2:] == [table, number]:
                places += [[*place, name] for name in spec.keys]
    text = message[found.end() :] if found else message
    mentions = [(re.search(rf"(?<![\w'.]){re.escape(str(place[-1]))}( =| is |:)", text), place) for place in places]
    named = [place for _, place in sorted((match.start(), place) for match, place in mentions if match)]
    return named or ([["methods"]] if table == "analysis" else [])


def own_spec(name: str) -> type[Spec]:
    """Return the model of one of `OWN_TABLES`."""
    return (CONCRETE if name == "concrete" else STEEL).spec()


def _tables(job: Mapping[str, Any]) -> Iterator[tuple[Place, type[Spec], Mapping[str, Any]]]:
    section = as_table(job.get("section"))
    yield ["job", "section"], SECTION.spec(section), section
    for name, kind in INNER_TABLES.items():
        for i, table in enumerate(as_tables(section.get(name))):
            index = [i] if isinstance(section[name], list) else []
            yield ["job", "section", name, *index], kind.spec(as_table(table)), table
    for name in OWN_TABLES:
        if name in job:
            yield ["job", name], own_spec(name), as_table(job[name])
    for name, table in as_table(job.get("materials", {})).items():
        yield ["job", "materials", name], MATERIAL.spec(as_table(table)), table


def _field(place: Place, key: Key, given: Any, units: str) -> dict[str, Any]:
    value, default = key.value, None if key.default is REQUIRED else key.default
    field = {"place": place, "help": key.description, "main": given is not None or key.default is REQUIRED}
    if isinstance(value, Quantity | Count) and not isinstance(given, dict | list):
        unit = value.dimension.unit(units)
        field |= {"kind": "number", "unit": unit.symbol, "value": "" if given is None else str(given)}
        field["default"] = f"{default / unit.size:.4g}" if isinstance(default, float | int) else ""
        with contextlib.suppress(InputError), kept():
            if given is not None and not isinstance(number := value.read(str(place[-1]), given), str):
                is_whole = isinstance(value, Count) or place[-1] == "legs"
                field |= {
                    "value": f"{number / unit.size:.{6 if units == 'SI' else 5}g}",
                    "slider": _slider(number / unit.size, is_whole),
                }
        return field
    words = (
        ["true", "false"]
        if isinstance(value, Flag)
        else list(value.names if isinstance(value, Named) else getattr(value, "words", ()))
    )
    if words and not isinstance(given, dict | list):
        shown = "" if given is None else json.dumps(given) if isinstance(given, bool) else str(given)
        default = json.dumps(default) if isinstance(default, bool) else default or ""
        options = list(dict.fromkeys(filter(None, [*words, shown])))
        return field | {"kind": "choice", "options": options, "value": shown, "default": default}
    if isinstance(value, Text):
        return field | {"kind": "text", "value": "" if given is None else str(given), "default": default or ""}
    example = '{"part name": value}' if isinstance(value, ByName) else "[x, y]" if isinstance(value, Point) else "JSON"
    return field | {"kind": "json", "value": "" if given is None else json.dumps(given), "default": example}


def _slider(value: float, is_whole: bool) -> dict[str, float]:
    """Return a range of round numbers, from about zero to well above the value."""
    step = 1.0 if is_whole else 10.0 ** math.floor(math.log10(abs(value) or 50) - 1)
    step = step if is_whole or abs(value) >= 25 * step else step / 2
    reach = 10 * step * math.ceil(max(2.5 * abs(value), 0.0 if value else 100 * step) / (10 * step))
    return {"min": -reach if value < 0 else 0, "max": reach, "step": step}


def _layer_fields(state: State) -> Iterator[dict[str, Any]]:
    assert state.drawing is not None
    chosen = as_table(state.job["section"].get("layers", {}))
    materials = [*(name for name in OWN_TABLES if name in state.job), *as_table(state.job.get("materials", {}))]
    key = Key(Text((*materials, "hole")), None, "What fills the outlines on this layer. A layer with none is skipped.")
    for layer in dict.fromkeys([*state.drawing.layers, *chosen]):
        yield _field(["job", "section", "layers", layer], key, chosen.get(layer), state.units) | {"main": True}
