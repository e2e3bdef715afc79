"""Methods, each of which is one definition of strength.

Give one of these objects to an analysis as its `method`. A name, as in `method="plastic"`, selects that method with its
default options. The `assumptions` and the `source` of a method state its basis. A method checks the section when an
analysis uses it, so some of its errors and warnings come from the analysis.

Examples:
    >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
    >>> method = fs.methods.StrainLimit(eps_cu=0.003)
    >>> print(f"{fs.strength(section, N=2e6, method=method).M / 1e6:.0f} kNm")
    1093 kNm
"""

import lazy_loader as _lazy

# The names are in __init__.pyi. Each imports its module on first use, which keeps start-up short.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
