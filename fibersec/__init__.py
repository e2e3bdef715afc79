"""Fiber-section analysis, mainly of concrete-filled steel tubes.

Units are N, mm and MPa. Angles are in degrees, and compression is positive.

Examples:
    >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
    >>> print(f"{fs.strength(section, N=4e6, method='plastic').M / 1e6:.0f} kNm")
    1124 kNm
"""

import lazy_loader as _lazy

# The names are in __init__.pyi. Each imports its module on first use, which keeps start-up short.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
