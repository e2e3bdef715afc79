"""A fiber section as an OpenSees script, in Python or Tcl."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from fibersec._version import __version__
from fibersec.files.export.materials import Command, Tag, material_commands
from fibersec.materials.unloading import Rule
from fibersec.section.section import Section

_SHEAR_OVER_YOUNG = 0.4


class _Contents(NamedTuple):
    materials: list[tuple[str, Command]]  # each with a comment, or none
    fibers: list[tuple[str, str, str, str]]  # y, z, area, and the material's offset
    GJ: str


def python_script(section: Section, unloading: bool) -> str:
    """Return a module with the function `define_section`."""
    trial = ['if __name__ == "__main__":', '    ops.model("basic", "-ndm", 3, "-ndf", 6)', "    define_section()"]
    return "\n".join([python_section(section, unloading), *trial]) + "\n"


def python_section(section: Section, unloading: bool, rules: Sequence[Rule] = ()) -> str:
    """Return the function `define_section` and its fibers. `rules` are those of a member, if it has its own."""
    materials, fibers, GJ = _contents(section, unloading, rules)
    lines = [
        *_header(section, unloading, "define_section(tag, first_material, GJ)"),
        "",
        "import openseespy.opensees as ops",
        "",
        "",
        f"def define_section(tag=1, first_material=1, GJ={GJ}):",
    ]
    for offset, (comment, (kind, *arguments)) in enumerate(materials):
        said = words([kind, Tag(offset), *arguments], '"{}"', "first_material+{}")
        lines += [f"    # {comment}"] * bool(comment) + wrapped(f"ops.uniaxialMaterial({', '.join(said)})")
    lines += [
        # A plane model reads only the first option.
        '    ops.section("Fiber", tag, "-noCentroid", "-GJ", GJ)',
        "    for y, z, area, material in FIBERS:",
        "        ops.fiber(y, z, area, first_material + material)",
        f"    return first_material + {len(materials)}",
        "",
        "",
        "FIBERS = [",
        *(f"    ({', '.join(fiber)})," for fiber in fibers),
        "]",
    ]
    return "\n".join(lines) + "\n"


def tcl_script(section: Section, unloading: bool) -> str:
    """Return a script with the procedure `define_section`."""
    materials, fibers, GJ = _contents(section, unloading, ())
    lines = [
        *_header(section, unloading, "define_section $tag $first_material $GJ"),
        "",
        f"proc define_section {{{{tag 1}} {{first_material 1}} {{GJ {GJ}}}}} {{",
        f"    for {{set i 0}} {{$i <= {len(materials)}}} {{incr i}} {{set m($i) [expr {{$first_material + $i}}]}}",
    ]
    for offset, (comment, (kind, *arguments)) in enumerate(materials):
        said = words([kind, Tag(offset), *arguments], "{}", "$m({})")
        lines += [f"    # {comment}"] * bool(comment) + [" \\\n".join(wrapped(f"uniaxialMaterial {' '.join(said)}"))]
    lines += [
        "    section Fiber $tag -noCentroid -GJ $GJ {",
        *(f"        fiber {y} {z} {area} $m({offset})" for y, z, area, offset in fibers),
        "    }",
        f"    return $m({len(materials)})",
        "}",
    ]
    return "\n".join(lines) + "\n"


def _header(section: Section, unloading: bool, call: str) -> list[str]:
    title = f"The section {_quoted(section.name)}" if section.name else "A section"
    behaviour = (
        ["The materials unload and reload, as in fibersec.cyclic."]
        if unloading
        else [
            "FOR MONOTONIC ANALYSIS ONLY. The materials are nonlinear elastic: they go back down their curves and",
            "dissipate no energy. For cyclic or dynamic analysis, export with unloading.",
        ]
    )
    lines = [
        f"{title} of {len(section.fibers)} fibers, from fibersec {__version__}. Units are N, mm and MPa.",
        *behaviour,
        f"Once the model exists, call {call}; it returns the next free material tag.",
        "Tension is positive here. The axes are y = y and z = -x of fibersec, from its reference point,",
        "so that P = -N, Mz = Mx and My = My, and the section's deformations are -eps0, kx and ky.",
        "The default GJ is only a rough value, 0.4 (EIx + EIy): give your own where torsion matters.",
    ]
    return [f"# {line}" for line in lines]


def _contents(section: Section, unloading: bool, rules: Sequence[Rule]) -> _Contents:
    fibers = section.fibers
    materials: list[tuple[str, Command]] = []
    offsets = np.zeros(len(fibers), dtype=np.intp)
    for p, part in enumerate(section.parts):
        comment = f"Part {_quoted(part.name)}, law {_quoted(part.material.law.name)}."
        commands = material_commands(part, unloading, len(materials), rules[p] if rules else None)
        materials += [("" if i else comment, command) for i, command in enumerate(commands)]
        base, inside = Tag(len(materials) - 1), fibers.part == p
        strains, which = np.unique(fibers.initial_strain[inside], return_inverse=True)
        tags = []
        for strain in strains.tolist():
            tags.append(len(materials) if strain else base.offset)
            materials += [("", ("InitStrainMaterial", base, -strain))] * bool(strain)
        offsets[inside] = np.array(tags, dtype=np.intp)[which]
    columns = ([_number(value) for value in column.tolist()] for column in (fibers.y, -fibers.x, fibers.area))
    rows = list(zip(*columns, map(str, offsets.tolist()), strict=True))
    return _Contents(materials, rows, f"{_SHEAR_OVER_YOUNG * (section.properties.EIx + section.properties.EIy):.3e}")


def words(arguments: Iterable[str | float | Tag], text: str, tag: str) -> list[str]:
    return [
        text.format(a) if isinstance(a, str) else tag.format(a.offset) if isinstance(a, Tag) else _number(a)
        for a in arguments
    ]


def _number(value: float) -> str:
    # Always with a point or an exponent, since OpenSees tells integers from reals.
    return repr(float(f"{value:.14g}") + 0.0)


def wrapped(line: str) -> list[str]:
    return textwrap.wrap(line, 116, initial_indent=" " * 4, subsequent_indent=" " * 8, break_on_hyphens=False)


def _quoted(name: str) -> str:
    """Return a user's name for a comment, with nothing that could end the comment or declare an encoding."""
    return "'" + re.sub(r"[^\w .,+/()×-]", "_", name[:80]) + "'"
