"""Solving a job's analyses. A case that fails keeps its reason, and the others go on."""

from __future__ import annotations

import datetime
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fibersec._dimensions import shown_in
from fibersec._label import in_words, label_with_units, name_in_words
from fibersec._tabular import convert_frame, in_units
from fibersec._warnings import kept
from fibersec.errors import FibersecError, InputError, internal_error
from fibersec.jobs.job import Analysis, Job
from fibersec.jobs.spec.kinds import LOAD_CASE, Case

MOST_EXCERPTS = 12
# These keys name a case whenever they are given; others only when they vary.
_NAMING = ("case", "method", "angle", "na_angle", "N", "axial_ratio", "L", "e", "e_bottom")
_OF_INTERVAL = (
    " The calibrated model predicts the mean strength. Nine in ten laboratory tests would fall between the values "
    "low and high; these are not design values."
)


class Solved(NamedTuple):
    """One case. `values` are its main numbers in the job's units, and `result` is the library's, if it has one.

    `status` is "ok", "exceeded", "failed" or "refused". `internal` says that the error is fibersec's own.
    """

    case: Case
    label: str
    values: dict[str, Any]
    status: str
    result: Any = None
    excerpt: pd.DataFrame | None = None
    error: str = ""
    internal: bool = False


@dataclass
class Outcome:
    """What came of one [[analysis]]. `table` is None if no case was solved."""

    number: int
    analysis: Analysis
    cases: list[Solved] = field(default_factory=list)
    table: pd.DataFrame | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def first(self) -> Any:
        """The first case, which has the kind and the name of all."""
        return self.analysis.cases[0]

    @property
    def heading(self) -> str:
        return ": ".join(filter(None, [self.first.about.title, self.first.name]))

    @property
    def explanation(self) -> str:
        has_interval = any("_low_" in name for case in self.cases for name in case.values)
        return self.first.about.explanation + _OF_INTERVAL * has_interval

    @property
    def stem(self) -> str:
        """The start of its files' names."""
        return f"{self.number}-{self.first.kind}"

    @property
    def solved(self) -> list[Solved]:
        return [case for case in self.cases if not case.error]


class SolvedJob(NamedTuple):
    """A job with all its results. `warnings` are those of the job's tables and its section."""

    job: Job
    outcomes: list[Outcome]
    warnings: list[str]
    created: datetime.datetime

    @property
    def properties(self) -> pd.DataFrame:
        """The section's properties, in the job's units."""
        return self.job.section.properties.to_frame(self.job.units)

    def count(self, *statuses: str) -> int:
        """Return how many cases have one of `statuses`."""
        return sum(case.status in statuses for outcome in self.outcomes for case in outcome.cases)


def solve_job(job: Job, warnings: list[str], *, tables: bool = True) -> SolvedJob:
    """Solve every case. `warnings` are those that reading the job gave.

    Without `tables` there are only results and summaries, which is several times quicker.
    """
    outcomes = [_solve(Outcome(number, analysis), job, tables) for number, analysis in enumerate(job.analyses, start=1)]
    return SolvedJob(job, outcomes, warnings, datetime.datetime.now().astimezone())


def reason(error: Exception) -> str:
    """Return an error in words."""
    return str(error) if isinstance(error, FibersecError) else internal_error(error)


def _solve(outcome: Outcome, job: Job, tables: bool) -> Outcome:
    frames = []
    warned: dict[str, list[str]] = {}
    for case in outcome.analysis.cases:
        with kept() as heard:
            solved, frame = _solve_case(case, outcome.analysis, job, tables)
        for message in heard:
            warned.setdefault(message, []).append(solved.label)
        outcome.cases.append(solved)
        frames.append(frame)
    for message, labels in warned.items():
        more = f" and {len(labels) - 3:,} more" if len(labels) > 3 else ""
        outcome.warnings.append(
            message if len(labels) == len(frames) else f"For {'; '.join(labels[:3])}{more}: {message}"
        )
    if outcome.solved and tables:
        table = pd.concat(frames, ignore_index=True)
        whole = next(frame for frame, case in zip(frames, outcome.cases, strict=True) if not case.error)
        outcome.table = convert_frame(table[list(dict.fromkeys([*whole, *table]))], job.units)
    return outcome


def _solve_case(case: Case, analysis: Analysis, job: Job, tables: bool) -> tuple[Solved, Any]:
    """Return the solved case, and its rows of the table in SI units."""
    with shown_in(job.units):
        label = _label(case, analysis.varied)
    varied = dict(_as_column(case, key) for key in analysis.varied)
    try:
        result = case.solve(job.section, job.path.parent if job.path else Path())
        summary = case.summary(result) | _interval(result)
        frame: Any = case.frame(result) if tables else {}
        excerpt = result._excerpt() if tables and len(analysis.cases) <= MOST_EXCERPTS else None
    except Exception as error:  # even a fault of fibersec's own must not cost the other results
        status, internal = (
            "refused" if isinstance(error, InputError) else "failed",
            not isinstance(error, FibersecError),
        )
        failed = Solved(case, label, in_units(varied, job.units), status, error=reason(error), internal=internal)
        return failed, pd.DataFrame([{"case": label} | varied | {"error": failed.error}])
    if "method" in summary and (method := case.chosen_method()):
        frame["method"] = summary["method"] = label_with_units(method, job.units)
    for name, value in reversed(({"case": label} | varied if varied else {}).items()):
        if tables and name not in frame:
            frame.insert(0, name, value)
    # The summary's own columns keep their order, after any others that tell the cases apart.
    values = {name: value for name, value in varied.items() if name not in summary} | summary
    values = {name: value.item() if isinstance(value, np.generic) else value for name, value in values.items()}
    is_judged = "utilization" in summary or summary.get("status") in ("overstressed", "collapsed")
    status = "exceeded" if is_judged and summary.get("status") != "ok" else "ok"
    excerpt = None if excerpt is None else convert_frame(excerpt, job.units)
    return Solved(case, label, in_units(values, job.units), status, result, excerpt), frame


def _interval(result: Any) -> dict[str, float]:
    """Return the range in which 90% of tests would fall, where that is known."""
    if not (output := result._interval_output() if hasattr(result, "interval") else None):
        return {}
    names = (output.dimension.column(f"{output.name}_{end}") for end in ("low", "high"))
    return {name: bound / output.dimension.si.size for name, bound in zip(names, result.interval(), strict=True)}


def _as_column(case: Case, key: str) -> tuple[str, Any]:
    """Return a key and its value as a result's column has them: N = 4.3e6 gives ("N_kN", 4300.0)."""
    value, dimension = getattr(case, key), case.keys[key].value.dimension
    if isinstance(value, float):
        return dimension.column(key), value / dimension.si.size
    return key, value if isinstance(value, int) else getattr(value, "label", None) or str(value)


def _label(case: Case, varied: tuple[str, ...]) -> str:
    if name := getattr(case, "case", None):
        return f"{name}, {_named(case, 'method')}" if "method" in varied else name
    naming = _NAMING + LOAD_CASE * case.about.load_cases
    keys = [key for key in naming if key in case.model_fields_set or (key == "method" and key in case.keys)]
    return ", ".join(_named(case, key) for key in dict.fromkeys([*keys, *varied]))


def _named(case: Case, key: str) -> str:
    if key == "method":
        return label_with_units(case.chosen_method())
    shown = in_words(getattr(case, key), case.keys[key].value.dimension)
    return shown if key == "angle" else f"{name_in_words(key)} = {shown}"
