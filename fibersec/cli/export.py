"""`fibersec export`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli.console import say


def export(
    job_file: Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file; only its section is used.")],
    to: Annotated[str, typer.Option(metavar="FORMAT", help="opensees-py, opensees-tcl or csv.")],
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="The file to write. [default: stdout]")
    ] = None,
    unloading: Annotated[bool, typer.Option("--unloading", help="Write materials that unload, for cycles.")] = False,
) -> None:
    """Write a section's fibers and laws for OpenSees, or as CSV."""
    from fibersec.errors import InputError
    from fibersec.files.export.section import export as export_section
    from fibersec.jobs.job import load_job

    section = load_job(job_file).section
    if out is not None and out.exists() and out.samefile(job_file):
        raise InputError(f"--out {out} is the job file itself; give another name.")
    text = export_section(section, to, out, unloading=unloading)
    if out is None:
        sys.stdout.buffer.write(text.encode())  # UTF-8 whatever the console, as the file would be
    else:
        say(f"Wrote {out}.")
