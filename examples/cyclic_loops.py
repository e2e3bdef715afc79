"""Hysteresis loops in Python.

A square tube is bent through cycles of growing curvature, under a constant axial force. The script also exports the
section to OpenSeesPy.

Run it with: python examples/cyclic_loops.py
"""

import matplotlib.pyplot as plt
import numpy as np

import fibersec as fs

steel = fs.Steel(fy=325, hardening=0.01, law="menegotto-pinto")
core = fs.laws.KentScottPark(eps_u=0.03, residual=0.6, unloading="concrete02")
concrete = fs.Concrete(fc=60, eps0=0.0025, law=fs.laws.WithTension(core))
section = fs.rectangular_cft(B=400, D=400, t=12, r=30, steel=steel, concrete=concrete)

# Only the turning points are needed. There are two cycles at each amplitude, in 1/mm, and a return to zero.
amplitudes = np.repeat([1e-5, 2e-5, 4e-5], 2)
history = [*np.column_stack([amplitudes, -amplitudes]).ravel(), 0.0]

result = fs.cyclic(section, history, N=0.3 * section.properties.squash_load)
for curvature, M, energy in zip(result.curvature, result.M, result.cumulative_energy, strict=True):
    print(f"curvature {curvature * 1e3:5.2f} /m: M = {M / 1e6:5.0f} kNm, {energy / 1e3:5.1f} kJ/m dissipated")

figure, (loops, stress) = plt.subplots(1, 2, figsize=(11, 4.2), layout="constrained")
result.plot(loops)
result.plot_stress(stress)
figure.savefig("cyclic_loops.png", dpi=90)

fs.export(section, "opensees-py", "cyclic_section.py", unloading=True)
