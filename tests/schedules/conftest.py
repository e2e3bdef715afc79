import io
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from fibersec.cli import main


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run a command in an empty folder, after writing the files that are given by name."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, **files):
        for name, text in files.items():
            Path(name.replace("_", ".")).write_text(text, encoding="utf-8")
        status = main(list(map(str, arguments)))
        out, err = capsys.readouterr()
        assert "internal error" not in err, err
        labels = dict.fromkeys(("member", "storey", "case", "station", "message"), str)
        table = pd.read_csv(io.StringIO(out), dtype=labels).fillna({"message": ""}) if out else None
        return SimpleNamespace(status=status, table=table, err=err)

    return run


@pytest.fixture
def check(command):
    """Check the text of a schedule against the text of its loads."""
    return lambda members, loads, *options: command("check", "m.csv", "l.csv", *options, m_csv=members, l_csv=loads)
