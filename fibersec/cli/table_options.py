"""What the commands that read a table share: their options, and how their results go out."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from fibersec.cli.console import say
from fibersec.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

    from fibersec.files.tables.table import Reading, Table

_LISTED = 20

Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        "-m",
        metavar="NAME",
        help='A method, such as plastic or "strain-limit(eps_cu=0.003)". Repeat it to compare several.',
    ),
]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADER",
        help="Read the column with this HEADER as the quantity NAME, as in N=Pexp. Repeat as needed.",
    ),
]
ForceUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="The unit of forces that have no unit in the table, such as kN.")
]
MomentUnit = Annotated[
    str | None, typer.Option(metavar="UNIT", help="The unit of moments that have no unit in the table, such as kNm.")
]
Loads = Annotated[Path, typer.Argument(metavar="LOADS.csv", help="A CSV, TSV or xlsx table of load cases.")]
CompressionNegative = Annotated[
    bool, typer.Option("--compression-negative", help="Read a negative N in the table as compression.")
]
EndActions = Annotated[
    bool,
    typer.Option(
        "--end-actions",
        help="Read end moments of equal sign as double curvature. By default they mean single curvature.",
    ),
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook, if it has several tables.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The file's encoding, such as cp932, if its text is read wrongly.")
]
Decimal = Annotated[
    str | None, typer.Option(metavar="point|comma", help="The decimal mark, if it cannot be detected from the numbers.")
]


def reading(sheet: str | None, encoding: str | None, decimal: str | None, columns: Sequence[str] | None) -> Reading:
    """Return what the options say of the file."""
    from fibersec.files.tables.table import Reading

    chosen: dict[str, str | None] = {}
    for pair in columns or ():
        ours, _, theirs = (part.strip() for part in pair.partition("="))
        if not theirs:
            raise InputError(f"--column {pair} needs two names, as in --column N=Pexp.")
        chosen[ours] = None if theirs.lower() == "none" else theirs
    return Reading(sheet, encoding, decimal, chosen)


def require_target(out: Path | None, *inputs: Path) -> None:
    """Refuse, before any work, an output that cannot be written or would replace an input."""
    from fibersec.files.tables.writer import table_format

    if out is not None:
        table_format(out)
        if out.exists() and any(path.exists() and out.samefile(path) for path in inputs):
            raise InputError(f"--out {out} would overwrite the input; give another name.")


def sign_note(loads: Path, compression_negative: bool) -> str:
    """Return which sign of N is taken as compression."""
    if compression_negative:
        return f"Compression is taken as negative in {loads.name}; in the results it is positive."
    return f"Compression is taken as positive in {loads.name}; if it is negative there, add --compression-negative."


def deliver(results: pd.DataFrame, table: Table, rows: Sequence[int], outs: Sequence[Path | None], units: str) -> None:
    """Write the results to each of `outs`, beside the extra columns of their `rows` in the table. Row -1 has none."""
    import pandas as pd

    from fibersec._tabular import convert_frame
    from fibersec.files.tables.table import passed_through
    from fibersec.files.tables.writer import table_format

    results = convert_frame(results, units)
    keys = [column for name, column in table.known.items() if name == "kind" or column in table.adopted]
    keys = [column for column in keys if column not in (table.known.get("Vx"), table.known.get("Vy"))]
    for heading, columns in ("Read as keys of a job", keys), ("Passed through, not used", table.extras()):
        if names := [column.header for column in columns]:
            say(f"{heading}: {', '.join(names[:_LISTED])}{', ...' if len(names) > _LISTED else ''}")
    for out in outs:
        as_numbers = out is not None and table_format(out) == ".xlsx"
        extras = passed_through(table.passed_on(), results.columns, infer=as_numbers)
        beside = pd.DataFrame(extras, index=range(len(table))).reindex(list(rows)).reset_index(drop=True)
        send(pd.concat([results, beside], axis="columns"), out)


def send(frame: pd.DataFrame, out: Path | None) -> None:
    """Write a table to `out`, or else to stdout."""
    from fibersec.files.tables.writer import csv_text, write_table

    if out is not None:
        write_table(frame, out)
        say(f"Wrote {out}")
    elif hasattr(sys.stdout, "buffer") and not sys.stdout.isatty():
        # Redirected, the text must not pass through the console's code page.
        sys.stdout.flush()
        sys.stdout.buffer.write(csv_text(frame).encode())
        sys.stdout.buffer.flush()
    else:
        sys.stdout.write(csv_text(frame))


def report_rows(table: Table) -> None:
    """List the rows with warnings and the rows that failed."""
    for label, messages in (("Warning", table.notes), ("Error", table.faults)):
        for line in table.listed(messages, _LISTED):
            say(f"{label}: {line}")
