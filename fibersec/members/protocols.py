"""Standard histories of drift for cyclic tests."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from fibersec._checks import Floats, choice, positive
from fibersec.analysis.cyclic import cyclic_history
from fibersec.errors import InputError


class _Protocol(NamedTuple):
    stages: tuple[tuple[float, int], ...]  # the drift in %, and its number of cycles
    following: Callable[[float], float]  # the drift of a further stage, which has the last one's cycles


_FEMA_GROWTH, _FEMA_STAGES, _FEMA_END = 1.4, 10, 4.0
_PROTOCOLS = {
    "aci-374": _Protocol(
        tuple((drift, 3) for drift in (0.2, 0.25, 0.35, 0.5, 0.75, 1.0, 1.4, 1.75, 2.2, 2.75, 3.5)),
        lambda drift: 1.25 * drift,
    ),
    "aisc-341": _Protocol(
        ((0.375, 6), (0.5, 6), (0.75, 6), (1.0, 4), (1.5, 2), (2.0, 2), (3.0, 2), (4.0, 2)), lambda drift: drift + 1.0
    ),
}
PROTOCOLS = (*_PROTOCOLS, "fema-461")
MOST_DRIFT = 0.3


def drift_protocol(name: str, up_to: float | None = None, *, steps: int = 40) -> Floats:
    """Return a standard cyclic history of drift for `cantilever`. It starts and ends at zero.

    The amplitudes were not checked against the standards' own text.

    Args:
        name: "aci-374" (ACI 374.1), "aisc-341" (for beam-to-column joints) or "fema-461".
        up_to: The drift of the last stage, at most 0.3. Stages are dropped or added to reach it, but FEMA 461 is scaled
            to it. By default it is 0.035 for ACI 374.1, and 0.04 for the others.
        steps: The number of entries from one reversal to the next.

    Returns:
        An array of drifts, as ratios.

    Raises:
        InputError: If the name is not known, or `up_to` or `steps` is outside its limits.

    Examples:
        >>> float(fs.drift_protocol("aisc-341", up_to=0.06).max())
        0.06
    """
    name, end = choice("name", name, PROTOCOLS), None if up_to is None else 100 * positive("up_to", up_to)
    if end is not None and end > 100 * MOST_DRIFT:
        raise InputError(f"up_to = {up_to:g} is above the limit of {MOST_DRIFT}. A drift is a ratio, so 4% is 0.04.")
    if name in _PROTOCOLS:
        stages, following = list(_PROTOCOLS[name].stages), _PROTOCOLS[name].following
        while end is not None and stages[-1][0] < end:
            stages.append((following(stages[-1][0]), stages[-1][1]))
        if end is not None:
            last = next(cycles for drift, cycles in stages if drift >= end * (1 - 1e-9))
            stages = [*(stage for stage in stages if stage[0] < end * (1 - 1e-9)), (end, last)]
    else:
        stages = [((end or _FEMA_END) / _FEMA_GROWTH**left, 2) for left in reversed(range(_FEMA_STAGES))]
    return cyclic_history([drift / 100 for drift, cycles in stages for _ in range(cycles)], steps=steps)
