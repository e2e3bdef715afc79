"""A CSV, TSV or xlsx file as rows of cells, before anything is known of their meaning."""

from __future__ import annotations

import csv
import io
import itertools
import re
import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.table_writer import FORMULA_STARTS
from fibersec.files.text import decode, read_bytes

Cell = str | float | int
Row = tuple[int, list[Cell]]  # with its number, as a spreadsheet or an editor shows it

HEAD_ROWS = 100  # the header is among this many rows that are not empty
MOST_CELLS = 20_000_000
UNCALCULATED = "#FORMULA"  # stands for a formula whose value the workbook lacks
_SEPARATORS = ";\t,|，"  # on a tie the first wins: a lone column of 1250,5 is not two columns


class Percent(float):
    """A number that a workbook shows as a percentage: 0.3, shown as 30%."""


class Layout(NamedTuple):
    """One way to read a file: a sheet of a workbook, or the text split at one separator."""

    source: str
    separator: str  # empty for a sheet
    head: list[Row]
    rows: Callable[[], Iterator[Row]]


def layouts(path: PathLike, sheet: str | None, encoding: str | None, most_rows: int) -> list[Layout]:
    """Return the ways to read the file at `path`."""
    data, source = read_bytes(path), str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{source} is an old .xls workbook, or has a password; save it as .xlsx with none, or as CSV.")
    if data.startswith(b"PK\x03\x04"):
        from fibersec.files.workbook import sheets

        return sheets(data, source, sheet, most_rows)
    if sheet is not None:
        raise InputError(f"{source} is a text file, so it has no sheet {sheet!r}; leave the sheet out.")
    text = decode(data, source, encoding)
    if text.count("\n") > most_rows + HEAD_ROWS:
        require_size(source, sum(1 for _ in re.finditer(r"\w.*", text)) - HEAD_ROWS, 1, most_rows)
    if sum(map(text.count, _SEPARATORS[:3])) > 2 * MOST_CELLS:
        require_size(source, 1, 2 * MOST_CELLS, most_rows)
    separators = _SEPARATORS
    if declared := re.match(r'"?sep=(.)"?[,;\t]*(?=\n)', text, re.IGNORECASE):
        text, separators = text[declared.end() :], declared[1]
    return [_split_at(separator, text, source) for separator in separators]


def require_size(source: str, rows: int, columns: int, most_rows: int) -> None:
    """Refuse a table beyond the limits."""
    if rows > most_rows:
        raise InputError(f"{source} has more than the limit of {most_rows:,} rows; split it into smaller files.")
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{source} spans more than the limit of {MOST_CELLS:,} cells; split it, or delete columns and stray cells."
        )


def tidy(text: str) -> str:
    """Return a cell's text without the spaces around it, and in one Unicode form."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("\u200b", "")
    return text.strip()


def _split_at(separator: str, text: str, source: str) -> Layout:
    def rows(text: str = text) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        line = 0
        try:
            for raw in reader:
                cells: list[Cell] = [_unguarded(c) if c[:1] in "'=" else c for c in map(tidy, raw)]
                if reader.line_num > line + 1:  # the line ends are kept where they may show a swallowed row
                    cells = [
                        old if "\n" in old and separator in old else new for old, new in zip(raw, cells, strict=True)
                    ]
                if any(cells):
                    yield line + 1, cells
                line = reader.line_num
        except csv.Error:
            raise unclosed_quote(source, line + 1) from None

    head: list[Row] = []
    try:
        head.extend(itertools.islice(rows(text[: 2**22]), HEAD_ROWS))
    except InputError:
        if not head:  # otherwise it is raised again, if this separator proves to be the file's
            raise
    return Layout(source, separator, head, rows)


def unclosed_quote(source: str, row: int) -> InputError:
    """Return the error for a quotation mark that takes in the rows after it."""
    return InputError(
        f'{source}, row {row}: a cell opens with " and runs on over other rows; close or remove the ". '
        "For a ditto mark, write the value itself."
    )


def _unguarded(text: str) -> str:
    """Undo the two ways in which a CSV file tells a spreadsheet that a cell is text."""
    if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS):
        return text[1:]
    return text[2:-1] if re.fullmatch(r'="[^"]*"', text) else text
