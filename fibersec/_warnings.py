"""Giving warnings, and keeping them with the run, the row or the case that caused them, on any thread."""

from __future__ import annotations

import contextlib
import contextvars
import sys
import threading
import warnings
from collections.abc import Iterator
from typing import Any

from fibersec.errors import FibersecWarning

Heard = dict[str, type[Warning]]  # each distinct message, in order, with its category

# These depend on what a process happens to have imported or collected.
_NOISE = (DeprecationWarning, PendingDeprecationWarning, ImportWarning, ResourceWarning)
_KEPT: contextvars.ContextVar[Heard | None] = contextvars.ContextVar("kept", default=None)
_OVERHEARD: contextvars.ContextVar[Heard | None] = contextvars.ContextVar("overheard", default=None)
_LOCK, _HOOK = threading.Lock(), contextlib.ExitStack()
_LISTENERS: list[Heard] = []  # the hook stays while any thread listens


def warn(message: str, category: type[Warning] = FibersecWarning) -> None:
    """Warn at the first caller outside fibersec, which is the line that the user can change."""
    if (heard := _KEPT.get()) is not None:
        heard.setdefault(message, category)
        return
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == "fibersec":
        level, frame = level + 1, frame.f_back
    warnings.warn(message, category, stacklevel=level)


def tell(message: str, end: str = "\n") -> None:
    """Print on stderr, if there is one that takes it: a closed pipe must not end a long study."""
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            print(message, end=end, file=sys.stderr, flush=True)


@contextlib.contextmanager
def kept() -> Iterator[Heard]:
    """Keep fibersec's own warnings in this block, in place of giving them. No other thread is affected."""
    heard: Heard = {}
    token = _KEPT.set(heard)
    try:
        yield heard
    finally:
        _KEPT.reset(token)


@contextlib.contextmanager
def overheard() -> Iterator[Heard]:
    """Keep every warning of this thread, for code that is not ours. `catch_warnings` would mix up the threads."""
    heard: Heard = {}
    tokens = _KEPT.set(None), _OVERHEARD.set(heard)
    with _LOCK:
        if not _LISTENERS:
            _install_hook()
        _LISTENERS.append(heard)
    try:
        yield heard
    finally:
        _KEPT.reset(tokens[0])
        _OVERHEARD.reset(tokens[1])
        with _LOCK:
            _LISTENERS.pop()
            if not _LISTENERS:
                _HOOK.close()


def _install_hook() -> None:
    _HOOK.enter_context(warnings.catch_warnings(action="always"))
    for category in _NOISE:
        warnings.simplefilter("ignore", category)
    show = warnings.showwarning

    def hear(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if (heard := _OVERHEARD.get()) is None:
            show(message, category, *place, **more)
        else:
            heard.setdefault(str(message), category)

    warnings.showwarning = hear  # type: ignore[assignment]


def is_called_directly() -> bool:
    """Tell whether a user's own Python made this call. A job or a table keeps its warnings, and states its units."""
    return _KEPT.get() is None
