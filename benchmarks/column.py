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
        return heading + "Not measured: it needs OpenSeesPy, from `pip install fibersec[bench]`.\n"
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
        f"{heading}The peak load of a pin-ended column with a softening core and a bow of L/1000. Both programs stop "
        "at the peak. OpenSeesPy has corotational displacement-based elements, which were quicker than force-based "
        "ones at equal accuracy. A column in one plane is a 2-D model with its fibers merged into layers, and a "
        "symmetric one is cut in half. It has 16 elements, 16 layers and about 12 steps for 0.1%, and 8, 8 and 4 for "
        "1%; the step is sized from a good guess of the deflection at the peak. Its time includes building the model, "
        "which a new length needs. fibersec runs `fs.column(..., drop=0, step=0.5)` on a section that is already "
        "built, with exact integration, the same bow, and 9 or 7 stations. Each error is from the same program's "
        f"converged answer; those two answers differ by at most {max(map(abs, differences)):.2%}.\n\n"
        f"{table(header, sorted(rows, key=lambda row: row[0]))}\n\n"
        f"With its defaults, which search for the worst bow and draw the falling branch, `fs.column` takes "
        f"{1e3 * min(times):.2g} to {1e3 * max(times):.2g} ms on these columns.\n"
    )


def _peak(section: fs.Section, case: Case, stations: int) -> float:
    options = {"bow_angle": case.angle, "stations": stations, "drop": 0.0, "step": 0.5}
    return fs.column(section, case.L, case.e, case.e_bottom, case.angle, **options).N_max


def _timed(solve: Callable[[], float], repeats: int) -> tuple[float, float]:
    """Return the answer, and the shortest of the times."""
    return solve(), min(timeit.repeat(solve, number=1, repeat=repeats))


if __name__ == "__main__":
    print(measure())
