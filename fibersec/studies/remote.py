"""Running a study on the user's executor: one from `concurrent.futures`, or a Dask client."""

from __future__ import annotations

import contextlib
import logging
import time
from collections.abc import Callable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    CancelledError,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from typing import Any

from fibersec._warnings import tell
from fibersec.errors import FibersecError, InputError
from fibersec.kernels.threads import core_count
from fibersec.studies.build import build
from fibersec.studies.cases import Cases
from fibersec.studies.ledger import Chunk, Ledger
from fibersec.studies.pickling import PICKLING_REMEDY, Pickler
from fibersec.studies.rows import Rows, run_chunk
from fibersec.studies.worker import CannotSend, run_elsewhere

_CONNECT_SECONDS = 10


@contextlib.contextmanager
def connected(executor: Any) -> Iterator[Any]:
    """Yield what an `executor=` argument stands for. A client made from an address is closed afterward."""
    if isinstance(executor, str):
        with _dask_logs_hidden(), _client(executor) as client:
            yield client
        return
    if not (executor is None or isinstance(executor, Executor) or hasattr(executor, "get_executor")):
        raise InputError(
            f"executor = {executor!r:.60} cannot run cases; give an executor from concurrent.futures, a Dask Client, "
            "or a Dask scheduler's address."
        )
    if isinstance(executor, ProcessPoolExecutor):
        executor.submit(int)  # forks its workers now: later they would inherit the folder's lock, and outlive us
    yield executor


def run_remotely(function: Callable[..., Any], cases: Cases, ledger: Ledger, given: Any, workers: int | None) -> None:
    """Run every waiting case, keeping two chunks in hand for each of the executor's workers."""
    executor = given if isinstance(given, Executor) else given.get_executor(pure=False)
    running: dict[Future[Rows], Chunk] = {}
    slots, counted = -1, -1e9
    try:
        submit = _submitter(function, cases, executor)
        while ledger.is_open:
            if time.monotonic() - counted > 2:  # a cluster may grow and shrink
                before, slots, counted = slots, workers or _slots(given), time.monotonic()
                if before and not slots:
                    tell("The scheduler has no workers; waiting for one to join.")
            while len(running) < 2 * max(slots, 1) and (chunk := ledger.take(2 * max(slots, 1))):
                running[submit(chunk.numbers)] = chunk
            for future in wait(running, timeout=0.2, return_when=FIRST_COMPLETED).done:
                chunk = running.pop(future)
                if type(future.exception()).__name__ == "KilledWorker":  # Dask has given up on it
                    ledger.lose(chunk, "on the cluster")
                else:
                    ledger.record(chunk, future.result())
            if any(future.cancelled() for future in running):
                raise CancelledError("its tasks were cancelled")
    except CannotSend as error:
        raise InputError(f"This study cannot be sent to the executor ({error}). {PICKLING_REMEDY}.") from error
    except InputError:
        raise
    except Exception as error:
        raise FibersecError(
            f"The executor stopped the study ({type(error).__name__}: {error}). Check that it is running, and that "
            "its workers have the same fibersec and other packages as this machine."
        ) from error
    finally:
        for future in running:
            future.cancel()


def _submitter(function: Callable[..., Any], cases: Cases, executor: Executor) -> Callable[[range], Future[Rows]]:
    if type(executor) is ThreadPoolExecutor:  # its threads need no pickles
        return lambda numbers: executor.submit(run_chunk, function, numbers.start, cases.arguments(numbers))
    pickler = Pickler(function, cases)
    return lambda numbers: executor.submit(run_elsewhere, build(), pickler.function, pickler.chunk(numbers))


def _slots(executor: Any) -> int:
    if isinstance(executor, Executor):
        return getattr(executor, "_max_workers", None) or core_count()
    return sum(executor.nthreads().values())


@contextlib.contextmanager
def _dask_logs_hidden() -> Iterator[None]:
    """Hide the tracebacks that a client of ours logs when it loses its scheduler; the study's error says so."""
    with contextlib.suppress(ImportError):
        import distributed  # noqa: F401  (importing it sets its loggers' levels)
    names = [name for name in logging.root.manager.loggerDict if name.partition(".")[0] in ("distributed", "tornado")]
    with contextlib.ExitStack() as undo:
        for logger in map(logging.getLogger, names):
            undo.callback(logger.setLevel, logger.level)
            logger.setLevel(logging.CRITICAL + 1)
        yield


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            'A cluster needs the cluster extra. Install its package with: pip install "dask[distributed]"'
        ) from None
    try:
        if not address.strip():
            raise ValueError("it is empty")
        return Client(address.strip(), timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address!r} ({error}). Give the address that `dask scheduler` prints, "
            "as in tcp://host:8786."
        ) from None
