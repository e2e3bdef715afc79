"""The solid analysis of the panel zone, on coarse meshes. `python -m validation solid_panel` runs the fine ones."""

import io
import json
import math
import pickle
import subprocess
import sys
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec import _progress
from fibersec.cli import main
from fibersec.members.solid import child, model
from fibersec.members.solid.mesh import plan_of
from validation import solid_panel as paper
from validation import yonezawa

pytest.importorskip("openseespy")
pytestmark = pytest.mark.filterwarnings("ignore:divisions = 2")

STEEL, CONCRETE = fs.Steel(400), fs.Concrete(50)
BOX = fs.rectangular_cft(250, 250, 5, steel=STEEL, concrete=CONCRETE)
PIPE = fs.circular_cft(280, 5, steel=STEEL, concrete=CONCRETE)
QUICK = {"divisions": 2, "max_strain": 0.002}
JOB = """
section = { shape = "rectangular", B = 250, D = 250, t = 5 }
steel = { fy = 400 }
concrete = { fc = 50 }
analysis = [{ kind = "solid-panel", beam_depth = "0.24 m", N = "500 kN", divisions = 2, max_strain = 0.002 }]
"""


@pytest.fixture(scope="module")
def quick():
    return fs.solid_panel(BOX, 240, 5e5, **QUICK)


def test_the_example_gives_the_papers_r2():
    """Section 5 gives about 0.35 fc, and a yield strain of 0.008 to 0.012. Table 4 gives an α of 0.78."""
    job = tomllib.loads((Path(__file__).parents[2] / "examples" / "solid_panel.toml").read_text(encoding="utf-8"))
    job["analysis"][0]["divisions"] = 4
    panel = fs.run(job).to_frame().iloc[0]
    assert panel.completed
    assert panel.core_Q_max_kN * 1e3 / (241**2 * 54.4) == pytest.approx(0.35, rel=0.1)
    assert panel.alpha == pytest.approx(0.78, rel=0.1)
    assert 0.008 < panel.core_peak_strain_rad < 0.012


def test_ahmads_fall_is_weaker_and_the_circular_strut_is_the_scaled_one():
    sakino = paper.solid("C1", divisions=4, max_strain=0.01)
    with pytest.warns(fs.FibersecWarning, match="differ from its load"):  # its fall is a sudden drop
        ahmad = paper.solid("C1", divisions=4, max_strain=0.008, concrete_law="ahmad")
    assert ahmad.Q_max < 0.97 * sakino.Q_max
    assert sakino.peak_reached
    assert paper.mean_shear("C1", sakino.core_Q_max) == pytest.approx(0.35, rel=0.1)
    assert sakino.core_Q_max > 1.4 * yonezawa.panel("C1", "printed").core_Qy
    # Equations 3 to 5 by hand, at the α that was worked back.
    slope = 268 * (sakino.alpha - (math.hypot(1, 238 / 268) - 238 / 268) ** 2) / 238
    strut = 1003 * 0.0980665 * sakino.alpha * math.pi * 268**2 / 4 * math.sin(2 * math.atan(slope)) / 2
    assert strut == pytest.approx(sakino.core_Q_max, rel=1e-5)


@pytest.mark.parametrize(
    ("section", "web", "core"), [(BOX, 2 * 240 * 5, 240**2), (PIPE, math.pi * 275 * 5 / 2, math.pi * 135**2)]
)
def test_elastic_stiffness_is_that_of_equations_1_and_8(section, web, core):
    panel = fs.solid_panel(section, 240, divisions=4, max_strain=1e-5)
    assert panel.K == pytest.approx(205000 * web / 2.6 + CONCRETE.E * core / 2.324, rel=0.03)
    assert not panel.peak_reached


def test_the_webs_carry_the_shear_and_not_the_flanges():
    thin_webs, thick_webs = (
        fs.solid_panel(fs.rectangular_cft(250, 250, t, tw=tw, steel=STEEL, concrete=CONCRETE), 240, **QUICK)
        for t, tw in ((8, 4), (4, 8))
    )
    assert thick_webs.tube_Q[-1] > 1.5 * thin_webs.tube_Q[-1]


def test_an_empty_panel_yields_at_its_von_mises_load():
    """A round tube yields first over half its area, by equation 2, and is fully plastic at 2 (D - t) t fy/√3."""
    panel = fs.solid_panel(BOX, 210, divisions=4, filled=False, max_strain=0.0055)
    pipe = fs.solid_panel(PIPE, 210, divisions=4, filled=False, max_strain=0.01)
    shear_yield = 400 / math.sqrt(3)
    assert paper.offset_yield(panel) == pytest.approx(2 * 245 * 5 * shear_yield, rel=0.07)
    assert math.pi * 275 * 5 / 2 < paper.offset_yield(pipe) / shear_yield < 2 * 275 * 5
    assert pipe.Q_max == pytest.approx(2 * 275 * 5 * shear_yield, rel=0.03)
    assert panel.alpha is None
    assert not panel.core_Q.any()
    with pytest.raises(fs.InputError, match="no core"):
        panel.plot_compression()


@given(st.floats(150, 600), st.floats(3, 20), st.floats(0, 0.5), st.sampled_from([2, 4, 8, 16]))
def test_the_mesh_keeps_the_areas_and_has_no_inverted_element(B, t, roundness, divisions):
    section = fs.rectangular_cft(B, 300, t, roundness * min(B, 300), steel=STEEL, concrete=CONCRETE)
    plan = plan_of(section.tube, divisions)
    for part, quads in ("core", plan.core), ("tube", plan.wall):
        cells = shapely.polygons(plan.points[quads])
        assert shapely.is_valid(cells).all()
        assert shapely.is_ccw(shapely.get_exterior_ring(cells)).all()
        assert 2 * shapely.area(cells).sum() == pytest.approx(section.part(part).outline.area, rel=1e-9)


def test_twice_the_size_carries_four_times_the_shear():
    """Only the concrete's fracture energy has a length of its own."""
    small, large = (
        fs.solid_panel(fs.circular_cft(280 * k, 5 * k, steel=STEEL, concrete=CONCRETE), 240 * k, 1e6 * k * k, **QUICK)
        for k in (1, 2)
    )
    assert large.K == pytest.approx(4 * small.K, rel=1e-4)
    assert large.Q_max == pytest.approx(4 * small.Q_max, rel=0.05)


def test_the_result_adds_up_and_shows_its_strut(quick):
    assert quick.shear_strain[[0, -1]].tolist() == [0.0, 0.002]
    assert quick.Q == pytest.approx(quick.tube_Q + quick.core_Q)
    assert list(quick.to_frame()) == list(quick.formulas.to_frame())
    assert "or more" in repr(pickle.loads(pickle.dumps(quick)))
    # The top moves to +y, so the diagonal from the top left to the bottom right shortens.
    strokes = np.array(quick.plot_compression().collections[-1].get_segments())
    assert (np.diff(strokes, axis=1).prod(axis=-1) <= 0).all()


def test_the_exported_script_gives_the_same_curve(quick, tmp_path):
    fs.export(quick, path=tmp_path / "joint.py")
    assert "fibersec" not in (tmp_path / "joint.py").read_text(encoding="utf-8")
    printed = subprocess.run([sys.executable, tmp_path / "joint.py"], capture_output=True, text=True, check=True).stdout
    curve = pd.read_csv(io.StringIO(printed))
    assert curve.core_Q_N[:-1].tolist() == pytest.approx(quick.core_Q[1:-1], rel=1e-5)
    with pytest.raises(fs.InputError, match="solid panel cannot be exported as 'csv'"):
        fs.export(quick, "csv")


def test_a_job_a_batch_and_a_study(quick, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("job.toml").write_text(JOB)
    assert main(["run", "job.toml", "-o", "out"]) == 0
    assert json.dumps(quick.summary()["Q_max_kN"])[:7] in Path("out/results.json").read_text(encoding="utf-8")
    assert len(list(Path("out").glob("1-solid-panel-*.png"))) == 2
    assert main(["export", "job.toml", "--to", "opensees-py", "--analysis", "1", "-o", "joint.py"]) == 0
    assert Path("joint.py").read_text(encoding="utf-8") == fs.export(quick)
    cases = fs.grid(B=[250], D=[250], t=[5], fy=[400], fc=[50], N=[5e5])
    assert fs.batch(cases, kind="solid-panel", beam_depth=240, **QUICK).Q_max_kN[0] == pytest.approx(quick.Q_max / 1e3)
    monkeypatch.setattr(_progress, "_QUIET_SECONDS", 0.0)
    monkeypatch.setattr(_progress, "_LOG_SECONDS", 0.0)
    capsys.readouterr()
    table = fs.study(lambda N: fs.solid_panel(BOX, 240, N, **QUICK).summary(), fs.grid(N=[5e5]), workers=1)
    assert table.Q_max_kN[0] == pytest.approx(quick.Q_max / 1e3)
    assert "steps" not in capsys.readouterr().err
    fs.solid_panel(BOX, 240, **QUICK)
    assert "10 of 10 steps" in capsys.readouterr().err


def sabotaged(monkeypatch, after, action):
    """Make OpenSees do something else from its call number `after` on."""
    hook = (
        "import os\nanalyze, calls = ops.analyze, itertools.count()\n"
        f"ops.analyze = lambda steps: analyze(steps) if next(calls) < {after} else {action}\n"
    )
    script_of = child.script_of
    monkeypatch.setattr(child, "script_of", lambda model: script_of(model).replace("if __name__", hook + "if __name__"))


def test_a_run_that_stops_converging_returns_its_curve_so_far(quick, monkeypatch):
    sabotaged(monkeypatch, 9, "-3")
    with pytest.warns(fs.FibersecWarning, match=r"stopped at a shear strain of 0\.000"):
        panel = fs.solid_panel(BOX, 240, 5e5, **QUICK)
    assert not panel.completed
    assert panel.Q.tolist() == quick.Q[:9].tolist()
    assert "stopped" in repr(panel)


@pytest.mark.parametrize(
    ("after", "action", "error", "words"),
    [
        (0, "-3", fs.ConvergenceError, "before any shear"),
        (5, "os._exit(9)", fs.FibersecError, r"ended at a shear strain of 0\.000.*exit status 9"),
        (0, "os.abort()", fs.FibersecError, "ended before the first step"),
        (0, "sys.exit('Failed to import openseespy')", fs.FibersecError, "cannot load it"),
    ],
)
def test_a_crash_is_a_clear_error(monkeypatch, after, action, error, words):
    sabotaged(monkeypatch, after, action)
    with pytest.raises(error, match=words):
        fs.solid_panel(BOX, 240, **QUICK)


def test_without_opensees_it_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "openseespy", None)
    with pytest.raises(fs.InputError, match=r"solid extra.*pip install openseespy"):
        fs.solid_panel(BOX, 240)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"divisions": 5}, "even"),
        ({"divisions": 40}, "divisions = 40"),
        ({"max_strain": 2}, "ratio"),
        ({"diaphragm": 200}, "diaphragm = 200"),
        ({"softening_length": 0.06}, "softening_length = 0.06"),
        ({"concrete_law": "sakin"}, "'sakino'"),
        ({"filled": "no"}, "True or False"),
        ({"beam_depth": 2400}, "too deep"),
        ({"section": fs.double_skin(400, 10, 200, 6, steel=STEEL, concrete=CONCRETE)}, "solid_panel needs a plain"),
    ],
)
def test_bad_input(options, words):
    with pytest.raises(fs.InputError, match=words):
        fs.solid_panel(**{"section": BOX, "beam_depth": 240} | options)


@pytest.mark.filterwarnings("ignore:Q_max is too high")
def test_a_law_that_is_left_out_is_named_and_the_sections_own_can_be_used():
    section = BOX.with_model("sakino")
    with pytest.warns(fs.FibersecWarning) as heard:
        fs.solid_panel(section, 240, **QUICK)
    assert [word in " ".join(str(each.message) for each in heard) for word in ("bilinear", "'section'")] == [True] * 2
    # The paper's case 2, written as the concrete's own law, is the default analysis.
    default = fs.solid_panel(BOX, 240, 1e6, divisions=2, max_strain=0.012)
    concrete = fs.Concrete(50, law=fs.laws.ModifiedAhmad(D_sakino=default.formulas.D_prime))
    own = fs.rectangular_cft(250, 250, 5, steel=STEEL, concrete=concrete)
    assert fs.solid_panel(own, 240, 1e6, divisions=2, max_strain=0.012, concrete_law="section").Q_max == default.Q_max


def test_a_mesh_that_overstates_the_strength_says_so():
    """The webs and the flanges' hinges carry at most 2 (245 × 5 + 250 × 25 / 227.5) 400/√3 = 578 kN."""
    with pytest.warns(fs.FibersecWarning) as heard:
        panel = fs.solid_panel(BOX, 240, divisions=2, filled=False, max_strain=0.01)
    assert "only for a quick trial" in str(heard[0].message)
    assert f"too high by about {1 - 578.5e3 / panel.Q_max:.0%}" in str(heard[1].message)


def test_an_empty_tube_cannot_carry_more_than_its_squash_load():
    with pytest.raises(fs.CapacityError, match=r"below 1960\.0 kN"):
        fs.solid_panel(BOX, 240, 2e6, filled=False)


@pytest.mark.parametrize(
    "concrete",
    [
        fs.Concrete(100, E=25000, law=fs.laws.ModifiedAhmad()),
        fs.Concrete(55, law=fs.Law.from_points([0, 0.001, 0.0015, 0.01], [0, 55, 30, 10])),
        fs.Concrete(55, law=fs.Law.from_points([0, 0.0005, 0.0025, 0.01], [0, 0, 55, 55])),
        fs.Concrete(55, law=fs.Law.from_points([0, 0.005, 0.01], [0, 55, 0])),
        fs.Concrete(55, law=fs.laws.KentScottPark()),
        fs.Concrete(55, creep=2),
    ],
)
def test_any_law_keeps_its_strength_and_is_never_stiffer_than_itself_or_e(concrete):
    strain, stress = model._compression(concrete.law, concrete.E, 1.0)
    assert (np.diff(strain) > 0).all()
    assert stress[1] == pytest.approx(concrete.E * strain[1])
    assert (stress <= concrete.E * strain * (1 + 1e-9)).all()
    assert stress.max() == pytest.approx(concrete.fc, rel=0.004)
    rising = np.linspace(0, concrete.eps0 / 3, 20)
    assert (np.interp(rising, strain, stress) <= concrete.law.stress(rising) + 0.011 * concrete.fc).all()


def test_the_sections_law_brings_its_creep_but_not_its_tension():
    concrete = fs.Concrete(50, creep=2, law=fs.laws.WithTension("parabola", ft=6))
    section = fs.rectangular_cft(250, 250, 5, steel=STEEL, concrete=concrete)
    with pytest.warns(fs.FibersecWarning, match="only in compression|quick trial") as heard:
        panel = fs.solid_panel(section, 240, divisions=2, max_strain=1e-5, concrete_law="section")
    assert len(heard) == 2
    assert panel.core_Q[-1] / 1e-5 == pytest.approx(concrete.E / 3 * 240**2 / 2.324, rel=1e-3)
