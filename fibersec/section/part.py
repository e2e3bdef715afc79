"""A region of one material, and reinforcing bars as such a region."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fibersec._checks import Floats, count, finite, finite_array, positive, warn
from fibersec._frozen import Frozen
from fibersec._varying import greatest, least
from fibersec.errors import InputError, UnitsWarning
from fibersec.geometry.discs import Discs, WithDiscs, discs_of
from fibersec.geometry.outline import Outline, as_outline, require_near
from fibersec.materials.material import Material, Steel

StrainField = Callable[[Any, Any], Any]

MOST_BARS = 2000
_WIDEST_BAR = 120.0  # mm: a bundle of the largest bars, given as one
_TOUCH = 1e-4  # of the diameter: bars that overlap by less have only had their coordinates rounded


class Part(Frozen):
    """A region of one material: a Shapely polygon or an outline from `fibersec.shapes`, holes included.

    `initial_strain` is the material's strain while the section's strain plane is zero: a number, or a
    function of x and y (arrays, from the section's reference point). Parts may not overlap, unless
    `embedded` says that this one takes its area from those that it lies in, as a bar does.
    """

    outline: Outline
    material: Material
    name: str
    initial_strain: float | StrainField
    embedded: bool

    def __init__(
        self,
        shape: Any,
        material: Material,
        name: str | None = None,
        initial_strain: float | StrainField = 0.0,
        *,
        embedded: bool = False,
    ) -> None:
        label = f"part {name!r}" if name else "the part"
        if not isinstance(material, Material):
            raise InputError(
                f"The material of {label} is {material!r:.60}; give Steel(...) or Concrete(...). "
                "A law of your own goes into their law=."
            )
        if name is not None and not isinstance(name, str):
            raise InputError(f"name = {name!r:.60} must be text.")
        if not callable(initial_strain) and abs(initial_strain := finite("initial_strain", initial_strain)) > 0.05:
            warn(
                f"initial_strain = {initial_strain:g} is very large; it is a ratio, not a stress.",
                UnitsWarning,
            )
        self._set(outline=as_outline(shape, f"The shape of {label}"), material=material, name=name or "")
        left, bottom, right, top = self.outline.bounds
        if not self.outline.area > 1e-9 * greatest(right - left, top - bottom, 1e-6) ** 2:
            raise InputError(f"The area of {label}, {self.outline.area:g} mm², is next to nothing; check its sizes.")
        self._set(initial_strain=initial_strain, embedded=bool(embedded))

    def _with(self, **attributes: Any) -> Part:
        """Return a copy with attributes that need no checking."""
        copy = object.__new__(type(self))
        copy._set(**vars(self) | attributes)
        return copy

    def replace(self, **changes: Any) -> Part:
        """Return a copy with some of the arguments changed."""
        given: dict[str, Any] = {"shape": self.outline, "material": self.material, "name": self.name}
        given |= {"initial_strain": self.initial_strain, "embedded": self.embedded}
        return Part(**given | changes)

    def initial_strain_at(self, x: Floats, y: Floats) -> Floats:
        """Return the initial strain at points measured from the section's reference point."""
        if callable(self.initial_strain):
            return sample_field(self.initial_strain, x, y, f"initial_strain of {self.name!r}")
        return np.full(np.shape(x), self.initial_strain)

    @property
    def _is_bars(self) -> bool:
        """Whether the part is made of small solid pieces that are about as wide as they are deep."""
        if sets := discs_of(self.outline):
            return all(2 * discs.radius < _WIDEST_BAR for discs in sets)

        import shapely

        pieces = shapely.get_parts(self.outline.polygon)
        radii = shapely.minimum_bounding_radius(pieces)
        return bool(((shapely.area(pieces) > 0.5 * math.pi * radii**2) & (2 * radii < _WIDEST_BAR)).all())

    def __repr__(self) -> str:
        return f"Part({self.name!r}, {self.outline.area:.6g} mm², {self.material!r})"


def sample_field(field: StrainField, x: Floats, y: Floats, name: str) -> Floats:
    """Return `field(x, y)` at each point, whether the function takes arrays or only single floats."""
    try:
        values = field(x, y)
    except (TypeError, ValueError):
        values = [field(*point) for point in zip(x.tolist(), y.tolist(), strict=True)]
    strain = finite_array(name, values)
    if strain.shape not in ((), x.shape):
        raise InputError(f"{name} has shape {strain.shape} for {len(x)} points; return one strain a point.")
    return np.full(x.shape, strain)


def bars(points: ArrayLike, diameter: float, steel: Steel, name: str = "bars") -> Part:
    """Return round reinforcing bars centred on `points`, a list of (x, y), as one embedded part."""
    centres, diameter = finite_array("points", points), positive("diameter", diameter)
    if centres.ndim != 2 or centres.shape[1] != 2 or not 1 <= len(centres) <= MOST_BARS:
        raise InputError(f"points has shape {centres.shape}; give a list of 1 to {MOST_BARS:,} pairs (x, y).")
    require_near("A bar", np.abs(centres).max())
    places = centres[:, 0] + 1j * centres[:, 1]
    apart = np.abs(places[:, None] - places)
    np.fill_diagonal(apart, np.inf)
    i, j = divmod(int(apart.argmin()), len(apart))
    return round_bars(Discs(list(map(tuple, centres.tolist())), diameter / 2), (i, j, apart.item(i, j)), steel, name)


def bars_on_circle(number: int, radius: float, diameter: float, steel: Steel, name: str = "bars") -> Part:
    """Return `number` bars evenly spaced at `radius` from the origin, the first on the +y axis."""
    number, radius = count("number", number, 1, MOST_BARS), positive("radius", radius)
    require_near("A bar", radius)
    turns = [2 * math.pi / number * i for i in range(number)]
    centres = [(radius * math.sin(turn), radius * math.cos(turn)) for turn in turns]
    nearest = 0, 1, 2 * radius * math.sin(math.pi / number) if number > 1 else math.inf
    return round_bars(Discs(centres, positive("diameter", diameter) / 2, (True, number % 2 == 0)), nearest, steel, name)


def round_bars(discs: Discs, nearest: tuple[int, int, float], steel: Steel, name: str) -> Part:
    """Return discs as an embedded part. `nearest` names the two that are closest, and their distance."""
    (i, j, spacing), diameter = nearest, 2 * discs.radius
    require_near("A bar", diameter)
    if spacing < (1 - _TOUCH) * diameter:
        raise InputError(
            f"Bars {i} and {j} are {spacing:g} apart, so bars of diameter {diameter:g} overlap; "
            "move them apart, or give a bundle as one bar of equal area."
        )
    if diameter < 1:
        warn(f"diameter = {diameter:g} mm is very thin for a bar. Lengths are in mm, not m or inches.", UnitsWarning)
    radius = least(diameter, (1 - 1e-9) * spacing) / 2  # bars that touch must not pinch the concrete off
    return Part(WithDiscs(None, [discs._replace(radius=radius)]), steel, name, embedded=True)
