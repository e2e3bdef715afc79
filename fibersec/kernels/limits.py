"""How near a strain plane comes to the parts' strain limits, on their true boundaries."""

from __future__ import annotations

import math
from typing import NamedTuple

from fibersec.kernels.jit import entry, inlined, inner
from fibersec.kernels.layout import (
    CENTRE_X,
    CENTRE_Y,
    EDGE_INITIAL,
    EDGE_START,
    EDGE_STOP,
    RADIUS,
    X0,
    X1,
    Y0,
    Y1,
    Floats,
    Packed,
)


class Nearest(NamedTuple):
    """The point of a section that is nearest to its strain limit."""

    ratio: float  # of its strain to `margin`: 1 at the limit, and proportional to the plane
    x: float
    y: float
    margin: float  # the signed strain that it has left between its initial strain and its limit
    block: int  # -1 if no limit is approached


@inlined
def _farthest(edges: Floats, e: int, ux: float, uy: float) -> tuple[float, float]:
    """Return an edge's start, or the extreme of its arc if that faces the direction (ux, uy)."""
    x, y, radius = edges[e, X0], edges[e, Y0], edges[e, RADIUS]
    if radius > 0.0:
        cx, cy = edges[e, CENTRE_X], edges[e, CENTRE_Y]
        after_start = (x - cx) * uy - (y - cy) * ux > 0.0
        whole = x == edges[e, X1] and y == edges[e, Y1]
        if whole or (after_start and ux * (edges[e, Y1] - cy) - uy * (edges[e, X1] - cx) > 0.0):
            return cx + radius * ux, cy + radius * uy
    return x, y


@inner
def pivot_point(section: Packed, limits: Floats, depth: float, kx: float, ky: float) -> tuple[float, float]:
    """Return the point at a share `depth` of the way through the concrete, from its most compressed point.

    The concrete is the blocks that have a limit in compression.
    """
    curvature = math.sqrt(kx * kx + ky * ky)
    at_x = at_y = 0.0
    for side in range(2 if curvature > 0.0 else 0):
        ux, uy = (1.0 - 2.0 * side) * ky / curvature, (1.0 - 2.0 * side) * kx / curvature
        reach, far_x, far_y = -math.inf, 0.0, 0.0
        for b in range(len(limits)):
            if limits[b, 0] < math.inf:
                for e in range(section.blocks[b, EDGE_START], section.blocks[b, EDGE_STOP]):
                    x, y = _farthest(section.edges, e, ux, uy)
                    if x * ux + y * uy > reach:
                        reach, far_x, far_y = x * ux + y * uy, x, y
        weight = depth if side else 1.0 - depth
        at_x, at_y = at_x + weight * far_x, at_y + weight * far_y
    return at_x, at_y


@entry
def limit_ratio(section: Packed, limits: Floats, eps0: float, kx: float, ky: float) -> Nearest:
    """Return the point that a plane takes nearest to its limit. Initial strains must lie inside the limits."""
    edges = section.edges
    curvature = math.sqrt(kx * kx + ky * ky)
    ratio, at_x, at_y, margin, block = 0.0, 0.0, 0.0, math.inf, -1
    for b in range(len(limits)):
        for side in range(2):
            if limits[b, side] == math.inf:
                continue
            sign = 1.0 - 2.0 * side
            ux, uy = (sign * ky / curvature, sign * kx / curvature) if curvature > 0.0 else (0.0, 0.0)
            for e in range(section.blocks[b, EDGE_START], section.blocks[b, EDGE_STOP]):
                x, y = _farthest(edges, e, ux, uy)
                left = limits[b, side] - sign * edges[e, EDGE_INITIAL]
                strain = sign * (eps0 + kx * y + ky * x)
                if strain > ratio * left:
                    ratio, at_x, at_y, margin, block = strain / left, x, y, sign * left, b
    return Nearest(ratio, at_x, at_y, margin, block)


@entry
def governing_points(section: Packed, limits: Floats, planes: Floats, out: Floats) -> None:
    """Write the ratio, x, y and block of `limit_ratio` for each row (eps0, kx, ky) of `planes`."""
    for i in range(len(planes)):
        out[i, 0], out[i, 1], out[i, 2], _, out[i, 3] = limit_ratio(
            section, limits, planes[i, 0], planes[i, 1], planes[i, 2]
        )
