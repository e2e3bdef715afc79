"""A section from a drawing: shape = "dxf"."""

from __future__ import annotations

import math
from pathlib import Path
from typing import Any

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.files.dxf.loops import Loop, read_loops
from fibersec.files.dxf.regions import nest, regions
from fibersec.geometry import shapes
from fibersec.geometry.outline import Outline
from fibersec.jobs.spec.materials import Materials
from fibersec.jobs.spec.raw import folded
from fibersec.materials.material import Concrete, Steel
from fibersec.section.part import Part
from fibersec.section.section import Section
from fibersec.section.tubes import circular_cft, filled_tube, rectangular_cft

_HOLES = ("hole", "holes", "void")
_SAME = 1e-6  # of a section's size: a drawn tube this near a standard one is that tube


def drawn_section(
    path: Path,
    unit: str | None,
    layers: dict[str, str] | None,
    t: float | None,
    materials: Materials,
    options: dict[str, Any],
) -> Section:
    """Return the section in a drawing. `layers` gives the material of each layer that counts."""
    uses = {folded(layer): material for layer, material in (layers or {}).items()}
    seen: set[str] = set()

    def listed(layer: str) -> bool:
        seen.add(layer)
        return folded(layer) in uses

    loops = read_loops(path, unit, listed if layers else None)
    drawn = {folded(loop.layer) for loop in loops}
    for layer in layers or ():
        if folded(layer) not in drawn:
            others = (
                suggest(layer, sorted(seen))
                if seen and folded(layer) not in map(folded, seen)
                else "Close the outline."
            )
            raise InputError(f"{path} has no closed outline on the layer {layer!r}. {others}")
    if not loops:
        raise InputError(f"{path} has no closed outline; draw closed polylines or circles in model space.")
    if t is not None:
        if len(outermost := nest(loops)) > 1 or outermost[0].inside:
            raise InputError(
                f"t is for an outer face with no other outline, but {path} has {len(loops)} outlines; leave t out."
            )
        return _tube(outermost[0].outline, t, materials, options)
    if not layers and len(drawn) > 1 and all(layer in materials or layer in _HOLES for layer in drawn):
        uses = {layer: layer for layer in drawn}
    if not uses:
        return _tube_and_core(loops, path, materials, options)
    holes = {loop.layer for loop in loops if folded(uses[folded(loop.layer)]) in _HOLES}
    filled = regions(nest(loops), holes)
    for layer in {loop.layer for loop in loops} - holes - filled.keys():
        raise InputError(f"{path}: nothing is left of the layer {layer!r} once the outlines inside it are taken out.")
    parts = [Part(outline, materials.get(uses[folded(layer)]), layer) for layer, outline in filled.items()]
    return Section(parts + options.pop("bars"), **options)


def _tube_and_core(loops: list[Loop], path: Path, materials: Materials, options: dict[str, Any]) -> Section:
    outermost = nest(loops)
    if len(outermost) > 1 or len(outermost[0].inside) != 1 or outermost[0].inside[0].inside:
        names = sorted({loop.layer for loop in loops})
        raise InputError(
            f"{path} has {len(loops)} closed outline{'s' * (len(loops) > 1)}, not the two faces of one tube. Give t "
            "if only the outer face is drawn, or state what fills each layer, "
            f'as in layers = {{"{names[0]}" = "steel"}}. '
            f"Its layers are: {', '.join(names)}."
        )
    outer, core = outermost[0].outline, outermost[0].inside[0].outline
    steel, concrete = materials.get("steel"), materials.get("concrete")
    a, b = _standard(outer), _standard(core)
    if a and b and math.dist(a[:2], b[:2]) < _SAME * a[2]:
        sizes = {"t": (a[3] - b[3]) / 2, "tw": (a[2] - b[2]) / 2, "r_inner": b[4]}
        if _is_circle(a) == _is_circle(b):
            return _standard_tube(a, sizes, steel, concrete, options)
    return Section([Part(outer - core, steel, "tube"), Part(core, concrete, "core"), *options.pop("bars")], **options)


def _tube(outer: Outline, t: float, materials: Materials, options: dict[str, Any]) -> Section:
    steel, concrete = materials.get("steel"), materials.get("concrete")
    if standard := _standard(outer):
        return _standard_tube(standard, {"t": t}, steel, concrete, options)
    return filled_tube(outer, t, steel=steel, concrete=concrete, **options)


def _standard(outline: Outline) -> tuple[float, ...] | None:
    """Return x, y, B, D and r, if the outline is a circle or an upright rectangle with equal corners."""
    left, bottom, right, top = outline.bounds
    # Rounding takes off the noise of a far-off origin, which would make a square slightly oblong.
    B, D = float(f"{right - left:.9g}"), float(f"{top - bottom:.9g}")
    r = min(float(f"{abs(outline.edges[:, 6]).max():.9g}"), B / 2, D / 2)
    x, y = (left + right) / 2, (bottom + top) / 2
    twin = shapes.rectangle(B, D, r).moved(x, y)
    same = abs(twin.area - outline.area) < _SAME * B * D
    near = same and twin.polygon.symmetric_difference(outline.polygon).area < 20 * _SAME * B * D
    return (x, y, B, D, r) if near else None


def _is_circle(standard: tuple[float, ...]) -> bool:
    _, _, B, D, r = standard
    return max(B, D) - 2 * r < _SAME * D


def _standard_tube(
    outer: tuple[float, ...], sizes: dict[str, Any], steel: Steel, concrete: Concrete, options: dict[str, Any]
) -> Section:
    """Build it as a preset, which design codes and models ask for. A preset is centred on the origin."""
    x, y, B, D, r = outer
    options |= {"steel": steel, "concrete": concrete}
    options["bars"] = [bars.replace(shape=bars.outline.moved(-x, -y)) for bars in options["bars"]]
    if isinstance(point := options.get("reference"), tuple):
        options["reference"] = point[0] - x, point[1] - y
    if _is_circle(outer):
        return circular_cft(D, sizes["t"], **options)
    return rectangular_cft(B, D, r=r, **sizes, **options)
