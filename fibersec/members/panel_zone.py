"""Shear of a filled tube's beam-to-column panel, after Yonezawa, Naganuma & Eto."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats, choice, finite, positive, warn
from fibersec._dimensions import (
    FORCE,
    LENGTH,
    ROTATION,
    Force,
    Length,
)
from fibersec._frozen import read_only
from fibersec._outputs import Output
from fibersec.analysis.result import Result
from fibersec.errors import CapacityError, InputError, RangeWarning
from fibersec.materials.material import Concrete, Steel
from fibersec.members.tube import plain_tube
from fibersec.section.section import Section
from fibersec.section.tube_sizes import Tube

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

KGF_PER_CM2 = 0.0980665  # in MPa
POISSON_STEEL, POISSON_CONCRETE = 0.3, 0.162
_CORE_YIELD_STRAIN = {"rectangular": 0.009, "circular": 0.012}
_MOST_HOOP_STRESS = 7000.0  # kgf/cm², in a square tube; the paper's Table 4 needs this cap
_LAST_STRAIN = 0.03


class Strut(NamedTuple):
    """The core's diagonal strut, whose width is α times the core's `depth`."""

    tube: Tube
    fc: float
    depth: float
    height: float
    printed: bool

    def slope(self, alpha: float) -> float:
        """Return the tangent of its angle to the column's axis."""
        aspect = self.height / self.depth
        return (alpha - (math.hypot(1.0, aspect) - aspect) ** 2) / aspect

    def shear(self, alpha: float) -> float:
        """Return the horizontal force at which it crushes."""
        round_width = (alpha if self.printed else 1.0) * math.pi * self.depth / 4
        area = alpha * self.depth * (round_width if self.tube.shape == "circular" else self.tube.B)
        slope = self.slope(alpha)
        return self.fc * area * slope / (1 + slope**2)


class PanelShear(Result):
    """A curve of a panel's shear, with the shares of its tube and its core."""

    shear_strain: Floats
    Q: Floats
    tube_Q: Floats
    core_Q: Floats

    _axes = Output("shear_strain", ROTATION, "Shear strain"), Output("Q", FORCE, "Panel shear")
    _outputs = *_axes, Output("tube_Q", FORCE), Output("core_Q", FORCE)

    def __init__(self, **values: Any) -> None:
        self._set(**{name: read_only(value) for name, value in values.items()})

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the shear force against the shear strain, for the panel, its tube and its core.

        Args:
            ax: The Matplotlib axes to draw on; those of a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.style import output_curves

        shears = {"panel": self.Q, "core": self.core_Q, "tube": self.tube_Q}
        return output_curves(ax, *self._axes, {name: (self.shear_strain, Q) for name, Q in shears.items()})


class PanelZone(PanelShear):
    """The shear strength and the skeleton curve of a panel zone, by the formulas of Yonezawa, Naganuma & Eto.

    Attributes:
        shear_strain: The shear strain at each corner of the curve, in radians.
        Q (N): The shear force at each corner, which is `tube_Q` + `core_Q`.
        tube_Q (N): The shear force in the tube.
        core_Q (N): The shear force in the core.
        Qy (N): The yield strength, which is `tube_Qy` + `core_Qy`.
        Qu (N): The maximum strength, with the steel at fu. It is None if the steel has no fu.
        tube_Qy (N): The yield strength of the tube.
        tube_Qu (N): The strength of the tube with the steel at fu, or None.
        tube_K (N): The elastic shear stiffness of the tube, per radian.
        core_Qcr (N): The shear force at which the core cracks.
        core_Qy (N): The strength of the core's diagonal strut.
        core_K (N): The elastic shear stiffness of the core, per radian.
        D_prime: Sakino's softening parameter D'.
        alpha: The width of the strut divided by the depth of the core.
        strut_angle (degrees): The angle between the strut and the column's axis.
        N (N): The axial force.
        beam_depth (mm): The distance between the centres of the beam's flanges.
        core_depth (mm): The depth of the core.
    """

    N: float
    beam_depth: float
    core_depth: float
    Qy: float
    Qu: float | None
    tube_Qy: float
    tube_Qu: float | None
    tube_K: float
    core_Qcr: float
    core_Qy: float
    core_K: float
    D_prime: float
    alpha: float
    strut_angle: float

    _summary_outputs = (
        *(out.AXIAL_FORCE, Output("beam_depth", LENGTH)),
        *(Output(name, FORCE) for name in ("Qy", "tube_Qy", "core_Qy", "core_Qcr", "Qu")),
    )

    def _excerpt(self) -> pd.DataFrame:
        return self.to_frame()

    def __repr__(self) -> str:
        most = "" if self.Qu is None else f", Qu {self.Qu / 1e3:.6g} kN"
        return (
            f"PanelZone(Qy {self.Qy / 1e3:.6g} kN = tube {self.tube_Qy / 1e3:.6g} + core {self.core_Qy / 1e3:.6g}"
            f"{most}, N {self.N / 1e3:.6g} kN, {self.method})"
        )


def panel_zone(
    section: Section,
    beam_depth: Length,
    N: Force = 0.0,
    *,
    core_depth: Length | None = None,
    strut: Annotated[str, ("scaled", "printed")] = "scaled",
) -> PanelZone:
    """Return the shear strength and the skeleton curve of the panel where beams meet a filled tube.

    The formulas are those of Yonezawa, Naganuma & Eto. The shear acts along y.

    Args:
        section: The filled tube at the panel.
        beam_depth (mm): The distance between the centres of the beam's flanges.
        N (N): The axial force, compression positive.
        core_depth (mm): The depth Dc of the core in the formulas; D - 2t by default.
        strut: The area of the strut in a circular core. "scaled" is α π Dc²/4, which agrees with solid analyses.
            "printed" is π (α Dc/2)², as in the paper's text.

    Returns:
        A `PanelZone`, with the yield strength `Qy` and the curve of `Q` against `shear_strain`.

    Raises:
        InputError: If the section is not a plain filled tube, or if the beam is too shallow for a strut to form.
        CapacityError: If `N` alone yields the panel.

    Warns:
        RangeWarning: If the tube, fc or the beam's depth is outside the range of the paper's study.

    Examples:
        >>> section = fs.circular_cft(400, 12, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> print(f"{fs.panel_zone(section, beam_depth=500).Qy / 1e3:.0f} kN")
        3607 kN
    """
    tube, steel, concrete = plain_tube(section, "panel_zone")
    height, N = positive("beam_depth", beam_depth), finite("N", N)
    depth = tube.D - 2 * tube.t if core_depth is None else positive("core_depth", core_depth)
    if not tube.D / 2 < depth <= tube.D or (tube.shape == "circular" and depth <= 2 * tube.t):
        raise InputError(
            f"core_depth = {depth:g} does not suit a tube of D = {tube.D:g} and t = {tube.t:g}; "
            "it must be over half of D, and at most D."
        )
    printed = choice("strut", strut, ("scaled", "printed")) == "printed"
    circular = tube.shape == "circular"

    D_prime = _softening(tube, steel, concrete, depth)
    alpha = min(1.0, 0.105 * D_prime + 0.564)
    aspect = height / depth
    arch = Strut(tube, concrete.fc, depth, height, printed)
    if arch.slope(alpha) <= 0:
        raise InputError(
            f"beam_depth = {height:g} mm is too shallow for a strut to form in a core {depth:g} mm deep; "
            "give the distance between the centres of the beam's flanges, in mm."
        )
    for name, value, least, most in (("fc", concrete.fc, 29.4, 109.7), ("beam_depth / Dc", aspect, 0.75, 1.5)):
        if not 0.995 * least <= value <= 1.005 * most:
            warn(f"{name} = {value:.4g} is outside the {least:g} to {most:g} of Yonezawa et al.'s study.", RangeWarning)
    core_Qy = arch.shear(alpha)

    core_area = section.part("core").outline.area
    tube_area = section.properties.area - core_area
    tube_stress, core_stress = _axial_stresses(N, steel, tube_area, concrete, core_area)
    web_area = tube_area / 2 if circular else 2 * depth * tube.tw
    tube_K = steel.E * web_area / (2 * (1 + POISSON_STEEL))
    core_K = concrete.E * core_area / (2 * (1 + POISSON_CONCRETE))
    tube_Qy = web_area * math.sqrt((steel.fy**2 - tube_stress**2) / 3)
    tube_Qu = None if steel.fu is None else web_area * math.sqrt((steel.fu**2 - tube_stress**2) / 3)
    cracking = cracking_stress(concrete)
    core_Qcr = min(core_area * math.sqrt(cracking * (cracking + core_stress)), core_Qy)

    core_strains = [0.0, core_Qcr / core_K, max(_CORE_YIELD_STRAIN[tube.shape], core_Qy / core_K)]
    strain = np.unique([*core_strains, tube_Qy / tube_K, _LAST_STRAIN])
    tube_Q, core_Q = np.minimum(tube_K * strain, tube_Qy), np.interp(strain, core_strains, [0.0, core_Qcr, core_Qy])
    return PanelZone(
        method="Yonezawa et al." + (", printed strut" if printed and circular else ""),
        **{"N": N, "beam_depth": height, "core_depth": depth, "D_prime": D_prime, "alpha": alpha},
        **{"tube_K": tube_K, "tube_Qy": tube_Qy, "tube_Qu": tube_Qu, "tube_Q": tube_Q},
        **{"core_K": core_K, "core_Qcr": core_Qcr, "core_Qy": core_Qy, "core_Q": core_Q},
        strut_angle=math.degrees(math.atan(arch.slope(alpha))),
        Qy=tube_Qy + core_Qy,
        Qu=None if tube_Qu is None else tube_Qu + core_Qy,
        shear_strain=strain,
        Q=tube_Q + core_Q,
    )


def cracking_stress(concrete: Concrete) -> float:
    """Return the paper's tensile strength."""
    return 0.3 * math.sqrt(concrete.fc)


def _softening(tube: Tube, steel: Steel, concrete: Concrete, depth: float) -> float:
    """Return Sakino's D', by the paper's appendix, whose constants are for kgf/cm²."""
    fy, fc = steel.fy / KGF_PER_CM2, concrete.fc / KGF_PER_CM2
    if tube.shape == "circular":
        pressure = 0.652 * 2 * tube.t / (depth - 2 * tube.t) * fy / 23
    else:
        width, inner_depth = tube.B - 2 * tube.tw, tube.D - 2 * tube.t
        steel_ratio = tube.B * tube.D / (width * inner_depth) - 1
        pressure = steel_ratio / 2 * min(fy, _MOST_HOOP_STRESS) * min(tube.t / width, tube.tw / inner_depth)
    return 1.5 - 1.68e-3 * fc + 0.75 * math.sqrt(pressure)


def _axial_stresses(
    N: float, steel: Steel, tube_area: float, concrete: Concrete, core_area: float
) -> tuple[float, float]:
    """Share N between tube and core by their elastic stiffness; the tube alone takes tension."""
    stiffness = steel.E * tube_area + concrete.E * core_area
    limits = -steel.fy * tube_area, stiffness * min(steel.fy / steel.E, concrete.fc / concrete.E)
    if not limits[0] < N < limits[1]:
        raise CapacityError(
            f"N = {N / 1e3:.1f} kN yields the panel before any shear acts. Keep it between {limits[0] / 1e3:.1f} kN "
            f"(tension) and {limits[1] / 1e3:.1f} kN, or thicken the tube.",
            limits,
        )
    return (N / tube_area, 0.0) if N < 0 else (steel.E * N / stiffness, concrete.E * N / stiffness)
