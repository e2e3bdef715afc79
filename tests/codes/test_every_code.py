"""What the three codes share: options, scope, refusals, and properties of their surfaces."""

import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from specimens import CONCRETE, STEEL, section_L, section_P, section_Q, section_U

import fibersec as fs
from fibersec.methods import AIJ, AISC360, EC4

CODES = pytest.mark.parametrize("code", [AIJ, AISC360, EC4])


def tube(circular=False, B=400, t=12, fy=325, fc=40, scale=1.0, D=400):
    materials = {"steel": fs.Steel(fy), "concrete": fs.Concrete(fc), "integration": "exact"}
    if circular:
        return fs.circular_cft(D * scale, t * scale, **materials)
    return fs.rectangular_cft(B * scale, D * scale, t * scale, 2 * t * scale, **materials)


TUBES = st.fixed_dictionaries(
    {
        "circular": st.booleans(),
        "B": st.floats(150, 600),
        "t": st.floats(3, 30),
        "fy": st.floats(230, 800),
        "fc": st.floats(20, 150),
    }
)


@CODES
@pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")
@given(TUBES, st.floats(200, 20000), st.floats(-1, 1), st.floats(0, 90))
def test_surface_is_finite_symmetric_and_scales(code, given, L, ratio, angle):
    method = code(L=L, end_ratio=ratio)
    curve = fs.interaction(tube(**given), angle, method=method, points=21)
    tolerance = {"rel": 1e-6, "abs": 1e-6 * curve.M.max()}
    assert (curve.M >= 0).all() and curve.M[0] == pytest.approx(0, **tolerance)
    for mirrored in (-angle, 180 + angle):
        assert fs.strength(tube(**given), curve.N[:-1], mirrored, method=method).M == pytest.approx(
            curve.M[:-1], **tolerance
        )
    double = fs.interaction(tube(**given, scale=2), angle, method=code(L=2 * L, end_ratio=ratio), points=21)
    assert double.N == pytest.approx(4 * curve.N, rel=1e-6, abs=1)
    assert double.M / 8 == pytest.approx(curve.M, **tolerance)


@CODES
@pytest.mark.parametrize("circular", [False, True])
def test_length_and_safety_factors_only_reduce(code, circular):
    section, N = tube(circular), np.linspace(-2e6, 3e6, 11)
    factored = code(L=9000, edition=1997) if code is fs.methods.AIJ else code(L=9000, design=True)
    methods = [code(), code(L=3000), code(L=6000), code(L=9000), factored]
    assert (np.diff([method.axial_limits(section)[1] for method in methods]) < 0).all()
    assert (np.diff([fs.strength(section, N, 20, method=method).M for method in methods], axis=0) <= 1).all()


@CODES
@pytest.mark.parametrize("circular", [False, True])
def test_section_curve_closes_at_both_ends(code, circular):
    curve = fs.interaction(tube(circular), method=code(), points=400)
    assert curve.M[[0, -1]] == pytest.approx([0, 0], abs=1)
    assert np.abs(np.diff(curve.M)).max() < 0.02 * curve.M.max()


@CODES
@pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")
def test_turning_the_tube_swaps_axes_and_lengths(code):
    upright = fs.strength(tube(B=250), 2e6, 25, method=code(L=7000, Ly=3500))
    turned = fs.strength(tube(B=400, D=250), 2e6, 65, method=code(L=3500, Ly=7000))
    assert (turned.My, turned.Mx) == pytest.approx((upright.Mx, upright.My))


@CODES
def test_result_holds_class_and_clauses_and_pickles(code):
    result = fs.strength(tube(), [0, 2e6], method=code(L=6000, design=True))
    assert result.method == f"{code.name} (L=6000, design=True)"
    frame = pickle.loads(pickle.dumps(result)).to_frame()
    assert {"class", "clauses", "basis"} <= set(frame) and len(frame) == 2


@CODES
def test_laws_mesh_and_preload_play_no_part(code):
    other = section_P(steel=STEEL.replace(hardening=0.02), fibers=50).with_initial_strain({"tube": 5e-4})
    assert fs.strength(other, 2e6, method=code()).M == pytest.approx(fs.strength(section_P(), 2e6, method=code()).M)


@pytest.mark.parametrize(
    ("method", "section", "breached"),
    [
        (AISC360(), tube(True, fc=80, fy=600), ["fc", "fy"]),
        (AISC360(), tube(fc=110, fy=700), ["fc", "fy"]),
        (AISC360(), tube(t=0.9, fc=20), ["fc", "b/t", "As/Ag"]),
        (EC4(), tube(fc=60, fy=200), ["fc", "fy"]),
        (EC4(), tube(True, t=1.5), ["The steel contribution ratio", "D/t"]),
        (EC4(L=6000), tube(B=70), ["The relative slenderness", "D/B"]),
        (AIJ(), tube(B=300, t=4, fy=500, fc=100), ["fc", "fy", "B/t", "D/B"]),
        (AIJ(L=22000), tube(True), ["L/D", "L/D"]),
    ],
)
def test_one_warning_for_each_limit_of_scope(method, section, breached):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        fs.strength(section, method=method)
    assert all(warning.category is fs.RangeWarning for warning in caught)
    assert [str(warning.message).split(" = ")[0] for warning in caught] == breached


@CODES
@pytest.mark.parametrize(
    ("section", "message"),
    [
        (section_U(), "rectangular and circular"),
        (section_L(), "rectangular and circular"),
        (section_P(bars=fs.bars_on_circle(3, 120, 20, STEEL)), "doubly symmetric|tubes with no bars"),
        (section_P(reference=(0, 50)), "centre"),
        (section_Q().with_materials({"tube": CONCRETE}), "steel tube"),
    ],
)
def test_sections_that_are_not_covered(code, section, message):
    with pytest.raises(fs.InputError, match=message):
        fs.strength(section, method=code())


def test_refusals_of_single_codes():
    with pytest.raises(fs.InputError, match="no bars"):
        fs.strength(section_P(bars=fs.bars_on_circle(8, 120, 20, STEEL)), method="aij")
    with pytest.raises(fs.InputError, match="rectangular tubes only"):
        fs.strength(section_P(), method=AISC360(appendix2=True))
    with pytest.raises(fs.InputError, match="design=True"):
        EC4(gamma_c=1.4)
    with pytest.raises(fs.InputError, match="no neutral axis"):
        fs.strength(section_P(), na_angle=10, method="ec4")


@CODES
@pytest.mark.parametrize("options", [{"L": -1}, {"L": "4 m"}, {"Ly": 3000}, {"end_ratio": 2}, {"design": "no"}])
def test_bad_options_are_named(code, options):
    with pytest.raises(fs.InputError, match=next(iter(options))):
        code(**options)


@CODES
def test_length_in_metres_is_noticed(code):
    with pytest.warns(fs.UnitsWarning, match="mm, not m"):
        code(L=4.5)


def test_a_steel_keeps_the_modulus_that_it_was_given():
    def member_strength(E):
        section = fs.circular_cft(300, 10, steel=fs.Steel(355, E), concrete=fs.Concrete(40))
        return fs.methods.EC4(L=9000).axial_limits(section)[1]

    assert member_strength(205000) < member_strength(None) == member_strength(210000)
