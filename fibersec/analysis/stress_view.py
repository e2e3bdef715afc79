"""The strains and stresses of a section in one state, gathered for drawing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fibersec._checks import Floats
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.section.section import Section, internals

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_stresses(ax: Axes | None, section: Section, stresses: Floats, planes: Floats, title: str) -> Axes:
    """Colour each of the section's fibers by its stress, and draw the neutral axis of each row of `planes`."""
    from fibersec.plots.stress import draw_stress_map

    is_steel = np.array([part.material.kind == "steel" for part in section.parts])[section.fibers.part]
    rings = [ring for outline in section.outlines for ring in outline.points()]
    return draw_stress_map(ax, internals(section).cells(), stresses, is_steel, rings, planes, title)


class StressView:
    """A section with a strain plane (eps0, kx, ky) and a law for each part; by default its own laws."""

    def __init__(self, section: Section, planes: Sequence[Floats], laws: Sequence[Law] | None = None) -> None:
        self.section, self.planes = section, np.array(planes)
        self.laws = laws or [part.material.law for part in section.parts]

    def draw_map(self, ax: Axes | None, title: str) -> Axes:
        """Colour each fiber by its stress, and draw the neutral axis."""
        fibers = self.section.fibers
        eps0, kx, ky = self.planes[fibers.part].T
        stress = fibers.initial_strain + eps0 + kx * fibers.y + ky * fibers.x
        for i, law in enumerate(self.laws):
            stress[fibers.part == i] = law.stress(stress[fibers.part == i])
        return draw_stresses(ax, self.section, stress, np.unique(self.planes, axis=0), title)

    def draw_profiles(self, title: str) -> tuple[Axes, Axes]:
        """Draw each part's strain and stress along the strain gradient, through the reference point."""
        from fibersec.plots.stress import draw_profiles

        _, kx, ky = max(self.planes, key=lambda plane: math.hypot(plane[1], plane[2]))
        turn = math.atan2(ky, kx)
        ux, uy = math.sin(turn), math.cos(turn)
        profiles = []
        for part, outline, (eps0, kx, ky), law in zip(
            self.section.parts, self.section.outlines, self.planes, self.laws, strict=True
        ):
            depth = np.linspace(-outline.reach(-ux, -uy), outline.reach(ux, uy), 801)
            strain = eps0 + (kx * uy + ky * ux) * depth + part.initial_strain_at(ux * depth, uy * depth)
            bounded = np.abs(strain).max() < FAR_STRAIN
            profiles.append((part.name, depth, strain if bounded else None, law.stress(strain)))
        return draw_profiles(profiles, title)
