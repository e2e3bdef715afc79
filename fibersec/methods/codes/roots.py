"""The root of a function of one number, which may vary from row to row."""

from __future__ import annotations

from collections.abc import Callable

from fibersec._row_group import require_single
from fibersec._varying import anywhere, where
from fibersec.errors import ConvergenceError

_MOST_STEPS = 100


def root_between(function: Callable[[float], float], a: float, b: float, tolerance: float) -> float:
    """Return the root of a smooth function that changes sign from `a` to `b`, by Anderson and Björck's rule."""
    at_a, at_b = function(a), function(b)
    searching = at_b != 0
    for _ in range(_MOST_STEPS):
        if not anywhere(searching):
            return b
        x = where(searching, b - at_b * (b - a) / (at_b - at_a), b)
        at_x = function(x)
        # An end that stays is given less weight, so that both ends close in.
        crossed, weight = at_x * at_b < 0, 1 - at_x / at_b
        a, at_a = where(crossed, b, a), where(crossed, at_b, at_a * where(weight > 0, weight, 0.5))
        searching, b, at_b = searching & (abs(x - b) > tolerance) & (at_x != 0), x, at_x
    require_single()
    raise ConvergenceError("A formula of the design code has no solution for this section; check its sizes.")
