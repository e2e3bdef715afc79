"""The outputs that results declare, and those that several results share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

from fibersec import _dimensions as dimensions
from fibersec._dimensions import NUMBER, Dimension


class Output(NamedTuple):
    """One quantity of a result. `source` is its attribute, if that is not `name`, or a function of the result.

    `label` is for an axis. The unit goes before its first comma, as in "N (kN), compression positive".
    """

    name: str
    dimension: Dimension = NUMBER
    label: str = ""
    source: str | Callable[[Any], Any] = ""

    def of(self, result: Any) -> Any:
        """Return the value in N, mm and MPa."""
        return self.source(result) if callable(self.source) else getattr(result, self.source or self.name)

    @property
    def axis_label(self) -> str:
        """The label, with the unit that is being shown."""
        title, comma, note = (self.label or self.name.replace("_", " ")).partition(",")
        symbol = self.dimension.axis_unit().symbol.replace("°", "degrees")
        return f"{title} ({symbol}){comma}{note}" if symbol else title + comma + note

    def on_axis(self, values: Any) -> Any:
        """Return values in the unit of `axis_label`."""
        return values / self.dimension.axis_unit().size


METHOD = Output("method")
AXIAL_FORCE = Output("N", dimensions.FORCE, "N, compression positive")
M, MX, MY = (Output(name, dimensions.MOMENT) for name in ("M", "Mx", "My"))
ANGLE = Output("angle", dimensions.ANGLE, "Direction of the moment")
NA_ANGLE = Output("na_angle", dimensions.ANGLE)
CURVATURE = Output("curvature", dimensions.CURVATURE, "Curvature")
PLANE = Output("eps0"), Output("kx", dimensions.CURVATURE), Output("ky", dimensions.CURVATURE)
STRAIN = Output("strain", dimensions.STRAIN, "Strain, compression positive")
STRESS = Output("stress", dimensions.STRESS, "Stress")
X, Y, L = (Output(name, dimensions.LENGTH) for name in "xyL")
# Whichever of the two angles was given. A result holds it in the dict `_given`, and an Ellipsis leaves a column out.
GIVEN_DIRECTION = (
    ANGLE._replace(source=lambda result: result._given.get("angle", ...)),
    NA_ANGLE._replace(source=lambda result: result._given.get("na_angle", ...)),
)
