"""Test over predicted strength, for one specimen and one method.

A test's loads are scaled together until they meet the predicted strength: a column keeps its
eccentricities, and a beam-column the ratio of its measured moment, second order included, to its force.
"""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Iterator

import fibersec as fs
from fibersec.methods import Method
from fibersec.methods.codes.code import Code
from validation.specimens import Specimen

_MAX_STRAIN = 0.05  # a column's own default; naming it accepts a load that is still rising there


def by_model(specimen: Specimen, model: fs.models.Model | None) -> float:
    """Analyse a column to its peak, with a bow of L/1000, or else find the section's peak moment."""
    section = specimen.section() if model is None else specimen.section().with_model(model)
    if not specimen.L:
        return by_section(specimen, section, "peak")
    options = {"restrained": True, "step": 0.3, "max_strain": _MAX_STRAIN}
    return specimen.N / fs.column(section, specimen.L, specimen.e, specimen.e_bottom, **options).N_max


def by_axial_curve(specimen: Specimen, model: fs.models.Model) -> float:
    """Take a stub as a section under uniform strain."""
    return specimen.N / fs.axial_curve(specimen.section().with_model(model)).N_max


def by_code(specimen: Specimen, code: type[Code]) -> float:
    """Take the code's nominal strength, of the member if the test has a length."""
    if not specimen.L:
        return by_section(specimen, specimen.section(), code())
    # A column is held to its plane of bending, so across that plane it is short.
    braced = min(specimen.L, 2 * specimen.B)
    method = code(L=specimen.L, Ly=braced, end_ratio=specimen.e_bottom / specimen.e if specimen.e else 1.0)
    return by_section(specimen, specimen.section(), method)


def by_section(specimen: Specimen, section: fs.Section, method: str | Method) -> float:
    """Compare the test's loads with a strength surface."""
    if not specimen.N:
        return specimen.M / fs.strength(section, method=method).M
    return fs.check(section, specimen.N, specimen.M or specimen.N * specimen.e, method=method).utilization


@contextlib.contextmanager
def any_range() -> Iterator[None]:
    """Apply every method to every test, in its range or not."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.RangeWarning)
        warnings.simplefilter("ignore", fs.UnitsWarning)  # a few tests have concrete weaker than 8 MPa
        yield
