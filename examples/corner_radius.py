"""The effect of the corner radius.

The strength of a square tube at 0° and 45° is divided by the strength with sharp corners. The corners have the yield
stress of the flat walls, or a higher yield stress from cold forming.

Run it with: python examples/corner_radius.py
"""

import matplotlib.pyplot as plt
import numpy as np

import fibersec as fs

D, t, fy = 400, 16, 325
radii = np.linspace(t, 4 * t, 13)
concrete = fs.Concrete(fc=60)


def tube(r, corner_fy=fy):
    corners = fs.Steel(corner_fy) if r else None
    return fs.rectangular_cft(
        D, D, t, r, steel=fs.Steel(fy), corner_steel=corners, concrete=concrete, integration="exact"
    )


sharp = tube(0)
N = 0.4 * sharp.properties.squash_load
methods, angles = ["plastic", "allowable-short"], [0, 45]
figure, grid = plt.subplots(2, 2, figsize=(8, 6), sharex=True, sharey=True, layout="constrained")
print(f"M with r = 2.5 t, over M with sharp corners, at N = {N / 1e3:.0f} kN")

for method, row in zip(methods, grid, strict=True):
    reference = fs.strength(sharp, N, angles, method=method).M
    for gain, dashes in [(1.0, "-"), (1.1, "--"), (1.2, ":")]:
        ratios = np.array([fs.strength(tube(r, gain * fy), N, angles, method=method).M / reference for r in radii])
        at_0, at_45 = ratios[radii == 2.5 * t][0]
        print(f"{method:16} corners at {gain:.1f} fy: {at_0:.3f} at 0°, {at_45:.3f} at 45°")
        for ax, ratio in zip(row, ratios.T, strict=True):
            ax.plot(radii, ratio, dashes, label=f"corners at {gain:.1f} fy")
    for ax, angle in zip(row, angles, strict=True):
        ax.set(title=f"{method}, {angle}°", xlabel="Outer corner radius (mm)", ylabel="M / M with sharp corners")
        ax.grid(color="0.9")
        ax.label_outer()

grid[0, 0].legend()
figure.savefig("corner_radius.png", dpi=130)
