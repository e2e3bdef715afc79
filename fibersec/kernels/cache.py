"""The kernels' cache on disk: numba's, made to notice every change and to mend itself.

This is the only module that uses numba's private names. `jit` compiles without a cache if they are gone.
"""

from __future__ import annotations

import contextlib
import functools
import hashlib
import pickle
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache
from numba.core.compiler_lock import global_compiler_lock
from numba.core.serialize import dumps

_IMPORT = re.compile(r"^from fibersec\.kernels(?:\.(\w+) import| import (\([^)]*\)|.*))", re.MULTILINE)
_LONGEST_WAIT = 300  # seconds for another process to finish compiling


def attach_cache(dispatcher: Any, on_miss: Callable[[], None]) -> None:
    """Make a kernel keep its machine code on disk. Raises RuntimeError if no folder is writable."""
    if not hasattr(dispatcher, "_cache"):
        raise AttributeError("_cache")
    dispatcher._cache = cache = _KernelCache(dispatcher.py_func, dispatcher.compile, on_miss)
    dispatcher.compile = cache.compile_in_turn


@functools.cache
def source_digest(path: Path) -> str:
    """Return a hash of a kernel module's source and of every kernel module that it imports."""
    source = path.read_text(encoding="utf-8")
    names = re.findall(r"\w+", " ".join(map(" ".join, _IMPORT.findall(source))))
    imported = [file for name in names if (file := path.with_name(f"{name}.py")).is_file()]
    return hashlib.sha256("".join([source, *map(source_digest, imported)]).encode()).hexdigest()


@functools.cache
def _compile_lock(folder: str) -> Any:
    from filelock import FileLock

    return FileLock(Path(folder, "compiling.lock"), timeout=_LONGEST_WAIT)  # re-entrant, so inner kernels pass


class _CheckedFiles:
    """numba's index and data files, with each entry's key and checksum stored beside its machine code.

    numba writes the index first and reuses the data files' names. If the second write fails, its index points
    at the code of another version.
    """

    def __init__(self, files: Any) -> None:
        self._load, self._save, self.flush = files.load, files.save, files.flush

    def load(self, key: Any) -> Any:
        with contextlib.suppress(Exception):  # unpickling a damaged file can raise anything
            stored_key, checksum, code = self._load(key)
            if stored_key == key and checksum == hashlib.sha256(code).digest():
                return pickle.loads(code)
        return None

    def save(self, key: Any, data: Any) -> None:
        code = dumps(data)
        entry = key, hashlib.sha256(code).digest(), code
        try:
            self._save(key, entry)
        except OSError:
            raise
        except Exception:  # the index is damaged
            self.flush()
            self._save(key, entry)


class _KernelCache(FunctionCache):
    """numba's cache, keyed on imported kernels too: its own key misses a change in a called function's file."""

    def __init__(self, function: Any, compile_one: Callable[[Any], Any], on_miss: Callable[[], None]) -> None:
        super().__init__(function)
        if not hasattr(FunctionCache, "_index_key"):
            raise AttributeError("_index_key")
        self._cache_file: Any = _CheckedFiles(self._cache_file)
        # Read now, as the module is imported: by the first call its file may hold other code.
        self._built_from = source_digest(Path(function.__code__.co_filename)), numba.config.BOUNDSCHECK  # type: ignore[attr-defined]
        self._compile_one, self._on_miss, self._turn = compile_one, on_miss, contextlib.ExitStack()

    def compile_in_turn(self, sig: Any) -> Any:
        with global_compiler_lock, self._turn:
            return self._compile_one(sig)

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), self._built_from)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        compiled = super().load_overload(sig, target_context)
        if compiled is None:
            # Processes that start together take turns: one compiles, and the others find its work.
            lock = _compile_lock(self.cache_path)
            try:
                self._turn.enter_context(lock)
            except (OSError, NotImplementedError):
                lock.timeout = 0  # a lock that a dead process left must not delay every kernel
            compiled = super().load_overload(sig, target_context)
        if compiled is None:
            self._on_miss()
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):  # a full disk costs only the next start's time
            super().save_overload(sig, data)
