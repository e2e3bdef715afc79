"""Fujinaga & Kawabata (2022): the closed form, and the method against tests."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import fibersec as fs
from fibersec._checks import Floats
from fibersec.plots import style
from validation import agreement
from validation.pages import panels, picture, table, write_page
from validation.specimens import read_specimens


class Trial(NamedTuple):
    """A square tube bent to its peak moment M under the axial force N; in N, mm and MPa."""

    name: str
    D: float
    t: float
    fy: float
    fc: float
    N: float
    M: float

    def section(self) -> fs.Section:
        """Return the section as the paper idealises it: sharp corners, and linear concrete."""
        steel, concrete = fs.Steel(self.fy), fs.Concrete(self.fc, law="linear")
        return fs.rectangular_cft(self.D, self.D, self.t, steel=steel, concrete=concrete, integration="exact")


# Varma (2000), as compiled in the Composite Column Database of Mark Denavit and co-workers.
VARMA = tuple(
    Trial(name, 305.0, t, fy, 110.0, N * 1e3, M * 1e6)
    for name, t, fy, N, M in (
        ("BC-32-46-20", 8.6, 269, 2520, 606),
        ("BC-32-46-40", 8.6, 269, 5035, 543),
        ("BC-32-80-20", 8.9, 600, 3050, 933),
        ("BC-32-80-40", 8.9, 600, 6100, 806),
        ("BC-48-46-20", 5.8, 471, 2360, 597),
        ("BC-48-46-22", 5.8, 471, 2520, 629),
        ("BC-48-80-20", 6.1, 660, 2740, 700),
        ("BC-48-80-40", 6.1, 660, 5480, 574),
    )
)
METHODS: dict[str, Any] = {
    "plastic": "plastic",
    "strain limit alone": "strain-limit",
    "Fujinaga, εcu = 0.004": "fujinaga",
    "Fujinaga, εcu = 0.008": fs.methods.Fujinaga(eps_cu=0.008),
}
_PUBLISHED = ("0.917 (above 0.1)", "near 1", "1.050 (0.049)", "not given")


def fujimoto(data: Path) -> list[Trial]:
    """Return Fujimoto's eleven beam-column tests, those whose welds failed included."""
    return [
        Trial(s.name, s.D, s.t, s.fy, s.fc, s.N, s.M)
        for s in read_specimens(data)
        if s.series.startswith("Fujimoto") and (s.shape, s.kind) == ("rectangular", "beam-column")
    ]


def ratios(trials: Sequence[Trial]) -> dict[str, Floats]:
    """Return measured over predicted moment under each method."""
    return {
        name: np.array([trial.M / fs.strength(trial.section(), trial.N, method=method).M for trial in trials])
        for name, method in METHODS.items()
    }


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    others = fujimoto(data) if data else []
    series = {"Varma": VARMA} | ({"Fujimoto": others} if others else {})
    found = {name: ratios(trials) for name, trials in series.items()}
    summary = [
        [method, published, *(f"{r[method].mean():.3f} ({r[method].std(ddof=1):.3f})" for r in found.values())]
        for method, published in zip(METHODS, _PUBLISHED, strict=True)
    ]
    rows = []
    for trial in VARMA:
        closed = fs.closed_form.fujinaga(trial.D, trial.D, trial.t, fy=trial.fy, fc=trial.fc, N=trial.N).M
        cells = agreement.beside(closed, *agreement.moments(trial.section(), trial.N, 0.0, "fujinaga"))
        rows.append([trial.name, f"{fs.methods.Fujinaga().reduction(trial.section()):.3f}", *cells])
    write_page(
        docs,
        "fujinaga",
        """# Fujinaga & Kawabata (2022): strain limit with local buckling

This page compares the method [`"fujinaga"`](../methods.md#fujinaga) with tests of square tubes. It also compares the
method with the formulas of the paper's appendix, which are [`closed_form.fujinaga`](../closed-forms.md).

## Against tests

The table gives the mean of measured / predicted moment, with the sample standard deviation in brackets. The paper does
not list its 36 specimens. Eight of them are Varma's, and their data is taken from the
[Composite Column Database](index.md#public-data). The measured moment includes the second-order moment. The corners are
taken as sharp, and Es = 205000 MPa.""",
        table(["method", "the paper, 36 tests", *(f"{k}, {len(v)} tests" for k, v in series.items())], summary),
        picture(docs, "fujinaga-tests", _ratio_plots(series, found), "Measured over predicted moment against fy"),
        "The four plots correspond to the paper's figures 2, 5, 7 and 8, but show only the tests on this page.",
        "### Varma (2000)",
        "M is the measured moment. The last four columns give measured / predicted moment for each method.",
        _trials_table(VARMA, found["Varma"]),
        "### Fujimoto et al. (2004)",
        *(
            (
                "The paper did not use these tests, which are from the same database. The method is very "
                "conservative for them. Their steel yields at a strain of 0.003 to 0.004, so much of the tube is "
                "still elastic at εcu = 0.004. ER8-A-4-08 and ER8-C-4-24 failed at a weld before the peak, but are "
                "included.",
                _trials_table(others, found["Fujimoto"]),
            )
            if others
            else ("These eleven tests need the [public data](index.md#public-data), which this run did not have.",)
        ),
        "## Closed form, exact integration and fibers",
        "The table gives the strength of Varma's specimens in kNm, [calculated in three ways](index.md#terms). S is "
        "the factor on the yield stress in compression, which allows for local buckling. Each error is relative to "
        "the closed form.",
        table(["specimen", "S", *agreement.BESIDE], rows),
        picture(docs, "fujinaga-curves", _curves(), "N-M curves of two of Varma's sections"),
        f"The next table covers {agreement.SECTIONS} random sections with unequal sides and walls. The formulas have "
        "eight ranges of the neutral axis, and points lie inside each range and on its borders. Moments are compared "
        "at equal N. Errors are fractions of the section's peak moment.",
        agreement.errors_table(agreement.worst(agreement.fujinaga_samples())),
        """## Corrections and limits

The paper was read as a [machine-read text](../sources.md), so an error below may not be in the printed paper.

- In the moment of steel range (iii), the text has `(2/3) S xn`. The correct term is `(2/3) S xy`.
- `S = 1.51 exp(-0.3 α)` exceeds 1 for α < 1.37. S is a reduction factor, so fibersec limits it to 1.
- The formulas make three assumptions: the compression flange yields (`S εy < εcu`); `ε0 < εcu`; and the flange is thin
  enough for the ranges to follow in order. Otherwise the closed form raises an error. The method `"fujinaga"` does not
  need these assumptions.""",
    )


def _trials_table(trials: Sequence[Trial], found: dict[str, Floats]) -> str:
    rows = [
        [t.name, f"{t.D:g} × {t.t:g}", f"{t.fy:g}", f"{t.fc:g}", f"{t.N / 1e3:g}", f"{t.M / 1e6:g}"]
        + [f"{values[i]:.3f}" for values in found.values()]
        for i, t in enumerate(trials)
    ]
    return table(["specimen", "D × t (mm)", "fy (MPa)", "fc (MPa)", "N (kN)", "M (kNm)", *found], rows)


def _ratio_plots(series: dict[str, Any], found: dict[str, dict[str, Floats]]) -> Figure:
    figure, grid = panels(2, 2, (7.2, 5.4), sharex=True, sharey=True)
    for ax, method in zip(grid.flat, METHODS, strict=True):
        style.axes(ax, "fy (MPa)", "Measured / predicted M", method).axhline(1, color=style.GREY, linewidth=0.9)
        for name, trials in series.items():
            ax.plot([trial.fy for trial in trials], found[name][method], label=name, **style.marker_style(ax))
        ax.label_outer()
    style.legend(grid[0, 0], loc="upper left")
    return figure


def _curves() -> Figure:
    figure, pair = panels(1, 2, (7.6, 4.2), sharex=True, sharey=True)
    for ax, prefix in zip(pair, ("BC-32-46", "BC-48-80"), strict=True):
        trials = [trial for trial in VARMA if trial.name.startswith(prefix)]
        first = trials[0]
        for name in list(METHODS)[:3]:
            fs.interaction(first.section().replace(integration="fiber"), method=METHODS[name]).plot(ax, label=name)
        closed = fs.closed_form.fujinaga(first.D, first.D, first.t, fy=first.fy, fc=first.fc, xn=np.arange(0, 480, 30))
        ax.plot(closed.M / 1e6, closed.N / 1e3, ".", color=style.INK, label="closed form")
        tests = np.array([(trial.M / 1e6, trial.N / 1e3) for trial in trials])
        ax.plot(*tests.T, "*", color=style.COLOURS[4], markeredgecolor=style.INK, markersize=11, label="tests")
        ax.set_title(f"{prefix}: t = {first.t:g} mm, fy = {first.fy:g} MPa", fontsize=10)
        ax.get_legend().remove()
        ax.label_outer()
    style.legend(pair[0], loc="upper right")
    return figure
