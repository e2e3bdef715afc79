"""A table of load cases against one section: the utilizations, the governing cases and their plot."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from fibersec._checks import Floats, warn
from fibersec._dimensions import shown_in
from fibersec._label import label_with_units
from fibersec._tabular import convert_frame
from fibersec._warnings import kept
from fibersec.analysis.check import check
from fibersec.analysis.load_cases import rounded_up
from fibersec.analysis.strength import interaction
from fibersec.errors import InputError
from fibersec.files.atomic import write_bytes
from fibersec.files.numbers import plain
from fibersec.files.tables.table import Table
from fibersec.jobs.load_table import warn_of_unchecked_shear
from fibersec.jobs.spec.tables import METHOD
from fibersec.methods.base import Method
from fibersec.methods.registry import resolve_method
from fibersec.section.section import Section, internals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from fibersec.jobs.job import Job

_DIRECTIONS = 13  # curves behind the band of a plot
_POINTS = 80


class LoadCheck:
    """The rows of a table under one method. A row that cannot be read has the status "failed"."""

    def __init__(self, section: Section, table: Table, loads: Floats, method: Method, units: str) -> None:
        self._section, self._table, self._method = section, table, method
        self._units, self._label = units, label_with_units(method, units)
        self._good = np.setdiff1d(np.arange(len(table)), list(table.faults))
        N, Mx, My, Vx, Vy = loads[:, self._good]
        with kept() as heard:
            shears = {"Vx": Vx, "Vy": Vy} if method._checks_shear(section) else {}
            if not shears:
                warn_of_unchecked_shear(table, method.name)
            self._result = check(section, N, Mx, My, method=method, **shears)
        self._warnings = list(heard)
        for text in self._warnings:
            warn(text)

    def frame(self) -> pd.DataFrame:
        """Return one row for each of the table's, with its index."""
        table = self._table
        found = self._result.to_frame().drop(columns="method", errors="ignore")
        frame = found.set_axis(self._good).reindex(range(len(table)))
        frame["status"] = frame["status"].astype(object).fillna("failed")
        messages = [" ".join(self._warnings + table.remarks)] * len(table)
        for i in {*table.faults, *table.notes}:
            messages[i] = " ".join([*table.faults.get(i, ()), *table.notes.get(i, ()), messages[i]]).strip()
        lead = pd.DataFrame(table.names() | {"method": [self._label] * len(table)})
        return pd.concat([lead, frame], axis="columns").assign(message=messages)

    def summary(self, top: int) -> str:
        """Return the tally, and a table of the `top` governing cases."""
        total, status = len(self._table), self._result.status
        exceeded, ok = int((status == "exceeded").sum()), int((status == "ok").sum())
        tally = f"{self._label}: {ok:,} of {total:,} load cases ok"
        tally += f", {exceeded:,} EXCEEDED" if exceeded else ""
        tally += f", {total - ok - exceeded:,} NOT CHECKED" if ok + exceeded < total else ""
        order = self._governing(top)
        if not len(order):
            return f"{tally}."
        shown = convert_frame(self._result.to_frame().iloc[order][["N_kN", "Mx_kNm", "My_kNm"]], self._units)
        lines = [f"{tally}. Governing:", "  utilization" + "".join(f"{name:>12}" for name in shown.columns) + "  case"]
        for i, loads in zip(order, shown.to_numpy(), strict=True):
            numbers = "".join(f"{load:z12.1f}" for load in loads)
            lines.append(f"  {rounded_up(self._result.utilization[i]):>11}{numbers}  {self._name(i, with_row=True)}")
        return "\n".join(lines)

    def draw(self, ax: Axes, top: int) -> None:
        """Draw the cases against the curve in the direction of the governing one."""
        from fibersec.plots.governing import draw_governing

        result, order = self._result, self._governing(min(top, 10))
        M, angles = np.hypot(result.Mx, result.My), np.degrees(np.arctan2(result.My, result.Mx)).round(1) + 0.0
        bent = [i for i in self._governing(len(M)) if M[i]][:1]
        main = float(angles[bent[0]]) if bent else 0.0
        others = np.unique(angles[M > 0])
        if len(others) > _DIRECTIONS:
            others = np.quantile(others, np.linspace(0, 1, _DIRECTIONS), method="nearest")
            others = np.union1d(others, [a for a in range(-135, 181, 45) if others[0] < a < others[-1]])
        with kept():  # the check has given the method's warnings
            curves = [interaction(self._section, a, method=self._method, points=_POINTS) for a in (main, *others)]
        draw_governing(
            ax,
            levels=curves[0].N,
            curves=np.array([np.where(c.on_direction, c.M, np.nan) for c in curves]),
            cases=np.array([M, result.N]),
            exceeded=result.status != "ok",
            marked={int(i): f"{self._name(i):.24}: {rounded_up(result.utilization[i])}" for i in order},
            label=f"strength at {main:g}°",
            title=self._label,
        )

    def _governing(self, top: int) -> Any:
        order = np.argsort(-self._result.utilization, kind="stable")
        return order[~np.isnan(self._result.utilization[order])][:top]

    def _name(self, case: int, *, with_row: bool = False) -> str:
        i = int(self._good[case])
        name, row = " ".join(self._table.text("name", i).split()), f"row {self._table.rows[i]}"
        return f"{name} ({row})" if name and with_row else name or row


def chosen_methods(job: Job, asked: Sequence[str]) -> list[Method]:
    """Return the methods asked for; or else those of the job's checks; or else its only one; or else the default."""
    checks = [one for one in job.analyses if one.cases[0].kind_name == "check"]
    cases = [case for one in checks or job.analyses for case in one.cases]
    methods = list(dict.fromkeys(filter(None, (case.chosen_method() for case in cases))))
    if asked:
        return asked_methods(asked, methods)
    if checks or len(methods) == 1:
        return methods
    if methods:
        warn("The job has several methods, so the loads are checked by strain-limit. Choose others with --method.")
    return [resolve_method("strain-limit")]


def asked_methods(asked: Sequence[str], own: Sequence[Method]) -> list[Method]:
    """Return the methods that --method names. `own` are those that the job or the row has."""
    chosen = []
    for text in asked:
        method = METHOD.read("method", text)
        # A name alone keeps the job's options: without its length, a code would pass a slender column.
        same = [other for other in own if other.name == method.name and "(" not in plain(text)]
        for other in own if not same and "(" not in plain(text) else ():
            if lost := [name for name in ("L", "design", "asd") if getattr(other, name, None)]:
                warn(
                    f"--method {method.name} does not keep {' and '.join(lost)} of {other.label}, so it may give a "
                    'higher strength. Give a design code these options as in --method "ec4(L=4 m, design=true)".'
                )
        chosen += same or [method]
    return list(dict.fromkeys(chosen))


def review_signs(sections: Iterable[Section], table: Table, loads: Floats, compression_negative: bool) -> None:
    """Warn where the file's signs look other than they were taken, or where those of its moments matter."""
    N = loads[0]
    if (N < 0).sum() > (N > 0).sum() or np.nansum(N) < 0:
        remedy = "leave out" if compression_negative else "add"
        warn(
            f"{(N < 0).sum():,} of the {len(N):,} cases in {table.source} are read as tension. "
            f"If they are compression, {remedy} --compression-negative."
        )
    if compression_negative and not all(all(internals(section).mirrors) for section in sections):
        warn(
            "Only the sign of N is changed. On an unsymmetric section the signs of the moments matter too: "
            "a positive Mx compresses the face at +y, and a positive My the face at +x."
        )


def picture_format(path: Path) -> str:
    """Return the format that the suffix of `path` names."""
    if path.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"Cannot draw to {path}; end the name with .png, .svg or .pdf.")
    return path.suffix[1:].lower()


def write_plot(panels: Sequence[Callable[[Axes], object]], path: Path, units: str) -> None:
    """Write one picture, with a panel for each function that draws."""
    from matplotlib.figure import Figure

    from fibersec.plots.style import DPI, rendered

    sheet = Figure(figsize=(8.0, 4.6 * len(panels)), dpi=DPI, layout="constrained")
    for ax, draw in zip(sheet.subplots(len(panels), squeeze=False)[:, 0], panels, strict=True):
        with shown_in(units):
            draw(ax)
    write_bytes(path, rendered(sheet, picture_format(path)))
