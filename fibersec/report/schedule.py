"""The report of a schedule's check."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from fibersec._dimensions import shown_in
from fibersec._tabular import convert_frame
from fibersec.jobs.schedules.check import ScheduleCheck
from fibersec.jobs.schedules.members import Schedule
from fibersec.jobs.section_table import tube_facts
from fibersec.plots.style import as_png
from fibersec.report.display import Grid, grid
from fibersec.report.inputs import described_method
from fibersec.report.page import Image, language_of, rendered_page

_GOVERNING = "^(member|storey|section|utilization|status|case|N_kN|M[xy]_kNm|V[xy]_kN|end_ratio.*)$"
_FACTS = ("D_mm", "B_mm", "t_mm", "r_mm", "fy_MPa", "fc_MPa")


def schedule_page(done: ScheduleCheck, notes: Sequence[str], warnings: Sequence[str]) -> str:
    """Return the page. `notes` say how the tables were read, and `warnings` concern all the members."""
    results = done.results.assign(title=done.titles())
    checked, others = (results[own] for own in (results["utilization"].notna(), results["utilization"].isna()))
    governing = checked.filter(regex=_GOVERNING)
    if "station" in checked and (stations := checked["station"].where(checked["station"] != "all")).notna().any():
        governing.insert(governing.columns.get_loc("case") + 1, "station", stations)
    if checked.index.has_duplicates:
        governing.insert(1, "method", checked["method"].str.split().str[0])
    sources = [Path(table.source).name for table in (done.schedule.table, done.forces.table)]
    with shown_in(done.units):
        return rendered_page(
            "schedule.html",
            datetime.datetime.now().astimezone(),
            title=Path(sources[0]).stem,
            sources=sources,
            units=done.units,
            names_language=language_of(" ".join(results["title"]) + " ".join(checked["case"].dropna())),
            tally=done.tally(),
            is_ok=bool((results["status"] == "ok").all()),
            warnings=warnings,
            notes=notes,
            unchecked=_grid(others[["title", "status", "message"]].rename(columns={"title": "member"}), done.units),
            picture=Image("", "", as_png(done.draw)) if len(checked) else None,
            governing=_grid(governing, done.units),
            remarks=_remarks(checked, done),
            members=_grid(_members(checked, done.schedule), done.units),
            methods=list(
                {method.name: described_method(method)._replace(options="") for method in done.methods}.values()
            ),
        )


def _grid(frame: pd.DataFrame, units: str) -> Grid:
    return grid(convert_frame(frame, units).to_dict("records"))


def _members(checked: pd.DataFrame, schedule: Schedule) -> pd.DataFrame:
    """Return what each member was checked as, in the order of the schedule."""
    rows = []
    for i, row in checked.sort_index(kind="stable").iterrows():
        section = schedule.members[i].section  # type: ignore[call-overload]
        facts = tube_facts(section)
        rows.append({"member": row["title"], **{name: facts.get(name) for name in _FACTS}, "method": row["method"]})
        rows[-1]["load cases"] = row["cases"]
    return pd.DataFrame(rows)


def _remarks(checked: pd.DataFrame, done: ScheduleCheck) -> Mapping[str, list[str]]:
    """Return each warning, and each note of a code, with the members that it concerns."""
    members: dict[str, dict[str, None]] = {}
    for i, row in checked.iterrows():
        of_code = (row.get(name) for name in ("note", "shear_note"))
        for text in (*done.schedule.table.notes.get(i, ()), *of_code):  # type: ignore[call-overload]
            if isinstance(text, str) and text:
                members.setdefault(text, {})[row["title"]] = None
    return {text: list(titles) for text, titles in members.items()}
