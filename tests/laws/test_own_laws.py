import dataclasses

import numpy as np
import pytest

import fibersec as fs
from fibersec.materials.recipe import RECIPES


def test_a_law_with_compression_negative_or_one_side_is_warned_of():
    with pytest.warns(fs.FibersecWarning, match="40 MPa in tension and 0 in compression"):
        fs.Concrete(40, law=fs.Law.from_points([-0.004, -0.002, 0], [-30, -40, 0]))
    with pytest.warns(fs.FibersecWarning, match="carries no tension"):
        fs.Steel(325, law=fs.Law.from_points([0, 0.0016, 0.05], [0, 325, 400]))


def test_every_option_refuses_an_array_and_a_missing_value():
    assert fs.laws.Mander in RECIPES["concrete"].values()
    for recipe in [*RECIPES["steel"].values(), *RECIPES["concrete"].values()]:
        for field in dataclasses.fields(recipe) if recipe.__module__.startswith("fibersec") else ():
            for value in [np.ones(2)] + [None] * (field.default is not None):
                with pytest.raises(fs.InputError, match=field.name):
                    recipe(**{field.name: value})


def test_one_kink_needs_no_list():
    assert 0.0013 in fs.Law.from_function(lambda e: 3e4 * np.minimum(e, 0.0013), 0, kinks=0.0013).breakpoints


@pytest.mark.parametrize("span", [{"start": "a"}, {"stop": "a"}, {"start": 0.01, "stop": 0}])
def test_a_bad_span_of_strain_is_refused(span):
    with pytest.raises(fs.InputError, match=next(iter(span))):
        fs.Concrete(40).law.to_frame(**span)
