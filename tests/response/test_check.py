import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from specimens import section_L, section_P, section_Q, section_R, section_U

import fibersec as fs
from fibersec.methods.registry import METHODS

R, L = section_R(integration="exact"), section_L(integration="exact")


class Diamond(fs.methods.Method):
    """|N| / 2000 kN + M / 100 kNm = 1, cut off flat at 1500 kN."""

    name = "diamond"

    def axial_limits(self, section):
        return -2e6, 1.5e6

    def moment(self, section, N, angle):
        return 1e8 * (1 - np.abs(N) / 2e6)


def test_known_strengths_have_utilization_one():
    N = np.array([0, 0.3, 0.7]) * 14357.98e3
    for method, at_0, at_45 in [
        ("plastic", [1011.433, 1246.131, 802.742], [998.194, 1182.184, 827.480]),
        ("strain-limit", [1000.476, 1179.578, 609.142], [949.979, 1032.928, 572.001]),
    ]:
        side = np.array(at_45) * 1e6 / np.sqrt(2)
        assert fs.check(R, N, np.array(at_0) * 1e6, method=method).utilization == pytest.approx(1, abs=1e-6)
        assert fs.check(R, N / 2, -side / 2, side / 2, method=method).utilization == pytest.approx(0.5, abs=1e-6)


@given(st.floats(-5e6, 5e6), st.floats(-3e8, 3e8), st.floats(-3e8, 3e8))
def test_a_users_method_with_a_flat_top(N, Mx, My):
    expected = max(abs(N) / 2e6 + np.hypot(Mx, My) / 1e8, N / 1.5e6)
    assert fs.check(R, N, Mx, My, method=Diamond()).utilization == pytest.approx(expected, rel=1e-7, abs=1e-12)


@pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")
@pytest.mark.parametrize("method", METHODS)
def test_every_method_puts_its_own_surface_at_one(method):
    section = section_Q(integration="exact")
    if method in ("aci318", "ec2"):
        section = fs.rectangular_rc(300, 500, fs.Concrete(30), fs.bars_on_rectangle(2, 3, 200, 400, 20, fs.Steel(500)))
    surface = fs.surface(section, method=method, angles=5, levels=9)
    factor = np.random.default_rng(1).uniform(0.1, 3, surface.N.shape)
    found = fs.check(section, factor * surface.N, factor * surface.Mx, factor * surface.My, method=method)
    assert found.utilization == pytest.approx(factor, rel=1e-6)


def test_a_slender_code_column_whose_surface_is_not_convex():
    section, method = section_P(), fs.methods.EC4(L=9000)
    curve = fs.interaction(section, method=method, points=30)
    bent = curve.M > 0
    assert fs.check(section, curve.N[bent], curve.M[bent], method=method).utilization == pytest.approx(1, abs=1e-6)


def test_no_load_pure_axial_load_and_extreme_sizes():
    found = fs.check(section_P(), [0, 8824.7e3, -4288.3e3 / 2, 0, 1e-200, 1e30], [0, 0, 0, 1e-9, 0, 0])
    assert found.utilization[:3] == pytest.approx([0, 1, 0.5], abs=2e-5)
    assert 0 < found.utilization[3] < 1e-17
    assert found.utilization[4:] == pytest.approx([1e-200 / 8824.7e3, 1e30 / 8824.7e3], rel=1e-5, abs=0)
    assert found.governing == 5


def test_an_unsymmetric_section_needs_its_moment_at_the_squash_load():
    U = section_U(integration="exact")
    assert fs.check(U, 7354e3, 103.2e6, method="plastic").utilization == pytest.approx(1, abs=2e-4)
    assert fs.check(U, 7354e3, [0, 50e6, -50e6], method="plastic").status.tolist() == ["exceeded"] * 3
    assert fs.check(section_U(reference="plastic"), 7354e3).utilization == pytest.approx(1, abs=1e-6)


def test_plastic_utilization_is_the_lower_bound_theorems():
    """The greatest load factor that stresses within their strengths can balance, by linear programming."""
    fibers = section_L(fibers=1500).fibers
    statics = np.array([fibers.area, fibers.area * fibers.y / 200, fibers.area * fibers.x / 200])
    bounds = [(-350, 350) if part == 0 else (0, 40) for part in fibers.part]
    loads = np.array([[5e6, 0, 0], [-3e6, 0, 0], [9e6, 1e7, -1e7], [9e6, -2e7, 0], [-4e6, 0, 2e7], [1e6, 4e8, -2e8]])
    found = fs.check(L, *loads.T, method="plastic").utilization
    for load, utilization in zip(loads, found, strict=True):
        balance = np.column_stack([statics, -load / [1, 200, 200]])
        best = linprog([0] * len(fibers) + [-1], A_eq=balance, b_eq=[0, 0, 0], bounds=[*bounds, (0, None)])
        assert utilization == pytest.approx(1 / best.x[-1], rel=1e-3)


def test_plain_concrete_carries_no_tension_and_no_load_outside_its_outline():
    block = fs.Section([fs.Part(fs.shapes.rectangle(200, 400), fs.Concrete(30))], integration="exact")
    found = fs.check(block, [-1e3, 0, 1e5, 6e5], [0, 1e6, 1e5 * 250, 6e5 * 100], method="plastic")
    assert (found.utilization[:3] > 1e4).all()
    assert found.utilization[3] == pytest.approx(6e5 / (30 * 200 * 200), rel=1e-6)


def test_a_thousand_cases_each_get_a_status():
    random = np.random.default_rng(0)
    N, Mx = random.uniform(-6e6, 11e6, 1000), random.uniform(-8e8, 8e8, 1000)
    section = section_P()
    found = fs.check(section, N, Mx)
    within = (N > -4288e3) & (N < 8824e3)
    carried = np.zeros(1000, dtype=bool)
    carried[within] = np.abs(Mx[within]) < fs.strength(section, N[within]).M
    assert 100 < carried.sum() < 900
    assert found.status.tolist() == np.where(carried, "ok", "exceeded").tolist()


def test_many_cases_start_from_a_guess_and_end_as_few_do():
    random = np.random.default_rng(0)
    N, Mx, My = random.uniform(-5e6, 5e6, 9000), *random.normal(0, 1e8, (2, 9000))
    N[:5] = Mx[3:8] = My[3:8] = 0
    expected = np.maximum(np.abs(N) / 2e6 + np.hypot(Mx, My) / 1e8, N / 1.5e6)
    assert fs.check(R, N, Mx, My, method=Diamond()).utilization == pytest.approx(expected, rel=1e-7)
    many, few = (fs.check(L, N[:count], Mx[:count], My[:count]).utilization[:300] for count in (9000, 300))
    assert many == pytest.approx(few, rel=1e-7)


def test_a_case_that_the_method_cannot_solve_leaves_the_rest():
    class Fragile(Diamond):
        def moment(self, section, N, angle):
            if (angle == 90).any():
                raise fs.ConvergenceError("no")
            return super().moment(section, N, angle)

    with pytest.warns(fs.FibersecWarning, match="case 1"):
        found = fs.check(R, 0, [5e7, 0, 2e8], [0, 1e7, 0], method=Fragile())
    assert found.status.tolist() == ["ok", "failed", "exceeded"]
    assert found.utilization == pytest.approx([0.5, np.nan, 2], nan_ok=True)
    with pytest.raises(fs.ConvergenceError):
        fs.check(R, 0, 0, 1e7, method=Fragile())


def test_the_result():
    found = pickle.loads(pickle.dumps(fs.check(R, [[1e6], [0]], [0, 1e8], method=Diamond())))
    assert found.utilization.shape == (2, 2)
    assert not found.utilization.flags.writeable
    assert found.capacity[0][0] == pytest.approx([1.5e6, 1e6 / 1.5])
    assert found.to_frame()["Mx_capacity_kNm"][3] == pytest.approx(100)
    assert repr(found) == "Check(diamond: 4 cases, 1 exceeded, 3 ok, greatest utilization 1.500)"
    assert found.plot().get_xlabel() == "Resultant moment (kNm)"
    assert fs.check(R, 1e6).ok is True
    assert fs.check(R, []).utilization.shape == (0,)
    with pytest.raises(fs.InputError, match=r"Mx\[1\]"):
        fs.check(R, 0, [1, np.nan])
