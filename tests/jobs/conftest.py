import json
from types import SimpleNamespace

import pytest

from fibersec.cli import main

SECTION_R = """
[section]
shape = "rectangular"
B = 400
D = 400
t = 12
r = 30
integration = "exact"

[steel]
fy = 325

[concrete]
fc = 60
eps0 = 0.0025
law = "linear"
"""


@pytest.fixture
def section_R():
    """The tables of the benchmark section."""
    return SECTION_R


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run a command in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main(list(arguments))
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def run_text(command, tmp_path):
    """Run a job's text into the folder `out`."""

    def run(text, *options):
        (tmp_path / "job.toml").write_text(text, encoding="utf-8")
        done = command("run", "job.toml", "--out", "out", *options)
        done.folder = tmp_path / "out"
        if (done.folder / "results.json").exists():
            done.results = json.loads((done.folder / "results.json").read_bytes())
        return done

    return run


@pytest.fixture
def no_drawing(monkeypatch):
    """Skip the slow part of a run, where the pictures are not at issue."""
    monkeypatch.setattr("fibersec.report.pictures.render", lambda picture, units: b"")
