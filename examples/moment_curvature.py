"""Moment-curvature with local buckling.

A square tube is bent past its peak moment at three axial forces. The script lists the events on each curve, such as
first yield.

Run it with: python examples/moment_curvature.py
"""

import fibersec as fs

plain = fs.rectangular_cft(B=400, D=400, t=12, r=30, steel=fs.Steel(fy=325), concrete=fs.Concrete(fc=60))
section = plain.with_model("sakino")

ax = None
for ratio in (0.0, 0.3, 0.7):
    curve = fs.moment_curvature(section, N=ratio * section.properties.squash_load, max_strain=0.03)
    print(f"N = {ratio:g} of the squash load: the ductility is {curve.ductility:.1f}")
    for name, event in curve.events.items():
        print(f"  {name:14} M = {event.M / 1e6:6.1f} kNm at a curvature of {event.curvature * 1e3:.4f} /m")
    ax = curve.plot(ax, label=f"N = {ratio:g} of the squash load")
ax.figure.savefig("moment_curvature.png")

curve.plot_stress("peak").figure.savefig("stress_at_peak.png")
fs.axial_curve(section, max_strain=0.015).plot().figure.savefig("axial_curve.png")
