"""ANSI/AISC 360-22: wall classes and nominal section strengths of filled tubes (I1.4, I2.2, I3.4)."""

from __future__ import annotations

from typing import NamedTuple

from fibersec._varying import greatest, least, pick, sqrt
from fibersec.methods.codes.code_tube import Axis, Band, CodeTube
from fibersec.methods.codes.roots import root_between

CLASSES = ("compact", "noncompact", "slender")


class Wall(NamedTuple):
    """A wall's slenderness, and its limits from Tables I1.1a and I1.1b."""

    ratio: float
    compact: float
    noncompact: float
    most: float

    @property
    def excess(self) -> float:
        """0 up to the compact limit, 1 at the noncompact limit, and more for a slender wall."""
        return greatest(0.0, (self.ratio - self.compact) / (self.noncompact - self.compact))


def class_of(excess: float) -> str:
    """Return the class of a wall with this `Wall.excess`."""
    return pick(CLASSES, (excess > 0) + (excess > 1))


def compression_wall(tube: CodeTube, Es: float) -> Wall:
    """Return the most slender wall, with the limits for axial compression."""
    if tube.circular:
        return _round_wall(tube, Es, 0.15, 0.19, 0.31)
    flange, other = (flexure_walls(tube, axis, Es)[0] for axis in tube.axes)
    return flange._replace(ratio=greatest(flange.ratio, other.ratio))


def flexure_walls(tube: CodeTube, axis: Axis, Es: float) -> tuple[Wall, ...]:
    """Return the flange and the web, or the round wall, with the limits for flexure."""
    if tube.circular:
        return (_round_wall(tube, Es, 0.09, 0.31, 0.31),)
    k = sqrt(Es / tube.fy)
    b, h = axis.width - 2 * (axis.web + tube.corner), axis.depth - 2 * (axis.flange + tube.corner)
    return Wall(b / axis.flange, 2.26 * k, 3.00 * k, 5.00 * k), Wall(h / axis.web, 3.00 * k, 5.70 * k, 5.70 * k)


def buckling_stress(tube: CodeTube, wall: Wall, Es: float) -> float:
    """Return Fn of a slender wall (I2-10, I2-11)."""
    if tube.circular:
        return least(tube.fy, 0.72 * tube.fy / (wall.ratio * tube.fy / Es) ** 0.2)
    return tube.fy * least(1.0, (wall.noncompact / greatest(wall.ratio, 1.0)) ** 2)


def axial_strength(tube: CodeTube, C2: float, Es: float, Ec: float) -> float:
    """Return Pno (I2-9a to I2-9e)."""
    wall, concrete = compression_wall(tube, Es), tube.fc * (tube.Ac + tube.Ab * Es / Ec)
    if wall.excess > 1:
        return buckling_stress(tube, wall, Es) * tube.As + 0.7 * concrete
    return tube.fy * tube.As + (C2 - (C2 - 0.7) * wall.excess**2) * concrete


def flexural_strength(tube: CodeTube, axis: Axis, Mp: float, Es: float) -> dict[str, float]:
    """Return Mn (I3.4b), with Mp, and My where the walls are noncompact."""
    walls = flexure_walls(tube, axis, Es)
    excess = greatest(*(wall.excess for wall in walls))
    if excess == 0:
        return {"Mn": Mp}
    if excess > 1:
        return {"Mp": Mp, "Mn": _elastic_moment(tube, axis, buckling_stress(tube, walls[0], Es), slender=True)}
    My = _elastic_moment(tube, axis, tube.fy, slender=False)
    return {"Mp": Mp, "Myield": My, "Mn": Mp - (Mp - My) * excess}


def _round_wall(tube: CodeTube, Es: float, *limits: float) -> Wall:
    return Wall(tube.axes[0].depth / tube.axes[0].flange, *(limit * Es / tube.fy for limit in limits))


def _elastic_moment(tube: CodeTube, axis: Axis, top_stress: float, *, slender: bool) -> float:
    """Return the moment of the Commentary's stress blocks (Lai, Varma & Zhang 2014). Bars are not counted.

    Concrete is a triangle from 0.7 fc. Steel is linear from `top_stress` to 0 at the neutral axis, and on to
    -Fy: at the bottom of a slender section, else at twice the neutral axis's depth.
    """
    half, fy = axis.depth / 2, tube.fy
    inner = half - axis.flange
    edge = half if tube.circular else inner  # beyond it, flat flanges carry the stress of their outer face
    (top, _), (upper, core_top), (lower, _), (bottom, _) = (tube.up_to(axis, y) for y in (half, edge, -edge, -half))

    def blocks(y: float) -> tuple[list[float], list[float]]:
        """Return the force and the moment in compression, and those in tension, with the neutral axis at `y`."""
        yielded = -half if slender else 2 * y - half
        (neutral, core), (plastic, _) = tube.up_to(axis, y), tube.up_to(axis, greatest(yielded, -edge))
        rising, falling, swelling = top_stress / (half - y), fy / (y - yielded), 0.7 * tube.fc / (inner - y)
        pressed = [
            _block(upper, top, top_stress, 0.0),
            _block(neutral, upper, -rising * y, rising),
            _block(core, core_top, -swelling * y, swelling),
        ]
        pulled = [
            _block(plastic, neutral, -falling * y, falling),
            _block(lower, plastic, -fy, 0.0),
            _block(bottom, lower, -least(fy, falling * (y + half)), 0.0),
        ]
        return [sum(both) for both in zip(*pressed, strict=True)], [sum(both) for both in zip(*pulled, strict=True)]

    (compression, above), (tension, below) = blocks(-inner)
    if compression + tension <= 0:
        # A wide, buckled flange cannot balance a yielded one opposite: that carries only what it must.
        return above - below * compression / tension
    highest = inner - 1e-6 * axis.flange
    (_, above), (_, below) = blocks(root_between(lambda y: sum(f for f, _ in blocks(y)), -inner, highest, 1e-10 * half))
    return above + below


def _block(low: Band, high: Band, stress: float, slope: float) -> tuple[float, float]:
    """Return the force and the moment between two levels, under `stress` + `slope` y."""
    area, first, second = high.area - low.area, high.first - low.first, high.second - low.second
    return stress * area + slope * first, stress * first + slope * second
