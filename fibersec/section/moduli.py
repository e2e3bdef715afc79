"""Principal axes, elastic and plastic moduli, and the cracked section, of any set of parts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fibersec.geometry.slices import Slices, level_where
from fibersec.section.part import Part


class Cracked(NamedTuple):
    """A cracked elastic section in pure bending.

    If the section has no concrete, `depth` is measured from the most compressed point of any part, and `I` uses the
    modulus of the first part.

    Attributes:
        depth (mm): The distance from the most compressed point of the concrete to the neutral axis.
        EI (N mm²): The bending stiffness about the neutral axis.
        I (mm⁴): The second moment of the transformed section: `EI` divided by the modulus of the first concrete.
    """

    depth: float
    EI: float
    I: float  # noqa: E741


def modulus(part: Part) -> float:
    """Return a part's modulus, lowered by any creep."""
    return part.material.E / part.material._stretch


def principal(parts: Sequence[Part], weights: Sequence[float]) -> tuple[float, float, float]:
    """Return the greatest and the least weighted second moment, and the direction of bending of the greatest."""
    _, _, Ix, Iy, Ixy = _central(parts, weights)
    mean, radius = (Ix + Iy) / 2, math.hypot((Ix - Iy) / 2, Ixy)
    turn = math.atan2(2 * Ixy if abs(Ixy) > 1e-12 * mean else 0.0, Ix - Iy) if radius > 1e-9 * mean else 0.0
    return mean + radius, mean - radius, math.degrees(turn) / 2


def elastic_modulus(parts: Sequence[Part], angle: float) -> float:
    """Return the lesser elastic modulus for bending at 0° or 90°."""
    x, y, Ix, Iy, _ = _central(parts, [1.0] * len(parts))
    left, bottom, right, top = np.abs(np.array([part.outline.bounds for part in parts]) - (x, y, x, y)).max(axis=0)
    return float(Iy / max(left, right) if angle else Ix / max(bottom, top))


def plastic_modulus(parts: Sequence[Part], angle: float) -> float:
    """Return the sum of the first moments of the two halves of the area."""
    slices, area = _sliced(parts, angle), sum(part.outline.area for part in parts)
    level = level_where(lambda at: sum(own.beyond(at)[0] for own in slices) - area / 2, *_span(slices))
    return float(2 * sum(own.beyond(level)[1] for own in slices) + area * level)


def cracked(parts: Sequence[Part], angle: float) -> Cracked:
    """Return the cracked section with its neutral axis held square to the direction `angle`."""
    slices = _sliced(parts, angle)
    least, most = _span(slices)
    wholes = [own.beyond(least) for own in slices]

    def stiffness(level: float) -> np.ndarray:
        """Return the first and the second moment of EA about a level."""
        total, shift = np.zeros(2), level - least
        for part, own, (area, first, second) in zip(parts, slices, wholes, strict=True):
            whole = first - shift * area, second - shift * (2 * first - shift * area)
            total += modulus(part) * (own.beyond(level)[1:] if part.material.kind == "concrete" else np.array(whole))
        return total

    level = level_where(lambda at: stiffness(at)[0], least, most)
    concrete = [i for i, part in enumerate(parts) if part.material.kind == "concrete"] or list(range(len(parts)))
    EI = float(stiffness(level)[1])
    return Cracked(max(slices[i].most for i in concrete) - level, EI, EI / modulus(parts[concrete[0]]))


def _central(parts: Sequence[Part], weights: Sequence[float]) -> tuple[float, ...]:
    """Return the weighted centroid, and Ix, Iy and Ixy about it."""
    area, x, y, Ix, Iy, Ixy = np.array([part.outline.moments for part in parts]).T
    centre = np.average([x, y], axis=1, weights=area * weights)
    dx, dy = x - centre[0], y - centre[1]
    seconds = np.array([Ix + area * dy * dy, Iy + area * dx * dx, Ixy + area * dx * dy]) @ np.array(weights)
    return (*centre.tolist(), *seconds.tolist())


def _sliced(parts: Sequence[Part], angle: float) -> list[Slices]:
    """Return each part's slices, with levels measured from the centroid of them all."""
    x, y, *_ = _central(parts, [1.0] * len(parts))
    return [Slices(part.outline, angle, (x, y)) for part in parts]


def _span(slices: Sequence[Slices]) -> tuple[float, float]:
    return min(own.least for own in slices), max(own.most for own in slices)
