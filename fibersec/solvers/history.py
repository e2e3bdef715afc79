"""A section's fibers with room for their history, each part under its rule of unloading."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.errors import InputError
from fibersec.kernels import tiles
from fibersec.kernels.layout import LANES
from fibersec.materials.material import Material, Steel
from fibersec.materials.unloading import Kinematic, Rounded, Rule, Skeleton, unloading_rule
from fibersec.section.section import Section, internals

_MOST_BYTES = 2 * 2**30


class History:
    """The state of every fiber, unloaded at first. Kernels change `tiles` in place.

    Given a direction, in degrees, that the neutral axis keeps, fibers at one depth share their history and are
    merged. If the axis is `free` to turn, that is done only where symmetry holds it; `free` is then False.
    """

    _owners: NDArray[np.intp]  # each fiber's strip

    def __init__(self, section: Section, direction: float | None = None, free: bool = True) -> None:
        fibers, laws = section.fibers, [part.material.law for part in section.parts]
        strips = None if direction is None else _strips(section, direction, free)
        self.free = free and strips is None
        whole = np.array([fibers.x, fibers.y, fibers.area, fibers.initial_strain])
        geometry, parts, self._owners = strips or (whole, fibers.part, np.arange(len(fibers)))
        self.rules = [unloading_rule(part.material, part.name) for part in section.parts]
        self._spans: list[slice] = []
        stops = np.searchsorted(parts, np.arange(len(laws) + 1)).tolist()
        piece_stops = np.cumsum([0, *(len(law._pieces) for law in laws)]).tolist()
        rows, constants = [], []
        for p, (part, rule) in enumerate(zip(section.parts, self.rules, strict=True)):
            for kind, values in _layers(rule, part.material):
                for start in range(stops[p], stops[p + 1], tiles.TILE):
                    count = min(tiles.TILE, stops[p + 1] - start)
                    self._spans.append(slice(start, start + count))
                    rows.append((kind, -(-count // LANES) * LANES, p, *piece_stops[p : p + 2]))
                    constants.append(values + (0.0,) * (tiles.MOST_CONSTANTS - len(values)))
        if (needed := 8 * tiles.TILE_SIZE * len(rows)) > _MOST_BYTES:
            raise InputError(
                f"The history of {len(fibers):,} fibers under these laws needs {needed / 2**30:.1f} GB; "
                "give the section fewer fibers."
            )
        state = np.zeros((len(rows), tiles.TILE_SIZE))
        for tile, span in zip(state, self._spans, strict=True):
            tile[: tiles.STRAIN].reshape(4, -1)[:, : span.stop - span.start] = geometry[:, span]
        pieces, buckets = np.concatenate([law._pieces for law in laws]), np.array([law._buckets for law in laws])
        self.tiles = tiles.Tiles(state, np.array(rows, dtype=np.int64), np.array(constants), pieces, buckets)

    def stresses(self) -> Floats:
        """Return each fiber's stress at the last step that was solved."""
        stress = np.zeros(self._owners.max() + 1)
        for tile, span in zip(self.tiles.fibers, self._spans, strict=True):
            stress[span] += tile[tiles.LAST_STRESS :][: span.stop - span.start]
        return stress[self._owners]


def _strips(
    section: Section, direction: float, centred: bool
) -> tuple[Floats, NDArray[np.intp], NDArray[np.intp]] | None:
    """Return the strips' x, y, area and initial strain, their parts, and each fiber's strip.

    If they must be `centred` on the direction's line and are not, return None.
    """
    fibers, grain = section.fibers, 1e-11 * internals(section).size
    ux, uy = math.sin(math.radians(direction)), math.cos(math.radians(direction))
    keys = np.array([ux * fibers.x + uy * fibers.y, fibers.initial_strain, fibers.part])
    order = np.lexsort(keys)
    first = (np.abs(np.diff(keys[:, order], prepend=np.inf)) > [[grain], [0.0], [0.0]]).any(axis=0)
    owners = np.empty_like(order)
    owners[order] = np.cumsum(first) - 1
    area = np.bincount(owners, fibers.area)
    x, y = (np.bincount(owners, fibers.area * place) / area for place in (fibers.x, fibers.y))
    if centred and np.abs(uy * x - ux * y) @ area > grain * area.sum():
        return None
    return np.array([x, y, area, fibers.initial_strain[order[first]]]), fibers.part[order[first]], owners


def _layers(rule: Rule, material: Material) -> list[tuple[int, tuple[float, ...]]]:
    """Return the kernel and constants of each layer. A fiber's stress is the sum of its layers'."""
    if isinstance(rule, Kinematic):
        return [(tiles.SPRING, (E, E * low, E * high)) for E, low, high in rule.springs]
    if isinstance(rule, Rounded):
        assert isinstance(material, Steel)
        o = rule.options
        facts = (material.E, material.fy, material.hardening)
        return [(tiles.ROUNDED, (*facts, o.R0, o.cR1, o.cR2, o.a1, o.a2, o.a3, o.a4))]
    if isinstance(rule, Skeleton):
        return [(tiles.SKELETON, (rule.E,))]
    return [(tiles.CRACKING, (rule.E, rule.peak, rule.last, rule.focus))]
