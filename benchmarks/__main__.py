"""Run the benchmarks and write docs/performance.md. Naming topics rewrites only their sections."""

from __future__ import annotations

import argparse
import importlib
import importlib.metadata
import platform
import re
import sys
from pathlib import Path

from fibersec.files.atomic import write_text
from fibersec.kernels.threads import core_count
from validation.pages import wrapped

TOPICS = (
    "peers",
    "batch",
    "reinforced",
    "cyclic",
    "cantilever",
    "column",
    "kernel",
    "convergence",
    "startup",
    "studies",
    "loads",
    "schedules",
    "explorer",
)
PAGE = Path(__file__).resolve().parent.parent / "docs" / "performance.md"
PACKAGES = "fibersec numpy numba shapely openseespy xara structuralcodes concreteproperties genkai"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=", ".join(TOPICS))
    parser.add_argument("--quick", action="store_true", help="try the benchmarks briefly, and write nothing")
    arguments = parser.parse_args()
    for unknown in set(arguments.topics) - set(TOPICS):
        parser.error(f"{unknown!r} is not a topic; choose from {', '.join(TOPICS)}")

    old = re.split(r"<!-- (\w+) -->", PAGE.read_text(encoding="utf-8")) if PAGE.exists() else [""]
    sections = dict(zip(old[1::2], old[2::2], strict=True))
    for topic in arguments.topics or TOPICS:
        print(f"Measuring {topic}", file=sys.stderr)
        sections[topic] = importlib.import_module(f"benchmarks.{topic}").measure(arguments.quick)
        print(sections[topic], flush=True)
        if not arguments.quick:
            blocks = (f"<!-- {name} -->\n\n{sections[name].strip()}\n" for name in TOPICS if name in sections)
            write_text(PAGE, wrapped("\n".join([heading(), *blocks])))


def heading() -> str:
    """Return the page's title, command and hardware."""
    processor = platform.processor() or platform.machine()
    if (info := Path("/proc/cpuinfo")).exists() and (name := re.search(r"model name\s*: (.*)", info.read_text())):
        processor = name[1]
    from llvmlite.binding import get_host_cpu_name

    installed = {d.name.lower(): d.version for d in importlib.metadata.distributions()}
    versions = ", ".join(f"{name} {installed[name]}" for name in PACKAGES.split() if name in installed)
    return (
        "# Performance\n\n"
        "`python -m benchmarks` measures everything on this page and writes the page. It needs `pip install -e "
        '".[bench]"`.\n\n'
        f"Hardware: {processor} ({get_host_cpu_name()}), {core_count()} cores, {platform.system()}. "
        f"Python {platform.python_version()}, {versions}.\n\n"
        "Times on a shared virtual machine vary by about a third between runs, and the gain from a second core by "
        "about a fifth.\n\n"
        "Two sections are used in several benchmarks. Section **R** is a 400 × 400 × 12 mm tube with an outer corner "
        "radius of 30 mm. Section **C** is a circular 400 × 12 mm tube. The steel is elastic-plastic, with fy = 325 "
        "MPa. The concrete is linear up to fc = 60 MPa at a strain of 0.0025, and then constant.\n"
    )


if __name__ == "__main__":
    main()
