"""Column names: their units, the known columns that they stand for, and the row that holds them."""

from __future__ import annotations

import difflib
import functools
import re
from collections.abc import Sequence
from typing import NamedTuple

from fibersec.files.numbers import plain, split_number
from fibersec.files.tables.cells import Cell, Row
from fibersec.files.units import dimension_of

_BRACKETED = re.compile(r"(.*?)[ _,]*[(\[{<【〔]([^()\[\]]*)[)\]}>】〕]")
_LENGTH_NAME = re.compile(
    r"(?i)[BDHtre]|K?L[kxye]?|Lcr|tw|tf|OD|r.inner|.*(length|height|width|depth|span|ness|dia|meter|radius)"
)
_NO_UNIT = ("", "-", "--", "text", "unit", "units", "unitless", "none", "単位")


class Field(NamedTuple):
    """A column that a kind of table knows. Its dimension is None if it holds text."""

    name: str
    dimension: str | None
    aliases: str = ""  # other names that mean it, with spaces between
    near: str = ""  # names that may mean it or something else, and so are never read as it
    place: tuple[str, ...] = ()  # the table and the key of a job that it gives

    @property
    def keys(self) -> list[str]:
        return [key(name) for name in (self.name, *self.aliases.split())]


@functools.lru_cache(maxsize=4096)
def key(name: str) -> str:
    """Return a name without its case, spaces and punctuation: f'c, F_c and Fc are one name."""
    return re.sub(r"[^\w/]|_", "", plain(name)).lower()


@functools.lru_cache(maxsize=4096)
def split_header(header: str) -> tuple[str, str]:
    """Return a column's name and its unit, from `N (kN)`, `N [kN]`, `N_kN`, `N / kN` or `N in kN`.

    Whatever is in brackets is returned, since an unknown unit must be refused, not dropped.
    """
    text = plain(header)
    if (found := _BRACKETED.fullmatch(text)) and found[1]:
        return found[1], bare_unit(found[2])
    for gap in re.finditer(r" in |[ _,/:]+", text[:80]):
        name, unit = text[: gap.start()], text[gap.end() :]
        # One letter is more often a subscript, as in P_n, f_m and D/t.
        plausible = len(unit) > 1 or unit in "N%°" or (unit.lower() == "m" and _LENGTH_NAME.fullmatch(name))
        if name and plausible and dimension_of(unit):
            return name, unit
    return text, ""


def bare_unit(cell: Cell) -> str:
    """Return the unit that a cell states, without brackets; nothing for a dash or the like."""
    unit = plain(str(cell)).strip("()[]{}<>【】〔〕 ")
    return "" if unit.lower().rstrip(":") in _NO_UNIT else unit


def units_owner(header: str) -> str | None:
    """Return the key of the column whose units a column such as `fy_units` holds."""
    found = re.fullmatch(r"(?i)(.+?)(?:[ _.-]+\(?units?\)?|[ _]?単位)", plain(header))
    return key(found[1]) if found else None


def is_number(cell: Cell) -> bool:
    """Tell whether a cell is a number, with or without a unit."""
    if not isinstance(cell, str):
        return True
    parts = split_number(cell[:80])
    return parts is not None and (not parts[1] or dimension_of(parts[1]) is not None)


def is_units_row(cells: Sequence[Cell], header: Sequence[Cell] = ()) -> bool:
    """Tell whether a row holds units. A name merged down from the header counts for nothing."""
    filled = [cell for i, cell in enumerate(cells) if cell != "" and (i >= len(header) or cell != header[i])]
    units = [bare_unit(cell) for cell in filled]
    known = sum(not unit or dimension_of(unit) is not None for unit in units)
    numbers = any(is_number(cell) and not str(cell).startswith("1/") for cell in filled)
    return bool(filled) and not numbers and 2 * known > len(filled)


def known_names(cells: Sequence[Cell], keys: frozenset[str]) -> int:
    """Count the different known columns that a row names."""
    return len({key(split_header(cell)[0]) for cell in cells if isinstance(cell, str) and len(cell) < 80} & keys)


def find_header(head: Sequence[Row], keys: frozenset[str]) -> int:
    """Return the index of the header among a file's first rows, below any titles and group names."""
    filled = [[cell for cell in cells if cell != ""] for _, cells in head]
    numbers = [sum(map(is_number, cells)) for cells in filled]
    named = [known_names(cells, keys) if 2 * n < len(cells) else 0 for cells, n in zip(filled, numbers, strict=True)]
    if max(named):
        # A later table with more columns must not hide the first one.
        return next(i for i, count in enumerate(named) if count == max(named) or (count > 2 and not numbers[i]))
    widest, best, width = max(map(len, filled)), 0, 0
    for i, cells in enumerate(filled):
        if numbers[i] and 2 * width > widest and len(cells) <= width:
            break
        names = len(set(cells))
        if 2 * numbers[i] < len(cells) and names > width and not (width > 1 and is_units_row(cells)):
            best, width = i, names
        elif names == width and head[i][0] > head[i - 1][0] + 1 and not numbers[i] and any(numbers[i + 1 : i + 3]):
            best = i  # as wide as the details above it, but set off from them by an empty row
    return best


def resembled(name: str, fields: Sequence[Field]) -> Field | None:
    """Return the field that `name` may be a misspelling of."""
    own, first_word = key(name), re.split(r"[\W_]+", name)[0]
    for field in fields:
        if own in map(key, field.near.split()) or first_word == field.name:
            return field
        glued = name.removeprefix(field.name)  # as in NkN
        if field.dimension and 1 < len(glued) < len(name) and dimension_of(glued) == field.dimension:
            return field
        for known in field.keys:
            doubled_or_swapped = set(own) == set(known) and len(own) <= len(known) + 1
            close = len(known) > 3 and difflib.SequenceMatcher(None, own, known).ratio() >= 0.8
            if doubled_or_swapped or close or (len(known) > 3 and key(first_word) == known):
                return field
    return None
