"""An analysis of each section in a table: by default its strength, under each of several methods."""

from __future__ import annotations

import contextlib
import dataclasses
import difflib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from fibersec._checks import choice, warn
from fibersec._dimensions import FORCE, split_column
from fibersec._label import label_with_units
from fibersec._warnings import kept
from fibersec.analysis.strength import strength
from fibersec.errors import FibersecError, InputError
from fibersec.files.atomic import PathLike
from fibersec.files.tables.column import EMPTY
from fibersec.files.tables.headers import Field, key, units_owner
from fibersec.files.tables.table import Reading
from fibersec.jobs.load_table import is_eccentricity, is_moment
from fibersec.jobs.section_table import RowJob, fields_for, open_sections, row_jobs, section_of
from fibersec.jobs.spec.kinds import KINDS, Case, case_spec
from fibersec.jobs.spec.tables import METHOD, REQUIRED, Key, keys_of
from fibersec.methods.base import Method
from fibersec.methods.codes.ec4 import EC4
from fibersec.methods.strain_limit import StrainLimit
from fibersec.section.section import Section, internals

# These go to the analysis if it has such a key, and else to its method.
_OPTIONS = (
    *fields_for(
        "analysis",
        EC4,
        L="KL Lk Lcr length effective_length buckling_length 座屈長さ | Le Lx KLx",
        Ly="KLy",
        **dict.fromkeys(("member_length", "member_length_y", "end_ratio", "end_ratio_y"), ""),
    ),
    *fields_for("analysis", StrainLimit, eps_cu="εcu | ecu"),
)
_FIELDS = (
    *fields_for(
        "analysis",
        strength,
        N="P Nu Pu NEd axial_force axial_load 軸力 軸方向力 | axial load force",
        angle="theta θ 角度 | alpha direction",
        na_angle="",
    ),
    Field("axial_ratio", "number", "N/N0 P/P0 軸力比", "ratio n0 N/Ny", ("analysis", "axial_ratio")),
    Field("method", None, place=("analysis", "method")),
    Field("kind", None, place=("analysis", "kind")),
    *_OPTIONS,
)
_ENDINGS = {"length": "_mm", "stress": "_MPa"}
_ECHOED = ["name", "designation", "grade", "shape", *"B D t tw r r_inner fy fu Es fc Ec eps0 model kind".split()]  # noqa: SIM905
_STRENGTH = "method N_kN axial_ratio angle_deg M_kNm Mx_kNm My_kNm na_angle_deg squash_load_kN status message"


class Batch:
    """A table of sections and the methods to apply to it. Iterating solves it, a row at a time.

    `columns` are those that come first in the results. A method's options are shown in `units`.
    """

    def __init__(
        self,
        path: PathLike,
        reading: Reading,
        methods: Sequence[str],
        force_unit: str | None,
        integration: str,
        units: str,
    ) -> None:
        self._methods = list(dict.fromkeys(METHOD.read("method", text) for text in methods))
        self._integration, self._units = choice("integration", integration, ("fiber", "exact")), units
        self.table = table = open_sections(path, reading, _FIELDS)
        self._jobs = row_jobs(table, force_unit, keys := self._analysis_keys())
        self._given = {field.place[1] for name in table.known if (field := table.fields[name]).place[0] == "analysis"}
        self._last: tuple[RowJob, Section, list[str]] | None = None
        self._extra_keys = {key(column.name) for column in table.extras()}
        self._loaded = bool(table.known.keys() & {"N", "axial_ratio"})
        self._review(force_unit, keys)
        shown = {"shape", "B", "D", "t", "r", "fy", "fc", *table.known}
        names = [name for name in (*_ECHOED, *(field.name for field in _OPTIONS)) if name in shown]
        self._echoed = {
            name + _ENDINGS.get(table.fields[name].dimension or "", ""): table.fields[name] for name in names
        }
        only_strength = set(map(key, map(str, table.distinct("kind")))) <= {"strength"}
        self.columns = [*self._echoed, *(_STRENGTH.split() if only_strength else ())]

    def __len__(self) -> int:
        return len(self.table)

    def __iter__(self) -> Iterator[list[dict[str, Any]]]:
        """Yield each row's results, one for each method. Its faults and warnings also go to the table."""
        for i, job in enumerate(self._jobs):
            faults, notes = list(self.table.faults.get(i, ())), list(self.table.notes.get(i, ()))
            section, analysis = None, {"kind": "strength"} | job.get("analysis", {})
            echo = {column: job.get(field.place[0], {}).get(field.place[1]) for column, field in self._echoed.items()}
            if not faults:
                try:
                    section, built = self._section(job)
                    echo, notes = echo | _facts(section, echo), notes + built
                except FibersecError as error:
                    faults = [str(error)]
            results = []
            for method in self._methods_for(analysis):
                result: dict[str, Any] = echo | ({"method": self._shown(method)} if method else {})
                failure = faults
                with kept() as heard:
                    try:
                        if section:
                            self._solve(section, analysis | {"method": method}, result)
                    except FibersecError as error:
                        failure = [str(error)]
                self.table.report(i, failure, [*notes, *heard])
                message = " ".join([*failure, *notes, *heard, *self.table.remarks])
                results.append(
                    result | {"status": "failed" if failure else result.get("status", "ok"), "message": message}
                )
            yield results

    def _analysis_keys(self) -> dict[str, Key]:
        """Return the keys of the rows' analyses. A column called only `kind` is a label unless it suits every row."""
        table, specs, doubts = self.table, [case_spec({"kind": "strength"})], []
        column, names = table.known.get("kind"), {key(word) for c in table.columns for word in c.name.split(".")}
        for kind in table.distinct("kind"):
            try:
                specs.append(spec := case_spec({"kind": kind}))
            except InputError:
                doubts.append(f"{kind!r} is no analysis")
                continue
            required = [name for name, own in spec.keys.items() if own.default is REQUIRED and name not in table.known]
            doubts += [f"the analysis {kind!r} needs a column {name}" for name in required if key(name) not in names]
            rows = [i for i in range(len(table)) if table.text("kind", i) == kind]
            if "N" not in spec.keys and any(table.text(n, i) not in EMPTY for n in ("N", "axial_ratio") for i in rows):
                doubts.append(f"the analysis {kind!r} takes no N")
        if column and doubts and "." not in column.name and "kind" not in table.chosen:
            if any(difflib.get_close_matches(str(kind).lower(), KINDS, 1, 0.8) for kind in table.distinct("kind")):
                table.remark(f"The column {column.header!r} is not used, so these are strengths: {min(doubts)}.")
            table.distinct("kind").clear()
            del table.known["kind"], specs[1:]
            table.absent.add("kind")
        return {name: own for spec in specs for name, own in spec.keys.items()}

    def _review(self, force_unit: str | None, keys: Mapping[str, Key]) -> None:
        table = self.table
        for name, column in table.known.items():
            if self._methods and table.fields[name].place[:2] == ("analysis", "method"):
                warn(f"{table.source}: --method is given, so the column {column.header!r} is not used.")
        if force_unit and "N" not in table.absent:
            table.require("N", "axial_ratio", example="name,D,t,fy,fc,N")
        # A load that is left out would read as zero.
        for loads, looks_like in (("Mx", "My"), is_moment), (("e",), is_eccentricity):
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
        forces = [c.header for c in table.extras() if not units_owner(c.header) and c.unit_dimension() == "force"]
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
        own["section"] = {"integration": self._integration} | {k: v for k, v in job["section"].items() if k != "name"}
        if self._last is None or self._last[0] != own:
            with kept() as heard:
                section = section_of(own, self.table)
            self._last = own, section, list(heard)
        return self._last[1:]

    def _solve(self, section: Section, analysis: dict[str, Any], result: dict[str, Any]) -> None:
        """Fill in `result` as far as the row allows, so that a failed row still shows its load."""
        spec, squash = case_spec(analysis), section.properties.squash_load
        result["squash_load_kN"] = squash / FORCE.si.size
        if self._loaded and "N" in spec.keys and not analysis.keys() & {"N", "axial_ratio"}:
            empty = "N" if "N" in self.table.known else "axial_ratio"
            raise InputError(f"{empty} is empty; write 0 if there is no axial force.")
        for name in (name for name in ("Mx", "My", "e") if name in spec.keys and name in self._given - analysis.keys()):
            raise InputError(f"{name} is empty; write 0 if there is none.")
        if self._methods and "method" not in spec.keys:
            warn(f"--method is not used by the analysis {spec.kind_name!r}, which takes the section's own laws.")
        options = {f.name: analysis.pop(f.name) for f in _OPTIONS if f.name in analysis and f.name not in spec.keys}
        if analysis["method"] is None:
            del analysis["method"]
        case = spec.read(analysis if "method" in spec.keys else analysis | options)
        if "N" in spec.keys:
            N = case.axial_force(section)
            result |= {"N_kN": N / FORCE.si.size, "axial_ratio": N / squash, "angle_deg": analysis.get("angle")}
        if method := case.chosen_method():
            result["method"] = self._shown(method)
            case = case.model_copy(update={"method": self._fitted(method, options)})
        result |= _summary(case, section)

    def _fitted(self, method: Any, options: Mapping[str, float]) -> Method:
        """Return the method with the row's lengths and strain limit, where it has such options."""
        own = keys_of(method.__class__)
        for name in (name for name in options if name not in own):
            if name == "L":
                warn(f"L is not used by the {method.name} method, which gives the strength of the section alone.")
            elif not any(hasattr(other, name) for other in self._methods):
                warn(f"{name} is not used by the {method.name} method; leave it empty, or choose a method that has it.")
        for name in (name for name in own if key(name) in self._extra_keys):
            warn(f'The column {name!r} is not used; write the option as "{method.name}({name}=...)".')
        taken = {name: float(value) for name, value in options.items() if name in own}
        for name in (name for name in taken if getattr(method, name) not in (own[name].default, taken[name])):
            warn(f"The method has its own {name}, but the value in the column {name} is used.")
        return dataclasses.replace(method, **taken) if taken else method


def _summary(case: Case, section: Section) -> dict[str, Any]:
    """Return a case's main numbers without their rounding noise, and what its method adds to a strength."""
    found = case.solve(section)
    summary = {name: value for name, value in case.summary(found).items() if name != "method"}
    noise = 1e-10 * section.properties.squash_load * internals(section).size
    for name, value in summary.items():
        _, dimension, unit = split_column(name)
        if dimension.name in ("moment", "angle"):
            summary[name] = (
                round(value, 9) if dimension.name == "angle" else value * (abs(value) * unit.size > noise) + 0.0
            )
    details = found.details if case.kind_name == "strength" else {}
    return summary | {n: v for n, v in details.items() if n not in (*summary, "governing_x_mm", "governing_y_mm")}


def _facts(section: Section, wanted: Mapping[str, Any]) -> dict[str, Any]:
    """Return a tube's values as it was built, with the defaults that the row left to it."""
    if (tube := section.tube) is None or tube.shape == "other":
        return {}
    steel: Any = section.part("tube").material
    concrete: Any = section.part("core").material
    sizes = tube._asdict() | dict.fromkeys(("B", "tw", "r", "r_inner") * (tube.shape == "circular"))
    facts = {f"{name}_mm": size for name, size in sizes.items()} | {"shape": tube.shape, "eps0": concrete.eps0}
    facts |= {"fy_MPa": steel.fy, "Es_MPa": steel.E, "fc_MPa": concrete.fc, "Ec_MPa": concrete.E}
    return {name: value for name, value in facts.items() if name in wanted}
