"""Messages for the person at the terminal, on any console."""

from __future__ import annotations

import codecs
import contextlib
import io
import sys
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Annotated

import typer

from fibersec.errors import FibersecWarning

if TYPE_CHECKING:
    import pandas as pd

    from fibersec.report.display import Grid

INTERNAL_ERROR = 3  # the exit status
_SPELLINGS = {"°": "deg", "×": "x", "·": "*", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "±": "+/-", "‰": "o/oo"}

Units = Annotated[
    str | None, typer.Option(metavar="SI|US", help="The units of the output. [default: the job's, or SI]")
]


def output_units(option: str | None, default: str = "SI") -> str:
    """Return "SI" or "US", as --units asks."""
    from fibersec._checks import choice
    from fibersec._dimensions import SYSTEMS

    return choice("--units", option or default, SYSTEMS)


def say(message: str) -> None:
    """Print a message on stderr, which leaves stdout to results."""
    print(message, file=sys.stderr)


def aligned(table: Grid, most_rows: int) -> Iterator[str]:
    """Yield the lines of a table, with its columns aligned for the terminal."""
    from rich.cells import cell_len

    lines = [list(map(_as_shown, line)) for line in (table.header, *table.rows[:most_rows]) if any(line)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        gaps = (" " * (width - cell_len(cell)) for cell, width in zip(line, widths, strict=True))
        cells = (
            gap + cell if right else cell + gap for cell, gap, right in zip(line, gaps, table.numeric, strict=True)
        )
        yield f"  {'  '.join(cells)}".rstrip()


def say_table(frame: pd.DataFrame) -> None:
    """Print a few rows of results on stderr."""
    from fibersec.report.display import grid

    for line in aligned(grid(frame.to_dict("records")), len(frame)):  # type: ignore[arg-type]
        say(line)


@contextlib.contextmanager
def progress_bar(title: str, total: int, *, shown: bool) -> Iterator[Callable[[int], object]]:
    """Yield the function to tell of finished work. On a terminal, it moves a bar if that is to be `shown`."""
    if not (shown and sys.stderr.isatty()):
        yield int
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(title, total=total)
        yield lambda done: bar.advance(task, done)


def spell_unprintable() -> None:
    """Make stdout and stderr spell out what their code page lacks, such as ° and ², instead of failing."""
    codecs.register_error("fibersec-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fibersec-spell")


def _as_shown(text: str) -> str:
    """Return `text` as stdout will spell it, for measuring its width."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, "fibersec-spell").decode(encoding)


@contextlib.contextmanager
def plain_warnings() -> Iterator[None]:
    """Show each distinct warning once, as one line with no source location."""
    shown: set[str] = set()

    def show(message: Warning | str, *_: object, **__: object) -> None:
        if str(message) not in shown:
            shown.add(str(message))
            say(f"Warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", FibersecWarning)
        warnings.showwarning = show
        yield


def _spell(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


def _in_ascii(character: str) -> str:
    if character in _SPELLINGS:
        return _SPELLINGS[character]
    if (name := unicodedata.name(character, "")).startswith("GREEK"):
        return name.split()[-1].lower()
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or f"\\u{ord(character):04x}"
