"""A skeleton curve, a panel zone and a frame.

The script finds the moment-drift curve of a circular cantilever, the shear curve of a beam-to-column joint, and the
story shear of the cruciform frame around that joint.

Run it with: python examples/skeleton_and_panel.py
"""

import matplotlib.pyplot as plt

import fibersec as fs

concrete = fs.Concrete(fc=80)
column = fs.circular_cft(D=500, t=16, steel=fs.Steel(fy=700, fu=780), concrete=concrete)
joint = fs.circular_cft(D=500, t=9, steel=fs.Steel(fy=440, fu=590), concrete=concrete)
N = 0.2 * column.properties.squash_load

results = [
    fs.skeleton(column, N, L=1800),
    fs.panel_zone(joint, beam_depth=572, N=N),
    fs.cruciform_frame(column, N, height=4000, span=7000, beam=(600, 300, 14, 28), panel=joint),
]

figure, axes = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
for result, ax in zip(results, axes, strict=True):
    print(result)
    result.plot(ax)
figure.savefig("skeleton_and_panel.png", dpi=100)
