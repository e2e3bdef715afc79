"""General sections in jobs, tables, studies and the commands."""

import io
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import fibersec as fs
from fibersec.cli import main
from fibersec.jobs import batch, together

pytestmark = pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")

STEEL, REBAR, CONCRETE = fs.Steel(355), fs.Steel(500), fs.Concrete(30)
TABLES = {"steel": {"fy": 355}, "concrete": {"fc": 30}, "rebar": {"fy": 500}}
SHAPE, PROFILE = fs.shapes.i_section(300, 200, 10, 15, 13), {"D": 300, "B": 200, "tw": 10, "tf": 15, "r": 13}
BARS = fs.bars_on_rectangle(3, 2, 400, 500, "D25", REBAR)
ON_RECTANGLE = {"nx": 3, "ny": 2, "edge": 50, "diameter": "D25"}


@pytest.mark.parametrize(
    ("table", "section"),
    [
        (
            {"shape": "rectangular-rc", "B": 500, "D": 600, "bars": ON_RECTANGLE},
            fs.rectangular_rc(500, 600, CONCRETE, BARS),
        ),
        (
            {"shape": "circular_rc", "D": 500, "bars": {"number": 7, "edge": 60, "area": "0.79 in2"}, "model": "mander"}
            | {"ties": {"diameter": "#3", "spacing": "3 in"}},
            fs.circular_rc(
                500, CONCRETE, fs.bars_on_circle(7, 190, "#8", REBAR), fs.Ties("#3", 76.2, REBAR)
            ).with_model("mander"),
        ),
        (
            {"shape": "encased", "B": 500, "D": 600, "profile": PROFILE | {"rotation": 90}, "bars": ON_RECTANGLE},
            fs.encased(SHAPE.rotated(90), 500, 600, STEEL, CONCRETE, BARS),
        ),
        (
            {"shape": "double-skin", "D": 500, "t": 8, "D_inner": 200, "t_inner": 5},
            fs.double_skin(500, 8, 200, 5, STEEL, CONCRETE),
        ),
        (
            {"shape": "circular", "D": 500, "t": 8, "profile": PROFILE},
            fs.circular_cft(500, 8, steel=STEEL, concrete=CONCRETE, profile=SHAPE),
        ),
        (
            {"shape": "rc", "B": 300, "D": 600, "bars": {"number": 3, "width": 180, "y": -240, "diameter": 20}}
            | {"prestress_force": {"bars": "200 kN"}, "strain_limit": {"concrete": 0.003}},
            fs.rectangular_rc(300, 600, CONCRETE, fs.bars_in_row(3, 180, -240, 20, REBAR))
            .with_prestress(force={"bars": 2e5})
            .with_strain_limits({"concrete": 0.003}),
        ),
    ],
)
def test_a_job_builds_what_python_does(table, section):
    run = fs.run({"section": table, **TABLES, "analysis": [{"kind": "strength", "N": "900 kN", "angle": 20}]})
    assert run.results[0][0].M == pytest.approx(fs.strength(section, 9e5, 20).M, rel=1e-9)


def rows(shape, count=30):
    draw = np.random.default_rng(0).uniform
    D = draw(450, 800, count)
    own = {
        "shape": shape,
        "D": D,
        "fc": draw(22, 48, count),
        "axial_ratio": draw(0, 0.3, count),
        "angle": draw(0, 360, count),
    }
    if shape == "double-skin":
        return pd.DataFrame(
            own | {"t": D / 60, "D_inner": D * draw(0.3, 0.6, count), "t_inner": 5, "fy": draw(235, 440, count)}
        )
    own |= {"rebar.fy": draw(400, 550, count), "bars.diameter": draw(20, 32, count), "bars.edge": draw(45, 60, count)}
    own |= {"bars.number": 7} if shape == "circular-rc" else {"B": draw(450, 800, count), "bars.nx": 3, "bars.ny": 2}
    if shape == "encased":
        own |= {"profile.D": D / 2, "profile.B": own["B"] / 2, "profile.tw": 10, "profile.tf": draw(12, 25, count)}
        own |= {"profile.r": 13, "fy": draw(235, 440, count)}
    return pd.DataFrame(own)


@pytest.mark.parametrize(
    ("shape", "method"),
    [
        *(
            (shape, method)
            for shape in ("rectangular-rc", "circular-rc")
            for method in ("strain-limit", "plastic", "aci318", "aci318(design=true)", "ec2(design=true)")
        ),
        *(
            ("encased", method)
            for method in ("strain-limit", "simple-superposition", "allowable-short", "aisc360(L=5000)", "ec4(L=5000)")
        ),
        *(("double-skin", method) for method in ("strain-limit", "plastic", "allowable-short")),
    ],
)
@pytest.mark.parametrize("kind", ["strength", "check"])
def test_presets_are_solved_together_as_they_are_alone(shape, method, kind):
    cases = rows(shape).assign(kind=kind)
    if kind == "check":
        cases = cases.assign(Mx=2e6 * cases.pop("angle"), My=2e8)
    with mock.patch.object(batch, "values_of", wraps=together.values_of) as singly:
        found = fs.batch(cases, method=method)
    with mock.patch.object(together, "FEWEST_ROWS", 10**9):
        pd.testing.assert_frame_equal(found, fs.batch(cases, method=method), rtol=1e-9, atol=1e-7)
    assert singly.call_count < 10
    assert "failed" not in set(found.status)


def test_batch_takes_objects_and_names_of_bars():
    ties = fs.Ties(10, 100, REBAR, 3)
    section = fs.encased(SHAPE, 500, 600, STEEL, CONCRETE, BARS, ties, integration="exact").with_model("mander")
    keys = {"shape": "encased", "B": 500, "D": 600, "fy": 355, "profile": SHAPE, "bars": BARS, "ties": ties}
    found = fs.batch({"fc": np.linspace(30, 40, 8)}, **keys, model="mander", method="peak")
    assert found.M_kNm[0] == pytest.approx(fs.strength(section, method="peak").M / 1e6)
    named = fs.batch(
        {"bars.diameter": ["#8", "D25", "25", "#12"]},
        shape="rc",
        B=500,
        D=600,
        fc=30,
        fy=500,
        **{"bars.nx": 3, "bars.ny": 2, "bars.edge": 50},
    )
    assert named.squash_load_kN[:3].to_numpy() == pytest.approx(
        9000 + 2.82 * np.array([509.68, 506.7, 490.87]), rel=1e-5
    )
    assert "not a known bar" in named.message[3]


def test_a_study_over_named_bars(tmp_path):
    (tmp_path / "study.toml").write_text(
        'concrete.fc = 30\nrebar.fy = 500\nanalysis = [{kind = "strength", method = "ec2"}]\n'
        '[section]\nshape = "rc"\nB = 500\nD = {from = 500, to = 600, count = 9}\n'
        'bars = {nx = 3, ny = 2, edge = 50, diameter = ["#8", "D25"]}'
    )
    assert main(["study", str(tmp_path / "study.toml"), "--out", str(tmp_path / "out")]) == 0
    last = fs.read_study(tmp_path / "out").iloc[-1]
    assert last.M_kNm == pytest.approx(fs.strength(fs.rectangular_rc(500, 600, CONCRETE, BARS), method="ec2").M / 1e6)


def test_the_check_command_reads_shear(tmp_path, capsys):
    job, loads = tmp_path / "job.toml", tmp_path / "loads.csv"
    job.write_text('section = {shape = "circular", D = 406.4, t = 10}\nsteel.fy = 355\nconcrete.fc = 40')
    loads.write_text("name,N (kN),Mx (kNm),Vy (kN)\na,1000,10,812.5\nb,1000,10,1700\n")
    assert main(["check", str(job), str(loads), "--method", "ec4", "--method", "plastic"]) == 1
    found = pd.read_csv(io.StringIO(capsys.readouterr().out)).set_index(["method", "name"]).sort_index()
    assert list(found.utilization["ec4"]) == pytest.approx([0.5, 1700 / 1625], rel=1e-3)
    assert all("Shear is not checked" in message for message in found.message["plastic"])
    assert list(fs.read_loads(loads, shear=True).Vy) == [812.5e3, 1.7e6]
