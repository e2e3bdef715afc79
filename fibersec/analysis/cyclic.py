"""The response to a history of curvature, with unloading."""

from __future__ import annotations

import itertools
import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fibersec._checks import Floats, count, finite, finite_array
from fibersec._dimensions import Curvatures
from fibersec.analysis.cyclic_result import Cyclic
from fibersec.analysis.strength import direction
from fibersec.errors import CapacityError, InputError
from fibersec.kernels.tiles import DISSIPATED
from fibersec.materials.law import FAR_STRAIN
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, internals, require_section
from fibersec.solvers.history import History

_MOST_STEPS, _MOST_LISTED = 5_000_000, 1_000_000
# A step is divided until it changes the furthest fiber's bending strain, and N over the axial range, by no more.
_STRAIN_STEP = 4e-4
_AXIAL_STEP = 0.02


def cyclic(
    section: Section,
    curvature_history: ArrayLike,
    N: ArrayLike = 0.0,
    angle: float | None = None,
    *,
    na_angle: float | None = None,
) -> Cyclic:
    """Return the moment at each curvature of a history, and the energy dissipated.

    The first `N` is applied before any bending. If the section fails later, the result holds the history up to that
    point, and `stop_reason` says why. Long steps are divided, so a history may list only its turning points. The
    analysis always uses the section's fiber mesh.

    Args:
        section: The section to analyse.
        curvature_history (1/mm): The curvatures, in order. Each is the component along `angle`, or along `na_angle` if
            that is given.
        N (N): The axial force, compression positive: one value, or one for each curvature.
        angle (degrees): The line on which the moment stays. With 0, the default, a positive moment compresses the face
            at +y, and with 90 the face at +x.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis. Give it in place
            of `angle` to fix the neutral axis.

    Returns:
        A `Cyclic`, with the arrays `curvature` in 1/mm and `M` in N mm, and the dissipated `energy`.

    Raises:
        InputError: If an argument is not valid, both angles are given, or the history needs over 5,000,000 steps.
        CapacityError: If the section cannot carry the first `N`.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> loops = fs.cyclic(section, [2e-5, -2e-5, 2e-5], N=2000e3)
        >>> print(f"{loops.M[-1] / 1e6:.0f} kNm, {loops.energy / 1e3:.1f} kJ/m")
        1145 kNm, 45.9 kJ/m
    """
    from fibersec.kernels.cyclic import follow_history

    aim, name, given = direction(angle, na_angle)
    degrees, fibers = finite(name, given), require_section(section).fibers
    warn_of_ignored_stiffness(section)
    reach = max(math.sqrt((fibers.x**2 + fibers.y**2).max()), internals(section).size)
    scale = section.properties.squash_load - section.properties.tension_load
    depth = fiber_depth(section, degrees)
    curvature, axial = _checked(curvature_history, N, depth)
    remedy = "check that its curvatures are in 1/mm"
    ends, (fine_curvature,), fine_axial = divided(curvature[None], axial, _STRAIN_STEP / depth, scale, remedy)
    history, record = History(section, degrees, aim == "moment"), np.empty((len(fine_axial), DISSIPATED + 1))
    solved = follow_history(
        history.tiles, fine_curvature, fine_axial, math.radians(degrees), history.free, scale, reach, record
    )
    held = f" with its moment at {degrees:g}°" if history.free else ""
    if solved == 0:
        raise beyond_capacity(section, axial[0], held)
    reached = int(np.searchsorted(ends, solved))
    outcome = "last-curvature", "The last curvature that was given is reached."
    if solved < len(fine_axial):
        where = f"At a curvature of {fine_curvature[solved]:.5g} /mm, on the way to curvature_history[{reached}],"
        load = f"N = {fine_axial[solved] / 1e3:.1f} kN{held}"
        outcome = "axial-capacity", f"{where} the section can no longer carry {load}: there is no stable state nearby."
    rules = ", ".join(f"{part.name}: {rule.label}" for part, rule in zip(section.parts, history.rules, strict=True))
    path = fine_curvature[:solved], fine_axial[:solved], record[:solved]
    return Cyclic(section, f"cyclic ({rules})", name, degrees, path, ends[:reached], history.stresses(), outcome)


def cyclic_history(
    amplitudes: Curvatures | None = None, cycles: int | None = None, *, turns: Curvatures | None = None, steps: int = 40
) -> Floats:
    """Return a history of curvature for `cyclic` that starts at zero.

    With drifts in place of curvatures, it is a history for `cantilever`. Give either `amplitudes` or `turns`.

    Args:
        amplitudes (1/mm): The curvatures of full cycles. The history then ends at zero.
        cycles: The number of cycles at each amplitude; 1 by default.
        turns (1/mm): The curvatures at which the history reverses, and then its last curvature.
        steps: The number of entries from one reversal to the next.

    Returns:
        An array of curvatures, in the unit that was given.

    Raises:
        InputError: If both or neither of `amplitudes` and `turns` are given, `cycles` is given with `turns`, or the
            history would have over 1,000,000 steps.

    Examples:
        >>> fs.cyclic_history([2e-5], steps=2).tolist()
        [0.0, 1e-05, 2e-05, 0.0, -2e-05, -1e-05, 0.0]
    """
    if (amplitudes is None) == (turns is None) or (turns is not None and cycles is not None):
        raise InputError("Give either amplitudes, with their cycles, or the curvatures at which the history turns.")
    given = finite_array(*(("amplitudes", amplitudes) if turns is None else ("turns", turns))).ravel()
    if not len(given):
        raise InputError("The list of curvatures is empty; give at least one.")
    if turns is None:
        repeats = count("cycles", 1 if cycles is None else cycles, 1, 1000)
        given = np.append(np.outer(given, [1.0, -1.0] * repeats), 0.0)
    count("The number of steps in all", count("steps", steps, 1, _MOST_LISTED) * len(given), 1, _MOST_LISTED)
    legs = (np.linspace(start, end, int(steps) + 1)[1:] for start, end in itertools.pairwise([0.0, *given]))
    return np.concatenate([[0.0], *legs])


def _checked(curvature_history: ArrayLike, N: ArrayLike, depth: float) -> tuple[Floats, Floats]:
    curvature, axial = finite_array("curvature_history", curvature_history), finite_array("N", N)
    if curvature.ndim != 1 or not len(curvature):
        raise InputError(f"curvature_history has shape {curvature.shape}; give a list of one or more curvatures.")
    if axial.shape not in ((), curvature.shape):
        raise InputError(f"N has shape {axial.shape} for {len(curvature)} curvatures; give one force, or one for each.")
    if (strain := abs(curvature[i := int(np.abs(curvature).argmax())]) * depth) > FAR_STRAIN:
        raise InputError(
            f"curvature_history[{i}] = {curvature[i]:g} would strain the section by {strain:.3g}; "
            "give curvatures in 1/mm, which is 1/m divided by 1000."
        )
    return curvature, np.full(curvature.shape, axial)


def fiber_depth(section: Section, degrees: float) -> float:
    """Return the section's greater extent from its reference point, along the direction or against it."""
    ux, uy = math.sin(math.radians(degrees)), math.cos(math.radians(degrees))
    return max(float(np.abs(section.fibers.x * ux + section.fibers.y * uy).max()), 0.1 * internals(section).size)


def divided(
    path: Floats, axial: Floats, longest: float, scale: float, remedy: str
) -> tuple[NDArray[np.intp], Floats, Floats]:
    """Return where each given step ends in a finer history, which starts unbent, and that history.

    `path` has a row for each component of the bending, and `scale` is the axial range.
    """
    path, axial = np.column_stack([np.zeros(len(path)), path]), np.append(axial[0], axial)
    # A force far beyond capacity fails in its first divisions, and needs no more of them.
    pushes = np.minimum(np.abs(np.diff(axial)) / (_AXIAL_STEP * scale), 1000.0)
    parts = np.maximum(np.ceil(np.maximum(np.linalg.norm(np.diff(path), axis=0) / longest, pushes)), 1.0)
    if parts.sum() > _MOST_STEPS:
        raise InputError(
            f"The history needs {parts.sum():,.0f} steps, above the limit of {_MOST_STEPS:,}; {remedy}, or shorten it."
        )
    ends = np.append(0, np.cumsum(parts.astype(np.intp)))
    steps = np.arange(ends[-1] + 1)
    return ends[1:], np.array([np.interp(steps, ends, row) for row in path]), np.interp(steps, ends, axial)


def beyond_capacity(section: Section, N: float, held: str) -> CapacityError:
    laws = [part.material.law for part in section.parts]
    strain = np.unique(np.concatenate([np.linspace(-0.02, 0.02, 2001), *(law.breakpoints for law in laws)]))
    force = section.forces(strain[np.abs(strain) <= FAR_STRAIN])[0]
    least, most = float(force.min()), float(force.max())
    why = "The force passes a lower peak before it reaches this load. " if least < N < most and not held else ""
    return CapacityError(
        f"The section cannot carry N = {N / 1e3:.1f} kN{held} before it is bent. Under uniform strain its laws give "
        f"from {least / 1e3:.1f} kN (tension) to {most / 1e3:.1f} kN. {why}"
        "Reduce the load; compression is positive.",
        (least, most),
    )
