"""A job, a row of a table and a case of a study are one description; and a new shape or analysis joins all three."""

import io
import json
import re
from pathlib import Path

import pandas as pd
import pytest

import fibersec as fs
from fibersec.jobs.spec.kinds import KINDS
from fibersec.jobs.spec.shapes import SHAPES

TUBE = {"section.shape": "circular", "section.D": 400, "section.t": 10, "steel.fy": 325, "concrete.fc": 40}
STEEL, CONCRETE = fs.Steel(325), fs.Concrete(40)


def tube(steel=STEEL, concrete=CONCRETE, **options):
    return fs.circular_cft(400, 10, steel=steel, concrete=concrete, **{"integration": "exact"} | options)


@pytest.fixture
def everywhere(command, no_drawing):
    """Return one output of the same keys, from a job, a table and a study."""

    def solve(keys, output):
        keys = {"analysis.kind": "strength"} | keys
        lines = [f"{name} = {json.dumps(value)}" for name, value in keys.items()]
        own = [line.removeprefix("analysis.") for line in lines if line.startswith("analysis.")]
        text = "\n".join([*(line for line in lines if not line.startswith("analysis.")), "[[analysis]]", *own])
        Path("job.toml").write_text(text, encoding="utf-8")
        exact = "" if "section.fibers" in keys else 'section.integration = "exact"\n'  # as tables and studies are
        Path("exact.toml").write_text(exact + text, encoding="utf-8")
        row = {
            re.sub(r"^(section|analysis)\.(?!fibers)|^(steel|concrete)\.(?=f[yc]$)", "", name): v
            for name, v in keys.items()
        }
        pd.DataFrame([row]).to_csv("table.csv", index=False)
        batch, study = command("batch", "table.csv"), command("study", "job.toml", "--out", "study", "--workers", "1")
        assert (batch.status, study.status) == (0, 0), batch.err + study.err
        assert "Warning" not in batch.err
        tables = fs.run("exact.toml").to_frame(), pd.read_csv(io.StringIO(batch.out)), fs.read_study("study")
        return [table[output][0] for table in tables]

    return solve


@pytest.mark.parametrize(
    ("keys", "python"),
    [
        ({"section.shape": "CHS"}, tube),
        ({"steel.hardening": 0.02}, lambda: tube(steel=fs.Steel(325, hardening=0.02))),
        ({"concrete.law": "linear"}, lambda: tube(concrete=fs.Concrete(40, law="linear"))),
        ({"concrete.creep": 1.5}, lambda: tube(concrete=fs.Concrete(40, creep=1.5))),
        ({"section.model": "sakino"}, lambda: tube().with_model("sakino")),
        ({"section.fibers": 60}, lambda: tube(fibers=60, integration="fiber")),
        ({"section.initial_strain.tube": 0.001}, lambda: tube().with_initial_strain({"tube": 0.001})),
        (
            {"section.shape": "rhs", "section.B": 300, "section.r": "3 cm"},
            lambda: fs.rectangular_cft(300, 400, 10, 30, steel=STEEL, concrete=CONCRETE, integration="exact"),
        ),
        (
            {"section.bars.number": 6, "section.bars.radius": 150, "section.bars.diameter": 25}
            | {"section.bars.material": "rebar", "materials.rebar.fy": 500},
            lambda: tube(bars=fs.bars_on_circle(6, 150, 25, fs.Steel(500))),
        ),
    ],
)
def test_a_key_of_the_section_works_everywhere(everywhere, keys, python):
    expected = fs.strength(python(), 2e6).M / 1e6
    assert everywhere(TUBE | keys | {"analysis.N": "2 MN"}, "M_kNm") == pytest.approx([expected] * 3, rel=1e-7)


def test_a_designation_takes_its_own_radius_everywhere(everywhere):
    keys = {"section.designation": "BCR295 400x400x12", "section.r": 60, "concrete.fc": 40}
    expected = fs.strength(fs.tube("BCR295 400x400x12", concrete=CONCRETE, r=60, integration="exact")).M / 1e6
    assert everywhere(keys, "M_kNm") == pytest.approx([expected] * 3, rel=1e-7)


def test_any_analysis_works_everywhere(everywhere):
    keys = TUBE | {"analysis.kind": "column", "analysis.L": "4 m", "analysis.e": 50}
    assert everywhere(keys, "N_max_kN") == pytest.approx([fs.column(tube(), 4000, 50).N_max / 1e3] * 3, rel=1e-7)


@pytest.fixture
def contributed():
    """What the contributors' page defines."""
    page = (Path(__file__).parents[2] / "docs" / "contributing.md").read_text(encoding="utf-8")
    namespace = {"__name__": __name__}
    for block in re.findall(r"^```python\n(.*?)^```", page.partition("## Add a shape")[2], re.DOTALL | re.MULTILINE):
        exec(compile(block, "contributing.md", "exec", dont_inherit=True), namespace)
    assert "twin-cell" in SHAPES and "axial-stiffness" in KINDS
    return namespace


def test_the_contributors_shape_works_everywhere(contributed, everywhere):
    keys = TUBE | {"section.shape": "twin-cell", "section.B": "0.6 m", "section.D": 300}
    cells = 570 * 280
    Z = 600 * 300**2 / 4 - 570 * 280**2 / 4
    keys |= {"analysis.method": "plastic", "analysis.N": f"{40 * cells / 2} N"}  # the axis is then at mid-depth
    assert everywhere(keys, "M_kNm") == pytest.approx([(325 * Z + 40 * cells / 2 * 70) / 1e6] * 3)


def test_the_contributors_analysis_works_everywhere(contributed, everywhere):
    keys = TUBE | {"concrete.law": "linear", "concrete.eps0": 0.002, "analysis.kind": "axial-stiffness"}
    EA = 3.141592653589793 * (205000 * (200**2 - 190**2) + 40 / 0.002 * 190**2)
    assert everywhere(keys | {"analysis.max_strain": "0.1 %"}, "least_EA_kN") == pytest.approx([EA / 1e3] * 3)


def test_the_contributors_examples_reach_the_report_and_the_schema(contributed, command):
    job = {"section": {"shape": "twin-cell", "B": 600, "D": 300, "t": 10}, "steel": {"fy": 325}, "concrete": {"fc": 40}}
    run = fs.run(job | {"analysis": [{"kind": "axial-stiffness"}]}, units="US")
    report = run.write("out").read_text(encoding="utf-8")
    assert "Axial stiffness" in report and "least EA" in report and Path("out/1-axial-stiffness.png").exists()
    assert run.plot().get_ylabel() == "Secant stiffness (kip)"
    tables = json.loads(command("schema").out)["$defs"]
    assert tables["TwinCellSection"]["properties"]["t"]["description"] == "The thickness of every wall."
    assert tables["AxialStiffnessAnalysis"]["properties"]["max_strain"]["default"] == 0.003
