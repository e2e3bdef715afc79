"""Running a job from Python."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fibersec._checks import choice
from fibersec._dimensions import SYSTEMS, shown_in
from fibersec._frozen import Frozen
from fibersec._warnings import kept, tell, warn
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.jobs.job import load_job, parse_job
from fibersec.jobs.solve import SolvedJob, solve_job
from fibersec.report.folder import REPORT, results, write_run
from fibersec.report.pictures import file_names, pictures_of
from fibersec.section.section import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def run(job: PathLike | Mapping[str, Any], *, units: str | None = None) -> Run:
    """Check and solve a job. Nothing is drawn or written until you call `plot` or `write` on the result.

    A case that has no result raises no error, and the other cases are still solved. So check `ok` on the result.
    Warnings are kept in the result, and are not raised. One line on stderr reports any warning or failed case. Jobs may
    run on several threads at once.

    Args:
        job: The path of a job file, or the same tables as a dict. A force or a moment must state its unit in a dict
            too, as in "2000 kN".
        units: The units of the output, "SI" or "US"; by default the job's.

    Returns:
        A `Run`, with the `results` of each analysis, and methods to tabulate them and to write the report.

    Raises:
        InputError: If the job cannot be read or is not valid.

    Examples:
        >>> job = {"section": {"shape": "circular", "D": 400, "t": 10}, "steel": {"fy": 325}, "concrete": {"fc": 40}}
        >>> done = fs.run(job | {"analysis": [{"kind": "strength", "N": "2000 kN"}]})
        >>> print(done.ok, f"{done.results[0][0].M / 1e6:.0f} kNm")
        True 651 kNm
    """
    done = Run(solved_job(job, units))
    if notes := done._notes():
        tell(f"The job{done._title(' ')} has {notes}; see .warnings and .to_frame().")
    return done


def solved_job(job: PathLike | Mapping[str, Any], units: str | None) -> SolvedJob:
    """Read and solve a job. If it is refused, its warnings are given, since they may explain why."""
    if not isinstance(job, str | os.PathLike | Mapping):
        raise InputError(f"job is a {type(job).__name__}; give the path of a job file, or its tables as a dict.")
    try:
        with kept() as heard:
            read = parse_job(_as_typed(job)) if isinstance(job, Mapping) else load_job(job)
    except InputError:
        for message, category in heard.items():
            warn(message, category)
        raise
    return solve_job(read._replace(units=choice("units", units or read.units, SYSTEMS)), list(heard))


class Run(Frozen):
    """A solved job.

    Attributes:
        section: The job's section.
        results: For each analysis, a tuple with the result of each case, such as a `Strength`, in N, mm and MPa. A case
            with no result is None, and its reason is in `to_frame()`.
        warnings: The text of each warning.
        ok: False if a load exceeds the strength, or a case has no result.
    """

    section: Section
    results: tuple[tuple[Any, ...], ...]
    warnings: tuple[str, ...]
    ok: bool
    _solved: SolvedJob

    def __init__(self, solved: SolvedJob) -> None:
        warnings = [*solved.warnings, *(text for outcome in solved.outcomes for text in outcome.warnings)]
        self._set(results=tuple(tuple(case.result for case in outcome.cases) for outcome in solved.outcomes))
        self._set(section=solved.job.section, warnings=tuple(dict.fromkeys(warnings)), _solved=solved)
        self._set(ok=not solved.count("exceeded", "failed", "refused"))

    def to_dict(self) -> dict[str, Any]:
        """Return the contents of results.json.

        Returns:
            A dict with the same keys and values as the file that `write` gives.
        """
        planned = pictures_of(self._solved).items()
        return results(self._solved, (file for stem, pictures in planned for file in file_names(stem, pictures)))

    def to_frame(self) -> pd.DataFrame:
        """Return a table of the main numbers.

        Returns:
            A pandas DataFrame with one row for each case, in the job's units.
        """
        rows = []
        for outcome in self._solved.outcomes:
            # The columns keep their order even if the first case has failed.
            blank = dict.fromkeys(next((case.values for case in outcome.cases if not case.error), ()))
            lead = {"analysis": outcome.number, "kind": outcome.first.kind, "label": ""} | blank
            rows += [lead | {"label": c.label, "status": c.status, "error": c.error} | c.values for c in outcome.cases]
        return pd.DataFrame(rows)

    def write(self, folder: PathLike) -> Path:
        """Write the report, the tables, the pictures and results.json, as `fibersec run` does.

        Args:
            folder: The folder to write in. It is created if it does not exist.

        Returns:
            The path of the report.

        Raises:
            InputError: If `folder` is a file, or a file in it cannot be written.
        """
        if Path(folder).is_file():
            raise InputError(f"{folder} is a file; give a folder.")
        write_run(self._solved, Path(folder))
        return Path(folder, REPORT)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw the first picture of the analyses. If they have no picture, draw the section.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.

        Returns:
            The axes.
        """
        from fibersec.plots.style import figure

        section, _, *others = pictures_of(self._solved).values()
        picture = next((pictures for pictures in others if pictures), section)[0]
        ax = ax or figure().add_subplot(projection=picture.projection)
        with shown_in(self._solved.job.units):
            picture.draw(ax)
        return ax

    def __repr__(self) -> str:
        cases = sum(map(len, self.results))
        return f"Run({', '.join(filter(None, [self._title(), f'{cases:,} case' + 's' * (cases != 1), self._notes()]))})"

    def _title(self, before: str = "") -> str:
        return f"{before}{title!r}" if (title := self._solved.job.title) else ""

    def _notes(self) -> str:
        counts = {"exceeded": self._solved.count("exceeded"), "with no result": self._solved.count("failed", "refused")}
        notes = [f"{number:,} case{'s' * (number > 1)} {what}" for what, number in counts.items() if number]
        return ", ".join(
            notes + [f"{len(self.warnings)} warning{'s' * (len(self.warnings) > 1)}"] * bool(self.warnings)
        )


def _as_typed(value: Any) -> Any:
    """Return a copy of a job with only the containers that TOML has, and without the keys that are None."""
    if isinstance(value, Mapping):
        return {str(key): _as_typed(item) for key, item in value.items() if item is not None}
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return list(map(_as_typed, value)) if isinstance(value, list | tuple | range) else value
