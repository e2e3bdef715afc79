"""Equilibrium of a pin-ended column, found by minimising its potential energy.

The unknowns are the strain planes of all stations, as one vector x, and a load factor. With `coupling`
turning curvature into deflection, the stations' weighted forces must equal

    N (axial + coupling x) + factor * moments,    N = held + grows * factor.

Newton's method solves this on a plane `control` · dx = 0. Where softening makes the tangent indefinite on
that plane, it is shifted, and a line search makes each step go downhill. So the iteration leaves unstable
states, as the column would, and does not cycle at the kinks of a law.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fibersec.kernels.jit import inner, vectorised
from fibersec.kernels.layout import Floats, Packed
from fibersec.kernels.resultants import resultants

# Rows of `vectors`. A state's row holds x, and then the load factor.
STATE, TANGENT, CONTROL, LOAD, _FORCE, _LEVER, _STEP, _RESPONSE, VECTORS = range(9)
SOLVED, FAILED, RAN_AWAY = range(3)

_TOLERANCE = 1e-9  # of the largest force at a station
_NEARLY = 3e-6  # a residual and a step this small leave the tolerance to one last step, with no integration
_ROUGHLY = 1e-3  # the same for a passing state, whose load is then good to about 1e-6
_SLOPING = 3e-3  # the least share by which the load changes in a step, where no peak is near
_NUDGES = 3
_PENALTY = 100.0  # stiffness along the control, over the elastic one; it decides only what counts as stable
_LEAST_SHIFT = 1e-11  # of the elastic stiffness, so that a fully plastic station can be factorised


class Member(NamedTuple):
    """A column as the kernels read it. Curvatures are scaled to strains, and so moments to forces."""

    basis: Floats  # a row for each unknown of a station: its (eps0, kx, ky)
    weights: Floats  # each station's share of the length
    copies: float  # how many of the packed section make the whole
    coupling: Floats  # weight × deflection at a station, for a unit curvature at another; symmetric
    axial: Floats  # weighted forces of a unit axial force, the bow's moment included
    moments: Floats  # weighted forces of the end moments, for a unit load factor
    elastic: Floats  # the diagonal of the weighted elastic stiffness
    limits: Floats  # the strain limits, a row a block
    most_deflection: float
    held: float
    grows: float


class Scratch(NamedTuple):
    """Memory for one column's solution."""

    work: Floats
    vectors: Floats
    stiffness: Floats  # a matrix a station
    matrix: Floats


@vectorised
def dot(a: Floats, b: Floats, n: int) -> float:
    """Return the scalar product of the first `n` terms."""
    total = 0.0
    for i in range(n):
        total += a[i] * b[i]
    return total


@inner
def plane_at(basis: Floats, x: Floats, station: int) -> tuple[float, float, float]:
    """Return a station's (eps0, kx, ky)."""
    eps0 = kx = ky = 0.0
    for a in range(len(basis)):
        value = x[station * len(basis) + a]
        eps0, kx, ky = eps0 + value * basis[a, 0], kx + value * basis[a, 1], ky + value * basis[a, 2]
    return eps0, kx, ky


@inner
def _evaluate(section: Packed, member: Member, scratch: Scratch) -> None:
    """Write the stations' forces and stiffness at the state, and the loads' dependence on it."""
    basis, x = member.basis, scratch.vectors[STATE]
    d, stations = len(basis), len(member.weights)
    for i in range(stations):
        eps0, kx, ky = plane_at(basis, x, i)
        s = resultants(section, scratch.work, eps0, kx, ky, np.bool_(True))
        for a in range(d):
            row, w = i * d + a, member.copies * member.weights[i]
            p, q, r = w * basis[a, 0], w * basis[a, 1], w * basis[a, 2]
            scratch.vectors[_FORCE, row] = p * s.N + q * s.Mx + r * s.My
            for b in range(d):
                scratch.stiffness[i, a, b] = (
                    (p * s.k + q * s.k_y + r * s.k_x) * basis[b, 0]
                    + (p * s.k_y + q * s.k_yy + r * s.k_xy) * basis[b, 1]
                    + (p * s.k_x + q * s.k_xy + r * s.k_xx) * basis[b, 2]
                )
            lever = member.axial[row]
            for j in range(stations if a else 0):
                lever += member.coupling[i, j] * x[j * d + a]
            scratch.vectors[_LEVER, row] = lever
            scratch.vectors[LOAD, row] = member.grows * lever + member.moments[row]


@vectorised
def _factorise(member: Member, scratch: Scratch, N: float, penalty: float, shift: float) -> bool:
    """Form the tangent and replace it by its Cholesky factor, diagonal inverted. False if it is indefinite."""
    matrix, control, d = scratch.matrix, scratch.vectors[CONTROL], len(member.basis)
    for i in range(len(member.weights)):
        for a in range(d):
            r = i * d + a
            row = matrix[r]
            for c in range(r + 1):
                row[c] = penalty * control[r] * control[c]
            for j in range(i + 1 if a else 0):
                row[j * d + a] -= N * member.coupling[i, j]
            for b in range(a + 1):
                row[i * d + b] += scratch.stiffness[i, a, b]
            for c in range(r):
                row[c] = (row[c] - dot(row, matrix[c], c)) * matrix[c, c]
            pivot = row[r] + shift * member.elastic[r] - dot(row, row, r)
            if not pivot > 0.0:
                return False
            row[r] = 1.0 / math.sqrt(pivot)
    return True


@vectorised
def _substitute(factor: Floats, v: Floats) -> None:
    """Solve with a Cholesky factor, in place."""
    for r in range(len(factor)):
        v[r] = (v[r] - dot(factor[r], v, r)) * factor[r, r]
    for r in range(len(factor) - 1, -1, -1):
        value = v[r] = v[r] * factor[r, r]
        for c in range(r):
            v[c] -= value * factor[r, c]


@inner
def _uphill(member: Member, vectors: Floats) -> float:
    """Return the potential energy's slope along the step."""
    n = len(member.axial)
    factor, step = vectors[STATE, n], vectors[_STEP]
    loads = member.held * dot(vectors[_LEVER], step, n) + factor * dot(vectors[LOAD], step, n)
    return dot(vectors[_FORCE], step, n) - loads


@inner
def equilibrate(
    section: Packed, member: Member, scratch: Scratch, steered: np.bool_, passing: np.bool_, reach: float, far: float
) -> int:
    """Bring the state to equilibrium, and leave the path's tangent, pointing along the control.

    If `steered`, the caller has set the control, and the iteration gives up early. Otherwise the load's own
    displacement is held, as by a rigid testing machine, and it goes on downhill until it finds a stable
    state or a strain passes `far`. No iteration changes a strain by more than about `reach`.
    A state that is only `passing` is found less closely, provided that the load is far from level there.
    """
    vectors, d, n = scratch.vectors, len(member.basis), len(member.axial)
    x, control, load = vectors[STATE], vectors[CONTROL], vectors[LOAD]
    step, response, tangent = vectors[_STEP], vectors[_RESPONSE], vectors[TANGENT]
    _evaluate(section, member, scratch)
    shift, shifted, nudges = _LEAST_SHIFT, 0, 0
    for _ in range(12 if steered else 400):
        error = compliance = largest = 0.0
        force = 1e-7 * member.elastic[0] / member.weights[0]
        for r in range(n):
            if not steered:
                control[r] = load[r]
            step[r] = member.held * vectors[_LEVER, r] + x[n] * load[r] - vectors[_FORCE, r]
            response[r] = load[r]
            compliance += control[r] ** 2 / member.elastic[r]
            error = max(error, abs(step[r]) / member.weights[r // d])
            force = max(force, abs(vectors[_FORCE, r]) / member.weights[r // d])
            largest = max(largest, abs(x[r]))
        if not largest < far:
            return RAN_AWAY

        penalty, N = _PENALTY / compliance, member.held + member.grows * x[n]
        last_shift, shift = shift, _LEAST_SHIFT
        while not _factorise(member, scratch, N, penalty, shift):
            shift = max(1e-6, last_shift / 9.0) if shift == _LEAST_SHIFT else 3.0 * shift
            if shift > 1e12:
                return FAILED
        stable = shift == _LEAST_SHIFT
        shifted += not stable
        _substitute(scratch.matrix, response)
        gain = dot(control, response, n)
        if steered and (shifted > 1 or not gain > 0.0):
            return FAILED

        _substitute(scratch.matrix, step)
        change = -dot(control, step, n) / gain
        longest = 0.0
        for r in range(n):
            step[r] += change * response[r]
            longest = max(longest, abs(step[r]))

        if not stable and error <= _TOLERANCE * force and nudges < _NUDGES:
            # In balance, but unstable: disturb it, so that it falls.
            nudges += 1
            for r in range(n):
                x[r] += 1e-4 * nudges**2 * largest * math.sin(r * r + nudges)
            _evaluate(section, member, scratch)
            continue

        polish = stable and error <= _NEARLY * force and longest <= _NEARLY * largest
        exact = polish or error <= _TOLERANCE * force
        if exact or (passing and stable and error <= _ROUGHLY * force and longest <= _ROUGHLY * largest):
            for r in range(n):
                tangent[r] = penalty * control[r]
            _substitute(scratch.matrix, tangent)
            rate = (1.0 - dot(control, tangent, n)) / gain
            if exact or abs(rate) * reach > _SLOPING * abs(x[n]):
                polish = polish or not exact
                for r in range(n):
                    tangent[r] += rate * response[r]
                    x[r] += polish * step[r]
                x[n] += polish * change
                tangent[n] = rate if stable else min(rate, 0.0)
                return SOLVED
        x[n] += change

        # Search along the step for where the energy stops falling.
        first = _uphill(member, vectors)
        most = max(reach, 0.25 * largest) / longest if longest > 0.0 else 1.0
        low, low_slope, high, high_slope = 0.0, first, math.inf, 0.0
        at, trial = 0.0, min(1.0, most)
        for _ in range(12):
            for r in range(n):
                x[r] += (trial - at) * step[r]
            at = trial
            _evaluate(section, member, scratch)
            slope = _uphill(member, vectors)
            if abs(slope) <= -0.6 * first or first >= 0.0:
                break
            if slope > 0.0:
                high, high_slope = at, slope
            elif high == math.inf and (stable or at >= most):
                break
            else:
                low, low_slope = at, slope
            if high == math.inf:
                trial = min(4.0 * at, most)
            else:
                trial = low + (high - low) * min(max(low_slope / (low_slope - high_slope), 0.2), 0.8)
    return FAILED
