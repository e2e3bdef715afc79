"""`fibersec size`: the lightest of a job's candidate sections."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibersec.cli import table_options as shared
from fibersec.cli.console import Units, output_units, progress_bar, say, say_table

if TYPE_CHECKING:
    import pandas as pd

    from fibersec.jobs.sizing.result import Sizing

_SHOWN = "^(rank|section|steel_mass.*|cost|utilization|case)$"


def size(
    job: Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file that lists the candidates.")],
    loads: shared.Loads,
    method: Annotated[
        str | None, typer.Option("--method", "-m", metavar="NAME", help="A method, in place of the job's.")
    ] = None,
    member: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Take only this member's loads. Repeat it for several.")
    ] = None,
    beyond_scope: Annotated[
        bool,
        typer.Option("--beyond-scope", help="Also allow candidates that are outside the scope of the design code."),
    ] = False,
    compression_negative: shared.CompressionNegative = False,
    end_actions: shared.EndActions = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="PATH",
            help="Write the results to this .csv, .tsv or .xlsx file, and not to the screen. A folder gets "
            "size.csv and size.png.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the candidates, as .png, .svg or .pdf.")
    ] = None,
    top: Annotated[int, typer.Option(min=1, metavar="COUNT", help="How many of the best candidates to list.")] = 5,
    units: Units = None,
    force_unit: shared.ForceUnit = None,
    moment_unit: shared.MomentUnit = None,
    column: shared.Columns = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    decimal: shared.Decimal = None,
) -> None:
    """Find the lightest or cheapest section that carries the loads.

    The answer is the candidate with the least steel, or the least cost, that carries every load case in the table.
    The job lists designations, or ranges of sizes, under [[sizing.candidates]]. The loads are as for `fibersec
    check`. The exit status is 1 if no candidate passes.
    """
    import pandas as pd

    from fibersec.jobs.load_check import picture_format, write_plot
    from fibersec.jobs.schedules.forces import Conventions
    from fibersec.jobs.sizing.job import load_sizing
    from fibersec.jobs.sizing.lightest import warn_of
    from fibersec.jobs.sizing.loading import read_loading
    from fibersec.jobs.sizing.result import Sizing
    from fibersec.jobs.sizing.search import Search

    if out is not None and (out.is_dir() or not out.suffix):
        out, plot = out / "size.csv", plot or out / "size.png"
    shared.require_target(out, job, loads)
    if plot is not None:
        picture_format(plot)
    read = load_sizing(job, [method] if method else [])
    units = output_units(units, read.units)
    conventions = Conventions(force_unit, moment_unit, compression_negative, end_actions)
    loading, notes = read_loading(
        read, loads, shared.reading(sheet, encoding, decimal, column), conventions, member or []
    )
    say("\n".join([shared.sign_note(loads, compression_negative), *notes]))
    search = Search(read.candidates, read.method, loading, read.prices, beyond_scope or read.beyond_scope)
    with progress_bar("Candidates", len(read.candidates), shown=len(read.candidates) > 100) as advance:
        for i in range(len(read.candidates)):
            search.verdict(i)
            advance(1)
    sizing = Sizing(search, pd.RangeIndex(1, len(read.candidates) + 1))
    frame = sizing.to_frame(units).sort_values(["rank", "utilization"], kind="stable")
    shared.send(frame, out)
    if plot is not None:
        write_plot([sizing.plot], plot, units)
        say(f"Wrote {plot}")
    _summarise(sizing, frame, top)
    warn_of(sizing)
    if not sizing.ok:
        raise typer.Exit(1)


def _summarise(sizing: Sizing, frame: pd.DataFrame, top: int) -> None:
    if left_out := sizing._left_out():
        say(f"{left_out} To include them, add --beyond-scope.")
    passing, method = frame[frame["rank"].notna()], frame["method"].iloc[0]
    if sizing.ok:
        best = "lightest" if sizing.cost is None else "cheapest"
        say(
            f"{method}: {len(passing):,} of {len(frame):,} candidates pass. The {best} is {passing['section'].iloc[0]}."
        )
    else:
        say(f"{method}: NONE of the {len(frame):,} candidates passes.")
    shown = (passing if sizing.ok else frame[frame["status"] == "exceeded"]).head(top)
    say_table(shown.filter(regex=_SHOWN))
