"""Whole measured curves of cantilevers under lateral load, beside ours."""

from __future__ import annotations

import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import fibersec as fs
from fibersec.members import cantilever_rules as rules
from fibersec.plots import style
from validation import hayashi
from validation.calibrate_cantilever import RECORD, moments
from validation.lateral_tests import LateralTest, concrete_columns, filled_tubes
from validation.pages import panels, picture, table, write_page

_HAYASHI_HISTORY = np.linspace(0, 0.08, 401)


def largest_change(result: Any, other: Any) -> float:
    """Return how far another division of the same history moves its curve, over the peak."""
    common = min(len(result.M), len(other.M))
    return float(np.abs(result.M[:common] - other.M[:common]).max() / np.abs(result.M).max())


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    if data is None:
        print("validation: the cantilever page needs --data, and is left as it is", file=sys.stderr)
        return
    tests = concrete_columns(data)
    results = [test.predicted() for test in tests]
    without = json.loads(RECORD.read_bytes())["without"]
    held_out = np.array([t.scores(moments(t, rules.Constants(*without[t.author]))) for t in tests])
    scores = np.array([test.scores(result.M) for test, result in zip(tests, results, strict=True)])
    plain = np.array([test.scores(test.predicted(fitted=False).M) for test in tests])
    ways = {"defaults": scores, "cross-validated by author": held_out, "`fitted=False`": plain}
    order = np.argsort(scores[:, 1])
    shown = [order[[0, 1, 2]], order[len(order) // 2 + np.arange(-1, 2)], order[[-3, -2, -1]]]
    write_page(
        docs,
        "cantilever",
        _INTRODUCTION.format(count=len(tests), authors=len(without)),
        table(_SCORES, [[name, *_figures(own)] for name, own in ways.items()]),
        _collapses(tests, results),
        _objectivity(tests, results),
        "The top row of the picture shows the three tests with the smallest error. The middle row shows three with a "
        "median error, and the bottom row the three with the largest error.",
        picture(docs, "validation-loops", _curves([(tests[i], results[i]) for i in np.ravel(shown)], 3), _CAPTION),
        _WORST,
        "### By author",
        _by_author(tests, held_out),
        "### The fitted constants",
        _constants(without),
        *_tubes(docs, filled_tubes(data)),
        *_hayashi(),
    )


def _figures(scores: np.ndarray) -> list[str]:
    peak, error = np.percentile(scores, [50, 10, 90], axis=0).T
    return [f"{peak[0]:.3f}", f"{peak[1]:.2f} to {peak[2]:.2f}", f"{error[0]:.3f}", f"{error[1]:.2f} to {error[2]:.2f}"]


def _collapses(tests: Sequence[LateralTest], results: Sequence[Any]) -> str:
    stopped = [(test, result) for test, result in zip(tests, results, strict=True) if not result.completed]
    assert all(result.stop_reason == "axial-capacity" for _, result in stopped)
    names = "\n".join(f"- {test.name}, after {len(found.M) / len(test.M):.0%} of its steps" for test, found in stopped)
    return (
        f"The analysis reaches the end of the history in {len(tests) - len(stopped)} tests. In the other "
        f"{len(stopped)}, the core of the model crushes and cannot carry N, although the test continued. For the rest "
        f"of such a history, the error is calculated with a predicted moment of zero. These tests are:\n\n{names}"
    )


def _objectivity(tests: Sequence[LateralTest], results: Sequence[Any]) -> str:
    pairs = list(zip(tests, results, strict=True))
    by_step = max(largest_change(r, t.predicted(step=0.0005)) for t, r in pairs)
    by_stations = max(largest_change(r, t.predicted(stations=2 * r.stations + 1)) for t, r in pairs)
    return (
        f"Halving the step changes no moment of any curve by more than {by_step:.2%} of the curve's peak. Doubling "
        f"the number of stations changes no moment by more than {by_stations:.2%}."
    )


def _by_author(tests: Sequence[LateralTest], scores: np.ndarray) -> str:
    frame = pd.DataFrame(scores, columns=["peak", "error"]).groupby([test.author for test in tests])
    rows = [(author, len(own), f"{own.peak.median():.2f}", f"{own.error.median():.2f}") for author, own in frame]
    header = "first author", "tests", "median peak ratio", "median error"
    return f"These scores are cross-validated.\n\n{table(header, rows)}"


def _constants(without: dict[str, list[float]]) -> str:
    folds = np.array(list(without.values())).T
    rows = [
        (f"`{name}`", value, f"{own.min():.3g} to {own.max():.3g}")
        for (name, value), own in zip(rules.FITTED._asdict().items(), folds, strict=True)
    ]
    return table(("constant", "value", "range with one author left out"), rows) + _FIT


def _curves(pairs: Sequence[tuple[LateralTest, Any]], columns: int) -> Any:
    figure, grid = panels(rows := len(pairs) // columns, columns, (9.4, 2.6 * rows + 0.3))
    for i, (ax, (test, result)) in enumerate(zip(grid.flat, pairs, strict=True)):
        style.axes(ax, "Drift (%)" * (i >= len(pairs) - columns), "Base moment (kNm)" * (i % columns == 0))
        name, (peak, error) = style.shortened(test.name, 44), test.scores(result.M)
        ax.set_title(f"{name}\npeak {peak:.2f}, error {error:.2f}", fontsize=8.5)
        width = 0.7 if test.drift.min() < -0.002 else 1.5
        ax.plot(100 * test.drift, test.M / 1e6, color=style.COLOURS[1], linewidth=width, label="measured")
        ax.plot(100 * result.drift, result.M / 1e6, color=style.COLOURS[0], linewidth=width, label="fibersec")
        ax.tick_params(labelsize=8)
    figure.legend(*grid.flat[0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False)
    return figure


def _tubes(docs: Path, tests: Sequence[LateralTest]) -> list[str]:
    pairs = [(test, test.predicted()) for test in tests]
    scores = np.array([test.scores(result.M) for test, result in pairs])
    return [
        _TUBES,
        table(_SCORES, [["Silva et al.", *_figures(scores)]]),
        picture(docs, "validation-silva", _curves(pairs, 4), "Silva's eight curves"),
    ]


def _hayashi() -> list[str]:
    rows = []
    for name, specimen in hayashi.SPECIMENS.items():
        section, N = hayashi.section(name).with_model("calibrated"), 1e3 * specimen.axial_ratio * specimen.N0
        column = fs.cantilever(section, hayashi.L, _HAYASHI_HISTORY, N)
        rising, M = slice(int(column.M.argmax()) + 1), column.M / 1e6
        early = np.interp(specimen.Md[0], M[rising], 100 * column.drift[rising])
        # The measured Du is the drift at which the test reached the paper's estimate of Mu.
        late = np.interp(specimen.Du[0] / 100, column.drift, M)
        rows.append(
            (name, specimen.Mu[0], f"{M.max():.1f}", specimen.Dd[0], f"{early:.2f}", specimen.Mu[1], f"{late:.0f}")
        )
    header = "specimen", "peak, kNm", "fibersec", "drift at Md, %", "fibersec", "moment at Du, kNm", "fibersec"
    return [_HAYASHI, table(header, rows)]


_SCORES = "", "median peak ratio", "10th to 90th percentile", "median error", "10th to 90th percentile"
_CAPTION = "Measured and predicted hysteresis loops of nine tests"
_INTRODUCTION = """
# Cantilevers under lateral load

[`fs.cantilever`](../cantilever.md) is run with its defaults on the measured drift history of each test. Two scores
compare the predicted base moment with the measured base moment:

- The **peak ratio** is the measured peak divided by the predicted peak.
- The **error** is the root mean square of the difference in moment, divided by the measured peak. Each point is
  weighted by the distance that the tip moves in that step.

**No cyclic history of a filled tube was available.** The hysteresis loops of filled tubes have been compared with
OpenSees, but never with a test.

## Reinforced concrete

These are {count} cyclic tests by {authors} first authors, from the PEER Structural Performance Database of Berry,
Parrish and Eberhard (see [Public data](index.md#public-data)). All the columns failed in flexure, and no test is left
out. Each section is built by `rectangular_rc` or `circular_rc`, with `with_model("mander")`, and with fu where it is
known. A few tests had a varying axial force, but the data does not record the variation.

The defaults include four constants that were fitted to these same tests. In the [cross-validated](index.md#terms) row,
each test is predicted with constants that were fitted without its first author's tests.
"""
_WORST = """
The largest errors are for columns that lost most of their strength, because their bars buckled and broke or their ties
opened. The model includes none of these failures. **It overestimates the strength that remains after such damage.** In
addition, Hamilton's record continues after the measured force has dropped to zero.
"""
_FIT = """

[The fitted rules](../cantilever.md#the-fitted-rules) explains each constant.
`python -m validation.calibrate_cantilever` finds the constants that minimise the sum of the logarithms of the errors.
It then repeats the fit without each author in turn. The form of the rules was chosen using all the tests, so expect a
somewhat larger error on new tests.
"""
_TUBES = """
## Filled tubes

Nothing was fitted to these tests. The sections use the calibrated model, and the base is rigid. **All 13 tubes were
stronger than predicted.** A possible cause is that the base restrains the wall of the tube, which the model ignores.
Hayashi's tubes were also more flexible than predicted.

Silva et al. (2016) loaded eight circular tubes monotonically. Six of them had rubberized concrete. The curves were read
from a figure (see [Public data](index.md#public-data)), and the load in that figure is taken as the base moment divided
by L.
"""
_HAYASHI = """
[Hayashi et al. (2015)](hayashi.md) tested five tubes under cyclic load, but give only some points of the envelope. The
analysis here is monotonic, up to a drift of 8%. In the table, each measured value is followed by the value from
fibersec. The drifts are compared at the measured moment Md, and the moments at the measured drift Du.
"""
