"""The part of an outline that lies beyond a straight line."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from fibersec._checks import Floats
from fibersec.geometry.discs import WithDiscs
from fibersec.geometry.outline import FINE_STEP, Outline


class Slices:
    """An outline seen along the direction `angle`, in degrees from +y toward +x. Arcs are followed to about 1e-6."""

    def __init__(self, outline: Outline, angle: float, origin: tuple[float, float]) -> None:
        ux, uy = math.sin(math.radians(angle)), math.cos(math.radians(angle))
        # Many small bars need no more than the default.
        step = None if isinstance(outline, WithDiscs) else FINE_STEP / 4
        rings = [(ring - origin) @ np.array([[ux, uy], [uy, -ux]]) for ring in outline.points(step)]
        (self._start, v0), (self._end, v1) = (
            np.concatenate([ring[part] for ring in rings]).T for part in (slice(-1), slice(1, None))
        )
        self._run = v0 - v1
        self._run *= outline.area / (self._run @ (self._start + self._end) / 2)  # chords lose a little of a bar
        self.least, self.most = float(self._start.min()), float(self._start.max())

    def beyond(self, level: float) -> Floats:
        """Return the area beyond a level, and its first and second moments about that level."""
        a, b = self._start - level, self._end - level
        share = np.where(a * b < 0, np.maximum(a, b) / np.maximum(np.abs(a - b), 1e-300), 1.0)
        a, b = np.maximum(a, 0.0), np.maximum(b, 0.0)
        means = [(a + b) / 2, (a * a + a * b + b * b) / 6, (a + b) * (a * a + b * b) / 12]
        return np.array(means) @ (self._run * share)


def level_where(falling: Callable[[float], float], least: float, most: float) -> float:
    """Return the level at which a function falls through zero."""
    for _ in range(40):
        middle = (least + most) / 2
        least, most = (middle, most) if falling(middle) > 0 else (least, middle)
    return (least + most) / 2
