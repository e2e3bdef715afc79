import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from specimens import section_R

import fibersec as fs


def test_elastic_plastic_with_hardening_and_its_own_compressive_yield():
    law = fs.Steel(400, E=200000, fu=500, hardening=0.01, fy_compression=300).law
    strains = [-0.5, -0.012, -0.001, 0, 0.001, 0.0115, 0.5]
    assert law.stress(strains) == pytest.approx([-500, -420, -200, 0, 200, 320, 500])
    assert law.tangent(strains) == pytest.approx([0, 2000, 200000, 200000, 200000, 2000, 0])


def test_concrete_laws():
    strains = [-0.001, 0.001, 0.002, 0.5]
    assert fs.Concrete(40, eps0=0.002, law="linear").law(strains) == pytest.approx([0, 20, 40, 40])
    assert fs.Concrete(40, eps0=0.002).law(strains) == pytest.approx([0, 30, 40, 40])


def test_defaults_follow_their_rules_through_replace():
    assert fs.Concrete(30).replace(fc=81).eps0 == pytest.approx(0.93e-3 * 3)
    assert fs.Concrete(60).E == pytest.approx(33500)
    assert fs.Concrete(60, E=30000, law="linear").eps0 == pytest.approx(0.002)
    assert fs.Concrete(60, eps0=0.0025, law="linear").E == pytest.approx(24000)


def test_beyond_its_last_point_a_law_holds_or_extends():
    points = [0, 0.002, 0.006], [0, 40, 8]
    assert fs.Law.from_points(*points).stress([-1, 0.004, 0.0065, 5]) == pytest.approx([0, 24, 8, 8])
    assert fs.Law.from_points(*points, beyond="extend").stress([-1, 0.0065, 5]) == pytest.approx([0, 4, 0])


def test_a_repeated_strain_is_a_jump():
    law = fs.Law.from_points([-1e-4, -1e-4, 0, 0.002], [0, -3, 0, 40])
    assert law.stress([-1.001e-4, -0.999e-4, 0]) == pytest.approx([0, -2.997, 0])


@pytest.mark.parametrize(
    "function",
    [
        lambda e: 300 * np.tanh(e / 0.0015),
        lambda e: 0.0 if e < 0 else 40 * (e / 0.002) * math.exp(1 - e / 0.002),
        lambda e: np.clip(205000 * e, -317, 283),
        lambda e: np.where(e < -1.3e-4, 0, np.minimum(3e4 * e, 40)),
    ],
    ids=["smooth", "floats only", "kinks", "jump"],
)
def test_a_function_is_tabulated_to_its_tolerance(function):
    strains = np.random.default_rng(1).normal(0, 0.004, 3000)
    expected = np.array([function(e) for e in strains])
    assert np.abs(fs.Law.from_function(function).stress(strains) - expected).max() < 1e-6 * np.abs(expected).max()


@given(seed=st.integers(0, 10**6), eps0=st.floats(-0.01, 0.01), power=st.floats(-9, 0))
def test_the_kernel_reads_any_table_as_numpy_does(seed, eps0, power):
    random = np.random.default_rng(seed)
    # Points this far apart make no step, which would be integrated exactly.
    strains = np.cumsum(random.uniform(4.1e-4, 1e-3, random.integers(3, 200)))
    strains -= strains[len(strains) // 2]
    law = fs.Law.from_points(strains, np.sign(strains) * random.uniform(0, 60, len(strains)))
    section = section_R(concrete=fs.Concrete(60, law=law), fibers=600)
    kx, ky = 10**power * random.normal(size=2)
    expected = section.integrate(lambda x, y: eps0 + kx * y + ky * x)
    assert section.forces(eps0, kx, ky) == pytest.approx(expected, rel=1e-9, abs=1.0)


def test_materials_are_immutable_values():
    steel = fs.Steel(325, law=fs.Law.from_function(lambda e: 325 * np.tanh(600 * e)))
    assert pickle.loads(pickle.dumps(steel)) == steel != fs.Steel(325)
    with pytest.raises(AttributeError, match="cannot be changed"):
        steel.fy = 1


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fs.Steel(math.nan), "fy = nan"),
        (lambda: fs.Steel(325, fu=300), "below fy"),
        (lambda: fs.Steel(325, hardening=2050), "fraction of E"),
        (lambda: fs.Steel(325, law="parabola"), "elastic-plastic"),
        (lambda: fs.Concrete(-40), "greater than zero"),
        (lambda: fs.Concrete(40, law="parabolic"), "Did you mean 'parabola'"),
        (lambda: fs.Concrete(40, law=lambda e: e), "from_function"),
        (lambda: fs.Concrete(40).replace(fck=3), "Did you mean 'fc'"),
        (lambda: fs.Law.from_points([0, -0.002], [0, -40]), r"strain\[1\] = -0.002 does not rise"),
        (lambda: fs.Law.from_points([0, 0.002], [0, math.inf]), r"stress\[1\] = inf"),
        (lambda: fs.Law.from_points([0.001, 0.002], [20, 40]), r"through \(0, 0\)"),
        (lambda: fs.Law.from_points([0, 0.002], [0, -40]), "opposite sign"),
        (lambda: fs.Law.from_function(math.sqrt), "fails at strain -0"),
        (lambda: fs.Law.from_function(np.sqrt), "gives nan"),
    ],
)
def test_bad_material_is_refused(make, message):
    with pytest.raises(fs.InputError, match=message):
        make()


@pytest.mark.parametrize(
    "make",
    [lambda: fs.Steel(325e6), lambda: fs.Steel(325, E=205), lambda: fs.Concrete(60e6), lambda: fs.Concrete(40, 0.2)],
)
def test_other_units_warn(make):
    with pytest.warns(fs.UnitsWarning):
        make()
