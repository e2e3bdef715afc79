"""What every result offers."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING, ClassVar

from fibersec._outputs import Output
from fibersec._tabular import Tabular

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Result(Tabular):
    """An immutable result. Unless it draws itself, its plot is the curve of the two outputs in `_axes`."""

    method: str
    _axes: ClassVar[tuple[Output, Output]]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the result on `ax`, or on a new figure."""
        return self._curve(ax, self.method)

    def _curve(self, ax: Axes | None, label: str, **style: object) -> Axes:
        from fibersec.plots.style import output_curve

        x, y = self._axes
        return output_curve(ax, x, x.of(self), y, y.of(self), label=label, **style)

    def _repr_html_(self) -> str:
        table = self.to_frame().to_html(index=False, max_rows=12, float_format="{:.6g}".format)
        return f"<p>{html.escape(repr(self))}</p>{table}"
