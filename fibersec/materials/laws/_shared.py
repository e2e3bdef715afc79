"""What the named laws have in common: their table, and the checks of their options."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from fibersec._checks import Floats, flag, non_negative, positive, warn
from fibersec._varying import least
from fibersec.errors import InputError, UnitsWarning
from fibersec.materials.facts import ConcreteFacts
from fibersec.materials.law import FAR_STRAIN, Law, tabulated_law

TOLERANCE = 1e-5  # of the largest stress
# First cuts, as multiples of a curve's own strain. Most spans between them fit at the first try.
_CUTS = (0.1, 0.25, 0.4, 0.55, 0.7, 0.85, 1.0, 1.15, 1.35, 1.6, 2.0, 2.5, 3.2, 4.2, 5.6, 8, 12, 18, 30, 50, 100)


def smooth(
    function: Callable[[Floats], Floats],
    start: float,
    stop: float,
    scales: Iterable[float],
    name: str,
    last_piece: Sequence[float] | None = None,
) -> Law:
    """Tabulate a trusted curve. `scales` are the signed strains of its peaks or knees."""
    cuts = [scale * multiple for scale in scales for multiple in _CUTS]
    return tabulated_law(function, start, least(stop, FAR_STRAIN), cuts, TOLERANCE, name, last_piece)


def check_options(recipe: Any, check: Callable[[str, Any], float], *names: str) -> None:
    """Pass each named option through `check`, and keep it as a float. One whose default is None may be None."""
    for name in names:
        if getattr(recipe, name) is not None or getattr(type(recipe), name, 0) is not None:
            object.__setattr__(recipe, name, check(name, getattr(recipe, name)))


def check_flags(recipe: Any, *names: str) -> None:
    """Refuse options that are not True or False."""
    for name in names:
        flag(name, getattr(recipe, name))


def fraction(name: str, value: Any) -> float:
    """Return `value` as a float from 0 to 1."""
    if (number := non_negative(name, value)) > 1:
        raise InputError(f"{name} = {number:g} must be from 0 to 1: it is a fraction, such as 0.2.")
    return number


def strain(name: str, value: Any) -> float:
    """Return `value` as a strain above zero."""
    number = positive(name, value)
    if number >= FAR_STRAIN:
        warn(f"{name} = {number:g} is very large. Strains are ratios, such as 0.01.", UnitsWarning)
    return number


def given_or(concrete: ConcreteFacts, eps0: float, E: float, as_published: bool = False) -> tuple[float, float]:
    """Return the eps0 and E that the concrete was given, or else a law's own."""
    if as_published:
        return eps0, E
    return concrete.given["eps0"] or eps0, concrete.given["E"] or E
