"""`fs.batch` beside loops over single calls, and beside OpenSeesPy."""

from __future__ import annotations

import functools
import time
from collections.abc import Callable
from typing import Any

import fibersec as fs
from benchmarks import loops
from benchmarks.programs.opensees import OpenSees, OpenSeesLayers
from benchmarks.release import released
from benchmarks.timing import best_time, duration, in_turns, threads, times_faster
from validation.pages import table

# The rows of a batch, and its keys.
WORKLOADS: dict[str, tuple[int, dict[str, Any]]] = {
    **{name: (16_000, {"method": name}) for name in ("strain-limit", "plastic", "fujinaga", "simple-superposition")},
    "allowable-short, at 45°": (8_000, {"method": "allowable-short", "angle": 45.0}),
    **{name: (8_000, {"method": name}) for name in ("aij", "aisc360", "ec4")},
    **{
        f"check, {name}": (4_000, {"kind": "check", "method": name})
        for name in ("strain-limit", "plastic", "simple-superposition")
    },
    "column, calibrated model": (64, {"kind": "column", "model": "calibrated"}),
}
_OPENSEES_CELLS = 20  # which gives 0.1% on section R


def measure(quick: bool = False) -> str:
    """Return the section on tables of sections."""
    rounds, rows, ours = 1 if quick else 3, [], {}
    with threads(1), released() as old:
        for name, (count, keys) in WORKLOADS.items():
            few = max(count // 200, 20)
            loop = functools.partial(old, "each_tube", 0.3, count=few, **keys)
            timers = _batch(count, **keys), *(functools.partial(loop, integration=way) for way in ("fiber", "exact"))
            ours[name], *theirs = in_turns(*timers, rounds=rounds)
            cells = (f"{duration(old / few)} ({times_faster(old / few, ours[name])})" for old in theirs)
            rows.append([name, duration(ours[name]), *cells])
        peers = [functools.partial(_new_tube, kind) for kind in (OpenSees, OpenSeesLayers)]
        limit, plastic, fibers, layers = in_turns(_batch(16_000), _batch(16_000, method="plastic"), *peers)
        checks = [_load_cases(old, method, rounds) for method in ("plastic", "simple-superposition")]
    return "\n\n".join(
        [
            "## Many sections at once",
            "Each row of the input is a different rectangular tube with round corners, with its own axial force and "
            "angle. The times are per row on one core, from the DataFrame of inputs to the DataFrame of results. The "
            "last two columns give the time for a loop of single calls in version 0.1.0, measured alternately with "
            "the batch. The number in brackets is how many times faster the batch is.",
            table(["workload", "`fs.batch`", "0.1.0, default mesh", "0.1.0, exact"], rows),
            "The gain is smallest for columns, because version 0.1.0 already spent nearly all of a column's time in "
            "compiled code.",
            f"OpenSeesPy takes {duration(fibers)} to build section R and find one strength about x, to an accuracy of "
            f"0.1%. In a batch of 16,000 tubes on one core, one row of `fs.batch` is {times_faster(fibers, limit)} "
            f"times faster with `strain-limit`, and {times_faster(fibers, plastic)} times faster with `plastic`. A "
            f"layered OpenSeesPy model takes {duration(layers)}. Against that model, one row is "
            f"{times_faster(layers, limit)} times faster with `strain-limit`, and {times_faster(layers, plastic)} "
            "times faster with `plastic`. These ratios come from a separate run, in which the batch and OpenSeesPy "
            "were measured alternately. They therefore do not follow from the table above.",
            "The next table gives the time per load case, when `fs.check` checks one tube under 200 load cases at "
            "any angle.",
            table(["method", "this version", "0.1.0", "times faster"], checks),
            "The last table shows how the time of `fs.batch` with `strain-limit` depends on the number of rows.",
            table(["rows", "one core, per row", "two cores, per row", "gain", "two cores, total"], _scaling(quick)),
        ]
    )


def _batch(count: int, kind: str = "strength", angle: float | None = None, **keys: Any) -> Callable[[], float]:
    """Return a timer of the seconds for one row."""
    cases = loops.tubes(count, kind, angle)
    fs.batch(cases[:20], kind=kind, **keys)

    def timer() -> float:
        began = time.perf_counter()
        failed = fs.batch(cases, kind=kind, **keys)["status"] == "failed"
        seconds = time.perf_counter() - began
        assert not failed.any()
        return seconds / count

    return timer


def _new_tube(kind: Any) -> float:
    return best_time(lambda: kind("R", _OPENSEES_CELLS).strength()(4e6))


def _load_cases(old: Callable[..., float], method: str, rounds: int) -> list[str]:
    timers = (functools.partial(timer, "load_cases", 0.3, count=200, method=method) for timer in (loops.seconds, old))
    ours, theirs = in_turns(*timers, rounds=rounds)
    return [method, duration(ours / 200), duration(theirs / 200), times_faster(theirs, ours)]


def _scaling(quick: bool) -> list[list[str]]:
    rows = []
    for count in (10**power for power in range(4, 6 if quick else 8)):
        timer = _batch(count)
        one, two = in_turns(threads(1)(timer), threads(2)(timer), rounds=3 if count <= 100_000 else 1)
        rows.append([f"{count:,}", duration(one), duration(two), f"{one / two:.2f}", duration(two * count)])
    return rows
