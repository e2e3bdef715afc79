"""Susuki & Kido (2021): ultimate against superposed strength of circular tubes."""

from __future__ import annotations

import itertools
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import fibersec as fs
from fibersec._checks import Floats
from fibersec.plots import style
from validation import agreement
from validation.pages import panels, picture, table, write_page

D = 600.0  # every result is a ratio, and does not depend on it
SLENDERNESS, FY, FC, EPS_CU = (20, 60, 100), (325, 440), (36, 60, 90), (0.004, 0.008)
# Axial ratios. At 1 both moments vanish, and their ratio has no meaning.
_LEVELS = np.linspace(0.0, 0.99, 199)


class Case(NamedTuple):
    """One section of the paper's grid."""

    slenderness: int
    fy: int
    fc: int

    @property
    def eps0(self) -> float:
        """fc / Ec. The paper does not print the unit weight in Ec."""
        weight = 23 if self.fc <= 36 else 24
        return self.fc / (33500 * (weight / 24) ** 2 * (self.fc / 60) ** (1 / 3))

    def section(self, integration: str = "exact", law: str = "linear") -> fs.Section:
        """Return the section."""
        steel, concrete = fs.Steel(self.fy), fs.Concrete(self.fc, self.eps0, law)
        return fs.circular_cft(D, D / self.slenderness, steel=steel, concrete=concrete, integration=integration)

    def __str__(self) -> str:
        return f"D/t {self.slenderness}, fy {self.fy}, fc {self.fc}"


GRID = tuple(itertools.starmap(Case, itertools.product(SLENDERNESS, FY, FC)))


class Finding(NamedTuple):
    """A figure that the paper states, ours, and the section of the grid that gives it."""

    what: str
    published: float
    value: float
    case: Case


def findings(way: str) -> list[Finding]:
    """Return the paper's ten figures from its full grid, by "closed" form, "exact" integration or "fiber"."""
    peak, simple, ultimate = {}, {}, {}
    for case in GRID:
        properties = case.section().properties
        core_squash = properties.parts["core"].squash_load
        # The peak lies at half of the core's squash load, and simple superposition has a corner at all of it.
        N = np.array([*(_LEVELS * properties.squash_load), core_squash / 2, core_squash])
        strength = _strengths(case, way)
        plastic = strength(N, "plastic")
        peak[case] = plastic.max() / plastic[0]
        simple[case] = (strength(N, "simple-superposition") / plastic).min()
        for eps_cu in EPS_CU:
            ultimate[eps_cu, case] = (strength(N, fs.methods.StrainLimit(eps_cu)) / plastic).min()

    def extreme(what: str, published: float, pick: Any, values: dict[Case, float]) -> Finding:
        case = pick(values, key=values.get)
        return Finding(what, published, float(values[case]), case)

    found = [
        extreme("smallest peak M / M at N = 0", 1.03, min, peak),
        extreme("largest peak M / M at N = 0", 2.35, max, peak),
    ]
    for eps_cu, published in zip(EPS_CU, (0.73, 0.87), strict=True):
        values = {case: ultimate[eps_cu, case] for case in GRID if case.fy == 440}
        found.append(extreme(f"smallest ultimate / plastic, fy 440, εcu {eps_cu}", published, min, values))
    cases = [Case(slenderness, 325, fc) for slenderness in (20, 100) for fc in FC]
    for case, published in zip(cases, (0.91, 0.87, 0.85, 0.78, 0.75, 0.73), strict=True):
        found.append(Finding("smallest simple / generalized", published, float(simple[case]), case))
    return found


def ring_difference(slenderness: float, fy: float = 325.0) -> float:
    """Return the thin ring's largest error in M at equal neutral axis, as a share of the tube's plastic moment."""
    t, xn = D / slenderness, np.geomspace(1e-4, 2, 800) * D
    closed = fs.closed_form.susuki(D, t, fy=fy, fc=60, eps0=0.002, xn=xn)
    tube = fs.Section([fs.Part(fs.shapes.ring(D, t), fs.Steel(fy))], integration="exact")
    true = tube.forces(0.004 * (1 - (D / 2 - t) / xn), 0.004 / xn)[1]
    return float(np.abs(closed.tube_M - true).max() / fs.strength(tube, method="plastic").M)


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    rows = [
        [
            *(exact.what, exact.case, f"{exact.published:.2f}"),
            *(f"{found.value:.4f}" for found in (closed, exact, fibers)),
            f"{exact.value - exact.published:+.4f}",
        ]
        for closed, exact, fibers in zip(*map(findings, ("closed", "exact", "fiber")), strict=True)
    ]
    slenderness = (20, 40, 60, 100)
    write_page(
        docs,
        "susuki",
        """# Susuki & Kido (2021): ultimate and superposed strength of circular tubes

The paper compares three strengths, and each is a [method](../methods.md) of fibersec. The generalized superposed
strength is `"plastic"`, the simple superposed strength is `"simple-superposition"`, and the ultimate strength is
`"strain-limit"`. The paper's formulas are [`closed_form.susuki`](../closed-forms.md).

## The paper's results

The paper studies every combination of D/t = 20, 60, 100; fy = 325, 440 MPa; fc = 36, 60, 90 MPa; and εcu = 0.004,
0.008. The concrete is linear up to a strain of fc / Ec, with `Ec = 33500 (γ/24)² (fc/60)^(1/3)`. The paper does not
give the unit weight γ. It is taken here as 23 kN/m³ for fc = 36 MPa, and as 24 kN/m³ otherwise.

Each result is a ratio of two moments, [calculated in three ways](index.md#terms). The smallest and largest values are
taken over the paper's sections, and over axial forces from 0 to 0.99 of the squash load. In the column "closed form",
the ultimate strength takes the tube as a thin ring, as the paper does. The plastic strengths use the true annulus.""",
        table(["result", "section", "paper", "closed form", "exact", "fibers", "exact - paper"], rows),
        picture(docs, "susuki-curves", _curves(), "Dimensionless N-M curves"),
        "These plots correspond to the paper's figures 5 to 7, for fy = 325 MPa. The dots are the closed form.",
        picture(docs, "susuki-ultimate", _ratios(False), "Ultimate over plastic moment against the axial ratio"),
        "These plots correspond to figures 8 and 9. The smallest values that the paper quotes are for fy = 440 MPa. "
        "With fy = 325 MPa and fc = 90 MPa, the ratio is a little lower near the squash load.",
        picture(docs, "susuki-simple", _ratios(True), "Simple over generalized strength against the axial ratio"),
        "These plots correspond to figure 10.",
        picture(docs, "susuki-laws", _laws(), "Linear and parabolic concrete"),
        "These plots correspond to the two figures of the paper's appendix.",
        f"""## Closed form, exact integration and fibers

The table covers {agreement.SECTIONS} random sections. Points lie inside each range of the neutral axis and on its
borders.

- Exact integration is compared with the formulas for the tube and for the core separately, at the same neutral axis.
  The error is a fraction of that part's peak N or M. For the tube, the integration is over a ring whose thickness is
  two millionths of its radius.
- The default mesh is that of the real section. It is compared with exact integration at equal N. The error is a
  fraction of the peak moment.""",
        agreement.errors_table(agreement.worst(agreement.susuki_samples())),
        "The thin ring is itself an approximation of the tube. The next table gives its largest error in the tube's "
        "moment at the same neutral axis, as a fraction of the tube's plastic moment. It is for fy = 325 MPa and εcu "
        "= 0.004.",
        table(["D/t", *map(str, slenderness)], [["error", *(f"{ring_difference(s):.2%}" for s in slenderness)]]),
        "The last table checks the plastic formulas for rectangular tubes with sharp corners and for circular tubes, "
        "at equal N.",
        agreement.errors_table(agreement.worst(agreement.plastic_samples())),
        """## Corrections and limits

The paper was read as a [machine-read text](../sources.md), so an error below may not be in the printed paper.

- Equations (4) and (8) must be `x = -r cos θ`, but the text has a factor of 1/2. The second line of (4) must refer to
  the point that yields in tension.
- In the moment of equation (2), the last term must be `- xn sin θy`. The text has a plus sign.
- The formulas of the appendix lack a factor of 2, and have two signs reversed. The corrected formulas follow. In them,
  `P = xn² - 2 xm xn`, `w = 1 / (xm - xn)²` and `[f] = f(θn) - f(θm)`, with θn = π in range II.

```text
g2 = [θ - sin(2θ)/2]    g4 = [θ - sin(4θ)/4]    s3 = [sin³θ]    s5 = [sin⁵θ]
N = fc cx² { 2w (P g2/2 - 2 xm cx s3/3 - cx² g4/8) + θm - sin(2θm)/2 }
M = fc cx³ { 2w ((P - cx²) s3/3 + cx² s5/5 - cx xm g4/4) + (2/3) sin³θm }
```

εcu must be greater than both fy / Es and the strain at the concrete's peak stress. Otherwise the closed form raises an
error.""",
    )


def _strengths(case: Case, way: str) -> Callable[[Floats, Any], Floats]:
    """Return the moment as a function of N and the method."""
    if way != "closed":
        section = case.section(way)
        return lambda N, method: fs.strength(section, N, method=method).M
    t = D / case.slenderness

    def closed(N: Floats, method: Any) -> Floats:
        if isinstance(method, fs.methods.StrainLimit):
            return fs.closed_form.susuki(D, t, fy=case.fy, fc=case.fc, eps0=case.eps0, eps_cu=method.eps_cu, N=N).M
        if method == "plastic":
            return fs.closed_form.plastic_circular(D, t, fy=case.fy, fc=case.fc, N=N).M
        # A part stands alone when the other has next to no strength.
        core_N = N.clip(0, case.fc * np.pi * (D / 2 - t) ** 2)
        tube = fs.closed_form.plastic_circular(D, t, fy=case.fy, fc=1e-12, N=N - core_N)
        return tube.M + fs.closed_form.plastic_circular(D, t, fy=1e-12, fc=case.fc, N=core_N).M

    return closed


def _grid_of_panels(xlabel: str, ylabel: str) -> tuple[Figure, list[tuple[Any, int, int]]]:
    figure, grid = panels(3, 3, (8.0, 7.2), sharex=True, sharey=True)
    cells = [(ax, *pair) for ax, pair in zip(grid.flat, itertools.product(SLENDERNESS, FC), strict=True)]
    for ax, slenderness, fc in cells:
        style.axes(ax, xlabel, ylabel, f"D/t = {slenderness}, fc = {fc} MPa").label_outer()
    return figure, cells


def _legend_below(figure: Figure) -> Figure:
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=3, fontsize=8.5, frameon=False, handlelength=2.8)
    return figure


def _draw_curve(ax: Any, section: fs.Section, method: Any, label: str) -> tuple[float, float]:
    """Draw a dimensionless curve, and return the units of its M and N."""
    units = fs.strength(section, method="plastic").M, section.properties.squash_load
    curve = fs.interaction(section, method=method, points=300)
    ax.plot(curve.M / units[0], curve.N / units[1], label=label, **style.line_style(ax))
    return units


def _curves() -> Figure:
    figure, cells = _grid_of_panels("M / plastic M at N = 0", "N / squash load")
    for ax, slenderness, fc in cells:
        case = Case(slenderness, 325, fc)
        section = case.section("fiber")
        M0, N0 = _draw_curve(ax, section, "plastic", "generalized (plastic)")
        _draw_curve(ax, section, "simple-superposition", "simple")
        for eps_cu in EPS_CU:
            _draw_curve(ax, section, fs.methods.StrainLimit(eps_cu), f"ultimate, εcu = {eps_cu}")
        n = np.linspace(0, 0.9, 10)
        ax.plot(_strengths(case, "closed")(n * N0, fs.methods.StrainLimit()) / M0, n, ".", color=style.INK)
    return _legend_below(figure)


def _ratios(simple: bool) -> Figure:
    figure, cells = _grid_of_panels("N / squash load", "Simple / generalized M" if simple else "Ultimate / plastic M")
    methods = {"": "simple-superposition"} if simple else {f", εcu = {e}": fs.methods.StrainLimit(e) for e in EPS_CU}
    for (ax, slenderness, fc), (note, method), fy in itertools.product(cells, methods.items(), FY):
        case = Case(slenderness, fy, fc)
        strength, N = _strengths(case, "exact"), _LEVELS * case.section().properties.squash_load
        ratio = strength(N, method) / strength(N, "plastic")
        ax.plot(_LEVELS, ratio, label=f"fy = {fy} MPa{note}", **style.line_style(ax))
    return _legend_below(figure)


def _laws() -> Figure:
    figure, pair = panels(1, 2, (7.6, 4.2))
    for ax, case in zip(pair, (Case(20, 440, 36), Case(100, 325, 90)), strict=True):
        style.axes(ax, "M / plastic M at N = 0", "N / squash load", str(case))
        _draw_curve(ax, case.section("fiber"), "plastic", "plastic")
        for eps_cu, law in itertools.product(EPS_CU, ("linear", "parabola")):
            _draw_curve(ax, case.section("fiber", law), fs.methods.StrainLimit(eps_cu), f"{law}, εcu = {eps_cu}")
    return _legend_below(figure)
