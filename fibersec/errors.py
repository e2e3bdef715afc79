"""The errors and warnings that fibersec raises."""

from __future__ import annotations


class FibersecError(Exception):
    """Base of every error that fibersec raises on purpose."""


class InputError(FibersecError, ValueError):
    """An input is impossible or cannot be read."""


class CapacityError(FibersecError):
    """A load is beyond what the section or member can carry.

    `limits` holds the least and the greatest axial force in N, where they are the cause.
    """

    def __init__(self, message: str, limits: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.limits = limits


class ConvergenceError(FibersecError):
    """A solver did not meet its tolerance, so it has no number to give."""


def internal_error(error: BaseException) -> str:
    """Describe an error that fibersec did not raise on purpose."""
    return " ".join(f"internal error in fibersec ({error!r:.200}); please report it with your input.".split())


class FibersecWarning(UserWarning):
    """Base of every warning: the result stands, but needs a second look."""


class RangeWarning(FibersecWarning):
    """A method or law is used outside its published range."""


class UnitsWarning(FibersecWarning):
    """A value looks as if it were not in N, mm and MPa."""
