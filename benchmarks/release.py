"""Version 0.1.0, taken from the git history, as a yardstick that runs beside this one."""

from __future__ import annotations

import contextlib
import io
import json
import os
import subprocess
import sys
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
_COMMIT = "b6ac191"


def release_folder() -> Path:
    """Return a folder that holds the package of version 0.1.0. Python finds it first when it starts there."""
    folder = ROOT / "build" / "version-0.1.0"
    if not folder.exists():
        command = ["git", "archive", "--format=zip", _COMMIT, "fibersec"]
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return folder


@contextlib.contextmanager
def released() -> Iterator[Callable[..., float]]:
    """Yield `loops.seconds` as version 0.1.0 answers it, on one thread."""
    environment = os.environ | {"PYTHONPATH": str(ROOT), "FIBERSEC_THREADS": "1"}
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    command = [sys.executable, "-m", "benchmarks.loops"]
    with subprocess.Popen(command, cwd=release_folder(), env=environment, **pipes) as process:

        def seconds(workload: str, budget: float, **options: Any) -> float:
            print(json.dumps({"workload": workload, "budget": budget} | options), file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield seconds
