"""Hirade, Kaneko, Nakayama & Odajima: a square tube with rounded corners, bent about its diagonal.

x runs along the diagonal toward the compressed corner. Half of the section is cut into trapezoids and circular
segments, some of them negative, and linear stress is integrated exactly on each. The pieces are derived from
the geometry, because Table 2 is not legible in the copy of the paper that was used; see docs/sources.md.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fibersec._checks import Floats, choice
from fibersec.closed_form._shared import (
    ElasticSolution,
    Forces,
    Solution,
    alongside,
    axial_within,
    bisect,
    finished,
    positives,
    require,
    require_hollow,
    require_one,
    solve,
)

_ROOT2 = math.sqrt(2)
_RATIOS = {"short": (1.0, 2 / 3), "long": (1 / 1.5, 1 / 3)}  # allowable stress / strength: steel, concrete
_THINNEST = 1e-7  # the least depth of the core's compressed zone, as a share of its half diagonal


class _Trapezoid(NamedTuple):
    """From x = a to b, with the height H at a and the slope A."""

    a: Any
    b: Any
    H: Any
    A: float

    def mirrored(self) -> _Trapezoid:
        return _Trapezoid(-self.b, -self.a, self.H + self.A * (self.b - self.a), -self.A)

    def forces(self, start: Any, stress: float, gradient: float) -> Forces:
        """Equations (15) to (22) and (33), for stress + gradient (x - start) beyond `start`."""
        x = np.clip(start, self.a, self.b)
        B, y, sigma = self.b - x, self.H + self.A * (x - self.a), stress + gradient * (x - start)
        N1, N2, N3 = sigma * y * B, (gradient * y + sigma * self.A) * B**2 / 2, gradient * self.A * B**3 / 3
        return N1 + N2 + N3, (N1 + N2 + N3) * x + (N1 / 2 + 2 / 3 * N2 + 3 / 4 * N3) * B


class _Segment(NamedTuple):
    """Under the arc of radius R about x = centre, from the angle alpha to beta as x rises."""

    centre: Any
    R: Any
    alpha: float
    beta: float

    def mirrored(self) -> _Segment:
        return _Segment(-self.centre, self.R, math.pi - self.beta, math.pi - self.alpha)

    def forces(self, start: Any, stress: float, gradient: float) -> Forces:
        """Equations (8) to (12), (30) and (31)."""
        R, end, sigma = self.R, self.beta, stress + gradient * (self.centre - start)
        theta = np.clip(np.arccos(np.clip((start - self.centre) / np.where(R > 0, R, 1), -1, 1)), end, self.alpha)
        g2, g4 = (theta - end - (np.sin(k * theta) - math.sin(k * end)) / k for k in (2, 4))
        s3 = np.sin(theta) ** 3 - math.sin(end) ** 3
        N = R**2 * sigma * g2 / 2 + R**3 * gradient * s3 / 3
        return N, self.centre * N + R**3 * sigma * s3 / 3 + R**4 * gradient * g4 / 8


class _Region:
    """Signed pieces that cover the quarter x ≥ 0, y ≥ 0 of a region with two axes of symmetry."""

    def __init__(self, added: Sequence[_Trapezoid | _Segment], removed: Sequence[_Trapezoid | _Segment] = ()) -> None:
        signed = [(sign, piece) for sign, pieces in ((2, added), (-2, removed)) for piece in pieces]
        self.pieces = signed + [(sign, piece.mirrored()) for sign, piece in signed]

    def forces(self, start: Any, stress: float, gradient: float) -> Floats:
        """Return N and M, stacked, of stress + gradient (x - start) on all of the region beyond `start`."""
        return sum(sign * np.array(piece.forces(start, stress, gradient)) for sign, piece in self.pieces)  # type: ignore[return-value]


class _Tube:
    """The regions of a tube, and how far each reaches along the diagonal."""

    def __init__(self, D: Floats, t: Floats, r: Floats) -> None:
        require_hollow("t", t, "D", D)
        require((r >= 0) & (2 * r <= D), "r = {:g} must be from 0 to half of D = {:g}.", r, D)
        inner, bend = np.maximum(r - t, 0.0), np.maximum(r, t)
        outside, inside = _rounded_square(D, r), _rounded_square(D - 2 * t, inner)
        self.core, self.wall = _Region(inside), _Region(outside, inside)
        self.reach, self.core_reach = (D - 2 * r) / _ROOT2 + r, (D - 2 * t - 2 * inner) / _ROOT2 + inner
        c, near, far = (D - 2 * bend) / _ROOT2, inner / _ROOT2, bend / _ROOT2
        self.flats = _Region(
            [_Trapezoid(near, far, c + near, 1), _Trapezoid(far, c + far, c + far, -1)],
            [_Trapezoid(near, c + near, c + near, -1), _Trapezoid(c + near, c + far, near, 1)],
        )
        self.flat_reach, self.has_flats = c + far, c > 1e-9 * D


def hirade_plastic(
    D: ArrayLike,
    t: ArrayLike,
    r: ArrayLike = 0.0,
    *,
    fy: ArrayLike,
    fc: ArrayLike,
    N: ArrayLike | None = None,
    xn: ArrayLike | None = None,
    corner_fy: ArrayLike | None = None,
) -> Solution:
    """Return the plastic strength of a square filled tube with rounded corners, bent at 45°.

    The formulas follow Hirade, Kaneko, Nakayama & Odajima.

    Args:
        D (mm): The outer width of the square.
        t (mm): The thickness of the wall.
        r (mm): The outer corner radius.
        fy (MPa): The yield stress of the tube.
        fc (MPa): The strength of the concrete.
        N (N): The axial force, compression positive. Give either `N` or `xn`.
        xn (mm): The depth of the neutral axis below the most compressed point of the core. It is measured along the
            diagonal.
        corner_fy (MPa): The yield stress of the rounded corners; `fy` by default.

    Returns:
        A `Solution`, with `N` in N, `M` in N mm, `xn` in mm, and the forces of the tube and of the core.

    Raises:
        InputError: If both or neither of `N` and `xn` are given, `N` is outside the range of the formulas, `xn` is
            below its least value, or a size or a strength is impossible. Also if `corner_fy` differs from `fy` and `r`
            is 0.

    Examples:
        >>> solution = fs.closed_form.hirade_plastic(400, 12, 30, fy=325, fc=40, N=2e6)
        >>> print(f"M = {solution.M / 1e6:.0f} kNm, xn = {solution.xn:.0f} mm")
        M = 1048 kNm, xn = 237 mm
    """
    D, t, fy, corner_fy, fc = positives(D=D, t=t, fy=fy, corner_fy=fy if corner_fy is None else corner_fy, fc=fc)
    tube = _tube(D, t, alongside("r", r, D), fy, corner_fy)

    def steel(start: Floats) -> Forces:
        wall, flats = tube.wall.forces(start, 1.0, 0.0), tube.flats.forces(start, 1.0, 0.0)
        return corner_fy * wall[0] + (fy - corner_fy) * flats[0], corner_fy * wall[1] + (fy - corner_fy) * flats[1]

    squash = steel(-tube.reach)[0]

    def parts(xn: Floats) -> tuple[Forces, Forces]:
        compressed, core = steel(tube.core_reach - xn), tube.core.forces(tube.core_reach - xn, 1.0, 0.0)
        return (2 * compressed[0] - squash, 2 * compressed[1]), (fc * core[0], fc * core[1])

    return solve(parts, N, xn, tube.core_reach - tube.reach, tube.core_reach + tube.reach)


def hirade_allowable(
    D: ArrayLike,
    t: ArrayLike,
    r: ArrayLike = 0.0,
    *,
    fy: ArrayLike,
    fc: ArrayLike,
    N: ArrayLike | None = None,
    xn: ArrayLike | None = None,
    tube_xn: ArrayLike | None = None,
    corner_fy: ArrayLike | None = None,
    Es: ArrayLike = 205000.0,
    Ec: ArrayLike | None = None,
    term: str = "short",
) -> ElasticSolution:
    """Return the allowable strength of a square filled tube with rounded corners, bent at 45°.

    The formulas follow Hirade, Kaneko, Nakayama & Odajima. With `N`, the result is the generalized superposed strength.
    With `xn`, the tube and the core are each exactly at their allowable stress with the given neutral axes, and the sum
    of their moments may be less than the strength.

    Args:
        D (mm): The outer width of the square.
        t (mm): The thickness of the wall.
        r (mm): The outer corner radius.
        fy (MPa): The yield stress of the tube.
        fc (MPa): The strength of the concrete.
        N (N): The axial force, compression positive. Give either `N` or `xn`.
        xn (mm): The depth of the core's neutral axis below the most compressed point of the core, along the diagonal.
            It must be greater than zero.
        tube_xn (mm): The depth of the tube's neutral axis below the same point; `xn` by default. It cannot be given
            with `N`.
        corner_fy (MPa): The yield stress of the rounded corners; `fy` by default.
        Es (MPa): The modulus of the steel. It affects only the strains.
        Ec (MPa): The modulus of the concrete; by default 33500 (fc/60)^(1/3) in MPa. It affects only the strains.
        term: The allowable stresses: "short" for fy and (2/3) fc, or "long" for fy/1.5 and fc/3.

    Returns:
        An `ElasticSolution`, with `N` in N, `M` in N mm, and the forces and strains of the tube and of the core.

    Raises:
        InputError: If both or neither of `N` and `xn` are given, `N` is outside the range of the formulas, `xn` is
            below its least value, or a size or a strength is impossible. Also if `tube_xn` is given with `N`, or
            `corner_fy` differs from `fy` and `r` is 0.

    Examples:
        >>> solution = fs.closed_form.hirade_allowable(400, 12, 30, fy=325, fc=40, N=2e6)
        >>> print(f"{solution.M / 1e6:.0f} kNm")
        619 kNm
    """
    D, t, fy, corner_fy, fc, Es = positives(
        D=D, t=t, fy=fy, corner_fy=fy if corner_fy is None else corner_fy, fc=fc, Es=Es
    )
    Ec, D = positives(Ec=33500 * (fc / 60) ** (1 / 3) if Ec is None else Ec, D=D)
    tube = _tube(D, t, alongside("r", r, D), fy, corner_fy)
    require_one(N, xn)
    require(N is None or tube_xn is None, "tube_xn goes with xn, not with N; leave tube_xn out.")
    steel_ratio, concrete_ratio = _RATIOS[choice("term", term, _RATIOS)]
    flat_stress = steel_ratio * np.where(tube.has_flats, fy, corner_fy)
    corner_stress, core_stress, edge = steel_ratio * corner_fy, concrete_ratio * fc, tube.core_reach
    area, inertia = tube.wall.forces(-tube.reach, 1.0, 0.0)[0], tube.wall.forces(-tube.reach, 0.0, 1.0)[1]

    def core_at(depth: Floats) -> tuple[Floats, Floats, Floats]:
        """Return the core's N, M and dM/dN with its edge at the allowable stress."""
        start = np.maximum(edge - depth, -edge)
        level, ramp = tube.core.forces(start, 1.0, 0.0), tube.core.forces(start, 0.0, 1.0)
        N, M = (core_stress * ((1 - (edge - start) / depth) * level[i] + ramp[i] / depth) for i in (0, 1))
        # A deeper axis adds stress in proportion to the distance from the edge.
        more_N, more_M = ((edge - start) * level[i] - ramp[i] for i in (0, 1))
        thin = depth < 1e-4 * edge
        return N, M, np.where(thin, edge, more_M / np.where(thin, 1.0, more_N))

    def gradients(mean: Floats) -> tuple[Floats, Floats]:
        """Return the steepest stress gradient that the flats, and the corners, allow beside a mean stress."""
        return (flat_stress - np.abs(mean)) / tube.flat_reach, (corner_stress - np.abs(mean)) / tube.reach

    def depth_of(share: Floats) -> Floats:
        return edge * (_THINNEST + share / np.maximum(1 - share, 1e-300))

    if xn is None:
        most = np.minimum(flat_stress, corner_stress)
        core_squash = core_stress * tube.core.forces(-edge, 1.0, 0.0)[0]
        axial = axial_within(N, -most * area, most * area + core_squash)

        def core_gains(share: Floats) -> Any:
            """Both curves are concave, so the core takes force while its slope is above the tube's."""
            core_N, _, slope = core_at(depth_of(share))
            mean = (axial - core_N) / area
            flats, corners = gradients(mean)
            tube_slope = -np.sign(mean) * inertia / area / np.where(flats < corners, tube.flat_reach, tube.reach)
            return np.where(np.abs(mean) > most, mean > 0, slope > tube_slope)

        depth = depth_of(bisect(core_gains, 0 * axial, 1.0))
        core_N, core_M, _ = core_at(depth)
        mean = np.clip((axial - core_N) / area, -most, most)
        gradient = np.minimum(*gradients(mean))
    else:
        depth = alongside("xn", xn, edge)
        require(depth > 0, "xn = {:g} must be greater than zero; it is the depth below the core's edge.", depth)
        core_N, core_M, _ = core_at(depth := np.maximum(depth, _THINNEST * edge))
        past_centre = (depth if tube_xn is None else alongside("tube_xn", tube_xn, depth)) - edge
        gradient = np.minimum(
            flat_stress / (tube.flat_reach + np.abs(past_centre)), corner_stress / (tube.reach + np.abs(past_centre))
        )
        mean = gradient * past_centre
    tube_N, tube_M, core_curvature = mean * area, gradient * inertia, core_stress / Ec / depth
    strains = mean / Es, gradient / Es, core_stress / Ec - core_curvature * edge, core_curvature
    return ElasticSolution(*finished(tube_N + core_N, tube_M + core_M, tube_N, tube_M, core_N, core_M, *strains))


def _tube(D: Floats, t: Floats, r: Floats, fy: Floats, corner_fy: Floats) -> _Tube:
    require((r != 0) | (corner_fy == fy), "corner_fy = {:g} needs rounded corners; give the outer radius r.", corner_fy)
    return _Tube(*np.broadcast_arrays(D, t, r))


def _rounded_square(side: Floats, R: Floats) -> list[_Trapezoid | _Segment]:
    """Return the pieces of a solid square: under the corner on the axis, the flat, and the compressed corner."""
    c, bend = (side - 2 * R) / _ROOT2, R / _ROOT2
    return [
        _Trapezoid(0 * c, bend, c, 0),
        _Segment(0 * c, R, math.pi / 2, math.pi / 4),
        _Trapezoid(bend, c + bend, c + bend, -1),
        _Segment(c, R, math.pi / 4, 0.0),
    ]
