"""A study's folder never mixes the results of two calculations, and its failures are not for good."""

import json
import os
import signal
import subprocess
import sys
import time

import filelock
import pandas as pd
import pytest

import fibersec as fs

CASES = fs.grid(x=range(12))
SCRIPT = """
import os, sys, pandas as pd, fibersec as fs
{top}
K = {K}

def function(x):
    if str(x) == os.environ["HALT_AT"]:
        raise KeyboardInterrupt
    {inside}
    return x * {factor}

try:
    print(fs.study(function, fs.grid(x=range(12)), "out", workers=int(sys.argv[1]), recheck=False)["result"].sum())
except (KeyboardInterrupt, fs.InputError) as error:
    print(repr(error))
"""


@pytest.mark.parametrize(
    ("top", "inside", "factor"),
    [
        ("import helpers.mats", "", "helpers.mats.FY"),
        ("", "from helpers import mats", "mats.FY"),
        ("", "import helpers.mats", "helpers.mats.FY"),
        ("", "", "len(pd.DataFrame({'a': [1, 2, 3]}).query('a <= @K'))"),
    ],
)
def test_an_edit_is_seen_however_the_function_reaches_it(tmp_path, top, inside, factor):
    def run(value, halt="", workers=1):
        (tmp_path / "helpers").mkdir(exist_ok=True)
        (tmp_path / "helpers" / "mats.py").write_text(f"FY = {value}\n")
        (tmp_path / "study.py").write_text(SCRIPT.format(top=top, inside=inside, factor=factor, K=value))
        command, environment = [sys.executable, "-B", "study.py", str(workers)], os.environ | {"HALT_AT": halt}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True).stdout

    assert "KeyboardInterrupt" in run(2, "8")
    assert "holds another study" in run(3)
    assert run(2, workers=1 if "@" in factor else 2).strip() == "132"


def from_outside(x):
    if str(x) == os.environ.get("HALT_AT"):
        raise KeyboardInterrupt
    return {"y": x * float(os.environ["FACTOR"]), "process": os.getpid(), "time": time.perf_counter()}


@pytest.mark.parametrize("finished", [False, True])
def test_saved_cases_are_run_again_and_compared(tmp_path, monkeypatch, finished):
    monkeypatch.setenv("FACTOR", "2")
    fs.study(from_outside, CASES, tmp_path, workers=2) if finished else stop_at(8, from_outside, tmp_path, monkeypatch)
    monkeypatch.setenv("FACTOR", "3")
    with pytest.raises(fs.InputError, match=r"was run again, and its y is .*recheck=False"):
        fs.study(from_outside, CASES, tmp_path, workers=1)
    monkeypatch.setenv("FACTOR", "2")  # times and process numbers are no change
    assert fs.study(from_outside, CASES, tmp_path, workers=1)["y"].sum() == 132


def stop_at(x, function, folder, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setenv("HALT_AT", str(x))
        fs.study(function, CASES, folder, workers=1)


def failing(x):
    if str(x) == os.environ.get("HALT_AT"):
        raise KeyboardInterrupt
    if x % 3 == 0 and (name := os.environ.get("RAISE")):
        raise {"own": ValueError, "disk": PermissionError}[name]("no")
    return {"x": -x, "y": [x, 2 * x]}


@pytest.mark.parametrize("finished", [False, True])
@pytest.mark.parametrize("cause", ["own", "disk"])
def test_failed_cases_can_be_retried(tmp_path, monkeypatch, cause, finished):
    monkeypatch.setenv("RAISE", cause)
    fs.study(failing, CASES, tmp_path, workers=1) if finished else stop_at(8, failing, tmp_path, monkeypatch)
    monkeypatch.delenv("RAISE")
    if finished:  # only a failure of the machine is retried unasked
        assert fs.study(failing, CASES, tmp_path, workers=1)["error"].notna().sum() == (4 if cause == "own" else 0)
    table = fs.study(failing, CASES, tmp_path, workers=1, retry_failed=cause == "own")
    pd.testing.assert_frame_equal(table, fs.study(failing, CASES, workers=1))


def test_other_code_under_one_version_number_does_not_mix(tmp_path, monkeypatch):
    stop_at(8, failing, tmp_path, monkeypatch)
    monkeypatch.setattr("fibersec.studies.folder.build", lambda: f"{fs.__version__}+other")
    with pytest.raises(fs.InputError, match="was begun by"):
        fs.study(failing, CASES, tmp_path)


def test_a_finished_study_of_another_version_is_known_by_its_results(tmp_path, monkeypatch):
    monkeypatch.setenv("FACTOR", "2")
    fs.study(from_outside, CASES, tmp_path, workers=1)
    record = json.loads((path := tmp_path / "study.json").read_text())
    record["identity"]["the variable os"] = "digested in another way"
    path.write_text(json.dumps(record | {"fibersec": "0.1.0"}))
    with pytest.warns(fs.FibersecWarning, match=r"those of fibersec 0\.1\.0"):
        assert fs.study(from_outside, CASES, tmp_path, workers=1)["y"].sum() == 132
    monkeypatch.setenv("FACTOR", "3")
    with pytest.raises(fs.InputError, match="holds another study"):
        fs.study(from_outside, CASES, tmp_path, workers=1)


def test_a_lock_that_stays_is_named(tmp_path):
    with filelock.FileLock(tmp_path / ".lock"), pytest.raises(fs.InputError, match=r"delete .*\.lock"):
        fs.study(failing, CASES, tmp_path)


@pytest.mark.skipif(sys.platform == "win32", reason="kills with a POSIX signal")
def test_a_lost_scheduler_prints_no_traceback(tmp_path):
    pytest.importorskip("distributed")
    cluster = (
        "import distributed, time\n"
        "c = distributed.LocalCluster(n_workers=1, processes=False, protocol='tcp', host='127.0.0.1',"
        " dashboard_address=None, scheduler_kwargs={'dashboard': False})\n"
        "print(c.scheduler_address, flush=True); time.sleep(200)"
    )
    study = (
        "import os, sys, fibersec as fs\n"
        "try: fs.study(lambda x: os.kill(os.getpid(), 9), fs.grid(x=range(9)), executor=sys.argv[1])\n"
        "except fs.FibersecError as error: print(error)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", cluster], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, cwd=tmp_path
    ) as scheduler:
        try:
            command = [sys.executable, "-c", study, scheduler.stdout.readline().strip()]
            environment = os.environ | {"DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT": "1s"}
            done = subprocess.run(command, capture_output=True, text=True, timeout=120, env=environment)
        finally:
            scheduler.send_signal(signal.SIGKILL)
    assert "The executor stopped the study" in done.stdout and "Traceback" not in done.stderr
