"""Files that the page opens, and those that it downloads. Each comes and goes as bytes, never by its path."""

from __future__ import annotations

import base64
import pprint
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
import tomli_w

from fibersec._dimensions import FORCE, MOMENT
from fibersec._label import label_with_units
from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.files.tables.writer import csv_text
from fibersec.files.toml import read_toml
from fibersec.jobs.job import analyses_in
from fibersec.jobs.spec.job import VERSION, job_tables
from fibersec.jobs.spec.materials import OWN_TABLES
from fibersec.jobs.spec.raw import as_table, as_tables, at, known_keys, look_up, named_file
from fibersec.jobs.spec.sections import SECTION, SIZES, shape_name
from fibersec.report.run import Run
from fibersec.web.form import INNER_TABLES, own_spec
from fibersec.web.loads import pasted
from fibersec.web.state import (
    MOST_FILE,
    MOST_METHODS,
    TABLES,
    Drawing,
    State,
    checked,
    decoded,
    job_of,
    plain_name,
    saved,
    solved,
)
from fibersec.web.view import analyses_of, surface_analysis

DOWNLOADS = {"job": "job.toml", "report": "report.html", "csv": "curves.csv", "script": "section.py"}
_DRAWN_MATERIALS = {"steel": {"fy": 325}, "concrete": {"fc": 40}}  # where the page has none yet
_SCRIPT = '''"""The numbers of the fibersec explorer. Results are in N, mm and MPa; tables name their units."""

import fibersec as fs

job = {job}

run = fs.run(job)
print(run.to_frame().dropna(axis="columns", how="all").to_string())
(strength,), curves, (contour,), (moment_curvature,), (surface,), *checks = run.results
'''


def opened(state: State, name: str, data: str) -> tuple[State, list[str]]:
    """Return the state after a job file or a drawing is opened, and what to tell the user."""
    content, name = decoded(data), plain_name(name)
    if name.lower().endswith(".dxf"):
        changes: dict[str, Any] = {"drawing": _drawing(name, content)}
        if state.drawing or as_table(state.job.get("section")).get("shape") != "dxf":  # no job is waiting for it
            job = {name: {**own, **as_table(state.job.get(name, {}))} for name, own in _DRAWN_MATERIALS.items()}
            changes |= {"job": {"section": {"shape": "dxf"}} | job}
        return state.model_copy(update=changes), []
    if not name.lower().endswith(".toml"):
        raise InputError(f"{name} is neither a job file (.toml) nor a drawing (.dxf). Paste load cases into their box.")
    with saved(content, "opened.toml", name) as path:
        new, notes = state_of(path, folder=None)
    pasted_before = state.model_dump(include={"loads", "load_units", "compression_negative"})
    return new.model_copy(update={} if new.loads else pasted_before), notes


def state_of(path: Path, folder: Path | None) -> tuple[State, list[str]]:
    """Return the state that shows a job file, and what to tell the user. Its drawing is read only from `folder`."""
    with kept() as heard:
        written = read_toml(path)
        with at(str(path)):
            data = job_tables(written)
            job = _respelt({name: data[name] for name in TABLES if name in data})
            cases: list[Any] = [case for analysis in analyses_in(data) for case in analysis.cases]
    drawing = None
    if (file := job["section"].pop("file", None)) and folder:
        drawing = _drawing(plain_name(str(file)), named_file(folder, str(file)).read_bytes())
    units = str(look_up(as_table(data.get("output", {})), "units", "SI")).upper()
    checks = [case for case in cases if case.kind_name == "check"]
    # The first method gives the utilizations, so it must be that of the checks.
    chosen = (case.chosen_method() for case in [*checks, *cases])
    methods = dict.fromkeys(label_with_units(method, "SI") for method in chosen if method)
    angles = [case.angle for case in cases if "angle" in case.model_fields_set]
    given = {"job": job, "units": units, "drawing": drawing, "angle": next(iter(angles), 0.0)}
    state = checked(State, given | {"methods": list(methods)[:MOST_METHODS] or ["strain-limit"]})
    notes = [text.replace(str(path), "The job") for text in heard]
    if cases:
        notes.append(
            "The page takes the job's section, methods and loads, and the first N and angle. "
            "It does not run the job's analyses."
        )
    if others := {label_with_units(case.chosen_method(), "SI") for case in checks} - {state.methods[0]}:
        notes.append(
            f"Every load case is checked here by {state.methods[0]}, but the job also checks by "
            f"{' and '.join(sorted(others))}. Move such a method to the top to see its utilizations."
        )
    if any("na_angle" in case.model_fields_set for case in cases):
        notes.append("The job's na_angle is not used: the page's angle is the direction of the moment.")
    try:
        with kept():
            section = solved(state, []).job.section
    except InputError:
        return state, notes  # the page shows the fault at its field
    forces = [case.axial_force(section) for case in cases if case.given(("N", "axial_ratio"))]
    return state.model_copy(
        update={"N": FORCE.words(next(iter(forces), 0.0), ".10g"), "loads": _as_pasted(checks, section)}
    ), notes


def download(state: State, kind: str) -> bytes:
    """Return one of `DOWNLOADS`. Each has the page's curves, its surface and its load cases."""
    analyses = [*analyses_of(state), surface_analysis(state), *_check_analysis(state)]
    if kind in ("job", "script"):
        solved(state, [])
        job = {"version": VERSION} | job_of(state, analyses, plain_name(state.drawing.name) if state.drawing else "")
        if kind == "job":
            return tomli_w.dumps(job).encode("utf-8", "replace")
        return _SCRIPT.format(job=pprint.pformat(job, width=110, sort_dicts=False)).encode("utf-8", "replace")
    done = solved(state, analyses, tables=True)
    if kind == "csv":
        tables = {one.first.kind: one.table for one in done.outcomes if one.table is not None}
        return csv_text(pd.concat(tables, names=["analysis"]).reset_index("analysis")).encode("utf-8-sig", "replace")
    with tempfile.TemporaryDirectory(prefix="fibersec-", ignore_cleanup_errors=True) as folder:
        return Run(done).write(folder).read_bytes()


def _drawing(name: str, content: bytes) -> Drawing:
    from fibersec.files.dxf.loops import read_loops

    if len(content) > MOST_FILE:
        raise InputError(f"{name} is over {MOST_FILE // 2**20} MB, too large for the explorer; use `fibersec run`.")
    with saved(content, "drawing.dxf", name) as path, kept():
        layers = sorted({loop.layer for loop in read_loops(path, None, None)})
    return checked(Drawing, {"name": name, "data": base64.b64encode(content).decode(), "layers": layers})


def _respelt(job: dict[str, Any]) -> dict[str, Any]:
    """Return a job's tables with each key in its usual spelling, which is where the form looks for it."""
    if "section" not in job:
        raise InputError("the job has no [section] table, so there is nothing to show.")
    with at("[section]"):
        keys = SECTION.spec(as_table(job["section"])).keys
        section = dict(known_keys(job["section"], [*keys, *SIZES]))
        if shape := shape_name(section):
            section["shape"] = shape
        for name, kind in INNER_TABLES.items():
            tables = [known_keys(table, kind.spec(as_table(table)).keys) for table in as_tables(section.get(name))]
            section |= {name: tables if len(tables) > 1 else tables[0]} if tables else {}
    for name in job.keys() & OWN_TABLES:
        with at(f"[{name}]"):
            job[name] = known_keys(job[name], own_spec(name).keys)
    return job | {"section": section}


def _as_pasted(cases: list[Any], section: Any) -> str:
    """Return the load cases of a job's checks, as a table in SI units."""
    rows = dict.fromkeys(
        (case.case or "", case.axial_force(section) / 1e3, case.Mx / 1e6, case.My / 1e6, case.Vx / 1e3, case.Vy / 1e3)
        for case in cases
    )
    header = "name", "N (kN)", "Mx (kNm)", "My (kNm)", "Vx (kN)", "Vy (kN)"
    width = 6 if any(any(row[4:]) for row in rows) else 4
    lines = [[" ".join(name.split()), *(f"{force:.10g}" for force in forces)] for name, *forces in rows]
    return "\n".join("\t".join(line[:width]) for line in [list(header), *lines]) if rows else ""


def _check_analysis(state: State) -> list[dict[str, Any]]:
    if not state.loads.strip():
        return []
    job = solved(state, analyses_of(state)[:1])
    names, forces, _ = pasted(state, job.job.section, job.outcomes[0].first.chosen_method())
    dimensions = {"N": FORCE, "Mx": MOMENT, "My": MOMENT, "Vx": FORCE, "Vy": FORCE}
    loads = {
        key: [dimension.words(value, ".12g", state.units) for value in row]
        for (key, dimension), row in zip(dimensions.items(), forces, strict=True)
        if row.any() or key == "N"
    }
    return [{"kind": "check", "method": state.methods[0], "case": names} | loads]
