"""The full plastic strength of sharp rectangular and of circular tubes."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from fibersec._checks import Floats
from fibersec.closed_form._shared import Forces, Solution, positives, require_hollow, solve


def plastic_rectangular(
    B: ArrayLike,
    D: ArrayLike,
    t: ArrayLike,
    *,
    fy: ArrayLike,
    fc: ArrayLike,
    N: ArrayLike | None = None,
    xn: ArrayLike | None = None,
    tw: ArrayLike | None = None,
) -> Solution:
    """Return the plastic strength of a rectangular filled tube with sharp corners, bent at 0°.

    Args:
        B (mm): The outer width, parallel to the neutral axis.
        D (mm): The outer depth.
        t (mm): The thickness of the flanges.
        fy (MPa): The yield stress of the tube.
        fc (MPa): The strength of the concrete.
        N (N): The axial force, compression positive. Give either `N` or `xn`.
        xn (mm): The depth of the neutral axis below the most compressed point of the core. It runs from -t (pure
            tension) to D - t (the squash load).
        tw (mm): The thickness of the webs; `t` by default.

    Returns:
        A `Solution`, with `N` in N, `M` in N mm, `xn` in mm, and the forces of the tube and of the core.

    Raises:
        InputError: If both or neither of `N` and `xn` are given, `N` is outside the range of the formulas, `xn` is
            below its least value, or a size or a strength is impossible.

    Examples:
        >>> solution = fs.closed_form.plastic_rectangular(400, 400, 12, fy=325, fc=40, N=2e6)
        >>> print(f"M = {solution.M / 1e6:.0f} kNm, xn = {solution.xn:.0f} mm")
        M = 1136 kNm, xn = 161 mm
    """
    B, D, t, tw, fy, fc = positives(B=B, D=D, t=t, tw=t if tw is None else tw, fy=fy, fc=fc)
    require_hollow("t", t, "D", D)
    require_hollow("tw", tw, "B", B)
    steel_area = B * D - (B - 2 * tw) * (D - 2 * t)

    def parts(xn: Floats) -> tuple[Forces, Forces]:
        return _blocks(_strip(B, D, xn + t), _strip(B - 2 * tw, D - 2 * t, xn), steel_area, fy, fc)

    return solve(parts, N, xn, -t, D - t)


def plastic_circular(
    D: ArrayLike, t: ArrayLike, *, fy: ArrayLike, fc: ArrayLike, N: ArrayLike | None = None, xn: ArrayLike | None = None
) -> Solution:
    """Return the plastic strength of a circular filled tube, with the tube as a true annulus.

    Args:
        D (mm): The outer diameter.
        t (mm): The thickness of the wall.
        fy (MPa): The yield stress of the tube.
        fc (MPa): The strength of the concrete.
        N (N): The axial force, compression positive. Give either `N` or `xn`.
        xn (mm): The depth of the neutral axis below the most compressed point of the core. It runs from -t (pure
            tension) to D - t (the squash load).

    Returns:
        A `Solution`, with `N` in N, `M` in N mm, `xn` in mm, and the forces of the tube and of the core.

    Raises:
        InputError: If both or neither of `N` and `xn` are given, `N` is outside the range of the formulas, `xn` is
            below its least value, or a size or a strength is impossible.

    Examples:
        >>> solution = fs.closed_form.plastic_circular(400, 10, fy=325, fc=40, N=2e6)
        >>> print(f"M = {solution.M / 1e6:.0f} kNm, xn = {solution.xn:.0f} mm")
        M = 676 kNm, xn = 180 mm
    """
    D, t, fy, fc = positives(D=D, t=t, fy=fy, fc=fc)
    require_hollow("t", t, "D", D)

    def parts(xn: Floats) -> tuple[Forces, Forces]:
        return _blocks(_segment(D / 2, xn + t), _segment(D / 2 - t, xn), np.pi * (D - t) * t, fy, fc)

    return solve(parts, N, xn, -t, D - t)


def _blocks(whole: Forces, core: Forces, steel_area: Floats, fy: Floats, fc: Floats) -> tuple[Forces, Forces]:
    """Return the forces of tube and core from the compressed area, and its first moment, of all and of the core."""
    area, moment = whole[0] - core[0], whole[1] - core[1]
    return (fy * (2 * area - steel_area), 2 * fy * moment), (fc * core[0], fc * core[1])


def _strip(width: Floats, height: Floats, depth: Floats) -> Forces:
    depth = np.clip(depth, 0, height)
    return width * depth, width * depth * (height - depth) / 2


def _segment(radius: Floats, depth: Floats) -> Forces:
    angle = np.arccos(np.clip(1 - depth / radius, -1, 1))
    return radius**2 * (angle - np.sin(2 * angle) / 2), 2 / 3 * (radius * np.sin(angle)) ** 3
