"""`fibersec batch`: the strength of each section in a table."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli import table_options as shared
from fibersec.cli.console import Units, output_units, progress_bar, say


def batch(
    sections: Annotated[Path, typer.Argument(metavar="SECTIONS.csv", help="A CSV, TSV or xlsx table of sections.")],
    method: shared.Methods = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            "-o",
            metavar="FILE",
            help="Write the results to this .csv, .tsv or .xlsx file, and not to the screen.",
        ),
    ] = None,
    units: Units = None,
    integration: Annotated[
        str,
        typer.Option(
            metavar="fiber|exact", help="Integrate stresses on a fiber mesh, or exactly on the true boundary."
        ),
    ] = "exact",
    force_unit: shared.ForceUnit = None,
    column: shared.Columns = None,
    sheet: shared.Sheet = None,
    encoding: shared.Encoding = None,
    decimal: shared.Decimal = None,
) -> None:
    """Find the strength of each section in a table.

    The columns are name, shape, B, D, t, r, fy, fc, N (kN) and angle, or any key of a job. Other columns are copied
    to the output. The result is the moment strength, unless a column `kind` names another analysis.
    With no unit, lengths are in mm and stresses in MPa. Compression is positive.
    The method is strain-limit unless given.
    """
    from fibersec.jobs.batch import ANALYSIS_FIELDS, Batch
    from fibersec.jobs.section_table import open_sections

    units = output_units(units)
    shared.require_target(out, sections)
    table = open_sections(sections, shared.reading(sheet, encoding, decimal, column), ANALYSIS_FIELDS)
    work = Batch(table, method or (), force_unit, integration, units)
    with progress_bar("Sections", len(work) * len(method or [None]), shown=len(work) > 200) as advance:
        frame, rows = work.solve(advance)
    work.report(rows)
    for name in frame.columns.intersection(["B_mm", "tw_mm", "r_mm", "r_inner_mm"]):
        if frame[name].isna().all():  # as released, a size that no row has keeps its name in US units
            frame[name] = None
    shared.deliver(frame, table, rows.tolist(), [out], units)
    shared.report_rows(work.table)
    if work.table.faults:
        say(f"{len(work.table.faults):,} of {len(work):,} rows failed; the column 'message' says why.")
    if (frame["status"] != "ok").any():
        raise typer.Exit(1)
