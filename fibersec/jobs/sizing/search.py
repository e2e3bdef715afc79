"""The search among candidates, from the lightest upward.

No strength is taken to grow with size. Each candidate before the answer is shown to fail a load case, and the answer is
checked against them all.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec._warnings import Heard, kept
from fibersec.analysis.check import WorstCase, worst_case
from fibersec.analysis.ray import Rays
from fibersec.analysis.strength import prepare
from fibersec.errors import FibersecError, InputError, RangeWarning
from fibersec.jobs.sizing.amounts import Prices, steel_area
from fibersec.jobs.sizing.candidates import Candidate
from fibersec.methods.base import Method

_TIE = 1e-9  # amounts within this share of each other are equal


class Loading(NamedTuple):
    """The load cases: the rows N, Mx, My, Vx and Vy; perhaps the rows of their end ratios; perhaps their names."""

    forces: Floats
    end_ratios: Floats | None = None
    names: Sequence[str] | None = None


class Verdict(NamedTuple):
    """One candidate's `status`: "ok", "exceeded", "beyond-scope" or "failed"; and what was said of it."""

    status: str
    worst: WorstCase | None
    messages: Heard


class Search:
    """The candidates in `order` of their `amounts`, and the one that is `chosen`, if any.

    `beyond` gives the limits that each left-out candidate passes, and `faults` why others cannot be checked at all.
    """

    def __init__(
        self, candidates: Sequence[Candidate], method: Method, loading: Loading, prices: Prices | None, any_scope: bool
    ) -> None:
        if not loading.forces.size:
            raise InputError("There are no load cases; give N, Mx or My.")
        self.candidates, self.method, self.loading, self.prices = candidates, method, loading, prices
        self.faults = {i: candidate.fault for i, candidate in enumerate(candidates) if candidate.fault}
        self.beyond: dict[int, list[str]] = {}
        self._verdicts: dict[int, Verdict] = {}
        for i in range(len(candidates)):
            self._review(i, any_scope)
        if len(self.faults) == len(candidates):
            raise InputError(f"No candidate can be checked. The first: {self.faults[0]}")
        amount = prices.cost if prices else steel_area
        self.amounts = np.array([amount(own.section) if own.section else np.nan for own in candidates])
        self.order = _rising(self.amounts)
        self.chosen = self._first_that_passes()

    def verdict(self, i: int) -> Verdict:
        """Return a candidate's check against every load case, which is made when it is first asked for."""
        if i not in self._verdicts:
            self._verdicts[i] = self._checked(i)
        return self._verdicts[i]

    def unsettled(self) -> list[int]:
        """Return the candidates with no result that might have been the answer."""
        before = self.order[: None if self.chosen is None else self.order.index(self.chosen)]
        failed = {i for i, verdict in self._verdicts.items() if verdict.status == "failed"} | self.faults.keys()
        return [i for i, own in enumerate(self.candidates) if not own.section] + [i for i in before if i in failed]

    def _review(self, i: int, any_scope: bool) -> None:
        if (section := self.candidates[i].section) is None:
            return
        with kept() as heard:
            try:
                prepare(section, self.method)
            except FibersecError as error:
                self.faults[i] = str(error)
                return
        if not any_scope and (limits := [text for text, kind in heard.items() if issubclass(kind, RangeWarning)]):
            self.beyond[i] = limits

    def _first_that_passes(self) -> int | None:
        decisive: list[int] = []  # the cases that other candidates have failed
        for i in self.order:
            if i in self.faults or i in self.beyond or (decisive and self._plainly_fails(i, decisive)):
                continue
            status, worst, _ = self.verdict(i)
            if status == "ok":
                return i
            if worst and worst.case not in decisive:
                decisive.append(worst.case)
        if not decisive and len(failed := [own for own in self._verdicts.values() if not own.worst]):
            raise InputError(f"No candidate can be checked. The first: {next(iter(failed[0].messages))}")
        return None

    def _plainly_fails(self, i: int, cases: list[int]) -> bool:
        section, (N, Mx, My) = self.candidates[i].section, self.loading.forces[:3, cases]
        assert section
        with kept():
            rays = Rays(section, self.method, self.method.axial_limits(section), self.loading.end_ratios)
            return rays.any_beyond(N, Mx, My, np.array(cases))

    def _checked(self, i: int) -> Verdict:
        section, built, *_ = self.candidates[i]
        if section is None or i in self.faults:
            return Verdict("failed", None, {self.faults[i]: UserWarning})
        with kept() as heard:
            try:
                worst = worst_case(section, self.method, self.loading.forces, self.loading.end_ratios)
            except FibersecError as error:
                return Verdict("failed", None, {str(error): UserWarning})
        return Verdict("beyond-scope" if i in self.beyond else worst.status, worst, built | heard)


def _rising(amounts: Floats) -> list[int]:
    """Return the positions of the amounts that are known, in rising order. Equal ones stay as they were listed."""
    order = np.argsort(amounts)[: np.count_nonzero(~np.isnan(amounts))]
    steps = np.cumsum(np.diff(amounts[order], prepend=0.0) > _TIE * amounts[order])
    return order[np.lexsort((order, steps))].tolist()
