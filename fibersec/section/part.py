"""A region of one material."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from fibersec._checks import Floats, finite, finite_array, positive, warn
from fibersec._frozen import Frozen
from fibersec._varying import greatest
from fibersec.errors import InputError, UnitsWarning
from fibersec.geometry.discs import discs_of
from fibersec.geometry.outline import Disc, Outline, as_outline
from fibersec.materials.material import Material

StrainField = Callable[[Any, Any], Any]

_WIDEST_BAR = 120.0  # mm: a bundle of the largest bars, given as one


class Part(Frozen):
    """A region of one material in a section.

    Args:
        shape: The region, with any holes: an outline from `fibersec.shapes`, or a Shapely polygon or multipolygon in
            mm.
        material: A `Steel` or a `Concrete`.
        name: The name of the part; by default the section names it after its kind of material.
        initial_strain: The material's strain while the section's plane of strain is zero, compression positive. It is a
            number, or a function of x and y (arrays, measured from the section's reference point).
        embedded: Whether the part's area is cut out of the parts that it lies in, as for a bar. Otherwise parts must
            not overlap.
        strain_limit: The part's own limit under the strain-limit method; the method's limit by default. It applies in
            compression for concrete, and in both tension and compression for steel. `math.inf` means no limit.

    Attributes:
        outline: The region, as an `Outline`.
        material: The `Steel` or the `Concrete`.
        name: The name. It is empty if none was given, until the part is in a section.
        initial_strain: The initial strain, as it was given.
        embedded: Whether the part is embedded.
        strain_limit: The part's own strain limit, or None.

    Raises:
        InputError: If the shape is not a valid polygon or has almost no area, or the material is not a `Steel` or a
            `Concrete`.

    Warns:
        UnitsWarning: If `initial_strain` or `strain_limit` is too large to be a ratio.

    Examples:
        >>> plate = fs.Part(fs.shapes.rectangle(200, 16).moved(0, 150), fs.Steel(325), name="plate")
        >>> print(f"{plate.outline.area:.0f} mm²")
        3200 mm²
    """

    outline: Outline
    material: Material
    name: str
    initial_strain: float | StrainField
    embedded: bool
    strain_limit: float | None = None

    def __init__(
        self,
        shape: Any,
        material: Material,
        name: str | None = None,
        initial_strain: float | StrainField = 0.0,
        *,
        embedded: bool = False,
        strain_limit: float | None = None,
    ) -> None:
        label = f"part {name!r}" if name else "the part"
        if not isinstance(material, Material):
            raise InputError(
                f"The material of {label} is {material!r:.60}; give Steel(...) or Concrete(...). "
                "To use your own law, give it to the material as law=."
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
            raise InputError(f"The area of {label}, {self.outline.area:g} mm², is almost zero; check its sizes.")
        is_limited = strain_limit is not None and strain_limit != math.inf
        if is_limited and (strain_limit := positive("strain_limit", strain_limit)) > 0.3:
            warn(f"strain_limit = {strain_limit:g} is very large. Strains are ratios, such as 0.01.", UnitsWarning)
        self._set(initial_strain=initial_strain, embedded=bool(embedded), strain_limit=strain_limit)

    def replace(self, **changes: Any) -> Part:
        """Return a copy with some arguments changed.

        Args:
            **changes: New values of any arguments of `Part`.

        Returns:
            A new `Part`.

        Raises:
            InputError: If a new value is not valid.
        """
        given: dict[str, Any] = {"shape": self.outline, "material": self.material, "name": self.name}
        given |= {"initial_strain": self.initial_strain, "embedded": self.embedded, "strain_limit": self.strain_limit}
        return Part(**given | changes)

    def initial_strain_at(self, x: Floats, y: Floats) -> Floats:
        """Return the initial strain at some points.

        Args:
            x (mm): An array of x, measured from the section's reference point.
            y (mm): An array of y, of the same length.

        Returns:
            An array with the initial strain at each point.

        Raises:
            InputError: If the part's function does not return one finite strain for each point.
        """
        if callable(self.initial_strain):
            return sample_field(self.initial_strain, x, y, f"initial_strain of {self.name!r}")
        return np.full(np.shape(x), self.initial_strain)

    @property
    def _is_bars(self) -> bool:
        """Whether the part is made of small solid pieces that are about as wide as they are deep."""
        if sets := discs_of(self.outline):
            return all(2 * discs.radius < _WIDEST_BAR for discs in sets)
        left, bottom, right, top = self.outline.bounds
        if self.outline._cover or (self.outline._faces and right - left + top - bottom > 2 * _WIDEST_BAR):
            return False

        import shapely

        pieces = shapely.get_parts(self.outline.polygon)
        radii = shapely.minimum_bounding_radius(pieces)
        return bool(((shapely.area(pieces) > 0.5 * math.pi * radii**2) & (2 * radii < _WIDEST_BAR)).all())

    def _bar_discs(self) -> list[Disc]:
        """Return the centre and radius of each bar. One that was drawn otherwise gets the radius of equal area."""
        if discs_of(self.outline):
            return self.outline._known_hull()

        import shapely

        pieces = shapely.get_parts(self.outline.polygon)
        radii = np.sqrt(shapely.area(pieces) * self.outline.area / self.outline.polygon.area / math.pi)
        return [
            (x, y, r)
            for x, y, r in np.column_stack([shapely.get_coordinates(shapely.centroid(pieces)), radii]).tolist()
        ]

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
        raise InputError(f"{name} has shape {strain.shape} for {len(x)} points; return one strain for each point.")
    return np.full(x.shape, strain)
