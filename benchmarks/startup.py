"""Start-up, as whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from validation.pages import table

EXAMPLE = Path(__file__).resolve().parent.parent / "examples" / "bcr295_column.toml"


def measure(quick: bool = False) -> str:
    """Return the section on start-up."""
    repeats = 1 if quick else 5
    with tempfile.TemporaryDirectory() as folder:
        cache = Path(folder, "kernels")
        example = ["-m", "fibersec", "run", str(EXAMPLE), "--out", str(Path(folder, "out"))]
        first, message = _run(example, cache, 1)
        compiled = {path: path.stat().st_mtime_ns for path in cache.rglob("*.nbc")}
        warm, later = _run(example, cache, repeats)
        unchanged = compiled == {path: path.stat().st_mtime_ns for path in cache.rglob("*.nbc")}
        once = unchanged and "compiling" not in later and all(path.name.endswith(".1.nbc") for path in compiled)
        peer, ours, usage = (
            _run(arguments, cache, repeats)[0]
            for arguments in (["-c", "import structuralcodes"], ["-c", "import fibersec"], ["-m", "fibersec", "--help"])
        )
    if not once or "compiling" not in message:
        raise RuntimeError("Each kernel should compile once, on the first run, which should say so")
    timed = {
        "`import fibersec`": ours,
        "`import structuralcodes`, for comparison": peer,
        "`fibersec --help`": usage,
        "the README's example, with its pictures and report": warm,
        f"the same, on the first run after installation, which compiles {len(compiled)} kernels": first,
    }
    rows = [[name, f"{seconds:.2f} s"] for name, seconds in timed.items()]
    text = f"Each time is for a whole process, and is the shortest of {repeats} runs. The last row is a single run."
    return f"## Start-up\n\n{text}\n\n{table(['process', 'time'], rows)}"


def _run(arguments: list[str], cache: Path, repeats: int) -> tuple[float, str]:
    """Return the least time of a Python process, and what it last wrote on stderr."""
    environment, times = os.environ | {"NUMBA_CACHE_DIR": str(cache)}, []
    for _ in range(repeats):
        began = time.perf_counter()
        done = subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, text=True, check=True)
        times.append(time.perf_counter() - began)
    return min(times), done.stderr
