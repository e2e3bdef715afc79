"""Moment against curvature at constant axial force."""

from __future__ import annotations

import math
import operator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fibersec import _outputs as out
from fibersec._checks import Floats, finite, finite_array, suggest, warn
from fibersec._dimensions import (
    CURVATURE,
    FORCE,
    MOMENT,
    Angle,
    Curvatures,
    Force,
)
from fibersec._frozen import cached_property, read_only
from fibersec._outputs import Output
from fibersec._tabular import columns_of
from fibersec.analysis.events import Bilinear, Event, Trace
from fibersec.analysis.result import Result
from fibersec.analysis.strength import direction
from fibersec.analysis.stress_view import draw_stresses
from fibersec.errors import InputError, UnitsWarning
from fibersec.kernels import bending as kernel
from fibersec.kernels import path
from fibersec.materials.law import FAR_STRAIN
from fibersec.methods.strain_limit import StrainLimit
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, internals, require_section
from fibersec.solvers.paths import MAX_STRAIN, Bending, Paths, strain_excesses
from fibersec.solvers.resultant import resultant

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_FAILURES = ("strain-limit", "strength-loss")
_STOPS = {
    path.ARRIVED: ("last-curvature", "The last curvature that was given is reached."),
    path.STRAINED: ("max-strain", "The strain reaches max_strain = {strain:g} at {where}."),
    kernel.SPENT: ("zero-moment", "The moment has fallen to zero by {where}: the section carries {load} and no more."),
    path.COLLAPSED: ("axial-capacity", "Beyond {where} the section can no longer carry {load}{held}{within}."),
    path.SNAPPED: (
        "snap-through",
        "Beyond {where} the section crushes: it could carry {load} again only after a jump to a much greater strain.",
    ),
}


def moment_curvature(
    section: Section,
    N: Force = 0.0,
    angle: Angle | None = None,
    *,
    na_angle: Angle | None = None,
    curvature: Curvatures | None = None,
    eps_cu: float = 0.004,
    eps_su: float | None = None,
    max_strain: float | None = None,
    step: float = 0.05,
    unloading: bool = False,
) -> MomentCurvature:
    """Return the moment-curvature curve at the constant axial force `N`, with the section's own laws.

    If the section can no longer carry `N` at some curvature, the curve ends there, and `stop_reason` says why.

    Args:
        section: The section to analyse.
        N (N): The axial force, compression positive.
        angle (degrees): The direction of the moment: 0, the default, compresses the face at +y, and 90 the face at +x.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis. Give it in place
            of `angle` to fix the neutral axis.
        curvature (1/mm): A rising list of curvatures at which to find the moment, in place of `max_strain`.
        eps_cu: The concrete's strain at the event "strain-limit".
        eps_su: The steel's strain at the event "strain-limit", in tension or compression. By default it is the limit of
            the strain-limit method, which is none for most laws.
        max_strain: The strain, in tension or compression, at which the curve ends; 0.05 by default.
        step: The longest step, as a fraction of the strain, from 0.001 to 0.5.
        unloading: Whether a fiber whose strain reverses follows its unloading rule, as in a cyclic analysis. Otherwise
            it goes back along its loading curve.

    Returns:
        A `MomentCurvature`, with the arrays `curvature` in 1/mm and `M` in N mm, and with the events, the ductility and
        the bilinear fit.

    Raises:
        InputError: If an argument is not valid, or both angles are given, or both `curvature` and `max_strain`.
        CapacityError: If the section cannot carry `N` at zero curvature.
        ConvergenceError: If the solver does not converge.

    Warns:
        UnitsWarning: If a curvature is so large that it may be in 1/m.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> curve = fs.moment_curvature(section.with_model("sakino"), N=4300e3)
        >>> print(f"{curve.peak.M / 1e6:.0f} kNm", list(curve.events))
        1175 kNm ['first-yield', 'strain-limit', 'peak']
    """
    warn_of_ignored_stiffness(require_section(section))
    aim, name, given = direction(angle, na_angle)
    if not 1e-3 <= (step := finite("step", step)) <= 0.5:
        raise InputError(f"step = {step:g} must be from 0.001 to 0.5: it is a fraction of the strain, not a curvature.")
    if curvature is not None and max_strain is not None:
        raise InputError("Both curvature and max_strain are given, but each ends the curve; give one.")
    if not isinstance(unloading, (bool, np.bool_)):
        raise InputError(f"unloading = {unloading!r:.60} must be True or False.")
    paths = Paths.of(section, MAX_STRAIN if max_strain is None else max_strain)
    kind = Bending
    if unloading:
        from fibersec.analysis.unloading import UnloadingBending as kind
    bending = kind(paths, finite("N", N), finite(name, given), 0.0 if aim == "moment" else None, step)
    curvatures = None if curvature is None else _rising(curvature, section)
    return MomentCurvature(bending, curvatures, StrainLimit(eps_cu, eps_su))


def _rising(curvature: ArrayLike, section: Section) -> Floats:
    values = finite_array("curvature", curvature)
    if values.ndim > 1 or not values.size:
        raise InputError(f"curvature has shape {values.shape}; give one curvature, or a list of them.")
    values = values.reshape(-1)
    if values.max() <= 0 > values.min():
        raise InputError(
            f"curvature runs to {values.min():g}, but it must not be negative. To bend the other way, give the same "
            "curvatures with a positive sign, and add 180° to the angle."
        )
    if values[0] < 0 or (values[1:] < values[:-1]).any():
        i = int(np.argmax(np.diff(values, prepend=0.0) < 0))
        raise InputError(
            f"curvature[{i}] = {values[i]:g} falls below {values[i - 1] if i else 0:g}; give curvatures that rise "
            "from zero. To bend the other way add 180° to the angle, and for reversals use cyclic()."
        )
    if (strain := values[-1] * internals(section).size) > FAR_STRAIN:
        message = f"A curvature of {values[-1]:g} gives a strain of about {strain:.3g}; give it in 1/mm, not 1/m."
        if strain > 10 * FAR_STRAIN:
            raise InputError(message)
        warn(message, UnitsWarning)
    return values


class MomentCurvature(Result):
    """A moment-curvature curve. Its arrays have one entry for each step.

    If `angle` was given, `curvature` is the component along the moment, kx cos(angle) + ky sin(angle). The area under
    the curve is then the work done. If `na_angle` was given, `curvature` is the whole curvature, and `M` is the
    resultant moment.

    Attributes:
        section: The section that was analysed.
        N (N): The constant axial force, compression positive.
        curvature (1/mm): The curvature, which is never negative.
        M (N mm): The moment. It is negative where it opposes the curvature.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        eps0: The strain at the reference point. The strain at any point is eps0 + kx y + ky x.
        kx (1/mm): The curvature about x, which is the increase of strain along y.
        ky (1/mm): The curvature about y, which is the increase of strain along x.
        angle (degrees): The direction of the moment.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis.
        events: An `Event` for each event that happens, by name and in order. The names are "cracking", "first-yield",
            "strain-limit", "peak", "strength-loss" (the moment has fallen to 80% of the peak) and "jump" (the strain
            first jumps at constant curvature).
        peak: The `Event` with the greatest moment in the given direction. If `peak_reached` is False, it is only the
            greatest moment before the curve ends.
        peak_reached: False if the curve ends before it falls. This is always so when every law has a plateau.
        ductility: The ultimate curvature divided by the yield curvature of `bilinear()`. It is None if the moment never
            rises.
        stop_reason: Why the curve ends: "last-curvature", "max-strain", "zero-moment", "axial-capacity" or
            "snap-through".
        stop_message: The same reason as a sentence.
    """

    section: Section
    N: float
    curvature: Floats
    _bending: Bending
    _limit: StrainLimit
    _last: float
    _ending: int
    _rows: Floats
    _end: Floats

    _outputs = out.METHOD, out.CURVATURE, out.AXIAL_FORCE, out.M, out.MX, out.MY, out.ANGLE, out.NA_ANGLE, *out.PLANE
    _summary_outputs = (
        out.AXIAL_FORCE,
        *out.GIVEN_DIRECTION,
        Output("M_first_yield", MOMENT, source=lambda curve: getattr(curve.events.get("first-yield"), "M", None)),
        Output("M_max", MOMENT, source=lambda curve: curve.peak.M),
        Output("curvature_at_M_max", CURVATURE, source=lambda curve: curve.peak.curvature),
        Output("peak_reached"),
        Output("ductility"),
        Output("stop_reason"),
    )

    def __init__(self, bending: Bending, curvatures: Floats | None, limit: StrainLimit) -> None:
        last = math.inf if curvatures is None else float(curvatures[-1])
        self._set(section=bending.paths.section, method=bending.label, N=bending.N)
        self._set(_bending=bending, _limit=limit, _last=last)
        if curvatures is None:
            ending, rows, end = self._trace.ending, self._trace.rows, self._trace.rows[-1]
            curvatures = rows[:, path.ALONG] / bending.size
        else:
            ending, rows, end = bending.at(curvatures)
        self._set(curvature=read_only(curvatures[: len(rows)]), _ending=ending, _rows=rows, _end=end)

    @cached_property
    def M(self) -> Floats:
        """The moment, in N·mm. It is negative where it opposes the curvature."""
        return read_only(self._bending.moments(self._rows))

    @property
    def Mx(self) -> Floats:
        """∫σ y dA, in N·mm."""
        return self._forces[1]

    @property
    def My(self) -> Floats:
        """∫σ x dA, in N·mm."""
        return self._forces[2]

    @property
    def eps0(self) -> Floats:
        """The strain at the reference point."""
        return self._planes[0]

    @property
    def kx(self) -> Floats:
        """The increase of strain along y, per mm."""
        return self._planes[1]

    @property
    def ky(self) -> Floats:
        """The increase of strain along x, per mm."""
        return self._planes[2]

    @property
    def angle(self) -> Floats:
        """The moment's direction, in degrees."""
        along, across = self._bending.size * self._rows[:, [path.M_ALONG, path.M_ACROSS]].T
        return read_only(self._bending.angle + resultant(self.section, along, across)[1])

    @property
    def na_angle(self) -> Floats:
        """The direction of the strain gradient, atan2(ky, kx), in degrees."""
        along, across = self._rows[:, [path.ALONG, path.ACROSS]].T
        lead = np.where(np.abs(across) > 1e-12, np.degrees(np.arctan2(across, along)), 0.0)
        return read_only(self._bending.angle + lead)

    @property
    def stop_reason(self) -> str:
        """Why the curve ends: "last-curvature", "max-strain", "zero-moment", "axial-capacity" or "snap-through"."""
        return _STOPS[self._ending][0]

    @property
    def stop_message(self) -> str:
        """The reason in a sentence."""
        paths, plane = self._bending.paths, self._bending.planes(self._end[None])
        searched = strain_excesses(self.section, paths.bounds, plane)[0, 0] < 0
        return _STOPS[self._ending][1].format(
            within=f", at any strain up to {paths.max_strain:g}" if searched else "",
            where=f"a curvature of {self._end[path.ALONG] / self._bending.size:.5g} /mm",
            load=f"N = {self.N / 1e3:.1f} kN",
            strain=paths.max_strain,
            held=f" with its moment at {self._bending.angle:g}°" if self._bending.free_axis else "",
        )

    @property
    def events(self) -> dict[str, Event]:
        """The events that happen, by name and in order."""
        return dict(self._trace.events)

    @property
    def peak(self) -> Event:
        """The point of greatest moment along the given direction; unless `peak_reached`, only the greatest so far."""
        return self._trace.event(self._trace.peak)

    @property
    def peak_reached(self) -> bool:
        """False if the curve ends before it falls, as it always does when every law has a plateau."""
        return self._trace.peak_reached

    @property
    def ductility(self) -> float | None:
        """The ultimate curvature over the yield curvature of `bilinear()`; None if the moment never rises."""
        fit = self._trace.bilinear(self._ultimate(None))
        return fit and fit.ductility

    def bilinear(self, ultimate: float | str | None = None) -> Bilinear:
        """Return the elastic-perfectly plastic line that has the same area as the curve, up to an ultimate curvature.

        The elastic slope is the secant at 75% of the greatest moment up to that curvature. The slope is never steeper
        than it would be if the concrete carried no tension.

        Args:
            ultimate (1/mm): The ultimate curvature, or an event's name, or "end". By default it is the first of
                "strain-limit", "strength-loss" and "end".

        Returns:
            A `Bilinear`, with `yield_curvature`, `M`, `ultimate_curvature`, `EI` and `ductility`.

        Raises:
            InputError: If `ultimate` is not on the curve, or the moment does not rise before it.
        """
        curvature = self._ultimate(ultimate)
        if (fit := self._trace.bilinear(curvature)) is None:
            raise InputError(
                f"The moment does not rise before the ultimate curvature, {curvature:.4g} /mm, so it has no "
                "bilinear fit; give a later ultimate, or a smaller axial force."
            )
        return fit

    def stresses(self, step: int | str = -1) -> Floats:
        """Return the stress of each of `section.fibers` at one step.

        Args:
            step: The index of a step, or an event's name, or "end".

        Returns:
            An array of stresses in MPa, compression positive.

        Raises:
            InputError: If the curve has no such step or event.
        """
        at = self._point(step)
        return self._bending.stresses(
            np.array(at[2:5]), np.append(self.curvature[self.curvature < at.curvature], at.curvature)
        )

    def events_frame(self) -> pd.DataFrame:
        """Return a table of the events.

        Returns:
            A pandas DataFrame with one row for each event. The last row is the end of the curve, with its
            `stop_reason`.
        """
        import pandas as pd

        points = self.events | {f"end ({self.stop_reason})": self._point("end")}
        outputs = out.CURVATURE, out.M, Output("eps0"), Output("part")
        return pd.DataFrame({"event": name} | columns_of(at, outputs) for name, at in points.items())

    def plot(self, ax: Axes | None = None, *, label: str | None = None, events: bool = True) -> Axes:
        """Draw the curve.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend; by default, a description of the analysis.
            events: Whether to mark the events.

        Returns:
            The axes. Pass them to another curve's `plot` to compare the curves.
        """
        from fibersec.plots.response import draw_moment_curvature

        marks = self.events if events else {}
        if events and self._ending in (path.COLLAPSED, path.SNAPPED):
            marks[self.stop_reason] = self._point("end")
        points = {name: (at.curvature, at.M) for name, at in marks.items()}
        return draw_moment_curvature(ax, self.curvature, self.M, label or self._described(), points)

    def plot_stress(self, step: int | str = -1, ax: Axes | None = None) -> Axes:
        """Draw the stresses on the section at one step.

        Args:
            step: The index of a step, or an event's name, or "end".
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        at = self._point(step)
        title = (
            f"N = {FORCE.words(self.N, '.1f')}, M = {MOMENT.words(at.M, '.1f')}, curvature {1e3 * at.curvature:.4g} /m"
        )
        return draw_stresses(ax, self.section, self.stresses(step), np.array([at[2:5]]), title)

    def __repr__(self) -> str:
        peak = f"peak M = {self.peak.M / 1e6:z.1f} kNm at {self.peak.curvature:.4g} /mm"
        if not self.peak_reached:
            peak = f"M = {self.peak.M / 1e6:z.1f} kNm with no peak yet"
        jumps = ", with a jump in strain" if "jump" in self.events else ""
        return (
            f"MomentCurvature({self._described()}: {len(self._rows)} points{jumps}, {peak}, stop: {self.stop_reason})"
        )

    @cached_property
    def _trace(self) -> Trace:
        return Trace(self._bending, self._last, self._limit)

    @cached_property
    def _planes(self) -> Floats:
        return read_only(self._bending.planes(self._rows))

    @cached_property
    def _forces(self) -> Floats:
        return read_only(self._bending.forces(self._rows))

    @property
    def _given(self) -> dict[str, float]:
        return {"angle" if self._bending.free_axis else "na_angle": self._bending.angle}

    def _excerpt(self) -> pd.DataFrame:
        return self.events_frame()[["event", "curvature_per_mm", "M_kNm"]]

    def _described(self) -> str:
        axis = "" if self._bending.free_axis else "neutral axis "
        return f"{self.method}, N = {FORCE.words(self.N, '.0f')}, {axis}{self._bending.angle:g}°"

    def _point(self, step: int | str) -> Event:
        if isinstance(step, str):
            points = {"peak": self.peak} | self.events | {"end": self._trace.event(self._end)}
            if step not in points:
                raise InputError(f"This curve has no event {step!r}. {suggest(step, points)}")
            return points[step]
        try:
            return self._trace.event(self._rows[operator.index(step)])
        except (IndexError, TypeError):
            raise InputError(
                f"step = {step!r} is not one of the curve's {len(self._rows)} steps; give an index or an event's name."
            ) from None

    def _ultimate(self, ultimate: float | str | None) -> float:
        end = self._point("end").curvature
        if ultimate is None:
            return min([end, *(at.curvature for name, at in self.events.items() if name in _FAILURES)])
        if isinstance(ultimate, str):
            return self._point(ultimate).curvature
        if not 0 < (curvature := finite("ultimate", ultimate)) <= end * (1 + 1e-9):
            raise InputError(f"ultimate = {curvature:g} is off the curve; give a curvature from 0 to {end:.5g} /mm.")
        return curvature
