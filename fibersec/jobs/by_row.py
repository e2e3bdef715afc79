"""Sections that were built for a group of rows, and are then analysed one row at a time.

That pays where a law is tabulated, as a model's are: a group makes its tables far sooner than its rows would alone.
"""

from __future__ import annotations

import contextvars
import dataclasses
from collections.abc import Callable
from typing import Any

import numpy as np

from fibersec._frozen import Frozen, read_only
from fibersec._row_group import NotCovered, RowGroup, current_group
from fibersec._varying import Varying
from fibersec._warnings import Heard, kept, warn
from fibersec.errors import FibersecError
from fibersec.jobs.spec.kinds import Case
from fibersec.jobs.together import Row
from fibersec.kernels.layout import MANY_PIECES, UPPER
from fibersec.kernels.threads import in_batches
from fibersec.materials.law import Law
from fibersec.materials.varying_law import VaryingLaw
from fibersec.section.section import Section, internals

_BATCH, _COST = 4, 5_000_000  # rows that a thread takes at a time; a row's cost, in the units of `in_batches`

Taker = Callable[[int], Any]


def summary_of(summarise: Callable[[Case, Section], Row], case: Case, section: Section) -> Row:
    """Return `summarise(case, section)`: for a whole group at once if that is covered, and else row by row."""
    group, laws = current_group(), internals(section).laws
    if not group or not any(isinstance(law, VaryingLaw) and law.tables.shape[1] > MANY_PIECES for law in laws):
        return summarise(case, section)
    try:
        return summarise(case, section)
    except NotCovered:
        if not group.present.any():
            raise
    group.abandoned = False
    return _by_row(summarise, case, section, group)


def _by_row(summarise: Callable[[Case, Section], Row], case: Case, section: Section, group: RowGroup) -> Row:
    rows, take = np.flatnonzero(group.present).tolist(), _taker((case, section))
    assert take
    found: dict[int, tuple[Row, Heard]] = {}

    def solve(start: int, stop: int) -> None:
        for row in rows[start:stop]:
            with kept() as heard:
                try:
                    found[row] = summarise(*take(row)), heard
                except FibersecError:  # which the row meets again alone
                    continue

    in_batches(lambda *span: contextvars.Context().run(solve, *span), len(rows), _BATCH, _COST)
    names = tuple(found[min(found)][0]) if found else ()
    found = {row: own for row, own in found.items() if tuple(own[0]) == names}
    group.set_aside(~np.isin(np.arange(group.count), list(found)))
    _warn_each(group, {row: list(heard.items()) for row, (_, heard) in found.items()})
    return {name: _varying({row: own[name] for row, (own, _) in found.items()}, group.count) for name in names}


def _warn_each(group: RowGroup, heard: dict[int, list[tuple[str, type[Warning]]]]) -> None:
    """Give each row its own warnings, in their order."""
    texts: dict[tuple[int, type[Warning]], Any] = {}
    for row, own in heard.items():
        for place, (text, category) in enumerate(own):
            texts.setdefault((place, category), np.full(group.count, "", dtype=object))[row] = text
    for (_, category), own in sorted(texts.items(), key=lambda item: item[0][0]):
        warn(group.mark(own, "") + group.mark(own != "", None), category)


def _varying(values: dict[int, Any], count: int) -> Varying:
    plain = [value.item() if isinstance(value, np.generic | np.ndarray) else value for value in values.values()]
    column = np.zeros(count, dtype=np.float64 if all(isinstance(value, float) for value in plain) else object)
    column[list(values)] = plain
    return Varying(column)


def _taker(value: Any) -> Taker | None:
    """Return the function that gives one row's own copy of `value`, or None if all rows share it."""
    if type(value) is Varying:
        return value.values.tolist().__getitem__
    if isinstance(value, VaryingLaw):
        return lambda row: _law(value, row)
    if isinstance(value, list | tuple):
        takers = list(map(_taker, value))
        make = getattr(value, "_make", type(value))
        pairs = list(zip(takers, value, strict=True))
        return (lambda row: make([take(row) if take else own for take, own in pairs])) if any(takers) else None
    if isinstance(value, dict):
        return _then(list(value.values()), lambda own: dict(zip(value, own, strict=True)))
    if isinstance(value, Case):
        return _then(value.given(), lambda own: value.model_copy(update=own))
    if isinstance(value, Frozen) or dataclasses.is_dataclass(value):
        state = value.__getstate__() if isinstance(value, Section) else vars(value)
        return _then(state, lambda own: _restored(type(value), own))
    return None


def _then(contents: Any, make: Callable[[Any], Any]) -> Taker | None:
    take = _taker(contents)
    return (lambda row: make(take(row))) if take else None


def _restored(kind: type, state: dict[str, Any]) -> Any:
    copy: Any = object.__new__(kind)
    if kind is Section:
        copy.__setstate__(state)
    else:
        vars(copy).update(state)
    return copy


def _law(law: VaryingLaw, row: int) -> Law:
    table = law.tables[row]
    return _restored(Law, {"name": law.name, "_pieces": read_only(table[: table[:, UPPER].argmax() + 1])})
