"""Sections from drawings."""

import itertools
import math
import re
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec.jobs.job import load_job
from fibersec.jobs.spec.sections import build_section

ezdxf = pytest.importorskip("ezdxf")

MATERIALS = {"steel": {"fy": 350, "E": 200000}, "concrete": {"fc": 40}}
LAYERS = {"S": "steel", "C": "concrete"}
QUARTER = math.tan(math.pi / 8)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("drawings")


def drawing(*circles, units=4, version="R2010"):
    """Each circle is a diameter, and optionally a layer and a centre."""
    doc = ezdxf.new(version, units=units)
    for circle in circles:
        D, layer, centre = (
            (*circle, *("0", (0, 0))[len(circle) - 1 :]) if isinstance(circle, tuple) else (circle, "0", (0, 0))
        )
        doc.modelspace().add_circle(centre, D / 2, {"layer": layer})
    return doc


def rounded(half, r, x=0.0):
    a = half - r
    side = [(half, -a, 0), (half, a, QUARTER), (a, half, 0), (-a, half, QUARTER)]
    return [(x + sign * px, sign * py, bulge) for sign in (1, -1) for px, py, bulge in side]


def read(doc, folder, **keys):
    if doc is not None:
        doc.saveas(folder / "a.dxf")
    return build_section({"section": {"shape": "dxf", "file": "a.dxf"} | keys} | MATERIALS, folder)


def areas(section):
    return {part.name: part.outline.area for part in section.parts}


def test_two_concentric_circles_are_tube_and_core_and_the_rest_is_listed(folder):
    doc = drawing(400, 380)
    doc.modelspace().add_text("C1")
    doc.modelspace().add_line((-250, 0), (250, 0), {"layer": "AXES"})
    doc.layers.add("OLD").off()
    doc.modelspace().add_circle((0, 0), 50, {"layer": "OLD"})
    listed = "skipped 1 TEXT on layer '0'; 1 CIRCLE on the hidden layer 'OLD'; 1 unclosed LINE on layer 'AXES'"
    with pytest.warns(fs.FibersecWarning, match=listed):
        section = read(doc, folder, integration="exact")
    assert areas(section) == pytest.approx({"tube": math.pi * 3900, "core": math.pi * 190**2}, rel=1e-12)
    assert section.tube.shape == "circular"
    assert fs.strength(section, method="plastic").M == pytest.approx(627.21e6, rel=1e-5)


@pytest.mark.parametrize(("code", "size"), [(1, 25.4), (2, 304.8), (5, 10), (6, 1000)])
def test_units_of_the_drawing_and_place_do_not_matter(folder, code, size):
    far = (1e6 / size, -3e5 / size)
    section = read(drawing((400 / size, "0", far), (380 / size, "0", far), units=code), folder)
    assert section.tube[:4] == ("circular", pytest.approx(400), pytest.approx(400), pytest.approx(10))


def test_missing_or_wrong_units_are_not_guessed_in_silence(folder):
    for doc in (drawing(400, 380, units=0), drawing(400, 380, version="R12", units=0)):
        with pytest.warns(fs.UnitsWarning, match="declares no unit"):
            assert read(doc, folder).tube.D == 400
    with pytest.warns(fs.UnitsWarning, match="read in in, is 10.16 m across"):
        read(drawing(400, 380, units=1), folder)
    with pytest.raises(fs.InputError, match="400 m across"):
        read(drawing(400, 380, units=6), folder)
    assert read(None, folder, unit="mm").tube.D == 400


@pytest.mark.parametrize("style", ["light", "heavy", "mirrored", "exploded", "block", "outer face"])
def test_rounded_square_however_it_is_drawn(folder, style):
    doc = drawing()
    space = doc.blocks.new("COLUMN") if style == "block" else doc.modelspace()
    for half, r in ((200, 30), (188, 18))[: 1 if style == "outer face" else 2]:
        add = space.add_polyline2d if style == "heavy" else space.add_lwpolyline
        line = add(rounded(half, r, 1000), format="xyb", close=True)
        if style == "mirrored" and half == 200:
            line.transform(ezdxf.math.Matrix44.scale(-1, 1, 1) @ ezdxf.math.Matrix44.translate(2000, 0, 0))
        if style == "exploded":
            space.add_entity(line.explode()[0].copy())  # drawn twice
    if style == "block":
        doc.modelspace().add_blockref("COLUMN", (70, 80), {"rotation": 90})
    section = read(doc, folder, **({"t": 12} if style == "outer face" else {}))
    assert section.tube == ("rectangular", *map(pytest.approx, (400, 400, 12, 12, 30, 18)))


@given(st.floats(1, 89), st.floats(-1e5, 1e5))
def test_turned_tube_keeps_true_arcs(folder, angle, shift):
    doc = drawing()
    for half, r in ((200, 30), (188, 18)):
        line = doc.modelspace().add_lwpolyline(rounded(half, r), format="xyb", close=True)
        line.rotate_z(math.radians(angle)).translate(shift, 0, 0)
    core = 376**2 - (4 - math.pi) * 18**2
    assert areas(read(doc, folder)) == pytest.approx(
        {"tube": 400**2 - (4 - math.pi) * 900 - core, "core": core}, rel=1e-9
    )


def test_layers_give_parts_holes_and_bars(folder):
    double_skin = (400, "S"), (380, "S"), (380, "C"), (200, "S"), (188, "S")
    expected = {"S": math.pi * (3900 + 100**2 - 94**2), "C": 81995.6}
    assert areas(read(drawing(*double_skin), folder, layers=LAYERS)) == pytest.approx(expected, rel=1e-6)
    # Bars on the tube's own layer lie in concrete, so they are steel and no holes.
    doc = drawing((400, "s"), (380, "C"), (20, "s", (0, 150)), (20, "s", (0, -150)), (60, "DUCT"))
    expected = {"s": math.pi * (3900 + 200), "C": math.pi * (190**2 - 200 - 900)}
    assert areas(read(doc, folder, layers=LAYERS | {"DUCT": "hole"})) == pytest.approx(expected)
    by_name = read(drawing((400, "Steel"), (380, "CONCRETE"), (60, "Hole")), folder)
    assert areas(by_name) == pytest.approx({"Steel": math.pi * 3900, "CONCRETE": math.pi * (190**2 - 900)})


def test_outlines_may_touch_and_ellipses_are_followed(folder):
    doc = drawing()
    for layer, (x0, y0, x1, y1) in [("C", (0, 0, 300, 500)), ("S", (0, 0, 150, 10)), ("S", (150, 0, 300, 10))]:
        doc.modelspace().add_lwpolyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], dxfattribs={"layer": layer})
    doc.modelspace().add_ellipse((150, 250), (100, 0), 0.5, dxfattribs={"layer": "C"})
    assert areas(read(doc, folder, layers=LAYERS)) == pytest.approx({"C": 147000 - math.pi * 5000, "S": 3000}, rel=1e-5)


def test_bars_and_reference_are_as_drawn(folder):
    bars = [{"material": "steel", "diameter": 20, "points": [[1000, 2150]]}]
    doc = drawing((400, "0", (1000, 2000)), (380, "0", (1000, 2000)))
    section = read(doc, folder, bars=bars, reference=[1000, 2100])
    assert section.properties.parts["bars"].centroid == pytest.approx((0, 50), abs=1e-6)


@pytest.mark.parametrize("form", ["shift-jis", "escaped", "binary", "bom", "utf-16", "crlf"])
def test_files_as_programs_save_them(folder, form):
    doc = drawing((400, "鋼管"), (380, "C"), version="R2000" if form in ("shift-jis", "escaped") else "R2018")
    doc.encoding = "cp932" if form == "shift-jis" else "cp1252"
    doc.saveas(path := folder / "a.dxf", fmt="bin" if form == "binary" else "asc")
    if form in ("bom", "utf-16", "crlf"):
        text = path.read_text(encoding="utf-8").replace("\n", "  \r\n")
        path.write_bytes(text.encode({"bom": "utf-8-sig", "crlf": "utf-8"}.get(form, form)))
    assert areas(read(None, folder, layers={"鋼管": "steel", "C": "concrete"}))["鋼管"] == pytest.approx(math.pi * 3900)


@pytest.mark.parametrize(
    ("circles", "keys", "words"),
    [
        ([], {}, "no closed outline"),
        ([400], {}, "Give t"),
        ([400, 380, 200], {}, "3 closed outlines"),
        ([400, 380], {"t": 10}, "t is for an outer face"),
        ([400, (380, "0", (30, 0))], {}, "cross near"),
        ([(400, "S"), (380, "Cc")], {"layers": LAYERS}, "Did you mean 'Cc'"),
        ([(400, "S"), (400, "C")], {"layers": LAYERS}, "on both"),
        ([400, 380], {"file": "b.dxf"}, "does not exist"),
        ([400, 380], {"file": "plans\tube.dxf"}, "backslash"),
        ([400, 380], {"unit": "kN"}, "not a unit of length"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*skipped")
def test_unclear_drawings_are_refused(folder, circles, keys, words):
    with pytest.raises(fs.InputError, match=re.escape(words)):
        read(drawing(*circles), folder, **keys)


def test_gap_in_an_outline_on_a_listed_layer_is_refused(folder):
    doc = drawing((400, "S"), (380, "C"))
    doc.modelspace().add_lwpolyline([(0, 0), (90, 0), (90, 90), (0, 90)], dxfattribs={"layer": "C"})
    with pytest.raises(fs.InputError, match=r"not closed.*\(0, 0\)"):
        read(doc, folder, layers=LAYERS)


def test_damaged_files_and_limits(folder, monkeypatch):
    read(drawing(400, 380), folder)
    whole = (folder / "a.dxf").read_bytes()
    damaged = [(b"", "not a DXF"), (b"AC1032\0\0", "DWG"), (whole[: len(whole) // 2], "cut short")]
    for content, words in [*damaged, (whole.replace(b"190.0", b"190,5"), "cannot be read as DXF")]:
        (folder / "a.dxf").write_bytes(content)
        with pytest.raises(fs.InputError, match=words):
            read(None, folder)
    doc = drawing()
    doc.blocks.new("LOOP").add_blockref("LOOP", (1, 1))
    doc.modelspace().add_blockref("LOOP", (0, 0))
    with pytest.raises(fs.InputError, match="blocks deep"):
        read(doc, folder)
    monkeypatch.setattr("fibersec.files.dxf.loops.MOST_VERTICES", 5)
    with pytest.raises(fs.InputError, match="over 5 vertices"):
        read(drawing(400, 380), folder)


def test_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "ezdxf", None)
    with pytest.raises(fs.InputError, match=r"dxf extra.*pip install ezdxf"):
        load_job(Path(__file__).parents[2] / "examples" / "double_skin_dxf.toml")


steel_only = pytest.mark.filterwarnings("ignore:.concrete. is not used")


def with_bars(*layers):
    """A concrete disc, and a block of one 20 mm bar inserted on each of `layers`."""
    doc = drawing((400, "C"))
    doc.blocks.new("B").add_circle((0, 0), 10, {"layer": "S"})
    inserts = [doc.modelspace().add_blockref("B", (100 - 200 * i, 0), {"layer": on}) for i, on in enumerate(layers)]
    return doc, inserts


@pytest.mark.parametrize("how", ["frozen", "invisible"])
def test_a_hidden_block_does_not_count(folder, how):
    doc, (_, old) = with_bars("S", "OLD")
    doc.layers.add("OLD").freeze() if how == "frozen" else old.dxf.set("invisible", 1)
    with pytest.warns(fs.FibersecWarning, match=f"skipped 1 CIRCLE.*{how}"):
        assert read(doc, folder, layers=LAYERS).part("S").outline.area == pytest.approx(100 * math.pi)


def test_a_clipped_block_counts_as_it_is_shown(folder):
    from ezdxf.xclip import XClip

    doc, (insert,) = with_bars("S")
    doc.blocks["B"].add_circle((-200, 0), 10, {"layer": "S"})
    XClip(insert).set_wcs_clipping_path([(50, -50), (150, 50)])
    with pytest.warns(fs.FibersecWarning, match="1 CIRCLE clipped away"):
        assert read(doc, folder, layers=LAYERS).part("S").outline.bounds == pytest.approx((90, -10, 110, 10))
    XClip(insert).set_wcs_clipping_path([(50, -50), (150, 5)])
    with pytest.raises(fs.InputError, match=r"clipped.*explode"):
        read(doc, folder, layers=LAYERS)


@pytest.mark.parametrize("kind", ["lines", "polyline", "spline", "ellipse", "block"])
def test_an_outline_out_of_plane_is_refused(folder, kind):
    space, ring = (doc := drawing()).modelspace(), [(0, 0, 0), (400, 0, 0), (400, 60, 80), (0, 60, 80), (0, 0, 0)]
    doc.blocks.new("B").add_circle((0, 0), 100)
    {
        "lines": lambda: [space.add_line(*ends) for ends in itertools.pairwise(ring)],
        "polyline": lambda: space.add_polyline3d(ring),
        "spline": lambda: space.add_spline(ring),
        "ellipse": lambda: space.add_ellipse((0, 0), (200, 0), 0.5, dxfattribs={"extrusion": (0, 0.6, 0.8)}),
        "block": lambda: space.add_blockref("B", (0, 0), {"extrusion": (0, 0.6, 0.8)}),
    }[kind]()
    with pytest.raises(fs.InputError, match="not in the x-y plane"):
        read(doc, folder, layers={"0": "steel"})


@steel_only
@pytest.mark.parametrize(("round_", "area"), [(False, 2e4), (True, 5e3 * math.pi)])
def test_a_turned_block_in_a_stretched_one_is_sheared(folder, round_, area):
    inner = (doc := drawing()).blocks.new("B")
    inner.add_circle((50, 50), 50) if round_ else inner.add_lwpolyline(
        [(0, 0), (100, 0), (100, 100), (0, 100)], close=True
    )
    doc.blocks.new("C").add_blockref("B", (0, 0), {"rotation": 45})
    doc.modelspace().add_blockref("C", (0, 0), {"xscale": 2, "layer": "S"})
    outline = read(doc, folder, layers={"S": "steel"}).part("S").outline
    assert (outline.area, *outline.polygon.centroid.coords[0]) == pytest.approx(
        (area, 0, 50 * math.sqrt(2)), rel=1e-5, abs=1e-6
    )


@steel_only
def test_closed_splines(folder):
    corners = [(100, 100), (-100, 100), (-100, -100), (100, -100)]
    spline = (doc := drawing()).modelspace().add_spline()
    spline.control_points, spline.knots, spline.dxf.flags = corners + corners[:3], range(11), 3
    # A uniform cubic B-spline on a square encloses 61/90 of it.
    assert read(doc, folder, layers={"0": "steel"}).properties.area == pytest.approx(200**2 * 61 / 90, rel=1e-5)
    fits = [(100 * math.cos(i * math.pi / 12), 100 * math.sin(i * math.pi / 12)) for i in range(24)]
    (doc := drawing()).modelspace().add_spline(fits).closed = True
    assert read(doc, folder, layers={"0": "steel"}).properties.area == pytest.approx(1e4 * math.pi, rel=1e-4)


@steel_only
def test_small_gaps_are_closed_and_wide_ones_are_not(folder):
    def with_gap(gap):
        doc = drawing()
        for start, (x, y) in itertools.pairwise([(0, 0), (400, 0), (400, 300), (0, 300), (0, 0)]):
            doc.modelspace().add_line(start, (x + gap, y + gap))
        return read(doc, folder, layers={"0": "steel"})

    assert with_gap(0.01).properties.area == pytest.approx(120000, rel=1e-4)
    with pytest.raises(fs.InputError, match="not closed"):
        with_gap(1)
