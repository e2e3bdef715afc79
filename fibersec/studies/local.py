"""Running a study on this machine: in this process at first, and in workers once they would pay."""

from __future__ import annotations

import contextlib
import threading
import time
from collections.abc import Callable
from typing import Any

from fibersec._checks import warn
from fibersec.errors import InputError
from fibersec.studies.cases import Cases
from fibersec.studies.ledger import Ledger
from fibersec.studies.pickling import PICKLING_REMEDY, Pickler
from fibersec.studies.rows import LONGEST_CHUNK, run_chunk
from fibersec.studies.worker import CannotSend, Worker, WorkerDied

WORTH_WORKERS = 3.0  # seconds of work left; a worker takes about one to start
_FIRST_CASE = 4.0  # seconds that a first case may spend on imports and kernels before it counts as slow


def run_here(function: Callable[..., Any], cases: Cases, ledger: Ledger) -> bool:
    """Run one chunk in this process, if any is waiting."""
    if chunk := ledger.take():
        ledger.record(chunk, run_chunk(function, chunk.numbers.start, cases.arguments(chunk.numbers)))
    return chunk is not None


def run_locally(
    function: Callable[..., Any], cases: Cases, ledger: Ledger, workers: int, *, begin_here: bool, insist: bool
) -> None:
    """Run every waiting case on up to `workers` processes.

    With `begin_here`, this process runs cases until workers are worth starting and the first is ready. Where
    workers cannot be used it runs them all, unless the caller would `insist`.
    """
    with contextlib.closing(_Pool(function, cases, ledger)) as pool:
        pool.start(workers, when_worthwhile=begin_here)
        while ledger.is_open and not pool.trouble:
            if pool.serving or not begin_here or not run_here(function, cases, ledger):
                ledger.wait(0.1)
        if pool.trouble and ledger.is_open:
            reason = f"Worker processes cannot run this study ({pool.trouble})"
            if insist:
                raise InputError(f"{reason}. {PICKLING_REMEDY}, or give workers=1.") from pool.trouble
            warn(f"{reason}, so it runs on one core. {PICKLING_REMEDY}.")
            while ledger.is_open:
                if not run_here(function, cases, ledger):
                    ledger.wait(0.1)


class _Pool:
    """Worker processes, each fed by a thread that replaces it if it dies."""

    def __init__(self, function: Callable[..., Any], cases: Cases, ledger: Ledger) -> None:
        self._function, self._cases, self._ledger = function, cases, ledger
        self._workers: set[Worker] = set()
        self._lock = threading.Lock()
        self._threads: list[threading.Thread] = []
        self.serving = False
        self.trouble: Exception | None = None  # why workers cannot be used

    def start(self, workers: int, *, when_worthwhile: bool) -> None:
        """Start the workers, in the background."""
        self._thread(self._start, workers, when_worthwhile)

    def close(self) -> None:
        """End every worker and thread."""
        self._ledger.close()
        with self._lock:
            for worker in self._workers:
                worker.kill()
        for thread in self._threads:  # the first starts the others, so the list is whole once it has ended
            thread.join()

    def _thread(self, task: Callable[..., None], *arguments: Any) -> None:
        def guarded() -> None:
            try:
                task(*arguments)
            except CannotSend as error:
                self.trouble = error
            except BaseException as error:
                self._ledger.close(error)

        thread = threading.Thread(target=guarded, daemon=True)
        thread.start()
        self._threads.append(thread)

    def _start(self, workers: int, when_worthwhile: bool) -> None:
        ledger = self._ledger
        while when_worthwhile and ledger.is_open and not self._worthwhile():
            ledger.wait(0.05)
        if ledger.is_open:
            pickler = Pickler(self._function, self._cases)
            for _ in range(min(workers, ledger.left)):
                self._thread(self._feed, pickler, workers)

    def _worthwhile(self) -> bool:
        ledger = self._ledger
        silent = time.monotonic() - ledger.last_done
        if ledger.together:  # which shares the cores already; only the cases that are left out of it count
            return ledger.pace * ledger.left > WORTH_WORKERS
        slow = silent > (_FIRST_CASE if ledger.left == ledger.left_at_start else 2 * LONGEST_CHUNK)
        return ledger.left > 1 and max(ledger.pace, silent * slow) * (ledger.left - 1) > WORTH_WORKERS

    def _feed(self, pickler: Pickler, workers: int) -> None:
        while self._ledger.is_open and not self.trouble:
            with self._lock:
                if not self._ledger.is_open:
                    return
                self._workers.add(worker := Worker())
            try:
                worker.load(pickler.function)
                self.serving = True
                self._feed_until_dead(worker, pickler, workers)
            finally:
                with self._lock:
                    self._workers.discard(worker)
                worker.close()

    def _feed_until_dead(self, worker: Worker, pickler: Pickler, workers: int) -> None:
        while not self.trouble and (chunk := self._ledger.take(workers, wait=True)):
            try:
                rows = worker.ask(pickler.chunk(chunk.numbers))
            except WorkerDied as death:
                self._ledger.lose(chunk, str(death))
                return
            except CannotSend:
                self._ledger.give_back(chunk)
                raise
            self._ledger.record(chunk, rows)
