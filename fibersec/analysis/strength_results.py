"""The results of `strength`, `interaction`, `contour` and `surface`."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import FORCE, MOMENT
from fibersec._frozen import cached_property
from fibersec._label import label_with_units
from fibersec._outputs import Output
from fibersec._tabular import sampled
from fibersec.analysis.at_bars import MOST_BARS_SHOWN, NA_DEPTH
from fibersec.analysis.scatter import REPORTED, has_interval, ratio_range
from fibersec.analysis.strength_points import StrengthPoints
from fibersec.analysis.stress_view import StressView
from fibersec.errors import InputError

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


_AXIAL_LIMITS = (
    Output("N_min", FORCE, source=lambda result: float(result.N.min())),
    Output("N_max", FORCE, source=lambda result: float(result.N.max())),
)
_GREATEST_M = Output("M_max", MOMENT, source=lambda result: float(result.M.max()))
# The usual check of reinforced concrete. A tube's row of a study does without it.
_DEPTH = NA_DEPTH._replace(
    source=lambda result: ... if result.section.tube or result._planes_of(0) is None else result.na_depth
)


class Strength(StrengthPoints):
    """The moment strength at one axial force, or at an array of axial forces.

    Attributes:
        N (N): The axial force, compression positive.
        M (N mm): The moment strength along `angle`.
    """

    _summary_outputs = out.METHOD, out.AXIAL_FORCE, out.ANGLE, out.M, out.MX, out.MY, out.NA_ANGLE, _DEPTH

    def _excerpt(self) -> pd.DataFrame | None:
        return self.bars.to_frame() if self.bars and len(self.bars) <= MOST_BARS_SHOWN else None

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the stresses on the section. For several points, or a method with no stresses, draw N against M.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        if not self._shape and self._planes_of(0) is not None:
            return self._view().draw_map(ax, self._described(label_with_units(self._method)))
        from fibersec.plots.strength import draw_interaction

        return draw_interaction(ax, self._N, self._flat_M, label_with_units(self._method), joined=False)

    def interval(self, level: float = REPORTED) -> tuple[Any, Any]:
        """Return the range in which laboratory tests would have their peak moment, under the same `N`.

        The whole strength surface is scaled, so the range widens toward the squash load. The limits are not design
        values.

        Args:
            level: The fraction of tests that the range holds, above 0 and at most 0.99.

        Returns:
            The lower and the upper limit, in N mm. The lower limit is 0 where a weak specimen would not carry `N`.

        Raises:
            InputError: If the section does not have the calibrated model, or the method is not "peak".
        """
        if self._method.name != "peak":
            raise InputError(f'An interval is known only for method="peak"; this strength is by {self.method}.')
        least, most = self._method.axial_limits(self.section)
        bounds = []
        for ratio in ratio_range(self.section, level, {"section": 1.0}):
            N, M = self._N / ratio, np.zeros(len(self._N))
            if (carried := (least < N) & (N < most)).any():
                N, angles = N[carried], self._given_angle[carried]
                found = self._method.solve(self.section, N, angles, self._aim)
                M[carried] = ratio * Strength(self.section, self._method, N, angles, self._aim, found, N.shape).M
            bounds.append(self._shaped(M))
        return bounds[0], bounds[1]

    def _interval_output(self) -> Output | None:
        """Return the output whose interval a job reports, if one is known."""
        return out.M if self._method.name == "peak" and has_interval(self.section) else None

    def plot_profiles(self) -> tuple[Axes, Axes]:
        """Draw strain and stress through the depth, at right angles to the neutral axis, on a new figure.

        Returns:
            The axes of the strain and the axes of the stress.

        Raises:
            InputError: If the result has several points, or the method has no strain plane.
        """
        return self._view().draw_profiles(self._described(label_with_units(self._method)))

    def _view(self) -> StressView:
        if self._shape or (view := self._view_at(0)) is None:
            raise InputError("Stresses need a single N and angle, and a method that has strain planes.")
        return view

    def _described(self, method: str) -> str:
        return f"{method}: N = {FORCE.words(self.N, '.1f')}, M = {MOMENT.words(self.M, '.1f')} at {self.angle:z.4g}°"

    def __repr__(self) -> str:
        if self._shape:
            moments = np.array2string(self.M / 1e6, precision=1, suppress_small=True, threshold=8)
            return f"Strength({self.method}: {self._N.size} points, M = {moments} kNm)"
        axis = "" if self.na_angle is None else f", neutral axis {self.na_angle:z.2f}°"
        return f"Strength({self._described(self.method)}{axis})"


class Interaction(StrengthPoints):
    """An N-M interaction curve, from pure tension to the greatest compression.

    Attributes:
        N (N): The axial force at each point, compression positive.
        M (N mm): The moment strength at each point.
        M0 (N mm): The strength with no axial force. It is NaN if there is none in the curve's direction.
        M_max (N mm): The greatest moment. It is located between the points, so it does not depend on their number.
        N_at_M_max (N): The axial force at which the moment is greatest.
        on_direction: False at each point where an unsymmetric section carries no moment in the curve's direction.
        control_points: A `Strength` for each point that a concrete code names, such as "balanced", in order from
            compression to tension. The dict is empty for other methods.
    """

    _summary_outputs = (
        out.METHOD,
        *out.GIVEN_DIRECTION,
        *_AXIAL_LIMITS,
        Output("M0", MOMENT),
        Output("M_max", MOMENT),
        Output("N_at_M_max", FORCE),
    )

    @property
    def on_direction(self) -> NDArray[np.bool_]:
        """False where an unsymmetric section carries no moment in the curve's direction."""
        missed = self._points.missed
        return np.ones(self._shape, dtype=bool) if missed is None else ~missed

    @cached_property
    def M0(self) -> float:
        """The strength with no axial force; NaN if there is none in the curve's direction."""
        return M if math.isfinite(M := float(self._moments_at(np.zeros(1))[0])) else math.nan

    @property
    def M_max(self) -> float:
        """The greatest moment. It is searched for between the points, so it does not depend on their number."""
        return self._top[1]

    @property
    def N_at_M_max(self) -> float:
        """The axial force at which the moment is greatest."""
        return self._top[0]

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the curve.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend; by default, a description of the analysis.

        Returns:
            The axes. Pass them to another curve's `plot` to compare the curves.
        """
        from fibersec.plots.strength import draw_interaction

        label = label or f"{label_with_units(self._method)}, {self._direction()}"
        marked = {name: (point.N, point.M) for name, point in self.control_points.items()}
        return draw_interaction(ax, self._N, self._flat_M, label, valid=self.on_direction, marked=marked)

    @cached_property
    def control_points(self) -> dict[str, Strength]:
        """The points that a concrete code names, such as "balanced", from compression to tension."""
        forces = self._method._control_forces(self.section, angle := float(self._given_angle[0]), self._aim)
        points = {}
        for name in sorted(forces, key=lambda name: -forces[name]):
            N, angles = np.array([forces[name]]), np.array([angle])
            if (found := self._method.solve(self.section, N, angles, self._aim)).missed is None:
                points[name] = Strength(self.section, self._method, N, angles, self._aim, found, ())
        return points

    @property
    def _given(self) -> dict[str, float]:
        return {"na_angle" if self._aim == "neutral-axis" else "angle": float(self._given_angle[0])}

    @cached_property
    def _top(self) -> tuple[float, float]:
        N, M = self.N, np.where(self.on_direction, self.M, -np.inf)
        for _ in range(4):
            top = int(np.argmax(M))
            N = np.linspace(N[max(top - 1, 0)], N[min(top + 1, len(N) - 1)], 21)
            M = self._moments_at(N)
        return float(N[np.argmax(M)]), float(M.max())

    def _moments_at(self, N: Floats) -> Floats:
        """Return the strength at each N, or -inf where the section has none in the curve's direction."""
        angles = np.full(len(N), self._given_angle[0])
        found = self._method.solve(self.section, N, angles, self._aim)
        more = Interaction(self.section, self._method, N, angles, self._aim, found, N.shape)
        return np.where(more.on_direction, more.M, -np.inf)

    def _excerpt(self) -> pd.DataFrame:
        if self.control_points:
            import pandas as pd

            frames = {name: point.to_frame() for name, point in self.control_points.items()}
            table = pd.concat(frames, names=["point"]).reset_index("point").replace([np.inf, -np.inf], np.nan)
            return table.filter(["point", "N_kN", "M_kNm", "na_depth_mm", "eps_t", "phi", "pivot"])
        return sampled(self.to_frame()[self.on_direction], "N_kN", "M_kNm")

    def __repr__(self) -> str:
        top = int(np.argmax(self._flat_M))
        return (
            f"Interaction({self.method}, {self._direction()}: {len(self._N)} points from N = {self._N[0] / 1e3:.1f} "
            f"to {self._N[-1] / 1e3:.1f} kN, largest M = {self._flat_M[top] / 1e6:.1f} kNm "
            f"at N = {self._N[top] / 1e3:.1f} kN)"
        )


class Contour(StrengthPoints):
    """An Mx-My contour at one axial force. The first point is not repeated at the end.

    Attributes:
        N (N): The axial force, which is the same at each point.
        Mx (N mm): The moment that compresses the face at +y, at each point.
        My (N mm): The moment that compresses the face at +x, at each point.
        M (N mm): The resultant moment at each point.
        angle (degrees): The direction of the resultant moment at each point.
    """

    _summary_outputs = (
        out.METHOD,
        Output("N", FORCE, source=lambda contour: float(contour.N[0])),
        Output("M_min", MOMENT, source=lambda contour: float(contour.M.min())),
        _GREATEST_M,
        Output("Mx_max", MOMENT, source=lambda contour: float(contour.Mx.max())),
        Output("My_max", MOMENT, source=lambda contour: float(contour.My.max())),
    )

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the contour.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend; by default, a description of the analysis.

        Returns:
            The axes. Pass them to another contour's `plot` to compare the contours.
        """
        from fibersec.plots.strength import draw_contour

        return draw_contour(
            ax, self.Mx, self.My, label or f"{label_with_units(self._method)}, {FORCE.words(self._N[0], '.0f')}"
        )

    def __repr__(self) -> str:
        return (
            f"Contour({self.method}: N = {self._N[0] / 1e3:.1f} kN, {len(self._N)} points, "
            f"M from {self._flat_M.min() / 1e6:.1f} to {self._flat_M.max() / 1e6:.1f} kNm)"
        )


class Surface(StrengthPoints):
    """An N-Mx-My strength surface, as arrays of shape (angles, levels).

    Attributes:
        N (N): The axial force, compression positive.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        M (N mm): The resultant moment.
        angle (degrees): The direction of the resultant moment.
    """

    _summary_outputs = out.METHOD, *_AXIAL_LIMITS, _GREATEST_M

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the surface.

        Args:
            ax: Matplotlib axes with projection="3d"; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.strength import draw_surface

        return draw_surface(ax, self.N, self.Mx, self.My, label_with_units(self._method))

    def __repr__(self) -> str:
        return (
            f"Surface({self.method}: {self._shape[0]} angles × {self._shape[1]} levels, N from "
            f"{self._N[0] / 1e3:.1f} to {self._N[-1] / 1e3:.1f} kN, largest M = {self._flat_M.max() / 1e6:.1f} kNm)"
        )
