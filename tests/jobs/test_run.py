"""`fs.run`: a job from Python."""

import json
import pickle
import subprocess
import sys
import threading
import tomllib
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import fibersec as fs

# A sharp square tube 400 × 10 with its neutral axis at mid-depth: the steel's Z fy, and half the core at fc.
N = 40 * 380 * 190
M = 325 * (400**3 - 380**3) / 4 + N * 95
TUBE = {"section": {"shape": "square", "B": 400, "t": 10}, "steel": {"fy": 325}, "concrete": {"fc": 40}}
JOB = TUBE | {"analysis": [{"kind": "strength", "method": "plastic", "N": f"{N} N"}, {"kind": "axial-curve"}]}
TEXT = f"""
section = {{ shape = "square", B = 400, t = 10 }}
steel = {{ fy = 325 }}
concrete = {{ fc = 40 }}
analysis = [{{ kind = "strength", method = "plastic", N = "{N} N" }}, {{ kind = "axial-curve" }}]
"""


def test_a_path_and_a_dict_give_the_same(tmp_path):
    (tmp_path / "job.toml").write_text(TEXT)
    for job in (JOB, tomllib.loads(TEXT), tmp_path / "job.toml", str(tmp_path / "job.toml")):
        run = fs.run(job)
        assert run.ok and run.warnings == ()
        assert run.results[0][0].M == pytest.approx(M)
        assert run.to_frame().M_kNm[0] == pytest.approx(M / 1e6)
    assert fs.run(JOB, units="US").to_frame().M_kipft[0] == pytest.approx(M / 1355817.95)


def test_a_dict_may_hold_arrays_and_is_left_as_it_was():
    job = TUBE | {"analysis": [{"kind": "strength", "angle": np.array([0, 45]), "method": fs.methods.Plastic()}]}
    assert [result.angle for result in fs.run(job).results[0]] == pytest.approx([0, 45])
    assert job["section"] == {"shape": "square", "B": 400, "t": 10}


def test_nothing_is_drawn_or_written_until_asked(tmp_path):
    code = f"import sys, fibersec as fs; fs.run({JOB!r}).to_dict(); sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path).returncode == 0
    assert list(tmp_path.iterdir()) == []


def test_it_writes_what_the_command_writes(run_text, tmp_path):
    done, run = run_text(TEXT), fs.run(tmp_path / "job.toml")
    assert run.write(tmp_path / "mine") == tmp_path / "mine" / "report.html"
    assert {path.name for path in (tmp_path / "mine").iterdir()} == {path.name for path in done.folder.iterdir()}
    assert run.to_dict() == json.loads((tmp_path / "mine" / "results.json").read_bytes())
    assert run.to_dict() | {"created": None} == done.results | {"created": None}
    assert run.plot().has_data()


def test_a_failed_case_keeps_its_reason_and_is_announced(capsys):
    run = fs.run(TUBE | {"analysis": [{"kind": "strength", "N": ["1 MN", "99 MN"]}]})
    assert not run.ok and run.results[0][1] is None
    assert list(run.to_frame().status) == ["ok", "failed"] and "99" in run.to_frame().error[1]
    assert "1 case with no result" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("job", "words"),
    [
        (3, "give the path"),
        ({}, r"no \[section\]"),
        (TUBE | {"steel": {"fy": 325, "hardning": 0.01}}, "hardening"),
        (TUBE | {"analysis": [{"kind": "strength", "N": 1000}]}, "unit"),
    ],
)
def test_bad_input_is_refused(job, words):
    with pytest.raises(fs.InputError, match=words):
        fs.run(job)


def test_runs_on_threads_keep_their_own_warnings():
    start, filters = threading.Barrier(4), list(warnings.filters)

    def warnings_of(fc):
        job = TUBE | {"concrete": {"fc": fc}, "analysis": [{"kind": "strength", "method": "ec4", "angle": [0, 45]}]}
        start.wait()
        return {fs.run(job).warnings for _ in range(10)}

    with ThreadPoolExecutor(4) as pool:
        quiet, *loud = pool.map(warnings_of, [40, 71, 83, 97])
    assert quiet == {()} and warnings.filters == filters
    for (heard,), fc in zip(loud, ["71", "83", "97"], strict=True):
        assert [strength for strength in ("71", "83", "97") if strength in " ".join(heard)] == [fc]


def test_a_run_can_be_pickled():
    frame = {"kind": "cruciform-frame", "height": 4000, "span": 7000, "beam": {"D": 500, "B": 200, "tw": 10, "tf": 16}}
    run = fs.run(TUBE | {"analysis": [*JOB["analysis"], frame | {"beam_steel": {"E": 2e5}}]})
    assert pickle.loads(pickle.dumps(run)).to_dict() == run.to_dict()
    assert repr(run) == "Run(3 cases)"


def test_a_switch_may_be_a_number_and_a_list_is_never_scrambled():
    assert fs.run(TUBE | {"analysis": [{"kind": "column", "L": 4000, "restrained": 1}]}).ok
    for history in ([[1e-5, -1e-5], [2e-5, -2e-5]], [1e-5, [2e-5, 3e-5]]):
        with pytest.raises(fs.InputError, match="history"):
            fs.run(TUBE | {"analysis": [{"kind": "cyclic", "history": history}]})


def test_python_reaches_what_a_job_reports():
    run = fs.run(TUBE | {"analysis": [{"kind": "interaction", "method": "plastic"}]})
    curve = fs.interaction(run.section, method="plastic")
    assert (curve.M_max, curve.N_at_M_max) == pytest.approx((M, N), rel=1e-4)
    assert curve.summary()["M0_kNm"] == run.to_frame().M0_kNm[0] == pytest.approx(curve.M0 / 1e6)
    assert list(fs.cyclic_history([2.0], steps=2)) == [0, 1, 2, 0, -2, -1, 0]
    assert list(fs.cyclic_history(turns=[2.0, -1.0], steps=1)) == [0, 2, -1]
