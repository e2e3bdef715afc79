"""Exact section properties, in total and by part."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from fibersec._checks import finite
from fibersec._dimensions import ANGLE, AREA, FORCE, INERTIA, MODULUS, RIGIDITY
from fibersec._frozen import cached_property
from fibersec._outputs import Output
from fibersec._tabular import Tabular, columns_of
from fibersec.section import moduli
from fibersec.section.part import Part

_AREA = Output("area", AREA)
_STIFFNESS_AND_LOADS = (
    *(Output("EA", FORCE), Output("EIx", RIGIDITY), Output("EIy", RIGIDITY)),
    *(Output("squash_load", FORCE), Output("tension_load", FORCE)),
)
_OF_SHAPE = (
    *(Output("I1", INERTIA), Output("I2", INERTIA), Output("principal_angle", ANGLE)),
    *(Output(name, MODULUS) for name in ("Sx", "Sy", "Zx", "Zy")),
)
_OF_WHOLE = (
    *(Output("EI1", RIGIDITY), Output("EI2", RIGIDITY), Output("EI_angle", ANGLE)),
    Output("EIx_cracked", RIGIDITY, source=lambda whole: whole.cracked(0.0).EI),
    Output("EIy_cracked", RIGIDITY, source=lambda whole: whole.cracked(90.0).EI),
)


class Properties(Tabular):
    """The properties of the true, uncracked shape of a section or of one part.

    Points and second moments are measured from the section's reference point, unless stated otherwise. The squash load
    and the tension load do not depend on the laws. Creep divides the concrete's E by 1 + φ.

    Attributes:
        area (mm²): The area.
        centroid (mm): The centroid (x, y) of the area.
        plastic_centroid (mm): The point (x, y) at which the squash load acts.
        Ix (mm⁴): The second moment of area ∫y² dA.
        Iy (mm⁴): The second moment of area ∫x² dA.
        Ixy (mm⁴): The product of area ∫xy dA.
        EA (N): The axial stiffness.
        EIx (N mm²): The bending stiffness ∫E y² dA.
        EIy (N mm²): The bending stiffness ∫E x² dA.
        EIxy (N mm²): The product of stiffness ∫E xy dA.
        squash_load (N): The axial strength in compression, Σ fy A + Σ fc A.
        tension_load (N): The axial strength in tension, -Σ fy A, which is negative.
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
    _summary_outputs = _AREA, *_STIFFNESS_AND_LOADS, *_OF_WHOLE

    def __init__(self, parts: Sequence[Part], reference: tuple[float, float]) -> None:
        rows = []
        for part in parts:
            area, x, y, Ix, Iy, Ixy = part.outline.moments
            x, y, E = x - reference[0], y - reference[1], moduli.modulus(part)
            Ix, Iy, Ixy = Ix + area * y * y, Iy + area * x * x, Ixy + area * x * y
            squash, tension = area * part.material.compressive_strength, area * part.material.tensile_strength
            geometric = (area, area * x, area * y, Ix, Iy, Ixy)
            rows.append((*geometric, E * area, E * Ix, E * Iy, E * Ixy, squash, squash * x, squash * y, -tension))
        area, ax, ay, Ix, Iy, Ixy, EA, EIx, EIy, EIxy, squash, px, py, tension = map(sum, zip(*rows, strict=True))
        self._set(area=area, centroid=(ax / area, ay / area), Ix=Ix, Iy=Iy, Ixy=Ixy)
        self._set(EA=EA, EIx=EIx, EIy=EIy, EIxy=EIxy, squash_load=squash, tension_load=tension)
        self._set(
            plastic_centroid=(px / squash, py / squash) if squash else self.centroid,
            _members=parts,
            _reference=reference,
        )

    @property
    def I1(self) -> float:
        """The greatest second moment of area about the centroid, in mm⁴."""
        return self._principal[0]

    @property
    def I2(self) -> float:
        """The least second moment of area about the centroid, in mm⁴."""
        return self._principal[1]

    @property
    def principal_angle(self) -> float:
        """The direction of bending in which the second moment is I1, in degrees: 0 is about x, and 90 about y."""
        return self._principal[2]

    @property
    def EI1(self) -> float:
        """The greatest bending stiffness about the centroid of EA, in N mm²."""
        return self._principal_stiffness[0]

    @property
    def EI2(self) -> float:
        """The least bending stiffness about the centroid of EA, in N mm²."""
        return self._principal_stiffness[1]

    @property
    def EI_angle(self) -> float:
        """The direction of bending in which the stiffness is EI1, in degrees."""
        return self._principal_stiffness[2]

    @property
    def Sx(self) -> float:
        """The elastic section modulus about x, in mm³: Ix about the centroid, divided by the greatest distance in y."""
        return moduli.elastic_modulus(self._members, 0.0)

    @property
    def Sy(self) -> float:
        """The elastic section modulus about y, in mm³: Iy about the centroid, divided by the greatest distance in x."""
        return moduli.elastic_modulus(self._members, 90.0)

    @cached_property
    def Zx(self) -> float:
        """The plastic section modulus about the line along x that halves the area, in mm³."""
        return moduli.plastic_modulus(self._members, 0.0)

    @cached_property
    def Zy(self) -> float:
        """The plastic section modulus about the line along y that halves the area, in mm³."""
        return moduli.plastic_modulus(self._members, 90.0)

    def cracked(self, na_angle: float = 0.0) -> moduli.Cracked:
        """Return the properties of the elastic section in pure bending, with no tension in its concrete.

        Args:
            na_angle (degrees): The direction of the strain gradient: 0 compresses the +y face, and 90 the +x face.

        Returns:
            A `Cracked`, with the `depth` of the neutral axis in mm, `EI` in N mm² and `I` in mm⁴.

        Raises:
            InputError: If `na_angle` is not a finite number.
        """
        return moduli.cracked(self._members, finite("na_angle", na_angle))

    @cached_property
    def _principal(self) -> tuple[float, float, float]:
        return moduli.principal(self._members, [1.0] * len(self._members))

    @cached_property
    def _principal_stiffness(self) -> tuple[float, float, float]:
        return moduli.principal(self._members, list(map(moduli.modulus, self._members)))

    @property
    def parts(self) -> dict[str, Properties]:
        """The `Properties` of each part, by the part's name."""
        return {part.name: Properties([part], self._reference) for part in self._members}

    def _columns(self) -> dict[str, Any]:
        """Return one row a part, then the total."""
        outputs = self._outputs + _OF_SHAPE
        rows = [{"part": name} | columns_of(of, outputs) for name, of in [*self.parts.items(), ("total", self)]]
        rows[-1] |= columns_of(self, _OF_WHOLE)
        return {column: [row.get(column, math.nan) for row in rows] for column in rows[-1]}

    def __repr__(self) -> str:
        return (
            f"Properties(area {self.area:.6g} mm², EA {self.EA / 1e3:.6g} kN, EIx {self.EIx / 1e9:.6g} kNm², "
            f"EIy {self.EIy / 1e9:.6g} kNm², squash load {self.squash_load / 1e3:.6g} kN, "
            f"tension load {self.tension_load / 1e3:.6g} kN)"
        )

    def _repr_html_(self) -> str:
        return self.to_frame().to_html(index=False, float_format="{:.6g}".format)
