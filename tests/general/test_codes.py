"""The codes on reinforced and encased sections, and shear, against a peer and against hand calculations."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec.methods import ACI318, AISC360, EC2, EC4

pytestmark = pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")

STEEL, REBAR, CONCRETE = fs.Steel(355), fs.Steel(500), fs.Concrete(30)
SHAPE = fs.shapes.i_section(300, 300, 11, 19)
BARS = fs.bars_on_rectangle(2, 2, 380, 380, 20, REBAR)


def seeded(seed):
    """Return a rectangle, a T or an L, the places of its bars, their diameter, and fck."""
    random = np.random.default_rng(seed)
    B, D = random.uniform(350, 800, 2)
    cut = [shapely.Polygon(), shapely.box(0.5 * B, 0.5 * D, B, D), shapely.box(0, 0, 0.25 * B, 0.6 * D)][seed % 3]
    outline = shapely.box(0, 0, B, D) - cut
    corners = shapely.get_coordinates(outline.buffer(-45, join_style="mitre"))[:-1]
    return outline, corners, random.choice([12, 16, 20, 25]), random.choice([20, 30, 45, 60, 80])


def section_of(outline, places, diameter, fck):
    return fs.Section([fs.Part(outline, fs.Concrete(fck)), fs.bars(places, diameter, REBAR)])


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("seed", range(9))
def test_ec2_against_structuralcodes(seed):
    """Its bars displace no concrete, so they get holes. It has no pivot C, so the axis stays within the section.

    Above C50 its default integrator takes the parabola as ten chords, which costs it 0.3%; it gets 60 instead.
    """
    pytest.importorskip("structuralcodes")
    from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
    from structuralcodes.materials.concrete import ConcreteEC2_2004
    from structuralcodes.materials.constitutive_laws import UserDefined
    from structuralcodes.materials.reinforcement import ReinforcementEC2_2004
    from structuralcodes.sections import GenericSection

    outline, places, diameter, fck = seeded(seed)
    section, centre = section_of(outline, places, diameter, fck), np.array(outline.centroid.coords[0])
    holes = [shapely.Point(place).buffer(diameter / 2 * 1.0129, quad_segs=4) for place in places]
    concrete = ConcreteEC2_2004(fck)
    if fck > 50:
        law = concrete.constitutive_law
        strain = np.append(-concrete.eps_cu2, np.linspace(-min(concrete.eps_c2, concrete.eps_cu2) * 0.9999, 0, 60))
        chords = UserDefined([*strain, 1], [*law.get_stress(strain), 0], eps_u=(-concrete.eps_cu2, 1))
        concrete = ConcreteEC2_2004(fck, constitutive_law=chords)
    geometry = SurfaceGeometry(shapely.transform(outline - shapely.union_all(holes), lambda p: p - centre), concrete)
    for place in places:
        geometry = add_reinforcement(geometry, place - centre, diameter, ReinforcementEC2_2004(500, 200_000, 500, 0.05))
    peer, method = GenericSection(geometry).section_calculator, EC2(design=True, eps_ud=0.045)
    for share, angle in (-0.01, 0), (0, 40 * seed + 10), (0.25, 77 * seed), (0.5, 200 + 31 * seed):
        ours = fs.strength(section, share * method.axial_limits(section)[1], na_angle=angle, method=method)
        theirs = peer.calculate_bending_strength(theta=-math.radians(angle), n=-ours.N)
        assert (ours.Mx, ours.My) == pytest.approx((-theirs.m_y, theirs.m_z), abs=2e-3 * abs(ours.M))


@pytest.mark.parametrize(
    ("fck", "eps_c2", "eps_cu2", "n"), [(30, 0.002, 0.0035, 2), (70, 0.00241588, 0.002656, 1.43744)]
)
@pytest.mark.parametrize("far", [0.0001, 0.001, 0.0018])
def test_ec2_turns_about_pivot_c_when_all_is_compressed(fck, eps_c2, eps_cu2, n, far):
    section = fs.rectangular_rc(400, 500, fs.Concrete(fck), fs.bars_on_rectangle(2, 2, 300, 400, 20, REBAR))
    curvature, y = (eps_c2 - far) / (500 * eps_c2 / eps_cu2), np.linspace(-249.975, 249.975, 10_000)

    def concrete(y):
        return fck / 1.5 * (1 - np.maximum(1 - (far + curvature * (y + 250)) / eps_c2, 0) ** n)

    at = np.array([-200, 200])
    bars = 200 * math.pi * (np.minimum(2e5 * (far + curvature * (at + 250)), 500 / 1.15) - concrete(at))
    found = fs.strength(section, 20 * concrete(y).sum() + bars.sum(), method=EC2(design=True))
    assert found.M == pytest.approx(20 * concrete(y) @ y + bars @ at, rel=1e-3)
    assert found.details["pivot"] == "C"


@given(st.integers(0, 50), st.floats(-0.5, 0.99), st.floats(0, 360))
def test_aci_against_a_block_cut_by_shapely(seed, share, angle):
    outline, places, diameter, fck = seeded(seed)
    section, method = section_of(outline, places, diameter, fck), ACI318(design=True)
    least, most = method.axial_limits(section)
    found = fs.strength(section, share * (most if share > 0 else -least), na_angle=angle, method=method)
    centre, along = (
        np.array(outline.centroid.coords[0]),
        np.array([np.sin(np.radians(angle)), np.cos(np.radians(angle))]),
    )
    top, c = ((shapely.get_coordinates(outline) - centre) @ along).max(), found.na_depth
    edge = centre + along * (top - c * np.clip(0.85 - 0.05 * (fck / 6.894757 - 4), 0.65, 0.85))
    across = 1e4 * np.array([along[1], -along[0]])
    block = shapely.Polygon([edge - across, edge + across, edge + 1e4 * along]) & outline
    block -= shapely.union_all(shapely.buffer(shapely.points(places), diameter / 2, quad_segs=64))
    strain = 0.003 * (1 - (top - (places - centre) @ along) / c)
    forces = np.append(np.clip(2e5 * strain, -500, 500) * math.pi * diameter**2 / 4, 0.85 * fck * block.area)
    My, Mx = forces @ (np.vstack([places, block.centroid.coords[0]]) - centre)
    phi = np.interp(-strain.min(), [0.0025, 0.0055], [0.65, 0.9])
    assert (found.N, found.Mx / 200, found.My / 200) == pytest.approx(
        phi * np.array([forces.sum(), Mx / 200, My / 200]), abs=1e-4 * most
    )


@given(st.integers(0, 50), st.floats(0, 0.7), st.floats(0, 360), st.sampled_from([ACI318(), ACI318(True), EC2(True)]))
def test_a_strength_has_a_utilization_of_one(seed, share, angle, method):
    section = section_of(*seeded(seed))
    found = fs.strength(section, share * method.axial_limits(section)[1], angle, method=method)
    assert fs.check(section, found.N, found.Mx, found.My, method=method).utilization == pytest.approx(1, abs=1e-5)
    assert "section alone" in found.details["note"]


def test_ec4_encased_by_hand():
    section, L = fs.encased(SHAPE, 480, 480, STEEL, CONCRETE, BARS), 6000
    As, Ab = 2 * 300 * 19 + 262 * 11, 400 * math.pi
    Ac, Ib = 480**2 - As - Ab, Ab * (190**2 + 25)
    squash, design = 355 * As + 25.5 * Ac + 500 * Ab, 355 * As + 17 * Ac + 500 / 1.15 * Ab

    def chi(Is, alpha, length):
        EI = 210_000 * (Is + Ib) + 0.6 * 22_000 * 3.8**0.3 * (480**4 / 12 - Is - Ib)
        slenderness = math.sqrt(squash * length**2 / (math.pi**2 * EI))
        Phi = 0.5 * (1 + alpha * (slenderness - 0.2) + slenderness**2)
        return 1 / (Phi + math.sqrt(Phi**2 - slenderness**2))

    major, minor = (300**4 - 289 * 262**3) / 12, (38 * 300**3 + 262 * 11**3) / 12
    assert EC4(L=L, design=True).axial_limits(section)[1] == pytest.approx(chi(minor, 0.49, L) * design)
    assert EC4(L=L, Ly=1000, design=True).axial_limits(section)[1] == pytest.approx(chi(major, 0.34, L) * design)
    details = fs.strength(section, 8.5 * Ac, method=EC4(L=L, design=True)).details
    Zs, Zb = 300 * 19 * 281 + 11 * 262**2 / 4, Ab * 190
    assert details["Mpl_N_x_kNm"] * 1e6 == pytest.approx(355 * Zs + 500 / 1.15 * Zb + 8.5 * (480**3 / 4 - Zs - Zb))
    for axis, per_bow in ("x", 200), ("y", 150):
        growth = 1 / (1 - 8.5 * Ac / 1e3 / details[f"Ncr_eff_{axis}_kN"])
        assert details[f"M_bow_{axis}_kNm"] * 1e6 == pytest.approx(8.5 * Ac * L / per_bow * growth)


def test_ec4_takes_a_profile_in_a_round_tube():
    section = fs.circular_cft(508, 10, steel=STEEL, concrete=CONCRETE, profile=SHAPE, inner_steel=fs.Steel(275))
    details = fs.strength(section, method=EC4(L=8000)).details
    assert details["buckling_curve"] == "b"
    assert details["Npl_kN"] * 1e3 == pytest.approx(section.properties.squash_load)
    assert details["Mpl_y_kNm"] * 1e6 == pytest.approx(fs.strength(section, angle=90, method="plastic").M)


BOX = fs.rectangular_cft(200, 400, 12, steel=STEEL, concrete=CONCRETE)


def test_aisc_shear_by_direction_and_span():
    concrete = 0.06 * 176 * 376 * math.sqrt(30 * 6.894757)
    checked = fs.check(
        BOX, Mx=[4e8, 2.4e8, 1e8, 0], Vy=[1e6, 1e6, 1e6, 0], Vx=[0, 0, 0, -1e6], method=AISC360(design=True)
    )
    webs, flanges = 0.6 * 355 * 24 * 376, 0.6 * 355 * 24 * 176
    expected = [webs + concrete, webs + 5.5 * concrete, webs + 10 * concrete, flanges + concrete]
    assert 1e6 / checked.shear_utilization == pytest.approx(0.9 * np.array(expected))
    assert checked.utilization == pytest.approx(np.maximum(checked.shear_utilization, checked.bending_utilization))
    assert [bool(note) for note in checked.to_frame().shear_note] == [False, True, True, False]


def test_ec4_high_shear_weakens_the_webs():
    area = 200 * 400 - 176 * 376
    Vpl, N = area * 2 / 3 * 355 / math.sqrt(3), 15 * 176 * 376  # at this N the axis is at the centre
    flanges, corners, webs = 176 * 12 * 388, 24 * 12 * 388, 24 * 376**2 / 4
    for share, rho in (0.5, 0), (0.8, 0.36), (0.95, 0.81):
        M = 0.9 * (355 * (flanges + (1 - rho / 2) * corners + (1 - rho) * webs) + 15 * 176 * 376**2 / 4)
        checked = fs.check(BOX, N, M, Vy=share * Vpl, method="ec4")
        assert (checked.shear_utilization, checked.bending_utilization) == pytest.approx((share, 1))
    assert fs.check(BOX, Vy=1.2 * Vpl, method="ec4").status == "exceeded"


@pytest.mark.parametrize(
    ("section", "method", "others"),
    [
        (BOX, "aci318", "'aij', 'aisc360', 'ec4'"),
        (fs.rectangular_rc(480, 480, CONCRETE, BARS), "ec4", "'aci318', 'ec2'"),
        (fs.encased(SHAPE, 480, 480, STEEL, CONCRETE, BARS), "ec2", "'aisc360', 'ec4'"),
        (fs.encased(SHAPE, 480, 480, STEEL, CONCRETE, BARS), "aij", "'aisc360', 'ec4'"),
        (fs.double_skin(400, 10, 200, 6, STEEL, CONCRETE), "aisc360", "'plastic'"),
        (fs.circular_cft(508, 10, steel=STEEL, concrete=CONCRETE, profile=SHAPE), "aisc360", "'ec4'"),
        (fs.rectangular_rc(480, 480, CONCRETE), "aci318", "'plastic'"),
        (fs.encased(SHAPE.moved(0, 30), 480, 480, STEEL, CONCRETE), "ec4", "'plastic'"),
    ],
)
def test_a_refusal_names_the_methods_that_apply(section, method, others):
    with pytest.raises(fs.InputError, match=f"method={others}"):
        fs.strength(section, method=method)


def test_shear_is_refused_where_it_is_not_checked():
    with pytest.raises(fs.InputError, match="no rule for shear"):
        fs.check(BOX, Vy=1e5)
    with pytest.raises(fs.InputError, match="only in filled tubes"):
        fs.check(fs.encased(SHAPE, 480, 480, STEEL, CONCRETE, BARS), Vy=1e5, method="ec4")


@pytest.mark.filterwarnings("error")
def test_a_trace_of_moment_gives_no_short_shear_span():
    used = fs.check(BOX, 1e6, [0, 1e-3, 1e6], Vy=2.2e6, method="aisc360").utilization
    assert used == pytest.approx([2.2e6 / (0.6 * 355 * 24 * 376 + 0.06 * 176 * 376 * math.sqrt(30 * 6.894757))] * 3)
    with pytest.warns(fs.FibersecWarning, match="passes only because Kc"):
        fs.check(BOX, Mx=2e8, Vy=2.2e6, method="aisc360")


def test_two_rows_of_bars_are_as_symmetric_as_one_set():
    rows = [fs.bars_in_row(2, 380, y, 20, REBAR) for y in (190, -190)]
    apart, whole = (fs.encased(SHAPE, 480, 480, STEEL, CONCRETE, bars) for bars in (rows, BARS))
    assert fs.strength(apart, 2e6, 30, method="ec4").M == pytest.approx(fs.strength(whole, 2e6, 30, method="ec4").M)
