"""The cantilever against hand derivations, and its own symmetries."""

import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from specimens import section_L

import fibersec as fs

E = 205000.0
ELASTIC = fs.Steel(3000, law=fs.Law.from_points([-0.1, 0.1], [-0.1 * E, 0.1 * E]))
PLATE = fs.Section([fs.Part(fs.shapes.rectangle(100, 200), ELASTIC)])
TUBE = fs.rectangular_cft(300, 300, 9, r=22, steel=fs.Steel(325, hardening=0.01), concrete=fs.Concrete(40), fibers=600)


def reinforced(fc=30.0, spacing=80.0, **options):
    steel = fs.Steel(420, fu=620)
    bars, ties = fs.bars_on_rectangle(3, 3, 300, 300, 22, steel), fs.Ties(10, spacing, steel, legs=3)
    return fs.rectangular_rc(400, 400, fs.Concrete(fc), bars, ties, **options).with_model("mander")


def inertia(section, across=False):
    return section.fibers.area @ (section.fibers.x if across else section.fibers.y) ** 2


def exact_flexibility(EI, L, N, spring=math.inf):
    """Return the drift over the base moment. For M = A sin k(L - x), the chord turns by (1 - kL cot kL) / (N L)."""
    kL = np.emath.sqrt(N / EI) * L
    return 1 / spring + (float(np.real(1 - kL / np.tan(kL))) / (N * L) if N else L / (3 * EI))


@pytest.mark.parametrize("share", [0.0, 0.3, 0.6, 0.9, -1.0])
@pytest.mark.parametrize(("L", "hinge"), [(4000, None), (4000, 1300), (800, None)])
def test_an_elastic_column_is_the_exact_second_order_solution(share, L, hinge):
    EI = E * inertia(PLATE, across=True)
    N = share * math.pi**2 * EI / (2 * L) ** 2
    c = fs.cantilever(PLATE, L, [0.0005, 0.01, -0.02], N, 90, shear=False, hinge_length=hinge)
    M = c.drift / exact_flexibility(EI, L, N)
    assert c.M == pytest.approx(M, rel=1e-3)
    assert c.H == pytest.approx(M / L - N * c.drift, rel=1e-3)
    assert c.shortening == pytest.approx(N * L / (E * 20000), rel=1e-4)
    assert c.energy < 1e-3 * M[-1] * c.drift[-1]
    assert (c.My, c.Mx) == (pytest.approx(c.M), pytest.approx(0, abs=1e-3))


def test_shear_and_a_spring_add_their_flexibility():
    L, N, spring = 1000.0, 2e6, 3e10
    c = fs.cantilever(PLATE, L, [0.01], N, base_stiffness=spring)
    shear = 1 / (E / 2.6 * 0.5 * 20000 * L)
    assert c.M == pytest.approx(0.01 / (exact_flexibility(E * inertia(PLATE), L, N, spring) + shear), rel=1e-4)


def test_off_its_axes_a_column_pushes_back_in_another_direction():
    L, N = 3000.0, 4e5
    c = fs.cantilever(PLATE, L, [0.01], N, 30, shear=False)
    Mx, My = (
        0.01 * share / exact_flexibility(E * inertia(PLATE, across), L, N)
        for share, across in ((math.sqrt(0.75), False), (0.5, True))
    )
    assert [c.Mx[0], c.My[0]] == pytest.approx([Mx, My], rel=1e-3)
    path = fs.cantilever(PLATE, L, [(0.01 * math.sqrt(0.75), 0.005)], N, shear=False)
    assert [path.M[0], path.M_across[0]] == pytest.approx([Mx, My], rel=1e-3)


def test_a_load_off_the_centroid_is_held_by_the_tip():
    """A propped cantilever with a moment N e at its pin carries half of it over, reversed."""
    N, e = 1e4, 40.0
    c = fs.cantilever(PLATE.replace(reference=(0, e)), 1000, [0.0], N, shear=False)
    assert c.M[0] + N * e == pytest.approx(-N * e / 2, rel=1e-3)


def test_yielding_spreads_as_in_the_closed_form():
    """An elastic-plastic rectangle has drift / drift_y = (5 - (3 + m) √(3 - 2m)) / m², with m = M / My."""
    bar = fs.Section([fs.Part(fs.shapes.rectangle(100, 200), fs.Steel(300))], fibers=6000)
    L, My, m = 4000.0, 300 * 100 * 200**2 / 6, np.array([1.0, 1.2, 1.4, 1.48])
    drift = My * L / (3 * E * 100 * 200**3 / 12) * (5 - (3 + m) * np.sqrt(3 - 2 * m)) / m**2
    c = fs.cantilever(bar, L, [*drift, 0.1], shear=False, hinge_length=10, stations=21)
    assert c.M / My == pytest.approx([*m, 1.5], rel=2e-3)
    assert c.events["first-yield"].M == pytest.approx(My, rel=2e-3)


def test_the_bars_slip_by_paulay_and_priestleys_length():
    section, L = reinforced(), 1600.0
    held, slipping = (fs.cantilever(section, L, [0.0002], 1e6, slip=s, fitted=False) for s in (False, True))
    assert (held.slip_length, slipping.slip_length) == (0, pytest.approx(0.022 * 22 * 420))
    gain = slipping.drift / slipping.M - held.drift / held.M
    assert gain == pytest.approx(slipping.slip_length * slipping.curvature / slipping.M, rel=0.01)
    assert fs.cantilever(section, L, [0.01], base_stiffness=1e11).slip_length == 0
    assert fs.cantilever(TUBE, L, [0.01]).slip_length == 0


@pytest.mark.parametrize("angle", [0, 45])
def test_the_hinge_follows_the_sections_own_curve(angle):
    c = fs.cantilever(TUBE, 1500, np.linspace(0.002, 0.04, 20), 1.5e6, angle)
    assert c.M == pytest.approx(fs.cyclic(TUBE, c.curvature, 1.5e6, angle).M, rel=3e-3)


def test_the_fibers_carry_the_loads_at_every_step_and_station():
    section, N = reinforced(), 1.2e6
    c, f = fs.cantilever(section, 1600, [0.02, -0.03, 0.005], N, 30, fitted=False), section.fibers
    for step in range(3):
        force = c.stresses(step) * f.area
        assert [force.sum(), force @ f.y, force @ f.x] == pytest.approx([N, c.Mx[step], c.My[step]], abs=4e5, rel=1e-9)
        assert (c.stresses(step, station=3) * f.area).sum() == pytest.approx(N, rel=3e-3)
    assert np.ptp(c.strains(1)) > 10 * np.ptp(c.strains(1, station=4))


def test_energy_is_the_area_of_closed_loops():
    c = fs.cantilever(TUBE, 1500, fs.cyclic_history([0.03], cycles=3, steps=200), 1e6)
    first, last = np.flatnonzero(c.drift == 0.03)[1:]
    area = np.trapezoid(c.H[first : last + 1], 1500 * c.drift[first : last + 1])
    assert c.cumulative_energy[last] - c.cumulative_energy[first] == pytest.approx(area, rel=5e-3)


def test_events_and_the_envelope_of_a_softening_push():
    drift = np.linspace(0, 0.05, 1001)
    c = fs.cantilever(reinforced(spacing=200), 1600, drift, 1.6e6, fitted=False)
    assert next(iter(c.events)) == "cracking"
    for peak, loss, load, field in ("peak", "strength-loss", c.M, 2), ("force-peak", "force-loss", c.H, 3):
        assert c.events[peak].drift == c.drift[load.argmax()]
        assert c.events[loss][field] == pytest.approx(0.8 * load.max())
        assert c.events[loss].step == load.argmax() + np.argmax(load[load.argmax() :] < 0.8 * load.max())
    assert c.events["first-yield"].part == "bars"
    assert c.envelope.M[-100:] == pytest.approx(c.M[-100:])


def test_the_envelope_passes_through_the_first_tip_of_each_stage():
    c = fs.cantilever(reinforced(), 1600, [0.01, -0.01, 0.01, -0.01, 0.02, -0.02, 0.02, -0.02], 1e6)
    assert (np.diff(c.envelope.drift) > 0).all()
    assert np.interp([0.01, -0.01, 0.02, -0.02], *c.envelope[:2]) == pytest.approx(c.M[[0, 1, 4, 5]])


def test_a_collapse_keeps_the_history_so_far():
    c = fs.cantilever(reinforced(fc=80, spacing=300), 1600, fs.drift_protocol("aci-374"), 8e6)
    assert (c.completed, c.stop_reason) == (False, "axial-capacity")
    assert 0 < len(c.M) == len(c.drift) < len(fs.drift_protocol("aci-374"))
    assert f"drift[{len(c.M)}]" in c.stop_message
    assert c.plot().get_legend().get_texts()[-1].get_text() == "collapse"


def test_a_growing_force_crushes_the_column_at_its_squash_load():
    section = fs.circular_cft(300, 9, steel=fs.Steel(325), concrete=fs.Concrete(40), fibers=400)
    N = section.properties.squash_load * np.linspace(0.005, 1.205, 121)
    c = fs.cantilever(section, 900, np.zeros(121), N)
    assert (c.completed, len(c.N)) == (False, 100)


def test_a_column_that_cannot_stand_is_refused():
    with pytest.raises(fs.CapacityError, match="cannot carry N"):
        fs.cantilever(TUBE, 1000, [0.01], 2e7)
    with pytest.raises(fs.CapacityError, match="buckles") as error:
        fs.cantilever(PLATE, 4000, [0.01], 1e6, 90, shear=False)
    assert error.value.limits[1] == pytest.approx(math.pi**2 * E * inertia(PLATE, True) / 8000**2, rel=1e-3)
    with pytest.warns(fs.FibersecWarning, match="sideways"):
        fs.cantilever(PLATE, 4000, [0.01], 1e6)


@pytest.mark.parametrize("options", [{"step": 0.001}, {"stations": 11}])
@pytest.mark.parametrize("angle", [0, 45])
def test_softening_loops_do_not_depend_on_the_division(options, angle):
    history, section = fs.cyclic_history([0.01, 0.02, 0.04], steps=10), reinforced(fc=60, spacing=120, fibers=900)
    plain, fine = (fs.cantilever(section, 1600, history, 2.5e6, angle, **o) for o in ({}, options))
    assert {"peak", "force-loss"} < plain.events.keys()
    assert fine.M == pytest.approx(plain.M, abs=0.01 * plain.M.max())


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    st.lists(st.floats(-0.04, 0.04), min_size=1, max_size=5), st.floats(-0.1, 0.5), st.floats(0, 360), st.floats(0.3, 3)
)
def test_reversing_and_scaling_an_unsymmetric_column(drifts, ratio, angle, scale):
    def solved(size, sign):
        steel = fs.Part(fs.shapes.angle(200 * size, 120 * size, 14 * size), fs.Steel(350, hardening=0.02))
        section = fs.Section([steel], fibers=300)
        N = ratio * section.properties.squash_load
        return fs.cantilever(section, 600 * size, sign * np.array(drifts), N, angle + 180 * (sign < 0))

    plain, other = solved(1, 1), solved(scale, -1)
    assert plain.completed
    assert -other.M / scale**3 == pytest.approx(plain.M, abs=0.01 * np.abs(plain.M).max() + 1e4)


def test_a_composite_angle_survives_a_path_in_both_directions():
    turns = np.linspace(0, 4 * math.pi, 60)
    path = 0.03 * (turns / turns[-1] * np.array([np.cos(turns), np.sin(turns)])).T
    c = fs.cantilever(section_L(fibers=400), 1500, path, 3e5)
    assert c.completed
    assert c.H_across == pytest.approx(c.M_across / 1500 - 3e5 * path[:, 1])
    assert {"drift_across_rad", "M_across_kNm"} < set(c.to_frame())
    assert pickle.loads(pickle.dumps(c)).stresses() == pytest.approx(c.stresses())


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"drift": [1.0, 2.0]}, "2% is 0.02"),
        ({"drift": []}, "one or more drifts"),
        ({"drift": [[0, 0, 0]]}, "pairs"),
        ({"drift": [0.01, math.nan]}, r"drift\[1\]"),
        ({"N": [1, 2, 3]}, "one for each"),
        ({"L": 1.5}, "give L in mm"),
        ({"stations": 4}, "odd"),
        ({"hinge_length": 600}, "below 500"),
        ({"shear": "no"}, "True or False"),
        ({"step": 1e-12}, "longer step"),
    ],
)
def test_bad_input_names_its_remedy(changes, words):
    with pytest.raises(fs.InputError, match=words):
        fs.cantilever(TUBE, **{"L": 1500, "drift": [0.01, 0.02]} | changes)


def test_protocols_have_their_stages():
    def peaks(*arguments):
        return (100 * fs.drift_protocol(*arguments, steps=1)[1:-1:2]).round(3).tolist()

    assert peaks("aisc-341", 0.05) == [0.375] * 6 + [0.5] * 6 + [0.75] * 6 + [1] * 4 + [
        1.5,
        1.5,
        2,
        2,
        3,
        3,
        4,
        4,
        5,
        5,
    ]
    assert (len(peaks("aci-374")), peaks("aci-374")[-1], peaks("aci-374", 0.01)[-1]) == (33, 3.5, 1.0)
    assert peaks("aci-374", 0.025)[-4:] == [2.2, 2.5, 2.5, 2.5]
    assert peaks("fema-461", 0.028)[-4:] == [2, 2, 2.8, 2.8]


def test_a_growing_force_stops_at_the_critical_load():
    critical = math.pi**2 * E * inertia(PLATE, across=True) / 8000**2
    c = fs.cantilever(PLATE, 4000, np.zeros(20), critical * np.linspace(0.05, 1.95, 20), 90, shear=False)
    assert (c.stop_reason, len(c.N)) == ("buckling", 10)
    assert (c.summary()["status"], c.summary()["N_max_kN"]) == ("collapsed", pytest.approx(0.95e-3 * critical))


def test_a_first_row_with_no_load_changes_nothing():
    late, early = (fs.cantilever(reinforced(), 1600, [0, 0, 0.015], N).M[-1] for N in ([0, 3e6, 3e6], 3e6))
    assert late == pytest.approx(early, rel=2e-3)


def test_a_turn_of_the_path_is_no_loss_of_strength():
    c = fs.cantilever(TUBE, 1600, [(0.02, 0), (0.02, 0.02), (0, 0.02), (0, 0)], 1.5e6)
    assert not {"strength-loss", "force-loss"} & c.events.keys()


def test_what_cannot_give_a_true_curve_is_named():
    with pytest.warns(fs.FibersecWarning, match="coarse"):
        fs.cantilever(TUBE, 1600, [0.02], step=0.01)
    block = fs.Concrete(40, law=fs.Law.from_points([0, 5e-4, 5e-4, 0.003], [0, 0, 34, 34]))
    with pytest.raises(fs.InputError, match="stress block"):
        fs.cantilever(TUBE.with_materials({"core": block}), 1600, [0.02])
