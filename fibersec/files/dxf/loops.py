"""The closed outlines of a drawing, in mm, with true arcs."""

from __future__ import annotations

import io
import logging
import re
from collections import Counter
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from fibersec._checks import warn
from fibersec.errors import InputError, UnitsWarning
from fibersec.files.dxf.entities import Placed, is_clipped_away, placed, points_of
from fibersec.files.dxf.joining import Point, Stroke, join
from fibersec.files.text import decode, read_bytes
from fibersec.files.units import unit_factor
from fibersec.geometry import shapes
from fibersec.geometry.outline import MOST_VERTICES, Outline

MOST_BYTES = 64 * 2**20
MOST_OUTLINES = 2000
_MOST_ENTITIES = 200_000
_LARGEST = 50e3  # mm across; a larger drawing has the wrong unit
# The values of $INSUNITS that a section could be drawn in.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 10: "yd", 13: "um", 14: "dm"}


class Loop(NamedTuple):
    layer: str
    outline: Outline


def read_loops(path: Path, unit: str | None, wanted: Callable[[str], bool] | None) -> list[Loop]:
    """Return the closed outlines on the `wanted` layers, or on all that are visible. A warning lists the rest."""
    drawing = _opened(path)
    unit = unit or _declared_unit(drawing, path)
    scale = unit_factor(unit, "length")
    layers = {layer.dxf.name.casefold(): layer for layer in drawing.layers}
    skipped: Counter[tuple[str, str]] = Counter()
    strokes: dict[str, list[Stroke]] = {}
    vertices = 0
    for seen, item in enumerate(placed(drawing.modelspace()), start=1):
        if seen > _MOST_ENTITIES:
            raise InputError(f"{path} has over {_MOST_ENTITIES:,} entities; copy the section to a drawing of its own.")
        kind = item.entity.dxftype()
        if where := _why_skipped(item, layers, wanted):
            skipped[kind, where] += 1
        elif not (points := points_of(item, path)):
            skipped[kind, f"on layer {item.layer!r}"] += 1
        elif is_clipped_away(item, points, path):
            skipped[kind, f"clipped away (XCLIP) on layer {item.layer!r}"] += 1
        elif (vertices := vertices + len(points)) > MOST_VERTICES:
            raise InputError(f"{path} has over {MOST_VERTICES:,} vertices; simplify its outlines.")
        else:
            scaled = [(x * scale, y * scale, sweep) for x, y, sweep in points]
            strokes.setdefault(item.layer, []).append(Stroke(kind, scaled))
    loops: list[Loop] = []
    for layer, drawn in strokes.items():
        rings, loose = join(drawn, f"{path}, layer {layer!r}")
        if loose and wanted:  # a part or a hole would go missing
            x, y, _ = loose[0].points[0]
            raise InputError(
                f"{path}, layer {layer!r}: an outline is not closed; see the {loose[0].entity} that starts at "
                f"({x:.6g}, {y:.6g}) mm. Close it, or move it to a layer that the job does not list."
            )
        skipped.update((f"unclosed {stroke.entity}", f"on layer {layer!r}") for stroke in loose)
        if len(loops) + len(rings) > MOST_OUTLINES:
            raise InputError(f"{path} has over {MOST_OUTLINES:,} outlines; copy the section to a drawing of its own.")
        loops += [Loop(layer, _outline(ring, layer, path)) for ring in rings]
    if skipped:
        warn(f"{path}: skipped {'; '.join(f'{n:,} {what} {where}' for (what, where), n in skipped.items())}.")
    _require_plausible(loops, unit, path)
    return loops


def _opened(path: Path) -> Any:
    try:
        import ezdxf
    except ImportError:
        raise InputError("Reading DXF needs the dxf extra. Install its package with: pip install ezdxf") from None
    data = read_bytes(path, MOST_BYTES)
    if data.startswith(b"AC10"):
        raise InputError(f"{path} is a DWG drawing; save it from the CAD program as DXF.")
    if not logging.getLogger("ezdxf").handlers:  # or its notes on harmless repairs would reach the terminal
        logging.getLogger("ezdxf").addHandler(logging.NullHandler())
    try:
        if data.startswith(b"AutoCAD Binary DXF"):
            return ezdxf.readfile(path)  # type: ignore[attr-defined]
        # Not ezdxf.recover, which repairs a damaged number or drops an entity in silence.
        return ezdxf.read(io.StringIO(_text(data, path)))  # type: ignore[attr-defined]
    except InputError:
        raise
    except Exception as error:  # a damaged file makes ezdxf raise errors of many kinds
        raise InputError(f"{path} cannot be read as DXF ({error!s:.100}); save it again as DXF.") from None


def _text(data: bytes, path: Path) -> str:
    """Return a drawing's text. Newer drawings are UTF-8, whatever code page they declare."""
    if b"SECTION" not in data.replace(b"\0", b""):
        raise InputError(f"{path} is not a DXF drawing; save it from the CAD program as DXF.")
    try:
        text = decode(data, str(path), "utf-8")
    except InputError:
        declared = re.search(rb"\$DWGCODEPAGE\s+3\s+(?i:ANSI_|DOS)(\d+)", data)
        text = data.decode(f"cp{int(declared[1])}", "replace") if declared else decode(data, str(path))
    if "EOF" not in text.rstrip()[-200:]:
        raise InputError(f"{path} is cut short: it has no EOF at its end. Save or copy it again.")
    return "".join(f"{line.rstrip()}\n" for line in text.strip().split("\n"))


def _declared_unit(drawing: Any, path: Path) -> str:
    # ezdxf supplies a default header, in metres, to a drawing that has none; R12 has no units at all.
    code = drawing.header.get("$INSUNITS", 0) if drawing.dxfversion > "AC1009" else 0
    if code in _UNITS:
        return _UNITS[code]
    if code:
        raise InputError(
            f'{path} declares an unlikely unit ($INSUNITS = {code}); give unit = "mm", or the correct unit.'
        )
    warn(
        f'{path} declares no unit, and is read in mm. Give unit = "mm", or the correct unit, to confirm it.',
        UnitsWarning,
    )
    return "mm"


def _why_skipped(item: Placed, layers: Mapping[str, Any], wanted: Callable[[str], bool] | None) -> str | None:
    """Say where an entity lies if it does not count. A layer that the job lists counts even if it is hidden."""

    def hidden(layer: str, *, or_off: bool) -> bool:
        entry = layers.get(layer.casefold())
        return entry is not None and (entry.is_frozen() or (or_off and entry.is_off()))

    if wanted and not wanted(item.layer):
        return f"on the unlisted layer {item.layer!r}"
    if not wanted and hidden(item.layer, or_off=True):
        return f"on the hidden layer {item.layer!r}"
    if any(each.entity.dxf.get("invisible", 0) for each in (item, *item.inserts)):
        return f"made invisible on layer {item.layer!r}"
    for insert in item.inserts:  # freezing a block's layer hides all of the block; turning it off does not
        if hidden(insert.layer, or_off=False) and not (wanted and wanted(insert.layer)):
            return f"in the block {insert.entity.dxf.name!r} on the frozen layer {insert.layer!r}"
    return None


def _outline(ring: list[Point], layer: str, path: Path) -> Outline:
    try:
        return shapes.polygon(ring)
    except InputError as error:
        raise InputError(f"{path}, layer {layer!r}, at ({ring[0][0]:.6g}, {ring[0][1]:.6g}) mm: {error}") from None


def _require_plausible(loops: list[Loop], unit: str, path: Path) -> None:
    size = max((max(b[2] - b[0], b[3] - b[1]) for b in (loop.outline.bounds for loop in loops)), default=0.0)
    if size > _LARGEST:
        raise InputError(
            f"{path}, read in {unit}, has an outline {size / 1e3:.4g} m across. "
            'If that is not its unit, give the correct unit, as in unit = "mm".'
        )
    if size > 3e3 and unit != "mm":
        warn(f'{path}, read in {unit}, is {size / 1e3:.4g} m across. If it is in mm, give unit = "mm".', UnitsWarning)
