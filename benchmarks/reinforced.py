"""A reinforced concrete section, beside genkai and version 0.1.0."""

from __future__ import annotations

import functools
from typing import Any

import genkai

import fibersec as fs
from benchmarks import loops
from benchmarks.loops import BARS, REINFORCED_METHOD, REINFORCED_N, reinforced
from benchmarks.release import released
from benchmarks.timing import best_time, duration, in_turns, threads, times_faster
from validation.pages import table

WAYS = ("exact", "fiber")


def measure(quick: bool = False) -> str:
    """Return the section on reinforced concrete."""
    budget, peer, N = 0.05 if quick else 0.3, _genkai(), REINFORCED_N
    diagram = functools.partial(fs.interaction, method=REINFORCED_METHOD, points=100)
    contour = functools.partial(fs.contour, N=N, method=REINFORCED_METHOD, points=48)
    strength = functools.partial(fs.strength, N=N, method=REINFORCED_METHOD)
    new = [loops.new_reinforced(way) for way in WAYS]
    workloads = {"new section and one strength": [lambda: _genkai().ultimate_bending(0.0, -N), *new]}
    for name, theirs, ours in [
        ("one strength", lambda: peer.ultimate_bending(0.0, -N), strength),
        ("100-point N-M diagram", lambda: peer.moment_interaction(0.0, 100), diagram),
        ("48-point contour", lambda: peer.biaxial(-N, 48), contour),
    ]:
        workloads[name] = [theirs, *(functools.partial(ours, reinforced(way)) for way in WAYS)]
    rows = []
    with threads(1), released() as old:
        for name, runs in workloads.items():
            theirs, *ours = in_turns(*(functools.partial(best_time, run, budget) for run in runs), rounds=5)
            rows.append([name, duration(theirs), *(f"{duration(own)} ({times_faster(theirs, own)})" for own in ours)])
        timers = [(timer, way) for way in WAYS for timer in (old, loops.seconds)]
        times = in_turns(*(functools.partial(timer, "new_reinforced", budget, integration=w) for timer, w in timers))
    difference = peer.ultimate_bending(0.0, -N).m_rd / strength(reinforced("exact")).M - 1
    return "\n\n".join(
        [
            "## Reinforced concrete",
            "The section is 500 × 500 mm with 12 bars of 25 mm, and the concrete follows the parabola-rectangle law. "
            "fibersec is compared with genkai, which is written in Rust. The number in brackets is how many times "
            "faster fibersec is.",
            "For the diagram, genkai integrates given strain planes, whereas fibersec solves for equal steps of N. "
            f"genkai treats a bar as a point. Its strength is {difference:.1%} higher, mostly because it does not "
            "subtract the area of the bars from the concrete.",
            table(["workload", "genkai", "fibersec, exact", "fibersec, default mesh"], rows),
            "Compared with version 0.1.0, building a new section and finding one strength is "
            f"{times_faster(*times[:2])} times faster with exact integration, and {times_faster(*times[2:])} times "
            "faster with a mesh.",
        ]
    )


def _genkai() -> Any:
    corners = [(-250, -250), (250, -250), (250, 250), (-250, 250)]
    section = genkai.ConcreteSection(corners, genkai.ConcreteMaterial.eurocode(30, gamma_c=1.0))
    section.add_bar_array_dia(BARS, 25, genkai.SteelMaterial.eurocode(500, gamma_s=1.0), confined=True)
    return section
