"""The cantilever against laboratory tests."""

import json

import numpy as np
import pytest

from fibersec.members import cantilever_rules
from validation.calibrate_cantilever import RECORD
from validation.cantilever import largest_change
from validation.lateral_tests import concrete_columns


@pytest.fixture(scope="module")
def solved(public_data):
    return [(test, test.predicted()) for test in concrete_columns(public_data)]


def test_the_constants_are_those_that_were_fitted():
    assert list(cantilever_rules.FITTED) == json.loads(RECORD.read_bytes())["fitted"]


def test_the_concrete_columns_are_predicted(solved):
    assert len(solved) == 125
    assert {result.stop_reason for _, result in solved} <= {"last-drift", "axial-capacity"}
    peak, error = np.median([test.scores(result.M) for test, result in solved], axis=0)
    assert 0.95 <= peak <= 1.08
    assert error <= 0.12


def test_no_curve_depends_on_its_division(solved):
    for test, result in solved:
        for finer in {"step": 0.0005}, {"stations": 2 * result.stations + 1}:
            assert largest_change(result, test.predicted(**finer)) <= 0.01, (test.name, finer)
