import math
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from specimens import STEEL, section_C, section_L, section_P, section_Q, section_R

import fibersec as fs

CUBIC = fs.Steel(350, law=fs.Law.from_function(lambda e: 2e5 * e + 3e6 * e**2 + 1e9 * e**3, -0.02, 0.02))
WAVY = fs.Concrete(40, law=fs.Law.from_function(lambda e: np.maximum(e, 0) * 2e4 * np.exp(1 - np.abs(e) / 0.002)))
planes = st.tuples(st.floats(-0.004, 0.004), st.floats(-4e-5, 4e-5), st.floats(-4e-5, 4e-5))


def test_signs():
    section = section_Q(integration="exact")
    N, Mx, My = section.forces(-1e-3, 1e-6, 2e-6)  # wholly in tension: only the elastic tube works
    tube = section.properties.parts["tube"]
    assert (N, Mx, My) == pytest.approx((-1e-3 * tube.EA, 1e-6 * tube.EIx, 2e-6 * tube.EIy), rel=1e-13)


def test_exact_integration_of_a_cubic_law_on_a_disc():
    R, kx, ky = 150, 3e-5, -4e-5
    k2 = kx**2 + ky**2
    N, Mx, My = fs.Section([fs.Part(fs.shapes.circle(2 * R), CUBIC)], integration="exact").forces(0, kx, ky)
    EI = 2e5 * math.pi * R**4 / 4 + 1e9 * k2 * math.pi * R**6 / 8
    assert (N, Mx, My) == pytest.approx((3e6 * k2 * math.pi * R**4 / 4, EI * kx, EI * ky), rel=1e-11)


@pytest.fixture(scope="module", params=[section_R, section_C, section_L], ids=lambda build: build.__name__)
def pair(request):
    return request.param(concrete=WAVY, fibers=20000), request.param(concrete=WAVY, integration="exact")


@given(plane=planes)
def test_the_two_integrators_agree(pair, plane):
    meshed, exact = (np.divide(section.forces(*plane), [1, 200, 200]) for section in pair)
    assert meshed == pytest.approx(exact, abs=1e-4 * pair[0].properties.squash_load)


@given(plane=planes.filter(lambda plane: math.hypot(*plane[1:]) > 1e-6))
def test_tangent_matches_finite_differences(pair, plane):
    scale = np.array([1, 1 / 200, 1 / 200])
    for section, step, tolerance in zip(pair, (1e-10, 1e-9), (1e-2, 1e-5), strict=True):
        steps = step * np.diag(scale)
        slopes = np.subtract(section.forces(*(plane + steps).T), section.forces(*(plane - steps).T)) / (2 * step)
        tangent = section.stiffness(*plane) * scale
        assert slopes * scale[:, None] == pytest.approx(tangent * scale[:, None], abs=tolerance * section.properties.EA)


def test_uncracked_stiffness_at_zero_strain():
    for integration, tolerance in (("exact", 1e-12), ("fiber", 1e-3)):
        section = section_R(integration=integration)
        found = section.properties
        assert np.diag(section.stiffness(0)) == pytest.approx([found.EA, found.EIx, found.EIy], rel=tolerance)


def test_planes_broadcast_and_threads_change_nothing(monkeypatch):
    section, eps0, kx = section_R(), np.linspace(-0.003, 0.003, 90)[:, None], np.linspace(0, 5e-5, 70)
    results = []
    for threads in ("1", "3"):
        monkeypatch.setenv("FIBERSEC_THREADS", threads)
        results.append(np.array(section.forces(eps0, kx, 1e-6)))
    assert results[0].shape == (3, 90, 70)
    assert np.array_equal(*results)
    assert tuple(results[0][:, 80, 60]) == section.forces(eps0[80, 0], kx[60], 1e-6)
    assert section.stiffness(eps0, kx).shape == (90, 70, 3, 3)
    assert section.forces([], [], [])[0].shape == (0,)


def test_any_strain_field():
    bar = fs.Section([fs.Part(fs.shapes.rectangle(100, 200), STEEL)], fibers=10000)
    N, Mx, _ = bar.integrate(lambda x, y: 1e-7 * y**2)
    assert N == pytest.approx(200000 * 1e-7 * 100 * 200**3 / 12, rel=2e-4)
    assert abs(Mx) < 1e-6 * N
    assert bar.integrate(np.full(len(bar.fibers), 1e-3))[0] == pytest.approx(200 * 20000)
    assert bar.integrate(lambda x, y: 1e-3 if y > 0 else 0)[1] == pytest.approx(200 * 10000 * 50)


@pytest.mark.parametrize("integration", ["fiber", "exact"])
@pytest.mark.parametrize("strain", [105 / 200000, lambda x, y: 105 / 200000 + 0 * x])
def test_initial_strain_loads_only_its_part(integration, strain):
    section = section_P(integration=integration).with_initial_strain({"tube": strain})
    assert section.forces(0)[0] == pytest.approx(1286.5e3, abs=50)
    assert section.integrate(0.0)[0] == pytest.approx(1286.5e3, abs=50)


def test_sections_are_immutable_and_pickle():
    section = section_R(reference=(5, 9), name="柱")
    copy = pickle.loads(pickle.dumps(section))
    assert (copy.name, copy.forces(1e-3, 1e-5, 2e-5)) == ("柱", section.forces(1e-3, 1e-5, 2e-5))
    with pytest.raises(ValueError, match="read-only"):
        section.fibers.area[0] = 0
    with pytest.raises(AttributeError):
        section.integration = "exact"


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda section: section.forces([0, math.nan]), r"eps0\[1\] = nan"),
        (lambda section: section.forces([0, 1], [1, 2, 3]), "do not match"),
        (lambda section: section.forces(10**400), "not a number"),
        (lambda section: section.forces(np.array([1j])), "not a number"),
        (lambda section: section.forces(np.ma.array([0.0, 1.0], mask=[0, 1])), "not a number"),
        (lambda section: section.integrate([0, 1]), "one strain for each fiber"),
        (lambda section: section.integrate(lambda x, y: x * math.nan), "not finite"),
    ],
)
def test_bad_strain_is_refused(call, message):
    with pytest.raises(fs.InputError, match=message):
        call(section_R(fibers=100))


def test_a_mesh_too_large_for_the_cache_gives_the_same_forces():
    section = section_R(concrete=WAVY, fibers=60000)
    expected = section.integrate(lambda x, y: 1e-3 + 1e-5 * y + 2e-5 * x)
    assert section.forces(1e-3, 1e-5, 2e-5) == pytest.approx(expected, rel=1e-11)


def _by_chords(law, x, y, R, eps0, kx, ky):
    """A disc's N, Mx, My from Gauss's rule across its chords, split where the law's pieces meet."""
    k, middle = math.hypot(kx, ky), eps0 + kx * y + ky * x
    cuts = np.unique(np.arcsin(np.clip([-1, 1, *((law.breakpoints - middle) / (k * R))], -1, 1)))
    nodes, weights = np.polynomial.legendre.leggauss(24)
    half = np.diff(cuts)[:, None] / 2
    turn = cuts[:-1, None] + half * (1 + nodes)
    force = law(middle + k * R * np.sin(turn)) * 2 * (R * np.cos(turn)) ** 2 * half * weights
    N, M = force.sum(), (force * R * np.sin(turn)).sum()
    return np.array([N, N * y + M * kx / k, N * x + M * ky / k])


@given(plane=planes.filter(lambda plane: math.hypot(*plane[1:]) > 1e-9))
@pytest.mark.parametrize("concrete", [WAVY, fs.Concrete(40)], ids=["tabulated", "parabola"])
def test_arcs_and_bars_against_quadrature(concrete, plane):
    points = [(90.0, 20.0), (-30.0, -120.0)]
    parts = [fs.Part(fs.shapes.circle(400), concrete), fs.bars(points, 60, STEEL)]
    expected = _by_chords(concrete.law, 0, 0, 200, *plane)
    for x, y in points:
        expected += _by_chords(STEEL.law, x, y, 30, *plane) - _by_chords(concrete.law, x, y, 30, *plane)
    found = fs.Section(parts, integration="exact", reference=(0, 0)).forces(*plane)
    assert np.divide(found - expected, [1, 200, 200]) == pytest.approx([0, 0, 0], abs=1e-11 * 7e6)
    meshed = fs.Section(parts, reference=(0, 0), fibers=10000).forces(*plane)
    assert np.divide(meshed - expected, [1, 200, 200]) == pytest.approx([0, 0, 0], abs=5e-4 * 7e6)


@given(eps0=st.floats(-0.004, 0.004), k=st.floats(1e-9, 4e-5))
def test_a_long_table_on_straight_edges_against_quadrature(eps0, k):
    cuts = np.unique(np.clip([-200, 200, *((WAVY.law.breakpoints - eps0) / k)], -200, 200))
    nodes, weights = np.polynomial.legendre.leggauss(3)
    half = np.diff(cuts)[:, None] / 2
    y = cuts[:-1, None] + half * (1 + nodes)
    force = WAVY.law(eps0 + k * y) * 300 * half * weights
    N, Mx, _ = fs.Section([fs.Part(fs.shapes.rectangle(300, 400), WAVY)], integration="exact").forces(eps0, k)
    assert (N, Mx / 200) == pytest.approx((force.sum(), (force * y).sum() / 200), abs=1e-11 * 5e6)
