"""A cantilever's drift, by integrating a moment-curvature curve along it."""

from __future__ import annotations

import numpy as np

from fibersec._checks import Floats

_SEGMENTS = 200


def rising_branch(curvature: Floats, M: Floats) -> tuple[Floats, Floats]:
    """Return the points of a curve that set a new greatest moment, which a growing load passes through."""
    rising = np.append(True, M[1:] > np.maximum.accumulate(M)[:-1])
    return curvature[rising], np.append(0.0, M[rising][1:])


def cantilever_drift(curvature: Floats, M: Floats, base: Floats, L: float, N: float = 0.0) -> Floats:
    """Return the tip deflection over `L` at each base moment, or NaN where N alone would exceed that moment.

    `curvature` and `M` rise from zero. The base moment includes N times the deflection. Along the member
    M'' = -N κ, so the moment's slope V obeys V² = H² + 2 N ∫κ dM from the base, where it is the lateral force H.
    H is the force with which the moment falls to zero in the length L.
    """
    # Segments are steps of moment, from the base down, and are finest where the curvature is concentrated.
    moment = base[:, None] * (1 - np.linspace(0.0, 1.0, _SEGMENTS + 1) ** 2)
    fall = -np.diff(moment)
    bent = np.interp(moment[:, 1:] + fall / 2, M, curvature)
    gain = np.pad(2 * N * np.cumsum(bent * fall, axis=1), ((0, 0), (1, 0)))

    def lengths(H: Floats) -> Floats:
        slope = np.sqrt(H[:, None] ** 2 + gain)
        return 2 * fall / (slope[:, 1:] + slope[:, :-1])

    low, high = np.zeros(len(base)), base / L
    stands = lengths(low).sum(axis=1) > L if N else np.full(len(base), True)
    for _ in range(32 if N else 0):
        middle = (low + high) / 2
        short = lengths(middle).sum(axis=1) < L
        low, high = np.where(short, low, middle), np.where(short, middle, high)
    length = lengths(high)
    arm = L - np.cumsum(length, axis=1) + length / 2
    return np.where(stands, (bent * length * arm).sum(axis=1) / L, np.nan)
