"""Susuki & Kido (2021): a thin ring, and a circular core that is linear or parabolic up to a plateau.

As in the paper, x runs from the centre toward the tension side, and a point of a circle is at x = -r cos θ.
Holding the angles at π past the tension edge turns the formulas of range III into those of II and I.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fibersec._checks import Floats, choice
from fibersec.closed_form._shared import Forces, Solution, positives, require, require_hollow, solve

# The formulas divide by the depth of the compressed zone. Below these shares of the core's radius they lose
# their digits, and the leading term of their series takes over.
_THIN_FOR_TUBE, _THIN_FOR_CORE = 1e-7, 1e-4


def susuki(
    D: ArrayLike,
    t: ArrayLike,
    *,
    fy: ArrayLike,
    fc: ArrayLike,
    eps0: ArrayLike,
    N: ArrayLike | None = None,
    xn: ArrayLike | None = None,
    Es: ArrayLike = 205000.0,
    eps_cu: ArrayLike = 0.004,
    law: str = "linear",
) -> Solution:
    """Return the strain-limit strength of a circular filled tube, by Susuki & Kido (2021).

    The tube is taken as a thin ring of radius (D - t) / 2. The paper measures its xn from the centre of the section, so
    its xn equals this function's `xn` minus (D / 2 - t).

    Args:
        D (mm): The outer diameter.
        t (mm): The thickness of the wall.
        fy (MPa): The yield stress of the tube.
        fc (MPa): The strength of the concrete.
        eps0: The strain at which the concrete reaches fc. The paper takes fc / Ec.
        N (N): The axial force, compression positive. Give either `N` or `xn`.
        xn (mm): The depth of the neutral axis below the most compressed point of the core. It must be 0 or more.
        Es (MPa): The modulus of the steel.
        eps_cu: The strain at the edge of the core.
        law: The concrete's curve up to `eps0`: "linear" (the paper's equations (5) to (7)) or "parabola" (its
            appendix).

    Returns:
        A `Solution`, with `N` in N, `M` in N mm, `xn` in mm, and the forces of the tube and of the core.

    Raises:
        InputError: If both or neither of `N` and `xn` are given, `N` is outside the range of the formulas, `xn` is
            below its least value, or a size or a strength is impossible. Also if fy / Es or `eps0` is not below
            `eps_cu`.

    Examples:
        >>> solution = fs.closed_form.susuki(400, 10, fy=325, fc=40, eps0=0.002, N=2e6)
        >>> print(f"M = {solution.M / 1e6:.0f} kNm, xn = {solution.xn:.0f} mm")
        M = 645 kNm, xn = 208 mm
    """
    D, t, fy, fc, eps0, Es, eps_cu = positives(D=D, t=t, fy=fy, fc=fc, eps0=eps0, Es=Es, eps_cu=eps_cu)
    ramp = {"linear": _linear, "parabola": _parabola}[choice("law", law, ("linear", "parabola"))]
    require_hollow("t", t, "D", D)
    for name, strain in (("fy/Es", fy / Es), ("eps0", eps0)):
        require(
            strain < eps_cu,
            f"{name} = {{:.4g}} is not below eps_cu = {{:g}}, as these formulas assume; use fibersec.strength.",
            strain,
            eps_cu,
        )
    fx, cx, yielding, peaking = (D - t) / 2, D / 2 - t, fy / Es / eps_cu, eps0 / eps_cu

    def parts(depth: Floats) -> tuple[Forces, Forces]:
        ring = _ring((depth - cx) / fx, yielding * depth / fx, depth < _THIN_FOR_TUBE * cx)
        disc = _disc(ramp, depth / cx, peaking)
        return (2 * fy * fx * t * ring[0], 2 * fy * fx**2 * t * ring[1]), (fc * cx**2 * disc[0], fc * cx**3 * disc[1])

    return solve(parts, N, xn, 0 * D, np.maximum((cx + fx) / (1 - yielding), 2 * cx / (1 - peaking)))


def _angle(x: Floats) -> Floats:
    """Equations (4) and (8) on a unit circle. The copy of the paper that was used has an extra factor of 1/2."""
    return np.arccos(np.clip(-x, -1, 1))


def _ring(xn: Floats, elastic: Floats, thin: NDArray[np.bool_]) -> Forces:
    """Equations (1) to (3) on a unit ring, which yields at the distance `elastic` from the neutral axis."""
    elastic = np.where(thin, 0.0, elastic)
    c, t = _angle(xn - elastic), _angle(xn + elastic)
    sin_c, sin_t, slope = np.sin(c), np.sin(t), 1 / np.where(thin, np.inf, elastic)
    N = c + t - np.pi + slope * (sin_t - sin_c + xn * (t - c))
    M = sin_c + sin_t + slope * ((t - c + (np.sin(2 * t) - np.sin(2 * c)) / 2) / 2 + xn * (sin_t - sin_c))
    return N, M


def _disc(ramp: Callable[..., Forces], depth: Floats, peaking: Floats) -> Forces:
    """Return N / fc and M / fc of a unit disc: its plateau, and the `ramp` below it."""
    resolved = np.maximum(depth, _THIN_FOR_CORE)
    xn = resolved - 1
    xm = xn - peaking * resolved
    m, n = _angle(xm), _angle(xn)
    g2, g4 = (n - m - (np.sin(k * n) - np.sin(k * m)) / k for k in (2, 4))
    s3, s5 = (np.sin(n) ** k - np.sin(m) ** k for k in (3, 5))
    N, M = ramp(xn, xm, g2, g4, s3, s5)
    shrink = (depth / resolved) ** 1.5
    return shrink * (N + m - np.sin(2 * m) / 2), shrink * (M + 2 / 3 * np.sin(m) ** 3)


def _linear(xn: Floats, xm: Floats, g2: Floats, g4: Floats, s3: Floats, s5: Floats) -> Forces:
    """Equations (6) and (7)."""
    return 2 / (xn - xm) * (s3 / 3 + xn * g2 / 2), 2 / (xn - xm) * (g4 / 8 + xn * s3 / 3)


def _parabola(xn: Floats, xm: Floats, g2: Floats, g4: Floats, s3: Floats, s5: Floats) -> Forces:
    """Appendix (3) and (4).

    The copy of the paper that was used lacks the factor 2, and has two signs of the moment reversed;
    see docs/sources.md.
    """
    P, w = xn**2 - 2 * xm * xn, 2 / (xm - xn) ** 2
    return w * (P * g2 / 2 - 2 * xm * s3 / 3 - g4 / 8), w * ((P - 1) * s3 / 3 + s5 / 5 - xm * g4 / 4)
