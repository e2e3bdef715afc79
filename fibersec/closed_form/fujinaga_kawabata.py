"""The appendix of Fujinaga & Kawabata (2022): five ranges for the tube, and three for the core."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fibersec._checks import Floats
from fibersec.closed_form._shared import Forces, Solution, positives, require, require_hollow, solve


def fujinaga(
    B: ArrayLike,
    D: ArrayLike,
    t: ArrayLike,
    *,
    fy: ArrayLike,
    fc: ArrayLike,
    N: ArrayLike | None = None,
    xn: ArrayLike | None = None,
    tw: ArrayLike | None = None,
    Es: ArrayLike = 205000.0,
    eps0: ArrayLike | None = None,
    eps_cu: ArrayLike = 0.004,
    S: ArrayLike | None = None,
) -> Solution:
    """Return the strain-limit strength of a rectangular filled tube with sharp corners, bent at 0°.

    The formulas are those of the appendix of Fujinaga & Kawabata (2022). The tube yields at S·fy in compression, to
    allow for local buckling. The concrete is linear up to fc at the strain `eps0`, and then constant.

    Args:
        B (mm): The outer width, parallel to the neutral axis.
        D (mm): The outer depth.
        t (mm): The thickness of the flanges.
        fy (MPa): The yield stress of the tube.
        fc (MPa): The strength of the concrete.
        N (N): The axial force, compression positive. Give either `N` or `xn`.
        xn (mm): The depth of the neutral axis below the most compressed point of the core. It must be 0 or more.
        tw (mm): The thickness of the webs; `t` by default.
        Es (MPa): The modulus of the steel.
        eps0: The strain at which the concrete reaches fc; by default 0.93e-3 fc^0.25, with fc in MPa.
        eps_cu: The strain at the edge of the core.
        S: The tube's yield stress in compression, divided by fy. By default S = 1.51 exp(-0.3 α) ≤ 1, with α = (B / t)
            √(fy / Es) of the flange.

    Returns:
        A `Solution`, with `N` in N, `M` in N mm, `xn` in mm, and the forces of the tube and of the core.

    Raises:
        InputError: If both or neither of `N` and `xn` are given, `N` is outside the range of the formulas, `xn` is
            below its least value, or a size or a strength is impossible. Also if `S` is above 1, S·fy / Es or `eps0` is
            not below `eps_cu`, or the flange is so thick that the ranges of the formulas overlap.

    Examples:
        >>> solution = fs.closed_form.fujinaga(400, 400, 9, fy=440, fc=90, N=2e6)
        >>> print(f"M = {solution.M / 1e6:.0f} kNm, xn = {solution.xn:.0f} mm")
        M = 1244 kNm, xn = 143 mm
    """
    B, D, t, tw, fy, fc, Es, eps_cu = positives(
        B=B, D=D, t=t, tw=t if tw is None else tw, fy=fy, fc=fc, Es=Es, eps_cu=eps_cu
    )
    S, eps0, D = positives(
        S=np.minimum(1.51 * np.exp(-0.3 * B / t * np.sqrt(fy / Es)), 1.0) if S is None else S,
        eps0=0.93e-3 * fc**0.25 if eps0 is None else eps0,
        D=D,
    )
    require_hollow("t", t, "D", D)
    require_hollow("tw", tw, "B", B)
    require(S <= 1, "S = {:g} must be at most 1: it reduces the tube's yield stress in compression.", S)
    for name, strain in (("S·fy/Es", S * fy / Es), ("eps0", eps0)):
        require(
            strain < eps_cu,
            f"{name} = {{:.4g}} is not below eps_cu = {{:g}}, as these formulas assume; "
            "use fibersec.strength with method='fujinaga'.",
            strain,
            eps_cu,
        )
    yielding, peaking = fy / Es / eps_cu, eps0 / eps_cu

    def parts(xn: Floats) -> tuple[Forces, Forces]:
        # Every range is evaluated everywhere, and may divide by zero where it does not apply.
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            tube, core = _tube(B, D, t, tw, S, yielding, xn), _core(B - 2 * tw, D - 2 * t, peaking, xn)
        return (fy * tube[0], fy * tube[1]), (fc * core[0], fc * core[1])

    return solve(parts, N, xn, 0 * D, np.maximum((D - t) / (1 - S * yielding), (D - 2 * t) / (1 - peaking)))


def _tube(B: Floats, D: Floats, tf: Floats, tw: Floats, S: Floats, yielding: Floats, xn: Floats) -> Forces:
    """Return N / fy and M / fy. `yielding` is εy / εcu."""
    xy, web = yielding * xn, D - 2 * tf
    below = web - xn  # from the neutral axis to the tension flange
    area, flange = B * D - (B - 2 * tw) * web, B * tf * (D - tf) / 2
    # The webs' compression zone, yielded and elastic. In range (iii), the copy of the paper that was used has xn
    # in place of the last xy; see docs/sources.md.
    compressed = tw * S * ((below + S * xy) * (xn - S * xy) + S * xy * (web / 2 - xn + 2 / 3 * S * xy))
    elastic_web = tw * below**2 / xy * (web + 2 * xn) / 6

    N1 = 2 * tw * (2 * xn - web) - (B * tf + 2 * tw * (xn - xy)) * (1 - S) - tw * xy * (1 - S) ** 2
    M1 = flange * (1 + S) + compressed + tw * (below - xy) * (xn + xy) + tw * xy * (xn - web / 2 + 2 / 3 * xy)

    elastic_flange = B * (xy**2 - below**2) / (2 * xy)
    N2 = B * ((1 + S) * tf - D + xn + xy) + tw * (2 * xn - S * xy) * S - tw * below**2 / xy - elastic_flange
    lever = xy - web / 2 + xn - (xy + 2 * below) / (3 * (xy + below)) * (xy - below)
    M2 = flange * S + compressed + elastic_web + elastic_flange * lever + B / 2 * (tf + below - xy) * (tf + xn + xy)

    N3 = B * tf * S + 2 * tw * (xn - S * xy) * S + tw * xy * S**2 - tw * below**2 / xy
    N3 = N3 - B / 2 * (2 * below + tf) / xy * tf
    # Multiplied out, since the flange's force and its lever's denominator pass through zero together.
    M3 = flange * S + compressed + elastic_web
    M3 = M3 + B / 2 * tf / xy * ((2 * below + tf) * D / 2 - (3 * below + tf) * tf / 3)

    unyielded = S * xy - xn + D - tf
    lost = B * unyielded**2 / (2 * xy)
    N4, M4 = area * S - lost, lost * (D / 2 - unyielded / 3)

    ends = web / (1 + yielding), (D - tf) / (1 + yielding), web / (1 - S * yielding), (D - tf) / (1 - S * yielding)
    require(
        ends[1] <= ends[2],
        "t = {:g} is too thick for these formulas, whose ranges (ii) and (iv) then overlap: the flange would "
        "yield in tension and compression at once. Use fibersec.strength with method='fujinaga'.",
        tf,
    )
    ranges = [xn < end for end in ends]
    return np.select(ranges, [N1, N2, N3, N4], area * S), np.select(ranges, [M1, M2, M3, M4], 0.0)


def _core(B: Floats, D: Floats, peaking: Floats, xn: Floats) -> Forces:
    """Return N / fc and M / fc. `peaking` is ε0 / εcu."""
    x0 = peaking * xn
    plateau = B * (xn - x0) * (D - xn + x0) / 2
    N1, M1 = B * (xn - x0 / 2), plateau + B / 2 * x0 * (D / 2 - xn + 2 / 3 * x0)
    ramp = B / 2 * (x0**2 - (xn - D) ** 2) / x0
    N2 = B * (xn - x0) + ramp
    M2 = plateau - ramp * (xn - x0 - D / 2 + (x0 + 2 * xn - 2 * D) / (3 * (x0 + xn - D)) * (x0 - xn + D))
    ranges = [xn < D, xn < D / (1 - peaking)]
    return np.select(ranges, [N1, N2], B * D), np.select(ranges, [M1, M2], 0.0)
