"""Integration over point fibers."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from fibersec.kernels.algebra import Sums
from fibersec.kernels.jit import vectorised
from fibersec.kernels.layout import BUCKET_STRAIN, BUCKETS, C0, C1, C2, C3, ORIGIN, UPPER, Floats

Flag = bool | np.bool_

_HUGE = 1e30  # strains are held within this, so that no overflow can index outside a table


@vectorised
def piece_sums(
    x: Floats, y: Floats, area: Floats, initial: Floats, piece: Floats, low: float, high: float,
    eps0: float, kx: float, ky: float, tangent: Flag,
) -> Sums:  # fmt: skip
    """Integrate one cubic piece, held constant below the strain `low` and above `high`.

    This needs no look-up, so the whole loop runs in vector registers.
    """
    c0, c1, c2, c3 = piece[C0], piece[C1], piece[C2], piece[C3]
    eps0, low, high = eps0 - piece[ORIGIN], low - piece[ORIGIN], high - piece[ORIGIN]
    n = mx = my = k = k_y = k_x = k_yy = k_xy = k_xx = 0.0
    for i in range(len(x)):
        strain = initial[i] + eps0 + kx * y[i] + ky * x[i]
        d = strain if strain > low else low
        d = d if d < high else high
        force = area[i] * (c0 + d * (c1 + d * (c2 + d * c3)))
        n, mx, my = n + force, mx + force * y[i], my + force * x[i]
        if tangent:
            stiffness = area[i] * (c1 + d * (2.0 * c2 + d * (3.0 * c3))) if (strain >= low) & (strain < high) else 0.0
            by_y, by_x = stiffness * y[i], stiffness * x[i]
            k, k_y, k_x = k + stiffness, k_y + by_y, k_x + by_x
            k_yy, k_xy, k_xx = k_yy + by_y * y[i], k_xy + by_y * x[i], k_xx + by_x * x[i]
    return Sums(n, mx, my, k, k_y, k_x, k_yy, k_xy, k_xx)


@vectorised
def find_buckets(strain: Floats, bucket: NDArray[np.int64]) -> tuple[int, int]:
    """Write each strain's bucket, and return the lowest and the highest. Single precision is ample."""
    lowest, highest = np.int32(BUCKETS), np.int32(0)
    for i in range(len(strain)):
        e = strain[i] if strain[i] < _HUGE else _HUGE
        strain[i] = e = e if e > -_HUGE else -_HUGE
        share = np.float32(e) / (abs(np.float32(e)) + np.float32(BUCKET_STRAIN))
        bucket[i] = place = np.int32((np.float32(1.0) + share) * np.float32(BUCKETS / 2))
        lowest, highest = min(lowest, place), max(highest, place)
    return int(lowest), int(highest)


@vectorised
def look_up(
    pieces: Floats, buckets: NDArray[np.uint16], strain: Floats, stress: Floats, modulus: Floats, tangent: Flag
) -> None:
    """Write each strain's stress, and its tangent modulus if asked. `modulus` arrives holding its bucket."""
    bucket = modulus.view(np.int64)
    for i in range(len(strain)):
        e, p = strain[i], np.uint64(buckets[np.uint64(bucket[i])])
        while e >= pieces[p, UPPER]:
            p += np.uint64(1)
        d, c1, c2, c3 = e - pieces[p, ORIGIN], pieces[p, C1], pieces[p, C2], pieces[p, C3]
        stress[i] = pieces[p, C0] + d * (c1 + d * (c2 + d * c3))
        if tangent:
            modulus[i] = c1 + d * (2.0 * c2 + d * (3.0 * c3))


@vectorised
def apply_law(pieces: Floats, buckets: NDArray[np.uint16], strain: Floats, stress: Floats, modulus: Floats) -> None:
    """Write the stress and the tangent modulus at each strain. At a kink, the piece above it counts."""
    find_buckets(strain, modulus.view(np.int64))
    look_up(pieces, buckets, strain, stress, modulus, np.bool_(True))


@vectorised
def plane_strains(x: Floats, y: Floats, initial: Floats, eps0: float, kx: float, ky: float, strain: Floats) -> None:
    """Write strain = initial + eps0 + kx y + ky x."""
    for i in range(len(x)):
        strain[i] = initial[i] + eps0 + kx * y[i] + ky * x[i]


@vectorised
def fiber_sums(x: Floats, y: Floats, area: Floats, stress: Floats, modulus: Floats, tangent: Flag) -> Sums:
    """Sum the fibers' forces, and their stiffness if `tangent` is set (else those terms are zero)."""
    n = mx = my = k = k_y = k_x = k_yy = k_xy = k_xx = 0.0
    for i in range(len(x)):
        force = stress[i] * area[i]
        n += force
        mx += force * y[i]
        my += force * x[i]
    if tangent:
        for i in range(len(x)):
            stiffness = modulus[i] * area[i]
            by_y, by_x = stiffness * y[i], stiffness * x[i]
            k += stiffness
            k_y += by_y
            k_x += by_x
            k_yy += by_y * y[i]
            k_xy += by_y * x[i]
            k_xx += by_x * x[i]
    return Sums(n, mx, my, k, k_y, k_x, k_yy, k_xy, k_xx)
