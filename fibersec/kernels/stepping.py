"""A section with a history, taken from one strain plane to the next."""

from __future__ import annotations

import math

import numpy as np

from fibersec.kernels.algebra import Sums
from fibersec.kernels.fibers import Flag
from fibersec.kernels.hysteresis import (
    ENDURANCE,
    FOCUS,
    any_on_law,
    cracking_commit,
    cracking_law,
    cracking_stress,
    focus_commit,
    rounded_commit,
    rounded_stress,
    skeleton_commit,
    skeleton_stress,
    spring_fatigue,
    spring_stress,
    steel_commit,
)
from fibersec.kernels.jit import entry, vectorised
from fibersec.kernels.layout import Floats
from fibersec.kernels.tiles import (
    AREA,
    COUNT,
    CRACKING,
    EPS0,
    INITIAL,
    KX,
    KY,
    LAST_STRAIN,
    LAST_STRESS,
    MODULUS,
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


@vectorised
def trial(section: Tiles, eps0: float, kx: float, ky: float, along_x: Flag) -> Sums:
    """Return the sums of `resultants` at a plane, reached straight from the committed state.

    Unless `along_x`, the terms in x are left at zero. The loops over fibers stand here because a member's tiles are
    small, and a call would cost as much as its work.
    """
    n = mx = my = k = k_y = k_x = k_yy = k_xy = k_xx = 0.0
    for t in range(len(section.rules)):
        tile, constants = section.fibers[t], section.constants[t]
        rule, count = section.rules[t, RULE], section.rules[t, COUNT]
        first, last = section.rules[t, PIECE_START], section.rules[t, PIECE_STOP]
        for i in range(count):
            tile[STRAIN + i] = tile[INITIAL + i] + eps0 + kx * tile[Y + i] + ky * tile[X + i]
        if rule == SPRING:
            spring_stress(tile, count, constants)
        elif rule == ROUNDED:
            rounded_stress(tile, count, constants)
        elif rule == SKELETON:
            skeleton_stress(tile, count, constants, section.pieces[first:last], section.buckets[section.rules[t, PART]])
        else:
            if any_on_law(tile, count):
                cracking_law(tile, count, section.pieces[first:last], section.buckets[section.rules[t, PART]])
            cracking_stress(tile, count, constants)
        for i in range(count):
            y, force, stiffness = tile[Y + i], tile[STRESS + i] * tile[AREA + i], tile[MODULUS + i] * tile[AREA + i]
            n, mx = n + force, mx + force * y
            k, k_y, k_yy = k + stiffness, k_y + stiffness * y, k_yy + stiffness * y * y
        for i in range(count if along_x else 0):
            moment = tile[AREA + i] * tile[X + i]
            stiffness = tile[MODULUS + i] * moment
            my, k_x = my + tile[STRESS + i] * moment, k_x + stiffness
            k_xy, k_xx = k_xy + stiffness * tile[Y + i], k_xx + stiffness * tile[X + i]
    return Sums(n, mx, my, k, k_y, k_x, k_yy, k_xy, k_xx)


@vectorised
def commit(section: Tiles, measured: Flag) -> float:
    """Make the last trial part of the history. If `measured`, return the energy that it dissipates."""
    dissipated = 0.0
    for t in range(len(section.rules)):
        tile, constants = section.fibers[t], section.constants[t]
        rule, count = section.rules[t, RULE], section.rules[t, COUNT]
        first, last = section.rules[t, PIECE_START], section.rules[t, PIECE_STOP]
        if rule == SPRING and constants[ENDURANCE] < math.inf:
            spring_fatigue(tile, count, constants)
        if rule != CRACKING:
            dissipated += steel_commit(tile, count, constants, 0.0 if rule == SPRING else 0.5)
        elif constants[FOCUS] < 0.0 and not measured:
            focus_commit(tile, count, constants)
        elif constants[FOCUS] < 0.0 or any_on_law(tile, count):
            dissipated += cracking_commit(tile, count, constants, section.pieces[first:last])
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
        trial(section, planes[step, EPS0], planes[step, KX], planes[step, KY], np.bool_(False))
        commit(section, np.bool_(False))
