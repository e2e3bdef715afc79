"""Where the table lies in a file: its sheet or separator, its header, its row of units and its values."""

from __future__ import annotations

import re

from fibersec._checks import warn
from fibersec.errors import InputError
from fibersec.files.tables.cells import Cell, Row, Sheet, require_size, unclosed_quote
from fibersec.files.tables.headers import bare_unit, find_header, is_number, is_units_row, known_names
from fibersec.files.units import dimension_of

_DIGITS = frozenset("0123456789")


def best_sheet(candidates: list[Sheet], source: str, keys: frozenset[str]) -> tuple[Sheet, int]:
    """Return the sheet or the separator that gives the most table-like rows, and the index of its header.

    `keys` are those of the columns that are looked for.
    """
    scored = []
    for sheet in (sheet for sheet in candidates if sheet.head):
        start = find_header(sheet.head, keys)
        header, below = sheet.head[start][1], [cells for _, cells in sheet.head[start + 1 :]]
        named, wide = known_names(header, keys), sum(cell != "" for cell in header) > 1
        even = sum(len(cells) == len(header) for cells in below) / max(len(below), 1)
        numeric = any(is_number(cell) for cells in below[:5] for cell in cells)
        # Of sheets that name the same columns, or none, the first; but notes beside a table are seldom as long.
        length = 0 if sheet.separator or named else min(len(below), 3)
        scored.append(((named, numeric, wide and even > 0.5, wide and numeric, even, length), sheet, start))
    if not scored:
        raise InputError(f"{source} is empty; it needs a row of column names, and rows of values below.")
    _, best, start = max(scored, key=lambda entry: entry[0])
    for (named, numeric, *_), rival, _ in scored:
        if not best.separator and rival is not best and numeric and (named > 1 or not keys):
            other = rival.source.removeprefix(f"{source}, ")
            warn(f"Only {best.source} is read, though {other} has a table too; choose with --sheet (sheet= in Python).")
            break
    return best, start


def divide(sheet: Sheet, start: int, keys: frozenset[str], most_rows: int) -> tuple[list[Cell], list[Cell], list[Row]]:
    """Return the header, the row of units (empty if there is none) and the rows of values."""
    source, (top, header) = sheet.source, sheet.head[start]
    if 2 * sum(map(is_number, header)) > sum(cell != "" for cell in header):
        raise InputError(f"{source}, row {top} holds numbers, where names are needed; add a row of column names.")
    units: list[Cell] = []
    body: list[Row] = []
    for number, cells in sheet.rows():
        if number <= top or cells in (header, units):
            continue
        spans_lines = sheet.separator and "\n" in "".join(cells)  # type: ignore[arg-type]
        if spans_lines and any(_holds_rows(str(cell), sheet.separator, len(header)) for cell in cells):
            raise unclosed_quote(source, number)
        # Most rows are told from a heading by their first digit.
        for cell in reversed(cells):
            if not isinstance(cell, str) or (cell[:1] in _DIGITS and cell[:2] != "1/"):
                break
        else:
            if str(cells[0]).startswith(("# ", "```")) or all(re.fullmatch("[-=:]{3,}|", str(c)) for c in cells):
                continue
            of_units = is_units_row(cells, header)
            if of_units and not body and not any(map(bare_unit, units)):
                units = cells
                continue
            if of_units and not body and not any(map(bare_unit, cells)):
                continue
            new_units = of_units and sum(bool(dimension_of(bare_unit(cell))) for cell in cells) > (0 if keys else 1)
            if not any(map(is_number, cells)) and (new_units or known_names(cells, keys) > 1):
                raise InputError(
                    f"{source}, row {number} starts a second table, with other columns or units; "
                    "give each table its own file or sheet."
                )
        body.append((number, cells))
    if not body:
        raise InputError(f"{source} has no rows of values below its column names, which are in row {top}.")
    require_size(source, len(body), len(header), most_rows)
    return header, units, body


def _holds_rows(cell: str, separator: str, width: int) -> bool:
    if "\n" not in cell or cell.count(separator) < (in_a_row := max(width - 1, 1)):
        return False
    lines = cell.split("\n")
    # Two stray quotation marks in one column enclose the end of one row and the start of the next.
    numeric = any(is_number(piece.strip()) for line in lines for piece in line.split(separator))
    return numeric or any(line.count(separator) >= in_a_row for line in lines[1:])
