"""Which inputs cause the scatter of a strength.

Sobol indices give each input's share of the variance of a tube's strength at 45°, at a low and at a high axial force.

Run it with: python examples/sobol_indices.py
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy import stats

import fibersec as fs

# The distributions are only examples: use the records of your own suppliers.
inputs = {
    "t": stats.norm(12, 0.3),
    "r": stats.uniform(24, 12),
    "fy": stats.lognorm(0.07, scale=380),
    "fc": stats.lognorm(0.12, scale=60),
    "eps_cu": stats.uniform(0.003, 0.002),
}
forces = [1e6, 7e6]


def strengths(draws):
    cases = dict(zip(inputs, draws, strict=True))
    return np.array([fs.batch(cases, B=400, D=400, N=N, angle=45).M_kNm for N in forces])


indices = stats.sobol_indices(func=strengths, n=4096, dists=list(inputs.values()), rng=0)
total = pd.DataFrame(indices.total_order.T, list(inputs), [f"N = {N / 1e3:.0f} kN" for N in forces])
print(total.round(3))
total.plot.barh(xlabel="Share of the variance of M (total Sobol index)", figsize=(6, 3.4)).invert_yaxis()
plt.savefig("sobol_indices.png", dpi=130, bbox_inches="tight")
