"""A 2,000-step cyclic history on 2,000 fibers, beside OpenSeesPy."""

from __future__ import annotations

import functools
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

import fibersec as fs

NA_ANGLE = 20.0  # no two fibers are at one depth, so none can be merged
ACCURACY = 1e-3  # of the peak moment
MATERIALS = {
    "elastic-plastic, linear": (fs.Steel(fy=325), fs.Concrete(fc=60, eps0=0.0025, law="linear")),
    "Steel01, Concrete01": (fs.Steel(fy=325, hardening=0.01), fs.Concrete(fc=60, eps0=0.0025)),
    "Steel02, Concrete02": (
        fs.Steel(fy=325, hardening=0.01, law="menegotto-pinto"),
        fs.Concrete(
            fc=60, eps0=0.0025, law=fs.laws.WithTension(fs.laws.KentScottPark(eps_u=0.03, unloading="concrete02"))
        ),
    ),
}
SECTIONS = {
    "R": lambda **options: fs.rectangular_cft(400, 400, 12, 30, **options),
    "C": lambda **options: fs.circular_cft(400, 12, **options),
}
# OpenSees's algorithms, each with its tolerance on the unbalanced force as a share of N.
SETTINGS = [("Linear", 1.0), *((name, 10.0**-n) for name in ("Newton", "ModifiedNewton") for n in (2, 3, 4))]


def measure(quick: bool = False) -> str:
    """Return the section of the performance page."""
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        return "## Cyclic history\n\nNot measured: OpenSeesPy is not installed.\n"
    progress = np.linspace(0, 1, 2001)[1:]
    history = 6e-5 * progress * np.sin(10 * np.pi * progress)
    rows = [
        _row(ops, name, laws, build(steel=steel, concrete=concrete, fibers=2000), history, 1 if quick else 5)
        for laws, (steel, concrete) in MATERIALS.items()
        for name, build in list(SECTIONS.items())[: 1 if quick else None]
    ]
    return "\n".join(
        [
            "## Cyclic history",
            "",
            "The history has five growing cycles up to a curvature of 0.057 /m, in 2,000 steps, at 0.3 of the squash "
            "load. The first two rows use the laws given at the top of this page. Both programs use the same fibers. "
            "The neutral axis is fixed at 20°, where fibers cannot be merged into strips. The last column gives "
            "fibersec's time at 0°, where they are merged.",
            "",
            "OpenSeesPy uses a 2-D section with one unknown, an imposed curvature and a binary recorder. Only its "
            "single `analyze` call is timed. Of seven combinations of algorithm and tolerance, it uses the fastest "
            "whose error is within 0.1% of the peak moment. Its `Linear` algorithm does not iterate. fibersec's time "
            "is that of the whole `fs.cyclic` call, which balances N to 1e-9 at every step. Each time is the "
            "shortest of repeated runs.",
            "",
            "| section | laws | fibers | fibersec, ms | OpenSeesPy, ms | its setting | difference | times faster "
            "| at 0°, ms |",
            "|---|---|---|---|---|---|---|---|---|",
            *rows,
            "",
        ]
    )


def _row(ops: Any, name: str, laws: str, section: fs.Section, history: np.ndarray, repeats: int) -> str:
    N = 0.3 * section.properties.squash_load
    module: dict[str, Any] = {"__name__": "exported"}
    exec(fs.export(section, unloading=True), module)
    cos, sin = np.cos(np.radians(NA_ANGLE)), np.sin(np.radians(NA_ANGLE))
    loops = fs.cyclic(section, history, N, na_angle=NA_ANGLE)
    M = loops.Mx * cos + loops.My * sin
    module["FIBERS"] = [(y * cos - z * sin, 0.0, *rest) for y, z, *rest in module["FIBERS"]]

    def run(setting: tuple[str, float]) -> tuple[float, float]:
        seconds, theirs = _opensees(ops, module["define_section"], history, N, *setting)
        return seconds, float(np.abs(theirs - M).max() / np.abs(M).max())

    tried = {setting: run(setting) for setting in SETTINGS}
    best = min((setting for setting in SETTINGS if tried[setting][1] <= ACCURACY), key=tried.__getitem__)
    peer = min(run(best)[0] for _ in range(repeats))
    ours, merged = (
        min(_seconds(functools.partial(fs.cyclic, section, history, N, na_angle=angle)) for _ in range(3 * repeats))
        for angle in (NA_ANGLE, 0.0)
    )
    setting = best[0] if best[0] == "Linear" else f"{best[0]}, {best[1]:g} N"
    return (
        f"| {name} | {laws} | {len(section.fibers):,} | {1e3 * ours:.1f} | {1e3 * peer:.0f} | {setting} | "
        f"{tried[best][1]:.3%} | {peer / ours:.1f} | {1e3 * merged:.1f} |"
    )


def _seconds(call: Callable[[], object]) -> float:
    start = time.process_time()
    call()
    return time.process_time() - start


def _opensees(
    ops: Any, define_section: Callable[[], int], history: np.ndarray, N: float, algorithm: str, tolerance: float
) -> tuple[float, np.ndarray]:
    """Return the seconds that the history takes, and its moments; infinite ones if it fails."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        ops.wipe()
        ops.logFile(str(Path(folder, "log")), "-noEcho")
        ops.model("basic", "-ndm", 2, "-ndf", 3)
        define_section()
        for node, fixed in (1, (1, 1, 1)), (2, (0, 1, 0)):
            ops.node(node, 0.0, 0.0)
            ops.fix(node, *fixed)
        ops.element("zeroLengthSection", 1, 1, 2, 1)
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        ops.load(2, -N, 0.0, 0.0)
        ops.timeSeries("Path", 2, "-dt", 1.0, "-values", 0.0, 0.0, *history.tolist(), 0.0)
        ops.pattern("Plain", 2, 2)
        ops.sp(2, 3, 1.0)
        ops.constraints("Transformation")
        ops.numberer("Plain")
        ops.system("BandGeneral")
        ops.test("NormUnbalance", 1e-8 * N, 100)
        ops.algorithm("Newton")
        ops.integrator("LoadControl", 1.0)
        ops.analysis("Static")
        ops.analyze(1)
        ops.test("NormUnbalance", tolerance * N, 100)
        ops.algorithm(algorithm)
        record = Path(folder, "forces")
        ops.recorder("Element", "-binary", str(record), "-ele", 1, "section", "force")
        seconds = _seconds(lambda: ops.analyze(len(history)))
        ops.wipe()
        M = np.fromfile(record, dtype=[("P", "f8"), ("M", "f8"), ("line end", "u1")])["M"]
    return seconds, M if len(M) == len(history) else np.full(len(history), np.inf)
