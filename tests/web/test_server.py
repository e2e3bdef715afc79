"""The explorer's server, on a port of its own: what it refuses, and what it works out for the page."""

import base64
import http.client
import json
import socket
from pathlib import Path
from urllib.parse import urlsplit

import numba
import numpy as np
import psutil
import pytest
from explorer_rig import served

import fibersec as fs
from fibersec.cli import main
from fibersec.jobs.job import load_job
from fibersec.jobs.spec.job import job_schema

for module in "starlette", "uvicorn", "plotly", "tomli_w", "ezdxf":
    pytest.importorskip(module)

from fibersec.web.closed_forms import closed_form_of  # noqa: E402
from fibersec.web.server import Compiling  # noqa: E402

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
MATERIALS = {"steel": {"fy": 325}, "concrete": {"fc": 40}}
CIRCLE = {"shape": "circular", "D": 400, "t": 9}


@pytest.fixture(scope="module")
def port():
    with served() as address:
        assert address.startswith("http://127.0.0.1:")
        yield urlsplit(address).port


def request(port, path, body=None, **headers):
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=240)
    headers = {"Content-Type": "application/json"} | {name.replace("_", "-"): value for name, value in headers.items()}
    connection.request("GET" if body is None else "POST", path, body, headers)
    response = connection.getresponse()
    return response.status, response.read()


def ask(port, route, section=CIRCLE, more=None, **state):
    body = {"state": {"job": {"section": section} | MATERIALS} | state} | (more or {})
    status, content = request(port, f"/api/{route}", json.dumps(body))
    assert status == 200, content
    return json.loads(content)


def test_it_listens_on_this_machine_alone(port):
    ours = [c for child in psutil.Process().children(recursive=True) for c in child.net_connections()]
    assert {c.laddr.ip for c in ours if c.status == "LISTEN" and c.laddr.port == port} == {"127.0.0.1"}


@pytest.mark.parametrize(
    ("body", "headers", "status"),
    [
        (None, {}, 200),
        (None, {"Host": "elsewhere.example"}, 403),
        (None, {"Origin": "http://elsewhere.example"}, 403),
        ("{}", {"Origin": "null"}, 403),
        ("{}", {"Content_Type": "text/plain"}, 415),
        ("", {"Content_Length": "99999999"}, 413),
        ("{", {}, 400),
        pytest.param("[" * 100_000, {}, 400, id="nested"),
    ],
)
def test_foreign_and_oversized_requests_are_refused(port, body, headers, status):
    assert request(port, "/" if body is None else "/api/view", body, **headers)[0] == status


def test_no_path_in_a_request_is_read(port):
    drawing = EXAMPLES / "double_skin.dxf"
    for key in "file", "FILE", " ｆｉｌｅ":
        assert "open its DXF" in ask(port, "view", {"shape": "dxf", key: str(drawing)})["refused"]["message"]
    job = f'[section]\nshape = "dxf"\nfile = "{drawing.as_posix()}"\n'
    opened = ask(port, "open", more={"name": "../a.toml", "data": base64.b64encode(job.encode()).decode()})
    assert (opened["state"]["drawing"], opened["state"]["job"]) == (None, {"section": {"shape": "dxf"}})
    lateral = {"kind": "cantilever", "L": 1000, "file": str(EXAMPLES / "loads.csv")}
    assert ask(port, "view", job={"section": CIRCLE, "analysis": [lateral]} | MATERIALS)["warnings"] == []
    assert request(port, "/../server.py")[0] == request(port, "/%2e%2e/presets.toml")[0] == 404


@pytest.mark.parametrize(
    ("section", "state", "said"),
    [
        (CIRCLE | {"fibers": 500_000}, {}, "at most 20,000"),
        ({"shape": "polygon", "t": 5, "points": [[i, i * i] for i in range(2000)]}, {}, "too many"),
        (
            {"parts": [{"material": "steel", "shape": "circular", "D": 9, "centre": [10 * i, 0]} for i in range(41)]},
            {},
            "41 parts",
        ),
        (CIRCLE, {"methods": ["plastic"] * 7}, "at most 6"),
        (CIRCLE, {"N": ["1 kN"] * 9}, "valid"),
        (CIRCLE, {"loads": "1\t2\t3\n" * 600}, "at most 500"),
    ],
)
def test_the_work_of_a_request_is_limited(port, section, state, said):
    answer = ask(port, "view", section, **state)
    assert said in (answer.get("refused") or answer["errors"][0])["message"]


def test_the_form_has_the_keys_of_the_schema(port):
    sizes, steel, *_ = ask(port, "form", units="US")
    schema = job_schema()
    for group, described in (sizes, schema["$defs"]["CircularSection"]), (steel, schema["properties"]["steel"]):
        keys = {name: own for name, own in described["properties"].items() if name not in ("shape", "bars", "profile")}
        assert {f["place"][-1]: f["help"] for f in group["fields"]} == {
            k: own["description"] for k, own in keys.items()
        }
    assert (sizes["fields"][0]["value"], sizes["fields"][0]["unit"]) == ("15.748", "in")


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.toml") if "dxf" not in path.name))
def test_every_example_opens_with_its_own_section(port, name):
    opened = ask(port, "open", more={"name": name, "data": base64.b64encode((EXAMPLES / name).read_bytes()).decode()})
    view = ask(port, "view", **opened["state"])
    assert view["N_range"][1] == pytest.approx(load_job(EXAMPLES / name).section.properties.squash_load)
    assert "refused" not in ask(port, "form", **opened["state"])


@pytest.mark.parametrize(
    ("sizes", "method", "angle", "name", "tolerance"),
    [
        ((400, 9), "plastic", 20, "plastic_circular", 1e-6),
        ((400, 9), "strain-limit", 0, "susuki", 0.015),  # the paper's tube is a thin ring
        ((300, 400, 9, 0), "plastic", 90, "plastic_rectangular", 1e-6),
        ((400, 400, 9, 0), "fujinaga", 0, "fujinaga", 1e-6),
        ((400, 400, 9, 30), "plastic", -135, "hirade_plastic", 1e-6),
        ((400, 400, 9, 30), "allowable-long", 45, "hirade_allowable", 1e-4),
    ],
)
def test_each_closed_form_is_that_of_its_curve(sizes, method, angle, name, tolerance):
    build = fs.circular_cft if len(sizes) == 2 else fs.rectangular_cft
    section = build(*sizes, steel=fs.Steel(325), concrete=fs.Concrete(40), integration="exact")
    found, solution = closed_form_of(section, method, angle, fs.interaction(section, angle, method=method).N)
    ours = fs.strength(section, solution.N, angle, method=method).M
    assert (found, solution.M) == (name, pytest.approx(ours, abs=tolerance * ours.max()))
    assert closed_form_of(section.replace(reference=(0, 50)), method, angle, solution.N) is None


def test_compiling_is_counted():
    with numba.core.event.install_listener("numba:compile", counter := Compiling()):
        assert numba.njit(lambda x: x + 1)(np.int64(1)) == 2
    assert (counter.active, counter.done) == (0, 1)


def test_a_port_in_use_and_a_bad_job_are_explained(capsys, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--no-browser", "--port", str(taken.getsockname()[1])]) == 2
    assert "another --port" in capsys.readouterr().err
    assert main(["serve", str(tmp_path / "none.toml"), "--no-browser", "--port", "0"]) == 2


def test_a_jobs_load_cases_keep_their_method(port):
    job = """
        section = { shape = "circular", D = 400, t = 9 }
        steel = { fy = 325 }
        concrete = { fc = 40 }
        analysis = [
            { kind = "interaction", method = "plastic", na_angle = 30 },
            { kind = "check", method = ["ec4(L=8 m, design=true)", "aij"], N = "3000 kN", Mx = "300 kNm" },
        ]"""
    opened = ask(port, "open", more={"name": "a.toml", "data": base64.b64encode(job.encode()).decode()})
    section = fs.circular_cft(400, 9, steel=fs.Steel(325), concrete=fs.Concrete(40))
    expected = fs.check(section, 3e6, 3e8, method=fs.methods.EC4(L=8000, design=True)).utilization
    assert ask(port, "view", **opened["state"])["loads"][0]["utilization"] == pytest.approx(expected)
    assert all(words in " ".join(opened["notes"]) for words in ("also checks by aij", "na_angle"))


@pytest.mark.parametrize(("loads", "said"), [("a\t5,200\t1,120\t40", "thousands"), ("a\t1\tx\t3", "row 1")])
def test_a_bad_paste_is_explained_in_the_pages_terms(port, loads, said):
    (error,) = ask(port, "view", loads=loads)["errors"]
    assert (said in error["message"], "--" in error["message"]) == (True, False), error
