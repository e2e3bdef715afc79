import math
import pickle
import warnings

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from specimens import CONCRETE, STEEL, section_C, section_L, section_P, section_Q, section_R, section_U

import fibersec as fs
from fibersec.section.section import internals

METHODS = ["plastic", "strain-limit"]
both_integrations = pytest.mark.parametrize("integration", ["fiber", "exact"])
both_methods = pytest.mark.parametrize("method", METHODS)


@both_integrations
@pytest.mark.parametrize(
    ("build", "squash", "method", "angle", "moments"),
    [
        (section_R, 14357.98, "plastic", 0, [1011.433, 1246.131, 802.742]),
        (section_R, 14357.98, "strain-limit", 0, [1000.476, 1179.578, 609.142]),
        (section_R, 14357.98, "plastic", 45, [998.194, 1182.184, 827.480]),
        (section_R, 14357.98, "strain-limit", 45, [949.979, 1032.928, 572.001]),
        (section_C, 11416.05, "plastic", 0, [707.190, 852.981, 566.717]),
        (section_C, 11416.05, "strain-limit", 17, [690.836, 785.214, 415.307]),
    ],
)
def test_benchmark_table(integration, build, squash, method, angle, moments):
    section = build(integration=integration)
    assert section.properties.squash_load / 1e3 == pytest.approx(squash, abs=0.005)
    found = fs.strength(section, section.properties.squash_load * np.array([0, 0.3, 0.7]), angle, method=method)
    assert found.M / 1e6 == pytest.approx(moments, abs=0.00051 if integration == "exact" else 1e-3 * max(moments))


@both_methods
@pytest.mark.parametrize("N", [8900e3, -4300e3])
def test_beyond_capacity_names_the_limits(method, N):
    with pytest.raises(fs.CapacityError, match=r"-4288\.3 kN.*8824\.7 kN") as caught:
        fs.strength(section_P(), N, method=method)
    assert pickle.loads(pickle.dumps(caught.value)).limits == pytest.approx((-4288.3e3, 8824.7e3), abs=50)


@both_integrations
@both_methods
def test_just_inside_capacity_solves(integration, method):
    found = fs.strength(section_P(integration=integration), 0.999 * np.array([-4288.3e3, 8824.7e3]), method=method)
    # The missing force acts at a lever of up to the radius.
    assert found.M / (0.001 * np.array([4288.3e3, 8824.7e3])) == pytest.approx(180, abs=22)


def test_plastic_peak_of_a_circular_tube():
    section = section_P(integration="exact")
    curve = fs.strength(section, np.linspace(2200e3, 2300e3, 1001), method="plastic")
    assert fs.strength(section, method="plastic").M / 1e6 == pytest.approx(627.21, abs=0.005)
    assert curve.M.max() / 1e6 == pytest.approx(715.37, abs=0.005)
    assert curve.N[curve.M.argmax()] / 1e3 == pytest.approx(2268.2, abs=0.1)


@both_integrations
@both_methods
@pytest.mark.parametrize("build", [section_P, section_Q, section_U])
def test_curve_reaches_both_limits_with_no_gap(integration, method, build):
    section = build(integration=integration)
    curve = fs.interaction(section, method=method)
    assert curve.N[[0, -1]] == pytest.approx([section.properties.tension_load, section.properties.squash_load])
    # No force has a lever beyond the half depth.
    assert np.abs(np.diff(curve.M) / np.diff(curve.N)).max() < 205


@both_integrations
def test_strain_limit_applies_at_the_edge_of_the_core(integration):
    found = fs.strength(section_P(integration=integration), [0, 2e6, 7e6], 30, method=fs.methods.StrainLimit(0.003))
    assert found.eps0 + 190 * np.hypot(found.kx, found.ky) == pytest.approx(0.003, rel=1e-12)
    assert set(found.details["governing_part"]) == {"core"}
    assert found.method == "strain-limit (eps_cu=0.003)"


def test_moment_direction_is_not_the_neutral_axis():
    section = section_Q(integration="exact")
    assert fs.strength(section, na_angle=45, method="plastic").angle == pytest.approx(15.16, abs=0.005)
    found = fs.strength(section, angle=45, method="plastic")
    assert (found.na_angle, found.Mx / 1e6, found.My / 1e6) == pytest.approx((69.63, 294.51, 294.51), abs=0.005)


@both_integrations
@both_methods
@given(level=st.floats(-0.45, 0.9), angle=st.floats(-360, 360), build=st.sampled_from([section_Q, section_U]))
def test_plane_integrates_back_and_shares_add_up(integration, method, level, angle, build):
    section = build(integration=integration)
    N = level * section.properties.squash_load
    found = fs.strength(section, N, angle, method=method)
    wanted = (N, found.M * math.cos(math.radians(angle)), found.M * math.sin(math.radians(angle)))
    tolerance = 1e-8 * section.properties.squash_load * 200
    assert section.forces(found.eps0, found.kx, found.ky) == pytest.approx(wanted, abs=tolerance)
    assert np.sum([(part.N, part.M) for part in found.parts.values()], axis=0) == pytest.approx(
        (N, found.M), abs=tolerance
    )


@both_integrations
@both_methods
def test_squash_load_of_an_unsymmetric_section(integration, method):
    gross, plastic = section_U(integration=integration), section_U(integration=integration, reference="plastic")
    assert plastic.reference == pytest.approx((0, 14.04), abs=0.005)
    assert fs.strength(gross, 7354e3, method=method).M / 1e6 == pytest.approx(103.2, abs=0.05)
    assert fs.strength(plastic, 7354e3, 70, method=method).M == pytest.approx(0, abs=1)
    with pytest.warns(fs.FibersecWarning, match="opposite"):
        assert fs.strength(gross, 7354e3, 180, method=method).M / 1e6 == pytest.approx(-103.2, abs=0.05)
    with pytest.warns(fs.FibersecWarning, match="opposite"):
        assert fs.strength(gross, 7354e3, na_angle=180, method=method).M / 1e6 == pytest.approx(-103.2, abs=0.05)
    with pytest.raises(fs.CapacityError, match="no strength in the direction 90"):
        fs.strength(gross, 7300e3, 90, method=method)


@both_integrations
@both_methods
def test_unsymmetric_curve_marks_where_it_leaves_its_direction(integration, method):
    section = section_L(integration=integration)
    with pytest.warns(fs.FibersecWarning, match="on_direction"):
        curve = fs.interaction(section, 120, method=method, points=300)
    across = np.abs(curve.My * math.cos(math.radians(120)) - curve.Mx * math.sin(math.radians(120)))
    assert across[curve.on_direction].max() < 1e-7 * curve.M.max() < across[~curve.on_direction].min()
    assert curve.on_direction[10:-10].all()
    assert curve.N[-1] == pytest.approx(section.properties.squash_load)


@both_methods
@pytest.mark.parametrize("build", [section_Q, section_U, section_L])
@pytest.mark.parametrize("angles", [7, 10, 12])
def test_surface_is_a_stack_of_contours_on_the_true_surface(method, build, angles):
    section = build(integration="exact")
    surface = fs.surface(section, method=method, angles=angles, levels=9)
    assert surface.N.shape == (angles, 9)
    with warnings.catch_warnings(action="ignore"):  # near its poles an unsymmetric section has opposite moments
        again = fs.strength(section, surface.N, na_angle=surface.na_angle, method=method)
    tolerance = 1e-7 * surface.M.max()
    assert np.abs([again.Mx - surface.Mx, again.My - surface.My]).max() < tolerance
    assert surface.M * np.sin(np.radians(surface.angle)) == pytest.approx(surface.My, abs=10 * tolerance)
    assert again.parts["core"].My == pytest.approx(surface.parts["core"].My, abs=tolerance)
    N, Mx, My = section.forces(surface.eps0, surface.kx, surface.ky)
    assert np.abs([200 * (N - surface.N), Mx - surface.Mx, My - surface.My]).max() < tolerance
    contour = fs.contour(section, surface.N[0, 4], method=method, points=angles)
    assert contour.Mx == pytest.approx(surface.Mx[:, 4], abs=tolerance)
    if build is section_Q:
        assert contour.angle == pytest.approx(360 * np.arange(angles) / angles, abs=1e-6)


@both_methods
@pytest.mark.parametrize("angle", [0, 45, 90, 135, 180, -45])
def test_strips_give_what_the_whole_mesh_gives(method, angle):
    section = section_R()
    assert internals(section).strips(angle) is not None
    N = np.linspace(-5.5e6, 14e6, 30)
    whole = fs.strength(section, np.append(N, 0), np.append(np.full(30, angle), 1), method=method)
    assert fs.strength(section, N, angle, method=method).M == pytest.approx(whole.M[:-1], abs=100)
    assert internals(section_Q()).strips(45) is None
    assert internals(section_U()).strips(90) is None


tubes = st.builds(
    lambda B, aspect, slenderness, rounding, fy, fc: {
        "B": B, "D": B * aspect, "t": B * min(aspect, 1) / slenderness, "r": rounding * B * min(aspect, 1) / 2,
        "steel": fs.Steel(fy), "concrete": fs.Concrete(fc), "integration": "exact",
    },
    st.floats(100, 1000), st.floats(0.4, 2.5), st.floats(10, 150), st.floats(0, 1),
    st.floats(235, 700), st.floats(20, 150),
)  # fmt: skip


@both_methods
@given(tube=tubes, level=st.floats(0, 0.95), angle=st.floats(0, 90), factor=st.floats(0.2, 5))
def test_symmetry_and_scaling(method, tube, level, angle, factor):
    section = fs.rectangular_cft(**tube)
    N, tolerance = level * section.properties.squash_load, 1e-8 * section.properties.squash_load * tube["B"]
    M = fs.strength(section, N, [angle, -angle, 180 - angle, 180 + angle], method=method).M
    assert np.ptp(M) < tolerance
    turned = fs.rectangular_cft(**tube | {"B": tube["D"], "D": tube["B"]})
    assert fs.strength(turned, N, 90 - angle, method=method).M == pytest.approx(M[0], abs=tolerance)
    scaled = fs.rectangular_cft(**tube | {key: factor * tube[key] for key in "BDtr"})
    assert fs.strength(scaled, N * factor**2, angle, method=method).M / factor**3 == pytest.approx(M[0], abs=tolerance)


@given(tube=tubes, angle=st.floats(0, 360), level=st.floats(0, 0.95))
def test_plastic_surface_is_convex(tube, angle, level):
    section = fs.rectangular_cft(**tube)
    curve = fs.interaction(section, angle, method="plastic", points=40)
    assert np.diff(curve.M, 2).max() < 1e-8 * curve.M.max()
    ring = fs.contour(section, level * section.properties.squash_load, method="plastic", points=24)
    outline = shapely.Polygon(np.column_stack([ring.Mx, ring.My]))
    assert outline.area == pytest.approx(outline.convex_hull.area, rel=1e-7)


def test_reinforced_concrete_by_hand():
    bars = fs.bars([(-80, -200), (80, -200)], 25, fs.Steel(500))
    beam = fs.Section([fs.Part(shapely.box(-150, -250, 150, 250), fs.Concrete(30, 0.002)), bars], integration="exact")
    tension = 2 * math.pi * 12.5**2 * 500
    depth = tension / (17 / 21 * 30 * 300)  # the parabola-rectangle block at 0.0035
    found = fs.strength(beam, method=fs.methods.StrainLimit(0.0035))
    assert found.M == pytest.approx(tension * (450 - 99 / 238 * depth), rel=1e-9)


def test_hardening_steel_is_limited_to_five_percent():
    curve = fs.interaction(section_Q(steel=fs.Steel(350, 200000, hardening=0.01), integration="exact"))
    assert curve.N[0] == pytest.approx(-11600 * (350 + 2000 * (0.05 - 0.00175)))
    assert (curve.eps0 - 200 * curve.kx).min() == pytest.approx(-0.05)


def test_limits_count_the_initial_strain():
    found = fs.strength(section_P().with_initial_strain({"core": -0.0005}), 3e6)
    assert found.eps0 + 190 * found.kx == pytest.approx(0.0045)
    with pytest.raises(fs.InputError, match="already at its limit"):
        fs.strength(section_P().with_initial_strain({"core": 0.005}))


def test_a_users_own_method():
    class Diamond(fs.methods.Method):
        name = "diamond"

        def axial_limits(self, section):
            return -1e6, 1e6

        def moment(self, section, N, angle):
            return 100 * (1e6 - np.abs(N))

    assert fs.strength(section_P(), 4e5, 30, method=Diamond()).My == pytest.approx(30e6)
    assert fs.surface(section_P(), method=Diamond(), levels=3).M[:, 1] == pytest.approx(1e8)
    with pytest.raises(fs.InputError, match="no neutral axis"):
        fs.strength(section_P(), na_angle=3, method=Diamond())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: fs.strength(s, method="plastik"), "Did you mean 'plastic'"),
        (lambda s: fs.strength(s, method=fs.methods.Plastic), "is not a method"),
        (lambda s: fs.strength(s, math.nan), "N = nan"),
        (lambda s: fs.strength(s, "4300 kN"), "not a number"),
        (lambda s: fs.strength(s, angle=0, na_angle=0), "give one"),
        (lambda s: fs.interaction(s, points=1), "points = 1"),
        (lambda s: fs.surface(s, angles=5000, levels=5000), "angles × levels"),
        (lambda s: fs.strength("BCR295"), "give a Section"),
        (lambda s: fs.strength(fs.Section([s.part("tube")])), "method='plastic'"),
    ],
)
def test_bad_request_is_refused(call, message):
    with pytest.raises(fs.InputError, match=message):
        call(fs.circular_cft(400, 10, steel=STEEL, concrete=CONCRETE, integration="exact"))


@both_methods
def test_results_pickle_tabulate_and_plot(method):
    section = section_R(fibers=300)
    results = [verb(section, method=method) for verb in (fs.strength, fs.interaction, fs.contour, fs.surface)]
    for result in results:
        frame = pickle.loads(pickle.dumps(result)).to_frame()
        assert frame["M_kNm"].to_numpy() == pytest.approx(np.ravel(result.M) / 1e6)
        assert method in repr(result)
        assert method in result._repr_html_()
        assert "(" in result.plot().get_xlabel()
    assert "Stress" in results[0].plot_profiles()[1].get_xlabel()
    assert len(results[1].plot(results[1].plot()).get_legend().get_texts()) == 2
    assert len(section.plot(mesh=True).collections[0].get_paths()) == len(section.fibers)
    assert section._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="read-only"):
        results[1].M[0] = 0
