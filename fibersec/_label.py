"""How a method, a law or a model names itself, and what its arguments measure."""

from __future__ import annotations

import dataclasses
import functools
import inspect
import sys
from collections.abc import Callable, Iterator
from typing import Any, get_args

from fibersec._dimensions import NUMBER, Dimension, shown_in
from fibersec._varying import Varying


def name_with_options(choice: Any, *, with_units: bool = False) -> str:
    """Return `choice.name`, with those of its dataclass fields that differ from their defaults."""
    fields: tuple[Any, ...] = dataclasses.fields(choice) if dataclasses.is_dataclass(choice) else ()
    changed = (field.name for field in fields if getattr(choice, field.name) != field.default)
    shown = ", ".join(f"{name}={_option(choice, name, with_units)}" for name in changed)
    return f"{choice.name} ({shown})" if shown else choice.name


def label_with_units(choice: Any, units: str | None = None) -> str:
    """Return a method's label with the units of its options, as in "aij (L=4000 mm)"."""
    with shown_in(units):
        return name_with_options(choice, with_units=True) if choice.label == name_with_options(choice) else choice.label


def name_in_words(name: str) -> str:
    """Return the name of a key or an output as a person reads it."""
    return "neutral axis" if name == "na_angle" else name.replace("_", " ")


def in_words(value: Any, dimension: Dimension = NUMBER) -> str:
    """Return a value as a person reads it: a number with its unit, yes or no, or an object's label."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    is_number: bool = isinstance(value, float | int | Varying)
    return dimension.words(value) if is_number else getattr(value, "label", None) or str(value)


def _option(choice: Any, name: str, with_unit: bool) -> str:
    if not isinstance(value := getattr(choice, name), float | Varying):
        return str(value)
    return in_words(value, dimension_in(argument_types(choice.__class__).get(name)) if with_unit else NUMBER)


@functools.cache
def argument_types(function: Callable[..., Any]) -> dict[str, Any]:
    """Return the annotation of each argument of a function or class. One that cannot be evaluated is left out."""
    types = {}
    for name, argument in inspect.signature(function).parameters.items():
        # A dataclass may take a field from a base in another module.
        bases = getattr(function, "__mro__", ())
        owner = next((base for base in bases if name in vars(base).get("__annotations__", ())), function)
        names = getattr(owner, "__globals__", None) or vars(sys.modules[owner.__module__])
        try:
            types[name] = eval(argument.annotation, names) if type(argument.annotation) is str else argument.annotation
        except NameError:
            continue
    return types


def dimension_in(annotation: Any) -> Dimension:
    """Return the dimension that a type such as `Length | None` carries."""
    return next((part for part in parts_of(annotation) if isinstance(part, Dimension)), NUMBER)


def parts_of(annotation: Any) -> Iterator[Any]:
    """Yield a type, and all the types and notes within it."""
    yield annotation
    for argument in get_args(annotation):
        yield from parts_of(argument)
