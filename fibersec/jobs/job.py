"""A whole job, read and checked: its section, and its analyses spread into cases."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fibersec._checks import choice
from fibersec._dimensions import SYSTEMS
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.toml import read_toml
from fibersec.jobs.groups import load_cases
from fibersec.jobs.spec.job import JOB, OUTPUT, VERSION, require_readable
from fibersec.jobs.spec.kinds import ANALYSIS, Case, case_spec
from fibersec.jobs.spec.raw import as_tables, at, known_keys, look_up
from fibersec.jobs.spec.sections import build_section
from fibersec.jobs.sweeps import find_sweeps
from fibersec.section.section import Section

MOST_ANALYSES = 200
MOST_CASES = 10_000


class Analysis(NamedTuple):
    """One [[analysis]]: a case for each combination of its listed values."""

    given: Mapping[str, Any]
    cases: tuple[Case, ...]
    varied: tuple[str, ...]  # the keys that list several values


class Job(NamedTuple):
    """A checked job. `units` ("SI" or "US") are those of its output."""

    title: str
    units: str
    section: Section
    analyses: tuple[Analysis, ...]
    given: Mapping[str, Any]
    path: Path | None


def load_job(path: PathLike) -> Job:
    """Read and check a job file."""
    return parse_job(read_toml(path), path)


def parse_job(data: Mapping[str, Any], path: PathLike | None = None) -> Job:
    """Check a job's tables, and build its section. Other files are looked for beside `path`."""
    file = None if path is None else Path(path)
    folder = file.parent if file else Path()
    with at(str(path or "The job")):
        require_readable(look_up(data, "version", VERSION))
        job: Any = JOB.spec().read(data)
        with at("[output]"):
            units = choice("units", OUTPUT.spec().read(job.output or {}).build().units, SYSTEMS)
        section = build_section(data, folder)
        analyses = analyses_in(data)
    title = job.title or section.name or (file.stem if file else "")
    return Job(title, units, section, analyses, data, file)


def analyses_in(data: Mapping[str, Any]) -> tuple[Analysis, ...]:
    """Return a job's checked analyses."""
    tables, analyses = as_tables(look_up(data, "analysis")), []
    if len(tables) > MOST_ANALYSES:
        raise InputError(f"it has {len(tables):,} analyses; give at most {MOST_ANALYSES}, or use `fibersec study`.")
    for number, table in enumerate(tables, start=1):
        with at(f"[[analysis]] {number}"):
            analyses.append(_analysis(table))
    return tuple(analyses)


def _analysis(data: Any) -> Analysis:
    spec = case_spec(data)
    table = {**known_keys(data, spec.keys), "kind": spec.kind_name}
    sweeps = list(find_sweeps(table, ANALYSIS, ("analysis",)))
    for sweep in sweeps:
        if sweep.distribution:
            raise InputError(f"{sweep.key} is a distribution; run this file with `fibersec study`.")
        if isinstance(sweep.place[-1], int):
            raise InputError(f"{sweep.key} has several values for one of its entries; write one [[analysis]] for each.")
        if sweep.place[1] == "name":
            raise InputError(f"name = {table['name']!r:.60} is a list; write one [[analysis]] for each.")
    paired = load_cases(table, sweeps)
    groups = [[sweep] for sweep in sweeps if not any(sweep in group for group in paired)] + paired
    if (number := math.prod(len(group[0].values) for group in groups)) > MOST_CASES:
        raise InputError(f"its lists make {number:,} cases; give at most {MOST_CASES:,}, or use `fibersec study`.")
    cases = []
    for positions in itertools.product(*(range(len(group[0].values)) for group in groups)):
        job = {"analysis": table}
        for group, position in zip(groups, positions, strict=True):
            for sweep in group:
                job = sweep.put(job, sweep.values[position])
        cases.append(spec.read(job["analysis"]))
    varied = dict.fromkeys(str(sweep.place[1]) for sweep in sweeps if len(sweep.values) > 1)
    return Analysis(table, tuple(cases), tuple(varied))
