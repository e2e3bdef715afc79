"""Set up fibersec in .venv, then run the example, the explorer or the tests. Needs only Python 3.11 or later.

python start.py example    analyse a BCR295 400x400x12 column, into results/
python start.py serve      open the explorer in your browser; further arguments go to `fibersec serve`
python start.py test       run the tests; further arguments go to pytest
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = Path(os.environ.get("FIBERSEC_VENV", ROOT / ".venv"))
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {
    "example": (".", ["fibersec", "run", "examples/bcr295_column.toml", "--out", "results"]),
    "serve": (".[web]", ["fibersec", "serve"]),
    "test": (
        ".[test]",
        ["pytest", "-n", "auto", "--maxprocesses", "4", "--dist", "loadfile", "--no-loadscope-reorder"],
    ),
}


def install(requirement):
    """Install into the virtual environment, unless that was done for this checkout and pyproject.toml."""
    wanted = f"{requirement} {ROOT}".encode() + (ROOT / "pyproject.toml").read_bytes()
    stamp = VENV / f"installed-{hashlib.sha256(wanted).hexdigest()[:12]}"
    if stamp.exists():
        return
    print(f"Setting up {VENV}; this takes a minute or two.", file=sys.stderr)
    if not PYTHON.exists() or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode:
        subprocess.run([sys.executable, "-m", "venv", VENV], check=True)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", requirement]
    subprocess.run(pip, cwd=ROOT, check=True)
    stamp.touch()


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036
        return f"fibersec needs Python 3.11 or later; this is {sys.version.split()[0]}."
    if not arguments or arguments[0] not in TASKS:
        print(__doc__, file=sys.stderr)
        return 2
    requirement, command = TASKS[arguments[0]]
    try:
        install(requirement)
        return subprocess.run([PYTHON, "-m", *command, *arguments[1:]], cwd=ROOT).returncode
    except subprocess.CalledProcessError:
        return "The set-up failed, for the reason above. It needs Python's venv module and a network."
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
