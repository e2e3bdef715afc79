"""A seeded sweep of moment-curvature analyses, in which every point and every stated reason is checked.

The checks use only `Section.forces` and the outlines: none of the solver's own reasoning.
"""

from __future__ import annotations

import math
import warnings
from collections import Counter
from pathlib import Path
from typing import NamedTuple

import numpy as np

import fibersec as fs
from fibersec.analysis.moment_curvature import MomentCurvature
from validation._cases import run_cases
from validation.pages import table, write_page

CASES = 10_000
SEED = 4
MAX_STRAIN = 0.05
MODELS = "sakino", "denavit-hajjar", "calibrated"
# Besides the models: the laws of steel and concrete.
LAWS = {
    "plateau": ({}, "parabola"),
    "hardening, Kent-Scott-Park": ({"hardening": 0.01}, "kent-scott-park"),
    "Ramberg-Osgood, brittle tension": ({"law": "ramberg-osgood"}, fs.laws.WithTension(brittle=True)),
}
KINDS = [*MODELS, *LAWS]
REASONS = ("max-strain", "zero-moment", "axial-capacity", "snap-through")


class Outcome(NamedTuple):
    kind: str
    reason: str
    points: int
    jumped: bool
    residual: float  # over the range of axial force
    peak_shift: float  # on halving the step, over the peak
    faults: list[str]


def make_case(number: int) -> tuple[str, fs.Section, float, dict[str, float]]:
    """Return a case's kind of laws, its section, its axial force and its direction."""
    random = np.random.default_rng([SEED, number])
    kind = KINDS[number % len(KINDS)]
    B, slenderness = random.uniform(150, 1000), math.exp(random.uniform(math.log(10), math.log(150)))
    steel, law = LAWS.get(kind, LAWS["plateau"])
    t = B / slenderness
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.RangeWarning)
        options = {
            "steel": fs.Steel(random.uniform(235, 960), **steel),
            "concrete": fs.Concrete(random.uniform(20, 180), law=law),
            "integration": random.choice(["fiber", "exact"]),
        }
        if (shape := random.integers(3)) == 0:
            section = fs.circular_cft(B, t, **options)
        else:
            D = B if shape == 1 else B * random.uniform(0.5, 1)
            section = fs.rectangular_cft(B, D, t, random.choice([0, 2.4 * t]), **options)
        if kind in MODELS:
            section = section.with_model(kind)
    least, most = fs.methods.Peak(MAX_STRAIN).axial_limits(section)
    share = random.choice([-0.99, 0.99]) if random.random() < 0.1 else random.uniform(-0.99, 0.99)
    angle = 45.0 * random.integers(8) if random.random() < 0.3 else random.uniform(0, 360)
    return (
        kind,
        section,
        share * (most if share > 0 else -least),
        {"angle" if random.random() < 0.7 else "na_angle": angle},
    )


def run_case(number: int) -> Outcome:
    """Analyse one case, and list what is wrong with the answer."""
    kind, section, N, direction = make_case(number)
    try:
        curve = fs.moment_curvature(section, N, **direction)
        finer = fs.moment_curvature(section, N, step=0.025, **direction)
    except fs.FibersecError as error:
        return Outcome(kind, type(error).__name__, 0, False, 0.0, 0.0, [str(error)])
    span = section.properties.squash_load - section.properties.tension_load
    lever, turn = section.tube.B / 2, math.radians(*direction.values())
    axial, Mx, My = section.forces(curve.eps0, curve.kx, curve.ky)
    errors = [axial - N, (Mx - curve.Mx) / lever, (My - curve.My) / lever]
    if "angle" in direction:
        errors.append((My * math.cos(turn) - Mx * math.sin(turn)) / lever)
    residual = float(np.abs(errors).max() / span)
    shift = abs(finer.peak.M - curve.peak.M) / max(abs(curve.peak.M), 1e-4 * span * lever)
    checks = {
        "a value is not finite": np.isfinite([curve.M, curve.eps0, curve.angle, curve.na_angle]).all(),
        "a point is out of equilibrium": residual < 2e-9,
        "the curvature does not rise": (np.diff(curve.curvature) > 0).all(),
        "halving the step moves the peak": shift < 1e-4,
        f"the reason {curve.stop_reason} is untrue": reason_is_true(curve, turn, "angle" in direction),
    }
    faults = [fault for fault, passed in checks.items() if not passed]
    return Outcome(kind, curve.stop_reason, len(curve.M), "jump" in curve.events, residual, shift, faults)


def reason_is_true(curve: MomentCurvature, turn: float, free_axis: bool) -> bool:
    """Test the stated reason at the curve's last point, or by a search of strain planes just beyond it."""
    section, eps0 = curve.section, curve.eps0[-1]
    low, high = strain_range(section, curve.kx[-1], curve.ky[-1])
    strain = max(eps0 + high, -eps0 - low)
    along = curve.Mx * math.cos(turn) + curve.My * math.sin(turn)
    if curve.stop_reason == "max-strain" and abs(strain / MAX_STRAIN - 1) < 1e-6:
        return True
    if curve.stop_reason == "zero-moment":
        noise = 2e-7 * section.properties.squash_load * section.tube.B
        return along[-1] < noise and (len(along) == 1 or along[-2] > -noise)
    # Otherwise the path must end at a fold, with nothing near it beyond.
    moves = np.abs(stable_strains(curve, turn, free_axis) - eps0)
    return {
        "max-strain": strain > 0.9 * MAX_STRAIN and (moves > 0.02 * strain).all(),
        "axial-capacity": not len(moves),
        "snap-through": len(moves) > 0 and (moves > 0.2 * strain).all(),
    }[curve.stop_reason]


def stable_strains(curve: MomentCurvature, turn: float, free_axis: bool) -> np.ndarray:
    """Return eps0 of every stable state that a grid search finds at 0.1% more curvature."""
    section, cos, sin = curve.section, math.cos(turn), math.sin(turn)
    along = max(1.001 * curve.curvature[-1], 1e-6 / section.tube.B)
    across = curve.ky[-1] * cos - curve.kx[-1] * sin
    reach = np.geomspace(0.01, 1, 8) * (along + abs(across))
    found, last = [], []
    for turned in across + np.concatenate([-reach[::-1], [0], reach]) if free_axis else [0.0]:
        kx, ky = along * cos - turned * sin, along * sin + turned * cos
        roots = rising_roots(section, curve.N, kx, ky, curve.eps0[-1])
        _, Mx, My = section.forces(roots, kx, ky)
        if not free_axis:
            return roots
        here = np.column_stack([roots, My * cos - Mx * sin])
        # The moment across must rise through zero between neighbouring axes, on one branch of roots.
        found += [b[0] for a in last for b in here if a[1] <= 0 < b[1] and abs(b[0] - a[0]) < 0.2 * abs(b[0])]
        last = here
    return np.array(found)


def rising_roots(section: fs.Section, N: float, kx: float, ky: float, near: float) -> np.ndarray:
    """Return each eps0, within the strain limit, at which the axial force rises through `N`."""
    low, high = strain_range(section, kx, ky)
    steps = np.geomspace(1e-6, 2 * MAX_STRAIN, 160)
    grid = np.unique(np.clip(near + np.concatenate([-steps[::4], [0], steps]), -MAX_STRAIN - low, MAX_STRAIN - high))
    excess = section.forces(grid, kx, ky)[0] - N
    i = np.flatnonzero((excess[:-1] < 0) & (excess[1:] >= 0))
    below, above = grid[i], grid[i + 1]
    for _ in range(12 if len(i) else 0):
        middle = 0.5 * (below + above)
        short = section.forces(middle, kx, ky)[0] < N
        below, above = np.where(short, middle, below), np.where(short, above, middle)
    return above


def strain_range(section: fs.Section, kx: float, ky: float) -> tuple[float, float]:
    """Return the least and the greatest strain that a curvature gives on the tube's outer face."""
    size, face = math.hypot(kx, ky), section.outlines[0]
    if size == 0:
        return 0.0, 0.0
    return -size * face.reach(-ky / size, -kx / size), size * face.reach(ky / size, kx / size)


def write(docs: Path, data: Path | None) -> None:
    """Run the sweep, and write its page."""
    outcomes = run_cases(run_case, CASES)
    rows = []
    for kind in [*KINDS, "all"]:
        some = [outcome for outcome in outcomes if kind in (outcome.kind, "all")]
        reasons = Counter(outcome.reason for outcome in some)
        counts = sum(o.jumped for o in some), sum(bool(o.faults) for o in some)
        rows.append([kind, len(some), *(reasons[reason] for reason in REASONS), *counts])
    faults = [(i, o.kind, "; ".join(o.faults), f"{o.peak_shift:.4%}") for i, o in enumerate(outcomes) if o.faults]
    write_page(
        docs,
        "sweep",
        "# Solver sweep",
        f"This page checks the solver on {CASES:,} random [moment-curvature analyses](../response.md) of circular, "
        "square and rectangular tubes. The seed is fixed, so every run has the same cases.",
        _RANGES,
        "## How the curves end",
        "The table counts the curves by their `stop_reason`. It also counts the curves in which the strain jumps, "
        "and those that fail a check of the next section.",
        table(["laws", "cases", *(f"`{reason}`" for reason in REASONS), "with a jump", "with a fault"], rows),
        "## What is checked",
        table(
            ["check", "tolerance", "worst"],
            [
                [
                    f"error in the forces, when each of the {sum(o.points for o in outcomes):,} strain planes is "
                    "integrated again",
                    "2e-09 of the range of axial capacity",
                    f"{max(o.residual for o in outcomes):.1e}",
                ],
                ["change of the peak when the step is halved", "0.01%", f"{max(o.peak_shift for o in outcomes):.4%}"],
            ],
        ),
        _STOP_CHECKS,
        "## Faults",
        table(["case", "laws", "fault", "shift of the peak"], faults) if faults else "No case has a fault.",
    )


_RANGES = """
- B/t ranges from 10 to 150, fy from 235 to 960 MPa, and fc from 20 to 180 MPa.
- The laws are those of the three models for tubes, and three other pairs of steel and concrete laws.
- A case uses either fibers or exact integration. It fixes either the direction of the moment or the angle of the
  neutral axis, at any value.
- N ranges from 0.99 of the capacity in tension to 0.99 of the capacity in compression. A tenth of the cases are at
  those two limits.
"""
_STOP_CHECKS = """
A case also has a fault if it raises an error, returns a value that is not finite, or gives a wrong `stop_reason`. Each
reason is verified as follows, using only `Section.forces` and the section's outline:

- `axial-capacity`: at a curvature 0.1% beyond the last point, a grid search over the axial strain and the neutral axis
  finds no stable state with strains up to 0.05.
- `snap-through`: the same search finds a stable state, but none near the last point.
- `max-strain`: the strain on the outer face is 0.05. If a row of fibers crushes and the strain jumps past 0.05, the
  search must instead find no state near the last point.
- `zero-moment`: the last moment is zero. If the strain jumps, the last point is the first one beyond zero moment.
"""
