"""`fibersec batch`: the strength of each section in a table."""

from __future__ import annotations

import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from fibersec.cli import table_options as shared
from fibersec.cli.console import Units, output_units, say


def batch(
    sections: Annotated[Path, typer.Argument(metavar="SECTIONS.csv", help="A CSV, TSV or xlsx table of sections.")],
    method: shared.Methods = None,
    out: Annotated[
        Path | None, typer.Option("--out", "-o", metavar="FILE", help="A .csv, .tsv or .xlsx file, in place of stdout.")
    ] = None,
    units: Units = None,
    integration: Annotated[
        str, typer.Option(metavar="fiber|exact", help="On a mesh, or on the true boundary.")
    ] = "fiber",
    force_unit: shared.ForceUnit = None,
    column: shared.Columns = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    decimal: shared.Decimal = None,
) -> None:
    """Find the moment strength of each section in a table, or run the analysis in its column `kind`.

    The columns are name, shape, B, D, t, r, fy, fc, N (kN) and angle, or any key of a job; others pass through.
    Bare lengths are mm and bare stresses MPa; compression is positive. The method is strain-limit unless given.
    """
    import pandas as pd

    from fibersec.jobs.batch import Batch

    units = output_units(units)
    shared.require_target(out, sections)
    work = Batch(
        sections, shared.reading(sheet, encoding, decimal, column), method or (), force_unit, integration, units
    )
    solved: Iterable[list[dict[str, Any]]] = work
    if sys.stderr.isatty() and len(work) > 200:
        from rich.console import Console
        from rich.progress import track

        solved = track(work, "Sections", total=len(work), console=Console(stderr=True), transient=True)
    results = [(i, result) for i, row in enumerate(solved) for result in row]
    frame = pd.DataFrame([result for _, result in results])
    frame = frame.reindex(columns=list(dict.fromkeys([*work.columns, *frame.columns])))
    shared.deliver(frame, work.table, [i for i, _ in results], out, units)
    shared.report_rows(work.table)
    if work.table.faults:
        say(f"{len(work.table.faults):,} of {len(work):,} rows failed; the column 'message' says why.")
    if (frame["status"] != "ok").any():
        raise typer.Exit(1)
