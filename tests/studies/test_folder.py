"""A study's folder: resuming, telling studies apart, and damage."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import fibersec as fs
from fibersec.studies.cases import Cases
from fibersec.studies.identity import identity

CASES = fs.grid(x=range(40))
RELEASED = Path(__file__).parent.parent / "fixtures" / "release-0.1" / "study"


def halting(x):
    if str(x) == os.environ.get("HALT_AT"):
        raise KeyboardInterrupt
    print(x)
    return {"y": [x, x + 0.5]}


@pytest.fixture
def unfinished(tmp_path, monkeypatch, capsys):
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setenv("HALT_AT", "30")
        fs.study(halting, CASES, tmp_path, workers=1)
    assert "run again to resume" in capsys.readouterr().err
    return tmp_path


def rewrite_record(folder, **changes):
    path = folder / "study.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_resumed_study_runs_only_what_is_missing(unfinished, capsys):
    with pytest.warns(fs.FibersecWarning, match="of its 40 cases"):
        saved = set(fs.read_study(unfinished)["x"])
    table = fs.study(halting, CASES, unfinished, workers=1)
    assert saved
    assert sorted([*saved, *map(int, capsys.readouterr().out.split())]) == list(range(40))
    assert table["y"].tolist() == [i / 2 for i in range(80)]
    pd.testing.assert_frame_equal(fs.read_study(unfinished), table)
    pd.testing.assert_frame_equal(fs.study(halting, CASES, unfinished), table)
    assert not capsys.readouterr().out
    assert {p.name for p in unfinished.iterdir()} - {".lock"} == {"study.json", "cases.parquet", "results.parquet"}


@pytest.mark.parametrize("damage", ["cut", "copied", "draft", "no cases", "results"])
def test_damaged_files_lose_and_double_nothing(unfinished, damage):
    part = next((unfinished / "parts").iterdir())
    half = part.read_bytes()[:100]
    {
        "cut": lambda: part.write_bytes(half),
        "copied": lambda: shutil.copy(part, part.with_name("00000099.parquet")),
        "draft": lambda: part.with_name(".ab.tmp.parquet").write_bytes(half),
        "no cases": (unfinished / "cases.parquet").unlink,
        "results": lambda: (unfinished / "results.parquet").write_bytes(half),
    }[damage]()
    assert fs.study(halting, CASES, unfinished, workers=1)["y"].tolist() == [i / 2 for i in range(80)]
    assert len(pd.read_parquet(unfinished / "cases.parquet")) == 40
    assert not (unfinished / "parts").exists()


def test_a_changed_study_is_refused_by_name(unfinished):
    with pytest.raises(fs.InputError, match="differs in the parameter x"):
        fs.study(halting, fs.grid(x=range(41)), unfinished)
    with pytest.raises(fs.InputError, match="differs in the function's code"):
        fs.study(lambda x: x, CASES, unfinished)


def test_other_versions_open_but_do_not_mix(unfinished):
    rewrite_record(unfinished, fibersec="0.0.1")
    with pytest.raises(fs.InputError, match=r"begun by fibersec 0\.0\.1"):
        fs.study(halting, CASES, unfinished)
    with pytest.warns(fs.FibersecWarning):
        assert len(fs.read_study(unfinished))
    rewrite_record(unfinished, format=2, fibersec="9.0")
    with pytest.raises(fs.InputError, match=r"fibersec 9\.0; upgrade"):
        fs.read_study(unfinished)


def test_a_folder_that_is_no_study_is_named(tmp_path):
    with pytest.raises(fs.InputError, match="holds no study"):
        fs.read_study(tmp_path)
    (tmp_path / "results.parquet").write_text("mine")
    with pytest.raises(fs.InputError, match=r"but no study\.json"):
        fs.study(halting, CASES, tmp_path)
    with pytest.raises(fs.InputError, match="it is a file"):
        fs.study(halting, CASES, tmp_path / "results.parquet")
    (tmp_path / "study.json").write_text("{")
    with pytest.raises(fs.InputError, match="damaged"):
        fs.read_study(tmp_path)


SOURCE = """
import dataclasses, enum, functools, logging, re, threading
import numpy as np, pandas as pd, scipy.stats, shapely
import fibersec as fs
import helper

class Grade(enum.Enum):
    LOW = 235

@dataclasses.dataclass(frozen=True)
class Factor:
    value: float = 0.85
    @property
    def twice(self):
        return 2 * self.value

@functools.cache
def depth(n):
    return 400 if n < 1 else depth(n - 1)

section = fs.circular_cft(400, 12, steel=fs.Steel(fy=325), concrete=fs.Concrete(fc=60))
names, table, spread = {"a", "b", "c"}, pd.DataFrame({"k": ["p"], "v": [1.5]}), scipy.stats.norm(3, 7)
others = [np.arange(6.0), shapely.box(0, 0, 8, 8), re.compile("q+"), threading.Lock(), logging.getLogger("x")]
unused = 100

def make(scale):
    def function(x, shift=11):
        "A docstring."
        import second
        used = section, names, table, spread, others, Grade.LOW, x in {"u", "v", "w"}
        return [scale * Factor().twice + depth(1) + helper.gain() + second.BIAS + shift for _ in used]
    return function

function = make(17)
"""
MODULES = {"helper": "GAIN = 21\nOTHER = 22\ndef gain():\n    return GAIN\n", "second": "BIAS = 23\n"}


@pytest.fixture
def identity_of(tmp_path, monkeypatch):
    """Return the identity of SOURCE and its modules, after one replacement in their text."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def find(old="", new="", then=""):
        for name, text in MODULES.items():
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
            sys.modules.pop(name, None)
        script = {"__name__": "__main__"}
        exec(compile(SOURCE.replace(old, new) + then, "script.py", "exec"), script)
        return identity(script["function"], Cases(fs.grid(x=["plastic", fs.methods.StrainLimit(0.003)])))

    yield find
    for name in MODULES:
        del sys.modules[name]


def test_whatever_the_function_uses_is_part_of_the_study(identity_of):
    same = identity_of()
    changes = [("235", "236"), ("0.85", "0.8"), ("2 * self", "3 * self"), ("400 if", "401 if"), ("fy=325", "fy=326")]
    changes += [('"b"', '"d"'), ("1.5", "1.6"), ("3, 7", "3, 8"), ("6.0", "7.0"), ("8, 8", "8, 9"), ("q+", "q*")]
    changes += [("=11", "=12"), ("(17)", "(18)"), ("+ shift", "- shift"), ("N = 21", "N = 0"), ("S = 23", "S = 0")]
    assert [change for change in changes if identity_of(*change) == same] == []


def test_comments_unused_names_and_caches_are_not(identity_of):
    same = identity_of()
    changes = [("def make", "# A remark.\n\ndef make"), ("A docstring", "Other"), ("= 100", "= 1"), ("= 22", "= 0")]
    assert [change for change in changes if identity_of(*change) != same] == []
    use = "function(1); fs.strength(section); spread.rvs(); table['v'].sum(); import copy; copy.copy(Factor())"
    assert identity_of(then=use) == same


def test_a_zipped_standard_library_is_not_the_users_code(identity_of, monkeypatch):
    """Embedded Python on Windows gives its functions file names such as this one."""
    same = identity_of()
    monkeypatch.setattr(re._compile, "__code__", re._compile.__code__.replace(co_filename="re/__init__.py"))
    assert identity_of() == same


def test_a_study_is_the_same_in_another_process(identity_of, tmp_path):
    here = identity_of()
    ending = """
import json
from fibersec.studies.cases import Cases
from fibersec.studies.identity import identity
print(json.dumps(identity(function, Cases(fs.grid(x=["plastic", fs.methods.StrainLimit(0.003)])))))
"""
    (tmp_path / "moved.py").write_text(SOURCE + ending)
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    run = subprocess.run([sys.executable, tmp_path / "moved.py"], env=environment, capture_output=True, check=True)
    assert json.loads(run.stdout) == here


def test_a_folder_of_release_0_1_opens_whole():
    table = fs.read_study(RELEASED)
    assert list(table.columns[:4]) == ["case", "t_mm", "fc_MPa", "method"]
    assert table.shape == (8, 12)
    assert table["method"].tolist() == ["plastic", "strain-limit"] * 4
    assert table["M_kNm"][:2].tolist() == pytest.approx([1246.131, 1179.578], abs=6e-4)
    assert table["error"].str.contains("t = 250 leaves no core", na=False).tolist() == [False] * 4 + [True] * 4
    assert table["warnings"].str.contains("UnitsWarning", na=False).tolist() == [False, False, True, True] * 2


def test_an_unfinished_folder_of_release_0_1_opens():
    with pytest.warns(fs.FibersecWarning, match="2 of its 6 cases"):
        assert fs.read_study(RELEASED.with_name("study-unfinished"))[["x", "y"]].to_numpy().tolist() == [[0, 0], [1, 1]]
