"""Results as a person reads them: headings with units, and numbers to a sensible length."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fibersec._dimensions import split_column
from fibersec._label import in_words, name_in_words
from fibersec.analysis.load_cases import rounded_up

_FIGURES = 4
_NOISE = 1e-6  # of a printed unit; strains and curvatures, which are small, have their own
_SMALL_NOISE = 1e-14
_MOST_COLUMNS = 9


class Grid(NamedTuple):
    """A table of text. `numeric` marks the columns that align on the right."""

    header: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def split_unit(column: str) -> tuple[str, str]:
    """Return a column's name in words, and its unit: "M_max_kNm" gives "M max" and "kNm"."""
    name, _, unit = split_column(column)
    return name_in_words(name), unit.symbol


def grid(rows: Sequence[Mapping[Any, Any]], labels: Sequence[str] | None = None, *, turned: bool = False) -> Grid:
    """Lay out rows of results. With their `labels`, a table too wide for the page is turned on its side."""
    names = dict.fromkeys(name for row in rows for name in row)
    values = {name: [row.get(name) for row in rows] for name in names}
    columns = {name: column for name, column in values.items() if any(map(_is_known, column))}
    header = [f"{name} ({unit})" if unit else name for name, unit in map(split_unit, columns)]
    largest: dict[str, float] = {}
    for name, column in columns.items():
        unit = split_unit(name)[1]
        largest[unit] = max([largest.get(unit, 0.0), *_sizes(column, 0.0)])
    cells = [_cells(name, column, largest[split_unit(name)[1]]) for name, column in columns.items()]
    if labels is not None and (turned or (len(columns) > _MOST_COLUMNS and len(rows) <= 4)):
        lines = [[name, *column] for name, column in zip(header, cells, strict=True)]
        return Grid(["", *labels], lines, [False] + [True] * len(rows))
    numeric = [any(map(_is_number, column)) for column in columns.values()]
    return Grid(header, [list(row) for row in zip(*cells, strict=True)], numeric)


def printable(text: str) -> str:
    """Return a user's text on one line, with nothing that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f]+", " ", text)


def _cells(column: str, values: Sequence[Any], scale: float) -> list[str]:
    """Print a column with the same decimals: four figures of the largest, or fewer if they are exact.

    A value that is tiny beside `scale`, the table's largest in the same unit, is a solver's noise and prints as 0.
    """
    if column.endswith("utilization"):
        return [rounded_up(value) if _is_number(value) else "-" for value in values]
    unit = split_unit(column)[1]
    small = unit in ("", "rad") or unit.startswith("1/")
    noise = max(_SMALL_NOISE if small else _NOISE, _NOISE * scale if unit else 0.0)
    sizes = _sizes(values, noise)
    largest = max(sizes, default=1.0)
    if 1e-3 <= largest < 1e7:
        most = max(_FIGURES - 1 - math.floor(math.log10(largest)), int(largest < 1e5))
        exact = (n for n in range(most) if all(abs(size - round(size, n)) < 1e-9 * size for size in sizes))
        form = f"z.{next(exact, most)}f"
    else:
        form = f".{_FIGURES - 1}e"
    return [
        (format(value, form) if abs(value) > noise or "f" in form else "0") if _is_number(value) else _word(value)
        for value in values
    ]


def _sizes(values: Sequence[Any], noise: float) -> list[float]:
    return [abs(value) for value in values if _is_number(value) and noise < abs(value) < math.inf]


def _word(value: Any) -> str:
    return printable(in_words(value)) if _is_known(value) else "-"


def _is_number(value: Any) -> bool:
    return isinstance(value, float | int) and not isinstance(value, bool) and not math.isnan(value)


def _is_known(value: Any) -> bool:
    return value is not None and value != "" and not (isinstance(value, float) and math.isnan(value))
