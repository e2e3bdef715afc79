"""The files of release 0.2 open whole. Those of 0.1 are tested beside the code that reads them."""

import json
from pathlib import Path

import pandas as pd
import pytest
from public_surface import contents

import fibersec as fs
from fibersec.cli import main

FOLDER = Path(__file__).parent / "fixtures" / "release-0.2"


@pytest.mark.parametrize("name", ["job", "joint"])
def test_a_job_runs_and_its_results_keep_every_key(name):
    if name == "joint":
        pytest.importorskip("openseespy")
    stored, today = (
        json.loads((FOLDER / f"{name}-results.json").read_bytes()),
        fs.run(FOLDER / f"{name}.toml").to_dict(),
    )
    assert dict(contents("", stored, set())).keys() <= dict(contents("", today, set())).keys()
    statuses = [[case["status"] for each in one["analyses"] for case in each["cases"]] for one in (stored, today)]
    assert statuses[0] == statuses[1] != []


def test_the_study_folder_opens_and_its_file_runs(tmp_path):
    table = fs.read_study(FOLDER / "study")
    # The plastic moments of the closed form, as for the same tube in release 0.1.
    assert table["M_kNm"][:2].tolist() == pytest.approx([1011.433, 1246.131], abs=6e-4)
    assert table["error"].str.contains("t = 250", na=False).tolist() == [False] * 4 + [True] * 4
    assert table["warnings"].str.contains("UnitsWarning", na=False).tolist() == [False, False, True, True] * 2
    assert main(["study", str(FOLDER / "study.toml"), "--out", str(tmp_path), "--workers", "1"]) == 1
    numbers = table.select_dtypes("number")
    pd.testing.assert_frame_equal(fs.read_study(tmp_path)[numbers.columns], numbers, atol=1e-6)


def test_the_unfinished_study_folder_opens():
    with pytest.warns(fs.FibersecWarning, match="2 of its 6 cases"):
        assert fs.read_study(FOLDER / "study-unfinished")[["x", "y"]].to_numpy().tolist() == [[0, 0], [1, 1]]
