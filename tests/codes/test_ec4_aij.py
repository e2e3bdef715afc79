"""EN 1994-1-1 and the AIJ Recommendations, against their formulas worked by hand for sharp and round tubes."""

import math

import numpy as np
import pytest
from specimens import section_P

import fibersec as fs
from fibersec.methods import AIJ, EC4

FY, FC = 325.0, 40.0
MATERIALS = {"steel": fs.Steel(FY), "concrete": fs.Concrete(FC)}
SQUARE, ROUND = fs.rectangular_cft(300, 300, 10, **MATERIALS), fs.circular_cft(300, 10, **MATERIALS)
# Areas and inertias of tube and core.
SQUARE_FACTS = 300**2 - 280**2, 280**2, (300**4 - 280**4) / 12, 280**4 / 12
ROUND_FACTS = math.pi * 290 * 10, math.pi * 140**2, math.pi * (150**4 - 140**4) / 4, math.pi * 140**4 / 4
ECM = 22000 * 4.8**0.3


def square_moment(N, fy=FY, fc=FC):
    """The plastic moment while the neutral axis is in the core."""
    rate = 4 * 10 * fy + 280 * fc
    y = (N - fc * 280**2 / 2) / rate
    return fy * (300**3 - 280**3) / 4 + fc * 280**3 / 8 - rate * y**2 / 2


def ec4_buckling(facts, L, Ec=ECM):
    As, Ac, Is, Ic = facts
    slenderness = math.sqrt((As * FY + Ac * FC) * L**2 / (math.pi**2 * (210000 * Is + 0.6 * Ec * Ic)))
    Phi = 0.5 * (1 + 0.21 * (slenderness - 0.2) + slenderness**2)
    return slenderness, 1 / (Phi + math.sqrt(Phi**2 - slenderness**2))


def test_ec4_section_curve():
    N = np.array([-1e6, 0, 1e6, 4e6])
    assert fs.strength(SQUARE, N, method="ec4").M == pytest.approx(0.9 * square_moment(N))
    assert fs.strength(SQUARE, 1e6, method=EC4(design=True)).M == pytest.approx(0.9 * square_moment(1e6, fc=FC / 1.5))
    assert fs.strength(SQUARE, 1e6, method=EC4(cap_mu=True)).M == pytest.approx(0.9 * square_moment(0))
    assert fs.strength(section_P(), method=EC4(alpha_M=1)).M == pytest.approx(627.21e6, rel=1e-5)
    strong = SQUARE.with_materials({"tube": fs.Steel(420)})
    assert fs.strength(strong, method="ec4").M == pytest.approx(0.8 * square_moment(0, fy=420))


@pytest.mark.parametrize("creep", [0, 1.2])
def test_ec4_buckling_load(creep):
    As, Ac = SQUARE_FACTS[:2]
    chi = ec4_buckling(SQUARE_FACTS, 8000, ECM / (1 + creep))[1]
    limits = EC4(L=8000, creep=creep, design=True).axial_limits(SQUARE)
    assert limits == pytest.approx((-As * FY, chi * (As * FY + Ac * FC / 1.5)))


def test_ec4_confinement():
    As, Ac = ROUND_FACTS[:2]
    slenderness, chi = ec4_buckling(ROUND_FACTS, 2000)
    eta_a, eta_c = 0.25 * (3 + 2 * slenderness), 4.9 - 18.5 * slenderness + 17 * slenderness**2
    expected = chi * (eta_a * As * FY + Ac * FC * (1 + eta_c / 30 * FY / FC))
    assert EC4(L=2000).axial_limits(ROUND)[1] == pytest.approx(expected)
    assert EC4().axial_limits(ROUND)[1] == pytest.approx(0.75 * As * FY + Ac * (FC + 4.9 / 30 * FY))


def test_ec4_confinement_ends_at_a_tenth_of_the_diameter():
    exact = ROUND.replace(integration="exact")
    N = np.linspace(1e6, exact.properties.squash_load, 60)
    code, plastic = fs.strength(ROUND, N, method="ec4").M, 0.9 * fs.strength(exact, N, method="plastic").M
    far = plastic / N >= 30
    assert code[far] == pytest.approx(plastic[far])
    assert (code[~far] > plastic[~far]).all()
    assert (code[~far] / N[~far] < 30).all()


@pytest.mark.parametrize(("ratio", "beta"), [(1, 1.1), (0.5, 0.88), (-1, 0.44)])
def test_ec4_beam_column(ratio, beta):
    N, L, (_, _, Is, Ic) = 2e6, 6000, SQUARE_FACTS
    growth = 1 / (1 - N * L**2 / (math.pi**2 * 0.9 * (210000 * Is + 0.5 * ECM * Ic)))
    k, bow = max(1, beta * growth), growth * N * L / 300
    uniaxial, diagonal = fs.strength(SQUARE, N, [0, 45], method=EC4(L=L, end_ratio=ratio)).M
    assert k * uniaxial + bow == pytest.approx(0.9 * square_moment(N))
    assert 2 * k * diagonal / math.sqrt(2) + bow == pytest.approx(square_moment(N))
    assert fs.strength(SQUARE, N, method=EC4(L=L, amplify=False)).M == pytest.approx(0.9 * square_moment(N))


def test_ec4_bars_change_the_buckling_curve():
    bars = fs.bars_on_circle(8, 100, 20, fs.Steel(500))
    section = fs.circular_cft(300, 10, bars=bars, **MATERIALS)
    details = fs.strength(section, 1e6, method=EC4(L=6000, design=True)).details
    As, Ac, Ab = *ROUND_FACTS[:2], 800 * math.pi
    assert details["buckling_curve"] == "b"
    assert details["Npl_kN"] * 1e3 == pytest.approx(As * FY + (Ac - Ab) * FC / 1.5 + Ab * 500 / 1.15)


def test_aij_short_square():
    x = 180
    N = x * 280 * FC + 2 * 10 * (2 * x - 280) * FY
    M = x * 280 * FC * (280 - x) / 2 + (300 * 10 * 290 + 2 * 10 * x * (280 - x)) * FY
    assert fs.strength(SQUARE, N, method="aij").M == pytest.approx(M)
    assert fs.strength(SQUARE, N, method=AIJ(L=1200)).M == pytest.approx(M)


@pytest.mark.parametrize("theta", [0.3, 1.2, 2.0, 2.6])
def test_aij_short_circle(theta):
    confined, sin = FC + 0.78 * 20 / 280 * FY, math.sin(theta)
    N = 140**2 * (theta - sin * math.cos(theta)) * confined + 2900 * (0.89 * theta - 1.08 * (math.pi - theta)) * FY
    M = 2 / 3 * 140**3 * sin**3 * confined + 2 * 145**2 * 10 * 1.97 * sin * FY
    assert fs.strength(ROUND, N, 30, method="aij").M == pytest.approx(M, rel=1e-5)


def aij_loads(facts, L):
    As, Ac, Is, Ic = facts
    core = L / math.sqrt(Ic / Ac) * math.sqrt(0.93e-3 * FC**0.25) / math.pi
    wall = L / math.sqrt(Is / As) * math.sqrt(FY / 205000) / math.pi
    concrete = 2 / (1 + math.sqrt(core**4 + 1)) if core <= 1 else 0.8284 * math.exp(0.8128 * (1 - core))
    return concrete * Ac * FC, (1 - 0.545 * (wall - 0.3)) * As * FY, core


def test_aij_axial_strength_by_length():
    As, Ac = ROUND_FACTS[:2]
    short, at_12 = Ac * FC + 1.27 * As * FY, sum(aij_loads(ROUND_FACTS, 3600)[:2])
    expected = [short, (short + at_12) / 2, at_12, sum(aij_loads(ROUND_FACTS, 7500)[:2])]
    assert [AIJ(L=L).axial_limits(ROUND)[1] for L in (900, 2400, 3600, 7500)] == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("L", [2400, 6000])
def test_aij_beam_column(L):
    As, Ac, Is, Ic = SQUARE_FACTS
    cNcr, sNcr, core = aij_loads(SQUARE_FACTS, L)
    sNE, sM0 = math.pi**2 * 205000 * Is / L**2, (300 * 10 * 290 + 10 * 280**2 / 2) * FY
    Nk = sNE + math.pi**2 * (6900 + 3320 * math.sqrt(FC)) * Ic / 5 / L**2
    low, high = 0.45 * cNcr, cNcr + 1e6
    at_low = FC * 280**3 / 8 * 0.743 / (0.743 + core**2) + sM0 * (1 - low / Nk)
    Ncu2 = (As * FY + Ac * FC + sum(aij_loads(SQUARE_FACTS, 3600)[:2])) / 2
    left = (1 - 1e6 / sNcr) * (1 - 1e6 / sNE) if L > 3600 else 1 - 1e6 / (Ncu2 - cNcr)
    at_high = sM0 * (1 - cNcr / Nk) * left
    assert fs.strength(SQUARE, [0, low, high], method=AIJ(L=L)).M == pytest.approx([sM0, at_low, at_high], rel=1e-4)
    unequal = fs.strength(SQUARE, high, method=AIJ(L=L, end_ratio=0.5)).M
    assert unequal == pytest.approx(at_high / (1 - 0.25 * math.sqrt(high / Nk)), rel=1e-4)


def test_aij_design_strengths():
    section = SQUARE.with_materials({"tube": fs.Steel(FY, fu=400)})
    for edition, Fc in (2008, 40), (1997, 34):
        found = fs.strength(section, 1e6, method=AIJ(design=True, edition=edition))
        assert found.M == pytest.approx(square_moment(1e6, 280, Fc))
        assert found.details["edition"] == str(edition)
