"""Tables whose cells show one thing and hold another."""

import io

import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import fibersec as fs
from fibersec.cli import main

TUBE = "name,D,t,fy,fc"


@pytest.fixture
def written(tmp_path):
    def write(text):
        (tmp_path / "table.csv").write_text(text, encoding="utf-8")
        return tmp_path / "table.csv"

    return write


@pytest.mark.parametrize("array", [False, True])
def test_a_placeholder_for_a_formula_is_no_value(tmp_path, array):
    with xlsxwriter.Workbook(path := tmp_path / "loads.xlsx") as book:
        sheet = book.add_worksheet()
        for i, row in enumerate([["name", "N (kN)", "Mx (kNm)"], ["a", 5000, "=1.2*900+1.6*500"], ["b", 5000, 0]]):
            sheet.write_row(i, 0, row)
        if array:
            sheet.write_array_formula("C2:C3", "{=B2:B3*0.1}")
    with pytest.raises(fs.InputError, match=r"row 2.*recalculate it, and save it\.") as refusal:
        fs.read_loads(path)
    assert ("row 3" in str(refusal.value)) == array


@pytest.mark.parametrize(
    ("header", "value", "shown"),
    [
        ("ratio (%)", 0.3, "0%"),
        ("ratio (%)", 0.3, "0.0%"),
        ("ratio", 0.3, "0.00%"),
        ("ratio (%)", 30, "General"),
        ("ratio (%)", 30, '0"%"'),
        ("ratio (%)", 30, r"0\%"),
    ],
)
def test_a_percentage_is_read_as_it_is_shown(tmp_path, capsys, header, value, shown):
    sheet = (book := openpyxl.Workbook()).active
    sheet.append([*TUBE.split(","), f"axial_{header}"])
    sheet.append(["a", 400, 10, 325, 40, value])
    sheet["F2"].number_format = shown
    book.save(path := tmp_path / "sections.xlsx")
    assert main(["batch", str(path)]) == 0
    assert pd.read_csv(io.StringIO(capsys.readouterr().out))["axial_ratio"][0] == pytest.approx(0.3)
    assert fs.read_table(path)["axial_ratio"][0] == pytest.approx(0.3)


@pytest.mark.parametrize(
    "rows",
    [
        '",1000,2000,\n",1000,200,',
        'C2,",2000,\nC3,",200,',
        'C2,1000,2000,"\nC3,1000,200,"',
        '"C2,1000,2000,\n"C3,1000,200,',
    ],
)
def test_stray_quotation_marks_swallow_no_row(written, rows):
    with pytest.raises(fs.InputError, match=r"row 3.*ditto"):
        fs.read_loads(written(f"name,N (kN),Mx (kNm),note\nC1,1000,100,x\n{rows}\n"))


def test_a_note_may_run_over_lines(written):
    loads = fs.read_loads(written('name,N (kN),note\nC1,1000,"wind, snow, and\nrain"\nC2,900,\n'))
    assert loads["N"].tolist() == [1e6, 9e5]


@pytest.mark.parametrize(
    ("units", "options", "ton"),
    [
        ("Tonf,Tonf-m", {}, 9806.65),
        ("Tonf,Tonf-m", {"force_unit": "tf"}, 9806.65),
        ("t,t-m", {}, 9806.65),
        ("ton,tf-m", {"force_unit": "shortton"}, 8896.443),
    ],
)
def test_tons_in_force_exports(written, units, options, ton):
    loads = fs.read_loads(written(f"name,P,Mx\nText,{units}\nC1,100,10\n"), **options)
    assert (loads["N"][0], loads["Mx"][0]) == pytest.approx((100 * ton, 98.0665e6))


def test_tons_beside_feet_stay_in_doubt(written):
    with pytest.raises(fs.InputError, match="UK ton"):
        fs.read_loads(written("name,P,Mx\nText,Tonf,Tonf-ft\nC1,100,10\n"))


@pytest.mark.parametrize(
    ("column", "cell", "steel", "concrete"),
    [
        ("law", "linear", {}, {"law": "linear"}),
        ("hardening", "0.01", {"hardening": 0.01}, {}),
        ("creep", "1.5", {}, {"creep": 1.5}),
        ("steel_law", "menegotto-pinto", {"law": "menegotto-pinto"}, {}),
    ],
)
def test_a_column_of_a_materials_key_is_used(written, column, cell, steel, concrete):
    (section,) = fs.read_sections(written(f"{TUBE},{column}\na,400,10,325,40,{cell}\n"))
    assert [part.material for part in section.parts] == [fs.Steel(325, **steel), fs.Concrete(40, **concrete)]


def test_an_option_that_the_method_lacks_is_named(written, capsys):
    assert main(["batch", str(written(f"{TUBE},eps_cu\na,400,10,325,40,0.003\n")), "-m", "plastic"]) == 0
    assert "eps_cu is not used by the plastic method" in capsys.readouterr().err


def test_a_thin_wall_warns_once(written):
    with pytest.warns(fs.UnitsWarning) as caught:
        fs.read_sections(written(f"{TUBE}\na,400,0.5,325,40\n"))
    assert len(caught) == 1
