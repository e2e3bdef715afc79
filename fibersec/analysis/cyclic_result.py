"""The result of `cyclic`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import FORCE, MOMENT
from fibersec._frozen import read_only
from fibersec._outputs import Output
from fibersec.analysis.result import Result
from fibersec.analysis.stress_view import draw_stresses
from fibersec.kernels.tiles import AXIAL, DISSIPATED, EPS0, KX, KY, MX, MY
from fibersec.section.section import Section
from fibersec.solvers.resultant import resultant

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Cyclic(Result):
    """The response to a history of curvature. Arrays have one entry for each given curvature that was reached.

    One of `angle` and `na_angle` is as given. The other is found at each step, and is turned by 180° where that keeps
    it within 90° of the given one.

    Attributes:
        section: The section that was analysed.
        curvature (1/mm): The curvature.
        N (N): The axial force, compression positive.
        M (N mm): The resultant moment. It is negative where it opposes the direction that was given.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        eps0: The strain at the reference point. The strain at any point is eps0 + kx y + ky x.
        kx (1/mm): The curvature about x, which is the increase of strain along y.
        ky (1/mm): The curvature about y, which is the increase of strain along x.
        angle (degrees): The direction of the moment.
        na_angle (degrees): The direction of the strain gradient, at right angles to the neutral axis.
        energy (N mm/mm): The total energy dissipated in a unit length of the member, up to the last state that was
            solved. It is the work of M and N since bending began, minus the gain in elastic energy.
        cumulative_energy (N mm/mm): The energy dissipated up to each step. It never decreases.
        stresses (MPa): The stress of each of `section.fibers` in the last state that was solved.
        completed: Whether the whole history was followed.
        stop_reason: Why the analysis ends: "last-curvature" or "axial-capacity".
        stop_message: The same reason as a sentence.
    """

    section: Section
    curvature: Floats
    N: Floats
    M: Floats
    Mx: Floats
    My: Floats
    eps0: Floats
    kx: Floats
    ky: Floats
    angle: Floats
    na_angle: Floats
    energy: float
    cumulative_energy: Floats
    stresses: Floats
    stop_reason: str
    stop_message: str
    _loops: Floats  # curvature and moment at every division of the steps
    _last_plane: Floats

    # Energy for each unit of length is a force: 1 kN is 1 kJ/m.
    _outputs = (
        *(out.METHOD, out.CURVATURE, out.AXIAL_FORCE, out.M, out.MX, out.MY, out.ANGLE, out.NA_ANGLE, *out.PLANE),
        Output("energy", FORCE, source="cumulative_energy"),
    )
    _summary_outputs = (
        Output("N", FORCE, source=lambda history: float(history.N[0])),
        *out.GIVEN_DIRECTION,
        Output("M_max", MOMENT, source=lambda history: float(history.M.max())),
        Output("M_min", MOMENT, source=lambda history: float(history.M.min())),
        Output("energy", FORCE),
        Output("completed"),
    )

    def __init__(
        self,
        section: Section,
        method: str,
        fixed: str,
        degrees: float,
        path: tuple[Floats, Floats, Floats],
        given: NDArray[np.intp],
        stresses: Floats,
        outcome: tuple[str, str],
    ) -> None:
        """`path` is the curvature, N and record of every division; `given` indexes the user's steps in it."""
        curvature, N, record = path
        planes, forces = record[:, [EPS0, KX, KY]], record[:, [AXIAL, MX, MY]]
        # Some rules give back a little more than straight unloading would, and lose it again later in the cycle.
        energy = np.maximum.accumulate(np.append(0.0, np.cumsum(record[1:, DISSIPATED])))
        (eps0, kx, ky), (_, Mx, My) = planes[given].T, forces[given].T
        cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        M, across = record[:, MX] * cos + record[:, MY] * sin, record[:, MY] * cos - record[:, MX] * sin
        if fixed == "angle":
            other = "na_angle"
            lead = np.where(np.hypot(kx, ky) > 0, (np.degrees(np.arctan2(ky, kx)) - degrees + 90) % 180 - 90, 0.0)
        else:
            other, (M, leads) = "angle", resultant(section, M, across)
            lead = leads[given]
        arrays = {
            "curvature": curvature[given],
            "N": N[given],
            "M": M[given],
            "Mx": Mx,
            "My": My,
            "eps0": eps0,
            "kx": kx,
            "ky": ky,
            fixed: np.full(len(given), degrees),
            other: degrees + lead,
            "cumulative_energy": energy[given],
            "stresses": stresses,
            "_loops": np.array([curvature, M]),
            "_last_plane": planes[-1:],
        }
        self._set(**{name: read_only(array) for name, array in arrays.items()})
        self._set(section=section, method=method, energy=float(energy[-1]), _given={fixed: degrees})
        self._set(stop_reason=outcome[0], stop_message=outcome[1])

    @property
    def completed(self) -> bool:
        """Whether the whole history was followed."""
        return self.stop_reason == "last-curvature"

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the loops, including the points between the given curvatures. A cross marks where the section failed.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend; by default, the energy dissipated.

        Returns:
            The axes.
        """
        from fibersec.plots.style import legend, output_curve

        label = (
            label or f"{FORCE.words(self.energy, '.4g').replace('kN', 'kJ/m').replace('kip', 'kip-ft/ft')} dissipated"
        )
        ax = output_curve(ax, out.CURVATURE, self._loops[0], out.M, self._loops[1], label=label, linewidth=1.1)
        ax.locator_params("x", nbins=6)
        if not self.completed:
            loops: Any = ax.lines[-1]
            ax.scatter(
                loops.get_xdata()[-1], loops.get_ydata()[-1], s=70, marker="x", color=loops.get_color(), label="stopped"
            )
            legend(ax)
        return ax

    def plot_stress(self, ax: Axes | None = None) -> Axes:
        """Draw the stresses on the section in the last state.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        title = f"Stress at the end of the history, curvature {1e3 * self._loops[0, -1]:.4g} /m"
        return draw_stresses(ax, self.section, self.stresses, self._last_plane, title)

    def __repr__(self) -> str:
        M, ending = self._loops[1] / 1e6, "" if self.completed else f". {self.stop_message}"
        return (
            f"Cyclic({len(self.M)} steps, M from {M.min():.6g} to {M.max():.6g} kNm, "
            f"{self.energy / 1e3:.4g} kJ/m dissipated, {self.method}{ending})"
        )
