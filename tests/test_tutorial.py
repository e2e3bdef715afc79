"""The tutorial's hand check and job file. tests/test_manual.py runs its code, and test_examples.py checks its job."""

import math
import re
import shutil
import tomllib
from pathlib import Path

import pytest

import fibersec as fs

ROOT = Path(__file__).resolve().parent.parent
JOB = ROOT / "examples" / "tutorial_column.toml"
TEXT = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
SHOWN_JOB, SHOWN_DRAWING = re.findall(r"```toml\n(.*?)```", TEXT, flags=re.DOTALL)
# The lines of the hand check: "name = arithmetic = result unit".
SUMS = re.findall(r"(?m)^(.*?) *= ([\d ×/+−().²⁶]+) = ([\d.]+) (?:mm|mm²|kNm)$", TEXT)


def test_the_page_shows_the_job_that_it_runs():
    assert JOB.read_text(encoding="utf-8").endswith("\n\n" + SHOWN_JOB)
    assert tomllib.loads(SHOWN_JOB) == tomllib.loads(JOB.read_text(encoding="utf-8"))
    assert f"```sh\nfibersec run examples/{JOB.name} " in TEXT


def test_a_calculator_gives_each_line_of_the_hand_check():
    assert len(SUMS) == 14
    for name, arithmetic, result in SUMS:
        python = arithmetic.translate({ord("×"): "*", ord("−"): "-", ord("²"): "**2", ord("⁶"): "**6"})
        assert f"{eval(python):.2f}" == result, name


def test_the_hand_check_reaches_the_plastic_moment():
    assert (round(1 - math.pi / 4, 4), round((10 - 3 * math.pi) / (12 - 3 * math.pi), 4)) == (0.2146, 0.2234)
    by_hand = {name: float(result) for name, _, result in SUMS}
    materials = {"steel": fs.Steel(355), "concrete": fs.Concrete(40)}
    sharp, rounded = (
        fs.strength(fs.rectangular_cft(400, 400, 12, r, **materials), 0, method="plastic") for r in (0, 30)
    )
    assert by_hand["sharp corners"] == pytest.approx(sharp.M / 1e6, abs=0.01)
    assert by_hand["plastic moment"] == pytest.approx(rounded.M / 1e6, abs=0.01)
    assert f"is {rounded.M / 1e6 - by_hand['round corners']:.1f} kNm below" in TEXT
    assert f"moves down by about {rounded.na_depth - sharp.na_depth:.1f} mm" in TEXT
    assert f"plastic moment by {sharp.M / rounded.M - 1:.1%}" in TEXT


def test_the_drawing_gives_the_same_results(tmp_path, monkeypatch):
    pytest.importorskip("ezdxf")
    shutil.copy(JOB.with_suffix(".dxf"), tmp_path)
    monkeypatch.chdir(tmp_path)
    typed, drawn = fs.run(JOB), fs.run(tomllib.loads(SHOWN_JOB) | tomllib.loads(SHOWN_DRAWING))
    assert drawn.ok and not drawn.warnings
    for column in "M_kNm", "M_max_kNm", "utilization":
        assert drawn.to_frame()[column].dropna().tolist() == pytest.approx(typed.to_frame()[column].dropna().tolist())


def test_the_japanese_quick_start_shows_the_job_that_it_runs():
    page = (ROOT / "docs" / "quick-start-ja.md").read_text(encoding="utf-8")
    shown = tomllib.loads(re.search(r"```toml\n(.*?)```", page, flags=re.DOTALL)[1])
    job = tomllib.loads((ROOT / "examples" / "bcr295_column.toml").read_text(encoding="utf-8"))
    assert shown | {"title": job["title"]} == job
