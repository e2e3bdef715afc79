"""`fibersec run`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibersec.cli.console import INTERNAL_ERROR, Units, aligned, output_units, say
from fibersec.errors import InputError

if TYPE_CHECKING:
    from fibersec.jobs.solve import SolvedJob
    from fibersec.report.display import Grid

_MOST_ROWS = 40


def run(
    job_file: Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file.")],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="DIR", help="The folder for results. [default: JOB-results]")
    ] = None,
    units: Units = None,
) -> None:
    """Run a job, and write its tables, pictures and report.html."""
    from fibersec.report.folder import REPORT, earlier_files, write_run
    from fibersec.report.run import solved_job

    folder = out or Path(f"{job_file.stem}-results")
    if folder.is_file():
        raise InputError(f"--out {folder} is a file; give a folder.")
    try:
        done = solved_job(job_file, units and output_units(units))
    except (InputError, KeyboardInterrupt):
        if earlier_files(folder):
            say(f"Nothing is written: the files in {folder} are those of an earlier run.")
        raise
    try:
        done = write_run(done, folder)
    finally:  # after the files, so that a pager that closes early does not cost them
        for warning in dict.fromkeys([*done.warnings, *(text for one in done.outcomes for text in one.warnings)]):
            say(f"Warning: {warning}")
        _summarise(done)
    say(f"\nWrote {folder / REPORT}, with tables and pictures beside it.")
    if any(case.internal for outcome in done.outcomes for case in outcome.cases):
        raise typer.Exit(INTERNAL_ERROR)
    if done.count("refused", "failed", "exceeded"):
        raise typer.Exit(2 if done.count("refused") else 1)


def _summarise(done: SolvedJob) -> None:
    from fibersec.report.display import grid, printable
    from fibersec.report.page import headline_grid

    print(f"{printable(done.job.title)}\n")
    brief = done.properties.filter(regex="^(part|area|squash|tension)")
    _show(grid(brief.to_dict("records")))
    for outcome in done.outcomes:
        print(f"\n{outcome.number}. {printable(outcome.heading)}")
        _show(headline_grid(outcome))
        unsolved = [case for case in outcome.cases if case.error]
        if unsolved:
            print(f"  No result for {len(unsolved)} of {len(outcome.cases)}.", flush=True)
        for case in unsolved[:_MOST_ROWS]:
            label = f" ({printable(case.label)})" if case.label else ""
            say(f"Error: {done.job.path}, [[analysis]] {outcome.number}{label}: {case.error}")
    if exceeded := done.count("exceeded"):
        print(f"\nThe strength is exceeded in {exceeded} load case{'s' * (exceeded > 1)}.")
    print(end="", flush=True)


def _show(table: Grid) -> None:
    for line in aligned(table, _MOST_ROWS):
        print(line)
    if len(table.rows) > _MOST_ROWS:
        print(f"  ... and {len(table.rows) - _MOST_ROWS:,} more rows in the report.")
