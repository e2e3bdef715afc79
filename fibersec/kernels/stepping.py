"""A section with a history, taken from one strain plane to the next."""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import ZERO_SUMS, Sums, add
from fibersec.kernels.fibers import fiber_sums, plane_strains
from fibersec.kernels.hysteresis import (
    cracking_commit,
    cracking_stress,
    rounded_commit,
    rounded_stress,
    skeleton_commit,
    skeleton_stress,
    spring_stress,
    steel_commit,
)
from fibersec.kernels.jit import entry, inner, vectorised
from fibersec.kernels.layout import Floats
from fibersec.kernels.roots import ROUNDING, bracketed_step
from fibersec.kernels.tiles import (
    AREA,
    AXIAL,
    COUNT,
    CRACKING,
    DISSIPATED,
    EPS0,
    INITIAL,
    KX,
    KY,
    LAST_STRAIN,
    LAST_STRESS,
    MODULUS,
    MX,
    MY,
    PART,
    PIECE_START,
    PIECE_STOP,
    ROUNDED,
    RULE,
    SKELETON,
    SPRING,
    STRAIN,
    STRESS,
    Tiles,
    X,
    Y,
)


@inner
def trial(section: Tiles, eps0: float, kx: float, ky: float) -> Sums:
    """Return the sums of `resultants` at a plane, reached straight from the committed state."""
    total = ZERO_SUMS
    for t in range(len(section.rules)):
        tile, rule, constants = section.fibers[t], section.rules[t], section.constants[t]
        pieces, buckets = section.pieces[rule[PIECE_START] : rule[PIECE_STOP]], section.buckets[rule[PART]]
        count, x = rule[COUNT], tile[X : X + rule[COUNT]]
        plane_strains(x, tile[Y:], tile[INITIAL:], eps0, kx, ky, tile[STRAIN:])
        if rule[RULE] == SPRING:
            spring_stress(tile, count, constants)
        elif rule[RULE] == ROUNDED:
            rounded_stress(tile, count, constants)
        elif rule[RULE] == SKELETON:
            skeleton_stress(tile, count, constants, pieces, buckets)
        else:
            cracking_stress(tile, count, constants, pieces, buckets)
        total = add(total, fiber_sums(x, tile[Y:], tile[AREA:], tile[STRESS:], tile[MODULUS:], np.bool_(True)))
    return total


@vectorised
def commit(section: Tiles) -> float:
    """Make the last trial part of the history, and return the energy that it dissipates."""
    dissipated = 0.0
    for t in range(len(section.rules)):
        tile, constants = section.fibers[t], section.constants[t]
        rule, count = section.rules[t, RULE], section.rules[t, COUNT]
        if rule == CRACKING:
            pieces = section.pieces[section.rules[t, PIECE_START] : section.rules[t, PIECE_STOP]]
            dissipated += cracking_commit(tile, count, constants, pieces)
        else:
            dissipated += steel_commit(tile, count, constants, 0.0 if rule == SPRING else 0.5)
        if rule == ROUNDED:
            rounded_commit(tile, count, constants)
        elif rule == SKELETON:
            skeleton_commit(tile, count)
        for i in range(count):
            tile[LAST_STRAIN + i], tile[LAST_STRESS + i] = tile[STRAIN + i], tile[STRESS + i]
    return dissipated


@entry
def replay(section: Tiles, planes: Floats) -> None:
    """Take the section through each row (eps0, kx, ky) of `planes`."""
    for step in range(len(planes)):
        trial(section, planes[step, EPS0], planes[step, KX], planes[step, KY])
        commit(section)
