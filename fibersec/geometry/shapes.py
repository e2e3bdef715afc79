"""Outlines with true arcs, from which to build the parts of a section. Sizes are in mm.

Examples:
    >>> outline = fs.shapes.rectangle(400, 400) - fs.shapes.circle(200)
    >>> print(f"{outline.area:.0f} mm²")
    128584 mm²
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence, Sized

from fibersec._checks import finite_array, non_negative, positive
from fibersec._dimensions import Size
from fibersec._varying import greatest, least
from fibersec.errors import InputError
from fibersec.geometry.outline import (
    MOST_VERTICES,
    QUARTER,
    Face,
    Moments,
    Outline,
    Ring,
    Vertex,
    require_near,
    require_valid,
    reverse,
)
from fibersec.geometry.profiles import angle, channel, i_section, tee

__all__ = ["Outline", "angle", "channel", "circle", "ellipse", "i_section", "polygon", "rectangle", "ring", "tee"]

_ELLIPSE_ARCS = 24  # in a quarter


def circle(D: float) -> Outline:
    """Return a circle.

    Args:
        D (mm): The diameter.

    Returns:
        An `Outline`, centred on the origin.

    Raises:
        InputError: If `D` is not greater than zero.

    Examples:
        >>> outline = fs.shapes.circle(400)
        >>> print(f"{outline.area:.0f} mm²")
        125664 mm²
    """
    R = positive("D", D) / 2
    return _centred(((R, 0.0, QUARTER), (0.0, R, QUARTER), (-R, 0.0, QUARTER), (0.0, -R, QUARTER)), R, R, R)


def ring(D: float, t: float) -> Outline:
    """Return a hollow circle.

    Args:
        D (mm): The outer diameter.
        t (mm): The thickness of the wall.

    Returns:
        An `Outline`, centred on the origin.

    Raises:
        InputError: If a size is not greater than zero, or the wall leaves no hollow.

    Examples:
        >>> outline = fs.shapes.ring(400, 10)
        >>> print(f"{outline.area:.0f} mm²")
        12252 mm²
    """
    D, t = positive("D", D), positive("t", t)
    if 2 * t >= D:
        raise InputError(f"t = {t:g} leaves no hollow in D = {D:g}; make t less than {D / 2:g}.")
    return circle(D).with_holes(circle(D - 2 * t))


def ellipse(B: Size, D: Size) -> Outline:
    """Return an ellipse.

    It is made of circular arcs, and the relative error of its area is about 1e-6.

    Args:
        B (mm): The width, along x.
        D (mm): The depth, along y.

    Returns:
        An `Outline`, centred on the origin.

    Raises:
        InputError: If a size is not greater than zero.

    Examples:
        >>> outline = fs.shapes.ellipse(200, 400)
        >>> print(f"{outline.area:.0f} mm²")
        62832 mm²
    """
    a, b = positive("B", B) / 2, positive("D", D) / 2
    require_near("The shape", max(a, b))
    if a == b:
        return circle(2 * a)
    turns = [QUARTER * i / (2 * _ELLIPSE_ARCS) for i in range(2 * _ELLIPSE_ARCS + 1)]
    points = [complex(a * math.sin(QUARTER - turn), b * math.sin(turn)) for turn in turns]
    # An arc through three points turns by twice the angle between its two chords.
    spans = zip(points[::2], points[1::2], points[2::2], strict=False)
    arcs = [(start, end, 2 * cmath.phase((end - middle) / (middle - start))) for start, middle, end in spans]
    half = [(start.real, start.imag, sweep) for start, _, sweep in arcs]
    half += [(-end.real, end.imag, sweep) for _, end, sweep in reversed(arcs)]
    return Outline([(*half, *[(-x, -y, sweep) for x, y, sweep in half])])


def rectangle(B: float, D: float, r: float = 0.0) -> Outline:
    """Return a rectangle, with sharp or rounded corners.

    Args:
        B (mm): The width, along x.
        D (mm): The depth, along y.
        r (mm): The corner radius.

    Returns:
        An `Outline`, centred on the origin.

    Raises:
        InputError: If a side is not greater than zero, or `r` is negative or more than half of the shorter side.

    Examples:
        >>> outline = fs.shapes.rectangle(300, 400, r=30)
        >>> print(f"{outline.area:.0f} mm²")
        119227 mm²
    """
    x, y, r = positive("B", B) / 2, positive("D", D) / 2, non_negative("r", r)
    if r > (most := least(x, y)) * (1 + 1e-12):
        raise InputError(f"r = {r:g} is too large for {2 * x:g} × {2 * y:g}; make it at most {most:g}.")
    if r <= 1e-9 * most:
        return _centred(((x, -y, 0.0), (x, y, 0.0), (-x, y, 0.0), (-x, -y, 0.0)), x, y, 0.0)
    a, b = greatest(x - r, 0.0), greatest(y - r, 0.0)
    half = [(x, -b, 0.0), (x, b, QUARTER), (a, y, 0.0), (-a, y, QUARTER)]
    if a == 0:
        del half[2]
    if b == 0:
        del half[0]
    return _centred((*half, *[(-px, -py, sweep) for px, py, sweep in half]), x, y, r)


def _centred(vertices: Ring, x: float, y: float, r: float) -> Outline:
    """Return the rounded rectangle of half-sizes x and y, with its moments and bounds in closed form."""
    require_near("The shape", greatest(x, y))
    # A corner loses a square less a quadrant; its moments are taken about the arc's centre.
    lost, first, second = (1 - math.pi / 4) * r * r, r**3 / 6, (1 / 3 - math.pi / 16) * r**4
    Ix = 4 * (x * y**3 / 3 - second - (y - r) * (2 * first + (y - r) * lost))
    Iy = 4 * (y * x**3 / 3 - second - (x - r) * (2 * first + (x - r) * lost))
    outline = Outline((vertices,))
    outline._set(moments=Moments(4 * (x * y - lost), 0.0, 0.0, Ix, Iy, 0.0), bounds=(-x, -y, x, y))
    outline._set(_faces=(Face(x, y, r),))
    return outline


def polygon(points: Sequence[Sequence[float]]) -> Outline:
    """Return a polygon, whose edges may be circular arcs.

    Args:
        points (mm): The vertices in order, clockwise or anticlockwise; at most 100,000. Each is (x, y) or (x, y,
            sweep). With a sweep, the edge to the next vertex is an arc that turns through `sweep` degrees,
            anticlockwise positive.

    Returns:
        An `Outline`, in the coordinates that were given.

    Raises:
        InputError: If there are too few or too many points, a sweep is 360° or more, or the outline crosses itself.

    Examples:
        >>> outline = fs.shapes.polygon([(150, -150, 180), (150, 150), (-150, 150, 180), (-150, -150)])  # round ends
        >>> print(f"{outline.area:.0f} mm²")
        160686 mm²
    """
    if not isinstance(points, Sized):
        raise InputError(
            f"points is a {type(points).__name__}; give a list of (x, y). A Shapely polygon goes straight into Part."
        )
    if len(points) > MOST_VERTICES:
        raise InputError(f"The polygon has {len(points):,} points; simplify it to at most {MOST_VERTICES:,}.")
    given = []
    for i, point in enumerate(points):
        values = finite_array(f"points[{i}]", point)
        if values.shape not in ((2,), (3,)) or (len(values) == 3 and abs(values[2]) >= 360):
            raise InputError(f"points[{i}] = {point!r} must be (x, y), or (x, y, sweep) with |sweep| < 360.")
        x, y, sweep = (*values.tolist(), 0.0)[:3]
        require_near(f"points[{i}]", max(abs(x), abs(y)))
        given.append((x, y, math.radians(sweep) if abs(sweep) > 1e-6 else 0.0))
    vertices: list[Vertex] = []
    for start, end in zip(given, given[1:] + given[:1], strict=True):
        if start[:2] != end[:2]:
            vertices += _in_quarters(start, end)
    if len(vertices) < 2 or (len(vertices) == 2 and not any(sweep for _, _, sweep in vertices)):
        raise InputError(f"The polygon has {len(vertices)} distinct points; give at least three.")
    outline = Outline([tuple(vertices)])
    if outline.area < 0:
        outline = Outline([reverse(outline.rings[0])])

    import shapely

    require_valid(shapely.Polygon(outline.points()[0]), "The outline")
    return outline


def _in_quarters(start: Vertex, end: Vertex) -> list[Vertex]:
    x, y, sweep = start
    pieces = math.ceil(abs(sweep) / QUARTER - 1e-9)
    if pieces <= 1:
        return [start]
    chord = complex(end[0] - x, end[1] - y)
    step = complex(math.cos(sweep / pieces), math.sin(sweep / pieces))
    arm = chord / (step**pieces - 1)  # from the centre to the start
    offsets = (arm * (step**i - 1) for i in range(pieces))
    return [(x + offset.real, y + offset.imag, sweep / pieces) for offset in offsets]
