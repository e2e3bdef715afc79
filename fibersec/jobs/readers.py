"""Users' tables, for Python: CSV, TSV or xlsx, in any ordinary encoding, layout and units."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from fibersec._checks import warn
from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.tables.table import Reading, Table, passed_through, unique_name

if TYPE_CHECKING:
    import pandas as pd

    from fibersec.section.section import Section


def read_table(
    path: PathLike, *, sheet: str | None = None, encoding: str | None = None, decimal: str | None = None
) -> pd.DataFrame:
    """Return any table, with each quantity in N, mm, MPa or degrees.

    A column that states a unit (in its header, a row of units, a `_units` column or its values) is converted,
    and named without the unit: `N (kN)` becomes `N`, in N. Other numbers and text come as they are.
    `sheet`, `encoding` and `decimal` ("point" or "comma") are needed only where the file leaves a doubt.
    """
    import pandas as pd

    table = Table(path, Reading(sheet, encoding, decimal))
    table.drop_totals()
    dimensions = {column: column.dimension() for column in table.columns}
    spent = [column.units for column, dimension in dimensions.items() if dimension]
    columns: dict[str, Any] = {}
    for column, dimension in dimensions.items():
        if dimension:
            columns[unique_name(column.name, set(columns))] = table.converted(column, dimension)
        elif column not in spent:
            columns |= passed_through([column], columns, infer=True)
    table.raise_faults()
    return pd.DataFrame(columns)


def read_sections(
    path: PathLike,
    *,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> list[Section]:
    """Return the section in each row of a table, whose columns are a job's keys, such as `shape, B, D, t, fy, fc`.

    A bare length is in mm and a bare stress in MPa. `columns` gives the file's own name for a column, as in
    `{"fy": "F"}`. Bad rows raise one `InputError` that lists them. The other arguments are those of `read_table`.
    """
    from fibersec.jobs.section_table import RowJobs, open_sections, section_of
    from fibersec.jobs.together import values_of

    table = open_sections(path, Reading(sheet, encoding, decimal, columns))
    sections, jobs = [], RowJobs(table)
    for i in range(len(table)):
        job, clashes = jobs.job(values_of(jobs.columns, i))
        table.report(i, clashes, ())
        if i not in table.faults:
            with kept() as heard:
                try:
                    sections.append(section_of(job, table))
                except InputError as error:
                    table.faults[i].append(str(error))
            for message, category in heard.items():
                warn(f"{table.place(i)}: {message}", category)
    table.raise_faults()
    return sections


def read_loads(
    path: PathLike,
    *,
    compression_negative: bool = False,
    shear: bool = False,
    force_unit: str | None = None,
    moment_unit: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> pd.DataFrame:
    """Return a table of load cases with `N`, `Mx` and `My` in N and N·mm, compression positive.

    `compression_negative` says that the file has the opposite sign of N. `force_unit` and `moment_unit` apply
    to values that state none. With `shear`, the table has `Vx` and `Vy` too. Other columns pass through.
    The other arguments are those of `read_sections`.
    """
    import pandas as pd

    from fibersec.jobs.load_table import open_loads

    reading = Reading(sheet, encoding, decimal, columns)
    table, loads = open_loads(path, reading, force_unit, moment_unit, compression_negative, shear)
    table.raise_faults()
    known = table.names() | dict(zip(("N", "Mx", "My", "Vx", "Vy")[: 5 if shear else 3], loads, strict=False))
    return pd.DataFrame(known | passed_through(table.extras(), known, infer=True))
