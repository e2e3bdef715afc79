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
    """Return the peak load and the load-deflection path of a pin-ended column of length `L`.

    The path ends when the load has fallen by `drop` of its peak, the compressive strain reaches `max_strain`, or the
    deflection L/10. If the load is still rising there, `peaked` is False; a warning says so if it has not levelled
    off, unless `max_strain` was given. The laws have no memory: a fiber unloads along its curve.

    Args:
        L: The length between the pins.
        e: The load's eccentricity at the top, in the direction `angle`.
        e_bottom: The eccentricity at the bottom; `e` by default. The opposite sign gives double curvature.
        angle: The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        bow: The initial bow, a half sine wave; L/1000 by default.
        bow_angle: The direction of the moment that the bow adds; the unfavourable one by default.
        restrained: Whether the column deflects only in the plane of `angle`.
        stations: The number of sections along the length.
        max_strain: The compressive strain at which the path ends; 0.05 by default.
        drop: The share of its peak by which the load falls before the path ends.
        step: The strain's growth from point to point, as a share. The peak is located apart from it.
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
    """Return the peak end moment of a pin-ended column that carries `N`, a number or an array.

    Args:
        N: The axial force, compression positive.
        L: The length between the pins.
        angle: The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        end_ratio: The moment at the other end, as a share: 1 is uniform bending, and -1 double curvature.
        bow: The initial bow, a half sine wave; L/1000 by default.
        bow_angle: The direction of the moment that the bow adds; the unfavourable one by default.
        restrained: Whether the column deflects only in the plane of `angle`.
        stations: The number of sections along the length.
        max_strain: The compressive strain at which the path ends; 0.05 by default.
    """
    model = ColumnModel(section, L, angle, bow, bow_angle, restrained, stations, max_strain)
    axial = finite_array("N", N)
    if (axial < 0).any():
        raise InputError(
            f"N = {axial.min() / 1e3:.6g} kN is tension, under which length does not weaken a member; "
            "use strength() for it. Compression is positive."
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
    """Return a column's N-M curve: `column_strength` at even steps from N = 0 to its concentric strength.

    Args:
        L: The length between the pins.
        angle: The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        points: The number of points on the curve.
        end_ratio: The moment at the other end, as a share: 1 is uniform bending, and -1 double curvature.
        bow: The initial bow, a half sine wave; L/1000 by default.
        bow_angle: The direction of the moment that the bow adds; the unfavourable one by default.
        restrained: Whether the column deflects only in the plane of `angle`.
        stations: The number of sections along the length.
        max_strain: The compressive strain at which the path ends; 0.05 by default.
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
