"""Each rule of unloading, on one fiber."""

import math

import numba
import numpy as np
import pytest
from opensees_rig import material_stresses

import fibersec as fs
from fibersec import laws
from fibersec.kernels import elementary, stepping
from fibersec.solvers.history import History


@numba.njit
def _strain_through(state, strains, out):
    for i in range(len(strains)):
        stepping.trial(state, -2.0 * strains[i], 0.0, 0.0, np.bool_(True))  # a trial must leave no trace
        sums = stepping.trial(state, strains[i], 0.0, 0.0, np.bool_(True))
        out[0, i], out[1, i] = sums[0], sums[3]
        out[2, i] = (stepping.trial(state, strains[i] + 1e-10, 0.0, 0.0, np.bool_(True))[0] - sums[0]) / 1e-10
        stepping.trial(state, strains[i], 0.0, 0.0, np.bool_(True))
        stepping.commit(state, np.bool_(True))


def stresses(material, strains):
    """Return the stress along a history, once the tangent is seen to match a finite difference."""
    section = fs.Section([fs.Part(fs.shapes.rectangle(10, 10), material)], fibers=1)
    state, out = History(section).tiles, np.empty((3, len(strains)))
    _strain_through(state, np.array(strains, dtype=float), out)
    stress, tangent, difference = out / 100
    assert len(strains) < 50 or np.isclose(tangent, difference, rtol=1e-3, atol=1.0).mean() > 0.99
    return stress


def wandering(size, drift=0.0):
    """A seeded history of growing turns, large and small."""
    turns = np.random.default_rng(4).uniform(-1, 1, 60) * np.linspace(0.1, 1, 60) + drift * np.linspace(0, 1, 60)
    return size * np.interp(np.arange(1, 1200) / 20.3, np.arange(61), [0, *turns])


CONCRETE02 = laws.KentScottPark(eps_u=0.006, unloading="concrete02", lam=0.15)


@pytest.mark.parametrize(
    ("material", "peer"),
    [
        (fs.Steel(325, hardening=0.02), ("Steel01", 325.0, 205000.0, 0.02)),
        (fs.Steel(325, law="menegotto-pinto"), ("Steel02", 325.0, 205000.0, 0.0, 15.0, 0.925, 0.15)),
        (
            fs.Steel(325, hardening=0.01, law=laws.MenegottoPinto(20, 0.9, 0.2, 0.06, 1.5, 0.02, 3)),
            ("Steel02", 325.0, 205000.0, 0.01, 20.0, 0.9, 0.2, 0.06, 1.5, 0.02, 3.0),
        ),
        (
            fs.Steel(400, E=200000, law="cold-formed"),
            ("MultiLinear", 0.0015, 300.0, 0.002, 350.0, 0.0045, 400.0, 1.0045, 1400.0),
        ),
        (fs.Concrete(40, law=laws.KentScottPark(eps_u=0.006)), ("Concrete01", -40.0, -0.002, -8.0, -0.006)),
        (fs.Concrete(40, law=CONCRETE02), ("Concrete02", -40.0, -0.002, -8.0, -0.006, 0.15, 0.0, 1.0)),
        (
            fs.Concrete(40, law=laws.WithTension(CONCRETE02, ft=4, softening=0.02)),
            ("Concrete02", -40.0, -0.002, -8.0, -0.006, 0.15, 4.0, 800.0),
        ),
    ],
)
def test_rules_are_those_of_opensees(material, peer):
    history = wandering(0.01) if material.kind == "steel" else wandering(0.005, drift=1.0)
    for strains in history, -history:
        assert stresses(material, strains) == pytest.approx(material_stresses(strains, *peer), abs=1e-7)


def test_ramberg_osgood_reverses_by_masings_rule():
    def strain(stress):
        return stress / 205000 + 0.002 * (stress / 325) ** 10

    drops = np.linspace(0, 760, 20)
    found = stresses(fs.Steel(325, law=laws.RambergOsgood(10)), strain(380) - 2 * strain(drops / 2))
    assert found == pytest.approx(380 - drops, abs=0.6)


def test_a_buckled_wall_takes_up_its_curve_where_it_left_it():
    steel = fs.Steel(300, E=200000, law=fs.Law.from_points([-0.0015, 0.0015, 0.0115], [-300, 300, 200]))
    # Crushed to 250; 0.001 back elastically; stretched by 0.002 past yield; then 0.001 further along the curve.
    history = [0.0065, 0.0055, 0.00175, 0.00175 + 0.00275, 0.0055]
    assert stresses(steel, history) == pytest.approx([250, 50, -300, 250, 240])


def test_linear_concrete_unloads_elastically_and_leaves_a_gap():
    found = stresses(fs.Concrete(40, 0.002, "linear"), [0.005, 0.004, 0.0, 0.0029, 0.004, 0.006])
    assert found == pytest.approx([40, 20, 0, 0, 20, 40])


def test_any_concrete_unloads_to_karsan_and_jirsas_strain():
    concrete = fs.Concrete(40, law=fs.Law.from_points([0, 0.001, 0.002, 0.01], [0, 30, 40, 20]))
    plastic = 0.002 * (0.707 + 0.834)
    assert stresses(concrete, [0.006, (0.006 + plastic) / 2, plastic, 0.006]) == pytest.approx([30, 15, 0, 30])


@pytest.mark.parametrize(
    "material",
    [
        fs.Steel(325, fu=400, hardening=0.02, fy_compression=280),
        fs.Steel(325, law=laws.SakinoTube(30)),
        fs.Steel(325, law=laws.DenavitHajjarTube(140, "circular")),
        fs.Steel(325, fy_compression=280, law="ramberg-osgood"),
        fs.Concrete(40, law=laws.SakinoSun(3)),
        fs.Concrete(40, law=laws.ChangMander(tension=True)),
    ],
)
def test_first_loading_follows_the_law_and_cycles_stay_within_it(material):
    rising = np.linspace(0, 0.03, 200)[1:]
    for strains in rising, -rising:
        assert stresses(material, strains) == pytest.approx(material.law(strains), abs=2e-4 * material.law(0.001))
    cycled, bounds = stresses(material, wandering(0.01)), material.law(material.law.breakpoints)
    assert bounds.min() - 0.01 <= cycled.min() < cycled.max() <= bounds.max() + 0.01


def test_a_steel_that_stiffens_is_refused():
    steel = fs.Steel(300, law=fs.Law.from_points([-0.015, 0, 0.001, 0.002], [-300, 0, 20, 300]))
    with pytest.raises(fs.InputError, match="no elastic slope"):
        stresses(steel, [0.001])


def test_logarithm_and_exponential():
    both = numba.njit(lambda x: (elementary.log(elementary.exp(x)), elementary.exp(x)))
    for x in np.linspace(-190, 190, 1001):
        assert both(x) == (pytest.approx(x, abs=1e-13), pytest.approx(math.exp(x), rel=1e-13, abs=0))
