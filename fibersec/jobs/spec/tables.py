"""A table of a job, as a pydantic model that is made from the signature of whatever the table describes.

An argument's annotation gives its kind of value and its dimension. Its line under `Args:` gives its description.
"""

from __future__ import annotations

import functools
import inspect
import operator
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple, Self, get_origin

from pydantic import BaseModel, ConfigDict, Field, GetJsonSchemaHandler, TypeAdapter, ValidationError, create_model

from fibersec._dimensions import Dimension
from fibersec._label import argument_types, parts_of
from fibersec.errors import InputError
from fibersec.files.numbers import plain
from fibersec.jobs.spec.raw import at, folded, known_keys, look_up
from fibersec.jobs.spec.values import Count, Flag, ListOf, Quantity, Schema, Text, Value
from fibersec.materials.law import Law
from fibersec.materials.recipe import RECIPES, Recipe, recipe_class
from fibersec.methods.base import Method
from fibersec.methods.registry import METHODS, method_class, resolve_method
from fibersec.section.models.base import Model
from fibersec.section.models.registry import MODELS, model_class

REQUIRED: Any = inspect.Parameter.empty
SWITCHES = {"true": True, "yes": True, "false": False, "no": False}
_TAGS = {"shape": "The shape.", "kind": "The kind of analysis.", "name": "The name of the law, model or method."}
_EXPECTED = {"list_type": "a list, in square brackets", "dict_type": "a table"}


class Key(NamedTuple):
    """One key of a table. A default of None stands for a rule, which the description states."""

    value: Value
    default: Any
    description: str


class Spec(BaseModel):
    """One checked table. `keys` are its fields, and `target` is the function or class that takes them."""

    model_config = ConfigDict(frozen=True, extra="forbid")
    keys: ClassVar[dict[str, Key]]
    target: ClassVar[Callable[..., Any]]

    @classmethod
    def read(cls, data: Any) -> Self:
        """Return the checked table. A key whose value is None counts as left out."""
        try:
            return cls.model_validate({key: v for key, v in known_keys(data, cls.keys).items() if v is not None})
        except ValidationError as error:
            raise InputError(_explained(error.errors()[0])) from None

    def given(self, keys: Iterable[str] | None = None) -> dict[str, Any]:
        """Return the values that the user gave, of all keys or of `keys`."""
        return {
            key: getattr(self, key) for key in (self.keys if keys is None else keys) if key in self.model_fields_set
        }

    def build(self, *supplied: Any) -> Any:
        """Call the target with those of the given values that are its arguments."""
        return type(self).target(*supplied, **self.given(keys_of(type(self).target)))

    def __reduce__(self) -> tuple[Any, ...]:
        # The class is made at run time, so pickle cannot find it by name.
        return _unpickled, (type(self).target, self.given())

    @property
    def label(self) -> str:
        """The given values, for a column that tells cases apart."""
        short = getattr(type(self).target, "short_name", None)
        return short(self) if short else ", ".join(f"{key}={value}" for key, value in self.given().items())


def _unpickled(target: Callable[..., Any], given: dict[str, Any]) -> Spec:
    return spec_of(target.__name__, target).model_construct(**given)


def _allow_lists(schema: Schema, spec: type[Spec]) -> None:
    ends = {word: {"type": ["number", "string"]} for word in ("from", "to", "step", "count")}
    spans = [{"type": "object", "properties": ends, "required": ["from", "to", word]} for word in ("step", "count")]
    for name, own in schema["properties"].items():
        if name not in ("kind", "name") and not (value := spec.keys[name].value).is_list:
            one = {word: own.pop(word) for word in ("anyOf", "type", "enum", "minimum", "$ref") if word in own}
            many = {"type": "array", "items": one, "minItems": 1}
            own["anyOf"] = [one, many, *(spans if isinstance(value, Quantity | Count) else ())]


class Listing(Spec):
    """A table within an analysis. In the schema, each of its keys may list several cases, or span a range of them."""

    model_config = ConfigDict(json_schema_extra=_allow_lists)


def spec_of(title: str, target: Callable[..., Any], keys: Mapping[str, Key] | None = None, base: Any = Spec) -> Any:
    """Return the model of a table. Its keys are by default the arguments of `target`."""
    keys = dict(keys_of(target) if keys is None else keys)
    fields: dict[str, Any] = {
        name: (
            key.value.annotation(),
            Field(... if key.default is REQUIRED else key.default, description=key.description),
        )
        for name, key in keys.items()
    }
    summary = " ".join((inspect.getdoc(target) or "").split("\n\n")[0].split()).removeprefix("Return ")
    model = create_model(title, __base__=base, __doc__=summary[:1].upper() + summary[1:], **fields)
    model.keys, model.target = keys, staticmethod(target)
    return model


@functools.cache
def keys_of(target: Callable[..., Any]) -> dict[str, Key]:
    """Return the arguments that a job can give. The caller supplies those of other types, and those before a `/`.

    A function may name another in `passes_on_to`. It then has that one's keyword-only keys too, and its descriptions.
    """
    described: dict[str, str] = {}
    for owner in reversed(getattr(target, "__mro__", [target, getattr(target, "passes_on_to", target)])):
        arguments = inspect.cleandoc(owner.__doc__ or "").partition("\nArgs:")[2].partition("\n\n")[0]
        # The unit in brackets is Python's. A job may give any unit.
        described |= re.findall(r"^    (\w+)(?: \(.*?\))?: (.*(?:\n        .*)*)", arguments, re.MULTILINE)
    keys = {
        name: Key(value, argument.default, " ".join(described.get(name, "").split()))
        for name, argument in inspect.signature(target).parameters.items()
        if argument.kind in (argument.POSITIONAL_OR_KEYWORD, argument.KEYWORD_ONLY)
        and (value := _value_of(argument_types(target).get(name), target))
    }
    if other := getattr(target, "passes_on_to", None):
        keywords = inspect.getfullargspec(other).kwonlyargs
        keys |= {name: key for name, key in keys_of(other).items() if name in keywords}
    return keys


def tag(key: str, words: Iterable[str], default: Any = REQUIRED) -> dict[str, Key]:
    """Return the key that tells a table from the others that could stand in its place."""
    return {key: Key(Text(tuple(words)), default, _TAGS[key])}


def one_of(*, required: bool = True, **values: Any) -> None:
    """Refuse more than one of the `values`, or none if one is required."""
    found = [key for key, value in values.items() if value is not None]
    if len(found) > 1:
        raise InputError(f"{' and '.join(found)} are given together; keep one of them.")
    if required and not found:
        raise InputError(f"{' or '.join(values)} is missing; add one of them.")


@dataclass(eq=False)
class Tables(Value):
    """A union of tables, or a list of them. `pick` tells which one was typed.

    It is kept as typed until it is used, and only the member in use is ever made: that keeps start-up short.
    """

    members: Callable[[], Iterable[type[Spec]]]
    pick: Callable[[Any], type[Spec]] | None = None
    is_list: bool = False

    @classmethod
    def of(cls, title: str, target: Callable[..., Any], **options: Any) -> Self:
        """Return the union of one table."""
        return cls(functools.cache(lambda: [spec_of(title, target)]), **options)

    def spec(self, given: Any = None) -> type[Spec]:
        """Return the model of a table."""
        return self.pick(given) if self.pick else next(iter(self.members()))

    def child(self, given: Any, step: Any) -> tuple[str, Value]:
        if isinstance(step, int):
            return "", Tables(self.members, self.pick)
        for spec in self._candidates(given):
            for name in (step, *(name for name in spec.keys if folded(name) == folded(step))):
                if name in spec.keys:
                    return name, spec.keys[name].value
        return super().child(given, step)

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        union = handler(TypeAdapter(functools.reduce(operator.or_, self.members())).core_schema)
        return {"anyOf": [{"type": "array", "items": union}, union]} if self.is_list else union

    def _candidates(self, given: Any) -> Iterator[type[Spec]]:
        try:
            yield self.spec(given)
        except InputError:  # in a study, the key that picks the table may itself vary
            yield from self.members()


class Inline(Tables):
    """A small table within an analysis, which is checked with it."""

    def read(self, key: str, given: Any) -> Spec:
        with at(key):
            return self.spec(given).read(given)


class Named(Tables):
    """A method, a law or a model: its name, a table of its name and options, or text such as `ec4(L=4 m)`."""

    def __init__(
        self, base: Any, names: Collection[str], class_of: Callable[[str], type], *, inner: bool = False
    ) -> None:
        super().__init__(self._members, self._pick)
        self._base, self.names, self._class_of, self._inner = base, names, class_of, inner

    def read(self, key: str, given: Any) -> Any:
        if isinstance(given, self._base):
            return given
        if isinstance(given, str) and given in self.names and self._base is Method:
            return resolve_method(given)  # the commonest case, once for each row of a table
        table = given if isinstance(given, Mapping) else split_options(given)
        if self._is_points(table):
            with at(key):
                return _POINTS.spec().read(table).build()
        if not isinstance(name := look_up(table, "name"), str):
            raise InputError(f'{key} = {given!r:.60} must be a name in quotes, or {{name = "...", option = ...}}.')
        spec = self._pick(table)
        with at(f"{key} {name!r}"):
            return spec.read(table).build()

    def knows(self, given: Any) -> bool:
        """Tell whether a value is such an object, is a table, or starts with one of the names."""
        return isinstance(given, self._base | Mapping) or folded(str(given).partition("(")[0]) in map(
            folded, self.names
        )

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        with_options = {"type": "string", "pattern": rf"^({'|'.join(self.names)}) *\(.*\)$"}
        return {
            "anyOf": [{"type": "string", "enum": list(self.names)}, with_options, *super().schema(handler)["anyOf"]]
        }

    def _is_points(self, table: Mapping[str, Any]) -> bool:
        return issubclass(Law, self._base) and any(folded(key) in ("strain", "stress") for key in table)

    def _pick(self, table: Any) -> type[Spec]:
        if self._is_points(table):
            return _POINTS.spec()
        return _options_spec(self._class_of(plain(str(look_up(table, "name")))))

    def _members(self) -> list[type[Spec]]:
        specs = [_options_spec(self._class_of(name)) for name in self.names]
        # A law that wraps another is not offered within itself, or the schema would never end.
        specs = [spec for spec in specs if not (self._inner and "law" in spec.keys)]
        return [*specs, _POINTS.spec()] if issubclass(Law, self._base) else specs


METHOD, MODEL = Named(Method, METHODS, method_class), Named(Model, MODELS, model_class)
_POINTS = Tables.of("LawPoints", Law.from_points)


@functools.cache
def _options_spec(chosen: Any) -> type[Spec]:
    base = Listing if issubclass(chosen, Method) else Spec
    is_namesake = issubclass(chosen, Model) and chosen.name in RECIPES["concrete"]  # the schema needs distinct titles
    return spec_of(chosen.__name__ + "Model" * is_namesake, chosen, tag("name", [chosen.name]) | keys_of(chosen), base)


def split_options(text: Any) -> dict[str, Any]:
    """Return the name and the options in a text such as `strain-limit (eps_cu=0.003)`, as a table."""
    if not isinstance(text, str):
        return {}
    name, _, rest = plain(text).partition("(")
    table: dict[str, Any] = {"name": name.strip()}
    # A comma inside a number, as in L=4,000, is not followed by a name and an equals sign.
    for option in filter(str.strip, re.split(r"[,;](?= ?\w+ ?=)", rest.removesuffix(")"))):
        word, equals, value = (part.strip(" '\"") for part in option.partition("="))
        if not equals:
            raise InputError(f"{text!r:.80} has an option with no value; write it as strain-limit(eps_cu=0.003).")
        table[word] = SWITCHES.get(value.lower(), value)
    return table


def _value_of(annotation: Any, owner: Any) -> Value | None:
    parts = [] if get_origin(annotation) in (dict, list) else list(parts_of(annotation))
    words = next((part for part in parts if type(part) is tuple), ())
    for part in parts:
        if isinstance(part, Value):
            return part
    for part in parts:
        if isinstance(part, Dimension):
            quantity = Quantity(part, "size" in parts)
            return ListOf(quantity) if "list" in parts else quantity
    if Recipe in parts:
        class_of = functools.partial(recipe_class, owner.kind)
        return Named(Recipe | Law, RECIPES[owner.kind], class_of, inner=issubclass(owner, Recipe))
    plain_values = {Method: METHOD, float: Quantity(words=words), int: Count(), bool: Flag(), str: Text(words)}
    return next((value for kind, value in plain_values.items() if kind in parts), None)


def _explained(error: Any) -> str:
    key, kind = error["loc"][0], error["type"]
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind == "missing":
        return f"{key} is missing; add it."
    return f"{key} = {error['input']!r:.60} must be {_EXPECTED.get(kind, 'another kind of value')}."
