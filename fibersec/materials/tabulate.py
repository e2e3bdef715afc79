"""Any stress function as continuous cubic pieces, to a stated tolerance."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from fibersec._checks import Floats
from fibersec._row_group import Indices, NotCovered, current_group, require_at_most, require_single
from fibersec._varying import Varying, stacked
from fibersec.errors import InputError

MOST_PIECES = 20_000
JUMP_WIDTH = 1e-12  # of strain
_MOST_ROWS, _IN_CACHE = 256, 16_384  # of a group; and strains that its function is given at once

# A piece interpolates the four Lobatto points of its span, and is checked between them.
_NODES = np.array([0.0, 0.25, 0.75, 1.0])
_CHECKS = np.array([0.002, 0.04, 0.11, 0.18, 0.34, 0.42, 0.5, 0.58, 0.66, 0.82, 0.89, 0.96, 0.998])
_FIT = np.linalg.inv(np.vander(_NODES, increasing=True)).T
_AT_CHECKS = np.vander(_CHECKS, 4, increasing=True).T
# Starting cuts, so that a feature at the strains of real materials cannot fall between samples.
_SEEDS = (0.0, *(sign * size for size in (0.0005, 0.004, 0.032) for sign in (1, -1)))


def tabulate(
    function: Callable[[Any], Any], start: float, stop: float, kinks: Sequence[float], tolerance: float
) -> list[Sequence[float]]:
    """Return rows (end strain, origin, c0, c1, c2, c3) that follow `function` from `start` to `stop`."""
    cuts = np.unique([start, stop, *(cut for cut in (*_SEEDS, *kinks) if start < cut < stop)])
    owners = np.zeros(len(cuts) - 1, dtype=np.intp)
    return _fitted(lambda strain, _: _evaluate(function, strain), cuts[:-1], cuts[1:], owners, tolerance)[0].tolist()


def tabulate_each(
    function: Callable[[Any], Any], start: float, stop: float, kinks: Sequence[float], tolerance: float
) -> tuple[Floats, Indices]:
    """Return the pieces that `tabulate` gives for each row of the group, one row after another, and their numbers."""
    require_at_most(_MOST_ROWS)
    group = current_group()
    assert group
    cuts = stacked([(start, stop, *_SEEDS, *kinks)])[:, 0]
    cuts = np.sort(np.clip(cuts, cuts[:, :1], cuts[:, 1:2]), axis=1)
    owners, spans = np.nonzero((np.diff(cuts) > 0) & group.present[:, None])

    def evaluate(strain: Floats, owners: Indices) -> Floats:
        # The function's constants lie along the last axis, so each row's spans go into a column.
        places = np.arange(len(owners)) - np.searchsorted(owners, owners)
        columns = np.zeros((places.max() + 1, strain.shape[1], group.count))
        columns[places, :, owners] = strain
        parts = np.array_split(columns, -(-columns.size // _IN_CACHE))
        stress = np.concatenate([function(Varying(part)).values for part in parts])[places, :, owners]
        if not np.isfinite(stress).all():
            raise NotCovered
        return stress

    rows, owners = _fitted(evaluate, cuts[owners, spans], cuts[owners, spans + 1], owners, tolerance)
    return rows, np.bincount(owners, minlength=group.count)


def _fitted(
    evaluate: Callable[[Floats, Indices], Floats], left: Floats, right: Floats, owners: Indices, tolerance: float
) -> tuple[Floats, Indices]:
    """Halve spans until a cubic fits each. `owners` rises, and tells whose curve each span, and each piece, is."""
    fractions, done, whose = np.concatenate([_NODES, _CHECKS]), [], []
    largest, counts = np.zeros(owners[-1] + 1), np.bincount(owners)
    while len(left):
        # Each piece is expanded from its end nearer zero, which keeps small stresses accurate.
        origin, far = np.where(left < 0, right, left), np.where(left < 0, left, right)
        width = far - origin
        strain = origin[:, None] + width[:, None] * fractions
        strain[:, 3] = far
        stress = evaluate(strain, owners)
        np.maximum.at(largest, owners, np.abs(stress).max(axis=1))
        rise = stress - stress[:, :1]
        cubic = rise[:, :4] @ _FIT
        fits = np.abs(cubic @ _AT_CHECKS - rise[:, 4:]).max(axis=1) <= 0.5 * tolerance * largest[owners]
        jump = ~fits & (right - left <= JUMP_WIDTH)
        cubic[jump] = rise[jump, 3:4] * [0.0, 1.0, 0.0, 0.0]
        cubic[:, 0] = stress[:, 0]
        keep = fits | jump
        done.append(np.column_stack([right, origin, cubic / np.vander(width, 4, increasing=True)])[keep])
        whose.append(owners[keep])
        counts += np.bincount(owners[~keep], minlength=len(counts))
        halves = np.column_stack([left, 0.5 * (left + right), right])[~keep]
        left, right, owners = halves[:, :2].ravel(), halves[:, 1:].ravel(), owners[~keep].repeat(2)
        if counts.max() > MOST_PIECES:
            require_single()
            raise InputError(
                f"The function needs over {MOST_PIECES:,} pieces for tolerance = {tolerance:g}; "
                "check that it is smooth and repeatable, or raise the tolerance."
            )
    rows, owners = np.concatenate(done), np.concatenate(whose)
    order = np.lexsort((rows[:, 0], owners))
    rows, owners = rows[order], owners[order]
    # Runs of one constant stress, such as cracked concrete, need only their last row.
    flat = np.count_nonzero(rows[:, 3:], axis=1) == 0
    needed = np.append(~(flat[:-1] & flat[1:] & (owners[:-1] == owners[1:])), True)
    return rows[needed], owners[needed]


def _evaluate(function: Callable[[Any], Any], strain: Floats) -> Floats:
    flat = strain.ravel()
    with np.errstate(all="ignore"):
        try:
            stress = np.asarray(function(flat.copy()), dtype=np.float64)
        except Exception:  # a function of single floats fails on an array in many ways
            stress = np.empty(0)
        if stress.shape != flat.shape:
            stress = np.array([_evaluate_one(function, value) for value in flat.tolist()])
    if not np.isfinite(stress).all():
        i = int(np.argmin(np.isfinite(stress)))
        raise InputError(
            f"The function gives {stress[i]} at strain {flat[i]:g}; make it finite there, or narrow start and stop."
        )
    return stress.reshape(strain.shape)


def _evaluate_one(function: Callable[[Any], Any], strain: float) -> float:
    try:
        return float(function(strain))
    except (ArithmeticError, TypeError, ValueError) as error:
        raise InputError(
            f"The function fails at strain {strain:g} ({error}); make it return a stress there, "
            "or narrow start and stop."
        ) from error
