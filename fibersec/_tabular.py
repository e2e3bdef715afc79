"""Tables whose column names end in their units."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from fibersec._checks import choice
from fibersec._dimensions import SYSTEMS, convert_column
from fibersec._frozen import Frozen
from fibersec._outputs import Output

if TYPE_CHECKING:
    import pandas as pd


class Tabular(Frozen):
    """An immutable object that declares its outputs once. Attributes are in N, mm and MPa.

    `_outputs` are the columns of its table, and `_summary_outputs` its main numbers.
    """

    _outputs: ClassVar[tuple[Output, ...]] = ()
    _summary_outputs: ClassVar[tuple[Output, ...]] = ()

    def to_frame(self, units: str = "SI") -> pd.DataFrame:
        """Return the result as a table.

        Args:
            units: The system of units: "SI" (kN, kNm, mm and MPa) or "US" (kip, kip-ft, in and ksi).

        Returns:
            A pandas `DataFrame`. The name of each column ends in its unit, as in `M_kNm`.
        """
        return frame_of(self._columns(), units)

    def summary(self, units: str = "SI") -> dict[str, Any]:
        """Return the main numbers, as a job and a study report them.

        Args:
            units: The system of units: "SI" (kN, kNm, mm and MPa) or "US" (kip, kip-ft, in and ksi).

        Returns:
            A dict. Each key ends in its unit, as in `M_kNm`.
        """
        values = columns_of(self, self._summary_outputs or self._outputs)
        return in_units({name: np.nan if value is None else value for name, value in values.items()}, units)

    def _columns(self) -> dict[str, Any]:
        """Return the table's columns, in SI units. A single value fills its column, and None leaves it out."""
        return columns_of(self, self._outputs)

    def _excerpt(self) -> pd.DataFrame | None:
        """Return a small table for the report, beyond the summary."""
        return None


def columns_of(result: Any, outputs: Iterable[Output], prefix: str = "") -> dict[str, Any]:
    """Return the attributes of `result` that `outputs` name, in SI units, under the names of their columns."""
    columns = {}
    for output in outputs:
        if (value := output.of(result)) is not ...:
            size = output.dimension.si.size
            columns[prefix + output.dimension.column(output.name)] = (
                value if value is None or size == 1 else value / size
            )
    return columns


def frame_of(columns: Mapping[str, Any], units: str = "SI") -> pd.DataFrame:
    """Return columns as a DataFrame."""
    import pandas as pd

    flat = {name: np.ravel(value) if np.ndim(value) else value for name, value in columns.items() if value is not None}
    return convert_frame(pd.DataFrame(flat, index=None if any(map(np.ndim, flat.values())) else [0]), units)


def sampled(frame: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Return about ten evenly spaced rows of a curve, its ends among them."""
    every = math.ceil((len(frame) - 1) / 10) or 1
    return frame.iloc[[*range(0, len(frame) - 1, every), -1]][list(columns)]


def in_units(row: Mapping[str, Any], units: str) -> dict[str, Any]:
    """Return a row in SI units, whose names end in their units, in "SI" or "US" units."""
    if choice("units", units, SYSTEMS) == "SI":
        return dict(row)
    converted = {}
    for name, value in row.items():
        twin, factor = convert_column(name, "US")
        converted[twin] = value if twin == name or value is None or isinstance(value, str) else value * factor
    return converted


def convert_frame(frame: pd.DataFrame, units: str) -> pd.DataFrame:
    """Return a table in SI units, whose column names end in their units, in "SI" or "US" units."""
    import pandas as pd

    if choice("units", units, SYSTEMS) == "SI":
        return frame
    converted, names = frame.copy(), list(frame.columns)
    for i, name in enumerate(names):
        twin, factor = convert_column(str(name), "US")
        if twin != str(name) and pd.api.types.is_numeric_dtype(frame.iloc[:, i]):
            converted.isetitem(i, (frame.iloc[:, i] * factor).array)
            names[i] = twin
    return converted.set_axis(names, axis="columns")
