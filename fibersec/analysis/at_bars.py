"""The depth of the neutral axis, and the state of each bar, for any strain planes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import AREA, FORCE, LENGTH
from fibersec._frozen import read_only
from fibersec._outputs import Output
from fibersec._tabular import Tabular
from fibersec._varying import stacked
from fibersec.geometry.hull import hull_discs
from fibersec.materials.law import Law, bounded
from fibersec.section.section import Section, internals

MOST_BARS_SHOWN = 40  # in a report
_ENDLESS = 1e10  # mm: such a depth comes of rounding
NA_DEPTH = Output("na_depth", LENGTH)


def neutral_axis_depth(section: Section, planes: Floats) -> Floats:
    """Return, for each row eps0, kx, ky, how far the axis is from the most compressed point of the concrete.

    With no concrete, it is from that of the section. Under uniform strain it is infinite.
    """
    x, y, radius = internals(section).memo(_hull, _hull, section).transpose(2, 0, 1)
    eps0, kx, ky = planes.T[..., None]
    curvature = np.hypot(kx, ky)
    with np.errstate(divide="ignore", invalid="ignore"):
        depth = ((eps0 + kx * y + ky * x + curvature * radius) / curvature).max(axis=1)
        return np.where(np.abs(depth) > _ENDLESS, depth * np.inf, depth)


def _hull(section: Section) -> Floats:
    pairs = list(zip(section.parts, section.outlines, strict=True))
    outlines = [outline for part, outline in pairs if part.material.kind == "concrete"] or section.outlines
    return stacked([disc for outline in outlines for disc in hull_discs(outline)])


class BarStates(Tabular):
    """The position of each bar, and the strain and stress at its centre. Compression is positive.

    `strain`, `stress` and `force` have the bars on their last axis.

    Attributes:
        part: The name of the part that each bar belongs to.
        x (mm): The x coordinate of each bar's centre, from the reference point.
        y (mm): The y coordinate of each bar's centre, from the reference point.
        area (mm²): The area of each bar.
        strain: The strain, including any prestress. It is NaN where the curvature is unbounded.
        stress (MPa): The stress.
        force (N): The stress times the area.
    """

    part: Any
    x: Floats
    y: Floats
    area: Floats
    strain: Floats
    stress: Floats
    force: Floats

    _outputs = Output("part"), out.X, out.Y, Output("area", AREA), out.STRAIN, out.STRESS, Output("force", FORCE)

    def __init__(self, section: Section, planes: Sequence[Floats], laws: Sequence[Law], shape: tuple[int, ...]) -> None:
        """`planes` has, for each part, a row eps0, kx, ky for each point."""
        names: list[str] = []
        places, states = [np.empty((0, 3))], [np.empty((2, math.prod(shape), 0))]
        for part, own, law in zip(section.parts, planes, laws, strict=True):
            if part.material.kind == "steel" and part.name not in ("tube", "corners", "profile") and part._is_bars:
                x, y, _ = (discs := np.array(part._bar_discs()) - (*section.reference, 0.0)).T
                strain = own @ np.array([np.ones(len(x)), y, x]) + part.initial_strain_at(x, y)
                stress = np.where(np.isnan(strain), np.nan, law.stress(np.nan_to_num(strain)))
                names, places = names + [part.name] * len(x), [*places, discs]
                states.append(np.array([bounded(strain), stress]))
        x, y, radius = np.concatenate(places).T
        strain, stress = np.concatenate(states, axis=2).reshape(2, *shape, len(x))
        values = {"part": np.array(names, dtype=str), "x": x, "y": y, "area": math.pi * radius**2}
        values |= {"strain": strain, "stress": stress, "force": stress * values["area"]}
        self._set(**{name: read_only(value) for name, value in values.items()})

    def __len__(self) -> int:
        return len(self.x)

    def _columns(self) -> dict[str, Any]:
        shape, columns = self.strain.shape, super()._columns()
        point = {"point": np.arange(math.prod(shape[:-1])).reshape(*shape[:-1], 1)} if len(shape) > 1 else {}
        return {name: np.broadcast_to(value, shape) for name, value in (point | columns).items()}

    def __repr__(self) -> str:
        if not self.stress.size or np.isnan(self.stress).all():
            return f"BarStates({len(self)} bars)"
        return (
            f"BarStates({len(self)} bars, stress from {np.nanmin(self.stress):.4g} to {np.nanmax(self.stress):.4g} MPa)"
        )
