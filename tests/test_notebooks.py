"""Each notebook runs in a Jupyter kernel and gives the right numbers, and none is stored with output."""

import json
import math
import os
import sys
from pathlib import Path

import by_hand as hand
import nbformat
import numpy as np
import pytest
from jupyter_client.kernelspec import KernelSpec
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from pytest import approx

FOLDER = Path(__file__).resolve().parent.parent / "examples" / "notebooks"


class ThisPython(AsyncKernelManager):
    """Starts the running interpreter, whichever kernels the user has installed."""

    kernel_spec = KernelSpec(argv=[sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"])


@pytest.fixture
def run(tmp_path):
    def run(name, expression, *, plots):
        """Run a notebook, and return the value that `expression` has at its end."""
        notebook = nbformat.read(FOLDER / f"{name}.ipynb", as_version=4)
        notebook.cells.append(nbformat.v4.new_code_cell(f"import json; print(json.dumps({expression}, default=list))"))
        environment = os.environ | {"IPYTHONDIR": str(tmp_path / "ipython")}
        environment.pop("MPLBACKEND", None)  # so that plots appear in the notebook
        client = NotebookClient(notebook, kernel_manager_class=ThisPython, timeout=600, shutdown_kernel="immediate")
        client.execute(cwd=str(tmp_path), env=environment)
        outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
        assert sum("image/png" in output.get("data", {}) for output in outputs) == plots
        assert [output.text for output in outputs if "Warning" in output.get("text", "")] == []
        return json.loads("".join(output.text for output in notebook.cells[-1].outputs))

    return run


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_is_stored_with_no_output_and_has_a_test(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    used = [cell.id for cell in notebook.cells if cell.get("outputs") or cell.get("execution_count")]
    assert used == [], "clear the outputs before you commit"
    assert "pip install notebook" in notebook.cells[0].source
    assert f"test_{path.stem}" in globals()


def test_parametric_study(run, tmp_path):
    gains, ratios, statuses = run(
        "parametric_study", "[greatest_gain.values, ratios.values, set(table.status)]", plots=2
    )
    assert statuses == ["ok"] and (tmp_path / "parametric_study.csv").exists()
    # The plastic moment is greatest with the axis at the centre, where the core adds fc d³ / 12.
    d, fc = 600 - 2 * np.array([[6], [10], [15], [30]]), np.array([36, 60, 90])
    assert np.array(gains) == approx(1 + fc * d**3 / 12 / (325 * (600**3 - d**3) / 6), rel=3e-3)

    tube = hand.circular(600, 6, hand.steel(325), hand.parabola(60))
    forces = np.linspace(0, 0.6, 13) * math.pi * (325 * 594 * 6 + 60 * 294**2)
    least = [
        min(hand.ultimate(tube, N, eps_cu) / hand.plastic(tube, N) for N in forces) for eps_cu in (0.003, 0.004, 0.008)
    ]
    assert ratios[-1] == approx(least, rel=1e-3)
    assert np.max(ratios) < 1 and (np.diff(ratios) > 0).all()


def test_closed_forms(run):
    wanted = "[difference['fiber'].max(), difference['exact'].max(), my_plastic_moment(N), plastic, ratio.values()]"
    fiber, exact, own, plastic, ratios = run("closed_forms", wanted, plots=2)
    assert exact < 1e-9 and fiber < 1e-3 and own == approx(plastic, rel=1e-6)

    # Fujinaga & Kawabata's laws, summed over strips at N = 0.
    S = min(1, 1.51 * math.exp(-0.3 * 400 / 9 * math.sqrt(440 / 205000)))
    laws = lambda e: np.clip(205000 * e, -440, S * 440), lambda e: 90 * np.clip(e / (0.93e-3 * 90**0.25), 0, 1)
    sharp, *rounded = (hand.ultimate(hand.rectangular(400, 400, 9, 9 * r, *laws), 0) for r in (0, 1.5, 2.5, 3.5))
    assert np.array(ratios)[:, 0] == approx(np.divide(rounded, sharp), rel=1e-3)
    assert 0.9 < np.min(ratios) < np.max(ratios) < 1


def test_bending_at_45_degrees(run):
    wanted = (
        "[N, ratio['plastic'], ratio['strain-limit'], closed, diagonal, by_moment.na_angle, by_moment.M, by_axis.M]"
    )
    N, plastic, ultimate, closed, diagonal, na_angle, by_moment, by_axis = run("bending_at_45_degrees", wanted, plots=4)
    assert diagonal == approx(closed, rel=1e-6)
    laws = hand.steel(325), hand.parabola(60)
    along, across = (hand.rectangular(400, 400, 12, 30, *laws, angle) for angle in (0, 45))
    for found, strength in (plastic, hand.plastic), (ultimate, hand.ultimate):
        assert found[::12] == approx([strength(across, force) / strength(along, force) for force in N[::12]], rel=2e-3)
    assert min(ultimate) < min(plastic) < 1 < ultimate[-1]

    # Strips give the component of the moment about the neutral axis.
    about_axis = hand.plastic(hand.rectangular(200, 400, 10, 0, *laws, na_angle), 0)
    assert by_moment * math.cos(math.radians(na_angle - 45)) == approx(about_axis, rel=1e-3)
    assert by_axis > 1.2 * by_moment
