"""report.html: one file, with its pictures inside."""

from __future__ import annotations

import base64
import datetime
import re
from importlib import resources

import jinja2
import pandas as pd

from fibersec._version import __version__
from fibersec.files.report import inputs
from fibersec.files.report.display import Grid, grid, in_words
from fibersec.files.report.run import MOST_EXCERPTS, Outcome, Run
from fibersec.section.section import Section


def report_page(run: Run, now: datetime.datetime) -> str:
    """Return the calculation report."""
    job = run.job
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["base64"] = lambda png: base64.b64encode(png).decode("ascii")
    template = environment.from_string(resources.files(__package__).joinpath("report.html").read_text("utf-8"))
    x, y = (in_words("reference", round(at, 6), job.units) for at in job.section.reference)
    return template.render(
        run=run,
        job=job,
        version=__version__,
        date=f"{now:%Y-%m-%d %H:%M %z}",
        # Han characters take their Japanese forms only under this tag.
        names_language="ja" if re.search("[\u3040-\u30ff\u4e00-\u9fff]", f"{job.title}{job.given}") else "en",
        inputs=inputs.input_tables(job),
        reference=f"({x}, {y})",
        integration=_integration(job.section),
        properties=_grid(run.properties),
        materials=inputs.material_grid(job),
        laws=inputs.laws(job),
        methods=inputs.methods(job),
        analyses=[
            {
                "outcome": outcome,
                "inputs": [
                    e for e in inputs.entries(outcome.analysis.given, job.units) if e[0] not in ("kind", "name")
                ],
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


def _grid(frame: pd.DataFrame) -> Grid:
    return grid(frame.to_dict("records"))


def _integration(section: Section) -> str:
    if not section._on_mesh([part.material.law for part in section.parts]):
        return "exactly, on the true boundary"
    return f"over {len(section.fibers.area):,} fibers"
