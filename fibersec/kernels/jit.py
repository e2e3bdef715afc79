"""How every kernel is compiled: serial, free of the GIL, and cached on disk."""

from __future__ import annotations

import functools
import multiprocessing
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

F = TypeVar("F", bound=Callable[..., Any])

# Reordering sums lets loops vectorise. NaN and infinity keep their meaning, as solvers test for them.
_REORDER = {"reassoc", "contract", "nsz", "arcp"}


@functools.cache
def _announce(message: str) -> None:
    if multiprocessing.parent_process() is None and sys.stderr is not None:
        print(f"fibersec: {message}", file=sys.stderr)


def _compile(function: F, **options: Any) -> F:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        return np.errstate(all="ignore")(function)  # as in compiled code, dividing by zero is no fault
    # Without numba's runtime (`_nrt`) arrays pass between kernels with no reference counting,
    # which would cost more than a small section's integration. So no kernel can allocate.
    dispatcher = numba.njit(  # type: ignore[call-overload]
        nogil=True, error_model="numpy", no_cfunc_wrapper=True, _nrt=False, **options
    )(function)
    try:
        from fibersec.kernels.cache import attach_cache

        attach_cache(dispatcher, lambda: _announce("compiling kernels for this machine; later runs start at once."))
    except RuntimeError:
        _announce("no cache folder is writable, so each run is compiling its kernels; set NUMBA_CACHE_DIR.")
    except (ImportError, AttributeError, TypeError):
        _announce(f"the cache does not work with numba {numba.__version__}, so each run is compiling its kernels.")
    return cast(F, dispatcher)


def entry(function: F) -> F:
    """Compile a kernel that Python calls. The caller allocates its outputs and its workspace."""
    return _compile(function)


def inner(function: F) -> F:
    """Compile a kernel that only other kernels call; called from Python it would crash."""
    return _compile(function, no_cpython_wrapper=True, fastmath={"contract"})


def vectorised(function: F) -> F:
    """Compile an inner kernel whose sums may be reordered."""
    return _compile(function, no_cpython_wrapper=True, fastmath=_REORDER)


def inlined(function: F) -> F:
    """Compile an inner kernel into each of its callers, where a call would cost as much as its work."""
    return _compile(function, no_cpython_wrapper=True, fastmath={"contract"}, forceinline=True)
