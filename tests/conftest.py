import os
from pathlib import Path
from unittest import mock

import matplotlib
import pytest
from hypothesis import HealthCheck, settings
from no_skips import NO_DATA

from fibersec.jobs.spec.kinds import KINDS
from fibersec.jobs.spec.shapes import SHAPES

matplotlib.use("Agg")

# Seeded and quick. No deadline, since a first call may compile.
settings.register_profile(
    "fibersec", derandomize=True, max_examples=25, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("fibersec")

ROOT = Path(__file__).resolve().parent.parent
# Commands that tests start in other folders must run this checkout.
os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.environ.get("PYTHONPATH")]))

# The first compiles into a cache of its own, while the second fills the shared cache. So neither worker waits for the
# other, and no long file is left to run alone at the end.
LONG_FILES = ["test_bounds.py", "test_docstrings.py", "test_page.py", "test_examples.py", "test_manual.py"]


def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: [*LONG_FILES, item.path.name].index(item.path.name))


@pytest.fixture(scope="session")
def public_data():
    """The folder of public data, with `column-tests/` and `tubes/`; docs/validation/index.md says where it is from."""
    folder = Path(os.environ.get("FIBERSEC_DATA", "")).resolve()
    if not (folder / "column-tests").is_dir():
        pytest.skip(NO_DATA)
    return folder


@pytest.fixture(autouse=True)
def close_figures():
    yield
    from matplotlib._pylab_helpers import Gcf

    Gcf.destroy_all()


@pytest.fixture(autouse=True)
def only_the_shipped_shapes_and_kinds():
    """The contributors' page adds one of each."""
    with mock.patch.dict(SHAPES), mock.patch.dict(KINDS):
        yield
