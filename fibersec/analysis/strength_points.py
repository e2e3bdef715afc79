"""What every strength result has: its points, and each part's share of them."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._frozen import cached_property, read_only
from fibersec._tabular import columns_of
from fibersec.analysis.at_bars import NA_DEPTH, BarStates, neutral_axis_depth
from fibersec.analysis.result import Result
from fibersec.analysis.stress_view import StressView
from fibersec.materials.law import FAR_STRAIN
from fibersec.methods.base import Method
from fibersec.section.section import Section, internals
from fibersec.solvers.points import Aim, Points
from fibersec.solvers.resultant import resultant

if TYPE_CHECKING:
    import pandas as pd


class Share(NamedTuple):
    """One part's share of a strength. A value that the method does not define is None.

    Attributes:
        N (N): The part's axial force, compression positive.
        Mx (N mm): The part's share of Mx.
        My (N mm): The part's share of My.
        M (N mm): The part's moment in the direction of the whole section's moment.
        eps0: The strain of the part's plane at the reference point.
        kx (1/mm): The part's curvature about x.
        ky (1/mm): The part's curvature about y.
    """

    N: Any
    Mx: Any
    My: Any
    M: Any
    eps0: Any
    kx: Any
    ky: Any


class StrengthPoints(Result):
    """The attributes that the results of `strength`, `interaction`, `contour` and `surface` share.

    Each number is a float for one point. For several points it is a read-only array. Where the curvature is unbounded,
    as under the "plastic" method, the strain plane has the correct neutral axis and an arbitrary, very large size.

    Attributes:
        section: The section that was analysed.
        method: The method's name, with any options that differ from their defaults.
        N (N): The axial force, compression positive.
        M (N mm): The moment along `angle`. It is negative if the section needs an opposite moment to carry `N`.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        angle (degrees): The direction of the moment.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis. It is None for a
            design code of composite members.
        eps0: The strain at the reference point. The strain at any point is eps0 + kx y + ky x. All three values are
            None unless all parts share one strain plane.
        kx (1/mm): The curvature about x, which is the increase of strain along y.
        ky (1/mm): The curvature about y, which is the increase of strain along x.
        na_depth (mm): The depth of the neutral axis from the most compressed point of the concrete. It is infinite
            under uniform strain, negative if all the concrete is in tension, and None with no strain plane.
        bars: A `BarStates`, with the `x`, `y`, `area`, `strain`, `stress` and `force` of each bar, and `to_frame()`. It
            is None if the method has no strain plane.
        parts: A `Share` for each part, by name, with its `N`, `M`, `Mx`, `My`, `eps0`, `kx` and `ky`. The dict is empty
            if the method does not divide the strength among the parts.
        details: A dict of the method's own values, such as the governing point, or a code's class and clauses.
    """

    section: Section
    _method: Method
    _N: Floats
    _given_angle: Floats
    _aim: Aim
    _points: Points
    _shape: tuple[int, ...]

    _outputs = out.METHOD, out.AXIAL_FORCE, out.M, out.MX, out.MY, out.ANGLE, out.NA_ANGLE

    def __init__(
        self,
        section: Section,
        method: Method,
        N: Floats,
        angle: Floats,
        aim: Aim,
        points: Points,
        shape: tuple[int, ...],
    ) -> None:
        self._set(section=section, _method=method, _N=N, _given_angle=angle, _aim=aim, _points=points, _shape=shape)

    @property
    def method(self) -> str:  # type: ignore[override]
        """The method's name, with any options that differ from their defaults."""
        return self._method.label

    @property
    def N(self) -> Any:
        """The axial force, in N."""
        return self._shaped(self._N)

    @property
    def M(self) -> Any:
        """The moment along `angle`, in N·mm. It is negative if only an opposite moment can carry N."""
        return self._shaped(self._flat_M) if self._shape or self._aim != "moment" else self._least_M()

    @property
    def Mx(self) -> Any:
        """∫σ y dA, in N·mm."""
        return self._shaped(self._points.Mx)

    @property
    def My(self) -> Any:
        """∫σ x dA, in N·mm."""
        return self._shaped(self._points.My)

    @property
    def angle(self) -> Any:
        """The moment's direction, in degrees."""
        return self._shaped(self._flat_angle)

    @property
    def na_angle(self) -> Any:
        """The direction of the strain gradient, atan2(ky, kx), in degrees."""
        return self._shaped(self._points.na_angle)

    @property
    def eps0(self) -> Any:
        """The strain at the reference point."""
        return self._column(self._points.plane, 0)

    @property
    def kx(self) -> Any:
        """The increase of strain along y, per mm."""
        return self._column(self._points.plane, 1)

    @property
    def ky(self) -> Any:
        """The increase of strain along x, per mm."""
        return self._column(self._points.plane, 2)

    @property
    def na_depth(self) -> Any:
        """The depth of the neutral axis from the most compressed point of the concrete, in mm.

        It is infinite under uniform strain, and negative if all the concrete is in tension.
        """
        concrete = next((i for i, part in enumerate(self.section.parts) if part.material.kind == "concrete"), 0)
        planes = self._planes_of(concrete)
        return None if planes is None else self._shaped(neutral_axis_depth(self.section, planes))

    @cached_property
    def bars(self) -> BarStates | None:
        """The strain and stress at the centre of each bar; None if the method has no strain plane."""
        planes = [own for i in range(len(self.section.parts)) if (own := self._planes_of(i)) is not None]
        return BarStates(self.section, planes, self._method.laws(self.section), self._shape) if planes else None

    @property
    def parts(self) -> dict[str, Share]:
        """Each part's share, by name; empty if the method does not divide the strength among parts."""
        forces = self._points.part_forces
        if forces is None:
            return {}
        radians = np.radians(self._flat_angle)
        return {
            part.name: Share(
                *(self._shaped(values) for values in forces[:, i].T),  # type: ignore[call-arg]
                self._shaped(forces[:, i, 1] * np.cos(radians) + forces[:, i, 2] * np.sin(radians)),
                *(self._column(self._planes_of(i), j) for j in range(3)),
            )
            for i, part in enumerate(self.section.parts)
        }

    @property
    def details(self) -> dict[str, Any]:
        """What else the method reports, such as the governing point or a code's class and clauses."""
        return {name: self._shaped(values) for name, values in (self._points.details or {}).items()}

    def to_frame(self, units: str = "SI") -> pd.DataFrame:
        """Return a table with one row for each point, including the parts' shares and the method's details.

        Args:
            units: "SI" or "US".

        Returns:
            A pandas DataFrame. Each column's name ends in its unit, as in `M_kNm`.
        """
        return super().to_frame(units).dropna(axis="columns", how="all")

    def _columns(self) -> dict[str, Any]:
        points, columns = self._points, super()._columns()
        if points.missed is not None:
            columns["on_direction"] = ~points.missed
        for name, share in self.parts.items():
            columns |= columns_of(share, (out.AXIAL_FORCE, out.M), f"{name}_")
        if points.plane is not None:
            bounded = np.where(self._unbounded(points.plane)[:, None], np.nan, points.plane)
            columns |= zip(columns_of(self, out.PLANE), bounded.T, strict=True)
            columns |= columns_of(self, [NA_DEPTH])
        return columns | dict(points.details or {})

    def _unbounded(self, planes: Floats) -> NDArray[np.bool_]:
        return np.hypot(planes[:, 0], np.hypot(planes[:, 1], planes[:, 2]) * internals(self.section).size) > FAR_STRAIN

    def _planes_of(self, part: int) -> Floats | None:
        return self._points.plane if self._points.part_planes is None else self._points.part_planes[:, part]

    def _view_at(self, point: int) -> StressView | None:
        """Return the state at one point, if the method has strain planes."""
        planes = [own[point] for i in range(len(self.section.parts)) if (own := self._planes_of(i)) is not None]
        return StressView(self.section, planes, self._method.laws(self.section)) if planes else None

    def _shaped(self, values: NDArray[Any] | None) -> Any:
        if not isinstance(values, np.ndarray):
            return values
        return read_only(values.reshape(self._shape)) if self._shape else values.item()

    def _column(self, table: Floats | None, column: int) -> Any:
        return None if table is None else self._shaped(table[:, column])

    def _least_M(self) -> float:
        if self._shape:
            return self._flat_M.min(initial=math.inf)
        # One point is quicker in plain floats.
        radians = math.radians(self._given_angle.item())
        return self._points.Mx.item() * math.cos(radians) + self._points.My.item() * math.sin(radians)

    @cached_property
    def _moment_and_angle(self) -> tuple[Floats, Floats]:
        radians, Mx, My = np.radians(self._given_angle), self._points.Mx, self._points.My
        along = Mx * np.cos(radians) + My * np.sin(radians)
        if self._aim == "moment":
            return along, self._given_angle
        M, lead = resultant(self.section, along, My * np.cos(radians) - Mx * np.sin(radians))
        if self._aim == "around":  # the angle is only a place on the contour, so nothing can oppose it
            lead = lead + np.where(M < -1e-9 * np.abs(M).max(), 180.0, 0.0)
            M = np.abs(M)
        return M, self._given_angle + lead

    @property
    def _flat_M(self) -> Floats:
        return self._moment_and_angle[0]

    @property
    def _flat_angle(self) -> Floats:
        return self._moment_and_angle[1]

    def _direction(self) -> str:
        return f"{'neutral axis ' if self._aim == 'neutral-axis' else ''}{self._given_angle[0]:g}°"
