"""The cantilever in jobs, and in OpenSees."""

import numpy as np
import pytest
from opensees_rig import opensees

import fibersec as fs

STEEL = fs.Steel(325, hardening=0.01)
JOB = {
    "section": {"shape": "circular", "D": 300, "t": 9},
    "steel": {"fy": 325, "hardening": 0.01},
    "concrete": {"fc": 40},
}
TUBE = fs.circular_cft(300, 9, steel=STEEL, concrete=fs.Concrete(40))
SECTIONS = {
    "tube": lambda: fs.rectangular_cft(300, 300, 9, r=22, steel=STEEL, concrete=fs.Concrete(40), fibers=300),
    "softening": lambda: fs.rectangular_rc(
        300,
        400,
        fs.Concrete(35, law=fs.laws.KentScottPark(eps_u=0.03)),
        [fs.bars_in_row(3, 200, 150, 25, STEEL, "top"), fs.bars_in_row(3, 200, -150, 16, STEEL, "bottom")],
        fibers=400,
    ),
}


def in_opensees(column):
    opensees()
    module = {"__name__": "exported"}
    exec(fs.export(column), module)
    return np.array(list(module["run"]())).T


def run(tmp_path=None, **keys):
    return fs.run(JOB | {"analysis": [{"kind": "cantilever", "L": 1500} | keys]})


@pytest.mark.parametrize("angle", [0, 45])
@pytest.mark.parametrize("name", SECTIONS)
def test_loops_match_opensees(name, angle):
    history = fs.cyclic_history([0.005, 0.015, 0.03], steps=30)
    c = fs.cantilever(SECTIONS[name](), 1800, history, 7e5 + 5e6 * history, angle)
    drift, M, H, _, M_across, _ = in_opensees(c)
    assert drift == pytest.approx(history)
    assert np.array([M, M_across]) == pytest.approx(np.array([c.M, c.M_across]), abs=0.01 * c.M.max())
    assert pytest.approx(c.H, abs=0.01 * c.H.max()) == H


def test_the_fitted_model_is_exported_with_its_differences():
    rebar = fs.Steel(420)
    section = fs.circular_rc(
        400, fs.Concrete(30), fs.bars_on_circle(8, 160, 20, rebar), fs.Ties(10, 60, rebar), fibers=400
    )
    c = fs.cantilever(section.with_model("mander"), 1600, np.linspace(0, 0.008, 30), 8e5)
    with pytest.warns(fs.FibersecWarning) as heard:
        M = in_opensees(c)[1]
    assert all(word in " ".join(str(one.message) for one in heard) for word in ("fatigue", "Yassin", "spalls"))
    assert c.hinge_height > 0
    assert pytest.approx(c.M, abs=0.01 * c.M.max()) == M


def test_laws_with_no_match_are_exported_only_for_a_push():
    section = TUBE.replace(fibers=200).with_model("calibrated")
    with pytest.raises(fs.InputError, match="one direction"):
        fs.export(fs.cantilever(section, 1500, [0.01, -0.01]))
    c = fs.cantilever(section, 1500, np.linspace(0, 0.01, 20), 5e5)
    with pytest.warns(fs.FibersecWarning, match="nonlinear elastic"):
        assert in_opensees(c)[1] == pytest.approx(c.M, abs=0.01 * c.M.max())


@pytest.mark.parametrize(
    ("keys", "drift"),
    [
        ({"history": ["2%", -0.01], "steps": 1}, [0, 0.02, -0.01]),
        ({"amplitudes": [0.01], "cycles": 2, "steps": 1}, [0, 0.01, -0.01, 0.01, -0.01, 0]),
        ({"protocol": "aci-374", "up_to": "0.2%", "steps": 1}, [0, *[0.002, -0.002] * 3, 0]),
        ({"history": [0.01, 0.01], "across": [0, 0.01], "steps": 1}, [(0, 0), (0.01, 0), (0.01, 0.01)]),
    ],
)
def test_a_job_gives_the_librarys_numbers(keys, drift):
    table = run(N="1000 kN", base_stiffness="5e4 kNm/rad", **keys).to_dict()["analyses"][0]["table"]
    assert table["M_kNm"] == pytest.approx(fs.cantilever(TUBE, 1500, drift, 1e6, base_stiffness=5e10).M / 1e6)


@pytest.mark.parametrize(
    "text",
    [
        "drift,H (kN),N (kN)\n0.01,90,1000\n-0.02,-110,1000\n",
        "Drift (%);Moment (kNm);N (kN)\n1,0;150;1000\n-2,0;-195;1000\n",
        "drift_percent,lateral_kN,N (kN)\n1,90,1000\n-2,-110,1000\n",
        "displacement (cm),force_kN,N (MN)\n1.5,90,1\n-3,-110,1\n",
    ],
)
def test_a_table_beside_the_job_gives_the_history_and_the_measured_curve(text, tmp_path):
    (tmp_path / "test.csv").write_text(text)
    job = '[section]\nshape = "circular"\nD = 300\nt = 9\n[steel]\nfy = 325\nhardening = 0.01\n[concrete]\nfc = 40\n'
    (tmp_path / "job.toml").write_text(f'{job}[[analysis]]\nkind = "cantilever"\nL = 1500\nfile = "test.csv"\n')
    (result,) = fs.run(tmp_path / "job.toml").results[0]
    assert pytest.approx(fs.cantilever(TUBE, 1500, [0.01, -0.02], 1e6).M) == result.M
    assert result.plot().lines[0].get_ydata() == pytest.approx([150, -195])
    assert result.plot(force=True).lines[0].get_ydata() == pytest.approx([90, -110])


@pytest.mark.parametrize(
    ("keys", "words"),
    [({}, "history or amplitudes"), ({"history": [0.01], "cycles": 2}, "belongs with amplitudes")],
)
def test_a_job_says_its_history_in_one_way(keys, words):
    with pytest.raises(fs.InputError, match=words):
        run(**keys)


def test_a_collapse_is_not_ok():
    job = JOB | {"steel": {"fy": 325}, "concrete": {"fc": 80, "law": "popovics"}}
    done = fs.run(job | {"analysis": [{"kind": "cantilever", "L": 1500, "axial_ratio": 0.7, "history": [0.05]}]})
    assert not done.ok
    assert "collapses" in done.warnings[0]
