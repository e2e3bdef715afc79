"""Materials and their stress-strain laws."""

import lazy_loader as _lazy

__getattr__, _, _ = _lazy.attach(__name__, ["laws"])
