"""Checks of users' arguments, with messages that name the value and the remedy."""

from __future__ import annotations

import difflib
import math
import operator
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fibersec._row_group import current_group
from fibersec._varying import Varying, unwrapped
from fibersec._warnings import warn as warn
from fibersec.errors import InputError

Floats = NDArray[np.float64]


def finite(name: str, value: Any) -> float:
    """Return `value` as a finite float."""
    if type(value) in (float, int) and -1e300 < value < 1e300:
        return float(value)
    if type(value) is Varying:
        return Varying(value.values) if abs(value) < math.inf else finite(name, float(value))  # type: ignore[return-value]
    try:
        if isinstance(value, (bool, str, bytes)) or hasattr(value, "units"):
            raise TypeError
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} = {value!r} is not a number; give one number, in N, mm or MPa.") from None
    if not math.isfinite(number):
        raise InputError(f"{name} = {number} is not finite; give a finite number.")
    return number


def positive(name: str, value: Any) -> float:
    """Return `value` as a float above zero."""
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} = {number:g} must be greater than zero.")
    return number


def non_negative(name: str, value: Any) -> float:
    """Return `value` as a float of zero or more."""
    number = finite(name, value)
    if number < 0:
        raise InputError(f"{name} = {number:g} must be zero or more.")
    return number


def count(name: str, value: Any, least: int, most: int) -> int:
    """Return `value` as a whole number from `least` to `most`."""
    try:
        whole = operator.index(value)
    except TypeError:
        number = float(finite(name, value))
        if not number.is_integer():
            raise InputError(f"{name} = {number:g} must be a whole number.") from None
        whole = int(number)
    if not least <= whole <= most:
        raise InputError(f"{name} = {whole:,} is outside its limits; give from {least:,} to {most:,}.")
    return whole


def flag(name: str, value: Any) -> bool:
    """Return `value` if it is True or False. Text such as "no" would otherwise count as true."""
    if np.ndim(value) or value not in (True, False):
        raise InputError(f"{name} = {value!r:.60} must be True or False.")
    return bool(value)


def finite_array(name: str, value: Any, *, copy: bool = True) -> Floats:
    """Return `value` as an array of finite floats; a copy is contiguous and writable, as kernels need."""
    try:
        if value is None or isinstance(value, (bool, str, bytes)) or hasattr(value, "units"):
            raise TypeError
        if hasattr(value, "dtype") and (np.iscomplexobj(value) or np.any(getattr(value, "_mask", False))):
            raise TypeError
        array = np.array(value, dtype=np.float64, order="C") if copy else np.asarray(value, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} = {value!r:.60} is not a number or an array of numbers; use N, mm and MPa.") from None
    if not np.isfinite(array).all():
        index = np.argwhere(~np.isfinite(np.atleast_1d(array)))[0]
        place = f"[{', '.join(map(str, index))}]" if array.ndim else ""
        raise InputError(f"{name}{place} = {np.atleast_1d(array)[tuple(index)]} is not finite; give finite numbers.")
    return array


def broadcast(**named: Any) -> tuple[tuple[int, ...], list[Floats]]:
    """Check numbers or arrays, and return their common shape and a flat copy of each at that size.

    In a group of rows there is one point a row.
    """
    if group := current_group():
        return (group.count,), [np.full(group.count, unwrapped(finite(name, value))) for name, value in named.items()]
    arrays = [np.array((finite(name, value),)) for name, value in named.items() if isinstance(value, (float, int))]
    if len(arrays) == len(named):
        return (), arrays
    arrays = [finite_array(name, value) for name, value in named.items()]
    shape = common_shape(dict(zip(named, arrays, strict=True)))
    return shape, [a.ravel() if a.shape == shape else np.full(shape, a).ravel() for a in arrays]


def common_shape(arrays: dict[str, Floats]) -> tuple[int, ...]:
    """Return the shape that the named arrays broadcast to."""
    try:
        return np.broadcast(*arrays.values()).shape
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError(f"The shapes {shapes} do not match; give equal lengths or single values.") from None


def suggest(word: object, options: Iterable[str]) -> str:
    """Return a sentence or two that name the nearest of `options`, and then all of them."""
    by_lower = {option.lower(): option for option in options}
    nearest = difflib.get_close_matches(str(word).lower(), by_lower, n=1, cutoff=0.5)
    hint = f"Did you mean {by_lower[nearest[0]]!r}? " if nearest else ""
    return f"{hint}Choose from: {', '.join(by_lower.values())}."


def choice(name: str, value: Any, options: Collection[str]) -> str:
    """Return the option that `value` spells, in any letter case and with `_` or a space for `-`."""
    if isinstance(value, str):
        if value in options:
            return value
        spelling = value.strip().lower().replace("_", "-").replace(" ", "-")
        for option in options:
            if option.lower().replace("_", "-").replace(" ", "-") == spelling:
                return option
    raise InputError(f"{name} = {value!r} is not known. {suggest(value, options)}")
