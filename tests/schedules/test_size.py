"""`fibersec size`, and the job's [sizing] table."""

import json
import tomllib
from pathlib import Path

import pandas as pd
import pytest
from jsonschema import Draft202012Validator

import fibersec as fs
from fibersec.jobs.spec.job import job_schema

EXAMPLES = Path(__file__).parents[2] / "examples"
MATERIALS = "[steel]\nfy = 325\n[concrete]\nfc = 40\n"
SQUARES = '[[sizing.candidates]]\nshape = "square"\nB = {from = 300, to = 400, step = 50}\nt = [8, 12]\n'
JOB = MATERIALS + '[sizing]\nmethod = "plastic"\n' + SQUARES
# The squash loads of 300 x 8 and 350 x 8 are 6263 and 8019 kN. 400 x 8 has less steel than 300 x 12.
LOADS = "name,N (kN)\ndead,5000\nlive,7000\n"


@pytest.fixture
def size(command):
    return lambda job, loads=LOADS, *options: command("size", "j.toml", "l.csv", *options, j_toml=job, l_csv=loads)


def test_the_lightest_comes_first_then_the_runners_up_and_what_governs_each(size):
    done = size(JOB)
    assert done.status == 0 and "5 of 6 candidates pass. The lightest is rectangular 350x350x8" in done.err
    assert done.table[["B_mm", "t_mm"]].values.tolist() == [
        [350, 8],
        [400, 8],
        [300, 12],
        [350, 12],
        [400, 12],
        [300, 8],
    ]
    assert done.table["utilization"][0] == pytest.approx(7e6 / (325 * 4 * 8 * 342 + 40 * 334**2))
    assert set(done.table["case"]) == {"live"} and done.table["status"].iloc[-1] == "exceeded"


def test_none_passes(size):
    done = size(JOB, "N (kN)\n20000\n")
    assert done.status == 1 and "NONE of the 6 candidates passes" in done.err
    assert "The nearest is rectangular 400x400x12" in done.err and done.table["rank"].isna().all()


def test_the_example_agrees_with_a_loop_over_its_cases(command):
    done = command("size", EXAMPLES / "sizing.toml", EXAMPLES / "forces.csv", "--member", "c3", "-o", "out")
    best = pd.read_csv("out/size.csv").iloc[0]
    section = fs.circular_cft(450, 9, steel=fs.Steel(325), concrete=fs.Concrete(36))
    method = fs.methods.EC4(L=4200, design=True, end_ratio=-333.2 / 445.9, end_ratio_y=-29.4 / 44.1)
    assert (done.status, best["section"], best["case"]) == (0, "circular 450x9", "1.2D+L+Ex")
    assert best["utilization"] == pytest.approx(fs.check(section, 3234e3, 445.9e6, 44.1e6, method=method).utilization)
    assert "4 of 30 candidates are left out" in done.err and Path("out/size.png").stat().st_size


@pytest.mark.parametrize(("setting", "option"), [("beyond_scope = true", []), ("", ["--beyond-scope"])])
def test_the_scope_holds_unless_asked(size, setting, option):
    job = JOB.replace("plastic", "ec4")
    assert size(job, "N (kN)\n8500\n").table["t_mm"][0] == 12
    done = size(job.replace("[sizing]", f"[sizing]\n{setting}"), "N (kN)\n8500\n", *option)
    assert done.table["t_mm"][0] == 8 and "Warning: h/t = 50 is above" in done.err


def test_prices_by_strength_with_units(size):
    prices = '[sizing]\nsteel_price = 1000\nconcrete_price = {"4 ksi" = 100, 60 = 900}'
    done = size(JOB.replace("[sizing]", prices) + 'fc = ["4 ksi", 60]\n')
    assert "The cheapest is rectangular 400x400x8, fc = 27.58 MPa" in done.err
    assert done.table["cost"][0] == pytest.approx(1000 * 7.85 * (0.4**2 - 0.384**2) + 100 * 0.384**2)


def test_lists_may_stand_in_the_jobs_own_tables_and_go_together(size):
    job = '[section]\nshape = "square"\nB = [300, 350]\nt = [8, 12]\nr = [20, 30]\n[sizing]\ntogether = ["t", "r"]\n'
    table = size(job + MATERIALS).table
    assert sorted(table[["B_mm", "t_mm", "r_mm"]].values.tolist()) == [
        [B, t, 2.5 * t] for B in (300, 350) for t in (8, 12)
    ]


def test_a_candidate_keeps_the_rest_of_the_section(size):
    section = '[section]\nshape = "square"\nB = 300\nt = 9\nr = 30\nbars = {number = 4, radius = 100, area = 500}\n'
    tables = (
        '[rebar]\nfy = 500\n[[sizing.candidates]]\nt = 10\n[[sizing.candidates]]\nshape = "square"\nB = 350\nt = 8\n'
    )
    table = size(section + MATERIALS + tables).table.set_index("t_mm")
    assert list(table["r_mm"][[10, 8]]) == [30, 0] and table["steel_area_mm2"][8] == pytest.approx(4 * 8 * 342 + 2000)


def test_the_method_is_the_options_or_the_tables_or_the_analyses(size):
    analysis = '[[analysis]]\nkind = "strength"\nmethod = "aij(L=3 m)"\n'
    assert size(MATERIALS + SQUARES + analysis).table["method"][0] == "aij (L=3000 mm)"
    assert size(JOB + analysis).table["method"][0] == "plastic"
    assert size(JOB.replace("plastic", "aij(L=3 m)"), LOADS, "-m", "aij").table["method"][0] == "aij (L=3000 mm)"
    assert size(JOB, LOADS, "-m", "aij", "--units", "US").table.columns[3] == "B_in"


def test_one_section_serves_the_members_that_are_named_or_else_all(size):
    loads = "Frame,case,N (kN)\nA,dead,5000\nB,dead,7000\nC,dead,x\n"
    assert size(JOB, loads, "--member", "A").table["B_mm"][0] == 300
    assert size(JOB, loads, "--member", "A", "--member", "B").table["case"][0] == "B: dead"
    assert "all 2 members" in size(JOB, loads.removesuffix("C,dead,x\n")).err


@pytest.mark.parametrize(
    ("job", "loads", "options", "said"),
    [
        (MATERIALS, LOADS, [], "add [[sizing.candidates]]"),
        (MATERIALS + '[section]\nshape = "square"\nB = 300\nt = 9\n', LOADS, [], "it has only one section"),
        (JOB + "thick = 3\n", LOADS, [], "[[sizing.candidates]] 1: the key 'thick' is not known"),
        (JOB.replace("[sizing]", "[sizing]\nsteel_prize = 1"), LOADS, [], "Did you mean 'steel_price'"),
        (JOB.replace("[sizing]", "[sizing]\nsteel_price = 1"), LOADS, [], "[sizing]: concrete_price is missing"),
        (JOB.replace("[sizing]", '[sizing]\ntogether = ["t", "r"]'), LOADS, [], "together names 'r'"),
        (JOB + '[[sizing.candidates]]\ndesignation = ["BCR295 300x300x9", "BCR 3"]\n', LOADS, [], "BCR 3"),
        (JOB.replace("step = 50", "step = 0.001"), LOADS, [], "give from 1 to 20,000"),
        (JOB.replace("[8, 12]", '{distribution = "normal", mean = 9, sd = 1}'), LOADS, [], "t is a distribution"),
        (JOB.replace("[concrete]\nfc = 40\n", ""), LOADS, [], "no [concrete] table"),
        ("version = 2\n" + JOB, LOADS, [], "version 2 of the job format"),
        (JOB, LOADS + "wind,x\n", [], "l.csv, row 4"),
        (JOB, "N (kN)\n0\n", [], "has no load"),
        (JOB, "Frame,N (kN)\nC1,1\n", ["--member", "C11"], "Did you mean 'C1'"),
        (JOB, "N (kN)\n1\n", ["--member", "C1"], "names no members"),
        (JOB, LOADS, ["-o", "l.csv"], "would overwrite the input"),
    ],
)
def test_bad_input_is_refused_with_its_place(size, job, loads, options, said):
    done = size(job, loads, *options)
    assert (done.status, done.table) == (2, None) and said in done.err, done.err


def test_the_schema_has_the_table():
    schema = Draft202012Validator(json.loads(json.dumps(job_schema())))
    assert schema.is_valid(tomllib.loads(JOB.replace("[sizing]", "[sizing]\nconcrete_price = {40 = 100}")))
    assert not schema.is_valid(tomllib.loads(JOB + "thick = 3\n"))
    assert not schema.is_valid(tomllib.loads(MATERIALS))
