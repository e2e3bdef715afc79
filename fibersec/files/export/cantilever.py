"""A whole cantilever and its history as an OpenSeesPy script."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from fibersec._checks import Floats, warn
from fibersec.errors import InputError
from fibersec.files.export.materials import Command
from fibersec.files.export.opensees import python_section, words, wrapped
from fibersec.members.cantilever_model import GAUSS, CantileverModel, elastic_rigidity
from fibersec.members.cantilever_result import Cantilever

_FIBER, _ELASTIC = 1, 2  # the sections' tags
_UNIT, _SPRING, _FIRST_MATERIAL = 1, 2, 3  # the materials'
_ABOUT = """\
# A cantilever along X, and its history. Run this file to print the curve, or import it and call run().
# The hinge is the first point of a force-based element, and its weight includes the bars' slip.
# The spring at the base holds the flexibility of the footing and of shear.
# OpenSees leaves out P-delta within each element."""
_RUN = """

def run():
    \"""Yield drift, M and H at each given step, and then the same across the direction. Units are N and mm.\"""
    build()
    for number, (along, across, N, is_given) in enumerate(STEPS):
        if not advance(1.0):
            raise RuntimeError(f"OpenSees does not converge at step {number} of {len(STEPS)}.")
        ops.reactions()
        y, z = ops.nodeReaction(TIP, 2), ops.nodeReaction(TIP, 3)
        H, H_across = COS * y - SIN * z, -SIN * y - COS * z
        if is_given:
            yield along, (H + N * along) * L, H, across, (H_across + N * across) * L, H_across


def advance(share):
    \"""Take this share of a step: by any of several algorithms, or else in halves.\"""
    ops.integrator("LoadControl", share)
    for algorithm in ["NewtonLineSearch"], ["Newton"], ["KrylovNewton"], ["ModifiedNewton", "-initial"]:
        ops.algorithm(*algorithm)
        if ops.analyze(1) == 0:
            return True
    return share > 0.01 and advance(share / 2) and advance(share / 2)


def load():
    \"""Put N on the tip, and move it along the steps.\"""
    forces = [-N for _, _, N, _ in STEPS]
    y = [L * (COS * along - SIN * across) for along, across, _, _ in STEPS]
    z = [L * (-SIN * along - COS * across) for along, across, _, _ in STEPS]
    for axis, values in enumerate([forces, y, z], start=1):
        ops.timeSeries("Path", axis, "-dt", 1.0, "-values", 0.0, *values, values[-1])
        ops.pattern("Plain", axis, axis)
        ops.load(TIP, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0) if axis == 1 else ops.sp(TIP, axis, 1.0)
    ops.constraints("Transformation")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-6, 200)
    ops.algorithm("Newton")
    ops.integrator("LoadControl", 1.0)
    ops.analysis("Static")


if __name__ == "__main__":
    print("drift,M_Nmm,H_N,drift_across,M_across_Nmm,H_across_N")
    for row in run():
        print(*row, sep=",")
"""


def cantilever_script(column: Cantilever) -> str:
    """Return a script that builds the model, follows the steps that were solved, and prints the curve."""
    model, (drift, N, _, given) = column._model, column._steps
    heights, turn = np.unique(model.ends()), math.radians(model.angle)
    steps = zip(*drift, N, np.isin(np.arange(len(N)), given).astype(int).tolist(), strict=True)
    start: list[Command] = [("wipe",), ("model", "basic", "-ndm", 3, "-ndf", 6), *_elastic_section(model)]
    lines = [
        _ABOUT,
        _section(column),
        f"L, COS, SIN, TIP = {_listed([model.L, math.cos(turn), math.sin(turn), len(heights) + 1])}",
        "STEPS = [  # the drifts along and across, N, and whether the step was given",
        *(f"    ({_listed(step)})," for step in steps),
        "]",
        "",
        "",
        "def build():",
        *_called(start),
        f"    define_section({_FIBER}, {_FIRST_MATERIAL})",
        *_called(list(_structure(model, heights))),
        "    load()",
    ]
    return "\n".join(lines) + "\n" + _RUN


def _section(column: Cantilever) -> str:
    try:
        return python_section(column.section, True, column._model.rules)
    except InputError as error:
        drift, N = column._steps[:2]
        if np.ptp(N) or any(np.ptp(np.sign(steps[steps != 0])) > 1 for steps in np.diff(drift) if steps.any()):
            raise InputError(
                f"{str(error).partition('Export it')[0]}Only a push in one direction can be exported."
            ) from None
    warn("No OpenSees material unloads as these laws do, so they are exported as nonlinear elastic curves.")
    return python_section(column.section, False)


def _elastic_section(model: CantileverModel) -> Iterator[Command]:
    """Yield four fibers of unit modulus that have the section's elastic stiffness."""
    rigidity = elastic_rigidity(model.section, 0.0)
    EA = rigidity[0, 0]
    centre = rigidity[0, 1:] / EA
    arms = np.linalg.cholesky(2 * (rigidity[1:, 1:] / EA - np.outer(centre, centre))).T
    yield "uniaxialMaterial", "Elastic", _UNIT, 1.0
    yield "section", "Fiber", _ELASTIC, "-noCentroid", "-GJ", rigidity[1, 1] + rigidity[2, 2]
    for y, x in centre + np.vstack([arms, -arms]):
        yield "fiber", y, -x, EA / 4, _UNIT


def _structure(model: CantileverModel, heights: Floats) -> Iterator[Command]:
    """Yield the nodes and the elements. Node 1 is the ground, and node 2 the column's base."""
    for node, height in enumerate([0.0, *heights], start=1):
        yield "node", node, height, 0.0, 0.0
    turns = int(not (flexibility := model.spring_flexibility()))
    yield "fix", 1, 1, 1, 1, 1, 1, 1
    yield "fix", 2, 1, 1, 1, 1, turns, turns
    if flexibility:
        yield "uniaxialMaterial", "Elastic", _SPRING, 1 / flexibility
        yield "element", "zeroLength", 1, 1, 2, "-mat", _SPRING, _SPRING, "-dir", 5, 6
    yield "geomTransf", "PDelta", 1, 0.0, 0.0, 1.0
    for tag, (low, length) in enumerate(zip(heights, np.diff(heights), strict=False), start=2):
        if low == model.hinge_height:
            hinge = np.array([model.hinge_length + model.slip_length, -model.hinge_length]) / length
            points = _FIBER, _ELASTIC, _ELASTIC, _ELASTIC, 0.0, 0.0, *GAUSS, *hinge, 0.5, 0.5
            yield "beamIntegration", "UserDefined", tag, 4, *points
        else:
            yield "beamIntegration", "Legendre", tag, _ELASTIC if low < model.hinge_height else _FIBER, 2
        yield "element", "forceBeamColumn", tag, tag, tag + 1, 1, tag, "-iter", 100, 1e-8


def _listed(values: Command | list[float]) -> str:
    return ", ".join(str(value) if isinstance(value, int) else words([value], '"{}"', "")[0] for value in values)


def _called(commands: list[Command]) -> list[str]:
    return [line for name, *arguments in commands for line in wrapped(f"ops.{name}({_listed(tuple(arguments))})")]
