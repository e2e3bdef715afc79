"""Running a job's analyses. A case that fails keeps its reason, and the others go on."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from fibersec._checks import warn
from fibersec.errors import FibersecError, FibersecWarning, InputError, internal_error
from fibersec.files.job.job import Analysis, Job
from fibersec.files.job.keys import as_column
from fibersec.files.job.kinds.base import Kind, Picture, Solved
from fibersec.files.report.display import in_units, in_words, split_unit, with_option_units
from fibersec.files.report.pictures import laws_picture, render, section_picture
from fibersec.files.units import convert_frame

MOST_PICTURES = 12  # of one analysis
MOST_EXCERPTS = 12
# These keys name a case whenever they are given; others only when they vary.
_NAMING = ("case", "method", "angle", "na_angle", "N", "axial_ratio", "L", "e", "e_bottom")


@dataclass
class Case:
    """One case's numbers, in the job's units. `status` is "ok", "exceeded", "failed" or "refused"."""

    label: str
    values: dict[str, Any]
    status: str = "ok"
    error: str = ""
    excerpt: pd.DataFrame | None = None
    internal: bool = False  # the error is fibersec's own


@dataclass
class Image:
    file: str
    caption: str
    png: bytes


@dataclass
class Outcome:
    """What came of one [[analysis]]. `table` is None if no case was solved."""

    number: int
    analysis: Analysis
    cases: list[Case] = field(default_factory=list)
    table: pd.DataFrame | None = None
    images: list[Image] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def kind(self) -> Kind:
        return self.analysis.cases[0]

    @property
    def heading(self) -> str:
        return f"{self.kind.title}: {self.kind.name}" if self.kind.name else self.kind.title

    @property
    def stem(self) -> str:
        """The start of its files' names."""
        return f"{self.number}-{self.kind.kind}"

    @property
    def solved(self) -> list[Case]:
        return [case for case in self.cases if not case.error]


@dataclass
class Run:
    """A job with all its results. `warnings` are those of the job file and the section."""

    job: Job
    properties: pd.DataFrame
    images: list[Image]
    outcomes: list[Outcome]
    warnings: list[str]

    def count(self, *statuses: str) -> int:
        """Return how many cases have one of `statuses`."""
        return sum(case.status in statuses for outcome in self.outcomes for case in outcome.cases)


@contextlib.contextmanager
def noting_warnings(notes: list[str]) -> Iterator[None]:
    """Add each distinct warning of the block to `notes`; it is also shown as usual."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", FibersecWarning)
        show = warnings.showwarning

        def note(message: Warning | str, *place: Any, **more: Any) -> None:
            if str(message) not in notes:
                notes.append(str(message))
            show(message, *place, **more)

        warnings.showwarning = note
        yield


def run_job(job: Job, notes: list[str]) -> Run:
    """Solve and draw everything. `notes` holds the warnings that reading the job gave."""
    with noting_warnings(notes):
        images = _drawn("section", [section_picture(job.section, job.units)], job.units)
        images += _drawn("laws", [laws_picture(job.section)], job.units)
    outcomes = [Outcome(number, analysis) for number, analysis in enumerate(job.analyses, start=1)]
    for outcome in outcomes:
        with noting_warnings(outcome.warnings):
            _solve(outcome, job)
    return Run(job, convert_frame(job.section.properties.to_frame(), job.units), images, outcomes, notes)


def _solve(outcome: Outcome, job: Job) -> None:
    solved, frames = [], []
    warned: dict[str, list[str]] = {}
    for kind in outcome.analysis.cases:
        with warnings.catch_warnings(record=True) as caught:
            case, frame, result = _solve_case(kind, outcome.analysis, job)
        for message in dict.fromkeys(str(warning.message) for warning in caught):
            warned.setdefault(message, []).append(case.label)
        outcome.cases.append(case)
        frames.append(frame)
        if not case.error:
            solved.append(Solved(kind, case.label, result))
    for message, labels in warned.items():
        more = f" and {len(labels) - 3:,} more" if len(labels) > 3 else ""
        warn(message if len(labels) == len(frames) else f"For {'; '.join(labels[:3])}{more}: {message}")
    if solved:
        table = pd.concat(frames, ignore_index=True)
        whole = next(frame for frame, case in zip(frames, outcome.cases, strict=True) if not case.error)
        outcome.table = convert_frame(table[list(dict.fromkeys([*whole, *table]))], job.units)
        outcome.images = _drawn(outcome.stem, outcome.kind.pictures(solved), job.units)


def _solve_case(kind: Kind, analysis: Analysis, job: Job) -> tuple[Case, pd.DataFrame, Any]:
    """Return the case, its rows of the table in SI units, and the library's result."""
    label = _label(kind, analysis.varied, job.units)
    varied = dict(as_column(key, getattr(kind, key)) for key in analysis.varied)
    try:
        result = kind.solve(job.section)
        headline, frame = kind.headline(result), kind.frame(result)
        excerpt = kind.excerpt(result) if len(analysis.cases) <= MOST_EXCERPTS else None
    except Exception as error:  # even a fault of fibersec's own must not cost the other results
        status = "refused" if isinstance(error, InputError) else "failed"
        case = Case(
            label, in_units(varied, job.units), status, _reason(error), internal=not isinstance(error, FibersecError)
        )
        return case, pd.DataFrame([{"case": label} | varied | {"error": case.error}]), None
    if "method" in headline:
        frame["method"] = headline["method"] = _named(kind, "method", job.units)
    for name, value in reversed(({"case": label} | varied if varied else {}).items()):
        if name not in frame:
            frame.insert(0, name, value)
    # The headline's own columns keep their order, after any others that tell the cases apart.
    values = {name: value for name, value in varied.items() if name not in headline} | headline
    values = {name: value.item() if isinstance(value, np.generic) else value for name, value in values.items()}
    case = Case(label, in_units(values, job.units), "exceeded" if kind.exceeded(result) else "ok")
    case.excerpt = None if excerpt is None else convert_frame(excerpt, job.units)
    return case, frame, result


def _label(kind: Kind, varied: tuple[str, ...], units: str) -> str:
    if name := getattr(kind, "case", None):
        return f"{name}, {_named(kind, 'method', units)}" if "method" in varied else name
    naming = (key for key in _NAMING + kind.paired if key in kind.model_fields_set or key == "method")
    keys = (key for key in dict.fromkeys([*naming, *varied]) if getattr(kind, key, None) is not None)
    return ", ".join(_named(kind, key, units) for key in keys)


def _named(kind: Kind, key: str, units: str) -> str:
    shown = with_option_units(in_words(key, getattr(kind, key), units), units)
    return shown if key in ("method", "angle") else f"{split_unit(key)[0]} = {shown}"


def _drawn(stem: str, pictures: list[Picture], units: str) -> list[Image]:
    if len(pictures) > MOST_PICTURES:
        warn(f"Only the first {MOST_PICTURES} of {len(pictures)} pictures of {stem} are drawn; its table is whole.")
    images = []
    for i, picture in enumerate(pictures[:MOST_PICTURES], start=1):
        file = f"{stem}.png" if len(pictures) == 1 else f"{stem}-{i}.png"
        try:
            images.append(Image(file, picture.caption, render(picture, units)))
        except Exception as error:
            warn(f"{file} could not be drawn. {_reason(error)}")
    return images


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, FibersecError) else internal_error(error)
