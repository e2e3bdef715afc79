"""Reading job files: shapes, materials, units, and what is refused."""

import dataclasses
import math
import re
import tomllib
import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs
from fibersec.files.toml import read_toml
from fibersec.jobs.job import load_job, parse_job
from fibersec.jobs.spec.kinds import case_spec
from fibersec.jobs.spec.sections import build_section
from fibersec.methods.registry import METHODS, method_class

ROOT = Path(__file__).parents[2]
MATERIALS = "[steel]\nfy = 350\nE = 200000\n[concrete]\nfc = 40\n"
P = '[section]\nshape = "circular"\nD = 400\nt = 10\nintegration = "exact"\n'


def job(text):
    return parse_job(tomllib.loads(text), "job.toml")


def headline(analysis, section):
    case = case_spec(analysis).read(analysis)
    return case.summary(case.solve(section))


def areas(text):
    return {part.name: part.outline.area for part in job(text).section.parts}


def test_circular_tube_has_its_known_strengths():
    section = job(P + MATERIALS).section
    curve = headline({"kind": "interaction", "method": "plastic", "points": 5}, section)
    expected = {"N_min_kN": -4288.3, "N_max_kN": 8824.7, "M0_kNm": 627.21, "M_max_kNm": 715.37}
    assert {name: curve[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert curve["N_at_M_max_kN"] == pytest.approx(2268.2, rel=1e-3)


def test_neutral_axis_is_not_the_moment_direction():
    text = '[section]\nshape = "rectangular"\nB = 200\nD = 400\nt = 10\nintegration = "exact"\n' + MATERIALS
    fixed_axis = headline({"kind": "strength", "method": "plastic", "na_angle": 45}, job(text).section)
    fixed_moment = headline({"kind": "strength", "method": "plastic", "angle": "45°"}, job(text).section)
    assert fixed_axis["angle_deg"] == pytest.approx(15.16, abs=0.01)
    assert (fixed_moment["na_angle_deg"], fixed_moment["My_kNm"]) == pytest.approx((69.63, 294.51), abs=0.01)


@given(st.floats(8, 40), st.floats(0.1, 0.9), st.floats(36, 100))
def test_us_units_convert(D, t, fy):
    tables = {"section": {"shape": "circular", "D": f"{D!r} in", "t": f'{t!r}"'}, "concrete": {"fc": "5000 psi"}}
    section = build_section(tables | {"steel": {"fy": f"{fy!r} ksi"}})
    kips = math.pi * (t * (D - t) * fy + (D / 2 - t) ** 2 * 5)
    assert section.properties.squash_load == pytest.approx(kips * 4448.2216152605)


def test_bars_take_their_area_from_the_core():
    bars = '[[section.bars]]\nmaterial = "rebar"\ndiameter = 20\nnumber = 8\nradius = 150\n'
    more = '[[section.bars]]\nmaterial = "steel"\ndiameter = "1 in"\nunit = "in"\npoints = [[1, 0], ["-50 mm", 0]]\n'
    section = job(P + bars + more + MATERIALS + "[materials.rebar]\nfy = 500\n").section
    assert section.part("bars").material.fy == 500
    assert section.part("core").outline.area == pytest.approx(math.pi * (190**2 - 800 - 2 * 12.7**2))
    assert section.part("bars 2").outline.moments.x == pytest.approx((25.4 - 50) / 2)


def test_designation_supplies_the_steel_and_the_table_changes_it():
    text = '[section]\ndesignation = "BCR295 400x400x12"\n[concrete]\nfc = 60\n'
    assert job(text).section.tube.r == 30
    section = job(text + "[steel]\nhardening = 0.01\n[corner_steel]\nfy = 400\n").section
    steel = section.part("tube").material
    assert (steel.fy, steel.hardening, section.part("corners").material.fy) == (295, 0.01, 400)
    assert job(text + "[steel]\nfy = 360\n").section.part("tube").material.fy == 360
    graded = job('[section]\ndesignation = "SHS 200x200x8 hot"\ngrade = "S355"\n[concrete]\nfc = 60\n').section
    assert graded.part("tube").material.fy == 355


@pytest.mark.parametrize(
    "outline",
    [
        "points = [[0, 0], [200, 0], [200, 400], [0, 400]]",
        "points = [[0, 0], [0, 0.4], [0.2, 0.4], [0.2, 0], [0, 0]]\nunit = 'm'",
        "wkt = 'polygon((0 0, 20 0, 20 40, 0 40, 0 0))'\nunit = 'cm'",
    ],
)
def test_polygon_as_a_filled_tube(outline):
    found = areas(f'[section]\nshape = "polygon"\nt = 10\n{outline}\n{MATERIALS}')
    assert found == pytest.approx({"tube": 200 * 400 - 180 * 380, "core": 180 * 380})


def test_parts_with_arcs_holes_and_places():
    text = """
        [[section.parts]]
        material = "concrete"
        points = [[190, 0, 180], [-190, 0, 180]]
        holes = [[[100, 0, 180], [-100, 0, 180]]]
        [[section.parts]]
        name = "outer"
        material = "steel"
        shape = "circular"
        D = 400
        t = 10
        [[section.parts]]
        name = "plate"
        material = "steel"
        shape = "rectangular"
        B = 40
        D = 10
        rotation = 90
        centre = [150, 0]
        embedded = true
    """
    expected = {"concrete": math.pi * (190**2 - 100**2) - 400, "outer": math.pi * 3900, "plate": 400}
    assert areas(text + MATERIALS) == pytest.approx(expected)
    assert job(text + MATERIALS).section.part("plate").outline.bounds == pytest.approx((145, -20, 155, 20))


def test_laws_by_points_and_with_options():
    steel = "[steel]\nfy = 350\nlaw = {strain = [-0.002, '0.2 %'], stress = [-350, '0.35 GPa']}\n"
    concrete = "[concrete]\nfc = 40\nlaw = {name = 'with-tension', ft = '400 psi', law = {name = 'popovics', fl = 2}}\n"
    tube, core = job(P + steel + concrete).section.parts
    assert tube.material.law.stress(0.001) == pytest.approx(175)
    assert core.material.recipe.ft == pytest.approx(2.7579, rel=1e-4)
    assert core.material.recipe.law == fs.laws.Popovics(fl=2)


def test_model_initial_strain_and_reference():
    options = (
        "model = {name = 'sakino', size_effect = false}\ninitial_strain = {tube = 0.000525}\nreference = [0, 50]\n"
    )
    section = job(P + options + MATERIALS).section
    assert section.model == fs.models.Sakino(size_effect=False).label
    assert section.forces(0.0)[:2] == pytest.approx((1286.5e3, -50 * 1286.5e3), rel=1e-4)


def test_every_option_of_every_method_can_be_written():
    for name in METHODS:
        default = method_class(name)()
        options = {key: value for key, value in dataclasses.asdict(default).items() if value is not None}
        case = case_spec({"kind": "strength"}).read({"kind": "strength", "method": {"name": name} | options})
        assert case.method == default


def test_lists_combine_but_loads_pair():
    text = """
        [[analysis]]
        kind = "check"
        method = ["plastic", {name = "aisc360", L = "14 ft"}]
        N = ["1 kN", "2 kN", "3 kN"]
        Mx = ["4 kNm", "5 kNm", "6 kNm"]
        My = "7 kNm"
    """
    cases = job(P + MATERIALS + text).analyses[0].cases
    assert [(case.N, case.Mx, case.My) for case in cases] == 2 * [(1e3, 4e6, 7e6), (2e3, 5e6, 7e6), (3e3, 6e6, 7e6)]
    assert cases[3].method.L == pytest.approx(14 * 304.8)


STRENGTH = P + MATERIALS + '[[analysis]]\nkind = "strength"\n'
POLYGON = MATERIALS + '[section]\nshape = "polygon"\nt = 10\n'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "job.toml: the job has no [section]"),
        ("version = 2\nnew_key = 1", "version 2 of the job format"),
        ("version = 'one'", "write version = 1"),
        ("[sections]", "Did you mean 'section'"),
        ("units = 'US'\n" + P + MATERIALS, "[output]"),
        (P + "title = 'x'\n" + MATERIALS, "top of the file"),
        (
            P + "fibres = 100\n" + MATERIALS,
            "job.toml, [section]: the key 'fibres' is not known here. Did you mean 'fibers'",
        ),
        (P + "d = 300\n" + MATERIALS, "D is given twice"),
        (P.replace("t = 10", "t = 200") + MATERIALS, "[section]: t = 200 leaves no core"),
        (P.replace("t = 10", "t = nan") + MATERIALS, "t = nan is not finite"),
        (P.replace("t = 10", "t = true") + MATERIALS, "t = True is not a number"),
        (P.replace("t = 10", "t = [9, 12]") + MATERIALS, "fibersec study"),
        (P.replace("t = 10", "t = '2*5'") + MATERIALS, "t = '2*5' is not a number"),
        (P.replace("t = 10", "t = '10 kN'") + MATERIALS, "not a unit of length"),
        (P.replace("t = 10", "") + MATERIALS, "[section]: t is missing"),
        (P.replace("circular", "circlar") + MATERIALS, "Did you mean 'circular'"),
        (P.replace("circular", "BCR295 400x400x12") + MATERIALS, "designation ="),
        (P + "[steel]\nfy = 350", "no [concrete] table"),
        (P + MATERIALS.replace("fc", "fck"), "job.toml, [concrete]: the key 'fck'"),
        (P + MATERIALS + "law = 'parabolic'", "Did you mean 'parabola'"),
        (P + MATERIALS + "law = {name = 'popovics', f1 = 2}", "law 'popovics': the key 'f1'"),
        (P + "initial_strain = {tub = 0.001}\n" + MATERIALS, "Did you mean 'tube'"),
        (P + "[[section.bars]]\nmaterial = 'rebar'\ndiameter = 20\n" + MATERIALS, "[[section.bars]] 1: the material"),
        (POLYGON + "points = [[0, 0], [99, 99], [99, 0], [0, 99]]", "Self-intersection"),
        (POLYGON + "points = [[0, 0], [99], [99, 0]]", "points[1] = [99] must be [x, y]"),
        (POLYGON + "wkt = 'POLYGON ((0 0, 99 0, 99 99))'", "wkt cannot be read"),
        (POLYGON + "wkt = 'POINT (0 0)'", "wkt is a Point"),
        (
            POLYGON + "points = [[0, 0], [99, 0], [0, 99]]\nholes = [[[50, 0], [150, 0], [50, 20]]]",
            "holes[0] is not inside",
        ),
        (STRENGTH + "N = 4300", "job.toml, [[analysis]] 1: N = 4300 has no unit"),
        (STRENGTH + "N = '1 kN'\naxial_ratio = 0.3", "N and axial_ratio are given together"),
        (STRENGTH + "angle = 0\nna_angle = 0", "angle and na_angle are given together"),
        (STRENGTH + "angle = []", "angle = [] is empty"),
        (STRENGTH + "method = 'plastik'", "Did you mean 'plastic'"),
        (STRENGTH + "method = {name = 'aij', design = 'maybe'}", "design = 'maybe' must be true or false"),
        (STRENGTH + "eps_cu = 0.003", "name = "),
        (STRENGTH + f"angle = {list(range(101))}\naxial_ratio = {[0] * 100}", "10,100 cases"),
        (STRENGTH.replace("strength", "strenght"), "Did you mean 'strength'"),
        (STRENGTH.replace("strength", "check"), "the analysis has no load"),
        (STRENGTH.replace("strength", "check") + "N = [0, 0]\nMx = [0, 0, 0]", "N has 2, Mx has 3"),
        (STRENGTH.replace("strength", "cyclic") + "amplitudes = [1e-5]\nsteps = 900000", "steps in all"),
    ],
)
def test_faults_name_their_place_and_remedy(text, words):
    with pytest.raises(fs.InputError, match=re.escape(words)):
        job(text)


def test_unused_material_is_not_passed_over():
    with pytest.warns(fs.FibersecWarning, match=r"\[corner_steel\] is not used"):
        job(P + MATERIALS + "[corner_steel]\nfy = 400")


ANY_VALUE = st.recursive(
    st.sampled_from([0, -1, 2, 0.5, 1e300, 10**400, math.nan, True, "", "x", "5 kN", "steel", "plastic", "\0"]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["name", "strain", "fy"]), inner),
    max_leaves=5,
)


def _places(value, path=()):
    yield path
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield from _places(value[key], (*path, key))


@pytest.mark.parametrize("name", ["encased_column", "biaxial_check", "polygon_tube", "panel_zone", "cyclic_bending"])
@given(data=st.data())
def test_any_value_anywhere_is_read_or_refused(name, data):
    tables = table = read_toml(ROOT / "examples" / f"{name}.toml")
    *path, last = data.draw(st.sampled_from(list(_places(tables))[1:]))
    for key in path:
        table = table[key]
    table[last] = data.draw(ANY_VALUE)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            assert parse_job(tables, "job.toml").section.properties.area > 0
        except fs.InputError as error:
            assert str(error).startswith("job.toml")


CLEAN = 'title = "柱 C1"  # 検討\n' + STRENGTH + 'N = "4300 kN"\nangle = [0, 45]\n'


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.encode("cp932"),
        CLEAN.replace(" = ", "\u3000＝\xa0").replace("400", "４００").replace("[0, 45]", "［０，４５］").encode(),
        re.sub('"(.*?)"', r"“\1”", CLEAN).replace("#", "＃").encode(),
        CLEAN.replace("section", "Section")
        .replace("fy", "Fy")
        .replace("D =", "d =")
        .replace("strength", "STRENGTH ")
        .encode(),
        CLEAN.replace("4300 kN", "４，３００ｋＮ").replace("[[analysis]]", "[analysis]").encode(),
    ],
    ids=["bom", "utf-16", "cr", "shift-jis", "full-width", "curly-quotes", "letter-case", "typed"],
)
@pytest.mark.filterwarnings("ignore:.*read as cp932")
def test_files_as_people_save_them(content, tmp_path):
    (tmp_path / "job.toml").write_bytes(content)
    read = load_job(tmp_path / "job.toml")
    assert read.title == "柱 C1"
    assert read.section.properties.squash_load == pytest.approx(8824.7e3, rel=1e-5)
    assert [(case.N, case.angle) for case in read.analyses[0].cases] == [(4.3e6, 0), (4.3e6, 45)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("t = 12,5", "decimal point"),
        ("t = .5", "digit on each side"),
        ("N = 4300 kN", "need quotes"),
        ("shape = circular", "need quotes"),
        ('file = "C:\\Users\\a.dxf"', "single quotes"),
        ("embedded = True", "lower case"),
        ("D = 300", "given twice"),
        ("t: 12", "key = value"),
        ("t = 10²", "not valid TOML"),
    ],
)
def test_slips_in_toml_name_the_line(line, words, tmp_path):
    (tmp_path / "job.toml").write_text(f"[section]\nD = 400\n{line}\nr = 0\n", encoding="utf-8")
    with pytest.raises(fs.InputError, match=f"job.toml, line 3: .*{words}"):
        read_toml(tmp_path / "job.toml")


def test_the_jobs_of_the_manual_are_valid():
    manual = (ROOT / "docs" / "job-file.md").read_text(encoding="utf-8")
    base = tomllib.loads('[section]\nshape = "circular"\nD = 400\nt = 10\n' + MATERIALS)
    for block in re.findall(r"```toml\n(.*?)```", manual, re.DOTALL):
        tables = tomllib.loads(block)
        if tables.get("section", {}).get("shape") != "dxf":
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", ".*is not used")
                parse_job(base | tables)


def test_every_bare_coordinate_is_in_the_unit_of_its_table():
    ring = 'unit = "cm"\npoints = [[0, 0], [100, 0], [100, 100], [0, 100]]\n'
    bars = '[[section.bars]]\nmaterial = "steel"\ndiameter = 20\npoints = [[50, 90]]\n'
    section = job(f'[section]\nshape = "polygon"\nt = 10\nreference = [50, 40]\n{ring}{bars}{MATERIALS}').section
    assert section.reference == pytest.approx((500, 400))
    assert section.part("bars").outline.bounds == pytest.approx((490, 890, 510, 910))
    part = f'[[section.parts]]\nmaterial = "steel"\ncentre = [10, 0]\n{ring}[steel]\nfy = 350\n'
    assert job(part).section.reference == pytest.approx((600, 500))


def test_a_square_needs_one_side():
    square = '[section]\nshape = "square"\nB = 400\nt = 10\n'
    assert areas(square + MATERIALS)["core"] == pytest.approx(380**2)
    with pytest.raises(fs.InputError, match="differ"):
        job(square + "D = 300\n" + MATERIALS)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ('[section]\nshape = "circular"\nD = "16 in"\nt = 0.5\n', "t = 0.5 is read as mm"),
        (P + '[[section.bars]]\nmaterial = "steel"\ndiameter = 1\nnumber = 4\nradius = 100\n', "diameter = 1 is"),
        (P + '[[analysis]]\nkind = "moment-curvature"\ncurvature = [0.01, 0.02]\n', "read in 1/mm"),
        (P + '[[analysis]]\nkind = "check"\nN = "4.300 kN"\nMx = "80,5 kNm"\n', '"4.300 kN" is read as 4.3'),
    ],
)
def test_a_likely_slip_of_units_is_doubted(text, doubt, tmp_path):
    (tmp_path / "job.toml").write_text(text + MATERIALS)
    with pytest.warns(fs.FibersecWarning) as caught:
        load_job(tmp_path / "job.toml")
    assert any(doubt in str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "remedy"),
    [
        (P + MATERIALS + '[[analysis]]\nkind = "check"\nM = "5 kNm"', "Mx = M cos"),
        (P + MATERIALS + "[study]\nsamples = 5", "fibersec study"),
        (P + MATERIALS + '[[analysis]]\nkind = "strength"\nangle = {start = 0, stop = 45}', "from = 9"),
        ('[section]\ndesignation = "HSS10x6x3/8"\n[steel]\ngrade = "A500C"\n[concrete]\nfc = 30', "goes under"),
    ],
)
def test_a_key_in_the_wrong_place_is_given_its_remedy(text, remedy):
    with pytest.raises(fs.InputError, match=remedy):
        job(text)
