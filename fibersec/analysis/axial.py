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
    """Return the axial force under uniform strain, as in a stub-column test, with the section's own laws.

    Args:
        strain: Your own strains, in place of a curve from zero. Tension is negative.
        max_strain: The strain at which the curve ends, initial strain included.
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
    """Axial force against uniform strain. `Mx` and `My` are the moments that keep the section straight."""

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
        """Return the range, in N, in which this share of stub tests would have their peak load.

        It needs the calibrated model. It is about the peak of the whole curve, wherever this one ends.
        """
        low, high = ratio_range(self.section, level, {"axial": 1.0})
        peak = axial_curve(self.section).N_max
        return low * peak, high * peak

    def _interval_output(self) -> Output | None:
        """Return the output whose interval a job reports, if one is known."""
        is_whole = has_interval(self.section) and math.isclose(self.N_max, axial_curve(self.section).N_max)
        return Output("N_max", FORCE) if is_whole else None

    def plot(self, ax: Axes | None = None, *, label: str | None = None) -> Axes:
        """Draw the curve and each part's share; with a `label`, the curve alone, to compare it with others."""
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
