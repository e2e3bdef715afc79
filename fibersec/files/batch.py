"""The strength of each section in a table, under each of several methods."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator, Sequence
from typing import Any

from fibersec._checks import choice, warn
from fibersec.analysis.strength import strength
from fibersec.errors import FibersecError, InputError
from fibersec.files.atomic import PathLike
from fibersec.files.headers import Field, key, units_owner
from fibersec.files.method_text import method_from
from fibersec.files.row_messages import noting, texts
from fibersec.files.section_table import Values, open_sections, row_values, section_of
from fibersec.files.table import Reading
from fibersec.methods.base import Method
from fibersec.section.section import Section

_FIELDS = (
    Field("N", "force", "P Nu Pu NEd axial_force axial_load 軸力 軸方向力", "axial load force"),
    Field("axial_ratio", "number", "N/N0 P/P0 軸力比", "ratio n0 N/Ny"),
    Field("angle", "angle", "theta θ 角度", "alpha direction"),
    Field("na_angle", "angle"),
    Field("method", None),
    Field("L", "length", "KL Lk Lcr length effective_length buckling_length 座屈長さ", "Le Lx KLx"),
    Field("Ly", "length", "KLy"),
    Field("member_length", "length"),
    Field("member_length_y", "length"),
    Field("end_ratio", "number"),
    Field("end_ratio_y", "number"),
    Field("eps_cu", "number", "εcu", "ecu"),
)
_METHOD_OPTIONS = ("L", "Ly", "member_length", "member_length_y", "end_ratio", "end_ratio_y", "eps_cu")
_ENDINGS = {"length": "_mm", "stress": "_MPa"}
_ECHOED = f"name designation grade shape B D t tw r r_inner fy fu Es fc Ec eps0 model {' '.join(_METHOD_OPTIONS)}"
_RESULTS = "method N_kN axial_ratio angle_deg M_kNm Mx_kNm My_kNm na_angle_deg squash_load_kN status message"


class Batch:
    """A table of sections and the methods to apply to it. Iterating solves it, a row at a time."""

    def __init__(
        self, path: PathLike, reading: Reading, methods: Sequence[str], force_unit: str | None, integration: str
    ) -> None:
        self._methods = list(dict.fromkeys(map(method_from, methods)))
        self._integration = choice("integration", integration, ("fiber", "exact"))
        self.table = table = open_sections(path, reading, _FIELDS)
        self._values = row_values(table, force_unit)
        self._last: tuple[Values, Section, list[str]] | None = None
        if methods and "method" in table.known:
            warn(f"{table.source}: --method is given, so the column {table.known['method'].header!r} is not used.")
        self._extra_keys = {key(column.name) for column in table.extras()}
        self._loaded = bool(table.known.keys() & {"N", "axial_ratio"})
        stated = {c.header: c.unit_dimension() for c in table.extras() if not units_owner(c.header)}
        forces = [header for header, dimension in stated.items() if dimension == "force"]
        if force_unit and "N" not in table.absent:
            table.require("N", "axial_ratio", example="name,D,t,fy,fc,N")
        for column in table.extras():
            if key(column.name) in ("mx", "my"):  # as in a table of loads, where "ok" means that they are carried
                table.remark(f"The column {column.header!r} is not checked against the strength; use `fibersec check`.")
        if forces and not self._loaded and "N" not in table.absent:
            table.remark(f'There is no column N, so N = 0. To use {forces[0]!r}, give --column "N={forces[0]}".')
        shown = {"shape", "B", "D", "t", "r", "fy", "fc", *table.known}
        self._echoed = {
            name: name + _ENDINGS.get(table.fields[name].dimension or "", "")
            for name in _ECHOED.split()
            if name in shown
        }
        self.columns = [*self._echoed.values(), *_RESULTS.split()]

    def __len__(self) -> int:
        return len(self.table)

    def __iter__(self) -> Iterator[list[dict[str, Any]]]:
        """Yield each row's results, one for each method. Its faults and warnings also go to the table."""
        for i, values in enumerate(self._values):
            faults, notes = list(self.table.faults.get(i, ())), list(self.table.notes.get(i, ()))
            section = None
            if not faults:
                try:
                    section, built = self._section(values)
                    values, notes = {**values, **_facts(section, self._echoed)}, notes + built
                except FibersecError as error:
                    faults = [str(error)]
            echo = {column: values.get(name) for name, column in self._echoed.items()}
            results = []
            for method in self._methods or [values.get("method", "strain-limit")]:
                result: dict[str, Any] = echo | {"method": method if isinstance(method, str) else method.label}
                failure = faults
                with noting() as caught:
                    try:
                        if section:
                            self._solve(section, values, method, result)
                    except FibersecError as error:
                        failure = [str(error)]
                self.table.report(i, failure, notes + texts(caught))
                message = " ".join(failure + notes + texts(caught) + self.table.remarks)
                results.append(result | {"status": "failed" if failure else "ok", "message": message})
            yield results

    def _section(self, values: Values) -> tuple[Section, list[str]]:
        """Return the row's section and its warnings. Rows that differ only in load share one."""
        own = {name: value for name, value in values.items() if name not in ("name", *(f.name for f in _FIELDS))}
        if self._last is None or self._last[0] != own:
            with noting() as caught:
                section = section_of(own, self.table, self._integration)
            self._last = own, section, texts(caught)
        return self._last[1:]

    def _solve(self, section: Section, values: Values, method: Method | str, result: dict[str, Any]) -> None:
        """Fill in `result` as far as the row allows, so that a failed row still shows its load."""
        squash = section.properties.squash_load
        result["squash_load_kN"] = squash / 1e3
        if self._loaded and ("N" in values) == ("axial_ratio" in values):
            if "N" in values:
                raise InputError("N and axial_ratio are both given; leave one empty.")
            empty = "N" if "N" in self.table.known else "axial_ratio"
            raise InputError(f"{empty} is empty; write 0 if there is no axial force.")
        N = values.get("N", values.get("axial_ratio", 0.0) * squash)
        result |= {"N_kN": N / 1e3, "axial_ratio": N / squash, "angle_deg": values.get("angle")}
        chosen = method_from(method) if isinstance(method, str) else method
        result["method"] = chosen.label
        found = strength(
            section, N, values.get("angle"), na_angle=values.get("na_angle"), method=self._fitted(chosen, values)
        )
        # A component that is only rounding noise is shown as zero.
        noise = 1e-10 * squash * section._size
        moments = {"M_kNm": found.M, "Mx_kNm": found.Mx, "My_kNm": found.My}
        result |= {name: M / 1e6 if abs(M) > noise else 0.0 for name, M in moments.items()}
        result |= {"angle_deg": round(found.angle, 9), "na_angle_deg": found.na_angle and round(found.na_angle, 9)}
        for name, detail in found.details.items():
            if name not in ("governing_x_mm", "governing_y_mm"):
                result.setdefault(name, detail)

    def _fitted(self, method: Any, values: Values) -> Method:
        """Return the method with the row's length and strain limit, where it has such options."""
        options = {name: values[name] for name in _METHOD_OPTIONS if name in values and hasattr(method, name)}
        if "L" in values and "L" not in options:
            warn(f"L is not used by the {method.name} method, which gives the strength of the section alone.")
        for name in _METHOD_OPTIONS[1:]:
            if name in values and not any(hasattr(one, name) for one in self._methods or [method]):
                warn(f"{name} is not used by the {method.name} method; leave it empty, or choose a method that has it.")
        for option in dataclasses.fields(method):
            if key(option.name) in self._extra_keys and option.name not in _METHOD_OPTIONS:
                warn(f'The column {option.name!r} is not used; write the option as "{method.name}({option.name}=...)".')
        return dataclasses.replace(method, **options) if options else method


def _facts(section: Section, wanted: Values) -> dict[str, Any]:
    """Return the section's values as it was built, with the defaults that the row left to it."""
    tube: Any = section.tube
    steel: Any = section.part("tube").material
    concrete: Any = section.part("core").material
    facts = tube._asdict() | {"fy": steel.fy, "Es": steel.E, "fc": concrete.fc, "Ec": concrete.E, "eps0": concrete.eps0}
    if tube.shape == "circular":
        facts |= dict.fromkeys(("B", "tw", "r", "r_inner"))
    return {name: value for name, value in facts.items() if name in wanted}
