"""Which cases wait, which are running and which are done. Any thread may call."""

from __future__ import annotations

import threading
import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from fibersec.studies.columns import rows_table
from fibersec.studies.rows import LONGEST_CHUNK, Rows

# A chunk's seconds, how many times larger than the last it may be, and its most cases.
_SINGLY, _TOGETHER = (LONGEST_CHUNK / 2, 4, 10_000), (2.0, 8, 65_536)
_FIRST_TOGETHER = 64


class Chunk(NamedTuple):
    """Consecutive cases. A `suspect` one was in a worker that died, so it runs one case at a time."""

    numbers: range
    suspect: bool = False


class Ledger:
    """Hands out chunks sized to the cases' pace, and passes each case's rows to `keep` exactly once."""

    def __init__(self, done: NDArray[np.bool_], keep: Callable[[pa.Table], None]) -> None:
        edges = np.flatnonzero(np.diff(done, prepend=True, append=True)).tolist()
        self._waiting = deque(Chunk(range(*ends)) for ends in zip(edges[::2], edges[1::2], strict=True))
        self._keep = keep
        self._changed = threading.Condition()
        self._size = 1
        self._closed = False
        self.error: BaseException | None = None  # what ended the study early in another thread
        self.total = len(done)
        self.left = self.left_at_start = self.total - int(done.sum())
        self.pace = 0.0  # seconds a case spent one by one, lately; the first loads the kernels and does not count
        self.together = False  # whether the last chunk was solved many cases at a time, which uses every core
        self.last_done = time.monotonic()

    @property
    def done(self) -> int:
        """How many cases have their rows."""
        return self.total - self.left

    @property
    def is_open(self) -> bool:
        """Whether the study goes on."""
        return self.left > 0 and not self._closed

    def expect_together(self) -> None:
        """Start with a chunk that is large enough to be solved many cases at a time."""
        self.together, self._size = True, _FIRST_TOGETHER

    def take(self, sharers: int = 1, *, wait: bool = False) -> Chunk | None:
        """Return the next chunk, or None. With `wait`, None means that there will be no other."""
        with self._changed:
            if wait:
                self._changed.wait_for(lambda: self._waiting or not self.is_open)
            if self._closed or not self._waiting:
                return None
            numbers, suspect = self._waiting.popleft()
            # Chunks shrink toward the end, so that workers finish together.
            share = self.left // (2 * sharers) if sharers > 1 or not self.together else self.left
            size = 1 if suspect else max(1, min(self._size, share))
            self.give_back(Chunk(numbers[size:], suspect))
            return Chunk(numbers[:size], suspect)

    def give_back(self, chunk: Chunk) -> None:
        """Put cases that were not run at the front of the queue."""
        with self._changed:
            if chunk.numbers:
                self._waiting.appendleft(chunk)
                self._changed.notify_all()

    def record(self, chunk: Chunk, rows: Rows) -> None:
        """Keep the rows of a chunk, which may cover only its first cases."""
        table, ran = rows_table(rows), rows.stop - chunk.numbers.start
        with self._changed:
            if self._closed:
                return
            self._keep(table)
            self.together = bool(rows.pieces)
            if self.left < self.left_at_start:
                self.pace = rows.seconds_singly / ran
                seconds, growth, most = _TOGETHER if rows.pieces else _SINGLY
                fitting = min(seconds / max(rows.seconds, 1e-9), LONGEST_CHUNK / 2 / max(rows.seconds_singly, 1e-9))
                self._size = int(min(fitting * ran, growth * self._size, most)) or 1
            self.left -= ran
            self.last_done = time.monotonic()
            self.give_back(Chunk(chunk.numbers[ran:], chunk.suspect))
            self._changed.notify_all()

    def lose(self, chunk: Chunk, how: str) -> None:
        """Note that a chunk's worker died. Its cases run again singly; one that kills a second worker fails."""
        if not chunk.suspect:
            self.give_back(Chunk(chunk.numbers, suspect=True))
            return
        rows = Rows()
        reason = f"WorkerDied: the case ended its process twice ({how}); it may crash, exit or run out of memory."
        rows.add(chunk.numbers.start, {"error": reason})
        rows.stop = chunk.numbers.start + 1
        self.record(chunk, rows)

    def wait(self, seconds: float) -> None:
        """Sleep, but not beyond the study's end."""
        with self._changed:
            self._changed.wait_for(lambda: not self.is_open, seconds)

    def close(self, error: BaseException | None = None) -> None:
        """Hand out and keep nothing more."""
        with self._changed:
            self.error = self.error or error
            self._closed = True
            self._changed.notify_all()
