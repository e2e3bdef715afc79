"""Every method against the laboratory tests of the Composite Column Database."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

import fibersec as fs
from fibersec.plots import style
from validation.calibrate import FOLDS, held_out_models
from validation.pages import panels, picture, table, write_page
from validation.predictions import any_range, by_axial_curve, by_code, by_model, by_section
from validation.specimens import KINDS, SHAPES, Specimen, read_specimens

CODES = {"aij": fs.methods.AIJ, "aisc360": fs.methods.AISC360, "ec4": fs.methods.EC4}
MODELS = {"sakino": fs.models.Sakino(), "denavit-hajjar": fs.models.DenavitHajjar(), "plain laws": None}
SECTION_METHODS = ("plastic", "strain-limit", "simple-superposition", "fujinaga", "first-yield", "allowable-short")
COLUMNS = KINDS[:3]
_FIGURES = ("tests", "mean", "CoV", "5%")
_MARKS = dict(zip(KINDS, zip(style.COLOURS, style.MARKERS, strict=False), strict=False))

Predictor = Callable[[Specimen], float]


def predictors() -> dict[str, Predictor]:
    """Return each method's test over predicted strength, which is NaN where the method does not apply."""
    held_out = held_out_models()

    def of_section(method: str) -> Predictor:
        def ratio(s: Specimen) -> float:
            applies = s.kind not in COLUMNS[1:] and (method != "fujinaga" or s.shape == "rectangular")
            return by_section(s, s.section(), method) if applies else math.nan

        return ratio

    return (
        {"calibrated": lambda s: by_model(s, held_out[s.series])}
        | {name: lambda s, code=code: by_code(s, code) for name, code in CODES.items()}
        | {name: lambda s, model=model: by_model(s, model) for name, model in MODELS.items()}
        | {method: of_section(method) for method in SECTION_METHODS}
    )


def predict(specimens: Sequence[Specimen], methods: dict[str, Predictor]) -> pd.DataFrame:
    """Return the specimens with each method's ratio, and whether it stayed in its range. Any error stops the run."""
    frame = pd.DataFrame(specimens)
    for name, predictor in methods.items():
        ratios, within = [], []
        for specimen in specimens:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                try:
                    ratios.append(predictor(specimen))
                except fs.FibersecError as error:
                    error.add_note(f"{name} on {specimen}")
                    raise
            within.append(not any(warning.category is fs.RangeWarning for warning in caught))
        frame[name], frame[f"{name} in range"] = ratios, within
    return frame


def variation(ratios: pd.Series) -> float:
    """Return the coefficient of variation."""
    return ratios.std() / ratios.mean()


def write(docs: Path, data: Path | None) -> None:
    """Write validation/database.md and its plots."""
    if data is None:
        print("validation: the database page needs --data, and is left as it is", file=sys.stderr)
        return
    specimens, methods = read_specimens(data), predictors()
    kept = [specimen for specimen in specimens if not specimen.excluded]
    frame = predict(kept, methods)
    blocks = [_INTRODUCTION.format(total=len(specimens), kept=len(kept), series=frame.series.nunique(), folds=FOLDS)]
    for kind, title in zip(KINDS, _TITLES, strict=True):
        blocks += [f"## {title}", _by_shape(dict.fromkeys(methods, frame[frame.kind == kind]))]
    blocks += ["## Within each method's own range", _IN_RANGE]
    ranged = ("calibrated", *CODES, "sakino")
    blocks += [_by_shape({name: frame[frame.kind.isin(COLUMNS) & frame[f"{name} in range"]] for name in ranged})]
    blocks += ["## The calibrated model and the codes", *_comparison(frame), *_euler(frame, kept)]
    blocks += ["## The calibrated model in other analyses", *_other_readings(frame, kept)]
    blocks += ["## Trends", _TRENDS, *(_trends(docs, frame, shape) for shape in SHAPES)]
    blocks += ["## How the data is interpreted", _READING, _exclusions(specimens)]
    write_page(docs, "database", *blocks)


def _figures(ratios: pd.Series) -> list[str]:
    if (ratios := ratios.dropna()).empty:
        return [""] * len(_FIGURES)
    return [str(len(ratios)), f"{ratios.mean():.3f}", f"{variation(ratios):.3f}", f"{ratios.quantile(0.05):.2f}"]


def _by_shape(rows: dict[str, pd.DataFrame], first: str = "method") -> str:
    """Return a table with a row for each name, from the column of that name in its frame."""
    header = [first, *(cell for shape in SHAPES for cell in (f"{shape} tests", *_FIGURES[1:]))]
    return table(
        header,
        (
            [name, *(cell for shape in SHAPES for cell in _figures(frame.loc[frame["shape"] == shape, name]))]
            for name, frame in rows.items()
            if frame[name].notna().any()
        ),
    )


def _comparison(frame: pd.DataFrame) -> list[str]:
    rows, gains = [], []
    for shape in SHAPES:
        for kind in KINDS:
            group = frame[(frame["shape"] == shape) & (frame.kind == kind)]
            scatter = group[["calibrated", "sakino", *CODES]].apply(variation)
            best = scatter[list(CODES)].idxmin()
            gains.append(1 - scatter.calibrated / scatter.sakino if kind in COLUMNS else math.nan)
            own = f"{group.calibrated.mean():.3f}", f"{scatter.calibrated:.3f}"
            rows.append([f"{shape} {kind}", *own, f"{scatter[best]:.3f} ({best})", f"{scatter.sakino:.3f}"])
    return [
        "For each group of tests, this table sets the calibrated model beside the code with the least scatter and "
        "beside `sakino`, a published fiber model.",
        table(["group", "mean", "CoV", "lowest CoV of a code", "CoV of sakino"], rows),
        "Over the six groups of columns, the CoV of the calibrated model is on average "
        f"{100 * np.nanmean(gains):.1f}% lower than that of `sakino`, in relative terms.",
        _scatter(frame),
    ]


def _scatter(frame: pd.DataFrame) -> str:
    errors = np.log(frame.calibrated)
    within = errors - errors.groupby([frame.series, frame["shape"], frame.kind]).transform("mean")
    return (
        f"Differences between test series account for {100 * (1 - within.var() / errors.var()):.0f}% of the variance "
        "of the calibrated model's errors. The error here is the logarithm of test / predicted strength. End "
        "conditions, curing and the definition of the peak differ between laboratories, and the database does not "
        "record them."
    )


def _euler(frame: pd.DataFrame, specimens: Sequence[Specimen]) -> list[str]:
    with any_range():
        euler = [math.pi**2 * s.section().properties.EIx / s.L**2 if s.L else math.inf for s in specimens]
    above = frame.N / euler
    long, beyond = frame[(frame.kind == "long concentric") & (above <= 1)], frame[above > 1]
    series = ", ".join(f"{name} ({count})" for name, count in beyond.series.value_counts().items())
    return [
        "### Columns that exceeded their Euler load",
        f"{len(beyond)} columns carried more than their Euler load, and one carried {above.max():.1f} times that "
        "load. The Euler load here is that of the uncracked section, with the default elastic moduli. The columns "
        f"are from these series: {series}.",
        "The ends of these columns were probably restrained. Their notes do not say so, and they are therefore "
        "included in all the tables above. No analysis of a pin-ended column can predict their strength. They raise "
        "the CoV of an unbiased method more than that of a conservative method. For information only, the next table "
        "gives the long concentric columns without them.",
        _by_shape(dict.fromkeys(("calibrated", *CODES, "sakino"), long)),
    ]


def _other_readings(frame: pd.DataFrame, specimens: Sequence[Specimen]) -> list[str]:
    held_out = held_out_models()

    def at_test_force(s: Specimen) -> float:
        return s.M / fs.strength(s.section().with_model(held_out[s.series]), s.N, method="peak").M

    readings = {
        "stubs by `axial_curve`": ("stub", lambda s: by_axial_curve(s, held_out[s.series])),
        "beam-columns, moment at the test's N": ("beam-column", at_test_force),
    }
    rows = {
        name: predict([s for s in specimens if s.kind == kind], {name: predictor})
        for name, (kind, predictor) in readings.items()
    }
    return [
        "The first row analyses each stub as a section under uniform strain, instead of as a short pin-ended column. "
        "The second row compares the moment of each beam-column at the axial force of its test, instead of scaling N "
        "and M together. That comparison magnifies the error near the squash load.",
        _by_shape(rows, "analysis"),
    ]


def _trends(docs: Path, frame: pd.DataFrame, shape: str) -> str:
    tests = frame[frame["shape"] == shape]
    against = {
        "D/t" if shape == "circular" else "Longer side / t": (np.maximum(tests.B, tests.D) / tests.t, (10, 30, 100)),
        "fy (MPa)": (tests.fy, (200, 400, 800)),
        "fc (MPa)": (tests.fc, (10, 30, 100)),
        "L/D, of columns": ((tests.L / tests.D).where(tests.L > 0), (1, 3, 10, 30)),
    }
    methods = ("calibrated", *CODES, "sakino")
    figure, grid = panels(len(methods), len(against), (8.6, 9.4), sharex="col", sharey=True)
    for method, row in zip(methods, grid, strict=True):
        for (label, (x, ticks)), ax in zip(against.items(), row, strict=True):
            style.axes(ax, label if method == methods[-1] else "", f"Test / {method}" if ax is row[0] else "")
            for kind, (colour, marker) in _MARKS.items():
                of_kind = tests.kind == kind
                ratios = tests.loc[of_kind, method].clip(0.5, 2.0)
                ax.plot(x[of_kind], ratios, marker, color=colour, ms=2.2, mew=0, alpha=0.7, label=kind)
            ax.axhline(1.0, color=style.INK, linewidth=0.8)
            ax.set(xscale="log", ylim=(0.45, 2.05))
            ax.set_xticks(ticks, map(str, ticks))
            ax.minorticks_off()
    handles, labels = grid[0, 0].get_legend_handles_labels()
    figure.legend(
        handles, labels, loc="outside upper center", ncols=5, markerscale=3, frameon=False, title=f"{shape} tubes"
    )
    return picture(docs, f"database-{shape}", figure, f"Test over predicted strength of {shape} tubes")


def _exclusions(specimens: Sequence[Specimen]) -> str:
    left_out = pd.DataFrame([specimen for specimen in specimens if specimen.excluded])
    return table(
        ["reason", "tests", "which"],
        (
            [reason, len(tests), "; ".join(f"{s}: {', '.join(of['name'])}" for s, of in tests.groupby("series"))]
            for reason, tests in left_out.groupby("excluded")
        ),
    )


_TITLES = ("Stub columns, L/D up to 4", "Long concentric columns", "Eccentric columns", "Beams", "Beam-columns")

_INTRODUCTION = """
# Laboratory tests

The [Composite Column Database](index.md#public-data) of Mark Denavit and co-workers holds {total:,} tests of filled
tubes. This page compares the methods with the same {kept:,} of them, from {series} test series.
[Which method should I use?](../which-method.md) draws the conclusions.

The tables give statistics of **test / predicted strength**: the mean, the coefficient of variation (CoV), and the 5th
percentile (5%). A ratio above 1 is on the safe side. [Terms](index.md#terms) defines these statistics.

Stub columns and long columns are loaded concentrically. Eccentric columns may have any length.

- **The codes** give nominal strengths from the measured fy and fc. They are also applied outside their scope.
- **The fiber models** are `calibrated`, `sakino`, `denavit-hajjar` and "plain laws", which are the default laws of the
  materials. Columns are analysed by `column`, with pinned ends and an initial bow of L/1000, and are restrained to the
  plane of bending. Beams and beam-columns are analysed by the `peak` method.
- **The section methods** ignore the member's length, so they are compared only with stubs, beams and beam-columns.
  `first-yield` and `allowable-short` are not ultimate strengths. Their rows show the margin that they leave.
- **The loads of a test are scaled together** until they reach the predicted strength. A column keeps its
  eccentricities. A beam-column keeps the ratio of its measured moment to its axial force, and that moment includes the
  second-order moment.
- **The results of `calibrated` are cross-validated.** The series are divided into {folds} folds, and all the series of
  one first author are in the same fold. Each test is predicted with constants that were fitted to the other folds. The
  form of [the model](../calibrated.md) and the weights of its fit were chosen using all the tests, so expect a little
  more scatter on new tests.
"""

_IN_RANGE = """
Each row covers all the stub, long and eccentric columns for which that method gives no `RangeWarning`. The rows
therefore cover different tests.
"""

_TRENDS = """
The plots show test / predicted strength against wall slenderness, fy, fc and L/D. Ratios below 0.5 or above 2 are drawn
at those limits.
"""

_READING = """
- Cube strengths are converted to cylinder strengths by interpolation between the classes of EN 1992-1-1, Table 3.1. The
  factor is about 0.8. No correction is made for the size of the cube or cylinder. A strength of no stated kind is taken
  as a cylinder strength.
- Welded boxes are given sharp corners, and other rectangular tubes an outer radius of 2t. Each method uses its own
  elastic moduli.
- A concentric column is taken to buckle about its weak axis.
- Fujimoto's EC4-C-2-035 is taken as 300 mm across, like the rest of its series.
- Seventeen eccentric columns are marked "strong" although H < B. Their loads show that they were bent across H, and
  they are analysed that way. This is the only interpretation that was chosen with the predictions known.

The table lists the tests that are left out. The rules for leaving out a test use only its tags and notes in the
database. They were fixed before any prediction was made, and they apply to every method. No test is left out because of
its ratio, or because an analysis failed.
"""
