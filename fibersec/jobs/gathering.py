"""Results that came in pieces, and row by row, as whole columns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fibersec._row_group import Indices
from fibersec.jobs.together import Coded, Column, Piece, Row


def coded(values: Any) -> Coded:
    """Return an array of hashable values as codes. NaN becomes None."""
    codes, choices = pd.factorize(values)
    return Coded(codes + 1, [None, *choices.tolist()])


def gathered(pieces: Sequence[Piece], singles: Mapping[int, Row], count: int) -> dict[str, Column]:
    """Return a column for each name, in the order in which the rows first give them.

    `singles` holds the results of other rows, by their number. A row that lacks a name is empty there.
    """
    first = first_places(pieces, singles)
    parts: dict[str, list[tuple[Indices, Any]]] = {name: [] for name in sorted(first, key=first.__getitem__)}
    for rows, values in pieces:
        for name, value in values.items():
            parts[name].append((rows, value))
    single_rows = np.fromiter(singles, dtype=np.intp, count=len(singles))
    columns = {}
    for name, own in parts.items():
        cells = [row.get(name) for row in singles.values()]
        if all(cell is None or isinstance(cell, float) for cell in cells):
            own.append((single_rows, np.array(cells, dtype=np.float64)))
        else:
            own.append((single_rows, cells))
        columns[name] = _column(own, count)
    return columns


def first_places(pieces: Sequence[Piece], singles: Mapping[int, Row]) -> dict[str, tuple[int, int]]:
    """Return the first row that has each name, and the name's position in it."""
    first: dict[str, tuple[int, int]] = {}
    for row, values in sorted([*((int(p.rows.min()), p.values) for p in pieces), *singles.items()], key=lambda x: x[0]):
        if not values.keys() <= first.keys():
            first = {name: (row, place) for place, name in enumerate(values)} | first
    return first


def as_array(column: Column) -> Any:
    """Return a column for a DataFrame, with the type that pandas gives its values."""
    if not isinstance(column, Coded):
        return column
    used = np.bincount(column.codes, minlength=len(column.choices)) > 0
    choices = [np.nan if choice is None else choice for choice, kept in zip(column.choices, used, strict=True) if kept]
    return pd.Series(choices).array.take((np.cumsum(used) - 1)[column.codes])


def _column(parts: list[tuple[Indices, Any]], count: int) -> Column:
    if all(
        value is None or isinstance(value, float) or getattr(value, "dtype", "") == np.float64 for _, value in parts
    ):
        numbers = np.full(count, np.nan)
        for rows, value in parts:
            numbers[rows] = value
        return numbers
    codes, choices = np.zeros(count, dtype=np.intp), [None]
    for rows, value in parts:
        if isinstance(value, np.ndarray):
            own = coded(value)
        else:
            own = Coded(np.arange(len(rows)), value) if isinstance(value, list) else Coded(np.intp(0), [value])  # type: ignore[arg-type]
        codes[rows] = own.codes + len(choices)
        choices += own.choices
    return Coded(codes, choices)
