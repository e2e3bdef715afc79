"""What the builders of reinforced, encased and double-skin sections tell codes and models."""

from __future__ import annotations

from typing import NamedTuple

from fibersec._varying import greatest, hypot, least
from fibersec.geometry.outline import Outline
from fibersec.geometry.shapes import circle, rectangle
from fibersec.section.bars import Ties
from fibersec.section.part import Part


class Form(NamedTuple):
    """The kind of section, and its outer sizes."""

    kind: str  # "reinforced", "encased" or "double-skin"
    circular: bool
    B: float
    D: float
    ties: Ties | None = None


def outer_face(form: Form) -> Outline:
    """Return the outline of the whole section."""
    return circle(form.D) if form.circular else rectangle(form.B, form.D)


def cage(form: Form, bars: list[Part]) -> tuple[float, float, float, float]:
    """Return the least x and y of the bars' outer faces, and then the greatest. On a circle, its bounding square."""
    if form.circular:
        reach = greatest(*(hypot(x, y) + r for part in bars for x, y, r in part._bar_discs()))
        return -reach, -reach, reach, reach
    left, bottom, right, top = zip(*(part.outline.bounds for part in bars), strict=True)
    return least(*left), least(*bottom), greatest(*right), greatest(*top)
