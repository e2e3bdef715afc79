"""A run's pictures, each drawn once, in the job's units."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator

from fibersec.files.job.kinds.base import Picture
from fibersec.files.report.display import split_unit, with_option_units
from fibersec.files.units import convert_column
from fibersec.plots.style import as_png, shortened
from fibersec.section.section import Section

_SI = r"kNm|kN|MPa|mm|1/mm|1/m"
_LAW_STRAINS = {"steel": (-0.02, 0.02), "concrete": (-0.001, 0.01)}


def render(picture: Picture, units: str) -> bytes:
    """Return the picture as a PNG."""

    def draw(ax: Axes) -> None:
        sheet = ax.figure
        picture.draw(ax)
        for panel in sheet.axes:
            if units == "US":
                _restate(panel)
            for text in _texts(panel):
                text.set_text(with_option_units(text.get_text(), units))

    return as_png(draw, picture.projection)


def section_picture(section: Section, units: str) -> Picture:
    """Return the section to scale, with its dimensions."""

    def draw(ax: Axes) -> None:
        section.plot(ax)
        if units == "US":
            inches = _twin("mm")[1]
            for text in ax.texts:
                text.set_text(re.sub(r"\d[\d.]*(e[-+]\d+)?", lambda n: f"{float(n[0]) * inches:.4g}", text.get_text()))

    return Picture("The section, to scale", draw)


def laws_picture(section: Section) -> Picture:
    """Return the parts' laws, with steel and concrete side by side."""

    def draw(ax: Axes) -> None:
        sheet: Any = ax.figure
        ax.remove()
        sheet.set_size_inches(8.4, 3.2)
        kinds = [kind for kind in _LAW_STRAINS if any(part.material.kind == kind for part in section.parts)]
        for kind, panel in zip(kinds, sheet.subplots(1, len(kinds), squeeze=False)[0], strict=True):
            users: dict[Any, list[str]] = {}
            for part in section.parts:
                if part.material.kind == kind:
                    users.setdefault(part.material.law, []).append(part.name)
            start, stop = _LAW_STRAINS[kind]
            for law, names in users.items():
                more = ", …" if len(names) > 3 else ""
                law.plot(
                    panel, start=start, stop=stop, label=shortened(f"{', '.join(names[:3])}{more}: {law.name}", 56)
                )

    return Picture("The stress-strain laws", draw)


class _RoundIn(MaxNLocator):
    """Puts ticks at values that are round once multiplied by `factor`."""

    def __init__(self, factor: float, most: int) -> None:
        super().__init__(most, steps=[1, 2, 5, 10])
        self.factor = factor

    def tick_values(self, vmin: float, vmax: float) -> Any:
        return np.asarray(super().tick_values(vmin * self.factor, vmax * self.factor)) / self.factor


def _restate(ax: Axes) -> None:
    """Turn the axes, title and legend of a plot from SI to US units."""
    for axis in filter(None, (ax.xaxis, ax.yaxis, getattr(ax, "zaxis", None))):
        if found := re.search(rf"(?<=\()({_SI})(?=[),])", label := axis.get_label_text()):
            unit, factor = _twin(found[0])
            axis.label.set_text(label[: found.start()] + unit + label[found.end() :])
            axis.set_major_locator(_RoundIn(factor, 4 if ax.name == "3d" else 8))
            axis.set_major_formatter(FuncFormatter(lambda value, _, factor=factor: f"{value * factor:z.6g}"))
    for text in _texts(ax):
        text.set_text(re.sub(rf"(?<=[=\s])(-?\d[\d.]*(?:e[-+]\d+)?) ({_SI})\b", _restated, text.get_text()))


def _texts(ax: Axes) -> list[Text]:
    legend = ax.get_legend()
    return [ax.title, *(legend.get_texts() if legend else ())]


def _restated(found: re.Match[str]) -> str:
    unit, factor = _twin(found[2])
    return f"{float(found[1]) * factor:z.5g} {unit}"


def _twin(unit: str) -> tuple[str, float]:
    column, factor = convert_column(f"x_{unit.replace('1/', 'per_')}", "US")
    return split_unit(column)[1], factor
