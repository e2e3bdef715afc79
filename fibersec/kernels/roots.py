"""The step of a bracketed Newton iteration, shared by the solvers."""

from __future__ import annotations

import math
from typing import NamedTuple

from fibersec.kernels.jit import inner

# Bisection runs at least every other step, so this many steps exhaust a double's precision.
MOST_STEPS = 160
# A root is known no better than this share of its size. On a step of a law, that is worth more than any tolerance.
ROUNDING = 1e-15


@inner
def bracketed_step(x: float, residual: float, slope: float, previous: float, a: float, b: float) -> float:
    """Return the next trial strictly between `a` and `b`, which bracket a root, in either order.

    It is Newton's step from `x` while the residual at least halves from `previous`, else the midpoint.
    Pass infinity for `previous` at first. When the bracket cannot shrink, the result equals `a` or `b`.
    """
    if slope != 0.0 and abs(residual) <= 0.5 * abs(previous):
        trial = x - residual / slope
        if min(a, b) < trial < max(a, b):
            return trial
    return 0.5 * (a + b)


class Search(NamedTuple):
    """The state of a search for a root of a function that is negative at `below` and positive at `above`.

    Until the function has been evaluated at an end, its value there is infinite.
    """

    below: float
    above: float
    at_below: float
    at_above: float
    stride: float  # the longest step allowed; it grows whenever it binds
    stalls: int  # steps that failed to halve the smallest residual
    smallest: float


@inner
def start_search(below: float, above: float, stride: float) -> Search:
    """Return a search between two ends, in either order, whose root is expected within `stride`."""
    return Search(below, above, -math.inf, math.inf, stride, 0, math.inf)


@inner
def next_trial(search: Search, x: float, residual: float, newton: float) -> tuple[Search, float]:
    """Record the residual at `x`, and return the search and the next trial, or NaN if no room is left.

    `newton` is Newton's trial. Fibers make the response a staircase, whose local slope can mislead, so
    the secant of the bracket and bisection take turns with it whenever it stalls.
    """
    below, above, at_below, at_above, stride, stalls, smallest = search
    if residual < 0.0:
        below, at_below = x, residual
    else:
        above, at_above = x, residual
    stalled = abs(residual) > 0.5 * smallest
    stalls += stalled
    low, high = min(below, above), max(below, above)
    trial, bracketed = newton, at_above - at_below < math.inf
    if not low < trial < high or (stalled and stalls % 3 != 1):
        trial = below - at_below * (above - below) / (at_above - at_below)
        if not (bracketed and low < trial < high) or (stalled and stalls % 3 != 2):
            trial = 0.5 * (low + high)
    if not bracketed and abs(trial - x) > stride:
        trial, stride = x + math.copysign(stride, trial - x), 3.0 * stride
    if not low < trial < high or high - low < 1e-17:
        trial = math.nan
    return Search(below, above, at_below, at_above, stride, stalls, min(smallest, abs(residual))), trial
