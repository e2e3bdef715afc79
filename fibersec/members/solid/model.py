"""The model of a joint as plain numbers, which `script.py` builds in OpenSees."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from fibersec._checks import Floats
from fibersec.materials.law import Law
from fibersec.materials.material import Concrete, Steel
from fibersec.materials.straighten import straight_points
from fibersec.members.panel_zone import POISSON_CONCRETE, POISSON_STEEL, cracking_stress
from fibersec.members.solid.mesh import plan_of
from fibersec.section.tube_sizes import Tube

STRAIN_STEP = 2e-4
_HARDENING_STRAIN = 0.02  # the bilinear steel meets the steel's own law here
_RESIDUAL = 0.01  # of a strength; crushed or cracked concrete keeps this, so that the stiffness is never singular


def describe(
    tube: Tube,
    steel: Steel,
    concrete: Concrete,
    law: Law,
    modulus: float,
    *,
    clear_height: float,
    diaphragm: float,
    divisions: int,
    softening_length: float,
) -> dict[str, Any]:
    """Return the mesh and the materials. The concrete has this `modulus`, and follows `law` in compression."""
    plan, depth = plan_of(tube, divisions), tube.D - 2 * tube.t
    layers = max(2, round(divisions * clear_height / depth))
    stub = clear_height / 2 + diaphragm + np.array([0, tube.D / 6, tube.D / 2])
    levels = np.concatenate([-stub[::-1], np.linspace(-clear_height / 2, clear_height / 2, layers + 1), stub])
    core_areas, wall_areas = (shapely.area(shapely.polygons(plan.points[quads])) for quads in (plan.core, plan.wall))
    size = float(np.cbrt(core_areas.mean() * clear_height / layers))

    # The mean shear strain of the core is an integral of displacements over its faces; these are the nodes' weights.
    end_weights = np.bincount(np.ravel(plan.core), np.repeat(core_areas / 4, 4)) / core_areas.sum() / clear_height
    widths = np.convolve(-np.diff(plan.points[plan.rim, 0]), [0.5, 0.5]) / core_areas.sum()

    rise = -float(steel.law.stress(-_HARDENING_STRAIN)) - steel.fy
    slope = np.clip(rise / max(_HARDENING_STRAIN - steel.fy / steel.E, 1e-3), 0.0, steel.E / 2)
    return {
        "points": plan.points.tolist(),
        "levels": levels.tolist(),
        "panel": [3, 3 + layers],
        "core": plan.core,
        "wall": plan.wall,
        "core_areas": core_areas.tolist(),
        "wall_areas": wall_areas.tolist(),
        "end_weights": end_weights.tolist(),
        "side_weights": list(zip(plan.rim, widths.tolist(), strict=True)),
        "steel": [steel.E, POISSON_STEEL, steel.fy, float(slope / (1 - slope / steel.E))],
        "concrete": [modulus, POISSON_CONCRETE],
        "compression": _compression(law, modulus, softening_length / size).tolist(),
        "tension": _tension(concrete, modulus, size).tolist(),
        "step": STRAIN_STEP,
    }


def _compression(law: Law, E: float, stretch: float) -> Floats:
    """Return rows of strain and stress. Softening gathers in single elements, so smaller ones get a longer fall."""
    strain, stress = straight_points(law, 0.003)
    strain, stress = strain[strain > 0], stress[strain > 0]
    stress = np.maximum(stress, _RESIDUAL * stress.max())
    # The material starts with a line of slope E. A stiffer law is moved to larger strains, and so keeps its strength.
    if (above := np.flatnonzero(stress >= E * strain)).size:
        first = int(np.argmax(stress[: above[-1] + 1]))
        strain, stress = strain[first:] + stress[first] / E - strain[first], stress[first:]
    else:
        limit = _RESIDUAL * stress.max()
        strain, stress = np.append(limit / E, strain), np.append(limit, stress)
    peak = strain[np.argmax(stress)]
    strain = np.where(strain > peak, peak + stretch * (strain - peak), strain)
    return np.array([[0.0, *strain, 1 + 2 * strain[-1]], [0.0, *stress, stress[-1]]])


def _tension(concrete: Concrete, E: float, size: float) -> Floats:
    """Return rows of strain and stress, with a straight fall that releases the fracture energy in one element."""
    ft, energy = cracking_stress(concrete), 0.073 * concrete.fc**0.18  # N/mm; fib Model Code 2010, not checked
    cracked = ft / E + 2 * energy / (ft * size)
    return np.array([[0.0, ft / E, cracked, 1 + cracked], [0.0, ft, _RESIDUAL * ft, _RESIDUAL * ft]])
