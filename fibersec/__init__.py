"""Fiber-section analysis, made first for concrete-filled steel tubes.

Units are N, mm and MPa, angles are in degrees, and compression is positive.
"""

import lazy_loader as _lazy

# The names are in __init__.pyi. Each imports its module on first use, which keeps start-up short.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
