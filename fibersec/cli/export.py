"""`fibersec export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli.console import say


def export(
    job_file: Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file that describes the section.")],
    to: Annotated[str, typer.Option(metavar="FORMAT", help="opensees-py, opensees-tcl or csv.")],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="The file to write. [default: stdout]")
    ] = None,
    unloading: Annotated[
        bool, typer.Option("--unloading", help="Write materials with unloading rules, for cyclic analysis.")
    ] = False,
    analysis: Annotated[
        int | None,
        typer.Option(min=1, metavar="NUMBER", help="Write the whole model of this cantilever or solid-panel analysis."),
    ] = None,
) -> None:
    """Write a section's fibers and laws for OpenSees, or as CSV."""
    from fibersec.errors import InputError
    from fibersec.files.export.section import export as export_section
    from fibersec.jobs.job import load_job

    job = load_job(job_file)
    exported = job.section
    if analysis is not None:
        cases = job.analyses[analysis - 1].cases if analysis <= len(job.analyses) else ()
        if len(cases) != 1 or cases[0].kind_name not in ("cantilever", "solid-panel"):
            kinds = ", ".join(
                f"{i} {one.cases[0].kind_name}" + f" with {len(one.cases)} cases" * (len(one.cases) > 1)
                for i, one in enumerate(job.analyses, start=1)
            )
            raise InputError(
                f'--analysis {analysis} must name an [[analysis]] of kind "cantilever" or "solid-panel" that has '
                f"one case. {job_file} has: {kinds or 'none'}."
            )
        exported = cases[0].solve(job.section, job_file.parent)
    if out is not None and out.exists() and out.samefile(job_file):
        raise InputError(f"--out {out} is the job file itself; give another name.")
    text = export_section(exported, to, out, unloading=unloading)
    if out is None:
        sys.stdout.buffer.write(text.encode())  # UTF-8 whatever the console, as the file would be
    else:
        say(f"Wrote {out}.")
