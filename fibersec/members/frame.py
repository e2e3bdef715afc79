"""The story shear-drift curve of a cruciform frame, after Yonezawa, Naganuma & Eto."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from fibersec._checks import Floats, finite, finite_array, positive
from fibersec._dimensions import FORCE, ROTATION
from fibersec._frozen import read_only
from fibersec._outputs import Output
from fibersec.analysis.moment_curvature import moment_curvature
from fibersec.analysis.result import Result
from fibersec.errors import CapacityError, InputError
from fibersec.materials.material import Steel
from fibersec.members.drift import cantilever_drift, rising_branch
from fibersec.members.panel_zone import PanelZone, panel_zone
from fibersec.members.tube import plain_tube
from fibersec.section.section import Section

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# A part's story shear and its share of the story drift, at the corners of its curve up to its strength.
Spring = tuple[Floats, Floats]

_LAST_DRIFT = 0.04
_PARTS = "panel", "beam", "column"


class CruciformFrame(Result):
    """The story shear against the story drift of a cruciform frame.

    The arrays hold the corners of the curve. The curve is flat once it reaches `Q_max`.

    Attributes:
        Q (N): The story shear at each point.
        drift (rad): The story drift at each point. It is the sum of the next three arrays.
        panel_drift (rad): The panel's share of the drift.
        beam_drift (rad): The beam's share of the drift.
        column_drift (rad): The column's share of the drift.
        Q_max (N): The frame's strength, which is the least of the next three values.
        panel_Q_max (N): The story shear at which the panel reaches its strength.
        beam_Q_max (N): The story shear at which the beam reaches its full plastic moment.
        column_Q_max (N): The story shear at which the column reaches its peak moment.
        governs: The part that gives `Q_max`: "panel", "beam" or "column".
        panel: The `PanelZone` of the joint.
    """

    Q_max: float
    governs: str
    panel: PanelZone
    panel_Q_max: float
    beam_Q_max: float
    column_Q_max: float
    Q: Floats
    drift: Floats
    panel_drift: Floats
    beam_drift: Floats
    column_drift: Floats

    _axes = Output("drift", ROTATION, "Story drift"), Output("Q", FORCE, "Story shear")
    _outputs = *_axes[::-1], *(Output(f"{name}_drift", ROTATION) for name in _PARTS)
    _summary_outputs = (
        Output("N", FORCE, source=lambda frame: frame.panel.N),
        *(Output("Q_max", FORCE), Output("governs")),
        *(Output(f"{name}_Q_max", FORCE) for name in _PARTS),
    )

    def __init__(self, panel: PanelZone, springs: dict[str, Spring]) -> None:
        governs = min(springs, key=lambda name: springs[name][0][-1])
        most = float(springs[governs][0][-1])
        corners = np.unique(np.concatenate([shear for shear, _ in springs.values()]))
        Q = np.append(corners[corners <= most], most)
        shares = {name: np.interp(Q, *spring) for name, spring in springs.items()}
        reached = sum(share[-1] for share in shares.values())
        shares[governs][-1] += max(_LAST_DRIFT - reached, reached / 4)
        self._set(method=panel.method, panel=panel, governs=governs, Q_max=most, Q=read_only(Q))
        self._set(drift=read_only(sum(shares.values())))
        for name, share in shares.items():
            self._set(**{f"{name}_drift": read_only(share), f"{name}_Q_max": float(springs[name][0][-1])})

    def _excerpt(self) -> pd.DataFrame:
        return self.to_frame()

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the story shear against the drift, and against each part's share of the drift.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.style import output_curves

        shares = {f"{name} alone": (getattr(self, f"{name}_drift"), self.Q) for name in _PARTS}
        return output_curves(ax, *self._axes, {"frame": (self.drift, self.Q)} | shares)

    def __repr__(self) -> str:
        return (
            f"CruciformFrame(Q_max {self.Q_max / 1e3:.6g} kN at a drift of {100 * self.drift[-2]:.3g}%, "
            f"the {self.governs} governs, {self.method})"
        )


def cruciform_frame(
    section: Section,
    N: float,
    *,
    height: float,
    span: float,
    beam: Sequence[float],
    beam_steel: Steel | None = None,
    panel: Section | None = None,
    core_depth: float | None = None,
    strut: str = "scaled",
) -> CruciformFrame:
    """Return the story shear-drift curve of a filled-tube column that is crossed by a steel H beam.

    The model follows Yonezawa, Naganuma & Eto. The panel, the beam and the column act in series. The analysis is
    first-order, so the story shear is not reduced by `N` times the drift.

    Args:
        section: The column's section: a square or circular filled tube with no bars.
        N (N): The column's axial force, compression positive.
        height (mm): The height between the column's points of contraflexure.
        span (mm): The span between the beam's points of contraflexure.
        beam (mm): The beam's depth, flange width, web thickness and flange thickness, in this order.
        beam_steel: The beam's steel; by default the column's.
        panel: The filled tube at the joint; by default the column's section.
        core_depth (mm): The depth of the panel's core; D - 2t by default.
        strut: The area of the strut in a circular core, "scaled" or "printed", as in `panel_zone`.

    Returns:
        A `CruciformFrame`, with the strength `Q_max` in N, the part that `governs`, and the curve of `Q` against
        `drift`.

    Raises:
        InputError: If an argument is not valid, or the column or the panel is not a plain filled tube.
        CapacityError: If `N` alone yields the panel, or leaves the column no moment strength.
        ConvergenceError: If the column's moment-curvature analysis does not converge.

    Warns:
        RangeWarning: If the tube or the panel is outside the range of the published formulas.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> frame = fs.cruciform_frame(section, N=3000e3, height=3800, span=7000, beam=(500, 250, 12, 22))
        >>> print(f"{frame.Q_max / 1e3:.0f} kN, the {frame.governs} governs")
        588 kN, the beam governs
    """
    _, column_steel, _ = plain_tube(section, "cruciform_frame")
    N, height, span = finite("N", N), positive("height", height), positive("span", span)
    steel = column_steel if beam_steel is None else beam_steel
    if not isinstance(steel, Steel):
        raise InputError(f"beam_steel = {steel!r:.60} is not steel; give Steel(fy=...).")
    depth, width, tw, tf = _beam_dimensions(beam)
    joint = panel_zone(section if panel is None else panel, depth - tf, N, core_depth=core_depth, strut=strut)

    # By virtual work, the panel's share of the drift over its shear strain, and so its shear over the story's.
    share = 1 - joint.core_depth / span - joint.beam_depth / height
    if share <= 0:
        raise InputError(
            f"height = {height:g} and span = {span:g} leave no members around a panel of {joint.beam_depth:g} × "
            f"{joint.core_depth:g} mm; give them in mm, between the points of contraflexure."
        )
    rising = slice(int(np.argmax(joint.Q)) + 1)
    panel_spring = joint.Q[rising] * joint.beam_depth / (share * height), joint.shear_strain[rising] * share

    web, arm = depth - 2 * tf, (span - joint.core_depth) / 2
    EI = steel.E * (width * depth**3 - (width - tw) * web**3) / 12
    beam_shear = np.array([0.0, steel.fy * (width * tf * (depth - tf) + tw * web**2 / 4) / arm])
    beam_spring = beam_shear * span / height, beam_shear * arm**3 / (3 * EI) * 2 / span

    column_spring = _column_spring(section, N, (height - joint.beam_depth) / 2, height)
    return CruciformFrame(joint, {"panel": panel_spring, "beam": beam_spring, "column": column_spring})


def _column_spring(section: Section, N: float, arm: float, height: float) -> Spring:
    """Return the column's trilinear curve, through cracking, first yield and its peak moment."""
    response = moment_curvature(section, N)
    curvature, M = rising_branch(response.curvature, response.M)
    if len(M) < 2:
        raise CapacityError(f"At N = {N / 1e3:.1f} kN the column carries no moment; reduce the load or enlarge it.")
    events = [response.events[name].M for name in ("cracking", "first-yield") if name in response.events]
    if "cracking" not in response.events:
        # A core with no tensile strength cracks as its edge goes into tension.
        edge_strain = response.eps0 + response.kx * (section.part("core").outline.bounds[1] - section.reference[1])
        events.append(float(np.interp(0.0, np.maximum.accumulate(-edge_strain), response.M)))
    corners = np.unique([moment for moment in events if M[1] <= moment < M[-1]] + [M[-1]])
    drift = cantilever_drift(curvature, M, corners, arm) * 2 * arm / height
    return np.append(0.0, corners / arm), np.append(0.0, drift)


def _beam_dimensions(beam: Sequence[float]) -> tuple[float, float, float, float]:
    sizes = finite_array("beam", beam)
    if sizes.shape != (4,) or (sizes <= 0).any():
        raise InputError(f"beam = {beam!r:.60} must be four sizes in mm: depth, flange width, tw and tf.")
    depth, width, tw, tf = sizes.tolist()
    if 2 * tf >= depth or tw > width:
        raise InputError(f"beam = {beam!r:.60} forms no H shape; give depth, flange width, tw and tf, in that order.")
    return depth, width, tw, tf
