"""Opening a table's file: a workbook's sheets, or text split at each likely separator."""

from __future__ import annotations

import csv
import io
import itertools
import re
from collections.abc import Iterator

from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.tables.cells import HEAD_ROWS, MOST_CELLS, Cell, Row, Sheet, require_size, tidy, unclosed_quote
from fibersec.files.tables.writer import FORMULA_STARTS
from fibersec.files.text import decode, read_bytes

_SEPARATORS = ";\t,|，"  # on a tie the first wins: a lone column of 1250,5 is not two columns


def open_sheets(path: PathLike, sheet: str | None, encoding: str | None, most_rows: int) -> list[Sheet]:
    """Return the ways to read the file at `path`."""
    data, source = read_bytes(path), str(path)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{source} is an old .xls workbook, or has a password; save it as .xlsx with no password, or as CSV."
        )
    if data.startswith(b"PK\x03\x04"):
        from fibersec.files.tables.workbook import sheets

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


def _split_at(separator: str, text: str, source: str) -> Sheet:
    def rows(text: str = text) -> Iterator[Row]:
        reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        line, clean = 0, str.strip if text.isascii() else tidy
        has_guards = "'" in text or '="' in text
        try:
            for raw in reader:
                cells: list[Cell] = list(map(_unguarded, map(clean, raw)) if has_guards else map(clean, raw))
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
    return Sheet(source, separator, head, rows)


def _unguarded(text: str) -> str:
    """Undo the two ways in which a CSV file tells a spreadsheet that a cell is text."""
    if text[:1] == "'" and text[1:].startswith(FORMULA_STARTS):
        return text[1:]
    return text[2:-1] if text[:1] == "=" and re.fullmatch(r'="[^"]*"', text) else text
