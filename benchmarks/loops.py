"""Workloads as loops over single calls. They use only what version 0.1.0 has, so that it can run them too."""

from __future__ import annotations

import functools
import json
import sys
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

import fibersec as fs
from benchmarks.timing import best_time

_GRID = (-200.0, -200 / 3, 200 / 3, 200.0)
BARS = [(x, y) for x in _GRID for y in _GRID if 200 in (abs(x), abs(y))]
REINFORCED_N, REINFORCED_METHOD = 2e6, fs.methods.StrainLimit(eps_cu=0.0035)


def tubes(count: int, kind: str = "strength", angle: float | None = None) -> pd.DataFrame:
    """Return different rectangular tubes, each with its own loads."""
    draw = functools.partial(np.random.default_rng(0).uniform, size=count)
    D, fy, fc = draw(250, 500), draw(235, 440), draw(24, 60)
    B, t = D * draw(0.7, 1.0), D / draw(20, 40)
    turn = draw(0, 90) if angle is None else np.full(count, angle)
    steel_force = 2 * (B + D) * t * fy
    N, M = draw(0, 0.4) * (steel_force + B * D * fc), draw(0.05, 0.4) * steel_force * B
    loads = {
        "strength": {"N": N, "angle": turn},
        "check": {"N": N, "Mx": M * np.cos(np.radians(turn)), "My": M * np.sin(np.radians(turn))},
        "column": {"L": D * draw(8, 25), "e": D * draw(0.05, 0.5), "angle": turn},
    }
    return pd.DataFrame({"B": B, "D": D, "t": t, "r": 2.5 * t, "fy": fy, "fc": fc} | loads[kind])


def each_tube(count: int, integration: str, kind: str = "strength", angle: Any = None, **keys: Any) -> Callable:
    """Return the loop that does what `fs.batch(tubes(count, kind, angle), kind=kind, **keys)` does."""
    rows, model = tubes(count, kind, angle).to_dict("records"), keys.pop("model", None)

    def one(B: float, D: float, t: float, r: float, fy: float, fc: float, **loads: float) -> None:
        section = fs.rectangular_cft(B, D, t, r, steel=fs.Steel(fy), concrete=fs.Concrete(fc), integration=integration)
        getattr(fs, kind)(section.with_model(model) if model else section, **loads, **keys)

    return lambda: [one(**row) for row in rows]


def load_cases(count: int, method: str) -> Callable:
    """Return the check of one tube under many load cases."""
    section = fs.rectangular_cft(400, 400, 12, 30, steel=fs.Steel(325), concrete=fs.Concrete(60))
    N, Mx, My = np.random.default_rng(0).uniform([-3e6, -7e8, -7e8], [11e6, 7e8, 7e8], (count, 3)).T
    return lambda: fs.check(section, N, Mx, My, method=method)


def reinforced(integration: str) -> fs.Section:
    """Return a new 500 × 500 section with 12 bars."""
    concrete = fs.Part(fs.shapes.rectangle(500, 500), fs.Concrete(30, 0.002))
    return fs.Section([concrete, fs.bars(BARS, 25, fs.Steel(500, 200_000))], integration=integration)


def new_reinforced(integration: str) -> Callable:
    """Return the building of that section, and one strength."""
    return lambda: fs.strength(reinforced(integration), REINFORCED_N, method=REINFORCED_METHOD)


def seconds(workload: str, budget: float, **options: Any) -> float:
    """Return the least time of one of this module's workloads."""
    with warnings.catch_warnings(action="ignore"):
        run = globals()[workload](**options)
        run()
        return best_time(run, budget)


if __name__ == "__main__":
    for request in sys.stdin:
        print(seconds(**json.loads(request)), flush=True)
