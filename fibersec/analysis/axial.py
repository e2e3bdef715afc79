"""The axial load-strain curve."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats, finite_array
from fibersec._dimensions import (
    FORCE,
    STRAIN,
    Strains,
)
from fibersec._frozen import cached_property, read_only
from fibersec._outputs import Output
from fibersec.analysis.result import Result
from fibersec.analysis.scatter import REPORTED, has_interval, ratio_range
from fibersec.errors import InputError
from fibersec.materials.law import FAR_STRAIN
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, require_section
from fibersec.solvers.paths import MAX_STRAIN, AxialPeak, Paths

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def axial_curve(section: Section, strain: Strains | None = None, *, max_strain: float = MAX_STRAIN) -> AxialCurve:
    """Return the axial force against uniform strain, as in a stub-column test, with the section's own laws.

    Args:
        section: The section to analyse.
        strain: A list of strains at which to find the force, in place of a curve from zero to `max_strain`. Tension is
            negative.
        max_strain: The strain at which the curve ends, including any initial strain.

    Returns:
        An `AxialCurve`, with the arrays `strain` and `N`, and the peak force `N_max` in N.

    Raises:
        InputError: If an argument is not valid, such as a strain above 1.

    Examples:
        >>> section = fs.rectangular_cft(400, 400, 12, r=30, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> curve = fs.axial_curve(section.with_model("sakino"), max_strain=0.01)
        >>> print(f"{curve.N_max / 1e3:.0f} kN at a strain of {curve.strain_at_peak:.4f}")
        13275 kN at a strain of 0.0027
    """
    paths = Paths.of(require_section(section), max_strain)
    warn_of_ignored_stiffness(section)
    if strain is None:
        peak = paths.axial_peaks[1]
        strains = paths.axial_strains(paths.strain_range[1])
        return AxialCurve(paths, np.union1d(strains[np.abs(strains - peak.strain) > 1e-9], peak.strain))
    strains = np.atleast_1d(finite_array("strain", strain))
    if strains.ndim != 1 or not len(strains):
        raise InputError(f"strain has shape {strains.shape}; give one strain, or a list of them.")
    if abs(strains[i := int(np.abs(strains).argmax())]) > FAR_STRAIN:
        raise InputError(f"strain[{i}] = {strains[i]:g} is beyond 1; strains are ratios, such as 0.01, not % or ‰.")
    return AxialCurve(paths, strains)


class AxialCurve(Result):
    """The axial force against uniform strain.

    Attributes:
        section: The section that was analysed.
        strain: The uniform strain at each point, compression positive.
        N (N): The axial force at each point.
        Mx (N mm): The moment about x that keeps the section straight, at each point.
        My (N mm): The moment about y that keeps the section straight, at each point.
        parts (N): The axial force of each part at each point, as a dict by the part's name.
        N_max (N): The peak force between zero and the greatest strain. It does not depend on where the points lie. It
            is negative for a curve that is only in tension.
        strain_at_peak: The strain at which `N_max` is first reached.
        peak_reached: False if the curve never falls from `N_max`, because it ends on a plateau or is still rising.
    """

    section: Section
    strain: Floats
    N: Floats
    Mx: Floats
    My: Floats
    _paths: Paths

    _axes = Output("strain", STRAIN, "Axial strain, compression positive"), out.AXIAL_FORCE
    _outputs = out.METHOD, *_axes, out.MX, out.MY
    _summary_outputs = (
        Output("N_max", FORCE),
        Output("strain_at_N_max", source="strain_at_peak"),
        Output("peak_reached"),
    )

    def __init__(self, paths: Paths, strain: Floats) -> None:
        N, Mx, My = map(read_only, paths.section.forces(strain))
        self._set(section=paths.section, method=paths.label, strain=read_only(strain), N=N, Mx=Mx, My=My, _paths=paths)

    @property
    def parts(self) -> dict[str, Floats]:
        """Each part's axial force, by name."""
        forces = self._paths.part_forces(np.outer(self.strain, [1.0, 0.0, 0.0]))
        return {part.name: read_only(forces[:, i, 0]) for i, part in enumerate(self.section.parts)}

    @property
    def N_max(self) -> float:
        """The peak force between zero and the greatest strain, wherever the points lie.

        It is negative for a curve that is only in tension.
        """
        return self._peak.N

    @property
    def strain_at_peak(self) -> float:
        """The strain at which `N_max` is first reached."""
        return self._peak.strain

    @property
    def peak_reached(self) -> bool:
        """False if the curve never falls from `N_max`: it ends on a plateau, or still rising."""
        return self._peak.reached

    def interval(self, level: float = REPORTED) -> tuple[float, float]:
        """Return the range in which stub-column tests would have their peak load.

        The range is for the peak of the whole curve, even if this curve ends before that peak. The limits are not
        design values.

        Args:
            level: The fraction of tests that the range holds, above 0 and at most 0.99.

        Returns:
            The lower and the upper limit, in N.

        Raises:
            InputError: If the section does not have the calibrated model.
        """
        low, high = ratio_range(self.section, level, {"axial": 1.0})
        peak = axial_curve(self.section).N_max
        return low * peak, high * peak

    def _interval_output(self) -> Output | None:
        """Return the output whose interval a job reports, if one is known."""
        is_whole = has_interval(self.section) and math.isclose(self.N_max, axial_curve(self.section).N_max)
        return Output("N_max", FORCE) if is_whole else None

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the curve, and the share of each part.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            label: The curve's name in the legend. With a label the parts are not drawn, so that several curves can be
                compared.

        Returns:
            The axes.
        """
        from fibersec.plots.style import output_curves

        forces = {label: self.N} if label else {f"total ({self.method})": self.N} | self.parts
        return output_curves(ax, *self._axes, {name: (self.strain, N) for name, N in forces.items()})

    def __repr__(self) -> str:
        return (
            f"AxialCurve({self.method}: {len(self.strain)} points, N_max = {self.N_max / 1e3:.1f} kN at a strain of "
            f"{self.strain_at_peak:.4g}{'' if self.peak_reached else ', with no fall after it'})"
        )

    def _columns(self) -> dict[str, Any]:
        return super()._columns() | {FORCE.column(f"{name}_N"): N / FORCE.si.size for name, N in self.parts.items()}

    @cached_property
    def _peak(self) -> AxialPeak:
        end = float(self.strain.max() if self.strain.max() > 0 else self.strain.min())
        return self._paths.axial_peak(end) if end else AxialPeak(0.0, float(self.N[0]), False)
