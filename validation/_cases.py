"""Running a sweep's seeded cases on all cores."""

from __future__ import annotations

import multiprocessing
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any


def run_cases(run_case: Callable[[int], Any], count: int) -> list[Any]:
    """Return each case's outcome, and print those with faults as they come."""
    outcomes = []
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        for number, outcome in enumerate(pool.map(run_case, range(count), chunksize=50)):
            outcomes.append(outcome)
            if outcome.faults:
                print(f"case {number}: {outcome}", file=sys.stderr)
    return outcomes
