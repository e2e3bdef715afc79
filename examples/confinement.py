"""Confinement and local buckling.

A circular tube and a square tube are analysed with the default stress-strain laws, and with two published models. The
models add the confinement of the core and the local buckling of the wall.

Run it with: python examples/confinement.py
"""

import matplotlib.pyplot as plt

import fibersec as fs

materials = {"steel": fs.Steel(fy=325), "concrete": fs.Concrete(fc=40)}
sections = {
    "Circular 300 × 6": fs.circular_cft(D=300, t=6, **materials),
    "Square 300 × 6": fs.rectangular_cft(B=300, D=300, t=6, **materials),
}

figure, rows = plt.subplots(2, 3, figsize=(12, 6.6), layout="constrained")
for (title, plain), (core, tube, bending) in zip(sections.items(), rows, strict=True):
    N = 0.4 * plain.properties.squash_load
    for section in plain, plain.with_model("sakino"), plain.with_model("denavit-hajjar"):
        label = section.model or "no model"
        section.part("core").material.plot(core, start=-0.002, stop=0.02, label=label)
        section.part("tube").material.plot(tube, start=-0.02, stop=0.02, label=label)
        curve = fs.moment_curvature(section, N, max_strain=0.02)
        curve.plot(bending, label=label, events=False)
        print(f"{title}, {label}: greatest moment {curve.peak.M / 1e6:.1f} kNm at N = {N / 1e3:.0f} kN")
    core.set_title(f"{title}: core")
    tube.set_title("Tube")
    bending.set_title("At 0.4 of the squash load")
figure.savefig("confinement.png", dpi=80)
