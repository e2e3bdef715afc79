"""The small tuples that kernels pass to each other, and their algebra."""

from __future__ import annotations

from typing import NamedTuple

from fibersec.kernels.jit import inner


class Sums(NamedTuple):
    """A section's forces, and their derivatives by (eps0, kx, ky): the integrals of Et times 1, y, x, y², xy, x²."""

    N: float
    Mx: float
    My: float
    k: float
    k_y: float
    k_x: float
    k_yy: float
    k_xy: float
    k_xx: float


class Vector(NamedTuple):
    """A strain plane or its forces: the axial term, then bending along a direction (u) and across it (v)."""

    n: float
    u: float
    v: float


class Matrix(NamedTuple):
    """A symmetric matrix on vectors: its upper triangle, by rows."""

    nn: float
    nu: float
    nv: float
    uu: float
    uv: float
    vv: float


@inner
def add(a: Sums, b: Sums) -> Sums:
    """Add two sets of sums, term by term."""
    return Sums(
        a.N + b.N, a.Mx + b.Mx, a.My + b.My,
        a.k + b.k, a.k_y + b.k_y, a.k_x + b.k_x,
        a.k_yy + b.k_yy, a.k_xy + b.k_xy, a.k_xx + b.k_xx,
    )  # fmt: skip


@inner
def turned(f: Sums, c: float, s: float) -> tuple[Vector, Matrix]:
    """Return the forces and the stiffness in the frame of a direction, whose cosine and sine are scaled to `c`, `s`."""
    return Vector(f.N, c * f.Mx + s * f.My, c * f.My - s * f.Mx), Matrix(
        f.k,
        c * f.k_y + s * f.k_x,
        c * f.k_x - s * f.k_y,
        c * c * f.k_yy + 2.0 * c * s * f.k_xy + s * s * f.k_xx,
        c * s * (f.k_xx - f.k_yy) + (c * c - s * s) * f.k_xy,
        s * s * f.k_yy - 2.0 * c * s * f.k_xy + c * c * f.k_xx,
    )


@inner
def turned_back(plane: Vector, c: float, s: float) -> tuple[float, float, float]:
    """Return the (eps0, kx, ky) of a plane that is given in the frame of `turned`."""
    return plane.n, c * plane.u - s * plane.v, s * plane.u + c * plane.v


@inner
def dot(x: Vector, y: Vector) -> float:
    """Return x · y."""
    return x.n * y.n + x.u * y.u + x.v * y.v


@inner
def moved(x: Vector, share: float, step: Vector) -> Vector:
    """Return x + share × step."""
    return Vector(x.n + share * step.n, x.u + share * step.u, x.v + share * step.v)


@inner
def times(a: Matrix, x: Vector) -> Vector:
    """Return a x."""
    return Vector(
        a.nn * x.n + a.nu * x.u + a.nv * x.v, a.nu * x.n + a.uu * x.u + a.uv * x.v, a.nv * x.n + a.uv * x.u + a.vv * x.v
    )


@inner
def added(a: Matrix, share: float, b: Matrix) -> Matrix:
    """Return a + share × b."""
    return Matrix(
        a.nn + share * b.nn, a.nu + share * b.nu, a.nv + share * b.nv,
        a.uu + share * b.uu, a.uv + share * b.uv, a.vv + share * b.vv,
    )  # fmt: skip


@inner
def sandwich(a: Matrix, b: Matrix) -> Matrix:
    """Return a b a."""
    first = times(a, times(b, Vector(a.nn, a.nu, a.nv)))
    second = times(a, times(b, Vector(a.nu, a.uu, a.uv)))
    third = times(a, times(b, Vector(a.nv, a.uv, a.vv)))
    return Matrix(first.n, first.u, first.v, second.u, second.v, third.v)


ZERO = Vector(0.0, 0.0, 0.0)
ZERO_MATRIX = Matrix(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
ZERO_SUMS = Sums(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
