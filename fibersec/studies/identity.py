"""What makes two studies the same: digests of the cases and of all that the function depends on.

They are equal in any process. They ignore comments, line numbers, file names and what objects have cached, and
they follow the user's own functions, classes and modules. Installed packages count by name alone.
"""

from __future__ import annotations

import contextlib
import copyreg
import dis
import functools
import hashlib
import importlib.util
import itertools
import logging
import re
import sys
from collections.abc import Callable, Iterator, Mapping, Set
from pathlib import PurePath
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np
import pandas as pd

from fibersec._frozen import cached_property
from fibersec.errors import InputError
from fibersec.studies.cases import Cases
from fibersec.studies.columns import distinct
from fibersec.studies.pickling import is_users_function, is_users_module, is_users_source

_LOADS = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_DEREF", "LOAD_FAST")  # the first two reach the module's variables
_ATOMS = (type(None), bool, int, float, complex, str, bytes, range, type(...))


def identity(function: Callable[..., Any], cases: Cases) -> dict[str, str]:
    """Return a digest of each thing that decides the results, under words that name it to the user."""
    digest = _Digester()
    things = {f"the parameter {name}": column for name, column in cases.columns.items()}
    if isinstance(function, FunctionType):
        digest.seen(function, b"the function")
        things |= _ingredients(function)
    else:
        things |= getattr(function, "_ingredients", {"the function": function})
    digests = {}
    for name, thing in things.items():
        try:
            digests[name] = digest(thing).hex()
        except RecursionError:
            raise InputError(
                f"The study cannot be recorded, since {name} is nested too deeply; build it inside the function."
            ) from None
    return digests


def _ingredients(function: FunctionType) -> dict[str, Any]:
    """Return a function's code and defaults, and the variables and modules outside it that it uses."""
    steps = list(_instructions(function.__code__))
    used = {s.argval for s in steps if s.opname in _LOADS[:2]} & function.__globals__.keys()
    used |= _named_in_text(steps) & function.__globals__.keys()
    variables = {name: function.__globals__[name] for name in sorted(used)} | _closure(function)
    variables |= _imported(steps, function.__globals__.get("__package__"))
    attributes = {step.argval for step in steps if step.opcode in dis.hasname}
    # A module that is passed on whole, and not only asked for attributes, counts whole.
    whole = {
        step.argval
        for step, following in itertools.pairwise(steps)
        if step.opname in _LOADS and following.opname not in ("LOAD_ATTR", "LOAD_METHOD")
    }
    code = function.__code__, function.__defaults__, function.__kwdefaults__, vars(function)
    return {"the function's code": code} | {
        f"the variable {name}": _contents(value, attributes) if is_users_module(value) and name not in whole else value
        for name, value in variables.items()
    }


def _named_in_text(steps: list[dis.Instruction]) -> set[str]:
    """Return the names that strings may look up: `@K` in a pandas query, and any word beside `eval` or `globals`."""
    looks_up = any(step.opname in _LOADS[:2] and step.argval in ("eval", "exec", "globals") for step in steps)
    texts = " ".join(step.argval for step in steps if step.opname == "LOAD_CONST" and isinstance(step.argval, str))
    return set(re.findall(r"\w+" if looks_up else r"@\s*(\w+)", texts))


def _imported(steps: list[dis.Instruction], package: str | None) -> dict[str, ModuleType]:
    """Import the user's own modules that a function imports as it runs, and return them by name."""
    modules = {}
    steps = [step for step in steps if step.opname != "EXTENDED_ARG"]
    for level, members, step in zip(steps, steps[1:], steps[2:], strict=False):
        if step.opname == "IMPORT_NAME":
            with contextlib.suppress(ImportError, ValueError):
                name = importlib.util.resolve_name("." * level.argval + step.argval, package)
                spec = importlib.util.find_spec(name.partition(".")[0])
                if spec and is_users_source(spec.origin, spec.submodule_search_locations):
                    __import__(name, fromlist=members.argval)  # which loads the members that are modules
                    modules[name] = sys.modules[name]
    return modules


def _closure(function: FunctionType) -> dict[str, Any]:
    variables = {}
    for name, cell in zip(function.__code__.co_freevars, function.__closure__ or (), strict=True):
        with contextlib.suppress(ValueError):  # not yet assigned
            variables[name] = cell.cell_contents
    return variables


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)


def _contents(module: ModuleType, wanted: Set[str] = frozenset()) -> dict[str, Any]:
    """Return the `wanted` variables of a user's module, or all of them if it has none of those."""
    names = (vars(module).keys() & wanted) or [name for name in vars(module) if not name.startswith("__")]
    return {name: vars(module)[name] for name in sorted(names)}


class _Digester:
    """Digests any object by its contents."""

    def __init__(self) -> None:
        self._known: dict[int, tuple[Any, bytes]] = {}  # holding each object keeps its id from being reused

    def seen(self, value: Any, digest: bytes) -> None:
        """Fix an object's digest."""
        self._known[id(value)] = value, digest

    def __call__(self, value: Any) -> bytes:
        if type(value) in _ATOMS:
            return hashlib.sha256(ascii(value).encode()).digest()
        if id(value) not in self._known:
            self.seen(value, b"itself")
            whole = hashlib.sha256(type(value).__name__.encode())
            for part in self._parts(value):
                whole.update(self(part))
            self.seen(value, whole.digest())
        return self._known[id(value)][1]

    def _parts(self, value: Any) -> Any:
        if type(value) in (tuple, list):
            return value
        if type(value) is dict:
            return [part for item in value.items() for part in item]
        if isinstance(value, (set, frozenset)):
            return sorted(map(self, value))
        if isinstance(value, np.ndarray) and not isinstance(value, np.ma.MaskedArray):
            return [str(value.dtype), value.shape, self._array(value)]
        if isinstance(value, (pd.DataFrame, pd.Series)):
            frame = pd.DataFrame(value)
            return [frame.index.tolist(), frame.columns.tolist(), *(column.to_numpy() for _, column in frame.items())]
        if isinstance(value, (CodeType, FunctionType, ModuleType, type, property, classmethod, staticmethod)):
            return _code_parts(value)
        if isinstance(value, functools.cached_property):
            return [value.func]
        if isinstance(value, PurePath):
            return [value.as_posix()]
        if isinstance(wrapped := getattr(value, "__dict__", {}).get("__wrapped__"), FunctionType):
            return [wrapped, getattr(value, "__self__", None)]  # behind a cache, numba or a decorated method
        return _object_parts(value)

    def _array(self, array: Any) -> bytes:
        if array.dtype == object:
            objects, positions = distinct(array.ravel())
            array = np.array([self(item) for item in objects], dtype="V32")[positions]
        return hashlib.sha256(array.tobytes()).digest()


def _code_parts(value: Any) -> list[Any]:
    if isinstance(value, CodeType):
        steps = [(step.opname, step.argval) for step in dis.get_instructions(value)]
        return [steps, value.co_varnames, value.co_argcount, value.co_kwonlyargcount, value.co_exceptiontable]
    if isinstance(value, FunctionType):
        if is_users_function(value):
            return [_ingredients(value)]
        return [value.__module__, value.__qualname__, _closure(value)]  # which may hold the user's values
    if isinstance(value, ModuleType):
        return [_contents(value)] if is_users_module(value) else [value.__name__]
    if isinstance(value, property):
        return [value.fget]
    if isinstance(value, (classmethod, staticmethod)):
        return [value.__func__]
    if value.__module__ in sys.modules and not is_users_module(sys.modules[value.__module__]):
        return [value.__module__, value.__qualname__]
    # Python adds special attributes to a class as it is used; of those, only the methods are the user's.
    own = {
        name: item
        for name, item in vars(value).items()
        if isinstance(item, FunctionType) or not name.startswith(("__", "_abc_"))
    }
    return [value.__name__, value.__bases__, own]


def _object_parts(value: Any) -> list[Any]:
    """Return what pickle would keep of an object, less its caches. One that cannot be pickled counts by type."""
    kind = type(value)
    if value is np.random.mtrand._rand or isinstance(value, logging.Logger):  # every SciPy distribution holds the first
        return [kind]
    try:
        reducer = copyreg.dispatch_table.get(kind)  # type: ignore[attr-defined]
        reduced = reducer(value) if reducer else value.__reduce_ex__(4)
    except Exception:
        return [kind, dict(value) if isinstance(value, Mapping) else None]
    if isinstance(reduced, str):
        return [kind, reduced]
    maker, arguments, state, items, pairs = (*reduced, None, None, None)[:5]
    if type(state) is dict:
        cached = functools.cached_property, cached_property
        state = {k: v for k, v in state.items() if not isinstance(getattr(kind, str(k), None), cached)}
    return [kind, maker, arguments, state, list(items or ()), list(pairs or ())]
