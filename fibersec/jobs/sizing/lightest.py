"""`lightest`: the section of least steel that carries the loads."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from fibersec._checks import broadcast, flag, warn
from fibersec._dimensions import Forces, Moments
from fibersec._warnings import tell
from fibersec.analysis.load_cases import warn_if_tiny
from fibersec.errors import InputError
from fibersec.jobs.sizing.amounts import Prices
from fibersec.jobs.sizing.candidates import candidates_of
from fibersec.jobs.sizing.result import Sizing
from fibersec.jobs.sizing.search import Loading, Search
from fibersec.jobs.spec.tables import METHOD
from fibersec.methods.base import Method


def lightest(
    candidates: Any,
    N: Forces = 0.0,
    Mx: Moments = 0.0,
    My: Moments = 0.0,
    method: str | Method = "strain-limit",
    *,
    Vx: Forces = 0.0,
    Vy: Forces = 0.0,
    steel_price: float | Mapping[float, float] | None = None,
    concrete_price: float | Mapping[float, float] | None = None,
    beyond_scope: bool = False,
    **keys: Any,
) -> Sizing:
    """Return the candidate with the least steel that carries every load case, or with prices the cheapest one.

    The answer is the same as if `check` were run on every candidate. If candidates are equal, the first is chosen. The
    loads are numbers or arrays, which broadcast against each other as in `check`.

    Args:
        candidates: A list of sections or of designations, or a DataFrame with the columns of `batch`, such as `grid`
            returns. Its numbers are in mm and MPa. The limit is 20,000 candidates.
        N (N): The axial force of each load case, compression positive.
        Mx (N mm): The moment that compresses the face at +y.
        My (N mm): The moment that compresses the face at +x.
        method: The definition of strength. A member's length is an option of a design code, as in "ec4(L=4000,
            design=true)".
        Vx (N): The shear force along x. Only aisc360 and ec4 check shear.
        Vy (N): The shear force along y.
        steel_price: The price of a tonne of steel, or a price for each fy in MPa, as in `{235: 900, 355: 1000}`. Give
            both prices, or neither.
        concrete_price: The price of a cubic metre of concrete, or a price for each fc in MPa.
        beyond_scope: Whether a candidate that is outside the scope of the design code may be chosen.
        **keys: A value for all designations or rows, as in `fc=36`.

    Returns:
        A `Sizing`, with the chosen `section` and its `utilization`. Its `to_frame()` lists every candidate. If no
        candidate passes, `section` is None.

    Raises:
        InputError: If an argument or a designation is not valid, there is no load, or no candidate can be checked.

    Warns:
        FibersecWarning: If no candidate passes, or a candidate that could not be checked may be better.

    Examples:
        >>> tubes = ["BCR295 300x300x12", "BCR295 350x350x12", "BCR295 400x400x12"]
        >>> fs.lightest(tubes, N=3000e3, Mx=500e6, method="plastic", fc=36).section.name
        'BCR295 350x350x12'
    """
    chosen, prices = METHOD.read("method", method), Prices.read(steel_price, concrete_price)
    forces = np.array(broadcast(N=N, Mx=Mx, My=My, Vx=Vx, Vy=Vy)[1])
    if not forces.any():
        raise InputError("There is no load, so any section would pass; give N, Mx or My.")
    sections, index = candidates_of(candidates, keys)
    sizing = Sizing(Search(sections, chosen, Loading(forces), prices, flag("beyond_scope", beyond_scope)), index)
    if left_out := sizing._left_out():
        tell(f"{left_out} To include them, give beyond_scope=True.")
    if sizing.section:
        warn_if_tiny(sizing.section, *forces[:3])
    warn_of(sizing)
    return sizing


def warn_of(sizing: Sizing) -> None:
    """Give the warnings of the chosen section, and those of the search."""
    search = sizing._search
    for message, category in () if search.chosen is None else search.verdict(search.chosen).messages.items():
        warn(message, category)
    for doubt in sizing._doubts():
        warn(doubt)
