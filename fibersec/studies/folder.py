"""A study's folder: its inputs, and its results as they come. docs/studies.md gives the format."""

from __future__ import annotations

import contextlib
import json
import platform
import re
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from filelock import FileLock, Timeout
from numpy.typing import NDArray

from fibersec._checks import warn
from fibersec._version import __version__
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike, replacing, write_text
from fibersec.studies.build import build
from fibersec.studies.columns import as_chunk, joined, tidy

FORMAT = 1
_RECORD, _CASES, _RESULTS, _PARTS, _LOCK = "study.json", "cases.parquet", "results.parquet", "parts", ".lock"
_PART = re.compile(r"\d+\.parquet")
_MOST_HELD = 100_000  # rows that wait in memory for the next part


class Folder:
    """The folder of one study. Every file is written whole or not at all, and a case's rows lie in one file."""

    def __init__(self, path: PathLike) -> None:
        self.path = Path(path)
        self._place = self.path.absolute()  # a case may change the current folder
        self._held: list[pa.Table] = []
        self._held_rows = 0
        self._saving = threading.Lock()
        self._opened = self._saved = time.monotonic()

    @contextlib.contextmanager
    def locked(self) -> Iterator[None]:
        """Hold the folder against other runs. The system frees the lock when this process ends, if it has locks."""
        lock = FileLock(self._place / _LOCK, timeout=0)
        try:
            self._place.mkdir(parents=True, exist_ok=True)
            lock.acquire()
        except Timeout:
            raise InputError(
                f"Another run is writing {self.path}; wait for it, stop it, or use another folder. If no run is "
                f"active, delete {self.path / _LOCK}: some network drives keep the lock of a run that was killed."
            ) from None
        except OSError as error:
            reason = "it is a file" if self._place.is_file() else error.strerror
            raise InputError(f"Cannot write a study in {self.path}: {reason}. Give another folder.") from None
        try:
            yield
        finally:
            lock.release()

    def claim(
        self, cases: pa.Table, identity: dict[str, str], description: dict[str, Any], same: Callable[[], bool]
    ) -> bool:
        """Record the study in a new folder, or check that an old one holds the same. Return whether it is old.

        Another build of fibersec may digest the same objects differently. If it finished the study, `same` decides.
        """
        old = (self._place / _RECORD).exists()
        if old:
            before = self.record()["identity"]
            changed = [name for name in before | identity if before.get(name) != identity.get(name)]
            if changed and not (self._may_be_the_same(cases, changed) and same()):
                raise self.another_study(f"it differs in {', '.join(changed[:6])}")
        elif taken := [name for name in (_CASES, _RESULTS, _PARTS) if (self._place / name).exists()]:
            raise InputError(f"{self.path} has a {taken[0]} but no {_RECORD}; give another folder, or empty it.")
        else:
            record = {"format": FORMAT, "fibersec": __version__, "build": build(), "python": platform.python_version()}
            record |= {"cases": len(cases), "parameters": cases.column_names[1:], **description, "identity": identity}
            write_text(self._place / _RECORD, json.dumps(record, indent=2, ensure_ascii=False, default=str) + "\n")
        if not old or self._table(self._place / _CASES) is None:
            _write(cases, self._place / _CASES)
        return old

    def other_build(self) -> str | None:
        """Return the version of fibersec that began the study, unless its code is the code that runs now."""
        record = self.record()
        if record["fibersec"] != __version__:
            return str(record["fibersec"])
        return None if record.get("build") == build() else str(record.get("build", __version__))

    def another_study(self, reason: str) -> InputError:
        """Return the error for a folder whose results are not those of the study at hand."""
        record, note = self.record(), ""
        if self.other_build() or record["python"].split(".")[:2] != list(platform.python_version_tuple()[:2]):
            note = (
                f" It was made by fibersec {record['fibersec']} on Python {record['python']}, which may be the cause."
            )
        return InputError(
            f"{self.path} holds another study: {reason}.{note} Give another folder, or delete this one to start again."
        )

    def record(self) -> dict[str, Any]:
        """Return what study.json holds."""
        try:
            record = json.loads((self._place / _RECORD).read_bytes())
            newer = record["format"] > FORMAT
            if not newer and not {"fibersec", "python", "cases", "identity"} <= record.keys():
                raise KeyError
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{self.path} holds no study: it has no {_RECORD}. Give a study's `out` folder.") from None
        except (ValueError, KeyError, TypeError):
            raise InputError(
                f"{self.path / _RECORD} is damaged; restore it, or run the study in a new folder."
            ) from None
        if newer:
            raise InputError(f"{self.path} was written by fibersec {record.get('fibersec')}; upgrade to open it.")
        return record

    def results(self) -> pa.Table | None:
        """Return the whole table, if the study is finished."""
        return self._table(self._place / _RESULTS)

    def done(self) -> NDArray[np.bool_]:
        """Return which cases the parts hold, after removing what a killed run left half written."""
        record = self.record()
        self._require_this_build()
        for draft in [*self._place.glob(".*.tmp.parquet"), *(self._place / _PARTS).glob(".*.tmp.parquet")]:
            draft.unlink(missing_ok=True)
        done = np.zeros(record["cases"], dtype=bool)
        for _ in self._parts(done):
            pass
        return done

    def keep(self, chunk: pa.Table) -> None:
        """Take a chunk's rows, to be saved soon."""
        with self._saving:
            self._held.append(chunk)
            self._held_rows += len(chunk)
        self.save(when_due=True)

    def save(self, *, when_due: bool = False) -> None:
        """Write the rows held as one part. They are due each second at first, and each minute in a long study."""
        with self._saving:
            now = time.monotonic()
            due = now - self._saved >= min(max((now - self._opened) / 100, 1), 60) or self._held_rows > _MOST_HELD
            if self._held and (due or not when_due):
                self._write_part(joined(self._held))
                self._held, self._held_rows, self._saved = [], 0, now

    def finish(self, cases: pa.Table) -> pa.Table:
        """Join the parts into the whole table, save it in their place, and return it."""
        done = np.zeros(len(cases), dtype=bool)
        table = tidy(cases, list(self._parts(done)))
        if not done.all():
            raise InputError(
                f"Files were removed from {self.path} while the study ran; run it again to compute the missing cases."
            )
        _write(table, self._place / _RESULTS)
        with contextlib.suppress(OSError):  # parts beside the whole table do no harm
            for part in self._part_files():
                part.unlink()
            (self._place / _PARTS).rmdir()
        return table

    def saved_rows(self, cases: pa.Table) -> pa.Table:
        """Return the table as far as it is saved."""
        return self.results() or tidy(cases, list(self._parts(np.zeros(len(cases), dtype=bool))))

    def forget(self, cases: pa.Table, numbers: NDArray[np.int64]) -> None:
        """Remove the rows of some cases, so that they run again."""
        self._require_this_build()

        def keep_others(part: pa.Table) -> Path | None:
            others = part.filter(~np.isin(part["case"].to_numpy(), numbers))
            return self._write_part(others) if len(others) else None

        if (results := self.results()) is not None:
            for path in self._part_files():
                path.unlink()
            keep_others(as_chunk(results, cases))
            (self._place / _RESULTS).unlink()
            return
        for path in self._part_files():
            if (part := self._table(path)) is not None and keep_others(part) != path:
                path.unlink()

    def so_far(self) -> pa.Table:
        """Return the rows of an unfinished study, and warn that it is."""
        done = np.zeros(self.record()["cases"], dtype=bool)
        cases, parts = self._table(self._place / _CASES), list(self._parts(done))
        if (results := self.results()) is not None:  # it has finished meanwhile
            return results
        if cases is None:
            raise InputError(f"{self.path} has no readable {_CASES}; run the study again to restore it.")
        if not done.all():
            warn(f"The study in {self.path} has {done.sum():,} of its {len(done):,} cases; run it again to finish it.")
        return tidy(cases, parts)

    def _may_be_the_same(self, cases: pa.Table, changed: list[str]) -> bool:
        if not self.other_build() or not all(name.startswith(("the variable", "the parameter")) for name in changed):
            return False
        return self.results() is not None and cases == self._table(self._place / _CASES)

    def _require_this_build(self) -> None:
        if other := self.other_build():
            raise InputError(
                f"{self.path} was begun by fibersec {other}, and this is {build()}, whose results "
                "may differ. Finish it with that version, or use another folder; read_study opens what it holds."
            )

    def _write_part(self, part: pa.Table) -> Path:
        # Named by its first case: if Ctrl-C makes these rows be written again, they replace this file.
        _write(part, path := self._place / _PARTS / f"{part['case'][0].as_py():08d}.parquet")
        return path

    def _part_files(self) -> list[Path]:
        return sorted(path for path in (self._place / _PARTS).glob("*") if _PART.fullmatch(path.name))

    def _parts(self, done: NDArray[np.bool_]) -> Iterator[pa.Table]:
        """Yield the sound parts and mark their cases in `done`; no case comes twice."""
        for path in self._part_files():
            if (part := self._table(path)) is not None:
                numbers = part["case"].to_numpy()
                fresh = ~done[numbers]
                done[numbers] = True
                yield part if fresh.all() else part.filter(fresh)

    def _table(self, path: Path) -> pa.Table | None:
        """Return a file's table, or None if it is missing or damaged: its cases then count as not run."""
        try:
            file = path.open("rb")
        except FileNotFoundError:
            return None
        with file, contextlib.suppress(pa.ArrowException, OSError):
            return pq.ParquetFile(file, page_checksum_verification=True).read(use_threads=False)
        return None


def _write(table: pa.Table, path: Path) -> None:
    with replacing(path) as draft, draft.open("wb") as file:
        text = [field.name for field in table.schema if pa.types.is_string(field.type)]
        pq.write_table(table, file, row_group_size=_MOST_HELD, use_dictionary=text, write_page_checksum=True)
