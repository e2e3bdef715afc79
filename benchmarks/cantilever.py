"""The cyclic tests of concrete columns, beside a plain OpenSees model."""

from __future__ import annotations

import functools
import os
import time
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.opensees_cantilever import LAYERS, follow
from benchmarks.timing import duration, in_turns, times_faster
from validation.lateral_tests import LateralTest, concrete_columns

_HEADING = "## Cantilever histories\n\n"


def measure(quick: bool = False) -> str:
    """Return the section of the performance page."""
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        return f"{_HEADING}Not measured: OpenSeesPy is not installed.\n"
    if not (data := os.environ.get("FIBERSEC_DATA")):
        return f"{_HEADING}Not measured: FIBERSEC_DATA does not name the folder of public data.\n"
    tests = concrete_columns(Path(data))[:: 6 if quick else 1]
    finished = [t for t in tests if len(follow(ops, t.section, t.L, t.N, t.drift)[1]) == len(t.drift)]
    times = np.array([in_turns(*(functools.partial(f, ops, test) for f in (_ours, _theirs))) for test in finished])
    (ours, theirs), ratios = np.median(times, axis=0), times[:, 1] / times[:, 0]
    steps = np.median([len(test.drift) for test in tests])
    low, middle, high = (times_faster(ratio, 1.0) for ratio in np.percentile(ratios, [10, 50, 90]))
    return (
        f"{_HEADING}The histories are the {len(tests)} [cyclic tests of concrete columns](validation/cantilever.md), "
        f"with a median of {steps:,.0f} steps. fibersec's time is that of the whole `fs.cantilever` call with its "
        "defaults, on a section that is already divided into layers. OpenSeesPy uses one `forceBeamColumn` element "
        f"with one fiber section of {LAYERS} layers, and only its analysis steps are timed. OpenSeesPy fails to "
        f"converge on {len(tests) - len(finished)} tests, which are left out of the times of both programs.\n\n"
        "| fibersec, median | OpenSeesPy, median | times faster, median | 10th, 90th percentile |\n|---|---|---|---|\n"
        f"| {duration(ours)} | {duration(theirs)} | {middle} | {low}, {high} |\n"
    )


def _ours(ops: Any, test: LateralTest) -> float:
    start = time.process_time()
    test.predicted()
    return time.process_time() - start


def _theirs(ops: Any, test: LateralTest) -> float:
    return follow(ops, test.section, test.L, test.N, test.drift)[0]
