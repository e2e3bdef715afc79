"""A number that differs from row to row of a group, and the functions that take it as they take a float.

`if`, `min` and `max` work on it, but split the group where its rows disagree; `math` and `float` split it by value.
The functions here do not split it, so they belong wherever rows often differ.
"""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fibersec._row_group import NotCovered, RowGroup, current_group
from fibersec._warnings import warn
from fibersec.errors import FibersecWarning

_ELEMENTWISE = (np.where, np.clip)
_SINGLE_VALUES = (float, int, str, np.generic)


def _operator(function: Callable[..., Any], *, reflected: bool = False, counts: bool = False) -> Any:
    """Return the method for an operator. One that `counts` takes True as 1, as Python does and NumPy does not."""

    def method(self: Varying, other: Any) -> Any:
        if type(other) is Varying:
            other = other.values
        elif isinstance(other, np.ndarray):
            other = _operand(other)
        elif self.values.dtype == object:  # or Python would call two texts unequal without a look
            raise NotCovered
        elif not isinstance(other, float | int | np.number | np.bool_):
            return NotImplemented
        own = self.values.astype(np.intp) if counts and self.values.dtype == bool else self.values
        return Varying(function(other, own) if reflected else function(own, other))

    return method


def _both_ways(function: Callable[..., Any], *, counts: bool = True) -> tuple[Any, Any]:
    return _operator(function, counts=counts), _operator(function, reflected=True, counts=counts)


def _power(base: Any, exponent: Any) -> Any:
    # `np.power` may round otherwise than a float's power does.
    return np.square(base) if type(exponent) is int and exponent == 2 else np.float_power(base, exponent)


class Varying:
    """One value for each row of the current group, on the last axis of `values`.

    It is no array: it cannot be indexed, summed or mixed with one, since code for a single section would then
    combine different rows in silence. `measured` says that its unit is settled, as for a job's `Measured`.
    """

    __slots__ = ("measured", "values")

    def __init__(self, values: NDArray[Any], *, measured: bool = False) -> None:
        self.values, self.measured = values, measured

    __add__, __radd__ = _both_ways(np.add)
    __sub__, __rsub__ = _both_ways(np.subtract)
    __mul__, __rmul__ = _both_ways(np.multiply)
    __truediv__, __rtruediv__ = _both_ways(np.divide)
    __mod__, __rmod__ = _both_ways(np.remainder)
    __pow__, __rpow__ = _both_ways(_power)
    __and__, __rand__ = _both_ways(np.bitwise_and, counts=False)
    __or__, __ror__ = _both_ways(np.bitwise_or, counts=False)
    __lt__, __le__, __gt__, __ge__ = map(_operator, (np.less, np.less_equal, np.greater, np.greater_equal))
    __eq__, __ne__ = _operator(np.equal), _operator(np.not_equal)

    def __neg__(self) -> Varying:
        return Varying(-self.values)

    def __abs__(self) -> Varying:
        return Varying(np.abs(self.values))

    def __round__(self, digits: int | None = None) -> Any:
        return round(float(self)) if digits is None else Varying(np.round(self.values, digits))

    def __bool__(self) -> bool:
        return self._group().decide(self.values.astype(bool, copy=False))

    def __float__(self) -> float:
        return float(self._one_value())

    def __int__(self) -> int:
        return int(self._one_value())

    def __index__(self) -> int:
        return self._one_value().__index__()

    def __hash__(self) -> int:
        return hash(self._one_value())

    def __repr__(self) -> str:
        return repr(self._one_value()) if current_group() else f"Varying({self.values!r})"

    def __format__(self, form: str) -> str:
        return self._group().mark(self.values, form)

    def __array__(self, dtype: Any = None, copy: Any = None) -> NDArray[Any]:
        return np.array(self._one_value(), dtype=dtype)

    def __array_ufunc__(self, function: np.ufunc, way: str, *inputs: Any, **options: Any) -> Varying:
        if way != "__call__" or options or function.signature or function.nout > 1:
            raise NotCovered
        return Varying(function(*map(_operand, inputs)))

    def __array_function__(self, function: Any, types: Any, inputs: Any, options: Any) -> Any:
        if function is np.ndim:
            return 0
        if function not in _ELEMENTWISE or len(inputs) != 3 or options:
            raise NotCovered
        return Varying(function(*map(_operand, inputs)))

    def _one_value(self) -> Any:
        return self._group().one_value(self.values)

    def _group(self) -> RowGroup:
        if (group := current_group()) is None or self.values.shape != (group.count,):
            raise NotCovered
        return group


def _operand(value: Any) -> Any:
    if type(value) is Varying:
        return value.values
    if isinstance(value, _SINGLE_VALUES) or (isinstance(value, np.ndarray) and not value.ndim):
        return value
    raise NotCovered


def unwrapped(value: Any) -> Any:
    """Return a varying number as an array with one entry a row, and anything else as it is."""
    return value.values if type(value) is Varying else value


def wrapped(value: Any) -> Any:
    """In a group, return an array with one entry a row as a varying number. Return anything else as it is."""
    return Varying(value) if current_group() and isinstance(value, np.ndarray) and value.ndim else value


def varies(rows: Iterable[Sequence[Any]]) -> bool:
    """Return whether any entry of a table is a varying number."""
    return current_group() is not None and any(type(entry) is Varying for row in rows for entry in row)


def stacked(rows: Sequence[Sequence[Any]]) -> NDArray[np.float64]:
    """Return a table of numbers once for each row of the group, on a new first axis of length 1 if there is none."""
    if (group := current_group()) is None:
        return np.array([rows], dtype=np.float64)
    table = np.empty((len(rows), len(rows[0]), group.count))
    for i, row in enumerate(rows):
        for j, entry in enumerate(row):
            table[i, j] = unwrapped(entry)
    return np.ascontiguousarray(table.transpose(2, 0, 1))


def per_section(values: NDArray[Any]) -> Any:
    """Return an array along the first axis of `stacked` as a varying number, or outside a group as its one value."""
    return Varying(values) if current_group() else values.item()


def sqrt(x: Any) -> Any:
    """Return the square root."""
    return Varying(np.sqrt(x.values)) if type(x) is Varying else math.sqrt(x)


def exp(x: Any) -> Any:
    """Return e^x. NumPy's serves a float too, so that a row has the same digits alone and in a group."""
    return np.exp(x) if type(x) is Varying else float(np.exp(x))


def asin(x: Any) -> Any:
    """Return the arcsine, in the same way."""
    return np.arcsin(x) if type(x) is Varying else float(np.arcsin(x))


def hypot(x: Any, y: Any) -> Any:
    """Return the length of a vector."""
    return sqrt(x * x + y * y)


def least(*values: Any) -> Any:
    """Return the least value."""
    return functools.reduce(np.minimum, values) if Varying in map(type, values) else min(values)


def greatest(*values: Any) -> Any:
    """Return the greatest value."""
    return functools.reduce(np.maximum, values) if Varying in map(type, values) else max(values)


def where(condition: Any, yes: Any, no: Any) -> Any:
    """Return `yes` where the condition holds, and else `no`."""
    return np.where(condition, yes, no) if type(condition) is Varying else yes if condition else no


def pick(options: Sequence[str], index: Any) -> Any:
    """Return the text at an index, which may be a number, an array or a varying number."""
    if isinstance(index, int):
        return options[index]
    texts = np.array(options, dtype=object)[np.asarray(unwrapped(index), dtype=np.intp)]
    return Varying(texts) if type(index) is Varying else texts


def is_close(a: Any, b: Any, tolerance: float = 1e-9) -> Any:
    """Return whether two numbers differ by at most a share of the greater."""
    return abs(a - b) <= tolerance * greatest(abs(a), abs(b))


def anywhere(condition: Any) -> bool:
    """Return whether a condition holds for any row."""
    if type(condition) is not Varying:
        return bool(condition)
    return bool((condition.values & condition._group().present).any())


def warn_where(condition: Any, message: Callable[[], str], category: type[Warning] = FibersecWarning) -> None:
    """Warn the rows for which a condition holds."""
    if anywhere(condition):
        mark = condition._group().mark(condition.values, None) if type(condition) is Varying else ""
        warn(message() + mark, category)
