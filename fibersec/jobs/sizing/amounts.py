"""What a section takes: its steel, and its cost."""

from __future__ import annotations

from typing import Any, NamedTuple

from fibersec._varying import is_close
from fibersec.errors import InputError
from fibersec.jobs.spec.sizing import PRICE
from fibersec.section.section import Section

STEEL_DENSITY = 7850e-9  # kg/mm³
_SAME_STRENGTH = 5e-3  # so that a price for 345 MPa is that of 50 ksi
# For each material: its strength's name, and the tonnes or cubic metres in a metre of each mm².
_PRICED = {"steel": ("fy", STEEL_DENSITY), "concrete": ("fc", 1e-6)}


def steel_area(section: Section) -> float:
    """Return the area of all the steel, with any bars and profile."""
    return sum(part.outline.area for part in section.parts if part.material.kind == "steel")


class Prices(NamedTuple):
    """Of a tonne of steel and of a cubic metre of concrete: one price, or one for each strength."""

    steel: float | dict[float, float]
    concrete: float | dict[float, float]

    @classmethod
    def read(cls, steel: Any, concrete: Any) -> Prices | None:
        """Return the checked prices, or None if neither is given."""
        if steel is None and concrete is None:
            return None
        if steel is None or concrete is None:
            lacking = "steel_price" if steel is None else "concrete_price"
            raise InputError(f"{lacking} is missing; give both prices, and 0 for a material that does not count.")
        if steel == concrete == 0:
            raise InputError("steel_price and concrete_price are both 0; leave them out to find the least steel.")
        return cls(PRICE.read("steel_price", steel), PRICE.read("concrete_price", concrete))

    def cost(self, section: Section) -> float:
        """Return the cost of one metre of a section."""
        return sum(p.outline.area * _PRICED[p.material.kind][1] * self._price(p.material) for p in section.parts)

    def _price(self, material: Any) -> float:
        prices, name = getattr(self, material.kind), _PRICED[material.kind][0]
        if not isinstance(prices, dict):
            return prices
        strength = getattr(material, name)
        if not is_close(nearest := min(prices, key=lambda own: abs(own - strength)), strength, _SAME_STRENGTH):
            raise InputError(
                f"{material.kind}_price has no price for {name} = {strength:.4g} MPa, but only for "
                f"{', '.join(f'{own:.4g}' for own in prices)}; add one."
            )
        return prices[nearest]
