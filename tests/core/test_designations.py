import csv
import math

import pytest
from specimens import CONCRETE, STEEL

import fibersec as fs

KSI = 6.894757


def tube(name, **options):
    return fs.tube(name, concrete=CONCRETE, **options)


def plastic_modulus(section, angle):
    wall = fs.Section([section.part("tube")], integration="exact")
    return fs.strength(wall, 0, angle, method="plastic").M / section.part("tube").material.fy


@pytest.mark.parametrize(
    ("name", "D", "B", "t", "r", "r_inner", "fy"),
    [
        ("BCR295 400x400x12", 400, 400, 12, 30, 18, 295),
        ("□－４００×４００×１２（ＢＣＲ２９５）", 400, 400, 12, 30, 18, 295),
        ("bcr295-400x12", 400, 400, 12, 30, 18, 295),
        ("BCR 400x400x12", 400, 400, 12, 30, 18, 295),
        ("BCP235 500x500x19", 500, 500, 19, 66.5, 47.5, 235),
        ("BCP325 600 X 600 X 22", 600, 600, 22, 77, 55, 325),
        ("STKR490 250x150x9", 250, 150, 9, 18, 9, 325),
        ("STK400 φ318.5x6.9", 318.5, 318.5, 6.9, 159.25, 152.35, 235),
        ("HSS10x6x3/8 A500 Gr. C", 254, 152.4, 8.85825, 17.7165, 8.85825, 50 * KSI),
        ("HSS3-1/2X2 1/2X1/4 ASTM A500 Grade B", 88.9, 63.5, 5.9055, 11.811, 5.9055, 46 * KSI),
        ("HSS 8x8x½ A1085", 203.2, 203.2, 12.7, 25.4, 12.7, 50 * KSI),
        ("HSS10.000x0.500 A500C", 254, 254, 11.811, 127, 115.189, 50 * KSI),
        ("SHS 200x200x10 hot S355J2H", 200, 200, 10, 15, 10, 355),
        ("S275 SHS 200x6 cold-formed", 200, 200, 6, 12, 6, 275),
        ("CFRHS 200x100x6,3 S355", 200, 100, 6.3, 15.75, 9.45, 355),
        ("300x200x12.5 RHS EN 10219 S420MH", 300, 200, 12.5, 37.5, 25, 420),
        ("CHS 323.9x10 S355", 323.9, 323.9, 10, 161.95, 151.95, 355),
    ],
)
def test_designation(name, D, B, t, r, r_inner, fy):
    section = tube(name)
    found = section.tube
    assert (found.D, found.B, found.t, found.r, found.r_inner) == pytest.approx((D, B, t, r, r_inner))
    assert section.part("tube").material.fy == pytest.approx(fy)


def test_grade_or_steel_supplies_what_the_name_lacks():
    assert tube("STKR 200x200x9", grade="490").part("tube").material.fy == 325
    assert tube("SHS 200x10 hot", grade="S275").part("tube").material.fy == 275
    assert tube("HSS10x6x3/8", grade="Gr. B").part("tube").material.fy == pytest.approx(46 * KSI)
    assert tube("HSS10x6x3/8", steel=STEEL).part("tube").material is STEEL


def test_hot_finished_area_follows_the_product_standard():
    area = 2 * 10 * (200 + 200 - 20) - (4 - math.pi) * (15**2 - 10**2)
    assert tube("SHS 200x200x10 hot S355").properties.parts["tube"].area == pytest.approx(area, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("HSS10x6x3/8", {}, "names no steel grade.*A500C"),
        ("HSS10x6x3/8 A500", {}, "A500B"),
        ("STKR 200x200x9", {}, "STKR400, STKR490"),
        ("CHS 200x9", {}, "S355"),
        ("SHS 200x200x9 S355", {}, "'hot'.*'cold'"),
        ("BRC295 400x400x12", {}, "Did you mean 'BCR295'"),
        ("BCP295 400x400x12", {}, "BCP295.*not known"),
        ("BCR295 400x400", {}, "leaves no core"),
        ("BCR295 400x400xtwelve", {}, "cannot be read"),
        ("HSS10x6x3/0 A500C", {}, "cannot be read"),
        ("HSS254x152x3/8 A500C", {}, "inches"),
        ("BCP325 900x900x50", {}, "over 40 mm"),
        ("CHS 200x9 S355", {"grade": "S275"}, "give one of them"),
        ("CHS 200x9 S355", {"r": 3}, "circular"),
    ],
)
def test_refusal_names_the_remedy(name, options, message):
    with pytest.raises(fs.InputError, match=message):
        tube(name, **options)


def test_aisc_table(public_data):
    with (public_data / "tubes" / "aisc-rectangular-hss.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 525
    for row in rows:
        section = tube(row["shape"], grade="A500 Gr. C")
        wall = section.properties.parts["tube"]
        ours = [wall.area / 25.4**2, wall.Ix / 25.4**4, wall.Iy / 25.4**4]
        ours += [plastic_modulus(section, angle) / 25.4**3 for angle in (0, 90)]
        assert ours == pytest.approx([float(row[key]) for key in ("area", "Ix", "Iy", "Zx", "Zy")], rel=0.01), row


def test_japanese_table(public_data):
    with (public_data / "tubes" / "japanese-square-columns.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == 60
    for row in rows:
        section = tube(f"{'BCR295' if row['F'] == '295' else 'BCP325'} {row['H']}x{row['B']}x{row['t']}")
        wall = section.properties.parts["tube"]
        assert section.tube.r == pytest.approx(float(row["r"]))
        ours = [wall.area / 1e6, wall.Ix / 1e12, plastic_modulus(section, 0) / 1e9]
        assert ours == pytest.approx([float(row[key]) for key in ("A", "Ix", "Zp")], rel=0.005), row
