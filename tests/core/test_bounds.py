"""Every kernel runs with bounds checks. This file is also the script that runs them, in a process of its own."""

import importlib
import os
import pkgutil
import subprocess
import sys
import warnings

import numpy as np
import pytest

import fibersec as fs
from fibersec import kernels


def sections():
    """Symmetric and not, on fibers and on edges, with every rule of unloading."""
    cracking = fs.Concrete(40, law=fs.laws.WithTension("popovics"))
    ell = fs.shapes.polygon([(0, 0), (500, 0), (500, 200), (200, 200), (200, 400), (0, 400)])
    for integration in ("fiber", "exact"):
        options = {"integration": integration, "fibers": 300}
        yield fs.rectangular_cft(400, 300, 12, 30, steel=fs.Steel(325), concrete=fs.Concrete(40), **options)
        yield fs.filled_tube(ell, 9, steel=fs.Steel(325, law="menegotto-pinto"), concrete=cracking, **options)
        yield fs.circular_cft(400, 9, steel=fs.Steel(325), concrete=fs.Concrete(40), **options).with_model("sakino")
    steel = fs.Steel(
        325, law=fs.Law.from_points([-0.1, -0.01, -0.0016, 0.0016, 0.01, 0.1], [-450, -400, -325, 325, 400, 450])
    )
    yield fs.circular_cft(400, 9, steel=steel, concrete=fs.Concrete(40), fibers=300)


def run_every_analysis():
    for section in sections():
        N = 0.2 * section.properties.squash_load
        for method in ("strain-limit", "plastic", "peak", "allowable-short", fs.methods.Fujinaga(S=0.9)):
            fs.interaction(section, 30, method=method, points=5)
            fs.contour(section, N, method=method, points=8)
        fs.check(section, [N, -0.5 * N], 1e8, [5e7, 0])
        fs.equilibrium(section, N, 5e7, 2e7)
        assert fs.moment_curvature(section, N, 20).events
        fs.moment_curvature(section, N, curvature=[1e-6, 1e-5])
        fs.axial_curve(section)
        fs.cyclic(section, [2e-5, -2e-5, 0], N, 20)
        fs.column(section, 4000, 40, -20, 30)
        fs.column(section, 9000)
        fs.column_strength(section, N, 4000)
    beam = fs.rectangular_rc(300, 500, fs.Concrete(30), fs.bars_in_row(3, 200, -200, 20, fs.Steel(500)))
    fs.surface(beam, method="ec2", angles=4, levels=9)
    ties, ring = fs.Ties(10, 100, fs.Steel(420)), fs.bars_on_circle(8, 150, 20, fs.Steel(420))
    for path in [0.02, -0.03], [(0.02, 0.0), (0.0, 0.03)]:
        fs.cantilever(fs.circular_rc(400, fs.Concrete(30), ring, ties).with_model("mander"), 1600, path, 1e6).stresses()
    cases = fs.grid(B=[300, 400], D=[400], t=[9, 12], fy=[325], fc=[40], axial_ratio=[0.1, 0.5], angle=[0, 30])
    bars = {"bars.number": 6, "bars.radius": 100, "bars.diameter": 20, "bars.material": "steel"}
    assert set(fs.batch(cases, method=["strain-limit", "simple-superposition"], **bars).status) == {"ok"}


def kernels_never_compiled():
    modules = [importlib.import_module(f"{kernels.__name__}.{m.name}") for m in pkgutil.iter_modules(kernels.__path__)]
    found = [value for module in modules for value in vars(module).values() if hasattr(value, "py_func")]
    assert len(found) > 50
    return sorted({kernel.__name__ for kernel in found if not kernel.signatures})


def overrun_is_caught():
    from fibersec.kernels.limits import limit_ratio
    from fibersec.section.section import internals

    too_many_rows = np.ones((9, 2))
    with pytest.raises(IndexError):
        limit_ratio(internals(next(sections())).packed, too_many_rows, 0.001, 0.0, 0.0)


def test_no_kernel_leaves_its_arrays(tmp_path):
    settings = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_DISABLE_JIT": "0", "NUMBA_CACHE_DIR": str(tmp_path)}
    done = subprocess.run([sys.executable, __file__], env=os.environ | settings, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "[]\n"), done.stderr


if __name__ == "__main__":
    warnings.simplefilter("ignore", fs.FibersecWarning)
    run_every_analysis()
    print(kernels_never_compiled())
    overrun_is_caught()
