"""`fibersec check`: the utilization of each load case in a table."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli import table_options as shared
from fibersec.cli.console import Units, output_units, say


def check(
    job: Annotated[Path, typer.Argument(metavar="JOB.toml", help="The job file that describes the section.")],
    loads: Annotated[Path, typer.Argument(metavar="LOADS.csv", help="A CSV, TSV or xlsx table of load cases.")],
    method: shared.Methods = None,
    compression_negative: Annotated[
        bool, typer.Option("--compression-negative", help="The table has compression as a negative N.")
    ] = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="PATH",
            help="A .csv, .tsv or .xlsx file, in place of stdout; or a folder, for check.csv and check.png.",
        ),
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Draw the cases against the curve, as .png, .svg or .pdf.")
    ] = None,
    top: Annotated[int, typer.Option(min=1, metavar="COUNT", help="How many governing cases to list.")] = 5,
    units: Units = None,
    force_unit: shared.ForceUnit = None,
    moment_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="The unit of moments that state none, such as kNm.")
    ] = None,
    column: shared.Columns = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    decimal: shared.Decimal = None,
) -> None:
    """Check a table of load cases against a section's strength.

    The columns are name, N (kN), Mx (kNm) and My (kNm), and for aisc360 and ec4 also Vx (kN) and Vy (kN); others
    pass through. The utilization is the load over
    the strength along the ray from zero. The exit status is 1 if any case exceeds 1 or cannot be read.
    """
    import pandas as pd

    from fibersec.jobs.job import load_job
    from fibersec.jobs.load_check import LoadCheck, chosen_methods, picture_format, review_signs, write_plot
    from fibersec.jobs.load_table import open_loads

    if out is not None and (out.is_dir() or not out.suffix):
        out, plot = out / "check.csv", plot or out / "check.png"
    shared.require_target(out, job, loads)
    if plot is not None:
        picture_format(plot)
    loaded = load_job(job)
    units = output_units(units, loaded.units)
    methods = chosen_methods(loaded, method or ())
    reading = shared.reading(sheet, encoding, decimal, column)
    shear = any(chosen._checks_shear(loaded.section) for chosen in methods)
    table, forces = open_loads(loads, reading, force_unit, moment_unit, compression_negative, shear)
    say(
        f"Compression is taken as negative in {loads.name}; in the results it is positive."
        if compression_negative
        else f"Compression is taken as positive in {loads.name}; if it is negative there, add --compression-negative."
    )
    review_signs(loaded.section, table, forces, compression_negative)
    checks = [LoadCheck(loaded.section, table, forces, chosen, units) for chosen in methods]
    results = pd.concat([one.frame() for one in checks]).sort_index(kind="stable")
    shared.deliver(results.reset_index(drop=True), table, list(results.index), out, units)
    if plot is not None:
        write_plot(checks, plot, top, units)
        say(f"Wrote {plot}")
    shared.report_rows(table)
    for one in checks:
        say(one.summary(top))
    if (results["status"] != "ok").any():
        raise typer.Exit(1)
