"""What the generated pages share: Markdown tables, pictures, and writing the page."""

from __future__ import annotations

import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from fibersec.plots.style import DPI, FIGURE_SIZE

# A line must not break inside code or a link, before a unit, or before a word that would start a list.
_UNBROKEN = re.compile(r"`.*?`|\[[^][]*\]\(|\d (?:mm|MPa|kNm?|[mµ]?s|t/m³)\b| (?:[-+*>]|\d+\.) ")


def table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return a Markdown table. Floats show four figures; format a cell yourself for anything else."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(f"{c:.4g}" if isinstance(c, float) else str(c) for c in r) + " |" for r in lines)


def panels(
    rows: int = 1, columns: int = 1, size: tuple[float, float] = FIGURE_SIZE, **options: Any
) -> tuple[Figure, Any]:
    """Return a figure and its axes, as `plt.subplots` does, with no window."""
    figure = Figure(figsize=size, dpi=DPI, layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def picture(docs: Path, name: str, figure: Figure, caption: str, *, link: str = "../img") -> str:
    """Save `figure` as a small PNG, img/`name`.png, and return the Markdown that shows it.

    `link` is the way from the page to the pictures: "img" for a page at the top of `docs`.
    """
    full, small = io.BytesIO(), io.BytesIO()
    figure.savefig(full, format="png")
    image = Image.open(full).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    image.save(small, format="png", optimize=True)
    _save(docs / "img" / f"{name}.png", small.getvalue())
    return f"![{caption}]({link}/{name}.png)"


def write_page(docs: Path, topic: str, *blocks: str) -> None:
    """Write validation/`topic`.md from paragraphs, tables and pictures, and say how to regenerate it."""
    text = "\n\n".join(block.strip() for block in (*blocks, f"`python -m validation {topic}` regenerates this page."))
    _save(docs / "validation" / f"{topic}.md", f"{wrapped(text)}\n".encode())


def wrapped(text: str) -> str:
    """Return Markdown with its paragraphs and list items filled to 120 columns. Other blocks are left as they are."""
    pieces = re.split(r"(^```.*?^```)", text, flags=re.DOTALL | re.MULTILINE)
    pieces[::2] = [re.sub(r".+(?:\n.+)*", lambda block: _filled(block[0]), piece) for piece in pieces[::2]]
    return "".join(pieces)


def _filled(block: str) -> str:
    if re.search(r"^(\||#|!\[|<| +- )", block, flags=re.MULTILINE):
        return block
    items = []
    for item in re.split(r"\n(?=- |\d\. )", block):
        glued = _UNBROKEN.sub(lambda match: match[0].replace(" ", "\0"), " ".join(item.split()))
        indent = " " * len(marker[0]) if (marker := re.match(r"- |\d\. ", item)) else ""
        lines = textwrap.fill(glued, 120, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
        items.append(lines.replace("\0", " "))
    return "\n".join(items)


def _save(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.part")
    draft.write_bytes(content)
    draft.replace(path)
