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
    """Read any table from a CSV, TSV or xlsx file, and convert its quantities to N, mm, MPa and degrees.

    A column may state its unit in its header, in a row of units, in a `_units` column or in its values. Such a column
    is converted, and is named without the unit: `N (kN)` becomes `N`, in N. Other numbers and text are not changed.

    Args:
        path: The CSV, TSV or xlsx file.
        sheet: The sheet of a workbook. It is needed only if several sheets hold a table.
        encoding: The encoding of a text file, such as "cp932". By default it is detected.
        decimal: The decimal mark, "point" or "comma". By default it is detected from the numbers.

    Returns:
        A pandas DataFrame with one row for each row of values.

    Raises:
        InputError: If the file cannot be read, or has bad rows. One error lists the bad rows.

    Warns:
        FibersecWarning: If something in the file is left out or is in doubt, such as a row of totals or the decimal
            mark.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("tests.csv").write_text("name,D (in),N (kN)\\nA1,10,1500\\n")
        >>> print(fs.read_table("tests.csv"))
          name      D          N
        0   A1  254.0  1500000.0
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
    """Read a section from each row of a CSV, TSV or xlsx file.

    The columns are a job's keys, such as `shape, B, D, t, fy, fc`. A length with no unit is in mm, and a stress with no
    unit is in MPa.

    Args:
        path: The CSV, TSV or xlsx file.
        columns: The file's own name for a column, as in `{"fy": "F"}`. With None, a column of that name is not read.
        sheet: The sheet of a workbook. It is needed only if several sheets hold a table.
        encoding: The encoding of a text file, such as "cp932". By default it is detected.
        decimal: The decimal mark, "point" or "comma". By default it is detected from the numbers.

    Returns:
        A list with one `Section` for each row.

    Raises:
        InputError: If the file cannot be read, lacks a needed column, or has bad rows. One error lists the bad rows.

    Warns:
        FibersecWarning: If something in the file is left out or is in doubt. A warning about a section names its row.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("sections.csv").write_text("name,shape,D,t,fy,fc\\nC1,circular,400,12,325,60\\n")
        >>> (section,) = fs.read_sections("sections.csv")
        >>> print(section.name, f"{section.properties.squash_load / 1e3:.0f} kN")
        C1 11416 kN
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
    """Read load cases from a CSV, TSV or xlsx file.

    Each force and each moment needs a unit: in the file, as in `N (kN)`, or in `force_unit` and `moment_unit`.

    Args:
        path: The CSV, TSV or xlsx file.
        compression_negative: Whether compression is negative in the file. Only the sign of N is then changed.
        shear: Whether to read the shear forces `Vx` and `Vy` too.
        force_unit: The unit of forces that have none in the file, such as "kN".
        moment_unit: The unit of moments that have none in the file, such as "kNm".
        columns: The file's own name for a column, as in `{"N": "Pexp"}`. With None, a column of that name is not read.
        sheet: The sheet of a workbook. It is needed only if several sheets hold a table.
        encoding: The encoding of a text file, such as "cp932". By default it is detected.
        decimal: The decimal mark, "point" or "comma". By default it is detected from the numbers.

    Returns:
        A pandas DataFrame with `N` in N, compression positive, and `Mx` and `My` in N mm. With `shear` it also has `Vx`
        and `Vy` in N. The file's other columns are copied to it.

    Raises:
        InputError: If the file cannot be read, lacks a needed column or unit, or has bad rows. One error lists the bad
            rows.

    Warns:
        FibersecWarning: If something in the file is left out or is in doubt, such as a column that may hold a load.

    Examples:
        >>> from pathlib import Path
        >>> _ = Path("loads.csv").write_text("name,N (kN),Mx (kNm)\\ngravity,-4300,120\\n")
        >>> print(fs.read_loads("loads.csv", compression_negative=True))
              name          N           Mx   My
        0  gravity  4300000.0  120000000.0  0.0
    """
    import pandas as pd

    from fibersec.jobs.load_table import open_loads

    reading = Reading(sheet, encoding, decimal, columns)
    table, loads = open_loads(path, reading, force_unit, moment_unit, compression_negative, shear)
    table.raise_faults()
    known = table.names() | dict(zip(("N", "Mx", "My", "Vx", "Vy")[: 5 if shear else 3], loads, strict=False))
    return pd.DataFrame(known | passed_through(table.extras(), known, infer=True))
