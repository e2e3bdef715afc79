"""`fibersec check` with a schedule: the join, the options and the output."""

import math
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fibersec as fs

EXAMPLES = Path(__file__).parents[2] / "examples"
# With sharp corners, the squash load is fy (B² - b²) + fc b², where b = B - 2t.
SQUASH = {"C1": (325 * (400**2 - 380**2) + 40 * 380**2) / 1e3, "C2": (325 * (300**2 - 280**2) + 40 * 280**2) / 1e3}
MEMBERS = "member,B,D,t,fy,fc\nC1,400,400,10,325,40\nC2,300,300,10,325,40\n"
LOADS = "member,case,N (kN)\nC1,dead,5000\nC1,live,6000\nC2,dead,5500\nC2,live,1000\n"


def test_each_member_has_its_governing_case_worst_first(check):
    done = check(MEMBERS, LOADS, "-m", "plastic")
    assert done.status == 0
    assert done.table[["member", "case", "load_row", "cases"]].values.tolist() == [
        ["C2", "dead", 4, 2],
        ["C1", "live", 3, 2],
    ]
    assert list(done.table["utilization"]) == pytest.approx([5500 / SQUASH["C2"], 6000 / SQUASH["C1"]])
    assert "2 of 2 members ok" in done.err


def test_an_exceeded_member_gives_status_1(check):
    done = check(MEMBERS, LOADS + "C1,quake,11000\n", "-m", "plastic")
    assert (done.status, list(done.table["status"])) == (1, ["exceeded", "ok"])
    assert "1 EXCEEDED" in done.err


def test_members_have_their_own_section_lengths_and_method(check):
    members = (
        "符号,section,fc,L (m),Ly (m),method,design\nA,BCR295 400x400x12,36,6,,aij,\n"
        "B,RHS 400x300x12.5 hot S355,C40/50,8,4,ec4(creep=1),yes\nC,HSS16x0.5 A500 Gr. C,5 ksi,7,,aisc360,true\n"
    )
    sections = {
        "A": (fs.tube("BCR295 400x400x12", concrete=fs.Concrete(36)), fs.methods.AIJ(L=6000)),
        "B": (
            fs.tube("RHS 400x300x12.5 hot S355", concrete=fs.Concrete(40)),
            fs.methods.EC4(L=8000, Ly=4000, creep=1, design=True),
        ),
        "C": (
            fs.tube("HSS16x0.5 A500 Gr. C", concrete=fs.Concrete(34.47378647)),
            fs.methods.AISC360(L=7000, design=True),
        ),
    }
    loads = np.random.default_rng(0).uniform([-500, -200, -200], [3000, 200, 200], (150, 3)).round(1)
    rows = "".join(f"{'ABC'[i % 3]},{i},{N},{Mx},{My}\n" for i, (N, Mx, My) in enumerate(loads))
    table = check(members, "部材,ケース,N (kN),Mx (kNm),My (kNm)\n" + rows).table.set_index("member")
    for i, (name, (section, method)) in enumerate(sections.items()):
        every = fs.check(section, *(loads[i::3] * [1e3, 1e6, 1e6]).T, method=method)
        assert table["utilization"][name] == pytest.approx(every.utilization.max())
        assert table["case"][name] == str(3 * every.governing + i)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ("C1", " c1 "),
        ("C1", "Ｃ１"),
        ("C-1", "C − 1"),
        ("101", "101.0"),
        ("007", "7"),
        ("柱 1", "柱　１"),
        ("C1", "C 1"),
    ],
)
def test_names_match_as_people_and_spreadsheets_write_them(check, ours, theirs):
    done = check(f"member,D,t,fy,fc\n{ours},400,10,325,40\n", f"Frame,N (kN)\n{theirs},100\n")
    assert (done.status, list(done.table["member"])) == (0, [ours])


@pytest.mark.parametrize(("ours", "theirs"), [("1.1", "1.10"), ("C1", "C01"), ("1 11", "11 1"), ("C1", "C1a")])
def test_names_that_differ_do_not(check, ours, theirs):
    done = check(f"member,D,t,fy,fc\n{ours},400,10,325,40\n", f"Frame,N (kN)\n{theirs},100\n")
    assert (done.status, list(done.table["status"])) == (1, ["no-loads", "no-section"])


def test_a_name_with_no_match_is_listed_on_both_sides(check):
    done = check(MEMBERS + "C30,400,400,10,325,40\n", LOADS + "C3O,dead,1\nC3O,live,2\nC300,dead,1\n")
    assert done.status == 1
    assert done.table[["member", "status"]].values.tolist()[2:] == [
        ["C30", "no-loads"],
        ["C3O", "no-section"],
        ["C300", "no-section"],
    ]
    assert "Is 'C300' meant?" in done.table["message"][2] and "2 rows of loads" in done.table["message"][3]
    assert "in m.csv, but not in l.csv: C30" in done.err and "in l.csv, but not in m.csv: C3O, C300" in done.err


@pytest.mark.parametrize(
    "header",
    ["Member,Load Case", "Column,Load Case/Combo", "Element,OutputCase", "name,case", "member,name", "符号,荷重ケース"],
)
def test_the_columns_of_member_and_case_are_found(check, header):
    table = check(MEMBERS, LOADS.replace("member,case", header)).table
    assert table[["member", "case"]].values.tolist() == [["C2", "dead"], ["C1", "live"]]


def test_the_column_that_holds_the_schedules_names_is_taken(check):
    loads = "Column,Unique Name,N (kN)\nA,C1,100\nB,C2,200\n"
    assert list(check(MEMBERS, loads).table["N_kN"]) == [200, 100]


def test_two_columns_that_both_hold_them_are_not_guessed(check):
    loads = "Frame,Element,N (kN)\nC1,C2,100\nC2,C1,200\n"
    done = check(MEMBERS, loads)
    assert done.status == 2 and '--column "member=Frame"' in done.err
    assert check(MEMBERS, loads, "--column", "member=Element").table.set_index("member")["N_kN"]["C1"] == 200


def test_a_name_that_two_different_members_share_fails_both(check):
    done = check(MEMBERS + "c1,300,300,10,325,40\n", LOADS)
    assert (done.status, list(done.table["status"])) == (1, ["ok", "failed", "failed"])
    assert "the rows 2, 4 have this name, and differ" in done.err


def test_a_member_that_is_listed_twice_is_checked(check):
    done = check(MEMBERS + "C1,400,400,10,325,40\n", LOADS)
    assert done.status == 0 and "The rows 2, 4 list the same member" in done.err


def test_a_mark_on_several_storeys_is_joined_by_storey(check):
    members = "階,符号,B,D,t,fy,fc\n1F,C1,400,400,10,325,40\n2F,C1,300,300,10,325,40\n"
    done = check(members, "Story,Column,N (kN)\n2f,C1,3000\n1F,C1,6000\n3F,C1,10\n", "-m", "plastic")
    assert done.table[["storey", "status"]].values.tolist() == [["1F", "ok"], ["2F", "ok"], ["3F", "no-section"]]
    assert list(done.table["utilization"][:2]) == pytest.approx([6000 / SQUASH["C1"], 3000 / SQUASH["C2"]])


@pytest.mark.parametrize(("storey", "statuses"), [("1", ["ok", "no-section"]), ("1-2", ["ok"])])
def test_a_section_for_one_storey_does_not_vouch_for_the_others(check, storey, statuses):
    done = check(f"member,storey,D,t,fy,fc\nC1,{storey},400,10,325,40\n", "member,storey,N (kN)\nC1,1,200\nC1,2,100\n")
    assert list(done.table["status"]) == statuses


@pytest.mark.parametrize(
    ("members", "loads", "said"),
    [
        (MEMBERS.replace("400,400,10", "400,400,x"), LOADS, "m.csv, row 2 (C1), column 't'"),
        (MEMBERS, LOADS + "C1,wind,#REF!\n", "its load in row 6 cannot be read"),
        (MEMBERS, LOADS.replace("C1,live", ",live"), "row 3 of the loads has no member"),
        (
            MEMBERS.replace("fc\n", "fc,method\n").replace("40\nC2", "40,ec2\nC2")[:-1] + ",aij\n",
            LOADS,
            "ec2 method covers",
        ),
        (MEMBERS.replace("fc\n", "fc,method\n").replace("40\nC2", "40,\nC2")[:-1] + ",aij\n", LOADS, "method is empty"),
    ],
)
def test_a_member_with_a_fault_has_no_number_and_the_others_go_on(check, members, loads, said):
    done = check(members, loads)
    table = done.table.set_index("member")
    assert (done.status, table["status"]["C1"], table["status"]["C2"]) == (1, "failed", "ok")
    assert math.isnan(table["utilization"]["C1"]) and said in done.err and table["message"]["C1"]


def test_options_supply_what_the_table_lacks(check):
    options = "--fc", "Fc40", "--fy", "325", "--set", "t=1 cm", "--set", "shape=square", "--set", "method=plastic"
    table = check("member,B\nC1,400\nC2,300\n", LOADS, *options).table
    assert list(table["utilization"]) == pytest.approx([5500 / SQUASH["C2"], 6000 / SQUASH["C1"]])


def test_an_option_fills_empty_cells_and_replaces_nothing(check):
    members = "member,B,D,t,fy,fc (ksi)\nC1,400,400,10,325,\nC2,300,300,10,325,5.801509509\n"
    done = check(members, LOADS, "--fc", "40", "--fy", "690", "-m", "plastic")
    assert list(done.table["utilization"]) == pytest.approx([5500 / SQUASH["C2"], 6000 / SQUASH["C1"]])
    assert "The option for fy is not used" in done.err


@pytest.mark.parametrize("option", [("--fy", "355"), ("--set", "grade=S355")])
def test_a_designation_keeps_its_own_grade(check, option):
    members = "member,section\nC1,STK400 400x10\nC2,CHS 400x10\n"
    table = check(members, LOADS, "--fc", "40", "-m", "plastic", *option).table.set_index("member")
    for name, fy in ("C1", 235), ("C2", 355):
        assert table["N_capacity_kN"][name] == pytest.approx(math.pi * (fy * 3900 + 40 * 190**2) / 1e3)


def test_lengths_and_switches_of_the_method_may_be_options(check):
    options = "-m", "ec4", "--set", "KL=4 m", "--set", "design=yes"
    assert set(check(MEMBERS, LOADS, *options).table["method"]) == {"ec4 (L=4000 mm, design=True)"}
    options = "--set", "method.creep=1", "--set", "method=ec4(design=true)", "--set", "L=4000"
    assert set(check(MEMBERS, LOADS, *options).table["method"]) == {"ec4 (L=4000 mm, design=True, creep=1)"}


def test_an_option_does_not_replace_what_a_designation_or_a_method_says(check):
    members = "member,section,fc,method\nC1,BCR295 400x400x12,40,ec4(L=8 m)\nC2,BCR295 400x400x12,40,ec4\n"
    done = check(members, LOADS, "--set", "L=4m", "--set", "r=0")
    assert list(done.table["method"]) == ["ec4 (L=8000 mm)", "ec4 (L=4000 mm)"]
    assert "The option for r is not used" in done.err


def test_several_methods_give_a_row_each_and_a_name_alone_keeps_the_rows_options(check):
    members = "member,D,t,fy,fc,L,method\nC1,400,10,325,40,4000,ec4(design=true)\n"
    done = check(members, "member,N (kN)\nC1,100\n", "-m", "ec4", "-m", "aij", "-o", "out.html")
    assert list(done.table["method"]) == ["ec4 (L=4000 mm, design=True)", "aij (L=4000 mm)"]
    assert "2 of 2 checks of members ok" in Path("out.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("members", "loads", "options", "said"),
    [
        (MEMBERS, LOADS, ["-m", "ec4"], "There is no length L"),
        (MEMBERS, LOADS, ["--set", "L=4m"], "L is not used by the strain-limit method"),
        (MEMBERS.replace("\n", ",2\n").replace("fc,2", "fc,K"), LOADS, [], "L and Ly are the buckling lengths"),
        (MEMBERS, LOADS.replace("\n", ",5\n").replace("),5", "),Vy (kN)"), [], "Shear is not checked"),
        (MEMBERS, LOADS, ["--compression-negative"], "read as tension"),
    ],
)
def test_what_is_left_unchecked_is_said(check, members, loads, options, said):
    assert said in check(members, loads, *options).err


@pytest.mark.parametrize(
    ("members", "loads", "options", "said"),
    [
        ("member,D,t,fy\nC1,400,10,325\n", LOADS, [], "--fc 36"),
        (MEMBERS, LOADS, ["--fc", "strong"], "fc = 'strong' is not a number"),
        (MEMBERS, LOADS, ["--set", "fc"], "needs a key and a value"),
        (MEMBERS, LOADS, ["--set", "lenght=4"], "--set lenght is not known"),
        (MEMBERS, LOADS, ["--set", "fc=1", "--fc", "2"], "fc is given twice"),
        (MEMBERS, LOADS, ["-m", "ec5"], "Did you mean"),
        (MEMBERS, "case,N (kN)\ndead,1\n", [], "l.csv has no column that names the members"),
        ("D,t,fy,fc\n400,10,325,40\n", LOADS, [], "m.csv has no column that names the members"),
        (MEMBERS, "member,N (kN),M3 (kNm)\nC1,1,1\n", [], "Say which is which"),
        (MEMBERS, LOADS, ["-o", "l.csv"], "would overwrite the input"),
        (MEMBERS, LOADS, ["-o", "out.docx"], "end the name with"),
    ],
)
def test_bad_input_is_refused_with_the_remedy(check, members, loads, options, said):
    done = check(members, loads, *options)
    assert (done.status, done.table) == (2, None) and said in done.err


def test_a_job_file_takes_none_of_a_schedules_options(command):
    done = command("check", EXAMPLES / "bcr295_column.toml", EXAMPLES / "loads.csv", "--fc", "36")
    assert done.status == 2 and "--fc is for a table of members" in done.err


def test_a_text_file_may_be_a_job_or_a_schedule(command):
    job = (EXAMPLES / "bcr295_column.toml").read_text(encoding="utf-8")
    assert len(command("check", "a.txt", "l.csv", a_txt=job, l_csv=LOADS).table) == 4
    assert len(command("check", "a.txt", "l.csv", a_txt=MEMBERS.replace(",", "\t")).table) == 2


def test_both_tables_may_be_sheets_of_one_workbook(command):
    book = openpyxl.Workbook()
    sheets = {
        "columns": [["Mark", "B", "D", "t", "fy", "fc"], ["101", 400, 400, 10, 325, 40]],
        "forces": [["Frame", "P", "M3"], [None, "kN", "kN-m"], [101.0, -5000, 0]],
    }
    for name, rows in sheets.items():
        list(map(book.create_sheet(name).append, rows))
    book.save("model.xlsx")
    options = "--sections-sheet", "columns", "--sheet", "forces", "--column", "Mx=M3", "--compression-negative"
    done = command("check", "model.xlsx", "model.xlsx", *options, "-m", "plastic")
    assert (done.status, done.table["utilization"][0]) == (0, pytest.approx(5000 / SQUASH["C1"]))


def test_shift_jis_with_semicolons_and_decimal_commas(command):
    Path("m.csv").write_bytes("柱リスト\r\n符号;B;D;t;fy;fc\r\n柱Ｃ１;400;400;10,0;325;40\r\n".encode("cp932"))
    Path("l.csv").write_bytes("部材\t位置\t軸力 (kN)\r\n柱C1\t柱頭\t4000.5\r\n柱C1\t柱脚\t5000\r\n".encode("utf-16"))
    table = command("check", "m.csv", "l.csv", "-m", "plastic").table
    assert (table["station"][0], table["utilization"][0]) == ("柱脚", pytest.approx(5000 / SQUASH["C1"]))


def test_a_folder_gets_the_table_the_workbook_and_the_report(check):
    members = "member,B,D,t,fy,fc,grid\nC1,400,400,10,325,40,7\n<b>C2,300,300,10,325,40,8\nC3,300,300,10,325,40,9\n"
    done = check(members, "member,N (kN)\nC1,6000\n<b>C2,9000\nC4,1\n", "-m", "plastic", "-o", "out", "--units", "US")
    assert (done.status, sorted(path.name for path in Path("out").iterdir())) == (
        1,
        ["check.csv", "check.html", "check.png", "check.xlsx"],
    )
    for table in pd.read_csv("out/check.csv"), pd.read_excel("out/check.xlsx", engine="openpyxl"):
        assert list(table["member"]) == ["<b>C2", "C1", "C3", "C4"] and list(table["grid"][:3]) == [8, 7, 9]
        assert table["N_kip"][0] == pytest.approx(9000 / 4.4482216152605)
    page = Path("out/check.html").read_text(encoding="utf-8")
    assert "<b>C2" not in page and "<tr class=bad><td>&lt;b&gt;C2" in page
    assert f"{math.ceil(9e6 / SQUASH['C2']) / 1e3:.3f}" in page and "N (kip)" in page
    assert "<td>C3</td><td>no-loads" in page and "<td>C4</td><td>no-section" in page


def test_the_report_is_written_even_if_nothing_matches(check):
    assert check(MEMBERS, "member,N (kN)\nX,1\n", "-o", "out").status == 1
    assert "0 of 2 members ok" in Path("out/check.html").read_text(encoding="utf-8")


@settings(max_examples=8)
@given(st.randoms(use_true_random=False))
def test_the_order_of_the_rows_does_not_matter(check, random):
    (first, *members), (second, *loads) = (
        (EXAMPLES / name).read_text(encoding="utf-8").splitlines() for name in ("schedule.csv", "forces.csv")
    )
    tables = [
        check("\n".join([first, *own]), "\n".join([second, *other])).table.drop(columns="load_row")
        for own, other in [(members, loads), (random.sample(members, 6), random.sample(loads, len(loads)))]
    ]
    pd.testing.assert_frame_equal(*tables, rtol=1e-7)
