"""Parts, sections, tube builders and models."""

import lazy_loader as _lazy

__getattr__, _, _ = _lazy.attach(__name__, ["models"])
