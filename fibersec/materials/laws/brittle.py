"""A material that is elastic until it breaks."""

from __future__ import annotations

from dataclasses import dataclass

from fibersec.materials.facts import SteelFacts
from fibersec.materials.law import Law, polyline
from fibersec.materials.laws._shared import check_flags
from fibersec.materials.recipe import Recipe
from fibersec.materials.tabulate import JUMP_WIDTH


@dataclass(frozen=True)
class ElasticBrittle(Recipe):
    """A brittle material such as FRP: linear with the slope E up to the strength fy, and then no stress.

    Give this law to a `Steel`, which must then be given its `E`.

    Args:
        compression: Whether the material carries compression, up to `fy_compression`. Design guides for FRP bars count
            no compression.

    Examples:
        >>> frp = fs.Steel(fy=700, E=50000, law=fs.laws.ElasticBrittle())
        >>> print(frp.law.stress([-0.02, -0.01, 0.01]).round(1), "MPa")
        [   0. -500.    0.] MPa
    """

    compression: bool = False

    name = "elastic-brittle"
    kind = "steel"

    def __post_init__(self) -> None:
        check_flags(self, "compression")

    def curve(self, material: SteelFacts) -> Law:
        tearing, crushing = -material.fy / material.E, material.fy_compression / material.E
        pressed = [(crushing, material.fy_compression), (crushing, 0.0)] if self.compression else []
        return polyline([(tearing - JUMP_WIDTH, 0.0), (tearing, -material.fy), (0.0, 0.0), *pressed], self.name)
