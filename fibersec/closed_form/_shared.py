"""What the closed forms share: their results, their checks, and finding the neutral axis for a given N."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from fibersec._checks import Floats, common_shape, finite_array
from fibersec._frozen import read_only
from fibersec.errors import InputError

Forces = tuple[Floats, Floats]  # N and M

_HALVINGS = 64
ROUNDING = 1e-12  # of a range: how far past its end still counts as on it


class Solution(NamedTuple):
    """The result of a closed form: the forces at the strength, and the neutral axis.

    It is a named tuple, so each argument is also an attribute. Each is a float, or a read-only array if an input was an
    array.

    Args:
        N (N): The axial force, compression positive.
        M (N mm): The moment about the centre of the section.
        xn (mm): The depth of the neutral axis below the most compressed point of the core.
        tube_N (N): The axial force in the tube.
        tube_M (N mm): The moment in the tube.
        core_N (N): The axial force in the core.
        core_M (N mm): The moment in the core.

    Examples:
        >>> solution = fs.closed_form.plastic_circular(400, 10, fy=325, fc=40, N=2e6)
        >>> print(f"tube {solution.tube_M / 1e6:.0f} kNm, core {solution.core_M / 1e6:.0f} kNm")
        tube 494 kNm, core 182 kNm
    """

    N: Any
    M: Any
    xn: Any
    tube_N: Any
    tube_M: Any
    core_N: Any
    core_M: Any


class ElasticSolution(NamedTuple):
    """The result of `hirade_allowable`: the forces at the strength, and the strains of the tube and of the core.

    It is a named tuple, so each argument is also an attribute. Each is a float, or a read-only array if an input was an
    array.

    Args:
        N (N): The axial force, compression positive.
        M (N mm): The moment about the centre of the section.
        tube_N (N): The axial force in the tube.
        tube_M (N mm): The moment in the tube.
        core_N (N): The axial force in the core.
        core_M (N mm): The moment in the core.
        tube_eps0: The tube's strain at the centre of the section.
        tube_curvature (1/mm): The curvature of the tube.
        core_eps0: The core's strain at the centre of the section.
        core_curvature (1/mm): The curvature of the core.

    Examples:
        >>> solution = fs.closed_form.hirade_allowable(400, 12, 30, fy=325, fc=40, N=2e6)
        >>> print(f"{solution.tube_curvature:.2e} 1/mm")
        5.86e-06 1/mm
    """

    N: Any
    M: Any
    tube_N: Any
    tube_M: Any
    core_N: Any
    core_M: Any
    tube_eps0: Any
    tube_curvature: Any
    core_eps0: Any
    core_curvature: Any


def positives(**named: Any) -> list[Floats]:
    """Return the arguments as arrays above zero, of one shape."""
    arrays = {name: finite_array(name, value) for name, value in named.items()}
    for name, array in arrays.items():
        require(array > 0, f"{name} = {{:g}} must be greater than zero.", array)
    shape = common_shape(arrays)
    return [np.broadcast_to(array, shape) for array in arrays.values()]


def alongside(name: str, value: Any, others: Floats) -> Floats:
    """Return an argument as an array, broadcast with the other arguments."""
    array = finite_array(name, value)
    return np.broadcast_to(array, common_shape({name: array, "the other arguments": others}))


def require(holds: Any, message: str, *values: Any) -> None:
    """Refuse the first entry for which `holds` is false; `message` is formatted with its `values`."""
    if not np.all(holds):
        holds, *arrays = np.broadcast_arrays(holds, *values)
        index = np.unravel_index(np.argmin(holds), holds.shape)
        place = f"At entry [{', '.join(map(str, index))}]: " if index else ""
        raise InputError(place + message.format(*(array[index] for array in arrays)))


def require_hollow(wall: str, t: Floats, side: str, size: Floats) -> None:
    """Refuse walls that meet."""
    require(2 * t < size, f"{wall} = {{:g}} leaves no core in {side} = {{:g}}; make it less than half.", t, size)


def require_one(N: Any, xn: Any) -> None:
    """Refuse both or neither of the axial force and the neutral axis."""
    if (N is None) == (xn is None):
        raise InputError("Give either the axial force N or the neutral axis xn; one determines the other.")


def axial_within(N: Any, least: Floats, most: Floats) -> Floats:
    """Return the axial force as an array, if the formula covers it."""
    axial, slack = alongside("N", N, most), ROUNDING * (most - least)
    require(
        (axial >= least - slack) & (axial <= most + slack),
        "N = {:.6g} kN is outside this formula's range, {:.6g} to {:.6g} kN; compression is positive. "
        "fibersec.strength covers every force that the section can carry.",
        *(force / 1e3 for force in (axial, least, most)),
    )
    return axial


def bisect(too_low: Callable[[Floats], Any], low: Any, high: Any) -> Floats:
    """Return the point between `low` and `high` at which `too_low` stops being true."""
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        rise = too_low(middle)
        low, high = np.where(rise, middle, low), np.where(rise, high, middle)
    return (low + high) / 2


def solve(parts: Callable[[Floats], tuple[Forces, Forces]], N: Any, xn: Any, least: Floats, full: Floats) -> Solution:
    """Return the solution, given the forces of tube and core as a function of the neutral axis.

    The formula holds from xn = `least`. N rises with xn up to `full`, where all is in uniform compression.
    """

    def axial(depth: Floats) -> Floats:
        tube, core = parts(depth)
        return tube[0] + core[0]

    require_one(N, xn)
    if xn is None:
        wanted = axial_within(N, axial(least), axial(full))
        xn = bisect(lambda depth: axial(depth) < wanted, least, full)
    else:
        xn = alongside("xn", xn, full)
        require(
            xn >= least - ROUNDING * np.abs(least),
            "xn = {:g} is outside this formula's range, which starts at {:g}; it is the depth below the core's edge.",
            xn,
            least,
        )
    tube, core = parts(np.clip(xn, least, full))
    return Solution(*finished(tube[0] + core[0], tube[1] + core[1], xn, *tube, *core))


def finished(*values: Any) -> list[Any]:
    """Return floats, or read-only arrays of one shape."""
    return [read_only(np.array(value)) if value.ndim else float(value) for value in np.broadcast_arrays(*values)]
