"""A member's forces at several stations, as the one load and the two end ratios that a design code checks."""

from __future__ import annotations

import contextlib
import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec._row_group import Indices
from fibersec.errors import InputError
from fibersec.files.numbers import plain, split_number
from fibersec.files.tables.column import TableColumn
from fibersec.files.tables.headers import key
from fibersec.files.units import dimension_of, unit_factor

_WORDS = {
    0.0: "i iend endi start begin a enda bottom bot base lower 柱脚 脚 下 下端 始端 i端",
    0.5: "mid middle midspan midheight centre center c m 中央",
    1.0: "j jend endj end b endb top upper 柱頭 頭 上 上端 終端 j端",
}
_POSITIONS = {word: position for position, words in _WORDS.items() for word in words.split()}
_STRAIGHT = 0.02  # of the greatest moment: a diagram that is this near to a straight line has no transverse load
_NOISE = 2e-3  # of the greatest moment about either axis, or of N for a shear force
_SAME_SHEAR = 0.05

# Where an end ratio comes from. All but the first leave it at 1, unless it is given.
END_MOMENTS, ONE_STATION, UNREAD, ENVELOPE, TRANSVERSE, UNSEEN = range(6)
REASONS = {
    ONE_STATION: "there is only one station",
    UNREAD: "the stations do not show which are the two ends",
    ENVELOPE: "the rows are an envelope, or a station has several moments",
    TRANSVERSE: "the moment is not linear between the ends, as under a transverse load",
    UNSEEN: "the shear differs between the ends, so a transverse load may give a greater moment than the table has",
}


class Stations(NamedTuple):
    """Each point's `position` along its member, or NaN. It is a share of the length where `is_word`.

    `in_mm` says that the positions are lengths with a unit.
    """

    position: Floats
    is_word: NDArray[np.bool_]
    in_mm: bool = False


class Spans(NamedTuple):
    """For each member and load case: its greatest `forces` (N, Mx, My, Vx, Vy), and its `least_N`.

    `end_ratios` and their `reasons` have a row for x and a row for y. `point` is one of the case's points, and `length`
    the distance between its ends in mm, or NaN.
    """

    forces: Floats
    least_N: Floats
    end_ratios: Floats
    reasons: Indices
    point: Indices
    length: Floats


def read_stations(column: TableColumn) -> Stations:
    """Return the stations of a column that holds distances, or words such as I and J."""
    codes, cells = pd.factorize(np.array(column.cells, dtype=object))
    # A node's number may follow the end, as in I[12].
    named = [_POSITIONS.get(key(re.sub(r"[\[(].*", "", plain(str(cell))))) for cell in cells]
    numbers = [
        _distance(column, cell) if word is None else (word, False) for cell, word in zip(cells, named, strict=True)
    ]
    position, has_unit = np.array(numbers).T
    return Stations(position[codes], np.array([word is not None for word in named])[codes], bool(has_unit.all()))


def ends_of(group: Indices, position: Floats) -> tuple[Indices, Indices, Indices]:
    """Return the points in the order of their groups and positions, and where each group starts and ends in it."""
    order = np.lexsort((position, group))
    first = np.flatnonzero(np.diff(group[order], prepend=-1))
    return order, first, np.append(first[1:], len(order)) - 1


def spans_of(group: Indices, stations: Stations, loads: Floats, is_envelope: NDArray[np.bool_]) -> Spans:
    """Return one span for each group of points. Equal signs at its two ends mean single curvature."""
    order, first, last = ends_of(group, stations.position)
    own = np.repeat(np.arange(len(first)), last - first + 1)
    x, is_word, loads = stations.position[order], stations.is_word[order], loads[:, order]

    def anywhere(condition: NDArray[np.bool_]) -> NDArray[np.bool_]:
        return np.logical_or.reduceat(condition, first, axis=-1)

    low, high = (extreme.reduceat(loads, first, axis=1) for extreme in (np.minimum, np.maximum))
    greatest = np.where(high >= -low, high, low)
    M, V, size, length = loads[1:3], loads[[4, 3]], np.abs(greatest[1:3]), x[last] - x[first]
    tolerance = (_STRAIGHT * size + _NOISE * size.max(axis=0))[:, own]
    near, far = M[:, first], M[:, last]
    with np.errstate(divide="ignore", invalid="ignore"):
        line = near[:, own] + (far - near)[:, own] * (x - x[first][own]) / length[own]
        ratios = np.where(np.abs(near) >= np.abs(far), far / near, near / far)
    is_repeat = (np.diff(x, prepend=np.nan) == 0) & (np.diff(own, prepend=-1) == 0)
    clash = is_repeat & (np.abs(np.diff(M, prepend=0.0)) > tolerance).any(axis=0)
    shear_step = np.abs(V[:, first] - V[:, last]) - _SAME_SHEAR * np.abs(greatest[[4, 3]])
    conditions = {
        ENVELOPE: anywhere(clash | is_envelope[order]),
        ONE_STATION: (first == last) | (length == 0),
        UNREAD: np.isnan(length) | (anywhere(is_word) & ((x[first] != 0) | (x[last] != 1))),
        TRANSVERSE: anywhere(np.abs(M - line) > tolerance),
        UNSEEN: (last - first == 1) & (shear_step > _NOISE * np.abs(greatest[0])),
    }
    reasons = np.select([np.broadcast_to(c, size.shape) for c in conditions.values()], list(conditions), END_MOMENTS)
    ratios = np.where((reasons == END_MOMENTS) & ~np.isnan(ratios), ratios + 0.0, 1.0)
    greatest[0] = high[0]
    return Spans(greatest, low[0], ratios, reasons, order[first], length if stations.in_mm else length * np.nan)


def _distance(column: TableColumn, cell: object) -> tuple[float, bool]:
    """Return a station's number, and whether it is in mm."""
    with contextlib.suppress(InputError):
        if parts := split_number(str(cell)[:80], column.decimal):
            if dimension_of(unit := parts[1] or column.unit) == "length":
                return parts[0] * unit_factor(unit, "length"), True
            if parts[1] in ("", "%", "L"):
                return parts[0] / (100 if unit == "%" else 1), False
    return math.nan, False
