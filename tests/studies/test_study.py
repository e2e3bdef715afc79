"""What goes into a study and what comes out, in this process."""

import dataclasses
import subprocess
import sys
import warnings
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec import _progress as progress
from fibersec.studies.cases import Cases
from fibersec.studies.columns import cases_table, joined, rows_table, tidy
from fibersec.studies.rows import run_chunk

Pair = namedtuple("Pair", "low high")


@dataclasses.dataclass
class Record:
    area: float


def tube(t=12):
    steel, concrete = fs.Steel(fy=325), fs.Concrete(fc=60, eps0=0.0025, law="linear")
    return fs.rectangular_cft(400, 400, t, 30, steel=steel, concrete=concrete, integration="exact")


def serial(function, cases, **options):
    return fs.study(function, cases, workers=1, **options)


def results(table):
    return table.drop(columns=["case", "x", "error", "warnings"]).to_dict("list")


def test_strengths_match_the_known_values_and_their_own_tables():
    methods = ["plastic", fs.methods.StrainLimit(eps_cu=0.004)]
    table = serial(
        lambda method, angle: fs.strength(tube(), 0, angle, method=method), fs.grid(method=methods, angle=[0, 45])
    )
    assert table["method"].tolist() == ["plastic", "plastic", "strain-limit", "strain-limit"]
    assert table["M_kNm"].tolist() == pytest.approx([1011.433, 998.194, 1000.476, 949.979], abs=6e-4)
    own = fs.strength(tube(), 0, 45).to_frame()
    assert table.loc[3, own.columns].tolist() == own.iloc[0].tolist()
    assert list(table.columns[:3]) == ["case", "method", "angle"]
    assert list(table.columns[-2:]) == ["error", "warnings"]
    assert "method_result" not in table


@pytest.mark.parametrize(
    ("returned", "expected"),
    [
        (2.5, {"result": [2.5]}),
        (np.int32(2), {"result": [2]}),
        (np.array(2.5), {"result": [2.5]}),
        ("text", {"result": ["text"]}),
        (None, {}),
        ((1, True), {"result_0": [1], "result_1": [True]}),
        (Pair(1, 2), {"low": [1], "high": [2]}),
        (Record(3.0), {"area": [3.0]}),
        (pd.Series({"a": 1.0}), {"a": [1.0]}),
        ({"a": {"b": 1.0}, "m": fs.methods.Plastic()}, {"a_b": [1.0], "m": ["plastic"]}),
        ({"a": np.array([1.0, 2.0]), "b": 5}, {"a": [1.0, 2.0], "b": [5, 5]}),
        (pd.DataFrame({"a": [1, 2]}, index=pd.Index(["p", "q"], name="k")), {"k": ["p", "q"], "a": [1, 2]}),
        ({"error": 0.01, "case": "B", "x": 8.0}, {"error_result": [0.01], "case_result": ["B"], "x_result": [8.0]}),
        ({"x": 7.0}, {}),
    ],
)
def test_what_a_function_may_return(returned, expected):
    table = serial(lambda x: returned, [{"x": 7}])
    assert results(table) == expected
    assert table["error"].isna().all()
    assert set(table["x"]) == {7}


@pytest.mark.parametrize(
    ("returned", "message"),
    [({"a": [1], "b": [1, 2]}, "a has 1, b has 2"), (np.eye(2), "nested"), ({"a_b": 1, "a": {"b": 2}}, "both called")],
)
def test_what_no_table_can_hold_fails_its_case(returned, message):
    assert message in serial(lambda x: returned, [{"x": 7}])["error"][0]


def test_a_curve_gives_a_row_for_each_point():
    table = serial(lambda t: fs.interaction(tube(t), points=5), fs.grid(t=[12, 300, 9]))
    assert table["case"].tolist() == [0] * 5 + [1] + [2] * 5
    assert table["N_kN"][4] == pytest.approx(14357.98, abs=0.01)


def test_failures_and_warnings_stay_in_their_rows(capsys):
    def function(x):
        if x == 3:
            fs.Steel(fy=50)
            fs.Steel(fy=50)
        if x == 2:
            sys.exit("no")
        return {"y": 6 / (x // 2)}

    table = serial(function, fs.grid(x=range(5)))
    assert table["error"].fillna("").tolist() == ["ZeroDivisionError: division by zero"] * 2 + [
        "SystemExit: no",
        "",
        "",
    ]
    assert table["y"].tolist()[3:] == [6, 3]
    assert table["warnings"].notna().tolist() == [False, False, False, True, False]
    assert table["warnings"][3].count("UnitsWarning: fy = 50") == 1
    said = capsys.readouterr().err
    assert "3 of 5 cases failed" in said
    assert "1 of 5 cases gave warnings" in said


def test_threads_keep_their_warnings_apart_and_leave_the_filters_alone():
    def function(x):
        import time

        warnings.warn(f"of {x}", stacklevel=1)
        time.sleep(0.002)

    before = list(warnings.filters), warnings.showwarning
    with ThreadPoolExecutor(4) as pool:
        table = fs.study(function, fs.grid(x=range(40)), executor=pool)
    assert table["warnings"].tolist() == [f"UserWarning: of {x}" for x in range(40)]
    assert (warnings.filters, warnings.showwarning) == before


CELLS = st.sampled_from([None, True, 3, 2.5, 4.0, float("nan"), "text"])


@given(st.lists(st.none() | st.dictionaries(st.sampled_from("abc"), CELLS), min_size=2, max_size=6), st.randoms())
def test_the_table_does_not_depend_on_how_cases_were_divided(returns, random):
    cases = Cases(fs.grid(x=range(len(returns))))

    def chunk(numbers):
        return rows_table(run_chunk(lambda x: dict(returns[x]), numbers.start, cases.arguments(numbers)))

    singles = [chunk(range(i, i + 1)) for i in range(cases.count)]
    random.shuffle(singles)
    whole = tidy(cases_table(cases), [chunk(range(cases.count))])
    assert tidy(cases_table(cases), [joined(singles[:2]), *singles[2:]]).equals(whole)


def test_a_column_takes_the_widest_of_its_types():
    returns = [{}, {"n": 1, "mixed": 1.5, "flag": True}, {"n": 2.5, "mixed": "slender", "flag": False}]
    table = serial(lambda x: returns[x], fs.grid(x=range(3)))
    assert table["n"].tolist()[1:] == [1.0, 2.5]
    assert table["mixed"].tolist()[1:] == ["1.5", "slender"]
    assert table["flag"].dtype == "boolean"
    table.loc[0, ["x", "n"]] = 9  # the table is the user's to change
    assert table["n"][0] == 9


def test_cases_reach_the_function_as_they_were_given():
    def function(x, tw="default"):
        return f"{x!r} {tw!r}"

    assert serial(function, [{"x": 1}, {"x": "a", "tw": None}])["result"].tolist() == ["1 'default'", "'a' None"]
    frame = pd.DataFrame({"x": [1, 2], "tw": pd.array(["a", None], dtype="string")}, index=[9, 4])
    assert serial(function, frame)["result"].tolist() == ["1 'a'", "2 None"]
    assert serial(function, fs.grid(x=0.5, tw=["a", None]))["result"].tolist() == ["0.5 'a'", "0.5 None"]


@pytest.mark.parametrize(
    ("function", "cases", "options", "message"),
    [
        ([{"x": 1}], abs, {}, "cases is a builtin"),
        (3, [{"x": 1}], {}, "give the function first"),
        (lambda fy=1: 0, [{"fyy": 1}], {}, "Did you mean 'fy'"),
        (lambda x, y: 0, [{"x": 1}], {}, "missing a required argument: 'y'"),
        (lambda x: 0, {"x": [1]}, {}, r"grid\(\*\*cases\)"),
        (lambda x: 0, [], {}, "no cases"),
        (lambda x: 0, [1, 2], {}, r"cases\[0\] = 1 is not a dict"),
        (lambda x: 0, pd.DataFrame([[1]]), {}, "column 0"),
        (lambda x: 0, pd.DataFrame([[1, 2]], columns=["x", "x"]), {}, "two columns 'x'"),
        (lambda error: 0, [{"error": 1}], {}, "own column 'error'"),
        (lambda x: 0, [{"x": 1}], {"workers": 0}, "workers = 0"),
        (lambda x: 0, [{"x": 1}], {"executor": 4}, "cannot run cases"),
        (lambda x: 0, [{"x": 1}], {"out": 4}, "not a path"),
    ],
)
def test_a_bad_study_is_refused_before_any_case(function, cases, options, message):
    with pytest.raises(fs.InputError, match=message):
        fs.study(function, cases, **options)


def test_a_small_study_starts_no_process(monkeypatch):
    monkeypatch.setattr(subprocess, "Popen", None)
    assert fs.study(lambda x: 2 * x, fs.grid(x=range(20)))["result"].tolist() == list(range(0, 40, 2))


def test_the_bar_shows_the_time_left(monkeypatch, capsys):
    now = [0.0]
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    bar = progress.Progress(0, 1000)
    for now[0], done in [(0.5, 0), (10, 50), (20, 150), (30, 250)]:
        bar.update(done)
    bar.finish(1000)
    *_, running, last = capsys.readouterr().err.split("\r")
    assert running.strip() == "[######------------------] 250 of 1,000 cases, 0:01:15 left"
    assert last.strip().endswith("1,000 of 1,000 cases, in 0:00:30")
