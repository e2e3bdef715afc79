"""Candidate sections, from what a user gives in Python."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import pandas as pd

from fibersec._warnings import Heard, kept
from fibersec.errors import InputError
from fibersec.files.tables.headers import key, split_header
from fibersec.jobs.frames import opened_frame
from fibersec.jobs.row_methods import METHOD_FIELD, OPTION_FIELDS
from fibersec.jobs.section_table import SECTION_FIELDS, RowJobs, as_sections, section_of
from fibersec.jobs.spec.sections import exact_by_default
from fibersec.jobs.together import values_of
from fibersec.section.section import Section

MOST_CANDIDATES = 20_000
_OF_THE_METHOD = {own for field in (METHOD_FIELD, *OPTION_FIELDS) for own in field.keys} | {"design"}


class Candidate(NamedTuple):
    """A section with the warnings that building it gave; or, with no section, the `fault` in what was `given`."""

    section: Section | None
    heard: Heard
    fault: str = ""
    given: str = ""


def built(build: Callable[[], Section], given: Mapping[str, Any]) -> Candidate:
    """Return the candidate that `build` makes. In a range of sizes, some may be impossible."""
    with kept() as heard:
        try:
            return Candidate(build(), heard)
        except InputError as error:
            words = (f"{name} = {f'{value:g}' if isinstance(value, float) else value}" for name, value in given.items())
            return Candidate(None, heard, str(error), ", ".join(words))


def require_few_enough(count: int) -> None:
    """Refuse no candidates, or more than the limit."""
    if not 0 < count <= MOST_CANDIDATES:
        raise InputError(f"There are {count:,} candidates; give from 1 to {MOST_CANDIDATES:,}.")


def candidates_of(given: Any, keys: Mapping[str, Any]) -> tuple[list[Candidate], pd.Index]:
    """Return the candidates of `lightest`, and their index. `keys` hold for all that are not yet sections."""
    if isinstance(given, pd.DataFrame):
        require_few_enough(len(given))
        return _of_frame(given, keys), given.index
    if isinstance(given, Mapping) or not isinstance(given, Iterable | Section):
        raise InputError(
            f"candidates is a {type(given).__name__}; give a list of sections or of designations, or a DataFrame "
            "such as grid(...) returns."
        )
    items = [given] if isinstance(given, str | Section) else list(given)
    require_few_enough(len(items))
    for i, item in enumerate(items):
        if not isinstance(item, Section | str | Mapping):
            raise InputError(f"candidates[{i}] = {item!r:.60} is neither a section nor a designation.")
    rows = [{"designation": item} if isinstance(item, str) else item for item in items if not isinstance(item, Section)]
    for name in keys if len(rows) < len(items) else ():
        _refuse_an_option(name)
        raise InputError(f"{name} cannot change a section that is already built; give it where the section is made.")
    described = iter(_of_frame(pd.DataFrame(rows), keys) if rows else ())
    candidates = [Candidate(item, {}) if isinstance(item, Section) else next(described) for item in items]
    for i, (item, candidate) in enumerate(zip(items, candidates, strict=True)):
        if isinstance(item, str) and candidate.fault:  # a misspelt name might have been the answer
            raise InputError(f"candidates[{i}]: {candidate.fault}")
    return candidates, given.index if isinstance(given, pd.Series) else pd.RangeIndex(len(items))


def _refuse_an_option(name: str) -> None:
    """Refuse a length or a load among the candidates. Left unused, it would let too light a section pass."""
    if key(own := split_header(name)[0]) in _OF_THE_METHOD or own.startswith("method."):
        raise InputError(f'{name} belongs to the method, not to a candidate; give it as in method="ec4(L=4000)".')
    if own in ("N", "Mx", "My", "Vx", "Vy", "axial_ratio"):
        raise InputError(
            f"{name} is a load, and not a property of a candidate; give it as in lightest(candidates, N, Mx)."
        )


def _of_frame(frame: pd.DataFrame, keys: Mapping[str, Any]) -> list[Candidate]:
    for name in (*frame.columns, *keys):
        _refuse_an_option(str(name))
    with opened_frame(frame, keys, SECTION_FIELDS) as (table, own):
        table.source = "candidates"
        jobs = RowJobs(as_sections(table, example="B,D,t,r,fy,fc. A keyword, such as fc=36, holds for all rows"))

    def build(i: int) -> Section:
        job, clashes = jobs.job(values_of(jobs.columns, i))
        for fault in (*table.faults.get(i, ()), *clashes):
            raise InputError(fault)
        return section_of(job | {"section": exact_by_default(job["section"])}, table)

    rows = frame.to_dict("records") if own else [{}] * len(frame)
    return [built(lambda i=i: build(i), row) for i, row in enumerate(rows)]  # type: ignore[misc]
