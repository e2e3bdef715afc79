"""Running a chunk of cases, and turning what each returns into rows. Workers need neither pandas nor Arrow."""

from __future__ import annotations

import dataclasses
import math
import numbers
import re
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._progress import bars_hidden
from fibersec._tabular import Tabular
from fibersec._warnings import Heard, overheard
from fibersec.errors import InputError

OWN_COLUMNS = ("case", "error", "warnings")
# A chunk hands back what it has after this long, however many cases it was given.
LONGEST_CHUNK = 0.5
_PLAIN = {float, int, str, bool, type(None)}


class Rows:
    """The rows of consecutive cases, as columns that may end early.

    `first` holds, for each column, the case and the position at which it first came: columns are put in that
    order, whichever way the cases were divided. `pieces` hold the results of cases that were solved together, whose
    numbers count from `start`. Only the cases before `stop` are done.
    """

    def __init__(self) -> None:
        self.case: list[int] = []
        self.columns: dict[str, list[Any]] = {}
        self.first: dict[str, tuple[int, int]] = {}
        self.pieces: list[Any] = []
        self.start = self.stop = 0
        self.seconds = self.seconds_singly = 0.0

    def add(self, case: int, row: Mapping[str, Any]) -> None:
        """Append one row of plain values."""
        before = len(self.case)
        self.case.append(case)
        for name, value in row.items():
            column = self.columns.get(name)
            if column is None:
                column = self.columns[name] = []
                self.first[name] = case, list(row).index(name)
            if len(column) < before:
                column += [None] * (before - len(column))
            column.append(value)


class Arguments(NamedTuple):
    """The parameters of consecutive cases, as columns. An Ellipsis stands where a case does not give one."""

    columns: dict[str, NDArray[Any]]
    cases: int

    def of(self, case: int) -> dict[str, Any]:
        """Return one case's keyword arguments, in Python's own types."""
        return {name: value for name, column in self.columns.items() if (value := column.item(case)) is not ...}


def run_chunk(function: Callable[..., Any], start: int, arguments: Arguments) -> Rows:
    """Run the cases numbered from `start`: at least one, and no more one by one once LONGEST_CHUNK has passed.

    A function with the method `_together` first solves all that it can at once.
    """
    rows, began, waiting = Rows(), time.perf_counter(), range(arguments.cases)
    rows.start, rows.stop = start, start + arguments.cases
    if together := getattr(function, "_together", None):
        rows.pieces, waiting = together(arguments)
    began_singly = time.perf_counter()
    with overheard() as heard, bars_hidden():
        for done, case in enumerate(waiting):
            if done and time.perf_counter() - began_singly > LONGEST_CHUNK:
                rows.stop = start + case
                break
            try:
                found = _rows_of(function(**arguments.of(case)))
            except (Exception, SystemExit) as error:
                found = [{"error": error_text(error)}]
            for row in found:
                if heard:
                    row["warnings"] = label("\n".join(warning_texts(heard)))
                rows.add(start + case, row)
            heard.clear()
    ended = time.perf_counter()
    rows.seconds, rows.seconds_singly = ended - began, ended - began_singly
    return rows


def error_text(error: BaseException) -> Any:
    """Return what the column `error` holds for a case that raised `error`."""
    return label(f"{type(error).__name__}: {error}".removesuffix(": "))


def warning_texts(heard: Heard) -> list[str]:
    """Return the lines of the column `warnings`."""
    return [f"{kind.__name__}: {text}" for text, kind in heard.items()]


def label(value: Any) -> float | int | str | bool | None:
    """Return a value as a table holds it: a number, text, or None. An object becomes its label or name."""
    if isinstance(value, (np.generic, np.ndarray)) and not value.ndim:
        value = value.item()
    if value is None or value is ... or type(value).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(value, bool):
        return value
    if isinstance(value, numbers.Number) and hasattr(value, "__float__"):
        return int(value) if isinstance(value, numbers.Integral) and abs(int(value)) < 2**63 else float(value)
    names = (getattr(value, attribute, None) for attribute in ("label", "__name__"))
    text = next((name for name in (value, *names) if isinstance(name, str)), None)
    if text is None:
        text = re.sub(r" at 0x[0-9A-Fa-f]+", "", str(value))
    return text.encode(errors="replace").decode()


def _rows_of(returned: Any) -> list[dict[str, Any]]:
    """Return one row, or one for each entry of the arrays in what a function returned."""
    if type(returned) is float:
        return [{"result": returned}]
    row: dict[str, Any] = {}
    _flatten(returned, "", row)
    arrays = {name: values for name, values in row.items() if type(values) is list}
    if not arrays:
        return [row]
    if len({len(values) for values in arrays.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(values)}" for name, values in arrays.items())
        raise InputError(f"The function returned arrays of unequal length ({sizes}); make them equal.")
    entries = [row | dict(zip(arrays, entry, strict=True)) for entry in zip(*arrays.values(), strict=True)]
    return entries or [row | dict.fromkeys(arrays)]


def _flatten(value: Any, name: str, row: dict[str, Any]) -> None:
    """Put a value into `row`: as one cell, as a list of cells, or field by field under longer names."""
    if type(value) not in _PLAIN and (fields := _fields(value)) is not None:
        if type(value) is tuple:
            name = name or "result"
        for key, item in fields:
            if type(item) is float and not name and type(key) is str and key not in OWN_COLUMNS and key not in row:
                row[key] = item  # by far the commonest
            else:
                _flatten(item, f"{name}_{key}" if name else str(key), row)
        return
    if value is None and not name:
        return
    name = f"{name}_result" if name in OWN_COLUMNS else name or "result"
    if name in row:
        raise InputError(f"The function returned two values that are both called {name!r}; rename one.")
    if isinstance(value, (list, range)) or getattr(value, "ndim", None):
        items = value.tolist() if hasattr(value, "tolist") else value
        if any(type(item) is not float and (isinstance(item, list) or _fields(item) is not None) for item in items):
            raise InputError(f"{name} is nested, which a column cannot hold; return flat arrays, or a DataFrame.")
        row[name] = [item if type(item) is float else label(item) for item in items]
    else:
        row[name] = label(value)


def _fields(value: Any) -> Any:
    """Return the named parts of a composite value, or None if it is one cell or one array."""
    if isinstance(value, Mapping):
        return value.items()
    if isinstance(value, tuple):
        return zip(getattr(value, "_fields", range(len(value))), value, strict=True)
    pandas = sys.modules.get("pandas")
    if pandas and isinstance(value, (pandas.DataFrame, pandas.Series)):
        if isinstance(value, pandas.Series):
            return value.items() if all(isinstance(key, str) for key in value.index) else None
        frame = value.reset_index() if any(value.index.names) else value
        return [(name, column.tolist()) for name, column in frame.items()]
    if hasattr(value, "to_frame"):
        columns = value._columns() if isinstance(value, Tabular) else value.to_frame().to_dict("list")
        cells = (
            (name, np.ravel(column).tolist() if not isinstance(column, list) else column)
            for name, column in columns.items()
            if column is not None
        )
        # One point is a row of single values, which may stand beside arrays.
        return [(name, c[0] if len(c) == 1 else c) for name, c in cells if not all(map(_is_nan, c))]
    if dataclasses.is_dataclass(value) and not isinstance(value, type) and not hasattr(value, "label"):
        return [(field.name, getattr(value, field.name)) for field in dataclasses.fields(value)]
    return None


def _is_nan(value: Any) -> bool:
    return isinstance(value, float) and math.isnan(value)
