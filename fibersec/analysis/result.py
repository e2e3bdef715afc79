"""What every result offers."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, ClassVar

from fibersec._outputs import Output
from fibersec._tabular import Tabular

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(Tabular):
    """The base of every result of an analysis.

    A result is immutable, and its attributes are in N, mm and MPa. It can be pickled, and read again by the same
    version of fibersec. `to_frame` gives its table, `summary` gives the main numbers that a job reports, and `plot`
    draws it. `to_frame` and `summary` take `units="US"`.

    Attributes:
        method: The name of the method, or of the laws, that gave the result.
    """

    method: str
    _axes: ClassVar[tuple[Output, Output]]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the result.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        return self._curve(ax, self.method)

    def _curve(self, ax: Axes | None, label: str, **style: object) -> Axes:
        from fibersec.plots.style import output_curve

        x, y = self._axes
        return output_curve(ax, x, x.of(self), y, y.of(self), label=label, **style)

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(index=False, max_rows=12, float_format="{:.6g}".format)
        return f"<p>{html.escape(repr(self))}</p>{table}"
