"""Reinforcing bars: their sizes, their layouts, and the ties around them."""

from __future__ import annotations

import math
import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fibersec._checks import count, finite, finite_array, flag, positive, warn
from fibersec._dimensions import INCH
from fibersec._varying import least, sqrt
from fibersec.errors import InputError, UnitsWarning
from fibersec.geometry.discs import Discs, WithDiscs
from fibersec.geometry.outline import require_near
from fibersec.materials.material import Steel
from fibersec.section.assembly import require_steel
from fibersec.section.part import Part

MOST_BARS = 2000
_TOUCH = 1e-4  # of the diameter: bars that overlap by less have only had their coordinates rounded

# Nominal areas: ASTM A615 in in², and JIS G 3112 and CSA G30.18 in mm².
_ASTM = {3: 0.11, 4: 0.20, 5: 0.31, 6: 0.44, 7: 0.60, 8: 0.79, 9: 1.00, 10: 1.27, 11: 1.56, 14: 2.25, 18: 4.00}
_JIS = {
    6: 31.67, 10: 71.33, 13: 126.7, 16: 198.6, 19: 286.5, 22: 387.1, 25: 506.7, 29: 642.4, 32: 794.2, 35: 956.6,
    38: 1140.0, 41: 1340.0, 51: 2027.0,
}  # fmt: skip
_CSA = {10: 100.0, 15: 200.0, 20: 300.0, 25: 500.0, 30: 700.0, 35: 1000.0, 45: 1500.0, 55: 2500.0}
AREAS = {f"#{size}": area * INCH**2 for size, area in _ASTM.items()}
AREAS |= {f"D{size}": area for size, area in _JIS.items()} | {f"{size}M": area for size, area in _CSA.items()}

BarSize = float | str | None


@dataclass(frozen=True)
class Ties:
    """Ties around the bars, or a spiral in a circular section.

    Ties carry no load themselves. They confine the core only under `section.with_model("mander")`.

    Args:
        diameter (mm): The diameter of the tie, or a bar name such as "#4" or "D13".
        spacing (mm): The distance from one set of ties to the next, centre to centre; or the pitch of the spiral.
        steel: The steel of the ties.
        legs: The number of legs in one set that run along x. A single closed hoop has 2.
        legs_y: The number of legs in one set that run along y; `legs` by default.
        hoops: Whether a circular section has separate hoops in place of a spiral.

    Raises:
        InputError: If the bar name is not known, the spacing is less than the diameter, or there are fewer than 2 legs.

    Examples:
        >>> ties = fs.Ties("D13", spacing=100, steel=fs.Steel(295), legs=3)
        >>> print(f"{ties.diameter:.1f} mm")
        12.7 mm
    """

    diameter: Any
    spacing: float
    steel: Steel
    legs: float = 2
    legs_y: float | None = None
    hoops: bool = False

    def __post_init__(self) -> None:
        require_steel(self.steel)
        checked = {"diameter": bar_diameter(self.diameter, None), "spacing": positive("spacing", self.spacing)}
        for name in ("legs", "legs_y")[: 1 + (self.legs_y is not None)]:
            if (legs := finite(name, getattr(self, name))) < 2:
                raise InputError(f"{name} = {legs:g} must be at least 2, because one closed hoop has two legs.")
        if checked["spacing"] < checked["diameter"]:
            raise InputError(
                f"spacing = {checked['spacing']:g} is less than the ties' diameter, {checked['diameter']:g}; "
                "give it in mm, from centre to centre."
            )
        flag("hoops", self.hoops)
        for name, value in checked.items():
            object.__setattr__(self, name, value)


def bars(
    points: ArrayLike, diameter: BarSize = None, steel: Any = None, name: str = "bars", *, area: float | None = None
) -> Part:
    """Return round reinforcing bars at given points.

    Args:
        points (mm): The centres of the bars, as a list of 1 to 2,000 pairs (x, y). A rectangular or circular section is
            centred on (0, 0).
        diameter (mm): The diameter of one bar, or a bar name such as "#8" (ASTM), "D25" (JIS) or "25M" (CSA). A named
            bar has its nominal area.
        steel: The steel of the bars. It must be given.
        name: The name of the part. In a section, further sets with the default name become "bars 2", "bars 3" and so
            on.
        area (mm²): The area of one bar, in place of `diameter`.

    Returns:
        An embedded `Part`. Give it to a builder as `bars`, or to `Section`.

    Raises:
        InputError: If bars overlap, the bar name is not known, `steel` is missing, or both or neither of `diameter` and
            `area` are given.

    Warns:
        UnitsWarning: If the diameter is so small that it is probably not in mm.

    Examples:
        >>> bars = fs.bars([(-100, -200), (100, -200)], "D25", fs.Steel(345))
        >>> print(f"{bars.outline.area:.0f} mm²")
        1013 mm²
    """
    centres, diameter = finite_array("points", points), bar_diameter(diameter, area)
    if centres.ndim != 2 or centres.shape[1] != 2 or not 1 <= len(centres) <= MOST_BARS:
        raise InputError(f"points has shape {centres.shape}; give a list of 1 to {MOST_BARS:,} pairs (x, y).")
    require_near("A bar", np.abs(centres).max())
    places = centres[:, 0] + 1j * centres[:, 1]
    apart = np.abs(places[:, None] - places)
    np.fill_diagonal(apart, np.inf)
    i, j = divmod(int(apart.argmin()), len(apart))
    return _round_bars(Discs(list(map(tuple, centres.tolist())), diameter / 2), (i, j, apart.item(i, j)), steel, name)


def bars_on_circle(
    number: int,
    radius: float,
    diameter: BarSize = None,
    steel: Any = None,
    name: str = "bars",
    *,
    area: float | None = None,
) -> Part:
    """Return reinforcing bars that are evenly spaced on a circle about the origin.

    Args:
        number: The number of bars. The first is on the +y axis.
        radius (mm): The radius of the circle through the centres of the bars.
        diameter (mm): The diameter of one bar, or a bar name such as "#8" (ASTM), "D25" (JIS) or "25M" (CSA). A named
            bar has its nominal area.
        steel: The steel of the bars. It must be given.
        name: The name of the part. In a section, further sets with the default name become "bars 2", "bars 3" and so
            on.
        area (mm²): The area of one bar, in place of `diameter`.

    Returns:
        An embedded `Part`. Give it to a builder as `bars`, or to `Section`.

    Raises:
        InputError: If bars overlap, the bar name is not known, `steel` is missing, or both or neither of `diameter` and
            `area` are given.

    Warns:
        UnitsWarning: If the diameter is so small that it is probably not in mm.

    Examples:
        >>> bars = fs.bars_on_circle(8, radius=150, diameter=20, steel=fs.Steel(500))
        >>> print(f"{bars.outline.area:.0f} mm²")
        2513 mm²
    """
    number, radius = count("number", number, 1, MOST_BARS), positive("radius", radius)
    require_near("A bar", radius)
    turns = [2 * math.pi / number * i for i in range(number)]
    centres = [(radius * math.sin(turn), radius * math.cos(turn)) for turn in turns]
    nearest = 0, 1, 2 * radius * math.sin(math.pi / number) if number > 1 else math.inf
    return _round_bars(Discs(centres, bar_diameter(diameter, area) / 2, (True, number % 2 == 0)), nearest, steel, name)


def bars_on_rectangle(
    nx: int,
    ny: int,
    width: float,
    depth: float,
    diameter: BarSize = None,
    steel: Any = None,
    name: str = "bars",
    *,
    area: float | None = None,
) -> Part:
    """Return reinforcing bars that are evenly spaced along the sides of a rectangle about the origin.

    Args:
        nx: The number of bars on each side along x, including the two corner bars.
        ny: The number of bars on each side along y, including the two corner bars.
        width (mm): The distance along x between the centres of the corner bars.
        depth (mm): The distance along y between the centres of the corner bars.
        diameter (mm): The diameter of one bar, or a bar name such as "#8" (ASTM), "D25" (JIS) or "25M" (CSA). A named
            bar has its nominal area.
        steel: The steel of the bars. It must be given.
        name: The name of the part. In a section, further sets with the default name become "bars 2", "bars 3" and so
            on.
        area (mm²): The area of one bar, in place of `diameter`.

    Returns:
        An embedded `Part`. Give it to a builder as `bars`, or to `Section`.

    Raises:
        InputError: If bars overlap, the bar name is not known, `steel` is missing, or both or neither of `diameter` and
            `area` are given.

    Warns:
        UnitsWarning: If the diameter is so small that it is probably not in mm.

    Examples:
        >>> bars = fs.bars_on_rectangle(3, 3, width=400, depth=400, area=500, steel=fs.Steel(500))
        >>> print(f"{bars.outline.area:.0f} mm²")
        4000 mm²
    """
    nx, ny = count("nx", nx, 2, MOST_BARS // 4), count("ny", ny, 2, MOST_BARS // 4)
    width, depth = positive("width", width), positive("depth", depth)
    require_near("A bar", width + depth)
    xs, ys = _spread(nx, width), _spread(ny, depth)
    centres = [(x, y) for i, y in enumerate(ys) for x in (xs if i in (0, ny - 1) else (xs[0], xs[-1]))]
    diameter, along_x, along_y = bar_diameter(diameter, area), width / (nx - 1), depth / (ny - 1)
    nearest = 0, 1 if along_x < diameter else nx, least(along_x, along_y)
    return _round_bars(Discs(centres, diameter / 2, (True, True)), nearest, steel, name)


def bars_in_row(
    number: int,
    width: float,
    y: float,
    diameter: BarSize = None,
    steel: Any = None,
    name: str = "bars",
    *,
    area: float | None = None,
    x: float = 0.0,
) -> Part:
    """Return reinforcing bars that are evenly spaced in a row along x.

    Args:
        number: The number of bars.
        width (mm): The distance between the centres of the first and the last bar.
        y (mm): The level of the row.
        diameter (mm): The diameter of one bar, or a bar name such as "#8" (ASTM), "D25" (JIS) or "25M" (CSA). A named
            bar has its nominal area.
        steel: The steel of the bars. It must be given.
        name: The name of the part. In a section, further sets with the default name become "bars 2", "bars 3" and so
            on.
        area (mm²): The area of one bar, in place of `diameter`.
        x (mm): The x of the middle of the row.

    Returns:
        An embedded `Part`. Give it to a builder as `bars`, or to `Section`.

    Raises:
        InputError: If bars overlap, the bar name is not known, `steel` is missing, or both or neither of `diameter` and
            `area` are given.

    Warns:
        UnitsWarning: If the diameter is so small that it is probably not in mm.

    Examples:
        >>> bars = fs.bars_in_row(4, width=200, y=-250, diameter="#8", steel=fs.Steel(420))
        >>> print(f"{bars.outline.area:.0f} mm²")
        2039 mm²
    """
    number, x, y = count("number", number, 1, MOST_BARS), finite("x", x), finite("y", y)
    width = positive("width", width) if number > 1 else 0.0
    require_near("A bar", width + abs(x) + abs(y))
    centres = [(x + offset, y) for offset in _spread(number, width)]
    nearest = 0, 1, width / (number - 1) if number > 1 else math.inf
    return _round_bars(Discs(centres, bar_diameter(diameter, area) / 2, (not x, not y)), nearest, steel, name)


def is_bar_name(value: Any) -> bool:
    """Tell whether a value has the form of a bar's name, such as "#8", "D25" or "25M"."""
    return isinstance(value, str) and bool(re.fullmatch(r"#\d+|D\d+|\d[05]M", _plain(value))) and value[-1] != "m"


def bar_diameter(diameter: Any, area: float | None) -> float:
    """Return a bar's diameter. One that is given by name has its nominal area."""
    if (diameter is None) == (area is None):
        raise InputError('Give either the diameter of one bar, which may be a name such as "#8", or its area.')
    if isinstance(diameter, str):
        if (area := AREAS.get(_plain(diameter))) is None:
            raise InputError(
                f"diameter = {diameter!r:.60} is not a known bar. Give a number in mm, or one of: {', '.join(AREAS)}."
            )
    elif area is None:
        return positive("diameter", diameter)
    return 2 * sqrt(positive("area", area) / math.pi)


def _plain(name: str) -> str:
    return unicodedata.normalize("NFKC", name).upper().replace(" ", "").replace("NO.", "#")


def _spread(number: int, length: float) -> list[float]:
    return [length * ((2 * i - number + 1) / (2 * max(number - 1, 1))) for i in range(number)]


def _round_bars(discs: Discs, nearest: tuple[int, int, float], steel: Any, name: str) -> Part:
    """Return discs as an embedded part. `nearest` names the two that are closest, and their distance."""
    (i, j, spacing), diameter = nearest, 2 * discs.radius
    if steel is None:
        require_steel(steel)
    require_near("A bar", diameter)
    if spacing < (1 - _TOUCH) * diameter:
        raise InputError(
            f"Bars {i} and {j} are {spacing:g} apart, so bars of diameter {diameter:g} overlap; "
            "move them apart, or give a bundle as one bar of equal area."
        )
    if diameter < 2.3:
        warn(f"diameter = {diameter:g} mm is very thin for a bar. Lengths are in mm, not m or inches.", UnitsWarning)
    radius = least(diameter, (1 - 1e-9) * spacing) / 2  # bars that touch must not pinch the concrete off
    return Part(WithDiscs(None, [discs._replace(radius=radius)]), steel, name, embedded=True)
