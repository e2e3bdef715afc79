"""The kernel cache under damage, on two small kernels of the test's own."""

import os
import subprocess
import sys

import pytest

from fibersec.cli import main
from fibersec.kernels.cache import source_digest

KERNEL = """
from fibersec.kernels.jit import entry

@entry
def answer(x):
    return x + {}
"""


@pytest.fixture
def call(tmp_path):
    """Write the kernel with a constant, and return what a new process computes and whether it compiled."""

    def run(constant, setup=""):
        text, path = KERNEL.format(constant), tmp_path / "small.py"
        if not path.exists() or path.read_text() != text:
            path.write_text(text)
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_DISABLE_JIT": "0"}
        command = [sys.executable, "-B", "-c", f"{setup}\nimport small; print(small.answer(1))"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=True)
        return int(done.stdout), "compiling" in done.stderr

    return run


@pytest.mark.parametrize(("suffix", "damage"), [("nbi", "empty"), ("nbc", "empty"), ("nbc", "one byte")])
def test_damaged_files_are_replaced(call, tmp_path, suffix, damage):
    assert call(1) == (2, True)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 0xFF
    path.write_bytes(b"" if damage == "empty" else data)
    assert [call(1), call(1)] == [(2, True), (2, False)]


def test_old_machine_code_is_never_run(call, tmp_path):
    call(1)
    (path,) = tmp_path.rglob("*.nbc")
    old = path.read_bytes()
    assert call(20) == (21, True)
    path.write_bytes(old)  # as when the index could be written, and the code could not
    assert call(20) == (21, True)


def test_kernels_run_without_numbas_private_names(call):
    assert call(1, "import numba.core.caching as caching; del caching.Cache._index_key") == (2, True)


def test_the_key_covers_every_imported_kernel(tmp_path):
    def digest(constant):
        (tmp_path / "a.py").write_text("from fibersec.kernels import b, c\n")
        (tmp_path / "b.py").write_text("")
        (tmp_path / "c.py").write_text(f"K = {constant}")
        source_digest.cache_clear()
        return source_digest(tmp_path / "a.py")

    assert digest(1) != digest(2)


@pytest.mark.parametrize("error", [EOFError, KeyError])
def test_an_internal_error_has_its_own_exit_status(monkeypatch, capsys, error):
    def fail(*_):
        raise error("broken")

    monkeypatch.setattr("fibersec.report.run.load_job", fail)
    assert main(["run", "job.toml"]) == 3
    assert f"{error.__name__}('broken')" in (said := capsys.readouterr().err) and "internal error" in said
