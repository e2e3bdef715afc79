"""The one reader of users' tables: it finds the header and the units, and says what is wrong with which row."""

from __future__ import annotations

import contextlib
import gc
import itertools
import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from fibersec._checks import Floats, suggest, warn
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.numbers import plain
from fibersec.files.tables.cells import Cell, Row
from fibersec.files.tables.column import EMPTY, TableColumn, settle_decimal
from fibersec.files.tables.headers import (
    Field,
    bare_unit,
    is_number,
    key,
    resembled,
    split_header,
    units_owner,
)
from fibersec.files.tables.layout import best_sheet, divide
from fibersec.files.tables.opening import open_sheets
from fibersec.files.units import dimension_of, says_which_ton, unit_factor

MOST_ROWS = 1_000_000
_MARKS = {".": ".", ",": ",", "point": ".", "comma": ","}
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt", "合計", "計", "合计")


@contextlib.contextmanager
def _no_collecting() -> Iterator[None]:
    """Pause the garbage collector. It would search a long table's rows again and again, and they have no cycles."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Reading(NamedTuple):
    """What a user may say of a file, where its content leaves a doubt."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    columns: Mapping[str, str | None] | None = None  # the file's name for a known column; None if it has none


class Table:
    """A table's columns, with those of `fields` picked out.

    `rows` holds each row's number in the file. `faults` and `notes` hold, by the row's index, why it cannot
    be used and what to look at in it; `remarks` concern every row. `absent` names the known columns that the
    user says the table lacks, and `chosen` all those that the user has spoken for. `titles` is the text above
    the header. An `open_ended` table may `adopt` further columns, and the user may name those too.
    """

    @_no_collecting()
    def __init__(
        self,
        path: PathLike,
        reading: Reading,
        fields: Sequence[Field] = (),
        most_rows: int = MOST_ROWS,
        *,
        open_ended: bool = False,
    ) -> None:
        if reading.decimal is not None and reading.decimal not in _MARKS:
            raise InputError(f"decimal = {reading.decimal!r} is not a decimal mark; give 'point' or 'comma'.")
        self._begin(reading, fields, Path(path).parent, open_ended)
        keys = frozenset(k for field in fields for k in (*field.keys, key("".join(field.place))) if k) | {
            key(split_header(header)[0]) for header in self.chosen.values() if header
        }
        sheet, start = best_sheet(open_sheets(path, reading.sheet, reading.encoding, most_rows), str(path), keys)
        self.source, self._separator = sheet.source, sheet.separator
        self.titles = " ".join(str(cell) for _, cells in sheet.head[:start] for cell in cells)
        header, units, body = divide(sheet, start, keys, most_rows)
        self.rows: Sequence[int] = [number for number, _ in body]
        self.columns = self._columns(header, units, body)
        self.known = self._match()
        self._check_lengths(header, body)
        self._decimal = _MARKS.get(reading.decimal or "")
        self._settle_decimal()

    def _begin(self, reading: Reading, fields: Sequence[Field], folder: Path, open_ended: bool) -> None:
        self.fields, self.folder = {field.name: field for field in fields}, folder
        self.faults: dict[int, list[str]] = defaultdict(list)
        self.notes: dict[int, list[str]] = defaultdict(list)
        self.remarks: list[str] = []
        self.adopted: list[TableColumn] = []
        self._distinct: dict[str, set[Cell]] = {}
        self.chosen = {self._field_named(name, open_ended): header for name, header in (reading.columns or {}).items()}
        self.absent = {name for name, header in self.chosen.items() if header is None}

    def __len__(self) -> int:
        return len(self.rows)

    def place(self, i: int) -> str:
        """Name row `i` for a message."""
        name = self.text("name", i)
        return f"{self.source}, row {self.rows[i]}" + (f" ({name:.40})" if name else "")

    def text(self, name: str, i: int) -> str:
        """Return the text of a known column in row `i`; nothing if the column is absent."""
        return str(self.known[name].cells[i]) if name in self.known else ""

    def distinct(self, name: str) -> set[Cell]:
        """Return the different cells of a known column, less the empty ones."""
        if name not in self._distinct:
            column = self.known.get(name)
            self._distinct[name] = {column.cells[i] for i in column.examples()} if column else set()
        return self._distinct[name]

    def adopt(self, column: TableColumn, field: Field) -> None:
        """Make an extra column a known one."""
        self.known[field.name], self.fields[field.name] = column, field
        self.adopted.append(column)
        if field.dimension:
            self._settle_decimal()

    def names(self) -> dict[str, Any]:
        """Return the column of names as text, under "name", if the table has one."""
        return {"name": [str(cell) for cell in self.known["name"].cells]} if "name" in self.known else {}

    def numbers(self, name: str, unit: str | None = None) -> Floats:
        """Return a known column in N, mm, MPa or degrees, NaN where empty, bad or absent. `unit` is a fallback."""
        dimension = self.fields[name].dimension
        assert dimension
        if unit:
            unit_factor(unit, dimension)
        if name not in self.known:
            return np.full(len(self), np.nan)
        column = self.known[name]
        column.unit = unit if unit and says_which_ton(unit, column.unit) else column.unit or unit or ""
        if dimension in ("force", "moment") and not (column.unit or column.units):
            self._require_unit(column, dimension)
        return self.converted(column, dimension)

    def converted(self, column: TableColumn, dimension: str) -> Floats:
        """Return any column in N, mm, MPa or degrees. A bad cell is NaN, and a fault of its row."""
        try:
            values, faults = column.numbers(dimension)
        except InputError as error:
            raise InputError(f"{self.source}, column {column.header!r}: {error}") from None
        for unit in {bare_unit(cell) for cell in set(column.units.cells)} if column.units else ():
            if base := column.ratio_of(unit):
                rows = [i for i in range(len(self)) if column.row_unit(i) == unit and not np.isnan(values[i])]
                bases = [c for c in self.columns if key(c.name) == key(base) and c is not column]
                values[rows] *= bases[0].numbers(dimension)[0][rows] if bases else np.nan
                faults |= {i: f"its unit {unit!r} needs a value of {base}." for i in rows if np.isnan(values[i])}
        for i, fault in faults.items():
            self.faults[i].append(f"column {column.header!r}: {fault}")
        return values

    def extras(self) -> list[TableColumn]:
        """Return the columns that are not known ones, nor their units."""
        used = [*self.known.values(), *(column.units for column in self.known.values())]
        return [column for column in self.columns if column not in used]

    def passed_on(self) -> list[TableColumn]:
        """Return the columns that go into the results as they are: the extra ones, and those that were adopted."""
        kept = {*self.extras(), *self.adopted, *(column.units for column in self.adopted)}
        return [column for column in self.columns if column in kept]

    def lookalikes(self) -> list[tuple[TableColumn, str]]:
        """Return each extra column that may be meant as a known one which the table lacks."""
        lacking = [f for f in self.fields.values() if f.name not in (*self.known, "name")]
        pairs = [
            (c, resembled(c.name, [f for f in lacking if dimension_of(c.unit) in (None, f.dimension)]))
            for c in self.extras()
            if not units_owner(c.header)
        ]
        return [(column, field.name) for column, field in pairs if field and field.name not in self.absent]

    def unused(self, but: Collection[str] = ()) -> list[str]:
        """Return a sentence on each extra column that looks as if it were meant to count."""
        doubts = [
            f"The column {column.header!r} is not used. If it is {name}, rename it; if not, give --column {name}=none."
            for column, name in self.lookalikes()
            if name not in but
        ]
        for column in self.extras():
            if key(column.header) in ("unit", "units", "単位"):
                doubts.append(f"The column {column.header!r} is not used; put each unit in its column's name.")
        return doubts

    def remark(self, doubt: str) -> None:
        """Warn of something that concerns every row."""
        self.remarks.append(doubt)
        warn(f"{self.source}: {doubt}")

    def report(self, i: int, faults: Iterable[str], notes: Iterable[str]) -> None:
        """Add to what is known of row `i`, saying nothing twice."""
        for kept, messages in ((self.faults, faults), (self.notes, notes)):
            for message in messages:
                if message not in kept[i]:
                    kept[i].append(message)

    def require(self, *names: str, example: str) -> None:
        """Refuse a table that has none of the columns `names`."""
        if not self.known.keys() & set(names):
            near = [column.header for column, name in self.lookalikes() if name in names]
            raise InputError(
                f"{self.source} has no column {names[0]}. "
                + (f"Is {near[0]!r} meant? " if near else f"Its columns are {self.listed_headers()}. ")
                + f"Rename one, or point to it with --column {names[0]}=NAME. A header looks like: {example}"
            )

    def listed_headers(self) -> str:
        """Return the first headers, for a message."""
        return ", ".join(repr(column.header[:40]) for column in self.columns[:30])

    def raise_faults(self) -> None:
        """Refuse the table if any row is bad, and warn of the rows that need a look."""
        if self.faults:
            raise InputError("\n".join(self.listed(self.faults, 10)))
        for line in self.listed(self.notes, 10):
            warn(line)

    def listed(self, messages: Mapping[int, list[str]], most: int) -> list[str]:
        """Return a line for each of the first different messages, and one that counts the other rows."""
        alike = defaultdict(list)
        for i in sorted(messages):
            alike[" ".join(messages[i])].append(i)
        lines = []
        for text, (i, *rest) in list(alike.items())[:most]:
            more = f", and {len(rest):,} more from row {self.rows[rest[0]]}" if rest else ""
            lines.append(f"{self.place(i)}{more}{',' if text.startswith('column ') else ':'} {text}")
        left = sum(map(len, list(alike.values())[most:]))
        return lines + ([f"{self.source}: {left:,} more rows are not listed here."] if left else [])

    def ends_in_totals(self) -> bool:
        """Tell whether the last row is labelled as a total, and a number in it is the sum of those above."""
        if len(self) < 3 or not any(key(str(column.cells[-1])) in _TOTALS for column in self.columns):
            return False
        for *above, last in (column.inferred() for column in self.columns):
            total = sum(value for value in above if isinstance(value, (int, float)))
            if total and isinstance(last, (int, float)) and math.isclose(total, last, rel_tol=1e-3):
                return True
        return False

    def drop_totals(self) -> None:
        """Leave out a last row of totals, with a warning."""
        if self.ends_in_totals():
            warn(f"{self.source}, row {self.rows[-1]} holds the totals of the rows above, and is left out.")
            self.rows = self.rows[:-1]
            self.faults.pop(len(self), None)
            for column in self.columns:
                column.cells = column.cells[:-1]

    def _settle_decimal(self) -> None:
        numeric = [column for name, column in self.known.items() if self.fields[name].dimension]
        if not self.fields:
            numeric = [c for c in self.columns if all(map(is_number, set(c.cells[:200]) - EMPTY))]
        settle_decimal(numeric, self.rows, self.source, self._separator, self._decimal)
        for column in self.columns:
            column.decimal = numeric[0].decimal if numeric else "."

    def _field_named(self, name: str, open_ended: bool) -> str:
        for field in self.fields.values():
            if key(field.name) == key(name) or ".".join(field.place) == name:
                return field.name
        if open_ended:
            return name
        raise InputError(f"{name!r} is not a column that this kind of table has. {suggest(name, self.fields)}")

    def _columns(self, header: list[Cell], units: list[Cell], body: list[Row]) -> list[TableColumn]:
        columns, down = [], itertools.zip_longest(*(row for _, row in body), fillvalue="")
        for j in range(len(header) if self._separator else max(len(header), *(len(cells) for _, cells in body))):
            cells: list[Cell] = list(next(down, [""] * len(body)))
            title = " ".join(str(header[j]).split()) if j < len(header) else ""
            if title or any(cell != "" for cell in cells):
                title = title or f"column {j + 1}"
                name, unit = (title, "") if units_owner(title) else split_header(title)
                below = bare_unit(units[j]) if j < min(len(units), len(header)) and units[j] != header[j] else ""
                if below and not unit:
                    title, unit = f"{title} ({below})", below
                elif below and not _same_unit(unit, below):
                    raise InputError(
                        f"{self.source}: the column {title!r} has {below!r} in the row of units; "
                        "keep only one of the two units."
                    )
                columns.append(TableColumn(title, name, unit, cells))
        link_units(columns)
        for column in () if self._separator else columns:
            column.scale_percents()
        return columns

    def _match(self) -> dict[str, TableColumn]:
        known: dict[str, TableColumn] = {}
        for name, header in self.chosen.items():
            if header is not None:
                found = [c for c in self.columns if header in (c.header, c.name)]
                found = found or [c for c in self.columns if key(header) in (key(c.header), key(c.name))]
                if not found:
                    hint = suggest(header, [column.header for column in self.columns])
                    raise InputError(f"{self.source} has no column {header!r} to read as {name}. {hint}")
                if name in self.fields:
                    known[name] = self._only(name, found)
                else:
                    self._only(name, found).name = name
        for field in self.fields.values():
            free = [c for c in self.columns if c not in known.values() and field.name not in self.chosen]
            own = [c for c in free if key(c.name) == field.keys[0]]
            aliased = [c for k in field.keys[1:] for c in free if key(c.name) == k]
            # Letter case tells D from d only where a table has both.
            found = [c for c in own if c.name == field.name] or own or aliased[: 1 if field.name == "name" else None]
            if found:
                known[field.name] = self._only(field.name, found)
                for other in own + aliased if field.dimension else ():
                    if other is not found[0]:
                        warn(
                            f"{self.source}: {field.name} is read from {found[0].header!r}, not from {other.header!r}."
                        )
        return known

    def _only(self, name: str, found: list[TableColumn]) -> TableColumn:
        if len(found) > 1:
            raise InputError(
                f"{self.source}: the columns {found[0].header!r} and {found[1].header!r} both give {name}; "
                f"remove or rename one, or choose with --column {name}=NAME."
            )
        return found[0]

    def _check_lengths(self, header: list[Cell], body: list[Row]) -> None:
        """Find the rows whose cells may have slipped into other columns."""
        if not self._separator or {len(cells) for _, cells in body} == {len(header)}:
            return
        titles = [" ".join(str(cell).split()) for cell in header]
        used = [column.header for column in self.known.values()] or [column.header for column in self.columns]
        needed = max(
            (j + 1 for j, title in enumerate(titles) if title and any(h.startswith(title) for h in used)), default=0
        )
        allowed = max(len(header), min(len(cells) for _, cells in body))  # every row may end in a separator
        for i, (_, cells) in enumerate(body):
            if len(cells) > len(header) and (len(cells) > allowed or any(cells[len(header) :])):
                self.faults[i].append(
                    f"it has {len(cells)} cells under {len(header)} column names. "
                    f"Put quotes around a value that holds {self._separator!r}, or remove the extra cell."
                )
            elif len(cells) < needed:
                self.notes[i].append(
                    f"It has {len(cells)} cells of {len(header)}; the missing cells at the end are taken as empty."
                )

    def _require_unit(self, column: TableColumn, dimension: str) -> None:
        if column.dimension() is None and not any(re.search("[0-9] ?[A-Za-z]{2}", str(c)) for c in column.cells):
            unit = "kN" if dimension == "force" else "kNm"
            if (np.nan_to_num(column.numbers("number")[0]) != 0).any():
                option = f", or give --{dimension}-unit {unit} ({dimension}_unit= in Python)"
                raise InputError(
                    f"{self.source}: the column {column.header!r} has no unit, and a {dimension} must state one. "
                    f"Name it '{column.name} ({unit})'{option * (column not in self.adopted)}."
                )


def link_units(columns: Sequence[TableColumn]) -> None:
    """Give each column the one that holds its units, such as `fy_units`."""
    for column in columns:
        if owner := units_owner(column.header):
            owners = [c for c in columns if key(c.name) == owner]
            for other in [c for c in owners if plain(column.header).startswith(c.name)] or owners:
                other.units = column


def passed_through(columns: Iterable[TableColumn], taken: Iterable[str], *, infer: bool) -> dict[str, Any]:
    """Return extra columns by their headers, each made different from `taken` and from the others."""
    names, extras = set(taken), {}
    for column in columns:
        extras[unique_name(column.header, names)] = column.inferred() if infer else column.cells
    return extras


def unique_name(name: str, taken: set[str]) -> str:
    """Return `name`, numbered if it is among `taken`, and add it to them."""
    free = next(new for n in range(1, len(taken) + 2) if (new := name if n == 1 else f"{name}_{n}") not in taken)
    taken.add(free)
    return free


def _same_unit(one: str, other: str) -> bool:
    if (dimension := dimension_of(one)) and dimension == dimension_of(other):
        return one == other or math.isclose(unit_factor(one, dimension), unit_factor(other, dimension))
    return one == other
