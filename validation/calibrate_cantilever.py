"""Fit the cantilever's four constants, and cross-validate them by author: `python -m validation.calibrate_cantilever`.

It writes cantilever.json. Copy the constants that it prints to `fibersec.members.cantilever_rules.FITTED`.
"""

from __future__ import annotations

import argparse
import json
import os
from collections.abc import Sequence
from pathlib import Path
from unittest import mock

import numpy as np

from fibersec.members import cantilever_rules as rules
from validation.lateral_tests import LateralTest, concrete_columns

RECORD = Path(__file__).with_name("cantilever.json")
START = rules.Constants(penetration=0.03, height=0.4, hardening=0.03, endurance=1.0)
_NUDGE = 0.15  # of each constant's logarithm, for the slopes; a smaller one would see only the jumps of a curve
_ROUNDS = 3
_MOST_CHANGE = 0.1  # of a peak, as a root mean square: beyond it a nudge has moved a collapse, and gives no slope


def moments(test: LateralTest, constants: rules.Constants) -> np.ndarray:
    """Return the predicted moments under other constants."""
    with mock.patch.object(rules, "FITTED", constants):
        return test.predicted().M


def fit(tests: Sequence[LateralTest], start: rules.Constants, rounds: int = _ROUNDS) -> rules.Constants:
    """Return the constants with the least sum of the logarithms of the errors, which no bad test can dominate."""
    logs = np.log(start)
    for _ in range(rounds):
        trials = [rules.Constants(*np.exp(logs + nudge)) for nudge in np.vstack([np.zeros(4), _NUDGE * np.eye(4)])]
        curves = [np.array([test.residuals(moments(test, trial)) for trial in trials]) for test in tests]
        pairs = [(curve[0], curve[1:] - curve[0]) for curve in curves]
        pairs = [(r, slopes) for r, slopes in pairs if np.linalg.norm(slopes, axis=1).max() < _MOST_CHANGE]
        step = np.zeros(4)
        for _ in range(10):  # least squares, with each test weighted by its own error
            weights = [1 / np.sum((r + step @ slopes) ** 2) for r, slopes in pairs]
            matrix = sum(w * slopes @ slopes.T for w, (_, slopes) in zip(weights, pairs, strict=True))
            step = -np.linalg.solve(matrix, sum(w * slopes @ r for w, (r, slopes) in zip(weights, pairs, strict=True)))
        logs = logs + _NUDGE * np.clip(step, -2, 2)
    return rules.Constants(*(float(f"{value:.3g}") for value in np.exp(logs)))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m validation.calibrate_cantilever", description=__doc__)
    parser.add_argument("--data", type=Path, default=os.environ.get("FIBERSEC_DATA"), help="the folder of public data")
    if (data := parser.parse_args().data) is None:
        parser.error("give --data, or set FIBERSEC_DATA")
    tests = concrete_columns(data)
    print(fitted := fit(tests, START), flush=True)
    without = {}
    for author in sorted({test.author for test in tests}):
        without[author] = fit([test for test in tests if test.author != author], START)
        print(author, without[author], flush=True)
    RECORD.write_text(json.dumps({"fitted": fitted, "without": without}) + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
