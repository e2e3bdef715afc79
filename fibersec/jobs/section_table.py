"""A table of sections. Each row is a job, with a column for each of its keys."""

from __future__ import annotations

import contextlib
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import numpy as np

from fibersec._dimensions import LENGTH
from fibersec._label import argument_types, dimension_in
from fibersec._varying import is_close
from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.numbers import plain
from fibersec.files.tables.cells import Given
from fibersec.files.tables.column import EMPTY, TableColumn
from fibersec.files.tables.headers import Field, key
from fibersec.files.tables.table import Reading, Table
from fibersec.jobs.key_columns import Place, adopt_key_columns, inline, typed_cell
from fibersec.jobs.spec.raw import folded
from fibersec.jobs.spec.sections import TUBES, build_section, section_spec, shape_called
from fibersec.jobs.spec.tables import Key
from fibersec.jobs.spec.values import Value, measured
from fibersec.jobs.together import Coded, Column, Row
from fibersec.materials.material import Concrete, Steel
from fibersec.materials.recipe import RECIPES, Recipe
from fibersec.section.section import Section
from fibersec.section.tubes import rectangular_cft

RowJob = dict[str, Any]


def fields_for(table: str, target: Callable[..., Any], **names: str) -> list[Field]:
    """Return the columns of some numbers that `target` takes. Each value is "KEY: aliases | near misses"."""
    fields = []
    for name, text in names.items():
        job_key, aliases, near = re.fullmatch(r"(?:(\w+):)?([^|]*)\|?(.*)", text).groups()  # type: ignore[union-attr]
        dimension = dimension_in(argument_types(target)[job_key or name]).name
        fields.append(Field(name, dimension, aliases, near, (table, job_key or name)))
    return fields


MOST_SECTIONS = 100_000
SECTION_FIELDS = (
    Field("name", None, "id label mark specimen 名称 名前 符号", place=("section", "name")),
    Field("shape", None, "形状", "form", ("section", "shape")),
    Field("designation", None, "", "size profile", ("section", "designation")),
    Field("grade", None, "steel_grade 鋼種", place=("section", "grade")),
    *fields_for(
        "section",
        rectangular_cft,
        B="width breadth 幅 | W",
        D="depth diameter dia OD せい 径 外径",
        H="D: Ht",
        t="thickness thk tf 板厚",
        tw="t_web web_thickness",
        r="radius corner_radius r_outer outer_radius | ro rc r_out rad corner",
        r_inner="inner_radius | ri",
    ),
    *fields_for(
        "steel",
        Steel,
        fy="σy sigma_y yield_stress yield_strength fyk | F fyd",
        fu="σu tensile_strength",
        Es="E: Ea E_steel | E",
    ),
    *fields_for(
        "concrete",
        Concrete,
        fc="fck σB concrete_strength | fcu fcd fcm",
        Ec="E: Ecm E_concrete | E",
        eps0="ε0 eps_0 | epsc eps_c0",
    ),
    Field("model", None, place=("section", "model")),
)
_EXAMPLE = "name,shape,B,D,t,r,fy,fc,N (kN),angle"
_NEEDED = ("D", "H", "B", "designation"), ("t", "designation"), ("fy", "designation"), ("fc",)  # one of each
_TRADE_NAMES = ("section", "shape", "size", "profile", "断面", "断面寸法", "サイズ")
_BARE = "no unit in "  # starts the name of a column that tells which cells of another state none
_DEFAULTED = ("length", "stress")
_OTHER_UNITS = r"(?ia)\b(cm|inch|inches|met(er|re)s|[kp]si|kgf?|kips?|kPa)\b|(?-i:\bm\b)|\bin\b(?! +\w)"


def open_sections(path: PathLike, reading: Reading, more: tuple[Field, ...] = ()) -> Table:
    """Return a table that has the columns of a tube, and perhaps `more`."""
    return as_sections(Table(path, reading, SECTION_FIELDS + more, MOST_SECTIONS, open_ended=True))


def as_sections(table: Table, supplied: Collection[str] = (), example: str = _EXAMPLE) -> Table:
    """Return a table, once it is known to have the columns that its sections need, but for those `supplied`."""
    table.drop_totals()
    for field in (field for field in table.fields.values() if field.name not in table.chosen):
        for column in table.extras():
            if column.name.lower() == ".".join(field.place).lower() and field.name not in table.known:
                table.adopt(column, field)
    trade_names = [column for column in table.columns if key(column.name) in _TRADE_NAMES]
    only_tubes = _shapes_in(table) <= set(TUBES)
    if only_tubes and len(trade_names) == 1 and not table.known.keys() & {"D", "H", "B", "designation"}:
        table.known.pop("shape", None)
        table.known["designation"] = trade_names[0]  # beside sizes, it would be only a label
    for names in _NEEDED if only_tubes else ():
        if not any(name in supplied for name in names):
            table.require(*names, example=example + "; or, with trade names, name,designation,fc" * ("D" in names))
    for column in table.extras():
        if key(column.name) == "fctype":
            for i in (i for i, cell in enumerate(column.cells) if re.search("(?i)cube|prism", str(cell))):
                table.notes[i].append(
                    f"{column.header} is {column.cells[i]!r}, but fc is taken as a cylinder strength."
                )
    return table


class RowJobs:
    """A table's known `columns` as a job holds their values, and the job of any row, or of a group of them.

    `analysis_keys` are those that the rows' analyses take.
    """

    def __init__(
        self, table: Table, force_unit: str | None = None, analysis_keys: Mapping[str, Key] | None = None
    ) -> None:
        shapes = _shapes_in(table)
        section_keys = {name: own for shape in shapes | {TUBES[0]} for name, own in section_spec(shape).keys.items()}
        kinds = adopt_key_columns(table, section_keys, analysis_keys or {})
        for doubt in _doubts(table):
            table.remark(doubt)
        self._table = table
        self.columns: dict[str, Column] = {}
        self._names = sorted(table.known, key=lambda name: (name != "shape", name != "H"))  # D replaces H
        self._owners: dict[str, set[str]] = {}
        for name in self._names:
            column, dimension = table.known[name], table.fields[name].dimension
            # Another shape may have a key of its own that is a tube's alias, such as `width`.
            self._owners[name] = {shape for shape in shapes - set(TUBES) if column.name in section_spec(shape).keys}
            if dimension:
                self.columns[name] = table.numbers(name, force_unit if dimension == "force" else None)
                if dimension in ("length", "curvature") and not (len(table) and column.row_unit(0)):
                    self.columns[_BARE + name] = Coded(column.bare().view(np.int8), (False, True))
            else:
                codes, firsts = column.variety()
                self.columns[name] = Coded(codes, [_value(column, i, name, kinds.get(name)) for i in firsts])

    def job(self, values: Row) -> tuple[RowJob, list[str]]:
        """Return the tables of a job from the values of `columns`, and what is wrong with them."""
        job: RowJob = {"section": {}}
        clashes = []
        for name in self._names:
            if (value := values.get(name)) is not None:
                field = self._table.fields[name]
                is_own = self._owners[name] and _shapes_of([job["section"].get("shape")]) & self._owners[name]
                place = ("section", self._table.known[name].name) if is_own else field.place
                settled = field.dimension and not values.get(_BARE + name)
                if not _put(job, place, measured(value) if settled else value) and name != "D":
                    clashes.append(place)
        if (law := job.pop("law", None)) is not None and not _put(job, place := (_owner_of(law), "law"), law):
            clashes.append(place)
        return job, [f"{'.'.join(place)} is given by two columns; keep one." for place in clashes]


def section_of(job: RowJob, table: Table) -> Section:
    """Return the section that one row describes."""
    data = dict(job["section"])
    if str(data.get("model", "")).lower() == "none":
        del data["model"]
    if "designation" not in data:
        data.pop("grade", None)  # only a label, beside fy
        data["shape"] = data.get("shape") or _implied_shape(data, table)
    elif "shape" in data and not _shapes_of([data["shape"]]):
        del data["shape"]  # only a label
    # An empty table makes the error name the value that is missing.
    needs = ["concrete", *["steel"] * ("designation" not in data)] if _shapes_in(table) <= set(TUBES) else []
    job = {name: {} for name in needs} | job
    try:
        if "designation" in data and data.keys() & {"r", "r_inner"}:
            data = _without_standard_radii(job, data)
        return build_section(job | {"section": data}, table.folder)
    except InputError as error:
        message = re.sub(r"^\[(section|steel|concrete)\]: ", "", str(error))
        raise InputError(message.replace("is missing; add it", "is empty; give its value")) from None


def tube_facts(section: Section) -> dict[str, Any]:
    """Return a tube's values as it was built, with the defaults that the row left to it."""
    if (tube := section.tube) is None or tube.shape == "other":
        return {}
    steel: Any = section.part("tube").material
    concrete: Any = section.part("core").material
    sizes = tube._asdict() | dict.fromkeys(("B", "tw", "r", "r_inner") * (tube.shape == "circular"))
    facts = {f"{name}_mm": size for name, size in sizes.items()} | {"shape": tube.shape, "eps0": concrete.eps0}
    return facts | {"fy_MPa": steel.fy, "Es_MPa": steel.E, "fc_MPa": concrete.fc, "Ec_MPa": concrete.E}


def section_label(section: Section) -> str:
    """Return a section's name, or else its shape and sizes in the units being shown."""
    if section.name or (tube := section.tube) is None or tube.shape == "other":
        return section.name
    sizes = (tube.D, tube.t) if tube.shape == "circular" else (tube.D, tube.B, tube.t)
    return f"{tube.shape} {'x'.join(f'{size / LENGTH.unit().size:.4g}' for size in sizes)}"


def _value(column: TableColumn, i: int, name: str, kind: Value | None) -> Any:
    """Return a cell that is no quantity as a job holds it, or None if it is empty."""
    if (cell := column.cells[i]) in EMPTY:
        return None
    if kind or isinstance(cell, Given):
        return typed_cell(column, i, kind or Value())
    return inline(str(cell)) if name in ("model", "method") else str(cell)


def _put(job: RowJob, place: Place, value: Any) -> bool:
    """Put a value in its place. Return False if another was there."""
    name, known = place[0], job.get(place[0])
    if len(place) == 1 and not (isinstance(known, dict) or (known is not None and isinstance(value, dict))):
        job[name] = value
        return known is None or bool(known == value)
    # A method or a law may be only a name so far, or get its name after an option.
    job[name] = dict(known) if isinstance(known, dict) else {} if known is None else {"name": known}
    if len(place) > 1:
        return _put(job[name], place[1:], value)
    entries = value if isinstance(value, dict) else {"name": value}
    return all(_put(job[name], (word,), entry) for word, entry in entries.items())


def _owner_of(law: Any) -> str:
    """Return where a column called only `law` goes: to the material that has a law of that name."""
    if isinstance(law, Recipe):
        return law.kind
    name = folded(str(law.get("name") if isinstance(law, dict) else law).partition("(")[0])
    return "steel" if name in map(folded, RECIPES["steel"]) else "concrete"


def _shapes_in(table: Table) -> set[str]:
    return _shapes_of(table.distinct("shape"))


def _shapes_of(words: Iterable[Any]) -> set[str]:
    shapes = set()
    for word in words:
        with contextlib.suppress(InputError):
            shapes.add(shape_called(word))
    return shapes


def _implied_shape(data: Mapping[str, Any], table: Table) -> str:
    if "shape" in table.known:
        raise InputError("shape is empty; write rectangular, square or circular.")
    if "B" in data and table.known.keys() & {"D", "H"}:
        return "rectangular"
    if table.known.keys() & {"B", "H"}:
        raise InputError("the shape is not clear; give both B and D, or add a column called shape.")
    return "circular"


def _without_standard_radii(job: RowJob, data: dict[str, Any]) -> dict[str, Any]:
    """Leave out radii that only restate a designation's, as a catalogue's rounded ones do."""
    others = {name: value for name, value in data.items() if name not in ("r", "r_inner")}
    with kept():
        standard = build_section(job | {"section": others}).tube
    same = all(is_close(data[name], getattr(standard, name), 1e-3) for name in data.keys() - others.keys())
    return others if same else data


def _doubts(table: Table) -> list[str]:
    """Return what may have been meant otherwise than it is read."""
    known = table.known
    doubts = table.unused()
    if "D" in known and "H" in known:
        pairs = zip(known["D"].cells, known["H"].cells, strict=True)
        if any(D not in EMPTY and H not in EMPTY and D != H for D, H in pairs):
            doubts.append(f"Where a row has both, the depth is {known['D'].header!r}, not {known['H'].header!r}.")
    bare = [c.header for name, c in known.items() if table.fields[name].dimension in _DEFAULTED and not c.row_unit(0)]
    if bare and (unit := re.search(_OTHER_UNITS, plain(table.titles))):
        doubts.append(
            f"The text above the table says {unit[0]!r}, but columns with no unit, such as {bare[0]!r}, "
            "are read in mm and MPa. Put the unit in each column's name."
        )
    if "grade" in known and "designation" not in known:
        del known["grade"]  # only a label, beside fy
    for name in ("B", "D", "r"):
        if name in known and known[name].header.lower().endswith("_in") and "t" in known and known["t"].unit != "in":
            doubts.append(
                f"The column {known[name].header!r} is read as the outer {name} in inches, not as an inner one."
            )
    return doubts
