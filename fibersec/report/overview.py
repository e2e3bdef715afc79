"""What the command shows of a finished study file: its pictures and a short summary."""

from __future__ import annotations

import math
import re
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from fibersec._dimensions import convert_column, split_column
from fibersec._tabular import convert_frame
from fibersec.plots.study import Panel, sheet_png
from fibersec.plots.style import COLOURS
from fibersec.studies.rows import OWN_COLUMNS
from fibersec.studies.study_file import StudyFile

_MOST_PANELS = 12
_MOST_PRINTED = 24  # rows


class Overview(NamedTuple):
    """The rows of one analysis, in the output's units, and the columns that are worth showing."""

    name: str  # empty if it is the only analysis
    number: int
    rows: pd.DataFrame
    listed: list[str]
    sampled: list[str]
    results: list[str]

    def pictures(self, title: str) -> Iterator[tuple[str, bytes]]:
        """Yield a file name and a PNG for each result."""
        if not (self.listed or self.sampled) or len(self.rows) < 2:
            return
        for result in self.results:
            if self.sampled:
                rows, by, note = self._slice(self.listed, result)
                panels = [Panel("histogram", "", _series(rows, by, result, result), note)]
                panels += [Panel("scatter", _axis(x), _series(rows, by, x, result), note) for x in self.sampled]
            else:
                panels = []
                for x in self._worth_an_axis():
                    rows, by, note = self._slice([other for other in self.listed if other != x], result)
                    panels.append(Panel("lines", _axis(x), _series(rows, by, x, result), note))
            picture = sheet_png(panels[:_MOST_PANELS], _axis(result), f"{title}: {self.name}" if self.name else title)
            words = f"{self.number} {self.name.removeprefix(f'{self.number} ')[:30]} {result}" if self.name else result
            yield f"{_file_name(words)}.png", picture

    def summary(self) -> str:
        """Return the rows if they are few, and otherwise statistics of each result."""
        if not self.results:
            return "No case gave a number."
        if not self.sampled and len(self.rows) <= _MOST_PRINTED:
            return self.rows[self.listed + self.results].to_string(index=False, na_rep="-", float_format=_figure)
        apart = bool(self.sampled and self.listed) and self.rows.groupby(self.listed).ngroups <= len(COLOURS)
        lines = []
        for result in self.results:
            for label, _, found in _series(self.rows, self.listed if apart else [], result, result):
                values = pd.Series(found)
                line = {"result": result} | ({"for": label} if apart else {}) | {"cases": values.count()}
                spread = {"5%": values.quantile(0.05), "mean": values.mean(), "s.d.": values.std()}
                lines.append(
                    line | {"least": values.min()} | (spread if self.sampled else {}) | {"greatest": values.max()}
                )
        return pd.DataFrame(lines).to_string(index=False, na_rep="-", float_format=_figure)

    def _worth_an_axis(self) -> list[str]:
        """Return the listed parameters, less a few names that are already the series of every other panel."""
        names = [x for x in self.listed if not pd.api.types.is_numeric_dtype(self.rows[x])]
        if math.prod(self.rows[x].nunique() for x in names) > len(COLOURS):
            return self.listed
        return [x for x in self.listed if x not in names] or self.listed

    def _slice(self, others: list[str], result: str) -> tuple[pd.DataFrame, list[str], str]:
        """Return rows few enough to draw, the parameters that tell their series apart, and a note of the rest.

        Names, such as methods, come first for a series of their own. The rest are held at a middle value.
        """
        rows, by, held, series = self.rows, [], [], 1
        for name in sorted(others, key=lambda name: pd.api.types.is_numeric_dtype(self.rows[name])):
            values = rows[name].unique()
            if series * len(values) <= len(COLOURS):
                by.append(name)
                series *= len(values)
                continue
            solved = rows[name][rows[result].notna()].unique()
            middle = solved[(len(solved) - 1) // 2]
            rows = rows[rows[name] == middle]
            held.append(_setting(name, middle))
        return rows, by, f"at {', '.join(held)}" if held else ""


def overviews(study: StudyFile, table: pd.DataFrame) -> Iterator[Overview]:
    """Yield the overview of each analysis. `table` is in SI units."""
    plans = study.function.plans
    for number, (name, plan) in enumerate(plans.items(), start=1):
        rows = convert_frame(table[table["analysis"] == name] if len(plans) > 1 else table, study.units)
        listed, sampled, given = (
            [convert_column(column, study.units)[0] for column in columns]
            for columns in (plan.listed, plan.sampled, [*OWN_COLUMNS, *plan.sweeps])
        )
        results = _worth_showing(rows.drop(columns=given))
        yield Overview(name if len(plans) > 1 else "", number, rows, listed, sampled, results)


def _worth_showing(results: pd.DataFrame) -> list[str]:
    """Return the numbers that vary by more than rounding and do not repeat another; if none does, all of them."""
    numbers = results.select_dtypes("number").replace([np.inf, -np.inf], np.nan).dropna(axis="columns", how="all")
    sizes = {"deg": 360.0}
    for name in numbers.columns:
        sizes[_split(name)[1] or name] = max(sizes.get(_split(name)[1] or name, 0.0), numbers[name].abs().max())
    shown: list[str] = []
    for name in numbers.columns:
        noise = 1e-7 * sizes[_split(name)[1] or name]
        repeats = any(np.allclose(numbers[name], numbers[other], 0, noise, equal_nan=True) for other in shown)
        if numbers[name].max() - numbers[name].min() > noise and not repeats:
            shown.append(name)
    return shown or list(numbers.columns)


def _series(rows: pd.DataFrame, by: list[str], x: str, y: str) -> list[tuple[str, np.ndarray, np.ndarray]]:
    groups = rows.groupby(by, sort=False) if by else [((), rows)]
    return [(", ".join(map(_setting, by, key)), part[x].to_numpy(), part[y].to_numpy(float)) for key, part in groups]


def _split(column: str) -> tuple[str, str]:
    """Return a column's quantity and its unit."""
    name, _, unit = split_column(column)
    return name, unit.symbol if unit.symbol != "°" else unit.ending


def _axis(column: str) -> str:
    quantity, unit = _split(column)
    return f"{quantity} ({unit})" if unit else quantity


def _setting(column: str, value: object) -> str:
    quantity, unit = _split(column)
    return value if isinstance(value, str) else f"{quantity} = {value:.5g} {unit}".rstrip()


def _file_name(words: str) -> str:
    encoding = sys.getfilesystemencoding()
    return re.sub(r"\W+", "-", words.encode(encoding, "backslashreplace").decode(encoding)).strip("-")


def _figure(value: float) -> str:
    return f"{round(value, 10):z.6g}"
