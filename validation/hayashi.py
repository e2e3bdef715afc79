"""Hayashi et al.'s five cantilevers: measured, the paper's estimate, and ours."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import fibersec as fs
from validation.pages import panels, picture, table, write_page

L, WIDTH, WALL = 1100.0, 150.0, 6.0
RADIUS = 24.0  # of the square tubes, which the text does not give


class Specimen(NamedTuple):
    """Tables 1 to 3. Each pair is the measured value and the paper's estimate, in kNm, % and 1000 kNm²."""

    fy: float
    fc: float
    N0: float  # kN
    axial_ratio: float
    EI: tuple[float, float]
    My: tuple[float, float]
    Md: tuple[float, float]
    Dd: tuple[float, float]
    Mu: tuple[float, float]
    Du: tuple[float, float]


SPECIMENS = {
    "H-25C": Specimen(788, 82.3, 3325, 0.25, (1.47, 1.47), (54.0, 63.1),
                      (68.6, 80.3), (2.19, 2.71), (140.3, 122), (4.9, 5.1)),
    "H-0C": Specimen(788, 42.4, 2745, 0.0, (1.48, 1.73), (42.1, 39.7),
                     (74.4, 74.1), (2.26, 2.39), (128.1, 112), (5.3, 4.0)),
    "C-25C": Specimen(387, 79.0, 2236, 0.25, (1.63, 1.73), (28.6, 47.3),
                      (28.6, 47.3), (0.71, 1.11), (88.6, 70), (2.6, 2.5)),
    "H-25R": Specimen(788, 77.1, 4102, 0.25, (2.31, 2.46), (86.8, 74.5),
                      (104.6, 100.7), (1.82, 2.02), (173.5, 156), (3.4, 3.7)),
    "C-25R": Specimen(387, 74.5, 2777, 0.25, (2.19, 2.20), (53.2, 62.4),
                      (53.2, 62.4), (0.99, 1.15), (97.4, 91), (2.1, 2.4)),
}  # fmt: skip
# A quantity's unit, and what turns our value into it.
UNITS = {"EI": ("1000 kNm²", 1e-12), "My": ("kNm", 1e-6), "Md": ("kNm", 1e-6), "Mu": ("kNm", 1e-6)}
UNITS |= {"Dd": ("%", 100.0), "Du": ("%", 100.0)}
_NOTABLE = 0.02  # a larger difference from the paper is marked in the table


def section(name: str) -> fs.Section:
    """Return a specimen's section; names that end in C are circular."""
    steel, concrete = fs.Steel(SPECIMENS[name].fy), fs.Concrete(SPECIMENS[name].fc)
    if name.endswith("C"):
        return fs.circular_cft(WIDTH, WALL, steel=steel, concrete=concrete, integration="exact")
    return fs.rectangular_cft(WIDTH, WIDTH, WALL, RADIUS, steel=steel, concrete=concrete, integration="exact")


def skeleton(name: str, first_yield: str = "beta") -> Any:
    """Return our skeleton of a specimen, under the axial force of its test."""
    N = 1e3 * SPECIMENS[name].axial_ratio * SPECIMENS[name].N0
    return fs.skeleton(section(name), N, L, first_yield=first_yield)


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    ours = {name: skeleton(name) for name in SPECIMENS}
    exact = {name: skeleton(name, "exact") for name in SPECIMENS}
    rows = []
    for name, specimen in SPECIMENS.items():
        rows.append(_row("N0, kN", name, "", specimen.N0, section(name).properties.squash_load / 1e3))
    for name, specimen in SPECIMENS.items():
        measured, paper = (My / Md for My, Md in zip(specimen.My, specimen.Md, strict=True))
        rows.append(_row("β = My/Md", name, f"{measured:.3f}", paper, ours[name].beta))
    for quantity, (unit, scale) in UNITS.items():
        for name, specimen in SPECIMENS.items():
            measured, paper = getattr(specimen, quantity)
            rows.append(
                _row(f"{quantity}, {unit}", name, f"{measured:g}", paper, scale * getattr(ours[name], quantity))
            )
    further = [
        (name, s.My[0], ours[name].My / 1e6, exact[name].My / 1e6, s.Mu[0], ours[name].fiber_M[-1] / 1e6)
        for name, s in SPECIMENS.items()
    ]
    write_page(
        docs,
        "hayashi",
        "# Hayashi et al. (2015): skeleton curves",
        "The authors tested five cantilevers of filled tubes under cyclic load. The tubes were 150 mm wide, 6 mm "
        "thick and 1,100 mm long. This page compares "
        "[`fs.skeleton`](../members.md#the-skeleton-curve-of-a-cantilever) with the measured values and the "
        "estimates in the paper's Tables 1 to 3. No input was adjusted to improve the agreement.",
        "In a specimen's name, the first letter gives the steel: H has fy = 788 MPa, and C has 387 MPa. The number "
        "is the axial force in % of the squash load N0. The last letter is C for a circular tube and R for a square "
        "tube.",
        picture(docs, "validation-hayashi", _figure(ours), "Moment against drift for the five specimens"),
        _ASSUMPTIONS.format(radius=RADIUS),
        "## Against the paper",
        "EI is the elastic bending stiffness. My is the moment at first yield of either material, Md the moment at "
        "which the tube yields, and Mu the full plastic moment. Dd and Du are the drifts at Md and Mu. The measured "
        "Mu is the peak of the test. The measured Du is the drift at which the test reached the paper's estimate of "
        f"Mu. The last column marks a difference of more than {_NOTABLE:.0%} from the paper's estimate.",
        table(("quantity", "specimen", "measured", "paper", "fibersec", "fibersec / paper", ""), rows),
        _DIFFERENCES,
        "## Exact first yield, and the fiber curve",
        'The table gives My by the paper\'s factor β, and by `first_yield="exact"`. The fiber curve uses the default '
        "laws, which have no hardening or confinement. Its peak is therefore near the plastic moment, and below the "
        "measured peak. Moments are in kNm.",
        table(("specimen", "measured My", "My by β", "exact My", "measured peak", "fiber peak"), further),
    )


def _row(quantity: str, name: str, measured: str, paper: float, ours: float) -> tuple[Any, ...]:
    mark = "**differs**" if abs(ours / paper - 1) > _NOTABLE else ""
    return quantity, name, measured, float(paper), ours, f"{ours / paper:.3f}", mark


def _figure(ours: dict[str, Any]) -> Any:
    from fibersec.plots import style

    figure, grid = panels(2, 3, (9.0, 5.6))
    for ax, (name, specimen) in zip(grid.flat, SPECIMENS.items(), strict=False):
        style.axes(ax, "Drift (%)", "Base moment (kNm)", name)
        curve = ours[name]
        ax.plot(100 * curve.drift, curve.M / 1e6, label="fibersec, skeleton", **style.line_style(ax))
        ax.plot(100 * curve.fiber_drift, curve.fiber_M / 1e6, label="fibersec, fiber curve", **style.line_style(ax))
        paper = (specimen.Dd[1], specimen.Du[1]), (specimen.Md[1], specimen.Mu[1])
        ax.plot(*paper, label="the paper's (Dd, Md), (Du, Mu)", **style.marker_style(ax))
        # The measured Du is the drift at which the test reached the paper's estimate of Mu.
        tested = (specimen.Dd[0], specimen.Du[0]), (specimen.Md[0], specimen.Mu[1])
        ax.plot(*tested, label="points on the measured curve", markerfacecolor="none", **style.marker_style(ax))
        ax.axhline(specimen.Mu[0], color=style.GREY, linestyle=":", label="measured peak")
        ax.set(xlim=(0, 6), ylim=(0, 185))
    grid.flat[-1].axis("off")
    grid.flat[-1].legend(*grid.flat[0].get_legend_handles_labels(), loc="center", frameon=False, fontsize=9)
    return figure


_ASSUMPTIONS = """
## Assumptions and corrections

The paper was read as a [machine-read text](../sources.md), so a gap or an error below may not be in the printed paper.

- The text does not give the outer corner radius of the square tubes. It is taken as {radius:g} mm.
- The text does not give the factors k1 and k2 or the unit mass in the formula for Ec. They are taken as 1, 1 and
  2.4 t/m³.
- The text has η = D/(D − t), and uses Ec for the axial strain. The paper's own tables follow η = D/(D − 2t) and
  0.75 Ec, as the rows for β show. fibersec follows the tables.
"""
_DIFFERENCES = """
## The rows that differ

- **EI and the drifts.** Es Is + Ec Ic for the stated sizes is greater than the paper's values, which are close to the
  measured secant stiffness. The cause is not known. Drifts are proportional to 1/EI, so fibersec's drifts are smaller
  than the paper's estimates and than most measured values. Do not take them as upper bounds.
- **Mu of the circular tubes.** fibersec gives the plastic moment with no confinement. The paper also says that it
  ignores confinement, but its values are higher. The difference is about the size of the AIJ allowance for confinement.
- **Md and My of the square tubes.** The cause is not known. The same formula reproduces the values of the circular
  tubes.
- **N0 of the square tubes.** The value depends on the corner radius, which is assumed.
"""
