"""Hirade, Kaneko, Nakayama & Odajima: the allowable moment at 45° of a square tube with rounded corners."""

from __future__ import annotations

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

import fibersec as fs
from fibersec.plots import style
from validation import agreement
from validation.pages import panels, picture, table, write_page

D, T, FY, EC = 250.0, 16.0, 527.0, 39078.0
STRAINS = ("tube, centre", "core, centre", "tube, φD/2", "core, φD/2", "flat", "corner", "core, edge")
FORCES = ("tube N", "core N", "tube M", "core M", "M")


class Row(NamedTuple):
    """A row of the paper's Table 3: strains in 1e-6, forces in kN and kNm, and None for a dash."""

    r: float
    corner_fy: float
    fc: float
    N: float
    strains: tuple[int | None, ...]
    forces: tuple[int, ...]

    def section(self) -> fs.Section:
        """Return the row's section."""
        corners, concrete = fs.Steel(self.corner_fy) if self.r else None, fs.Concrete(self.fc, E=EC)
        return fs.rectangular_cft(D, D, T, self.r, steel=fs.Steel(FY), corner_steel=corners, concrete=concrete)

    def closed(self) -> fs.closed_form.ElasticSolution:
        """Return the row by the closed form."""
        given: dict[str, Any] = {"fy": FY, "corner_fy": self.corner_fy, "fc": self.fc, "Ec": EC}
        return fs.closed_form.hirade_allowable(D, T, self.r, N=self.N * 1e3, **given)


TABLE_3 = (
    Row(0, 527, 144.4, 8956, (1427, 2463, 809, 0, 2571, None, 2463), (4381, 4575, 182, 0, 182)),
    Row(0, 527, 169.5, 8956, (1168, 2892, 992, 0, 2571, None, 2892), (3586, 5370, 223, 0, 223)),
    Row(40, 527, 144.4, 8956, (1533, 2463, 810, 0, 2495, 2571, 2463), (4429, 4527, 165, 0, 165)),
    Row(40, 634, 144.4, 8956, (1533, 2463, 874, 0, 2571, 2653, 2463), (4429, 4527, 178, 0, 178)),
    Row(40, 634, 169.5, 8956, (1260, 2891, 1103, 0, 2571, 2674, 2892), (3642, 5314, 224, 0, 224)),
    Row(0, 527, 144.4, 2951, (0, 1589, 1818, 709, 2571, None, 2463), (0, 2951, 409, 42, 451)),
    Row(0, 527, 169.5, 2951, (0, 1589, 1818, 1056, 2571, None, 2892), (0, 2951, 409, 62, 472)),
    Row(40, 527, 144.4, 2951, (0, 1606, 2006, 743, 2571, None, 2463), (0, 2951, 408, 43, 451)),
    Row(40, 634, 144.4, 2951, (0, 1606, 2164, 743, 2571, 2774, 2463), (0, 2951, 440, 43, 483)),
    Row(40, 634, 169.5, 2951, (0, 1606, 2164, 1115, 2571, 2774, 2892), (0, 2951, 440, 64, 504)),
)


def computed(row: Row) -> tuple[list[float], list[float], str]:
    """Return the row's strains and forces by the method, in the table's units, and the part that governs."""
    section = row.section()
    result = fs.strength(section, row.N * 1e3, 45, method="allowable-short")
    tube, core = result.parts["tube"], result.parts["core"]
    reach = {p.name: o.reach(0.5**0.5, 0.5**0.5) for p, o in zip(section.parts, section.outlines, strict=True)}
    bend, core_bend = np.hypot(tube.kx, tube.ky), np.hypot(core.kx, core.ky)
    flat, corner = (tube.eps0 + bend * reach.get(name, np.nan) for name in ("tube", "corners"))
    if row is TABLE_3[7]:
        flat = corner  # the paper lists this row's greatest steel strain under the flats, with a dash for the corner
    strains = tube.eps0, core.eps0, bend * D / 2, core_bend * D / 2, flat, corner, core.eps0 + core_bend * reach["core"]
    forces = [(result.N - core.N) / 1e3, core.N / 1e3, (result.M - core.M) / 1e6, core.M / 1e6, result.M / 1e6]
    return [1e6 * strain for strain in strains], forces, result.details["governing_part"]


def write(docs: Path, data: Path | None) -> None:
    """Regenerate the page."""
    moments, forces, strains, largest = [], [], [], 0.0
    for case, row in enumerate(TABLE_3):
        our_strains, our_forces, part = computed(row)
        closed = row.closed()
        meshed = float(agreement.elastic_on_mesh(row.section(), closed)[1])
        inputs = case, f"{row.r:g}", f"{row.corner_fy:g}" if row.r else "", f"{row.fc:g}", f"{row.N:g}"
        moments.append([*inputs, row.forces[-1], *agreement.beside(closed.M, our_forces[-1] * 1e6, meshed)])
        governs = "flat" if part == "tube" and row.r else "corner"
        forces.append([case, *map(_pair, our_forces[:-1], row.forces), governs])
        strains.append([case, *map(_pair, our_strains, row.strains)])
        pairs = zip(our_strains + our_forces, row.strains + row.forces, strict=True)
        largest = max(largest, *(abs(ours - theirs) for ours, theirs in pairs if theirs is not None))
    at_zero = [
        fs.strength(TABLE_3[3].section(), 0, 45, method=fs.methods.AllowableShort(superposition=kind)).M / 1e6
        for kind in ("generalized", "simple")
    ]
    write_page(
        docs,
        "hirade",
        f"""# Hirade, Kaneko, Nakayama & Odajima: allowable moment at 45°

The paper shows how the corner radius affects the long-term and short-term allowable moments of square filled tubes at
45°. The [methods](../methods.md#allowable-strength) are `"allowable-short"` and `"allowable-long"`. The paper's
formulas are [`closed_form.hirade_allowable` and `hirade_plastic`](../closed-forms.md).

## Table 3

The tube is 250 × 250 × 16 mm. Its flat walls have fy = 527 MPa, Es is 205000 MPa, and Ec is 39078 MPa. fc = 169.5 MPa
is the paper's confined strength, which is taken as given. No force or strain below differs from the paper's by more
than {largest:.2f} of a unit in the last printed digit.

The first table gives the moment in kNm, [calculated in three ways](index.md#terms). Each error is relative to the
closed form. The allowable methods always integrate exactly. So the column "fibers" is the sum over the default mesh at
the strain planes of the closed form.""",
        table(["case", "r (mm)", "corner fy", "fc", "N (kN)", "paper", *agreement.BESIDE], moments),
        "The second table gives the axial force (kN) and the moment (kNm) of each part, with the paper's values in "
        "brackets. The last column says where the steel reaches its allowable stress.",
        table(["case", *FORCES[:-1], "governs"], forces),
        "The third table gives the compressive strains in units of 1e-6, with the paper's values in brackets. φ is "
        "the curvature of the part.",
        table(["case", *STRAINS], strains),
        picture(docs, "hirade-shares", _shares(), "The parts' moments and strain planes along the curve of case 3"),
        "These plots correspond to the paper's figures 4 and 5, and show case 3. Over wide ranges of N, one part "
        "stays at a corner of its own N-M curve: either the tube carries no axial force, or the core is in uniform "
        "compression.",
        "**fibersec differs from the paper near N = 0.** The paper says that the compressed zone of the core "
        "vanishes as N falls to zero. fibersec finds a larger moment when the core stays in compression and the tube "
        f"carries the balancing tension. At N = 0 this gives {at_zero[0]:.0f} kNm. The tube alone gives "
        f'{at_zero[1]:.0f} kNm, and so does `superposition="simple"`. Table 3 has no row in this range.',
        picture(docs, "hirade-corners", _corners(), "N-M curves with sharp, round, and stronger round corners"),
        "This plot corresponds to figure 6. Taking the corners as sharp is safe at low axial force, but unsafe at "
        "high axial force.",
        f"""## Closed form, exact integration and fibers

The table covers {agreement.SECTIONS} random tubes. Their corners range from sharp to fully round, and have their own
yield stress. The formulas divide the section into trapezoids and circular segments, and neutral axes lie inside every
such piece and at its ends. Moments are compared at equal N, and errors are fractions of the peak moment. "The optimum"
is the division of N between tube and core that gives the largest moment. In those rows, the mesh is summed at the
strain planes of the closed form.""",
        agreement.errors_table(agreement.worst(agreement.hirade_samples())),
        """## Corrections and limits

The paper was read as a [machine-read text](../sources.md), so an error below may not be in the printed paper.

- Table 2 of the text is garbled, and its `r` stands for the inner radius. fibersec derives the trapezoids and circular
  segments from the geometry, and integrates each by equations (8) to (22) and (30) to (33).
- In case 7, the text gives a strain of 2571 for the flats and a dash for the corners. That strain is in fact at the tip
  of the corner, which governs in this case. The table above shows it under "flat", as the text does.
- The paper takes tension as positive. fibersec takes compression as positive.
- `hirade_plastic` applies uniform stress to the same trapezoids and segments. The authors published their own plastic
  formulas in an earlier paper, and `hirade_plastic` was not checked against that paper.
- The laboratory test in section 4 of the paper is not compared here.""",
    )


def _pair(ours: float, theirs: int | None) -> str:
    return "" if theirs is None else f"{ours:z.1f} ({theirs})"


def _shares() -> Figure:
    curve = fs.interaction(TABLE_3[3].section(), 45, method="allowable-short", points=400)
    figure, (moments, planes) = panels(1, 2, (8.0, 4.4), sharey=True)
    curve.plot(moments, label="whole section")
    for name, label in (("tube", "flats"), ("corners", "corners"), ("core", "core")):
        moments.plot(curve.parts[name].M / 1e6, curve.N / 1e3, label=label, **style.line_style(moments))
    style.legend(moments)
    style.axes(planes, "Strain (%)", "")
    for name in ("tube", "core"):
        share = curve.parts[name]
        for label, strain in (("strain at centre", share.eps0), ("φD/2", np.hypot(share.kx, share.ky) * D / 2)):
            planes.plot(100 * strain[1:], curve.N[1:] / 1e3, label=f"{name}, {label}", **style.line_style(planes))
    planes.set_xlim(-0.7, 0.5)
    style.legend(planes, loc="upper left")
    return figure


def _corners() -> Figure:
    figure, ax = panels()
    for case, label in ((0, "sharp"), (2, "r = 40 mm"), (3, "r = 40 mm, corner fy = 634 MPa")):
        fs.interaction(TABLE_3[case].section(), 45, method="allowable-short", points=300).plot(ax, label=label)
    rows = [row for row in TABLE_3 if row.fc == 144.4]
    ax.plot([row.forces[-1] for row in rows], [row.N for row in rows], "o", color=style.INK, ms=4, label="Table 3")
    style.legend(ax)
    return figure
