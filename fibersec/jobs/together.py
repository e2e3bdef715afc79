"""Running one function on the rows of a table: many rows in each call, wherever the code allows that."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._row_group import FEWEST_ROWS, Indices, NotCovered, RowGroup, current_group
from fibersec._varying import Varying
from fibersec.kernels.threads import in_batches, thread_count

Row = dict[str, Any]

_MOST_ROWS = 8192  # in a group: enough to spread the time in Python, and few enough to keep the arrays near the cache
_SHARED = 1024  # rows below which a group is not divided among threads
_COST = 50_000  # of a row, in the units of `in_batches`


class Coded(NamedTuple):
    """A column of any objects, as each row's position among `choices`."""

    codes: Indices
    choices: Sequence[Any]


Column = NDArray[np.float64] | Coded  # among numbers, NaN stands for an empty cell


class Piece(NamedTuple):
    """The results of some rows. Each value is an array with one entry a row, or one value for them all."""

    rows: Indices
    values: Row


class Solved(NamedTuple):
    """The rows that were solved together, and the others, in rising order."""

    pieces: list[Piece]
    alone: Indices


def solve_together(
    function: Callable[[Row], Row],
    columns: Mapping[str, Column],
    rows: Indices,
    progress: Callable[[int], object] = int,
) -> Solved:
    """Call `function` with the values of many rows at once, on all cores. `progress` is told of finished rows."""
    pieces: list[Piece] = []
    alone: list[Indices] = [rows[:0]]
    groups: list[Indices] = []
    waiting = [part for alike in _alike(columns, rows) for part in _divided(alike)]

    def solve(i: int, _: int) -> None:
        own, group = groups[i], RowGroup(len(groups[i]))
        if (values := _in_group(function, columns, own, group)) is not None:
            pieces.append(Piece(own[group.present], values))
            progress(int(group.present.sum()))
        alone.append(own[group.alone | (group.present & (values is None))])
        waiting.extend(own[part] for part in group.regrouped)

    while waiting:
        alone.extend(part for part in waiting if len(part) < FEWEST_ROWS)
        groups = sorted((part for part in waiting if len(part) >= FEWEST_ROWS), key=len, reverse=True)
        waiting.clear()
        in_batches(solve, len(groups), 1, _COST * len(groups[0]) if groups else 0)
    return Solved(pieces, np.sort(np.concatenate(alone)))


def values_of(columns: Mapping[str, Column], row: int) -> Row:
    """Return one row's values, with None for an empty cell."""
    values = {}
    for name, column in columns.items():
        if isinstance(column, Coded):
            values[name] = column.choices[column.codes[row]]
        else:
            values[name] = None if (number := column.item(row)) != number else number
    return values


def listed(messages: Iterable[str], join: Callable[[Iterable[str]], Any]) -> Any:
    """Return the different messages, joined. In a group each row gets those that are its own."""
    group, messages = current_group(), list(messages)
    texts = [group.texts(message) for message in messages] if group else messages
    if not group or all(isinstance(text, str) for text in texts):
        return join(dict.fromkeys(texts))  # type: ignore[arg-type]
    columns = ([text] * group.count if isinstance(text, str) else text.tolist() for text in texts)
    joined = (join(dict.fromkeys(filter(None, own))) for own in zip(*columns, strict=True))
    return Varying(np.fromiter(joined, dtype=object, count=group.count))


def _alike(columns: Mapping[str, Column], rows: Indices) -> list[Indices]:
    """Return the sets of rows that differ only in their numbers."""
    kinds = np.zeros(len(rows), dtype=np.intp)
    for column in columns.values():
        codes = column.codes[rows] if isinstance(column, Coded) else np.isnan(column)[rows]
        if len(rows) and (codes != codes[0]).any():
            kinds = np.unique(kinds * (int(codes.max()) + 1) + codes, return_inverse=True)[1]
    if not kinds.any():
        return [rows]
    return np.split(rows[np.argsort(kinds, kind="stable")], np.cumsum(np.bincount(kinds))[:-1])


def _divided(rows: Indices) -> list[Indices]:
    """Return groups of about one size, as many for each thread."""
    if len(rows) < 2 * _SHARED:
        return [rows]
    threads = min(thread_count(), len(rows) // _SHARED)
    return np.array_split(rows, threads * -(-len(rows) // (threads * _MOST_ROWS)))


def _in_group(
    function: Callable[[Row], Row], columns: Mapping[str, Column], rows: Indices, group: RowGroup
) -> Row | None:
    """Return the results of the rows that stay in the group, or None if those must be solved one by one."""
    values = values_of(columns, int(rows[0]))
    for name, column in columns.items():
        if not isinstance(column, Coded) and ((own := column[rows]) != own[0]).any() and values[name] is not None:
            values[name] = Varying(own)
    with group.running():
        try:
            found = {name: _each(value, group) for name, value in function(values).items()}
        except (NotCovered, Exception):  # one by one, the same fault is met again and reported
            return None
    if group.abandoned:
        return None
    return {name: value[group.present] if isinstance(value, np.ndarray) else value for name, value in found.items()}


def _each(value: Any, group: RowGroup) -> Any:
    if type(value) is Varying:
        if value.values.dtype.kind == "f":  # where a float's arithmetic would have raised an error
            group.set_aside(np.isnan(value.values))
        return value.values
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    return group.texts(value) if isinstance(value, str) else value
