"""One column of a user's table, and the numbers in it."""

from __future__ import annotations

import contextlib
import itertools
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats, warn
from fibersec._row_group import Indices
from fibersec.errors import InputError
from fibersec.files.numbers import decimal_mark, plain, split_number
from fibersec.files.tables.cells import UNCALCULATED, Cell, Percent
from fibersec.files.tables.headers import bare_unit
from fibersec.files.units import dimension_of, quantity, unit_factor

EMPTY = frozenset(("", "-", "--", "–", "—", "－", "ー", "n/a", "N/A", "NA"))
_NOT_ONLY_FORCES = ("kg", "lb", "t", "ton", "tons", "k", "n")  # also masses, kelvins and counts
_DECIMAL_REMEDY = "say which mark is the decimal one, with --decimal (decimal= in Python)"


@dataclass(eq=False)
class TableColumn:
    """A column's cells. `header` is as the file has it; `name` is without the unit."""

    header: str
    name: str
    unit: str
    cells: Sequence[Cell]
    units: TableColumn | None = None  # the column that gives each row's unit
    decimal: str | None = "."

    def row_unit(self, i: int) -> str:
        """Return the unit of row `i`, for a value that states none."""
        return (bare_unit(self.units.cells[i]) if self.units else "") or self.unit

    def variety(self) -> tuple[Indices, Sequence[int]]:
        """Return each row's position among the column's different cells, and the first row of each of those."""
        units, first = self.units.cells if self.units else itertools.repeat(""), {}  # type: ignore[var-annotated]
        rows = [first.setdefault(pair, i) for i, pair in enumerate(zip(map(str, self.cells), units, strict=False))]
        return np.searchsorted(firsts := list(first.values()), rows), firsts

    def examples(self) -> list[int]:
        """Return a row for each different cell that is not empty."""
        return [i for i in self.variety()[1] if self.cells[i] not in EMPTY]

    def filled(self) -> NDArray[np.bool_]:
        """Return which cells are not empty."""
        codes, firsts = self.variety()
        return np.array([self.cells[i] not in EMPTY for i in firsts], dtype=bool)[codes]

    def bare(self) -> NDArray[np.bool_]:
        """Return which cells do not end in a unit."""
        return np.array([not isinstance(cell, str) or not cell[-1:].isalpha() for cell in self.cells], dtype=bool)

    def scale_percents(self) -> None:
        """Put the cells that a workbook shows as percentages into the column's unit: 30% is 30 under `(%)`."""

        def scaled(i: int, cell: float) -> float:
            unit = self.row_unit(i)
            return float(f"{cell / unit_factor(unit, 'number'):.15g}" if dimension_of(unit) == "number" else cell)

        self.cells = [scaled(i, cell) if type(cell) is Percent else cell for i, cell in enumerate(self.cells)]

    def numbers(self, dimension: str) -> tuple[Floats, dict[int, str]]:
        """Return the values in N, mm, MPa or degrees, NaN where empty or bad, and what is wrong with each bad one."""
        values = np.full(len(self.cells), np.nan)
        faults: dict[int, str] = {}
        quick = self.units is None and self.decimal == "." and (self.unit or dimension not in ("force", "moment"))
        factor = unit_factor(self.unit, dimension) if self.unit else 1.0
        with contextlib.suppress(ValueError), np.errstate(over="ignore"):  # most columns hold plain numbers alone
            if quick and "_" not in _joined(self.cells):
                whole = np.fromiter(map(float, self.cells), np.float64, len(self.cells)) * factor
                if np.isfinite(whole).all():
                    return whole, faults
        for i, cell in enumerate(self.cells):
            if quick and math.isfinite(number := _plain_float(cell) * factor):
                values[i] = number
            elif cell not in EMPTY:
                try:
                    values[i] = self._number(i, dimension)
                except InputError as error:
                    faults[i] = str(error)
        return values, faults

    def unit_dimension(self) -> str | None:
        """Return the dimension of the first row's unit, wherever it is stated. In a value, 2N is a label."""
        stated = _split_or_none(self.cells[0], ".")
        return dimension_of(stated[1] if stated and len(stated[1]) > 1 else self.row_unit(0))

    def dimension(self) -> str | None:
        """Return the dimension of the column's units, wherever they are stated, if it has just one."""
        if self.unit.lower() in _NOT_ONLY_FORCES and self.unit != "N":
            return None
        if self.units and not set(self.cells) - EMPTY:
            return "number"
        stated = {self.unit, *map(bare_unit, set(self.units.cells) if self.units else ())}
        texts = [cell for cell in set(self.cells) - EMPTY if isinstance(cell, str) and math.isnan(_plain_float(cell))]
        parts = [split_number(text[:80]) for text in texts]
        if any(stated):
            if len(texts) == len(set(self.cells) - EMPTY) and texts and not any(parts):
                return None  # text under a name that only looks as if it ended in a unit
        elif all(part and (len(part[1]) != 1 or " " in text) for part, text in zip(parts, texts, strict=True)):
            stated = {part[1] for part in parts if part}  # but 2N and 3M are labels
            if any(unit and not dimension_of(unit) for unit in stated):
                return None
        found = {"length" if self.ratio_of(unit) else dimension_of(unit) for unit in stated if unit} - {None}
        return found.pop() if len(found) == 1 else None

    def inferred(self) -> Sequence[Cell | None]:
        """Return the cells as numbers, with None where empty, if all are plain numbers; else as they are.

        Labels stay text: 007, 1E5, a long serial number, and 1.10 where there is also 1.1.
        """
        numbers: dict[Cell, Cell | None] = {}
        for cell in set(self.cells):
            if not isinstance(cell, str) or cell in EMPTY:
                numbers[cell] = None if cell in EMPTY else cell
            elif re.match(r"0[0-9]|[0-9]+[dDeE][0-9]|[0-9]{16}|\(", cell) or "/" in cell:
                return self.cells
            elif (parts := _split_or_none(cell, self.decimal)) and not parts[1] and math.isfinite(parts[0]):
                numbers[cell] = int(parts[0]) if cell.lstrip("-").isdigit() else parts[0]
            else:
                return self.cells
        if len(numbers) == len(self.cells) and any(f"{c}0" in numbers for c in numbers if re.search(r"\.\d", str(c))):
            return self.cells
        return [numbers[cell] for cell in self.cells] if any(v is not None for v in numbers.values()) else self.cells

    @staticmethod
    def ratio_of(unit: str) -> str | None:
        """Return the column that a unit such as `ratio_D` makes the value a multiple of."""
        return unit[6:] if unit.lower().startswith("ratio_") else None

    def _number(self, i: int, dimension: str) -> float:
        cell, unit = self.cells[i], self.row_unit(i)
        if cell == UNCALCULATED:
            raise InputError(
                "its formula has no saved value; open the workbook in Excel to recalculate it, and save it."
            )
        if self.ratio_of(unit):
            return quantity(self.name, cell, "number", None, self.decimal)
        try:
            value = quantity(self.name, cell, dimension, unit, self.decimal)
        except InputError as error:
            if self.decimal is None and _split_or_none(cell, ".") and not _split_or_none(cell, None):
                raise InputError(f"{error}; {_DECIMAL_REMEDY}.") from None
            raise
        if self.units and not unit and value and dimension != "number" and not _states_unit(cell):
            raise InputError(f"{self.name} = {cell} has no unit in the column {self.units.header!r}; fill it in.")
        return value


def settle_decimal(
    columns: Sequence[TableColumn], rows: Sequence[int], source: str, separator: str, given: str | None
) -> None:
    """Give the columns the decimal mark that their numbers prove, which settles the likes of 1,200 and 1.200."""
    proofs: dict[str | None, str] = {}
    doubts: dict[str, str] = {}
    for column in columns:
        for mark in ".,":
            for i, text in _with_mark(column, mark):
                proven, place = decimal_mark(text), f"{text!r} in row {rows[i]}, column {column.header!r}"
                if proven:
                    proofs.setdefault(proven, place)
                    if proven == mark:
                        break
                elif _split_or_none(text, ".") and not _split_or_none(text, None):
                    doubts.setdefault(mark, place)
    if given and (other := proofs.get(".,".replace(given, ""))):
        warn(
            f"{source}: the decimal mark is given as {given!r}, but {other} has the other mark, "
            "and is read with that mark."
        )
    elif len(proofs) == 2:
        warn(f"{source} has both decimal points ({proofs['.']}) and decimal commas ({proofs[',']}); check them.")
    decimal = given or (next(iter(proofs)) if len(proofs) == 1 else None)
    if not given and not proofs:
        decimal = "."
        if separator != "," and (doubt := doubts.get(",") or (separator == ";" and doubts.get("."))):
            raise InputError(
                f"{source}: {doubt} may have decimals or thousands, and no other number shows which; {_DECIMAL_REMEDY}."
            )
        if separator != "," and doubts:
            warn(
                f"{source}: {doubts['.']} is read with a decimal point. "
                f"If the point separates thousands, {_DECIMAL_REMEDY}."
            )
    for column in columns:
        column.decimal = decimal


def _with_mark(column: TableColumn, mark: str) -> Iterator[tuple[int, str]]:
    whole = _joined(column.cells)
    for i, cell in enumerate(column.cells) if mark in whole or not whole.isascii() else ():
        if isinstance(cell, str) and mark in (cell if cell.isascii() else plain(cell)) and len(cell) < 80:
            yield i, cell


def _joined(cells: Sequence[Cell]) -> str:
    """Return the text of all the cells, for a quick search."""
    try:
        return "".join(cells)  # type: ignore[arg-type]
    except TypeError:
        return "".join(cell for cell in cells if isinstance(cell, str))


def _plain_float(cell: Cell) -> float:
    try:
        return math.nan if isinstance(cell, str) and "_" in cell else float(cell)
    except ValueError:
        return math.nan


def _split_or_none(cell: Cell, decimal: str | None) -> tuple[float, str] | None:
    try:
        return split_number(str(cell)[:80], decimal)
    except InputError:
        return None


def _states_unit(cell: Cell) -> bool:
    parts = _split_or_none(cell, ".")
    return bool(parts and parts[1])
