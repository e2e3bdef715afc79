"""The calibrated model's intervals: their record, and how many tests they cover."""

from __future__ import annotations

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy import optimize, stats

from fibersec.analysis import scatter
from fibersec.files.atomic import write_text
from validation.calibrate import FOLDS, assign_folds, held_out_models
from validation.pages import table, write_page
from validation.predictions import any_range, by_axial_curve, by_model
from validation.specimens import SHAPES, read_specimens

GROUPS = {
    "stub": "stubs, by `column`",
    "axial": "stubs, by `axial_curve`",
    "long concentric": "long concentric columns",
    "eccentric": "eccentric columns",
    "section": "beams and beam-columns, by `peak`",
}
# The plain 5% and 95% points of these tests held this share of other laboratories' tests.
COVERED_ELSEWHERE, NOMINAL = 0.82, 0.9


def errors_of(data: Path) -> pd.DataFrame:
    """Return the log of test over predicted strength, each from constants that were fitted without its series."""
    specimens, models = [s for s in read_specimens(data) if not s.excluded], held_out_models()
    rows = []
    for s, fold in zip(specimens, assign_folds(specimens), strict=True):
        section, model = s.section().with_model("calibrated"), models[s.series]
        facts = {"shape": s.shape, "author": s.series.split()[0], "fold": fold, "section": section}
        facts["place"] = scatter.features(section)
        weights = scatter.column_groups(section, s.L, s.e) if s.L else {"section": 1.0}
        rows.append(facts | {"group": s.kind if s.L else "section", "weights": weights, "ratio": by_model(s, model)})
        if s.kind == "stub":
            rows.append(facts | {"group": "axial", "weights": {"axial": 1.0}, "ratio": by_axial_curve(s, model)})
    return pd.DataFrame(rows).assign(error=lambda frame: np.log(frame.ratio))


def make_record(tests: pd.DataFrame) -> dict[str, Any]:
    """Return what `scatter.ratio_range` reads."""
    centred = tests.error - tests.groupby(["shape", "group"]).error.transform("median")
    clouds = {}
    for shape in SHAPES:
        places = np.stack(tests.place[(tests["shape"] == shape) & (tests.group != "axial")])
        clouds[shape] = {"mean": places.mean(axis=0), "covariance": np.cov(places.T)}

    def widths(growth: float) -> np.ndarray:
        return np.array([scatter.thinness(t.place, clouds[t.shape] | {"growth": growth}) for t in tests.itertuples()])

    def loss(growth: float) -> float:
        """Return the mean score of each group's 90% interval: its width, and a penalty for each miss."""
        width = widths(growth)
        by_group = (centred / width).groupby([tests["shape"], tests.group])
        low, high = (width * by_group.transform("quantile", q) for q in (0.05, 0.95))
        return float(np.mean(high - low + 20 * (np.maximum(low - centred, 0) + np.maximum(centred - high, 0))))

    growth = optimize.minimize_scalar(loss, bounds=(0.0, 1.0), options={"xatol": 0.005}).x
    scaled, shapes = centred / widths(growth), {}
    for shape in SHAPES:
        quantiles = {}
        for group, own in tests[tests["shape"] == shape].groupby("group"):
            # Tests of one laboratory err alike, so it is the number of authors that limits what is known.
            authors = own.author.nunique()
            doubt = np.sqrt(1 + 1 / authors) * stats.t.ppf(0.95, authors - 1) / stats.norm.ppf(0.95)
            quantiles[group] = own.error.median() + doubt * scaled[own.index].quantile(scatter.LEVELS).to_numpy()
        shapes[shape] = clouds[shape] | {"growth": growth, "quantiles": quantiles}
    nominal, covered = (np.ptp(scaled.quantile([0.5 - p / 2, 0.5 + p / 2])) for p in (NOMINAL, COVERED_ELSEWHERE))
    record = {"allowance": nominal / covered, "shapes": shapes}
    return json.loads(json.dumps(record, default=list), parse_float=lambda text: round(float(text), 4))


def bounds(tests: pd.DataFrame, **changes: float) -> pd.DataFrame:
    """Return each test with its 90% range, from a record that was made without its fold."""
    records = {fold: make_record(tests[tests.fold != fold]) | changes for fold in range(FOLDS)}
    ranges = [scatter.ratio_range(t.section, NOMINAL, t.weights, records[t.fold]) for t in tests.itertuples()]
    return tests.assign(low=[low for low, _ in ranges], high=[high for _, high in ranges])


def write(docs: Path, data: Path | None) -> None:
    """Write the record and validation/intervals.md."""
    if data is None:
        print("validation: the intervals page needs --data, and is left as it is", file=sys.stderr)
        return
    with any_range():
        tests = errors_of(data)
    record = make_record(tests)
    write_text(scatter.RECORD, json.dumps(record) + "\n")
    found, plain = bounds(tests), bounds(tests, allowance=1.0)
    found["inside"], found["plain"] = (frame.ratio.between(frame.low, frame.high) for frame in (found, plain))
    groups = [(f"{s}: {GROUPS[g]}", found[(found["shape"] == s) & (found.group == g)]) for s in SHAPES for g in GROUPS]
    rows = [_row(name, own) for name, own in [*groups, ("all", found[found.group != "axial"])]]
    header = "tests of", "tests", "authors", "typical 90% range", "inside, before the allowance", "inside"
    text = _TEXT.format(allowance=record["allowance"], growth=record["shapes"]["circular"]["growth"])
    write_page(docs, "intervals", text, table(header, rows))


def _row(name: str, tests: pd.DataFrame) -> tuple[Any, ...]:
    typical = f"{tests.low.median():.2f} to {tests.high.median():.2f}"
    return name, len(tests), tests.author.nunique(), typical, f"{tests.plain.mean():.0%}", f"{tests.inside.mean():.0%}"


_TEXT = """
# Intervals of the calibrated model

[`.interval()`](../calibrated.md#how-sure-is-a-prediction) rests on the errors of the calibrated model in the
[laboratory tests](database.md). An error is the logarithm of test over predicted strength, and each is from constants
that were fitted without that test's series.

1. Each group of tests gives its own quantiles. A column blends the groups of stubs and of long columns from L/D = 3 to
   6, and is fully eccentric from e = 0.1 D.
2. A group with few authors is widened by Student's t, because the tests of one laboratory err alike.
3. The width grows where tests are few, as √(1 + {growth:.2f} d²). Here d is Mahalanobis's distance from the middle of
   the tests, in the logarithms of D, D/t, fy and fc.
4. On a separate set of other laboratories' tests, the plain 5% and 95% points of these errors held only 82% of the
   results. So every width is multiplied by an allowance of {allowance:.2f}, which is how much wider 90% of these errors
   lie than 82% of them. The finished intervals were not checked against that set.

The table gives the range as a multiple of the prediction. Each test is judged by quantiles from the folds
that it is not in. With the allowance, more than 90% of these tests lie inside, as intended.
"""
