"""Studies on real processes, some of which are killed."""

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import psutil
import pytest

import fibersec as fs
from fibersec.section.section import internals
from fibersec.studies import local


def until(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return found


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def start():
    """Start Python processes, which end with the test."""
    with contextlib.ExitStack() as stack:

        def launch(*arguments, **options):
            process = stack.enter_context(subprocess.Popen([sys.executable, *map(str, arguments)], **options))
            stack.callback(process.kill)
            return process

        yield launch


def test_workers_give_the_serial_table_for_a_closure_and_for_objects():
    steel = fs.Steel(fy=325)

    def function(t, method):
        print("printing does no harm")
        section = fs.circular_cft(400, t, steel=steel, concrete=fs.Concrete(fc=5 * t), integration="exact")
        return fs.strength(section, 1e6, method=method)

    cases = fs.grid(t=[300, 1, 9, 12], method=["plastic", fs.methods.StrainLimit(eps_cu=0.003)])
    serial = fs.study(function, cases, workers=1)
    assert serial[["error", "warnings"]].notna().any().all()
    pd.testing.assert_frame_equal(fs.study(function, cases, workers=2), serial, check_exact=True)


def test_a_case_that_kills_its_worker_becomes_a_row(tmp_path):
    once = tmp_path / "once"

    def function(x):
        if x == 120:
            os._exit(7)
        if x == 30 and not once.exists():  # as if killed from outside
            once.touch()
            os._exit(1)
        return x

    table = fs.study(function, fs.grid(x=range(200)), workers=2)
    assert table["result"].dropna().tolist() == [x for x in range(200) if x != 120]
    assert table["error"].dropna().to_dict().keys() == {120}
    assert "exit status 7" in table["error"][120]
    assert not psutil.Process().children()


@pytest.mark.skipif(bool(os.environ.get("NUMBA_DISABLE_JIT")), reason="nothing compiles")
def test_a_kernel_compiles_in_one_worker_only(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def function(x):
        from numba.core import event

        from fibersec.kernels.limits import limit_ratio

        section = fs.circular_cft(400, 12, steel=fs.Steel(325), concrete=fs.Concrete(60), integration="exact")
        (tmp_path / f"{x}.ready").touch()
        until(lambda: len(list(tmp_path.glob("*.ready"))) == 2)  # so both need the kernel at once
        with event.install_recorder("numba:compile") as compiled:
            limit_ratio(internals(section).packed, np.ones((2, 2)), 0.001, 0.0, 0.0)
        return bool(compiled.buffer)

    assert sorted(fs.study(function, fs.grid(x=[0, 1]), workers=2)["result"]) == [False, True]


def test_a_long_study_moves_to_workers_with_the_users_modules_as_they_stand(tmp_path, monkeypatch):
    (tmp_path / "settings.py").write_text("FACTOR = 1\ndef scaled(x):\n    return FACTOR * x\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("FIBERSEC_THREADS", "2")
    import settings

    settings.FACTOR, here, begun = 3, os.getpid(), tmp_path / "begun"

    def function(x):
        if os.getpid() != here:
            begun.touch()
        elif not begun.exists():
            time.sleep(0.05)
        return {"y": settings.scaled(x), "here": os.getpid() == here}

    table = fs.study(function, fs.grid(x=range(2000)))
    del sys.modules["settings"]
    assert table["y"].tolist() == list(range(0, 6000, 3))
    assert table["here"][0]
    assert not table["here"].all()


def test_what_cannot_be_pickled_runs_here_unless_workers_were_asked_for(monkeypatch):
    lock = threading.Lock()

    def function(x):
        with lock:
            time.sleep(0.02)
        return x

    cases = fs.grid(x=range(25))
    with pytest.raises(fs.InputError, match=r"cannot pickle.*workers=1"):
        fs.study(function, cases, workers=2)
    with ThreadPoolExecutor(2) as pool:
        assert fs.study(function, cases[:4], executor=pool)["result"].tolist() == [0, 1, 2, 3]
    monkeypatch.setenv("FIBERSEC_THREADS", "2")
    monkeypatch.setattr(local, "WORTH_WORKERS", 0.0)
    with pytest.warns(fs.FibersecWarning, match="runs on one core"):
        assert fs.study(function, cases)["result"].tolist() == list(range(25))


# With no __main__ guard. Cases from the number given on never end, so a signal always comes midway.
SCRIPT = """
import multiprocessing, os, signal, sys, time
import fibersec as fs

multiprocessing.set_start_method("spawn")
signal.signal(signal.SIGINT, signal.default_int_handler)  # even if the tests run in the background

def function(x):
    time.sleep(1e3 if x >= int(os.environ["STALL_AT"]) else 0.001)
    return {"y": [x, x + 0.5]}

fs.study(function, fs.grid(x=range(600)), out="out", workers=2)
"""


@pytest.mark.filterwarnings("ignore:The study in")
def test_a_study_resumes_after_ctrl_c_and_after_being_killed(tmp_path, start):
    (tmp_path / "script.py").write_text(SCRIPT)
    out, saved = tmp_path / "out", 0

    def run(stall_at):
        return start("script.py", cwd=tmp_path, env=os.environ | {"STALL_AT": str(stall_at)}, stderr=subprocess.PIPE)

    def cases_saved():
        return fs.read_study(out)["case"].nunique() if (out / "cases.parquet").exists() else 0

    for stall_at, interrupt in [(200, sys.platform != "win32"), (450, False)]:
        process = run(stall_at)
        until(lambda: cases_saved() > saved)  # noqa: B023
        workers, saved = psutil.Process(process.pid).children(), cases_saved()
        with pytest.raises(fs.InputError, match="Another run is writing"):
            fs.study(lambda x: x, fs.grid(x=[1]), out)
        process.send_signal(signal.SIGINT) if interrupt else process.kill()
        said = process.communicate()[1].decode()
        assert ("run again to resume" in said) == interrupt
        assert workers
        until(lambda: all(map(ended, workers)))  # noqa: B023
        before, saved = saved, cases_saved()
        assert before <= saved <= stall_at
    assert f"{saved} of 600 cases are done" in run(600).communicate()[1].decode()
    assert fs.read_study(out)["y"].tolist() == [i / 2 for i in range(1200)]


def test_a_process_pool_runs_a_lambda_under_spawn_and_its_collapse_is_explained():
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    with ProcessPoolExecutor(1, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert fs.study(lambda x: x * x, fs.grid(x=range(9)), executor=pool)["result"].tolist() == [
            x * x for x in range(9)
        ]
        with pytest.raises(fs.FibersecError, match="BrokenProcessPool"):
            fs.study(lambda x: os._exit(1), fs.grid(x=range(9)), executor=pool)


def test_a_missing_dask_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(fs.InputError, match=r'cluster extra.*pip install "dask\[distributed\]"'):
        fs.study(lambda x: x, [{"x": 1}], executor="tcp://127.0.0.1:8786")


WORKER = """
import asyncio, sys
from distributed import Worker

async def work():
    async with Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0") as w:
        await w.finished()

asyncio.run(work())
"""


def test_dask_gives_the_serial_table_though_a_worker_is_killed(tmp_path, start):
    distributed = pytest.importorskip("distributed")
    here, victim = os.getpid(), tmp_path / "victim"

    def function(t, fy):
        if (t, fy) == (12, 325) and os.getpid() != here and not victim.exists():
            victim.write_text(str(os.getpid()))
            time.sleep(1e3)
        section = fs.circular_cft(400, t, steel=fs.Steel(fy), concrete=fs.Concrete(60), integration="exact")
        return fs.strength(section, 9e6)

    cases = fs.grid(t=range(4, 21), fy=[235, 325, 440])
    serial = fs.study(function, cases, workers=1)
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(n_workers=0, scheduler_kwargs={"dashboard": False}, **options) as cluster,
        distributed.Client(cluster) as client,
        ThreadPoolExecutor(1) as aside,
    ):
        for _ in range(2):
            start("-c", WORKER, cluster.scheduler_address, cwd=tmp_path, stderr=subprocess.DEVNULL)
        client.wait_for_workers(2, timeout=120)
        killing = aside.submit(
            lambda: psutil.Process(int(until(lambda: victim.exists() and victim.read_text()))).kill()
        )
        table = fs.study(function, cases, tmp_path / "out", executor=client)
        killing.result()
        assert len(client.nthreads()) == 1
        by_address = fs.study(function, cases, executor=cluster.scheduler_address)
    assert 0 < serial["error"].count() < len(serial)
    pd.testing.assert_frame_equal(table, serial, check_exact=True)
    pd.testing.assert_frame_equal(by_address, serial, check_exact=True)
