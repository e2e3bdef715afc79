"""The errors and warnings that fibersec raises."""

from __future__ import annotations


class FibersecError(Exception):
    """The base class of every error that fibersec raises on purpose.

    Examples:
        >>> try:
        ...     fs.Steel(fy=-325)
        ... except fs.FibersecError as error:
        ...     print(type(error).__name__)
        InputError
    """


class InputError(FibersecError, ValueError):
    """An input is impossible or cannot be read. This error is also a `ValueError`.

    Examples:
        >>> try:
        ...     fs.circular_cft(400, 250, steel=fs.Steel(325), concrete=fs.Concrete(40))
        ... except fs.InputError as error:
        ...     print(error)
        t = 250 leaves no core in D = 400; make it less than 200.
    """


class CapacityError(FibersecError):
    """A load is greater than the section or the member can carry.

    Args:
        message: The text of the error.
        limits (N): The least and the greatest axial force, if the axial force is the cause.

    Attributes:
        limits (N): The same pair of forces, or None if the cause is not the axial force.

    Examples:
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(40))
        >>> try:
        ...     fs.strength(section, N=20e6, method="plastic")
        ... except fs.CapacityError as error:
        ...     print([round(N / 1e3) for N in error.limits], "kN")
        [-3982, 8518] kN
    """

    def __init__(self, message: str, limits: tuple[float, float] | None = None) -> None:
        super().__init__(message)
        self.limits = limits


class ConvergenceError(FibersecError):
    """A solver did not reach its tolerance, so there is no result.

    The message states the load at which the solver failed, or what to check.

    Examples:
        >>> issubclass(fs.ConvergenceError, fs.FibersecError)
        True
    """


def internal_error(error: BaseException) -> str:
    """Describe an error that fibersec did not raise on purpose."""
    return " ".join(f"internal error in fibersec ({error!r:.200}); please report it with your input.".split())


class FibersecWarning(UserWarning):
    """The base class of every warning of fibersec. A result is returned, but you should check it.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(action="error", category=fs.FibersecWarning):  # warnings become errors
        ...     try:
        ...         fs.Steel(fy=50)
        ...     except fs.FibersecWarning as warning:
        ...         print(type(warning).__name__)
        UnitsWarning
    """


class RangeWarning(FibersecWarning):
    """A method, a law or a model is used outside its published range.

    Examples:
        >>> import warnings
        >>> section = fs.circular_cft(400, 10, steel=fs.Steel(325), concrete=fs.Concrete(120))
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     confined = section.with_model("sakino")
        >>> print(caught[0].category.__name__)
        RangeWarning
    """


class UnitsWarning(FibersecWarning):
    """A value is so unusual that it is probably not in N, mm or MPa.

    Examples:
        >>> import warnings
        >>> with warnings.catch_warnings(record=True, action="always") as caught:
        ...     steel = fs.Steel(fy=50)
        >>> print(caught[0].message)
        fy = 50 is read as MPa, and is unusual. If it is in GPa or ksi, convert it.
    """
