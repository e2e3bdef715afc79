"""A parametric study with your own function.

The ultimate moment of a circular tube is divided by its full plastic moment. The table shows the smallest ratio for
each D/t, concrete strength and strain limit.

Run it with: python examples/parametric_study.py
"""

import matplotlib.pyplot as plt
import numpy as np

import fibersec as fs


def shortfall(slenderness, fc, eps_cu):
    steel, concrete = fs.Steel(fy=440), fs.Concrete(fc=fc, law="linear", E=33500 * (fc / 60) ** (1 / 3))
    section = fs.circular_cft(D=600, t=600 / slenderness, steel=steel, concrete=concrete, integration="exact")
    N = np.linspace(0, 0.6, 13) * section.properties.squash_load
    ultimate = fs.strength(section, N, method=fs.methods.StrainLimit(eps_cu=eps_cu))
    ratio = ultimate.M / fs.strength(section, N, method="plastic").M
    return {"least_ratio": ratio.min(), "at_N_kN": N[ratio.argmin()] / 1e3}


cases = fs.grid(slenderness=range(20, 101, 10), fc=[36, 90], eps_cu=[0.004, 0.008])
table = fs.study(shortfall, cases)  # add out="folder" to save results as they come, and to resume
table.to_csv("parametric_study.csv", index=False)

ratios = table.pivot(index="slenderness", columns=["fc", "eps_cu"], values="least_ratio")
print(ratios.round(3))
ax = ratios.plot(style=["o-", "s--", "^-", "D--"], xlabel="D/t", ylabel="Least ultimate / plastic moment, N ≤ 0.6 N0")
ax.legend([f"fc = {fc} MPa, εcu = {eps_cu}" for fc, eps_cu in ratios.columns])
plt.savefig("parametric_study.png", dpi=130, bbox_inches="tight")
