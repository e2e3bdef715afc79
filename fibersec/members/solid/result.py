"""The result of `solid_panel`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import FORCE, LENGTH, ROTATION
from fibersec._outputs import Output
from fibersec._tabular import sampled
from fibersec.errors import InputError
from fibersec.members.panel_zone import PanelShear, PanelZone

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes


class SolidPanel(PanelShear):
    """The shear curve of a panel zone, from a solid analysis.

    Attributes:
        shear_strain: The mean shear strain of the panel at each step, in radians.
        Q (N): The shear force at each step, which is `tube_Q` + `core_Q`.
        tube_Q (N): The shear force in the tube, summed from its stresses.
        core_Q (N): The shear force in the core, summed from its stresses.
        Q_max (N): The greatest value of `Q`.
        core_Q_max (N): The greatest value of `core_Q`.
        core_peak_strain: The shear strain at `core_Q_max`.
        peak_reached: Whether the core's shear passed its peak. If not, `core_Q_max` and `alpha` are lower bounds.
        alpha: The α with which the strut of `panel_zone` carries `core_Q_max`. It is None if there is no such α.
        K (N): The shear stiffness in the first step, per radian.
        completed: Whether the analysis reached `max_strain`.
        formulas: The result of `panel_zone` for the same filled panel, for comparison.
        N (N): The axial force.
        beam_depth (mm): The distance between the centres of the beam's flanges.
    """

    Q_max: float
    core_Q_max: float
    core_peak_strain: float
    peak_reached: bool
    alpha: float | None
    K: float
    completed: bool
    formulas: PanelZone
    N: float
    beam_depth: float
    _model: dict[str, Any]
    _stress: Floats  # of each element of the core, at its peak

    _summary_outputs = (
        *(out.AXIAL_FORCE, Output("beam_depth", LENGTH), Output("Q_max", FORCE), Output("core_Q_max", FORCE)),
        *(Output("core_peak_strain", ROTATION), Output("alpha"), Output("peak_reached"), Output("completed")),
    )

    def _excerpt(self) -> pd.DataFrame:
        frame = self.to_frame()
        return sampled(frame, *frame.columns)

    def plot_compression(self, ax: Axes | None = None) -> Axes:
        """Draw the principal compressive stress in the middle plane of the core, at the core's greatest shear.

        Args:
            ax: The Matplotlib axes to draw on; those of a new figure by default.

        Returns:
            The axes.

        Raises:
            InputError: If the panel is not filled.
        """
        from fibersec.plots.stress import draw_principal_compression

        if not self._model["filled"]:
            raise InputError("This panel has no core to draw, because it was analysed with filled=False.")
        bottom, top = self._model["panel"]
        y = np.array([y for x, y in (self._model["points"][: len(self._model["end_weights"])]) if x == 0])
        middle = self._stress.reshape(top - bottom, -1, 6)[:, : len(y) - 1]
        values, vectors = np.linalg.eigh(middle[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]])
        z = np.array(self._model["levels"][bottom : top + 1])
        title = f"The core at a shear strain of {self.core_peak_strain:.2%}; the top is pushed to the right"
        return draw_principal_compression(ax, y, z, np.maximum(-values[..., 0], 0), vectors[..., 1:, 0], title)

    def __repr__(self) -> str:
        alpha = "" if self.alpha is None else f", alpha {self.alpha:.2f}{'' if self.peak_reached else ' or more'}"
        stop = "" if self.completed else f", stopped at a shear strain of {self.shear_strain[-1]:.4f}"
        return (
            f"SolidPanel(Q max {self.Q_max / 1e3:.4g} kN, core {self.core_Q_max / 1e3:.4g} kN{alpha}, "
            f"N {self.N / 1e3:.6g} kN, {self.method}{stop})"
        )
