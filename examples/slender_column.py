"""A slender column in Python.

A square column is loaded past its peak with three pairs of end eccentricities. The script also draws the N-M curves of
the column for three lengths.

Run it with: python examples/slender_column.py
"""

import matplotlib.pyplot as plt

import fibersec as fs

section = fs.rectangular_cft(B=400, D=400, t=12, r=30, steel=fs.Steel(fy=325), concrete=fs.Concrete(fc=60))
section = section.with_model("sakino")  # a softening core, and walls that buckle locally

figure, (paths, curves) = plt.subplots(1, 2, figsize=(10, 4.2), layout="constrained")

for e_bottom in (100, 0, -100):
    column = fs.column(section, L=12000, e=100, e_bottom=e_bottom)
    print(column)
    column.plot(paths)

for L in (4000, 8000, 12000):
    fs.column_interaction(section, L).plot(curves)

print(fs.column_strength(section, N=4000e3, L=8000, angle=45))
figure.savefig("slender_column.png", dpi=110)
