"""Pickling a user's function and cases for other processes."""

from __future__ import annotations

import contextlib
import functools
import sys
import sysconfig
import threading
from collections.abc import Callable
from pathlib import Path
from types import FunctionType, ModuleType
from typing import Any

import cloudpickle

from fibersec.studies.cases import Cases
from fibersec.studies.worker import CannotSend

PICKLING_REMEDY = "Create any open files, locks and connections inside the function"
_REGISTRY_LOCK = threading.Lock()  # cloudpickle keeps one list of modules for the whole process


@functools.cache
def is_users_file(filename: str) -> bool:
    """Tell whether code is the user's own, and not from Python, fibersec or an installed package."""
    path = Path(filename)
    if filename.startswith("<frozen") or {"site-packages", "dist-packages"} & set(path.parts):
        return False
    return not any(path.is_relative_to(root) for root in (sysconfig.get_path("stdlib"), Path(__file__).parent.parent))


def is_users_module(module: Any) -> bool:
    """Tell whether a module is the user's own Python code."""
    if not issubclass(type(module), ModuleType):
        return False
    contents = object.__getattribute__(module, "__dict__")  # without waking a lazy module
    return contents.get("__name__") == "__main__" or is_users_source(contents.get("__file__"), contents.get("__path__"))


def is_users_function(function: FunctionType) -> bool:
    """Tell whether a function is the user's own. In a zipped standard library, its file's name does not show that."""
    home = str(function.__globals__.get("__name__"))
    is_pythons = home.partition(".")[0] in sys.stdlib_module_names and not is_users_module(sys.modules.get(home))
    return not is_pythons and is_users_file(function.__code__.co_filename)


def is_users_source(filename: Any, folders: Any) -> bool:
    """Tell whether a module's file is the user's own. A package with no __init__.py has only folders."""
    if filename is None:
        return type(folders).__name__ == "_NamespacePath" and any(map(is_users_file, folders._path))
    return str(filename).endswith(".py") and is_users_file(str(filename))


class Pickler:
    """A study's function and chunks as bytes.

    The user's own modules go by value: a worker that imported them would miss what has been set in them since,
    and a cluster's workers do not have them. Only if that fails do they go by name.
    """

    def __init__(self, function: Callable[..., Any], cases: Cases) -> None:
        self._cases = cases
        self._modules = [m for name, m in sys.modules.copy().items() if is_users_module(m) and m.__name__ == name]
        try:
            self.function = self._pickled(function)
        except CannotSend:
            self._modules = []
            self.function = self._pickled(function)

    def chunk(self, numbers: range) -> bytes:
        """Return the arguments of `run_chunk` that follow the function."""
        return self._pickled((numbers.start, self._cases.arguments(numbers)))

    def _pickled(self, value: Any) -> bytes:
        with _REGISTRY_LOCK, contextlib.ExitStack() as undo:
            registered = cloudpickle.list_registry_pickle_by_value()
            for module in self._modules:
                if module.__name__ not in registered and module.__name__ in sys.modules:
                    cloudpickle.register_pickle_by_value(module)
                    undo.callback(cloudpickle.unregister_pickle_by_value, module)
            try:
                return cloudpickle.dumps(value)
            except Exception as error:
                raise CannotSend(f"{type(error).__name__}: {error}") from error
