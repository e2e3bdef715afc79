"""Outlines with true arcs, and their meshes."""

import lazy_loader as _lazy

__getattr__, _, _ = _lazy.attach(__name__, ["shapes"])
