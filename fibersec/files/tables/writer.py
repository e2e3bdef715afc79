"""Tables out, as CSV, TSV or xlsx. A user's text stays text: no spreadsheet takes it for a formula."""

from __future__ import annotations

import codecs
import io
import itertools
import math
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from fibersec.errors import InputError
from fibersec.files.atomic import PathLike, replacing, write_bytes

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

FORMULA_STARTS = tuple("=+-@＝＋－＠")
_SIGNED_NUMBER = re.compile(r"[-+][0-9.,]*(?:[eE][-+]?[0-9]+)?")
_SHEET_ROWS = 1_048_576
_ROWS_AT_ONCE = 50_000
_POWERS_OF_TEN = np.array([float(10**power) for power in range(15)])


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
    texts = [frame.iloc[:, i].dropna().unique() for i, kind in enumerate(frame.dtypes) if kind.kind not in "fiub"]
    is_ascii = all(str(text).isascii() for text in itertools.chain(frame.columns, *texts))
    with replacing(path) as draft, draft.open("wb") as file:
        # Excel needs the mark to see UTF-8; ASCII goes without, since the mark trips simpler readers.
        file.write(b"" if is_ascii else codecs.BOM_UTF8)
        file.writelines(_csv_parts(frame, "\t" if suffix == ".tsv" else ","))


def csv_text(frame: pd.DataFrame, separator: str = ",") -> str:
    """Return `frame` as CSV, to ten figures. Text that looks like a formula gets an apostrophe before it."""
    return b"".join(_csv_parts(frame, separator)).decode()


def _csv_parts(frame: pd.DataFrame, separator: str) -> Iterator[bytes]:
    """Yield the header, and then the rows. Arrow makes their text ten times sooner than pandas does."""
    import pyarrow as pa
    import pyarrow.compute as pc

    yield (separator.join(_field(str(name), separator) for name in frame.columns) + "\n").encode()
    lone = '""' if frame.shape[1] == 1 else ""  # an empty line would be no row
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        columns = [_texts(column, separator) for _, column in frame.iloc[start : start + _ROWS_AT_ONCE].items()]
        lines = pc.binary_join_element_wise(*columns, separator, null_handling="replace", null_replacement=lone)
        whole = pa.ListArray.from_arrays([0, len(lines)], lines)
        yield pc.binary_join(whole, "\n")[0].as_buffer().to_pybytes() + b"\n"


def _texts(column: pd.Series, separator: str) -> pa.Array:
    import pandas as pd
    import pyarrow as pa
    import pyarrow.compute as pc

    if column.dtype.kind in "iu":
        return pa.array(column).cast(pa.string())
    if column.dtype.kind != "f":
        codes, values = pd.factorize(column.map(_as_text) if column.dtype == object else column)
        texts = pa.array([_field(str(value), separator) or None for value in values], pa.string())
        return texts.take(pa.array(codes, mask=codes < 0))
    values = column.to_numpy(np.float64, na_value=np.nan) + 0.0  # -0.0 becomes 0.0
    size = np.abs(values)
    plain = (size >= 1e-4) & (size < 1e9)  # where Arrow's shortest text has no exponent
    scale = _POWERS_OF_TEN[9 - np.floor(np.log10(np.where(plain, size, 1.0))).astype(np.intp)]
    texts = pa.array(np.rint(np.where(plain, values, 0.0) * scale) / scale, mask=np.isnan(values)).cast(pa.string())
    others = ~plain & (size > 0)
    return pc.replace_with_mask(texts, others, pa.array([f"{x:.10g}" for x in values[others].tolist()], pa.string()))


def _as_text(value: Any) -> Any:
    """Return a cell of a mixed column as text, or as it is if it is missing."""
    import pandas as pd

    return value if pd.isna(value) is True else str(value)


def _field(text: str, separator: str) -> str:
    text = text if text.isascii() else text.encode(errors="replace").decode()  # a lone surrogate has no UTF-8
    if text.lstrip().startswith(FORMULA_STARTS) and not _SIGNED_NUMBER.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in (separator, '"', "\n", "\r")) else text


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
