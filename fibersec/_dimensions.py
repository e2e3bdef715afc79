"""What a number measures. An argument's type carries its dimension, and so does each output of a result."""

from __future__ import annotations

import contextlib
import contextvars
import functools
from collections.abc import Iterator
from typing import Annotated, NamedTuple

from numpy.typing import ArrayLike

SYSTEMS = ("SI", "US")
INCH, POUND, KILOGRAM_FORCE = 25.4, 0.45359237, 9.80665
POUND_FORCE = POUND * KILOGRAM_FORCE
KIP = 1e3 * POUND_FORCE

_SHOWN = contextvars.ContextVar("units", default="SI")


class Unit(NamedTuple):
    """`ending` ends a column's name, `symbol` is for people, and `size` is in N, mm, MPa or degrees."""

    ending: str
    symbol: str
    size: float = 1.0


class Dimension(NamedTuple):
    """A kind of quantity, with the units of its outputs. Plots take `plotted` in place of `si`, if there is one."""

    name: str
    si: Unit
    us: Unit
    plotted: Unit | None = None

    def unit(self, units: str | None = None) -> Unit:
        """Return the unit in "SI" or "US"; by default, in the system that is being shown."""
        return self.si if (units or _SHOWN.get()) == "SI" else self.us

    def column(self, name: str, units: str = "SI") -> str:
        """Return the name of a column that holds this quantity, such as M_kNm."""
        return f"{name}_{ending}" if (ending := self.unit(units).ending) else name

    def axis_unit(self) -> Unit:
        """Return the unit of a plot's axis."""
        return self.plotted if self.plotted and self.unit() == self.si else self.unit()

    def words(self, value: float, form: str = ".6g", units: str | None = None) -> str:
        """Return a value with its unit, as in "4300 kN"."""
        unit = self.unit(units)
        return f"{value / unit.size:z{form}}{'' if unit.symbol in ('', '°') else ' '}{unit.symbol}"


def _of_length(name: str, power: int, raised: str) -> Dimension:
    return Dimension(name, Unit(f"mm{power}", f"mm{raised}"), Unit(f"in{power}", f"in{raised}", INCH**power))


_NONE, _DEGREE, _RADIAN, _PERCENT = Unit("", ""), Unit("deg", "°"), Unit("rad", "rad"), Unit("", "%", 1e-2)
_KIP_FOOT, _KIP_INCH2 = KIP * 12 * INCH, Unit("kipin2", "kip-in²", KIP * INCH**2)
_PER_INCH, _PER_METRE = Unit("per_in", "1/in", 1 / INCH), Unit("per_m", "1/m", 1e-3)

NUMBER = Dimension("number", _NONE, _NONE)
STRAIN = Dimension("number", _NONE, _NONE, _PERCENT)
ANGLE = Dimension("angle", _DEGREE, _DEGREE)
ROTATION = Dimension("number", _RADIAN, _RADIAN, _PERCENT)
LENGTH = Dimension("length", Unit("mm", "mm"), Unit("in", "in", INCH))
AREA = _of_length("area", 2, "²")
MODULUS = _of_length("section modulus", 3, "³")
INERTIA = _of_length("second moment", 4, "⁴")
STRESS = Dimension("stress", Unit("MPa", "MPa"), Unit("ksi", "ksi", KIP / INCH**2))
FORCE = Dimension("force", Unit("kN", "kN", 1e3), Unit("kip", "kip", KIP))
MOMENT = Dimension("moment", Unit("kNm", "kNm", 1e6), Unit("kipft", "kip-ft", _KIP_FOOT))
CURVATURE = Dimension("curvature", Unit("per_mm", "1/mm"), _PER_INCH, _PER_METRE)
RIGIDITY = Dimension("rigidity", Unit("kNm2", "kNm²", 1e9), _KIP_INCH2)
MASS_PER_LENGTH = Dimension(
    "mass per length", Unit("kg_per_m", "kg/m", 1e-3), Unit("lb_per_ft", "lb/ft", POUND / (12 * INCH))
)
# Those that a column's name may end in. An ending comes before any other that is its tail.
_IN_COLUMNS = (
    Dimension("stiffness", Unit("kN_per_mm", "kN/mm", 1e3), Unit("kip_per_in", "kip/in", KIP / INCH)),
    Dimension("spring", Unit("kNm_per_rad", "kNm/rad", 1e6), Unit("kipft_per_rad", "kip-ft/rad", _KIP_FOOT)),
    MASS_PER_LENGTH,
    CURVATURE._replace(si=_PER_METRE),
    RIGIDITY._replace(si=Unit("Nmm2", "Nmm²")),
    *(CURVATURE, RIGIDITY, MOMENT, FORCE, STRESS, LENGTH, AREA, MODULUS, INERTIA, ANGLE, ROTATION),
)

Length = Annotated[float, LENGTH]
Size = Annotated[float, LENGTH, "size"]  # a length that cannot be zero
Area = Annotated[float, AREA]
Stress = Annotated[float, STRESS]
Force = Annotated[float, FORCE]
Moment = Annotated[float, MOMENT]
Angle = Annotated[float, ANGLE]
# One value for each case. In a job, each case has its own table of single values.
Forces = Annotated[ArrayLike, FORCE]
Moments = Annotated[ArrayLike, MOMENT]
Angles = Annotated[ArrayLike, ANGLE]
# A list that belongs to one case.
Curvatures = Annotated[ArrayLike, CURVATURE, "list"]
Stresses = Annotated[ArrayLike, STRESS, "list"]
Drifts = Annotated[ArrayLike, ROTATION, "list"]
Strains = Annotated[ArrayLike, STRAIN, "list"]


@functools.lru_cache(maxsize=4096)
def split_column(column: str) -> tuple[str, Dimension, Unit]:
    """Return the name, the dimension and the unit of a column: M_max_kNm is M_max, a moment in kNm."""
    for dimension in _IN_COLUMNS:
        for unit in (dimension.si, dimension.us):
            if column.endswith(f"_{unit.ending}"):
                return column.removesuffix(f"_{unit.ending}"), dimension, unit
    return column, NUMBER, _NONE


def convert_column(column: str, units: str) -> tuple[str, float]:
    """Return the name that a column in SI units has in "SI" or "US", and what to multiply it by."""
    name, dimension, unit = split_column(column)
    if units == "SI" or unit != dimension.si:
        return column, 1.0
    return dimension.column(name, units), unit.size / dimension.us.size


@contextlib.contextmanager
def shown_in(units: str | None) -> Iterator[None]:
    """Draw and label in "SI" or "US" units, within this block and this thread."""
    token = _SHOWN.set(units or _SHOWN.get())
    try:
        yield
    finally:
        _SHOWN.reset(token)
