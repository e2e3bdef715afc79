"""Open shapes, bars, presets and their properties."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs

STEEL, REBAR, CONCRETE = fs.Steel(355), fs.Steel(500, 200_000), fs.Concrete(30)
FILLET = 1 - math.pi / 4


def properties(outline):
    return fs.Section([fs.Part(outline, STEEL)]).properties


def test_w_shapes_match_the_aisc_table(public_data):
    """The table rounds sizes over 10 in to a tenth, and Iy goes with the cube of one: 15.75 is listed as 15.8."""

    def ratios(w, change):
        bf = w.bf + change * (w.bf >= 10)
        p = properties(fs.shapes.i_section(*np.multiply([w.d, bf, w.tw, w.tf, w.k - w.tf], 25.4)))
        found = p.area / 25.4**2, p.Ix / 25.4**4, p.Iy / 25.4**4, *np.divide([p.Sx, p.Sy, p.Zx, p.Zy], 25.4**3)
        return np.divide(found, (w.area, w.Ix, w.Iy, w.Sx, w.Sy, w.Zx, w.Zy))

    for w in pd.read_csv(public_data / "shapes" / "aisc-W.csv").itertuples():
        listed = ratios(w, 0.0)
        assert listed[[0, 1, 3]] == pytest.approx(1, abs=0.01), w.shape
        if np.abs(listed - 1).max() > 0.01:
            assert ratios(w, -0.05 * np.sign(listed[2] - 1)) == pytest.approx(1, abs=0.01), w.shape


def test_h_shapes_match_the_japanese_table(public_data):
    for h in pd.read_csv(public_data / "shapes" / "jis-H-beams.csv").itertuples():
        p = properties(fs.shapes.i_section(h.H, h.B, h.t1, h.t2, h.r))
        assert (p.area / 1e6, p.Ix / 1e12, p.Sx / 1e9, p.Zx / 1e9) == pytest.approx((h.A, h.Ix, h.Z, h.Zp), rel=0.01), (
            h.No
        )


@pytest.mark.parametrize("r", [0, 13])
@pytest.mark.parametrize(
    ("shape", "sizes", "boxes", "fillets"),
    [
        ("i_section", (10, 16), [(-100, -150, 100, -134), (-5, -150, 5, 150), (-100, 134, 100, 150)], 4),
        ("tee", (10, 16), [(-5, -150, 5, 150), (-100, 134, 100, 150)], 2),
        ("channel", (10, 16), [(-100, -150, 100, -134), (-100, -150, -90, 150), (-100, 134, 100, 150)], 2),
        ("angle", (16,), [(-100, -150, 100, -134), (-100, -150, -84, 150)], 1),
    ],
)
def test_open_shapes_are_their_plates_with_fillets(shape, sizes, boxes, fillets, r):
    outline, plates = (
        getattr(fs.shapes, shape)(300, 200, *sizes, r),
        shapely.union_all([shapely.box(*b) for b in boxes]),
    )
    assert outline.area == pytest.approx(plates.area + fillets * FILLET * r * r, rel=1e-12)
    filleted = plates.buffer(r, quad_segs=256, join_style="mitre").buffer(-r, quad_segs=256)
    assert outline.polygon.symmetric_difference(filleted).area < 0.2


@pytest.mark.parametrize(("B", "D"), [(400, 200), (100, 500), (300, 300)])
def test_an_ellipse(B, D):
    p = properties(fs.shapes.ellipse(B, D))
    expected = math.pi * B * D / 4, math.pi * B * D**3 / 64, math.pi * B * D**2 / 32, B * D**2 / 6, D * B**2 / 6
    assert (p.area, p.Ix, p.Sx, p.Zx, p.Zy) == pytest.approx(expected, rel=1e-5)


@given(st.floats(-85, 85))
def test_principal_axes_turn_with_the_shape(turn):
    p = properties(fs.shapes.rectangle(200, 400).rotated(turn).moved(70, -30))
    assert (p.I1, p.I2, p.EI1) == pytest.approx((200 * 400**3 / 12, 400 * 200**3 / 12, 205000 * 200 * 400**3 / 12))
    assert (p.principal_angle, p.EI_angle) == pytest.approx((-turn, -turn), abs=1e-7)


def test_moduli_of_a_tee_by_hand():
    p = properties(fs.shapes.tee(120, 100, 20, 20))  # the flange is half of the area; the centroid is 80 from the foot
    Ix = 20 * 100**3 / 12 + 100 * 20**3 / 12 + 2 * 2000 * 30**2
    assert (p.Sx, p.Zx, p.Zy) == pytest.approx((Ix / 80, 2000 * 60, 20 * 100**2 / 4 + 100 * 20**2 / 4))


def test_bar_layouts_and_names():
    bars = fs.bars_on_rectangle(nx=3, ny=4, width=300, depth=400, diameter="#8", steel=REBAR)
    assert bars.outline.area == pytest.approx(10 * 0.79 * 25.4**2)
    states = fs.strength(fs.rectangular_rc(400, 500, CONCRETE, bars)).bars
    assert np.unique(states.x) == pytest.approx([-150, 0, 150])
    assert np.unique(states.y) == pytest.approx([-200, -200 / 3, 200 / 3, 200])
    assert fs.bars_on_circle(8, 190, "d25", REBAR).outline.area == pytest.approx(8 * 506.7)
    assert fs.bars([(0, 0)], area=450, steel=REBAR).outline.area == pytest.approx(450)


def test_presets_have_their_parts_and_areas():
    bars, shape = fs.bars_on_rectangle(2, 2, 480, 480, area=500, steel=REBAR), fs.shapes.i_section(300, 300, 10, 15)
    sections = [
        (fs.encased(shape, 600, 600, STEEL, CONCRETE, bars), {"concrete": 346_300, "profile": 11_700, "bars": 2000}),
        (
            fs.double_skin(400, 10, 200, 6, STEEL, CONCRETE),
            {"tube": 3900 * math.pi, "core": 81995.6, "inner_tube": 1164 * math.pi},
        ),
        (
            fs.rectangular_cft(500, 500, 10, steel=STEEL, concrete=CONCRETE, profile=shape),
            {"tube": 19_600, "core": 480**2 - 11_700, "profile": 11_700},
        ),
    ]
    for built, areas in sections:
        section = pickle.loads(pickle.dumps(built))
        assert {name: p.area for name, p in section.properties.parts.items()} == pytest.approx(areas, rel=1e-6)
        meshed, exact = (fs.strength(own, 2e6, 30).M for own in (section, section.replace(integration="exact")))
        assert meshed == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "D", "t", "fy"),
    [
        ("HSS254x152.4x9.5 A500 Gr. C", 254, 0.93 * 9.5, 344.74),
        ("HSS 168.3x6.4 A1085", 168.3, 6.4, 344.74),
        ("HSS50.8x50.8x3.2 A1085", 50.8, 3.2, 344.74),
        ("Pipe 8 STD", 219.075, 0.93 * 8.1788, 241.32),
        ("Pipe2-1/2XXS", 73.025, 0.93 * 14.0208, 241.32),
        ("Pipe 6 x-Strong A53 Gr. B", 168.275, 0.93 * 10.9728, 241.32),
        ("pipe 4 sch 40", 114.3, 0.93 * 6.0198, 241.32),
    ],
)
def test_metric_hss_and_pipes(name, D, t, fy):
    section = fs.tube(name, concrete=CONCRETE)
    assert (section.tube.D, section.tube.t, section.parts[0].material.fy) == pytest.approx((D, t, fy), rel=1e-4)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: fs.shapes.i_section(300, 200, 10, 150), "tf = 150 fills D"),
        (lambda: fs.shapes.tee(300, 200, 10, 15, 96), "r = 96 is too large"),
        (lambda: fs.bars([(0, 0)], "D20", REBAR), "not a known bar"),
        (lambda: fs.bars([(0, 0)], 20, REBAR, area=300), "either the diameter"),
        (lambda: fs.bars_on_rectangle(2, 9, 300, 150, 25, REBAR), "overlap"),
        (lambda: fs.rectangular_rc(400, 400, CONCRETE, fs.bars([(350, 50)], 20, REBAR)), "not inside the concrete"),
        (lambda: fs.encased(fs.shapes.i_section(500, 200, 9, 9), 400, 400, STEEL, CONCRETE), "'profile' is not inside"),
        (
            lambda: fs.encased(
                fs.shapes.i_section(200, 200, 9, 9), 400, 400, STEEL, CONCRETE, fs.bars([(9, 0)], 20, REBAR)
            ),
            "overlap",
        ),
        (
            lambda: fs.circular_rc(400, CONCRETE, fs.bars_on_circle(6, 185, 20, REBAR), fs.Ties(10, 80, REBAR)),
            "do not fit",
        ),
        (lambda: fs.Ties(10, 0.1, REBAR), "give it in mm"),
        (lambda: fs.double_skin(400, 10, 380, 5, STEEL, CONCRETE), "no room for concrete"),
        (lambda: fs.tube("Pipe 12 Sch 40", concrete=CONCRETE), "not listed"),
        (lambda: fs.tube("Pipe 7 STD", concrete=CONCRETE), "not a known pipe"),
    ],
)
def test_bad_input_is_refused(build, message):
    with pytest.raises(fs.InputError, match=message):
        build()
