"""The mesh against exact integration, which the closed forms check in turn."""

import numpy as np
import pytest
import shapely
from shapely import affinity
from specimens import section_C, section_L, section_R

import fibersec as fs

ELLIPSE = affinity.scale(shapely.Point(0, 0).buffer(200, quad_segs=32), 1, 0.55)
TUBES = {
    "sharp square": lambda t, **options: fs.rectangular_cft(400, 400, t, **options),
    "pressed square": lambda t, **options: fs.rectangular_cft(400, 400, t, 3.5 * t, **options),
    "wide": lambda t, **options: fs.rectangular_cft(400, 160, t, t, **options),
    "unequal walls": lambda t, **options: fs.rectangular_cft(300, 400, t, 2 * t, tw=0.6 * t, **options),
    "corner steel": lambda t, **o: fs.rectangular_cft(400, 400, t, 2.5 * t, corner_steel=fs.Steel(700), **o),
    "round-ended": lambda t, **options: fs.rectangular_cft(400, 240, t, 120, **options),
    "circle": lambda t, **options: fs.circular_cft(400, t, **options),
    "ellipse": lambda t, **options: fs.filled_tube(ELLIPSE, t, **options),
    "octagon": lambda t, **options: fs.filled_tube(shapely.Point(0, 0).buffer(200, quad_segs=2), t, **options),
    "turned square": lambda t, **o: fs.filled_tube(affinity.rotate(shapely.box(0, 0, 400, 400), 30), t, **o),
    "L": lambda t, **options: section_L(t, **options),
}


def worst_error(section, method, angles, levels=60):
    """Return the largest error in M at a given N, as a share of the peak moment in that direction."""
    exact = section.replace(integration="exact")
    found, true = (fs.surface(s, method=method, angles=angles, levels=levels) for s in (section, exact))
    return (np.hypot(found.Mx - true.Mx, found.My - true.My).max(axis=1) / true.M.max(axis=1)).max()


@pytest.mark.parametrize("shape", TUBES)
@pytest.mark.parametrize(("slenderness", "fy", "fc"), [(10, 700, 24), (35, 440, 24), (150, 235, 150), (150, 700, 24)])
def test_default_mesh_is_within_a_thousandth(shape, slenderness, fy, fc):
    section = TUBES[shape](400 / slenderness, steel=fs.Steel(fy), concrete=fs.Concrete(fc))
    assert worst_error(section, "strain-limit", 24) < 1e-3
    assert worst_error(section, "plastic", 24, levels=30) == 0  # stress blocks are never meshed


@pytest.mark.parametrize("build", [section_R, section_C, section_L])
def test_error_falls_as_the_square_of_the_fiber_size(build):
    sections = [build(fibers=fibers) for fibers in (300, 1200, 4800, 19200)]
    sizes = [len(section.fibers) ** -0.5 for section in sections]
    errors = [worst_error(section, "strain-limit", 4, levels=41) for section in sections]
    assert np.polyfit(np.log(sizes), np.log(errors), 1)[0] > 1.8


def test_many_bars_do_not_coarsen_the_mesh():
    points = 30.0 * np.mgrid[-5:6, -5:6].reshape(2, -1).T
    assert worst_error(section_R(bars=fs.bars(points, 10, fs.Steel(400))), "strain-limit", 8) < 1e-3
