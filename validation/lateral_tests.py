"""Laboratory tests of cantilevers under lateral load: their sections, their histories, and the scores."""

from __future__ import annotations

import re
import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import fibersec as fs


class LateralTest(NamedTuple):
    """One specimen, with its measured drift and base moment. Units are N and mm."""

    name: str
    author: str
    section: fs.Section
    L: float
    N: float
    drift: np.ndarray
    M: np.ndarray

    def predicted(self, **options: Any) -> Any:
        """Return our result for the same history."""
        return fs.cantilever(self.section, self.L, self.drift, self.N, **options)

    def residuals(self, M: np.ndarray) -> np.ndarray:
        """Return the differences over the measured peak, weighted by the distance travelled.

        After a predicted collapse the moment counts as 0.
        """
        travel = np.abs(np.diff(self.drift, prepend=0.0))
        return (np.pad(M, (0, len(self.M) - len(M))) - self.M) * np.sqrt(travel / travel.sum()) / np.abs(self.M).max()

    def scores(self, M: np.ndarray) -> tuple[float, float]:
        """Return the measured peak over the predicted one, and the root mean square error."""
        return float(np.abs(self.M).max() / np.abs(M).max()), float(np.linalg.norm(self.residuals(M)))


def concrete_columns(data: Path) -> list[LateralTest]:
    """Return the cyclic tests of reinforced concrete columns."""
    histories = dict(list(pd.read_csv(data / "lateral-tests" / "histories.csv.gz").groupby("id")))
    tests = []
    for row in pd.read_csv(data / "lateral-tests" / "specimens.csv").itertuples():
        tip, force = histories[row.id].displacement_mm.to_numpy(), 1e3 * histories[row.id].force_kN.to_numpy()
        M = force * row.L + (1e3 * row.N_kN * tip if row.force == "horizontal" else 0.0)
        author = re.split(r"[ ,]", row.name)[0]
        tests.append(LateralTest(row.name, author, _reinforced(row), row.L, 1e3 * row.N_kN, tip / row.L, M))
    return tests


def filled_tubes(data: Path) -> list[LateralTest]:
    """Return Silva et al.'s monotonic tests. Their load is taken as the base moment over L."""
    curves = dict(list(pd.read_csv(data / "lateral-tests" / "tube-curves.csv").groupby("specimen")))
    tests = []
    for row in pd.read_csv(data / "lateral-tests" / "tube-specimens.csv").itertuples():
        tube = fs.circular_cft(row.D_mm, row.t_mm, steel=fs.Steel(row.fy_MPa), concrete=fs.Concrete(row.fc_MPa))
        curve = curves[row.specimen]
        drift, M = curve.drift_percent.to_numpy() / 100, 1e3 * row.L_mm * curve.lateral_kN.to_numpy()
        tests.append(
            LateralTest(row.specimen, "Silva", tube.with_model("calibrated"), row.L_mm, 1e3 * row.N_kN, drift, M)
        )
    return tests


def _reinforced(row: Any) -> fs.Section:
    """Return the section, with the default laws under the mander model."""
    steel, concrete = fs.Steel(row.fy, fu=row.fu if row.fu > 0 else None), fs.Concrete(row.fc)
    legs = {} if row.shape == "circular" else {"legs": row.tie_legs}
    ties = fs.Ties(row.tie_diameter, row.tie_spacing, fs.Steel(row.tie_fy), **legs)
    if row.shape == "circular":
        radius = row.D / 2 - row.cover - row.tie_diameter - row.bar_diameter / 2
        section = fs.circular_rc(row.D, concrete, fs.bars_on_circle(row.bars, radius, row.bar_diameter, steel), ties)
    else:
        inset = 2 * row.tie_diameter + row.corner_bar_diameter
        width, depth = row.B - 2 * row.side_cover - inset, row.D - 2 * row.cover - inset
        # Where the corner bars differ, every bar gets the mean area.
        diameter = np.sqrt((4 * row.corner_bar_diameter**2 + (row.bars - 4) * row.bar_diameter**2) / row.bars)
        bars = fs.bars_on_rectangle(row.between_on_flange + 2, row.between_on_side + 2, width, depth, diameter, steel)
        section = fs.rectangular_rc(row.B, row.D, concrete, bars, ties)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.RangeWarning)  # no test is left out
        return section.with_model("mander")
