"""What the page draws. Every number is from a solved job, in N, mm and MPa; `axes` has the units to show them in."""

from __future__ import annotations

import functools
from collections.abc import Iterator
from typing import Any, cast

import numpy as np

from fibersec import _outputs as out
from fibersec._dimensions import ANGLE, CURVATURE, FORCE, LENGTH, MOMENT, STRESS, shown_in
from fibersec._label import label_with_units
from fibersec.analysis.stress_view import StressView
from fibersec.errors import InputError
from fibersec.files.numbers import split_number
from fibersec.jobs.solve import Solved, SolvedJob
from fibersec.jobs.spec.tables import METHOD, split_options
from fibersec.web.closed_forms import closed_form_of
from fibersec.web.loads import checked_loads
from fibersec.web.state import State, solved
from fibersec.web.stress import gradients_of, outlines_of

PANELS = ("strength", "interaction", "contour", "moment-curvature")  # the analyses, in their order
_DIMENSIONS = {"force": FORCE, "moment": MOMENT, "curvature": CURVATURE, "stress": STRESS, "length": LENGTH}
_POINTS, _AROUND = 61, 72


def analyses_of(state: State) -> list[dict[str, Any]]:
    """Return the analyses behind the page's panels."""
    keys: list[dict[str, Any]] = [
        {"method": state.methods[0], "N": state.N, "angle": state.angle},
        {"method": state.methods, "angle": state.angle, "points": _POINTS},
        {"method": state.methods[0], "N": state.N, "points": _AROUND},
        {"N": state.N, "angle": state.angle},
    ]
    return [{"kind": kind} | own for kind, own in zip(PANELS, keys, strict=True)]


def surface_analysis(state: State) -> dict[str, Any]:
    """Return the analysis behind the 3-D surface."""
    return {"kind": "surface", "method": state.methods[0], "angles": 32, "levels": 21}


def view_of(state: State) -> dict[str, Any]:
    """Return the section, its stresses at the strength, its curves, its load cases and every warning."""
    job = _solved(state.model_dump_json())
    (strength,), curves, (contour,), (response,) = (outcome.cases for outcome in job.outcomes)
    section, case = job.job.section, cast(Any, strength.case)
    warnings = [*_bare_options(state), *job.warnings, *(text for outcome in job.outcomes for text in outcome.warnings)]
    failures = [one.error for outcome in job.outcomes for one in outcome.cases if one.error]
    with shown_in(state.units):
        view: dict[str, Any] = {
            "title": job.job.title if "title" in state.job else section.name,
            "axes": {
                name: {"symbol": d.axis_unit().symbol, "size": d.axis_unit().size} for name, d in _DIMENSIONS.items()
            },
            "N": case.axial_force(section),
            "N_range": [section.properties.tension_load, section.properties.squash_load],
            "outlines": outlines_of(section),
            "strength": strength.result and {"M": strength.result.M},
            "stress": strength.result and stress_of(state, "strength", 0, 0),
            "interaction": [_interaction(one, i) for i, one in enumerate(curves) if one.result],
            "closed_forms": [found for one in curves if one.result and (found := _closed_form(one))],
            "contour": contour.result and _contour(contour, strength.result),
            "moment-curvature": response.result and _response(response),
            "method": _method(strength),
            "loads": [],
            "bare_units": [d.unit(state.load_units if state.loads.strip() else None).symbol for d in (FORCE, MOMENT)],
        }
    errors = [{"place": ["N"], "message": strength.error}] if strength.status == "failed" else []
    errors += [{"place": ["methods"], "message": one.error} for one in curves if one.status == "refused"]
    if state.loads.strip() and curves[0].result:
        try:
            view["loads"], more = checked_loads(state, section, case.chosen_method(), (view["N"], case.angle))
            warnings += more
        except InputError as error:
            errors.append({"place": ["loads"], "message": str(error)})
    messages = [error["message"] for error in errors]
    return view | {"errors": errors, "warnings": list(dict.fromkeys([*messages, *failures, *warnings]))}


def stress_of(state: State, panel: str, curve: int, point: int) -> dict[str, Any]:
    """Return the stresses at one point of a curve, with a caption. A design code's point may have none."""
    cases = _solved(state.model_dump_json()).outcomes[PANELS.index(panel)].cases
    if curve >= len(cases) or (result := cases[curve].result) is None:
        raise InputError("That curve is not on the page; move the pointer again.")
    point %= np.size(result.M)  # a contour is drawn back to its first point
    N, M, angle = (
        np.broadcast_to(value, np.shape(result.M)).flat[point] for value in (result.N, result.M, result.angle)
    )
    with shown_in(state.units):
        facts = [f"N = {FORCE.words(N, '.1f')}", f"M = {MOMENT.words(M, '.1f')}", ANGLE.words(angle, ".4g")]
        if panel == "moment-curvature":
            plane = [result.eps0[point], result.kx[point], result.ky[point]]
            view = StressView(result.section, [np.array(plane)] * len(result.section.parts))
            name = f"κ = {out.CURVATURE.on_axis(result.curvature[point]):.4g} {CURVATURE.axis_unit().symbol}"
        else:
            view, name = result._view_at(point), _method(cases[curve])
    return {"caption": ", ".join([name, *facts])} | (gradients_of(view) if view else {})


def surface_of(state: State) -> dict[str, Any]:
    """Return the strength surface, closed around its axis."""
    (outcome,) = solved(state, [surface_analysis(state)]).outcomes
    if (result := outcome.cases[0].result) is None:
        return {"error": outcome.cases[0].error}
    return {name: np.vstack([own, own[:1]]) for name in ("N", "Mx", "My") for own in [getattr(result, name)]}


@functools.lru_cache(maxsize=4)
def _solved(state_json: str) -> SolvedJob:
    """Keep the last few jobs, since the pointer asks for many points of each."""
    state = State.model_validate_json(state_json)
    return solved(state, analyses_of(state))


def _bare_options(state: State) -> Iterator[str]:
    """Warn of a method's option that has no unit, where the fields beside it are in US units."""
    for text in state.methods if state.units == "US" else ():
        options = split_options(text)
        for name, value in options.items():
            dimension = METHOD.child(options, name)[1].dimension
            if dimension.si != dimension.us and (parts := split_number(str(value))) and not parts[1]:
                yield f"In {text}, {name} is read in {dimension.si.symbol}. For {dimension.us.symbol}, type that unit."


def _method(one: Solved) -> str:
    return label_with_units(one.case.chosen_method())


def _interaction(one: Solved, index: int) -> dict[str, Any]:
    result = one.result
    M = np.where(result.on_direction, result.M, np.nan)
    return {"name": f"{_method(one)}, {result._direction()}", "curve": index, "x": M, "y": result.N}


def _closed_form(one: Solved) -> dict[str, Any] | None:
    result = one.result
    if (found := closed_form_of(result.section, result.method, result._given["angle"], result.N)) is None:
        return None
    return {"name": found[0], "x": found[1].M, "y": found[1].N}


def _contour(one: Solved, strength: Any) -> dict[str, Any]:
    result = one.result
    name, marked = f"{_method(one)}, N = {FORCE.words(result.N[0], '.0f')}", strength and [strength.Mx, strength.My]
    return {
        "name": name,
        "x": np.append(result.Mx, result.Mx[0]),
        "y": np.append(result.My, result.My[0]),
        "at": marked,
    }


def _response(one: Solved) -> dict[str, Any]:
    result = one.result
    events = [{"name": name, "x": event.curvature, "y": event.M} for name, event in result.events.items()]
    return {"name": one.label, "x": result.curvature, "y": result.M, "events": events}
