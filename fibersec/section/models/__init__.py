"""Matched laws for tube and core. `with_model("name")` is short for one of these with its defaults."""

import lazy_loader as _lazy

# The names are in __init__.pyi. Each imports its module on first use, which keeps start-up short.
__getattr__, __dir__, __all__ = _lazy.attach_stub(__name__, __file__)
