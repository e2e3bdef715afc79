"""A schedule joined to its loads: the governing case of each member, and the names that have no match."""

from __future__ import annotations

import collections
import difflib
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fibersec._dimensions import shown_in
from fibersec._label import label_with_units
from fibersec._row_group import Indices
from fibersec._warnings import kept
from fibersec.analysis.check import worst_case
from fibersec.analysis.load_cases import rounded_up
from fibersec.errors import FibersecError, InputError
from fibersec.files.tables.table import Table
from fibersec.jobs.load_table import warn_of_unchecked_shear
from fibersec.jobs.schedules.forces import Conventions, Forces, member_columns, takes_end_ratios
from fibersec.jobs.schedules.members import Schedule
from fibersec.jobs.schedules.names import ANY_NAME, MEMBER, STOREY, columns_called, matching, same_name
from fibersec.jobs.section_table import section_label

if TYPE_CHECKING:
    from matplotlib.axes import Axes

NO_LOADS, NO_SECTION = "no-loads", "no-section"
_FIRST = (
    "member storey section utilization status case station N_kN Mx_kNm My_kNm Vx_kN Vy_kN method end_ratio end_ratio_y "
    "cases load_row N_capacity_kN Mx_capacity_kNm My_capacity_kNm route note"
)
_DRAWN = 20  # members
_MOST_SUGGESTED = 200  # names; each suggestion compares a name with all the others

Name = tuple[str, str]  # a storey and a member
Row = dict[str, Any]
_NOMINAL = (
    "The strain-limit and plastic methods give the nominal strength of the section, with no safety factor and no "
    'buckling. For a design check, choose a code, as in --method "ec4(design=true)".'
)


class ScheduleCheck:
    """`results` has a row for each member and method, worst first, and then one for each name with no match.

    Its index is the member's row in the schedule, or -1. `notes` say how the tables were joined and read.
    """

    def __init__(self, schedule: Schedule, loads: Table, conventions: Conventions, units: str) -> None:
        self.schedule, self.units, table = schedule, units, schedule.table
        ours, theirs = columns_called(table, "name", f"{MEMBER} {ANY_NAME} specimen"), member_columns(loads)
        for found, own, name in (ours, table, "name"), (theirs, loads, "member"):
            if not found:
                raise InputError(
                    f"{own.source} has no column that names the members. Its columns are {own.listed_headers()}. "
                    f"Call one 'member', or point to it with --column {name}=NAME."
                )
        table.known["name"], member = matching(ours, theirs, loads.source)
        self.forces = Forces(loads, member, conventions)
        self._names = [("", same_name(cell)) for cell in table.known["name"].cells]
        storeys = columns_called(table, "storey", STOREY)
        # A mark such as C1 is often used on every storey. A schedule's storey may also be only a label, as 1-3 is.
        self._by_storey = bool(storeys and "storey" in loads.known) and (
            len(set(self._names)) < len(table) or set(map(same_name, storeys[0].cells)) <= set(self.forces.storeys)
        )
        if self._by_storey:
            table.known["storey"] = storeys[0]
            self._names = [(same_name(cell), own) for cell, (_, own) in zip(storeys[0].cells, self._names, strict=True)]
        self.methods = list(dict.fromkeys(method for member in schedule.members for method in member.methods))
        self.notes = [
            f"The members are matched by {table.known['name'].header!r} in the schedule and {member.header!r} in the "
            f"loads{', storey by storey' * self._by_storey}.",
            *self.forces.convention(self.methods, conventions.end_actions),
            *[_NOMINAL] * any(method.name in ("strain-limit", "plastic") for method in self.methods),
        ]
        self.results = pd.DataFrame()

    def solve(self, progress: Callable[[int], object] = int) -> None:
        """Check every member. `progress` is told of each one that is done."""
        table, points = self.schedule.table, self._points_by_name()
        self._review_names()
        self._review_loads(points)
        rows: list[tuple[int, Row]] = []
        named = {name for name in self._names if name[1]}
        unmatched = [name for name in points if name not in named]
        for i, member in enumerate(self.schedule.members):
            own = points.get(self._names[i])
            if i in table.faults:
                rows.append((i, self._lead(i) | {"status": "failed", "message": " ".join(table.faults[i])}))
            elif own is None:
                hint = self._hint(self._names[i], unmatched, points)
                message = f"No row of the loads has this name{' and storey' * self._by_storey}.{hint}"
                rows.append((i, self._lead(i) | {"status": NO_LOADS, "message": message}))
            else:
                notes = list(table.notes.get(i, ()))
                rows += [(i, self._checked(i, method, own, notes) | self._lead(i)) for method in member.methods]
            progress(1)
        rows += [(-1, self._without_section(points[name])) for name in unmatched]
        frame = pd.DataFrame([row for _, row in rows], index=[i for i, _ in rows])
        first = [name for name in _FIRST.split() if name in frame or name in ("utilization", "case", "method")]
        frame = frame.reindex(columns=[*first, *frame.columns.drop([*first, "message"], errors="ignore"), "message"])
        frame = frame.astype({name: "Int64" for name in ("cases", "load_row") if name in frame})
        self.results = frame.sort_values("utilization", ascending=False, kind="stable", na_position="last")

    def tally(self) -> str:
        """Return how many members have each status."""
        counts = collections.Counter(self.results["status"])
        total = len(self.results) - counts[NO_SECTION]
        what = "members" if total == len(self.schedule.table) else "checks of members"
        words = {"exceeded": "EXCEEDED", "failed": "NOT CHECKED", NO_LOADS: "with NO LOADS"}
        parts = [f"{counts['ok']:,} of {total:,} {what} ok", *(f"{counts[s]:,} {words[s]}" for s in words if counts[s])]
        lost = counts[NO_SECTION]
        return ", ".join(parts) + f"; {lost:,} name{'s' * (lost > 1)} in the loads with NO SECTION" * bool(lost) + "."

    def titles(self) -> list[str]:
        """Return the member of each result, with its storey if that is part of its name."""
        members = [" ".join(str(name).split()) or "(no name)" for name in self.results["member"]]
        return (
            [f"{m} ({s})" for m, s in zip(members, self.results["storey"], strict=True)] if self._by_storey else members
        )

    def draw(self, ax: Axes) -> None:
        """Draw the utilizations of the worst members."""
        from fibersec.plots.utilizations import draw_members

        checked = self.results[self.results["utilization"].notna()]
        worst, several = checked.head(_DRAWN), checked.index.has_duplicates
        names = [
            f"{own}, {m.split()[0]}" if several else own for own, m in zip(self.titles(), worst["method"], strict=False)
        ]
        utilization = worst["utilization"].to_numpy(float)
        title = f"The worst {len(worst)} of {len(checked):,}" if len(checked) > len(worst) else ""
        draw_members(
            ax, names, utilization, list(map(rounded_up, utilization)), (worst["status"] == "ok").to_numpy(), title
        )

    def _points_by_name(self) -> dict[Name, Indices]:
        forces = self.forces
        storey = forces.storey if self._by_storey else np.zeros_like(forces.storey)
        groups = pd.DataFrame({"storey": storey, "member": forces.member}).groupby(["storey", "member"], sort=False)
        found = sorted(groups.indices.items(), key=lambda item: item[1][0])
        return {(forces.storeys[s] * self._by_storey, forces.members[m]): points for (s, m), points in found}

    def _review_names(self) -> None:
        """Fail the members that have no name, or share one with a different member."""
        table, members, rows = self.schedule.table, self.schedule.members, collections.defaultdict(list)
        for i, name in enumerate(self._names):
            rows[name].append(i)
        for (_, own), same in rows.items():
            listed = ", ".join(str(table.rows[i]) for i in same[:10]) + ", ..." * (len(same) > 10)
            differ = any(members[i] != members[same[0]] for i in same)
            for i in same:
                if not own:
                    table.report(i, ["it has no name, so no load can be matched to it; give it one."], ())
                elif differ:
                    table.report(
                        i, [f"the rows {listed} have this name, and differ; give each member its own name."], ()
                    )
                elif len(same) > 1:
                    table.report(i, (), [f"The rows {listed} list the same member."])

    def _review_loads(self, points: dict[Name, Indices]) -> None:
        """Fail each member that has a load which cannot be read, since that load might govern."""
        forces, loads, reasons = self.forces, self.forces.table, {}
        is_bad = np.isin(forces.row, list(loads.faults))
        # An export may name a member only in its first row.
        is_nameless = np.array([not name for name in forces.members])[forces.member] & forces.loads.any(axis=0)
        is_nameless[len(loads) - 1 :: len(loads)] &= not loads.ends_in_totals()
        leads_nameless = np.append(is_nameless[1:], False)
        for name, own in points.items():
            if (bad := forces.row[own[is_bad[own]]]).size:
                reasons[name] = f"its load in row {loads.rows[bad[0]]} cannot be read: {' '.join(loads.faults[bad[0]])}"
            elif name[1] and (before := forces.row[own[leads_nameless[own]]]).size:
                row = loads.rows[(before[0] + 1) % len(loads)]
                reasons[name] = (
                    f"row {row} of the loads has no member, and may belong to this one; name the member in every row."
                )
        for i, name in enumerate(self._names):
            self.schedule.table.report(i, [reasons[name]] if name in reasons else (), ())

    def _lead(self, i: int) -> Row:
        table, section = self.schedule.table, self.schedule.members[i].section
        with shown_in(self.units):
            label = (section_label(section) or table.text("shape", i)) if section else table.text("designation", i)
        return {"member": table.text("name", i), "section": label} | (
            {"storey": table.text("storey", i)} if self._by_storey else {}
        )

    def _checked(self, i: int, method: Any, points: Indices, notes: list[str]) -> Row:
        table, (section, _, has_own_ratios) = self.schedule.table, self.schedule.members[i]
        assert section
        row: Row = {"method": label_with_units(method, self.units), "status": "failed"}
        cases, faults = self.forces.cases(points, method, has_own_ratios), []
        forces = cases.forces.copy()
        with kept() as heard:
            if not method._checks_shear(section):
                forces[3:] = 0.0
                warn_of_unchecked_shear(self.forces.table, method.name)
            try:
                worst = worst_case(section, method, forces, cases.end_ratios)
            except FibersecError as error:
                faults.append(str(error))
            else:
                row |= self.forces.place(cases, worst.case) | worst.row | {"cases": cases.total}
                if takes_end_ratios(method):
                    ratios = method._end_ratios if cases.end_ratios is None else cases.end_ratios[:, worst.case]
                    row |= zip(("end_ratio", "end_ratio_y"), ratios, strict=True)
        found = [*heard, *self.forces.doubts(cases, method)]
        table.report(i, faults, found)
        return row | {
            "message": " ".join(dict.fromkeys([*faults, *notes, *found, *table.remarks, *self.forces.table.remarks]))
        }

    def _without_section(self, points: Indices) -> Row:
        loads, rows = self.forces.table, np.unique(self.forces.row[points])
        lead = {name: loads.text(name, rows[0]) for name in ("member", *["storey"] * self._by_storey)}
        count = "load is" if len(rows) == 1 else f"{len(rows):,} rows of loads are"
        message = f"No row of the schedule has this name{' and storey' * self._by_storey}, so its {count} not checked."
        return lead | {"status": NO_SECTION, "load_row": loads.rows[rows[0]], "message": message}

    def _hint(self, name: Name, unmatched: list[Name], points: dict[Name, Indices]) -> str:
        """Return the unmatched name of the loads that is most like a member's, as a question."""
        alike = {own[1]: own for own in unmatched[:_MOST_SUGGESTED] if own[0] == name[0]}
        close = difflib.get_close_matches(name[1], alike, 1, 0.75)
        typed = (self.forces.table.text("member", self.forces.row[points[alike[own]][0]]) for own in close)
        return "".join(f" Is {text!r} meant?" for text in typed)
