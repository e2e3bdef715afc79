"""report.html: one file, with its pictures inside."""

from __future__ import annotations

import base64
import datetime
import re
from collections.abc import Mapping
from importlib import resources
from typing import Any, NamedTuple

import pandas as pd

from fibersec._dimensions import LENGTH, shown_in
from fibersec._version import __version__
from fibersec.jobs.solve import MOST_EXCERPTS, Outcome, SolvedJob
from fibersec.jobs.spec.kinds import ANALYSIS
from fibersec.report import inputs
from fibersec.report.display import Grid, grid
from fibersec.section.section import Section, internals


class Image(NamedTuple):
    """A picture that has been drawn."""

    file: str
    caption: str
    png: bytes


def report_page(run: SolvedJob, images: Mapping[str, list[Image]]) -> str:
    """Return the calculation report. `images` are listed by the start of their files' names."""
    with shown_in(run.job.units):
        return _page(run, images)


def rendered_page(template: str, created: datetime.datetime, **values: Any) -> str:
    """Return the page of one of the templates in this folder."""
    import jinja2

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: resources.files(__package__).joinpath(name).read_text("utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda png: base64.b64encode(png).decode("ascii")
    return environment.get_template(template).render(version=__version__, date=f"{created:%Y-%m-%d %H:%M %z}", **values)


def language_of(names: str) -> str:
    """Return the language tag for a user's names. Han characters take their Japanese forms only under "ja"."""
    return "ja" if re.search("[\u3040-\u30ff\u4e00-\u9fff]", names) else "en"


def _page(run: SolvedJob, images: Mapping[str, list[Image]]) -> str:
    job = run.job
    x, y = (LENGTH.words(round(at, 6)) for at in job.section.reference)
    return rendered_page(
        "report.html",
        run.created,
        run=run,
        job=job,
        images=images,
        names_language=language_of(f"{job.title}{job.given}"),
        inputs=inputs.input_tables(job),
        reference=f"({x}, {y})",
        integration=_integration(job.section),
        properties=_turned(run.properties),
        materials=inputs.material_grid(job),
        laws=inputs.laws(job),
        methods=inputs.methods(job),
        analyses=[
            {
                "outcome": outcome,
                "inputs": [e for e in inputs.entries(outcome.analysis.given, ANALYSIS) if e[0] not in ("kind", "name")],
                "headline": headline_grid(outcome),
                "details": _details(outcome),
                "excerpts": [(case.label, _grid(case.excerpt)) for case in outcome.solved if case.excerpt is not None],
            }
            for outcome in run.outcomes
        ],
    )


def headline_grid(outcome: Outcome) -> Grid:
    """Return the main numbers of the cases that were solved."""
    return grid([case.values for case in outcome.solved], [case.label for case in outcome.solved])


def _details(outcome: Outcome) -> list[Grid]:
    """Return what the headline leaves out, where each case is one row: the parts' shares, a code's clauses."""
    solved = outcome.solved
    if outcome.table is None or len(outcome.table) != len(outcome.cases) or len(solved) > MOST_EXCERPTS:
        return []
    rows = outcome.table[[not case.error for case in outcome.cases]]
    rest = rows.drop(columns=["case", *solved[0].values], errors="ignore").to_dict("records")
    groups = (slice(i, i + 4) for i in range(0, len(solved), 4))
    return [grid(rest[group], [case.label for case in solved[group]], turned=True) for group in groups]


def _turned(properties: pd.DataFrame) -> list[Grid]:
    """Return the properties with a column for each part, in tables that fit the page."""
    groups = (properties.iloc[i : i + 7] for i in range(0, len(properties), 7))
    return [grid(own.drop(columns="part").to_dict("records"), list(own["part"]), turned=True) for own in groups]


def _grid(frame: pd.DataFrame) -> Grid:
    return grid(frame.to_dict("records"))


def _integration(section: Section) -> str:
    if not internals(section).on_mesh(internals(section).laws):
        return "exactly, on the true boundary"
    return f"over {len(section.fibers.area):,} fibers"
