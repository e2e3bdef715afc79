"""The names that join a schedule to its loads, and the columns that hold them."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from fibersec._row_group import Indices
from fibersec.errors import InputError
from fibersec.files.numbers import plain
from fibersec.files.tables.column import EMPTY, TableColumn
from fibersec.files.tables.headers import key
from fibersec.files.tables.table import Table

# Headers, the likeliest first.
FRAME = "member member_name member_id member_no frame frame_name frame_id unique_name 部材 部材名 部材番号"
MEMBER = (
    f"{FRAME} column column_name column_id col element element_id elem mark 部材符号 符号 柱符号 柱 柱名 要素 要素番号"
)
ANY_NAME = "name id label no 名称 名前"  # of a member or of a load case
STOREY = "storey story floor level 階 層"


def same_name(cell: object) -> str:
    """Return a name without what typing and spreadsheets change: case, width, spaces, and the zeros of 007 or 101.0."""
    text = "" if cell in EMPTY else plain(str(cell)).casefold()
    if whole := re.fullmatch(r"0*([0-9]+)(?:[.,]0{1,2}|\.0{4,})?", text):  # 1.000 may be a thousand
        return whole[1]
    return re.sub(r"(?<![0-9]) | (?![0-9])", "", text)


def coded_names(column: TableColumn | None, count: int) -> tuple[Indices, list[str]]:
    """Return each row's position among a column's different names, and those names. With no column there is one."""
    if column is None:
        return np.zeros(count, dtype=np.intp), [""]
    codes, cells = pd.factorize(np.array(column.cells, dtype=object))
    merged, names = pd.factorize(np.array([same_name(cell) for cell in cells], dtype=object))
    return merged[codes], names.tolist()


def columns_called(table: Table, name: str, headers: str) -> list[TableColumn]:
    """Return the columns that may give `name`: the one that the user chose, or else those with any of `headers`."""
    own = [table.known[name]] if name in table.known else []
    if name in table.chosen:
        return own
    free = [*own, *table.extras()]
    return [column for header in headers.split() for column in free if key(column.name) == key(header)]


def names_in(column: TableColumn) -> set[str]:
    """Return the different names in a column."""
    return set(map(same_name, set(column.cells))) - {""}


def matching(
    ours: Sequence[TableColumn], theirs: Sequence[TableColumn], source: str
) -> tuple[TableColumn, TableColumn]:
    """Return the column of the schedule, and that of the loads in `source`, which name the same members."""
    names = {column: names_in(column) for column in (*ours, *theirs)}
    pairs = [(own, other) for own in ours for other in theirs if names[own] & names[other]]
    pairs = [pair for pair in pairs if key(pair[0].name) == key(pair[1].name)] or pairs or [(ours[0], theirs[0])]
    for pair in pairs[1:]:
        for first, rival, name in zip(pairs[0], pair, ("name", "member"), strict=True):
            if first is not rival and list(map(same_name, first.cells)) != list(map(same_name, rival.cells)):
                raise InputError(
                    f"{source if name == 'member' else 'The schedule'}: both {first.header!r} and {rival.header!r} may "
                    f'name the members; choose one, as in --column "{name}={first.header}".'
                )
    return pairs[0]
