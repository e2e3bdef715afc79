"""Exact section properties, in total and by part."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from fibersec._dimensions import AREA, FORCE, INERTIA, RIGIDITY
from fibersec._outputs import Output
from fibersec._tabular import Tabular, columns_of
from fibersec.section.part import Part

_AREA = Output("area", AREA)
_STIFFNESS_AND_LOADS = (
    *(Output("EA", FORCE), Output("EIx", RIGIDITY), Output("EIy", RIGIDITY)),
    *(Output("squash_load", FORCE), Output("tension_load", FORCE)),
)


class Properties(Tabular):
    """Properties of the true shape, uncracked, in N and mm. `parts[name]` gives those of one part.

    Points and second moments are measured from the section's reference point: Ix = ∫y² dA, Iy = ∫x² dA.
    The squash load is Σ fy A + Σ fc A, and the tension load -Σ fy A, whatever the laws. Creep divides E by 1 + φ.
    """

    area: float
    centroid: tuple[float, float]
    plastic_centroid: tuple[float, float]
    Ix: float
    Iy: float
    Ixy: float
    EA: float
    EIx: float
    EIy: float
    EIxy: float
    squash_load: float
    tension_load: float
    _members: Sequence[Part]
    _reference: tuple[float, float]

    _outputs = _AREA, Output("Ix", INERTIA), Output("Iy", INERTIA), Output("Ixy", INERTIA), *_STIFFNESS_AND_LOADS
    _summary_outputs = _AREA, *_STIFFNESS_AND_LOADS

    def __init__(self, parts: Sequence[Part], reference: tuple[float, float]) -> None:
        rows = []
        for part in parts:
            area, x, y, Ix, Iy, Ixy = part.outline.moments
            x, y, E = x - reference[0], y - reference[1], part.material.E / part.material._stretch
            Ix, Iy, Ixy = Ix + area * y * y, Iy + area * x * x, Ixy + area * x * y
            squash, tension = area * part.material.compressive_strength, area * part.material.tensile_strength
            geometric = (area, area * x, area * y, Ix, Iy, Ixy)
            rows.append((*geometric, E * area, E * Ix, E * Iy, E * Ixy, squash, squash * x, squash * y, -tension))
        area, ax, ay, Ix, Iy, Ixy, EA, EIx, EIy, EIxy, squash, px, py, tension = map(sum, zip(*rows, strict=True))
        self._set(area=area, centroid=(ax / area, ay / area), Ix=Ix, Iy=Iy, Ixy=Ixy)
        self._set(EA=EA, EIx=EIx, EIy=EIy, EIxy=EIxy, squash_load=squash, tension_load=tension)
        self._set(plastic_centroid=(px / squash, py / squash), _members=parts, _reference=reference)

    @property
    def parts(self) -> dict[str, Properties]:
        """The properties of each part, by name."""
        return {part.name: Properties([part], self._reference) for part in self._members}

    def _columns(self) -> dict[str, Any]:
        """Return one row a part, then the total."""
        rows = [{"part": name} | columns_of(of, self._outputs) for name, of in [*self.parts.items(), ("total", self)]]
        return {column: [row[column] for row in rows] for column in rows[0]}

    def __repr__(self) -> str:
        return (
            f"Properties(area {self.area:.6g} mm², EA {self.EA / 1e3:.6g} kN, EIx {self.EIx / 1e9:.6g} kNm², "
            f"EIy {self.EIy / 1e9:.6g} kNm², squash load {self.squash_load / 1e3:.6g} kN, "
            f"tension load {self.tension_load / 1e3:.6g} kN)"
        )

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False, float_format="{:.6g}".format)
