"""The load cases that a sizing job must carry, from a table of forces."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from fibersec._checks import suggest, warn
from fibersec.errors import InputError
from fibersec.files.tables.column import TableColumn
from fibersec.files.tables.table import Reading, Table
from fibersec.jobs.load_check import review_signs
from fibersec.jobs.load_table import warn_of_unchecked_shear
from fibersec.jobs.schedules.forces import Cases, Conventions, Forces, member_columns, open_forces
from fibersec.jobs.schedules.names import names_in, same_name
from fibersec.jobs.sizing.job import SizingJob
from fibersec.jobs.sizing.search import Loading

_SUGGESTED = 30  # names


def read_loading(
    job: SizingJob, path: Path, reading: Reading, conventions: Conventions, members: Sequence[str]
) -> tuple[Loading, list[str]]:
    """Return the loads of `members`, or of all if none is named; and notes on how they were read.

    A row that cannot be read is refused, since it might govern.
    """
    sections = [candidate.section for candidate in job.candidates if candidate.section]
    shear = any(map(job.method._checks_shear, sections))
    # In a table for one section, the load case is called `name`.
    columns = {"case" if name == "name" else name: header for name, header in (reading.columns or {}).items()}
    table = open_forces(path, reading._replace(columns=columns), shear)
    forces = Forces(table, _member_column(table, members), conventions)
    wanted = [forces.members.index(same_name(name)) for name in members]
    points = np.flatnonzero(np.isin(forces.member, wanted)) if members else np.arange(len(forces.row))
    if members and "" in forces.members:
        row = table.rows[forces.row[np.argmax(forces.member == forces.members.index(""))]]
        warn(f"{table.source}, row {row} has no member, and is not used. Name the member in every row.")
    for messages in table.faults, table.notes:
        for i in messages.keys() - set(forces.row[points].tolist()):
            del messages[i]
    table.raise_faults()
    if not forces.loads[:, points].any():
        raise InputError(f"{table.source} has no load, so any section would pass; check its columns.")
    review_signs(sections, table, forces.loads[:, points], conventions.compression_negative)
    if not shear:
        warn_of_unchecked_shear(table, job.method.name, "these sections")
    cases = forces.cases(points, job.method, "end_ratio" in job.method_text)
    for doubt in forces.doubts(cases, job.method):
        warn(doubt)
    count = len(np.unique(forces.member[points]))
    notes = [f"One section is sized for all {count:,} members; --member chooses among them."] * (
        count > 1 and not members
    )
    names = [_name(forces, cases, i, count > 1) for i in range(len(cases.points))]
    return Loading(cases.forces, cases.end_ratios, names), notes + forces.convention(
        [job.method], conventions.end_actions
    )


def _member_column(table: Table, members: Sequence[str]) -> TableColumn | None:
    columns = member_columns(table, any_name=bool(members))
    if not members:
        return columns[0] if columns else None
    if not columns:
        raise InputError(f"--member is given, but {table.source} names no members; give --column member=NAME.")
    wanted = set(map(same_name, members))
    column = next((own for own in columns if wanted & names_in(own)), columns[0])
    for name in (name for name in members if same_name(name) not in names_in(column)):
        known = list(dict.fromkeys(str(cell) for own in columns for cell in own.cells))
        hint = suggest(name, known) if len(known) <= _SUGGESTED else f"Check it against the column {column.header!r}."
        raise InputError(f"--member {name} is not in {table.source}. {hint}")
    return column


def _name(forces: Forces, cases: Cases, i: int, with_member: bool) -> str:
    place = forces.place(cases, i)
    member = forces.table.text("member", forces.row[cases.points[i]]) if with_member else ""
    station = f" at {place['station']}" if forces.has_stations and cases.spans is None else ""
    return f"{member}{': ' * bool(member)}{place.get('case') or 'row ' + str(place['load_row'])}{station}"
