"""Confinement, limits by part, prestress, brittle bars and service stresses, against hand calculations."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

import fibersec as fs

REBAR, CONCRETE = fs.Steel(420, 200_000), fs.Concrete(30, eps0=0.002, E=25_000)


def mander_strength(pressure):
    return 30 * (-1.254 + 2.254 * math.sqrt(1 + 7.94 * pressure / 30) - 2 * pressure / 30)


def peak_of(section, part):
    return section.part(part).material.law.stress(np.linspace(0, 0.02, 20001)).max()


def square(legs=3, **options):
    bars = fs.bars_on_rectangle(3, 3, 400, 400, 25, REBAR)
    return fs.rectangular_rc(500, 500, CONCRETE, bars, fs.Ties(10, 100, REBAR, legs, **options))


@pytest.mark.parametrize(("legs", "gaps"), [(3, 8 * 175**2), (2, 4 * 375**2)])
def test_mander_in_a_square(legs, gaps):
    section, side = square(legs).with_model("mander"), 435
    ke = (1 - gaps / (6 * side**2)) * (1 - 90 / (2 * side)) ** 2 / (1 - 8 * math.pi * 12.5**2 / side**2)
    ratio = legs * math.pi * 25 / (100 * side)
    fcc = mander_strength(ke * ratio * 420)
    assert [part.name for part in section.parts] == ["cover", "core", "bars"]
    assert section.properties.parts["cover"].area == pytest.approx(500**2 - side**2)
    assert (peak_of(section, "core"), peak_of(section, "cover")) == pytest.approx((fcc, 30), rel=1e-4)
    assert section.part("core").strain_limit == pytest.approx(0.004 + 1.4 * 2 * ratio * 420 * 0.1 / fcc)
    assert section.part("cover").material.law.stress(0.005) == pytest.approx(0, abs=1e-9)
    assert section.with_model("mander").part("core").material == section.part("core").material


@pytest.mark.parametrize(("hoops", "power"), [(False, 1), (True, 2)])
def test_mander_in_a_circle(hoops, power):
    ties = fs.Ties(12, 60, REBAR, hoops=hoops)
    section, core = fs.circular_rc(500, CONCRETE, fs.bars_on_circle(8, 190, 25, REBAR), ties), 417
    ke = (1 - 48 / (2 * core)) ** power / (1 - 8 * 25**2 / core**2)
    pressure = 0.5 * ke * 4 * math.pi * 36 / (core * 60) * 420
    assert peak_of(section.with_model("mander"), "core") == pytest.approx(mander_strength(pressure), rel=1e-4)


def test_unequal_pressures_against_the_example_of_manders_chart():
    """Mander, Priestley and Park read 1.65 for pressures of 0.09 and 0.17 fc."""
    from fibersec.section.models.mander import _gain

    assert 1 + _gain(2.7 / 30, 5.1 / 30) == pytest.approx(1.65, abs=0.02)


def test_a_confined_section_ends_at_the_limit_of_its_core():
    section = square().with_model("mander").replace(integration="exact")
    found, limit = fs.strength(section, 1.5e6), section.part("core").strain_limit
    assert found.details["governing_part"] == "core"
    assert found.eps0 + found.kx * 217.5 == pytest.approx(limit)
    assert fs.moment_curvature(section, 1.5e6, max_strain=0.2).events["strain-limit"].M == pytest.approx(
        found.M, rel=1e-4
    )
    with pytest.warns(fs.FibersecWarning, match="eps_cu = 0.003 is not used"):
        fs.strength(section, method=fs.methods.StrainLimit(0.003))
    with pytest.raises(fs.InputError, match="give ties"):
        fs.rectangular_rc(500, 500, CONCRETE).with_model("mander")


def beam(steel=REBAR, area=500):
    return fs.rectangular_rc(
        300, 600, CONCRETE, fs.bars_in_row(3, 180, -240, area=area, steel=steel), integration="exact"
    )


def test_each_part_may_have_its_own_limit():
    for name, limit, y in ("bars", 0.005, -240 - math.sqrt(500 / math.pi)), ("concrete", 0.0025, 300):
        found = fs.strength(beam().with_strain_limits({name: limit}))
        assert found.details["governing_part"] == name
        assert abs(found.eps0 + found.kx * y) == pytest.approx(limit)


def test_frp_bars_break_before_the_concrete_crushes():
    section = beam(fs.Steel(800, 45_000, law="elastic-brittle"), area=100)
    found = fs.strength(section)

    def block(c):  # of the parabola, with the bars' lowest points at their breaking strain
        curvature = 800 / 45_000 / (540 + math.sqrt(100 / math.pi) - c)
        x = curvature * c / 0.002
        return 300 * 30 * c * (x - x * x / 3), 300 * 45_000 * curvature * (540 - c), c * (4 - x) / (12 - 4 * x)

    _, force, depth = block(c := brentq(lambda c: block(c)[0] - block(c)[1], 10, 54))
    assert (found.na_depth, found.M) == pytest.approx((c, force * (540 - depth)), rel=2e-4)
    for method in "plastic", "aci318", "ec2", "allowable-short":
        with pytest.raises(fs.InputError, match="'bars' is brittle"):
            fs.strength(section, method=method)


def test_prestress_loses_by_elastic_shortening():
    strand = fs.Steel(1600, 195_000)
    section = fs.rectangular_rc(300, 300, CONCRETE, fs.bars_on_rectangle(2, 2, 200, 200, area=100, steel=strand))
    left = 1200 / (1 + 195_000 * 400 / (25_000 * 89_600))
    for stressed in section.with_prestress({"bars": 1200}), section.with_prestress(force={"bars": 480e3}):
        state = fs.service(stressed)
        assert (state.steel_tension, state.concrete_stress) == pytest.approx((left, left * 400 / 89_600), rel=1e-6)
    for stress in -1200, 1700:
        with pytest.raises(fs.InputError, match="positive tension below 1600"):
            section.with_prestress({"bars": stress})


@given(st.floats(0, 4), st.floats(1e6, 1.5e8))
def test_service_stresses_of_a_singly_reinforced_beam(creep, M):
    n = 8 * (1 + creep)
    share = n * 1500 / (300 * 540)
    c = 540 * (math.sqrt(share**2 + 2 * share) - share)
    inertia = 300 * c**3 / 3 + n * 1500 * ((540 - c) ** 2 + 500 / (4 * math.pi))
    for state in fs.service(beam(), Mx=M, creep=creep), fs.service(beam(), Mx=M, modular_ratio=n):
        assert (state.na_depth, state.Ix) == pytest.approx((c, inertia), rel=1e-4)
        expected = M * c / inertia, n * M * (540 - c) / inertia
        assert (state.concrete_stress, state.steel_tension) == pytest.approx(expected, rel=1e-4)


def test_service_says_when_the_section_is_not_elastic():
    with pytest.warns(fs.FibersecWarning, match="1 of 2 cases"):
        states = fs.service(beam(), Mx=[1e8, 4e8])
    assert list(states.status) == ["ok", "overstressed"]
    assert states.bars.to_frame().shape == (6, 8)
    with pytest.raises(fs.CapacityError, match="no steel to take the tension"):
        fs.service(fs.rectangular_rc(300, 300, CONCRETE), Mx=1e7)


def test_a_tendon_with_its_own_law_keeps_its_prestress():
    law = fs.Law.from_points([-0.05, -0.0105, -0.0062, 0, 0.0062], [-1860, -1640, -1209, 0, 1209])
    strands = fs.bars_on_rectangle(2, 2, 200, 200, area=100, steel=fs.Steel(1640, law=law))
    section = fs.rectangular_rc(300, 300, CONCRETE, strands).with_prestress({"bars": 1400})
    assert fs.service(section).steel_tension == pytest.approx(1400 / (1 + 195_000 * 400 / (25_000 * 89_600)), rel=1e-6)
    assert fs.service(section).na_depth == math.inf
    assert fs.methods.ACI318().axial_limits(section)[1] == pytest.approx(25.5 * 89_600 + 400 * (600 - 1400))


def test_mander_follows_the_cage():
    bars, ties = fs.bars_on_circle(12, 240, 25, REBAR), fs.Ties(10, 100, REBAR)
    square, circle = fs.rectangular_rc(600, 600, CONCRETE, bars, ties), fs.circular_rc(600, CONCRETE, bars, ties)
    assert fs.models.Mander().confinement(square) == fs.models.Mander().confinement(circle)
    assert square.with_model("mander").properties.parts["cover"].area == pytest.approx(600**2 - math.pi * 257.5**2)
    with pytest.raises(fs.InputError, match="a bar at each corner"):
        fs.rectangular_rc(300, 450, CONCRETE, fs.bars_in_row(3, 180, -165, 20, REBAR), ties).with_model("mander")


def test_exported_cover_spalls():
    with pytest.warns(fs.FibersecWarning, match="'cover' spalls gradually"):
        assert "-0.0045" in fs.export(square().with_model("mander"), "opensees-py", unloading=True)


@pytest.mark.filterwarnings("error")
def test_frp_bars_carry_no_compression():
    section = beam(fs.Steel(800, 45_000, law="elastic-brittle"))
    assert section.properties.to_frame().squash_load_kN.tolist() == pytest.approx([5355, 0, 5355])
    assert fs.service(section, N=1e6).steel_compression == 0


@pytest.mark.parametrize(("e", "angle"), [(0, 0), (60, 0), (60, 90), (40, 35)])
def test_a_preset_column_is_that_of_its_parts(e, angle):
    """A preset's symmetry only shortens the search for the worst bow."""
    steel, bars = fs.Steel(355), fs.bars_on_rectangle(2, 3, 300, 400, 20, REBAR)
    for section in (
        fs.rectangular_rc(400, 500, CONCRETE, bars, integration="exact"),
        fs.encased(fs.shapes.i_section(300, 200, 9, 14, 13), 400, 500, steel, CONCRETE, bars, integration="exact"),
        fs.double_skin(400, 8, 200, 5, steel, CONCRETE, integration="exact"),
    ):
        drawn = fs.Section([part.replace(embedded=False) for part in section.parts], integration="exact")
        found, expected = (fs.column(own, 8000, e, angle=angle).N_max for own in (section, drawn))
        assert found == pytest.approx(expected, rel=1e-3)
