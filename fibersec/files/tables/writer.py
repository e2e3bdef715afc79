"""Tables out, as CSV, TSV or xlsx. A user's text stays text: no spreadsheet takes it for a formula."""

from __future__ import annotations

import io
import math
import re
import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fibersec.errors import InputError
from fibersec.files.atomic import PathLike, write_bytes, write_text

if TYPE_CHECKING:
    import pandas as pd

FORMULA_STARTS = tuple("=+-@＝＋－＠")
_SIGNED_NUMBER = re.compile(r"[-+][0-9.,]*(?:[eE][-+]?[0-9]+)?")
_SHEET_ROWS = 1_048_576


def table_format(path: PathLike) -> str:
    """Return the suffix of `path`, if a table can be written there. Ask before a long run, not after it."""
    suffix = Path(path).suffix.lower()
    if suffix not in (".csv", ".tsv", ".xlsx"):
        raise InputError(f"Cannot write a table as {path}; end the name with .csv, .tsv or .xlsx.")
    return suffix


def write_table(frame: pd.DataFrame, path: PathLike) -> None:
    """Write `frame` atomically, in the format that the suffix of `path` names."""
    suffix = table_format(path)
    if suffix == ".xlsx":
        write_bytes(path, _workbook(frame))
        return
    text = csv_text(frame, "\t" if suffix == ".tsv" else ",")
    # Excel needs the mark to see UTF-8; ASCII goes without, since the mark trips simpler readers.
    write_text(path, text, "utf-8" if text.isascii() else "utf-8-sig")


def csv_text(frame: pd.DataFrame, separator: str = ",") -> str:
    """Return `frame` as CSV, to ten figures. Text that looks like a formula gets an apostrophe before it."""
    safe = frame.copy()
    for i, kind in enumerate(frame.dtypes):
        if kind.kind == "f":
            safe.isetitem(i, (frame.iloc[:, i] + 0.0).array)  # -0.0 becomes 0.0
        elif kind.kind not in "iub":
            safe.isetitem(i, frame.iloc[:, i].astype(object).map(_inert).array)
    header = [_inert(str(name)) for name in frame.columns]
    return safe.to_csv(index=False, header=header, sep=separator, float_format="%.10g", lineterminator="\n")


def _inert(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip().startswith(FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(value):
        return f"'{value}"
    return value


def _workbook(frame: pd.DataFrame) -> bytes:
    import xlsxwriter

    if len(frame) >= _SHEET_ROWS:
        raise InputError(f"{len(frame):,} rows do not fit on a sheet, which holds {_SHEET_ROWS - 1:,}; write a .csv.")
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as book:
        sheet, bold = book.add_worksheet("fibersec"), book.add_format({"bold": True, "bottom": 1})
        for j, name in enumerate(frame.columns):
            texts = [value for value in frame.iloc[:200, j] if isinstance(value, str)]
            sheet.set_column(j, j, min(max(_width(str(name)) + 4, 11, *(_width(text) + 1 for text in texts)), 60))
            sheet.write_string(0, j, str(name), bold)
        cells = frame.astype(object).where(frame.notna(), None)
        for i, row in enumerate(cells.itertuples(index=False, name=None), start=1):
            for j, value in enumerate(row):
                if isinstance(value, bool):
                    sheet.write_boolean(i, j, value)
                elif isinstance(value, (int, float)) and math.isfinite(value):
                    sheet.write_number(i, j, value)
                elif value is not None and value != "":
                    sheet.write_string(i, j, str(value))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(frame), max(frame.shape[1] - 1, 0))
    return content.getvalue()


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)
