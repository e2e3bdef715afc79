"""A study file: a job file whose values vary, as a table of cases and a function of them."""

from __future__ import annotations

import contextlib
import hashlib
import json
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
import pandas as pd

from fibersec._checks import count
from fibersec._varying import Varying, is_close
from fibersec._warnings import kept
from fibersec.errors import CapacityError, FibersecError, InputError
from fibersec.files.atomic import PathLike
from fibersec.files.numbers import plain
from fibersec.files.toml import read_toml
from fibersec.jobs.by_row import summary_of
from fibersec.jobs.gathering import coded
from fibersec.jobs.groups import independent, leaders_of, load_cases, named_groups
from fibersec.jobs.job import Job, parse_job
from fibersec.jobs.spec.job import JOB
from fibersec.jobs.spec.kinds import ANALYSIS, case_spec
from fibersec.jobs.spec.raw import as_table, as_tables, at, folded, look_up
from fibersec.jobs.spec.sections import build_section, exact_by_default
from fibersec.jobs.spec.tables import Tables
from fibersec.jobs.spec.values import ListOf, Value
from fibersec.jobs.sweeps import Sweep, find_sweeps, with_value
from fibersec.jobs.together import Column, Piece, listed, solve_together
from fibersec.studies.cases import DESIGNS, MOST_CASES, Cases, grid, require_few_enough, sample
from fibersec.studies.rows import OWN_COLUMNS, Arguments, error_text, warning_texts

_NOT_SWEPT = ("title", "version", "output", "sizing")
_PROBES = 40  # cases that may fail before a choice counts as a mistake in the file


@dataclass
class Settings:
    """The [study] table.

    Args:
        samples: How many cases to draw from the distributions.
        seed: The same seed gives the same draws.
        design: How the draws are spread.
        together: Keys that move in step, or several groups of them.
    """

    samples: int | None = None
    seed: int | None = None
    design: Annotated[str, DESIGNS] | None = None
    together: Annotated[Any, ListOf(Value())] = None


_SETTINGS = Tables.of("Study", Settings)


class Plan(NamedTuple):
    """One [[analysis]]: its job, and what varies. `listed` has the first column of each independent list or range."""

    job: dict[str, Any]
    sweeps: dict[str, Sweep]  # by the name of their column
    listed: list[str]
    sampled: list[str]


class JobFunction:
    """Runs one case of a study file."""

    def __init__(self, plans: dict[str, Plan], path: Path, written: Mapping[str, Any]) -> None:
        self.plans, self.folder = plans, path.absolute().parent
        self._description = {"file": path.name, "content": written}

    def job(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return the job of one case."""
        plan = self.plans[values["analysis"]] if len(self.plans) > 1 else next(iter(self.plans.values()))
        job = plan.job
        for column, sweep in plan.sweeps.items():
            job = sweep.put(job, values[column])
        return job

    def __call__(self, **values: Any) -> dict[str, Any]:
        job = {
            name: exact_by_default(own) if folded(name) == "section" else own for name, own in self.job(values).items()
        }
        section = build_section(job, self.folder)
        with at("[[analysis]]"):
            case = case_spec(job["analysis"]).read(job["analysis"])
        found = summary_of(lambda case, section: case.summary(case.solve(section, self.folder)), case, section)
        return {name: value for name, value in found.items() if not _echoes(value, values.get(name))}

    def _together(self, arguments: Arguments) -> tuple[list[Piece], list[int]]:
        """Return the results of the cases that can be solved many at a time, and the numbers of the others."""
        columns: dict[str, Column] = {
            name: own if own.dtype == np.float64 else coded(own) for name, own in arguments.columns.items()
        }
        pieces, alone = solve_together(self._row, columns, np.arange(arguments.cases))
        return pieces, alone.tolist()

    def _row(self, values: dict[str, Any]) -> dict[str, Any]:
        with kept() as heard:
            try:
                row = {f"{name}_result" if name in OWN_COLUMNS else name: own for name, own in self(**values).items()}
            except (InputError, CapacityError) as error:
                row = {"error": error_text(error)}
        return (
            row | {"warnings": listed(warning_texts(heard), lambda lines: "\n".join(lines) or None)} if heard else row
        )

    @property
    def _ingredients(self) -> dict[str, Any]:
        """What decides the results besides the cases: the tables, and the files that they name."""
        tables: dict[str, list[Any]] = {}
        for plan in self.plans.values():
            for name, table in plan.job.items():
                if folded(name) not in _NOT_SWEPT:
                    choices = [sweep.choices for sweep in plan.sweeps.values() if sweep.place[0] == name]
                    tables.setdefault(f"[{folded(name)}]", []).append([table, choices])
        ingredients = {name: json.dumps(table, sort_keys=True, default=str) for name, table in tables.items()}
        for text in _texts([tables.get("[section]"), tables.get("[analysis]")]):
            with contextlib.suppress(OSError, ValueError):
                if Path(text).suffix and (self.folder / text).is_file():
                    ingredients[f"the file {text}"] = hashlib.sha256((self.folder / text).read_bytes()).hexdigest()
        return ingredients


class StudyFile(NamedTuple):
    """A checked study file. `units` are those of the CSV and the pictures."""

    title: str
    units: str
    cases: pd.DataFrame
    function: JobFunction


def load_study(path: PathLike) -> StudyFile:
    """Read and check a study file, and lay out its cases."""
    written = read_toml(path)
    with at(str(path)):
        with at("[study]"):
            settings = _SETTINGS.spec().read(look_up(written, "study", {})).build()
        shared = {name: table for name, table in written.items() if folded(name) not in ("study", "analysis")}
        analyses = _named(as_tables(look_up(written, "analysis", [])))
        common = [sweep for name, table in shared.items() for sweep in _sweeps_of(f"[{name}]", name, table)]
        sweeps = {
            name: common + _sweeps_of(f"[[analysis]] {number}", "analysis", table)
            for number, (name, table) in enumerate(analyses.items(), start=1)
        }
        groups = []
        for number, (name, table) in enumerate(analyses.items(), start=1):
            with at(f"[[analysis]] {number}"):
                groups += load_cases(table, sweeps[name])
        with at("[study]"):
            every = list(dict.fromkeys(sweep for own in sweeps.values() for sweep in own))
            leaders = leaders_of(every, groups + named_groups(every, settings.together or []))
            drawn = _drawn(leaders, settings)
        samples = settings.samples or 1
        sizes = (
            math.prod(len(s.values) for s in independent(own, leaders) if s not in drawn) for own in sweeps.values()
        )
        require_few_enough(samples * sum(sizes), max(map(len, sweeps.values())))
        plans, blocks = {}, []
        for name, own in sweeps.items():
            plans[name] = _plan(shared | {"analysis": analyses[name]}, own, leaders)
            block = _cases(own, list(plans[name].sweeps), leaders, drawn, samples)
            blocks.append(
                block if len(sweeps) == 1 else pd.concat([block.assign(analysis=name)["analysis"], block], axis=1)
            )
    function = JobFunction(plans, Path(path), written)
    jobs = [_checked(function, block, Path(path), number) for number, block in enumerate(blocks)]
    return StudyFile(jobs[0].title, jobs[0].units, pd.concat(blocks, ignore_index=True), function)


def _named(tables: list[Any]) -> dict[str, Any]:
    """Return the analyses by their names, or else their kinds, numbered where those are not enough."""
    if not tables:
        raise InputError(
            'it has no [[analysis]], so there is nothing to calculate; add one, such as kind = "strength".'
        )
    with at("[[analysis]]"):
        names = [str(look_up(as_table(table), "name") or look_up(table, "kind")) for table in tables]
    unique = len(set(names)) == len(names)
    return {
        name if unique else f"{i} {name}": table for i, (name, table) in enumerate(zip(names, tables, strict=True), 1)
    }


def _sweeps_of(heading: str, name: str, table: Any) -> list[Sweep]:
    if folded(name) in _NOT_SWEPT:
        return []
    with at(heading):
        kind = ANALYSIS if name == "analysis" else JOB.child({}, name)[1]
        return list(find_sweeps(table, kind, (name,), folded(name)))


def _drawn(leaders: Mapping[Sweep, Sweep], settings: Settings) -> dict[Sweep, Any]:
    """Return the sample of each distribution. Those that move together are at the same probability."""
    random = [sweep for sweep in leaders if sweep.distribution]
    if not random:
        for key in (key for key in ("samples", "seed", "design") if getattr(settings, key) is not None):
            raise InputError(f"{key} is given, but no value is a distribution; remove it.")
        return {}
    if settings.samples is None:
        raise InputError(f"{random[0].key} is a distribution; say how many cases to draw, as in samples = 1000.")
    from scipy.stats import uniform

    require_few_enough(count("samples", settings.samples, 1, MOST_CASES), len(random))
    names = {leaders[sweep]: f"x{i}" for i, sweep in enumerate(random)}
    design, spread = plain(settings.design or DESIGNS[0]), dict.fromkeys(names.values(), uniform())
    shares = sample(settings.samples, seed=settings.seed or 0, design=design, **spread)
    return {sweep: sweep.quantiles(shares[names[leaders[sweep]]].to_numpy()) for sweep in random}


def _plan(job: dict[str, Any], sweeps: list[Sweep], leaders: Mapping[Sweep, Sweep]) -> Plan:
    keys = [sweep.key for sweep in sweeps]
    columns = {}
    for sweep in sweeps:
        name = sweep.key
        if not isinstance(sweep.place[-1], str):  # an entry of a point
            name = sweep.dotted.replace(".", "_")
        elif keys.count(name) > 1 or name in ("name", *OWN_COLUMNS):
            name = "_".join([*sweep.dotted.split(".")[:-1], name])
        columns[sweep] = f"{name}_{sweep.unit}" if sweep.unit else name
        job = with_value(job, sweep.place, None)
    # Workers get the plan, and need no values.
    placed = {columns[sweep]: replace(sweep, values=None, distribution=None) for sweep in sweeps}
    free = independent(sweeps, leaders)
    listed = [columns[sweep] for sweep in free if not sweep.distribution and len(sweep.values) > 1]
    return Plan(job, placed, listed, [columns[sweep] for sweep in free if sweep.distribution])


def _cases(
    sweeps: list[Sweep], columns: list[str], leaders: Mapping[Sweep, Sweep], drawn: Mapping[Sweep, Any], samples: int
) -> pd.DataFrame:
    """Return every combination of the lists and ranges, each with the same sample of the distributions."""
    axes = {leaders[s]: str(i) for i, s in enumerate(independent(sweeps, leaders)) if s not in drawn}
    positions = grid(**{name: range(len(leader.values)) for leader, name in axes.items()}, sample=range(samples))
    cases = pd.DataFrame(index=positions.index)
    for sweep, column in zip(sweeps, columns, strict=True):
        values = drawn[sweep] if sweep in drawn else np.asarray(sweep.values, object if sweep.choices else None)
        cases[column] = values[positions[axes.get(leaders[sweep], "sample")]]
    return cases


def _checked(function: JobFunction, cases: pd.DataFrame, path: Path, number: int) -> Job:
    """Return the job of a sound case, after making sure that every name in the lists has one.

    Other cases may still be impossible, such as a thick wall in a small tube; those become rows with their reason.
    """
    table = Cases(cases)
    groups: list[Any] = [np.arange(len(cases))]
    for column, sweep in list(function.plans.values())[number].sweeps.items():
        if sweep.choices:
            groups += cases.groupby(column, sort=False).indices.values()
    try:
        with kept():  # each case keeps its own
            return [_first_sound(function, table, rows, path) for rows in groups][0]  # noqa: RUF015
    except InputError as error:
        raise InputError(str(error).replace("[[analysis]] 1", f"[[analysis]] {number + 1}")) from None


def _first_sound(function: JobFunction, table: Cases, rows: Sequence[int], path: Path) -> Job:
    errors = []
    spread = np.random.default_rng(0).choice(len(rows), min(len(rows), _PROBES), replace=False)
    for row in dict.fromkeys(rows[i] for i in (0, *spread)):
        try:
            return parse_job(function.job(table.arguments(range(row, row + 1)).of(0)), path)
        except FibersecError as error:
            errors.append(error)
    raise InputError(str(errors[0]))


def _echoes(result: Any, given: Any) -> bool:
    """Tell whether a result only restates the parameter of the same name."""
    if isinstance(given, (int, float, Varying)) and isinstance(result, (int, float, Varying)):
        return bool(is_close(result, given))
    return isinstance(given, str)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, (list, dict)):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _texts(item)
