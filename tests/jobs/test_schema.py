"""`fibersec schema` describes every key of a job, and accepts the jobs that ship."""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator

ROOT = Path(__file__).parents[2]
JOBS = [*sorted((ROOT / "examples").glob("*.toml")), *sorted(ROOT.glob("tests/fixtures/release-*/j*.toml"))]
TUBE = {"section": {"shape": "circular", "D": 400, "t": 10}, "steel": {"fy": 325}, "concrete": {"fc": 40}}


@pytest.fixture(scope="module")
def schema():
    """From a process of its own, since other tests define laws."""
    return json.loads(subprocess.check_output([sys.executable, "-m", "fibersec", "schema"]))


def test_the_command_prints_a_valid_schema(schema):
    Draft202012Validator.check_schema(schema)


def test_every_key_has_a_description_and_is_required_or_has_a_default(schema):
    for title, table in {"job": schema, **schema["$defs"]}.items():
        assert table["description"] and table["additionalProperties"] is False, title
        for name, key in table["properties"].items():
            assert key.get("description"), (title, name)
            assert name in table.get("required", ()) or "default" in key, (title, name)


def test_quantities_carry_their_dimension(schema):
    tables = schema["$defs"]
    assert tables["CircularSection"]["properties"]["D"]["x-dimension"] == "length"
    assert tables["CheckAnalysis"]["properties"]["Mx"]["x-dimension"] == "moment"


@pytest.mark.parametrize("path", JOBS, ids=lambda path: path.name)
def test_shipped_jobs_fit(schema, path):
    Draft202012Validator(schema).validate(tomllib.loads(path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "keys",
    [
        {"method": "ec4(L=4 m)"},
        {"method": {"name": "strain-limit", "eps_cu": [0.003, 0.004]}},
        {"points": {"from": 10, "to": 20, "step": 10}},
    ],
)
def test_the_short_forms_of_the_manual_fit(schema, keys):
    Draft202012Validator(schema).validate(TUBE | {"analysis": [{"kind": "interaction"} | keys]})


def test_the_starter_job_fits(command, schema):
    command("init")
    Draft202012Validator(schema).validate(tomllib.loads(Path("job.toml").read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    "fault",
    [
        {"section": {"shape": "circular", "D": 400}},
        {"section": {"shape": "circular", "D": -400, "t": 10}},
        {"analysis": [{"kind": "strength", "angle": {"from": 0, "to": 90}}]},
        {"steel": {"fy": 325, "law": "parabola"}},
        {"concrete": {"fc": 40, "colour": "grey"}},
        {"analysis": [{"kind": "strenght"}]},
        {"analysis": [{"kind": "column"}]},
        {"analysis": [{"kind": "strength", "method": {"name": "plastic", "L": 4000}}]},
    ],
)
def test_faulty_jobs_do_not(schema, fault):
    assert Draft202012Validator(schema).is_valid(TUBE)
    assert not Draft202012Validator(schema).is_valid(TUBE | fault)
