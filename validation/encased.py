"""Tests of encased and double-skin columns, predicted with nothing fitted."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

import fibersec as fs
from fibersec.files.text import read_text
from fibersec.files.units import quantity
from fibersec.section.bars import is_bar_name
from validation.pages import panels, picture, table, write_page
from validation.predictions import any_range
from validation.specimens import STUB, cylinder_strength

PLAIN, SOFTENING = "column, default laws", "column, Popovics"


class Test(NamedTuple):
    """A pin-ended column, bent in the direction `angle`."""

    series: str
    name: str
    section: fs.Section
    depth: float
    L: float
    e: float
    e_bottom: float
    angle: float
    N: float

    @property
    def kind(self) -> str:
        return "eccentric" if self.e else "stub" if self.L <= STUB * self.depth * (1 + 1e-9) else "long concentric"


def read_encased(data: Path) -> list[Test]:
    """Return every test of an encased shape."""
    return [_encased(row) for row in _rows(data / "column-tests" / "SRC_C+PBC.csv")]


def read_double_skin(data: Path) -> list[Test]:
    """Return every test of a double-skin column."""
    tests = []
    for row in _rows(data / "column-tests" / "double-skin.csv"):
        D, t, D_inner, t_inner, fy, fc, fy_inner, L, N = (
            float(row[name]) for name in ("Do", "to", "Di", "ti", "fyo", "fc", "fyi", "L", "Pu_kN")
        )
        materials = fs.Steel(fy), fs.Concrete(fc), fs.Steel(fy_inner)
        section = fs.double_skin(D, t, D_inner, t_inner, *materials, integration="exact")
        tests.append(Test(row["ref"], row["specimen"], section, D, L, 0.0, 0.0, 0.0, 1e3 * N))
    return tests


def by_column(test: Test, law: str) -> float:
    """Return test over predicted for `column`, with this law for the concrete."""
    concrete = {p.name: p.material.replace(law=law) for p in test.section.parts if p.material.kind == "concrete"}
    options = {"restrained": True, "step": 0.3, "max_strain": 0.05}
    found = fs.column(test.section.with_materials(concrete), test.L, test.e, test.e_bottom, test.angle, **options)
    return test.N / found.N_max


def by_code(test: Test, code: type) -> float:
    """Return the utilization of the code's nominal member, which is short across its plane of bending."""
    L, Ly = (test.L, min(test.L, 2 * test.depth))[:: -1 if test.angle else 1]
    method = code(L=L, Ly=Ly, end_ratio=test.e_bottom / test.e if test.e else 1.0)
    moments = (0.0, test.N * test.e) if test.angle else (test.N * test.e, 0.0)
    return fs.check(test.section, test.N, *moments, method=method).utilization


ENCASED: dict[str, Callable[[Test], float]] = {
    PLAIN: lambda test: by_column(test, "parabola"),
    SOFTENING: lambda test: by_column(test, "popovics"),
    "aisc360": lambda test: by_code(test, fs.methods.AISC360),
    "ec4": lambda test: by_code(test, fs.methods.EC4),
}
DOUBLE_SKIN = {name: ENCASED[name] for name in (PLAIN, SOFTENING)}
DOUBLE_SKIN["squash load"] = lambda test: test.N / test.section.properties.squash_load


def ratios(tests: list[Test], methods: dict[str, Callable[[Test], float]]) -> pd.DataFrame:
    """Return test over predicted strength, with a row a test and a column a method."""
    facts = [{"series": test.series, "kind": test.kind, "slenderness": test.L / test.depth} for test in tests]
    return pd.DataFrame(facts).assign(**{name: list(map(method, tests)) for name, method in methods.items()})


def write(docs: Path, data: Path | None) -> None:
    """Write the page, if the data is there."""
    if data is None:
        return
    with any_range():
        encased, double = ratios(read_encased(data), ENCASED), ratios(read_double_skin(data), DOUBLE_SKIN)
    figure, plots = panels(2, 2, (9.0, 6.0), sharey=True)
    shown = [(encased, name, "Encased") for name in (PLAIN, "aisc360", "ec4")] + [(double, PLAIN, "Double-skin")]
    for ax, (found, name, title) in zip(plots.flat, shown, strict=True):
        _draw(ax, found, name, title)
    write_page(
        docs,
        "encased",
        "# Encased and double-skin columns",
        "This page compares `fs.column` and the design codes with the peak loads of tests. Each cell gives the mean "
        "of [test / predicted strength](index.md#terms), with its coefficient of variation in brackets. Nothing was "
        "fitted to these tests, and no test was left out. The codes give nominal strengths, and are also applied "
        "outside their scope.",
        "`column` uses an initial bow of L/1000, and elastic-perfectly plastic steel with no residual stress. The "
        "concrete follows either the default parabola, which does not soften, or Popovics's curve. Neither law "
        f"includes confinement. A stub is a concentric column whose length is at most {STUB:g} times its depth.",
        f"## {len(encased)} encased columns",
        "The tests are from the [Composite Column Database](index.md#public-data). Each column is restrained to its "
        "plane of bending. The steel shapes have no fillets, because the data gives none. Cube strengths are "
        "converted to cylinder strengths by the table in EN 1992.",
        _summary(encased, "kind", ENCASED),
        _summary(encased, "series", ENCASED, total=False),
        "The means differ between series by more than the scatter within most series. Much of the total scatter "
        "comes from a few of Stevens's columns, whose length is over 25 times their depth. Every method "
        "underestimates their strength.",
        f"## {len(double)} double-skin columns",
        "These concentric tests of circular tubes were compiled by George Papazafeiropoulos. The data was not "
        "checked against the original papers, and the series disagree widely. No design code in fibersec covers "
        "double-skin sections.",
        _summary(double, "kind", DOUBLE_SKIN),
        picture(docs, "validation-encased", figure, "Test over predicted strength, against slenderness"),
    )


def _rows(path: Path) -> list[dict[str, str]]:
    return [{k.strip(): v.strip() for k, v in row.items()} for row in csv.DictReader(io.StringIO(read_text(path)))]


def _encased(row: dict[str, str]) -> Test:
    def value(name: str, dimension: str = "length") -> float:
        return (
            quantity(f"{name} of {row['Specimen']}", row[name], dimension, row[f"{name}_units"]) if row[name] else 0.0
        )

    B, H, fc, bars = value("B"), value("H"), value("fc", "stress"), None
    if row["config_longitudinal"] != "none":
        size, edge = row["db"] if is_bar_name(row["db"]) else value("db"), value("cover")
        bars = fs.bars_on_rectangle(2, 2, B - 2 * edge, H - 2 * edge, size, fs.Steel(value("Fylr", "stress")))
    shape = fs.shapes.i_section(value("d"), value("bf"), value("tw"), value("tf"))
    concrete = fs.Concrete(cylinder_strength(fc) if row["fc_type"].lower() == "cube" else fc)
    section = fs.encased(shape, B, H, fs.Steel(value("Fy", "stress")), concrete, bars, integration="exact")
    depth, angle = (B, 90.0) if row["BendingAxis"].lower() == "weak" else (H, 0.0)
    e, e_bottom = sorted([value("et"), value("eb" if row["eb"] else "et")], key=abs, reverse=True)
    series = f"{row['Author']} {row['Year']}"
    return Test(series, row["Specimen"], section, depth, value("L"), e, e_bottom, angle, value("Pexp", "force"))


def _summary(found: pd.DataFrame, by: str, methods: dict, *, total: bool = True) -> str:
    groups = [*found.groupby(by), *[("all", found)] * total]
    rows = [
        [label, len(own), *(f"{own[m].mean():.2f} ({own[m].std() / own[m].mean():.2f})" for m in methods)]
        for label, own in groups
    ]
    return table([by, "tests", *methods], rows)


def _draw(ax: object, found: pd.DataFrame, name: str, title: str) -> None:
    from fibersec.plots.style import GREY, axes, legend, marker_style

    ax = axes(ax, "Length / depth", "Test / predicted", f"{title}: {name}")
    ax.axhline(1.0, color=GREY, linewidth=0.8)
    for label, own in found.groupby(np.where(found["kind"] == "eccentric", "eccentric", "concentric")):
        ax.plot(own["slenderness"], own[name], **marker_style(ax) | {"markersize": 3.5}, label=label)
    legend(ax)
