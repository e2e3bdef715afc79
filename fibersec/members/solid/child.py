"""Running the model's script in a child process, because OpenSees ends its process on some errors."""

from __future__ import annotations

import importlib.util
import json
import math
import os
import pprint
import sys
import tempfile
from importlib import resources
from pathlib import Path
from subprocess import DEVNULL, PIPE, Popen
from typing import Any

from fibersec._progress import Progress
from fibersec.errors import FibersecError, InputError


def script_of(model: dict[str, Any]) -> str:
    """Return a script that needs only OpenSeesPy. It is both what fibersec runs and what it exports."""
    source = resources.files(__package__).joinpath("script.py").read_text(encoding="utf-8")
    data = pprint.pformat(model, width=116, compact=True, sort_dicts=False)
    return source.replace("MODEL: dict[str, Any] = {}", f"MODEL: dict[str, Any] = (\n{data}\n)")


def solve(model: dict[str, Any]) -> list[dict[str, Any]]:
    """Return the state at each step. Only the step at which the core's shear is greatest keeps its stresses."""
    if importlib.util.find_spec("openseespy") is None:
        raise InputError("solid_panel needs the solid extra. Install its package with: pip install openseespy")
    total = math.ceil(model["max_strain"] / model["step"] - 1e-9)
    bar, done = Progress(0, total, "steps"), 0
    peak: dict[str, Any] = {"core_Q": -math.inf, "stress": []}
    states: list[dict[str, Any]] = []
    path = os.pathsep.join(filter(None, map(os.fspath, sys.path)))
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
        script = Path(folder, "solid_panel.py")
        script.write_text(script_of(model), encoding="utf-8")
        command = [sys.executable, str(script), "--json"]
        with Popen(command, stdin=DEVNULL, stdout=PIPE, stderr=log, env=os.environ | {"PYTHONPATH": path}) as child:
            assert child.stdout
            try:
                # OpenSees prints too, and a crash may cut a line short.
                for line in (line for line in child.stdout if line.startswith(b"{") and line.rstrip().endswith(b"}")):
                    states.append(state := json.loads(line))
                    lower, peak = sorted((state, peak), key=lambda each: each["core_Q"])
                    del lower["stress"]
                    bar.update(done := int(min(max(state["strain"] / model["max_strain"], 0), 1) * total))
            except BaseException:
                child.kill()
                raise
            finally:
                bar.finish(done)
        if child.returncode:
            log.seek(0)
            raise FibersecError(_crash(child.returncode, log.read().decode(errors="replace"), states))
    return states


def _crash(status: int, log: str, states: list[dict[str, Any]]) -> str:
    if "Failed to import openseespy" in log or "ImportError" in log:
        return (
            f"OpenSeesPy is installed, but Python {sys.version_info.major}.{sys.version_info.minor} cannot load it. "
            "Install a release of OpenSeesPy that was built for this Python. On Linux it also needs the BLAS and "
            "LAPACK libraries (libblas3 and liblapack3)."
        )
    said = [line.strip() for line in log.splitlines() if line.strip() and "Terminating" not in line]
    where = f"at a shear strain of {states[-1]['strain']:.4f}" if states else "before the first step"
    return (
        f"OpenSees ended {where}, with {f'signal {-status}' if status < 0 else f'exit status {status}'}. "
        + (f"Its last message was: {said[-1][:200]!r}. " if said else "")
        + "Try fewer divisions, which need less memory, or another release of OpenSeesPy."
    )
