"""A tube that is loaded before it is filled.

The empty tube carries a construction load before the concrete is cast. The tube then yields at a lower moment, but the
plastic strength is the same.

Run it with: python examples/preloaded_tube.py
"""

import fibersec as fs

steel = fs.Steel(fy=350, E=200000)
plain = fs.circular_cft(D=400, t=10, steel=steel, concrete=fs.Concrete(fc=40))
preload = 1286.5e3
preloaded = plain.with_initial_strain({"tube": preload / plain.properties.parts["tube"].EA})

for name, part in fs.equilibrium(preloaded, N=preload).parts.items():
    print(f"At casting, the {name} is at {part.max_stress:.0f} MPa")

# N is the whole force, the preload included.
ax = None
for label, section in {"no preload": plain, "preloaded": preloaded}.items():
    curve = fs.moment_curvature(section, N=3000e3, max_strain=0.008)
    first_yield, plastic = curve.events["first-yield"].M, fs.strength(section, N=3000e3, method="plastic").M
    print(f"{label}: first yield at {first_yield / 1e6:.0f} kNm, plastic strength {plastic / 1e6:.0f} kNm")
    ax = curve.plot(ax, label=label)
ax.figure.savefig("preloaded_tube.png")
