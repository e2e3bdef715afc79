"""Models, which derive the laws of a tube and its core, or of a core inside ties, from the section.

Give one of these objects to `Section.with_model`. A name, as in `with_model("sakino")`, selects that model with its
default options. The `source` of a model cites its formulas and states what they were checked against.

Examples:
    >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
    >>> confined = section.with_model("sakino")
    >>> print(f"{confined.part('core').material.law.stress(0.01):.1f} MPa")
    46.2 MPa
"""

import lazy_loader as _lazy

# The names are in __init__.pyi. Each imports its module on first use, which keeps start-up short.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
