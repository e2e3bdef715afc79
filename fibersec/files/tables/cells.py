"""A CSV, TSV or xlsx file as rows of cells, before anything is known of their meaning."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Iterator
from typing import NamedTuple

from fibersec.errors import InputError

Cell = str | float | int
Row = tuple[int, list[Cell]]  # with its number, as a spreadsheet or an editor shows it

HEAD_ROWS = 100  # the header is among this many rows that are not empty
MOST_CELLS = 20_000_000
UNCALCULATED = "#FORMULA"  # stands for a formula whose value the workbook lacks


class Percent(float):
    """A number that a workbook shows as a percentage: 0.3, shown as 30%."""


class Given(str):
    """A cell of a DataFrame that holds an object, such as a method. Its text is only a label."""

    value: object

    def __new__(cls, value: object) -> Given:
        cell = super().__new__(cls, getattr(value, "label", None) or repr(value))
        cell.value = value
        return cell


class Sheet(NamedTuple):
    """One way to read a file: a sheet of a workbook, or the text split at one separator."""

    source: str
    separator: str  # empty for a sheet
    head: list[Row]
    rows: Callable[[], Iterator[Row]]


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


def unclosed_quote(source: str, row: int) -> InputError:
    """Return the error for a quotation mark that takes in the rows after it."""
    return InputError(
        f'{source}, row {row}: a cell opens with " and runs on over other rows; close or remove the ". '
        "For a ditto mark, write the value itself."
    )
