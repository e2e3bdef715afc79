"""A skipped test cannot hide in CI."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from no_skips import NO_DATA

KINDS = {
    "in_a_test": "def test(): pytest.skip('no')",
    "by_a_mark": "@pytest.mark.skipif(True, reason='no')\ndef test(): pass",
    "a_whole_file": "pytest.importorskip('no_such_package')",
    "expected_to_fail": "@pytest.mark.xfail\ndef test(): assert False",
    "without_data": f"def test(): pytest.skip({NO_DATA!r})",
}


@pytest.mark.parametrize(("setting", "summary"), [("1", "2 failed, 1 skipped, 2 errors"), ("", "4 skipped, 1 xfailed")])
def test_each_kind_of_skip(tmp_path, setting, summary):
    for name, text in KINDS.items():
        (tmp_path / f"test_{name}.py").write_text(f"import pytest\n{text}\n")
    settings = {"FIBERSEC_NO_SKIPS": setting, "PYTHONPATH": str(Path(__file__).parent)}
    environment = os.environ | settings | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no_skips", "--continue-on-collection-errors"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert (summary in done.stdout, done.returncode) == (True, int(bool(setting))), done.stdout
