"""The plain OpenSees model of a reinforced concrete cantilever, as its users commonly build it."""

from __future__ import annotations

import math
import os
import time
from typing import Any

import numpy as np

import fibersec as fs

LAYERS = 40
_RETRIES = (("Newton",), ("KrylovNewton",), ("NewtonLineSearch",), ("ModifiedNewton", "-initial"))


def follow(ops: Any, section: fs.Section, L: float, N: float, drift: np.ndarray) -> tuple[float, np.ndarray]:
    """Return the seconds that the history takes once the model is built, and the base moments as far as it gets.

    The model is one forceBeamColumn with HingeRadau, a hinge of 0.08 L + 0.022 db fy, and 0.35 EI outside it.
    """
    _build(ops, section, L, N)
    tips = (drift * L).tolist()
    ops.timeSeries("Path", 2, "-dt", 1.0, "-values", 0.0, *tips, tips[-1])
    ops.pattern("Plain", 2, 2)
    ops.sp(2, 1, 1.0)
    ops.integrator("LoadControl", 1.0)
    moments, start = [], time.process_time()
    for _ in tips:
        if ops.analyze(1) and not _retried(ops):
            break
        moments.append(ops.eleForce(1, 3))
    return time.process_time() - start, np.array(moments)


def _retried(ops: Any) -> bool:
    for algorithm in _RETRIES[1:]:
        ops.algorithm(*algorithm)
        failed = ops.analyze(1)
        ops.algorithm(*_RETRIES[0])
        if not failed:
            return True
    return False


def _build(ops: Any, section: fs.Section, L: float, N: float) -> None:
    ops.wipe()
    ops.logFile(os.devnull, "-noEcho")
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    bars, fibers = section.part("bars"), section.fibers
    for tag, part in enumerate(section.parts[:2], 1):
        fcc, ecc, E = part.material.recipe.constants(part.material)
        ops.uniaxialMaterial("Concrete04", tag, -fcc, -ecc, -(part.material.recipe.eps_spall or 1.0), E)
    ops.uniaxialMaterial("Steel02", 3, bars.material.fy, bars.material.E, 0.01, 18.0, 0.925, 0.15)
    ops.section("Fiber", 1)
    layer = np.minimum((fibers.y - fibers.y.min()) / np.ptp(fibers.y) * LAYERS, LAYERS - 1).astype(int)
    for tag in (1, 2):
        for i in range(LAYERS):
            if (inside := (fibers.part == tag - 1) & (layer == i)).any():
                area = fibers.area[inside]
                ops.fiber(float(np.average(fibers.y[inside], weights=area)), 0.0, float(area.sum()), tag)
    discs = bars._bar_discs()
    radius = discs[0][2]
    for y, number in zip(*np.unique([round(y, 6) for _, y, _ in discs], return_counts=True), strict=True):
        ops.fiber(float(y), 0.0, float(number * math.pi * radius**2), 3)
    ops.section("Elastic", 2, E, section.properties.area, 0.35 * section.properties.Ix)
    ops.beamIntegration("HingeRadau", 1, 1, 0.08 * L + 0.044 * radius * bars.material.fy, 2, 0.0, 2)
    ops.node(1, 0.0, 0.0)
    ops.node(2, 0.0, float(L))
    ops.fix(1, 1, 1, 1)
    ops.geomTransf("PDelta", 1)
    ops.element("forceBeamColumn", 1, 1, 2, 1, 1)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 0.0, -float(N), 0.0)
    ops.constraints("Transformation")
    ops.numberer("Plain")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-6, 50)
    ops.algorithm(*_RETRIES[0])
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")
    ops.analyze(1)
