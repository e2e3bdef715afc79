"""`batch`: a table of sections that is given, and returned, as a DataFrame."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fibersec._checks import choice
from fibersec._dimensions import SYSTEMS
from fibersec._tabular import convert_frame
from fibersec._warnings import tell
from fibersec.errors import InputError
from fibersec.files.tables.frame import FrameColumn, FrameTable, for_python
from fibersec.files.tables.headers import Field, split_header
from fibersec.files.tables.table import Reading, Table, unique_name
from fibersec.jobs.batch import ANALYSIS_FIELDS, Batch
from fibersec.jobs.section_table import SECTION_FIELDS, as_sections
from fibersec.jobs.spec.kinds import case_spec
from fibersec.jobs.spec.materials import OWN_TABLES
from fibersec.jobs.spec.tables import METHOD, MODEL
from fibersec.materials.material import Material

_TABLES = (*OWN_TABLES, "section", "analysis")


def batch(
    cases: Any, *, units: str = "SI", columns: Mapping[str, str | None] | None = None, **keys: Any
) -> pd.DataFrame:
    """Analyse the section in each row of a table. By default the result is its moment strength, `M_kNm`.

    The columns are those of `fibersec batch`, such as B, D, t, r, fy, fc, N and angle, or any key of a job. Numbers are
    in N, mm and MPa, unless a column's name gives a unit, as in `N_kN`. Integration is exact, unless
    `integration="fiber"` or `fibers` is given. Rows of preset shapes are solved many at a time, on all cores.

    Args:
        cases: The table: a DataFrame, such as `grid` and `sample` return, a list of dicts, or a dict of columns.
        units: The units of the results, "SI" or "US".
        columns: Your own name for a column, as in `{"fy": "F"}`. With None, as in `{"law": None}`, a column of that
            name is not read.
        **keys: A value for all rows, as in `kind="column", L=4000`. A list of methods gives a row for each method.

    Returns:
        A pandas DataFrame with the inputs and the results. Each column's name ends in its unit. Your other columns and
        the index are copied to it. A row that cannot be solved has the `status` "failed" and the reason in `message`,
        and the other rows are still solved. Warnings are in `message` too.

    Raises:
        InputError: If `cases` is not a table, a needed column is missing, or a keyword is not valid or repeats a
            column.

    Examples:
        >>> table = fs.batch(fs.grid(t=[9, 12]), B=400, D=400, r=30, fy=325, fc=60, N=4300e3, method="plastic")
        >>> print(table[["t_mm", "M_kNm", "status"]].round(0))
           t_mm   M_kNm status
        0   9.0  1061.0     ok
        1  12.0  1246.0     ok
    """
    frame, units = _as_frame(cases), choice("units", units, SYSTEMS)
    methods = keys.pop("method") if isinstance(keys.get("method"), list | tuple) else ()
    with opened_frame(frame, keys, SECTION_FIELDS + ANALYSIS_FIELDS, columns, methods) as (table, own):
        work = Batch(as_sections(table), methods, None, "exact", units)
    results, rows = work.solve()
    results = convert_frame(results, units)
    names = set(results.columns)
    for column, (header, series) in zip(table.columns, own, strict=False):
        if column in table.passed_on():
            results[unique_name(header, names)] = series.array.take(rows)
    results.index = frame.index if len(rows) == len(frame) else frame.index.take(rows)
    _tell_of(results)
    return results


@contextlib.contextmanager
def opened_frame(
    frame: pd.DataFrame,
    keys: Mapping[str, Any],
    fields: Sequence[Field],
    columns: Mapping[str, str | None] | None = None,
    methods: Any = (),
) -> Iterator[tuple[Table, list[tuple[str, pd.Series]]]]:
    """Yield a frame as a table, with a column for each of `keys`; and its own columns. The block must adopt `keys`."""
    keys = {name: value for name, value in keys.items() if value is not None}
    # A level of the index may be an input too, as after set_index("N").
    levels = [name for name in frame.index.names if name is not None and name not in frame.columns]
    _review(keys, [str(name) for name in (*frame.columns, *levels)], methods, columns or {})
    given = [entry for name, value in keys.items() for entry in _entries(name, _repeated(value, len(frame)))]
    own = [entry for name, series in frame.items() for entry in _entries(str(name), series)]
    indexed = [(str(name), frame.index.get_level_values(name).to_series()) for name in levels]
    reading = Reading(columns={split_header(name)[0]: name for name, _ in given} | dict(columns or {}))
    try:
        table = FrameTable([*own, *indexed, *given], reading, fields)
        yield table, own
    except InputError as error:
        raise InputError(for_python(str(error))) from None
    for column in table.extras():
        if column in table.columns[len(own) + len(indexed) :] and len(frame):
            raise InputError(f"{column.header} is given for all rows, but a column gives it too; keep one.")


def _as_frame(cases: Any) -> pd.DataFrame:
    if isinstance(cases, pd.DataFrame):
        return cases
    if isinstance(cases, Mapping) or (isinstance(cases, list) and all(isinstance(row, Mapping) for row in cases)):
        try:
            return pd.DataFrame(cases)
        except ValueError as error:
            raise InputError(f"cases is not a table ({error}). For every combination, give grid(**cases).") from None
    raise InputError(
        f"cases is a {type(cases).__name__}; give a DataFrame, such as grid(...) or read_table(path) returns."
    )


def _review(keys: Mapping[str, Any], headers: list[str], methods: Any, columns: Mapping[str, Any]) -> None:
    """Refuse at once a keyword that would fail every row, and a name that could be misread."""
    names = [split_header(header)[0] for header in headers]
    for name in {"n", "p"} & {*headers, *keys} - {*columns.values()} if "N" not in columns else ():
        raise InputError(f"{name!r} could be the axial force or its ratio; call it N or axial_ratio.")
    for name in (name for name in [*keys, *names] if methods and name.startswith("method.")):
        raise InputError(f"{name} cannot go with a list of methods; write the option in each, as in 'ec4(L=4000)'.")
    for name in (name for name in [*keys, *["method"] * bool(methods)] if split_header(name)[0] in names):
        raise InputError(f"{name} is given for all rows, but it is a column too; keep one.")
    for name, value in keys.items():
        if isinstance(value, np.ndarray | pd.Series | range) and np.ndim(value):
            raise InputError(
                f"{name} has {len(value):,} values, but a keyword gives one value for all rows; make it a column."
            )
    if "kind" in keys:
        case_spec({"kind": keys["kind"]})
    for name, kind in ("method", METHOD), ("model", MODEL):
        if name in keys and keys[name] != "none":
            kind.read(name, keys[name])


def _repeated(value: Any, count: int) -> pd.Series:
    if isinstance(value, float | int | np.number):
        return pd.Series(np.broadcast_to(value, count), copy=False)
    one = np.empty(1, dtype=object)
    one[0] = value
    return pd.Series(np.repeat(one, count), dtype=object, copy=False)


def _entries(name: str, series: pd.Series) -> Iterator[tuple[str, pd.Series]]:
    """Yield a column; or, if it holds materials or whole tables of a job, a column for each of their keys."""
    if name in _TABLES and series.dtype == object:
        codes, firsts = FrameColumn(name, series).variety()
        tables = [cell.given if isinstance(cell, Material) else cell for cell in series.iloc[list(firsts)]]
        if any(isinstance(table, Mapping) for table in tables):
            for other in (table for table in tables if not isinstance(table, Mapping) and pd.isna(table) is not True):
                raise InputError(
                    f"{name} = {other!r:.60} is in a column of materials; give a Steel or a Concrete there."
                )
            keys = pd.DataFrame([table if isinstance(table, Mapping) else {} for table in tables])
            for key, values in keys.dropna(axis="columns", how="all").items():
                yield f"{name}.{key}", values.take(codes)
            return
    yield name, series


def _tell_of(results: pd.DataFrame) -> None:
    """Say how many rows have a message, which is easily missed in a long table."""
    if len(results) and len(noted := np.flatnonzero(results["message"] != "")):
        failed = int((results["status"] == "failed").sum())
        tell(
            f"Of {len(results):,} rows, {failed:,} failed and {len(noted) - failed:,} more have a warning (see the "
            f"column 'message'). Row {results.index[noted[0]]}: {results['message'].iloc[noted[0]]}"
        )
