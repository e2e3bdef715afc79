"""End ratios from the moments at several stations. Each expected ratio is worked by hand."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs

SECTION = fs.rectangular_cft(300, 300, 12, 30, steel=fs.Steel(325), concrete=fs.Concrete(40))
MEMBER = "member,B,D,t,r,fy,fc,L\nC1,300,300,12,30,325,40,8000\n"
HEADER = "member,case,station,N (kN),Mx (kNm),My (kNm)\n"


def loads(*points, header=HEADER):
    return header + "".join(f"C1,E,{','.join(map(str, point))}\n" for point in points)


def utilization(N, Mx, My, x, y, code=fs.methods.EC4):
    return fs.check(SECTION, N * 1e3, Mx * 1e6, My * 1e6, method=code(L=8000, end_ratio=x, end_ratio_y=y)).utilization


def ratios(done):
    return list(done.table.loc[0, ["end_ratio", "end_ratio_y"]])


@pytest.mark.parametrize("code", [fs.methods.EC4, fs.methods.AISC360, fs.methods.AIJ])
def test_equal_signs_are_single_curvature_and_the_greatest_moments_act_together(check, code):
    done = check(MEMBER, loads((0, 2000, 100, 10), (8000, 2000, 50, -40)), "-m", code.name)
    assert ratios(done) == [0.5, -0.25]
    assert list(done.table.loc[0, ["N_kN", "Mx_kNm", "My_kNm"]]) == [2000, 100, -40]
    assert done.table["utilization"][0] == pytest.approx(utilization(2000, 100, 40, 0.5, -0.25, code))
    assert "equal sign are taken as single curvature" in done.err and "Warning" not in done.err


def test_double_curvature_against_aisc_by_hand(check):
    """With Cm = 0.2, B1 is 1. With N/Pn above 0.2, H1-1a is linear, so it is the utilization itself."""
    As, Ac, Is, Ic = 300**2 - 276**2, 276**2, (300**4 - 276**4) / 12, 276**4 / 12
    Pno = 325 * As + 0.85 * 40 * Ac
    Pe = math.pi**2 * (2e5 * Is + min(0.9, 0.45 + 3 * As / 300**2) * 0.043 * 2300**1.5 * 40**0.5 * Ic) / 8000**2
    a = (2 * 325 * 300 * 12 + 34 * 276 * 12) / (4 * 12 * 325 + 34 * 276)  # the depth of the neutral axis
    Mp = 325 * (276 * 12 * 288 + 12 * (a**2 + (300 - a) ** 2)) + 34 * 276 * (a - 12) ** 2 / 2
    ends = loads(("I", 2000, 150, 0), ("J", 2000, -150, 0))
    done = check(MEMBER.replace(",30,", ",0,"), ends, "-m", "aisc360(interaction=H1)")
    assert done.table["utilization"][0] == pytest.approx(2e6 / (Pno * 0.658 ** (Pno / Pe)) + 8 / 9 * 150e6 / Mp)


@pytest.mark.parametrize(
    ("near", "middle", "far"),
    [
        ("I", "mid", "J"),
        ("I[12]", "2/4", "J[13]"),
        ("Top", "Middle", "Bottom"),
        ("柱脚", "中央", "柱頭"),
        ("0.3", "4.15", "8"),
        ("0 m", "4000 mm", "8 m"),
        ("0%", "50%", "100%"),
    ],
)
def test_stations_are_distances_or_words(check, near, middle, far):
    done = check(MEMBER, loads((middle, 1000, 25, 0), (far, 1000, -50, 0), (near, 1000, 100, 0)), "-m", "ec4")
    assert ratios(done)[0] == -0.5 and done.table["message"][0] == ""


@pytest.mark.parametrize(
    ("points", "expected", "said"),
    [
        ([(0, 1000, 100, 20)], (100, 20, 1, 1), "only one station"),
        ([(0, 1000, 100, 20), (4, 1000, 130, 5), (8, 1000, -50, -10)], (130, 20, 1, -0.5), "not linear"),
        ([(0, 1000, 0, 0), (4, 1000, 130, 0), (8, 1000, 0, 0)], (130, 0, 1, 1), "not linear"),
        ([(0, 1000, 100, 0), (0, 1000, 60, 0), (8, 1000, -50, 0)], (100, 0, 1, 1), "an envelope"),
        ([("I", 1000, 100, 0), ("mid", 1000, -20, 0)], (100, 0, 1, 1), "which are the two ends"),
        ([("left", 1000, 100, 0), ("right", 1000, -20, 0)], (100, 0, 1, 1), "which are the two ends"),
    ],
)
def test_where_the_ends_do_not_tell_the_moment_is_uniform_and_that_is_said(check, points, expected, said):
    done = check(MEMBER, loads(*points), "-m", "ec4")
    assert ratios(done) == list(expected[2:]) and said in done.err and said in done.table["message"][0]
    assert done.table["utilization"][0] == pytest.approx(utilization(1000, *expected))


def test_the_rows_of_an_envelope_give_no_ratio(check):
    header = HEADER.replace("\n", ",Step Type\n")
    done = check(MEMBER, loads((0, 1000, 100, 0, "Max"), (8, 1000, 20, 0, "Max"), header=header), "-m", "ec4")
    assert ratios(done) == [1, 1] and "an envelope" in done.err


def test_unequal_shears_reveal_a_load_between_two_stations(check):
    header = HEADER.replace("\n", ",Vy (kN)\n")
    done = check(MEMBER, loads((0, 1000, 100, 0, 60), (8, 1000, -20, 0, -30), header=header), "-m", "ec4")
    assert ratios(done)[0] == 1 and "may give a greater moment than the table has" in done.err
    assert done.table["Vy_kN"][0] == 60


def test_a_repeated_station_with_the_same_moments_is_no_envelope(check):
    done = check(MEMBER, loads((0, 1, 100, 0), (4, 1, 25, 0), (4, 1, 25.01, 0), (8, 1, -50, 0)), "-m", "ec4")
    assert ratios(done)[0] == -0.5


@pytest.mark.parametrize("column", ["storey", "Unique Name"])
def test_the_storeys_and_frames_of_one_mark_are_members_of_their_own(check, column):
    points = [(0, 2000, 100, 0, 1), (8, 2000, -100, 0, 1), (0, 500, 120, 0, 2), (8, 500, 120, 0, 2)]
    done = check(MEMBER, loads(*points, header=HEADER.replace("\n", f",{column}\n")), "-m", "ec4")
    assert list(done.table.loc[0, ["load_row", "end_ratio", "cases"]]) == [2, -1, 2]


def test_the_least_axial_force_governs_where_compression_helps(check):
    done = check(MEMBER.replace("8000", "1000"), loads((0, 400, 500, 0), (1, -100, 0, 0)), "-m", "ec4")
    assert list(done.table.loc[0, ["N_kN", "Mx_kNm", "cases"]]) == [-100, 500, 1]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        (["-m", "ec4", "--set", "end_ratio=0"], [0.5, 0]),
        (["-m", "ec4", "--set", "end_ratio=1"], [1, 1]),
        (["-m", "ec4(end_ratio=1)"], [1, 1]),
        (["-m", "ec4(transverse_load=true)"], [1, 1]),
    ],
)
def test_a_given_ratio_is_the_least_that_is_used(check, options, expected):
    assert ratios(check(MEMBER, loads((0, 2000, 100, 10), (8, 2000, 50, -40)), *options)) == expected


def test_with_no_stations_the_given_ratio_holds(check):
    done = check(MEMBER, "member,N (kN),Mx (kNm)\nC1,2000,100\n", "-m", "ec4", "--set", "end_ratio=-0.5")
    assert done.table["utilization"][0] == pytest.approx(utilization(2000, 100, 0, -0.5, -0.5))
    assert "no column of stations" in done.err


def test_stations_that_span_only_a_part_of_the_length_get_a_warning(check):
    assert "The stations span 4000 mm" in check(MEMBER, loads(("0 m", 1, 100, 0), ("4 m", 1, 0, 0)), "-m", "ec4").err


def test_a_method_with_no_length_checks_each_station_alone(check):
    done = check(MEMBER, loads((0, 2000, 100, 10), (8, 2000, 50, -140)), "-m", "plastic")
    assert list(done.table.loc[0, ["station", "Mx_kNm", "My_kNm"]]) == ["8", 50, -140]


def test_both_ends_may_stand_in_one_row(check):
    table = "member,N (kN),Mx_i (kNm),Mx_j (kNm),My top (kNm),My bottom (kNm)\nC1,2000,100,50,10,-40\nC1,10,0,0,0,0\n"
    done = check(MEMBER, table, "-m", "ec4")
    assert done.table["utilization"][0] == pytest.approx(utilization(2000, 100, 40, 0.5, -0.25))
    assert "Warning" not in done.err
    assert "has no column Mx_j" in check(MEMBER, "member,N (kN),Mx_i (kNm)\nC1,1,1\n").err
    assert "Say which is which" in check(MEMBER, "member,N (kN),Mx_i (kNm),Mx_j (kNm),M2 (kNm)\nC1,1,1,1,1\n").err


@pytest.mark.parametrize("far_N", [2000, -2000])
def test_end_actions_have_the_other_sign(check, far_N):
    done = check(MEMBER, loads(("I", 2000, 100, 10), ("J", far_N, -50, 40)), "-m", "ec4", "--end-actions")
    assert ratios(done) == [0.5, -0.25]
    assert done.table["utilization"][0] == pytest.approx(utilization(2000, 100, 40, 0.5, -0.25))


@pytest.mark.parametrize(
    ("table", "options", "said"),
    [
        (loads(("I", 2000, 100, 0), ("J", -1990, -50, 0)), [], "add --end-actions"),
        (loads((0, 1, 1, 0), (1, 1, 1, 0), (2, 1, 1, 0)), ["--end-actions"], "row 4: --end-actions needs the two ends"),
        ("member,N (kN)\nC1,1\n", ["--end-actions"], "has no stations"),
    ],
)
def test_signs_in_doubt_are_refused(check, table, options, said):
    done = check(MEMBER, table, "-m", "ec4", *options)
    assert done.status == 2 and said in done.err


@given(st.lists(st.integers(-150, 150), min_size=3, max_size=3), st.integers(100, 3000))
def test_no_diagram_is_worse_than_uniform_or_better_than_its_greatest_moment_in_double_curvature(check, moments, N):
    found = check(MEMBER, loads(*((x, N, M, 0) for x, M in enumerate(moments))), "-m", "ec4").table["utilization"][0]
    turned = check(MEMBER, loads(*((-x, N, -M, 0) for x, M in enumerate(moments))), "-m", "ec4").table["utilization"][0]
    low, high = (utilization(N, max(map(abs, moments)), 0, ratio, ratio) for ratio in (-1, 1))
    assert low - 1e-7 <= found <= high + 1e-7 and turned == pytest.approx(found)


def test_an_export_with_a_title_units_and_a_meshed_frame(check):
    export = """TABLE:  Element Forces - Columns
Story,Column,Unique Name,Output Case,Case Type,Step Type,Station,P,V2,V3,T,M2,M3,Element,Elem Station,Location
,,,,,,m,kN,kN,kN,kN-m,kN-m,kN-m,,m,
Story1,C1,17,DCmp3,Combination,,0,-2000,6.25,6.25,0.1,10,100,17-1,0,
Story1,C1,17,DCmp3,Combination,,4,-2000,6.25,6.25,0.1,-15,75,17-1,4,
Story1,C1,17,DCmp3,Combination,,4,-2000,6.25,6.25,0.1,-15,75,17-2,0,
Story1,C1,17,DCmp3,Combination,,8,-2000,6.25,6.25,0.1,-40,50,17-2,4,
"""
    columns = [f"--column={pair}" for pair in ("Mx=M3", "My=M2", "Vy=V2", "Vx=V3")]
    done = check(MEMBER, export, "-m", "ec4", "--compression-negative", *columns)
    assert done.table["utilization"][0] == pytest.approx(utilization(2000, 100, 40, 0.5, -0.25))
    assert done.table["case"][0] == "DCmp3" and "Warning" not in done.err


@pytest.mark.parametrize("name", ["ENV({})", "Comb1 {}", "U_{}imum"])
def test_an_envelope_in_the_name_of_a_case_is_one(check, name):
    members = "member,designation,fc,L (m),method\nC1,BCR295 350x350x9,36,8,ec4\n"
    rows = ("max", 0, 1500, 300), ("max", 8, 1500, -100), ("min", 0, 2800, 100), ("min", 8, 2800, -150)
    table = "".join(f"C1,{name.format(bound)},{x},{N},{M}\n" for bound, x, N, M in rows)
    done = check(members, f"member,case,station (m),N (kN),Mx (kNm)\n{table}")
    section = fs.tube("BCR295 350x350x9", concrete=fs.Concrete(36), integration="exact")
    expected = fs.check(section, 2.8e6, 300e6, method=fs.methods.EC4(L=8000)).utilization
    assert done.table["utilization"][0] == pytest.approx(expected, rel=1e-4)
    assert "envelope" in done.err


def test_a_moment_between_the_ends_is_not_passed_over(check):
    members = "member,designation,fc,L (m),method\nC1,BCR295 350x350x9,36,8,ec4\n"
    done = check(members, "member,N (kN),Mx_i (kNm),Mx_j (kNm),Mx_mid (kNm)\nC1,1000,100,-100,400\n")
    assert (done.status, "own row" in done.err) == (2, True)


def test_another_method_says_what_it_does_not_keep(check):
    members = 'member,designation,fc,method\nC1,BCR295 350x350x9,36,"ec4(L=8 m, design=true)"\n'
    assert "does not keep L and design" in check(members, "member,N (kN)\nC1,1000\n", "--method", "aisc360").err
