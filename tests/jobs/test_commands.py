"""The command line: init, run and export."""

import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import fibersec as fs
from fibersec.jobs.job import load_job
from fibersec.jobs.spec.kinds import KINDS, Kind

RELEASED = Path(__file__).parents[1] / "fixtures" / "release-0.1" / "job.toml"
STRENGTH = '[[analysis]]\nkind = "strength"\nmethod = "plastic"\n'
PLAIN_JOB = """
[section]
shape = "rectangular"
B = 400
D = 400
t = 12
r = 30

[steel]
fy = 325

[concrete]
fc = "8.7 ksi"

[[analysis]]
kind = "interaction"
method = ["plastic", "strain-limit"]
angle = [0, 45]

[[analysis]]
kind = "strength"
N = "4300 kN"        # or axial_ratio = 0.3, of the squash load
"""


def names(folder):
    return {path.name for path in folder.iterdir()}


def test_run_as_a_process_on_an_ascii_console(tmp_path):
    (tmp_path / "柱 1.toml").write_text(PLAIN_JOB, encoding="utf-8")
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    arguments = [sys.executable, "-m", "fibersec", "run", "柱 1.toml"]
    done = subprocess.run(arguments, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
    assert "(mm2)" in done.stdout and "(deg)" in done.stdout and "Warning" not in done.stderr
    folder = tmp_path / "柱 1-results"
    tables = {f"{stem}.{suffix}" for stem in ("section", "1-interaction", "2-strength") for suffix in ("csv", "png")}
    assert names(folder) == tables | {"laws.png", "report.html", "results.json"}
    curves = pd.read_csv(folder / "1-interaction.csv")
    assert curves.groupby(["method", "angle_deg"]).size().tolist() == [100] * 4
    assert curves["M_kNm"].max() == pytest.approx(1246.1, rel=1e-3)


def test_help_imports_nothing_heavy():
    script = "import sys; from fibersec.cli import main; main(['--help']); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert all(f"\n  {name} " in done.stdout for name in ("init", "run", "batch", "check", "study", "export"))
    assert not {"numpy", "numba", "pandas", "pydantic", "matplotlib", "shapely"} & set(done.stderr.split())


def test_version_and_usage(command):
    assert command("--version").out == f"fibersec {fs.__version__}\n"
    assert [command(*arguments).status for arguments in (["runn"], ["run"], ["export", "job.toml"])] == [2, 2, 2]


def test_init_writes_a_job_that_runs_and_never_overwrites(command, no_drawing):
    assert command("init").status == command("run", "job.toml").status == 0
    # What its comments offer must work too.
    text = re.sub(r"(?m)^# (\[\[|\w+ = )", r"\1", Path("job.toml").read_text(encoding="utf-8"))
    Path("job.toml").write_text(re.sub(r"(?m)^(shape|B|D|t|r|fy) = .*", "", text), encoding="utf-8")
    assert len(load_job("job.toml").analyses) == 4
    again = command("init")
    assert again.status == 2 and "exists already" in again.err
    assert load_job("job.toml").section.model == "sakino"


def test_released_job_runs_every_kind(run_text):
    done = run_text(RELEASED.read_text(encoding="utf-8"))
    assert done.status == 0 and "Warning" not in done.err
    cases = {each["kind"]: [case["values"] for case in each["cases"]] for each in done.results["analyses"]}
    assert cases.keys() == KINDS.keys() - {"service", "cantilever", "solid-panel"} and names(done.folder) == {
        "results.json",
        *done.results["files"],
    }
    for number, kind in enumerate(cases, start=1):
        assert (done.folder / f"{number}-{kind}.csv").exists()
        assert kind == "properties" or any(done.folder.glob(f"{number}-{kind}*.png"))

    plastic = [1011.433, 1246.131, 802.742, 998.194, 1182.184, 827.480]
    limited = [1000.476, 1179.578, 609.142, 949.979, 1032.928, 572.001]
    assert [case["M_kNm"] for case in cases["strength"]] == pytest.approx(plastic + limited, abs=2e-3)
    assert pd.read_csv(done.folder / "1-strength.csv")["M_kNm"].tolist() == pytest.approx(plastic + limited, abs=2e-3)
    assert [case["utilization"] for case in cases["check"]] == pytest.approx([0.5, 0.5], abs=1e-5)
    first = {kind: values[0] for kind, values in cases.items()}
    assert first["properties"]["squash_load_kN"] == pytest.approx(14357.98, abs=0.01)
    assert first["axial-curve"]["N_max_kN"] == first["surface"]["N_max_kN"] == pytest.approx(14357.98, abs=0.01)
    assert first["moment-curvature"]["M_max_kNm"] == pytest.approx(1244.17, abs=0.01)
    assert first["equilibrium"]["eps0"] == pytest.approx(3000 / first["properties"]["EA_kN"])
    assert first["cyclic"]["M_max_kNm"] == pytest.approx(1e-3 * first["properties"]["EIx_kNm2"], rel=2e-3)
    # The beam's plastic moment, carried from the column's face to the story's shear.
    beam = 235 * (200 * 16 * 484 + 10 * 468**2 / 4) / ((7000 - 368) / 2) * 7000 / 4000
    assert first["cruciform-frame"]["beam_Q_max_kN"] == pytest.approx(beam / 1e3)

    section = load_job(RELEASED).section
    assert first["column"]["N_max_kN"] == fs.column(section, 8000, 50, restrained=True).N_max / 1e3
    assert first["column-strength"]["M_kNm"] == fs.column_strength(section, 4e6, 8000, restrained=True).M / 1e6
    assert first["skeleton"]["Du_rad"] == fs.skeleton(section, 2e6, 2000).Du
    assert first["panel-zone"]["Qy_kN"] == fs.panel_zone(section, 484, 2e6).Qy / 1e3


def test_us_output_of_every_kind_has_no_si_column(run_text, no_drawing):
    done = run_text(RELEASED.read_text(encoding="utf-8"), "--units", "us")
    for analysis in done.results["analyses"]:
        columns = [*analysis["table"], *analysis["cases"][0]["values"]]
        assert not [column for column in columns if re.search("_(kN|kNm2?|mm[234]?|MPa|m)$", column)]
    assert done.results["analyses"][0]["cases"][0]["values"]["M_kipft"] == pytest.approx(1011.433 / 1.35581795)
    assert "M (kip-ft)" in done.out and "kN" not in done.out


def test_a_failed_case_keeps_the_others(run_text, section_R, no_drawing):
    done = run_text(section_R + STRENGTH + 'N = ["20000 kN", "0 kN"]\n' + STRENGTH + 'N = "-9000 kN"\n')
    assert done.status == 1
    assert "job.toml, [[analysis]] 1 (plastic, N = 20000 kN)" in done.err and "14358.0 kN" in done.err
    beyond, solved = done.results["analyses"][0]["cases"]
    assert (beyond["status"], beyond["values"], solved["status"]) == ("failed", {"N_kN": 20000}, "ok")
    table = pd.read_csv(done.folder / "1-strength.csv")
    assert table["N_kN"].tolist() == [20000, 0] and table["error"].notna().tolist() == [True, False]
    assert math.isnan(table["M_kNm"][0]) and table["M_kNm"][1] == pytest.approx(1011.433)
    assert "2 cases have no result" in (done.folder / "report.html").read_text(encoding="utf-8")
    assert not (done.folder / "2-strength.csv").exists()


def test_exit_status_of_a_check_and_of_a_refused_method(run_text, section_R, no_drawing):
    check = '[[analysis]]\nkind = "check"\nmethod = "plastic"\nMx = "{} kNm"\n'
    assert run_text(section_R + check.format(1011)).status == 0
    exceeded = run_text(section_R + check.format(1011.44))
    assert exceeded.status == 1 and re.search(r"1\.001 +exceeded", exceeded.out)
    refused = run_text(section_R + STRENGTH + STRENGTH.replace("plastic", "aisc360") + "na_angle = 10")
    assert refused.status == 2 and "1011.4" in refused.out and "no neutral axis" in refused.err


def test_even_a_bug_keeps_the_other_results(run_text, section_R, monkeypatch):
    monkeypatch.setitem(KINDS, "contour", Kind(lambda section: 1 / 0, "A bug", ""))
    monkeypatch.setattr("fibersec.report.pictures.render", lambda *_: 1 / 0)
    done = run_text(section_R + '[[analysis]]\nkind = "contour"\n' + STRENGTH)
    assert done.status == 3 and "1011.4" in done.out
    assert "ZeroDivisionError" in done.err and "section.png could not be drawn" in done.err


def test_earlier_results_go_and_other_files_stay(run_text, section_R, no_drawing):
    first = run_text(section_R + STRENGTH + STRENGTH)
    for name in ("notes.txt", "9-mine.csv", "../outside.csv"):
        (first.folder / name).write_text("mine")
    listing = first.folder / "results.json"
    listing.write_text(listing.read_text().replace('"files": [', '"files": ["../outside.csv", "notes.txt",'))
    second = run_text(section_R + '[[analysis]]\nkind = "properties"')
    assert names(second.folder) == {"notes.txt", "9-mine.csv", "results.json", *second.results["files"]}
    assert (second.folder.parent / "outside.csv").exists() and not (second.folder / "2-strength.csv").exists()
    broken = run_text(section_R + "typo = 1")
    assert broken.status == 2 and "those of an earlier run" in broken.err


def test_bad_files_and_ctrl_c_give_one_line(command, run_text, section_R, no_drawing, monkeypatch):
    Path("picture.toml").write_bytes(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\1")
    Path("job.toml").write_text(section_R)
    for arguments in (["none.toml"], ["."], ["picture.toml"], ["job.toml", "--out", "job.toml/x"]):
        done = command("run", *arguments)
        assert done.status == 2 and re.fullmatch("Error: .*\n", done.err)

    def interrupt(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr("fibersec.methods.plane_sections.PlaneSections.solve", interrupt)
    done = run_text(section_R + STRENGTH)
    assert (done.status, done.err) == (130, "Interrupted.\n") and not done.folder.exists()


def test_warnings_are_plain_and_reach_the_report(run_text, section_R, no_drawing):
    done = run_text(section_R.replace("325", "325e6") + STRENGTH.replace("plastic", "ec4") + "angle = [0, 90]")
    warnings = [line.removeprefix("Warning: ") for line in done.err.splitlines() if line.startswith("Warning: ")]
    assert len(set(warnings)) == len(warnings) > 1 and "is read as MPa" in warnings[0] and ".py" not in done.err
    assert warnings == done.results["warnings"] + done.results["analyses"][0]["warnings"]
    assert "is read as MPa" in (done.folder / "report.html").read_text(encoding="utf-8")


def test_a_warning_names_its_cases_unless_all_have_it(run_text, section_R, no_drawing):
    done = run_text(section_R + STRENGTH.replace('"plastic"', '["plastic", "ec4"]'))
    assert done.status == 0 and "Warning: For ec4: " in done.err


def test_export(command, section_R):
    Path("job.toml").write_text(section_R)
    assert "section Fiber" in command("export", "job.toml", "--to", "opensees-tcl").out
    assert command("export", "job.toml", "--to", "csv", "--out", "fibers.csv").status == 0
    assert pd.read_csv("fibers.csv")["area_mm2"].sum() == pytest.approx(400**2 - (4 - math.pi) * 30**2)
    assert "Did you mean 'opensees-py'" in command("export", "job.toml", "--to", "openseespy").err
    assert command("export", "job.toml", "--to", "csv", "--out", "job.toml").status == 2
    assert Path("job.toml").read_text() == section_R


def test_a_table_given_for_the_job_is_named_as_one(command):
    assert "is a table" in command("check", "loads.csv", "job.toml").err
