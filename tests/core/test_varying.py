"""A varying number acts as each row's float would, or refuses."""

import math

import numpy as np
import pytest

from fibersec._row_group import NotCovered, RowGroup
from fibersec._varying import Varying, greatest, where

VALUES = np.array([-2.0, 0.5, 1.0, 3.0, 4.0])


@pytest.fixture
def group():
    with (rows := RowGroup(len(VALUES))).running():
        yield rows


def formula(x):
    return where(x > 0.7, 2 / x - x**3, abs(x) % 0.3) + greatest(x, 1.0) ** 0.25 + (x > 0) + (x > 2)


def test_arithmetic_is_that_of_floats(group):
    assert formula(Varying(VALUES)).values.tolist() == [formula(x) for x in VALUES.tolist()]
    assert group.present.all()


def test_at_a_branch_the_fewer_rows_leave(group):
    assert Varying(VALUES) > 0.7
    assert group.present.tolist() == [False, False, True, True, True]
    assert [rows.tolist() for rows in group.regrouped] == [[0, 1]]


def test_each_row_gets_its_own_text(group):
    assert group.texts(f"x = {Varying(VALUES):.1f}.").tolist() == [f"x = {x:.1f}." for x in VALUES]


@pytest.mark.parametrize("mixing", [np.sum, np.mean, math.sin, lambda x: x + np.ones(5), lambda x: np.dot(x, x)])
def test_what_would_mix_rows_is_refused(group, mixing):
    with pytest.raises(NotCovered):
        mixing(Varying(VALUES))
    assert group.abandoned
