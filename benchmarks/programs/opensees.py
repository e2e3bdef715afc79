"""OpenSeesPy: a zeroLengthSection whose strain planes are imposed by `sp` constraints.

Its cheapest path-independent material is used, plane problems are 2-D, a model is built once a workload,
and an imposed plane takes one linear step with no iteration.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import opensees.openseespy
import openseespy.opensees
from scipy.optimize import brentq

from benchmarks.programs import CURVATURES, LEVELS, POINTS, Run, core_reach, limit_curvatures
from benchmarks.timing import EPS0, EPS_CU, ES, FC, FY, D, R, T

STEEL, CONCRETE = 1, 2
IMPOSED = ("Penalty", 1e25, 1e25)


class OpenSees:
    name = "OpenSeesPy"
    ops: Any = openseespy.opensees
    settings = tuple(range(8, 50, 2))  # cells across the section

    def __init__(self, shape: str, setting: int) -> None:
        self.shape, self.cells = shape, setting

    def describe(self) -> str:
        self._model(2)
        return f"{self.fibers} fibers"

    def strength(self) -> Callable[[float], float]:
        forces = self._pivoting()

        def solve(N: float) -> float:
            # The search runs on the depth of the neutral axis, in which N is nearly straight.
            brentq(lambda depth: forces(EPS_CU / depth)[0] - N, 0.02 * D, 2 * D, rtol=1e-4)
            return -self.ops.eleForce(1, 3)

        return solve

    def diagram(self) -> Run:
        forces, curvatures = self._pivoting(), limit_curvatures(D / 2 - T, POINTS).tolist()
        return lambda: np.array([forces(curvature) for curvature in curvatures]).T[[0, 2, 1]] * [[1], [-1], [0]]

    def surface(self, angles: int) -> Run:
        planes = [
            (curvature * reach - EPS_CU, curvature * math.sin(turn), curvature * math.cos(turn))
            for turn in np.arange(angles) * 2 * math.pi / angles
            for reach in [core_reach(self.shape, turn)]
            for curvature in limit_curvatures(reach, LEVELS)
        ]
        self._model(3)
        for tag, (dof, values) in enumerate(zip((1, 5, 6), zip(*planes, strict=True), strict=True), 1):
            self.ops.timeSeries("Path", tag, "-dt", 1.0, "-values", 0.0, *values, 0.0)
            self.ops.pattern("Plain", tag, tag)
            self.ops.sp(2, dof, 1.0)
        _analysis(self.ops, *IMPOSED, step=1.0)

        def run() -> np.ndarray:
            self.ops.setTime(0.0)
            rows = []
            for _ in planes:
                self.ops.analyze(1)
                rows.append(self.ops.eleForce(1))
            return np.array(rows).T[[0, 5, 4]] * [[1], [-1], [-1]]

        return run

    def moment_curvature(self, N: float) -> Run:
        self._model(2)
        for tag, (series, load) in enumerate([("Constant", (-N, 0.0, 0.0)), ("Linear", (0.0, 0.0, 1.0))], 1):
            self.ops.timeSeries(series, tag)
            self.ops.pattern("Plain", tag, tag)
            self.ops.load(2, *load)
        self.ops.test("NormUnbalance", 1e-3 * N, 30)
        _analysis(self.ops, "Plain")

        def run() -> list[float]:
            self.ops.reset()
            self.ops.algorithm("Newton")
            self.ops.integrator("LoadControl", 0.0)
            self.ops.analyze(1)
            # Steps this small are accurate enough with no iteration: the next step takes up what is left.
            self.ops.algorithm("Linear")
            self.ops.integrator("DisplacementControl", 2, 3, float(CURVATURES[0]))
            moments = []
            for _ in CURVATURES:
                self.ops.analyze(1)
                moments.append(self.ops.getTime())
            return moments

        return run

    def _pivoting(self) -> Callable[[float], list[float]]:
        """Return the forces as a function of curvature, with the top of the core at its limit."""
        self._model(2)
        self.ops.timeSeries("Path", 1, "-time", 0.0, 1.0, "-values", -EPS_CU, D / 2 - T - EPS_CU)
        self.ops.timeSeries("Linear", 2)
        for tag, dof in ((1, 1), (2, 3)):
            self.ops.pattern("Plain", tag, tag)
            self.ops.sp(2, dof, 1.0)
        _analysis(self.ops, *IMPOSED)

        def forces(curvature: float) -> list[float]:
            self.ops.setTime(curvature)
            self.ops.analyze(1)
            return self.ops.eleForce(1)

        return forces

    def _model(self, dimensions: int) -> None:
        self.ops.wipe()
        self.ops.model("basic", "-ndm", dimensions)
        for node in (1, 2):
            self.ops.node(node, *[0.0] * dimensions)
        self.ops.fix(1, *[1] * (3 if dimensions == 2 else 6))
        self.ops.fix(2, *((0, 1, 0) if dimensions == 2 else (0, 1, 1, 1, 0, 0)))
        self.ops.uniaxialMaterial("ElasticBilin", STEEL, ES, 0.0, FY / ES)
        self.ops.uniaxialMaterial("ElasticBilin", CONCRETE, 0.0, 0.0, 1.0, FC / EPS0, 0.0, -EPS0)
        self.ops.section("Fiber", 1, *(("-GJ", 1.0) if dimensions == 3 else ()))
        self.fibers = 0
        self._patches()
        self.ops.element("zeroLengthSection", 1, 1, 2, 1)

    def _patches(self) -> None:
        n, half, layers = self.cells, D / 2, math.ceil(self.cells / 12)
        if self.shape == "C":
            rings = n // 2
            for ring in range(rings):  # fewer sectors toward the centre, for cells of even size
                inner, outer = ((half - T) * (ring + i) / rings for i in (0, 1))
                self._patch("circ", CONCRETE, max(6 * ring + 3, 8), 1, 0.0, 0.0, inner, outer, 0.0, 360.0)
            self._patch("circ", STEEL, 4 * n, math.ceil(n / 20), 0.0, 0.0, half - T, half, 0.0, 360.0)
            return
        flat, core, thin = half - R, half - T, math.ceil(n / 22)
        self._patch("rect", CONCRETE, n, n, -flat, -flat, flat, flat)
        for material, across, near, far in ((CONCRETE, thin, flat, core), (STEEL, layers, core, half)):
            for low, high in ((near, far), (-far, -near)):
                self._patch("rect", material, across, n, low, -flat, high, flat)
                self._patch("rect", material, n, across, -flat, low, flat, high)
            for quarter, (y, z) in enumerate([(flat, flat), (-flat, flat), (-flat, -flat), (flat, -flat)]):
                arc = near - flat, far - flat, 90.0 * quarter, 90.0 * quarter + 90.0
                self._patch("circ", material, math.ceil(n / 5), across, y, z, *arc)

    def _patch(self, kind: str, material: int, first: int, second: int, *geometry: float) -> None:
        self.ops.patch(kind, material, first, second, *geometry)
        self.fibers += first * second


class Xara(OpenSees):
    """The same model in xara, a fork of OpenSees, through its interface for OpenSeesPy's scripts."""

    name = "xara"
    ops = opensees.openseespy


class OpenSeesLayers(OpenSees):
    """The section cut by hand into layers, which serves bending about x alone."""

    name = "OpenSeesPy, layers"

    def _patches(self) -> None:
        half, n = D / 2, self.cells
        radius = R if self.shape == "R" else half
        cuts = np.concatenate([np.linspace(0, half - T, n // 2 + 1), np.linspace(half - T, half, n // 8 + 2)[1:]])
        whole, core = _layers(cuts, half, radius), _layers(cuts, half - T, radius - T)
        for material, (areas, moments) in ((STEEL, whole - core), (CONCRETE, core)):
            for area, moment in zip(areas[areas > 0], moments[areas > 0], strict=True):
                for side in (1, -1):
                    self.ops.fiber(side * moment / area, 0.0, area, material)
                    self.fibers += 1


def _layers(cuts: np.ndarray, half: float, radius: float) -> np.ndarray:
    """Return the area and first moment of a rounded square between heights `cuts`."""
    flat, y = half - radius, np.minimum(cuts, half)
    low, rise = np.minimum(y, flat), np.maximum(y - flat, 0)
    chord = np.sqrt(np.maximum(radius**2 - rise**2, 0))
    corners = rise * chord + radius**2 * np.arctan2(rise, chord)
    area = 2 * (flat * y + radius * low) + corners
    return np.diff([area, flat * y**2 + radius * low**2 + flat * corners + 2 / 3 * (radius**3 - chord**3)])


def _analysis(ops: Any, *constraints: object, step: float = 0.0) -> None:
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints(*constraints)
    ops.algorithm("Linear")
    ops.integrator("LoadControl", step)
    ops.analysis("Static")
