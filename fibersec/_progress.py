"""A long run's progress on stderr: one line, redrawn in a terminal or notebook and repeated rarely in a log.

Rich's bar is not used, since in a notebook it needs ipywidgets.
"""

from __future__ import annotations

import contextlib
import contextvars
import sys
from collections import deque
from collections.abc import Iterator
from datetime import timedelta
from time import monotonic

from fibersec._warnings import tell

_QUIET_SECONDS = 1.0  # a run shorter than this shows nothing
_LOG_SECONDS = 30.0
_BAR = 24
_HIDDEN = contextvars.ContextVar("hidden", default=False)


class Progress:
    """The bar of `total` cases or other `things`, of which `done` were done before."""

    def __init__(self, done: int, total: int, things: str = "cases") -> None:
        self._total, self._things, self._width = total, things, 0
        self._began = self._shown = monotonic()
        self._recent = deque([(self._began, done)], maxlen=200)
        self._live = "ipykernel" in sys.modules or bool(sys.stderr and sys.stderr.isatty())

    def update(self, done: int) -> None:
        """Show how far the run is, and the time left at its recent pace."""
        if _HIDDEN.get():
            return
        now = monotonic()
        if done > self._recent[-1][1]:
            self._recent.append((now, done))
        if now - self._began < _QUIET_SECONDS or not (self._live or now - self._shown > _LOG_SECONDS):
            return
        # The first results come late, after imports and kernels, so the pace is counted from them on.
        (then, had), (last, _) = self._recent[len(self._recent) > 2], self._recent[-1]
        left = (last - then) / (done - had) * (self._total - done) - (now - last) if done > had else None
        self._show(done, "starting" if left is None else f"{_clock(max(left, 1))} left")

    def finish(self, done: int) -> None:
        """End the bar's line, if one was begun."""
        if self._width:
            self._show(done, f"in {_clock(monotonic() - self._began)}")
            if self._live:
                tell("")

    def _show(self, done: int, ending: str) -> None:
        bar = ("#" * (_BAR * done // self._total)).ljust(_BAR, "-")
        line = f"[{bar}] {done:,} of {self._total:,} {self._things}, {ending}"
        tell(f"\r{line:{self._width}}" if self._live else line, end="" if self._live else "\n")
        self._width, self._shown = len(line), monotonic()


@contextlib.contextmanager
def bars_hidden() -> Iterator[None]:
    """Show no bar in this block and this thread: that of one case would write over the bar of its study."""
    token = _HIDDEN.set(True)
    try:
        yield
    finally:
        _HIDDEN.reset(token)


def _clock(seconds: float) -> timedelta:
    return timedelta(seconds=round(seconds))
