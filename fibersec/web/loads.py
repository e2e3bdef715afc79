"""Load cases that were pasted from a spreadsheet."""

from __future__ import annotations

import functools
import re
from typing import Any, NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec._dimensions import FORCE, MOMENT
from fibersec._warnings import kept
from fibersec.analysis.check import check
from fibersec.analysis.load_cases import rounded_up
from fibersec.errors import InputError
from fibersec.files.tables.headers import is_number
from fibersec.files.tables.table import Reading
from fibersec.jobs.load_check import review_signs
from fibersec.jobs.load_table import open_loads, warn_of_unchecked_shear
from fibersec.methods.base import Method
from fibersec.section.section import Section
from fibersec.web.state import State, saved

MOST_CASES = 500
_SHOWN = "the pasted table"
_ADVICE = {
    "--column": "Call the columns N, Mx and My.",
    "--decimal": "The decimal mark is ambiguous; paste the numbers with no thousands separators.",
}
_NEAR = 0.01  # a case this near to the plane of a plot is drawn as lying in it


class Pasted(NamedTuple):
    """The names, the rows N, Mx, My, Vx and Vy, and the warnings that reading gave."""

    names: list[str]
    forces: Floats
    warnings: list[str]


def pasted(state: State, section: Section, method: Method) -> Pasted:
    """Return the state's load cases."""
    shear = method._checks_shear(section)
    table, forces, warnings = _read(state.loads, state.load_units, state.compression_negative, shear)
    with kept() as heard:
        review_signs([section], table, forces, state.compression_negative)
        if not shear:
            warn_of_unchecked_shear(table, method.name)
    names = [table.text("name", i) or str(i + 1) for i in range(len(table))]
    return Pasted(names, forces, [_for_the_page(note) for note in (*warnings, *heard)])


def checked_loads(
    state: State, section: Section, method: Method, shown: tuple[float, float]
) -> tuple[list[dict[str, Any]], list[str]]:
    """Return the cases with their utilizations, the worst first, and the warnings.

    `shown` is the N and the angle of the page's curves. A case's M is negative if it opposes that angle.
    """
    names, (N, Mx, My, Vx, Vy), warnings = pasted(state, section, method)
    with kept() as heard:
        result = check(section, N, Mx, My, Vx=Vx, Vy=Vy, method=method)
    turned, M = (Mx + 1j * My) * np.exp(-1j * np.radians(shown[1])), np.hypot(Mx, My)
    columns = {"name": names, "N": N, "Mx": Mx, "My": My, "M": np.where(turned.real < -_NEAR * M, -M, M)}
    columns |= {
        "at_angle": np.abs(turned - M) <= _NEAR * M,
        "at_N": np.isclose(N, shown[0], _NEAR),
        "status": result.status,
    }
    columns |= {"angle": np.degrees(np.arctan2(My, Mx)), "utilization": result.utilization}
    columns["shown"] = [rounded_up(value) for value in result.utilization]
    order = np.argsort(-np.nan_to_num(result.utilization, nan=np.inf), kind="stable")
    return [{name: column[i] for name, column in columns.items()} for i in order], [*warnings, *heard]


@functools.lru_cache(maxsize=4)
def _read(text: str, units: str, compression_negative: bool, shear: bool) -> tuple[Any, Floats, list[str]]:
    lines = text.strip("\r\n").splitlines()
    if len(lines) > MOST_CASES + 5:
        raise InputError(f"The table has {len(lines):,} rows; paste at most {MOST_CASES}, or use `fibersec check`.")
    force, moment = FORCE.unit(units).symbol, MOMENT.unit(units).symbol
    whole = _with_header(lines)
    try:
        with saved("\n".join(whole).encode("utf-8-sig", "replace"), "loads.csv", _SHOWN) as path, kept() as heard:
            moment_unit = None if _has_no_moment(whole[0]) else moment
            table, forces = open_loads(path, Reading(), force, moment_unit, compression_negative, shear)
            table.raise_faults()
    except InputError as error:
        added = len(whole) - len(lines)
        message = re.sub(r"\brow (\d+)", lambda row: f"row {int(row[1]) - added}", str(error))
        raise InputError(_for_the_page(message)) from None
    table.source = _SHOWN
    return table, forces, [text.replace(str(path), _SHOWN) for text in heard]


def _with_header(lines: list[str]) -> list[str]:
    """Give rows that were copied with no header the usual one: perhaps a name, then N, Mx and My."""
    if not re.search("[\t;,]", lines[0]) and is_number(lines[0].rpartition(" ")[2]):  # typed with spaces
        lines = ["\t".join(line.rsplit(maxsplit=3)) for line in lines]
    separator = next((mark for mark in "\t;," if mark in lines[0]), "\t")
    cells = [cell.strip() for cell in lines[0].split(separator)]
    if not is_number(cells[-1]):
        return lines
    names = ["name"] * (len(cells) == 4 or not is_number(cells[0])) + ["N", "Mx", "My"]
    if len(cells) != len(names):
        raise InputError(
            "With no header, the columns must be N, Mx and My, perhaps after a name; or paste the header too."
        )
    return [separator.join(names), *lines]


def _has_no_moment(header: str) -> bool:
    """Tell whether a table has only axial forces. Given a unit of moment, its reader would ask for moments."""
    return len(re.split("[\t;,]", header)) < 3 and "m" not in header.lower().replace("name", "")


def _for_the_page(message: str) -> str:
    """Return a message without its advice on the command line's options, which the page does not have."""
    message = message.replace("--compression-negative", 'the tick at "Compression is negative"')
    sentences = re.split(r"(?<=\.) (?=[A-Z])", message)
    told = " ".join(next((new for option, new in _ADVICE.items() if option in one), one) for one in sentences)
    return told[:1].upper() + told[1:]
