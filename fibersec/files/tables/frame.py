"""A DataFrame as a table. Its names and cells are read as a file's are, but its numbers stay in their arrays."""

from __future__ import annotations

import numbers
import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec._row_group import Indices
from fibersec.files.tables.cells import Cell, Given, tidy
from fibersec.files.tables.column import TableColumn
from fibersec.files.tables.headers import Field, split_header, units_owner
from fibersec.files.tables.table import Reading, Table, link_units
from fibersec.files.units import unit_factor

_PYTHON_UNITS = {"force": "N", "moment": "N*mm"}
_EXAMPLES = 100  # numbers that stand for a whole column


class FrameTable(Table):
    """Columns of equal length under their headers. A force that states no unit is in N, as everywhere in Python."""

    def __init__(self, named: Sequence[tuple[str, pd.Series]], reading: Reading, fields: Sequence[Field]) -> None:
        self._begin(reading, fields, Path(), open_ended=True)
        self.source, self.titles, self.rows = "cases", "", range(len(named[0][1]) if named else 0)
        self.columns = [FrameColumn(header, series) for header, series in named]
        link_units(self.columns)
        self.known = self._match()

    def numbers(self, name: str, unit: str | None = None) -> Floats:
        return super().numbers(name, unit or _PYTHON_UNITS.get(self.fields[name].dimension or ""))

    def remark(self, doubt: str) -> None:
        super().remark(for_python(doubt))

    def ends_in_totals(self) -> bool:
        return False

    def _settle_decimal(self) -> None:
        pass


def for_python(message: str) -> str:
    """Return a message with the keyword in place of the command's option."""

    def keyword(option: re.Match[str]) -> str:
        name, header = option[1] or option[3], option[2] or option[4]
        return f"columns={ {name: None if header == 'none' else header} }"

    return re.sub(r'--column (?:"([^"=]+)=([^"]+)"|([\w.]+)=(\w+))', keyword, message)


class FrameColumn(TableColumn):
    """A Series. Its cells are made only as they are asked for."""

    def __init__(self, header: str, series: pd.Series) -> None:
        name, unit = (header, "") if units_owner(header) else split_header(header)
        super().__init__(header, name, unit, _Cells(series))
        self.series, self._is_numeric = series, series.dtype.kind in "iuf"

    def variety(self) -> tuple[Indices, Sequence[int]]:
        return super().variety() if self.units else self._variety

    def examples(self) -> list[int]:
        return np.flatnonzero(self.filled())[:_EXAMPLES].tolist() if self._is_numeric else super().examples()

    def filled(self) -> NDArray[np.bool_]:
        return self.series.notna().to_numpy() if self._is_numeric else super().filled()

    def bare(self) -> NDArray[np.bool_]:
        if self._is_numeric:
            return np.broadcast_to(True, len(self.series))
        return self._different().bare()[self._variety[0]]

    def numbers(self, dimension: str) -> tuple[Floats, dict[int, str]]:
        if self.units:
            return super().numbers(dimension)
        if self._is_numeric:
            values = self.series.to_numpy(np.float64, na_value=np.nan)
            with np.errstate(over="ignore"):
                values = values * unit_factor(self.unit, dimension) if self.unit else values
            if not np.isinf(values).any():
                return values, {}
        codes, (values, faults) = self._variety[0], self._different().numbers(dimension)
        return values[codes], {i: faults[codes[i]] for i in np.flatnonzero(np.isin(codes, list(faults))).tolist()}

    def _different(self) -> TableColumn:
        """Return the column of this one's different cells."""
        return TableColumn(self.header, self.name, self.unit, [self.cells[i] for i in self._variety[1]])

    @cached_property
    def _variety(self) -> tuple[Indices, Sequence[int]]:
        values: Any = self.series
        if values.dtype == object and pd.api.types.infer_dtype(values) not in ("string", "empty"):
            values = np.fromiter(map(_identity, values), dtype=object, count=len(values))
        codes = pd.factorize(values, use_na_sentinel=False)[0]  # numbered as they first come
        return codes, np.flatnonzero(np.diff(np.maximum.accumulate(codes), prepend=-1)).tolist()


class _Cells(Sequence[Cell]):
    def __init__(self, series: pd.Series) -> None:
        self._values = series.array

    def __len__(self) -> int:
        return len(self._values)

    def __getitem__(self, i: Any) -> Any:
        value = self._values[i]
        if isinstance(value, bool | np.bool_):
            return str(value).lower()
        if isinstance(value, str):
            return tidy(value)
        if value is None or value is pd.NA or isinstance(value, numbers.Real):
            return "" if pd.isna(value) else int(value) if float(value).is_integer() else float(value)  # type: ignore[arg-type]
        return Given(_as_in_a_job(value))


def _identity(value: Any) -> Any:
    """Return what tells an object's cell from others. Lists and dicts have no hash, and True equals 1."""
    return (type(value), value) if isinstance(value, str | numbers.Real) else id(value)


def _as_in_a_job(value: Any) -> Any:
    """Return an object with its arrays and tuples as lists."""
    if isinstance(value, Mapping):
        return {key: _as_in_a_job(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_as_in_a_job(item) for item in value] if type(value) in (list, tuple) else value
