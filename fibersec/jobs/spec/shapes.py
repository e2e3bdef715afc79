"""The shapes of a section. Each is a function that returns a `Section`, and its arguments are its keys.

An argument that is a `Steel` or a `Concrete` gets the job's material of that name.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, NamedTuple

from fibersec._dimensions import Length, Size
from fibersec._varying import is_close
from fibersec.errors import InputError
from fibersec.jobs.spec.materials import Materials
from fibersec.jobs.spec.raw import as_tables, at, named_file
from fibersec.jobs.spec.regions import PARTS, polygon, read_part
from fibersec.jobs.spec.tables import one_of
from fibersec.jobs.spec.values import ByName, Text
from fibersec.section.presets import circular_rc, double_skin, encased, rectangular_rc
from fibersec.section.section import Section
from fibersec.section.tubes import circular_cft, filled_tube, rectangular_cft


class Shape(NamedTuple):
    """`words` are other names for the shape. Its function may pass further keys on to the function `also`."""

    function: Callable[..., Section]
    words: str = ""
    also: Callable[..., Any] | None = None


def _square(B: Size | None = None, D: Size | None = None, **others: Any) -> Section:
    """Return a filled square tube.

    Args:
        B: The outer width. Give either `B` or `D`.
        D: The outer depth, which equals the width. Give either `B` or `D`.
    """
    one_of(B=B, D=D if B is None else None)
    if B and D and not is_close(B, D):
        raise InputError(f'B = {B:g} and D = {D:g} differ; write shape = "rectangular", or leave one out.')
    return rectangular_cft(B or D or 0.0, D or B or 0.0, **others)


def _polygonal(
    materials: Materials,
    options: dict[str, Any],
    t: Size | None = None,
    parts: Annotated[Any, PARTS] = None,
    **outline: Any,
) -> Section:
    """Return a filled tube whose outer face is a polygon, or a section of any parts.

    Args:
        t: The wall thickness. The wall lies inside the polygon. It is required unless `parts` is given.
        parts: The parts of the section, in place of one polygon.
    """
    if parts is None:
        if t is None:
            raise InputError("t is missing; give the wall's thickness, or list the parts as [[section.parts]].")
        steel, concrete = materials.get("steel"), materials.get("concrete")
        return filled_tube(polygon(**outline), t, steel=steel, concrete=concrete, **options)
    for key in [*outline, *"t" * (t is not None)]:
        raise InputError(f"{key} and [[section.parts]] are given together; move {key} into a part.")
    built = []
    for i, table in enumerate(as_tables(parts), start=1):
        with at(f"[[section.parts]] {i}"):
            built.append(read_part(table, materials))
    return Section(built + options.pop("bars"), **options)


def _drawn(
    materials: Materials,
    options: dict[str, Any],
    folder: Path,
    file: str,
    unit: str | None = None,
    layers: Annotated[Any, ByName(Text())] = None,
    t: Size | None = None,
) -> Section:
    """Return the section in a DXF drawing.

    Args:
        file: The path of the drawing, relative to the folder of the job file. Write / between folders.
        unit: The unit of the drawing. If given, it also applies to `reference` and to the `points` of bars. By default
            it is the unit that the drawing declares, or else mm with a warning.
        layers: The material of each layer to read, or "hole". Each layer of a material becomes a part with the name of
            the layer.
        t: The wall thickness, if only the outer face of a tube is drawn.
    """
    from fibersec.jobs.spec.drawing import drawn_section

    return drawn_section(named_file(folder, file), unit, layers, t, materials, options)


def designated(
    materials: Materials,
    options: dict[str, Any],
    designation: str,
    grade: str | None = None,
    r: Length | None = None,
    r_inner: Length | None = None,
) -> Section:
    """Return the filled tube that a trade name describes.

    Args:
        designation: The trade name, such as "BCR295 400x400x12" or "HSS10x6x3/8".
        grade: The steel grade, such as "S355", if the trade name does not include it.
        r: The outer corner radius; by default the radius of the product standard.
        r_inner: The inner corner radius; by default the radius of the product standard.
    """
    from fibersec.section.designations import tube

    if materials.has("steel", "grade"):
        raise InputError("[steel]: grade goes under [section], beside the designation; move it.")
    options |= {"concrete": materials.get("concrete"), "grade": grade}
    options |= {name: size for name, size in {"r": r, "r_inner": r_inner}.items() if size is not None}
    if materials_given := {name for name in ("steel", "corner_steel", "inner_steel") if name in materials}:
        graded: Any = None if materials.has("steel", "fy") else tube(designation, **options).parts[0].material
        options["steel"] = materials.get("steel", graded) if "steel" in materials else graded
    for name in materials_given - {"steel"}:
        options[name] = materials.get(name, options["steel"])
    return tube(designation, **options)


SHAPES = {
    "rectangular": Shape(rectangular_cft, "rectangle rect box rhs rcft 角形 角型 矩形 □"),
    "square": Shape(_square, "shs 正方形", also=rectangular_cft),
    "circular": Shape(circular_cft, "circle circ round pipe chs ccft 円形 円 丸 ○"),
    "rectangular-rc": Shape(rectangular_rc, "rc"),
    "circular-rc": Shape(circular_rc),
    "encased": Shape(encased, "src"),
    "double-skin": Shape(double_skin, "cfdst"),
    "polygon": Shape(_polygonal, also=polygon),
    "dxf": Shape(_drawn),
}
