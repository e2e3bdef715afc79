"""The top of a job, and its JSON Schema."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from fibersec._dimensions import SYSTEMS
from fibersec._version import __version__
from fibersec.errors import InputError
from fibersec.jobs.spec.kinds import ANALYSIS
from fibersec.jobs.spec.materials import CONCRETE, MATERIAL, STEEL
from fibersec.jobs.spec.raw import known_keys, look_up
from fibersec.jobs.spec.sections import SECTION
from fibersec.jobs.spec.sizing import SIZING
from fibersec.jobs.spec.tables import Tables
from fibersec.jobs.spec.values import ByName, Schema

VERSION = 1


@dataclass
class Output:
    """How the results are shown.

    Args:
        units: The units of the results: "SI", or "US" for kip, kip-ft, in and ksi. An input with no unit is still read
            in mm or MPa.
    """

    units: Annotated[str, SYSTEMS] = "SI"


OUTPUT = Tables.of("Output", Output)
_ANALYSES = Tables(ANALYSIS.members, ANALYSIS.pick, is_list=True)


@dataclass
class JobTables:
    """A fibersec job: one section, its materials and its analyses. Compression is positive.

    Args:
        version: The version of the job format. A file of a later version is refused.
        title: The title of the report; by default the name of the section, or else the name of the file.
        output: How the results are shown.
        section: The section: a shape with its sizes, or a trade designation.
        steel: The steel of the tube, or of an encased profile.
        concrete: The concrete.
        corner_steel: The steel of the rounded corners of a rectangular tube. If it has no `fy`, it is [steel] with the
            changes given here.
        inner_steel: The steel of an inner tube, or of a profile inside a tube. If it has no `fy`, it is [steel] with
            the changes given here.
        rebar: The steel of the bars and ties that have no `material` key.
        materials: Further materials, each under its own name. A material with `fy` is a steel, and a material with `fc`
            is a concrete.
        analysis: The analyses. If a key of an analysis has a list, each value gives one case.
        sizing: The candidate sections of `fibersec size`, and how to choose among them.
    """

    version: int = VERSION
    title: str = ""
    output: Annotated[Any, OUTPUT] = None
    section: Annotated[Any, SECTION] = None
    steel: Annotated[Any, STEEL] = None
    concrete: Annotated[Any, CONCRETE] = None
    corner_steel: Annotated[Any, STEEL] = None
    inner_steel: Annotated[Any, STEEL] = None
    rebar: Annotated[Any, STEEL] = None
    materials: Annotated[Any, ByName(MATERIAL)] = None
    analysis: Annotated[Any, _ANALYSES] = None
    sizing: Annotated[Any, SIZING] = None


JOB = Tables.of("Job", JobTables)


def job_schema() -> Schema:
    """Return the JSON Schema of a job."""
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | JOB.spec().model_json_schema() | {"anyOf": [{"required": ["section"]}, {"required": ["sizing"]}]}


def require_readable(version: Any) -> None:
    """Refuse a version of the format that this fibersec does not know."""
    if isinstance(version, bool) or not str(version).removesuffix(".0").isdecimal() or float(version) < 1:
        raise InputError(f"version = {version!r:.40} is not a version of the job format; write version = {VERSION}.")
    if float(version) > VERSION:
        raise InputError(
            f"the job is in version {version} of the job format, and fibersec {__version__} reads up to "
            f"version {VERSION}. Upgrade fibersec to run it."
        )


def job_tables(written: Mapping[str, Any]) -> dict[str, Any]:
    """Return the top of a job with its keys in their usual spelling, for a reader that takes only some of it."""
    require_readable(look_up(written, "version", VERSION))
    return dict(known_keys(written, JOB.spec().keys))
