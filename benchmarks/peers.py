"""fibersec beside OpenSeesPy, xara, structuralcodes and concreteproperties, at equal accuracy."""

from __future__ import annotations

import importlib.util
from pathlib import Path
from typing import Any

import numpy as np

import fibersec as fs
from benchmarks.programs import ANGLES, CURVATURES, Program
from benchmarks.programs.opensees import OpenSees, OpenSeesLayers, Xara
from benchmarks.programs.ours import Exact, Fibers
from benchmarks.programs.polygons import ConcreteProperties, Marin, Triangles
from benchmarks.timing import best_time, duration, section, threads, times_faster
from validation.pages import panels, picture, table

ACCURACY = 1e-3
RATIOS = (0.0, 0.3, 0.7)
STRENGTH, DIAGRAM, SURFACE = "one strength", "100-point N-M diagram", "36 × 50 surface"
CURVE, BUILD = "200-step moment-curvature", "new tube and one strength"
WORKLOADS = (STRENGTH, DIAGRAM, SURFACE, CURVE, BUILD)

Times = dict[str, dict[str, float]]


def measure(quick: bool = False) -> str:
    """Return the section on peers."""
    peers: list[Any] = [OpenSees, Xara, Marin, Triangles]
    if importlib.util.find_spec("concreteproperties") and not quick:
        peers.append(ConcreteProperties)
    ratios, details, layered = [], [], []
    figure, plots = panels(1, 2, (9.0, 3.8), sharey=True)
    with threads(1):
        for shape, ax in zip("RC", plots, strict=True):
            oracle, times, ladders = Oracle(shape), {}, {}
            for kind in (Fibers, Exact, *peers, OpenSeesLayers):
                setting, error, ladders[kind.name] = _coarsest(kind, shape, oracle)
                times[kind.name] = _times(kind, shape, setting, oracle, 0.1 if quick else 1.0)
                cells = (duration(times[kind.name][w]) if w in times[kind.name] else "–" for w in WORKLOADS)
                details.append([shape, kind.name, kind(shape, setting).describe(), f"{error:.3%}", *cells])
            ratios += _ratios(shape, times, [peer.name for peer in peers])
            leads = (times[OpenSeesLayers.name][w] / times[Fibers.name][w] for w in (STRENGTH, DIAGRAM, CURVE))
            layered.append([shape, *(f"{lead:.2g}" for lead in leads)])
            del ladders[OpenSeesLayers.name]
            _draw(ax, shape, ladders)
    docs = Path(__file__).resolve().parent.parent / "docs"
    caption = "Error against the time of a 100-point diagram, as each program's mesh is refined"
    return "\n\n".join(
        [
            "## Beside other programs",
            "The programs are compared at equal accuracy. Each uses its coarsest mesh whose error is within 0.1% of "
            "the peak moment. The error is checked for M at a given N, at 0° and 45°, and along the moment-curvature "
            "curve. All programs run in one process on one thread, with no cache of results. Each time is the "
            "shortest of repeated runs.",
            "The section is built before the timing starts, except in the workloads with a new tube. The time of "
            '"one strength" is the mean for N at 0, 0.3 and 0.7 of the squash load. For diagrams and surfaces, the '
            "other programs only integrate given strain planes. fibersec also solves for equal steps of N and for "
            "the direction of the moment. It detects and uses the symmetry of the section.",
            table(["section", "workload", "fibersec", "fastest other program", "times faster"], ratios),
            "The lead is smallest for one strength and for a new tube, because most of that time is spent in Python. "
            "Checking the input and building the section and the result take several times as long as the solution "
            "itself. `fs.batch` avoids this overhead.",
            "**The lead over a layered OpenSees model is smaller.** For bending about x alone, a user can divide the "
            "section into layers by hand, which makes OpenSeesPy much faster. The next table gives how many times "
            "faster fibersec is than that model.",
            table(["section", STRENGTH, DIAGRAM, CURVE], layered),
            "The last table gives the mesh, the error and the times of every program.",
            table(["section", "program", "mesh", "error", *WORKLOADS], details),
            "" if quick else picture(docs, "performance-peers", figure, caption, link="img"),
        ]
    )


class Oracle:
    """Exact integration, which the closed forms check, as the measure of every program's error."""

    def __init__(self, shape: str) -> None:
        self.section = section(shape, integration="exact")
        self.loads = [ratio * self.section.properties.squash_load for ratio in RATIOS]
        self.moments = fs.strength(self.section, self.loads).M
        self.curve = fs.moment_curvature(self.section, self.loads[1], curvature=CURVATURES).M
        self.peak = fs.interaction(self.section).M.max()

    def error(self, forces: Any) -> float:
        """Return the largest error of points N, Mx, My, in M at their own N and direction."""
        N, Mx, My = (np.ravel(values) for values in forces)
        N = N.clip(self.section.properties.tension_load, self.section.properties.squash_load)
        true = fs.strength(self.section, N, np.degrees(np.arctan2(My, Mx))).M
        return float(np.abs(np.hypot(Mx, My) - true).max() / self.peak)


def _coarsest(kind: Any, shape: str, oracle: Oracle) -> tuple[int, float, list[tuple[float, float]]]:
    """Return the first setting that is accurate enough, its error, and each tried setting's time and error."""
    ladder = []
    for setting in kind.settings:
        program: Program = kind(shape, setting)
        error = oracle.error(program.diagram()())
        seconds = best_time(program.diagram(), 0.05)
        if kind is not OpenSeesLayers and (error <= ACCURACY or seconds < 0.05):
            error = max(error, oracle.error(program.surface(8)()))
        if error <= ACCURACY and (run := program.moment_curvature(oracle.loads[1])):
            error = max(error, np.abs(run() - oracle.curve).max() / oracle.peak)
        if error <= ACCURACY:
            solve = program.strength()
            error = max(error, np.abs([solve(N) for N in oracle.loads] - oracle.moments).max() / oracle.peak)
        ladder.append((seconds, error))
        if error <= ACCURACY:
            return setting, error, ladder
    raise RuntimeError(f"{kind.name} is still {error:.3%} off on section {shape} at its finest setting")


def _times(kind: Any, shape: str, setting: int, oracle: Oracle, budget: float) -> dict[str, float]:
    program: Program = kind(shape, setting)
    solve = program.strength()
    times = {STRENGTH: best_time(lambda: [solve(N) for N in oracle.loads], budget) / len(RATIOS)}
    times[DIAGRAM] = best_time(program.diagram(), budget)
    if kind is not OpenSeesLayers:
        times[SURFACE] = best_time(program.surface(ANGLES), budget)
    if run := program.moment_curvature(oracle.loads[1]):
        times[CURVE] = best_time(run, budget)
    times[BUILD] = best_time(lambda: kind(shape, setting).strength()(oracle.loads[1]), budget)
    return times


def _ratios(shape: str, times: Times, peers: list[str]) -> list[list[str]]:
    compared = [(workload, workload, Fibers.name) for workload in (STRENGTH, DIAGRAM, SURFACE, CURVE)]
    compared += [(f"{BUILD}, exact", BUILD, Exact.name), (f"{BUILD}, meshed", BUILD, Fibers.name)]
    rows = []
    for label, workload, way in compared:
        theirs, peer = min((times[name][workload], name) for name in peers if workload in times[name])
        ours = times[way][workload]
        rows.append([shape, label, duration(ours), f"{duration(theirs)} ({peer})", times_faster(theirs, ours)])
    return rows


def _draw(ax: Any, shape: str, ladders: dict[str, list[tuple[float, float]]]) -> None:
    from fibersec.plots.style import GREY, axes, legend, marker_style

    axes(
        ax, "Time of a 100-point diagram (ms)", "Error in M (% of the peak)" if shape == "R" else "", f"Section {shape}"
    )
    for name, ladder in ladders.items():
        seconds, errors = np.array(ladder).T
        if name == Exact.name:  # it has no error to plot
            ax.axvline(1e3 * seconds[0], **marker_style(ax) | {"marker": "", "linestyle": "--"}, label=name)
        else:
            ax.loglog(1e3 * seconds, 100 * errors, **marker_style(ax) | {"markersize": 4}, label=name)
    ax.axhline(100 * ACCURACY, color=GREY, linewidth=0.8)
    if shape == "C":
        legend(ax, loc="upper left", bbox_to_anchor=(1.0, 1.0))
