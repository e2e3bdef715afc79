"""Half of a beam-to-column joint in solid elements, for OpenSeesPy. Run this file to print the panel's shear curve.

Units are N, mm and MPa. The column lies along z, the shear acts along y, and x = 0 is the plane of symmetry.
The mesh of `points` is repeated at each of the `levels`. The panel lies between the two levels that `panel` names.
Beyond each end of it are a diaphragm and a column stub, which stay elastic.
"""

import itertools
import json
import sys
from collections.abc import Iterator
from statistics import fmean
from typing import Any

import openseespy.opensees as ops

MODEL: dict[str, Any] = {}
STEEL, CONCRETE, ELASTIC_STEEL, ELASTIC_CONCRETE = 1, 2, 3, 4
Elements = list[tuple[int, float]]  # the tag and the plan area of each


def node(level: int, point: int) -> int:
    return level * len(MODEL["points"]) + point + 1


def define_materials() -> None:
    E, poisson, fy, hardening = MODEL["steel"]
    ops.nDMaterial("J2Plasticity", STEEL, E / (3 - 6 * poisson), E / (2 + 2 * poisson), fy, fy, 0.0, hardening)
    ops.nDMaterial("ElasticIsotropic", ELASTIC_STEEL, E, poisson)
    curves = []
    for side, (strain, stress) in ("T", MODEL["tension"]), ("C", MODEL["compression"]):
        curves += [f"-{side}e", *strain, f"-{side}s", *stress, f"-{side}d", *[0.0] * len(strain)]
    # IMPL-EX makes each step linear in the concrete, so that softening cannot stop the iteration.
    ops.nDMaterial("ASDConcrete3D", CONCRETE, *MODEL["concrete"], *curves, "-implex")
    ops.nDMaterial("ElasticIsotropic", ELASTIC_CONCRETE, *MODEL["concrete"])


def build() -> dict[str, Elements]:
    """Make the nodes and elements, and return the elements of the panel's wall and core."""
    bottom, top = MODEL["panel"]
    in_wall = {point for quad in MODEL["wall"] for point in quad}
    for (level, z), (point, (x, y)) in itertools.product(enumerate(MODEL["levels"]), enumerate(MODEL["points"])):
        if MODEL["filled"] or point in in_wall or not bottom < level < top:
            ops.node(node(level, point), x, y, z)
            ops.fix(node(level, point), int(x == 0), 0, int(level == 0))
    panel: dict[str, Elements] = {"wall": [], "core": []}
    tags = itertools.count(1)
    for layer, part in itertools.product(range(len(MODEL["levels"]) - 1), panel):
        for quad, area in zip(MODEL[part], MODEL[f"{part}_areas"], strict=True):
            tag, corners = next(tags), [node(level, point) for level in (layer, layer + 1) for point in quad]
            if not bottom <= layer < top:
                is_steel = part == "wall" or layer in (bottom - 1, top)
                ops.element("SSPbrick", tag, *corners, ELASTIC_STEEL if is_steel else ELASTIC_CONCRETE)
            elif part == "wall" or MODEL["filled"]:
                # A fully integrated brick would lock where the thin wall bends, and confine the core too much.
                kind, material = ("SSPbrick", STEEL) if part == "wall" else ("bbarBrick", CONCRETE)
                ops.element(kind, tag, *corners, material)
                panel[part].append((tag, area))
    return panel


def load() -> list[int]:
    """Apply N until time 1, and then push the diaphragms apart along y. Return the nodes that are pushed to +y."""
    (bottom, top), levels, points = MODEL["panel"], MODEL["levels"], MODEL["points"]
    end = len(levels) - 1
    for point in range(1, len(points)):  # the ends of the stubs do not rotate, so they carry the column's moments
        ops.equalDOF(node(end, 0), node(end, point), 3)
    ops.timeSeries("Path", 1, "-time", 0.0, 1.0, 101.0, "-values", 0.0, 1.0, 1.0)
    ops.pattern("Plain", 1, 1)
    ops.load(node(end, 0), 0.0, 0.0, -MODEL["N"] / 2)
    ops.timeSeries("Path", 2, "-time", 0.0, 1.0, 101.0, "-values", 0.0, 0.0, 100.0)
    ops.pattern("Plain", 2, 2)
    middle = [point for point, (_, y) in enumerate(points) if abs(y) < 1e-6]
    for level, point in itertools.product((bottom - 1, bottom, top, top + 1), middle):
        ops.sp(node(level, point), 2, levels[top if level >= top else bottom])
    return [node(level, point) for level in (top, top + 1) for point in middle]


def shear_strain() -> float:
    """Return the mean shear strain of the volume inside the panel's wall."""
    bottom, top = MODEL["panel"]
    ends = enumerate(MODEL["end_weights"])
    sway = sum(w * (ops.nodeDisp(node(top, p), 2) - ops.nodeDisp(node(bottom, p), 2)) for p, w in ends)
    tilts = [sum(w * ops.nodeDisp(node(k, p), 3) for p, w in MODEL["side_weights"]) for k in range(bottom, top + 1)]
    return sway + (sum(tilts) - (tilts[0] + tilts[-1]) / 2) / (top - bottom)


def stresses(elements: Elements) -> list[list[float]]:
    """Return the mean stress in each element, tension positive: xx, yy, zz, xy, yz, zx."""
    at_points = (ops.eleResponse(tag, "stresses") for tag, _ in elements)
    return [[fmean(values[i::6]) for i in range(6)] for values in at_points]


def run() -> Iterator[dict[str, Any]]:
    """Yield the state at each step, for the whole joint. It ends early if OpenSees does not converge."""
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 3)
    define_materials()
    panel, pushed = build(), load()
    (bottom, top), (E, _, fy, _) = MODEL["panel"], MODEL["steel"]
    reach = MODEL["levels"][top]
    penalty = 1e5 * E * reach
    ops.constraints("Penalty", penalty, penalty)
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormUnbalance", 2e-4 * fy * sum(MODEL["wall_areas"]), 60)
    ops.algorithm("KrylovNewton")
    ops.integrator("LoadControl", 0.1)
    ops.analysis("Static")
    if ops.analyze(10):
        return
    step, strain, most = MODEL["step"] / 20, 0.0, 0.0  # the first step is small, to show the elastic stiffness
    # The push is mostly shear strain. If it grows far beyond that, the panel is failing in some other way.
    while strain < MODEL["max_strain"] and step > MODEL["step"] / 1000 and ops.getTime() < 1 + 4 * MODEL["max_strain"]:
        ops.integrator("LoadControl", step)
        if ops.analyze(1):
            step /= 4
            continue
        strain, stress = shear_strain(), {part: stresses(elements) for part, elements in panel.items()}
        tube_Q, core_Q = (
            2 * sum(area * s[4] for (_, area), s in zip(panel[part], stress[part], strict=True)) / (top - bottom)
            for part in panel
        )
        applied = 2 * penalty * sum((ops.getTime() - 1) * reach - ops.nodeDisp(tag, 2) for tag in pushed)
        # IMPL-EX lags where the concrete softens suddenly. The stresses then miss the load, and the step is shortened.
        most = max(most, applied)
        lags = abs(applied - tube_Q - core_Q) > 0.01 * most
        step = min(1.5 * step, max(step / 3, MODEL["step"] / 8) if lags else MODEL["step"])
        yield {"strain": strain, "tube_Q": tube_Q, "core_Q": core_Q, "applied_Q": applied, "stress": stress["core"]}


if __name__ == "__main__":
    if "--json" not in sys.argv:
        print("shear_strain,tube_Q_N,core_Q_N")
    for state in run():
        row = "{strain:.6g},{tube_Q:.6g},{core_Q:.6g}".format(**state)
        print(json.dumps(state) if "--json" in sys.argv else row, flush=True)
