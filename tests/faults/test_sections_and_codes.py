"""Input that could be taken to mean something else, and the design codes' finer rules."""

import math

import numpy as np
import pytest
import shapely

import fibersec as fs
from fibersec.methods import AIJ, AISC360, EC4

KSI, INCH, KIP = 6.894757293168, 25.4, 4448.2216152605
KIP_FT = KIP * 12 * INCH
MATERIALS = {"steel": fs.Steel(350), "concrete": fs.Concrete(40)}
out_of_scope = pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")


def hss():
    return fs.tube("HSS10x6x3/8 A500C", concrete=fs.Concrete(5 * KSI, E=3900 * KSI))


def shs():
    return fs.tube("SHS 200x200x8 hot S355", concrete=fs.Concrete(30))


@out_of_scope
def test_a_fully_rounded_square_is_a_circle():
    rounded, circle = fs.rectangular_cft(600, 600, 4, r=300, **MATERIALS), fs.circular_cft(600, 4, **MATERIALS)
    details = fs.strength(rounded, method="aisc360").details
    assert details["class"] == "slender" and details["Pno_kN"] == pytest.approx(10173, abs=1)
    for method in "aisc360", "ec4", "aij":
        assert fs.strength(rounded, 3e6, method=method).M == pytest.approx(fs.strength(circle, 3e6, method=method).M)
    assert rounded.with_model("sakino").part("core").material == circle.with_model("sakino").part("core").material


@pytest.mark.parametrize("sizes", [(400, 400, 12, 190), (300, 500, 12, 150)], ids=["near-circle", "round-ended"])
def test_rules_for_flat_walls_warn_on_round_ones(sizes):
    section = fs.rectangular_cft(*sizes, **MATERIALS)
    for apply in lambda: fs.strength(section, method="aisc360"), lambda: section.with_model("denavit-hajjar"):
        with pytest.warns(fs.RangeWarning, match="nearly round"):
            apply()


def test_a_modulus_that_the_law_ignores_is_named():
    def column(**concrete):
        return fs.column(fs.circular_cft(400, 6, steel=fs.Steel(325), concrete=fs.Concrete(60, **concrete)), 16000)

    with pytest.warns(fs.FibersecWarning, match="E = 12000.*ignores E.*creep"):
        column(E=12000)
    euler = math.pi**3 / 64 * (205000 * (400**4 - 388**4) + 12000 * 388**4) / 16000**2
    assert 0.6 * euler < column(E=12000, law="linear").N_max < euler


@pytest.mark.parametrize("law", ["parabola", "popovics", fs.Law.from_points([0, 0.002, 0.004], [0, 40, 30])])
def test_creep_stretches_any_law(law):
    strain = np.linspace(-0.001, 0.006, 50)
    short, long = fs.Concrete(40, law=law), fs.Concrete(40, law=law, creep=1.5)
    assert long.law.stress(2.5 * strain) == pytest.approx(short.law.stress(strain), abs=1e-9)


def test_a_metric_name_has_no_fractions():
    section = fs.tube("SHS400x400x12_5 hot S355", concrete=fs.Concrete(40))
    assert section.part("tube").outline.area == pytest.approx(19200, rel=1e-3)
    with pytest.raises(fs.InputError):
        fs.tube("SHS400x400x12/5 hot S355", concrete=fs.Concrete(40))


def test_bars_lie_in_a_core_that_is_itself_embedded():
    concrete = fs.Concrete(40)
    parts = [
        fs.Part(fs.shapes.circle(600), concrete, "cover"),
        fs.Part(fs.shapes.circle(520), concrete, "core", embedded=True),
    ]
    section = fs.Section([*parts, fs.bars_on_circle(12, 230, 25, fs.Steel(500))])
    assert [outline.area for outline in section.outlines] == pytest.approx([70372, 206481, 5890], abs=1)


def test_bars_may_touch_but_not_stick_out_unnoticed():
    concrete = fs.Part(shapely.box(-150, -250, 150, 250), fs.Concrete(40))
    bundle = fs.Section([concrete, fs.bars([(0, -200), (25, -200)], 25, fs.Steel(500))])
    assert bundle.outlines[1].area == pytest.approx(math.pi * 25**2 / 2, rel=1e-4)
    with pytest.warns(fs.FibersecWarning, match=r"partly outside.*\(150, 0\)"):
        fs.Section([concrete, fs.bars([(0, 0), (150, 0)], 25, fs.Steel(500))])


def test_simple_superposition_refuses_a_concrete_beam():
    concrete = fs.Part(shapely.box(-150, -250, 150, 250), fs.Concrete(40))
    for parts in [concrete], [concrete, fs.bars([(0, -200)], 25, fs.Steel(500))]:
        with pytest.raises(fs.InputError, match=r"imple.superposition"):
            fs.strength(fs.Section(parts), method="simple-superposition")


def test_the_bow_follows_the_members_length():
    def moment(angle=0, **options):
        return fs.strength(shs(), 1200e3, angle, method=EC4(design=True, L=4200, **options)).M / 1e6

    assert moment() == pytest.approx(73.4, abs=0.05)
    assert moment(member_length=6000) == pytest.approx(35.3, abs=0.05)
    assert moment(90, end_ratio=-1, end_ratio_y=1) == pytest.approx(moment())
    assert moment(transverse_load=True) == pytest.approx(1.1 * moment())  # β is 1, not 1.1


def test_a_members_length_does_not_shorten_its_other_axis():
    def moment(**lengths):
        return fs.strength(shs(), 500e3, 90, method=EC4(L=4000, Ly=8000, **lengths)).M

    assert moment(member_length=4000) == moment()
    with pytest.warns(fs.FibersecWarning, match="can sway"):
        moment(member_length=3000)


def test_round_off_in_a_moment_changes_no_verdict():
    found = fs.check(shs(), 1650e3, [0, 1e3, 20e6], method=EC4(design=True, L=6000))
    assert found.utilization[:2] == pytest.approx([0.971, 0.971], abs=5e-4)
    assert [route.split()[0] for route in found.to_frame()["route"]] == ["buckling", "buckling", "compression"]


@pytest.mark.parametrize(("analysis", "B1"), [("effective-length", 1.353), ("direct", 1.688)])
def test_B1_takes_the_stiffness_of_the_analysis(analysis, B1):
    details = fs.strength(hss(), 200 * KIP, 90, method=AISC360(L=168 * INCH, design=True, analysis=analysis)).details
    assert details["B1_y"] == pytest.approx(B1, abs=3e-3) and details["analysis"] == analysis


@pytest.mark.parametrize("code", ["ec4", "aisc360", "aij"])
def test_a_steel_shape_is_not_taken_for_bars(code):
    shape = shapely.box(-80, -100, 80, 100) - shapely.box(-80, -88, -4, 88) - shapely.box(4, -88, 80, 88)
    section = fs.circular_cft(400, 10, bars=fs.Part(shape, fs.Steel(355), "I", embedded=True), **MATERIALS)
    with pytest.raises(fs.InputError, match="'I'"):
        fs.strength(section, method=code)


def test_a_certified_F_is_not_cut():
    details = fs.strength(fs.tube("BCR295 400x400x12", concrete=fs.Concrete(40)), method=AIJ(design=True)).details
    assert (details["F_MPa"], details["Fc_MPa"], details["edition"]) == (295, 40, "2008")


def test_aisc_limits_and_flats_are_those_in_inches():
    assert fs.tube("HSS10.000x0.500 A500C", concrete=fs.Concrete(30)).part("tube").material.fy == pytest.approx(
        50 * KSI
    )
    bars = fs.bars_on_circle(4, 100, 20, fs.Steel(80 * KSI))
    section = fs.circular_cft(400, 12, steel=fs.Steel(350), concrete=fs.Concrete(3 * KSI), bars=bars)
    assert fs.strength(section, method="aisc360").M > 0  # with no warning
    assert fs.strength(hss(), method="aisc360").details["wall_slenderness"] == pytest.approx(25.7, abs=0.06)


def test_a_step_in_a_code_is_explained():
    def note(fc):
        section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(350), concrete=fs.Concrete(fc))
        return fs.check(section, 3e6, 300e6, method="aisc360").to_frame()["note"][0]

    assert "Just above, Appendix 2" in note(69) and "fc = 69.1 is above 69" in note(69.1) and not note(40)
    free, capped = (fs.strength(shs(), 450e3, method=EC4(cap_mu=cap)).details for cap in (False, True))
    assert free["mu_d"] > 1 and "cap_mu=True" in free["note"] and not capped["note"]


def test_aisc_design_example_I6():
    section, method = hss(), AISC360(L=168 * INCH)
    details = fs.strength(section, method=method).details
    assert [details[f"{name}_kN"] * 1e3 / KIP for name in ("Pno", "Pe_y", "Pn")] == pytest.approx(
        [729, 769, 490], rel=0.01
    )
    assert method.axial_limits(section)[0] / KIP == pytest.approx(-520, rel=0.01)
    points = fs.strength(section, np.array([388, 209, 105, 0]) * KIP, method="aisc360")  # E, C, D and B
    assert points.M / KIP_FT == pytest.approx([125, 156, 161, 156], rel=0.01)


def test_the_en_1994_example_of_dujmovic_et_al():
    bars, concrete = fs.bars_on_circle(10, 125.8, 16, fs.Steel(460)), fs.Concrete(40, E=35000)
    section = fs.circular_cft(406.4, 10, steel=fs.Steel(355), concrete=concrete, bars=bars)
    details = fs.strength(section, 6000e3, method=EC4(design=True, L=4500, creep=1.28)).details
    assert details["Npl_kN"] == pytest.approx(8299, rel=3e-3)
    assert fs.strength(section, method="ec4").details["Npl_kN"] == pytest.approx(9956, rel=3e-3)
    assert details["Mpl_x_kNm"] == pytest.approx(707, rel=3e-3)
    assert 0.90 <= round(details["chi"], 2) <= 0.91
    assert details["Mpl_N_kNm"] == pytest.approx(411, rel=3e-3)
