"""A section's fibers and laws, for other programs."""

from __future__ import annotations

import os
from collections.abc import Callable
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
    from fibersec.members.solid.result import SolidPanel

FORMATS = {"opensees-py": ".py", "opensees-tcl": ".tcl", "csv": ".csv"}


def export(
    section: Section | Cantilever | SolidPanel,
    to: str = "opensees-py",
    path: PathLike | None = None,
    *,
    unloading: bool = False,
) -> str:
    """Return a section's fibers and laws as an OpenSees script or as CSV, or the whole model of a member.

    Args:
        section: A section, or the result of `cantilever` or `solid_panel`. Such a result gives its whole model and its
            loading, as "opensees-py" only.
        to: The format: "opensees-py", "opensees-tcl" or "csv".
        path: A file to write the text to; none by default.
        unloading: Whether OpenSees gets materials that unload as they do in `cyclic`. Otherwise each law of a section
            is a nonlinear elastic curve, as `moment_curvature` uses it. Any law can be written in that way, but it
            dissipates no energy. A cantilever always has unloading.

    Returns:
        The text of the file.

    Raises:
        InputError: If the format does not suit what is exported, if `unloading` is asked of a law that has no match in
            OpenSees, or if the file cannot be written.

    Examples:
        >>> section = fs.circular_cft(400, 12, steel=fs.Steel(325), concrete=fs.Concrete(60))
        >>> print(fs.export(section, "csv").splitlines()[0])
        record,part,x_mm,y_mm,area_mm2,initial_strain,strain,stress_MPa
    """
    if (member := _member_script(section)) is None:
        warn_of_ignored_stiffness(require_section(section))
    to = choice("to", to, FORMATS)
    if path is not None and not isinstance(path, (str, os.PathLike)):
        raise InputError(f"path = {path!r:.60} is not a file's name; give a string or a Path.")
    if not isinstance(section, Section):
        assert member
        name, script = member
        if to != "opensees-py":
            raise InputError(f"A {name} cannot be exported as {to!r}; give 'opensees-py', or export its section.")
        text = script()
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


def _member_script(given: object) -> tuple[str, Callable[[], str]] | None:
    """Return what a member's result is called, and the function that writes its model."""
    if isinstance(given, Section):
        return None
    # These load the solvers, which a section does not need.
    from fibersec.files.export.cantilever import cantilever_script
    from fibersec.members.cantilever_result import Cantilever
    from fibersec.members.solid.child import script_of
    from fibersec.members.solid.result import SolidPanel

    if isinstance(given, SolidPanel):
        return "solid panel", lambda: script_of(given._model)
    return ("cantilever", lambda: cantilever_script(given)) if isinstance(given, Cantilever) else None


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
