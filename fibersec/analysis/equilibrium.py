"""The strain plane that carries given loads."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats, broadcast, warn
from fibersec._dimensions import (
    FORCE,
    RIGIDITY,
    STRESS,
    Forces,
    Moments,
)
from fibersec._frozen import cached_property
from fibersec._outputs import Output
from fibersec._tabular import columns_of
from fibersec.analysis.at_bars import MOST_BARS_SHOWN, NA_DEPTH, BarStates, neutral_axis_depth
from fibersec.analysis.extremes import strain_ranges, stress_range
from fibersec.analysis.load_cases import LOADS, LoadCases, describe_load, warn_if_tiny
from fibersec.analysis.stress_view import StressView
from fibersec.errors import CapacityError, ConvergenceError, FibersecError, InputError
from fibersec.kernels import path
from fibersec.kernels.layout import evaluation_cost, workspace
from fibersec.kernels.threads import in_batches
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, internals, require_section
from fibersec.solvers.paths import MAX_STRAIN, Paths

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_STEP = 0.25
_BATCH = 128
_CRACKED = Output("EIx", RIGIDITY), Output("EIy", RIGIDITY)
_EXTREMES = Output("min_strain"), Output("max_strain"), Output("min_stress", STRESS), Output("max_stress", STRESS)


def equilibrium(
    section: Section, N: Forces = 0.0, Mx: Moments = 0.0, My: Moments = 0.0, *, max_strain: float = MAX_STRAIN
) -> Equilibrium:
    """Return the strains and stresses under `N`, `Mx` and `My`, with the section's own laws.

    The loads grow in proportion from zero, so the strain plane is on the rising branch of the response. No design limit
    is applied. The loads are numbers or arrays, which broadcast against each other as in NumPy. With arrays, a load
    that is not carried raises no error, and each case gets a status.

    Args:
        section: The section to analyse.
        N (N): The axial force, compression positive.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        max_strain: The strain at which the analysis ends. A load that needs a greater strain counts as not carried.

    Returns:
        An `Equilibrium`, with the strain plane, the stresses and the cracked stiffness.

    Raises:
        InputError: If an argument is not valid.
        CapacityError: If a single load case is not carried at a strain up to `max_strain`.
        ConvergenceError: If the solver does not converge for a single load case.

    Warns:
        FibersecWarning: If a single load case is carried only after a peak and a jump to a much greater strain.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> state = fs.equilibrium(section, N=2000e3, Mx=500e6)
        >>> print(f"The core's greatest stress is {state.parts['core'].max_stress:.1f} MPa.")
        The core's greatest stress is 32.5 MPa.
    """
    paths = Paths.of(require_section(section), max_strain)
    warn_of_ignored_stiffness(section)
    shape, columns = broadcast(N=N, Mx=Mx, My=My)
    warn_if_tiny(section, *columns)
    loads, settings = np.column_stack(columns), paths.settings(0.0, True, _STEP)
    # A load far beyond any strength is shortened along its ray, which keeps the steps toward it precise.
    excess = np.abs(loads / [1.0, internals(section).size, internals(section).size]).max(axis=1) / (
        1e4 * section.properties.squash_load
    )
    goals = loads / np.maximum(excess, 1.0)[:, None]
    rows = np.empty((len(loads), path.STATE + 1))

    def solve(start: int, stop: int) -> None:
        span = slice(start, stop)
        path.apply_loads(paths.packed, workspace(paths.packed), settings, paths.bounds, goals[span], rows[span])

    in_batches(solve, len(loads), _BATCH, 20 * evaluation_cost(paths.packed))
    ending = rows[:, path.STATE]
    if not shape and ending[0] != path.ARRIVED:
        raise _refusal(paths, loads[0], rows[0])
    planes = np.where(
        ending == path.ARRIVED, rows[:, :3].T / [[1.0], [internals(section).size], [internals(section).size]], np.nan
    )
    status = np.select(
        [ending == path.UNCONVERGED, ending != path.ARRIVED, rows[:, path.SNAPS] > 0],
        ["failed", "beyond-capacity", "snap-through"],
        "ok",
    )
    if not shape and status[0] == "snap-through":
        warn(
            f"The section passes a peak on the way to {describe_load(*loads[0])}, and carries that load only "
            "after a jump to a much greater strain. Treat it as failed, unless you rely on hardening."
        )
    return Equilibrium(paths, np.array(columns), planes, status, shape)


def _refusal(paths: Paths, load: Floats, last: Floats) -> FibersecError:
    size, limits = internals(paths.section).size, paths.axial_limits
    reached = describe_load(last[path.N], last[path.M_ALONG] * size, last[path.M_ACROSS] * size)
    if last[path.STATE] == path.UNCONVERGED:
        return ConvergenceError(f"No equilibrium was found beyond {reached}. Check the laws for very steep parts.")
    end = (
        f"the strain reaches max_strain = {paths.max_strain:g}"
        if last[path.STATE] == path.STRAINED
        else "the load peaks"
    )
    return CapacityError(
        f"The section cannot carry {describe_load(*load)}: as these loads grow in proportion, {end} at {reached}. "
        f"Its axial capacity runs from {limits[0] / 1e3:.1f} kN (tension) to {limits[1] / 1e3:.1f} kN. "
        "Reduce the load or enlarge the section; compression is positive.",
        limits,
    )


class Extremes(NamedTuple):
    """The least and the greatest strain and stress in a part, out to its true boundary. Compression is positive.

    Attributes:
        min_strain: The least strain, including the initial strain.
        max_strain: The greatest strain, including the initial strain.
        min_stress (MPa): The least stress.
        max_stress (MPa): The greatest stress.
    """

    min_strain: Any
    max_strain: Any
    min_stress: Any
    max_stress: Any


class Equilibrium(LoadCases):
    """The strain planes that carry load cases, with their stresses and stiffness.

    Attributes:
        status: "ok"; "snap-through" where the load is carried only after a peak and a jump in strain;
            "beyond-capacity"; or "failed" where the solver did not converge. With the last two, the results are NaN.
        eps0: The strain at the reference point. The strain at any point is eps0 + kx y + ky x.
        kx (1/mm): The curvature about x, which is the increase of strain along y.
        ky (1/mm): The curvature about y, which is the increase of strain along x.
        angle (degrees): The direction of the moment.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis.
        na_depth (mm): The depth of the neutral axis from the most compressed point of the concrete.
        bars: A `BarStates`, with the strain and stress at the centre of each bar.
        stresses (MPa): The stress of each of `section.fibers`, on the last axis.
        parts: An `Extremes` for each part, by name, with its `min_strain`, `max_strain`, `min_stress` and `max_stress`.
        EA (N): The cracked axial stiffness, from each fiber's secant modulus.
        EIx (N mm²): The cracked bending stiffness for Mx, from secant moduli, about the cracked section's centroid.
        EIy (N mm²): The cracked bending stiffness for My, found in the same way.
        tangent: The 3 × 3 matrix ∂(N, Mx, My)/∂(eps0, kx, ky), on the last two axes.
        secant: The same matrix with each fiber's secant modulus, about the reference point.
    """

    _planes: Floats  # the rows eps0, kx, ky

    _outputs: ClassVar[tuple[Output, ...]] = (
        out.METHOD,
        *LOADS,
        Output("status"),
        *out.PLANE,
        Output("EA", FORCE),
        *_CRACKED,
        NA_DEPTH,
    )
    _summary_outputs: ClassVar[tuple[Output, ...]] = *LOADS, *out.PLANE, *_CRACKED, Output("status")

    def __init__(self, paths: Paths, loads: Floats, planes: Floats, status: Any, shape: tuple[int, ...]) -> None:
        self._set(section=paths.section, method=paths.label, _loads=loads, _planes=planes, _status=status, _shape=shape)

    @property
    def eps0(self) -> Any:
        """The strain at the reference point."""
        return self._shaped(self._planes[0])

    @property
    def kx(self) -> Any:
        """The increase of strain along y, per mm."""
        return self._shaped(self._planes[1])

    @property
    def ky(self) -> Any:
        """The increase of strain along x, per mm."""
        return self._shaped(self._planes[2])

    @property
    def angle(self) -> Any:
        """The moment's direction, in degrees."""
        return self._shaped(np.degrees(np.arctan2(self._loads[2], self._loads[1])))

    @property
    def na_angle(self) -> Any:
        """The direction of the strain gradient, atan2(ky, kx), in degrees."""
        return self._shaped(np.degrees(np.arctan2(self._planes[2], self._planes[1])))

    @property
    def na_depth(self) -> Any:
        """The depth of the neutral axis from the most compressed point of the concrete, in mm."""
        return self._shaped(neutral_axis_depth(self.section, self._planes.T))

    @cached_property
    def bars(self) -> BarStates:
        """The strain and stress at the centre of each bar."""
        laws = internals(self.section).laws
        return BarStates(self.section, [self._planes.T] * len(laws), laws, self._shape)

    @property
    def stresses(self) -> Floats:
        """The stress of each of `section.fibers`, on the last axis."""
        fibers = self.section.fibers
        strains = self._solved.T @ np.array([np.ones(len(fibers)), fibers.y, fibers.x])
        return self._shaped(self._spread(self.section.stresses(strains)))

    @property
    def parts(self) -> dict[str, Extremes]:
        """Each part's extreme strains and stresses, by name. Strains include the initial strain."""
        extremes = {}
        for part, (low, high) in zip(self.section.parts, strain_ranges(self.section, self._solved), strict=True):
            values = low, high, *stress_range(part.material.law, low, high)
            extremes[part.name] = Extremes(*(self._shaped(self._spread(value)) for value in values))
        return extremes

    @property
    def tangent(self) -> Floats:
        """∂(N, Mx, My)/∂(eps0, kx, ky), on the last two axes."""
        return self._shaped(self._spread(self.section.stiffness(*self._solved)))

    @property
    def secant(self) -> Floats:
        """The same matrix with each fiber's secant modulus, stress / strain: the cracked, transformed section."""
        return self._shaped(self._secant)

    @property
    def EA(self) -> Any:
        """The cracked axial stiffness, from secant moduli, in N."""
        return self._shaped(self._secant[:, 0, 0])

    @property
    def EIx(self) -> Any:
        """The cracked stiffness for Mx, from secant moduli, about the cracked section's centroid, in N·mm²."""
        return self._shaped(self._flexural(1))

    @property
    def EIy(self) -> Any:
        """As `EIx`, for My."""
        return self._shaped(self._flexural(2))

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the stresses on the section. For several load cases, draw N against M, marked by status.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        if not self._shape:
            return self._view().draw_map(ax, describe_load(*self._loads[:, 0]))
        from fibersec.plots.response import draw_load_cases

        return draw_load_cases(ax, self._loads, self._status, self._tally())

    def plot_profiles(self) -> tuple[Axes, Axes]:
        """Draw strain and stress through the depth, at right angles to the neutral axis, on a new figure.

        Returns:
            The axes of the strain and the axes of the stress.

        Raises:
            InputError: If the result has several load cases.
        """
        return self._view().draw_profiles(describe_load(*self._loads[:, 0]))

    def __repr__(self) -> str:
        if self._shape:
            return f"Equilibrium({self.method}: {self._tally()})"
        return (
            f"Equilibrium({self.method}: {describe_load(*self._loads[:, 0])}; eps0 = {self.eps0:.4g}, "
            f"kx = {self.kx:.4g}, ky = {self.ky:.4g} /mm{'' if self.ok else f', {self.status}'})"
        )

    def _columns(self) -> dict[str, Any]:
        columns = super()._columns()
        for name, part in self.parts.items():
            columns |= columns_of(part, _EXTREMES, f"{name}_")
        return columns

    def _excerpt(self) -> pd.DataFrame | None:
        return self.bars.to_frame() if 0 < len(self.bars) <= MOST_BARS_SHOWN else None

    def _view(self) -> StressView:
        if self._shape:
            raise InputError("Stress profiles need a single load case; call equilibrium with numbers.")
        return StressView(self.section, [self._planes[:, 0]] * len(self.section.parts))

    @property
    def _solved(self) -> Floats:
        return self._planes[:, ~np.isnan(self._planes[0])]

    def _spread(self, values: Floats) -> Floats:
        """Return values of the solved cases in their places among all cases."""
        spread = np.full((len(self._status), *values.shape[1:]), np.nan)
        spread[~np.isnan(self._planes[0])] = values
        return spread

    def _flexural(self, axis: int) -> Floats:
        EA, moment = self._secant[:, 0, 0], self._secant[:, 0, axis]
        return self._secant[:, axis, axis] - moment**2 / np.where(EA > 0, EA, np.inf)

    @cached_property
    def _secant(self) -> Floats:
        fibers, planes = self.section.fibers, self._solved.T
        levers = np.array([np.ones(len(fibers)), fibers.y, fibers.x])
        terms = (fibers.area * levers[:, None] * levers).reshape(9, -1).T
        matrices = [np.empty((0, 9))]
        for some in np.array_split(planes, max(1, math.ceil(len(planes) * len(fibers) / 5e5))):
            # An unstrained fiber has its initial modulus, as uncracked concrete does.
            strain = some @ levers + fibers.initial_strain
            strain[np.abs(strain) < 1e-12] = 1e-12
            matrices.append(self.section.stresses(strain - fibers.initial_strain) / strain @ terms)
        return self._spread(np.concatenate(matrices).reshape(-1, 3, 3))
