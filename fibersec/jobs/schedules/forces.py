"""A table of forces, as analysis programs export it: a row for each member, load case and station."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec._row_group import Indices
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.numbers import plain
from fibersec.files.tables.column import TableColumn
from fibersec.files.tables.headers import Field, key
from fibersec.files.tables.table import Reading, Table
from fibersec.jobs.load_table import LOAD_FIELDS, SHEAR_FIELDS, load_column, loads_in
from fibersec.jobs.schedules.names import ANY_NAME, FRAME, MEMBER, STOREY, coded_names, columns_called
from fibersec.jobs.schedules.stations import (
    END_MOMENTS,
    REASONS,
    TRANSVERSE,
    Spans,
    Stations,
    ends_of,
    read_stations,
    spans_of,
)
from fibersec.methods.base import Method

_OF_CASES = " ".join(word for word in LOAD_FIELDS[0].aliases.split() if word not in ANY_NAME.split())
_CASE = f"{_OF_CASES} load_case/combo load_combo lc l/c 組合せ load 荷重 {ANY_NAME}"
_STATION = "station sta end member_end location loc position pos distance dist part 位置 端 端部"
_AT_ENDS = {
    axis: (Field(f"{axis}_i", "moment", f"{axis}_bot {axis}_bottom"), Field(f"{axis}_j", "moment", f"{axis}_top"))
    for axis in ("Mx", "My")
}
_LABELS = tuple(Field(name, None) for name in ("member", "case", "station", "storey"))
FORCE_FIELDS = (*_LABELS, *LOAD_FIELDS[1:], *_AT_ENDS["Mx"], *_AT_ENDS["My"])
_BOUND = re.compile(r"([ (\[_:.-]+(max|min)(imum)?|[ (\[_]*(最大|最小))[)\]]?$", re.IGNORECASE)  # as in ENV(max)
_ENVELOPE = re.compile(rf"{_BOUND.pattern}|(?<![a-z])env(e|elope)?(?![a-z])|\(all\)|包絡", re.IGNORECASE)
_SHORT_SPAN = 0.7  # of the member's length; rigid zones take less than the rest


class Conventions(NamedTuple):
    """What a user may say of a table's units and signs."""

    force_unit: str | None = None
    moment_unit: str | None = None
    compression_negative: bool = False
    end_actions: bool = False  # the moments act on the member's ends, so equal signs mean double curvature


class Cases(NamedTuple):
    """Loads to check: the rows N, Mx, My, Vx and Vy of `forces`, and a point of the table for each.

    Cases that stand for a whole member have its `spans`, and perhaps `end_ratios`. `total` counts the load cases.
    """

    forces: Floats
    points: Indices
    total: int
    end_ratios: Floats | None = None
    spans: Indices | None = None


def open_forces(path: PathLike, reading: Reading, shear: bool) -> Table:
    """Return the table, before it is known which column names the members."""
    return Table(path, reading, FORCE_FIELDS + SHEAR_FIELDS * shear)


class Forces:
    """The points of a table: its rows, or two for each row that has the moments of both ends.

    `member` and `storey` give each point's position among `members` and `storeys`, and `row` its row.
    """

    def __init__(self, table: Table, member: TableColumn | None, conventions: Conventions) -> None:
        self.table = table
        table.known.pop("member", None)
        table.known |= {"member": member} if member else {}
        for name, headers in ("station", _STATION), ("storey", STOREY), ("case", _CASE):
            found = (c for c in columns_called(table, name, headers) if name != "case" or not c.unit_dimension())
            table.known |= {name: column} if (column := next(found, None)) else {}
        self.has_ends = self._review_ends()
        table.absent |= {field.name for field in FORCE_FIELDS if field not in LOAD_FIELDS} - table.known.keys()
        self.row = np.tile(np.arange(len(table)), 1 + self.has_ends)
        self.loads = np.nan_to_num(loads_in(table, *conventions[:3])[:, self.row])
        self._stations = read_stations(table.known["station"]) if "station" in table.known else None
        if self.has_ends:
            for i, (axis, fields) in enumerate(_AT_ENDS.items(), start=1):
                if axis not in table.known:
                    ends = [load_column(table, field.name, conventions.moment_unit) for field in fields]
                    self.loads[i] = np.nan_to_num(np.concatenate(ends))
            self._stations = Stations(np.repeat([0.0, 1.0], len(table)), np.ones(len(self.row), dtype=bool))
        coded = [coded_names(table.known.get(name), len(table)) for name in ("member", "storey")]
        (self.member, self.members), (self.storey, self.storeys) = ((own[self.row], names) for own, names in coded)
        self._group = self.row if self.has_ends else self._groups()
        self._settle_signs(conventions.end_actions)

    @property
    def has_stations(self) -> bool:
        """Whether the table says where along a member each force acts."""
        return self._stations is not None

    def cases(self, points: Indices, method: Any, has_own_ratios: bool) -> Cases:
        """Return what `method` must check at some points. `has_own_ratios` says that the user gave its end ratios.

        A code with a length checks the member as a whole, and any other method each point.
        """
        spans = np.unique(self._group[points])
        if not (self.has_stations and takes_end_ratios(method)):
            return Cases(self.loads[:, points], points, len(spans) if self.has_stations else len(points))
        whole, count = self._spans, len(spans)
        # Less compression may mean less strength in bending, so both ends of N's range are checked.
        again = spans[whole.least_N[spans] < whole.forces[0, spans]]
        spans = np.concatenate([spans, again])
        forces, ratios = whole.forces[:, spans], whole.end_ratios[:, spans]
        forces[0, count:] = whole.least_N[again]
        if has_own_ratios:
            own, reasons = np.array(method._end_ratios)[:, None], whole.reasons[:, spans]
            ratios = np.where((reasons == END_MOMENTS) | (reasons >= TRANSVERSE), np.maximum(ratios, own), own)
        return Cases(forces, whole.point[spans], count, None if method.transverse_load else ratios, spans)

    def doubts(self, cases: Cases, method: Any) -> list[str]:
        """Return where the end moments could not give an end ratio, or may not be those of the whole member."""
        if cases.spans is None or cases.end_ratios is None:
            return []
        spans, doubts = cases.spans[: cases.total], []
        reasons = np.where(cases.end_ratios[:, : cases.total] == 1, self._spans.reasons[:, spans], END_MOMENTS)
        for reason in np.unique(reasons[reasons != END_MOMENTS]).tolist():
            count = int((reasons == reason).any(axis=0).sum())
            which = "every load case" if count == cases.total else f"{count:,} of {cases.total:,} load cases"
            doubts.append(f"In {which} the greatest moment is taken as uniform, because {REASONS[reason]}.")
        length = getattr(method, "member_length", None) or max(method.L, method.Ly or 0.0)
        if (spanned := self._spans.length[spans][(cases.end_ratios[:, : cases.total] < 1).any(axis=0)]).size and (
            spanned.min() < _SHORT_SPAN * length
        ):
            doubts.append(
                f"The stations span {spanned.min():.6g} mm, but the length is {length:.6g} mm. If the member runs on "
                "past them, they do not give the member's end ratio; give end_ratio = 1."
            )
        return doubts

    def convention(self, methods: Collection[Method], end_actions: bool) -> list[str]:
        """Return how the end ratios are found, if any method takes them."""
        if not any(map(takes_end_ratios, methods)):
            return []
        if not self.has_stations:
            repeats = "case" in self.table.known and int(self._group.max()) + 1 < len(self._group)
            return [
                "The loads have no column of stations, so each row is checked alone, under uniform moment unless an "
                "end_ratio is given."
                + " Rows repeat a member and a load case; if they are the member's ends, give --column station=NAME."
                * repeats
            ]
        if end_actions:
            return ["End moments of equal sign are taken as double curvature."]
        return [
            "End moments of equal sign are taken as single curvature, as in a moment diagram; "
            "if they mean double curvature, add --end-actions."
        ]

    def place(self, cases: Cases, i: int) -> dict[str, Any]:
        """Return the labels of one of the `cases`, and its row in the file."""
        table, point = self.table, int(cases.points[i])
        row = int(self.row[point])
        labels = {name: table.text(name, row) for name in ("storey", "case", "station") if name in table.known}
        if self.has_stations:
            station = "IJ"[point // len(table)] if self.has_ends else labels["station"]
            labels["station"] = station if cases.spans is None else "all"
        return labels | {"load_row": table.rows[row]}

    @cached_property
    def _spans(self) -> Spans:
        assert self._stations
        is_envelope = np.zeros(len(self.table), dtype=bool)
        for column in (column for column in self.table.extras() if key(column.name) in ("steptype", "maxmin")):
            codes, words = coded_names(column, len(self.table))
            is_envelope |= np.isin(words, ("max", "min"))[codes]
        if "case" in self.table.known:
            codes, names = pd.factorize(np.array(self.table.known["case"].cells, dtype=object))
            is_envelope |= np.array([bool(_ENVELOPE.search(plain(str(name)))) for name in names])[codes]
        return spans_of(self._group, self._stations, self.loads, is_envelope[self.row])

    def _groups(self) -> Indices:
        """Return the same number for the rows that are stations of one member under one load case."""
        table, group = self.table, pd.factorize(self.member * len(self.storeys) + self.storey)[0]
        # One mark may stand for several frames. Elements are not told apart, since a member may have several.
        frames = [column for header in FRAME.split() for column in table.extras() if key(column.name) == key(header)]
        for column in [*frames, *filter(None, [table.known.get("case")])]:
            codes, names = pd.factorize(np.array(column.cells, dtype=object))
            if column not in frames:  # the two bounds of an envelope are one case
                codes = pd.factorize(np.array([_BOUND.sub("", plain(str(name))) for name in names], dtype=object))[0][
                    codes
                ]
            group = pd.factorize(group * len(table) + codes)[0]
        return group

    def _review_ends(self) -> bool:
        """Tell whether each row has the moments of both ends, and refuse a table that has only some of them."""
        known, source = self.table.known, self.table.source
        axes = [axis for axis, fields in _AT_ENDS.items() if any(field.name in known for field in fields)]
        for axis in axes:
            for field in _AT_ENDS[axis]:
                self.table.require(field.name, example="member,case,N (kN),Mx_i (kNm),Mx_j (kNm)")
            for name in known.keys() & {axis, "M", "station"}:
                raise InputError(
                    f"{source} has {axis} at both ends, and also {known[name].header!r}; "
                    f"leave one out, as with --column {name}=none."
                )
        for column in self.table.extras() if axes else ():
            if re.fullmatch(r"m[xy](m|c|mid|middle|midspan|centre|center|max)", key(column.name)):
                raise InputError(
                    f"{source}: {column.header!r} would not be checked. For a moment between the ends, give each "
                    "station its own row, with a column station."
                )
        self.table.absent.update(axes)
        return bool(axes)

    def _settle_signs(self, end_actions: bool) -> None:
        """Give the far end the signs of a moment diagram, if the table has the actions on the member's ends."""
        source = self.table.source
        if self._stations is None:
            if end_actions:
                raise InputError(f"--end-actions is given, but {source} has no stations; give --column station=NAME.")
            return
        order, first, last = ends_of(self._group, self._stations.position)
        near, far = order[first[first < last]], order[last[first < last]]
        N_near, N_far = self.loads[0, near], self.loads[0, far]
        is_reversed = np.abs(N_near + N_far) < 0.2 * np.abs(N_near - N_far)
        reverses = 2 * is_reversed.sum() > np.count_nonzero(N_near)
        if reverses and not end_actions:
            raise InputError(
                f"{source}: N changes its sign from one end to the other, as in row "
                f"{self.table.rows[self.row[far[is_reversed.argmax()]]]}. If these are the actions on each member's "
                "ends, add --end-actions; N then has the sign of the first end."
            )
        if end_actions:
            x = self._stations.position[order]
            for i in np.flatnonzero((last - first != 1) | ~(x[first] < x[last]))[:1]:
                raise InputError(
                    f"{source}, row {self.table.rows[self.row[order[last[i]]]]}: --end-actions needs the two ends "
                    "of each member and load case, such as I and J, and no other station."
                )
            self.loads[slice(None) if reverses else slice(1, 3), far] *= -1


def takes_end_ratios(method: Method) -> bool:
    """Tell whether a method checks a member, and not only its section."""
    return hasattr(method, "end_ratio") and getattr(method, "L", None) is not None


def member_columns(table: Table, *, any_name: bool = True) -> list[TableColumn]:
    """Return the columns of a table of forces that may name its members."""
    return columns_called(table, "member", f"{MEMBER} {ANY_NAME}" if any_name else MEMBER)
