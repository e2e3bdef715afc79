"""A section's fibers and laws, for other programs."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

import numpy as np

from fibersec._checks import choice
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike, write_text
from fibersec.files.export.materials import TOLERANCE
from fibersec.files.export.opensees import python_script, tcl_script
from fibersec.materials.straighten import straight_points
from fibersec.section.ignored import warn_of_ignored_stiffness
from fibersec.section.section import Section, require_section

if TYPE_CHECKING:
    import pandas as pd

    from fibersec.members.cantilever_result import Cantilever

FORMATS = {"opensees-py": ".py", "opensees-tcl": ".tcl", "csv": ".csv"}


def export(
    section: Section | Cantilever, to: str = "opensees-py", path: PathLike | None = None, *, unloading: bool = False
) -> str:
    """Return the section's fibers and laws as "opensees-py", "opensees-tcl" or "csv", and write them to `path`.

    By default OpenSees gets each law as a nonlinear elastic curve, as `moment_curvature` uses it: any law can
    be written so, but it dissipates no energy. With `unloading`, it gets the materials that behave as `cyclic`
    does, and a law that has no such match is refused.

    Given the result of `cantilever`, it returns the whole model and its history as "opensees-py", with unloading.
    """
    if not _is_cantilever(section):
        warn_of_ignored_stiffness(require_section(section))
    to = choice("to", to, FORMATS)
    if path is not None and not isinstance(path, (str, os.PathLike)):
        raise InputError(f"path = {path!r:.60} is not a file's name; give a string or a Path.")
    if not isinstance(section, Section):
        from fibersec.files.export.cantilever import cantilever_script

        if to != "opensees-py":
            raise InputError(f"A cantilever cannot be exported as {to!r}; give 'opensees-py', or export its section.")
        text = cantilever_script(section)
    elif to == "csv":
        from fibersec.files.tables.writer import csv_text

        if unloading:
            raise InputError("A CSV file holds no rules of unloading; leave unloading out, or export to OpenSees.")
        text = csv_text(_table(section))
    else:
        text = (python_script if to == "opensees-py" else tcl_script)(section, bool(unloading))
    if path is not None:
        # Excel needs the mark to see UTF-8.
        write_text(path, text, "utf-8-sig" if to == "csv" and not text.isascii() else "utf-8")
    return text


def _is_cantilever(given: object) -> bool:
    if isinstance(given, Section):
        return False
    from fibersec.members.cantilever_result import Cantilever  # it loads the solvers, which a section does not need

    return isinstance(given, Cantilever)


def _table(section: Section) -> pd.DataFrame:
    """Return a row for each fiber, then one for each point of each part's law, in fibersec's own signs."""
    import pandas as pd

    fibers = section.fibers
    names = np.array([part.name for part in section.parts])[fibers.part]
    columns = {"x_mm": fibers.x, "y_mm": fibers.y, "area_mm2": fibers.area, "initial_strain": fibers.initial_strain}
    tables = [pd.DataFrame({"record": "fiber", "part": names} | columns)]
    for part in section.parts:
        strain, stress = straight_points(part.material.law, TOLERANCE)
        tables.append(pd.DataFrame({"record": "law", "part": part.name, "strain": strain, "stress_MPa": stress}))
    return pd.concat(tables, ignore_index=True)
