"""`fs.batch` gives what single calls give, whichever rows are solved together."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec.jobs import batch, together

pytestmark = pytest.mark.filterwarnings("ignore::fibersec.FibersecWarning")

METHODS = "strain-limit plastic fujinaga simple-superposition allowable-short allowable-long first-yield".split()  # noqa: SIM905
CODES = ["aij", "aisc360", "ec4", "aij(design=true)", "aisc360(design=true)", "ec4(design=true)"]
SHAPES = ["rectangular", "sharp", "square", "circular", "corners", "bars"]


def tubes(shape, count=40, seed=0):
    draw = np.random.default_rng(seed).uniform
    D = draw(200, 600, count)
    t = D / draw(18, 45, count)
    rows = {"D": D, "t": t, "fy": draw(235, 440, count), "fc": draw(24, 60, count)}
    if shape not in ("circular", "bars"):
        rows |= {"B": D if shape == "square" else D * draw(0.7, 1.3, count), "r": 2.5 * t * (shape != "sharp")}
    if shape == "corners":
        rows["corner_steel.fy"] = 1.2 * rows["fy"]
    if shape == "bars":
        rows |= {"bars.number": 5, "bars.radius": 0.3 * D, "bars.diameter": D / 25, "bars.material": "steel"}
    return pd.DataFrame(rows).assign(axial_ratio=draw(-0.1, 0.25, count), angle=draw(-180, 360, count))


def section_of(row):
    options = {"steel": fs.Steel(row["fy"]), "concrete": fs.Concrete(row["fc"]), "integration": "exact"}
    if "corner_steel.fy" in row:
        options["corner_steel"] = fs.Steel(row["corner_steel.fy"])
    if "bars.radius" in row:
        options["bars"] = fs.bars_on_circle(5, row["bars.radius"], row["bars.diameter"], options["steel"])
    if "B" in row:
        return fs.rectangular_cft(row["B"], row["D"], row["t"], row["r"], **options)
    return fs.circular_cft(row["D"], row["t"], **options)


def both_ways(cases, least_together=0.0, **keys):
    """Return the results, once they equal those of the same rows one by one."""
    solved = []
    with mock.patch.object(
        batch, "solve_together", lambda *a: solved.append(together.solve_together(*a)) or solved[-1]
    ):
        found = fs.batch(cases, **keys)
    with mock.patch.object(together, "FEWEST_ROWS", 10**9):
        alone = fs.batch(cases, **keys)
    pd.testing.assert_frame_equal(found, alone, rtol=1e-9, atol=1e-7)
    assert sum(len(piece.rows) for own in solved for piece in own.pieces) >= least_together * len(found)
    return found


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("method", METHODS + CODES)
def test_strengths_equal_single_calls(shape, method):
    cases = tubes(shape)
    found = both_ways(cases, 0.0 if shape == "bars" and method not in METHODS[:2] else 0.6, method=method)
    name, _, design = method.partition("(")
    chosen = getattr(fs.methods, name.upper())(design=True) if design else name
    assert (found.status == "ok").mean() > 0.5 or shape == "bars" or (shape, method) == ("circular", "fujinaga")
    for i in found.index[found.status == "ok"][:10]:
        section = section_of(row := cases.loc[i])
        single = fs.strength(section, row.axial_ratio * section.properties.squash_load, row.angle, method=chosen)
        assert found.M_kNm[i] == pytest.approx(single.M / 1e6, rel=1e-9)


@pytest.mark.parametrize("shape", ["rectangular", "circular", "bars"])
@pytest.mark.parametrize("method", ["strain-limit", "plastic", "simple-superposition", "allowable-short", *CODES[:3]])
def test_checks_equal_single_calls(shape, method):
    cases = tubes(shape).drop(columns=["axial_ratio", "angle"])
    N, Mx, My = np.random.default_rng(1).uniform([-1e6, -5e8, -5e8], [8e6, 5e8, 5e8], (len(cases), 3)).T
    found = both_ways(cases.assign(N=N, Mx=Mx, My=My), 0.5 * (shape != "bars"), kind="check", method=method)
    for i in found.index[found.status != "failed"][:6]:
        single = fs.check(section_of(cases.loc[i]), N[i], Mx[i], My[i], method=method)
        assert found.utilization[i] == pytest.approx(single.utilization, rel=1e-9)


@pytest.mark.parametrize("shape", ["square", "circular", "corners"])
@pytest.mark.parametrize("model", ["calibrated", "sakino", "denavit-hajjar"])
def test_columns_equal_single_calls(shape, model):
    cases = tubes(shape, 20).drop(columns="axial_ratio").assign(L=lambda c: 15 * c.D, e=lambda c: c.t * 3)
    found = both_ways(cases, 0.3, kind="column", model=model)
    for i, row in cases[:3].iterrows():
        single = fs.column(section_of(row).with_model(model), row.L, row.e, angle=row.angle)
        assert found.N_max_kN[i] == pytest.approx(single.N_max / 1e3, rel=1e-9)


@pytest.mark.parametrize("method", ["strain-limit", "peak", "plastic"])
def test_a_model_under_any_method(method):
    cases = tubes("square", 24)
    cases.loc[3, "axial_ratio"] = 3.0
    assert list(both_ways(cases, 0.7, method=method, model="calibrated").query("status != 'ok'").index) == [3]


@pytest.mark.parametrize("method", ["strain-limit", "allowable-short", *CODES[:3]])
@pytest.mark.parametrize("shape", ["rectangular", "circular"])
def test_wild_rows_keep_their_own_errors_and_warnings(shape, method):
    cases, rng = tubes(shape, 240), np.random.default_rng(2)
    for name in cases:
        factors = rng.choice([1, 0, -1, 1e-3, 0.2, 4, 30, np.nan, np.inf], len(cases), p=[0.84] + [0.02] * 8)
        cases[name] *= factors
    found = both_ways(cases, 0.3, method=method, **({"L": 6000} if method in CODES else {}))
    assert 40 < (failed := found.status == "failed").sum() < 200
    assert (found.message[failed] != "").all()
    assert found.M_kNm.isna().equals(failed)


@given(st.permutations(range(60)), st.integers(0, 3))
def test_order_and_company_change_nothing(order, seed):
    cases = pd.concat([tubes(shape, 20, seed).assign(shape=shape) for shape in ("rectangular", "square", "circular")])
    cases = cases.reset_index(drop=True)
    some = fs.batch(cases.iloc[order[:45]])
    assert list(some.index) == order[:45]
    assert some.M_kNm.to_numpy() == pytest.approx(fs.batch(cases).M_kNm[order[:45]], rel=1e-9)


def test_a_large_table_matches_the_closed_form_on_any_number_of_threads(monkeypatch):
    cases = tubes("sharp", 20_000).assign(angle=0)
    found = {}
    for threads in "13":
        monkeypatch.setenv("FIBERSEC_THREADS", threads)
        found[threads] = fs.batch(cases, method="plastic")
    pd.testing.assert_frame_equal(found["1"], found["3"], check_exact=True)
    facts = {name: cases[name].to_numpy() for name in ("B", "D", "t", "fy", "fc")}
    closed = fs.closed_form.plastic_rectangular(**facts, N=1e3 * found["1"].N_kN.to_numpy())
    assert found["1"].M_kNm.to_numpy() == pytest.approx(closed.M / 1e6, rel=1e-8)


def test_the_index_other_columns_keywords_and_units():
    cases = pd.DataFrame({"D (in)": [16, 20], "t": 10, "N_kN": [1000, 2000], "storey": ["a", "b"]}, index=["x", "y"])
    given = cases.copy()
    found = fs.batch(cases, steel=fs.Steel(325), fc=40, method=["plastic", "ec4"], units="US")
    pd.testing.assert_frame_equal(cases, given)
    assert (list(found.index), list(found.storey)) == (list("xxyy"), list("aabb"))
    closed = fs.closed_form.plastic_circular(np.array([406.4, 508]), 10, fy=325, fc=40, N=[1e6, 2e6]).M
    assert found.filter(regex="^M_").to_numpy()[::2, 0] == pytest.approx(closed / 1355817.948, rel=1e-8)


def test_integration_is_exact_unless_fibers_are_asked_for():
    cases = tubes("circular", 8)
    for keys in {"integration": "fiber"}, {"fibers": 200}:
        section = section_of(row := cases.loc[0]).replace(**{"integration": "fiber"} | keys)
        single = fs.strength(section, row.axial_ratio * section.properties.squash_load, row.angle).M / 1e6
        assert fs.batch(cases, **keys).M_kNm[0] == pytest.approx(single, rel=1e-12)
        assert fs.batch(cases).M_kNm[0] != pytest.approx(single, rel=1e-7)


def test_an_empty_table_gives_an_empty_one():
    found = fs.batch(tubes("circular")[:0])
    assert found.empty
    assert "M_kNm" in found


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fy": 300}, "it is a column too"),
        ({"L": np.ones(3)}, "make it a column"),
        ({"method": "plastik"}, "Did you mean 'plastic'"),
        ({"kind": "colum"}, "Did you mean 'column'"),
    ],
)
def test_a_bad_keyword_is_refused_at_once(keys, message):
    with pytest.raises(fs.InputError, match=message):
        fs.batch(tubes("circular"), **keys)


BOX = {"B": 400, "D": 400, "t": 12, "fy": 325, "fc": 60}


@pytest.mark.parametrize(
    ("cases", "keys", "message"),
    [
        ({"N": [1e6], "M": [5e9]}, {"kind": "check"}, "columns={'Mx': 'M'}"),
        ({"n": [0.3]}, {}, "call it N or axial_ratio"),
        ({"corner_steel": [fs.Steel(400), 235]}, {}, "235 is in a column of materials"),
        ({"N": [1e6]}, {"method": ["aisc360"], "method.design": True}, "write the option in each"),
    ],
)
def test_input_that_could_be_dropped_is_refused(cases, keys, message):
    with pytest.raises(fs.InputError, match=message):
        fs.batch(cases, **BOX, **keys)


def test_a_load_under_another_name_is_not_dropped_in_silence():
    assert "so N = 0" in fs.batch({"Nd": [4e7]}, **BOX).message[0]
    assert "corner_steel.fy" in fs.batch({"corner_steel": [500]}, r=30, **BOX).message[0]
    assert list(fs.batch(pd.DataFrame({"N": [0, 5e5], "x": 1}).set_index("N"), **BOX).N_kN) == [0, 500]
    assert fs.batch({"x": [1]}, N_kN=100, **BOX).N_kN[0] == 100
