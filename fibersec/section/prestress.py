"""A prestress as the initial strain that gives it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from fibersec._checks import finite, warn
from fibersec._row_group import require_single
from fibersec.errors import InputError, UnitsWarning
from fibersec.geometry.slices import level_where
from fibersec.section.part import Part

_LEAST_USUAL = 0.02  # of the steel's strength


def prestrains(part_called: Callable[[str], Part], stress: Any, force: Any) -> dict[str, float]:
    """Return the initial strain of each part that has a tensile stress or force."""
    strains: dict[str, float] = {}
    for kind, given in ("stress", stress), ("force", force):
        if not isinstance(given, Mapping | None) or stress is force is None:
            raise InputError(f"Give the prestress by part, as in {kind}={{'bars': ...}}.")
        for name, value in (given or {}).items():
            if name in strains:
                raise InputError(f"The prestress of {name!r} is given as both a stress and a force; give one.")
            part, size = part_called(name), finite(f"The prestress of {name!r}", value)
            strains[name] = -_stretch(part, size if kind == "stress" else size / part.outline.area)
    return strains


def with_same_stress(part: Part, modulus: float) -> Part:
    """Return steel with the initial strain at which a linear law of this modulus has its present initial stress."""
    if part.material.kind != "steel" or callable(part.initial_strain) or not part.initial_strain:
        return part
    require_single()
    return part._with(initial_strain=float(part.material.law.stress(part.initial_strain)) / modulus)


def _stretch(part: Part, stress: float) -> float:
    if part.material.kind != "steel":
        raise InputError(f"{part.name!r} is concrete; give the prestress to a steel part, such as bars.")
    law = part.material.law
    strains = np.append(0.0, -law.breakpoints[law.breakpoints < 0][::-1])
    carried = -law.stress(-strains)
    if not 0 <= stress < carried.max():
        raise InputError(
            f"The prestress of {part.name!r} is {stress:.5g} MPa; give a positive tension below {carried.max():.5g} "
            "MPa, which is the greatest tensile stress of its law."
        )
    if 0 < stress < _LEAST_USUAL * carried.max():
        warn(f"The prestress of {part.name!r} is only {stress:.3g} MPa. Forces are in N, not kN.", UnitsWarning)
    i = int(np.argmax(carried > stress))
    return level_where(lambda strain: stress + law.stress(-strain), *strains[i - 1 : i + 1].tolist()) if stress else 0.0
