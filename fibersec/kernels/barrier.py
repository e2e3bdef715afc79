"""The barrier of an interior-point method on strain planes, and its Newton step."""

from __future__ import annotations

import math

from fibersec.kernels.algebra import ZERO, ZERO_MATRIX, Matrix, Vector, added, moved
from fibersec.kernels.jit import inner
from fibersec.kernels.layout import Floats

# Columns of a table of discs. Everywhere on a disc, the slack ROOM - WEIGHT × strain must be positive.
DISC_X, DISC_Y, DISC_RADIUS, WEIGHT, ROOM = range(5)


@inner
def flexibility(k: Matrix, fixed_axis: bool) -> Matrix:
    """Return the inverse of a stiffness; with `fixed_axis`, that of the planes with v = 0."""
    u, v = k.nu / k.nn, k.nv / k.nn
    uu, uv, vv = k.uu - u * k.nu, k.uv - u * k.nv, k.vv - v * k.nv
    if fixed_axis:
        uv, vv = 0.0, math.inf
    a, c = 1.0 / (uu - uv * uv / vv), 1.0 / (vv - uv * uv / uu)
    b = -a * uv / vv
    by_u, by_v = a * u + b * v, b * u + c * v
    return Matrix(1.0 / k.nn + u * by_u + v * by_v, -by_u, -by_v, a, b, c)


@inner
def _wall(slack: float) -> tuple[float, float, float]:
    """Return -log(slack), faded out smoothly at 1 so that far points have no pull, and its two derivatives."""
    if slack >= 1.0:
        return 0.0, 0.0, 0.0
    over = 1.0 / slack
    return -math.log(slack) - (1.0 - slack) * (1.5 - 0.5 * slack), 2.0 - slack - over, over * over - 1.0


@inner
def barrier(discs: Floats, cos: float, sin: float, plane: Vector) -> tuple[float, Vector, Matrix]:
    """Return the discs' barrier, infinite if a limit is passed, with its gradient and Hessian by the plane.

    A disc counts at its most and its least strained point, which keeps the barrier smooth at zero curvature.
    """
    bend = math.sqrt(plane.u * plane.u + plane.v * plane.v)
    a, b = (plane.u / bend, plane.v / bend) if bend > 0.0 else (1.0, 0.0)
    value, gradient, hessian = 0.0, ZERO, ZERO_MATRIX
    for i in range(len(discs)):
        weight, radius = discs[i, WEIGHT], discs[i, DISC_RADIUS]
        u, v = discs[i, DISC_Y] * cos + discs[i, DISC_X] * sin, discs[i, DISC_X] * cos - discs[i, DISC_Y] * sin
        centre = discs[i, ROOM] - weight * (plane.n + plane.u * u + plane.v * v)
        spread = weight * radius * bend
        for side in range(2 if radius > 0.0 else 1):
            sign = 1.0 - 2.0 * side
            slack = centre - sign * spread
            if not slack > 0.0:
                return math.inf, gradient, hessian
            height, slope, curve = _wall(slack)
            p, q = u + sign * radius * a, v + sign * radius * b
            value += height
            gradient = moved(gradient, -weight * slope, Vector(1.0, p, q))
            hessian = added(hessian, weight * weight * curve, Matrix(1.0, p, q, p * p, p * q, q * q))
        if radius > 0.0:
            # The two points travel round the disc as the axis turns.
            near, far = min(centre - abs(spread), 1.0), min(centre + abs(spread), 1.0)
            turning = (1.0 / (near * far) - 1.0) * (2.0 if far < 1.0 else (far - near) / max(abs(spread), 1e-300))
            hessian = added(hessian, turning * (weight * radius) ** 2, Matrix(0.0, 0.0, 0.0, b * b, -a * b, a * a))
    return value, gradient, hessian


@inner
def newton_step(system: Floats) -> None:
    """Solve a symmetric system in place: its last two columns are right-hand sides, and become the answers.

    Pivots are kept positive, so the step goes downhill even where rounding or shape spoils convexity.
    """
    n = len(system)
    for i in range(n):
        system[i, i] *= 1.0 + 1e-15
    for i in range(n):
        system[i, i] = max(abs(system[i, i]), 1e-300)
        for j in range(i + 1, n):
            factor = system[i, j] / system[i, i]
            for k in range(j, n + 2):
                system[j, k] -= factor * system[i, k]
    for i in range(n - 1, -1, -1):
        for k in range(n, n + 2):
            for j in range(i + 1, n):
                system[i, k] -= system[i, j] * system[j, k]
            system[i, k] /= system[i, i]
