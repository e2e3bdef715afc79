"""The range in which a test would fall."""

import numpy as np
import pytest

import fibersec as fs
from validation.predictions import any_range
from validation.specimens import read_specimens


def tube(D=160, t=4, fy=340, fc=42):
    with any_range():
        return fs.circular_cft(D, t, steel=fs.Steel(fy), concrete=fs.Concrete(fc)).with_model("calibrated")


def test_intervals_hold_the_prediction_and_nest():
    column, stub, bent = fs.column(tube(), 2000, 30), fs.axial_curve(tube()), fs.strength(tube(), 4e5, method="peak")
    for result, predicted in (column, column.N_max), (stub, stub.N_max), (bent, bent.M):
        (a, b), (c, d), (e, f) = map(result.interval, (0.5, 0.9, 0.99))
        assert 0 < e < c < a < predicted < b < d < f
    assert fs.axial_curve(tube(), [0.001]).interval() == stub.interval(0.9)


def test_they_are_wider_where_tests_are_few():
    usual, rare = (np.divide(*fs.axial_curve(one).interval()[::-1]) for one in (tube(), tube(1500, 10, 700, 150)))
    assert np.log(rare) > 1.4 * np.log(usual)


def test_a_moments_range_is_that_of_the_scaled_surface():
    section, top = tube(), fs.axial_curve(tube()).N_max
    pure = fs.strength(section, method="peak")
    ratios = np.array(pure.interval()) / pure.M
    low, high = fs.strength(section, [0.3 * top, 0.95 * top], method="peak").interval()
    assert fs.check(section, 0.3 * top, [low[0], high[0]], method="peak").utilization == pytest.approx(ratios, rel=2e-3)
    assert low[1] == 0 < high[1]


def test_they_need_the_calibrated_model_and_its_peak():
    plain = fs.circular_cft(160, 4, steel=fs.Steel(340), concrete=fs.Concrete(42))
    with pytest.raises(fs.InputError, match="calibrated"):
        fs.column(plain, 2000).interval()
    with pytest.raises(fs.InputError, match="peak"):
        fs.strength(tube()).interval()
    with pytest.raises(fs.InputError, match="for 90% of tests"):
        fs.axial_curve(tube()).interval(90)


def test_the_report_shows_the_interval(tmp_path):
    section = {"shape": "circular", "D": 160, "t": 4, "model": "calibrated"}
    job = {
        "section": section,
        "steel": {"fy": 340},
        "concrete": {"fc": 42},
        "analysis": [{"kind": "column", "L": 2000}],
    }
    run = fs.run(job)
    bounds = run.to_frame()[["N_max_low_kN", "N_max_high_kN"]].to_numpy()[0]
    assert 1e3 * bounds == pytest.approx(fs.column(tube(), 2000).interval())
    assert "Nine in ten" in run.write(tmp_path).read_text(encoding="utf-8")


def test_they_hold_the_stubs_of_the_database(public_data):
    stubs = [s for s in read_specimens(public_data) if s.kind == "stub" and not s.excluded][::4]
    with any_range():
        ranges = [fs.axial_curve(s.section().with_model("calibrated")).interval() for s in stubs]
    assert 0.9 < np.mean([low < s.N < high for s, (low, high) in zip(stubs, ranges, strict=True)]) < 0.99


def test_an_end_moments_range_is_that_of_the_scaled_column():
    low, high = fs.column_strength(tube(), 4e5, 2000).interval()
    bounds = [fs.column(tube(), 2000, M / 4e5).interval()[side] for side, M in enumerate((low, high))]
    assert bounds == pytest.approx([4e5, 4e5], rel=0.01)
