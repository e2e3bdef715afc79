"""What the results for one load case, or for an array of them, share."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import FORCE, MOMENT
from fibersec._frozen import read_only
from fibersec._warnings import is_called_directly, warn
from fibersec.analysis.result import Result
from fibersec.errors import UnitsWarning
from fibersec.section.section import Section, internals

LOADS = out.AXIAL_FORCE, out.MX, out.MY


class LoadCases(Result):
    """The attributes that the results of `check`, `equilibrium` and `service` share.

    For one load case, each attribute of a case is a single value. For several cases it is a read-only array in the
    shape of the loads.

    Attributes:
        section: The section that was analysed.
        N (N): The axial force, compression positive.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        status: One word for each case. Each kind of result lists its own words.
        ok: True where the status is "ok".
    """

    section: Section
    _loads: Floats  # the rows N, Mx, My
    _status: NDArray[np.str_]
    _shape: tuple[int, ...]

    @property
    def N(self) -> Any:
        """The axial force, in N."""
        return self._shaped(self._loads[0])

    @property
    def Mx(self) -> Any:
        """∫σ y dA, in N·mm."""
        return self._shaped(self._loads[1])

    @property
    def My(self) -> Any:
        """∫σ x dA, in N·mm."""
        return self._shaped(self._loads[2])

    @property
    def status(self) -> Any:
        """One word for each case. Each kind of result lists its own words."""
        return self._shaped(self._status)

    @property
    def ok(self) -> Any:
        """True where the status is "ok"."""
        return self._shaped(self._status == "ok")

    def _shaped(self, values: NDArray[Any]) -> Any:
        """Give the first axis of `values` the loads' shape."""
        shape = self._shape + values.shape[1:]
        return read_only(values.reshape(shape)) if shape else values.item()

    def _tally(self) -> str:
        words, counts = np.unique(self._status, return_counts=True)
        return ", ".join([f"{len(self._status):,} cases", *(f"{n:,} {w}" for w, n in zip(words, counts, strict=True))])


def describe_load(N: float, Mx: float, My: float) -> str:
    """Return a load, given in N and N·mm, in words."""
    return f"N = {FORCE.words(N, '.1f')}, Mx = {MOMENT.words(Mx, '.1f')}, My = {MOMENT.words(My, '.1f')}"


def warn_if_tiny(section: Section, N: Floats, Mx: Floats, My: Floats) -> None:
    """Warn of loads that would be usual if they were in kN and kNm."""
    if not is_called_directly() or not len(N):
        return
    squash = section.properties.squash_load
    force, moment = np.abs(N).max(), np.hypot(Mx, My).max()
    # Less than 1 is the rounding noise of a load of zero.
    if moment < 2e-6 * squash * internals(section).size and (moment >= 1 or 1 <= force < 2e-3 * squash):
        what = f"moment is only {moment:g} N·mm" if moment >= 1 else f"axial force is only {force:g} N"
        warn(
            f"The greatest {what}. Python takes N and N·mm: write 900e3 for 900 kN, and 900e6 for 900 kNm.",
            UnitsWarning,
        )


def rounded_up(utilization: float) -> str:
    """Return a utilization to three decimals, rounded up, so that a load just past the strength never reads 1.000."""
    return f"{np.ceil(1e3 * utilization - 1e-4) / 1e3:z.3f}"
