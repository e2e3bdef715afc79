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
        "The rows of the picture are the three best, the three in the middle and the three worst.",
        picture(docs, "validation-loops", _curves([(tests[i], results[i]) for i in np.ravel(shown)], 3), "Loops"),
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
    names = "; ".join(f"{test.name}, after {len(result.M) / len(test.M):.0%} of its steps" for test, result in stopped)
    return (
        f"{len(tests) - len(stopped)} histories run to their end. In {len(stopped)}, the model's core is crushed and "
        f"cannot carry N, although the test went on: {names}. The rest of such a curve counts as zero in the error."
    )


def _objectivity(tests: Sequence[LateralTest], results: Sequence[Any]) -> str:
    pairs = list(zip(tests, results, strict=True))
    by_step = max(largest_change(r, t.predicted(step=0.0005)) for t, r in pairs)
    by_stations = max(largest_change(r, t.predicted(stations=2 * r.stations + 1)) for t, r in pairs)
    return (
        f"Halving the step moves no point of any curve by more than {by_step:.2%} of its peak. Doubling the stations "
        f"moves none by more than {by_stations:.2%}."
    )


def _by_author(tests: Sequence[LateralTest], scores: np.ndarray) -> str:
    frame = pd.DataFrame(scores, columns=["peak", "error"]).groupby([test.author for test in tests])
    rows = [(author, len(own), f"{own.peak.median():.2f}", f"{own.error.median():.2f}") for author, own in frame]
    return table(("first author", "tests", "median peak", "median error"), rows) + "\n\nThese are cross-validated."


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
    header = "specimen", "peak, kNm", "ours", "drift at Md, %", "ours", "moment at Du, kNm", "ours"
    return [_HAYASHI, table(header, rows)]


_SCORES = "", "median peak", "its 10% and 90% points", "median error", "its 10% and 90% points"
_INTRODUCTION = """
# Cantilevers under lateral load

Each test's measured drifts are given to [`fs.cantilever`](../cantilever.md), with its defaults. The scores are on the
base moment. **Peak** is the measured peak over the predicted one. **Error** is the root mean square of the difference,
weighted by the distance travelled, over the measured peak.

**No cyclic history of a filled tube was available.** The loops of tubes have been compared with OpenSees, but never
with a test.

## Reinforced concrete

These are {count} cyclic tests by {authors} first authors, from the PEER Structural Performance Database (Berry, Parrish
and Eberhard), by way of GitHub `migagf/RC_Column_Model`, commit 34bac64b. All failed in flexure, and none is left out.
Each section is from `rectangular_rc` or `circular_rc`, with `with_model("mander")`, and with fu where it is known.
A few tests had a varying axial force, which is not recorded.

A plain OpenSees model (one `forceBeamColumn` with `HingeRadau`, `Concrete04` and `Steel02`) has been reported to score
1.12 and 0.15 on the same tests.
"""
_WORST = """
The worst curves are of columns that lose most of their strength, as their bars buckle and break or their ties open.
The model has none of these. **It overestimates the strength that is left after such damage.** Hamilton's record
also runs on after its force has dropped to zero.
"""
_FIT = """

[The manual](../cantilever.md#the-fitted-rules) says what each one means. `python -m validation.calibrate_cantilever`
minimises the sum of the logarithms of the errors, and then does so again without each author in turn. The form of the
rules was chosen with all the tests in view, so expect a somewhat larger error on new ones.
"""
_TUBES = """
## Filled tubes

Nothing was fitted to these tests. The sections have the calibrated model, and the base is rigid. **All 13 tubes were
stronger than predicted**, perhaps because the base restrains the wall, which the model does not allow for. Hayashi's
were also more flexible.

Silva et al. (2016) pushed eight circular tubes one way; six had rubberized concrete. The curves were read from a figure
in GitHub `ydjiang234/Paper7`, and their load is taken as the base moment over L.
"""
_HAYASHI = """
[Hayashi et al. (2015)](hayashi.md) cycled five tubes, but give only points of the envelope. Ours is a push to a drift
of 8%. Each measured value is followed by ours, at the measured Md and Du.
"""
