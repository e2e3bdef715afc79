"""The strength of a whole pin-ended column, by second-order inelastic analysis."""

from __future__ import annotations

import functools
from typing import TypeVar

import numpy as np

from fibersec._checks import Floats, count, finite, finite_array, warn
from fibersec._dimensions import Angle, Forces, Length
from fibersec.errors import CapacityError, InputError
from fibersec.members.column_model import ColumnModel, Path
from fibersec.members.column_results import Column, ColumnInteraction, ColumnStrength
from fibersec.section.section import Section, internals

S = TypeVar("S", bound=ColumnStrength)

STATIONS = 17
DROP = 0.2
_PEAK_STEP = 0.25  # where only the peak is wanted


def column(
    section: Section,
    L: Length,
    e: Length = 0.0,
    e_bottom: Length | None = None,
    angle: Angle = 0.0,
    bow: Length | None = None,
    *,
    bow_angle: Angle | None = None,
    restrained: bool = False,
    stations: int = STATIONS,
    max_strain: float | None = None,
    drop: float = DROP,
    step: float = 0.1,
) -> Column:
    """Return the peak load and the load-deflection path of a pin-ended column.

    The analysis is second-order and inelastic, with the section's own laws. A fiber unloads along its loading curve.
    The path ends when the load has fallen by `drop` of its peak, the compressive strain reaches `max_strain`, or the
    deflection reaches L/10. If the load is still rising there, `peaked` is False.

    Args:
        section: The column's section.
        L (mm): The length between the pins.
        e (mm): The load's eccentricity at the top, in the direction `angle`.
        e_bottom (mm): The eccentricity at the bottom; `e` by default. The opposite sign gives double curvature.
        angle (degrees): The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        bow (mm): The initial out-of-straightness at mid-height, as a half sine wave; L/1000 by default.
        bow_angle (degrees): The direction of the moment that the bow adds; by default, the most unfavourable one.
        restrained: Whether the column is braced along its length, so that it deflects only in the plane of `angle`.
        stations: The number of sections along the length: an odd number from 7 to 201.
        max_strain: The compressive strain at which the analysis ends; 0.05 by default.
        drop: The path ends once the load has fallen by this fraction of its peak, from 0 to 0.95. With 0 it ends at the
            first peak.
        step: The growth of the strain from one point to the next, as a fraction, from 0.002 to 0.5. The peak is located
            separately.

    Returns:
        A `Column`, with the peak load `N_max` in N, the path of `N` against `deflection`, and the deflected shape.

    Raises:
        InputError: If an argument is not valid.
        CapacityError: If the column carries no load at these eccentricities.
        ConvergenceError: If no equilibrium is found before the peak.

    Warns:
        FibersecWarning: If the load is still rising at the end of the path and has not levelled off, unless
            `max_strain` was given.
        UnitsWarning: If `L` is so short that it may be in metres.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> print(f"{fs.column(section, L=8000, e=50).N_max / 1e3:.0f} kN")
        7512 kN
    """
    model = ColumnModel(section, L, angle, bow, bow_angle, restrained, stations, max_strain)
    top = finite("e", e)
    bottom = top if e_bottom is None else finite("e_bottom", e_bottom)
    drop, step = _within("drop", drop, 0.0, 0.95), _within("step", step, 0.002, 0.5)
    path = model.weakest_under(top, bottom, step, drop)
    if path.highest <= 1e-7 * section.properties.squash_load:
        raise CapacityError(
            f"The column carries no load at e = {top:g} and {bottom:g} mm. Move the load inward, or add steel."
        )
    result = Column(model, path, top, bottom, drop)
    if max_strain is None and path.still_rising:
        _warn_still_rising("The load", result.stop_reason, "N_max")
    return result


def column_strength(
    section: Section,
    N: Forces,
    L: Length,
    angle: Angle = 0.0,
    *,
    end_ratio: float = 1.0,
    bow: Length | None = None,
    bow_angle: Angle | None = None,
    restrained: bool = False,
    stations: int = STATIONS,
    max_strain: float | None = None,
) -> ColumnStrength:
    """Return the peak end moment of a pin-ended column that carries the axial force `N`.

    The column is loaded to `N`, and is then bent by moments at its ends. The analysis is that of `column`. `N` may be
    an array.

    Args:
        section: The column's section.
        N (N): The axial force, compression positive. Tension is refused.
        L (mm): The length between the pins.
        angle (degrees): The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        end_ratio: The moment at the bottom divided by the moment at the top: 1 is uniform bending, and -1 is double
            curvature.
        bow (mm): The initial out-of-straightness at mid-height, as a half sine wave; L/1000 by default.
        bow_angle (degrees): The direction of the moment that the bow adds; by default, the most unfavourable one.
        restrained: Whether the column is braced along its length, so that it deflects only in the plane of `angle`.
        stations: The number of sections along the length: an odd number from 7 to 201.
        max_strain: The compressive strain at which the analysis ends; 0.05 by default.

    Returns:
        A `ColumnStrength`, with the peak first-order moment `M` at the top, in N mm.

    Raises:
        InputError: If an argument is not valid, or `N` is tension.
        CapacityError: If `N` is above the column's strength with no end moment.
        ConvergenceError: If no equilibrium is found before the peak.

    Warns:
        FibersecWarning: If the moment is still rising at the end of the analysis and has not levelled off, unless
            `max_strain` was given.
        UnitsWarning: If `L` is so short that it may be in metres.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> print(f"{fs.column_strength(section, N=4000e3, L=8000).M / 1e6:.0f} kNm")
        788 kNm
    """
    model = ColumnModel(section, L, angle, bow, bow_angle, restrained, stations, max_strain)
    axial = finite_array("N", N)
    if (axial < 0).any():
        raise InputError(
            f"N = {axial.min() / 1e3:.6g} kN is tension. Length does not weaken a member in tension, so "
            "use strength(). Compression is positive."
        )
    return _EndMoments(model, end_ratio).at(axial, ColumnStrength, warns=max_strain is None)


def column_interaction(
    section: Section,
    L: Length,
    angle: Angle = 0.0,
    *,
    points: int = 21,
    end_ratio: float = 1.0,
    bow: Length | None = None,
    bow_angle: Angle | None = None,
    restrained: bool = False,
    stations: int = STATIONS,
    max_strain: float | None = None,
) -> ColumnInteraction:
    """Return the N-M curve of a pin-ended column, from N = 0 to its strength with no end moment.

    The curve is `column_strength` at evenly spaced axial forces.

    Args:
        section: The column's section.
        L (mm): The length between the pins.
        angle (degrees): The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        points: The number of points on the curve, from 2 to 10,000.
        end_ratio: The moment at the bottom divided by the moment at the top: 1 is uniform bending, and -1 is double
            curvature.
        bow (mm): The initial out-of-straightness at mid-height, as a half sine wave; L/1000 by default.
        bow_angle (degrees): The direction of the moment that the bow adds; by default, the most unfavourable one.
        restrained: Whether the column is braced along its length, so that it deflects only in the plane of `angle`.
        stations: The number of sections along the length: an odd number from 7 to 201.
        max_strain: The compressive strain at which the analysis ends; 0.05 by default.

    Returns:
        A `ColumnInteraction`, with the arrays `N` in N and `M` in N mm.

    Raises:
        InputError: If an argument is not valid.
        ConvergenceError: If no equilibrium is found before a peak.

    Warns:
        FibersecWarning: If a moment is still rising at the end of the analysis and has not levelled off, unless
            `max_strain` was given.
        UnitsWarning: If `L` is so short that it may be in metres.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> curve = fs.column_interaction(section, L=8000, points=3)
        >>> print(f"M0 = {curve.M0 / 1e6:.0f} kNm, N_max = {curve.N_max / 1e3:.0f} kN")
        M0 = 1010 kNm, N_max = 11263 kN
    """
    model = ColumnModel(section, L, angle, bow, bow_angle, restrained, stations, max_strain)
    moments = _EndMoments(model, end_ratio)
    axial = np.linspace(0.0, moments.N_max, count("points", points, 2, 10_000))
    return moments.at(axial, ColumnInteraction, warns=max_strain is None)


class _EndMoments:
    """Loads a column concentrically to N, and then bends it by its ends."""

    def __init__(self, model: ColumnModel, end_ratio: float) -> None:
        self.model, self.end_ratio = model, _within("end_ratio", end_ratio, -1.0, 1.0)
        self.concentric = functools.cache(lambda direction: model.follow(direction, 0.0, 0.0, 0.1, DROP))
        self.weakest = model.weakest(self.concentric, 0.0, 0.0)
        self.N_max = self.weakest.highest

    def at(self, axial: Floats, kind: type[S], *, warns: bool) -> S:
        model = self.model
        if (axial > self.N_max * (1 + 1e-7)).any():
            raise CapacityError(
                f"N = {axial.max() / 1e3:.1f} kN is beyond the {self.N_max / 1e3:.1f} kN that this column of "
                f"L = {model.L:g} mm carries with no end moment. Shorten or enlarge it, or reduce the load.",
                (0.0, self.N_max),
            )
        paths = [self._path(N) for N in axial.ravel().tolist()]
        M = [0.0 if path is self.weakest else max(path.highest, 0.0) * internals(model.section).size for path in paths]
        result = kind(model, axial, M, paths, self.end_ratio, self.N_max)
        result._set(_section=model.section, _moments_at=functools.partial(_moments_at, model, self.end_ratio))
        if warns and (rising := [i for i, path in enumerate(paths) if path.still_rising]):
            what = f"At N = {axial.flat[rising[0]] / 1e3:.6g} kN the load"
            _warn_still_rising(what, model.stop_reason(paths[rising[0]], DROP), "the strength")
        return result

    def _path(self, N: float) -> Path:
        if N >= self.N_max * (1 - 1e-6):
            return self.weakest
        model, arm = self.model, internals(self.model.section).size

        def bend(direction: float) -> Path:
            loading = self.concentric(direction)
            if N >= loading.highest:
                return self.weakest._replace(states=self.weakest.states * 0.0)
            below = max(int(np.argmax(loading.states[:, -1] >= N)) - 1, 0)
            return model.follow(direction, arm, self.end_ratio * arm, _PEAK_STEP, DROP, N, loading.planes(below))

        return model.weakest(bend, arm, self.end_ratio * arm, N)


def _moments_at(model: ColumnModel, end_ratio: float, axial: Floats) -> Floats:
    return _EndMoments(model, end_ratio).at(np.asarray(axial), ColumnStrength, warns=False).M


def _warn_still_rising(what: str, reason: str, name: str) -> None:
    warn(
        f"{what} was still rising when {reason}, so {name} is the value there and not a peak. "
        "Give max_strain to accept that, or to stop at a strain of your own."
    )


def _within(name: str, value: float, least: float, most: float) -> float:
    number = finite(name, value)
    if not least <= number <= most:
        raise InputError(f"{name} = {number:g} is outside its limits; give from {least:g} to {most:g}.")
    return number
