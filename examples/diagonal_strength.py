"""The strength at 45° compared with the strength at 0°.

The ratio of the two plastic moments of a square tube is mapped over five parameters, and compared with closed forms.

Run it with: python examples/diagonal_strength.py
"""

import matplotlib.pyplot as plt
import numpy as np

import fibersec as fs

B = 400.0
ranges = {
    "B/t": np.linspace(15, 60, 31),
    "r/t": np.linspace(0, 5, 11),
    "fy (MPa)": np.linspace(235, 690, 21),
    "fc (MPa)": np.linspace(24, 120, 21),
}
usual = {"B/t": 33.0, "r/t": 2.5, "fy (MPa)": 325.0, "fc (MPa)": 60.0}
levels = np.linspace(0, 0.9, 37)
shades = [0.94, 0.95, 0.96, 0.98, 1.0, 1.05, 1.1, 1.2, 1.3]
colours = plt.get_cmap("RdBu")(np.linspace(0.15, 0.85, len(shades) - 1))

figure, panels = plt.subplots(1, 4, figsize=(13, 3.8), sharey=True, layout="constrained")
for ax, (name, values) in zip(panels, ranges.items(), strict=True):
    slenderness, rounding, fy, fc, level = fs.grid(**usual | {name: values}, level=levels).to_numpy().T
    t = B / slenderness
    cases = {"t": t, "r": rounding * t, "fy": fy, "fc": fc, "axial_ratio": level}
    along, diagonal = (fs.batch(cases, B=B, D=B, angle=angle, method="plastic") for angle in (0, 45))
    ratio = (diagonal.M_kNm / along.M_kNm).to_numpy()

    closed = fs.closed_form.hirade_plastic(B, t, rounding * t, fy=fy, fc=fc, N=1e3 * diagonal.N_kN.to_numpy()).M
    difference = np.abs(1e6 * diagonal.M_kNm / closed - 1).max()
    print(f"{name}: ratio {ratio.min():.3f} to {ratio.max():.3f}; at 45° the closed form differs by {difference:.4%}")

    # The closed form at 0° has sharp corners, so the lines are drawn for a tube with sharp corners.
    sharp = {"fy": fy, "fc": fc, "N": level * (fy * B**2 + (fc - fy) * (B - 2 * t) ** 2)}
    closed = fs.closed_form.hirade_plastic(B, t, **sharp).M / fs.closed_form.plastic_rectangular(B, B, t, **sharp).M
    filled = ax.contourf(values, levels, ratio.reshape(len(values), -1).T, shades, colors=colours)
    lines = ax.contour(values, levels, closed.reshape(len(values), -1).T, shades, colors="k", linewidths=0.6)
    ax.clabel(lines, fontsize=8)
    ax.set_xlabel(name)

panels[0].set_ylabel("N / squash load")
figure.colorbar(filled, label="M at 45° / M at 0°")
figure.suptitle(
    "Colours: true shape. Lines: closed forms, with sharp corners. "
    "Unless varied, B/t = 33, r/t = 2.5, fy = 325, fc = 60",
    fontsize=11,
)
figure.savefig("diagonal_strength.png", dpi=110)
