"""Allowable strength against a brute-force optimisation, and against hand calculation."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest
import shapely
from scipy.optimize import linprog
from specimens import CONCRETE, STEEL, section_C, section_L, section_P, section_Q, section_R, section_U

import fibersec as fs
from fibersec.geometry.hull import hull_discs
from fibersec.methods import AllowableLong, AllowableShort

LENS = fs.shapes.polygon([(-200, -100, 40), (200, -100), (200, 100, 40), (-200, 100)])
SECTIONS = {
    "sharp box": section_Q,
    "strong corners": lambda: section_Q(r=45, corner_steel=fs.Steel(450)),
    "weak corners, unequal walls": lambda: section_Q(r=45, tw=6, corner_steel=fs.Steel(280)),
    "three weak bars": lambda: section_P(bars=fs.bars_on_circle(3, 140, 30, fs.Steel(200))),
    "thick top": section_U,
    "L": section_L,
    "shallow arcs": lambda: fs.Section(
        [fs.Part(fs.shapes.rectangle(440, 320).with_holes(LENS), STEEL, "tube"), fs.Part(LENS, CONCRETE, "core")]
    ),
    "many-sided": lambda: fs.filled_tube(
        shapely.Point(0, 0).buffer(200, 24) & shapely.box(-300, -90, 300, 300), 9, steel=STEEL, concrete=CONCRETE
    ),
    "beam and slab": lambda: fs.Section(
        [fs.Part(shapely.box(-15, -300, 15, 0), STEEL, "web"), fs.Part(shapely.box(-300, 0, 300, 80), CONCRETE, "core")]
    ),
}


def boundary(section, index):
    """Rows (1, y, x) of points on a part's boundary."""
    x, y = np.vstack(section.outlines[index].points(np.radians(0.5))).T
    return np.column_stack([np.ones(len(x)), y, x])


def brute_force(section, N, angle):
    """Maximise M by linear programming: over the steel's plane, and over blends of sampled states of the core."""
    scale = np.array([1e6, 1e8, 1e8])
    stiffness, rows = 0, []
    for i, part in enumerate(section.parts):
        if part.name == "core":
            linear = fs.Concrete(part.material.fc, law="linear", E=part.material.E)
            core = fs.Section([fs.Part(section.outlines[i], linear)], reference=(0, 0), integration="exact")
            edge, limit = boundary(section, i), 2 / 3 * linear.eps0
        else:
            p = section.properties.parts[part.name]
            x, y = p.area * np.array(p.centroid)
            stiffness += part.material.E * np.array([[p.area, y, x], [y, p.Ix, p.Ixy], [x, p.Ixy, p.Iy]])
            rows.append(boundary(section, i) * part.material.E / part.material.fy)
    usage = np.vstack(rows) @ np.linalg.inv(stiffness) * scale
    direction = np.array([0, np.cos(np.radians(angle)), np.sin(np.radians(angle))])

    states, centres, span = np.zeros((0, 3)), [(1.3, 0.0)], np.array([1.3, np.pi])
    for points in (25, 7, 7, 7, 7, 7, 7):
        offsets = np.stack(np.meshgrid(*[np.linspace(-1, 1, points)] * 2), -1).reshape(-1, 2) * span
        shapes = np.vstack([centre + offsets for centre in centres])
        tilt, axis = shapes.T
        planes = np.array([np.cos(tilt), np.sin(tilt) * np.cos(axis) / 200, np.sin(tilt) * np.sin(axis) / 200])
        planes *= limit / np.maximum((edge @ planes).max(axis=0), 1e-6)
        states = np.array(core.forces(*planes)).T / scale
        # Unknowns: M, the steel's three forces, and the weight of each state.
        blank = np.zeros((len(usage), len(states)))
        within = np.vstack(
            [np.c_[blank[:, 0], sign * usage, blank] for sign in (1, -1)] + [[0] * 4 + [1] * len(states)]
        )
        found = linprog(
            [-1] + [0] * (3 + len(states)),
            A_ub=within,
            b_ub=np.ones(len(within)),
            A_eq=np.c_[-direction, np.eye(3), states.T],
            b_eq=[N / scale[0], 0, 0],
            bounds=[(None, None)] * 4 + [(0, None)] * len(states),
        )
        centres, span = list(shapes[found.x[4:] > 1e-9]) or centres, span * 3 / (points - 1)
    return found.x[0] * scale[1]


@pytest.mark.parametrize("name", SECTIONS)
def test_the_optimum_matches_brute_force(name):
    section = SECTIONS[name]()
    least, most = AllowableShort().axial_limits(section)
    for level, angle in ((0.15, 200.0), (0.45, 30.0), (0.6, 115.0), (0.8, 340.0)):
        if name == "beam and slab" and level in (0.15, 0.8):
            continue  # so far from its centroid, such a force comes only with a moment about x
        N = least + level * (most - least)
        M = fs.strength(section, N, angle, method="allowable-short").M
        assert M == pytest.approx(brute_force(section, N, angle), rel=3e-5)


@pytest.mark.parametrize("name", SECTIONS)
@pytest.mark.parametrize("superposition", ["generalized", "simple"])
def test_every_state_is_in_equilibrium_and_within_its_limits(name, superposition):
    section = SECTIONS[name]()
    method = AllowableLong(superposition=superposition)
    result = fs.surface(section, method=method, angles=7, levels=13)
    force = np.ptp(method.axial_limits(section))
    assert sum(share.N for share in result.parts.values()) == pytest.approx(result.N, abs=1e-9 * force)
    assert sum(share.Mx for share in result.parts.values()) == pytest.approx(result.Mx, abs=1e-7 * force)
    for i, part in enumerate(section.parts):
        share, material = result.parts[part.name], part.material
        stress = material.E * np.stack([share.eps0, share.kx, share.ky], axis=-1) @ boundary(section, i).T
        usage = stress / (material.fc / 3) if part.name == "core" else np.abs(stress) / (material.fy / 1.5)
        assert usage.max() <= 1 + 1e-9


@pytest.mark.parametrize("name", SECTIONS)
def test_it_converges_right_up_to_the_axial_limits(name):
    section, rng = SECTIONS[name](), np.random.default_rng(3)
    method = AllowableShort()
    least, most = method.axial_limits(section)
    near = (most - least) * 10 ** rng.uniform(-9, -2, 20)
    N, angle = np.concatenate([least + near, most - near]), rng.uniform(0, 360, 40)
    found = method.solve(section, N, angle, "around")
    poles = method.solve(section, np.repeat([least, most], 20), angle, "around")
    # No force has a lever longer than the section.
    assert (np.hypot(found.Mx - poles.Mx, found.My - poles.My) <= 900 * np.tile(near, 2) + 1e-2).all()


def test_at_an_oblique_angle_the_parts_have_their_own_neutral_axes():
    section = section_Q()
    free = fs.strength(section, 5e5, 30, method="allowable-short")
    axes = [np.degrees(np.arctan2(share.ky, share.kx)) for share in free.parts.values()]
    assert free.na_angle == pytest.approx(axes[0])
    assert abs(axes[0] - axes[1]) > 5
    parallel = fs.strength(section, 5e5, na_angle=np.linspace(40, 80, 9), method="allowable-short")
    for share in parallel.parts.values():
        assert np.degrees(np.arctan2(share.ky, share.kx)) == pytest.approx(parallel.na_angle)
    assert (parallel.M <= fs.strength(section, 5e5, parallel.angle, method="allowable-short").M * (1 + 1e-9)).all()


def test_simple_superposition_by_hand():
    # Q: a 200 × 400 box round a 180 × 380 core; allowable stresses 350 and 40.
    section, method = section_Q(), AllowableShort(concrete_ratio=1, superposition="simple")
    area, modulus, core = 200 * 400 - 180 * 380, (200 * 400**3 - 180 * 380**3) / 12 / 200, 40 * 180 * 380
    expected = {
        -1e6: (350 - 1e6 / area) * modulus,
        0.0: 350 * modulus,
        40 * 180 * 150 / 2: 350 * modulus + 40 * 180 * 150 / 2 * (190 - 150 / 3),
        0.75 * core: 350 * modulus + 0.25 * 40 * 180 * 380**2 / 6,
        core + 1e6: (350 - 1e6 / area) * modulus,
    }
    assert fs.strength(section, list(expected), method=method).M == pytest.approx(list(expected.values()), rel=1e-9)
    assert method.axial_limits(section) == pytest.approx((-350 * area, 350 * area + core))


def test_the_governing_point_is_where_the_flat_meets_a_stronger_corner():
    result = fs.strength(section_R(corner_steel=fs.Steel(450)), 8e6, 30, method="allowable-short")
    assert result.details == pytest.approx({"governing_part": "tube", "governing_x_mm": 170, "governing_y_mm": 200})


def test_neither_the_mesh_nor_initial_strain_nor_the_laws_count():
    plain = fs.strength(section_C(integration="exact"), 3e6, method="allowable-long")
    other = section_C(steel=fs.Steel(325, hardening=0.02), fibers=50).with_initial_strain({"tube": 4e-4})
    result = fs.strength(other, 3e6, method="allowable-long")
    assert result.M == pytest.approx(plain.M, rel=1e-10)
    assert result.parts["tube"].eps0 + 4e-4 == pytest.approx(plain.parts["tube"].eps0, abs=1e-10)


def test_an_unsymmetric_section_has_no_strength_across_its_own_moment():
    section = section_U()
    N = 0.99 * AllowableShort().axial_limits(section)[1]
    with pytest.raises(fs.CapacityError, match="no strength in the direction 90"):
        fs.strength(section, N, 90, method="allowable-short")


@pytest.mark.parametrize("name", SECTIONS)
def test_hull_discs_reach_as_far_as_the_outline(name):
    turns = np.linspace(0, 2 * np.pi, 101)
    for outline in SECTIONS[name]().outlines:
        x, y, radius = np.array(hull_discs(outline)).T[:, :, None]
        excess = (x * np.cos(turns) + y * np.sin(turns) + radius).max(axis=0)
        excess -= [outline.reach(np.cos(turn), np.sin(turn)) for turn in turns]
        assert excess.min() > -1e-9 and excess.max() < 2e-3


def test_it_gives_the_same_numbers_without_the_compiler():
    script = (
        "import fibersec as fs; s = fs.rectangular_cft(200, 400, 10, 30, steel=fs.Steel(350, E=2e5), "
        "concrete=fs.Concrete(40)); print(fs.strength(s, [-3.8e6, 5e5], 30, method='allowable-short').M.tolist())"
    )
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output([sys.executable, "-W", "error", "-c", script], env=environment, text=True)
    compiled = fs.strength(section_Q(r=30), [-3.8e6, 5e5], 30, method="allowable-short").M
    assert json.loads(printed) == pytest.approx(compiled, rel=1e-7)
