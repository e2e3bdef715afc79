"""The shear strength of filled tubes. Loads are the rows Mx, My, Vx and Vy; Vy goes with Mx, and the webs carry it."""

from __future__ import annotations

import math

import numpy as np

from fibersec._checks import Floats, warn
from fibersec._varying import pick
from fibersec.errors import InputError
from fibersec.methods.base import Shear
from fibersec.methods.codes.aisc360_section import flexure_walls
from fibersec.methods.codes.code_tube import CodeTube, Shares
from fibersec.section.designations import KSI

_LEAST_SPAN = 0.05  # of the depth
_SHORT_SPAN = "", "Kc is above 1 for a short shear span. That holds only if M and V are the member's greatest (I4.2)."
_HIGH_SHEAR = "", "The shear is above half of Vpl, so the walls that carry it are weaker in bending (6.7.3.2)."


def aisc360_shear(tube: CodeTube, Es: float, phi: float, loads: Floats) -> Shear:
    """Return the check by I4.2. With next to no moment, as at a pinned end, the span is unknown and Kc is 1."""
    moments, shears = _by_direction(tube, loads)
    strengths, factors = [], []
    for axis, M, V in zip(tube.axes[::-1], moments, shears, strict=True):
        flat = max(axis.depth - 2 * (axis.flange + tube.corner), 0.0)
        area = 2 / math.pi * tube.As if tube.circular else 2 * axis.web * flat
        compact = not any(wall.excess for wall in flexure_walls(tube, axis, Es))
        known = (V > 0) & (M > _LEAST_SPAN * V * axis.depth) & compact
        span = np.divide(M, V * axis.depth, out=np.ones(len(V)), where=known)
        factors.append(np.interp(span, [0.5, 0.7], [9.0 if tube.circular else 10.0, 1.0]))
        steel, concrete = phi * 0.6 * area * tube.fy, phi * 0.06 * tube.Ac * math.sqrt(tube.fc * KSI)
        strengths.append(steel + factors[-1] * concrete)
        if ((steel + concrete < V) & (strengths[-1] >= V)).any():
            warn(f"A shear force passes only because {_SHORT_SPAN[1]}")
    details = {"Vx_capacity_kN": strengths[0] / 1e3, "Vy_capacity_kN": strengths[1] / 1e3}
    details |= {"Kc_x": factors[0], "Kc_y": factors[1], "shear_note": pick(_SHORT_SPAN, np.maximum(*factors) > 1)}
    return Shear((shears / strengths).max(axis=0), details | {"shear_clauses": "I4.2"}, {})


def ec4_shear(tube: CodeTube, fyd: float, loads: Floats) -> tuple[Shear, dict[int, Shares]]:
    """Return the check of the steel alone; and for each case of high shear, ρ along x and along y."""
    _, shears = _by_direction(tube, loads)
    shares = [2 / math.pi if tube.circular else _web_share(tube, i) for i in (1, 0)]
    strengths = np.array(shares)[:, None] * tube.As * fyd / math.sqrt(3)
    used = shears / strengths
    rho = np.clip(2 * used - 1, 0.0, 1.0) ** 2
    details = {"Vx_capacity_kN": strengths[0, 0] / 1e3, "Vy_capacity_kN": strengths[1, 0] / 1e3}
    details |= {"rho_x": rho[0], "rho_y": rho[1], "shear_note": pick(_HIGH_SHEAR, rho.any(axis=0))}
    taken = {i: (rho.item(0, i), rho.item(1, i)) for i in np.flatnonzero(rho.any(axis=0)).tolist()}
    return Shear(used.max(axis=0), details | {"shear_clauses": "6.2.2.2, 6.7.3.2"}, {}), taken


def _web_share(tube: CodeTube, axis: int) -> float:
    """Return the shear area over the whole: h / (b + h) for one thickness of wall (EN 1993-1-1, 6.2.6)."""
    width, depth, flange, web, *_ = tube.axes[axis]
    return depth * web / (depth * web + width * flange)


def _by_direction(tube: CodeTube, loads: Floats) -> tuple[Floats, Floats]:
    """Return the sizes of the moments and the shears along x and y. A circular tube takes the resultants in both."""
    if tube.encased or tube.inner:
        raise InputError(
            f"The {tube.code} method checks shear only in filled tubes with no profile inside; leave Vx and Vy out."
        )
    Mx, My, Vx, Vy = np.abs(loads)
    if tube.circular:
        return np.array([np.hypot(Mx, My)] * 2), np.array([np.hypot(Vx, Vy)] * 2)
    return np.array([My, Mx]), np.array([Vx, Vy])
