"""Study files, and the command that runs them."""

import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fibersec as fs
from fibersec.cli import main
from fibersec.report import overview
from fibersec.studies.study_file import load_study

EXAMPLES = Path(__file__).parent.parent.parent / "examples" / "studies"
FILE = """
[section]
shape = "rectangular"
B = 400
D = 400
t = 12
r = 30
integration = "exact"

[steel]
fy = 325

[concrete]
fc = 60
eps0 = 0.0025
law = "linear"

[[analysis]]
kind = "strength"
"""
KSI = 6.894757293168


@pytest.fixture
def write(tmp_path):
    """Write FILE with some of its lines replaced, by key, and more at its end."""

    def written(ending="", **values):
        lines = [
            f"{key} = {values[key]}" if (key := line.split(" =")[0]) in values else line for line in FILE.split("\n")
        ]
        (tmp_path / "study.toml").write_text("\n".join(lines) + ending, encoding="utf-8")
        return tmp_path / "study.toml"

    return written


@pytest.fixture
def panels(monkeypatch):
    """The panels of each picture that the command would draw, by its result."""
    drawn = {}
    monkeypatch.setattr(overview, "sheet_png", lambda panels, result, title: drawn.update({result: panels}) or b"")
    return drawn


def run(path):
    return main(["study", str(path), "--out", str(path.parent / "out"), "--workers", "1"])


def table_of(path):
    loaded = load_study(path)
    return fs.study(loaded.function, loaded.cases, workers=1)


def test_the_command_writes_the_known_strengths_and_their_picture(write, capsys):
    path = write('method = ["plastic", "strain-limit"]\nangle = [0, 45]\naxial_ratio = [0, "30 %", 0.7]')
    assert run(path) == 0
    known = [
        1011.433,
        1246.131,
        802.742,
        998.194,
        1182.184,
        827.480,
        1000.476,
        1179.578,
        609.142,
        949.979,
        1032.928,
        572.001,
    ]
    table = pd.read_csv(path.parent / "out" / "results.csv")
    assert table["M_kNm"].tolist() == pytest.approx(known, abs=6e-4)
    assert list(table.columns[:4]) == ["case", "method", "angle_deg", "axial_ratio"]
    assert not [name for name in table if name.endswith("_result")]
    assert (path.parent / "out" / "M_kNm.png").read_bytes().startswith(b"\x89PNG")
    assert "1246.13" in capsys.readouterr().out


def test_each_line_holds_the_other_parameters_fixed_and_says_so(write, panels):
    run(write('method = ["plastic", "strain-limit"]\naxial_ratio = [0.7, 0, 0.3]', t=[9, 12, 16], fy=[235, 325, 440]))
    assert [panel.xlabel for panel in panels["M (kNm)"]] == ["t (mm)", "fy (MPa)", "axial_ratio"]
    panel = panels["M (kNm)"][2]
    assert panel.note == "at fy = 325 MPa"
    _, x, y = next(series for series in panel.series if series[0] == "plastic, t = 12 mm")
    assert dict(zip(x, y, strict=True)) == pytest.approx({0: 1011.433, 0.3: 1246.131, 0.7: 802.742}, abs=6e-4)
    assert set(panels) == {"M (kNm)", "N (kN)"}  # not Mx, which repeats M, nor My, which is rounding


@pytest.mark.parametrize(
    ("values", "column", "expected"),
    [
        ({"t": "{from = 9, to = 16, step = 3}"}, "t_mm", [9, 12, 15]),
        ({"t": "{From = 10.3, To = 10.1, Step = 0.1}"}, "t_mm", [10.3, 10.2, 10.1]),
        ({"t": '{from = "1/4 in", to = "1/2 in", count = 3}'}, "t_mm", [6.35, 9.525, 12.7]),
        ({"fc": '["5 ksi", 40]'}, "fc_MPa", [5 * KSI, 40]),
        ({"ending": 'n = {from = 0, to = "2 MN", step = "1000 kN"}'}, "N_kN", [0, 1000, 2000]),
        ({"ending": 'method = {name = "strain-limit", eps_cu = [0.003, "0.4 %"]}'}, "eps_cu", [0.003, 0.004]),
        ({"fy": "325\nE = [2e5, 2.1e5]", "fc": "60\nE = [3e4]"}, "steel_E_MPa", [2e5, 2.1e5]),
    ],
)
def test_values_that_vary(write, values, column, expected):
    table = table_of(write(**values))
    assert table[column].tolist() == pytest.approx(expected, rel=1e-12)
    assert table["M_kNm"].nunique() == len(expected)


def test_a_table_in_a_list_stands_for_each_of_its_own_choices(write):
    methods = 'method = ["plastic", {name = "strain-limit", eps_cu = [0.003, 0.004]}]'
    table = table_of(write(methods, law='["linear", "parabola"]'))
    assert table["law"].tolist() == ["linear"] * 3 + ["parabola"] * 3
    assert table["method"][:3].tolist() == ["plastic", "strain-limit (eps_cu=0.003)", "strain-limit (eps_cu=0.004)"]
    assert table["M_kNm"][[0, 2]].tolist() == pytest.approx([1011.433, 1000.476], abs=6e-4)


def test_keys_move_together_and_lists_within_bars_vary(write):
    bars = '[[section.bars]]\npoints = [[0, 100], [0, -100]]\ndiameter = [16, 25]\nmaterial = "steel"'
    table = table_of(write(f'[study]\ntogether = ["B", "section.D"]\n{bars}', B=[300, 400], D=[300, 400]))
    assert table[["B_mm", "D_mm", "diameter_mm"]].to_numpy().tolist() == [
        [s, s, d] for s in (300, 400) for d in (16, 25)
    ]
    assert table["M_kNm"].is_monotonic_increasing


def test_each_analysis_has_its_own_rows(write, panels):
    path = write(
        'N = ["0 kN", "4307.394 kN"]\n[[analysis]]\nkind = "strength"\naxial_ratio = 0.7\n'
        '[[analysis]]\nkind = "interaction"',
        t=[12],
    )
    assert run(path) == 0
    table = fs.read_study(path.parent / "out")
    assert table["analysis"].tolist() == ["1 strength", "1 strength", "2 strength", "3 interaction"]
    assert table["N_kN"][:3].tolist() == pytest.approx([0, 4307.394, 0.7 * 14357.98], abs=0.01)
    assert [*table["M_kNm"][:3], table["M0_kNm"][3]] == pytest.approx([1000.476, 1179.578, 609.142, 1000.476], abs=1e-3)


@pytest.mark.parametrize(
    ("distribution", "mean", "sd", "skew"),
    [
        ('"normal", mean = "8 ksi", sd = "1 ksi"', 8 * KSI, KSI, 0),
        ('"Lognormal", mean = 60, cov = "20 %"', 60, 12, 3 * 0.2 + 0.2**3),
        ('"gumbel", mean = 60, sd = 6', 60, 6, 1.1395),
        ('"uniform", from = 30, to = 90', 60, 60 / 12**0.5, 0),
        ('"triangular", from = 30, mode = 30, to = 90', 50, 60 / 18**0.5, 0.5657),
        ('"normal", mean = 60, sd = 10, min = 60', 60 + 10 * (2 / np.pi) ** 0.5, 10 * (1 - 2 / np.pi) ** 0.5, 0.9953),
    ],
)
def test_distributions_have_their_moments(write, distribution, mean, sd, skew):
    drawn = load_study(write("[study]\nsamples = 20000", fc=f"{{distribution = {distribution}}}")).cases["fc_MPa"]
    assert (drawn.mean(), drawn.std()) == pytest.approx((mean, sd), rel=2e-3)
    assert drawn.skew() == pytest.approx(skew, abs=0.03)


def test_a_check_pairs_its_listed_loads_as_a_job_does_and_crosses_ranges(write, panels):
    loads = 'method = "plastic"\ncase = ["1", "2"]\nN = ["0 kN", "0 kN"]\nMx = ["505.7165 kNm", "2022.866 kNm"]'
    path = write(loads, kind='"check"')
    assert run(path) == 1
    table = fs.read_study(path.parent / "out")
    assert table["utilization"].tolist() == pytest.approx([0.5, 2], rel=1e-6)
    assert table["analysis_case"].tolist() == ["1", "2"]
    ranges = 'N = {from = 0, to = "1 MN", count = 2}\nMx = {from = 0, to = "9 kNm", count = 3}'
    assert len(load_study(write(ranges, kind='"check"')).cases) == 6


@pytest.mark.parametrize(
    ("values", "columns"),
    [
        (
            {"kind": '"column"', "ending": 'l = ["3 m"]\nE = [50]\nstep = 0.5', "fy": "325\ne = [2e5]"},
            "E_MPa L_mm e_mm",
        ),
        ({"fy": '325\nlaw = {name = "ramberg-osgood", n = [5, 9]}'}, "n"),
        ({"ending": 'method = {name = "aisc360", L = ["10 ft"], design = [true, false]}'}, "L_mm design"),
    ],
)
def test_a_key_takes_its_meaning_from_its_table(write, values, columns):
    assert list(load_study(write(**values)).cases) == columns.split()


def test_a_changed_drawing_is_another_study(tmp_path, panels, capsys):
    pytest.importorskip("ezdxf")
    for name in ("double_skin.dxf", "double_skin_dxf.toml"):
        shutil.copy(EXAMPLES.parent / name, tmp_path)
    assert run(tmp_path / name) == 0
    with (tmp_path / "double_skin.dxf").open("a") as drawing:
        drawing.write("\n")
    assert run(tmp_path / name) == 2
    assert "differs in the file double_skin.dxf" in capsys.readouterr().err


def test_every_combination_gets_the_same_sample(write):
    spread = '{distribution = "normal", mean = 400, sd = 2}'
    ending = 'angle = [0, 45]\n[study]\nsamples = 8\ndesign = "ｓｏｂｏｌ"\ntogether = ["B", "D"]'
    cases = load_study(write(ending, B=spread, D=spread, fy=spread)).cases
    assert cases["fy_MPa"][:8].tolist() == cases["fy_MPa"][8:].tolist()
    assert cases["B_mm"].tolist() == cases["D_mm"].tolist() != cases["fy_MPa"].tolist()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"ending": 'method = ["plastic", "plastik"]'}, "Did you mean 'plastic'"),
        ({"ending": '[[analysis]]\nkind = "strength"\nangel = [0, 45]'}, "[[analysis]] 2: the key 'angel'"),
        ({"ending": "N = [100, 200]"}, "N = 100 has no unit"),
        ({"law": '["linear", "parabolla"]'}, "[concrete]"),
        ({"t": '[9, "12 MPa"]'}, "not a unit of length"),
        ({"t": "[]"}, "t = [] is empty"),
        ({"t": "[250, 300]"}, "t = 250 leaves no core"),
        ({"t": "{from = 9, to = 12}"}, "either step or count"),
        ({"t": "{from = 9, to = 12, step = 0}"}, "step = 0"),
        ({"t": '{from = 0.25, to = "0.5 in", count = 2}'}, "from = 0.25 has none"),
        ({"t": "{from = 9, to = 90, step = 2e-6}"}, "over 10,000,000 values"),
        (dict.fromkeys("BDt", "{from = 100, to = 200, count = 10000}"), "1,000,000,000,000 cases"),
        ({"t": "[9, {from = 10, to = 12, step = 1}]"}, "give it alone"),
        ({"kind": '["strength", "contour"]'}, "one [[analysis]] for each"),
        ({"fy": '{distribution = "normal", mean = 325, sd = 20}'}, "samples = 1000"),
        ({"fy": '{distribution = "normal", mean = 325}'}, "either sd or cov"),
        ({"fy": '{distribution = "normal", mean = 325, cov = 10}'}, "it is a ratio"),
        ({"fy": '{distribution = "gauss", mean = 325, sd = 20}'}, "Choose from: normal"),
        ({"fy": '{distribution = "uniform", from = 400, to = 300}'}, "in rising order"),
        ({"ending": "[study]\nsamples = 10"}, "no value is a distribution"),
        ({"ending": '[study]\ntogether = ["B", "t"]', "B": [300, 400], "t": [9]}, "B has 2 values, t has 1"),
        ({"ending": '[study]\ntogether = ["B", "D"]', "B": [300, 400]}, "'D', which does not vary"),
    ],
)
def test_a_bad_file_is_refused_before_any_work(write, capsys, values, message):
    path = write(**values)
    assert run(path) == 2
    said = capsys.readouterr().err
    assert message in said
    assert "study.toml" in said
    assert not (path.parent / "out").exists()


def test_impossible_cases_are_rows_and_the_status_is_1(write, panels):
    path = write(t=[250, 12])
    assert run(path) == 1
    assert fs.read_study(path.parent / "out")["error"].notna().tolist() == [True, False]


def test_a_folder_takes_other_output_units_but_not_another_section(write, panels, capsys):
    assert run(write(t=[12, 25.4])) == 0
    path = write('# A remark.\n[output]\nunits = "US"', t=[12, "1 in"])
    assert run(path) == 0
    table = pd.read_csv(path.parent / "out" / "results.csv")
    assert (table["t_in"][1], table["M_kipft"][0]) == pytest.approx((1, 1000.476 / 1.355817948), abs=1e-3)
    assert "M (kip-ft)" in panels
    assert run(write(t=[12, 25.4], fy=326)) == 2
    assert "differs in [steel]" in capsys.readouterr().err


def test_the_grid_of_susuki_and_kido_gives_their_figures():
    table = table_of(EXAMPLES / "susuki_kido.toml")
    M = table.pivot(index=["fy_MPa", "t_mm", "fc_MPa", "axial_ratio"], columns="method", values="M_kNm").sort_index()
    peaks = M["plastic"].groupby(level=[0, 1, 2]).agg(lambda moments: moments.max() / moments.iloc[0])
    least = M.div(M["plastic"], axis=0).groupby(level=[0, 1, 2]).min()
    assert [peaks[440, 30, 36], peaks[325, 6, 90]] == pytest.approx([1.03, 2.35], abs=0.005)
    assert least.loc[440].filter(like="strain-limit").min().tolist() == pytest.approx([0.73, 0.87], abs=0.005)
    simple = least.loc[325].loc[[30, 6], "simple-superposition"]
    assert simple.tolist() == pytest.approx([0.91, 0.87, 0.85, 0.78, 0.75, 0.73], abs=0.005)


def test_the_monte_carlo_example_runs_on_workers(tmp_path, capsys):
    assert main(["study", str(EXAMPLES / "monte_carlo.toml"), "--out", str(tmp_path), "--workers", "2"]) == 0
    table = fs.read_study(tmp_path)
    by_method = table["M_kNm"].to_numpy().reshape(2, -1)
    assert (by_method[0] > by_method[1]).all()  # the plastic moment bounds every other
    assert table["fy_MPa"].min() >= 325
    assert f"{by_method[0].mean():.6g}" in capsys.readouterr().out
    assert (tmp_path / "M_kNm.png").exists()


def test_a_varying_coordinate_keeps_the_unit_of_its_polygon(tmp_path):
    top = "{from = 40, to = 50, count = 2}"
    section = f"""[section]
        shape = "polygon"
        unit = "cm"
        t = 10
        points = [[0, 0], [40, 0], [40, {top}], [0, {{from = "0.4 m", to = "0.5 m", count = 2}}]]
        """
    (tmp_path / "study.toml").write_text(section + FILE[FILE.index("[steel]") :])
    study = load_study(tmp_path / "study.toml")
    assert study.cases.to_numpy().tolist() == [[400, 400], [400, 500], [500, 400], [500, 500]]
    tall = fs.rectangular_cft(400, 500, 10, steel=fs.Steel(325), concrete=fs.Concrete(60, 0.0025, law="linear"))
    assert study.function(**study.cases.iloc[-1].to_dict())["M_kNm"] == pytest.approx(fs.strength(tall).M / 1e6, 1e-3)


def test_units_option_is_that_of_the_other_commands(write, tmp_path):
    assert main(["study", str(write()), "-o", str(tmp_path / "out"), "--units", "us"]) == 0
    assert "M_kipft" in pd.read_csv(tmp_path / "out" / "results.csv")
