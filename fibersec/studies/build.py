"""Which code of fibersec is running. Two checkouts may differ and yet have one version number."""

from __future__ import annotations

import functools
import hashlib
from pathlib import Path

from fibersec._version import __version__


@functools.cache
def build() -> str:
    """Return the version and a digest of the source, the same on every system."""
    package, digest = Path(__file__).parent.parent, hashlib.sha256()
    for path in sorted(package.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:12]}"
