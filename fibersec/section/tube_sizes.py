"""The sizes of a tube, as codes and models read them."""

from __future__ import annotations

from typing import NamedTuple

from fibersec._checks import warn
from fibersec._varying import greatest, least
from fibersec.errors import RangeWarning


class Tube(NamedTuple):
    """The dimensions of a section that a tube builder made. Its parts are named "tube" and "core",
    with "corners" where these have their own steel."""

    shape: str  # "rectangular", "circular" or "other"
    B: float
    D: float
    t: float
    tw: float
    r: float
    r_inner: float


class HSS(Tube):
    """A tube that was named as an HSS. Its radii are only typical, so AISC 360 takes its flats as B - 3t."""

    __slots__ = ()


def warn_if_rounded(tube: Tube, rules: str) -> None:
    """Warn where rules for flat walls meet a tube that is nearly a circle, or has round ends."""
    if tube.shape == "rectangular" and tube.r > least(greatest(tube.B, tube.D) / 3, 0.45 * least(tube.B, tube.D)):
        warn(
            f"{rules} assumes flat walls, but with r = {tube.r:g} this {tube.B:g} × {tube.D:g} tube is "
            "nearly round, or has round ends, and may buckle sooner. For a circular tube, use circular_cft.",
            RangeWarning,
        )


def is_very_thin(tube: Tube) -> bool:
    """Tell whether a wall is so thin that its unit is in doubt."""
    return least(tube.B, tube.D) > 500 * tube.t
