"""Doubts about a strength under laws that fall: it may be far below the peak, or depend on the mesh."""

from __future__ import annotations

import math

import numpy as np

from fibersec._checks import Floats, warn
from fibersec.kernels import ultimate
from fibersec.methods.base import Method
from fibersec.section.section import Section, internals
from fibersec.solvers.ceiling import MomentCeiling
from fibersec.solvers.paths import MAX_STRAIN, Paths, bend_to_ends
from fibersec.solvers.points import Aim, Points

_FAR_BELOW = 2 / 3  # of the peak
_MESH_ERROR = 4e-3  # of the moment
_SUSPECTS = 8  # the most points of one call that are solved again


def warn_if_far_below_peak(section: Section, method: str, N: Floats, angle: Floats, aim: Aim, points: Points) -> None:
    """Warn if the section carries a much greater moment than any of `points`, before its limit or after it."""
    if any(np.abs(part.initial_strain) >= MAX_STRAIN for part in section.parts if not callable(part.initial_strain)):
        return
    paths = Paths.of(section, MAX_STRAIN)
    ceiling = internals(section).memo(MomentCeiling, MomentCeiling, paths)
    M = points.Mx * np.cos(np.radians(angle)) + points.My * np.sin(np.radians(angle))
    share = M / np.maximum(ceiling(N), 1e-300)
    suspects = np.flatnonzero(share < _FAR_BELOW)
    if not len(suspects):
        return
    order = suspects[np.argsort(N[suspects])]
    spread = order[np.linspace(0, len(order) - 1, min(len(order), _SUSPECTS)).astype(np.intp)]
    i = np.union1d(spread, suspects[share[suspects].argmin()])
    strips = internals(section).strips(float(angle[i[0]])) if np.ptp(angle[i]) == 0 else None
    held = np.full(len(i), np.nan if strips or aim == "neutral-axis" else 0.0)
    ends = bend_to_ends(paths, strips or paths.packed, N[i], angle[i], held, math.inf)
    peak = np.where(ends[:, ultimate.ENDING] == ultimate.NOT_CARRIED, 0.0, ends[:, ultimate.HIGHEST])
    # Next to an axial limit both moments vanish, and their ratio means nothing.
    lost = np.where(peak > 0.01 * ceiling.moment, _FAR_BELOW * peak - M[i], 0.0)
    if lost.max() > 0:
        worst = int(lost.argmax())
        warn(
            f"At N = {N[i[worst]] / 1e3:.6g} kN the {method} strength, {M[i[worst]] / 1e6:z.4g} kNm, is far below "
            f"the {peak[worst] / 1e6:.4g} kNm that the section reaches at another strain. Its laws soften before "
            "the strain limit, or gain strength beyond that limit. For the greatest moment, use method='peak'."
        )


def warn_if_mesh_misleads(section: Section, method: Method, N: Floats, angle: Floats, aim: Aim, points: Points) -> None:
    """Warn if exact integration gives another strength. Near a fold, one row of fibers can decide where a path ends."""
    if (at_fold := method._at_fold(section, points)) is None or not internals(section).on_mesh(method.laws(section)):
        return
    i = np.argsort(~at_fold, kind="stable")[: _SUSPECTS if section.tube is None else min(_SUSPECTS, at_fold.sum())]
    if not len(i):
        return
    twin = internals(section).memo("exact twin", lambda: section.replace(integration="exact"))
    least, most = method.axial_limits(twin)
    exact = method.solve(twin, np.clip(N[i], least, most), angle[i], aim)
    meshed, true = np.hypot(points.Mx[i], points.My[i]), np.hypot(exact.Mx, exact.My)
    gap = np.hypot(points.Mx[i] - exact.Mx, points.My[i] - exact.My)
    # A tenth of the axial range times the size is about the section's greatest moment.
    excess = gap - _MESH_ERROR * np.maximum(true, 0.1 * (most - least) * internals(section).size)
    if excess.max() > 0:
        j = int(excess.argmax())
        warn(
            f"At N = {N[i[j]] / 1e3:.6g} kN the section is close to failing, and its strength depends on the mesh: "
            f"{meshed[j] / 1e6:.4g} kNm on these fibers, and {true[j] / 1e6:.4g} kNm by exact integration. "
            "Use integration='exact'."
        )
