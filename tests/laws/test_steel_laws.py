import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from opensees_rig import material_stresses

import fibersec as fs
from fibersec import laws
from fibersec.materials.straighten import straight_points


@given(st.floats(1.5, 200), st.floats(235, 960))
def test_ramberg_osgood_inverts_its_formula(n, fy):
    law = fs.Steel(fy, law=laws.RambergOsgood(n)).law
    stress = fy * np.linspace(0, 100 ** (1 / n), 300)
    strain = stress / 205000 + 0.002 * (stress / fy) ** n
    assert law(strain) == pytest.approx(stress, abs=1e-5 * law(1.0))
    assert law(-strain) == pytest.approx(-stress, abs=1e-5 * law(1.0))


def test_ramberg_osgood_stops_at_fu():
    assert fs.Steel(300, fu=360, law=laws.RambergOsgood(10)).law([-0.5, 0.5]) == pytest.approx([-360, 360])


@pytest.mark.parametrize("hardening", [0.0, 0.02])
def test_menegotto_pinto_is_the_first_branch_of_steel02(hardening):
    strain = np.linspace(0, 0.03, 300)
    theirs = material_stresses(strain, "Steel02", 325.0, 205000.0, hardening, 15.0, 0.925, 0.15)
    assert fs.Steel(325, hardening=hardening, law="menegotto-pinto").law(strain) == pytest.approx(theirs, abs=0.02)


def test_cold_formed_has_four_slopes():
    law = fs.Steel(400, E=200000, fu=450, law="cold-formed").law
    assert law([0.0015, 0.002, 0.0045, 0.0145, 0.2, -0.002]) == pytest.approx([300, 350, 400, 410, 450, -350])


@pytest.mark.parametrize(
    ("w", "points"),
    [
        (1.25, [(1, 1), (4.3376, 1 / 0.898), (7.9276, 0.93125)]),
        (1.8, [(1, 1), (4.59, 0.8174)]),
        (3.0, [(0.73577, 0.73577), (4.59 * 0.73577, 0.569)]),
    ],
)
def test_sakino_tube_of_each_type(w, points):
    law = fs.Steel(500, E=200000, law=laws.SakinoTube(w / 0.05)).law
    strain, stress = np.array([(-9, -1), (-1, -1), *points, (100, points[-1][1])]).T
    assert law(0.0025 * strain) == pytest.approx(500 * stress, rel=2e-5)


def test_sakino_tube_is_guarded_at_both_ends():
    strain = np.linspace(0, 0.2, 4001)
    assert fs.Steel(300, fu=380, law=laws.SakinoTube(10)).law(strain).max() == pytest.approx(380, rel=1e-3)
    with pytest.warns(fs.RangeWarning, match="taken as zero"):
        assert fs.Steel(900, law=laws.SakinoTube(150)).law(strain).min() == pytest.approx(0, abs=1e-9)


def test_denavit_hajjar_rectangular_wall():
    # B/t = 80 and ey = 0.0016: w = 3.2, R = 0.128, buckling at 0.56143 ey, slope -0.15456 E, foot 0.64912 fy.
    law = fs.Steel(320, E=200000, fu=450, law=laws.DenavitHajjarTube(80)).law
    assert law([0.56143 * 0.0016, 0.05]) == pytest.approx([0.56143 * 320] * 2, rel=1e-4)  # buckles below its foot
    assert law.tangent(-0.00161) == pytest.approx(2000, rel=1e-3)
    assert law(-120 * 0.0016) == pytest.approx(-450)
    # B/t = 55: w = 2.2, R = 0.088, buckling at 0.97756 ey, slope -E/30, foot 0.94152 fy.
    law = fs.Steel(320, E=200000, law=laws.DenavitHajjarTube(55)).law
    assert law([0.97756 * 0.0016, 0.05]) == pytest.approx([0.97756 * 320, 0.94152 * 320], rel=1e-4)
    assert law.tangent(0.002) == pytest.approx(-200000 / 30)


def test_denavit_hajjar_circular_wall():
    # D/t = 40: hoop tension 0.0684 fy, so von Mises gives 0.96404 fy and 1.03244 fy.
    law = fs.Steel(320, E=200000, fu=320, law=laws.DenavitHajjarTube(40, "circular")).law
    assert law([-0.01, 0.01, 0.5]) == pytest.approx(320 * np.array([-1.03244, 0.96404, 0.96404]), rel=1e-5)
    # D/t = 125: R = 0.2, buckling at 2.07900 ey, foot 0.85 of the stress there.
    law = fs.Steel(320, E=200000, fu=320, law=laws.DenavitHajjarTube(125, "circular")).law
    assert law([2.079 * 0.0016, 2.079 * 0.0016 + 0.003, 0.5]) == pytest.approx([320, 300, 272], rel=1e-4)


def test_corner_steel_by_karren():
    # fu/fy = 1.4 and ri/t = 1.5: Bc = 1.77076, m = 0.2008, kc = 1.63230.
    flat = fs.Steel(300, fu=420, law="cold-formed")
    corner = laws.corner_steel(flat, t=12, r=30)
    assert (corner.fy, corner.recipe) == (pytest.approx(489.69, rel=1e-5), flat.recipe)
    assert laws.corner_steel(flat, 12, 30, "abdel-rahman").fy == pytest.approx(413.81, rel=2e-5)
    section = fs.rectangular_cft(400, 400, 12, 30, steel=flat, concrete=fs.Concrete(40), corner_steel=corner)
    arcs = np.pi * (30**2 - 18**2)
    assert section.properties.tension_load == pytest.approx(-300 * 4 * 340 * 12 - 489.69 * arcs, rel=1e-5)
    with pytest.warns(fs.RangeWarning, match="Karren"):
        assert laws.corner_steel(fs.Steel(700, fu=720), 10, 200).fy == 700


@pytest.mark.parametrize(
    "material",
    [fs.Steel(325, law="ramberg-osgood"), fs.Concrete(40), fs.Concrete(80, law=laws.WithTension("sakino-sun"))],
)
def test_straight_lines_keep_their_tolerance(material):
    strain = np.concatenate([-np.geomspace(1e-7, 0.5, 5000), np.geomspace(1e-7, 0.5, 5000)])
    exact = material.law(strain)
    lines = np.interp(strain, *straight_points(material.law, 1e-3))
    assert (np.abs(lines - exact) <= 1.05e-3 * np.maximum(np.abs(exact), 0.01 * np.abs(exact).max())).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fs.Steel(325, law="sakino-tube"), "model 'sakino'"),
        (lambda: fs.Steel(325, law="denavit-hajjar-tube"), "slenderness"),
        (lambda: fs.Steel(325, hardening=0.01, law="ramberg-osgood"), "is not used by"),
        (lambda: fs.Steel(325, fy_compression=300, law="menegotto-pinto"), "one yield stress"),
        (lambda: laws.RambergOsgood(0.1), "above 1"),
        (lambda: laws.MenegottoPinto(cR1=18.5), "below 1"),
        (lambda: laws.corner_steel(fs.Steel(325), 12, 30), "no fu"),
        (lambda: laws.corner_steel(fs.Steel(325, fu=490), 12, 12), "outer radius"),
    ],
)
def test_bad_options_are_refused(make, message):
    with pytest.raises(fs.InputError, match=message):
        make()
