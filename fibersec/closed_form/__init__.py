"""Published formulas for the strength of filled tubes, in plain NumPy and independent of the fiber analysis.

Each function takes either the axial force `N` or the depth `xn` of the neutral axis, measured from the most compressed
point of the core. Any number may be an array, and arrays broadcast together. Units are N, mm and MPa, and compression
is positive.

Examples:
    >>> solution = fs.closed_form.plastic_circular(400, 10, fy=325, fc=40, N=[0, 2e6, 4e6])
    >>> print((solution.M / 1e6).round(), "kNm")
    [586. 676. 624.] kNm
"""

from fibersec.closed_form._shared import ElasticSolution, Solution
from fibersec.closed_form.fujinaga_kawabata import fujinaga
from fibersec.closed_form.hirade import hirade_allowable, hirade_plastic
from fibersec.closed_form.plastic import plastic_circular, plastic_rectangular
from fibersec.closed_form.susuki_kido import susuki

__all__ = [
    "ElasticSolution",
    "Solution",
    "fujinaga",
    "hirade_allowable",
    "hirade_plastic",
    "plastic_circular",
    "plastic_rectangular",
    "susuki",
]
