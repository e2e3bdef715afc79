"""`fibersec check`: the utilization of each load case in a table, or the governing case of each member."""

from __future__ import annotations

import functools
import re
from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli import table_options as shared
from fibersec.cli.console import Units, output_units, say
from fibersec.errors import InputError

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def check(
    job: Annotated[
        Path,
        typer.Argument(
            metavar="JOB.toml|SECTIONS.csv", help="The job file that describes the section, or a table of members."
        ),
    ],
    loads: shared.Loads,
    method: shared.Methods = None,
    compression_negative: shared.CompressionNegative = False,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="PATH",
            help="Write the results to this .csv, .tsv or .xlsx file, and not to the screen. A folder gets "
            "check.csv and check.png, and for a table of members also check.xlsx and the report check.html.",
        ),
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw the cases against the curve, or the worst members, as .png, .svg or .pdf."
        ),
    ] = None,
    top: Annotated[int, typer.Option(min=1, metavar="COUNT", help="How many governing cases to list.")] = 5,
    units: Units = None,
    force_unit: shared.ForceUnit = None,
    moment_unit: shared.MomentUnit = None,
    column: shared.Columns = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    decimal: shared.Decimal = None,
    fc: Annotated[
        str | None, typer.Option(metavar="STRESS", help="The concrete strength of the members that have no fc.")
    ] = None,
    fy: Annotated[
        str | None, typer.Option(metavar="STRESS", help="The yield stress of the members that have no fy or grade.")
    ] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="KEY=VALUE",
            help="A value for the members that have none for this key, as in L=4m. Repeat as needed.",
        ),
    ] = None,
    end_actions: shared.EndActions = False,
    sections_sheet: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The sheet that holds the members. --sheet names the sheet of the loads."),
    ] = None,
) -> None:
    """Check load cases against a section or a schedule of members.

    The columns are name, N (kN), Mx (kNm) and My (kNm), and for aisc360 and ec4 also Vx (kN) and Vy (kN). Other
    columns are copied to the output. The utilization is the load divided by the strength, with N, Mx and My growing in
    proportion from zero. The exit status is 1 if any utilization exceeds 1, or any case cannot be read.

    With a table of sections, the loads also have a column member, and perhaps station. The output is the governing
    case of each member. The exit status is then also 1 if a name has no match.
    """
    if _is_table(job):
        from fibersec.cli.check_schedule import check_schedule
        from fibersec.jobs.schedules.forces import Conventions

        if loads.suffix.lower() == ".toml":
            raise InputError(f"{job} is a table, and {loads} is a job file; give the job first, and then the loads.")
        conventions = Conventions(force_unit, moment_unit, compression_negative, end_actions)
        reading, supplied = shared.reading(sheet, encoding, decimal, column), _supplied(settings or [], fc=fc, fy=fy)
        if not check_schedule(
            job,
            loads,
            method or [],
            supplied,
            reading,
            sections_sheet,
            conventions,
            out,
            plot,
            top,
            output_units(units),
        ):
            raise typer.Exit(1)
        return
    of_schedules = {"--fc": fc, "--fy": fy, "--set": settings, "--end-actions": end_actions}
    for option in (name for name, value in (of_schedules | {"--sections-sheet": sections_sheet}).items() if value):
        raise InputError(f"{option} is for a table of members, but {job} is a job file; leave it out.")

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
    say(shared.sign_note(loads, compression_negative))
    review_signs([loaded.section], table, forces, compression_negative)
    checks = [LoadCheck(loaded.section, table, forces, chosen, units) for chosen in methods]
    results = pd.concat([one.frame() for one in checks]).sort_index(kind="stable")
    shared.deliver(results.reset_index(drop=True), table, list(results.index), [out], units)
    if plot is not None:
        write_plot([functools.partial(one.draw, top=top) for one in checks], plot, units)
        say(f"Wrote {plot}")
    shared.report_rows(table)
    for one in checks:
        say(one.summary(top))
    if (results["status"] != "ok").any():
        raise typer.Exit(1)


def _is_table(path: Path) -> bool:
    """Tell a table of sections from a job file. A .txt file may be either."""
    from fibersec.files.text import read_bytes

    if path.suffix.lower() != ".txt":
        return path.suffix.lower() in _TABLES
    return not re.search(rb"(?i)section['\" ]*(\]|=|\.\w+ *=)", read_bytes(path).replace(b"\0", b""))


def _supplied(pairs: list[str], **options: str | None) -> dict[str, str]:
    """Return the values that --set and the other options give."""
    supplied = {name: value for name, value in options.items() if value is not None}
    for pair in pairs:
        name, _, value = (part.strip() for part in pair.partition("="))
        if not (name and value):
            raise InputError(f"--set {pair} needs a key and a value, as in --set fc=36.")
        if name in supplied:
            raise InputError(f"{name} is given twice among the options; keep one.")
        supplied[name] = value
    return supplied
