"""An analysis of each section in a table: by default its strength, under each of several methods."""

from __future__ import annotations

import contextlib
import difflib
import functools
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from fibersec._checks import choice, warn
from fibersec._dimensions import FORCE, split_column
from fibersec._label import label_with_units
from fibersec._row_group import Indices, current_group
from fibersec._varying import where, wrapped
from fibersec._warnings import kept
from fibersec.analysis.strength import strength
from fibersec.errors import FibersecError, InputError
from fibersec.files.tables.column import TableColumn
from fibersec.files.tables.headers import Field, key, units_owner
from fibersec.files.tables.table import Table
from fibersec.jobs.by_row import summary_of
from fibersec.jobs.gathering import as_array, gathered
from fibersec.jobs.load_table import is_eccentricity, is_moment
from fibersec.jobs.row_methods import METHOD_FIELD, OPTION_FIELDS, fitted
from fibersec.jobs.section_table import RowJob, RowJobs, fields_for, section_of, tube_facts
from fibersec.jobs.spec.kinds import KINDS, Case, case_spec
from fibersec.jobs.spec.sections import exact_by_default
from fibersec.jobs.spec.tables import METHOD, REQUIRED, Key
from fibersec.jobs.together import Coded, Piece, Row, listed, solve_together, values_of
from fibersec.methods.base import Method
from fibersec.section.models.base import Model
from fibersec.section.section import Section, internals

ANALYSIS_FIELDS = (
    *fields_for(
        "analysis",
        strength,
        N="P Nu Pu NEd axial_force axial_load 軸力 軸方向力 | axial load force",
        angle="theta θ 角度 | alpha direction",
        na_angle="",
    ),
    Field("axial_ratio", "number", "N/N0 P/P0 軸力比", "ratio n0 N/Ny", ("analysis", "axial_ratio")),
    METHOD_FIELD,
    Field("kind", None, place=("analysis", "kind")),
    *OPTION_FIELDS,
)
_FAULTS, _NOTES = "(faults)", "(notes)"  # the two parts of a message
_ENDINGS = {"length": "_mm", "stress": "_MPa"}
_ECHOED = ["name", "designation", "grade", "shape", *"B D t tw r r_inner fy fu Es fc Ec eps0 model kind".split()]  # noqa: SIM905
_STRENGTH = "method N_kN axial_ratio angle_deg M_kNm Mx_kNm My_kNm na_angle_deg squash_load_kN status message"


class Batch:
    """A table of sections and the methods to apply to it. A method's options are shown in `units`."""

    def __init__(
        self,
        table: Table,
        methods: Sequence[Any],
        force_unit: str | None,
        integration: str,
        units: str,
    ) -> None:
        self._methods = list(dict.fromkeys(METHOD.read("method", text) for text in methods))
        self._integration, self._units = choice("integration", integration, ("fiber", "exact")), units
        self.table = table
        self._jobs = RowJobs(table, force_unit, keys := self._analysis_keys())
        self._given = {field.place[1] for name in table.known if (field := table.fields[name]).place[0] == "analysis"}
        self._last: tuple[RowJob, Section, list[str]] | None = None
        self._extra_keys = {key(column.name) for column in table.extras()}
        self._loaded = bool(table.known.keys() & {"N", "axial_ratio"})
        self._review(force_unit, keys)
        shown = {"shape", "B", "D", "t", "r", "fy", "fc", *table.known}
        names = [name for name in (*_ECHOED, *(field.name for field in OPTION_FIELDS)) if name in shown]
        self._echoed = {
            name + _ENDINGS.get(table.fields[name].dimension or "", ""): table.fields[name] for name in names
        }
        only_strength = set(map(key, map(str, table.distinct("kind")))) <= {"strength"}
        self._first_columns = [*self._echoed, *(_STRENGTH.split() if only_strength else ())]

    def __len__(self) -> int:
        return len(self.table)

    def solve(self, progress: Callable[[int], object] = int) -> tuple[pd.DataFrame, Indices]:
        """Return the results, a row for each of the table's rows and methods, and the table's row of each.

        `progress` is told how many rows are done, once for each method.
        """
        table, turns = self.table, self._turns()
        columns = {name: column for name, column in self._jobs.columns.items() if name != "name"}
        usual = np.ones(len(table), dtype=bool)
        usual[[*table.faults, *table.notes]] = False
        pieces, waiting, starts = [], [], np.cumsum(turns) - turns
        for turn in range(turns.max(initial=0)):
            due = turns > turn
            together = solve_together(
                functools.partial(self._row, turn), columns, np.flatnonzero(due & usual), progress
            )
            pieces += [Piece(starts[rows] + turn, values) for rows, values in together.pieces]
            waiting += [(i, turn) for i in (*together.alone.tolist(), *np.flatnonzero(due & ~usual).tolist())]
        singles = {}
        for i, turn in sorted(waiting):
            known = table.faults.get(i, ()), table.notes.get(i, ())
            singles[int(starts[i]) + turn] = self._row(turn, values_of(columns, i), *known)
            progress(1)
        rows = np.repeat(np.arange(len(table)), turns)
        found = gathered(pieces, singles, len(rows))
        del pieces
        if len(rows):
            self._remarks: list[Any] = [found.pop(_FAULTS), found.pop(_NOTES)]
            found["message"] = self._messages(*self._remarks)
        if isinstance(names := self._jobs.columns.get("name"), Coded):
            found["name"] = Coded(names.codes[rows], names.choices)
        order = dict.fromkeys([*self._first_columns, *found])
        arrays = {name: as_array(found.pop(name)) if name in found else np.full(len(rows), np.nan) for name in order}
        return pd.DataFrame(arrays, copy=False), rows

    def report(self, rows: Indices) -> None:
        """Add the faults and the warnings of the results, which have those `rows`, to the table's."""
        faults, notes = ([column.choices[code] for code in column.codes.tolist()] for column in self._remarks)
        for i, failure, heard in zip(rows.tolist(), faults, notes, strict=True):
            self.table.report(i, failure, heard)

    def _turns(self) -> Indices:
        """Return how many results each row has."""
        kinds = self._jobs.columns.get("kind")
        if not isinstance(kinds, Coded):
            return np.full(len(self.table), len(self._methods_for({"kind": "strength"})))
        turns = [len(self._methods_for({"kind": kind or "strength"})) for kind in kinds.choices]
        return np.array(turns, dtype=np.intp)[kinds.codes]

    def _row(self, turn: int, values: Row, faults: Sequence[str] = (), notes: Sequence[str] = ()) -> Row:
        """Return the result of a row, or of a group of rows, under its method number `turn`."""
        job, clashes = self._jobs.job(values)
        section, analysis, faults = None, {"kind": "strength"} | job.get("analysis", {}), [*faults, *clashes]
        result = {column: _echo(job.get(f.place[0], {}).get(f.place[1])) for column, f in self._echoed.items()}
        method = self._methods_for(analysis)[turn]
        result |= {"method": self._shown(method)} if method else {}
        with kept() as heard:
            try:
                if not faults:
                    section, built = self._section(job)
                    result, notes = (
                        result | {n: v for n, v in tube_facts(section).items() if n in result},
                        [*notes, *built],
                    )
                    self._solve(section, analysis | {"method": method}, result)
            except FibersecError as error:
                faults = [str(error)]
        result |= {"status": "failed" if faults else result.get("status", "ok"), "message": ""}
        return result | {_FAULTS: listed(faults, tuple), _NOTES: listed([*notes, *heard], tuple)}

    def _messages(self, faults: Coded, notes: Coded) -> Coded:
        codes, pairs = pd.factorize(faults.codes * len(notes.choices) + notes.codes)
        own = (divmod(pair, len(notes.choices)) for pair in pairs.tolist())
        return Coded(codes, [" ".join((*faults.choices[i], *notes.choices[j], *self.table.remarks)) for i, j in own])

    def _analysis_keys(self) -> dict[str, Key]:
        """Return the keys of the rows' analyses. A column called only `kind` is a label unless it suits every row."""
        table, specs, doubts = self.table, [case_spec({"kind": "strength"})], []
        column, names = table.known.get("kind"), {key(word) for c in table.columns for word in c.name.split(".")}
        for kind in table.distinct("kind"):
            try:
                specs.append(spec := case_spec({"kind": kind}))
            except InputError:
                doubts.append(f"{kind!r} is not a kind of analysis")
                continue
            required = [name for name, own in spec.keys.items() if own.default is REQUIRED and name not in table.known]
            doubts += [f"the analysis {kind!r} needs a column {name}" for name in required if key(name) not in names]
            loads = [table.known[name] for name in ("N", "axial_ratio") if name in table.known and "N" not in spec.keys]
            if any((load.filled() & self._rows_of(kind)).any() for load in loads):
                doubts.append(f"the analysis {kind!r} takes no N")
        if column and doubts and "." not in column.name and "kind" not in table.chosen:
            if any(difflib.get_close_matches(str(kind).lower(), KINDS, 1, 0.8) for kind in table.distinct("kind")):
                table.remark(
                    f"The column {column.header!r} is not used, so the results are moment strengths: {min(doubts)}."
                )
            table.distinct("kind").clear()
            del table.known["kind"], specs[1:]
            table.absent.add("kind")
        return {name: own for spec in specs for name, own in spec.keys.items()}

    def _rows_of(self, kind: Any) -> Any:
        codes, firsts = (column := self.table.known["kind"]).variety()
        return np.array([column.cells[i] == kind for i in firsts], dtype=bool)[codes]

    def _review(self, force_unit: str | None, keys: Mapping[str, Key]) -> None:
        table = self.table
        for name, column in table.known.items():
            if self._methods and table.fields[name].place[:2] == ("analysis", "method"):
                table.remark(f"--method is given, so the column {column.header!r} is not used.")
        if force_unit and "N" not in table.absent:
            table.require("N", "axial_ratio", example="name,D,t,fy,fc,N")
        # A load that is left out would read as zero.
        for loads, looks_like in (("Mx", "My"), _is_any_moment), (("e",), is_eccentricity):
            lacking = [name for name in loads if name not in self._given and name not in table.absent]
            for column in filter(looks_like, table.extras() if loads[0] in keys else ()):
                if lacking:
                    raise InputError(
                        f"{table.source} has no column {lacking[0]}, but has {column.header!r}. Give --column "
                        f'"{lacking[0]}={column.header}" if that is meant, or --column {lacking[0]}=none if it is zero.'
                    )
                table.remark(f"The column {column.header!r} is not used.")
        for column in table.extras() if "Mx" not in keys else ():
            if key(column.name) in ("mx", "my"):  # as in a table of loads, where "ok" means that they are carried
                table.remark(f"The column {column.header!r} is not checked against the strength; use `fibersec check`.")
        forces = [c.header for c in table.extras() if not units_owner(c.header) and _is_force(c)]
        if forces and not self._loaded and "N" not in table.absent:
            table.remark(f'There is no column N, so N = 0. To use {forces[0]!r}, give --column "N={forces[0]}".')

    def _methods_for(self, analysis: Mapping[str, Any]) -> list[Any]:
        """Return the methods of a row, or None alone if its analysis has no method."""
        with contextlib.suppress(InputError):
            if (own := case_spec(analysis).keys.get("method")) is not None:
                method = analysis.get("method", own.default)
                return self._methods or [{"name": own.default} | method if isinstance(method, dict) else method]
        return [analysis.get("method")]

    def _shown(self, method: Any) -> str:
        return label_with_units(method, self._units) if isinstance(method, Method) else str(method)

    def _section(self, job: RowJob) -> tuple[Section, list[str]]:
        """Return the row's section and its warnings. Rows that differ only in load share one."""
        own = {name: table for name, table in job.items() if name != "analysis"}
        own["section"] = exact_by_default(job["section"], self._integration)
        if not current_group() and self._last and self._last[0] == own:
            return self._last[1:]
        with kept() as heard:
            section = section_of(own, self.table)
        if not current_group():
            self._last = own, section, list(heard)
        return section, list(heard)

    def _solve(self, section: Section, analysis: dict[str, Any], result: dict[str, Any]) -> None:
        """Fill in `result` as far as the row allows, so that a failed row still shows its load."""
        spec, squash = case_spec(analysis), section.properties.squash_load
        result["squash_load_kN"] = squash / FORCE.si.size
        if self._loaded and "N" in spec.keys and not analysis.keys() & {"N", "axial_ratio"}:
            empty = "N" if "N" in self.table.known else "axial_ratio"
            raise InputError(f"{empty} is empty; write 0 if there is no axial force.")
        for name in (
            name
            for name in ("Mx", "My", "Vx", "Vy", "e")
            if name in spec.keys and name in self._given - analysis.keys()
        ):
            raise InputError(f"{name} is empty; write 0 if there is none.")
        if self._methods and "method" not in spec.keys:
            warn(f"--method is not used by the analysis {spec.kind_name!r}, which takes the section's own laws.")
        options = {
            f.name: analysis.pop(f.name) for f in OPTION_FIELDS if f.name in analysis and f.name not in spec.keys
        }
        if analysis["method"] is None:
            del analysis["method"]
        case = spec.read(analysis if "method" in spec.keys else analysis | options)
        if "N" in spec.keys:
            N = case.axial_force(section)
            result |= {"N_kN": N / FORCE.si.size, "axial_ratio": N / squash, "angle_deg": analysis.get("angle")}
        if method := case.chosen_method():
            result["method"] = self._shown(method)
            case = case.model_copy(update={"method": fitted(method, options, self._methods, self._extra_keys)})
        result |= summary_of(_summary, case, section)


def _is_any_moment(column: TableColumn) -> bool:
    return is_moment(column, named=bool(re.fullmatch("m(e?d|a|r|exp|test)?", key(column.name))))


def _is_force(column: TableColumn) -> bool:
    named = re.fullmatch("[np](e?d|a|r|c|exp|test|max)", key(column.name)) and not column.unit
    return bool(named) or column.unit_dimension() == "force"


def _echo(value: Any) -> Any:
    return value.label if isinstance(value, Model) else value


def _summary(case: Case, section: Section) -> dict[str, Any]:
    """Return a case's main numbers without their rounding noise, and what its method adds to a strength."""
    found = case.solve(section)
    summary = {name: value for name, value in case.summary(found).items() if name != "method"}
    noise = 1e-10 * section.properties.squash_load * internals(section).size
    for name, value in summary.items():
        _, dimension, unit = split_column(name)
        if dimension.name in ("moment", "angle"):
            is_angle = dimension.name == "angle"
            summary[name] = (
                np.rint(value * 1e9) / 1e9 if is_angle else where(abs(value) * unit.size <= noise, 0.0, value)
            )
    details = found.details if case.kind_name == "strength" else {}
    return summary | {
        n: wrapped(v) for n, v in details.items() if n not in (*summary, "governing_x_mm", "governing_y_mm")
    }
