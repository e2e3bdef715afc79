"""Strength at given axial forces, and the curves and surface that it sweeps."""

from __future__ import annotations

from typing import Any

import numpy as np

from fibersec._checks import Floats, broadcast, count, finite, finite_array, warn
from fibersec._dimensions import Angle, Angles, Force, Forces
from fibersec._row_group import any_troubled, current_group, require_single
from fibersec._varying import Varying, greatest, unwrapped, wrapped
from fibersec.analysis.strength_results import Contour, Interaction, Strength, Surface
from fibersec.errors import CapacityError, InputError, UnitsWarning
from fibersec.methods.base import Method
from fibersec.methods.registry import resolve_method
from fibersec.section.section import Section, internals, require_section
from fibersec.solvers.points import Aim, Points

MOST_POINTS = 1_000_000
_MOST_DEGREES = 3600.0
_ROUNDING = 1e-10  # of the axial range: how far past a limit still counts as on it


def strength(
    section: Section,
    N: Forces = 0.0,
    angle: Angles | None = None,
    *,
    na_angle: Angles | None = None,
    method: str | Method = "strain-limit",
) -> Strength:
    """Return the moment strength at the axial force `N`.

    `N` and the angle may be arrays, which broadcast against each other as in NumPy.

    Args:
        section: The section to analyse.
        N (N): The axial force, compression positive.
        angle (degrees): The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis. Give it in place
            of `angle` to fix the neutral axis.
        method: The definition of strength: the name of a method or a design code, or a method with its options.

    Returns:
        A `Strength`, with the moment `M` in N mm, the strain plane and the forces of each part.

    Raises:
        InputError: If an argument is not valid, both angles are given, or the method does not apply to the section.
        CapacityError: If the section cannot carry `N`, or cannot carry it with a moment in the direction `angle`.
        ConvergenceError: If the solver does not converge.

    Warns:
        FibersecWarning: If `M` is negative, because an unsymmetric section needs an opposite moment to carry `N`.
        RangeWarning: If the section is outside the published range of the method.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> print(f"{fs.strength(section, N=4300e3, angle=45, method='plastic').M / 1e6:.0f} kNm")
        1182 kNm
    """
    chosen, limits = prepare(section, method)
    aim, name, given = direction(angle, na_angle)
    shape, (axial, angles) = broadcast(N=N, **{name: given})
    require_within(axial, limits, chosen)
    points = chosen.solve(section, axial, angles, aim)
    if points.missed is not None and any_troubled(points.missed):
        i = int(np.argmax(points.missed))
        raise CapacityError(
            f"At N = {axial[i] / 1e3:.6g} kN the section has no strength in the direction {angles[i]:g}° under "
            f"the {chosen.name} method: it is unsymmetric, and needs a moment such as Mx = "
            f"{points.Mx[i] / 1e6:.4g}, My = {points.My[i] / 1e6:.4g} kNm about its reference point. "
            "Use contour() to see the moments that it carries, or a smaller axial force.",
            limits,
        )
    result = Strength(section, chosen, axial, angles, aim, points, shape)
    noise = 1e-7 * (limits[1] - limits[0]) * internals(section).size
    if group := current_group():
        group.set_aside(result.M < -unwrapped(noise))
        return result
    chosen._remark(section, axial, angles, aim, points)
    if result._least_M() < -noise:
        i = int(np.argmin(result._flat_M))
        warn(
            f"M is negative at N = {axial[i] / 1e3:.6g} kN: the section carries that force only with a moment "
            f"opposite to {angles[i]:g}° about its reference point."
        )
    return result


def interaction(
    section: Section,
    angle: Angle | None = None,
    *,
    na_angle: Angle | None = None,
    method: str | Method = "strain-limit",
    points: int = 100,
) -> Interaction:
    """Return the N-M interaction curve, from pure tension to the greatest compression.

    The axial forces are evenly spaced. Near the ends of the curve, an unsymmetric section may carry no moment in the
    direction `angle`. Such a point holds the nearest moment that the section does carry, and is False in
    `on_direction`.

    Args:
        section: The section to analyse.
        angle (degrees): The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis. Give it in place
            of `angle` to fix the neutral axis.
        method: The definition of strength: the name of a method or a design code, or a method with its options.
        points: The number of points on the curve, from 2 to 1,000,000.

    Returns:
        An `Interaction`, with the arrays `N` in N and `M` in N mm. `M0` is the strength with no axial force, and
        `M_max` is the greatest moment.

    Raises:
        InputError: If an argument is not valid, both angles are given, or the method does not apply to the section.
        ConvergenceError: If the solver does not converge.

    Warns:
        FibersecWarning: If some points have no strength in the direction `angle`.
        RangeWarning: If the section is outside the published range of the method.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> curve = fs.interaction(section, method="plastic")
        >>> print(f"M0 = {curve.M0 / 1e6:.0f} kNm, M_max = {curve.M_max / 1e6:.0f} kNm")
        M0 = 1011 kNm, M_max = 1246 kNm
    """
    chosen, limits = prepare(section, method)
    aim, name, given = direction(angle, na_angle)
    axial = _levels(limits, count("points", points, 2, MOST_POINTS))
    angles = np.full(len(axial), finite(name, given))
    found = chosen.solve(section, axial, angles, aim)
    if found.missed is not None and found.missed.any():
        warn(
            f"At {found.missed.sum()} of {len(axial)} points near its axial limits, this unsymmetric section "
            f"carries no moment in the direction {angles[0]:g}°. Those points hold the nearest moment that it does "
            "carry, and are False in on_direction: do not read them as strength in that direction."
        )
    _remark_on_failures(section, chosen, axial, angles, aim, found)
    return Interaction(section, chosen, axial, angles, aim, found, axial.shape)


def contour(section: Section, N: Force = 0.0, *, method: str | Method = "strain-limit", points: int = 72) -> Contour:
    """Return the Mx-My contour at the axial force `N`.

    The directions are evenly spaced, from 0°. On an unsymmetric section they are measured from a point inside the
    contour.

    Args:
        section: The section to analyse.
        N (N): The axial force, compression positive.
        method: The definition of strength: the name of a method or a design code, or a method with its options.
        points: The number of directions, from 3 to 1,000,000.

    Returns:
        A `Contour`, with the arrays `Mx` and `My` in N mm.

    Raises:
        InputError: If an argument is not valid, or the method does not apply to the section.
        CapacityError: If the section cannot carry `N`.
        ConvergenceError: If the solver does not converge.

    Warns:
        RangeWarning: If the section is outside the published range of the method.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> contour = fs.contour(section, N=4300e3, method="plastic", points=8)
        >>> print(f"At 45°: Mx = {contour.Mx[1] / 1e6:.0f} kNm, My = {contour.My[1] / 1e6:.0f} kNm")
        At 45°: Mx = 836 kNm, My = 836 kNm
    """
    chosen, limits = prepare(section, method)
    angles = _turn(count("points", points, 3, MOST_POINTS))
    axial = np.full(len(angles), finite("N", N))
    require_within(axial, limits, chosen)
    found = chosen._solve_turn(section, axial, angles, len(angles))
    _remark_on_failures(section, chosen, axial, angles, "around", found)
    return Contour(section, chosen, axial, angles, "around", found, axial.shape)


def surface(section: Section, *, method: str | Method = "strain-limit", angles: int = 36, levels: int = 50) -> Surface:
    """Return the N-Mx-My strength surface.

    The surface is a `contour` at each of several axial forces, from pure tension to the greatest compression.

    Args:
        section: The section to analyse.
        method: The definition of strength: the name of a method or a design code, or a method with its options.
        angles: The number of directions, at least 3.
        levels: The number of axial forces, at least 2. The product of `angles` and `levels` is at most 1,000,000.

    Returns:
        A `Surface`, with `N` in N and `Mx` and `My` in N mm, as arrays of shape (angles, levels).

    Raises:
        InputError: If an argument is not valid, or the method does not apply to the section.
        ConvergenceError: If the solver does not converge.

    Warns:
        RangeWarning: If the section is outside the published range of the method.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> surface = fs.surface(section, method="plastic", angles=8, levels=11)
        >>> print(surface.Mx.shape, f"{surface.N.max() / 1e3:.0f} kN")
        (8, 11) 14358 kN
    """
    chosen, limits = prepare(section, method)
    shape = count("angles", angles, 3, MOST_POINTS), count("levels", levels, 2, MOST_POINTS)
    count("angles × levels", shape[0] * shape[1], 1, MOST_POINTS)
    axial, turn = np.tile(_levels(limits, shape[1]), shape[0]), np.repeat(_turn(shape[0]), shape[1])
    found = chosen._solve_turn(section, axial, turn, shape[0])
    _remark_on_failures(section, chosen, axial, turn, "around", found)
    return Surface(section, chosen, axial, turn, "around", found, shape)


def _remark_on_failures(section: Section, method: Method, N: Floats, angle: Floats, aim: Aim, found: Points) -> None:
    """Warn where a curve drops because the section fails before its limit. A tube does so only by its axial limit."""
    if section.tube is None and (i := method._at_fold(section, found)) is not None and i.any():
        from fibersec.methods.shortfall import warn_if_far_below_peak

        warn_if_far_below_peak(section, method.name, N[i], angle[i], aim, Points(found.Mx[i], found.My[i]))


def prepare(section: Section, method: str | Method) -> tuple[Method, tuple[float, float]]:
    """Return the method, once it has reviewed the section, and its axial limits."""
    chosen = resolve_method(method)
    if not vars(type(chosen)).get("_solves_groups"):
        require_single()
    for part in require_section(section).parts if chosen._needs_yielding_steel else ():
        if part.material._is_brittle:
            raise InputError(
                f"The {chosen.name} method takes steel to yield, but {part.name!r} is brittle; "
                "use method='strain-limit' or 'peak'."
            )
    chosen.review(require_section(section))
    return chosen, chosen.axial_limits(section)


def direction(angle: Any, na_angle: Any) -> tuple[Aim, str, Any]:
    """Return what the pair of arguments fixes, and the name and value of the one that counts."""
    if na_angle is None:
        return "moment", "angle", 0.0 if angle is None else in_few_turns("angle", angle)
    if angle is not None:
        raise InputError("Both angle and na_angle are given, but each one determines the other; give one.")
    return "neutral-axis", "na_angle", in_few_turns("na_angle", na_angle)


def in_few_turns(name: str, angle: Any) -> Any:
    """Return angles in degrees. One of very many turns is likely a slip, and its sine would lose its digits."""
    if type(angle) in (float, int, Varying) and abs(angle) <= _MOST_DEGREES:
        return angle
    require_single()
    angles = finite_array(name, angle)
    if not (many := np.abs(angles) > _MOST_DEGREES).any():
        return angle
    first = angles[many][0]
    warn(
        f"{name} = {first:g} is many full turns, and is read as {first % 360:g}°. "
        "If it is a force or a length, check the order of the arguments.",
        UnitsWarning,
    )
    return np.where(many, angles % 360, angles)[()]


def require_within(axial: Floats, limits: tuple[float, float], method: Method) -> None:
    """Refuse axial forces beyond the limits, and move those beyond by only rounding onto them."""
    least, most = limits
    if len(axial) == 1 and least <= axial.item() <= most:
        return
    slack, N, place = _ROUNDING * (most - least), wrapped(axial), ""
    beyond = (N < least - slack) | (N > most + slack)
    if beyond if current_group() else beyond.any():
        if not current_group():
            i = int(np.argmax(beyond))
            N, place = axial[i], f"[{i}]" if len(axial) > 1 and np.ptp(axial) else ""
        raise CapacityError(
            f"N{place} = {N / 1e3:.1f} kN is {greatest(N - most, least - N) / 1e3:.5g} kN beyond the section's "
            f"capacity under the {method.name} method, which runs from {least / 1e3:.1f} kN (tension) to "
            f"{most / 1e3:.1f} kN. Reduce the load or enlarge the section; compression is positive.",
            limits,
        )
    np.clip(axial, unwrapped(least), unwrapped(most), out=axial)


def _levels(limits: tuple[float, float], number: int) -> Floats:
    levels = limits[0] + (limits[1] - limits[0]) / (number - 1) * np.arange(number)
    levels[-1] = limits[1]
    return levels


def _turn(number: int) -> Floats:
    return 360.0 * np.arange(number) / number
