"""Half of a tube's cross-section as quadrilaterals that share their nodes, which the fibers of a section do not."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import shapely

from fibersec._checks import Floats
from fibersec.geometry.outline import Outline
from fibersec.geometry.shapes import rectangle
from fibersec.section.tube_sizes import Tube


class Plan(NamedTuple):
    """The half at x ≥ 0. `core` and `wall` hold four indices of `points` for each element, anticlockwise.

    The core's elements start with the row beside x = 0, from -y to +y. `rim` is the core's edge, in the same direction.
    """

    points: Floats
    core: list[list[int]]
    wall: list[list[int]]
    rim: list[int]


def plan_of(tube: Tube, divisions: int) -> Plan:
    """Return a mesh with an even number of `divisions` across the core's depth, and one element through the wall."""
    across = max(1, round(divisions * tube.B / tube.D / 2))
    inner = _edge(rectangle(tube.B - 2 * tube.tw, tube.D - 2 * tube.t, tube.r_inner), across, divisions)
    outer = _edge(rectangle(tube.B, tube.D, tube.r), across, divisions)

    # A Coons patch fills the core from its four edges.
    bottom, side, top = inner[: across + 1], inner[across : across + divisions + 1], inner[::-1][: across + 1]
    u, v = np.linspace(0, 1, across + 1)[:, None, None], np.linspace(0, 1, divisions + 1)[None, :, None]
    ruled = (1 - v) * bottom[:, None] + v * top[:, None]
    grid = ruled + u * (side - ruled[-1])

    index = np.arange(grid.size // 2).reshape(grid.shape[:2])
    core = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    rim = np.concatenate([index[:-1, 0], index[-1], index[-2::-1, -1]])
    face = index.size + np.arange(len(rim))
    wall = np.stack([rim[:-1], face[:-1], face[1:], rim[1:]], axis=-1)
    return Plan(np.concatenate([grid.reshape(-1, 2), outer]), core.tolist(), wall.tolist(), rim.tolist())


def _edge(outline: Outline, across: int, divisions: int) -> Floats:
    """Return points on the half of an outline, from -y round to +y, scaled so that they enclose its true area."""
    right, top = outline.bounds[2:]
    line = shapely.line_merge(outline.polygon.exterior.intersection(shapely.box(0, 0, 2 * right, 2 * top)))
    line = line if line.coords[0][0] > line.coords[-1][0] else line.reverse()
    corner = line.project(shapely.Point(right, top))
    places = [*np.linspace(0, corner, divisions // 2 + 1), *np.linspace(corner, line.length, across + 1)[1:]]
    quarter = shapely.get_coordinates(shapely.line_interpolate_point(line, places))
    quarter[0, 1] = quarter[-1, 0] = 0.0
    half = np.concatenate([quarter[:0:-1] * [1, -1], quarter])
    return half * np.sqrt(outline.area / 2 / shapely.Polygon(half).area)
