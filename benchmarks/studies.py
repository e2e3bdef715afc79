"""Large studies: time, memory, and the gain from a second core."""

from __future__ import annotations

import contextlib
import os
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.release import ROOT, release_folder
from benchmarks.timing import duration, times_faster
from validation.pages import table

_FILE = """
[study]
samples = {count}
[section]
shape = "rectangular"
B = {{ distribution = "uniform", from = 250, to = 750 }}
D = {{ distribution = "uniform", from = 250, to = 750 }}
t = {{ distribution = "uniform", from = 6, to = 25 }}
r = {{ distribution = "uniform", from = 25, to = 75 }}
integration = "exact"
[steel]
fy = {{ distribution = "uniform", from = 235, to = 690 }}
[concrete]
fc = {{ distribution = "uniform", from = 24, to = 120 }}
[[analysis]]
kind = "strength"
axial_ratio = {{ distribution = "uniform", from = 0, to = 0.7 }}
angle = {{ distribution = "uniform", from = 0, to = 90 }}
"""
_SCRIPT = """
from scipy.stats import uniform
import fibersec as fs

def tube(B, D, t, fy, fc, angle):
    steel, concrete = fs.Steel(fy=fy), fs.Concrete(fc=fc)
    section = fs.rectangular_cft(B, D, t, 2.5 * t, steel=steel, concrete=concrete, integration="exact")
    return fs.strength(section, 0.3 * section.properties.squash_load, angle).M

sizes = dict(B=uniform(250, 500), D=uniform(250, 500), t=uniform(6, 19))
cases = fs.sample({count}, **sizes, fy=uniform(235, 455), fc=uniform(24, 96), angle=uniform(0, 90))
assert fs.study(tube, cases, {out!r})["error"].isna().all()
"""


def measure(quick: bool = False) -> str:
    """Return the section on studies."""
    small, large = (2_000, 10_000) if quick else (100_000, 1_000_000)
    for folder in (ROOT, release_folder()):
        _run(_FILE, 100, 1, folder)  # so that nothing compiles on the clock
    runs = [("study file", _FILE, count, cores, ROOT) for count in (small, large) for cores in (1, 2)]
    runs += [("study file, version 0.1.0", _FILE, count, 1, release_folder()) for count in (small // 10, small)]
    runs += [("`fs.study` of a function", _SCRIPT, small, cores, ROOT) for cores in (1, 2)]
    found = [_run(*run[1:]) for run in runs]
    rows = [
        [name, f"{count:,}", str(cores), f"{seconds:.1f}", duration(seconds / count), f"{peak / 1e6:.0f}"]
        for (name, _, count, cores, _), (seconds, peak) in zip(runs, found, strict=True)
    ]
    (few, _), (more, _) = found[4:6]
    old = more + (more - few) / (small - small // 10) * (large - small)
    return "\n\n".join(
        [
            "## Studies",
            "Each case is a different rectangular tube from a Latin hypercube sample. Its strain-limit strength is "
            "found by exact integration, at its own axial force and angle, and is saved to a folder. The time is "
            "that of the whole process. For a study file, it includes writing the CSV file and the pictures. Peak "
            "memory is the largest resident memory of the process and its workers together, sampled ten times a "
            "second.",
            table(["study", "tubes", "cores", "seconds", "per tube", "peak memory (MB)"], rows),
            f"By linear extrapolation to {large:,} tubes, version 0.1.0 would take {old:.0f} s on one core. That is "
            f"{times_faster(old, found[2][0])} times as long as this version.",
        ]
    )


def _run(template: str, count: int, cores: int, package: Path) -> tuple[float, int]:
    """Return a study's seconds, and the greatest memory of all its processes in bytes."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "study.toml"), str(Path(folder, "out"))
        file.write_text(text := template.format(count=count, out=out))
        arguments = ["-m", "fibersec", "study", str(file), "--out", out] if template is _FILE else ["-c", text]
        environment, began, peak = os.environ | {"FIBERSEC_THREADS": str(cores)}, time.perf_counter(), 0
        with psutil.Popen([sys.executable, *arguments], cwd=package, env=environment, stdout=sys.stderr) as process:
            if hasattr(process, "cpu_affinity"):
                process.cpu_affinity(process.cpu_affinity()[:cores])
            while process.poll() is None:
                with contextlib.suppress(psutil.NoSuchProcess):
                    peak = max(peak, sum(p.memory_info().rss for p in [process, *process.children(recursive=True)]))
                time.sleep(0.1)
        if process.returncode:
            raise RuntimeError(f"The study ended with status {process.returncode}")
        return time.perf_counter() - began, peak
