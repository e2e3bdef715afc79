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
# The 5th to 95th percentiles of these tests contained this fraction of other laboratories' tests.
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
    text = _TEXT.format(allowance=record["allowance"], growth=record["shapes"]["circular"]["growth"])
    write_page(docs, "intervals", text, table(_HEADER, rows))


def _row(name: str, tests: pd.DataFrame) -> tuple[Any, ...]:
    typical = f"{tests.low.median():.2f} to {tests.high.median():.2f}"
    return name, len(tests), tests.author.nunique(), typical, f"{tests.plain.mean():.0%}", f"{tests.inside.mean():.0%}"


_HEADER = "group", "tests", "first authors", "typical 90% interval", "inside, without the allowance", "inside"
_TEXT = """
# Intervals of the calibrated model

[`.interval()`](../calibrated.md#how-sure-is-a-prediction) gives a prediction interval: the range in which a stated
fraction of tests is expected to fall. It is based on the [cross-validated](index.md#terms) errors of the calibrated
model in the [laboratory tests](database.md). An error is the logarithm of test / predicted strength.

## How an interval is calculated

1. Each group of tests gives its own quantiles of the error. For a column, the quantiles are interpolated between stubs
   at L/D = 3 and long columns at L/D = 6. They are also interpolated toward those of eccentric columns, which apply in
   full from e = 0.1 D.
2. The errors of tests from one laboratory are correlated. So the interval of a group with few authors is widened, by
   Student's t distribution.
3. The interval is wider for a tube that is unlike the tested tubes. Its width is proportional to
   √(1 + {growth:.2f} d²). Here d is the Mahalanobis distance from the mean of the tests, in the logarithms of D, D/t,
   fy and fc.
4. Every width is multiplied by an allowance of {allowance:.2f}, for the reason in the next section.

## Tests from other laboratories

The model was also compared with a separate set of tests from other laboratories. That set is not in the
[public data](index.md#public-data), and its sources are not listed here. Its figures cannot be recalculated.

On that set the model was unbiased. Its coefficient of variation was 0.147, and that of the codes was 0.150.

The range from the 5th to the 95th percentile of the database's errors contained only 82% of that set, instead of 90%.
The allowance corrects for this. It is the width of the central 90% of the database's errors, divided by the width of
the central 82%. **The final intervals were not checked against that set.**

## Coverage of the database

The table gives the median limits of the 90% interval, as multiples of the prediction, and the fraction of tests that
lie inside their interval. The interval for each test is calculated without the fold that contains the test. The
allowance widens the intervals, so more than 90% of the database's tests lie inside.
"""
