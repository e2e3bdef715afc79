"""Immutability for sections, materials and results."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import FrozenInstanceError
from typing import TYPE_CHECKING, Any, Self, TypeVar

import numpy as np

T = TypeVar("T")


def read_only(value: T) -> T:
    """Lock an array against writing; anything else passes through."""
    if isinstance(value, np.ndarray):
        value.setflags(write=False)
    return value


class _CachedProperty:
    """`functools.cached_property` without its lock, which Python 3.11 shares among all instances of a class:
    it costs a microsecond a use, and makes threads that build different sections wait for each other."""

    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self.compute, self.__doc__ = compute, compute.__doc__

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        if instance is None:
            return self
        value = instance.__dict__[self.compute.__name__] = self.compute(instance)
        return value


if TYPE_CHECKING:
    from functools import cached_property as cached_property
else:
    cached_property = _CachedProperty


class Frozen:
    """An object whose attributes are set once, through `_set`. `cached_property` still works on it."""

    def _set(self, **values: Any) -> None:
        self.__dict__.update(values)

    def _with(self, **attributes: Any) -> Self:
        """Return a copy with attributes that need no checking. Cached values are copied too."""
        copy = object.__new__(type(self))
        copy._set(**vars(self) | attributes)
        return copy

    def __setattr__(self, name: str, value: Any) -> None:
        raise FrozenInstanceError(f"A {type(self).__name__} cannot be changed; make a new one to set {name}.")

    def __delattr__(self, name: str) -> None:
        self.__setattr__(name, None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickle drops an array's write lock.
        self.__dict__.update({name: read_only(value) for name, value in state.items()})
