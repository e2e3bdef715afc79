"""The laboratory tests of Denavit's Composite Column Database, in N, mm and MPa.

The rules for leaving a test out read only its tags and notes, and were fixed before any test was predicted.
"""

from __future__ import annotations

import csv
import io
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fibersec as fs
from fibersec.files.text import read_text
from fibersec.files.units import quantity

KINDS = ("stub", "long concentric", "eccentric", "beam", "beam-column")
SHAPES = ("circular", "rectangular")
STUB = 4.0  # the greatest length over depth

# A reason, and the words in a test's tags or notes that give it.
EXCLUSIONS = {
    "greased: no bond between tube and core": "greased",
    "lightweight concrete": "lightweight",
    "a weld failed before the peak": "weldfailure|weld failure prior",
    "premature failure": "premature",
    "the peak was extrapolated, not measured": "extrapolated",
    "not loaded or held as stated": "probably eccentrically loaded|accidental end restraint",
}
NO_RESULT = "no measured moment is given"

# EN 1992-1-1:2004, Table 3.1. Beyond its ends, the ratio at the end holds.
_CUBE = np.array([15, 20, 25, 30, 37, 45, 50, 55, 60, 67, 75, 85, 95, 105])
_CYLINDER = np.array([12, 16, 20, 25, 30, 35, 40, 45, 50, 55, 60, 70, 80, 90])


class Specimen(NamedTuple):
    """One test. `D` is the depth in the plane of bending. Columns have no `M`, and beams no `N` or `L`."""

    series: str
    name: str
    shape: str
    kind: str
    B: float
    D: float
    t: float
    r: float
    fy: float
    fu: float | None
    fc: float
    L: float
    e: float
    e_bottom: float
    N: float
    M: float
    excluded: str  # the reason, or ""

    def section(self) -> fs.Section:
        """Return the specimen's section, with plain laws and exact integration."""
        steel, concrete = fs.Steel(self.fy, fu=self.fu), fs.Concrete(self.fc)
        if self.shape == "circular":
            return fs.circular_cft(self.D, self.t, steel=steel, concrete=concrete, integration="exact")
        return fs.rectangular_cft(self.B, self.D, self.t, self.r, steel=steel, concrete=concrete, integration="exact")


def read_specimens(data: Path) -> list[Specimen]:
    """Return every test in `data`/column-tests, those to be left out included."""
    specimens = []
    for prefix, shape in zip(("CCFT", "RCFT"), SHAPES, strict=True):
        for table in ("C+PBC", "Beams", "Other"):
            text = read_text(data / "column-tests" / f"{prefix}_{table}.csv")
            for row in csv.DictReader(io.StringIO(text)):
                specimens.append(_specimen({key.strip(): value.strip() for key, value in row.items()}, shape, table))
    return specimens


def cylinder_strength(cube: float) -> float:
    """Return the cylinder strength that goes with a cube strength."""
    within = min(max(cube, _CUBE[0]), _CUBE[-1])
    return float(np.interp(within, _CUBE, _CYLINDER) * cube / within)


def _specimen(row: dict[str, str], shape: str, table: str) -> Specimen:
    def value(name: str, dimension: str) -> float:
        if not row.get(name):
            return 0.0
        if (unit := row[f"{name}_units"]).startswith("ratio_"):
            return float(row[name]) * value(unit.removeprefix("ratio_"), "length")
        return quantity(f"{name} of {row['Specimen']}", row[name], dimension, unit)

    t, r = value("t", "length"), 0.0
    if shape == "circular":
        # The file has 159 for one specimen of a series that is 300 across.
        B = D = 300.0 if row["Specimen"] == "EC4-C-2-035" else value("D", "length")
    else:
        B, H = value("B", "length"), value("H", "length")
        # "strong" is about x even where H < B: those columns carried the loads of a depth H, and not of B.
        B, D = {"strong": (B, H), "x": (B, H), "y": (H, B), "weak": (max(B, H), min(B, H))}[row["BendingAxis"]]
        r = 0.0 if row["SteelTubeType"].startswith("Welded") else 2 * t
    fy, fu, fc = (value(name, "stress") for name in ("Fy", "Fu", "fc"))
    L, e = value("L", "length"), value("et", "length")
    e_bottom = value("eb", "length") if row.get("eb") else e
    if abs(e_bottom) > abs(e):
        e, e_bottom = e_bottom, e
    if e < 0:
        e, e_bottom = -e, -e_bottom
    if table == "C+PBC" and not e:
        B, D = max(B, D), min(B, D)  # a concentric column buckles about its weak axis
    M = value("Mexp" if table == "Beams" else "M2exp", "moment")
    column = "eccentric" if e else "stub" if L <= STUB * D * (1 + 1e-9) else "long concentric"
    notes = f"{row['Tags']} {row['Notes']}".lower()
    reasons = [reason for reason, words in EXCLUSIONS.items() if re.search(words, notes)]
    if table != "C+PBC" and not M:
        reasons.append(NO_RESULT)
    return Specimen(
        f"{row['Author']} {row['Year']}",
        row["Specimen"],
        shape,
        {"Beams": "beam", "Other": "beam-column"}.get(table, column),
        B,
        D,
        t,
        r,
        fy,
        fu if fu >= fy else None,
        cylinder_strength(fc) if row["fc_type"].lower().startswith("cube") else fc,
        L,
        e,
        e_bottom,
        value("Pexp", "force"),
        M,
        reasons[0] if reasons else "",
    )
