"""Timing, and the sections and threads that benchmarks run with."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Callable, Iterator
from typing import Any
from unittest import mock

import fibersec as fs

D, T, R = 400.0, 12.0, 30.0
FY, ES, FC, EPS0, EPS_CU = 325.0, 205000.0, 60.0, 0.0025, 0.004


def section(shape: str, **options: Any) -> fs.Section:
    """Return a new section "R" or "C", with new materials."""
    options = {"steel": fs.Steel(FY, ES), "concrete": fs.Concrete(FC, EPS0, "linear")} | options
    return fs.rectangular_cft(D, D, T, R, **options) if shape == "R" else fs.circular_cft(D, T, **options)


def best_time(call: Callable[[], object], budget: float = 0.5) -> float:
    """Return the least time that a call takes, in batches of about 5 ms repeated for `budget` seconds."""
    began = time.perf_counter()
    call()
    best = time.perf_counter() - began
    calls = max(1, int(0.005 / best))
    while (start := time.perf_counter()) < began + budget:
        for _ in range(calls):
            call()
        best = min(best, (time.perf_counter() - start) / calls)
    return best


@contextlib.contextmanager
def threads(number: int) -> Iterator[None]:
    """Run fibersec on this many threads."""
    with mock.patch.dict(os.environ, FIBERSEC_THREADS=str(number)):
        yield


def duration(seconds: float) -> str:
    """Return a time to three figures in its natural unit."""
    unit, scale = ("s", 1) if seconds >= 0.9995 else ("ms", 1e3) if seconds >= 0.9995e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def in_turns(*timers: Callable[[], float], rounds: int = 3) -> list[float]:
    """Return the least of each timer's times. They take turns, so that a slow spell of the machine hits them all."""
    return [min(times) for times in zip(*([timer() for timer in timers] for _ in range(rounds)), strict=True)]


def times_faster(theirs: float, ours: float) -> str:
    """Return the ratio of two times. One below 1 is a loss, and says so."""
    ratio = theirs / ours
    return f"{ratio:.0f}" if ratio >= 10 else f"{ratio:.1f}" if ratio >= 0.95 else f"**{ratio:.2f} (slower)**"
