"""Whether a folder's rows still stand: which failed cases to run again, and whether saved results repeat."""

from __future__ import annotations

import builtins
import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from fibersec.studies.rows import OWN_COLUMNS

_RECHECKED = 3
_TOLERANCE = 1e-6  # another processor rounds differently
# Errors that come of the machine's state, and not of the case.
_PASSING = ["UnpicklingError"] + [
    name
    for name, kind in vars(builtins).items()
    if isinstance(kind, type) and issubclass(kind, (OSError, MemoryError, EOFError, ImportError))
]

Rerun = Callable[[NDArray[np.int64]], pa.Table]


def to_retry(saved: pa.Table, every_failure: bool) -> NDArray[np.int64]:
    """Return the numbers of the failed cases: all of them, or those that the machine was to blame for."""
    errors = saved["error"].cast(pa.string())
    failed = pc.is_valid(errors) if every_failure else pc.match_substring_regex(errors, f"^({'|'.join(_PASSING)})\\b")
    return saved["case"].filter(failed).to_numpy()


def changed_result(saved: pa.Table, rerun: Rerun, rerun_elsewhere: Rerun) -> str | None:
    """Run a few sound cases again, and describe a result that differs from the saved one.

    A result that differs between two new runs as well, such as a time or a process number, does not count.
    """
    sound = np.unique(saved["case"].filter(pc.is_null(saved["error"])).to_numpy())
    if not len(sound):
        return None
    numbers = np.unique(sound[np.linspace(0, len(sound) - 1, _RECHECKED).round().astype(int)])
    now = rerun(numbers)
    if differences := _differences(saved, now, numbers):
        unsteady = {name for _, name in _differences(now, rerun_elsewhere(numbers), numbers)}
        for (case, name), (before, after) in differences.items():
            if name not in unsteady:
                return f"case {case} was run again, and its {name} is {_shown(after)}, not {_shown(before)} as saved"
    return None


def _differences(old: pa.Table, new: pa.Table, numbers: NDArray[np.int64]) -> dict[tuple[int, str], tuple[Any, Any]]:
    """Return both values wherever a case's column differs."""
    found = {}
    for case in numbers.tolist():
        before, after = (table.filter(pc.equal(table["case"], case)) for table in (old, new))
        for name in ("error", *(name for name in after.column_names if name not in OWN_COLUMNS)):
            was, now = [None] * len(before), after[name]
            if name in before.column_names:
                was = before[name].to_pylist()
                if pa.types.is_string(before[name].type):  # as numbers do in a column that also holds text
                    now = now.cast(pa.string())
            if len(was) != len(now) or not all(map(_agree, was, now.to_pylist())):
                found[case, name] = was, now.to_pylist()
    return found


def _agree(a: Any, b: Any) -> bool:
    if isinstance(a, (int, float)) and isinstance(b, (int, float)):
        return math.isclose(a, b, rel_tol=_TOLERANCE)
    return bool(a == b)


def _shown(values: list[Any]) -> str:
    return f"{values[0] if len(values) == 1 else values!r:.200}"
