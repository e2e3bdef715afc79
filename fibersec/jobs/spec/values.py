"""The kinds of value that a key may hold. Each reads its value, and describes it in the JSON Schema."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import GetJsonSchemaHandler, PlainValidator, TypeAdapter, ValidationError

from fibersec._checks import count, warn
from fibersec._dimensions import ANGLE, CURVATURE, FORCE, LENGTH, MOMENT, NUMBER, Dimension
from fibersec._varying import Varying, where
from fibersec.errors import InputError, UnitsWarning
from fibersec.files.numbers import plain, split_number
from fibersec.files.units import quantity
from fibersec.jobs.spec.raw import at, folded
from fibersec.section.bars import is_bar_name

Schema = dict[str, Any]

# Beyond these, geometry and solvers would overflow before they could say what is wrong.
_SMALLEST, _LARGEST, _SIZES = 1e-30, {"force": 1e15, "moment": 1e20, "stress": 1e13}, (1e-6, 1e7)
_FLAG = TypeAdapter(bool)
_SHARPEST = 2e-3  # 1/mm: a strain of 10% across a tube of 100 mm


class Measured(float):
    """A number whose unit is settled: it is in N, mm, MPa or degrees."""


def measured(value: Any) -> Any:
    """Return a number, or a varying one, with its unit settled."""
    return Varying(value.values, measured=True) if type(value) is Varying else Measured(value)


def is_bare(given: Any) -> bool:
    """Tell whether a value is a number that was given with no unit."""
    return type(given) in (int, float) or (type(given) is Varying and not given.measured)


class Value:
    """Any value, taken as it is. Under a key that `is_list`, a list is one value; under any other, several cases."""

    dimension: Dimension = NUMBER
    is_list: bool = False

    def annotation(self) -> Any:
        """Return the type of a pydantic field that holds this value."""
        return Annotated[Any, PlainValidator(lambda given, info: self.read(info.field_name, given)), self]

    def read(self, key: str, given: Any) -> Any:
        """Return the checked value."""
        return given

    def child(self, given: Any, step: Any) -> tuple[str, Value]:
        """Return the name and the kind of what stands at a key or a position within `given`."""
        return folded(step) if isinstance(step, str) else "", Value()

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        """Return the JSON Schema."""
        return {}

    def __get_pydantic_json_schema__(self, core_schema: Any, handler: GetJsonSchemaHandler) -> Schema:
        return self.schema(handler)


@dataclass(eq=False)
class Quantity(Value):
    """A number, or text with a unit. A size has narrower limits; `words` may stand in place of a number."""

    dimension: Dimension = NUMBER
    is_size: bool = False
    words: tuple[str, ...] = ()

    def read(self, key: str, given: Any, unit: str | None = None) -> Any:
        """Return the value in N, mm, MPa or degrees. `unit` applies if it states none."""
        if isinstance(given, list):
            raise InputError(
                f"{key} = {given!r:.60} is a list; give one value here. To run many values, use `fibersec study`."
            )
        if isinstance(given, Mapping):
            raise InputError(
                f"{key} = {given!r:.60} is not a number. In a file for `fibersec study`, it may be a range, "
                "such as {from = 9, to = 25, step = 2}, or a distribution, "
                'such as {distribution = "normal", mean = 380, sd = 25}.'
            )
        if self.words and isinstance(given, str) and not split_number(given):
            return plain(given)
        settled = type(given) is Measured or (type(given) is Varying and given.measured)
        number = given + 0.0 if settled else quantity(key, given, self.dimension.name, unit)
        least, most = _SIZES if self.is_size else (_SMALLEST, _LARGEST.get(self.dimension.name, 1e12))
        if settled and not self.is_size:
            number = where(abs(number) <= least, 0.0, number)  # a spreadsheet's rounding noise
        if (number != 0) & ((abs(number) <= least) | (abs(number) >= most)):
            raise InputError(f"{key} = {given!r} is far outside the range of any structure; check it, and its unit.")
        if self.dimension is CURVATURE and not isinstance(given, str) and abs(number) >= _SHARPEST:
            warn(f'{key} is read in 1/mm, and is very large. If it is in 1/m, write it as "0.02 1/m".', UnitsWarning)
        return number

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        bare: Schema = {"const": 0} if self.dimension in (FORCE, MOMENT) else {"type": "number"}
        bare |= {"exclusiveMinimum": 0} if self.is_size else {}
        forms = [bare, {"type": "string", "pattern": "[0-9]"}, *([{"enum": list(self.words)}] if self.words else [])]
        units = {"SI": self.dimension.si.symbol, "US": self.dimension.us.symbol}
        return {"anyOf": forms, "x-dimension": self.dimension.name} | ({"x-units": units} if units["SI"] else {})


class BarDiameter(Quantity):
    """A bar's diameter, or its name."""

    def read(self, key: str, given: Any, unit: str | None = None) -> Any:
        return given if is_bar_name(given) else super().read(key, given, unit)


class Count(Value):
    """A whole number."""

    def read(self, key: str, given: Any) -> int:
        return count(key, quantity(key, given, "number"), 0, 10**12)

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        return {"type": "integer", "minimum": 0}


class Flag(Value):
    """True or false."""

    def read(self, key: str, given: Any) -> bool:
        if type(given) is Varying:
            given = float(given)
        try:
            return _FLAG.validate_python(given)  # also 1, "yes" and the like
        except ValidationError:
            raise InputError(f"{key} = {given!r:.60} must be true or false.") from None

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        return {"type": "boolean"}


@dataclass(eq=False)
class Text(Value):
    """Any text, or one of `words`. Whatever takes the word checks it, and so suggests the nearest."""

    words: tuple[str, ...] = ()

    def read(self, key: str, given: Any) -> str:
        if type(given) is Varying:
            given = float(given)
        if isinstance(given, bool) or not isinstance(given, str | int | float):
            raise InputError(f"{key} = {given!r:.60} must be text, in quotes.")
        return plain(str(given)) if self.words else str(given)

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        words: Schema = {"const": self.words[0]} if len(self.words) == 1 else {"enum": list(self.words)}
        return {"type": "string"} | (words if self.words else {})


@dataclass(eq=False)
class ListOf(Value):
    """A list that is one value."""

    item: Value
    is_list: bool = True

    def annotation(self) -> Any:
        return list[self.item.annotation()]  # type: ignore[index, misc]

    def child(self, given: Any, step: Any) -> tuple[str, Value]:
        return "", self.item


@dataclass(eq=False)
class ByName(Value):
    """A table whose keys are the user's own names."""

    item: Value

    def annotation(self) -> Any:
        return dict[str, self.item.annotation()]  # type: ignore[index, misc]

    def child(self, given: Any, step: Any) -> tuple[str, Value]:
        return folded(step), self.item


COORDINATE, _SWEEP = Quantity(LENGTH), Quantity(ANGLE)


@dataclass(eq=False)
class Point(Value):
    """[x, y], with a sweep in degrees if `arcs` allows one. It is kept as typed, until its table's unit is known."""

    arcs: bool = False
    words: tuple[str, ...] = ()
    is_list: bool = True

    def placed(self, name: str, given: Any, unit: str | None) -> tuple[float, ...]:
        """Return the point in mm."""
        if not isinstance(given, (list, tuple)) or len(given) not in (2, 2 + self.arcs):
            raise InputError(f"{name} = {given!r:.60} must be [x, y]{', or [x, y, sweep] before an arc' * self.arcs}.")
        with at(name):
            x, y = COORDINATE.read("x", given[0], unit), COORDINATE.read("y", given[1], unit)
            return x, y, *(_SWEEP.read("sweep", sweep) for sweep in given[2:])

    def child(self, given: Any, step: Any) -> tuple[str, Value]:
        return ("sweep", _SWEEP) if step == 2 else ("", COORDINATE)

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        entries = [value.schema(handler) for value in (COORDINATE, COORDINATE, _SWEEP)[: 2 + self.arcs]]
        point = {"type": "array", "prefixItems": entries, "minItems": 2, "maxItems": len(entries)}
        return {"anyOf": [{"enum": list(self.words)}, point]} if self.words else point
