"""The moment-drift skeleton curve of a cantilever, after Hayashi, Nishi, Luo, Kurata & Nakashima (2015)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats, choice, finite
from fibersec._dimensions import (
    MOMENT,
    ROTATION,
    Force,
    Length,
)
from fibersec._frozen import read_only
from fibersec._outputs import Output
from fibersec.analysis.moment_curvature import moment_curvature
from fibersec.analysis.result import Result
from fibersec.analysis.strength import strength
from fibersec.errors import CapacityError, InputError
from fibersec.materials.material import Concrete, Steel
from fibersec.members.column_model import member_length
from fibersec.members.drift import cantilever_drift, rising_branch
from fibersec.members.tube import plain_tube
from fibersec.methods.allowable import AllowableShort
from fibersec.section.section import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SECANT = 0.75  # the core's modulus, over Ec, in the bilinear law with the parabola's energy
_STIFFNESS_AT_PEAK = {"rectangular": 0.70, "circular": 0.65}  # α_y


class Skeleton(Result):
    """The moment-drift skeleton curve of a cantilever, through (`Dy`, `My`), (`Dd`, `Md`) and (`Du`, `Mu`).

    Moments are at the base, and include N times the deflection.

    Attributes:
        N (N): The axial force, compression positive.
        L (mm): The length of the cantilever.
        EI (N mm²): The uncracked bending stiffness.
        My (N mm): The moment at first yield.
        Md (N mm): The simple superposition of the strengths of the elastic tube and the elastic core.
        Mu (N mm): The full plastic moment.
        beta: My / Md.
        Dy (rad): The drift at `My`.
        Dd (rad): The drift at `Md`.
        Du (rad): The drift at `Mu`.
        drift (rad): The drifts of the skeleton's points, from zero.
        M (N mm): The moments of the skeleton's points.
        fiber_drift (rad): The drifts of a second curve, which integrates the section's own moment-curvature curve along
            the member. It ends at the section's peak moment, or where the lateral force falls to zero.
        fiber_M (N mm): The moments of that second curve.
    """

    N: float
    L: float
    EI: float
    beta: float
    My: float
    Md: float
    Mu: float
    Dy: float
    Dd: float
    Du: float
    drift: Floats
    M: Floats
    fiber_drift: Floats
    fiber_M: Floats

    _outputs = (
        Output("curve", source=lambda both: ["skeleton"] * len(both.M) + ["fiber"] * len(both.fiber_M)),
        Output("drift", ROTATION, "Drift", lambda both: np.append(both.drift, both.fiber_drift)),
        Output("M", MOMENT, "Base moment", lambda both: np.append(both.M, both.fiber_M)),
    )
    _summary_outputs = (
        *(out.AXIAL_FORCE, out.L),
        *(Output(name, MOMENT) for name in ("My", "Md", "Mu")),
        *(Output(name, ROTATION) for name in ("Dy", "Dd", "Du")),
    )

    def __init__(self, method: str, **values: float | Floats) -> None:
        self._set(method=method, **{name: read_only(value) for name, value in values.items()})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the skeleton curve beside the curve from the section's own laws.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.members import draw_skeleton

        corners = {"My": (self.Dy, self.My), "Md": (self.Dd, self.Md), "Mu": (self.Du, self.Mu)}
        return draw_skeleton(ax, *self._outputs[1:], corners, self.fiber_drift, self.fiber_M, self.method)

    def __repr__(self) -> str:
        points = ("My", self.My, self.Dy), ("Md", self.Md, self.Dd), ("Mu", self.Mu, self.Du)
        listed = ", ".join(f"{name} {M / 1e6:.5g} kNm at {100 * drift:.3g}%" for name, M, drift in points)
        return f"Skeleton({listed}, N {self.N / 1e3:.6g} kN, L {self.L:g} mm, {self.method})"


def skeleton(
    section: Section, N: Force, L: Length, *, first_yield: Annotated[str, ("beta", "exact")] = "beta"
) -> Skeleton:
    """Return the moment-drift skeleton curve of a filled-tube cantilever that is bent about x.

    The model follows Hayashi et al. (2015). Md is the simple superposition of the elastic tube and the elastic core,
    and Mu is the full plastic moment. Ec is the concrete's `E`.

    Args:
        section: A square or circular filled tube with no bars.
        N (N): The axial force, compression positive. Tension is refused.
        L (mm): The length of the cantilever.
        first_yield: How the yield moment My is found. With "beta" it is β Md, with the paper's explicit β. With "exact"
            it is the first yield of either material under plane sections, with the core linear at 0.75 Ec.

    Returns:
        A `Skeleton`, with the moments `My`, `Md` and `Mu` in N mm, and their drifts `Dy`, `Dd` and `Du`.

    Raises:
        InputError: If an argument is not valid, `N` is tension, or the section is not a plain filled tube.
        CapacityError: If `N` alone yields the tube or the core, or buckles the cantilever.
        ConvergenceError: If the moment-curvature analysis does not converge.

    Warns:
        RangeWarning: If a rectangular tube is not square or has a corner radius over D/4, or if the section has initial
            strains.

    Examples:
        >>> section = fs.circular_cft(150, 6, steel=fs.Steel(788), concrete=fs.Concrete(82.3))
        >>> curve = fs.skeleton(section, N=831e3, L=1100)
        >>> print(f"Mu = {curve.Mu / 1e6:.1f} kNm at a drift of {curve.Du:.3f}")
        Mu = 115.4 kNm at a drift of 0.031
    """
    tube, steel, concrete = plain_tube(section, "skeleton")
    N, L = finite("N", N), member_length(section, L)
    exact = choice("first_yield", first_yield, ("beta", "exact")) == "exact"
    if N < 0:
        raise InputError(f"N = {N / 1e3:.6g} kN is tension; the skeleton is for compression, which is positive.")
    EI, core = section.properties.EIx, section.properties.parts["core"]
    axial_stiffness = section.properties.EA - (1 - _SECANT) * core.EA
    steel_yield, core_yield = steel.fy_compression / steel.E, concrete.fc / (_SECANT * concrete.E)
    most = min(steel_yield, core_yield) * axial_stiffness
    if N >= most:
        raise CapacityError(
            f"N = {N / 1e3:.1f} kN yields the {'tube' if steel_yield < core_yield else 'core'} before any moment "
            f"acts, so the skeleton has no elastic branch. Keep N below {most / 1e3:.1f} kN.",
            (0.0, most),
        )

    Md = strength(section, N, method=AllowableShort(concrete_ratio=1.0, superposition="simple")).M
    Mu = strength(section, N, method="plastic").M
    if exact:
        My = strength(_bilinear(section), N, method="first-yield").M
    else:
        strain, eta = N / axial_stiffness, tube.D / (tube.D - 2 * tube.t)
        My = Md * min(1.0, (eta * core_yield - strain) / (steel_yield - strain))
    Dy = My * L / (3 * EI)
    Du = Dy * Mu / (_STIFFNESS_AT_PEAK[tube.shape] * My)
    lines, M = ([0.0, My, Mu], [0.0, Dy, Du]), np.unique([0.0, My, Md, Mu])
    Dd = float(np.interp(Md, *lines))
    fiber_drift, fiber_M = _fiber_curve(section, N, L)
    return Skeleton(
        f"Hayashi et al., {'exact first yield' if exact else 'explicit β'}",
        **{"N": N, "L": L, "EI": EI, "beta": My / Md, "My": My, "Md": Md, "Mu": Mu, "Dy": Dy, "Dd": Dd, "Du": Du},
        drift=np.interp(M, *lines),
        M=M,
        fiber_drift=fiber_drift,
        fiber_M=fiber_M,
    )


def _bilinear(section: Section) -> Section:
    """Return the section with the paper's elastic-plastic laws."""
    materials: dict[str, Steel | Concrete] = {}
    for part in section.parts:
        given = part.material
        if isinstance(given, Concrete):
            materials[part.name] = Concrete(given.fc, law="linear", E=_SECANT * given.E)
        elif isinstance(given, Steel):
            materials[part.name] = given.replace(law="elastic-plastic", hardening=0.0)
    return section.with_materials(materials)


def _fiber_curve(section: Section, N: float, L: float) -> tuple[Floats, Floats]:
    """Return drift and base moment, until the section peaks or N leaves nothing for a lateral force."""
    response = moment_curvature(section, N)
    curvature, M = rising_branch(response.curvature, response.M)
    drift = cantilever_drift(curvature, M, M[1:], L, N)
    stands = np.logical_and.accumulate(np.isfinite(drift))
    if not stands.any():
        buckling = (math.pi / (2 * L)) ** 2 * (M[1] / curvature[1] if len(M) > 1 else 0.0)
        raise CapacityError(
            f"N = {N / 1e3:.1f} kN buckles a cantilever of L = {L:g} mm: its stiffness under that force gives a "
            f"buckling load of {buckling / 1e3:.1f} kN. Shorten or enlarge it, or reduce the load."
        )
    return np.append(0.0, drift[stands]), np.append(0.0, M[1:][stands])
