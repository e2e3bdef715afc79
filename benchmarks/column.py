"""A column's peak load, against corotational fiber beam-columns in OpenSeesPy."""

from __future__ import annotations

import functools
import os
import timeit
from collections.abc import Callable

import fibersec as fs
from benchmarks.opensees_column import CASES, Case, Settings, peak_load
from benchmarks.timing import times_faster
from validation.pages import table

CONVERGED = Settings("dispBeamColumn", 64, 2, 40, 64)
# For each accuracy, the cheapest settings found that meet it on all four columns: OpenSeesPy's, and our stations.
LEVELS = {
    "0.1%": (Settings("dispBeamColumn", 16, 2, 16, 12), 9),
    "1%": (Settings("dispBeamColumn", 8, 2, 8, 4), 7),
}


def measure(quick: bool = False) -> str:
    """Return the Markdown section."""
    heading = "## Column strength\n\n"
    try:
        import openseespy.opensees as ops
    except (ImportError, RuntimeError):
        return heading + "Not measured: OpenSeesPy is not installed.\n"
    ops.logFile(os.devnull, "-noEcho")
    repeats = 3 if quick else 15
    rows, defaults = [], []
    for case in CASES[:2] if quick else CASES:
        section = case.section(integration="exact")
        theirs_converged, ours_converged = peak_load(ops, case, CONVERGED), _peak(section, case, 65)
        for accuracy, (settings, stations) in LEVELS.items():
            theirs, their_time = _timed(functools.partial(peak_load, ops, case, settings), repeats)
            ours, our_time = _timed(functools.partial(_peak, section, case, stations), 20 * repeats)
            rows.append(
                (
                    accuracy,
                    case.name,
                    f"{1e3 * their_time:.3g} ({theirs / theirs_converged - 1:+.2%})",
                    f"{1e3 * our_time:.3g} ({ours / ours_converged - 1:+.2%})",
                    times_faster(their_time, our_time),
                )
            )
        whole = functools.partial(fs.column, section, case.L, case.e, case.e_bottom, case.angle)
        defaults.append((_timed(lambda whole=whole: whole().N_max, repeats)[1], ours_converged / theirs_converged - 1))
    times, differences = zip(*defaults, strict=True)
    header = "accuracy", "column", "OpenSeesPy, ms (error)", "fibersec, ms (error)", "times faster"
    return (
        f"{heading}This benchmark finds the peak load of a pin-ended column with a softening core and an initial bow "
        "of L/1000. Both programs stop at the peak.\n\n"
        "OpenSeesPy uses corotational displacement-based elements, which are faster here than force-based elements "
        "at equal accuracy. A column that bends in one plane is a 2-D model, with its fibers merged into layers. "
        "Only half of a symmetric column is modelled. For an accuracy of 0.1%, the model has 16 elements, 16 layers "
        "and about 12 steps. For 1%, it has 8 elements, 8 layers and about 4 steps. The step size comes from a good "
        "estimate of the deflection at the peak. The time includes building the model, because each new length needs "
        "a new model.\n\n"
        "fibersec runs `fs.column(..., drop=0, step=0.5)` on a section that is already built, with exact integration "
        "and the same bow. It uses 9 stations for 0.1%, and 7 for 1%. Each error is measured from the same program's "
        "converged result. The converged results of the two programs differ by at most "
        f"{max(map(abs, differences)):.2%}.\n\n"
        f"{table(header, sorted(rows, key=lambda row: row[0]))}\n\n"
        "With its defaults, `fs.column` also searches for the worst direction of the bow and follows the falling "
        f"branch. It then takes {1e3 * min(times):.2g} to {1e3 * max(times):.2g} ms on these columns.\n"
    )


def _peak(section: fs.Section, case: Case, stations: int) -> float:
    options = {"bow_angle": case.angle, "stations": stations, "drop": 0.0, "step": 0.5}
    return fs.column(section, case.L, case.e, case.e_bottom, case.angle, **options).N_max


def _timed(solve: Callable[[], float], repeats: int) -> tuple[float, float]:
    """Return the answer, and the shortest of the times."""
    return solve(), min(timeit.repeat(solve, number=1, repeat=repeats))


if __name__ == "__main__":
    print(measure())
