"""What the column verbs return."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import FORCE, LENGTH, MOMENT
from fibersec._frozen import cached_property, read_only
from fibersec._outputs import Output
from fibersec._tabular import Tabular, sampled
from fibersec.analysis.result import Result
from fibersec.analysis.scatter import REPORTED, column_groups, has_interval, ratio_range
from fibersec.kernels.limits import limit_ratio
from fibersec.members.column_model import ColumnModel, Path
from fibersec.section.section import Section, internals

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_METHOD = "second-order fiber analysis"
_PEAK_REACHED = Output("peak_reached")
_MEMBER = out.L, out.ANGLE, Output("end_ratio")


class Shape(Tabular):
    """The state of a column at its peak load: arrays over the stations, or numbers at one station.

    Deflections do not include the bow. They have the sign of an eccentricity, so a positive `deflection_y` adds to Mx.

    Attributes:
        z (mm): The height above the bottom pin.
        deflection_x (mm): The deflection along x.
        deflection_y (mm): The deflection along y.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        eps0: The strain at the reference point.
        kx (1/mm): The curvature about x.
        ky (1/mm): The curvature about y.
        strain: The largest compressive strain in the section.
    """

    z: Any
    deflection_x: Any
    deflection_y: Any
    Mx: Any
    My: Any
    eps0: Any
    kx: Any
    ky: Any
    strain: Any

    _outputs = (
        *(Output(name, LENGTH) for name in ("z", "deflection_x", "deflection_y")),
        *(out.MX, out.MY, *out.PLANE, out.STRAIN),
    )

    def __init__(self, values: Sequence[Any]) -> None:
        self._set(**{output.name: read_only(value) for output, value in zip(self._outputs, values, strict=True)})

    def __repr__(self) -> str:
        if np.ndim(self.z):
            return f"Shape({len(self.z)} stations, largest strain {self.strain.max():.4g})"
        Mx, My = (round(moment / 1e6, 6) + 0.0 for moment in (self.Mx, self.My))
        return f"Shape(z {self.z:.6g} mm, Mx {Mx:.6g} kNm, My {My:.6g} kNm, strain {self.strain:.4g})"


class Column(Result):
    """The peak load of a pin-ended column, and its load-deflection path.

    Attributes:
        N_max (N): The highest load on the path.
        peaked: False if the load was still rising at the end of the path. `N_max` is then the load at that end.
        peak_reached: The same as `peaked`, under the name that other results use.
        stop_reason: Why the path ends, in words.
        N (N): The load at each point of the path.
        deflection (mm): The largest deflection along the column at each point of the path, without the bow.
        strain: The largest compressive strain in the column at each point of the path.
        shape: A `Shape`, with the deflections, moments and strains of every station at the peak.
        critical: A `Shape` with the values of the most strained station at the peak.
        L (mm): The length between the pins.
        e (mm): The eccentricity at the top.
        e_bottom (mm): The eccentricity at the bottom.
        angle (degrees): The direction of the end moments.
        bow (mm): The initial bow that was used.
        bow_angle (degrees): The direction of the moment that this bow adds.
    """

    method = _METHOD
    N_max: float
    peaked: bool
    peak_reached: bool
    N: Floats
    L: float
    e: float
    e_bottom: float
    angle: float
    bow: float
    bow_angle: float
    _model: ColumnModel
    _path: Path
    _drop: float

    _axes = Output("deflection", LENGTH, "Largest deflection"), Output("N", FORCE)
    _outputs = *_axes[::-1], out.STRAIN
    _summary_outputs = (
        *(out.L, Output("e", LENGTH), Output("e_bottom", LENGTH), out.ANGLE, Output("bow", LENGTH)),
        Output("N_max", FORCE),
        Output("deflection", LENGTH, source=lambda column: float(column.deflection[column._path.peak])),
        _PEAK_REACHED,
    )

    def __init__(self, model: ColumnModel, path: Path, e: float, e_bottom: float, drop: float) -> None:
        self._set(
            N_max=path.highest, peaked=path.peaked, peak_reached=path.peaked, N=read_only(path.states[:, -1].copy())
        )
        self._set(L=model.L, e=e, e_bottom=e_bottom, angle=model.angle, bow=model.bow, bow_angle=path.bow_angle % 360)
        self._set(_model=model, _path=path, _drop=drop)

    @property
    def stop_reason(self) -> str:
        """Why the path ends."""
        return self._model.stop_reason(self._path, self._drop)

    def interval(self, level: float = REPORTED) -> tuple[float, float]:
        """Return the range in which laboratory tests would have their peak load.

        The limits are not design values. The strengths of the materials are taken to be measured values.

        Args:
            level: The fraction of tests that the range holds, above 0 and at most 0.99.

        Returns:
            The lower and the upper limit, in N.

        Raises:
            InputError: If the section does not have the calibrated model.
        """
        section, e = self._model.section, max(abs(self.e), abs(self.e_bottom))
        low, high = ratio_range(section, level, column_groups(section, self.L, e) if section.tube else {})
        return low * self.N_max, high * self.N_max

    def _interval_output(self) -> Output | None:
        """Return the output whose interval a job reports, if one is known."""
        return Output("N_max", FORCE) if has_interval(self._model.section) else None

    @cached_property
    def deflection(self) -> Floats:
        """The largest deflection along the column at each point of the path, without the bow."""
        return read_only(np.linalg.norm(self._model.deflections(self._path, slice(None)), axis=-1).max(axis=-1))

    @cached_property
    def strain(self) -> Floats:
        """The largest compressive strain in the column at each point of the path."""
        return read_only(np.array([_strains(self._model, planes).max() for planes in self._path.planes(slice(None))]))

    @cached_property
    def shape(self) -> Shape:
        """The deflections, moments and strains at every station, at the peak."""
        model, path = self._model, self._path
        planes = path.planes(path.peak)
        along_y, along_x = model.deflections(path, path.peak).T
        _, Mx, My = model.section.forces(*planes.T)
        return Shape([model.L * path.stations.z, along_x, along_y, Mx, My, *planes.T, _strains(model, planes)])

    @cached_property
    def critical(self) -> Shape:
        """The most strained station at the peak."""
        station = int(np.argmax(self.shape.strain))
        return Shape([float(output.of(self.shape)[station]) for output in Shape._outputs])

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the load against the deflection, with the peak marked.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend; by default, a description of the analysis.

        Returns:
            The axes.
        """
        ends = " and ".join(map(LENGTH.words, dict.fromkeys([self.e, self.e_bottom])))
        dot = {"marker": "o", "markevery": [self._path.peak], "markersize": 5} if self.peaked else {}
        return self._curve(ax, label or f"L = {LENGTH.words(self.L)}, e = {ends}", **dot)

    def plot_shape(self, ax: Axes | None = None) -> Axes:
        """Draw the deflected shape at the peak, with the critical section marked.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.members import draw_column_shape

        shape = self.shape
        return draw_column_shape(ax, shape.z, shape.deflection_x, shape.deflection_y, self.critical.z)

    def _excerpt(self) -> pd.DataFrame:
        return sampled(self.shape.to_frame(), "z_mm", "deflection_x_mm", "deflection_y_mm", "Mx_kNm", "My_kNm")

    def __repr__(self) -> str:
        rising = "" if self.peaked else f", still rising when {self.stop_reason}"
        return (
            f"Column(N_max {self.N_max / 1e3:.6g} kN{rising}, L {self.L:g} mm, deflection "
            f"{self.deflection[self._path.peak]:.4g} mm, critical section at z = {self.critical.z:.6g} mm)"
        )


class ColumnStrength(Result):
    """The peak end moment of a pin-ended column at one axial force, or at an array of axial forces.

    Attributes:
        N (N): The axial force, compression positive.
        M (N mm): The peak first-order moment at the top.
        M_second_order (N mm): The largest moment along the column at that peak.
        peaked: False where the moment was still rising at the limit of strain or deflection. `M` is then the moment at
            that limit.
        peak_reached: The same as `peaked`, under the name that other results use.
        N_max (N): The column's strength with no end moment.
        L (mm): The length between the pins.
        angle (degrees): The direction of the end moments.
        end_ratio: The moment at the bottom divided by the moment at the top.
    """

    method = _METHOD
    N: Any
    M: Any
    M_second_order: Any
    peaked: Any
    peak_reached: Any
    N_max: float
    L: float
    angle: float
    end_ratio: float
    _section: Section
    _moments_at: Callable[[Floats], Any]

    _axes = out.M, Output("N", FORCE)
    _outputs = *_axes[::-1], Output("M_second_order", MOMENT), Output("peaked")
    _summary_outputs: ClassVar[tuple[Output, ...]] = *_MEMBER, *_outputs[:3], _PEAK_REACHED

    def __init__(
        self,
        model: ColumnModel,
        axial: Floats,
        moments: Sequence[float],
        paths: Sequence[Path],
        end_ratio: float,
        N_max: float,
    ) -> None:
        largest = [np.hypot(*model.section.forces(*path.planes(path.peak).T)[1:]).max() for path in paths]
        values = {"N": axial, "M": moments, "M_second_order": largest, "peaked": [path.peaked for path in paths]}
        for name, value in values.items():
            array = np.array(value).reshape(axial.shape)
            self._set(**{name: read_only(array) if array.ndim else array.item()})
        self._set(N_max=N_max, L=model.L, angle=model.angle, end_ratio=end_ratio, peak_reached=self.peaked)

    def interval(self, level: float = REPORTED) -> tuple[Any, Any]:
        """Return the range in which laboratory tests would have their peak end moment, under the same `N`.

        The whole N-M curve is scaled. The limits are not design values.

        Args:
            level: The fraction of tests that the range holds, above 0 and at most 0.99.

        Returns:
            The lower and the upper limit, in N mm. A limit is 0 where such a specimen would not carry `N`.

        Raises:
            InputError: If the section does not have the calibrated model.
        """
        bounds = []
        for ratio in ratio_range(self._section, level, {"eccentric": 1.0}):
            N = np.asarray(self.N) / ratio
            M = np.where(N < self.N_max, ratio * self._moments_at(np.minimum(N, self.N_max)), 0.0)
            bounds.append(M if M.ndim else M.item())
        return bounds[0], bounds[1]

    def _interval_output(self) -> Output | None:
        """Return the output whose interval a job reports, if one is known."""
        return out.M if has_interval(self._section) and not np.ndim(self.N) else None

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw N against the end moment.

        Args:
            ax: The Matplotlib axes to draw on, such as those of a section's `interaction`; a new figure by default.
            label: The curve's name in the legend; by default, a description of the analysis.

        Returns:
            The axes.
        """
        dot = {"marker": "o"} if np.size(self.N) == 1 else {}
        return self._curve(ax, label or f"column, L = {LENGTH.words(self.L)}", **dot)

    def __repr__(self) -> str:
        column = f"L {self.L:g} mm, end ratio {self.end_ratio:g}, N_max {self.N_max / 1e3:.6g} kN"
        if np.ndim(self.N):
            return f"ColumnStrength({np.size(self.N)} points, {column})"
        rising = "" if self.peaked else " and still rising"
        return f"ColumnStrength(M {self.M / 1e6:.6g} kNm{rising} at N {self.N / 1e3:.6g} kN, {column})"


class ColumnInteraction(ColumnStrength):
    """The N-M curve of a pin-ended column.

    Attributes:
        N (N): The axial force at each point, from 0 to `N_max`.
        M (N mm): The peak first-order moment at the top, at each point.
        M0 (N mm): The peak end moment with no axial force.
        N_max (N): The column's strength with no end moment.
    """

    _summary_outputs = *_MEMBER, Output("N_max", FORCE), Output("M0", MOMENT)

    @property
    def M0(self) -> float:
        """The peak end moment with no axial force."""
        return float(self.M[0])

    def _excerpt(self) -> pd.DataFrame:
        return sampled(self.to_frame(), "N_kN", "M_kNm")


def _strains(model: ColumnModel, planes: Floats) -> Floats:
    """Return the largest compressive strain of each plane, initial strain included."""
    strains = []
    for plane in planes.tolist():
        ratio, _, _, left, block = limit_ratio(internals(model.section).packed, model.limits, *plane)
        strains.append(model.max_strain - left * (1 - ratio) if block >= 0 else 0.0)
    return np.array(strains)
