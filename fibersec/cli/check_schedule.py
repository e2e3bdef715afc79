"""`fibersec check` with a table of sections in place of the job file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from fibersec._tabular import convert_frame
from fibersec._warnings import kept, warn
from fibersec.cli import table_options as shared
from fibersec.cli.console import progress_bar, say, say_table
from fibersec.files.atomic import write_text
from fibersec.files.tables.headers import key
from fibersec.files.tables.table import Reading
from fibersec.jobs.load_check import picture_format, review_signs, write_plot
from fibersec.jobs.load_table import SHEAR_FIELDS
from fibersec.jobs.schedules.check import NO_LOADS, NO_SECTION, ScheduleCheck
from fibersec.jobs.schedules.forces import FORCE_FIELDS, Conventions, open_forces
from fibersec.jobs.schedules.members import Schedule

_LISTED = 20  # names
_SHOWN = "^(utilization|member|storey|case|N_kN|M[xy]_kNm)$"


def check_schedule(
    sections: Path,
    loads: Path,
    methods: Sequence[str],
    settings: Mapping[str, str],
    reading: Reading,
    sections_sheet: str | None,
    conventions: Conventions,
    out: Path | None,
    plot: Path | None,
    top: int,
    units: str,
) -> bool:
    """Check the members, write the results, and return whether all are ok. `reading` is that of the loads."""
    tables, report = [out], None
    if out is not None and (out.is_dir() or not out.suffix):
        tables, report, plot = [out / "check.csv", out / "check.xlsx"], out / "check.html", plot or out / "check.png"
    elif out is not None and out.suffix.lower() in (".html", ".htm"):
        tables, report = [None], out
    for target in tables:
        shared.require_target(target, sections, loads)
    if plot is not None:
        picture_format(plot)
    of_loads = {key(field.name) for field in (*FORCE_FIELDS, *SHEAR_FIELDS)}
    theirs = {name: header for name, header in (reading.columns or {}).items() if key(name) in of_loads}
    ours = {name: header for name, header in (reading.columns or {}).items() if name not in theirs}
    try:
        with kept() as heard:  # for the report too
            schedule = Schedule(sections, reading._replace(sheet=sections_sheet, columns=ours), methods, settings)
            shear = any(own._checks_shear(m.section) for m in schedule.members for own in m.methods if m.section)
            table = open_forces(loads, reading._replace(columns=theirs), shear)
            done = ScheduleCheck(schedule, table, conventions, units)
            built = (member.section for member in schedule.members if member.section)
            review_signs(built, table, done.forces.loads, conventions.compression_negative)
    finally:
        for message, category in heard.items():
            warn(message, category)
    notes = [shared.sign_note(loads, conventions.compression_negative), *done.notes]
    say("\n".join(notes))
    with progress_bar("Members", len(schedule.members), shown=len(schedule.members) > 50) as advance:
        done.solve(advance)
    results = done.results
    shared.deliver(results.reset_index(drop=True), schedule.table, list(results.index), tables, units)
    if report is not None:
        from fibersec.report.schedule import schedule_page

        write_text(report, schedule_page(done, notes, [*heard, *table.listed(table.notes, _LISTED)]))
        say(f"Wrote {report}")
    if plot is not None:
        write_plot([done.draw], plot, units)
        say(f"Wrote {plot}")
    shared.report_rows(table)
    shared.report_rows(schedule.table)
    _summarise(done, top)
    return bool((results["status"] == "ok").all())


def _summarise(done: ScheduleCheck, top: int) -> None:
    results = done.results.assign(title=done.titles())
    sources = done.schedule.table.source, done.forces.table.source
    for status, (one, other) in (NO_LOADS, sources), (NO_SECTION, sources[::-1]):
        if names := list(results["title"][results["status"] == status]):
            more = f", and {len(names) - _LISTED:,} more" * (len(names) > _LISTED)
            say(f"Error: in {one}, but not in {other}: {', '.join(names[:_LISTED])}{more}")
    checked = results[results["utilization"].notna()]
    say(done.tally() + " Governing:" * bool(len(checked)))
    worst = convert_frame(checked.head(top).filter(regex=_SHOWN), done.units)
    say_table(worst.assign(method=list(checked["method"].head(top))) if checked.index.has_duplicates else worst)
