"""Yonezawa et al.'s solid analyses, repeated with `fs.solid_panel`. It takes about half an hour of one core."""

from __future__ import annotations

import math
import os
import time
import warnings
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import fibersec as fs
from fibersec.members.panel_zone import Strut
from fibersec.plots.style import GREY
from validation.pages import panels, picture, table, write_page
from validation.yonezawa import BEAM, CORE_DEPTH, FRAMES, TABLE_4, column_of, tube

PAIR = "R1", "C1"  # the two for which the paper compares its cases
DIVISIONS = 4, 6, 8, 12
# What each further analysis of the pair changes. The choices are compared on a mesh of 6 divisions.
VARIANTS: dict[Any, dict[str, Any]] = {
    **{count: {"divisions": count} for count in reversed(DIVISIONS) if count != 8},
    "ahmad": {"concrete_law": "ahmad"},
    "elastic": {"N": 0.0, "max_strain": 1e-5},
    "empty": {"N": 0.0, "filled": False, "hardening": 0.0, "max_strain": 0.01},
}
CHOICES: dict[str, dict[str, Any]] = {
    "`softening_length` = 30 mm, about half the default": {"softening_length": 30.0},
    "`softening_length` = 240 mm, about the core's depth": {"softening_length": 240.0},
    "steel without hardening": {"hardening": 0.0},
    "diaphragms of 24 mm": {"diaphragm": 24.0},
    "no axial force": {"N": 0.0},
}


def solid(name: str, hardening: float = 0.01, **changes: Any) -> Any:
    """Return the solid analysis of a row of Table 4. The diaphragms are as thick as the beam's flanges."""
    options = {"N": column_of(name)[1], "diaphragm": BEAM[3], "core_depth": CORE_DEPTH[name[0]]} | changes
    return fs.solid_panel(tube(name, hardening=hardening), 10 * TABLE_4[name].Hb, **options)


def mean_shear(name: str, core_Q: float) -> float:
    """Return a shear force in the core over its area and fc."""
    return core_Q / tube(name).properties.parts["core"].squash_load


def papers_shear(name: str, strut: str = "scaled") -> float:
    """Return the mean shear stress over fc that Table 4's α stands for."""
    section, row = tube(name), TABLE_4[name]
    arch = Strut(section.tube, section.part("core").material.fc, CORE_DEPTH[name[0]], 10 * row.Hb, strut == "printed")
    return mean_shear(name, arch.shear(row.alpha))


def offset_yield(result: Any) -> float:
    """Return the shear force at a plastic shear strain of 0.002."""
    return float(np.interp(0.002, result.shear_strain - result.Q / result.K, result.Q))


def analyses() -> tuple[dict[Any, Any], dict[Any, float]]:
    """Return every analysis by its specimen and variant, and the seconds that each took."""
    variants = VARIANTS | {words: changes | {"divisions": 6} for words, changes in CHOICES.items()}
    cases = {(name, key): changes for key, changes in variants.items() for name in PAIR}
    cases |= {(name, 8): {} for name in TABLE_4}
    seconds = {}

    def timed(case: Any) -> Any:
        began = time.perf_counter()
        result = solid(case[0], **cases[case])
        seconds[case] = time.perf_counter() - began
        return result

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return dict(zip(cases, pool.map(timed, cases), strict=True)), seconds


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*differ from its load|Q_max is too high", fs.FibersecWarning)  # as it says
        found, seconds = analyses()
    ours = {name: found[name, 8] for name in TABLE_4}
    times = [seconds[name, 8] for name in TABLE_4]
    write_page(
        docs,
        "solid_panel",
        "# Solid analysis of the panel zone",
        "This page repeats the 14 solid analyses in Table 4 of Yonezawa, Naganuma & Eto with "
        "[`fs.solid_panel`](../solid-panel.md). It compares one analysis with another, and **not with a test** "
        "(see the [note on sources](../sources.md)). R is a square tube and C a circular one.",
        "Every analysis uses the defaults of `fs.solid_panel`, and Table 4's strengths and depths. The paper's text "
        "does not give the following values, so they are assumed for all specimens. The steel hardens at E/100. The "
        "diaphragms are 12 mm thick, like the beam's flanges. The concrete has fibersec's default E and eps0. Square "
        "tubes have sharp corners. The axial force is 0.2 of the column's squash load, with Table 1's nominal fy.",
        "## Table 4",
        f"{sum(result.completed for result in ours.values())} of the 14 analyses reach a shear strain of 0.02. Each "
        f"takes {min(times):.0f} to {max(times):.0f} s on one core of the machine of the "
        "[benchmarks](../performance.md).",
        *_table_4(ours),
        picture(docs, "validation-solid-curves", _curves(found), "Shear against shear strain for the six tests"),
        picture(docs, "validation-solid-struts", _struts(ours), "Principal compression in the cores of R1 and C1"),
        "## The area of the circular strut",
        *_strut_areas(ours),
        "## Case 1 and case 2",
        *_cases(found),
        "## Stiffness and the empty panel",
        *_elastic(found),
        "## The mesh",
        *_meshes(found),
        "## The modelling choices",
        *_choices(found),
    )


def _change(value: float, base: float) -> str:
    return f"{value / base - 1:+z.1%}"


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return f"{ordered[0]:.2f} to {ordered[-1]:.2f}"


def _table_4(ours: dict[str, Any]) -> list[str]:
    stress = {name: mean_shear(name, result.core_Q_max) for name, result in ours.items()}
    rows = [
        (
            name,
            *(f"{row.alpha:.2f}", f"{ours[name].alpha:.2f}{'' if ours[name].peak_reached else ' or more'}"),
            _change(ours[name].alpha, row.alpha),
            *(f"{papers_shear(name):.3f}", f"{stress[name]:.3f}", _change(stress[name], papers_shear(name))),
            f"{ours[name].core_peak_strain:.4f}",
            f"{ours[name].Q_max / ours[name].formulas.Qy:.2f}",
        )
        for name, row in TABLE_4.items()
    ]
    quoted = [
        (name, f"{paper:.2f}", f"{stress[name]:.3f}", _change(stress[name], paper))
        for name, (_, _, paper) in FRAMES.items()
    ]
    return [
        "Each α is worked back from the core's greatest shear. The stress is that shear divided by the core's area and "
        "by fc. The paper's stress in this table is calculated from its α, with the default area of the strut. The "
        "last column is the panel's greatest shear divided by the Qy of `fs.panel_zone`.",
        table(
            (
                *("specimen", "α, paper", "α, fibersec", "difference"),
                *("stress, paper", "stress, fibersec", "difference", "strain at the core's peak", "Q max / Qy"),
            ),
            rows,
        ),
        "Section 5 of the paper also gives the stress directly, in round figures. The paper's cores yield at a shear "
        "strain of 0.008 to 0.012 in square tubes, and 0.010 to 0.015 in circular tubes. As the table above shows, "
        "some of fibersec's circular cores peak earlier than that.",
        table(("specimen", "stress, paper (about)", "stress, fibersec", "difference"), quoted),
    ]


def _strut_areas(ours: dict[str, Any]) -> list[str]:
    stress = {name: mean_shear(name, result.core_Q_max) for name, result in ours.items()}
    round_ones = [name for name in TABLE_4 if name[0] == "C"]
    ratios = {
        "square, α Dc B": [stress[name] / papers_shear(name) for name in TABLE_4 if name[0] == "R"],
        "circular, α π Dc²/4 (the default)": [stress[name] / papers_shear(name) for name in round_ones],
        "circular, π (α Dc/2)² (as in the text)": [stress[name] / papers_shear(name, "printed") for name in round_ones],
    }
    square, scaled, printed = (float(np.mean(values)) for values in ratios.values())
    supported = (
        "α π Dc²/4, which is the default" if abs(scaled - square) < abs(printed - square) else "the printed area"
    )
    return [
        "The paper's text has π (α Dc/2)² for the area of a circular core's strut. Each form of the area turns "
        "Table 4's α into a strength. The table divides the core's strength in the solid analysis by that strength. "
        "The square tubes, whose area is not in doubt, show how closely the two solid analyses agree.",
        table(
            ("tube, and area of the strut", "mean", "range"),
            [(name, f"{np.mean(values):.2f}", _span(values)) for name, values in ratios.items()],
        ),
        f"**The solid analysis supports {supported}.**",
    ]


def _cases(found: dict[Any, Any]) -> list[str]:
    rows = []
    for name in PAIR:
        one, two = found[name, "ahmad"], found[name, 8]
        for what, first, second in ("greatest shear", one.Q_max, two.Q_max), ("shear at 0.02", one.Q[-1], two.Q[-1]):
            rows.append((name, what, f"{first / 1e3:.0f}", f"{second / 1e3:.0f}", _change(first, second)))
    return [
        "The paper found that case 1, with the modified Ahmad falling branch, is weaker than case 2, with Sakino's. "
        "In case 1 the core loses its strength in a sudden drop. The analysis follows that drop only roughly, and "
        "warns of it.",
        table(("specimen", "quantity", "case 1, kN", "case 2, kN", "difference"), rows),
    ]


def _elastic(found: dict[Any, Any]) -> list[str]:
    stiffness, yields = [], []
    for name in PAIR:
        elastic, empty, sizes = found[name, "elastic"], found[name, "empty"], tube(name).tube
        formulas, tube_K = elastic.formulas, elastic.tube_Q[1] / elastic.shear_strain[1]
        pairs = (elastic.K, formulas.tube_K + formulas.core_K), (tube_K, formulas.tube_K), (empty.K, formulas.tube_K)
        stiffness.append((name, *(_change(*pair) for pair in pairs)))
        plastic = 2 * (sizes.D - sizes.t) * sizes.t * tube(name).part("tube").material.fy / math.sqrt(3)
        forces = formulas.tube_Qy, plastic, offset_yield(empty), empty.Q_max
        yields.append((name, *(f"{Q / 1e3:.0f}" for Q in forces)))
    return [
        "The first table gives the difference of the elastic stiffness from the paper's Ks + Kc, and that of the tube "
        "from Ks, with no axial force. The core alone equals Kc by definition, because the shear strain is its mean. "
        "An empty tube is softer than Ks, because that mean also includes the deformation of its flanges.",
        table(("specimen", "filled panel", "its tube", "empty panel"), stiffness),
        "The second table is for the empty panel, with no hardening and no axial force, in kN. The paper's sQy is the "
        "von Mises load at first yield. The fully plastic load is 2 (D − t) t fy/√3. The two are nearly equal in a "
        "square tube, but a circular tube yields gradually from one to the other.",
        table(
            ("specimen", "sQy", "fully plastic", "solid, at 0.002 plastic strain", "solid, at 0.01 total strain"),
            yields,
        ),
    ]


def _meshes(found: dict[Any, Any]) -> list[str]:
    rows = [
        (name, what, *(_change(getattr(found[name, count], key), getattr(found[name, 8], key)) for count in DIVISIONS))
        for name in PAIR
        for what, key in (("panel", "Q_max"), ("core", "core_Q_max"))
    ]
    return [
        "The table gives the change in the greatest shear from that of the default mesh, which has 8 divisions.",
        table(("specimen", "part", *(f"{count} divisions" for count in DIVISIONS)), rows),
    ]


def _choices(found: dict[Any, Any]) -> list[str]:
    keys = [(name, key) for name in PAIR for key in ("Q_max", "core_Q_max")]
    rows = [
        (words, *(_change(getattr(found[name, words], key), getattr(found[name, 6], key)) for name, key in keys))
        for words in CHOICES
    ]
    return [
        "The table gives the change in the greatest shear when one input is changed, on a mesh of 6 divisions. The "
        "default `softening_length` was chosen with the results of R1 and C1 in view, so those two are not an "
        "independent check of it. The axial force matters because it balances the vertical thrust of the strut; the "
        "paper's formula for the core ignores it.",
        table(("change", *(f"{name} {part}" for name in PAIR for part in ("panel", "core"))), rows),
    ]


def _curves(found: dict[Any, Any]) -> Any:
    figure, grid = panels(2, 3, (9.6, 6.0), sharex=True, sharey=True)
    for ax, name in zip(grid.flat, FRAMES, strict=True):
        result = found[name, 8]
        result.plot(ax).set_title(name, fontsize=10)
        others = {"panel, by the formulas": (result.formulas, GREY), "panel, case 1": (found.get((name, "ahmad")), "m")}
        for label, (other, colour) in others.items():
            if other:
                ax.plot(100 * other.shear_strain, other.Q / 1e3, color=colour, linewidth=1.0, label=label)
        ax.set_xlim(0, 2)
        ax.get_legend().remove()
        ax.label_outer()
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=5, frameon=False)
    return figure


def _struts(ours: dict[str, Any]) -> Any:
    figure, row = panels(1, 2, (9.6, 3.9))
    for ax, name in zip(row, PAIR, strict=True):
        ours[name].plot_compression(ax).set_title(f"{name}, at the core's greatest shear", fontsize=10)
    return figure
