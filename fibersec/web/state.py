"""What the page sends: a section and how to view it. It becomes a job here, within limits of size and work."""

from __future__ import annotations

import base64
import binascii
import contextlib
import re
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, ValidationError

from fibersec._warnings import kept
from fibersec.errors import InputError
from fibersec.jobs.job import parse_job
from fibersec.jobs.solve import SolvedJob, solve_job
from fibersec.jobs.spec.materials import OWN_TABLES
from fibersec.jobs.spec.raw import folded, look_up
from fibersec.jobs.spec.sections import shape_name
from fibersec.section.section import Section, internals

TABLES = ("title", "section", *OWN_TABLES, "materials")  # of a job: all that the page may give
MOST_METHODS, MOST_VALUES, MOST_EDGES, MOST_FIBERS, MOST_PARTS = 6, 3000, 20_000, 20_000, 40
MOST_TEXT, MOST_FILE = 200_000, 2 * 2**20  # characters, and bytes
_DEEPEST = 8
_DRAWING, _JOB = "drawing.dxf", "job.toml"

Typed = Annotated[str, StringConstraints(max_length=200)]


class Drawing(BaseModel):
    """A DXF file that the user opened. Its name is only ever shown; `data` is in base64."""

    name: Typed
    data: Annotated[str, StringConstraints(max_length=MOST_FILE * 4 // 3 + 4)]
    layers: list[Typed] = Field([], max_length=200)


class State(BaseModel):
    """The page's inputs. The first method is that of the stresses, the contour, the surface and the load cases."""

    model_config = ConfigDict(frozen=True)
    job: dict[str, Any]
    N: Typed | float = 0.0
    angle: Typed | float = 0.0
    methods: list[Typed] = Field(["strain-limit"], min_length=1, max_length=MOST_METHODS)
    units: Literal["SI", "US"] = "SI"
    loads: Annotated[str, StringConstraints(max_length=MOST_TEXT)] = ""
    load_units: Literal["SI", "US"] = "SI"  # of the bare numbers in `loads`
    compression_negative: bool = False
    drawing: Drawing | None = None


def checked(model: Any, data: Any) -> Any:
    """Return a request's data as `model`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{'.'.join(map(str, first['loc'][:1])) or 'The request'}: {first['msg']}.") from None


def job_of(state: State, analyses: list[dict[str, Any]], file: str = _DRAWING) -> dict[str, Any]:
    """Return the job of a state. A drawing is always called `file`, whatever the page says."""
    job = {name: state.job[name] for name in TABLES if name in state.job}
    if _count(job, _DEEPEST) > MOST_VALUES:
        raise InputError(f"The section has over {MOST_VALUES:,} values, too many for the explorer; use `fibersec run`.")
    if isinstance(section := job.get("section"), Mapping):
        job["section"] = section = {key: value for key, value in section.items() if folded(key) != "file"}
        if shape_name(section) == "dxf":
            if state.drawing is None:
                raise InputError("The section is in a drawing; open its DXF file too.")
            section["file"] = file
    return job | {"output": {"units": state.units}, "analysis": analyses}


def solved(state: State, analyses: list[dict[str, Any]], *, tables: bool = False) -> SolvedJob:
    """Solve a state's job as `fs.run` does, with its drawing in a folder of its own."""
    data = job_of(state, analyses)
    with _drawing_folder(state.drawing if "file" in data.get("section", ()) else None) as folder, kept() as heard:
        job = parse_job(data, folder and folder / _JOB)
    _require_light(job.section, data["section"])
    title = job.title if "title" in data or job.section.name else "Section"
    warnings = [_without(text, folder) for text in heard]
    return solve_job(job._replace(title=title, path=None), warnings, tables=tables)


@contextlib.contextmanager
def saved(content: bytes, name: str, shown: str) -> Iterator[Path]:
    """Yield a temporary file, for readers that take a path. Errors call it `shown`."""
    with tempfile.TemporaryDirectory(prefix="fibersec-", ignore_cleanup_errors=True) as folder:
        (path := Path(folder, name)).write_bytes(content)
        try:
            yield path
        except InputError as error:
            raise InputError(_without(str(error).replace(str(path), shown), Path(folder))) from None


def decoded(data: str) -> bytes:
    """Return the bytes of a file that the page sent."""
    try:
        return base64.b64decode(data, validate=True)
    except (binascii.Error, ValueError):
        raise InputError("The file did not arrive whole; open it again.") from None


def plain_name(name: str) -> str:
    """Return a file's name with no folder, and nothing that a file system or a header would object to."""
    return re.sub(r"[^\w .()-]", "_", re.split(r"[/\\]", name)[-1]).strip(" .") or _DRAWING


@contextlib.contextmanager
def _drawing_folder(drawing: Drawing | None) -> Iterator[Path | None]:
    if drawing is None:
        yield None
        return
    with saved(decoded(drawing.data), _DRAWING, plain_name(drawing.name)) as path:
        yield path.parent


def _without(message: str, folder: Path | None) -> str:
    """Return a message that does not name a temporary folder."""
    if folder is None:
        return message
    return message.replace(str(folder / _JOB), "The job").replace(str(folder / _DRAWING), "The drawing")


def _count(value: Any, depth: int) -> float:
    if isinstance(value, str):
        return 1 + len(value) / 10  # well-known text holds many vertices
    if not isinstance(value, dict | list):
        return 1
    inside = value.values() if isinstance(value, dict) else value
    return 1 + sum(_count(item, depth - 1) for item in inside) if depth else MOST_VALUES + 1


def _require_light(section: Section, table: Mapping[str, Any]) -> None:
    """Refuse a section that would keep the server busy. It has not been meshed yet."""
    if (fibers := internals(section).mesh.target) > MOST_FIBERS and look_up(table, "fibers") is not None:
        raise InputError(f"[section]: fibers = {fibers:,} is too many for the explorer; give at most {MOST_FIBERS:,}.")
    edges = sum(len(part.outline.edges) for part in section.parts)
    if edges > MOST_EDGES or len(section.parts) > MOST_PARTS:
        raise InputError(
            f"The section has {edges:,} edges in {len(section.parts)} parts. The explorer takes at most "
            f"{MOST_EDGES:,} and {MOST_PARTS}; use `fibersec run`."
        )
