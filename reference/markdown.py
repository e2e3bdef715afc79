"""Markdown that GitHub and MkDocs show alike."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Return a table without its empty columns, or nothing if it has no rows."""
    cells = [[" ".join(cell.split()).replace("|", r"\|") for cell in row] for row in rows]
    kept = [i for i in range(len(header)) if any(row[i] for row in cells)]
    lines = [header, ["---"] * len(header), *cells] if cells else []
    return "\n".join("| " + " | ".join(line[i] for i in kept) + " |" for line in lines)


def anchor(heading: str) -> str:
    """Return the anchor of a heading in ASCII."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def escaped(text: str) -> str:
    """Return a docstring's prose with the signs that would be read as emphasis or as HTML made literal."""
    literal = {"*": r"\*", "<": "&lt;"}
    return re.sub(r"`[^`]*`|^    .*|\*\*|\*|<(?=\w)", lambda it: literal.get(it[0], it[0]), text, flags=re.MULTILINE)


def listed(words: Iterable[str], last: str = "and") -> str:
    """Return "a, b and c"."""
    *others, final = words
    return f"{', '.join(others)} {last} {final}" if others else final


def code(words: Iterable[str], last: str = "and") -> str:
    """Return "`a`, `b` and `c`"."""
    return listed((f"`{word}`" for word in words), last)
