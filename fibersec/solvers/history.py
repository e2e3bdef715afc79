"""A section's fibers with room for their history, each part under its rule of unloading."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.errors import InputError
from fibersec.kernels import tiles
from fibersec.kernels.layout import LANES, UPPER
from fibersec.materials.material import Material, Steel
from fibersec.materials.unloading import Kinematic, Rounded, Rule, Skeleton, unloading_rule
from fibersec.section.section import Section, internals

# The strips' x, y, area and initial strain, their parts, and each fiber's strip.
Merged = tuple[Floats, NDArray[np.intp], NDArray[np.intp]]

_WIDE_OPEN = 1e6  # of strain
_MOST_BYTES = 2 * 2**30


class History:
    """The state of every fiber, unloaded at first. Kernels change `tiles` in place.

    Given a direction, in degrees, that the neutral axis keeps, fibers at one depth share their history and are
    merged. If the axis is `free` to turn, that is done only where symmetry holds it; `free` is then False.
    With `layers`, they are merged further, to about that many over the depth.
    `rules` replace the parts' own.
    """

    _owners: NDArray[np.intp]  # each fiber's strip

    def __init__(
        self,
        section: Section,
        direction: float | None = None,
        free: bool = True,
        *,
        rules: Sequence[Rule] = (),
        layers: int = 0,
    ) -> None:
        laws = [part.material.law for part in section.parts]
        strips = None if direction is None else _strips(section, direction, free)
        if layers and strips and direction is not None:
            strips = _layered(strips, direction, layers)
        self.free = free and strips is None
        geometry, parts, self._owners = strips or _whole(section)
        self.rules = rules or [unloading_rule(part.material, part.name) for part in section.parts]
        stops = np.searchsorted(parts, np.arange(len(laws) + 1)).tolist()
        piece_stops = np.cumsum([0, *(len(law._pieces) for law in laws)]).tolist()
        kernels = [_kernel(rule, part.material) for part, rule in zip(section.parts, self.rules, strict=True)]
        spans = [
            (p, start, min(start + tiles.TILE, total))
            for p, (_, _, springs) in enumerate(kernels)
            for total in [(stops[p + 1] - stops[p]) * len(springs)]
            for start in range(0, total, tiles.TILE)
        ]
        require_memory(section, len(spans))
        state, constants = np.zeros((len(spans), tiles.TILE_SIZE)), np.zeros((len(spans), tiles.MOST_CONSTANTS))
        self._contents: list[tuple[NDArray[np.intp], Floats]] = []  # of each tile: whose fibers, and their shares
        rows = []
        for tile, own, (p, start, stop) in zip(state, constants, spans, strict=True):
            (kind, values, springs), count = kernels[p], stop - start
            strip, spring = np.divmod(np.arange(start, stop), len(springs))
            share, low, high = springs[spring].T
            tile[: tiles.STRAIN].reshape(4, -1)[:, :count] = geometry[:, stops[p] + strip]
            tile[tiles.AREA :][:count] *= share
            if kind == tiles.SPRING:
                tile[tiles.YIELD_LOW :][:count], tile[tiles.YIELD_HIGH :][:count] = low, high
            elif kind == tiles.CRACKING and laws[p]._pieces[0, UPPER] >= 0:
                tile[tiles.WIDEST : tiles.REOPENING] = -_WIDE_OPEN  # with no tension, it needs no look-up there
            own[: len(values)] = values
            rows.append((kind, -(-count // LANES) * LANES, p, *piece_stops[p : p + 2]))
            self._contents.append((stops[p] + strip, share))
        pieces, buckets = np.concatenate([law._pieces for law in laws]), np.array([law._buckets for law in laws])
        self.tiles = tiles.Tiles(state, np.array(rows, dtype=np.int64), constants, pieces, buckets)

    def stresses(self) -> Floats:
        """Return each fiber's stress at the last step that was solved. There must be no `layers`."""
        stress = np.zeros(self._owners.max() + 1)
        for tile, (strips, share) in zip(self.tiles.fibers, self._contents, strict=True):
            np.add.at(stress, strips, share * tile[tiles.LAST_STRESS :][: len(strips)])
        return stress[self._owners]


def require_memory(section: Section, tile_count: int) -> None:
    """Refuse a history that would fill the memory."""
    if (needed := 8 * tiles.TILE_SIZE * tile_count) > _MOST_BYTES:
        raise InputError(
            f"The history of {len(section.fibers):,} fibers under these laws needs {needed / 2**30:.1f} GB; "
            "give the section fewer fibers."
        )


def _whole(section: Section) -> Merged:
    fibers = section.fibers
    return np.array([fibers.x, fibers.y, fibers.area, fibers.initial_strain]), fibers.part, np.arange(len(fibers))


def _strips(section: Section, direction: float, centred: bool) -> Merged | None:
    """Return the fibers merged into strips of one depth.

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


def _layered(merged: Merged, direction: float, count: int) -> Merged:
    """Merge the strips into bands. Each band becomes two layers, which keep its area and both its moments."""
    strips, parts, owners = merged
    x, y, area, initial = strips
    ux, uy = math.sin(math.radians(direction)), math.cos(math.radians(direction))
    depth = ux * x + uy * y
    band = np.minimum((depth - depth.min()) * (count / 2 / (np.ptp(depth) or 1.0)), count // 2 - 0.5).astype(np.intp)
    strains, strain = np.unique(initial, return_inverse=True)
    _, first, owner = np.unique((parts * len(strains) + strain) * count + band, True, True)
    if 2 * len(first) >= len(area):
        return merged
    whole = np.bincount(owner, area)
    middle = np.bincount(owner, area * depth) / whole
    spread = np.sqrt(np.bincount(owner, area * (depth - middle[owner]) ** 2) / whole)
    depth, twice = np.column_stack([middle - spread, middle + spread]).ravel(), np.repeat(first, 2)
    return np.array([ux * depth, uy * depth, np.repeat(whole / 2, 2), initial[twice]]), parts[twice], owners


def _kernel(rule: Rule, material: Material) -> tuple[int, tuple[float, ...], Floats]:
    """Return a rule's kernel, its constants, and a row for each spring: its share of the area, and its yield stresses.

    A fiber's springs lie side by side as fibers of one modulus. Under any other rule, it is one whole spring.
    """
    whole = np.array([[1.0, 0.0, 0.0]])
    if isinstance(rule, Kinematic):
        springs = np.array(rule.springs)
        E = float(springs[:, 0].sum())
        return tiles.SPRING, (E, rule.endurance), springs * [1 / E, E, E]
    if isinstance(rule, Rounded):
        assert isinstance(material, Steel)
        o = rule.options
        facts = (material.E, material.fy, material.hardening)
        return tiles.ROUNDED, (*facts, o.R0, o.cR1, o.cR2, o.a1, o.a2, o.a3, o.a4), whole
    if isinstance(rule, Skeleton):
        return tiles.SKELETON, (rule.E,), whole
    return tiles.CRACKING, (rule.E, rule.peak, rule.last, rule.focus), whole
