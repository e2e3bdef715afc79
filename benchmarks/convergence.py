"""Closed form, exact integration and fibers: error and time as the mesh is refined."""

from __future__ import annotations

import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fibersec as fs
from fibersec.plots import style
from validation.pages import panels, picture, table

DOCS = Path(__file__).resolve().parent.parent / "docs"
FY, FC = 325, 60
_ROUNDING = 1e-16


class Case(NamedTuple):
    """A section, a method and a direction for which there is a closed form."""

    title: str
    build: Callable[..., fs.Section]
    method: str
    angle: float
    closed: Callable[..., Any]


class Run(NamedTuple):
    """One way to find a curve. `fibers` is 0 where there is no mesh."""

    way: str
    fibers: int
    error: float
    first: float  # seconds, with the section built and meshed
    again: float


CASES = (
    Case(
        "Square, Fujinaga, 0°",
        partial(fs.rectangular_cft, 400, 400, 9),
        "fujinaga",
        0.0,
        partial(fs.closed_form.fujinaga, 400, 400, 9),
    ),
    Case(
        "Oblong, Fujinaga, 0°",
        partial(fs.rectangular_cft, 400, 250, 9),
        "fujinaga",
        0.0,
        partial(fs.closed_form.fujinaga, 400, 250, 9),
    ),
)
# Stress blocks are integrated exactly on any section.
UNMESHED = (
    Case(
        "Rounded square, plastic, 45°",
        partial(fs.rectangular_cft, 400, 400, 12, 30),
        "plastic",
        45.0,
        partial(fs.closed_form.hirade_plastic, 400, 12, 30),
    ),
    Case(
        "Circle, plastic",
        partial(fs.circular_cft, 400, 12),
        "plastic",
        0.0,
        partial(fs.closed_form.plastic_circular, 400, 12),
    ),
)


def runs(case: Case, meshes: list[int], repeats: int) -> list[Run]:
    """Return the closed form by N and by neutral axis, exact integration, and then each mesh."""
    build = partial(case.build, steel=fs.Steel(FY), concrete=fs.Concrete(FC))
    N = np.linspace(0.0, 0.9, 100) * build().properties.squash_load
    closed = partial(case.closed, fy=FY, fc=FC, N=N)
    truth = closed().M

    def seconds(task: Callable[[], object]) -> float:
        return min(timeit.repeat(task, number=1, repeat=repeats))

    def run(way: str, **options: Any) -> Run:
        solve, section = partial(fs.strength, N=N, angle=case.angle, method=case.method), build(**options)
        error = float(np.abs(solve(section).M - truth).max() / truth.max())
        fibers = len(section.fibers) if way == "fibers" else 0
        return Run(way, fibers, error, seconds(lambda: solve(build(**options))), seconds(lambda: solve(section)))

    by_axis = partial(case.closed, fy=FY, fc=FC, xn=closed().xn)
    formulas = [
        Run(f"closed form, given {given}", 0, 0.0, *[seconds(task)] * 2)
        for given, task in (("N", closed), ("xn", by_axis))
    ]
    return [*formulas, run("exact", integration="exact"), *(run("fibers", fibers=mesh) for mesh in meshes)]


def order(found: list[Run]) -> float:
    """Return p in error ∝ (cell size)^p, fitted over the meshes."""
    fibers, errors = np.log([(run.fibers, run.error) for run in found if run.fibers]).T
    return float(-2 * np.polyfit(fibers, errors, 1)[0])


def measure(quick: bool = False) -> str:
    """Return the Markdown section."""
    meshes = [150, 600, 2400] if quick else [150, 600, 2400, 9600, 38400, 153600]
    results = {case.title: runs(case, meshes, 2 if quick else 9) for case in CASES}
    figure, row = panels(1, len(CASES), (7.5, 3.8), sharex=True, sharey=True)
    for ax, (title, found) in zip(row, results.items(), strict=True):
        _draw(ax, title, found)
    style.legend(row[0], loc="center left")
    unmeshed = {case.title: runs(case, [], 2 if quick else 9) for case in UNMESHED}
    rows = [
        [
            title if run is found[0] else "",
            f"{run.fibers:,} fibers" if run.fibers else run.way,
            "the reference" if run in found[:2] else f"{run.error:.1e}",
            f"{1e3 * run.first:.2f}",
            f"{1e3 * run.again:.2f}",
        ]
        for title, found in (results | unmeshed).items()
        for run in found
    ]
    orders = " and ".join(f"{order(found):.1f}" for found in results.values())
    return "\n\n".join(
        [
            "## Closed form, exact integration and fibers",
            "Each run finds the strength of a 400 mm tube at 100 axial forces, from 0 to 0.9 of the squash load. The "
            f"materials have fy = {FY} MPa and fc = {FC} MPa. The error is the largest difference from the closed "
            "form, as a fraction of the peak moment. Each time is the shortest of several runs.",
            "The third mesh of each section is the default. `plastic` never uses a mesh. The closed forms are "
            "written in plain NumPy. When they are given N instead of the neutral-axis depth xn, they find xn by "
            "bisection.",
            table(["section", "calculation", "error", "new section (ms)", "same section again (ms)"], rows),
            f"The error of a mesh is proportional to a power of the cell size. The fitted exponents are {orders} for "
            "the two meshed sections.",
            "" if quick else picture(DOCS, "convergence", figure, "Error against time", link="img"),
        ]
    )


def _draw(ax: Any, title: str, found: list[Run]) -> None:
    closed, _, exact, *meshed = found
    style.axes(ax, "Time with a new section (ms)", "Error / peak moment", title).set(xscale="log", yscale="log")
    times, errors = [1e3 * run.first for run in meshed], [run.error for run in meshed]
    ax.plot(times, errors, marker="o", markersize=4, label="fibers", **style.line_style(ax))
    ax.plot(1e3 * exact.first, max(exact.error, _ROUNDING), label="exact", **style.marker_style(ax))
    ax.axvline(1e3 * closed.first, label=closed.way, **style.line_style(ax))
    ax.label_outer()


if __name__ == "__main__":
    print(measure())
