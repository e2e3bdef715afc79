"""The solid analysis of a panel zone, after Yonezawa, Naganuma & Eto."""

from __future__ import annotations

import math
from typing import Annotated, Any

import numpy as np

from fibersec._checks import choice, count, flag, positive, warn
from fibersec._dimensions import Force, Length
from fibersec.errors import CapacityError, ConvergenceError, InputError
from fibersec.materials.law import Law
from fibersec.materials.laws import ElasticPlastic, ModifiedAhmad, Parabola
from fibersec.materials.material import Concrete, Steel
from fibersec.members.panel_zone import Strut, panel_zone
from fibersec.members.solid import child
from fibersec.members.solid.model import describe
from fibersec.members.solid.result import SolidPanel
from fibersec.members.tube import plain_parts
from fibersec.section.section import Section
from fibersec.section.tube_sizes import Tube

_LAWS = {"sakino": "Sakino's softening", "ahmad": "modified Ahmad softening", "section": "the section's concrete law"}
_TOLERANCE = 0.05  # of the greatest shear; a known error beyond this gives a warning


def solid_panel(
    section: Section,
    beam_depth: Length,
    N: Force = 0.0,
    *,
    concrete_law: Annotated[str, tuple(_LAWS)] = "sakino",
    max_strain: float = 0.02,
    divisions: int = 8,
    diaphragm: Length | None = None,
    softening_length: Length | None = None,
    filled: bool = True,
    core_depth: Length | None = None,
    strut: Annotated[str, ("scaled", "printed")] = "scaled",
) -> SolidPanel:
    """Return the shear curve of the panel where beams meet a filled tube, from a solid analysis in OpenSeesPy.

    It needs the `solid` extra, and takes one or two minutes. The shear acts along y.

    Args:
        section: The filled tube at the panel.
        beam_depth (mm): The distance between the centres of the beam's flanges.
        N (N): The axial force, compression positive.
        concrete_law: The core's law in compression. "sakino" and "ahmad" rise by the modified Ahmad law, and then fall
            by Sakino's law or by Ahmad's. "section" is the law of the section's own concrete.
        max_strain: The shear strain at which the analysis ends.
        divisions: The number of elements across the depth of the core; an even number from 2 to 16.
        diaphragm (mm): The thickness of each through diaphragm; D/20 by default.
        softening_length (mm): The size of element for which the law's falling branch holds. The branch is scaled for
            other sizes. It is a quarter of D - 2t by default.
        filled: Whether the panel holds its concrete. Set it to false to analyse the empty tube.
        core_depth (mm): The depth Dc in the formulas for D' and α; D - 2t by default. It does not change the mesh.
        strut: The area of a circular core's strut, for α: "scaled" or "printed", as in `panel_zone`.

    Returns:
        A `SolidPanel`, with the curve of `Q` against `shear_strain`, and the α that the core's peak gives.

    Raises:
        InputError: If the section is not a plain filled tube, a size does not suit it, or OpenSeesPy is missing.
        CapacityError: If `N` alone yields the panel.
        ConvergenceError: If OpenSees cannot take the first step.
        FibersecError: If the process of OpenSees crashes.

    Warns:
        FibersecWarning: If the analysis stops early, the mesh is too coarse, or a law of the section is left out.
        RangeWarning: If the tube, fc or the beam's depth is outside the range of the paper's study.

    Examples:
        >>> section = fs.rectangular_cft(250, 250, 4.5, steel=fs.Steel(490), concrete=fs.Concrete(55))
        >>> panel = fs.solid_panel(section, 238, N=1.9e6, divisions=4, max_strain=0.002)  # needs openseespy
        >>> print(f"{panel.Q[-1] / 1e6:.1f} MN, completed: {panel.completed}")
        1.1 MN, completed: True
    """
    tube, steel, concrete = plain_parts(section, "solid_panel")
    if positive("beam_depth", beam_depth) > 3 * tube.D:
        raise InputError(
            f"beam_depth = {beam_depth:g} mm is too deep for a panel in a tube of D = {tube.D:g} mm; "
            f"give at most {3 * tube.D:g} mm."
        )
    formulas = panel_zone(section, beam_depth, N, core_depth=core_depth, strut=strut)
    concrete_law, filled = choice("concrete_law", concrete_law, _LAWS), flag("filled", filled)
    if (divisions := count("divisions", divisions, 2, 16)) % 2:
        raise InputError(f"divisions = {divisions} must be an even number; give {divisions - 1} or {divisions + 1}.")
    if not 1e-5 <= (max_strain := positive("max_strain", max_strain)) <= 0.1:
        raise InputError(f"max_strain = {max_strain:g} must be from 0.00001 to 0.1. It is a ratio, such as 0.02.")
    plate = _length("diaphragm", diaphragm, tube.D / 20, tube.D / 200, formulas.beam_depth / 3)
    softening = _length("softening_length", softening_length, (tube.D - 2 * tube.t) / 4, tube.D / 50, 10 * tube.D)
    squash = (section.properties.area - section.part("core").outline.area) * steel.fy
    if not filled and formulas.N >= squash:
        raise CapacityError(
            f"N = {formulas.N / 1e3:.1f} kN yields the empty tube before any shear acts. Keep it below "
            f"{squash / 1e3:.1f} kN, or thicken the tube.",
            (-squash, squash),
        )
    if divisions == 2:
        warn("divisions = 2 is only for a quick trial: it overstates the strength, often by much. Give 6 or more.")
    _warn_of_other_steel(section, steel)
    loading: dict[str, Any] = {"N": formulas.N, "max_strain": max_strain, "filled": filled}
    clear_height = formulas.beam_depth - plate
    model = loading | describe(
        *(tube, steel, concrete, *_core_law(concrete, concrete_law, formulas.D_prime)),
        clear_height=clear_height,
        diaphragm=plate,
        divisions=divisions,
        softening_length=softening,
    )

    states = child.solve(model)
    if not states:
        raise ConvergenceError(
            f"OpenSees did not converge under N = {formulas.N / 1e3:.1f} kN, before any shear. Give a smaller N."
        )
    steps = np.array([[0.0] * 4, *([s["strain"], s["tube_Q"], s["core_Q"], s["applied_Q"]] for s in states)])
    if completed := bool(steps[-1, 0] >= max_strain):
        steps[-1] = [np.interp(max_strain, steps[-2:, 0], column) for column in steps[-2:].T]
    else:
        warn(
            f"The solid analysis stopped at a shear strain of {steps[-1, 0]:.4f}, before max_strain = {max_strain:g}. "
            "OpenSees did not converge, or the panel failed in bending or crushing. The curve ends there."
        )
    strain, tube_Q, core_Q, applied = steps.T
    Q = tube_Q + core_Q
    top, peak = int(np.argmax(Q)), int(np.argmax(core_Q))
    imbalance = np.abs(applied - Q) / Q[top]
    if imbalance.max() > _TOLERANCE:
        warn(
            f"At a shear strain of {strain[np.argmax(imbalance)]:.4f}, the stresses of the solid analysis "
            f"differ from its load by {imbalance.max():.0%} of the peak. Do not rely on that part of the curve."
        )
    excess = tube_Q[top] - _plastic_shear(tube, model["steel"], clear_height, strain[top])
    if excess > _TOLERANCE * Q[top]:
        warn(
            f"Q_max is too high by about {excess / Q[top]:.0%}: the mesh is too stiff, and the tube carries more than "
            "its plastic shear strength. Give more divisions, or a smaller max_strain."
        )
    printed = choice("strut", strut, ("scaled", "printed")) == "printed"
    arch = Strut(tube, concrete.fc, formulas.core_depth, formulas.beam_depth, printed)
    return SolidPanel(
        method=f"solid analysis, {_LAWS[concrete_law] if filled else 'empty tube'}",
        **{"shear_strain": strain, "Q": Q, "tube_Q": tube_Q, "core_Q": core_Q, "K": float(Q[1] / strain[1])},
        **{"Q_max": float(Q[top]), "core_Q_max": float(core_Q[peak]), "core_peak_strain": float(strain[peak])},
        **{"N": formulas.N, "beam_depth": formulas.beam_depth, "formulas": formulas, "completed": completed},
        peak_reached=bool(core_Q[-1] < 0.995 * core_Q[peak]),
        alpha=_alpha(arch, core_Q[peak]),
        _model=model,
        _stress=next(np.array(state["stress"]) for state in states if "stress" in state),
    )


def _length(name: str, given: float | None, default: float, least: float, most: float) -> float:
    if not least <= (length := default if given is None else positive(name, given)) <= most:
        raise InputError(f"{name} = {length:g} mm does not suit this joint; give from {least:.3g} to {most:.4g} mm.")
    return length


def _core_law(concrete: Concrete, name: str, D_prime: float) -> tuple[Law, float]:
    """Return the law in compression, and the modulus."""
    if name == "section":
        if concrete.law.stress(-1e-6) < 0:
            warn("solid_panel uses the concrete's law only in compression. In tension the concrete cracks at 0.3 √fc.")
        return concrete.law, concrete.E / (1 + concrete.creep)
    if concrete.recipe != Parabola() or concrete.creep:
        warn(
            f"solid_panel uses {_LAWS[name]} in place of the concrete's law. To keep it, set concrete_law to 'section'."
        )
    if name == "sakino" and concrete.E * concrete.eps0 / concrete.fc + D_prime <= 1:
        raise InputError(
            f"Sakino's D' = {D_prime:.2f} gives no falling branch for fc = {concrete.fc:g} MPa in this tube. "
            "Set concrete_law to 'ahmad' or 'section'."
        )
    return ModifiedAhmad(D_sakino=D_prime if name == "sakino" else None).curve(concrete), concrete.E


def _warn_of_other_steel(section: Section, steel: Steel) -> None:
    if steel.recipe != ElasticPlastic() or steel.fy_compression != steel.fy or len(section.parts) > 2:
        warn(
            f"solid_panel takes the whole tube as bilinear, with fy = {steel.fy:g} MPa in tension and compression. "
            "It leaves out the rest of the steel's law, and any other steel in the corners."
        )


def _plastic_shear(tube: Tube, steel: list[float], height: float, strain: float) -> float:
    """Return an upper bound: the webs yield in shear, and each flange has a hinge at both ends."""
    _, _, fy, hardening = steel
    shear_stress = (fy + hardening * strain / math.sqrt(3)) / math.sqrt(3)
    return 2 * shear_stress * (tube.tw * (tube.D - tube.t) + tube.B * tube.t**2 / height)


def _alpha(strut: Strut, shear: float) -> float | None:
    """Invert the strut's strength, which rises with α from where the strut first leans."""
    alphas = np.linspace(0.0, 2.0, 2001)
    shears = np.maximum([strut.shear(alpha) for alpha in alphas], 0.0)
    return float(np.interp(shear, shears, alphas)) if 0 < shear <= shears[-1] else None
