"""A table of filled tubes, one a row."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from typing import Any

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.column import EMPTY
from fibersec.files.headers import Field, key
from fibersec.files.method_text import split_options
from fibersec.files.numbers import plain
from fibersec.files.slips import doubt_sizes
from fibersec.files.table import Reading, Table
from fibersec.materials.material import Concrete, Steel
from fibersec.section.section import Section
from fibersec.section.tubes import circular_cft, rectangular_cft

MOST_SECTIONS = 100_000
SECTION_FIELDS = (
    Field("name", None, "id label mark specimen 名称 名前 符号"),
    Field("shape", None, "形状", "form"),
    Field("designation", None, "", "size profile"),
    Field("grade", None),
    Field("B", "length", "width breadth 幅", "W"),
    Field("D", "length", "depth diameter dia OD せい 径 外径"),
    Field("H", "length", "Ht"),
    Field("t", "length", "thickness thk tf 板厚"),
    Field("tw", "length", "t_web web_thickness"),
    Field("r", "length", "radius corner_radius r_outer outer_radius", "ro rc r_out rad corner"),
    Field("r_inner", "length", "inner_radius", "ri"),
    Field("fy", "stress", "σy sigma_y yield_stress yield_strength fyk", "F fyd"),
    Field("fu", "stress", "σu tensile_strength"),
    Field("Es", "stress", "Ea E_steel", "E"),
    Field("fc", "stress", "fck σB concrete_strength", "fcu fcd fcm"),
    Field("Ec", "stress", "Ecm E_concrete", "E"),
    Field("eps0", "number", "ε0 eps_0", "epsc eps_c0"),
    Field("model", None),
)
_SHAPES = {
    "rectangular": "rectangular rectangle rect box rhs rcft 角形 角型 矩形 □",
    "square": "square shs 正方形",
    "circular": "circular circle circ round pipe chs ccft 円形 円 丸 ○",
}
_SHAPE_OF = {word: shape for shape, words in _SHAPES.items() for word in words.split()}
_EXAMPLE = "name,shape,B,D,t,r,fy,fc,N (kN),angle"
_TRADE_NAMES = ("section", "shape", "size", "profile", "断面", "断面寸法", "サイズ")
_DEFAULTED = ("length", "stress")
_OTHER_UNITS = r"(?ia)\b(cm|inch|inches|met(er|re)s|[kp]si|kgf?|kips?|kPa)\b|(?-i:\bm\b)|\bin\b(?! +\w)"
_JOB_KEYS = re.compile(
    r"(steel|concrete)?(law|hardening|creep)(steel|concrete)?|fycompression|(fy)?corners?(fy|steel)|fycorner"
    r"|(re)?bars?|initialstrain|preload|reference|fibers|integration"
)
_SIZES = ("B", "D", "t", "tw", "r", "r_inner")

Values = Mapping[str, Any]


def open_sections(path: PathLike, reading: Reading, more: tuple[Field, ...] = ()) -> Table:
    """Return a table that has the columns of a tube, and perhaps `more`."""
    table = Table(path, reading, SECTION_FIELDS + more, MOST_SECTIONS)
    table.drop_totals()
    trade_names = [column for column in table.columns if key(column.name) in _TRADE_NAMES]
    if len(trade_names) == 1 and not table.known.keys() & {"D", "H", "B", "designation"}:
        table.known.pop("shape", None)
        table.known["designation"] = trade_names[0]  # beside sizes, it would be only a label
    table.require("D", "H", "B", "designation", example=f"{_EXAMPLE}; or, with trade names, name,designation,fc")
    table.require("t", "designation", example=_EXAMPLE)
    table.require("fy", "designation", example=_EXAMPLE)
    table.require("fc", example=_EXAMPLE)
    for doubt in _doubts(table):
        table.remark(doubt)
    for column in table.extras():
        if key(column.name) == "fctype":
            for i in (i for i, cell in enumerate(column.cells) if re.search("(?i)cube|prism", str(cell))):
                table.notes[i].append(
                    f"{column.header} is {column.cells[i]!r}, but fc is taken as a cylinder strength."
                )
    return table


def row_values(table: Table, force_unit: str | None = None) -> list[dict[str, Any]]:
    """Return each row's known cells that are not empty, with numbers in N, mm, MPa and degrees."""
    rows: list[dict[str, Any]] = [{} for _ in table.rows]
    for name, column in table.known.items():
        if dimension := table.fields[name].dimension:
            numbers = table.numbers(name, force_unit if dimension == "force" else None).tolist()
            for values, number in zip(rows, numbers, strict=True):
                if not math.isnan(number):
                    values[name] = number
        else:
            for values, cell in zip(rows, column.cells, strict=True):
                if cell not in EMPTY:
                    values[name] = str(cell)
    for values in rows:
        if "H" in values:
            values.setdefault("D", values.pop("H"))
    return rows


def section_of(values: Values, table: Table, integration: str = "fiber") -> Section:
    """Return the section that one row describes."""
    _require(values, "fc")
    concrete = Concrete(values["fc"], values.get("eps0"), E=values.get("Ec"))
    options = {"concrete": concrete, "name": values.get("name", ""), "integration": integration}
    section = _designated(values, options) if "designation" in values else _dimensioned(values, table, options)
    doubt_sizes(section, [name for name in values if name in table.known and not table.known[name].row_unit(0)])
    if values.get("model", "none").lower() == "none":
        return section
    from fibersec.files.job.named import named
    from fibersec.section.models.registry import model_class

    return section.with_model(named("model", split_options(values["model"]), model_class))


def _dimensioned(values: Values, table: Table, options: dict[str, Any]) -> Section:
    shape = _shape(values, table)
    _require(values, "t", "fy")
    steel = Steel(values["fy"], **_steel_options(values))
    if shape == "rectangular":
        _require(values, "B", "D")
        B, D = values["B"], values["D"]
    else:
        _require(values, "B" if shape == "square" and "B" in values else "D")
        B = D = values.get("D", values.get("B"))
        if values.get("B") and not math.isclose(values["B"], D):
            raise InputError(f"B = {values['B']:g} and D = {D:g} differ, but the shape is {shape}; leave B empty.")
    if shape != "circular":
        more = {name: values[name] for name in ("r", "tw", "r_inner") if name in values}
        return rectangular_cft(B, D, values["t"], steel=steel, **more, **options)
    section = circular_cft(D, values["t"], steel=steel, **options)
    _require_agreement({name: value for name, value in values.items() if value}, section, "a circular tube")
    return section


def _designated(values: Values, options: dict[str, Any]) -> Section:
    from fibersec.section.designations import tube

    changes = _steel_options(values)
    if "grade" in values:
        options = options | {"grade": values["grade"]}
    if "fy" in values:
        options = options | {"steel": Steel(values["fy"], **changes)}
    section = tube(values["designation"], **options)
    if changes and "fy" not in values:
        steels = {p.name: p.material.replace(**changes) for p in section.parts if p.material.kind == "steel"}
        section = section.with_materials(steels)
    _require_agreement(values, section, repr(values["designation"]))
    return section


def _shape(values: Values, table: Table) -> str:
    if "shape" in values:
        word = key(values["shape"]) or values["shape"]
        if word in _SHAPE_OF:
            return _SHAPE_OF[word]
        trade = " A trade name goes in a column called designation." if re.search("[0-9]", word) else ""
        raise InputError(f"shape = {values['shape']!r:.60} is not known. {suggest(word, _SHAPES)}{trade}")
    if "shape" in table.known:
        raise InputError("shape is empty; write rectangular, square or circular.")
    if "B" in values and table.known.keys() & {"D", "H"}:
        return "rectangular"
    if table.known.keys() & {"B", "H"}:
        raise InputError("the shape cannot be told; give both B and D, or add a column called shape.")
    return "circular"


def _steel_options(values: Values) -> dict[str, Any]:
    return {option: values[name] for name, option in (("Es", "E"), ("fu", "fu")) if name in values}


def _require(values: Values, *names: str) -> None:
    for name in names:
        if name not in values:
            raise InputError(f"{name} is empty; give its value.")


def _require_agreement(values: Values, section: Section, described: str) -> None:
    """Refuse a size that the row gives but the section does not have, so that none is dropped in silence."""
    for name in _SIZES:
        if name in values and not math.isclose(values[name], size := getattr(section.tube, name), rel_tol=1e-3):
            raise InputError(f"{name} = {values[name]:g} mm, but {described} has {size:g} mm; leave {name} empty.")


def _doubts(table: Table) -> list[str]:
    """Return what may have been meant otherwise than it is read."""
    known = table.known
    doubts = table.unused()
    doubts += [
        f"The column {column.header!r} is not used: a table cannot set it. Use a job file or a study file."
        for column in table.extras()
        if _JOB_KEYS.fullmatch(key(column.name)) and set(column.cells) - EMPTY
    ]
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
