"""Time of checking a schedule of members, and of sizing."""

from __future__ import annotations

import itertools
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import fibersec as fs
from benchmarks.timing import duration
from fibersec.files.tables.writer import write_table
from validation.pages import table

CASES = 200
CODES = {"ec4": "design=true", "aisc360": "design=true", "aij": "design=true"}


def measure(quick: bool = False) -> str:
    """Return the section of the performance page."""
    members, candidates = (10, 30) if quick else (500, 300)
    runs = [("ec4", 1)] if quick else list(itertools.product(CODES, (1, 3)))
    with tempfile.TemporaryDirectory() as name:
        _check(Path(name), 3, "ec4", 3)  # so that nothing compiles on the clock
        checks = [
            [code, stations, f"{members * CASES * stations:,}", f"{_check(Path(name), members, code, stations):.1f} s"]
            for code, stations in runs
        ]
    methods = [f"{code}(L=4000, {options})" for code, options in CODES.items()] + ["plastic", "strain-limit"]
    sizings = [[method.partition("(")[0], *_size(candidates, method)] for method in methods[: 1 if quick else None]]
    return "\n\n".join(
        [
            "## Schedules and sizing",
            "The first table gives the time of the whole `fibersec check` process, from CSV input to CSV output. "
            f"There are {members} members with {CASES} load cases each. Every member has its own section and length. "
            "With three stations, every case has its own ratios of end moments, and is checked at both its largest "
            "and its smallest N.",
            table(["method", "stations", "rows of loads", "time"], checks),
            f"The second table gives the time of `fs.lightest` for {candidates} candidates and {CASES} biaxial load "
            "cases, including building the sections. To find the answer, only a few candidates need to be checked "
            "against every case. The table of all candidates is calculated only when `to_frame()` is first called.",
            table(
                ["method", "candidates lighter than the answer", "time for the answer", "time with `to_frame()`"],
                sizings,
            ),
        ]
    )


def _check(folder: Path, count: int, code: str, stations: int) -> float:
    """Return the seconds of one run."""
    random = np.random.default_rng(0)
    D, L = random.uniform(350, 600, count).round(), random.uniform(3000, 5000, count).round()
    shape = random.choice(["square", "circular"], count, p=[0.7, 0.3])
    schedule = {"member": [f"C{i}" for i in range(count)], "shape": shape, "D": D, "t": (D / 30).round(1)}
    write_table(pd.DataFrame(schedule | {"r": np.where(shape == "square", 40, np.nan), "L": L}), folder / "members.csv")
    member, case, station = (own.ravel() for own in np.indices((count, CASES, stations)))
    along, size = station / max(stations - 1, 1), D[member] / 400
    N = random.uniform(-500, 4000, (count, CASES))[member, case] * size**2 - 20 * along
    loads = {"member": np.take(schedule["member"], member), "case": [f"combination {i}" for i in case]}
    loads |= {"station (mm)": along * L[member]} if stations > 1 else {}
    loads["N (kN)"] = N.round(2)
    for name in "Mx (kNm)", "My (kNm)":
        near, far = random.uniform(-300, 300, (2, count, CASES))[:, member, case] * size**3
        loads[name] = (near + (far - near) * along).round(2)
    write_table(pd.DataFrame(loads), folder / "loads.csv")
    arguments = ["members.csv", "loads.csv", "--fc", "40", "--fy", "325", "--method", f"{code}({CODES[code]})"]
    start = time.perf_counter()
    command = [sys.executable, "-m", "fibersec", "check", *arguments, "--out", "out.csv"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    if done.returncode > 1 or pd.read_csv(folder / "out.csv")["utilization"].count() != count:
        raise RuntimeError(f"fibersec check did not check every member:\n{done.stderr}")
    return seconds


def _size(count: int, method: str) -> list[str]:
    """Return how many candidates are lighter than the answer, and the least times for it and for the whole table."""
    random = np.random.default_rng(0)
    loads = [random.uniform(*limits, CASES) for limits in ((-1e6, 7e6), (-7e8, 7e8), (-7e8, 7e8))]
    candidates = fs.grid(D=np.linspace(300, 590, count // 10), t=np.linspace(12, 30, 10))
    times = []
    for _ in range(3):
        with warnings.catch_warnings(action="ignore", category=fs.RangeWarning):
            start = time.perf_counter()
            best = fs.lightest(candidates, *loads, method, shape="square", r=40, fy=325, fc=40)
            found = time.perf_counter()
            frame = best.to_frame()
            times.append([found - start, time.perf_counter() - start])
    return [str((frame["steel_area_mm2"] < best.steel_area).sum()), *map(duration, np.min(times, axis=0))]


if __name__ == "__main__":
    print(measure(quick="--quick" in sys.argv))
