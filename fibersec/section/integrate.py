"""Forces and stiffness for arrays of strain planes, and forces for any strain field."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fibersec._checks import Floats, common_shape, finite_array
from fibersec.errors import InputError
from fibersec.kernels.layout import FIBER_START, FIBER_STOP, Packed, evaluation_cost, workspace
from fibersec.kernels.resultants import integrate_planes
from fibersec.kernels.threads import in_batches
from fibersec.materials.law import Law
from fibersec.section.internals import Internals
from fibersec.section.packing import Fibers
from fibersec.section.part import StrainField, sample_field

# Fiber evaluations in a batch: about a millisecond, so that threads share evenly and Ctrl-C is heard.
_BATCH_COST = 4_000_000
RIGID_PLASTIC = 1e3  # a strain at which every law is a step at the neutral axis, which no mesh resolves
_TILE = 16_384  # fibers, half a megabyte


def plane_sums(section: Internals, eps0: Any, kx: Any, ky: Any, rows: int) -> Floats:
    """Return the first `rows` sums of the kernel `resultants`, each in the planes' common shape."""
    given = {"eps0": eps0, "kx": kx, "ky": ky}
    arrays = {name: finite_array(name, value, copy=False) for name, value in given.items()}
    shape = common_shape(arrays)
    total = math.prod(shape)
    # A batch is copied at a time, so memory beyond the result does not grow with the number of planes.
    sources: list[Any] = [
        np.broadcast_to(array, shape) if array.shape != shape else array.reshape(-1) for array in arrays.values()
    ]
    packed = section.packed
    tiles, sums = _tiles(packed), np.zeros((rows, total))

    def integrate(start: int, stop: int) -> None:
        planes = np.array([s[start:stop] if s.ndim == 1 else s.flat[start:stop] for s in sources])
        out = np.empty((rows, stop - start))
        for tile in tiles:
            integrate_planes(tile, workspace(tile), planes, out)
            sums[:, start:stop] += out
        if packed.fibers.size and np.abs(planes[1:]).max() * section.size > 0.1 * RIGID_PLASTIC:
            rigid = np.hypot(planes[0], section.size * np.hypot(*planes[1:])) > 0.999 * RIGID_PLASTIC
            exact = section.exact_layout.with_laws(section.laws)
            integrate_planes(exact, workspace(exact), planes, out)
            sums[:, start:stop][:, rigid] = out[:, rigid]

    cost = evaluation_cost(packed)
    in_batches(integrate, total, max(32, _BATCH_COST // cost), cost)
    return sums.reshape(rows, *shape)


def _tiles(packed: Packed) -> list[Packed]:
    """Split a mesh too large for the cache, so that a batch of planes reads each fiber from memory once."""
    if packed.fibers.shape[1] <= 2 * _TILE:
        return [packed]
    tiles = []
    for i, block in enumerate(packed.blocks):
        first, last = block[FIBER_START], block[FIBER_STOP]
        for start in range(first, max(last, first + 1), _TILE):  # a block on edges alone is one tile
            row = block[None].copy()
            row[0, [FIBER_START, FIBER_STOP]] = start, min(start + _TILE, last)
            tiles.append(packed._replace(blocks=row, buckets=packed.buckets[i : i + 1]))
    return tiles


def fiber_stresses(fibers: Fibers, laws: Sequence[Law], strain: StrainField | Any) -> Floats:
    """Return each fiber's stress for a strain field or for strains whose last axis is the fibers."""
    if callable(strain):
        strains = sample_field(strain, fibers.x, fibers.y, "strain")
    else:
        strains = finite_array("strain", strain, copy=False)
        if strains.shape[-1:] not in ((), fibers.x.shape):
            raise InputError(
                f"strain has shape {strains.shape}, but the section has {len(fibers)} fibers; "
                "give one strain for each fiber, or a function of x and y."
            )
    stress = strains + fibers.initial_strain
    ends = np.searchsorted(fibers.part, np.arange(len(laws) + 1))
    for law, start, stop in zip(laws, ends[:-1], ends[1:], strict=True):
        stress[..., start:stop] = law.stress(stress[..., start:stop])
    return stress
