"""The published closed form that describes an N-M curve, if there is one."""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np

from fibersec import closed_form
from fibersec._checks import Floats
from fibersec.errors import InputError
from fibersec.materials.laws import ElasticPlastic
from fibersec.materials.material import Concrete, Steel
from fibersec.section.section import Section, internals

_POINTS = 21


def closed_form_of(section: Section, method: str, angle: float, N: Floats) -> tuple[str, Any] | None:
    """Return a formula's name and its solution between the forces `N`. `method` is a label, with any options."""
    tube, names = section.tube, [part.name for part in section.parts]
    if tube is None or set(names) - {"tube", "corners", "core"} or any(internals(section).offset):
        return None
    steel, concrete = section.part("tube").material, section.part("core").material
    assert isinstance(steel, Steel) and isinstance(concrete, Concrete)
    if steel.fy_compression != steel.fy or any(part.initial_strain or part.strain_limit for part in section.parts):
        return None
    strengths: dict[str, Any] = {"fy": steel.fy, "fc": concrete.fc}
    forces, shares = np.linspace(N.min(), N.max(), _POINTS + 2)[1:-1], np.linspace(0.02, 0.98, _POINTS)
    depths = tube.D * np.linspace(0.03, 1.1, _POINTS) ** 1.5
    is_plain = isinstance(steel.recipe, ElasticPlastic) and not steel.hardening and not concrete.creep
    with contextlib.suppress(InputError):  # a formula refuses what lies outside its assumptions
        if tube.shape == "circular":
            if method == "plastic":
                return "plastic_circular", closed_form.plastic_circular(
                    tube.D, tube.t, **strengths, xn=tube.D * shares - tube.t
                )
            if method == "strain-limit" and is_plain and concrete.recipe is not None:
                laws: dict[str, Any] = {"Es": steel.E, "eps0": concrete.eps0, "law": concrete.recipe.name}
                return "susuki", closed_form.susuki(tube.D, tube.t, **strengths, **laws, xn=depths)
        elif tube.shape == "rectangular" and angle % 90 == 0 and not tube.r and not tube.r_inner:
            B, D, t, tw = (tube.D, tube.B, tube.tw, tube.t) if angle % 180 else (tube.B, tube.D, tube.t, tube.tw)
            if method == "plastic":
                return "plastic_rectangular", closed_form.plastic_rectangular(B, D, t, **strengths, tw=tw, N=forces)
            if (
                method == "fujinaga"
                and B / t >= D / tw
                and is_plain
                and not any(map(concrete.given.get, ("eps0", "E")))
            ):
                return "fujinaga", closed_form.fujinaga(B, D, t, **strengths, tw=tw, Es=steel.E, xn=depths * D / tube.D)
        elif angle % 90 == 45 and _is_hirades(tube):
            if "corners" in names:
                strengths["corner_fy"] = section.part("corners").material.tensile_strength
            if method == "plastic":
                diagonal = 2 * section.outlines[names.index("core")].reach(0.5**0.5, 0.5**0.5)
                return "hirade_plastic", closed_form.hirade_plastic(
                    tube.D, tube.t, tube.r, **strengths, xn=diagonal * shares
                )
            if method in ("allowable-short", "allowable-long") and not concrete.creep:
                strengths |= {"term": method.removeprefix("allowable-"), "Es": steel.E, "Ec": concrete.E}
                return "hirade_allowable", closed_form.hirade_allowable(tube.D, tube.t, tube.r, **strengths, N=forces)
    return None


def _is_hirades(tube: Any) -> bool:
    is_square = tube.shape == "rectangular" and tube.B == tube.D and tube.t == tube.tw
    return bool(is_square and np.isclose(tube.r_inner, max(tube.r - tube.t, 0.0)))
