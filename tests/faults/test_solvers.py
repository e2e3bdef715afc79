"""Sections and laws off the usual path: unsymmetric, hollow, softening, cracking, breaking and stepped."""

import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec import laws
from validation import general_sweep, oracle
from validation.general_sections import CONCRETES, SHAPES, STEELS, specimen

SOFTENING = fs.Concrete(40, law="kent-scott-park")
BRITTLE = fs.Concrete(40, law=laws.WithTension("parabola", brittle=True))
BAR = fs.Steel(500)
both = pytest.mark.parametrize("integration", ["fiber", "exact"])
quietly = pytest.mark.filterwarnings("ignore::fibersec.FibersecWarning")


def box(B, D):
    return shapely.box(-B / 2, -D / 2, B / 2, D / 2)


def beam(concrete, number, diameter, steel=BAR, **options):
    bars = fs.bars([(x, -200) for x in np.linspace(-100, 100, number)], diameter, steel)
    return fs.Section([fs.Part(box(300, 500), concrete), bars], **options)


def corner_bars(x, y):
    return fs.bars([(i * x, j * y) for i in (-1, 1) for j in (-1, 1)], 25, BAR)


def pier(**options):
    return fs.Section([fs.Part(box(1000, 1000) - box(760, 760), SOFTENING), corner_bars(440, 440)], **options)


def layered_end(outline, concrete, x, y, N):
    """The moment at which the oracle's bending ends, for four 25 mm bars."""
    from validation.general_sections import _region, _rings

    discs = np.array([(i * x, j * y, 12.5) for i in (-1, 1) for j in (-1, 1)])
    bars, rings = _rings(discs), _rings(outline)
    corners = np.pad(np.concatenate(rings), ((0, 0), (0, 1)))
    regions = [
        _region(rings + [ring[::-1] for ring in bars], corners, concrete, 0.0, (0.004, math.inf)),
        _region(bars, discs, BAR, 0.0, (math.inf, math.inf)),
    ]
    return oracle.bend(regions, N, 0.0)[1][1]


@quietly
@both
def test_a_hollow_pier_has_one_strength_whatever_is_solved_beside_it(integration):
    section = pier(integration=integration)
    alone = fs.strength(section, 4130e3, 0).M
    assert alone == pytest.approx(layered_end(box(1000, 1000) - box(760, 760), SOFTENING, 440, 440, 4130e3), rel=5e-3)
    assert fs.strength(section, 4130e3, [10, 5, 0]).M[-1] == pytest.approx(alone, rel=1e-7)
    assert alone <= fs.strength(section, 4130e3, method="peak").M


@quietly
def test_a_verdict_does_not_depend_on_the_other_load_cases():
    section, random = pier(integration="exact"), np.random.default_rng(1)
    N, Mx, My = random.uniform([0, -2e9, -2e9], [9e6, 2e9, 2e9], (120, 3)).T
    N[77], Mx[77], My[77] = 3600e3, 1800e6, 0
    alone = fs.check(section, 3600e3, 1800e6).utilization
    assert fs.check(section, N, Mx, My).utilization[77] == pytest.approx(alone, rel=1e-6)
    assert 1800e6 / alone == pytest.approx(fs.strength(section, 3600e3 / alone).M, rel=1e-5)


@quietly
@both
def test_the_axial_limit_of_softening_concrete_is_its_peak(integration):
    section = fs.Section([fs.Part(box(300, 600), SOFTENING), corner_bars(100, 250)], integration=integration)
    assert fs.strength(section, 3000e3).M == pytest.approx(464.8e6, rel=2e-3)
    assert fs.check(section, 3000e3, 100e6).ok
    # The concrete peaks at 0.002, where the bars are at 410 MPa.
    bars = math.pi * 25**2
    assert fs.methods.StrainLimit().axial_limits(section)[1] >= 0.9999 * (40 * (180000 - bars) + 410 * bars)


@both
def test_a_law_that_breaks_sets_its_own_strain_limit(integration):
    law = fs.Law.from_points([-0.0151, -0.015, 0, 0.015, 0.0151], [0, -750, 0, 750, 0])
    section = beam(fs.Concrete(40), 4, 25, fs.Steel(750, law=law), integration=integration)
    assert fs.strength(section).M == pytest.approx(452.0e6, rel=1e-3)
    assert fs.check(section, 0, 226e6).utilization == pytest.approx(0.5, rel=1e-3)
    few = beam(fs.Concrete(40), 2, 8, fs.Steel(750, law=law), integration=integration)
    found = fs.strength(few)
    assert found.eps0 - 204 * found.kx == pytest.approx(-0.015, rel=1e-4)


@both
def test_cracking_does_not_end_a_prestressed_beam(integration):
    strands = fs.bars([(-60, -220), (60, -220)], 22, fs.Steel(1600), "strands").replace(initial_strain=-0.0052)
    parts = [fs.Part(box(300, 600), BRITTLE), strands, fs.bars([(-100, 250), (100, 250)], 12, BAR)]
    found = fs.strength(fs.Section(parts, integration=integration), 0, 180, method="peak")
    assert found.M == pytest.approx(91.6e6, rel=2e-3)


@both
def test_a_cracked_slab_is_in_equilibrium(integration):
    bars = fs.bars([(x, -70) for x in np.linspace(-400, 400, 5)], 8, BAR)
    state = fs.equilibrium(fs.Section([fs.Part(box(1000, 200), BRITTLE), bars], integration=integration), 443e3, 41.5e6)
    assert state.status == "ok"
    assert 205000 * (state.eps0 - 74 * state.kx) == pytest.approx(-167, abs=1)  # at the edge of the bars


@both
def test_ductility_is_that_of_the_cracked_section(integration):
    cracking, plain = (beam(concrete, 2, 12, integration=integration) for concrete in (BRITTLE, fs.Concrete(40)))
    assert fs.moment_curvature(plain).ductility == pytest.approx(16.1, rel=0.02)
    assert fs.moment_curvature(cracking).ductility == pytest.approx(16, rel=0.1)


@pytest.mark.parametrize("concrete", [fs.Concrete(40), BRITTLE, SOFTENING])
def test_small_cycles_dissipate_no_negative_energy(concrete):
    energy = fs.cyclic(beam(concrete, 2, 25), [1.7e-6, -1.7e-6, 3.4e-6, -3.4e-6, 0]).cumulative_energy
    assert (np.diff(energy, prepend=0) >= 0).all()


@both
def test_a_stress_block_as_a_law(integration):
    block = fs.Concrete(28, law=fs.Law.from_points([0, 0.00045, 0.00045, 0.003], [0, 0, 23.8, 23.8]))
    section, method = (
        beam(block, 3, 20, fs.Steel(500, E=200000), integration=integration),
        fs.methods.StrainLimit(0.003),
    )
    tension = 3 * math.pi * 100 * 500
    assert fs.strength(section, method=method).M == pytest.approx(tension * (450 - tension / (2 * 23.8 * 300)))
    assert fs.interaction(section, method=method, points=60).M.max() > 196.51e6


def test_plastic_moments_do_not_follow_the_mesh():
    materials = {"steel": fs.Steel(325), "concrete": fs.Concrete(60)}
    assert fs.strength(fs.circular_cft(400, 6, **materials), 6e6, na_angle=44, method="plastic").angle == pytest.approx(
        44
    )
    oblong = fs.rectangular_cft(200, 600, 8, 16, **materials)
    meshed, exact = (
        fs.strength(s, 4e6, na_angle=np.arange(90), method="plastic")
        for s in (oblong, oblong.replace(integration="exact"))
    )
    assert np.hypot(meshed.Mx - exact.Mx, meshed.My - exact.My).max() < 1e-3 * exact.M.max()


def test_a_strength_far_below_the_peak_names_peak():
    section = fs.circular_cft(300, 8, steel=fs.Steel(325), concrete=fs.Concrete(40)).with_model("sakino")
    N = 0.99 * fs.methods.StrainLimit().axial_limits(section)[1]
    with pytest.warns(fs.FibersecWarning, match="method='peak'"):
        found = fs.strength(section, N)
    assert found.M < fs.strength(section, N, method="peak").M * 2 / 3
    assert fs.strength(section, 0.3 * N).M > 0


def test_a_part_of_the_general_sweep_has_no_fault():
    outcomes = {number: general_sweep.run_case(number) for number in (*range(120), *range(20_000, 20_024))}
    assert {number: outcome.faults for number, outcome in outcomes.items() if outcome.faults} == {}
    assert {outcome.ending for outcome in outcomes.values()} >= {"on a limit", "fails first"}


@pytest.mark.parametrize("number", [331, 1249, 1380, 2914, 5190])
def test_cases_next_to_a_fold(number):
    assert general_sweep.run_case(number, seed=7).faults == []


@pytest.mark.parametrize("number", [2088, 2767, 3407, 4271, 12899])
def test_plateaus_and_buckled_walls_in_tension(number):
    assert general_sweep.run_case(number, seed=2).faults == []


@pytest.mark.parametrize("number", [2050, 12550])
def test_a_column_that_sticks_before_its_peak_is_followed_again(number):
    assert general_sweep.run_case(number, seed=3).faults == []


def test_a_step_in_a_law_can_make_a_ray_cross_the_surface_again():
    assert general_sweep.run_case(14975, seed=3).faults == []


@pytest.mark.filterwarnings("ignore::fibersec.FibersecWarning")
@pytest.mark.parametrize("number", [830, 12745])
def test_a_check_that_finds_only_one_side_of_the_contour_is_safe_and_says_so(number):
    case = general_sweep.Case(number, seed=3)
    found = case.strength(case.section)
    with pytest.warns(fs.FibersecWarning, match="may be too high"):
        assert fs.check(case.section, found.N, found.Mx, found.My).utilization >= 1


def test_a_section_that_fails_before_its_limit_says_so_everywhere():
    concrete = fs.Concrete(50, law=laws.WithTension("kent-scott-park", softening=0.1))
    outline = shapely.box(-500, -400, 500, 400) - shapely.box(-400, -250, 380, 320)
    bars = fs.bars([(-450, -350), (450, -350), (450, 360), (0, -350)], 25, BAR)
    section, N = fs.Section([fs.Part(outline, concrete), bars], integration="exact"), 7387e3
    calls = (
        lambda: fs.contour(section, N, points=4),
        lambda: fs.check(section, [N, 0], [1000e6, 700e6]),
        lambda: fs.strength(section, N),
    )
    for call in calls:
        with pytest.warns(fs.FibersecWarning, match="method='peak'"):
            found = call()
    assert fs.moment_curvature(section, N).events["strain-limit"].M == pytest.approx(found.M, rel=2e-3)


def test_first_yield_follows_a_users_own_law():
    law = fs.Law.from_points([-0.03, -0.015, 0, 0.015, 0.03], [-750, -750, 0, 750, 750])
    found = fs.strength(beam(fs.Concrete(40), 2, 12, fs.Steel(750, law=law)), method="first-yield")
    assert found.eps0 - 206 * found.kx == pytest.approx(-0.015)
    with pytest.warns(fs.FibersecWarning, match="method='peak'"):  # plain concrete cracks, and never yields
        fs.strength(fs.Section([fs.Part(box(300, 500), BRITTLE)]), method="first-yield")


def test_the_sweep_sees_a_wrong_limit(monkeypatch):
    monkeypatch.setattr("validation.general_sections.EPS_CU", 0.003)
    assert sum(bool(general_sweep.run_case(number).faults) for number in range(1, 9)) > 3


sections = st.builds(
    lambda shape, concrete, steel, seed: specimen(shape, concrete, steel, np.random.default_rng(seed)).section,
    *map(st.sampled_from, (SHAPES[:-1], CONCRETES, STEELS, range(1000))),
)


@quietly
@given(section=sections, share=st.floats(0, 0.4), angle=st.floats(0, 360), scale=st.floats(0.5, 3))
def test_a_mirrored_and_scaled_section_has_the_mirrored_and_scaled_strength(section, share, angle, scale):
    def moved(factor, hand):
        parts = [
            part.replace(
                shape=shapely.affinity.scale(outline.polygon, hand * factor, factor, origin=(0, 0)), embedded=False
            )
            for part, outline in zip(section.parts, section.outlines, strict=True)
        ]
        return fs.Section(parts, integration="exact")

    N = share * fs.methods.StrainLimit().axial_limits(section)[1]
    first = fs.strength(moved(1, 1), N, na_angle=angle)
    second = fs.strength(moved(scale, -1), N * scale**2, na_angle=-angle)
    assert (second.Mx, -second.My) == pytest.approx(
        np.multiply((first.Mx, first.My), scale**3), abs=2e-3 * scale**3 * abs(first.M) + 1e3
    )


@quietly
@given(section=sections, share=st.floats(0.01, 0.3), angle=st.floats(0, 360), factor=st.floats(0.1, 3))
def test_utilization_is_in_proportion_to_the_load(section, share, angle, factor):
    section = section.replace(integration="exact")
    load = share * section.properties.squash_load * np.array([1, 100 * math.cos(angle), 100 * math.sin(angle)])
    utilization = fs.check(section, *load).utilization
    assert 0 < utilization < math.inf
    assert fs.check(section, *factor * load).utilization == pytest.approx(factor * utilization, rel=1e-5)
