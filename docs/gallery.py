"""Run the examples and write docs/gallery.md.

python docs/gallery.py               the text
python docs/gallery.py --pictures    the text, and the pictures in docs/img/gallery
python docs/gallery.py --slow        also run the slow examples, which otherwise keep the output that the page shows

An example starts with a docstring or a comment: a title, a description, and a line "Run it with: COMMAND".
"""

import argparse
import ast
import contextlib
import io
import json
import re
import runpy
import shlex
import shutil
import tempfile
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import matplotlib.pyplot as plt
from PIL import Image

from fibersec import cli

DOCS = Path(__file__).resolve().parent
EXAMPLES = DOCS.parent / "examples"
PAGE = DOCS / "gallery.md"

# Each example's picture: one that another page has ("img/..."), or the files that the example writes, side by side.
GROUPS = {
    "Strength of a section": {
        "bcr295_column.toml": "img/overview.png",
        "corner_radius.py": "corner_radius.png",
        "polygon_tube.toml": "section.png 1-interaction.png",
        "encased_column.toml": "section.png 1-interaction.png",
        "double_skin_dxf.toml": "section.png 1-interaction.png",
    },
    "Design checks and sizing": {
        "tutorial_column.toml": "img/tutorial-check.png",
        "design_codes.py": "design_codes.png",
        "biaxial_check.toml": "2-contour.png 3-surface.png",
        "reinforced_column.toml": "img/reinforced-aci.png",
        "sizing.toml": "size.png",
    },
    "Nonlinear and cyclic response": {
        "moment_curvature.py": "img/moment_curvature.png",
        "nonlinear_response.toml": "1-moment-curvature.png 2-axial-curve.png",
        "confinement.py": "img/confinement.png",
        "preloaded_tube.py": "preloaded_tube.png",
        "cyclic_loops.py": "img/cyclic_loops.png",
        "cyclic_bending.toml": "1-cyclic.png",
    },
    "Members and joints": {
        "slender_column.py": "img/members-column.png",
        "slender_column.toml": "1-column-1.png 3-column-interaction.png",
        "cantilever.toml": "img/cantilever.png",
        "skeleton_curve.toml": "1-skeleton-1.png",
        "skeleton_and_panel.py": "img/members-joint.png",
        "panel_zone.toml": "1-panel-zone.png 2-cruciform-frame-1.png",
        "solid_panel.toml": "1-solid-panel-1.png 1-solid-panel-2.png",
    },
    "Parametric studies": {
        "studies/susuki_kido.toml": "img/study-grid.png",
        "studies/monte_carlo.toml": "img/study-sample.png",
        "parametric_study.py": "parametric_study.png",
        "diagonal_strength.py": "img/diagonal_strength.png",
        "sobol_indices.py": "sobol_indices.png",
    },
    "Notebooks": {
        "notebooks/parametric_study.ipynb": "figure-1.png",
        "notebooks/closed_forms.ipynb": "figure-1.png",
        "notebooks/bending_at_45_degrees.ipynb": "figure-2.png",
    },
}
PICTURES = {name: picture for group in GROUPS.values() for name, picture in group.items() if (EXAMPLES / name).exists()}
SLOW = {"solid_panel.toml"}
QUICK = [name for name in PICTURES if name not in SLOW and not name.endswith(".ipynb")]

OPENING = """\
<!-- Written by docs/gallery.py. To change the text, edit the example and run that script. -->
# Gallery

These are the examples in the folder `examples/`. Copy the one that is nearest to your problem, and change its values.
Run each command in the folder that contains `examples/`, after you [install fibersec](getting-started.md). The
commands are the same on Windows.

A job file (`.toml`) needs no programming. `fibersec run` writes its report, tables and pictures to a new folder, such
as `bcr295_column-results`. It also prints the areas and squash loads of the section, which are left out here. A script
(`.py`) saves its pictures in the current folder. A notebook (`.ipynb`) needs Jupyter: `pip install notebook`.
"""
CLOSING = """\
## Tables

| file | contents | command |
|---|---|---|
| `sections.csv` | [a table of sections](tables.md) | `fibersec batch examples/sections.csv` |
| `loads.csv` | [load cases](tables.md) | `fibersec check examples/bcr295_column.toml examples/loads.csv` |
| `schedule.csv` | [a column schedule](schedules.md) | `fibersec check examples/schedule.csv examples/forces.csv` |
| `forces.csv` | the forces of that schedule; member C3 fails its check | the same |
"""


class Heading(NamedTuple):
    title: str
    description: str
    command: str


class Outcome(NamedTuple):
    """What an example printed, the folder of its files, and a script's variables."""

    out: str
    err: str
    status: int
    folder: Path
    variables: dict


def cells(name: str, kind: str) -> list[str]:
    notebook = json.loads((EXAMPLES / name).read_bytes())
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == kind]


def heading(name: str) -> Heading:
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    if name.endswith(".ipynb"):
        title, description, *_ = cells(name, "markdown")[0].removeprefix("# ").split("\n\n")
        return Heading(title, description, f"jupyter notebook examples/{name}")
    if name.endswith(".py"):
        text = ast.get_docstring(ast.parse(text))
    else:
        text = re.sub(r"(?m)^# ?", "", re.match(r"(#.*\n)*", text)[0])
    found = re.fullmatch(r"([^\n]+?)\.?\n\n(.+?)\s+Run it with: ([^\n]+)\s*", text, flags=re.DOTALL)
    if not found:
        raise ValueError(f"examples/{name} must start with a title, an empty line, a description and 'Run it with: '.")
    return Heading(*found.groups())


def run(name: str, folder: Path, *, pictures: bool = False) -> Outcome:
    """Run an example's own command in an empty folder. Drawing is the slow part of a job, so it is optional."""
    shutil.copytree(EXAMPLES, folder / "examples")
    out, err, status, variables = io.StringIO(), io.StringIO(), 0, {}
    program, *arguments = shlex.split(heading(name).command)
    with contextlib.chdir(folder), contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        if program == "python":
            variables = runpy.run_path(*arguments, run_name="__main__")
        elif program == "jupyter":
            exec("\n".join(cells(name, "code")), variables)
            for number in plt.get_fignums():
                plt.figure(number).savefig(f"figure-{number}.png")
        else:
            blank = mock.patch("fibersec.report.pictures.render", return_value=b"")
            with contextlib.nullcontext() if pictures else blank:
                status = cli.main(arguments)
    plt.close("all")
    written = [path for path in folder.iterdir() if path.is_dir() and path.name != "examples"]
    return Outcome(out.getvalue(), err.getvalue(), status, written[0] if written else folder, variables)


def key_output(name: str, outcome: Outcome) -> str:
    """Return what an example prints, without the table of parts that every job starts with."""
    text = outcome.out
    if heading(name).command.startswith("fibersec run"):
        text = text[text.index("\n1. ") :]
    elif heading(name).command.startswith("fibersec size"):
        text = re.search(r".*\n +rank (?s:.*)", outcome.err)[0]  # its ranking goes to stderr, after some notes
    return "\n".join(line.rstrip() for line in text.strip("\n").splitlines())


def shown_output(name: str) -> str:
    """Return the output that the page has now for an example."""
    pattern = rf"`{re.escape(heading(name).command)}`.*\n\n```text\n((?s:.*?))\n```"
    found = PAGE.exists() and re.search(pattern, PAGE.read_text(encoding="utf-8"))
    return found[1] if found else ""


def picture_path(name: str) -> str:
    own = f"img/gallery/{Path(name).name.replace('.', '-')}.png"
    return PICTURES[name] if PICTURES[name].startswith("img/") else own


def save_small(sources: list[Path], target: Path, height: int = 380) -> None:
    """Save pictures side by side, with few colours, so that the file is small."""
    images = [Image.open(source).convert("RGB") for source in sources]
    images = [image.resize((image.width * height // image.height, height), Image.LANCZOS) for image in images]
    row, left = Image.new("RGB", (sum(image.width for image in images), height)), 0
    for image in images:
        row.paste(image, (left, 0))
        left += image.width
    target.parent.mkdir(exist_ok=True)
    row.quantize(128, Image.Quantize.MAXCOVERAGE, kmeans=1).save(target, optimize=True)


def entry(name: str, output: str) -> str:
    title, description, command = heading(name)
    parts = [f"### {title}", description, f"![{title}]({picture_path(name)})"]
    # The command is not in an `sh` block, or the manual's test would run every example again.
    parts += [f"`{command}` prints:", f"```text\n{output}\n```"] if output else [f"Run it with `{command}`."]
    return "\n\n".join(parts) + "\n"


def page(outputs: dict[str, str]) -> str:
    """Return the page. An example that is not in `outputs` keeps the output that the page has now."""
    parts = [OPENING]
    for group, names in GROUPS.items():
        parts.append(f"## {group}\n")
        parts += [entry(name, outputs.get(name) or shown_output(name)) for name in names if name in PICTURES]
    return "\n".join([*parts, CLOSING])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--pictures", action="store_true")
    parser.add_argument("--slow", action="store_true")
    options = parser.parse_args()
    plt.switch_backend("Agg")
    outputs = {}
    for name, picture in PICTURES.items():
        notebook = name.endswith(".ipynb")
        draw = (options.pictures or name in SLOW) and not picture.startswith("img/")
        if (name in SLOW and not options.slow) or (notebook and not draw):
            continue
        with tempfile.TemporaryDirectory() as folder:
            outcome = run(name, Path(folder), pictures=draw)
            if outcome.status:
                raise SystemExit(f"examples/{name} failed:\n{outcome.err}")
            if not notebook:
                outputs[name] = key_output(name, outcome)
            if draw:
                save_small([min(outcome.folder.glob(file)) for file in picture.split()], DOCS / picture_path(name))
    PAGE.write_text(page(outputs), encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
