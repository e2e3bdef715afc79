"""The one style of every plot. Each curve differs in dash as well as colour, so it survives grey print."""

from __future__ import annotations

import contextlib
import functools
import io
import textwrap
import unicodedata
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from fibersec._checks import warn
from fibersec._outputs import Output
from fibersec._warnings import overheard

FIGURE_SIZE = (6.4, 4.4)
DPI = 130
INK, GREY = "#1a1a1a", "#8c8c8c"
COLOURS = ("#003f7f", "#d55e00", "#009e73", "#1a1a1a", "#cc79a7", "#56b4e9", "#b58900")
DASHES = ("-", (0, (5, 2)), (0, (6, 1.5, 1.5, 1.5)), (0, (1.2, 1.4)), (0, (9, 2)), (0, (3, 1, 1, 1, 1, 1)))
BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1.0, 1.0)}  # a legend to the right of its axes
MARKERS = ("o", "s", "^", "D", "v", "P")
# Families that hold Japanese on Windows, macOS and Linux, for users' names.
_WIDE_FONTS = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "IPAexGothic", "Microsoft YaHei")
_NO_FONT = "No installed font has all the characters of a name in the figures; install Noto Sans CJK JP."
_GUARD = "\u200b"  # has no width; Matplotlib leaves a label that starts with _ out of the legend


def figure(size: tuple[float, float] = FIGURE_SIZE) -> Figure:
    """Return a new pyplot figure, which a notebook or `plt.show()` displays."""
    import matplotlib.pyplot as plt

    return plt.figure(figsize=size, dpi=DPI, layout="constrained")


def axes(ax: Axes | None, xlabel: str, ylabel: str, title: str = "") -> Axes:
    """Return `ax`, or new axes, labelled and styled."""
    ax = ax or figure().add_subplot()
    ax.set(xlabel=xlabel, ylabel=ylabel, axisbelow=True)
    ax.grid(color="#e3e3e3", linewidth=0.7)
    ax.spines[["top", "right"]].set_visible(False)
    if title:
        head(ax, title)
    return ax


def line_style(ax: Axes) -> dict[str, Any]:
    """Return the colour and dash of the next labelled curve on `ax`."""
    i = _series(ax)
    return {"color": COLOURS[i % len(COLOURS)], "linestyle": DASHES[i % len(DASHES)], "linewidth": 1.7}


def marker_style(ax: Axes) -> dict[str, Any]:
    """Return the colour and marker of the next labelled set of points on `ax`."""
    return line_style(ax) | {
        "linestyle": "none",
        "marker": MARKERS[_series(ax) % len(MARKERS)],
        "markersize": 5,
    }


def legend(ax: Axes, **options: Any) -> None:
    """Draw the legend of everything labelled on `ax`."""
    if labels := ax.get_legend_handles_labels()[1]:
        font = {"size": 8.5, "family": fonts("".join(labels))}
        box = ax.legend(prop=font, framealpha=0.9, edgecolor="none", handlelength=2.8, **options)
        beside = options.get("bbox_to_anchor") == BESIDE["bbox_to_anchor"]  # where its width is the drawing's loss
        for text in box.get_texts():
            text.set_text(shortened(text.get_text().removeprefix(_GUARD), 36 if beside else 90))


def curve(ax: Axes | None, x: ArrayLike, y: ArrayLike, xlabel: str, ylabel: str, *, label: str, **style: Any) -> Axes:
    """Add one labelled curve to `ax`, or to new axes."""
    ax = axes(ax, xlabel, ylabel)
    ax.plot(x, y, label=literal(label), **(line_style(ax) | style))
    legend(ax)
    return ax


def output_curve(ax: Axes | None, X: Output, x: Any, Y: Output, y: Any, *, label: str, **style: Any) -> Axes:
    """Add a curve of two outputs, given in N, mm and MPa. They name the axes, and set their units."""
    return curve(
        ax, X.on_axis(np.asarray(x)), Y.on_axis(np.asarray(y)), X.axis_label, Y.axis_label, label=label, **style
    )


def output_curves(ax: Axes | None, X: Output, Y: Output, curves: Mapping[str, tuple[Any, Any]]) -> Axes:
    """Add a curve of the same two outputs for each label."""
    ax = axes(ax, X.axis_label, Y.axis_label)
    for label, (x, y) in curves.items():
        output_curve(ax, X, x, Y, y, label=label)
    return ax


def draw_origin(ax: Axes) -> None:
    """Draw both axes through zero."""
    ax.axhline(0, color=GREY, linewidth=0.7, zorder=1)
    ax.axvline(0, color=GREY, linewidth=0.7, zorder=1)


def number_points(ax: Axes, points: Any, offset: tuple[float, float]) -> None:
    """Write 1, 2, 3 ... beside the points, which are two rows x and y. In a cluster only the first has room."""
    spans = np.array([np.ptp(ax.get_xlim()), np.ptp(ax.get_ylim())])
    numbered: list[Any] = []
    for rank, point in enumerate(points.T, start=1):
        if all(np.abs((point - other) / spans).max() > 0.035 for other in numbered):
            ax.annotate(str(rank), tuple(point), offset, textcoords="offset points", fontsize=8.5, zorder=5)
            numbered.append(point)


def literal(text: str) -> str:
    """Return a user's text so that Matplotlib neither reads it as mathematics nor hides it from a legend."""
    return _GUARD * text.startswith("_") + text.replace("$", r"\$")


def shortened(text: str, most: int) -> str:
    """Return `text` with its middle cut out if it is over `most` letters wide. Capitals and Japanese count more."""
    width = sum(2 if unicodedata.east_asian_width(c) in "WF" else 1.5 if c.isupper() else 1 for c in text)
    if width <= most:
        return text
    kept = int((most - 1) * len(text) / width)
    return text[: kept - kept // 3].rstrip("\\") + "…" + text[-(kept // 3) :].lstrip("$")


def head(place: Axes | Figure, title: str, size: float = 10) -> None:
    """Put a user's text above axes or a figure, wrapped and cut to fit."""
    lines = [part for line in title.splitlines() for part in textwrap.wrap(shortened(line, 130), 72)]
    put = place.suptitle if isinstance(place, Figure) else place.set_title
    put(literal("\n".join(lines)), fontsize=size, fontfamily=fonts(title))


def fonts(text: str) -> list[str]:
    """Return font families that can show `text`."""
    if all(ord(character) < 0x2E80 for character in text):
        return ["sans-serif"]
    return ["sans-serif", *_wide_fonts()]


def as_png(draw: Callable[[Axes], object], projection: str | None = None) -> bytes:
    """Return what `draw(ax)` draws as a PNG, with no window and no pyplot."""
    sheet = Figure(figsize=FIGURE_SIZE, dpi=DPI, layout="constrained")
    draw(sheet.add_subplot(projection=projection))
    return rendered(sheet)


def rendered(sheet: Figure, kind: str = "png") -> bytes:
    """Return a figure as the bytes of a file, with one warning for all the letters that no font has."""
    picture = io.BytesIO()
    with overheard() as heard:
        sheet.savefig(picture, format=kind, metadata={"Software": None} if kind == "png" else None)
    for message in dict.fromkeys(_NO_FONT if "missing from" in text else text for text in heard):
        warn(message)
    return picture.getvalue()


@functools.cache
def _wide_fonts() -> list[str]:
    from matplotlib.font_manager import findSystemFonts, fontManager

    def installed() -> list[str]:
        names = {font.name for font in fontManager.ttflist}
        return [name for name in _WIDE_FONTS if name in names]

    if not installed():  # Matplotlib lists the fonts once, and misses those that are installed later
        for path in sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
            with contextlib.suppress(Exception):  # FreeType cannot read every font
                fontManager.addfont(path)
    return installed()


def _series(ax: Axes) -> int:
    return sum(not str(line.get_label()).startswith("_") for line in ax.lines)
