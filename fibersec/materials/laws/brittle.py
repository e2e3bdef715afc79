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
    """FRP and the like: slope E up to fy, which is read as the strength, and then no stress.

    Args:
        compression: Whether it carries compression, up to `fy_compression`. Guides for FRP bars count none.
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
