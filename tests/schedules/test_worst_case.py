"""The governing case, found without solving the others, is that of `fs.check`."""

import dataclasses

import numpy as np
import pytest

import fibersec as fs
from fibersec.analysis.check import worst_case
from fibersec.jobs.spec.tables import METHOD

MATERIALS = {"steel": fs.Steel(325), "concrete": fs.Concrete(40), "integration": "exact"}
SECTIONS = {
    "square": fs.rectangular_cft(400, 400, 12, 30, **MATERIALS),
    "circular": fs.circular_cft(450, 12, **MATERIALS),
    "rectangular": fs.rectangular_cft(320, 450, 14, 30, **MATERIALS),
}
CODES = ["ec4(L=7000, design=true)", "aisc360(L=7000, design=true)", "aij(L=7000)"]

pytestmark = pytest.mark.filterwarnings("ignore:D/B:fibersec.RangeWarning")


def forces(seed, count, scale):
    """Random loads, with some that have no N, no moment, a trace of one, or nothing at all."""
    random = np.random.default_rng(seed)
    loads = random.uniform([-1.5e6, -3e8, -3e8, 0, 0], [4e6, 3e8, 3e8, 0, 0], (count, 5)).T * scale
    loads[0, :3], loads[1:, 2:6], loads[1:3, 6:9], loads[2, 9:12] = 0, 0, 1e3, 0
    return loads


@pytest.mark.parametrize("scale", [0.3, 1, 3])
@pytest.mark.parametrize("method", [*CODES, "ec4", "aisc360", "plastic", "strain-limit", "allowable-short"])
@pytest.mark.parametrize("shape", SECTIONS)
def test_it_is_the_greatest_of_all(shape, method, scale):
    section, method, loads = SECTIONS[shape], METHOD.read("method", method), forces(len(method), 120, scale)
    every, worst = fs.check(section, *loads[:3], method=method), worst_case(section, method, loads)
    assert (worst.case, worst.status) == (every.governing, every.status[every.governing])
    assert worst.utilization == pytest.approx(every.utilization.max(), rel=1e-7)


@pytest.mark.filterwarnings("ignore:The greatest moment is only:fibersec.UnitsWarning")  # the traces are meant
@pytest.mark.parametrize("method", CODES)
@pytest.mark.parametrize("shape", SECTIONS)
def test_each_case_has_its_own_end_ratios(shape, method):
    section, method, loads = SECTIONS[shape], METHOD.read("method", method), forces(1, 40, 1)
    ratios = np.random.default_rng(2).uniform(-1, 1, (2, 40))
    every = [
        fs.check(section, *load[:3], method=dataclasses.replace(method, end_ratio=x, end_ratio_y=y)).utilization
        for load, (x, y) in zip(loads.T, ratios.T, strict=True)
    ]
    worst = worst_case(section, method, loads, ratios)
    assert (worst.case, worst.utilization) == (np.argmax(every), pytest.approx(max(every), rel=1e-7))


def test_an_unsymmetric_section():
    bars = fs.bars([(-120, 140), (0, 140), (120, 140)], 32, fs.Steel(490))
    section, loads = fs.rectangular_cft(400, 400, 12, 30, bars=bars, **MATERIALS), forces(3, 60, 1.5)
    worst = worst_case(section, fs.methods.Plastic(), loads)
    assert worst.utilization == pytest.approx(fs.check(section, *loads[:3], method="plastic").utilization.max())


@pytest.mark.parametrize("Vy", [1.2e6, 2.5e6])
def test_shear_counts_whether_it_weakens_the_walls_or_governs(Vy):
    method, loads = fs.methods.EC4(L=5000, end_ratio=-0.5), forces(4, 60, 0.5)
    loads[:, 20] = 2e6, 7e8, 0, 0, Vy
    every = fs.check(SECTIONS["square"], *loads[:3], Vy=loads[4], method=method)
    worst = worst_case(SECTIONS["square"], fs.methods.EC4(L=5000), loads, np.full((2, 60), -0.5))
    assert (worst.case, worst.utilization) == (20, pytest.approx(every.utilization.max()))
    assert worst.row["bending_utilization"] == pytest.approx(every.bending_utilization[20])


@pytest.mark.parametrize("method", [*CODES, "ec4", "ec4(cap_mu=true)"])
@pytest.mark.parametrize("shape", SECTIONS)
def test_the_screen_never_credits_more_strength_than_the_code(shape, method):
    section, method = SECTIONS[shape], METHOD.read("method", method)
    N, angle = np.linspace(*method.axial_limits(section), 999), np.arange(999) * 15.0
    exact, screen = (own.moment(section, N, angle) for own in (method, method._cautious(section)))
    assert (screen <= exact + 1e-9 * exact.max()).all() and (screen >= exact - 0.01 * exact.max()).all()
