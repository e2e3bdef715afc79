"""A function run over many cases, and the table of what it returned."""

from __future__ import annotations

import contextlib
import functools
import inspect
import io
import os
import threading
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fibersec._checks import count, suggest, warn
from fibersec._progress import Progress
from fibersec._warnings import tell
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.kernels.threads import thread_count
from fibersec.studies.cases import Cases
from fibersec.studies.columns import cases_table, data_frame, tidy
from fibersec.studies.folder import Folder
from fibersec.studies.identity import identity
from fibersec.studies.ledger import Ledger
from fibersec.studies.local import run_here, run_locally
from fibersec.studies.remote import connected, run_remotely
from fibersec.studies.saved import changed_result, to_retry

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

MOST_WORKERS = 1024


def study(
    function: Callable[..., Any],
    cases: Any,
    out: PathLike | None = None,
    executor: Any = None,
    workers: int | None = None,
    *,
    progress: bool = True,
    retry_failed: bool = False,
    recheck: bool = True,
) -> pd.DataFrame:
    """Call a function for each case, and return a table of the results.

    The values of each case are passed as keyword arguments. A case that raises an exception does not stop the others.
    By default the study starts in this process, and moves to all cores if it is long enough.

    Args:
        function: The function to call. It may return a number, a dict, a tuple, a DataFrame or a fibersec result.
            Arrays give several rows.
        cases: The cases: the result of `grid` or `sample`, any DataFrame, or a list of dicts. The limit is 10,000,000
            cases.
        out: A folder in which results are saved during the run. The same call later resumes the study from it. By
            default nothing is saved.
        executor: Where to run the cases: an executor from `concurrent.futures`, a Dask `Client`, or the address of a
            Dask scheduler. By default they run on this machine.
        workers: The number of processes. With 1, every case runs in this process. With more, every case runs in that
            many other processes.
        progress: Whether to show a progress bar.
        retry_failed: Whether to run the failed cases in `out` again.
        recheck: Whether to run three saved cases again before resuming. If their results have changed, the folder is
            refused.

    Returns:
        A pandas DataFrame in the order of the cases. Its columns are `case` (the case's number, from 0), the
        parameters, the results, `error` (why the case failed) and `warnings`.

    Raises:
        InputError: If an argument is not valid, the function does not take the cases' parameters, the study cannot be
            sent to the workers, or `out` holds a different study or is in use by another run.

    Warns:
        FibersecWarning: If the study falls back to one core, or `out` holds the finished results of another version.

    Examples:
        >>> def moment(t):
        ...     section = fs.circular_cft(400, t, steel=fs.Steel(325), concrete=fs.Concrete(60))
        ...     return {"M_kNm": fs.strength(section, N=2000e3).M / 1e6}
        >>> print(fs.study(moment, fs.grid(t=[9, 12]))[["t", "M_kNm"]].round(0))
            t  M_kNm
        0   9  674.0
        1  12  803.0
    """
    table = Cases(cases)
    _require_callable_with(function, table)
    if workers is not None:
        workers = count("workers", workers, 1, MOST_WORKERS)
    folder = None if out is None else _folder("out", out)
    with connected(executor) as executor:
        runner = _Runner(function, table, executor, workers, progress)
        frame = data_frame(_in_memory(runner) if folder is None else _in_folder(runner, folder, retry_failed, recheck))
    _tell_of(frame, "error", "failed")
    _tell_of(frame, "warnings", "gave warnings")
    return frame


def read_study(folder: PathLike) -> pd.DataFrame:
    """Read the table of a study that was saved in a folder.

    The folder may be read at any time, even while the study is running.

    Args:
        folder: The folder that was given as `out` to `study`, or as `--out` to `fibersec study`.

    Returns:
        A pandas DataFrame, as from `study`. For an unfinished study it has the rows that are saved so far.

    Raises:
        InputError: If the folder holds no study, is damaged, or has the format of a later version of fibersec.

    Warns:
        FibersecWarning: If the study is unfinished.

    Examples:
        >>> _ = fs.study(lambda B, t: B / t, fs.grid(B=400, t=[10, 16]), out="walls")
        >>> fs.read_study("walls")["result"].tolist()
        [40.0, 25.0]
    """
    saved = _folder("folder", folder)
    saved.record()
    return data_frame(saved.results() or saved.so_far())


class _Runner(NamedTuple):
    """A study's function and cases, and where they run."""

    function: Callable[..., Any]
    cases: Cases
    executor: Any
    workers: int | None
    progress: bool

    def run(self, ledger: Ledger, folder: Folder | None = None, *, resumed: bool = False) -> None:
        """Run the cases that wait in the ledger."""
        function, cases, executor, workers, progress = self
        if hasattr(function, "_together"):
            ledger.expect_together()
        with _watched(ledger, folder, progress):
            if executor is not None:
                run_remotely(function, cases, ledger, executor, workers)
            elif workers == 1 or (workers is None and not resumed and thread_count() == 1):
                while run_here(function, cases, ledger):
                    pass
            else:
                # A study may need resuming because a case crashed this process; in a worker it becomes a row.
                here, insist = workers is None and not resumed, workers is not None
                run_locally(function, cases, ledger, workers or thread_count(), begin_here=here, insist=insist)

    def rerun(self, given: pa.Table, numbers: Any, *, elsewhere: bool = False) -> pa.Table:
        """Return the table of a few cases, run quietly. `elsewhere` asks for another process, if one can be used."""
        chunks: list[pa.Table] = []
        ledger = Ledger(~np.isin(np.arange(self.cases.count), numbers), chunks.append)
        quiet = self._replace(progress=False, workers=2 if elsewhere else self.workers)
        try:
            with contextlib.redirect_stdout(io.StringIO()):
                quiet.run(ledger)
        except InputError:
            if elsewhere:
                return self.rerun(given, numbers)
            raise
        return tidy(given, chunks)


def _in_memory(runner: _Runner) -> pa.Table:
    chunks: list[pa.Table] = []
    given = cases_table(runner.cases)
    runner.run(Ledger(np.zeros(len(given), dtype=bool), chunks.append))
    return tidy(given, chunks)


def _in_folder(runner: _Runner, folder: Folder, retry_failed: bool, recheck: bool) -> pa.Table:
    function = runner.function
    given, digests = cases_table(runner.cases), identity(function, runner.cases)
    description = getattr(
        function, "_description", {"function": getattr(function, "__name__", type(function).__name__)}
    )

    def change(saved: pa.Table) -> str | None:
        rerun = functools.partial(runner.rerun, given)
        return changed_result(saved, rerun, functools.partial(rerun, elsewhere=True))

    with folder.locked():
        resumed = folder.claim(given, digests, description, lambda: not change(folder.saved_rows(given)))
        other_build = folder.other_build()
        if resumed and (retry_failed or not other_build):
            saved = folder.saved_rows(given)
            if recheck and (changed := change(saved)):
                raise folder.another_study(
                    f"{changed}. Something that the function reads has changed (give recheck=False if that is harmless)"
                )
            if len(failed := to_retry(saved, retry_failed)):
                folder.forget(given, failed)
                tell(f"Running {len(failed):,} failed case{'s' * (len(failed) > 1)} again.")
            del saved
        if (finished := folder.results()) is not None:
            if other_build:
                warn(
                    f"The results in {folder.path} are those of fibersec {other_build}; use a new folder to run again."
                )
            tell(f"{folder.path} holds this study, finished; its results are read, not computed again.")
            return finished
        ledger = Ledger(folder.done(), folder.keep)
        if resumed:
            tell(f"Resuming {folder.path}: {ledger.done:,} of {ledger.total:,} cases are done.")
        try:
            runner.run(ledger, folder, resumed=resumed)
        finally:
            folder.save()
            if ledger.left:
                tell(f"{ledger.done:,} of {ledger.total:,} cases are saved in {folder.path}; run again to resume.")
        return folder.finish(given)


@contextlib.contextmanager
def _watched(ledger: Ledger, folder: Folder | None, show: bool) -> Iterator[None]:
    """Show progress and save rows from another thread, since this one may be deep in a long case."""
    bar = Progress(ledger.done, ledger.total)

    def watch() -> None:
        try:
            while ledger.is_open:
                if show:
                    bar.update(ledger.done)
                if folder:
                    folder.save(when_due=True)
                ledger.wait(0.2)
        except Exception as error:
            ledger.close(error)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ledger.close()
        watcher.join()
        bar.finish(ledger.done)
    if ledger.error:
        raise ledger.error


def _tell_of(frame: pd.DataFrame, column: str, what: str) -> None:
    """Say how many cases have something in a column of notes, which is easily missed in a long table."""
    noted = frame[["case", column]].dropna()
    if len(noted):
        case, text = noted.iloc[0]
        share = f"{noted['case'].nunique():,} of {frame['case'].iloc[-1] + 1:,} cases"
        tell(f"{share} {what} (see the column {column!r}). Case {case}: {text.splitlines()[0]}")


def _folder(name: str, path: Any) -> Folder:
    if not isinstance(path, (str, os.PathLike)) or path == "":
        raise InputError(f"{name} = {path!r:.60} is not a path; give the name of a folder.")
    return Folder(path)


def _require_callable_with(function: Any, cases: Cases) -> None:
    """Refuse at once a function that every case would fail to call."""
    if not callable(function):
        raise InputError(f"function is a {type(function).__name__}; give the function first, and then the cases.")
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):  # some built-in functions have none
        return
    kinds = {name: argument.kind for name, argument in signature.parameters.items()}
    if inspect.Parameter.VAR_KEYWORD not in kinds.values():
        for name in (name for name in cases.columns if name not in kinds):
            raise InputError(
                f"The cases have {name!r}, which the function does not take; remove that column, or add **others to "
                "the function's arguments. " + (suggest(name, kinds) if kinds else "")
            )
    try:
        signature.bind(**cases.columns)
    except TypeError as error:
        raise InputError(
            f"The function cannot be called with the cases' {', '.join(cases.columns)}: {error}. "
            "Each of its arguments needs a parameter of the same name, or a default."
        ) from None
