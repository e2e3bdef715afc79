import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import affinity
from specimens import CONCRETE, STEEL, section_C, section_L, section_P, section_Q, section_R, section_U

import fibersec as fs
from fibersec.geometry.clipping import Clipped
from fibersec.geometry.rounded import rounded_quarter
from fibersec.section.section import internals

MATERIALS = {"steel": STEEL, "concrete": CONCRETE}
BOWTIE = shapely.Polygon([(0, 0), (100, 100), (100, 0), (0, 100)])


def part_area(section, name):
    return section.fibers.area[section.fibers.part == [p.name for p in section.parts].index(name)].sum()


@pytest.mark.parametrize("fibers", [1, 20, 300, 5000])
def test_area_and_centroid_are_exact_at_any_mesh_size(fibers):
    circle, box = section_P(fibers=fibers), section_R(fibers=fibers, corner_steel=STEEL)
    assert part_area(circle, "core") == pytest.approx(math.pi * 190**2, rel=1e-13)
    assert part_area(circle, "tube") == pytest.approx(math.pi * (200**2 - 190**2), rel=1e-13)
    assert part_area(box, "corners") == pytest.approx(math.pi * (30**2 - 18**2), rel=1e-12)
    assert part_area(box, "tube") == pytest.approx(4 * 340 * 12, rel=1e-12)
    half_disc = fs.Section(
        [fs.Part(fs.shapes.polygon([(-90, 0), (90, 0, 180)]), STEEL)], reference=(0, 0), fibers=fibers
    )
    mesh = half_disc.fibers
    assert mesh.area @ mesh.y / mesh.area.sum() == pytest.approx(4 * 90 / (3 * math.pi), rel=1e-13)


def test_second_moments_of_arcs():
    ring = section_P().properties.parts["tube"]
    assert (ring.Ix, ring.Iy) == pytest.approx([math.pi / 4 * (200**4 - 190**4)] * 2, rel=1e-13)
    quadrant = fs.shapes.polygon([(0, 0), (90, 0, 90), (0, 90)])
    found = fs.Section([fs.Part(quadrant, STEEL)], reference=(0, 0)).properties
    assert (found.Ix, found.Ixy) == pytest.approx((math.pi * 90**4 / 16, 90**4 / 8), rel=1e-13)


@pytest.mark.parametrize("sweep", [0.001, 1.1, 1.2, 40, -40, 200])
def test_any_arc_agrees_with_a_fine_polygon(sweep):
    outline = fs.shapes.polygon([(0, 0), (300, 20, sweep), (280, 200), (10, 150)])
    fine = fs.Part(outline.to_shapely(math.radians(abs(sweep)) / 10000), STEEL).outline
    assert tuple(outline.moments) == pytest.approx(tuple(fine.moments), rel=2e-6)
    assert outline.bounds == pytest.approx(fine.bounds, abs=1e-4)


def test_properties_by_hand():
    found = section_Q().properties
    steel_Ix, core_Ix = (200 * 400**3 - 180 * 380**3) / 12, 180 * 380**3 / 12
    assert (found.area, found.squash_load, found.tension_load) == pytest.approx((80000, 6796e3, -4060e3))
    assert found.EA == pytest.approx(200000 * 11600 + CONCRETE.E * 68400)
    assert found.EIx == pytest.approx(200000 * steel_Ix + CONCRETE.E * core_Ix)
    assert found.parts["core"].Iy == pytest.approx(380 * 180**3 / 12)
    assert list(found.to_frame()["part"]) == ["tube", "core", "total"]


def test_separate_web_thickness():
    section = fs.rectangular_cft(200, 400, 10, tw=6, **MATERIALS)
    assert section.properties.parts["core"].area == pytest.approx(188 * 380)


@pytest.mark.parametrize("options", [{}, {"tw": 20}, {"r_inner": 25}, {"r_inner": 0}, {"r": 100}])
def test_corner_steel_only_divides_the_wall(options):
    whole, split = (section_Q(**{"r": 30} | options, corner_steel=steel) for steel in (None, STEEL))
    assert split.properties.EIx == pytest.approx(whole.properties.EIx, rel=1e-12)
    assert split.properties.squash_load == pytest.approx(whole.properties.squash_load, rel=1e-12)


@pytest.mark.parametrize("r", [0, 10, 100])
def test_radius_up_to_half_the_width(r):
    assert section_Q(r=r).properties.area == pytest.approx(80000 - (4 - math.pi) * r**2)


def test_bars_take_their_area_from_the_core():
    section = section_P(bars=fs.bars_on_circle(8, 150, 20, STEEL))
    assert math.pi * 190**2 - section.properties.parts["core"].area == pytest.approx(2513.27, abs=0.01)
    assert part_area(section, "bars") == pytest.approx(800 * math.pi)


def test_double_skin_has_no_fiber_in_the_void():
    core = fs.shapes.circle(380) - fs.shapes.circle(200)
    parts = [fs.Part(fs.shapes.ring(400, 10), STEEL), fs.Part(core, CONCRETE), fs.Part(fs.shapes.ring(200, 6), STEEL)]
    section = fs.Section(parts)
    assert [part.name for part in section.parts] == ["steel", "concrete", "steel 2"]
    assert part_area(section, "concrete") == pytest.approx(81995.6, abs=0.05)
    assert np.hypot(section.fibers.x, section.fibers.y).min() > 94


def test_embedded_shape_is_cut_out_even_where_it_sticks_out():
    plate = fs.Part(shapely.box(-5, 0, 5, 250), STEEL, "plate", embedded=True)
    section = fs.Section([fs.Part(shapely.box(-200, -200, 200, 200), CONCRETE, "block"), plate])
    assert section.properties.parts["block"].area == pytest.approx(160000 - 2000)


def test_filled_tube_keeps_its_wall_on_a_finely_divided_curve():
    section = fs.filled_tube(shapely.Point(70, -30).buffer(200, quad_segs=512), 10, **MATERIALS)
    assert section.properties.parts["tube"].area == pytest.approx(math.pi * (200**2 - 190**2), rel=1e-5)


def test_filled_tube_mitres_corners():
    assert section_L().properties.parts["core"].area == pytest.approx(480 * 160 + 180 * 220)


def test_filled_tube_whose_corner_radius_is_below_its_wall():
    section = fs.filled_tube(fs.shapes.rectangle(200, 300, 5).to_shapely(0.2), 10, **MATERIALS)
    assert section.properties.parts["core"].area == pytest.approx(180 * 280, rel=1e-6)


@pytest.mark.parametrize("build", [section_R, section_C, section_Q])
def test_mesh_has_the_symmetry_of_the_section(build):
    fibers = build(fibers=500).fibers
    rows = {tuple(row) for row in np.round([fibers.x, fibers.y, fibers.area], 6).T + 0.0}
    assert rows == {(-x + 0.0, y, area) for x, y, area in rows} == {(x, -y + 0.0, area) for x, y, area in rows}


@pytest.mark.parametrize("build", [section_R, section_C, section_U, section_L])
def test_each_fiber_lies_at_the_centroid_of_its_cell(build):
    section = build(fibers=600)
    cells = [shapely.MultiPoint(points).convex_hull for points in internals(section).cells()]
    fibers = section.fibers
    assert 0.6 * 600 < len(fibers) == len(cells) < 1.6 * 600
    assert shapely.distance(cells, shapely.points(fibers.x, fibers.y)).max() < 0.05


@pytest.mark.parametrize("part", [0, 1])
def test_closed_form_cells_are_those_that_shapely_cuts(part):
    mesh = internals(section_R(r_inner=25, fibers=3000)).mesh
    outline = mesh.outlines[part]
    ours, theirs = rounded_quarter(outline, mesh.grid).fibers(), Clipped(outline, mesh.grid, (True, True)).fibers()
    ours, theirs = ours[:, ours[2] > 1], theirs[:, theirs[2] > 1]
    nearest = np.hypot(*(ours[:2, :, None] - theirs[:2, None, :])).argmin(axis=1)
    assert np.abs(ours - theirs[:, nearest]).max() < 0.03


@given(dx=st.floats(-1e5, 1e5), dy=st.floats(-1e5, 1e5), exact=st.booleans())
def test_where_the_section_was_drawn_changes_nothing(dx, dy, exact):
    here = section_U(fibers=300, integration="exact" if exact else "fiber")
    moved = [fs.Part(affinity.translate(p.outline.polygon, dx, dy), p.material) for p in here.parts]
    there = fs.Section(moved, fibers=300, integration=here.integration)
    assert there.forces(1e-3, 1e-5, 4e-6) == pytest.approx(here.forces(1e-3, 1e-5, 4e-6), rel=1e-8)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fs.rectangular_cft(200, 400, 100, **MATERIALS), "t = 100 leaves no core in B = 200"),
        (lambda: fs.circular_cft(200, 120, **MATERIALS), "less than 100"),
        (lambda: section_Q(r=101), "r = 101 is too large.*at most 100"),
        (lambda: section_Q(r=60, r_inner=0), "leaves no wall"),
        (lambda: section_Q(r=20, r_inner=95), "r_inner = 95"),
        (lambda: section_Q(corner_steel=STEEL), "give the outer radius"),
        (lambda: fs.rectangular_cft(math.nan, 400, 10, **MATERIALS), "B = nan is not finite"),
        (lambda: fs.rectangular_cft("400", 400, 10, **MATERIALS), "not a number"),
        (lambda: fs.circular_cft(400, -1, **MATERIALS), "greater than zero"),
        (lambda: fs.circular_cft(400, 10, steel=CONCRETE, concrete=STEEL), "is not steel"),
        (lambda: fs.filled_tube(BOWTIE, 5, **MATERIALS), r"Self-intersection\[50 50\]"),
        (lambda: fs.shapes.polygon([(0, 0), (100, 100), (100, 0), (0, 130)]), "Self-intersection"),
        (lambda: fs.filled_tube(shapely.box(0, 0, 100, 50), 25, **MATERIALS), "leaves no core"),
        (lambda: fs.Part(shapely.LineString([(0, 0), (1, 1)]), STEEL), "LineString"),
        (lambda: fs.Part(shapely.box(0, 0, 9, 9), STEEL.law), "law="),
        (lambda: fs.Section([]), "0 parts"),
        (lambda: fs.circular_cft(400, 1e-20, **MATERIALS), "almost zero"),
        (lambda: fs.circular_cft(1e300, 10, **MATERIALS), "from the origin"),
        (lambda: fs.bars([(1e300, 0)], 20, STEEL), "from the origin"),
        (
            lambda: fs.Section(
                [fs.Part(fs.shapes.circle(400), CONCRETE), fs.bars([(0, 0)], 20, STEEL).replace(embedded=False)]
            ),
            "overlap by 314.2 mm².*embedded=True",
        ),
        (lambda: section_P(bars=fs.bars([(185, 0)], 20, STEEL)), "not inside the core"),
        (lambda: section_P(bars=[(0, 0, 20)]), "bars_on_circle"),
        (lambda: fs.bars([(0, 0), (5, 0)], 20, STEEL), "Bars 0 and 1"),
        (lambda: section_P(fibers=10**9), "from 1 to 2,000,000"),
        (lambda: section_P(integration="exakt"), "Did you mean 'exact'"),
        (lambda: section_P(reference="plastik"), "Did you mean 'plastic'"),
        (lambda: section_P().part("cor"), "Did you mean 'core'"),
    ],
)
def test_bad_geometry_is_refused(make, message):
    with pytest.raises(fs.InputError, match=message):
        make()


def test_a_size_in_metres_warns_at_the_users_line():
    with pytest.warns(fs.UnitsWarning, match="not m") as caught:
        fs.rectangular_cft(0.4, 0.4, 0.012, **MATERIALS)
    assert caught[0].filename == __file__
    with pytest.warns(fs.UnitsWarning, match="very thin"):
        fs.circular_cft(400, 0.012, **MATERIALS)
