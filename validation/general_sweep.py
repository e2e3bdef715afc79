"""A seeded sweep of general sections under every kind of law, checked by `validation.oracle` and by properties."""

from __future__ import annotations

import math
import warnings
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import fibersec as fs
from validation import oracle
from validation._cases import run_cases
from validation.general_sections import CONCRETES, PRESETS, SHAPES, STEELS, specimen
from validation.pages import table, write_page

CASES, FIRST_PRESET = 24_000, 20_000  # the cases before that have sections of drawn parts, or tubes
SEED = 3
# What is compared, and the most that it may differ by. Moments are over the section's greatest plastic moment.
LIMITS = {
    "error in the forces of the exact strain plane, by the reference program": 5e-4,
    "error in the forces of the mesh's strain plane, by `Section.forces`": 1e-5,
    "moment at right angles to the requested direction": 1e-5,
    "strain beyond its limit, as a fraction of the limit": 1e-5,
    "difference from the reference program, bent about the same axis": 2e-3,
    "difference between a case solved alone, in a batch and in a shuffled batch": 1e-6,
    "difference between the mesh and exact integration": 5e-3,
    "the same, where `strength` warns of the difference": math.inf,
    "difference of the utilization from 1, at the strength": 1e-5,
    "difference between the strength and the `moment_curvature` curve": 2e-3,
    "excess of the strength over the `peak` strength": 1e-4,
    "error in the forces from `equilibrium`, at half the strength": 1e-5,
    "negative or decreasing dissipated energy": 0.0,
}
ENDINGS = "on a limit", "unbounded", "fails first", "no moment in that direction"
BACK, MESH_BACK, DIRECTION, PAST, ORACLE, BATCH, MESH, WARNED, UTILIZATION, CURVE, PEAK, EQUILIBRIUM, ENERGY = LIMITS


class Outcome(NamedTuple):
    kinds: tuple[str, str, str]  # of shape, concrete and steel
    ending: str
    errors: dict[str, float]
    faults: list[str]


class Case:
    """One section, on its mesh and exact, with an axial force and a direction."""

    def __init__(self, number: int, seed: int = SEED) -> None:
        self.random = random = np.random.default_rng([seed, number])
        shapes = SHAPES if number < FIRST_PRESET else PRESETS
        self.kinds = shapes[number % len(shapes)], str(random.choice(CONCRETES)), str(random.choice(STEELS))
        self.meshed, self.regions = specimen(*self.kinds, random)
        self.exact = self.meshed.replace(integration="exact")
        self.section = self.meshed if random.random() < 0.5 else self.exact
        self.limits = least, most = fs.methods.StrainLimit().axial_limits(self.section)
        share = random.choice([0.0, random.uniform(-0.99, 0), random.uniform(0, 0.5), random.uniform(0, 0.99)])
        self.N = share * (most if share > 0 else -least)
        self.angle = 45.0 * random.integers(8) if random.random() < 0.4 else random.uniform(0, 360)
        self.key = "angle" if random.random() < 0.6 else "na_angle"
        plastic = fs.interaction(self.exact, na_angle=self.angle, method="plastic", points=9)
        self.scale, self.span = np.hypot(plastic.Mx, plastic.My).max(), np.ptp(plastic.N)

    def strength(self, section: fs.Section, **options: Any) -> Any:
        return fs.strength(section, self.N, **{self.key: self.angle}, **options)

    def apart(self, first: Any, second: Any) -> float:
        """Return the difference between two sets of N, Mx and My."""
        return float(np.abs(np.subtract(first, second).T / [self.span, self.scale, self.scale]).max())

    def along(self, Mx: float, My: float) -> float:
        """Return a moment's part along the case's angle, over the scale."""
        return (Mx * math.cos(math.radians(self.angle)) + My * math.sin(math.radians(self.angle))) / self.scale


def run_case(number: int, seed: int = SEED) -> Outcome:
    """Analyse one case, and list what is wrong with the answers."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.FibersecWarning)
        case, errors = Case(number, seed), {}
        try:
            try:
                found = case.strength(case.section)
            except fs.CapacityError:
                ending, faults = "no moment in that direction", list(_refusal_faults(case))
                case.key = "na_angle"  # the other analyses would refuse that direction too
            else:
                ratio = oracle.limit_ratio(case.regions, found.eps0, found.kx, found.ky)
                unbounded = abs(found.eps0) + math.hypot(found.kx, found.ky) * 1e3 > 0.5
                ending = "on a limit" if ratio > 1 - 1e-5 else "unbounded" if unbounded else "fails first"
                errors, faults = {PAST: ratio - 1} | dict(_strength_errors(case, found, ending)), []
            errors |= _response_errors(case, number)
        except fs.FibersecError as error:
            return Outcome(case.kinds, "error", errors, [f"{type(error).__name__}: {error}"])
    faults += [f"{name}: {error:.2g}" for name, error in errors.items() if not error <= LIMITS[name]]
    return Outcome(case.kinds, ending, errors, faults)


def _strength_errors(case: Case, found: Any, ending: str) -> Iterator[tuple[str, float]]:
    state, plane = (found.N, found.Mx, found.My), (found.eps0, found.kx, found.ky)
    M, turn = case.along(found.Mx, found.My), math.radians(case.angle)
    other = case.exact if case.section is case.meshed else case.meshed
    try:
        twin = case.strength(other)
        yield _mesh_error(case, *((found, twin) if other is case.exact else (twin, found)))
    except fs.CapacityError:
        twin = None
    if case.section is case.meshed:
        yield MESH_BACK, case.apart(state, case.meshed.forces(*plane))
    if exact := (found if case.section is case.exact else twin):
        exact_state = exact.N, exact.Mx, exact.My
        yield BACK, case.apart(exact_state, oracle.forces(case.regions, exact.eps0, exact.kx, exact.ky))
        # Where the axis is free to turn, the oracle's path is another, and only its end at a limit must be the same.
        how, end = oracle.bend(case.regions, case.N, exact.na_angle)
        if abs(exact.na_angle - case.angle) < 1e-9 or (how == oracle.ON_LIMIT and ending == "on a limit"):
            yield ORACLE, case.apart(exact_state, end)
    if case.key == "angle":
        yield DIRECTION, abs(found.My * math.cos(turn) - found.Mx * math.sin(turn)) / case.scale
        if M > 1e-3:
            yield UTILIZATION, abs(fs.check(case.section, *state).utilization - 1)
    yield BATCH, _batch_error(case, found)

    peak = case.strength(case.section, method="peak")
    yield PEAK, M - case.along(peak.Mx, peak.My)
    if ending != "unbounded":
        curvature = found.kx * math.cos(turn) + found.ky * math.sin(turn)
        try:
            yield from _curve_errors(case, M, curvature, ending)
        except fs.CapacityError:
            if curvature >= 0:  # else the steel has broken before zero curvature, where a curve starts
                raise
    if case.key == "angle" and M > 1e-3 and fs.check(case.section, *(half := np.multiply(state, 0.5))).ok:
        carried = fs.equilibrium(case.section, *half, max_strain=1.0)
        yield EQUILIBRIUM, case.apart(half, case.section.forces(carried.eps0, carried.kx, carried.ky))


def _mesh_error(case: Case, meshed: Any, exact: Any) -> tuple[str, float]:
    """Next to a fold the two may differ, but not in silence."""
    error = case.apart((0, meshed.Mx, meshed.My), (0, exact.Mx, exact.My))
    if error <= LIMITS[MESH]:
        return MESH, error
    with warnings.catch_warnings(record=True, action="always") as caught:
        case.strength(case.meshed)
    return WARNED if any("depends on the mesh" in str(warning.message) for warning in caught) else MESH, error


def _batch_error(case: Case, found: Any) -> float:
    """Solve the case after near neighbours, which a warm start would lean on, and in another order."""
    steps = np.array([3, 2, 1, 0, -1])
    N = np.clip(case.N + steps * case.random.uniform(-0.02, 0.02) * case.span, *case.limits)
    angles, worst = case.angle + steps * case.random.choice([0.0, 5.0]), 0.0
    aim = "moment" if case.key == "angle" else "neutral-axis"
    for order in (np.arange(5), case.random.permutation(5)):
        points, i = fs.methods.StrainLimit().solve(case.section, N[order], angles[order], aim), list(order).index(3)
        worst = max(worst, case.apart((0, found.Mx, found.My), (0, points.Mx[i], points.My[i])))
    return worst


def _curve_errors(case: Case, M: float, curvature: float, ending: str) -> Iterator[tuple[str, float]]:
    curve = fs.moment_curvature(case.section, case.N, **{case.key: case.angle}, max_strain=1.0, step=0.1)
    moments = case.along(curve.Mx, curve.My)
    if ending == "on a limit":
        at = curve.events["strain-limit"].curvature if "strain-limit" in curve.events else math.inf
        yield CURVE, abs(M - np.interp(at, curve.curvature, moments))
    else:
        near = np.abs(curve.curvature - curvature).argmin() + np.arange(-1, 2)
        around = moments[np.clip(near, 0, len(moments) - 1)]
        yield CURVE, max(around.min() - M, M - around.max())


def _refusal_faults(case: Case) -> Iterator[str]:
    """A refusal is true if the oracle's moments, about every axis, all lie to one side of the direction's line."""
    ends = [oracle.bend(case.regions, case.N, case.angle + turn)[1] for turn in (-90, -45, 45, 90)]
    across = np.array([case.along(My, -Mx) for _, Mx, My in ends])
    if min(across.max(), -across.min()) > LIMITS[MESH]:
        yield f"refused, but the oracle's moments lie on both sides: {across.round(4)}"


def _response_errors(case: Case, number: int) -> dict[str, float]:
    """Every fifth case is cycled too, and every 25th is a column."""
    if number % 25 == 0:
        depth = 2 * math.sqrt(min(case.exact.properties.Ix, case.exact.properties.Iy) / case.exact.properties.area)
        fs.column(case.section, 20 * depth, 0.2 * depth, angle=case.angle, max_strain=0.01)
    if number % 5 or case.kinds[2] == "step":
        return {}
    amplitude = 10 ** case.random.uniform(-4, -2) / math.sqrt(case.exact.properties.area)
    history = amplitude * np.array([0.5, -0.5, 1, -1, 0])
    energy = fs.cyclic(case.meshed, history, 0.3 * case.N, **{case.key: case.angle}).cumulative_energy
    return {ENERGY: float(-np.diff(energy, prepend=0.0).min(initial=0.0))}


def write(docs: Path, data: Path | None) -> None:
    """Run the sweep, and write its page."""
    outcomes = run_cases(run_case, CASES)
    endings = Counter((kind, outcome.ending) for outcome in outcomes for kind in (outcome.kinds[0], "all"))
    checks = {name: [outcome.errors[name] for outcome in outcomes if name in outcome.errors] for name in LIMITS}
    faults = [(i, ", ".join(o.kinds), "; ".join(o.faults)) for i, o in enumerate(outcomes) if o.faults]
    write_page(
        docs,
        "general_sweep",
        _INTRODUCTION.format(cases=CASES, concretes=", ".join(CONCRETES), steels=", ".join(STEELS)),
        table(
            ["shape", *ENDINGS],
            [[kind, *(endings[kind, end] for end in ENDINGS)] for kind in (*SHAPES, *PRESETS, "all")],
        ),
        _CHECKS,
        table(
            ["check", "cases", "tolerance", "worst"],
            [
                [name, len(found), f"{LIMITS[name]:g}".replace("inf", "none"), f"{max([0.0, *found]):.1e}"]
                for name, found in checks.items()
            ],
        ),
        _FAULTS,
        table(["case", "shape, concrete, steel", "fault"], faults) if faults else "No case has a fault.",
    )


_INTRODUCTION = """
# Sweep of general sections

This page checks the `strain-limit` strength, and the analyses that must agree with it, on {cases:,} random cases. The
seed is fixed, so every run has the same cases.

- Each case has its own section, a concrete law ({concretes}) and a steel law ({steels}).
- Half of the cases use the default mesh, and half use exact integration.
- A case fixes either the direction of the moment or the angle of the neutral axis, at any value.
- N ranges from 0.99 of the capacity in tension to 0.99 of the capacity in compression.

The results are compared with an independent reference program, `validation/oracle.py`. That program cuts polygons into
thin layers, and bends the section in small steps. It shares no geometry, integration or solver code with fibersec. It
takes only the stresses of each law from fibersec.

## How bending ends

The table counts the cases by the way in which bending ends. A case that raised another error is listed under
[Faults](#faults) instead.

- **On a limit:** a strain reaches its limit.
- **Unbounded:** the curvature grows without bound, and no strain limit is reached.
- **Fails first:** the section loses 80% of its moment, or cannot carry N, before any strain reaches its limit.
- **No moment in that direction:** an unsymmetric section near its axial capacity cannot carry N with a moment in the
  requested direction. fibersec raises `CapacityError`, and the reference program must confirm it.
"""
_CHECKS = """
## What is checked

Moments are given as fractions of the section's largest plastic moment, and forces as fractions of its range of axial
capacity. Every fifth case is also analysed under cyclic load, and every 25th case as a column.
"""
_FAULTS = """
## Faults

A case has a fault if it exceeds a tolerance, or raises an error other than the `CapacityError` described above.

- A fault in the utilization is the [known limit of `check`](../loads.md#limits) under net tension. The utilization is
  then above 1, and `check` gives a warning.
- A `CapacityError` in the table means that `moment_curvature` refused a case that `strength` solves.
"""
