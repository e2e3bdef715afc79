"""Yonezawa et al.'s panels and cruciform frames."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import fibersec as fs
from fibersec.members.panel_zone import KGF_PER_CM2
from validation.pages import panels, picture, table, write_page


class Row(NamedTuple):
    """A row of Table 4, in cm and kgf/cm². Its α is worked back from the paper's solid analysis."""

    Hb: float
    fc: float
    fy: float
    D_prime: float
    alpha: float


TABLE_4 = {
    "R1": Row(23.8, 1119, 5017, 1.04, 0.69),
    "R2": Row(23.8, 555, 5017, 1.99, 0.78),
    "R3": Row(23.8, 1045, 7709, 1.42, 0.71),
    "R3-075": Row(17.9, 1045, 7709, 1.42, 0.72),
    "R3-125": Row(29.8, 1045, 7709, 1.42, 0.73),
    "R3-150": Row(35.7, 1045, 7709, 1.42, 0.74),
    "R3-C300": Row(23.8, 300, 7709, 2.67, 0.83),
    "C1": Row(23.8, 1003, 4477, 1.39, 0.70),
    "C2": Row(23.8, 501, 4477, 2.23, 0.84),
    "C3": Row(23.8, 961, 7444, 1.92, 0.73),
    "C3-075": Row(20.1, 961, 7444, 1.92, 0.73),
    "C3-125": Row(33.5, 961, 7444, 1.92, 0.74),
    "C3-150": Row(40.2, 961, 7444, 1.92, 0.76),
    "C3-C300": Row(23.8, 300, 7444, 3.03, 0.90),
}
# Table 1: the nominal fy of column and beam, and the story height. Section 5: the core's mean shear stress over fc.
FRAMES = {
    "R1": (590, 3000, 0.30),
    "R2": (590, 3000, 0.35),
    "R3": (780, 2500, 0.30),
    "C1": (590, 3000, 0.35),
    "C2": (590, 3000, 0.40),
    "C3": (780, 3000, 0.35),
}
CORE_DEPTH = {"R": 238.0, "C": 268.0}
BEAM, SPAN, AXIAL_RATIO = (250.0, 250.0, 9.0, 12.0), 3000.0, 0.2


def tube(name: str, t: float = 4.5, fy: float | None = None, hardening: float = 0.0) -> fs.Section:
    """Return a specimen's panel, or with `t` and `fy` its column."""
    row = TABLE_4[name]
    steel, concrete = fs.Steel(fy or row.fy * KGF_PER_CM2, hardening=hardening), fs.Concrete(row.fc * KGF_PER_CM2)
    if name.startswith("C"):
        return fs.circular_cft(280, t, steel=steel, concrete=concrete, integration="exact")
    return fs.rectangular_cft(250, 250, t, steel=steel, concrete=concrete, integration="exact")


def panel(name: str, strut: str = "scaled") -> Any:
    """Return our panel for a row of Table 4."""
    return fs.panel_zone(tube(name), 10 * TABLE_4[name].Hb, core_depth=CORE_DEPTH[name[0]], strut=strut)


def mean_shear(name: str, strut: str = "scaled") -> float:
    """Return the core's strength over its area and fc."""
    return panel(name, strut).core_Qy / tube(name).properties.parts["core"].squash_load


def column_of(name: str) -> tuple[fs.Section, float]:
    """Return a specimen's column and its axial force. A variant has the steel of the test that it comes from."""
    column = tube(name, 12.0, FRAMES[name[:2]][0])
    return column, AXIAL_RATIO * column.properties.squash_load


def frame(name: str) -> Any:
    """Return our frame for one of the six tests."""
    (column, N), height = column_of(name), FRAMES[name][1]
    return fs.cruciform_frame(
        column, N, height=height, span=SPAN, beam=BEAM, panel=tube(name), core_depth=CORE_DEPTH[name[0]]
    )


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    ours = {name: panel(name) for name in TABLE_4}
    table_4 = [
        (name, *(f"{value:.2f}" for value in (row.D_prime, ours[name].D_prime, row.alpha, ours[name].alpha)))
        for name, row in TABLE_4.items()
    ]
    worst_D, worst_alpha = (
        max(abs(getattr(ours[name], key) - getattr(row, key)) for name, row in TABLE_4.items())
        for key in ("D_prime", "alpha")
    )
    stresses = [
        (
            name,
            f"{TABLE_4[name].fc * KGF_PER_CM2:.0f}",
            f"{paper:.2f}",
            f"{mean_shear(name):.3f}",
            f"{mean_shear(name) / paper:.2f}",
            f"{mean_shear(name, 'printed'):.3f}" if name.startswith("C") else "",
        )
        for name, (_, _, paper) in FRAMES.items()
    ]
    frames = {name: frame(name) for name in FRAMES}
    strengths = [
        (
            name,
            *(f"{Q / 1e3:.0f}" for Q in (f.panel_Q_max, f.beam_Q_max, f.column_Q_max)),
            f.governs,
            f"{100 * f.drift[-2]:.2f}",
            f"{f.panel_drift[-1] / f.drift[-1]:.0%}",
        )
        for name, f in frames.items()
    ]
    write_page(
        docs,
        "yonezawa",
        "# Yonezawa, Naganuma & Eto: panel zones",
        "The paper derives a method for the shear of a beam-to-column panel from solid finite-element analyses of six "
        "cruciform tests, three square (R) and three circular (C), and of variations on them. This page checks that "
        "method, which is `fs.panel_zone`. [Another page](solid_panel.md) repeats the solid analyses. The measured "
        "curves were [not available](../sources.md), so **nothing on this page compares a strength with a test.**",
        "## Table 4: D' and α",
        f"D' is reproduced within {worst_D:.3f}. That needs the square tube's fy capped at 7,000 kgf/cm², which the "
        "text does not state, and the paper's Dc of 238 or 268 mm. The paper's α is worked back from each solid "
        "analysis. fibersec uses the paper's fitted line, α = 0.105 D' + 0.564, which differs from those values by up "
        f"to {worst_alpha:.3f}.",
        table(("specimen", "D', paper", "D', fibersec", "α, paper", "α, fibersec"), table_4),
        "## Section 5: the core's mean shear stress",
        "The core's strength is divided by its area and fc. The paper gives round figures from its solid analyses. "
        "The paper's text has π (α Dc/2)² for the circular strut's area, which gives much lower values. The default of "
        "fibersec is α π Dc²/4, which is closer to them, and which [the solid analysis supports]"
        '(solid_panel.md#the-area-of-the-circular-strut). `strut="printed"` gives the text\'s form.',
        table(("specimen", "fc, MPa", "paper, about", "fibersec", "fibersec / paper", "printed strut"), stresses),
        "## The six frames",
        "The beam is 250 × 250 × 9 × 12 over a span of 3,000 mm, the column's wall 12 mm and the panel's 4.5 mm, and "
        "the axial force 0.2 of the column's squash load. Panels have Table 4's strengths. Columns and beams have "
        "Table 1's nominal fy, and square tubes sharp corners. The story height is 3,000 mm. The table's merged "
        "cells are read as giving R3 2,500 mm. All six tests failed in the panel.",
        picture(docs, "validation-yonezawa", _figure(frames), "Story shear against drift for the six frames"),
        "The story shear at each part's own strength is in kN.",
        table(
            ("frame", "panel", "beam", "column", "governs", "drift at that strength, %", "panel's share at 4%"),
            strengths,
        ),
    )


def _figure(frames: dict[str, Any]) -> Any:
    figure, grid = panels(2, 3, (9.0, 5.6), sharey=True)
    for ax, (name, curve) in zip(grid.flat, frames.items(), strict=True):
        curve.plot(ax).set_title(name, fontsize=10)
        if name != "R1":
            ax.get_legend().remove()
    return figure
