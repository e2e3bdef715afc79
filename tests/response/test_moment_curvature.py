import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from response.cases import FALLING, cracking
from scipy.optimize import brentq, minimize_scalar
from specimens import STEEL, section_C, section_L, section_P, section_Q, section_R, section_U

import fibersec as fs

SOFT = section_P(concrete=FALLING, integration="exact")
N0 = 8824.7e3
BAR = fs.Section([fs.Part(fs.shapes.rectangle(100, 200), STEEL)], integration="exact")
YIELD, PLASTIC = 350 / 2e5 / 100, 350 * 100 * 200**2 / 4


@pytest.mark.parametrize("build, expected", [(section_R, 1244.17), (section_C, 851.02)])
@pytest.mark.parametrize("integration, tolerance", [("exact", 5e-6), ("fiber", 5e-4)])
def test_the_benchmark_moment_whatever_the_steps(build, expected, integration, tolerance):
    section = build(integration=integration)
    for curvature in (np.linspace(0, 1e-4, 201), [1e-4]):
        curve = fs.moment_curvature(section, 0.3 * section.properties.squash_load, curvature=curvature)
        assert curve.M[-1] / 1e6 == pytest.approx(expected, rel=tolerance)
        assert curve.curvature.tolist() == list(curvature)
        assert curve.stop_reason == "last-curvature"


def test_a_steel_bar_follows_the_textbook_curve():
    curve = fs.moment_curvature(BAR)
    x = curve.curvature / YIELD
    assert curve.M == pytest.approx(PLASTIC * np.where(x < 1, 2 / 3 * x, 1 - 1 / (3 * np.maximum(x, 1) ** 2)), abs=1)
    assert curve.events["first-yield"][:2] == pytest.approx((YIELD, 2 / 3 * PLASTIC))
    assert list(curve.events) == ["first-yield"]
    assert (curve.stop_reason, curve.peak_reached) == ("max-strain", False)
    assert curve.curvature[-1] == pytest.approx(0.05 / 100)
    assert "no peak" in repr(curve)


def test_the_bilinear_fit_has_the_area_and_the_secant():
    fit = fs.moment_curvature(BAR, step=0.005).bilinear(10 * YIELD)
    level = 0.75 * (1 - 1 / 300)
    EI = level * math.sqrt(3 * (1 - level))  # in units of the plastic moment and the yield curvature
    area = 1 / 3 + 9 - 0.9 / 3
    knee = 10 - math.sqrt(100 - 2 * area / EI)
    expected = knee * YIELD, EI * knee * PLASTIC, 10 * YIELD, EI * PLASTIC / YIELD, 10 / knee
    assert fit == pytest.approx(expected, rel=1e-4)
    assert fs.moment_curvature(BAR, curvature=YIELD / 2).ductility == pytest.approx(1)


@pytest.mark.parametrize("direction", [{"angle": 30}, {"na_angle": 30}])
@pytest.mark.parametrize("build", [section_Q, section_L])
def test_events_are_the_strengths_of_their_methods(build, direction):
    section = build(integration="exact")
    for curvature in (None, [1e-4]):
        events = fs.moment_curvature(section, 1e6, curvature=curvature, eps_cu=0.003, **direction).events
        methods = {"first-yield": fs.methods.FirstYield("none"), "strain-limit": fs.methods.StrainLimit(0.003)}
        for (name, method), part in zip(methods.items(), ("tube", "core"), strict=True):
            point = fs.strength(section, 1e6, method=method, **direction)
            assert events[name][1:5] == pytest.approx((point.M, point.eps0, point.kx, point.ky), rel=1e-6)
            assert events[name].part == part


def test_first_yield_is_at_the_knee_of_a_tube_under_hoop_stress():
    at = fs.moment_curvature(section_C().with_model("sakino"), 4e6).events["first-yield"]
    assert at.eps0 + 200 * at.curvature == pytest.approx(0.89 * 325 / 205000)


@pytest.mark.parametrize("brittle", [False, True])
def test_cracking_is_the_elastic_sections(brittle):
    section = section_Q(concrete=cracking(brittle), integration="exact")
    curvature = (1.5e-4 + 5e5 / section.properties.EA) / 190
    curve = fs.moment_curvature(section, 5e5)
    assert curve.events["cracking"][:2] == pytest.approx((curvature, curvature * section.properties.EIx))
    assert curve.stop_reason == "max-strain"


def test_a_jump_at_cracking_is_reported_and_the_curve_goes_on():
    section = section_Q(concrete=cracking())
    curve = fs.moment_curvature(section, -0.95 * 1.5e-4 * section.properties.EA)
    assert curve.events["jump"].curvature >= curve.events["cracking"].curvature
    assert curve.stop_reason == "max-strain"
    assert "jump" in repr(curve)


def test_a_moment_that_cracking_takes_away_comes_back():
    thin = fs.circular_cft(800, 8, steel=STEEL, concrete=cracking())
    curve = fs.moment_curvature(thin, -0.6 * 1.5e-4 * thin.properties.EA)
    assert curve.stop_reason == "max-strain"
    assert curve.peak.M == pytest.approx(fs.strength(thin, curve.N, method="plastic").M, rel=0.01)


def first_root(section, N, curvature):
    strains = np.linspace(-0.02, 0.02, 2001)
    i = np.argmax(section.forces(strains, curvature)[0] > N)
    return brentq(lambda e: section.forces(e, curvature)[0] - N, strains[i - 1], strains[i], xtol=1e-15)


def test_the_peak_does_not_depend_on_the_step():
    N = 0.4 * N0
    best = minimize_scalar(lambda k: -SOFT.forces(first_root(SOFT, N, k / 1e5), k / 1e5)[1], bounds=(0.5, 3))
    for options in ({}, {"step": 0.025}, {"step": 0.5}, {"curvature": [1e-4]}):
        curve = fs.moment_curvature(SOFT, N, **options)
        assert curve.events["peak"].M == pytest.approx(-best.fun, rel=1e-8)
        assert curve.events["strength-loss"].M == pytest.approx(-0.8 * best.fun, rel=1e-7)
    meshed = [fs.moment_curvature(section_P(concrete=FALLING), N, step=step) for step in (0.05, 0.025)]
    assert meshed[0].M.max() == meshed[0].peak.M == pytest.approx(meshed[1].peak.M, rel=1e-6)


def test_the_curve_so_far_is_returned_when_N_is_lost():
    def most(curvature):
        return -minimize_scalar(lambda e: -SOFT.forces(e / 1e3, curvature)[0], bounds=(1, 6)).fun

    N, curvature = 0.8 * N0, np.linspace(0, 5e-5, 51)
    curve = fs.moment_curvature(SOFT, N, curvature=curvature)
    lost = brentq(lambda k: most(k) - N, 1e-6, 5e-5, xtol=1e-14)
    assert curve.stop_reason == "axial-capacity"
    assert curve.curvature.tolist() == curvature[curvature < lost].tolist()
    assert curve.events_frame()["curvature_per_mm"].iloc[-1] == pytest.approx(lost, rel=1e-5)
    assert "can no longer carry N = 7059.8 kN" in curve.stop_message
    assert curve.eps0 == pytest.approx([first_root(SOFT, N, k) for k in curve.curvature])
    assert fs.moment_curvature(SOFT, N, curvature=[1e-3]).M.shape == (0,)


def test_a_curve_of_its_own_ends_when_no_moment_is_left():
    curve = fs.moment_curvature(SOFT, 0.7 * N0)
    assert curve.stop_reason == "zero-moment"
    assert curve.M[-1] == pytest.approx(0, abs=10)


def test_the_path_stops_at_a_snap_instead_of_taking_the_far_root():
    section = section_P(concrete=FALLING, steel=STEEL.replace(hardening=0.03), integration="exact")
    curve = fs.moment_curvature(section, 0.93 * N0, curvature=np.linspace(0, 3e-5, 61))
    assert curve.stop_reason == "snap-through"
    assert curve.eps0.max() < 0.004
    assert section.forces(0.045, 3e-5)[0] > 0.93 * N0


def test_an_unsymmetric_section_starts_with_a_moment_and_may_refuse_a_direction():
    U = section_U(integration="exact")
    assert fs.moment_curvature(U, 7353.9e3, 180).M[0] == pytest.approx(-103.2e6, rel=1e-3)
    with pytest.raises(fs.CapacityError, match="moment across"):
        fs.moment_curvature(U, 7300e3, 90)


@given(st.floats(-0.8, 0.8), st.floats(-180, 180))
def test_every_point_carries_N_with_its_moment_on_the_direction(share, angle):
    section, turn = section_L(integration="exact"), math.radians(angle)
    N = share * (section.properties.squash_load if share > 0 else -section.properties.tension_load)
    curve = fs.moment_curvature(section, N, angle)
    axial, Mx, My = section.forces(curve.eps0, curve.kx, curve.ky)
    assert axial == pytest.approx(N, abs=0.05)
    assert Mx + 1j * My == pytest.approx(curve.M * np.exp(1j * turn), abs=10)
    assert curve.kx * math.cos(turn) + curve.ky * math.sin(turn) == pytest.approx(curve.curvature, abs=1e-15)
    assert (np.diff(curve.M) > -10).all()


@given(st.floats(0.2, 5))
def test_a_scaled_section_has_the_scaled_curve(scale):
    large = fs.circular_cft(400 * scale, 10 * scale, steel=STEEL, concrete=FALLING, integration="exact")
    one, other = fs.moment_curvature(SOFT, 3e6).peak, fs.moment_curvature(large, 3e6 * scale**2).peak
    assert (other.curvature * scale, other.M / scale**3) == pytest.approx(one[:2], rel=1e-6)


def test_a_fixed_axis_turns_the_moment_and_a_fixed_moment_the_axis():
    section = section_Q(integration="exact")
    with pytest.warns(fs.UnitsWarning, match="not 1/m"):
        curve = fs.moment_curvature(section, na_angle=45, curvature=[0, 0.02])
        free = fs.moment_curvature(section, 0, 45, curvature=0.02)
    assert curve.angle[-1] == pytest.approx(15.16, abs=0.01)
    assert curve.na_angle.tolist() == [45, 45]
    assert free.na_angle == pytest.approx(69.63, abs=0.01)


def test_unloading_follows_the_cyclic_rules():
    section, N, curvature = section_R(), 13e6, np.linspace(0, 4e-5, 41)
    curve = fs.moment_curvature(section, N, curvature=curvature, unloading=True)
    history = fs.cyclic(section, curvature, N)
    assert curve.M == pytest.approx(history.M, abs=1)
    assert curve.stresses() == pytest.approx(history.stresses)
    # The tube has yielded under N, so only unloading makes it stiff.
    assert curve.M[1] > 1.2 * fs.moment_curvature(section, N, curvature=curvature).M[1]
    at = curve.events["strain-limit"]
    assert at.eps0 + 188 * at.curvature == pytest.approx(0.004)


def test_unloading_with_steps_of_its_own():
    curve = fs.moment_curvature(BAR.replace(integration="fiber"), unloading=True)
    assert (curve.stop_reason, curve.curvature[-1]) == ("max-strain", pytest.approx(0.05 / 100, rel=0.02))
    assert curve.events["first-yield"][:2] == pytest.approx((YIELD, 2 / 3 * PLASTIC), rel=1e-3)
    soft = [fs.moment_curvature(section_P(concrete=FALLING), 0.7 * N0, step=s, unloading=True) for s in (0.05, 0.025)]
    assert soft[0].events["peak"].M == pytest.approx(soft[1].peak.M, rel=1e-4)
    assert soft[0].stop_reason in ("axial-capacity", "zero-moment")


def test_the_result():
    section = section_P(concrete=FALLING)
    curve = pickle.loads(pickle.dumps(fs.moment_curvature(section, 0.4 * N0, 30)))
    assert not any(array.flags.writeable for array in (curve.M, curve.curvature, curve.kx, curve.My, curve.angle))
    force = curve.stresses("peak") * section.fibers.area
    assert (force.sum(), force @ section.fibers.x) == pytest.approx((0.4 * N0, curve.peak.M / 2))
    assert curve.to_frame()["M_kNm"].to_numpy() == pytest.approx(curve.M / 1e6)
    assert curve.bilinear().ultimate_curvature == curve.events["strain-limit"].curvature
    assert curve.bilinear("strength-loss").ductility > curve.ductility > 1
    assert "peak" in curve.plot().get_legend_handles_labels()[1]
    assert "curvature" in curve.plot_stress(10).get_title()
    for wrong, hint in (("peek", "Did you mean 'peak'"), (10_000, "steps")):
        with pytest.raises(fs.InputError, match=hint):
            curve.stresses(wrong)


@pytest.mark.parametrize(
    "options, message",
    [
        ({"curvature": [0, 2e-5, 1e-5]}, r"curvature\[2\].*cyclic"),
        ({"curvature": [-1e-5]}, "180"),
        ({"curvature": []}, "shape"),
        ({"curvature": [0.1]}, "1/mm"),
        ({"curvature": [1e-5], "max_strain": 0.01}, "give one"),
        ({"angle": 0, "na_angle": 0}, "give one"),
        ({"step": 1e-6}, "fraction of the strain"),
        ({"N": [1, 2]}, "one number"),
        ({"unloading": "no"}, "True or False"),
        ({"eps_cu": -1}, "eps_cu"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(fs.InputError, match=message):
        fs.moment_curvature(SOFT, **options)


def test_a_starting_moment_across_a_fixed_axis_spoils_neither_the_sign_nor_the_fit():
    section, N = section_U(integration="exact").with_materials({"core": FALLING}), 6e6
    left, right, near = (fs.moment_curvature(section, N, na_angle=na_angle) for na_angle in (90, 270, 91))
    assert left.M[0] == pytest.approx(right.M[0]) and left.M[0] > 0
    assert left.bilinear() == pytest.approx(right.bilinear(), rel=1e-4)
    assert near.M[0] < 0 and near.ductility == pytest.approx(left.ductility, rel=0.02)
    elastic = left.bilinear(1e-7)
    assert elastic.EI == pytest.approx(section.stiffness(left.eps0[0], 0, 0)[2, 2], rel=1e-4)
    assert elastic.M == pytest.approx(math.hypot(left.M[0], elastic.EI * 1e-7), rel=1e-6)


def test_unloading_finds_a_peak_inside_its_first_step():
    section = section_P(concrete=FALLING, fibers=200)
    N = 0.9995 * fs.axial_curve(section).N_max
    curve = fs.moment_curvature(section, N, unloading=True)
    loops = fs.cyclic(section, np.linspace(0, curve.curvature[-1], 400), N)
    assert curve.peak.M == pytest.approx(loops.M.max(), rel=0.02) and curve.peak.M > 0


def test_unloading_keeps_to_max_strain():
    with pytest.raises(fs.CapacityError, match="within a strain of 1e-05"):
        fs.moment_curvature(section_P(fibers=200), 1e6, max_strain=1e-5, unloading=True)
    plate = fs.Section([fs.Part(fs.shapes.rectangle(5, 300), STEEL)], fibers=100)
    assert fs.moment_curvature(plate, unloading=True, step=0.5).curvature[-1] == pytest.approx(0.05 / 150)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"curvature": [0, -1e-5]}, "positive sign, and add 180°"),
        ({"max_strain": 1, "unloading": True}, "too large to follow"),
    ],
)
def test_curvatures_and_strains_out_of_reach(options, message):
    with pytest.raises(fs.InputError, match=message):
        fs.moment_curvature(section_P(fibers=200), **options)
