"""The fiber loop against this core's limit, NumPy, a second thread, size, and the kind of law."""

from __future__ import annotations

import tracemalloc
from collections.abc import Callable

import numba
import numpy as np

import fibersec as fs
from benchmarks.programs import CURVATURES
from benchmarks.timing import EPS0, ES, FC, FY, best_time, section, threads
from validation.pages import table

# Arithmetic a fiber, a fused multiply-add counting as one. Forces: strain 3, clamp 2, cubic 3, sums 4.
# The tangent adds 2 comparisons, the slope 3, and sums 8.
FORCE_OPERATIONS, TANGENT_OPERATIONS = 12, 25
_CHAIN = 64


@numba.njit(fastmath=True)
def _multiply_adds(values: np.ndarray, repeats: int) -> None:
    """Keep the multiply-add and the add units busy on data in the first-level cache: `_CHAIN` operations a value."""
    for _ in range(repeats):
        for i in range(len(values)):
            a = b = x = values[i]
            for _ in range(_CHAIN // 4):
                a, b = a * x + 0.25, b * x + 0.125
                a, b = a * x + 0.125, b * x + 0.25
            values[i] = 0.25 * a * b


def measure(quick: bool = False) -> str:
    """Return the section on the kernel."""
    budget = 0.1 if quick else 1.0
    plain = section("R")
    planes = _planes(2000)
    fibers = len(plain.fibers) * planes.shape[1]
    values = np.full(1024, 0.3)
    _multiply_adds(values, 1)  # compiles it, as the next line does the kernel
    plain.forces(0.0)
    limit = _CHAIN * len(values) * 200 / best_time(lambda: _multiply_adds(values, 200), budget)
    with threads(1):
        forces = fibers / best_time(lambda: plain.forces(*planes), budget)
        tangent = fibers / best_time(lambda: plain.stiffness(*planes), budget)
        numpy = 100 * len(plain.fibers) / best_time(lambda: _numpy_forces(plain, planes[:, :100]), budget)
        laws = _law_costs(plain, planes, budget)
        sizes = _sizes(quick, budget)
    many, by_threads = _planes(20_000 if quick else 200_000), []
    for number in (1, 2):
        with threads(number):
            by_threads.append(best_time(lambda: plain.forces(*many), 4 * budget))
    gain = by_threads[0] / by_threads[1]
    shares = forces * FORCE_OPERATIONS / limit, tangent * TANGENT_OPERATIONS / limit
    rows = [
        ["forces, fibers per second", f"{forces:.2e}"],
        ["forces, times faster than plain NumPy", f"{forces / numpy:.0f}"],
        ["forces and tangent, fibers per second", f"{tangent:.2e}"],
        ["limit of one core, multiply-adds per second", f"{limit:.2e}"],
        [f"fraction of the limit, forces ({FORCE_OPERATIONS} operations per fiber)", f"{shares[0]:.2f}"],
        [f"fraction of the limit, forces and tangent ({TANGENT_OPERATIONS} operations)", f"{shares[1]:.2f}"],
        [f"gain from a second thread, {many.shape[1]:,} planes", f"{gain:.2f}"],
    ]
    return "\n\n".join(
        [
            "## The fiber kernel",
            "This benchmark calls `section.forces` and `section.stiffness` on section R with its default "
            f"{len(plain.fibers):,} fibers, for random strain planes on one thread. The processor's limit is measured "
            "in the same run, by a loop that contains only vector multiply-adds. Some processors have separate units "
            "for additions and comparisons, so the fraction of that limit can exceed 1.",
            table(["quantity", "measured"], rows),
            "A concrete law with many pieces is slower, because the piece must be looked up for each fiber, and "
            "vector instructions do that slowly. The next table gives the time with such a law, as a multiple of the "
            "time with section R's own law.",
            table(["core law", "pieces", "forces", "forces and tangent", "moment-curvature", "surface"], laws),
            "The last table shows how time and working memory depend on the numbers of fibers and strain planes. "
            "Working memory is the peak memory in addition to the section, the input and the result.",
            table(["fibers", "planes", "ns per fiber and plane", "working memory (MB)"], sizes),
        ]
    )


def _planes(number: int) -> np.ndarray:
    return np.random.default_rng(0).uniform(-1, 1, (3, number)) * [[0.002], [2e-5], [2e-5]]


def _numpy_forces(plain: fs.Section, planes: np.ndarray) -> list[np.ndarray]:
    mesh = plain.fibers
    levers, split = np.array([mesh.area, mesh.area * mesh.y, mesh.area * mesh.x]), np.count_nonzero(mesh.part == 0)
    forces = []
    for eps0, kx, ky in planes.T:
        strain = eps0 + kx * mesh.y + ky * mesh.x
        stress = np.concatenate([np.clip(ES * strain[:split], -FY, FY), np.clip(FC / EPS0 * strain[split:], 0, FC)])
        forces.append(levers @ stress)
    return forces


def _law_costs(plain: fs.Section, planes: np.ndarray, budget: float) -> list[list[str]]:
    workloads: list[Callable[[fs.Section], object]] = [
        lambda s: s.forces(*planes),
        lambda s: s.stiffness(*planes),
        lambda s: fs.moment_curvature(s, 2e6, curvature=CURVATURES),
        fs.surface,
    ]
    own = fs.Law.from_function(lambda strain: FC * np.tanh(np.maximum(strain, 0) / 0.002))
    rows = []
    for name, law in (("Sakino-Sun", "sakino-sun"), ("a user's function", own)):
        tabled = section("R", concrete=fs.Concrete(FC, law=law))
        for run in workloads:
            run(tabled)  # compiles what it needs
        costs = [
            best_time(lambda run=run, s=tabled: run(s), budget) / best_time(lambda run=run: run(plain), budget)
            for run in workloads
        ]
        pieces = len(tabled.part("core").material.law.breakpoints) - 1
        rows.append([name, str(pieces), *(f"{cost:.1f}" for cost in costs)])
    return rows


def _sizes(quick: bool, budget: float) -> list[list[str]]:
    cases = [(10**power, 10 ** (8 - power)) for power in range(3, 5 if quick else 7)]
    cases += [(1000, 10**power) for power in ((3,) if quick else (3, 4, 6, 7))]
    rows = []
    for fibers, number in sorted(cases):
        meshed, planes = section("R", fibers=fibers), _planes(number)
        meshed.forces(0.0)
        tracemalloc.start()
        meshed.forces(*planes)
        memory = tracemalloc.get_traced_memory()[1] - planes.nbytes
        tracemalloc.stop()
        each = best_time(lambda s=meshed, p=planes: s.forces(*p), budget) / len(meshed.fibers) / number
        rows.append([f"{len(meshed.fibers):,}", f"{number:,}", f"{1e9 * each:.2f}", f"{memory / 1e6:.2f}"])
    return rows
