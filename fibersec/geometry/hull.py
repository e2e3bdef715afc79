"""The convex hull of an outline, as points and discs."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.geometry.outline import FINE_STEP, Disc, Outline

_TURN = np.radians(np.arange(0.5, 360.0))
_UX, _UY = np.cos(_TURN), np.sin(_TURN)
_FEWEST_TANGENTS = 32


def hull_discs(outline: Outline) -> list[Disc]:
    """Return the x, y and radius of discs that together have the outline's convex hull; a point has radius 0.

    An arc whose whole circle would reach outside the hull is followed by its tangents instead.
    """
    if known := outline._known_hull():
        return known
    whole = _circles_within_hull(outline.edges)
    edges, discs = enumerate(outline.edges.tolist()), []
    for ring in outline.rings:
        rows = [next(edges) for _ in ring]
        chords = [math.atan2(y1 - y0, x1 - x0) for _, (x0, y0, x1, y1, *_) in rows]
        for i, (index, (x, y, x1, y1, cx, cy, radius)) in enumerate(rows):
            sweep, sweep_before = ring[i][2], ring[i - 1][2]
            if radius > 0 and whole[index]:
                discs.append((cx, cy, radius))
            elif radius > 0:
                number = max(math.ceil(sweep / FINE_STEP), _FEWEST_TANGENTS)
                turns = math.atan2(y - cy, x - cx) + sweep * (np.arange(number) + 0.5) / number
                far = radius / math.cos(sweep / number / 2)
                discs += [(x, y, 0.0), (x1, y1, 0.0)]
                discs += [(cx + far * math.cos(turn), cy + far * math.sin(turn), 0.0) for turn in turns]
            elif sweep_before <= 0:
                corner = math.remainder(chords[i] - sweep / 2 - chords[i - 1] - sweep_before / 2, math.tau)
                discs += [(x, y, 0.0)] if corner > 1e-12 else []
    grain = 1e-12 * math.sqrt(outline.area)
    return list({tuple(round(value / grain) for value in disc): disc for disc in discs}.values())


def _circles_within_hull(edges: Floats) -> NDArray[np.bool_]:
    """Return, for each edge, whether it is a convex arc whose circle lies within the hull."""
    within = edges[:, -1] > 0
    if within.any():
        x0, y0, x1, y1, cx, cy, radius = edges[within].T[:, :, None]
        circles = cx * _UX + cy * _UY + radius
        on_arc = ((x0 - cx) * _UY >= (y0 - cy) * _UX) & (_UX * (y1 - cy) >= _UY * (x1 - cx))
        corners = (edges[:, :1] * _UX + edges[:, 1:2] * _UY).max(axis=0)
        reach = np.maximum(corners, np.where(on_arc, circles, -np.inf).max(axis=0))
        within[within.copy()] = (circles <= reach + 1e-9 * radius).all(axis=1)
    return within
