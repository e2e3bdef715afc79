import numpy as np
import openpyxl
import pandas as pd
import pytest

import fibersec as fs
from fibersec.files.atomic import replacing, write_text
from fibersec.files.tables.writer import csv_text, write_table

TEXTS = ["=1+1", "+X wind", "-Ex", "@SUM(A1)", "{=A1}", "http://example.com", "007", "柱C1", 'a,"b"\nc']


def test_text_is_never_a_formula_in_csv():
    frame = pd.DataFrame({"=name": ["=1+1", "-Ex", "-12.5", " @x"], "M_kNm": [-1.5, -0.0, np.nan, 1 / 3]})
    assert csv_text(frame) == "'=name,M_kNm\n'=1+1,-1.5\n'-Ex,0\n-12.5,\n' @x,0.3333333333\n"


def test_text_is_never_a_formula_in_xlsx(tmp_path):
    write_table(pd.DataFrame({"=name": TEXTS, "u": [1.5, np.inf, *[np.nan] * 7]}), tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(text, "s") for text in ["=name", *TEXTS]]
    assert [cell.value for cell in sheet["B"][1:4]] == [1.5, "inf", None]
    assert sheet.freeze_panes == "A2"


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".XLSX"])
def test_a_written_table_reads_back(tmp_path, suffix):
    path = tmp_path / "new folder" / f"out{suffix}"
    write_table(pd.DataFrame({"name": TEXTS, "M_kNm": 12.5}), path)
    assert fs.read_table(path).to_dict("list") == {"name": TEXTS, "M": [12.5e6] * len(TEXTS)}


def test_excel_is_told_of_utf8_only_where_it_matters(tmp_path):
    for name, start in (("柱", b"\xef\xbb\xbfname"), ("C1", b"name")):
        write_table(pd.DataFrame({"name": [name]}), tmp_path / "out.csv")
        assert (tmp_path / "out.csv").read_bytes().startswith(start)


def test_an_interrupted_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "out.csv"
    write_text(path, "old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "old")]


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    write_text(tmp_path / "file", "")
    with pytest.raises(fs.InputError, match="is a folder"):
        write_text(tmp_path, "")
    with pytest.raises(fs.InputError, match="one of its folders is a file"):
        write_text(tmp_path / "file" / "out.csv", "")
    with pytest.raises(fs.InputError, match="end the name with"):
        write_table(pd.DataFrame(), tmp_path / "out.xls")
