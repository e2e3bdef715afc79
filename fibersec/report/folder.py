"""The folder of a run's results, and results.json, which lists its files."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import math
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from fibersec._version import __version__
from fibersec._warnings import kept, warn
from fibersec.errors import InputError
from fibersec.files.atomic import write_bytes, write_text
from fibersec.files.tables.writer import write_table
from fibersec.jobs.solve import Outcome, SolvedJob, reason
from fibersec.report import pictures
from fibersec.report.page import Image, report_page

FORMAT, VERSION = "fibersec-results", 1
REPORT, RESULTS = "report.html", "results.json"
_OUR_NAMES = re.compile(r"report\.html|(?:section|laws|\d+-[a-z-]+(?:-\d+)?)\.(?:csv|png)")


def write_run(run: SolvedJob, folder: Path) -> SolvedJob:
    """Draw and write a run's files, in place of those of an earlier run. No other file in `folder` is removed.

    The run comes back with the warnings that drawing gave.
    """
    images, notes = {}, {}
    for stem, planned in pictures.pictures_of(run).items():
        with kept() as notes[stem]:
            images[stem] = _drawn(stem, planned, run.job.units)
    outcomes = [dataclasses.replace(o, warnings=[*o.warnings, *notes.get(o.stem, ())]) for o in run.outcomes]
    run = run._replace(outcomes=outcomes, warnings=[*run.warnings, *notes["section"] | notes["laws"]])
    page, drawn = report_page(run, images), [image for some in images.values() for image in some]
    text = json.dumps(results(run, (image.file for image in drawn)), ensure_ascii=False, indent=1, allow_nan=False)
    # The old list goes only after its files, and the new one comes before its own. So wherever a run
    # stops, no file of one run lies beside those of another, and the next run finds them all.
    for name in earlier_files(folder):
        try:
            (folder / name).unlink(missing_ok=True)
        except OSError as error:
            raise InputError(
                f"Cannot replace {folder / name}: {error.strerror}. Close it if it is open in Excel, and run again."
            ) from None
    write_text(folder / RESULTS, text + "\n")
    for name, table in _tables(run).items():
        write_table(table, folder / name)
    for image in drawn:
        write_bytes(folder / image.file, image.png)
    write_text(folder / REPORT, page)
    return run


def earlier_files(folder: Path) -> list[str]:
    """Return the files that an earlier run wrote to `folder`, its report first."""
    with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
        earlier = json.loads((folder / RESULTS).read_bytes())
        if earlier["format"] == FORMAT:
            return [name for name in earlier["files"] if _OUR_NAMES.fullmatch(name)]
    return []


def results(run: SolvedJob, picture_files: Iterable[str]) -> dict[str, Any]:
    """Return what results.json holds."""
    job = run.job
    content = {
        "format": FORMAT,
        "version": VERSION,
        "fibersec": __version__,
        "created": run.created.isoformat(timespec="seconds"),
        "title": job.title,
        "units": job.units,
        "job_file": job.path.name if job.path else None,
        "job": job.given,
        "warnings": run.warnings,
        "section": run.properties.to_dict("records"),
        "analyses": [_analysis(outcome) for outcome in run.outcomes],
        "files": [REPORT, *_tables(run), *picture_files],
    }
    return _plain(content)


def _tables(run: SolvedJob) -> dict[str, Any]:
    return {"section.csv": run.properties} | {f"{o.stem}.csv": o.table for o in run.outcomes if o.table is not None}


def _drawn(stem: str, planned: list[pictures.Picture], units: str) -> list[Image]:
    files, images = pictures.file_names(stem, planned), []
    if len(planned) > len(files):
        warn(f"Only the first {len(files)} of {len(planned)} pictures of {stem} are drawn; its table has every case.")
    for file, picture in zip(files, planned, strict=False):
        try:
            images.append(Image(file, picture.caption, pictures.render(picture, units)))
        except Exception as error:
            warn(f"{file} could not be drawn. {reason(error)}")
    return images


def _analysis(outcome: Outcome) -> dict[str, Any]:
    return {
        "number": outcome.number,
        "kind": outcome.first.kind,
        "name": outcome.first.name,
        "warnings": outcome.warnings,
        "cases": [
            {"label": case.label, "status": case.status, "error": case.error or None, "values": case.values}
            for case in outcome.cases
        ],
        "table": None if outcome.table is None else outcome.table.to_dict("list"),
    }


def _plain(value: Any) -> Any:
    """Return a copy that JSON can hold. NaN and infinity become null, and any other object becomes text."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value if isinstance(value, str | int | None) else getattr(value, "label", None) or str(value)
