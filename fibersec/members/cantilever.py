"""A column that is fixed at its base and pushed sideways at its tip."""

from __future__ import annotations

import functools
import math

import numpy as np
from numpy.typing import ArrayLike

from fibersec._checks import Floats, count, finite, finite_array, flag, positive, warn
from fibersec._dimensions import Angle, Length, Moment
from fibersec.analysis.cyclic import beyond_capacity, divided
from fibersec.errors import CapacityError, InputError, RangeWarning, UnitsWarning
from fibersec.kernels import stations as layout
from fibersec.members import cantilever_rules as rules
from fibersec.members.cantilever_model import CantileverModel, elastic_stiffness
from fibersec.members.cantilever_result import Cantilever, Steps
from fibersec.members.protocols import MOST_DRIFT
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, internals, require_section

_LARGE_DRIFT = 0.15
_COARSE_STEP = 0.0025
_SQUAT = 1.0  # L over the depth


def cantilever(
    section: Section,
    L: Length,
    drift: ArrayLike,
    N: ArrayLike = 0.0,
    angle: Angle = 0.0,
    *,
    hinge_length: Length | None = None,
    slip: bool | None = None,
    base_stiffness: Moment | None = None,
    shear: bool = True,
    fitted: bool = True,
    stations: int | None = None,
    step: float = 0.001,
) -> Cantilever:
    """Return the base moment and the horizontal force of a cantilever, at each drift of a history.

    The first `N` is applied with the tip held in place, and `N` stays vertical. Long steps are divided, so a history
    may list only its turning points. If the column collapses, the result holds the history up to that point, and
    `stop_reason` says why.

    Args:
        section: The column's section. The analysis always uses its fiber mesh.
        L (mm): The height of the horizontal force above the base.
        drift: The tip's displacements divided by L, in the direction `angle`, up to 0.3 in size. For a path in both
            directions, give pairs: the drift in that direction, and the drift at 90° to it.
        N (N): The axial force, compression positive: one value, or one for each drift.
        angle (degrees): The direction of the drift: 0 moves the tip toward +y, and 90 toward +x.
        hinge_length (mm): The length over which the curvature at the base is spread, once the base yields or softens.
            By default it is half of the section's depth, but at most 0.3 L.
        slip: Whether the bars of reinforced concrete slip out of the footing. By default they slip, unless
            `base_stiffness` is given.
        base_stiffness (N mm): The rotational stiffness of the base, as the moment for one radian. The footing is rigid
            by default.
        shear: Whether the column deforms in shear. Its shear strength is never checked.
        fitted: Whether a section with the mander model uses the rules that were fitted to tests. With them, the bars
            harden, lose strength by fatigue and slip over a greater length, and the hinge lies above the footing.
        stations: The number of sections along the column: an odd number from 3 to 81. By default it is 5, or 21 if N is
            above 0.1 of the elastic critical load.
        step: The longest step of drift.

    Returns:
        A `Cantilever`, with the arrays `drift`, `M` in N mm and `H` in N, and with the events and the envelope.

    Raises:
        InputError: If an argument is not valid, or a concrete law has no stiffness at zero strain.
        CapacityError: If the column is crushed, or buckles, under the first `N`.

    Warns:
        RangeWarning: If a drift is above 0.15, or `L` is less than the section's depth.
        UnitsWarning: If `hinge_length` or `base_stiffness` is so small that it may be in other units.
        FibersecWarning: If `step` is above 0.0025, or the column would buckle sideways if its tip were free.

    Examples:
        >>> section = fs.circular_cft(300, 9, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> column = fs.cantilever(section, L=1800, drift=[0.005, 0.03, -0.03], N=1000e3)
        >>> print(f"M = {column.M[1] / 1e6:.0f} kNm, H = {column.H[1] / 1e3:.0f} kN")
        M = 321 kNm, H = 148 kN
    """
    from fibersec.kernels.cantilever import follow_drift

    warn_of_ignored_stiffness(require_section(section))
    path, axial = _checked(drift, N)
    constants = rules.FITTED if flag("fitted", fitted) and rules.is_calibrated(section) else None
    travel = np.hypot(*np.diff(path, prepend=0.0))
    # The usual N is that while the tip moves.
    usual = float(np.average(axial, weights=travel) if travel.any() and np.ptp(axial) else axial[0])
    model = _model(
        section, L, (usual, np.abs(axial).max()), angle, hinge_length, slip, base_stiffness, shear, stations, constants
    )
    if (step := positive("step", step)) > _COARSE_STEP:
        warn(f"step = {step:g} is coarse, so the events and the energy are only rough; 0.001 is enough.")
    scale = section.properties.squash_load - section.properties.tension_load
    ends, fine, fine_axial = divided(path, axial, step, scale, "give a longer step")
    sections, planar = model.unloaded_sections(on_line=not path[1].any())
    member, record = model.packed(usual, planar), np.empty((len(fine_axial), layout.PLANES + 3 * model.stations))
    standing, stiffness = _standing(model, member, fine_axial, usual)
    state, drifts = layout.unloaded(member, model.stations), fine.T.copy()
    solved, ending = follow_drift(sections, member, state, drifts, fine_axial[:standing], 1e-6 * scale, record)
    if solved == 0:
        raise beyond_capacity(section, axial[0], "")
    reached, size = int(np.searchsorted(ends, solved)), internals(section).size
    outcome = "last-drift", "The last drift that was given is reached."
    if solved < len(fine_axial):
        where = f"At a drift of {fine[0, solved]:.3%}, on the way to drift[{reached}],"
        outcome = _stop(ending, where, fine_axial[solved])
    record[:solved, : layout.PLANES] *= size
    steps = Steps(fine[:, :solved], fine_axial[:solved], record[:solved], ends[:reached])
    return Cantilever(model, steps, stiffness, outcome)


def _checked(drift: ArrayLike, N: ArrayLike) -> tuple[Floats, Floats]:
    """Return the drifts along and across the direction, as two rows, and N at each."""
    given, axial = np.atleast_1d(finite_array("drift", drift)), finite_array("N", N)
    if not len(given) or given.shape[1:] not in ((), (2,)):
        raise InputError(f"drift has shape {given.shape}; give a list of one or more drifts, or of pairs of drifts.")
    if axial.shape not in ((), given.shape[:1]):
        raise InputError(f"N has shape {axial.shape} for {len(given)} drifts; give one force, or one for each.")
    path = given.T if given.ndim == 2 else np.array([given, np.zeros(len(given))])
    sizes = np.hypot(*path)
    if (largest := sizes[i := int(sizes.argmax())]) > MOST_DRIFT:
        raise InputError(
            f"drift[{i}] = {largest:g} in size is above the limit of {MOST_DRIFT}. A drift is the tip's displacement "
            "over L, so 2% is 0.02."
        )
    if largest > _LARGE_DRIFT:
        warn(f"A drift of {largest:.0%} is very large: the analysis assumes small rotations.", RangeWarning)
    return path, np.full(len(given), axial)


def _model(
    section: Section,
    L: float,
    N: tuple[float, float],
    angle: float,
    hinge_length: float | None,
    slip: bool | None,
    base_stiffness: float | None,
    shear: bool,
    stations: int | None,
    constants: rules.Constants | None,
) -> CantileverModel:
    """`N` holds the usual axial force and the greatest."""
    L, angle = positive("L", L), finite("angle", angle)
    stations = rules.stations(section, L, N[1]) if stations is None else stations
    if (stations := count("stations", stations, 3, 81)) % 2 == 0:
        raise InputError(
            f"stations = {stations} must be odd: the hinge has one station, and each segment above it has two."
        )
    if L < 0.1 * (depth := rules.depth_along(section, angle)):
        raise InputError(f"L = {L:g} is far less than the section's depth of about {depth:.3g} mm; give L in mm.")
    if L < _SQUAT * depth:
        warn(f"L = {L:g} mm is less than the section's depth, so plane sections do not describe it.", RangeWarning)
    height = rules.hinge_height(section, L, depth, N[0], constants) if constants else 0.0
    hinge = rules.hinge_length(L - height, depth) if hinge_length is None else positive("hinge_length", hinge_length)
    if hinge > (longest := rules.LONGEST_HINGE * (L - height)):
        raise InputError(
            f"hinge_length = {hinge:g} must be below {longest:.4g} mm: a longer hinge would be more flexible than the "
            "whole elastic column. Do not include the bars' slip, which is added separately."
        )
    if hinge < 0.01 * depth:
        warn(f"hinge_length = {hinge:g} mm is very short. Lengths are in mm.", UnitsWarning)
    spring = math.inf if base_stiffness is None else positive("base_stiffness", base_stiffness)
    if spring * L < 1e-3 * min(section.properties.EIx, section.properties.EIy):
        warn(f"base_stiffness = {spring:g} N·mm for each radian is nearly a pin. 1 kNm is 1e6 N·mm.", UnitsWarning)
    slips = base_stiffness is None if slip is None else flag("slip", slip)
    return CantileverModel(
        section,
        L,
        hinge,
        height,
        rules.slip_length(section, constants) if slips else 0.0,
        spring,
        rules.shear_stiffness(section) if flag("shear", shear) else math.inf,
        stations,
        angle,
        internals(section).memo(("rules", constants), rules.part_rules, section, constants),
    )


def _standing(model: CantileverModel, member: layout.Member, N: Floats, usual: float) -> tuple[int, Floats]:
    """Return how many steps come before N buckles the elastic column, and its base moment for each unit of drift."""
    size = internals(model.section).size

    @functools.cache
    def stiffness(load: float) -> Floats | None:
        scaled = elastic_stiffness(member, load)
        return None if scaled is None or size * scaled[0, 0] <= load * model.L else size * scaled

    most = high = float(N.max())
    if stiffness(most) is None:
        most = 0.0
        for _ in range(50):
            middle = (most + high) / 2
            most, high = (most, middle) if stiffness(middle) is None else (middle, high)
    if N[0] > most > model.section.properties.squash_load:
        raise beyond_capacity(model.section, N[0], "")
    if N[0] > most:
        raise CapacityError(
            f"The cantilever buckles under N = {N[0] / 1e3:.1f} kN before it is pushed: its elastic critical load is "
            f"{most / 1e3:.1f} kN. Reduce N or L, or stiffen the base.",
            (model.section.properties.tension_load, most),
        )
    softest, found = stiffness(most), stiffness(min(usual, most))
    assert softest is not None and found is not None
    if most == N.max() and np.linalg.eigvalsh(softest)[0] <= most * model.L:
        warn(
            f"Under N = {most / 1e3:.1f} kN the cantilever would buckle sideways if its tip were not held on its path."
        )
    return int(np.argmax(np.append(N > most, True))), found


def _stop(ending: int, where: str, N: float) -> tuple[str, str]:
    if ending == layout.SOLVED:
        return "buckling", f"{where} N = {N / 1e3:.1f} kN passes the cantilever's elastic critical load."
    if ending == layout.COLLAPSED:
        return "axial-capacity", f"{where} the column collapses: it can no longer carry N = {N / 1e3:.1f} kN."
    if ending == layout.OVERSTRAINED:
        return "strain", f"{where} a section is strained by more than 50%, which no material survives."
    return "unsolved", f"{where} no equilibrium was found. This is an internal error in fibersec; please report it."
