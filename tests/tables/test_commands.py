"""`fibersec batch` and `fibersec check`. The moments are those of the benchmark sections, by exact integration."""

import io
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import fibersec as fs
from fibersec.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER = "name,shape,B,D,t,r,fy,fc,N (kN),angle"
R = "rectangular,400,400,12,30,325,60"
JOB = """
[section]
shape = "rectangular"
B = 400
D = 400
t = 12
r = 30
[steel]
fy = 325
[concrete]
fc = 60
"""
SQUASH, PLASTIC = 14357.98, 1246.131  # kN, and kNm at 0.3 of it


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Run a command on a table, and return its status, its output as a frame, and its messages."""
    monkeypatch.chdir(tmp_path)

    def command(name, table, *options, job=JOB):
        Path("in.csv").write_text(table, encoding="utf-8")
        Path("job.toml").write_text(job)
        status = main([name, *(["job.toml"] if name == "check" else []), "in.csv", *options])
        out, err = capsys.readouterr()
        frame = pd.read_csv(io.StringIO(out), dtype={"message": object}).fillna({"message": ""}) if out else None
        return status, frame, err

    return command


def test_batch_gives_a_row_for_each_section_and_method(run):
    table = "name,shape,B,D,t,r,fy,fc,axial_ratio,angle,floor\n"
    table += f"R,{R},0.3,0,1F\nR45,{R},30 %,45,2F\nC,Round,-,400,12,,325,60,0.7,,3F\n"
    status, out, _ = run("batch", table, "--method", "plastic", "-m", "strain-limit", "--integration", "exact")
    assert status == 0
    assert list(out["floor"]) == ["1F", "1F", "2F", "2F", "3F", "3F"]
    assert list(out["method"]) == ["plastic", "strain-limit"] * 3
    assert list(out["M_kNm"][::2]) == pytest.approx([PLASTIC, 1182.184, 566.717], abs=1e-3)
    assert (out["M_kNm"][1::2].to_numpy() < out["M_kNm"][::2].to_numpy()).all()
    assert out["N_kN"][0] == pytest.approx(0.3 * SQUASH)


def test_batch_reports_bad_rows_and_does_the_rest(run):
    rows = [f"A,{R},0,0", "B,rectangular,400,400,1x,30,325,60,0,0", f"C,{R},20000,0", f"D,{R},,0"]
    rows += ["E,oval,400,400,12,30,325,60,0,0", "F,circular,300,400,12,,325,60,0,0", f"G,{R},0,45"]
    status, out, err = run("batch", "\n".join([HEADER, *rows]), "-m", "plastic")
    assert status == 1
    assert list(out["status"]) == ["ok", *["failed"] * 5, "ok"]
    assert list(out["M_kNm"].dropna()) == pytest.approx([1011.433, 998.194], rel=1e-3)
    for place in (
        "row 3 (B), column 't'",
        "row 4 (C): N = 20000",
        "row 5 (D): N is empty",
        "row 6 (E): shape",
        "row 7 (F): B = 300",
    ):
        assert place in err
    assert "14358.0 kN" in out["message"][2]


def test_a_warning_reaches_its_row_each_time(run):
    _, out, err = run("batch", "D,t,fy,fc\n400,12,50,36\n400,12,50,36\n400,12,325,36\n")
    assert ["fy = 50" in message for message in out["message"]] == [True, True, False]
    assert "row 2, and 1 more from row 3: fy = 50" in err


@pytest.mark.parametrize(
    ("column", "meant"),
    [("angel", "angle"), ("axial ration", "axial_ratio"), ("raduis", "r"), ("rr", "r"), ("N ULS (kN)", "N"),
     ("Nd (kN)", "N"), ("E", "Es"), ("modle", "model"), ("NkN", "N"), ("Lenght", "L")],
)  # fmt: skip
def test_a_misspelt_column_is_not_ignored_in_silence(run, column, meant):
    table = f"B,D,t,fy,fc,{column}\n400,400,12,325,60,30\n"
    _, out, err = run("batch", table)
    assert repr(column) in err and f"{meant}=" in err and repr(column) in out["message"][0]
    assert "Warning" not in run("batch", table, "--column", f"{meant}=none")[2]


def test_ordinary_extra_columns_pass_through_untouched(run):
    table = "D,t,fy,fc,Year,note,Ix,et,M_kNm,status\n400,12,325,60,007,=cmd(),1.50,2,3,old\n"
    _, _, err = run("batch", table, "--out", "out.csv")
    assert "Warning" not in err and "not used: Year, note" in err
    header, row = Path("out.csv").read_text().splitlines()
    assert header.endswith(",Year,note,Ix,et,M_kNm_2,status_2") and row.endswith(",007,'=cmd(),1.50,2,3,old")
    run("batch", table, "--out", "out.xlsx")
    cells = openpyxl.load_workbook("out.xlsx").active[2][-6:-3]
    assert [(cell.value, cell.data_type) for cell in cells] == [("007", "s"), ("=cmd()", "s"), (1.5, "n")]


def test_batch_matches_the_aisc_example_in_us_units(run):
    # AISC Design Examples, chapter I: HSS10x6x3/8, Mn = 156 kip-ft, and Pn = 490 kips at 14 ft.
    table = "B,H,t,r,Fy,Es,f'c,Ec,KL,P\nin,in,in,in,ksi,ksi,ksi,ksi,ft,kips\n"
    table += "".join(f"6,10,0.349,0.698,50,29000,5,3900,{rest}\n" for rest in (",0", "14,485", "14,495", ",495"))
    _, out, _ = run("batch", table, "-m", "aisc360", "--units", "us")
    assert out["M_kipft"][0] == pytest.approx(156, rel=0.01)
    assert list(out["status"]) == ["ok", "ok", "failed", "ok"]
    assert (out["D_in"][0], out["L_in"][1], out["N_kip"][1], out["class"][0]) == (10, 168, 485, "compact")


def test_a_rows_options_are_those_of_the_library(run):
    table = "shape,B,D,t,tw,fy,Es,fc,eps0,model,method,eps_cu,na_angle,N (kN)\n"
    table += "box,300,500,16,12,355,2e5,40,0.0025,,,0.003,30,2000\nsquare,400,,12,,325,,40,,sakino,,,,2000\n"
    table += 'circular,,400,12,,325,,40,,,"ec4(L=4 m, design=yes)",,,2000\ncircular,,400,12,,325,,40,,,AIJ,,,2000\n'
    steel, concrete = fs.Steel(325), fs.Concrete(40)
    box = fs.rectangular_cft(300, 500, 16, tw=12, steel=fs.Steel(355, 2e5), concrete=fs.Concrete(40, 0.0025))
    square = fs.rectangular_cft(400, 400, 12, steel=steel, concrete=concrete, integration="exact")
    round_tube = fs.circular_cft(400, 12, steel=steel, concrete=concrete)
    expected = [
        fs.strength(box.replace(integration="exact"), 2e6, na_angle=30, method=fs.methods.StrainLimit(eps_cu=0.003)),
        fs.strength(square.with_model("sakino"), 2e6),
        fs.strength(round_tube, 2e6, method=fs.methods.EC4(L=4000, design=True)),
        fs.strength(round_tube, 2e6, method="aij"),
    ]
    assert list(run("batch", table)[1]["M_kNm"]) == pytest.approx([s.M / 1e6 for s in expected], rel=1e-9)


def test_an_option_that_a_method_leaves_unused_is_named(run):
    _, out, _ = run("batch", "D,t,fy,fc,L (m),design\n400,12,325,40,4,yes\n", "-m", "plastic", "-m", "ec4")
    assert "L is not used by the plastic method" in out["message"][0]
    assert "ec4(design=...)" in out["message"][1]


def test_a_designation_stands_for_the_sizes_and_the_steel(run):
    rows = (f"BCR295 400x400x12,{rest}" for rest in (",,200000,60", "12,325,,60", "16,,,60"))
    table = "\n".join(["designation,t,fy,Es,fc", *rows])
    _, out, _ = run("batch", table, "-m", "plastic")
    assert list(out.loc[0, ["B_mm", "r_mm", "fy_MPa", "Es_MPa"]]) == [400, 30, 295, 200000]
    assert out["M_kNm"][1] == pytest.approx(1011.433, rel=1e-3)
    assert "t = 16 mm, but 'BCR295 400x400x12' has 12 mm" in out["message"][2]


@pytest.mark.parametrize("title", ["単位:cm", "Sizes (in)", "Units: kN, m", "All sizes in inches"])
def test_units_in_a_title_are_not_ignored_in_silence(run, title):
    assert "are read in mm and MPa" in run("batch", f"{title}\nD,t,fy,fc\n40,1.2,325,40\n")[2]
    assert "Warning" not in run("batch", "Columns in block A (mm)\nD,t,fy,fc\n400,12,325,40\n")[2]


def test_a_row_of_totals_is_not_a_section(run):
    status, out, err = run("batch", "name,D,t,fy,fc\nA,400,12,325,40\nB,300,9,325,40\nTotal,700,21,650,80\n")
    assert (status, list(out["name"])) == (0, ["A", "B"])
    assert "row 4 holds the totals" in err


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("D,t,fy\n400,12,325\n", [], "no column fc"),
        ("D,t,fy,fc,N\n400,12,325,40,100\n", [], "--force-unit kN"),
        ("D,t,fy,fc\n400,12,325,40\n", ["-m", "plastik"], "Did you mean 'plastic'"),
        ("D,t,fy,fc\n400,12,325,40\n", ["-m", "ec4(design)"], "option with no value"),
        ("D,t,fy,fc\n400,12,325,40\n", ["--out", "in.csv"], "overwrite the input"),
        ("D,t,fy,fc\n400,12,325,40\n", ["--units", "metric"], "Choose from: SI, US"),
        ("D,t,fy,fc\n400,12,325,40\n", ["--column", "N=Pexp"], "no column 'Pexp'"),
    ],
)
def test_bad_input_stops_before_any_work(run, table, options, cause):
    status, out, err = run("batch", table, *options)
    assert (status, out) == (2, None)
    assert cause in err


def test_names_survive_a_console_that_cannot_show_them(tmp_path):
    (tmp_path / "in.csv").write_text("name,D,t,fy,fc\n柱1,400,12,325,40\n", encoding="utf-8")
    command = [sys.executable, "-m", "fibersec", "batch", str(tmp_path / "in.csv")]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}, check=True)
    assert done.stdout.decode().splitlines()[1].startswith("柱1,circular")


def cases(*factors, sign=1):
    rows = (f"x{factor},{sign * factor * 0.3 * SQUASH},0,{factor * PLASTIC},kept" for factor in factors)
    return "\n".join(["case,N (kN),Mx (kNm),My (kNm),note", *rows])


def test_check_finds_the_governing_cases(run):
    status, out, err = run("check", cases(0.5, 1.2, 0.9, 0) + "\nbad,1,x,1,kept", "-m", "plastic", "--top", "2")
    assert status == 1
    assert list(out["utilization"][:4]) == pytest.approx([0.5, 1.2, 0.9, 0], rel=1e-3)
    assert list(out["status"]) == ["ok", "exceeded", "ok", "ok", "failed"]
    assert set(out["note"]) == {"kept"} and "column 'Mx (kNm)'" in out["message"][4]
    assert "3 of 5 load cases ok, 1 EXCEEDED, 1 NOT CHECKED" in err
    assert err.index("x1.2 (row 3)") < err.index("x0.9 (row 4)") and "x0.5" not in err


def test_check_says_which_sign_it_assumed(run):
    status, out, err = run("check", cases(0.5, sign=-1), "-m", "plastic", "--compression-negative")
    assert (status, out["utilization"][0]) == (0, pytest.approx(0.5, rel=1e-3))
    assert "Compression is taken as negative" in err and "Warning" not in err
    _, _, err = run("check", cases(0.5, sign=-1), "-m", "plastic")
    assert "Compression is taken as positive" in err and "read as tension" in err


def test_check_follows_the_jobs_method_and_units(run):
    job = JOB + '[output]\nunits = "US"\n[[analysis]]\nkind = "strength"\nN = "0 kN"\nmethod = "plastic"\n'
    _, out, _ = run("check", cases(1.0), job=job)
    assert (out["method"][0], out["My_kipft"][0]) == ("plastic", pytest.approx(PLASTIC / 1.3558179))
    assert run("check", cases(1.0))[1]["method"][0] == "strain-limit"


def test_check_takes_the_codes_and_draws_a_panel_for_each(run):
    from matplotlib.image import imread

    methods = [word for name in ("aij(L=4000)", "aisc360(design=true)", "ec4") for word in ("-m", name)]
    run("check", f"N (kN)\n{0.3 * SQUASH}\n", *methods, "--out", "results")
    out = pd.read_csv("results/check.csv")
    steel, core = 400**2 - 376**2 - 0.858407 * (30**2 - 18**2), 376**2 - 0.858407 * 18**2
    strengths = [0.75 * (325 * steel + 0.85 * 60 * core) / 1e3, SQUASH]
    assert list(out["utilization"][1:]) == pytest.approx([0.3 * SQUASH / N for N in strengths], rel=1e-4)
    assert "above the ec4 limit" in out["message"][2]
    height, width, _ = imread("results/check.png").shape
    assert height > 1.5 * width


def test_a_table_with_no_good_row_is_still_reported(run):
    status, out, err = run("check", "N (kN),Mx (kNm)\nx,1\n", "--plot", "cases.svg")
    assert (status, out["status"][0]) == (1, "failed")
    assert "0 of 1 load cases ok, 1 NOT CHECKED" in err


def test_the_examples_pass(run):
    assert run("batch", (EXAMPLES / "sections.csv").read_text())[0] == 0
    assert run("check", (EXAMPLES / "loads.csv").read_text())[0] == 0
    assert fs.read_sections(EXAMPLES / "sections.csv")[0].properties.squash_load == pytest.approx(SQUASH * 1e3)


def test_a_japanese_column_list_needs_no_options(run):
    table = "符号,断面,Ｆｃ,軸力(kN)\nC1,BCP325 □-500×500×19,Fc42,0\nC2,BCP325 □-500×19,C30/37,0\n"
    status, out, _ = run("batch", table + "C3,BCP325 □-500×19,Fc210,0\nC4,BCP325 □-500×19,C30,0\n")
    assert (status, list(out["status"])) == (1, ["ok", "ok", "failed", "failed"])
    assert (list(out["fc_MPa"][:2]), out["t_mm"][0]) == ([42, 30], 19)


@pytest.mark.parametrize(
    ("sizes", "doubted"), [("0.5,0", "t = 0.5 is read as mm"), ("0.5 in,1", "r = 1 is read as mm")]
)
def test_a_bare_size_among_inches_is_doubted(run, sizes, doubted):
    _, out, _ = run("batch", f"B (in),D (in),t,r,fy,fc,e (mm)\n12,12,{sizes},345,35,50\n")
    assert doubted in out["message"][0]
    assert "Es" not in out["message"][0]


@pytest.mark.parametrize(
    ("table", "options"),
    [
        ("N,Major\n4000 kN,900 kNm", []),
        ("軸力,曲げ\n4000,900", ["--force-unit", "kN"]),
        ("N (kN),Major\n4000,900", ["--moment-unit", "kNm"]),
    ],
)
def test_a_moment_under_any_name_is_not_taken_as_zero(run, table, options):
    status, _, err = run("check", table, *options)
    assert status == 2
    assert "has no column Mx" in err


@pytest.mark.parametrize("header", ["ex (mm)", "KL (m)", "angle"])
def test_a_column_that_would_raise_the_utilization_is_not_dropped_in_silence(run, header):
    _, out, _ = run("check", f"N (kN),Mx (kNm),{header}\n4000,100,45\n")
    assert f"{header!r} is not used" in out["message"][0]


def test_check_leaves_no_method_or_option_of_the_job_in_silence(run):
    job = JOB + '[output]\nunits = "US"\n[[analysis]]\nkind = "strength"\n'
    job += 'method = ["plastic", {name = "aisc360", L = "14 ft"}]\n'
    loads = "N (kN),Mx (kNm)\n4000,100\n"
    assert "has several methods" in run("check", loads, job=job)[2]
    for asked, used in {"AISC360": "aisc360 (L=168 in)", "aisc360(L=10 ft)": "aisc360 (L=120 in)"}.items():
        assert list(run("check", loads, "-m", asked, job=job)[1]["method"]) == [used]


def test_batch_drops_no_load_in_silence(run):
    tube = "shape,fc,{}\nHSS10x6x3/8 A500C,30,{}\n"
    assert "so N = 0" in run("batch", tube.format("Demand", "400 kN"))[1]["message"][0]
    assert "has no column N" in run("batch", tube.format("Demand", "400"), "--force-unit", "kN")[2]
    assert "not checked" in run("batch", tube.format("Mx (kNm)", "9000"))[1]["message"][0]


def test_one_great_tension_among_small_compressions_is_doubted(run):
    assert "are read as tension" in run("check", "N (kN)\n-4000\n100\n50\n")[2]
