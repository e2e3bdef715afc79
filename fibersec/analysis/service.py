"""Stresses in service: an elastic section whose concrete is cracked."""

from __future__ import annotations

from typing import Any

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats, non_negative, positive, warn
from fibersec._dimensions import INERTIA, STRESS, Forces, Moments
from fibersec._frozen import cached_property
from fibersec._outputs import Output
from fibersec.analysis.at_bars import NA_DEPTH
from fibersec.analysis.equilibrium import Equilibrium, equilibrium
from fibersec.analysis.load_cases import LOADS, describe_load
from fibersec.errors import CapacityError, InputError
from fibersec.materials.law import FAR_STRAIN, polyline
from fibersec.materials.material import Concrete, Material
from fibersec.section.prestress import with_same_stress
from fibersec.section.section import Section, require_section

_MOST_STRAIN = 0.5  # far beyond any load in service


def service(
    section: Section,
    N: Forces = 0.0,
    Mx: Moments = 0.0,
    My: Moments = 0.0,
    *,
    creep: float | None = None,
    modular_ratio: float | None = None,
) -> Service:
    """Return the stresses of the cracked elastic section under `N`, `Mx` and `My`.

    Each material is linear with its modulus E, whatever its law, and concrete carries no tension. Prestress and other
    initial strains are included. No stress limit of a design code is checked. The loads are numbers or arrays, which
    broadcast against each other as in NumPy.

    Args:
        section: The section to analyse.
        N (N): The axial force, compression positive.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        creep: The creep coefficient φ for long-term loads, which divides the concrete's E by 1 + φ. By default it is
            the concrete's own `creep`. Give 0 for short-term loads.
        modular_ratio: The modulus of the first steel divided by that of the concrete, such as 15. It replaces the
            concrete's E and `creep`.

    Returns:
        A `Service`, with `concrete_stress`, `steel_tension` and `steel_compression` in MPa.

    Raises:
        InputError: If an argument is not valid, or `modular_ratio` is given with `creep` or for a section with no
            steel.
        CapacityError: If the cracked section cannot carry a single load case.
        ConvergenceError: If the solver does not converge for a single load case.

    Warns:
        FibersecWarning: If a stress is above fy or fc, so that the section is not elastic.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> state = fs.service(section, N=1000e3, Mx=300e6, modular_ratio=15)
        >>> print(f"concrete {state.concrete_stress:.1f} MPa, steel {state.steel_tension:.0f} MPa")
        concrete 9.3 MPa, steel 82 MPa
    """
    steels = [part.material for part in require_section(section).parts if part.material.kind == "steel"]
    creep, fixed = None if creep is None else non_negative("creep", creep), None
    if modular_ratio is not None:
        if creep is not None or not steels:
            raise InputError("modular_ratio needs a section with steel, and replaces creep; give one of the two.")
        if (ratio := positive("modular_ratio", modular_ratio)) < 1:
            raise InputError(f"modular_ratio = {ratio:g} must be at least 1: it is Es / Ec, such as 15.")
        fixed = _steel_modulus(steels[0]) / ratio
    elastic = section.with_materials({part.name: _elastic(part.material, creep, fixed) for part in section.parts})
    pairs = zip(section.parts, elastic.parts, strict=True)
    elastic = elastic.with_initial_strain({a.name: with_same_stress(a, b.material.E).initial_strain for a, b in pairs})
    try:
        state = equilibrium(elastic.replace(integration="exact"), N, Mx, My, max_strain=_MOST_STRAIN)
    except CapacityError:
        raise CapacityError(
            f"The cracked section cannot carry {describe_load(*np.ravel([N, Mx, My]))}: it has no steel to take the "
            "tension, or the load is far too great. Check the signs and units; compression is positive."
        ) from None
    result = Service(state)
    if np.any(beyond := result.status == "overstressed"):
        warn(
            f"The stress is above fy or fc in {np.count_nonzero(beyond):,} of {np.size(beyond):,} cases, so the "
            "section is not elastic there. Use equilibrium(), which follows the materials' laws."
        )
    return result


def _steel_modulus(steel: Material) -> float:
    """Return E; or, if a user's own law came with none, the slope at which that law starts."""
    return steel.E if steel.recipe or steel.given["E"] else float(steel.law.tangent(-1e-9)) or steel.E


def _elastic(material: Material, creep: float | None, fixed: float | None) -> Material:
    if isinstance(material, Concrete):
        E = fixed or material.E / (1 + (material.creep if creep is None else creep))
        return material.replace(law=polyline([(0.0, 0.0), (FAR_STRAIN, E * FAR_STRAIN)], "cracked"), E=E, creep=0.0)
    end = FAR_STRAIN if material.law.stress(1e-6) > 0 else 0.0  # FRP bars may carry no compression
    E = _steel_modulus(material)
    law = polyline([(-FAR_STRAIN, -E * FAR_STRAIN), (end, E * end)], "elastic")
    return material._with(law=law, E=E, recipe=None, hardening=0.0, _modulus_is_implied=True)


class Service(Equilibrium):
    """The stresses of a cracked elastic section.

    The stress of a bar is the stress at its centre.

    Attributes:
        concrete_stress (MPa): The greatest compressive stress in the concrete.
        steel_tension (MPa): The greatest tensile stress in the steel, as a positive number.
        steel_compression (MPa): The greatest compressive stress in the steel.
        Ix (mm⁴): The second moment of area of the cracked section for Mx, transformed to the first concrete.
        Iy (mm⁴): The second moment of area for My, found in the same way.
        status: As in `Equilibrium`, or "overstressed" where a stress is above fy or fc. The section is then not
            elastic.
    """

    _stresses = tuple(Output(name, STRESS) for name in ("concrete_stress", "steel_tension", "steel_compression"))
    _inertias = Output("Ix", INERTIA), Output("Iy", INERTIA)
    _summary_outputs = *LOADS, *_stresses, NA_DEPTH, out.NA_ANGLE, *_inertias, Output("status")
    _outputs = *Equilibrium._outputs, *_stresses, *_inertias

    def __init__(self, state: Equilibrium) -> None:
        self._set(**vars(state) | {"method": "cracked elastic"})
        beyond = np.zeros(len(self._status), dtype=bool)
        for part, (least, most) in zip(self.section.parts, self._extremes, strict=True):
            beyond |= (most > part.material.compressive_strength) | (-least > part.material.tensile_strength)
        self._set(_status=np.where(beyond, "overstressed", self._status))

    @property
    def concrete_stress(self) -> Any:
        """The greatest compressive stress in the concrete, in MPa."""
        return self._greatest("concrete", 1)

    @property
    def steel_tension(self) -> Any:
        """The greatest tensile stress in the steel, as a positive number. In a bar, it is that at the centre."""
        return self._greatest("steel", 0)

    @property
    def steel_compression(self) -> Any:
        """The greatest compressive stress in the steel, in MPa."""
        return self._greatest("steel", 1)

    @property
    def Ix(self) -> Any:
        """The second moment of the cracked section, transformed to the first concrete, in mm⁴."""
        return self.EIx / self._modulus

    @property
    def Iy(self) -> Any:
        """The second moment of the cracked section for My, in mm⁴."""
        return self.EIy / self._modulus

    def __repr__(self) -> str:
        if self._shape:
            return f"Service({self._tally()})"
        doubt = "" if self.ok else f", {self.status}"
        return (
            f"Service({describe_load(*self._loads[:, 0])}: concrete {self.concrete_stress:.4g} MPa, steel in tension "
            f"{self.steel_tension:.4g} MPa, neutral axis at {self.na_depth:.4g} mm{doubt})"
        )

    @property
    def _modulus(self) -> float:
        materials = [part.material for part in self.section.parts]
        return next((material for material in materials if material.kind == "concrete"), materials[0]).E

    def _greatest(self, kind: str, side: int) -> Any:
        pairs = zip(self.section.parts, self._extremes, strict=True)
        stresses = [(2 * side - 1) * own[side] for part, own in pairs if part.material.kind == kind]
        return self._shaped(np.max([0.0 * self._planes[0], *stresses], axis=0) + 0.0)

    @cached_property
    def _extremes(self) -> list[tuple[Floats, Floats]]:
        """Each part's least and greatest stress."""
        at_bars, extremes = self.bars.stress.reshape(len(self._status), len(self.bars)), []
        for name, part in self.parts.items():
            own = at_bars[:, self.bars.part == name]
            ends = (own.min(axis=1), own.max(axis=1)) if own.shape[1] else (part.min_stress, part.max_stress)
            extremes.append((np.ravel(ends[0]), np.ravel(ends[1])))
        return extremes

    @cached_property
    def _secant(self) -> Floats:
        """A linear law's secant is its tangent, which is exact."""
        eps0, kx, ky = self._solved
        return self._spread(self.section.stiffness(eps0, kx, ky))
