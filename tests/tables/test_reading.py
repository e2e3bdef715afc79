"""One table of loads, saved in every way that people save it."""

import datetime
import warnings

import numpy as np
import openpyxl
import pytest
import xlsxwriter

import fibersec as fs
from fibersec.files.tables.table import MOST_ROWS

HEADER = "name,N (kN),Mx (kNm),note"
BODY = "A,4300,120.5,roof\nB,-800,1210.25,\n"
CLEAN = f"{HEADER}\n{BODY}"
EXPECTED = {"name": ["A", "B"], "N": [4.3e6, -8e5], "Mx": [120.5e6, 1210.25e6]}
ROWS = [HEADER.split(","), ["A", 4300, 120.5, "roof"], ["B", -800, 1210.25, None]]


@pytest.fixture
def saved(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "table.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def workbook(tmp_path):
    def save(sheets, edit=lambda sheet: None):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row in rows:
                sheet.append(row)
        edit(sheet)
        book.save(tmp_path / "table.xlsx")
        return tmp_path / "table.xlsx"

    return save


def loads(path, **options):
    return fs.read_loads(path, **options)[list(EXPECTED)].to_dict("list")


SAME = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": f'{HEADER}\nA,4300,"120,5",roof\nB,-800,"1210,25",\n',
    "thousands commas": f'{HEADER}\nA,"4,300",120.5,roof\nB,-800,"1,210.25",\n',
    "thousands points": "name;N (kN);Mx (kNm);note\nA;4.300;120,5;roof\nB;-800;1.210,25;\n",
    "thousands spaces": "name;N (kN);Mx (kNm);note\nA;4\xa0300;120,5;roof\nB;-800;1 210,25;\n",
    "full-width": "name,Ｎ（ｋＮ）,Mx（kN・m）,note\nA,４３００,１２０．５,roof\nB,－８００,1210.25,\n",
    "minus sign": CLEAN.replace("-", "−"),
    "accountant": CLEAN.replace("-800", "(800)"),
    "trailing minus": CLEAN.replace("-800", "800-"),
    "exponents": CLEAN.replace("4300", "4.3E+03"),
    "spaces": CLEAN.replace(",", " , "),
    "quotes": "\n".join(", ".join(f'"{cell}"' for cell in line.split(",")) for line in CLEAN.splitlines()),
    "title": f"Column loads,,,\n,,,\n{CLEAN}",
    "details": f"# Exported: 2026-01-05\nProject,Tower\nStoreys,12\n\n{CLEAN}",
    "group names": f"Case,Forces,,\n{CLEAN}",
    "empty rows": f"\n{HEADER}\n\nA,4300,120.5,roof\n,,,\n  \nB,-800,1210.25,\n,,,\n",
    "empty columns": "".join(f",{line},\n" for line in CLEAN.splitlines()),
    "rows end in a separator": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "header on each page": CLEAN.replace("\nB", f"\n{HEADER}\nB"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "padding": CLEAN.replace("roof", "roof\0") + "\x1a",
    "header on two lines": f'name,"N\n(kN)",Mx [kN-m],note\n{BODY}',
    "units as endings": f"name,N_kN,Mx_kN_m,note\n{BODY}",
    "units after a slash": f"name,N / kN,Mx in kNm,note\n{BODY}",
    "units row": f"name,N,Mx,note\n,kN,kN·m,\n{BODY}",
    "dashes above the units": f"name,N,Mx,note\n,-,-,\n,k N,k Nm,\n{BODY}",
    "bracketed units row": f"name,N,Mx,note\nText,[kN],(kN-m),-\n{BODY}",
    "units in values": "name,N,Mx,note\nA,4.3 MN,120.5 kNm,roof\nB,-800kN,1210250 Nm,\n",
    "units columns": "name,N,N_units,Mx,Mx unit,note\nA,4.3,MN,120.5,kNm,roof\nB,-800, kn ,1210250,N-m,\n",
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_saved_form_gives_the_clean_result(saved, content):
    assert loads(saved(content)) == EXPECTED
    assert fs.read_table(saved(content)).to_dict("list") == EXPECTED | {"note": ["roof", ""]}


@pytest.mark.parametrize("header", ["NAME,N (KN),MX (KNM)", "name,n (kn),mx (knm)", "Load Case,P (k N),M_ux (kNm)"])
def test_known_columns_take_any_case_and_their_usual_names(saved, header):
    assert loads(saved(f"{header},note\n{BODY}")) == EXPECTED


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_word(saved, encoding):
    assert fs.read_loads(saved(CLEAN.replace("roof", "柱 é"), encoding))["note"][0] == "柱 é"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("柱", "cp932"),
        ("１階の柱（長期）", "cp932"),
        ("地震時ｹｰｽ", "cp932"),
        ("Stütze", "cp1252"),
        ("45° – l’été N/mm²", "cp1252"),
        ("owner’s", "cp1252"),
        ("Słup główny", "cp1250"),
        ("Колонна №1", "cp1251"),
        ("钢管混凝土柱", "gbk"),
        ("기둥 하중", "cp949"),
    ],
)
def test_a_code_page_is_inferred_and_named(saved, text, encoding):
    path = saved(CLEAN.replace("roof", text), encoding)
    with pytest.warns(fs.FibersecWarning, match="is not UTF-8"):
        assert fs.read_loads(path)["note"][0] == text
    assert fs.read_loads(path, encoding=encoding)["note"][0] == text


REFUSED = {
    "empty file": ("", "is empty"),
    "header only": (HEADER, "no rows of values"),
    "no header": ("4300,120\n800,90\n", "add a row of column names"),
    "picture": (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01\x02\x03\x04", "not a text file"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(100), "old .xls"),
    "cut workbook": (b"PK\x03\x04" + bytes(100), "damaged"),
    "stray byte": (CLEAN.replace("roof", "éèàü").encode() + b"C,1,1,\xe9\n", "line 4.*UTF-8"),
    "bare force": (f"name,N,Mx (kNm),note\n{BODY}", "'N' has no unit.*--force-unit"),
    "one bare force": ("name,N\nA,4300 kN\nB,800\n", r"row 3 \(B\), column 'N'.*no unit"),
    "unit in the first row only": ("name,N,N_units\nA,4300,kN\nB,800,\n", r"row 3 \(B\).*no unit"),
    "ton": (CLEAN.replace("(kN)", "(ton)"), r"column 'N \(ton\)'.*metric tonne"),
    "scaled unit": (CLEAN.replace("(kN)", "(x1000 kN)"), "not known"),
    "wrong dimension": (CLEAN.replace("(kNm)", "(kN)"), "not a unit of moment"),
    "two units": (f"{HEADER}\n,kip,kNm,\n{BODY}", "has 'kip' in the row of units"),
    "two columns": ("N (kN),N (kip)\n1,2\n", "both give N"),
    "word in a number": (CLEAN.replace("4300", "about 4300"), r"row 2 \(A\), column 'N \(kN\)'.*not a number"),
    "nan": (CLEAN.replace("4300", "NaN"), "row 2.*not a number"),
    "infinity": (CLEAN.replace("4300", "inf"), "row 2.*not a number"),
    "empty load": (CLEAN.replace("120.5", ""), r"row 2.*'Mx \(kNm\)' is empty"),
    "unquoted thousands": (CLEAN.replace("1210.25", "1,210.25"), "row 3.*5 cells under 4"),
    "open quote": (f'{HEADER}\nA,4300,120.5,"roof\nB,-800,1210.25,\n', 'row 2: a cell opens with "'),
    "second table": (f"{CLEAN}\nname,N (kip),Mx (kip-ft),note\nC,1,1,\n", "row 5 starts a second table"),
    "second units row": ("name,N,Mx\n,kN,kNm\nA,1,1\n,kip,kip-ft\nB,1,1\n", "row 4 starts a second table"),
    "points or thousands": ("name;N (kN)\nA;4.300\n", "'4.300' in row 2.*--decimal"),
    "commas or thousands": ("name\tN (kN)\nA\t4,300\n", "'4,300' in row 2.*--decimal"),
    "misspelt force": ("name,NN (kN)\nA,1\n", r"no column N. Is 'NN \(kN\)' meant"),
    "other axes": ("N (kN),M2 (kNm),M3 (kNm)\n1,2,3\n", "no column Mx.*--column"),
    "European axes": ("N (kN),My (kNm),Mz (kNm)\n1,2,3\n", r"no column Mx, but has 'Mz \(kNm\)'"),
    "three moments": ("N (kN),Mx (kNm),My (kNm),Mz (kNm)\n1,2,3,4\n", "one of them is torsion"),
    "misspelt moment": ("N (kN),Mx (kNm),Myy\n1,2,3\n", "no column My, but has 'Myy'"),
}


@pytest.mark.parametrize(("content", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_doubt_is_refused_with_its_cause(saved, content, cause):
    with pytest.raises(fs.InputError, match=cause):
        fs.read_loads(saved(content))


@pytest.mark.parametrize(
    ("content", "doubt", "N"),
    [
        ("name\tN (kN)\nA\t4.300\n", "read with a decimal point", [4300]),
        ("name;N (kN)\nA;4.5\nB;4,5\n", "both decimal points", [4500, 4500]),
        ("name,N (kN)\nA,1\nB,2\nTotal,3\n", "totals.*load case", [1e3, 2e3, 3e3]),
        ("N (kN),Mx (kNm),My (kNm),Mx2 (kNm)\n1,2,3,4\n", r"'Mx2 \(kNm\)' is not used", [1e3]),
        ("N (kN),units\n1,kip\n", "'units' is not used", [1e3]),
    ],
)
def test_a_lesser_doubt_is_a_warning(saved, content, doubt, N):
    with pytest.warns(fs.FibersecWarning, match=doubt):
        assert list(fs.read_loads(saved(content))["N"]) == N


def test_options_settle_each_doubt(saved):
    path = saved("name;P;M3;M2\nA;-4.300;120;0\n")
    options = {"force_unit": "kN", "moment_unit": "kNm", "columns": {"mx": "M3", "My": "m2"}}
    comma = fs.read_loads(path, decimal="comma", compression_negative=True, **options)
    assert comma.to_dict("list") == {"name": ["A"], "N": [4.3e6], "Mx": [120e6], "My": [0]}
    assert fs.read_loads(path, decimal="point", **options)["N"][0] == -4300


def test_a_resultant_moment_is_resolved_by_its_angle(saved):
    table = fs.read_loads(saved("N (kN),M (kNm),angle\n0,100,30\n0,100,90\n"))
    assert table[["Mx", "My"]].to_numpy() == pytest.approx(np.array([[50e6 * 3**0.5, 50e6], [0, 100e6]]))


def test_labels_stay_as_they_are(saved):
    content = "id,clause,bar,P_n,alpha_m,mass (kg),L_m,count\n007,1.1,2N,5,0.9,70,4,1\n008,1.10,3N,6,0.8,80,5,2\n"
    assert fs.read_table(saved(content)).iloc[1].to_dict() == {
        "id": "008", "clause": "1.10", "bar": "3N", "P_n": 6, "alpha_m": 0.8, "mass (kg)": 80, "L": 5000, "count": 2,
    }  # fmt: skip


def test_a_table_is_found_anywhere_in_a_workbook(workbook):
    placed = [["Loads"], [], *([None, *row] for row in ROWS)]
    assert loads(workbook({"Notes": [["Read me"], ["Revision", 2]], "Data": placed})) == EXPECTED
    as_text = [ROWS[0], ["A", "4.300", "120,5"], ["B", " -800", "1210,25"]]
    assert loads(workbook({"Data": as_text})) == EXPECTED


def test_of_two_sheets_with_tables_the_one_read_is_named(workbook):
    path = workbook({"Old": [ROWS[0], ["A", 1, 1]], "New": ROWS})
    with pytest.warns(fs.FibersecWarning, match="sheet 'Old' is read, though sheet 'New'"):
        fs.read_loads(path)
    assert loads(path, sheet="new") == EXPECTED
    with pytest.raises(fs.InputError, match="Did you mean 'New'"):
        fs.read_loads(path, sheet="Neu")


@pytest.mark.parametrize(
    ("cell", "cause"), [("#DIV/0!", "#DIV/0!"), ("=2*15", "no saved value"), (datetime.date(2026, 3, 8), "2026-03-08")]
)
def test_a_broken_cell_never_takes_the_default(workbook, cell, cause):
    path = workbook({"S": [["B", "D", "t", "fy", "fc", "r"], [400, 400, 12, 325, 60, cell]]})
    with pytest.raises(fs.InputError, match=f"row 2, column 'r'.*{cause}"):
        fs.read_sections(path)


def test_a_formula_gives_its_saved_value(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["name", "N (kN)"])
        sheet.write_formula(1, 0, '="A"', value="A")
        sheet.write_formula(1, 1, "=2*2150", value=4300)
    assert fs.read_table(tmp_path / "f.xlsx").to_dict("list") == {"name": ["A"], "N": [4.3e6]}


def test_a_merged_cell_holds_for_each_of_its_rows(workbook):
    rows = [["name", "B", "D", "t", "fy", "fc", "r"], [None, *["mm"] * 3, "MPa", "MPa", "cm"]]
    rows += [["A", 400, 400, 12, 325, 60, 3], ["B", 500, 500, 12, 325, 60]]
    path = workbook({"S": rows}, lambda sheet: [sheet.merge_cells(cells) for cells in ("A1:A2", "G3:G4")])
    assert [(section.name, section.tube.r) for section in fs.read_sections(path)] == [("A", 30), ("B", 30)]


def test_input_beyond_the_limits_is_refused(saved, workbook):
    with pytest.raises(fs.InputError, match="limit of 1,000,000 rows"):
        fs.read_loads(saved("N (kN)\n" + "1\n" * (MOST_ROWS + 200)))
    with pytest.raises(fs.InputError, match="limit of 100,000 rows"):
        fs.read_sections(saved("D,t,fy,fc\n" + "400,12,325,60\n" * 100_200))
    with pytest.raises(fs.InputError, match="stray cells"):
        fs.read_loads(workbook({"S": ROWS}, lambda sheet: sheet.cell(900_000, 16_000, "x")))


@pytest.mark.parametrize(
    ("name", "rows"),
    [("CCFT_C+PBC", 1198), ("RCFT_C+PBC", 1078), ("CCFT_Beams", 57), ("RCFT_Beams", 125), ("CCFT_Other", 64),
     ("RCFT_Other", 69)],
)  # fmt: skip
def test_the_column_database_reads_whole(public_data, name, rows):
    path = public_data / "column-tests" / f"{name}.csv"
    table = fs.read_table(path)
    assert len(table) == rows
    assert not table.filter(like="_units").size
    # A unit that was misread would put a value far outside these.
    assert (
        table["Fy"].between(150, 1200).all() and table["fc"].between(5, 200).all() and table["t"].between(0.4, 30).all()
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*taken as a cylinder strength")
        sections = fs.read_sections(path, columns={"fu": None})
    assert [section.tube.D for section in sections] == list(table["D" if name[0] == "C" else "H"])
    if "L" in table:
        usual = (table["L"] / [section.tube.D for section in sections]).between(0.5, 80)
        assert set(table["Specimen"][~usual]) <= {"CSC50SC3"}  # the file gives it L = 60 mm, at a depth of 203


def test_a_length_may_be_a_multiple_of_another(saved):
    path = saved("D,D_units,L,L_units\n4,in,3,ratio_D\n200,mm,2,m\n")
    assert list(fs.read_table(path)["L"]) == pytest.approx([304.8, 2000])
