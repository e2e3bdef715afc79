"""A worker process, from both ends of its pipes.

It is a plain child process, not one of `multiprocessing`: it never imports the caller's script, which therefore
needs no `__main__` guard, and it ends when its pipe closes, even if the caller was killed.
"""

from __future__ import annotations

import contextlib
import functools
import json
import os
import pickle
import queue
import subprocess
import sys
import threading
from typing import IO, Any

from fibersec.errors import FibersecError
from fibersec.studies.build import build
from fibersec.studies.rows import Rows, run_chunk

_START = "import sys; sys.path[:] = {path}; from fibersec.studies.worker import serve; serve()"
_READY = b"fibersec worker ready\n"
_THREAD_SETTINGS = ("FIBERSEC_THREADS", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


class WorkerDied(FibersecError):
    """A worker process ended before it answered."""


class CannotSend(FibersecError):
    """The function or a case cannot be taken to another process."""


class Worker:
    """The caller's end of one worker process."""

    def __init__(self) -> None:
        path = json.dumps([os.fspath(entry) for entry in sys.path], ensure_ascii=False)
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START.format(path=path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=dict.fromkeys(_THREAD_SETTINGS, "1") | {"MPLBACKEND": "Agg"} | dict(os.environ),
            # Ctrl-C is for the caller alone, who then ends the workers. Each system ignores the other's option.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self._process.stdin and self._process.stdout
        self._requests, self._answers = self._process.stdin, self._process.stdout

    def load(self, function: bytes) -> None:
        """Wait until the worker has started and holds the pickled function."""
        for line in self._answers:  # a site's start-up code may print first
            if line.endswith(_READY):
                break
        try:
            self.ask(function)
        except WorkerDied as death:
            raise CannotSend(f"a worker ended while it was starting, with {death}") from None

    def ask(self, request: bytes) -> Any:
        """Send a pickle and return the answer."""
        try:
            _send(self._requests, request)
            answer = pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            self.close()
            code = self._process.returncode
            raise WorkerDied(f"signal {-code}" if code < 0 else f"exit status {code}") from None
        if isinstance(answer, str):
            raise CannotSend(answer)
        return answer

    def kill(self) -> None:
        """End the process at once. Any thread may call this."""
        self._process.kill()

    def close(self) -> None:
        """End the process and release its pipes."""
        with contextlib.suppress(OSError):
            self._requests.close()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(2)
        self.kill()
        self._process.wait()
        self._answers.close()


def serve() -> None:
    """Be a worker: take a function, then answer each chunk of cases with its rows."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a case prints or reads must not touch the pipes.
    nothing = os.open(os.devnull, os.O_RDWR)
    os.dup2(nothing, 0)
    os.dup2(2 if sys.stderr else nothing, 1)
    sys.stdout = sys.stderr
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                inbox.put(pickle.load(requests))
        finally:
            os._exit(0)  # the caller is done, or gone

    threading.Thread(target=listen, daemon=True).start()
    answers.write(_READY)
    answers.flush()
    try:
        function = pickle.loads(inbox.get())
        _send(answers, None)
        while True:
            _send(answers, run_chunk(function, *pickle.loads(inbox.get())))
    except Exception as error:  # run_chunk keeps the cases' own errors, so this one came of unpickling
        _send(answers, f"{type(error).__name__}: {error}")


def run_elsewhere(version: str, function: bytes, chunk: bytes) -> Rows:
    """Run a pickled chunk in a worker of someone else's executor."""
    if version != build():
        raise FibersecError(f"a worker has fibersec {build()}, not {version}; install the same on all of them")
    return run_chunk(_loaded(function), *pickle.loads(chunk))


_loaded = functools.lru_cache(maxsize=1)(pickle.loads)


def _send(pipe: IO[bytes], message: Any) -> None:
    pipe.write(pickle.dumps(message, pickle.HIGHEST_PROTOCOL))
    pipe.flush()
