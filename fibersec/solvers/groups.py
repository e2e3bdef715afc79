"""The two groups that superposition adds together: all of the steel, and all of the concrete."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from fibersec._checks import Floats
from fibersec._varying import stacked
from fibersec.errors import InputError
from fibersec.kernels.layout import Packed, Stack
from fibersec.section.section import Section

P = TypeVar("P", Packed, Stack)


def groups(section: Section) -> tuple[list[int], list[int]]:
    """Return the indices of the steel parts, and of the concrete parts."""
    kinds = list(enumerate(part.material.kind for part in section.parts))
    return [i for i, kind in kinds if kind == "steel"], [i for i, kind in kinds if kind == "concrete"]


def require_composite(section: Section, method: str, instead: str) -> None:
    """Refuse a section that lacks steel or concrete."""
    for kind, members in zip(("steel", "concrete"), groups(section), strict=True):
        if not members:
            raise InputError(
                f"The {method} method is for steel and concrete together, and this section has no {kind}; "
                f"use method={instead!r}."
            )


def require_steel_section(section: Section, instead: str) -> None:
    """Refuse reinforced concrete. Its bars act with the concrete, and have no strength of their own to add."""
    steel = [section.parts[i] for i in groups(section)[0]]
    if section.tube is None and all(part._is_bars for part in steel):
        raise InputError(
            "Simple superposition adds the strength of a steel section to that of the concrete, and the steel of "
            f"this section is only bars ({steel[0].name!r}); use method={instead!r}."
        )


def some_blocks(packed: P, members: Sequence[int]) -> P:
    """Return the packed section, or the stack, of only these parts."""
    return packed._replace(blocks=packed.blocks.take(members, axis=-2), buckets=packed.buckets[members])


def planes_by_part(section: Section, steel: Floats, concrete: Floats) -> Floats:
    """Return `Points.part_planes`. A uniform initial strain is part of a group's strain, so it is taken off."""
    planes = np.stack([steel if part.material.kind == "steel" else concrete for part in section.parts], axis=1)
    initial = [0.0 if callable(part.initial_strain) else part.initial_strain for part in section.parts]
    planes[:, :, 0] -= stacked([initial])[:, 0]
    return planes


def across(Mx: Floats, My: Floats, angle: Floats) -> Floats:
    """Return the moment across the direction `angle`, in degrees."""
    radians = np.radians(angle)
    return My * np.cos(radians) - Mx * np.sin(radians)
