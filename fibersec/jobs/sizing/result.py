"""The result of sizing."""

from __future__ import annotations

import collections
import math
import re
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fibersec import _outputs as out
from fibersec._dimensions import AREA, MASS_PER_LENGTH, shown_in, split_column
from fibersec._frozen import cached_property
from fibersec._label import label_with_units
from fibersec._outputs import Output
from fibersec._tabular import columns_of
from fibersec.analysis.load_cases import rounded_up
from fibersec.analysis.result import Result
from fibersec.jobs.section_table import section_label, tube_facts
from fibersec.jobs.sizing.amounts import STEEL_DENSITY, steel_area
from fibersec.jobs.sizing.search import Search
from fibersec.section.section import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_FACTS = ("shape", "B_mm", "D_mm", "t_mm", "r_mm", "fy_MPa", "fc_MPa")
_MASS = Output("steel_mass", MASS_PER_LENGTH, "Steel", lambda own: own.steel_area * STEEL_DENSITY)
_COST = Output("cost", label="Cost of a metre", source=lambda own: ... if own.cost is None else own.cost)
_AMOUNTS = Output("steel_area", AREA), _MASS, _COST
_LIMIT = re.compile(r"(.*) = \S+ is (above|below) the (\S+) limit of \S+ (\(.*?\))\. The code's.*")
_NAMED = 5  # candidates, in the picture


class _Amounts:
    def __init__(self, search: Search, i: int | None) -> None:
        section = None if i is None else search.candidates[i].section
        self.steel_area = steel_area(section) if section else math.nan
        self.cost = (search.prices.cost(section) if section else math.nan) if search.prices else None


class Sizing(Result):
    """The lightest, or the cheapest, of the candidates that carry every load case.

    If no candidate passes, `section` and `governing` are None, and the numbers are NaN.

    Attributes:
        ok: Whether any candidate passes.
        section: The chosen section.
        utilization: The greatest utilization of the chosen section.
        governing: The flat index of the load case that gives `utilization`.
        steel_area (mm²): The area of steel in the chosen section.
        cost: The cost of one metre of the chosen section. It is None if no prices were given.
    """

    section: Section | None
    utilization: float
    governing: int | None
    steel_area: float
    cost: float | None
    ok: bool
    _search: Search
    _index: pd.Index

    _summary_outputs = (
        out.METHOD,
        Output("section", source=lambda sizing: sizing._label(sizing._search.chosen)),
        *_AMOUNTS,
        Output("utilization"),
        Output("case", source=lambda sizing: sizing._case(sizing.governing)),
        Output("status", source=lambda sizing: "ok" if sizing.ok else "none passes"),
        Output("candidates", source=lambda sizing: len(sizing._index)),
        Output("beyond_scope", source=lambda sizing: len(sizing._search.beyond)),
    )

    def __init__(self, search: Search, index: pd.Index) -> None:
        worst = None if search.chosen is None else search.verdict(search.chosen).worst
        self._set(method=search.method.label, ok=bool(worst), _search=search, _index=index)
        self._set(section=None if search.chosen is None else search.candidates[search.chosen].section)
        self._set(utilization=worst.utilization if worst else math.nan, governing=worst and worst.case)
        self._set(**vars(_Amounts(search, search.chosen)))

    def to_frame(self, units: str = "SI") -> pd.DataFrame:
        """Return a table with one row for each candidate, in the order given, with its governing load case.

        The search needs to check only some of the candidates. The others are checked when the table is first needed.

        Args:
            units: "SI" or "US".

        Returns:
            A pandas DataFrame. Its `rank` is 1 for the chosen section, and 2, 3 and so on for the others that pass.
        """
        frame = super().to_frame(units).set_axis(self._index)
        with shown_in("SI" if "steel_area_mm2" in frame else "US"):
            labels = [self._label(i) for i in range(len(frame))]
            return frame.assign(section=labels, method=label_with_units(self._search.method))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw each candidate's utilization against its mass of steel, or its cost, and name the best five.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.utilizations import draw_candidates

        search, table = self._search, self._table
        best = table["rank"].dropna().nsmallest(_NAMED).index
        X, amounts = (_COST, search.amounts) if search.prices else (_MASS, search.amounts * STEEL_DENSITY)
        utilization, status = table["utilization"].to_numpy(), table["status"].to_numpy()
        named = {i: f"{self._label(i)}: {rounded_up(utilization[i])}" for i in best}
        title = label_with_units(search.method) + ("" if self.ok else ": no candidate passes")
        return draw_candidates(ax, X, amounts, utilization, status, named, title)

    def __repr__(self) -> str:
        search = self._search
        count = f"{len(self._index):,} candidate{'s' * (len(self._index) > 1)}"
        count += f", {len(search.beyond):,} beyond the scope" * bool(search.beyond)
        if not self.ok:
            return f"Sizing({self.method}: none passes; {count})"
        amount = f"{MASS_PER_LENGTH.words(_MASS.of(self), '.1f', 'SI')} of steel"
        amount += f", cost {self.cost:.5g} a metre" if search.prices else ""
        return (
            f"Sizing({self.method}: {self._label(search.chosen)}, {amount}, utilization "
            f"{rounded_up(self.utilization)} in case {self._case(self.governing)}; {count})"
        )

    def _columns(self) -> dict[str, Any]:
        return {name: column.to_numpy(copy=True) for name, column in self._table.items()}  # type: ignore[misc]

    @cached_property
    def _table(self) -> pd.DataFrame:
        search = self._search
        passing = [i for i in search.order if search.verdict(i).status == "ok"]
        ranks, rows = {i: rank for rank, i in enumerate(passing, start=1)}, []
        for i, candidate in enumerate(search.candidates):
            status, worst, messages = search.verdict(i)
            facts = tube_facts(candidate.section) if candidate.section else {}
            row = {"rank": ranks.get(i, np.nan), "section": "", **{name: facts.get(name) for name in _FACTS}}
            row |= columns_of(_Amounts(search, i), _AMOUNTS) | {"method": "", "utilization": np.nan, "status": status}
            row |= {"case": self._case(worst and worst.case)} | (worst.row if worst else {}) | {"status": status}
            if worst and search.loading.end_ratios is not None:
                row |= zip(("end_ratio", "end_ratio_y"), search.loading.end_ratios[:, worst.case], strict=True)
            rows.append(row | {"message": " ".join(messages)})
        table = pd.DataFrame(rows)
        table = table.drop(columns=[name for name in _FACTS if table[name].isna().all()])
        return table[[*table.columns.drop("message"), "message"]]

    def _label(self, i: int | None) -> str:
        if i is None:
            return ""
        section, _, _, given = self._search.candidates[i]
        label = (section_label(section) if section else given) or f"candidate {self._index[i]}"
        facts = tube_facts(section) if section and self._telling else {}
        for column in (column for column in self._telling if facts.get(column) is not None):
            name, dimension, _ = split_column(column)
            label += f", {name} = {dimension.words(facts[column], '.4g')}"
        return label

    @cached_property
    def _telling(self) -> list[str]:
        """The facts that tell apart candidates of the same name or size."""
        sections = [candidate.section for candidate in self._search.candidates if candidate.section]
        facts = [(section_label(section), tube_facts(section)) for section in sections]
        count = len({label for label, _ in facts})
        return [name for name in _FACTS[-3:] if len({(label, own.get(name)) for label, own in facts}) > count]

    def _case(self, case: int | None) -> Any:
        names = self._search.loading.names
        return case if case is None or names is None else names[case]

    def _left_out(self) -> str:
        """Return how many candidates are beyond the scope, and why; nothing if there are none."""
        beyond = self._search.beyond
        if not beyond:
            return ""
        reasons = collections.Counter(
            reason for texts in beyond.values() for reason in dict.fromkeys(map(_reason, texts))
        )
        listed = "; ".join(f"{reason} in {count:,}" for reason, count in reasons.most_common())
        verb = "is" if len(beyond) == 1 else "are"
        return f"{len(beyond):,} of {len(self._index):,} candidates {verb} left out as beyond the scope: {listed}."

    def _doubts(self) -> list[str]:
        """Return what must be said beside the answer."""
        search, doubts = self._search, []
        if unsettled := search.unsettled():
            reason = " ".join(search.verdict(unsettled[0]).messages)
            doubts.append(
                f"{len(unsettled):,} of {len(self._index):,} candidates could not be checked, and may include a "
                f"better one. {self._label(unsettled[0])}: {reason}"
            )
        if not self.ok:
            table = self._table
            exceeded = table["utilization"][table["status"] == "exceeded"]
            doubt = "No candidate carries all the load cases."
            if len(exceeded):
                i = int(exceeded.idxmin())
                doubt += f" The nearest is {self._label(i)}, with a utilization of {rounded_up(exceeded[i])}."
            if passing := int((table["utilization"][table["status"] == "beyond-scope"] <= 1).sum()):
                doubt += f" Beyond the scope, {passing:,} would pass."
            doubts.append(doubt)
        return doubts


def _reason(warning: str) -> str:
    """Return the limit that a warning speaks of, without the candidate's own numbers."""
    found = _LIMIT.fullmatch(warning)
    if not found:
        return "the method's own range is exceeded"
    name, side, code, clause = found.groups()
    return f"{name.replace('The ', 'the ')} is {side} the {code} limit {clause}"
