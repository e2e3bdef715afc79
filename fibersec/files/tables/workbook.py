"""The sheets of an xlsx workbook, as rows of cells."""

from __future__ import annotations

import io
import itertools
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from fibersec._checks import choice, warn
from fibersec.errors import InputError
from fibersec.files.tables.cells import HEAD_ROWS, UNCALCULATED, Cell, Percent, Row, Sheet, require_size, tidy

MOST_UNPACKED = 2**30  # bytes
_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)([0-9]+)")'
_FILLED = re.compile(_CELL + rb"[^>]*(?<!/)>")
_ERROR = re.compile(_CELL + rb'[^>]*\bt="e"[^>]*(?<!/)>.*?<(?:\w+:)?v>([^<]*)', re.DOTALL)
_FORMULA = re.compile(_CELL + rb"([^>]*)>\s*<(?:\w+:)?f\b([^>]*)(?:/>|>[^<]*</(?:\w+:)?f>)\s*+(?:<(?:\w+:)?v>([^<]*))?")
_ARRAY = re.compile(rb'(?=.*\bt="array").*\bref="[A-Z]+[0-9]+:([A-Z]+)([0-9]+)"')
_BUILT_IN_PERCENTS = ("9", "10")
_YES = ("1", "true")


class _Settings(NamedTuple):
    """What a workbook says of all its sheets."""

    calculation: dict[str, str]
    percent_styles: list[int]


def sheets(data: bytes, source: str, wanted: str | None, most_rows: int) -> list[Sheet]:
    """Return the sheet called `wanted`, or else every visible one."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED:
                raise InputError(f"{source} unpacks to more than the limit of 1 GB; save the table alone, as CSV.")
            parts = _parts(archive)
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            names = [sheet.name for sheet in book.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
            if wanted is not None:
                names = [choice("sheet", wanted, book.sheet_names)]
            places = {name: f"{source}, sheet {name!r}" if len(parts) > 1 else source for name in names}
            settings = _settings(archive)
            return [_sheet(book, n, archive.read(parts[n]), places[n], most_rows, settings) for n in names]
    except (CalamineError, zipfile.BadZipFile, zlib.error, ElementTree.ParseError, KeyError, EOFError):
        raise InputError(f"{source} is damaged, or is not an xlsx workbook; save it as .xlsx or as CSV.") from None


def _parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Return the member of the archive that holds each sheet."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
    parts = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        target = targets[{key.rpartition("}")[2]: value for key, value in sheet.items()}["id"]]
        parts[sheet.attrib["name"]] = target[1:] if target.startswith("/") else f"xl/{target}"
    return parts


def _settings(archive: zipfile.ZipFile) -> _Settings:
    calculation = ElementTree.fromstring(archive.read("xl/workbook.xml")).find("{*}calcPr")
    styles = ElementTree.fromstring(archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else "<a/>")
    percent: dict[str | None, bool] = dict.fromkeys(_BUILT_IN_PERCENTS, True)
    for custom in styles.iterfind("{*}numFmts/{*}numFmt"):
        # A % in quotes or after a backslash is only shown; it does not multiply by 100.
        percent[custom.get("numFmtId")] = "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom.get("formatCode", ""))
    shown = [i for i, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf")) if percent.get(style.get("numFmtId"))]
    return _Settings({} if calculation is None else calculation.attrib, shown)


def _sheet(book: CalamineWorkbook, name: str, xml: bytes, source: str, most_rows: int, settings: _Settings) -> Sheet:
    # Calamine fills the whole rectangle out to the farthest cell, so that is measured first.
    letters, last = {b"A"}, b"0"
    for found in _FILLED.finditer(xml):
        letters.add(found[1])
        last = found[2]
    require_size(source, int(last) - HEAD_ROWS, 1, most_rows)
    require_size(source, int(last), max(map(_column_index, letters)) + 1, most_rows + HEAD_ROWS)
    sheet = book.get_sheet_by_name(name)
    grid: list[list[Any]] = sheet.to_python(skip_empty_area=False)
    # It also gives an error, or a formula never calculated, as an empty cell, which would take a default.
    if b't="e"' in xml:
        for column, row, text in _ERROR.findall(xml):
            _put(grid, int(row) - 1, _column_index(column), text.decode(errors="replace"))
    if re.search(rb"[<:]f[ >]", xml):
        _mark_uncalculated(grid, xml, source, settings.calculation)
    if settings.percent_styles:
        _mark_percents(grid, xml, settings.percent_styles)
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for below in grid[top + 1 : bottom + 1]:
            if any(cell != "" for cell in below) and left < min(len(below), len(grid[top])):
                below[left] = grid[top][left]

    def rows() -> Iterator[Row]:
        for number, raw in enumerate(grid, start=1):
            cells = [_cell(value) for value in raw]
            if any(cell != "" for cell in cells):
                yield number, cells

    return Sheet(source, "", list(itertools.islice(rows(), HEAD_ROWS)), rows)


def _mark_uncalculated(grid: list[list[Any]], xml: bytes, source: str, calculation: dict[str, str]) -> None:
    # Programs that cannot calculate save 0 for each formula, and ask Excel to calculate when it opens the file.
    placeholders = (b"", b"0") if calculation.get("fullCalcOnLoad") in _YES else (b"",)
    for column, row, of_cell, of_formula, value in _FORMULA.findall(xml):
        if value in placeholders and (value or b't="str"' not in of_cell):
            last_column, last_row = array.groups() if (array := _ARRAY.match(of_formula)) else (column, row)
            for i in range(int(row) - 1, max(min(int(last_row), len(grid)), int(row))):
                for j in range(_column_index(column), _column_index(last_column) + 1):
                    _put(grid, i, j, UNCALCULATED)
    if calculation.get("calcMode") == "manual" and calculation.get("calcOnSave", "1") not in _YES:
        warn(
            f"{source} is set to manual calculation, so its formulas may be out of date; press F9 in Excel and save it."
        )


def _mark_percents(grid: list[list[Any]], xml: bytes, styles: list[int]) -> None:
    styled = _CELL + rb'[^>]*\bs="(?:%b)"[^>]*(?<!/)>' % "|".join(map(str, styles)).encode()
    for column, row in re.findall(styled, xml):
        i, j = int(row) - 1, _column_index(column)
        if i < len(grid) and j < len(grid[i]) and type(grid[i][j]) in (float, int):
            grid[i][j] = Percent(grid[i][j])


def _put(grid: list[list[Any]], row: int, column: int, text: str) -> None:
    grid.extend([] for _ in range(row + 1 - len(grid)))
    grid[row].extend([""] * (column + 1 - len(grid[row])))
    grid[row][column] = text


def _column_index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1


def _cell(value: Any) -> Cell:
    if type(value) in (float, int):
        return int(value) if abs(value) < 1e15 and value == int(value) else value
    return value if type(value) is Percent else tidy(str(value))
