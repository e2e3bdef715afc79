"""A reinforced section as the concrete codes analyse it: each bar has the strain at its centre."""

from __future__ import annotations

from collections.abc import Sequence

from fibersec.geometry.discs import Discs, WithDiscs
from fibersec.geometry.outline import Outline
from fibersec.materials.law import Law
from fibersec.section.internals import Internals
from fibersec.section.packing import Mesh
from fibersec.section.part import Part
from fibersec.section.section import Section, internals
from fibersec.solvers.limit_solver import LimitSolver
from fibersec.solvers.stack_solver import strained_solver

# A bar is shrunk to this share of its radius, and its stress is raised to keep its force. Its hole stays whole.
_SHRUNK = 2.0**-7
STRESS_FACTOR = _SHRUNK**-2


def point_bar_solver(
    section: Section,
    parts: tuple[Part, ...],
    laws: Sequence[Law],
    limits: Sequence[tuple[float, float]],
    method: str,
    pivot: tuple[float, float],
) -> LimitSolver:
    """Return the exact solver of a section whose steel is all bars. Their laws are `STRESS_FACTOR` times too strong.

    `parts` are those of the section, with the initial strains to use.
    """
    own, (x, y) = internals(section), section.reference
    outlines: list[Outline] = [
        WithDiscs(None, [Discs([(cx - x, cy - y)], _SHRUNK * r) for cx, cy, r in part._bar_discs()])
        if part.material.kind == "steel"
        else outline
        for part, outline in zip(section.parts, own.outlines, strict=True)
    ]
    shrunk = Internals(parts, Mesh(outlines, own.mesh.target), (0.0, 0.0), own.size, False, False)
    return strained_solver(shrunk, laws, limits, method, pivot)
