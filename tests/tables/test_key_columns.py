"""A column that names a key of a job is read as that key, or is spoken of; the user's own columns stay theirs."""

import io
import itertools
from types import SimpleNamespace

import pandas as pd
import pytest

import fibersec as fs
from fibersec._dimensions import Size
from fibersec.cli import main
from fibersec.jobs.spec.shapes import SHAPES, Shape

TUBE = {"name": "C1", "B": 400, "D": 400, "t": 12, "fy": 325, "fc": 60}
LOADED = TUBE | {"N (kN)": 3000}
COLUMN = TUBE | {"kind": "column", "L": 4000}
CHECK = LOADED | {"kind": "check"}
STEEL, CONCRETE = fs.Steel(325), fs.Concrete(60)
BARS = {"bars.diameter": 25, "bars.material": "steel"}


def tube(steel=STEEL, concrete=CONCRETE, **options):
    return fs.rectangular_cft(400, 400, 12, steel=steel, concrete=concrete, **{"integration": "exact"} | options)


@pytest.fixture
def batch(tmp_path, capsys):
    def run(rows, *options):
        pd.DataFrame([rows] if isinstance(rows, dict) else rows).to_csv(tmp_path / "table.csv", index=False)
        status = main(["batch", str(tmp_path / "table.csv"), *options])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, err=err, table=pd.read_csv(io.StringIO(out)) if out else None)

    return run


@pytest.mark.parametrize(
    ("columns", "section", "method"),
    [
        (
            {"bars.points (cm)": "[[15, 15], [0, -15]]"} | BARS,
            {"bars": fs.bars([(150, 150), (0, -150)], 25, STEEL)},
            None,
        ),
        ({"bars_number": 4, "bars_radius (cm)": 15} | BARS, {"bars": fs.bars_on_circle(4, 150, 25, STEEL)}, None),
        ({"section.reference (cm)": "[0, 5]"}, {"reference": (0, 50)}, None),
        ({"corner_fy": 400, "r": 30}, {"r": 30, "corner_steel": fs.Steel(400)}, None),
        ({"Hardening (%)": 2}, {"steel": fs.Steel(325, hardening=0.02)}, None),
        ({"steel.law.name": "menegotto-pinto"}, {"steel": fs.Steel(325, law="menegotto-pinto")}, None),
        (
            {"concrete.law.ft": 3, "concrete.law": "with-tension"},
            {"concrete": fs.Concrete(60, law=fs.laws.WithTension(ft=3))},
            None,
        ),
        ({"law": "with-tension", "law.ft": 3}, {"concrete": fs.Concrete(60, law=fs.laws.WithTension(ft=3))}, None),
        ({"method": "strain-limit", "method.eps_cu": 0.002}, {}, fs.methods.StrainLimit(eps_cu=0.002)),
        ({"method.eps_cu": 0.002}, {}, fs.methods.StrainLimit(eps_cu=0.002)),
        ({"method": "aisc360", "method.design": "true"}, {}, fs.methods.AISC360(design=True)),
    ],
)
def test_a_key_is_read_and_listed(batch, columns, section, method):
    done = batch(LOADED | columns)
    assert done.table.M_kNm[0] == pytest.approx(
        fs.strength(tube(**section), 3e6, method=method or "strain-limit").M / 1e6
    )
    assert "Read as keys" in done.err and "Passed through" not in done.err
    assert columns.keys() - {"r"} <= set(done.table)


def test_a_polygon_takes_the_unit_of_its_column_but_its_arcs_do_not(batch):
    row = {"shape": "polygon", "points (cm)": "[[20, 0, 180], [-20, 0, 180]]", "t": 12, "fy": 325, "fc": 60}
    squash = 3.141592653589793 * (325 * (200**2 - 188**2) + 60 * 188**2)
    assert batch(row).table.squash_load_kN[0] == pytest.approx(squash / 1e3, rel=1e-3)


@pytest.mark.parametrize("cell", ["[0.05, 0.1]", 0.1])
def test_a_list_takes_the_unit_of_its_column(batch, cell):
    done = batch(TUBE | {"kind": "axial-curve", "strain (%)": cell})
    assert done.table.N_max_kN[0] == pytest.approx(tube().forces(0.001)[0] / 1e3)


def test_every_name_may_be_written_in_full(batch):
    row = {"section.shape": "square", "section.B": 400, "section.t": 12, "steel.fy": 325, "concrete.fc": 60}
    done = batch(row | {"analysis.kind": "column", "analysis.L": 4000, "e": 50})
    assert done.table.N_max_kN[0] == pytest.approx(fs.column(tube(), 4000, 50).N_max / 1e3)


@pytest.mark.parametrize(
    ("columns", "warning"),
    [
        ({"steel.hardning": 0.02}, "Did you mean 'hardening'"),
        ({"hardning": 0.02}, "Did you mean 'hardening'"),
        ({"initial_strain": 0.001}, "initial_strain.tube"),
        ({"reference": "0, 50"}, "section.reference"),
        ({"Reference": "[3, 4]"}, "section.reference"),
        ({"Reference": "[1]"}, None),
        ({"Fibers": 1}, None),
        ({"Fibers (%)": 1.5}, None),
        ({"Creep": "yes"}, "None of its"),
        ({"Law": "EC2"}, "None of its"),
        ({"Section.No": 3}, "is not used"),
        ({"Steel grade": "S355", "analysis": "A"}, None),
        ({"steel_fy": 380, "concrete.fc": 45}, "fy is read from 'fy'"),
        ({"kind": "column"}, "needs a column L"),
        ({"kind": "beam"}, None),
        ({"kind": "colum"}, "is not a kind of analysis"),
        ({"stel.hardening": 0.02}, "Did you mean 'steel'"),
        ({"model_name": "run1", "Analysis kind": "test", "Section shape": "tube", "integration": 1}, "None of its"),
        ({"creep (mm)": 0.3}, "None of its"),
    ],
)
def test_any_other_column_changes_nothing(batch, columns, warning):
    done = batch(LOADED | columns)
    assert done.status == 0 and done.table.M_kNm[0] == pytest.approx(fs.strength(tube(), 3e6).M / 1e6)
    assert columns.keys() <= set(done.table)
    assert warning in done.err if warning else "Warning" not in done.err


def test_a_key_can_be_turned_off_and_a_column_named_as_one(batch):
    for column, option in itertools.product(["creep", "concrete.creep"], repeat=2):
        assert batch(TUBE | {column: 2}, "--column", f"{option}=none").table.M_kNm[0] == batch(TUBE).table.M_kNm[0]
    done = batch(COLUMN | {"ecc": 50}, "--column", "e=ecc")
    assert done.table.N_max_kN[0] == pytest.approx(fs.column(tube(), 4000, 50).N_max / 1e3)
    assert "is not a column" in batch(TUBE | {"x": 1}, "--column", "nothing=x").err


def test_kind_is_a_label_where_a_row_cannot_run_it(batch):
    done = batch([LOADED | {"kind": kind, "L": 4000, "method": "ec4"} for kind in ("column", "beam")])
    assert done.status == 0 and done.table.M_kNm.notna().all() and "are moment strengths" in done.err


@pytest.mark.parametrize(
    "row",
    [
        CHECK | {"M (kNm)": 2000},
        CHECK | {"M3 (kNm)": 2000},
        CHECK | {"Mx (kNm)": 1, "Muy (kNm)": 2000},
        COLUMN | {"E (mm)": 50},
        COLUMN | {"eccentricity (mm)": 50},
        COLUMN | {"ecc": 50},
        COLUMN | {"e/D": 0.125},
        COLUMN | {"e_top": 50, "e_bot": -50},
        CHECK | {"M_top": 3000},
    ],
)
def test_a_load_under_another_name_is_refused(batch, row):
    done = batch(row)
    assert done.status == 2 and "--column" in done.err


def test_a_load_is_read_in_any_letter_case_and_is_never_empty(batch):
    done = batch([CHECK | {"MX (kNm)": 2000}, CHECK])
    assert list(done.table.status) == ["exceeded", "failed"] and "Mx is empty" in done.err
    done = batch([COLUMN | {"e": 0.125, "e_units": "ratio_D"}, COLUMN], "--method", "ec4")
    assert done.table.e_mm[0] == 50 and "e is empty" in done.err and "--method is not used" in done.err


@pytest.mark.parametrize(
    ("columns", "status", "words"),
    [
        ({"method": "aisc360", "method.name": "plastic"}, 1, "two columns"),
        ({"concrete.law.name": "linear", "concrete.law": "popovics"}, 1, "two columns"),
        ({"law": "linear", "concrete.law": "popovics"}, 1, "two columns"),
        ({"bars.diameter": 30, "bars": '{material="steel", diameter=20, number=8, radius=150}'}, 1, "two columns"),
        ({"method.eps_cu": 0.002, "eps_cu": 0.01}, 0, "has its own eps_cu"),
        ({"law": "popovics", "model": "sakino"}, 0, "law is not used"),
        ({"creep": "#DIV/0!"}, 1, "#DIV/0!"),
    ],
)
def test_no_value_is_dropped_in_silence(batch, columns, status, words):
    done = batch(TUBE | columns)
    assert done.status == status and words in done.table.message[0]


def test_a_grade_is_a_label_on_a_row_with_sizes(batch):
    assert batch([TUBE | {"grade": "S355"}, {"designation": "BCR295 400x400x12", "fc": 60}]).status == 0


def test_a_decimal_comma_in_a_key_alone(tmp_path):
    (tmp_path / "t.csv").write_text("D;t;fy;fc;creep\n400;12;325;60;1,500\n400;12;325;60;0,5\n")
    assert [section.part("core").material.creep for section in fs.read_sections(tmp_path / "t.csv")] == [1.5, 0.5]


def test_another_shapes_key_is_not_taken_for_a_tubes(batch):
    def block(width: Size, H: Size = 100.0, *, steel: fs.Steel) -> fs.Section:
        return fs.Section([fs.Part(fs.shapes.rectangle(width, H), steel)])

    SHAPES["block"] = Shape(block)
    done = batch({"shape": "block", "width": 50, "H": 200, "fy": 300, "method": "plastic"})
    assert done.table.M_kNm[0] == pytest.approx(300 * 50 * 200**2 / 4 / 1e6)
