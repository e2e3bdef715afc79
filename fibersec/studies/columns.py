"""Rows as Arrow tables, and many such tables as one tidy table."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from fibersec.studies.cases import Cases
from fibersec.studies.rows import OWN_COLUMNS, Rows, label

if TYPE_CHECKING:
    import pandas as pd

_TYPES = {bool: pa.bool_(), int: pa.int64(), float: pa.float64(), str: pa.string()}


def rows_table(rows: Rows) -> pa.Table:
    """Return a chunk's rows. Each field records where its column first came."""
    count = len(rows.case)
    columns = {name: _array(values + [None] * (count - len(values))) for name, values in rows.columns.items()}
    table = _with_order({"case": pa.array(rows.case, pa.int64())} | columns, rows.first)
    return joined([_pieces_table(rows), table]) if rows.pieces else table


def _pieces_table(rows: Rows) -> pa.Table:
    """Return the cases that were solved together, as far as the chunk got."""
    from fibersec.jobs.gathering import first_places, gathered

    cases = np.sort(np.concatenate([piece.rows for piece in rows.pieces]))
    cases, count = cases[cases < rows.stop - rows.start], cases[-1] + 1
    columns = {"case": pa.array(cases + rows.start, pa.int64())}
    for name, column in gathered(rows.pieces, {}, count).items():
        if isinstance(column, np.ndarray):
            columns[name] = pa.array(column[cases], from_pandas=True)
        else:
            columns[name] = _array(list(column.choices)).take(column.codes[cases])
    first = {name: (row + rows.start, place) for name, (row, place) in first_places(rows.pieces, {}).items()}
    return _with_order(
        {n: c if c.null_count < len(c) or n == "case" else pa.nulls(len(c)) for n, c in columns.items()}, first
    )


def cases_table(cases: Cases) -> pa.Table:
    """Return the cases with their numbers, and each object as its label."""
    columns = {"case": pa.array(np.arange(cases.count, dtype=np.int64))}
    for name, column in cases.columns.items():
        if column.dtype == object:
            objects, positions = distinct(column)
            columns[name] = _array([label(value) for value in objects]).take(positions)
        else:
            columns[name] = pa.array(column, from_pandas=True)
    return pa.table(columns)


def distinct(column: Any) -> tuple[list[Any], Any]:
    """Return the objects of a column, each once, and every entry's position among them."""
    identities = np.fromiter(map(id, column), dtype=np.uint64, count=len(column))
    _, first, positions = np.unique(identities, return_index=True, return_inverse=True)
    return column[first].tolist(), positions


def joined(tables: Sequence[pa.Table]) -> pa.Table:
    """Return chunks as one table. A column that some lack is empty there, and takes the widest of its types."""
    first: dict[str, tuple[int, ...]] = {}
    for table in tables:
        for field in table.schema:
            place = tuple(json.loads(field.metadata[b"first"]))
            first[field.name] = min(place, first.get(field.name, place))
    held = [dict(zip(table.column_names, table.columns, strict=True)) for table in tables]
    columns = {}
    for name in sorted(first, key=first.__getitem__):
        pieces = [own[name] if name in own else pa.chunked_array([pa.nulls(len(own["case"]))]) for own in held]
        kind = _widest(piece.type for piece in pieces)
        columns[name] = pa.chunked_array([c for piece in pieces for c in piece.cast(kind, safe=False).chunks], kind)
    return _with_order(columns, first)


def tidy(cases: pa.Table, chunks: list[pa.Table]) -> pa.Table:
    """Return each case's number, parameters, results, error and warnings, in the cases' order.

    `chunks` is emptied, so that each column's memory is freed as it is sorted.
    """
    table = joined(chunks or [rows_table(Rows())])
    chunks.clear()
    results = dict(zip(table.column_names, table.columns, strict=True))
    del table
    numbers = results.pop("case").to_numpy()
    order = np.argsort(numbers, kind="stable")
    one_row_each = np.array_equal(numbers[order], np.arange(len(cases)))
    given = cases if one_row_each else cases.take(numbers[order])
    columns = dict(zip(given.column_names, given.columns, strict=True))
    notes = {
        n: results.pop(n).take(order) if n in results else pa.nulls(len(order), pa.string()) for n in OWN_COLUMNS[1:]
    }
    for name in list(results):
        column = results.pop(name).take(order)
        pa.default_memory_pool().release_unused()
        if name in columns and (merged := _merged(columns[name], column)) is not None:
            columns[name] = merged
            continue
        while name in columns or name in results:
            name += "_result"
        columns[name] = column
    return pa.table(columns | notes)


def as_chunk(table: pa.Table, cases: pa.Table) -> pa.Table:
    """Undo `tidy`: return a study's table without its parameters, to be joined with other chunks."""
    given, columns = cases.take(table["case"]), {"case": table["case"]}
    for name in table.column_names:
        if name not in given.column_names:
            stem = name.removesuffix("_result")
            columns[stem if stem in given.column_names[1:] else name] = table[name]
        elif table[name].null_count < given[name].null_count:  # a result fills the parameter's gaps
            columns[name] = table[name]
    return _with_order(columns, {name: (-1, place) for place, name in enumerate(columns)})


def data_frame(table: pa.Table) -> pd.DataFrame:
    """Return a table as a DataFrame that can be changed. Pass the only reference, and no column is held twice."""
    import pandas as pd

    columns = dict(zip(table.column_names, table.columns, strict=True))
    del table
    series = {}
    for name in list(columns):
        column = columns.pop(name)
        if pa.types.is_null(column.type):
            column = column.cast(pa.float64())
        gaps = {pa.bool_(): pd.BooleanDtype()} if column.null_count else {}
        series[name] = column.to_pandas(types_mapper=gaps.get).rename(name).copy()
        del column
        pa.default_memory_pool().release_unused()
    return pd.DataFrame(series, copy=False)


def _merged(parameter: pa.ChunkedArray, result: pa.ChunkedArray) -> pa.ChunkedArray | None:
    """Return a parameter and the result of the same name as one column, or None if they disagree anywhere."""
    kind = _widest([parameter.type, result.type])
    given, found = parameter.cast(kind, safe=False), result.cast(kind, safe=False)
    both = pc.and_(pc.is_valid(given), pc.is_valid(found))
    if not given.filter(both).equals(found.filter(both)):
        return None
    return pc.coalesce(given, found) if given.null_count and not pa.types.is_null(kind) else parameter


def _array(values: list[Any]) -> pa.Array:
    """Return plain values as one array. NaN counts as missing."""
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) > 1 and float in kinds:
        values = [None if value != value else value for value in values]
        kinds = set(map(type, values)) - {type(None)}
    widest = _widest(_TYPES[kind] for kind in kinds)
    if len(kinds) <= 1:
        array = pa.array(values, widest, from_pandas=True)
        return array if array.null_count < len(array) else pa.nulls(len(array))
    # Each kind is cast as it would be in a chunk of its own.
    apart = (pa.array([v if type(v) is kind else None for v in values], _TYPES[kind]) for kind in kinds)
    return pc.coalesce(*(array.cast(widest, safe=False) for array in apart))


def _widest(kinds: Iterable[pa.DataType]) -> pa.DataType:
    """Return the type that holds them all: floats for any mix of numbers, and text for any other mix."""
    present = set(kinds) - {pa.null()}
    if len(present) <= 1:
        return present.pop() if present else pa.null()
    return pa.float64() if all(pa.types.is_integer(k) or pa.types.is_floating(k) for k in present) else pa.string()


def _with_order(columns: dict[str, Any], first: dict[str, Any]) -> pa.Table:
    fields = [pa.field(n, c.type, metadata={"first": json.dumps(first.get(n, (-1, 0)))}) for n, c in columns.items()]
    return pa.table(list(columns.values()), schema=pa.schema(fields))
