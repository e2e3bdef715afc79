"""Published examples of reinforced and encased sections, and of shear."""

import json

import numpy as np
import pytest

import fibersec as fs
from fibersec.methods import ACI318, AISC360, EC2, EC4

INCH, KIP = 25.4, 4448.2216152605
KSI, KIP_FT = KIP / INCH**2, KIP * 12 * INCH


@pytest.fixture(scope="module")
def tied_column():
    """StructurePoint (2022), to ACI 318-19."""
    rebar = fs.Steel(60 * KSI, 29000 * KSI)
    rows = [fs.bars_in_row(4, 11 * INCH, side * 5.5 * INCH, "#9", rebar) for side in (1, -1)]
    return fs.rectangular_rc(16 * INCH, 16 * INCH, fs.Concrete(5 * KSI), rows)


@pytest.mark.parametrize(
    ("label", "c", "Pn", "Mn", "phi"),
    [
        ("no bar in tension", 13.50, 957.4, 261.33, 0.65),
        ("half of yield", 10.04, 649.1, 338.54, 0.65),
        ("balanced", 7.99, 416.8, 385.81, 0.65),
        ("tension-controlled", 5.02, 190.7, 318.61, 0.90),
        ("pure bending", None, 0, 237.73, 0.90),  # its c of 3.25 takes a bar that the block cuts as wholly inside
    ],
)
def test_aci_control_points(tied_column, label, c, Pn, Mn, phi):
    for design, factor in (False, 1), (True, phi):
        point = fs.interaction(tied_column, method=ACI318(design)).control_points[label]
        assert (point.N / KIP, point.M / KIP_FT) == pytest.approx((factor * Pn, factor * Mn), rel=3e-3)
        assert c is None or point.na_depth / INCH == pytest.approx(c, rel=3e-3)
        at_load = fs.strength(tied_column, factor * Pn * KIP, method=ACI318(design))
        assert at_load.M / KIP_FT == pytest.approx(factor * Mn, rel=3e-3)


@pytest.mark.parametrize(
    ("method", "tension", "compression"),
    [
        (ACI318(), 1, 1),
        (ACI318(cap=True), 1, 0.8),
        (ACI318(design=True), 0.9, 0.8 * 0.65),
        (ACI318(design=True, spiral=True), 0.9, 0.85 * 0.75),
    ],
)
def test_aci_axial_limits(tied_column, method, tension, compression):
    assert np.divide(method.axial_limits(tied_column), KIP) == pytest.approx((-480 * tension, 1534 * compression))


def test_aci_bars_at_the_balanced_point(tied_column):
    bars = fs.interaction(tied_column, method="aci318").control_points["balanced"].bars
    c = 13.5 * 0.003 / (0.003 + 60 / 29000)
    assert bars.strain == pytest.approx([0.003 * (1 - 2.5 / c)] * 4 + [-60 / 29000] * 4, rel=1e-6)
    assert bars.stress / KSI == pytest.approx([87 * (1 - 2.5 / c)] * 4 + [-60] * 4, rel=1e-6)


def test_cracked_beam_of_warner_foster_and_kilpatrick():
    bars = fs.bars_in_row(3, 180, -165, area=450, steel=fs.Steel(500, 200_000))
    beam = fs.rectangular_rc(300, 450, fs.Concrete(32, E=30_100), bars)
    state, cracked = fs.service(beam, Mx=100e6), beam.properties.cracked()
    # With the moduli as given, 150 c² = 1350 n (390 - c). The book's figures are those of n rounded from 6.64 to 6.6.
    assert (state.na_depth, cracked.depth) == pytest.approx((125.7155, 125.7155))
    assert cracked.I == pytest.approx(state.Ix, rel=1e-4)
    book = fs.service(beam, Mx=100e6, modular_ratio=6.6)
    found = book.na_depth, book.Ix, book.concrete_stress, book.steel_tension
    assert found == pytest.approx((125, 821e6, 15.3, 213), rel=3e-3)


def test_ec2_slab_strip():
    rebar = fs.Steel(500)
    rows = [fs.bars_in_row(6, 850, -226, 16, rebar), fs.bars_in_row(6, 850, 232, 4, rebar)]
    slab = fs.rectangular_rc(1000, 600, fs.Concrete(25), rows)
    assert fs.strength(slab, method=EC2(design=True)).M == pytest.approx(268.6e6, rel=3e-3)


@pytest.mark.parametrize(("name", "options"), [("sbd_1", {"eps_ud": 0.045, "k": 1.08}), ("sbd_2", {})])
def test_ec2_curves_of_another_program(public_data, name, options):
    case = json.loads((public_data / "ec2-curves" / f"{name}.json").read_text())
    size, layout = np.max(case["outline_coords"], axis=0), case["reinforcement"]["layout"]
    bars = [fs.bars([place - size / 2], diameter, fs.Steel(500)) for *place, diameter in layout]
    # The program takes moments about the centroid of the transformed section, and has only pivot B.
    # Its bars harden faster than ours: past a strain of 1%, its moment is up to 0.7% of the peak higher.
    extra = [(200_000 / (22_000 * 5.3**0.3) - 1) * bar.outline.area for bar in bars]
    y = np.dot(extra, [bar.outline.moments.y for bar in bars]) / (size.prod() + sum(extra))
    section = fs.rectangular_rc(*size, fs.Concrete(45), bars, reference=(0, y))
    M, N = np.transpose(case["analyses"][0]["results"]) * [[1e6], [1e3]]
    method = EC2(design=True, alpha_cc=0.85, **options)
    kept = (N > method.axial_limits(section)[0]) & (N < method.axial_limits(section)[1]) & (M > 0)
    found = fs.strength(section, N[kept], method=method)
    cracked = (found.details["pivot"] == "B") & ((found.details["eps_t"] < 0.01) | (not options))
    assert cracked.sum() > 55
    assert found.M[cracked] == pytest.approx(M[kept][cracked], abs=3e-3 * M.max())


@pytest.fixture(scope="module")
def encased_column():
    """AISC Design Examples I.9 to I.11. The fillets' radius gives the W10x45 its area of 13.3 in²."""
    shape = fs.shapes.i_section(*np.multiply([10.1, 8.02, 0.350, 0.620, 0.5], INCH))
    bars = fs.bars_on_rectangle(3, 3, 19 * INCH, 19 * INCH, "#8", fs.Steel(60 * KSI))
    steel, concrete = fs.Steel(50 * KSI, 29000 * KSI), fs.Concrete(5 * KSI, E=3900 * KSI)
    return fs.encased(shape, B=24 * INCH, D=24 * INCH, steel=steel, concrete=concrete, bars=bars)


def test_aisc_encased_member(encased_column):
    member = AISC360(L=168 * INCH)
    details = fs.strength(encased_column, method=member).details
    EI = details["Pe_y_kN"] * 1e3 / KIP * 168**2 / np.pi**2
    assert (details["C1"], EI) == pytest.approx((0.352, 5.13e7), rel=0.01)
    assert np.divide(member.axial_limits(encased_column), KIP) == pytest.approx((-1040, 3150), rel=0.01)


def test_aisc_encased_points(encased_column):
    assert AISC360().axial_limits(encased_column)[1] / KIP == pytest.approx(3410, rel=0.01)
    M = fs.strength(encased_column, np.multiply([2360, 1180, 0], KIP), method="aisc360").M
    assert M / KIP_FT == pytest.approx([748, 1050, 748], rel=0.01)


@pytest.mark.parametrize(("interaction", "ratio"), [("H1", 1.38), ("auto", 0.996)])
def test_aisc_encased_interaction(encased_column, interaction, ratio):
    """The example's ratio is the code's sum, which is 1 on our curve; it is not a ratio along a ray."""
    method = AISC360(L=168 * INCH, design=True, amplify=False, interaction=interaction)
    Mc, Mr = fs.strength(encased_column, [0, 1170 * KIP], method=method).M / KIP_FT
    assert 1 + (670 - Mr) / Mc * (8 / 9 if interaction == "H1" else 1) == pytest.approx(ratio, rel=0.01)


def test_aisc_shear_of_example_i6():
    hss = fs.tube("HSS10x6x3/8 A500 Gr. C", concrete=fs.Concrete(5 * KSI))
    for M in 0, 100 * KIP_FT:
        checked = fs.check(hss, Mx=M, Vy=100 * KIP, method="aisc360")
        assert 100 / checked.shear_utilization == pytest.approx(195, rel=0.01)


def test_ec4_shear_of_dujmovic_example_c2():
    tube = fs.circular_cft(406.4, 10, steel=fs.Steel(355), concrete=fs.Concrete(40))
    assert fs.check(tube, Vx=600e3, Vy=800e3, method=EC4(design=True)).utilization == pytest.approx(1 / 1.625, rel=3e-3)


def test_every_encased_and_double_skin_test_is_read(public_data):
    """The counts of the files, one section by hand, and the stubs' known mean over their squash load."""
    from validation import encased

    tests = encased.read_encased(public_data)
    assert (len(tests), sum(test.kind == "eccentric" for test in tests)) == (166, 78)
    first = tests[0]  # Stevens B1: a 3 × 1.5 in joist in 5 × 3.5 in of concrete
    steel = 2 * 1.5 * 0.25 + 2.5 * 0.16
    assert first.section.properties.squash_load / KIP == pytest.approx(40.6 * steel + 2.56 * (17.5 - steel))
    stubs = [test for test in encased.read_double_skin(public_data) if test.kind == "stub"]
    assert np.mean([encased.DOUBLE_SKIN["squash load"](test) for test in stubs]) == pytest.approx(1.09, abs=0.005)
