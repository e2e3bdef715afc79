"""A filled tube as the design codes see it: a few areas, stiffnesses and strengths."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats
from fibersec.errors import InputError
from fibersec.materials.law import Law, polyline
from fibersec.materials.material import Concrete, Steel
from fibersec.section.part import Part
from fibersec.section.section import Section, internals
from fibersec.section.tube_sizes import HSS
from fibersec.solvers.limit_solver import LimitSolver

_WALLS = ("tube", "corners")

Moments = Callable[[Floats, Floats], Floats]  # of axial forces and moment directions


class Axis(NamedTuple):
    """The tube in bending about one axis: flanges run across `width`, and webs along `depth`."""

    width: float
    depth: float
    flange: float  # thickness
    web: float
    Is: float  # of the tube
    Ic: float  # of the concrete
    Ib: float  # of the bars


class CodeTube:
    """The facts that codes use. Laws, hardening, `fy_compression` and initial strains are not among them.

    `axes` holds bending about x (Mx), then about y. Corners with a steel of their own count as part of
    the tube, all of it at the lesser yield stress.
    """

    def __init__(self, section: Section, code: str) -> None:
        tube = section.tube
        if tube is None or tube.shape == "other":
            raise InputError(
                f"The {code} method covers rectangular and circular filled tubes only; build the section with "
                "rectangular_cft or circular_cft, or use method='plastic' or 'strain-limit'."
            )
        walls = [part for part in section.parts if part.name in _WALLS]
        core = section.part("core")
        self.bars = [part for part in section.parts if part.name not in (*_WALLS, "core")]
        steels = [part.material for part in (*walls, *self.bars) if isinstance(part.material, Steel)]
        if len(steels) < len(section.parts) - 1 or not isinstance(core.material, Concrete):
            raise InputError(f"The {code} method needs a steel tube, a concrete core, and only steel inside it.")
        for part in self.bars:
            if not part._is_bars:
                raise InputError(
                    f"The {code} method covers tubes with reinforcing bars, and {part.name!r} is a steel shape, "
                    "for which the code has other rules; use method='plastic' or 'strain-limit', or column()."
                )
        _require_symmetry(section, self.bars, code)
        self.section, self.code, self.circular = section, code, tube.shape == "circular"
        self.r, self.r_inner = tube.r, tube.r_inner
        self.corner = 0.5 * tube.t if isinstance(tube, HSS) else tube.r_inner  # from a wall's inner face to a flat
        self.steel, self.concrete = min(steels[: len(walls)], key=lambda steel: steel.fy), core.material
        self.fy, self.fc = self.steel.fy, self.concrete.fc
        (self.As, *Is), (self.Ac, *Ic), (self.Ab, *Ib) = map(_area_and_inertias, (walls, [core], self.bars))
        self.bar_force = sum(part.outline.area * part.material.tensile_strength for part in self.bars)
        self.axes = (
            Axis(tube.B, tube.D, tube.t, tube.tw, Is[0], Ic[0], Ib[0]),
            Axis(tube.D, tube.B, tube.tw, tube.t, Is[1], Ic[1], Ib[1]),
        )

    def moduli(self, steel: float, concrete: float) -> tuple[float, float]:
        """Return Es and Ec: the code's values, as given here, unless the materials were given their own."""
        return self.steel.given["E"] or steel, self.concrete.given["E"] or concrete

    def blocks(self, compression: float, tension: float, concrete: float, bars: float = 1.0) -> Moments:
        """Return the moment strength of plastic stress blocks on the true shape; it is 0 beyond their limits.

        The first three arguments are stresses. `bars` is the share of their yield stress that bars carry.
        """

        def law(part: Part) -> Law:
            if part.name in _WALLS:
                return _block_law(compression, tension)
            stress = bars * part.material.tensile_strength
            return _block_law(concrete, 0.0) if part.name == "core" else _block_law(stress, stress)

        section, names = self.section, [part.name for part in self.section.parts]
        packed = internals(section).unstrained_layout.with_laws([law(part) for part in section.parts])
        solver = LimitSolver(packed, [(math.inf, math.inf)] * len(names), internals(section).size, names, self.code)

        def moments(N: Floats, angle: Floats) -> Floats:
            points = solver.solve(np.clip(N, *solver.axial_limits), np.full(len(N), angle, dtype=np.float64), "moment")
            inside = (solver.axial_limits[0] < N) & (N < solver.axial_limits[1])
            return np.where(inside, np.hypot(points.Mx, points.My), 0.0)

        return moments

    def strips(self, axis: Axis) -> tuple[Floats, Floats, Floats]:
        """Return thin strips across the depth: their distance from the top, and areas of tube and whole core."""
        half, inner = axis.depth / 2, axis.depth / 2 - axis.flange
        levels = np.union1d(np.linspace(-inner, inner, 1001), np.outer([-1, 1], np.linspace(inner, half, 21)))
        core = np.diff(_area_to(levels, axis.width - 2 * axis.web, inner, self.r_inner))
        gross = np.diff(_area_to(levels, axis.width, half, self.r))
        return half + (levels[1:] + levels[:-1]) / 2, gross - core, core

    def plastic_moduli(self, axis: Axis) -> tuple[float, float]:
        """Return the plastic moduli of the tube and of the whole core."""
        core = _plastic_modulus(axis.width - 2 * axis.web, axis.depth - 2 * axis.flange, self.r_inner)
        return _plastic_modulus(axis.width, axis.depth, self.r) - core, core


def _require_symmetry(section: Section, bars: Sequence[Part], code: str) -> None:
    for part in bars:
        from shapely.affinity import scale

        shape = part.outline.polygon
        mirrored = (scale(shape, x, -x, origin=(0, 0)) for x in (1, -1))
        if any(shape.symmetric_difference(image).area > 0.01 * shape.area for image in mirrored):
            raise InputError(
                f"The {code} method covers doubly symmetric sections, and {part.name!r} is not symmetric about "
                "both x and y; mirror the bars, or use method='plastic' or 'strain-limit'."
            )
    if math.hypot(*section.reference) > 1e-4 * internals(section).size:
        raise InputError(
            f"The {code} method takes moments about the tube's centre, but reference = {section.reference}; "
            "use section.replace(reference='centroid')."
        )


def _area_and_inertias(parts: Sequence[Part]) -> list[float]:
    totals = [0.0, 0.0, 0.0]
    for part in parts:
        area, x, y, Ix, Iy, _ = part.outline.moments
        totals = [totals[0] + area, totals[1] + Ix + area * y * y, totals[2] + Iy + area * x * x]
    return totals


def _block_law(compression: float, tension: float) -> Law:
    """Only the plateaus count, since the solver takes the strain as unbounded."""
    modulus = max(compression, tension, 1.0) / 0.002
    return polyline([(-tension / modulus, -tension), (max(compression, 1e-9) / modulus, compression)], "blocks")


def _area_to(levels: Floats, width: float, half_depth: float, r: float) -> Floats:
    """Return the area of a rounded rectangle from its centre to each level, negative below the centre."""
    y = np.minimum(np.abs(levels), half_depth)
    area = width * y
    if r:
        rise = np.clip((y - half_depth + r) / r, 0.0, 1.0)
        area -= r * r * (2 * rise - rise * np.sqrt(1 - rise * rise) - np.arcsin(rise))
    return np.sign(levels) * area


def _plastic_modulus(width: float, depth: float, r: float) -> float:
    return width * depth**2 / 4 - (4 - math.pi) * r * r * (depth / 2 - r) - 2 * r**3 / 3
