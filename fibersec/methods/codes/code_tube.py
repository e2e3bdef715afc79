"""A filled tube, or an encased shape, as the design codes see it: a few areas, stiffnesses and strengths."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from fibersec._row_group import current_group
from fibersec._varying import asin, greatest, least, sqrt, where
from fibersec.errors import InputError
from fibersec.geometry.outline import Outline
from fibersec.geometry.symmetry import mirrors
from fibersec.materials.law import Law, polyline
from fibersec.materials.material import Concrete, Steel
from fibersec.methods.codes.scope import ENCASED, require_covered
from fibersec.methods.codes.stress_blocks import StressBlocks
from fibersec.section.part import Part
from fibersec.section.section import Section, form_of, internals
from fibersec.section.tube_sizes import HSS, Tube
from fibersec.section.tubes import flats_and_corners
from fibersec.solvers.stack_solver import plastic_solver

_ENCASING = "concrete", "cover", "core"
NO_SHEAR = 0.0, 0.0

Shares = tuple[float, float]
Moments = Callable[[Any, Any], Any]  # of axial forces and moment directions: numbers, or arrays


class Axis(NamedTuple):
    """The tube in bending about one axis: flanges run across `width`, and webs along `depth`."""

    width: float
    depth: float
    flange: float  # thickness
    web: float
    Is: float  # of the tube
    Ic: float  # of the concrete
    Ib: float  # of the bars


class Band(NamedTuple):
    """∫dA, ∫y dA and ∫y² dA from the centre to a level y."""

    area: float
    first: float
    second: float


class CodeTube:
    """The facts that codes use. Laws, hardening, `fy_compression` and initial strains are not among them.

    `axes` holds bending about x (Mx), then about y. Corners with a steel of their own count as part of
    the tube, all of it at the lesser yield stress. An `encased` shape takes the place of the tube. A profile inside
    a tube adds its `inner_force`, and its stiffness to that of the tube.
    """

    def __init__(self, section: Section, code: str) -> None:
        family = require_covered(section, code)
        self.section, self.code, self.encased = section, code, family == ENCASED
        by_name = {part.name: part for part in section.parts}
        self._walls = ("profile",) if self.encased else ("tube", "corners")
        walls = [by_name.pop(name) for name in self._walls if name in by_name]
        filling = (
            [by_name.pop(name) for name in _ENCASING if name in by_name] if self.encased else [by_name.pop("core")]
        )
        self.inner = [by_name.pop("profile")] if "profile" in by_name else []
        self.bars = list(by_name.values())
        steels = [part.material for part in (*walls, *self.inner, *self.bars) if isinstance(part.material, Steel)]
        concretes = [part.material for part in filling if isinstance(part.material, Concrete)]
        if len(steels) + len(concretes) < len(section.parts):
            raise InputError(f"The {code} method needs a steel tube, a concrete core, and only steel inside it.")
        _require_symmetry(section, [*self.bars, *self.inner, *walls[: self.encased]], code)
        self.steel, self.concrete = min(steels[: len(walls)], key=lambda steel: steel.fy), concretes[0]
        self.fy, self.fc = self.steel.fy, least(*(concrete.fc for concrete in concretes), math.inf)
        (self.As, *Is), (self.Ac, *Ic), (self.Ab, *Ib), (_, *Ip) = map(
            _area_and_inertias, (walls, filling, self.bars, self.inner)
        )
        self.bar_force, self.inner_force = (
            sum(part.outline.area * part.material.tensile_strength for part in parts)
            for parts in (self.bars, self.inner)
        )
        form = form_of(section)
        tube = Tube("encased", form.B, form.D, 0.0, 0.0, 0.0, 0.0) if form else section.tube
        assert tube
        self.circular, self.r, self.r_inner = tube.shape == "circular", tube.r, tube.r_inner
        self.corner = 0.5 * tube.t if isinstance(tube, HSS) else tube.r_inner  # from a wall's inner face to a flat
        self.axes = (
            Axis(tube.B, tube.D, tube.t, tube.tw, Is[0] + Ip[0], Ic[0], Ib[0]),
            Axis(tube.D, tube.B, tube.tw, tube.t, Is[1] + Ip[1], Ic[1], Ib[1]),
        )

    def both_ways(self, moments: Moments, N: Any) -> tuple[Any, Any]:
        """Return `moments` about x and about y. A plain square or round tube is solved only once."""
        about_x = moments(N, 0.0)
        return about_x, about_x if self._is_same_both_ways else moments(N, 90.0)

    @property
    def _is_same_both_ways(self) -> bool:
        is_plain = not (self.bars or self.inner or self.encased or current_group())
        return is_plain and self.axes[0][:4] == self.axes[1][:4]

    def moduli(self, steel: float, concrete: float) -> tuple[float, float]:
        """Return Es and Ec: the code's values, as given here, unless the materials were given their own."""
        return self.steel.given["E"] or steel, self.concrete.given["E"] or concrete

    def blocks(
        self, compression: float, tension: float, concrete: float, bars: float = 1.0, sheared: Shares = NO_SHEAR
    ) -> StressBlocks:
        """Return the moment strength of plastic stress blocks on the true shape; it is 0 beyond their limits.

        The first three arguments are stresses. `bars` is the share of their yield stress that bars carry.
        Shear along x, and along y, takes the shares `sheared` of the strength of the walls that carry it.
        """
        walls = self._sheared_walls(sheared) if any(sheared) else []
        section, left = self.section, dict.fromkeys(self._walls, 1.0) | {part.name: share for part, share in walls}
        if walls:
            parts = *(part for part, _ in walls), *(part for part in section.parts if part.name not in self._walls)
            section = Section._of_preset(parts, section._options)

        def law(part: Part) -> Law:
            if part.name in left:
                return _block_law(left[part.name] * compression, left[part.name] * tension)
            if part.material.kind == "concrete":
                return _block_law(concrete, 0.0)
            stress = (tension / self.fy if part.name == "profile" else bars) * part.material.tensile_strength
            return _block_law(stress, stress)

        is_round = self._is_same_both_ways and 2 * self.r == self.axes[0].depth == 2 * (self.r_inner + self.axes[0].web)
        return StressBlocks(plastic_solver(section, [law(part) for part in section.parts], self.code), is_round)

    def area_after_shear(self, sheared: Shares) -> float:
        """Return the area that has, at full stress, the strength that shear leaves the tube."""
        return sum(part.outline.area * left for part, left in self._sheared_walls(sheared)) if any(sheared) else self.As

    def _sheared_walls(self, sheared: Shares) -> list[tuple[Part, float]]:
        """Return the pieces of the tube, each with the share of its strength that is left."""
        assert self.section.tube
        if self.circular:  # the shear area is 2/π of the wall, and is spread over all of it
            walls = [part for part in self.section.parts if part.name in self._walls]
            return [(part, 1 - 2 / math.pi * max(sheared)) for part in walls]
        flats, corners = flats_and_corners(self.section.tube)
        # A flange reaches further from the x axis than a web does.
        is_flange = [max(abs(y) for _, y, _ in ring) > self.axes[0].depth / 2 * (1 - 1e-9) for ring in flats.rings]
        pieces = [(corners, 1 - sum(sheared) / 2)]
        pieces += [
            (Outline([ring]), 1 - sheared[not flange]) for ring, flange in zip(flats.rings, is_flange, strict=True)
        ]
        return [(Part(outline, self.steel, f"wall {i}"), left) for i, (outline, left) in enumerate(pieces)]

    def up_to(self, axis: Axis, level: float) -> tuple[Band, Band]:
        """Return the tube and the whole core between the centre and a level of the depth."""
        core = _band(level, axis.width - 2 * axis.web, axis.depth / 2 - axis.flange, self.r_inner)
        gross = _band(level, axis.width, axis.depth / 2, self.r)
        return Band(gross.area - core.area, gross.first - core.first, gross.second - core.second), core

    def plastic_moduli(self, axis: Axis) -> tuple[float, float]:
        """Return the plastic moduli of the tube and of the whole core."""
        core = _plastic_modulus(axis.width - 2 * axis.web, axis.depth - 2 * axis.flange, self.r_inner)
        return _plastic_modulus(axis.width, axis.depth, self.r) - core, core


def _require_symmetry(section: Section, bars: Sequence[Part], code: str) -> None:
    doubtful = [part for part in bars if not all(mirrors(part.outline))]
    for part in doubtful:
        import shapely
        from shapely.affinity import scale

        # One row of bars may be the image of another of the same steel.
        alike = (own for own in doubtful if own.material.tensile_strength == part.material.tensile_strength)
        shape = shapely.union_all([own.outline.polygon for own in alike])
        mirrored = (scale(shape, x, -x, origin=(0, 0)) for x in (1, -1))
        if any(shape.symmetric_difference(image).area > 0.01 * shape.area for image in mirrored):
            raise InputError(
                f"The {code} method covers doubly symmetric sections, and {part.name!r} is not symmetric about "
                "both x and y; make it so, or use method='plastic' or 'strain-limit'."
            )
    if math.hypot(*section.reference) > 1e-4 * internals(section).size:
        raise InputError(
            f"The {code} method takes moments about the section's centre, but reference = {section.reference}; "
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
    modulus = greatest(compression, tension, 1.0) / 0.002
    return polyline([(-tension / modulus, -tension), (greatest(compression, 1e-9) / modulus, compression)], "blocks")


def _band(level: float, width: float, half_depth: float, r: float) -> Band:
    """Return a rounded rectangle between its centre and a level: a box, less what its corners lack."""
    y, centre, sign = least(abs(level), half_depth), half_depth - r, where(level < 0, -1.0, 1.0)
    area, first, second = width * y, width * y * y / 2, width * y * y * y / 3
    if r:
        rise = least(greatest(y - centre, 0.0), r)
        run, sector = sqrt(r * r - rise * rise), r * r * asin(rise / r)
        lost = rise * (2 * r - run) - sector
        lost_first = r * rise * rise - 2 / 3 * (r * r * r - run * run * run)
        lost_second = 2 / 3 * r * rise * rise * rise - (rise * (2 * rise * rise - r * r) * run + r * r * sector) / 4
        area, first = area - lost, first - centre * lost - lost_first
        second = second - centre * (centre * lost + 2 * lost_first) - lost_second
    return Band(sign * area, first, sign * second)


def _plastic_modulus(width: float, depth: float, r: float) -> float:
    return width * depth**2 / 4 - (4 - math.pi) * r * r * (depth / 2 - r) - 2 * r**3 / 3
