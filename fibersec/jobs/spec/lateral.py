"""The analysis of kind "cantilever": its history comes from a list, a protocol or a table."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np

from fibersec._checks import Floats, positive, warn
from fibersec._dimensions import Angle, Drifts, Force, Length
from fibersec.analysis.cyclic import cyclic_history
from fibersec.errors import InputError
from fibersec.files.tables.headers import Field
from fibersec.files.tables.table import Reading, Table
from fibersec.jobs.spec.raw import named_file
from fibersec.members import cantilever as library
from fibersec.members.protocols import PROTOCOLS, drift_protocol
from fibersec.section.section import Section

_FIELDS = (
    Field("drift", "number", "drift_ratio drift_percent rotation 変形角 部材角"),
    Field("displacement", "length", "disp delta deflection tip_displacement δ 変位"),
    Field("drift_across", "number"),
    Field("displacement_across", "length"),
    Field("N", "force", "axial axial_force axial_load 軸力", "P"),
    Field("M", "moment", "moment base_moment"),
    Field("H", "force", "force horizontal_force lateral lateral_force lateral_load V Q 水平力", "load F shear"),
)


class _Tabled(NamedTuple):
    drift: Floats
    N: Floats | float
    measured: tuple[Floats, Floats] | None = None


def cantilever(
    section: Section,
    L: Length,
    N: Force,
    angle: Angle = 0.0,
    *,
    folder: Path,
    history: Drifts | None = None,
    across: Drifts | None = None,
    amplitudes: Drifts | None = None,
    cycles: int | None = None,
    protocol: Annotated[str, PROTOCOLS] | None = None,
    up_to: float | None = None,
    file: str | None = None,
    steps: int = 40,
    **options: Any,
) -> Any:
    """Return the response of a cantilever to a history of drift.

    Args:
        history: The drifts at which the loading reverses. The history starts from zero. A single drift pushes the
            column in one direction.
        across: The drift at 90° to `angle`, for each entry of `history`. Give it for a path in two directions.
        amplitudes: The drift amplitudes of full cycles, in place of `history`. The history then ends at zero.
        cycles: The number of cycles at each amplitude; 1 by default.
        protocol: A standard cyclic loading protocol, in place of `history`.
        up_to: The greatest drift of the protocol. Each protocol has its own default.
        file: A CSV or xlsx table of drifts or displacements, in place of `history`. It may also give N for each row,
            and a measured M or H to plot beside the result. The path is relative to the folder of the job file.
        steps: The number of output rows from one reversal to the next.
    """
    if file is not None:
        given = _from_table(named_file(folder, file), positive("L", L), N)
    elif protocol is not None:
        given = _Tabled(drift_protocol(protocol, up_to, steps=steps), N)
    else:
        rows = [
            cyclic_history(amplitudes, cycles, turns=turns, steps=steps)
            for turns in (history, across)[: 1 + bool(across)]
        ]
        given = _Tabled(np.column_stack(rows) if across else rows[0], N)
    result = library.cantilever(section, L, given.drift, given.N, angle, **options)
    if not result.completed:
        warn(f"The history is not completed. {result.stop_message}")
    return result._with(_measured=given.measured)


cantilever.passes_on_to = library.cantilever  # type: ignore[attr-defined]


def _from_table(path: Path, L: float, N: float) -> _Tabled:
    table = Table(path, Reading(), _FIELDS)
    if not table.known.keys() & {"drift", "displacement"}:
        raise InputError(
            f"{table.source} has no column of drifts. Its columns are {table.listed_headers()}. "
            "Name a column 'drift', 'drift (%)' or 'displacement (mm)'."
        )
    for column, name in table.lookalikes():
        table.remark(f"The column {column.header!r} is not used. If it is {name}, rename it.")
    columns = {
        name: table.numbers(name, "%" if "percent" in column.name.lower() else None)
        for name, column in table.known.items()
    }
    for name, values in columns.items():
        for i in np.flatnonzero(np.isnan(values)).tolist() if name not in ("M", "H") else ():  # a gap in the plot
            table.faults[i] = table.faults[i] or [f"column {table.known[name].header!r} is empty; fill it in."]
    table.raise_faults()
    along, across = (
        columns.get(f"drift{way}", columns.get(f"displacement{way}", 0.0 * L) / L) for way in ("", "_across")
    )
    if N and "N" in columns:
        raise InputError(f"N is given both in the job and in {table.source}; keep one of them.")
    axial = columns.get("N", N)
    M = columns.get("M", (columns["H"] + axial * along) * L if "H" in columns else None)
    return _Tabled(
        np.column_stack(np.broadcast_arrays(along, across)), axial, None if M is None else (np.asarray(along), M)
    )
