"""A schedule: a table of sections in which each row is a member, with its own lengths and method."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from fibersec._checks import suggest, warn
from fibersec._warnings import kept
from fibersec.errors import FibersecError, InputError
from fibersec.files.atomic import PathLike
from fibersec.files.tables.headers import key
from fibersec.files.tables.table import Reading, Table
from fibersec.files.units import quantity
from fibersec.jobs.load_check import asked_methods
from fibersec.jobs.row_methods import METHOD_FIELD, OPTION_FIELDS, fitted
from fibersec.jobs.section_table import MOST_SECTIONS, SECTION_FIELDS, RowJob, RowJobs, as_sections, section_of
from fibersec.jobs.spec.job import JOB
from fibersec.jobs.spec.kinds import case_spec
from fibersec.jobs.spec.raw import folded
from fibersec.jobs.spec.sections import SIZES, exact_by_default
from fibersec.jobs.spec.tables import METHOD, keys_of, split_options
from fibersec.jobs.spec.values import measured
from fibersec.jobs.together import values_of
from fibersec.methods.base import Method
from fibersec.methods.codes.aisc360 import AISC360
from fibersec.methods.codes.code import Code
from fibersec.section.section import Section

_FIELDS = (*SECTION_FIELDS, METHOD_FIELD, *OPTION_FIELDS)
_SWITCHES = {name: keys_of(AISC360)[name] for name in ("design", "asd", "amplify", "transverse_load")}
_EXAMPLE = "member,designation,fc,L (m),method. A value for all rows may be an option, as in --fc 36 or --set t=12"
_OF_THE_GRADE = ("steel", "fy"), ("section", "grade")

Place = tuple[str, ...]


class Member(NamedTuple):
    """A row of a schedule. One that cannot be read has no section and no methods."""

    section: Section | None = None
    methods: Sequence[Method] = ()
    has_own_ratios: bool = False


class Schedule:
    """The `members` of a `table`. `asked` is what --method gives, and `settings` the values for rows that lack them."""

    def __init__(self, path: PathLike, reading: Reading, asked: Sequence[str], settings: Mapping[str, str]) -> None:
        self._asked, self._supplied = asked, dict(_supplied(name, text) for name, text in settings.items())
        asked_methods(asked, ())  # a wrong one is refused once, and not in every row
        names = [field.name for field in _FIELDS if field.place in self._supplied]
        table = Table(path, reading, _FIELDS, MOST_SECTIONS, open_ended=True)
        self.table = as_sections(table, names, _EXAMPLE)
        table.absent.update(names)
        self._jobs = RowJobs(table, None, {"method": case_spec({"kind": "check"}).keys["method"]} | _SWITCHES)
        self._unused = {key(column.name) for column in table.extras()}
        self._review()
        self._sections: dict[str, tuple[Section, list[str]]] = {}
        self._needed: set[Place] = set()
        self.members = [self._member(i) for i in range(len(table))]
        for place in self._supplied.keys() - self._needed if not table.faults else ():
            table.remark(f"The option for {place[-1]} is not used, because every row has its own.")

    def _review(self) -> None:
        table = self.table
        if self._asked and "method" in table.known:
            table.remark(f"--method is given, so it replaces the column {table.known['method'].header!r}.")
        for column in table.extras():
            if re.fullmatch("k[xyz23]?|k(factor|major|minor)", key(column.name)):
                table.remark(f"The column {column.header!r} is not used. L and Ly are the buckling lengths, K L.")

    def _member(self, i: int) -> Member:
        table, member = self.table, Member()
        job, clashes = self._jobs.job(values_of(self._jobs.columns, i))
        table.report(i, clashes, ())
        if i in table.faults:
            return member
        job["section"].pop("name", None)  # the member's, so that like members share one section
        with kept() as heard:
            try:
                own = self._filled(job, [place for place in self._supplied if not _is_implied(place, job)])
                section, built = self._section_with_grade(own)
                analysis = own.get("analysis", {})
                member = Member(section, self._methods(analysis), "end_ratio" in f"{analysis}{self._asked}")
                table.report(i, (), built)
            except FibersecError as error:
                table.report(i, [str(error)], ())
        table.report(i, (), heard)
        return member

    def _filled(self, job: RowJob, places: Sequence[Place]) -> RowJob:
        """Return a row's job, with the supplied values where it has none."""
        for place in places:
            filled = _with_default(job, place, self._supplied[place])
            self._needed |= {place} if filled is not job else set()
            job = filled
        return job

    def _section_with_grade(self, job: RowJob) -> tuple[Section, list[str]]:
        """Return the section. A designation that names its own grade keeps that steel."""
        if "designation" in job["section"]:
            try:
                return self._section(job)
            except InputError:
                if not self._supplied.keys() & set(_OF_THE_GRADE):
                    raise
        return self._section(self._filled(job, [place for place in _OF_THE_GRADE if place in self._supplied]))

    def _section(self, job: RowJob) -> tuple[Section, list[str]]:
        own = {name: table for name, table in job.items() if name != "analysis"}
        if (text := repr(own)) not in self._sections:
            with kept() as heard:
                section = section_of(own | {"section": exact_by_default(own["section"])}, self.table)
            self._sections[text] = section, list(heard)
        return self._sections[text]

    def _methods(self, analysis: Mapping[str, Any]) -> list[Method]:
        options = {name: value for name, value in analysis.items() if name != "method"}
        options |= {name: own.value.read(name, options[name]) for name, own in _SWITCHES.items() if name in options}
        typed = analysis.get("method")
        if isinstance(typed, dict):  # its options have columns of their own
            names = [typed["name"]] if "name" in typed else self._asked or ["strain-limit"]
            in_columns = {name: value for name, value in typed.items() if name != "name"}
            own = [METHOD.read("method", split_options(name) | in_columns) for name in names]
        elif typed is None and "method" in self.table.known and not self._asked:
            raise InputError("method is empty; write one, or give --set method=NAME for the rows that have none.")
        else:
            own = [METHOD.read("method", typed or "strain-limit")]
        methods = asked_methods(self._asked, own) or own
        methods = [fitted(method, options, methods, self._unused) for method in methods]
        for method in (method for method in methods if isinstance(method, Code) and method.L is None):
            warn(f"There is no length L, so the {method.name} method checks the section, and not buckling.")
        return methods


def _supplied(name: str, text: str) -> tuple[Place, Any]:
    """Return the place in a job, and the value, of an option such as --set fc=36."""
    for field in _FIELDS[1:]:
        if key(name) in field.keys or name == ".".join(field.place):
            return field.place, measured(quantity(field.name, text, field.dimension)) if field.dimension else text
    if name in _SWITCHES:
        return ("analysis", name), _SWITCHES[name].value.read(name, text)
    first, *rest = name.split(".")
    if rest and first == "method":
        return ("analysis", first, *rest), text
    if rest and first in JOB.spec().keys.keys() - {"analysis", "sizing", "output"}:
        return (first, *rest), text
    known = [*(field.name for field in _FIELDS[1:]), *_SWITCHES]
    raise InputError(f"--set {name} is not known. {suggest(name, known)} Other keys have dots, as in steel.hardening.")


def _is_implied(place: Place, job: RowJob) -> bool:
    """Tell whether a row's designation, or the text of its method, may already give a value."""
    if place[0] == "analysis":
        method = job.get("analysis", {}).get("method")
        text = method.get("name") if isinstance(method, dict) else method
        return folded(place[-1]) in map(folded, split_options(text))
    is_size = place[0] == "section" and place[1] in ("shape", *SIZES)
    return place in _OF_THE_GRADE or (is_size and "designation" in job["section"])


def _with_default(table: Any, place: Place, value: Any) -> Any:
    """Return a table that has `value` at `place`; or the table itself, if it has a value there already."""
    name, *rest = place
    if not rest:
        if isinstance(own := table.get(name), dict) and "name" not in own:  # so far, only a method's options
            return table | {name: own | {"name": value}}
        return table if name in table else table | {name: value}
    own = table.get(name, {})
    inner = own if isinstance(own, dict) else {"name": own}
    return table if (filled := _with_default(inner, tuple(rest), value)) is inner else table | {name: filled}
