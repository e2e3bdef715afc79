"""One column under three design codes.

The script draws the nominal N-M curves of a 6 m column by AIJ, AISC 360 and EN 1994. It then checks three load cases
against the design strengths, and lists the intermediate values of EN 1994.

Run it with: python examples/design_codes.py
"""

import matplotlib.pyplot as plt

import fibersec as fs

section = fs.rectangular_cft(B=400, D=400, t=12, r=30, steel=fs.Steel(fy=325), concrete=fs.Concrete(fc=40))
L = 6000
codes = fs.methods.AIJ, fs.methods.AISC360, fs.methods.EC4

# The codes' nominal strengths, and the calibrated model's estimate of the strength in a test.
ax = None
for code in codes:
    ax = fs.interaction(section, method=code(L=L)).plot(ax)
fs.column_interaction(section.with_model("calibrated"), L, points=15).plot(ax)
plt.savefig("design_codes.png")

# Factored loads. Mx and My are the larger first-order end moments. The moments at the other end are half as large.
N, Mx, My = [2.0e6, 4.5e6, 6.0e6], [5.0e8, 2.5e8, 1.0e8], [0.0, 1.0e8, 1.0e8]
for code in codes:
    print(fs.check(section, N, Mx, My, method=code(L=L, end_ratio=0.5, design=True)))

# The class, the intermediate values and the clauses.
for name, value in fs.strength(section, N=4.5e6, method=fs.methods.EC4(L=L, design=True)).details.items():
    print(f"{name:>18}  {value:.5g}" if isinstance(value, float) else f"{name:>18}  {value}")
