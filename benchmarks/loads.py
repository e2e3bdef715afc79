"""Time and peak memory of `fibersec check` on a large table of load cases."""

from __future__ import annotations

import contextlib
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import psutil

from fibersec.files.tables.writer import write_table

JOB = """
[section]
shape = "rectangular"
B = 400
D = 400
t = 12
r = 30
[steel]
fy = 325
[concrete]
fc = 60
"""


def measure(quick: bool = False) -> str:
    """Return the section of the performance page."""
    count = 2_000 if quick else 100_000
    runs = [(count // 10, "csv", "strain-limit"), (count, "csv", "strain-limit"), (count, "xlsx", "strain-limit")]
    runs += [] if quick else [(count, "csv", "plastic"), (count, "csv", "aisc360")]
    lines = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "job.toml").write_text(JOB)
        for method in {method for *_, method in runs}:
            _check(folder, 10, "csv", method)  # so that nothing compiles on the clock
        for cases, suffix, method in runs:
            seconds, megabytes = _check(folder, cases, suffix, method)
            lines.append(f"| {cases:,} | {suffix} | {method} | {seconds:.1f} | {megabytes:.0f} |")
    return "\n".join(
        [
            "## Checking load cases",
            "",
            "The time is that of the whole `fibersec check` process. It includes start-up, reading the table, "
            "solving every case, writing the results in the table's format, and drawing the plot. The section is a "
            "400 × 400 × 12 mm tube with a mesh. The load cases are random, distinct and biaxial, and some exceed "
            "the strength. Peak memory is the largest resident memory, sampled every 10 ms.",
            "",
            "| cases | file | method | time (s) | peak memory (MB) |",
            "|--:|---|---|--:|--:|",
            *lines,
            "",
        ]
    )


def _check(folder: Path, count: int, suffix: str, method: str) -> tuple[float, float]:
    """Return the seconds and megabytes of one run."""
    random = np.random.default_rng(0)
    loads = {"N (kN)": (-3000, 11000), "Mx (kNm)": (-700, 700), "My (kNm)": (-700, 700)}
    table = pd.DataFrame({name: random.uniform(*limits, count).round(2) for name, limits in loads.items()})
    table.insert(0, "name", [f"case {i}" for i in range(count)])
    job, cases, out = folder / "job.toml", folder / f"loads.{suffix}", folder / f"out.{suffix}"
    write_table(table.assign(storey=np.arange(count) % 40), cases)
    arguments = ["check", job, cases, "--method", method, "--out", out, "--plot", folder / "out.png"]
    start, peak = time.perf_counter(), 0
    with psutil.Popen([sys.executable, "-m", "fibersec", *arguments], stderr=subprocess.PIPE) as process:
        while process.poll() is None:
            with contextlib.suppress(psutil.Error):
                # On Windows a virtual environment's python starts the real one as a child.
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children(recursive=True))))
            time.sleep(0.01)
        seconds, said = time.perf_counter() - start, process.stderr.read().decode(errors="replace")
    if f"of {count:,} load cases" not in said or "NOT CHECKED" in said:
        raise RuntimeError(f"fibersec check did not solve every case:\n{said}")
    return seconds, peak / 1e6


if __name__ == "__main__":
    print(measure(quick="--quick" in sys.argv))
