"""`fibersec study`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli.console import INTERNAL_ERROR, Units, output_units, say
from fibersec.errors import InputError

_NOT_INTERNAL = "(Fibersec|Input|Capacity|Convergence|Memory)Error|WorkerDied"


def study(
    file: Annotated[Path, typer.Argument(metavar="STUDY.toml", help="The study file.")],
    out: Annotated[Path, typer.Option("--out", "-o", metavar="DIR", help="The folder for the results and pictures.")],
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="How many processes to use; by default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler, such as tcp://host:8786.")
    ] = None,
    units: Units = None,
    retry_failed: Annotated[bool, typer.Option("--retry-failed", help="Run the folder's failed cases again.")] = False,
) -> None:
    """Run a job file whose values are lists, ranges or distributions.

    Results are saved as they come. After an interruption, the same command resumes.
    """
    from fibersec._tabular import convert_frame
    from fibersec.files.atomic import write_bytes
    from fibersec.files.tables.writer import write_table
    from fibersec.studies.study import study as run_study
    from fibersec.studies.study_file import load_study

    if workers is not None and scheduler is not None:
        raise InputError("--workers and --scheduler are given together; the scheduler has its own workers.")
    loaded = load_study(file)
    loaded = loaded._replace(units=output_units(units, loaded.units))
    say(f"{loaded.title}: {len(loaded.cases):,} case{'s' * (len(loaded.cases) > 1)}")
    # The file and its drawings are all that a case reads, and the folder holds their digests.
    table = run_study(loaded.function, loaded.cases, out, scheduler, workers, retry_failed=retry_failed, recheck=False)
    write_table(convert_frame(table, loaded.units), out / "results.csv")

    from fibersec.report.overview import overviews

    written = ["results.csv", "results.parquet"]
    for overview in overviews(loaded, table):
        print(f"\n{overview.name}" if overview.name else "", overview.summary(), sep="\n")
        for name, picture in overview.pictures(loaded.title):
            write_bytes(out / name, picture)
            written.append(name)
    say(f"\nIn {out}: {', '.join(written)}")
    unmet = int(table["status"].dropna().ne("ok").sum()) if "status" in table else 0
    if unmet:
        say(f"{unmet:,} of {len(table):,} load cases are not ok (see the column 'status').")
    if not table["error"].dropna().astype(str).str.match(_NOT_INTERNAL).all():
        say("Some cases met an internal error in fibersec; please report it. --retry-failed runs them again.")
        raise typer.Exit(INTERNAL_ERROR)
    if unmet or table["error"].notna().any():
        raise typer.Exit(1)
