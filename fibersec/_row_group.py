"""Rows of a table that pass through the code together, as one section whose numbers are `Varying`.

The code that checks and builds a single section runs once for the whole group. Where the rows disagree at a branch,
most go on, and the others leave, to come again as a group of their own. Whatever has no meaning for many rows at once
raises `NotCovered`, and the rows are then solved one by one. So no rule is written twice, and none can be skipped.
"""

from __future__ import annotations

import contextlib
import contextvars
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

FEWEST_ROWS = 6  # fewer are quicker one by one
# A number within a message is held by one character of a private Unicode plane, until each row's text is made.
_FIRST_MARK = 0x100000
_MARKS = re.compile("([\U00100000-\U0010fffd])")

_CURRENT: contextvars.ContextVar[RowGroup | None] = contextvars.ContextVar("row group", default=None)
current_group = _CURRENT.get


class NotCovered(BaseException):
    """The rows must be solved one by one. It is no `Exception`, so that no handler takes it for a fault."""

    def __init__(self) -> None:
        if group := current_group():
            group.abandoned = True  # in case a library turns this into an error of its own


class RowGroup:
    """`count` rows, of which those that are `present` have come this far. The values of the others mean nothing.

    `regrouped` lists the sets of rows that left at a branch, and `alone` marks those that must be solved one by one.
    """

    def __init__(self, count: int) -> None:
        self.count, self.abandoned = count, False
        self.present, self.alone = np.ones(count, dtype=bool), np.zeros(count, dtype=bool)
        self.regrouped: list[Indices] = []
        self._wanted: Mask | None = None
        self._marked: list[tuple[NDArray[Any], str | None]] = []

    @contextlib.contextmanager
    def running(self) -> Iterator[None]:
        """Make this the thread's current group."""
        token = _CURRENT.set(self)
        try:
            with np.errstate(all="ignore"):  # rows that have left may hold anything
                yield
        finally:
            _CURRENT.reset(token)

    def decide(self, condition: Mask) -> bool:
        """Return the branch that most rows take. The others leave."""
        agreeing = condition & self.present
        yes, total = np.count_nonzero(agreeing), np.count_nonzero(self.present)
        verdict = bool(2 * yes > total)
        if 0 < yes < total:
            leaving = self.present ^ agreeing if verdict else agreeing
            self.regrouped.append(np.flatnonzero(leaving))
            self.present = self.present ^ leaving
        return verdict

    def one_value(self, values: NDArray[Any]) -> Any:
        """Return the commonest value. The rows with each other value leave together."""
        rows = np.flatnonzero(self.present)
        own = values[rows]
        if (own == own[0]).all():
            return own[0].item()
        distinct, counts = np.unique(own, return_counts=True)
        if len(distinct) * FEWEST_ROWS > len(rows):
            raise NotCovered
        sets = np.split(rows[np.argsort(own, kind="stable")], np.cumsum(counts)[:-1])
        self.present = np.zeros(self.count, dtype=bool)
        self.present[sets.pop(int(counts.argmax()))] = True
        self.regrouped += sets
        return distinct[counts.argmax()].item()

    def set_aside(self, rows: Mask) -> None:
        """Leave these rows to be solved one by one."""
        self.alone |= rows & self.present
        self.present = self.present & ~rows
        if not self.present.any():
            raise NotCovered

    @contextlib.contextmanager
    def solving_only(self, rows: Mask) -> Iterator[None]:
        """Within this block, let the solvers skip the other rows, as those of a search that has ended."""
        before, self._wanted = self._wanted, rows if self._wanted is None else rows & self._wanted
        try:
            yield
        finally:
            self._wanted = before

    @property
    def to_solve(self) -> Mask:
        """The rows for which the solvers must give an answer."""
        return self.present if self._wanted is None else self.present & self._wanted

    def mark(self, values: NDArray[Any], form: str | None) -> str:
        """Return the character that stands for each row's value in the format `form`.

        With no `form` it stands for a condition: a text that holds it is empty for the rows where that is false.
        """
        self._marked.append((values, form))
        return chr(_FIRST_MARK + len(self._marked) - 1)

    def texts(self, template: str) -> str | NDArray[np.object_]:
        """Return each row's own text, or the template if it is the same for all."""
        pieces = _MARKS.split(template)
        if len(pieces) == 1:
            return template
        marked, rows = [self._marked[ord(mark) - _FIRST_MARK] for mark in pieces[1::2]], self.present
        for condition in (values for values, form in marked if form is None):
            rows = rows & condition
        whole: Any = pieces[0]
        for (values, form), after in zip(marked, pieces[2::2], strict=True):
            if form is None:
                whole = whole + after
                continue
            distinct, places = np.unique(values[rows], return_inverse=True)
            whole = whole + np.array([format(value, form) + after for value in distinct.tolist()], dtype=object)[places]
        texts = np.full(self.count, "", dtype=object)
        texts[rows] = whole
        return texts


def require_single() -> None:
    """Send a group's rows to be solved one by one."""
    if current_group():
        raise NotCovered


def require_at_most(rows: int) -> None:
    """Let a larger group come again in several, before work that takes much time or memory for each row."""
    if (group := current_group()) and group.count > rows:
        present = np.flatnonzero(group.present)
        group.regrouped += np.array_split(present, -(-len(present) // rows))
        group.present = np.zeros(group.count, dtype=bool)
        raise NotCovered


def require_own(code: Any) -> None:
    """Keep a group's numbers out of a user's function or class, which expects floats."""
    if current_group() and not code.__module__.startswith("fibersec."):
        raise NotCovered


def any_troubled(points: Mask) -> bool:
    """Return whether any point needs an error or a warning.

    In a group there is one point a row, and the answer is no: such rows are set aside, and get their message alone.
    """
    if group := current_group():
        group.set_aside(points & group.to_solve)
        return False
    return bool(points.any())
