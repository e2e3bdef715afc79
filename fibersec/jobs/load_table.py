"""A table of load cases, one a row."""

from __future__ import annotations

import re

import numpy as np

from fibersec._checks import Floats, warn
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.tables.column import EMPTY, TableColumn
from fibersec.files.tables.headers import Field, key, units_owner
from fibersec.files.tables.table import Reading, Table
from fibersec.files.units import in_metric_tons, says_which_ton

LOAD_FIELDS = (
    Field("name", None, "case load_case output_case combination load_combination combo id label ケース 荷重ケース"),
    Field("N", "force", "P Nu Pu NEd axial axial_force axial_load 軸力 軸方向力", "Fx Fz Nx Nd Pr"),
    Field("Mx", "moment", "Mux MxEd"),
    Field("My", "moment", "Muy MyEd"),
    Field("M", "moment", "Mu MEd moment"),
    Field("angle", "angle", "theta θ 角度"),
)
SHEAR_FIELDS = Field("Vx", "force", "Vux VxEd Qx"), Field("Vy", "force", "Vuy VyEd Qy")
_EXAMPLE = "name,N (kN),Mx (kNm),My (kNm)"
_MOMENT_NAME = re.compile(r"m[uadr]?([xyzuv]{1,2}|[123]{1,2})(ed|d|[ij12]|top|bot|bottom)?|.*(moment|bending|曲げ).*")
_END_MOMENT = re.compile(r"m[uadr]?(top|bot|bottom|end|max|[ijtb])")
_ECCENTRICITY = re.compile(r"e([xyz012tb]|top|bot|bottom|/[bdh])?|ecc.*|偏心.*")
_BUCKLING_LENGTH = re.compile(r"k?l[xy]?|lk|lcr|(effective|buckling|unbraced)length|座屈長さ")


def open_loads(
    path: PathLike,
    reading: Reading,
    force_unit: str | None = None,
    moment_unit: str | None = None,
    compression_negative: bool = False,
    shear: bool = False,
) -> tuple[Table, Floats]:
    """Return the table, and its N, Mx, My, Vx and Vy as rows in N and N·mm. Those of a bad row mean nothing.

    Unless `shear` is asked for, Vx and Vy are zero, and their columns only pass through.
    """
    table = Table(path, reading, LOAD_FIELDS + SHEAR_FIELDS * shear)
    return table, loads_in(table, force_unit, moment_unit, compression_negative)


def loads_in(table: Table, force_unit: str | None, moment_unit: str | None, compression_negative: bool) -> Floats:
    """Return the loads of an open table, as `open_loads` does."""
    _require_every_load(table)
    _review_the_rest(table, moment_unit)
    stated = [column.unit for column in table.known.values()]
    if not force_unit and "N" in table.known and says_which_ton("tf", table.known["N"].unit):
        force_unit = "tf" if any(map(in_metric_tons, stated)) else None
    N, Mx, My, M = (
        load_column(table, name, force_unit if name == "N" else moment_unit) for name in ("N", "Mx", "My", "M")
    )
    if "M" in table.known:
        radians = np.radians(load_column(table, "angle", None))
        # Rounded, so that 90° leaves no trace of Mx.
        Mx, My = M * np.cos(radians).round(15), M * np.sin(radians).round(15)
    if table.ends_in_totals():
        table.notes[len(table) - 1].append("It holds the totals of the rows above, and is taken as a load case.")
    return (
        np.array(
            [-N if compression_negative else N, Mx, My, *(_shear(table, name, force_unit) for name in ("Vx", "Vy"))]
        )
        + 0.0
    )


def is_moment(column: TableColumn, *, named: bool = False) -> bool:
    """Tell whether a column seems to hold a bending moment. `named` says that its name is already known to."""
    if units_owner(column.header) or re.fullmatch("t|mt|tor.*", key(column.name)):
        return False
    named = named or any(pattern.fullmatch(key(column.name)) for pattern in (_MOMENT_NAME, _END_MOMENT))
    return bool(named or column.unit_dimension() == "moment")


def is_eccentricity(column: TableColumn) -> bool:
    """Tell whether a column seems to hold an eccentricity."""
    return bool(_ECCENTRICITY.fullmatch(key(column.name)))


def warn_of_unchecked_shear(table: Table, method_name: str, where: str = "this section") -> None:
    """Warn if a table has shear forces. The caller knows that the method will not check them."""
    if names_shear(table):
        warn(f"Shear is not checked: the {method_name} method has no rule for it in {where}.")


def names_shear(table: Table) -> bool:
    """Tell whether a table has a column of shear forces, used or not."""
    return any(key(column.name) in field.keys for field in SHEAR_FIELDS for column in table.columns)


def _shear(table: Table, name: str, unit: str | None) -> Floats:
    if (column := table.known.get(name)) is not None:
        if unit or column.unit or column.units or (len(table) and column.unit_dimension()):
            table.adopted.append(column)  # so that it passes through, as under a method with no shear
            return load_column(table, name, unit)
        del table.known[name]
        table.remark(f"Shear is not checked: the column {column.header!r} has no unit. Call it '{name} (kN)'.")
    return np.zeros(len(table))


def load_column(table: Table, name: str, unit: str | None) -> Floats:
    """Return one column of loads: zeros if there is none. An empty cell is a fault of its row."""
    values = table.numbers(name, unit)
    if name not in table.known:
        return np.zeros(len(table))
    column = table.known[name]
    for i in np.flatnonzero(np.isnan(values)).tolist():
        if column.cells[i] in EMPTY:
            table.faults[i].append(f"column {column.header!r} is empty; write 0 if there is none.")
    return values


def _require_every_load(table: Table) -> None:
    """Refuse a table in which a load may stand under another name: left out, it would lower the utilization."""
    known = table.known
    if "N" not in table.absent:
        table.require("N", example=f"{_EXAMPLE}. If there is no axial force, give --column N=none.")
    if "M" in known and known.keys() & {"Mx", "My"}:
        del known["M"]
    if "M" not in known:
        known.pop("angle", None)
    near = {column for column, name in table.lookalikes() if name in ("Mx", "My", "M")}
    others = [column.header for column in table.extras() if is_moment(column, named=column in near)]
    lacking = [name for name in ("Mx", "My") if name not in known and name not in table.absent]
    if others and lacking and "M" not in known:
        raise InputError(
            f"{table.source} has no column {lacking[0]}, but has {', '.join(map(repr, others[:6]))}. Mx compresses "
            f"the face at +y, and so bends the depth D; My bends the width B. Say which is which, as in "
            f'--column "{lacking[0]}={others[-1]}" (columns= in Python), or --column {lacking[0]}=none if it is zero.'
        )
    if "mz" in (key(column.name) for column in table.extras()) and not table.chosen.keys() & {"Mx", "My", "M"}:
        raise InputError(
            f"{table.source} has moments about x, y and z, and one of them is torsion. Name the two bending moments, "
            "as in --column Mx=Mz --column My=My (columns= in Python): Mx bends the depth D, and My the width B."
        )
    if others:
        table.remark(f"The moment in {', '.join(map(repr, others[:6]))} is not used.")
    for doubt in table.unused(but=("Mx", "My", "M") if "M" in known else ("Mx", "My", "M", "angle")):
        table.remark(doubt)


def _review_the_rest(table: Table, moment_unit: str | None) -> None:
    """Speak of what would raise the utilization if it were used."""
    moments = {"Mx", "My", "M"}
    if moment_unit and not moments & (table.known.keys() | table.absent):
        table.require("Mx", example=_EXAMPLE)
    for column in table.extras():
        name = key(column.name)
        if is_eccentricity(column):
            table.remark(f"The column {column.header!r} is not used. If it is an eccentricity, add N e to the moments.")
        elif "Vx" in table.fields and re.fullmatch("[vq]u?[23z]?(ed)?", name) and not table.known.keys() & {"Vx", "Vy"}:
            table.remark(
                f"The column {column.header!r} is not used. If it is a shear force, call it Vy where it goes with Mx, "
                "or Vx where it goes with My."
            )
        elif _BUCKLING_LENGTH.fullmatch(name):
            table.remark(
                f"The column {column.header!r} is not used. A buckling length is an option of a code's method, "
                'as in --method "aisc360(L=14 ft)".'
            )
        elif name in table.fields["angle"].keys and len(moments & table.known.keys()) == 1:
            table.remark(
                f"The column {column.header!r} is not used; an angle applies only to a moment in a column called M."
            )
