"""A section's nonlinear response under its own laws, which the peak method and the analyses share."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fibersec._checks import Floats, positive
from fibersec._frozen import cached_property
from fibersec.errors import CapacityError, ConvergenceError, InputError
from fibersec.kernels import bending, path, ultimate
from fibersec.kernels.layout import (
    AREA,
    COMPRESSION,
    EDGE_INITIAL,
    EDGE_START,
    EDGE_STOP,
    TENSION,
    Packed,
    evaluation_cost,
    workspace,
)
from fibersec.kernels.resultants import integrate_planes
from fibersec.kernels.threads import in_batches
from fibersec.materials.law import FAR_STRAIN, Law
from fibersec.section.section import Section, internals
from fibersec.solvers.resultant import resultant

# Where a response ends unless the user says otherwise: the greatest strain, in tension or compression.
MAX_STRAIN = 0.05
UNBOUNDED = 2.0  # stands for no limit on a path: the elastic zone is then a thousandth of the section
TOLERANCE = 1e-9  # of the range of axial force
_MOST_ROWS = 2_000_000
# Where only a path's end is wanted: its longest step as a share of the strain, its most steps, and paths to a batch.
_LONG_STEP, _ROWS_TO_END, _BATCH = 0.2, 8192, 32


class AxialPeak(NamedTuple):
    """The greatest force under uniform strain. It is not `reached` if the curve never falls from it."""

    strain: float
    N: float
    reached: bool


class Paths:
    """What the path kernels need of a section, for paths that end at the strain `max_strain`.

    A method may give other `laws`, and each part's `limits` in compression and tension where those are less.
    """

    def __init__(
        self,
        section: Section,
        max_strain: float,
        laws: Sequence[Law] | None = None,
        limits: Sequence[tuple[float, float]] | None = None,
    ) -> None:
        self.section, self.max_strain, self.label = section, max_strain, section.model or "own laws"
        self.packed = internals(section).packed if laws is None else internals(section).pack(laws)
        self.laws = laws or [part.material.law for part in section.parts]
        initial = self.packed.edges[:, EDGE_INITIAL]
        if (largest := np.abs(initial).max()) >= max_strain:
            raise InputError(
                f"An initial strain of {largest:.4g} is already past max_strain = {max_strain:g}; increase max_strain."
            )
        self.limits = np.minimum(limits or [(max_strain, max_strain)] * len(self.laws), max_strain)
        compression, tension = np.repeat(
            self.limits, np.diff(self.packed.blocks[:, [EDGE_START, EDGE_STOP]])[:, 0], 0
        ).T
        self.strain_range = float((-tension - initial).max()), float((compression - initial).min())
        softening = [
            (law._features.falls_at[0], law._features.falls_at[1] if part.material.kind == "steel" else math.inf)
            for part, law in zip(section.parts, self.laws, strict=True)
        ]
        self.bounds = np.concatenate([limit_table(self.limits.tolist()), limit_table(softening)])
        properties, areas = section.properties, self.packed.fibers[AREA]
        self.tolerance = TOLERANCE * (properties.squash_load - properties.tension_load)
        self._settings = np.zeros(path.SETTINGS)
        self._settings[[path.SIZE, path.TOLERANCE, path.STIFFNESS]] = (
            internals(section).size,
            self.tolerance,
            properties.EA,
        )
        self._settings[path.CELL] = 1.5 * math.sqrt(areas.max(initial=0.0)) / internals(section).size
        self._settings[path.FURTHEST] = min(max_strain, MAX_STRAIN if limits else math.inf) * _thinness(section)
        self._settings[path.START] = -_concrete_initial_strain(section) if largest else 0.0

    @classmethod
    def of(cls, section: Section, max_strain: float) -> Paths:
        """Return the section's paths, which are prepared once."""
        if (strain := positive("max_strain", max_strain)) > FAR_STRAIN:
            raise InputError(f"max_strain = {strain:g} is above 1; strains are ratios, such as 0.05.")
        return internals(section).memo((cls, strain), cls, section, strain)

    def settings(self, angle: float, free_axis: bool, step: float) -> Floats:
        """Return the kernels' settings for the frame of the direction `angle`, in degrees."""
        settings, radians = self._settings.copy(), math.radians(angle)
        settings[path.COS], settings[path.SIN] = math.cos(radians), math.sin(radians)
        settings[path.FREE_ACROSS], settings[path.STEP] = free_axis, step
        return settings

    def part_forces(self, planes: Floats) -> Floats:
        """Return N, Mx, My of each part at each row eps0, kx, ky, in the shape (planes, parts, 3)."""
        columns, blocks = np.array(planes.T, order="C"), len(self.packed.blocks)
        forces = np.empty((blocks, 3, len(planes)))
        for i in range(blocks):
            alone = self.packed._replace(blocks=self.packed.blocks[i : i + 1], buckets=self.packed.buckets[i : i + 1])
            integrate_planes(alone, workspace(alone), columns, forces[i])
        return forces.transpose(2, 0, 1)

    @cached_property
    def axial_peaks(self) -> tuple[AxialPeak, AxialPeak]:
        """The peaks in tension and in compression."""
        return self.axial_peak(self.strain_range[0]), self.axial_peak(self.strain_range[1])

    @property
    def axial_limits(self) -> tuple[float, float]:
        """The least and the greatest axial force under uniform strain."""
        return self.axial_peaks[0].N, self.axial_peaks[1].N

    def axial_strains(self, end: float) -> Floats:
        """Return uniform strains from 0 to `end`, which grow in proportion and hold every kink of the laws."""
        pairs = zip(self.section.parts, self.laws, strict=True)
        kinks = [law.breakpoints - part.initial_strain for part, law in pairs if not callable(part.initial_strain)]
        shares = np.concatenate([np.linspace(0.0, 1.0, 51), np.geomspace(2e-3, 1.0, 150), *(k / end for k in kinks)])
        return end * np.unique(shares[(shares >= 0) & (shares <= 1)])

    def uniform_forces(self, strains: Floats, packed: Packed | None = None) -> Floats:
        """Return the rows N, Mx, My under uniform strains, of the section or of the blocks `packed`."""
        packed, forces = packed or self.packed, np.empty((3, len(strains)))
        integrate_planes(packed, workspace(packed), np.outer([1.0, 0.0, 0.0], strains), forces)
        return forces

    def axial_peak(self, end: float, packed: Packed | None = None) -> AxialPeak:
        """Return the greatest force between the uniform strains 0 and `end`, where it is first reached."""
        sign, strains = math.copysign(1.0, end), self.axial_strains(end)
        forces = sign * self.uniform_forces(strains, packed)[0]
        last, noise = forces[-1], 1e-4 * self.tolerance
        for _ in range(6):
            i = int(np.argmax(forces >= forces.max() - noise))
            low, high = strains[max(i - 1, 0)], strains[min(i + 1, len(strains) - 1)]
            strains = np.concatenate([np.linspace(low, strains[i], 17)[:-1], np.linspace(strains[i], high, 17)])
            forces = sign * self.uniform_forces(strains, packed)[0]
        return AxialPeak(float(strains[16]), float(sign * forces[16]), bool(last < forces[16] - 100 * self.tolerance))


class Bending:
    """The path of a section that is bent at constant N. States are rows, as `kernels.path` lays them out.

    The moment across `angle` is held at `across`; if that is None, the neutral axis is held instead.
    """

    def __init__(self, paths: Paths, N: float, angle: float, across: float | None, step: float) -> None:
        self.paths, self.N, self.angle, self.size = paths, N, angle, internals(paths.section).size
        self.free_axis = across is not None
        self._across = (across or 0.0) / self.size
        centred = abs(self._across) < 1e-3 * paths.tolerance
        strips = internals(paths.section).strips(angle) if centred else None
        # A symmetric path is held symmetric, even where a slight flaw would turn it.
        turns = self.free_axis and not strips and not (centred and internals(paths.section).is_mirror(angle))
        self._packed, self.settings = strips or paths.packed, paths.settings(angle, turns, step)

    @property
    def label(self) -> str:
        """What a result names as its method."""
        return self.paths.label

    def on(self, paths: Paths) -> Bending:
        """Return the same bending with the strain limits of other `paths`."""
        held = self._across * self.size if self.free_axis else None
        return Bending(paths, self.N, self.angle, held, self.settings[path.STEP])

    def at(self, curvatures: Floats) -> tuple[int, Floats, Floats]:
        """Return how the path ended, the states at those curvatures that it reached, and its last state."""
        rows = np.empty((len(curvatures) + 1, path.STATE))
        ending, count = bending.bend(*self._arguments(), curvatures, rows)
        self._require_converged(ending, rows[max(count, 0)])
        if count < 0:
            raise self._beyond_capacity()
        return ending, rows[:count], rows[count]

    def start(self) -> Floats:
        """Return the state under N, at zero curvature."""
        return self.at(np.empty(0))[2]

    def trace(self, last: float = math.inf) -> tuple[int, Floats]:
        """Return how the path ended, and its states at steps of its own, up to the curvature `last`."""
        start, room = self.start(), 1024
        while True:
            rows = np.empty((room, path.STATE))
            rows[0] = start
            ending, count = bending.trace(*self._arguments(), last, bending.SHOWN, rows)
            if ending != bending.FULL or room > _MOST_ROWS:
                self._require_converged(ending, rows[count - 1])
                return ending, rows[:count].copy()
            room *= 8

    def locate(self, event: int, rows: Floats, i: int, *, limits: Floats | None = None, level: float = 0.0) -> Floats:
        """Return the state, between row `i` and the one before, that reaches strain limits or a level of moment."""
        row, table = rows[i - 1].copy(), self.paths.bounds if limits is None else limits
        bending.locate(*self._arguments(), event, table, float(level), row, float(rows[i, path.ALONG]))
        return row

    def stresses(self, plane: Floats, curvatures: Floats) -> Floats:
        """Return each fiber's stress at a strain plane, which the rising `curvatures` lead to."""
        return self.paths.section.stresses(lambda x, y: plane[0] + plane[1] * y + plane[2] * x)

    def moments(self, rows: Floats) -> Floats:
        """Return the resultant moment of states, negative where it opposes the curvature."""
        along, across = self.size * rows[..., path.M_ALONG], self.size * rows[..., path.M_ACROSS]
        return along if self.free_axis else resultant(self.paths.section, along, across)[0]

    def planes(self, rows: Floats) -> Floats:
        """Return the rows eps0, kx, ky of states."""
        return self._turned(rows, path.EPS0, 1 / self.size)

    def forces(self, rows: Floats) -> Floats:
        """Return the rows N, Mx, My of states."""
        return self._turned(rows, path.N, self.size)

    def peak(self, ending: int, rows: Floats) -> tuple[int, bool]:
        """Return which state has the greatest moment, and whether the curve falls after it."""
        moments = rows[:, path.M_ALONG]
        top = int(np.argmax(moments))
        fallen = moments[top:].min() < moments[top] - 100 * self.paths.tolerance
        return top, bool(fallen or ending in (path.COLLAPSED, path.SNAPPED, bending.SPENT))

    def _turned(self, rows: Floats, first: int, scale: float) -> Floats:
        cos, sin = scale * self.settings[path.COS], scale * self.settings[path.SIN]
        axial, along, across = rows[..., first : first + 3].T
        return np.array([axial, cos * along - sin * across, sin * along + cos * across])

    def _arguments(self) -> tuple[Packed, Floats, Floats, Floats, float, float]:
        return self._packed, workspace(self._packed), self.settings, self.paths.bounds, self.N, self._across

    def _require_converged(self, ending: int, last: Floats) -> None:
        if ending in (path.UNCONVERGED, bending.FULL):
            raise ConvergenceError(
                f"No equilibrium was found at N = {self.N / 1e3:.6g} kN beyond the curvature "
                f"{last[path.ALONG] / self.size:.4g} /mm at {self.angle:g}°. Check the laws for very steep parts."
            )

    def _beyond_capacity(self) -> CapacityError:
        least, most = limits = self.paths.axial_limits
        span = (
            f"from {least / 1e3:.1f} kN (tension) to {most / 1e3:.1f} kN within a strain of {self.paths.max_strain:g}"
        )
        if least <= self.N <= most and self.free_axis:
            return CapacityError(
                f"The section cannot carry N = {self.N / 1e3:.1f} kN without a moment across the direction "
                f"{self.angle:g}°. Its capacity with such a moment runs {span}. Give na_angle, or a smaller force.",
                limits,
            )
        return CapacityError(
            f"N = {self.N / 1e3:.1f} kN is beyond the axial capacity, which runs {span}. "
            "Reduce the load or enlarge the section; compression is positive.",
            limits,
        )


def bend_to_ends(paths: Paths, packed: Packed, N: Floats, angle: Floats, held: Floats, last: float) -> Floats:
    """Return the rows of `kernels.ultimate`: where bending at each N ends, at the curvature `last` at most.

    `held` is the moment across each angle, or NaN to hold the neutral axis. `packed` may be the section's strips.
    """
    section, ends = paths.section, np.empty((len(N), ultimate.COLUMNS))
    for mirror in filter(internals(section).is_mirror, (0.0, 90.0)):
        held = np.where(
            (angle % 180 == mirror) & (np.abs(held) < 1e-3 * paths.tolerance * internals(section).size), np.nan, held
        )
    purpose = bending.ULTIMATE if any(part.material.kind == "steel" for part in section.parts) else bending.BRITTLE
    cases = np.column_stack([N, angle, held, np.full(len(N), purpose)])

    def follow(start: int, stop: int) -> None:
        given = packed, workspace(packed), paths.settings(0.0, True, _LONG_STEP), paths.bounds, cases[start:stop], last
        ultimate.bend_to_end(*given, np.empty((_ROWS_TO_END, path.STATE)), ends[start:stop])

    in_batches(follow, len(N), _BATCH, 60 * evaluation_cost(packed))
    return ends


def axis_near(planes: Floats, angle: Floats) -> Floats:
    """Return the neutral-axis angle of each row eps0, kx, ky, within a half turn of `angle`."""
    lead = (np.degrees(np.arctan2(planes[:, 2], planes[:, 1])) - angle + 180) % 360 - 180
    return angle + np.where(planes[:, 1:].any(axis=1) & (np.abs(lead) > 1e-12), lead, 0.0)


def limit_table(limits: Sequence[tuple[float, float]]) -> Floats:
    """Return each part's limits in compression and tension, as `kernels.path.strain_excess` reads them."""
    table = np.full((2, len(limits), 2), np.inf)
    for side in (COMPRESSION, TENSION):
        table[side, :, side] = [path.STRAIN_OFFSET + pair[side] for pair in limits]
    return table


def strain_excesses(section: Section, table: Floats, planes: Floats) -> Floats:
    """Return two rows for the rows eps0, kx, ky: how far past a `limit_table` each plane is, and in which part."""
    out = np.empty((2, planes.shape[1]))
    path.plane_excesses(internals(section).packed, table, np.array(planes, order="C"), out)
    return out


def sample_strains(law: Law) -> Floats:
    """Return a law's breakpoints, and strains between them close enough to show where it turns."""
    breaks = law.breakpoints
    return np.interp(np.arange(64 * len(breaks) - 63) / 64, np.arange(len(breaks)), breaks)


def _thinness(section: Section) -> float:
    """Return about the section's size over its least half depth: 1 for a circle or a square."""
    (x, y), p = section.properties.centroid, section.properties
    Ix, Iy, Ixy = p.Ix - p.area * y * y, p.Iy - p.area * x * x, p.Ixy - p.area * x * y
    return math.sqrt((Ix + Iy) / max(Ix + Iy - math.hypot(Ix - Iy, 2 * Ixy), 1e-9 * (Ix + Iy)))


def _concrete_initial_strain(section: Section) -> float:
    """Return its mean. Paths begin with the concrete free of stress, so that they crack it only if the load does."""
    total = area = 0.0
    for i, part in enumerate(section.parts):
        if part.material.kind == "concrete":
            mean = part.initial_strain
            if callable(mean):
                _, _, areas, strains = internals(section).part_fibers(i)
                mean = float(np.average(strains, weights=areas))
            total, area = total + mean * part.outline.area, area + part.outline.area
    return total / area if area else 0.0
