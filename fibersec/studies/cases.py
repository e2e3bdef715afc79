"""Tables of cases: grids, samples, and whatever else a study is given."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence, Set, Sized
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fibersec import _checks
from fibersec._warnings import overheard
from fibersec.errors import InputError
from fibersec.studies.rows import OWN_COLUMNS, Arguments

if TYPE_CHECKING:
    import pandas as pd

MOST_CASES = 10_000_000
MOST_VALUES = 100_000_000  # cases × parameters
DESIGNS = ("latin-hypercube", "sobol")


def grid(**values: Any) -> pd.DataFrame:
    """Return a table of cases with every combination of the values.

    Args:
        **values: For each parameter, a list, range or array of numbers, text or objects; or one value for all cases.

    Returns:
        A pandas DataFrame with one row for each case, for `batch` or `study`. The last parameter changes fastest.

    Raises:
        InputError: If there is no parameter, or one is empty, is a set or a distribution, or has units. Also if there
            would be over 10,000,000 cases or 100,000,000 values.

    Examples:
        >>> print(fs.grid(t=[9, 12], fy=[325, 440], fc=60))
            t   fy  fc
        0   9  325  60
        1   9  440  60
        2  12  325  60
        3  12  440  60
    """
    axes = {name: _listed(name, given) for name, given in values.items()}
    if not axes:
        raise InputError("A grid needs at least one parameter, as in grid(t=[9, 12]).")
    sizes = [len(axis) for axis in axes.values()]
    require_few_enough(total := math.prod(sizes), len(axes))
    columns, run = {}, total
    for name, axis in axes.items():
        run //= len(axis)
        columns[name] = np.tile(np.repeat(as_column(axis), run), total // (run * len(axis)))
    return as_frame(columns)


def sample(count: int, /, *, seed: int = 0, design: str = "latin-hypercube", **distributions: Any) -> pd.DataFrame:
    """Return a table of cases that are drawn from independent distributions.

    Args:
        count: The number of cases, at most 10,000,000.
        seed: The seed of the random numbers. The same seed gives the same cases.
        design: "latin-hypercube" or "sobol". A Sobol sample is most even when `count` is a power of two.
        **distributions: For each parameter, a SciPy distribution such as `scipy.stats.norm(360, 25)`; a list of equally
            likely values; or one value for all cases.

    Returns:
        A pandas DataFrame with one row for each case, for `batch` or `study`.

    Raises:
        InputError: If there is no parameter, an argument or a distribution is not valid, or there would be over
            100,000,000 values.

    Examples:
        >>> from scipy import stats
        >>> cases = fs.sample(1000, fy=stats.norm(360, 25), t=[9, 12])
        >>> print(cases.shape, f"mean fy = {cases['fy'].mean():.0f} MPa")
        (1000, 2) mean fy = 360 MPa
    """
    from scipy.stats import qmc

    count = _checks.count("The number of cases", count, 1, MOST_CASES)
    if not distributions:
        raise InputError("A sample needs at least one parameter, as in sample(100, fy=scipy.stats.norm(360, 25)).")
    require_few_enough(count, len(distributions))
    engine = qmc.Sobol if _checks.choice("design", design, DESIGNS) == "sobol" else qmc.LatinHypercube
    rng = np.random.default_rng(_checks.count("seed", seed, 0, 2**64))
    with overheard():  # SciPy warns where a Sobol sample is not a power of two
        shares = engine(len(distributions), rng=rng).random(count)
    np.clip(shares, 1e-12, 1 - 1e-12, out=shares)  # at 0 and 1 most distributions are infinite
    return as_frame({name: _drawn(name, given, shares[:, i]) for i, (name, given) in enumerate(distributions.items())})


def require_few_enough(cases: int, parameters: int) -> None:
    """Refuse a study beyond the stated limits."""
    if cases > MOST_CASES:
        raise InputError(f"The study has {cases:,} cases, and the limit is {MOST_CASES:,}; use fewer, or split it.")
    if cases * parameters > MOST_VALUES:
        raise InputError(
            f"The study has {cases:,} cases of {parameters} parameters, and the limit is {MOST_VALUES:,} values "
            "in all; use fewer, or split it."
        )


def as_column(values: Sequence[Any] | NDArray[Any]) -> NDArray[Any]:
    """Return values as a flat array: of numbers if they all are, else of the objects as they were given."""
    if isinstance(values, np.ndarray) and values.ndim == 1 and values.dtype.kind in "biuf":
        return values
    kinds = set(map(type, values))
    if kinds == {bool} or all(issubclass(kind, (float, np.integer, np.floating)) or kind is int for kind in kinds):
        return np.array(values)
    return np.fromiter(values, dtype=object, count=len(values))


def as_frame(columns: Mapping[str, NDArray[Any]]) -> pd.DataFrame:
    """Return columns as a DataFrame in which None stays None; pandas would make it NaN among text."""
    import pandas as pd

    return pd.DataFrame({name: pd.Series(a, dtype=a.dtype, copy=False) for name, a in columns.items()}, copy=False)


def _listed(name: str, given: Any) -> Any:
    """Return a parameter's values as something with a length, without expanding a range."""
    if isinstance(given, Set):
        raise InputError(f"{name} is a set, which has no fixed order; give a list, such as sorted(...).")
    if hasattr(given, "ppf") or hasattr(given, "icdf"):
        raise InputError(f"{name} is a distribution, which a grid cannot list; use sample(), or give values.")
    if hasattr(given, "units"):
        raise InputError(f"{name} = {given!r:.60} has units; give plain numbers, in N, mm and MPa.")
    if isinstance(given, (str, bytes, Mapping)) or not isinstance(given, Iterable) or getattr(given, "ndim", 1) == 0:
        return [given]
    if isinstance(given, range) and given[MOST_CASES : MOST_CASES + 1]:
        require_few_enough(given.index(given[-1]) + 1, 1)  # len() overflows on the longest
    values = given if isinstance(given, Sized) else list(itertools.islice(given, MOST_CASES + 1))
    if not len(values):
        raise InputError(f"{name} has no values, which leaves no cases; give it at least one.")
    return values


def _drawn(name: str, given: Any, shares: NDArray[np.float64]) -> NDArray[Any]:
    """Return the values of a distribution, or of a list, at the given cumulative probabilities."""
    quantile = getattr(given, "ppf", None) or getattr(given, "icdf", None)
    if quantile is None:
        if isinstance(given, tuple) and len(given) == 2:
            raise InputError(
                f"{name} = {given!r:.60} could be a range or two values; give scipy.stats.uniform(low, high - low) "
                "for a range, or a list for two values."
            )
        require_few_enough(len(values := _listed(name, given)), 1)
        return as_column(values)[(shares * len(values)).astype(np.intp)]
    try:
        with np.errstate(all="ignore"):
            drawn = np.asarray(quantile(shares), dtype=np.float64)
    except (TypeError, ValueError):
        drawn = np.empty(0)
    if drawn.shape != shares.shape or not np.isfinite(drawn).all():
        raise InputError(
            f"The distribution of {name} gives no finite values; give it one valid number for each of its "
            "parameters, as in scipy.stats.norm(360, 25)."
        )
    return drawn


class Cases:
    """A study's cases as columns. An Ellipsis stands where a case does not give that parameter."""

    def __init__(self, given: Any) -> None:
        import pandas as pd

        if isinstance(given, pd.DataFrame):
            self.count, self.columns = len(given), _frame_columns(given)
        elif isinstance(given, Iterable) and not isinstance(given, (str, bytes, Mapping, Set)):
            rows = list(itertools.islice(given, MOST_CASES + 1))
            self.count, self.columns = len(rows), _row_columns(rows)
        else:
            hint = "grid(**cases) for every combination, or pandas.DataFrame(cases) for rows"
            remedy = hint if isinstance(given, Mapping) else "a grid, a sample, a DataFrame or a list of dicts"
            raise InputError(f"cases is a {type(given).__name__}; give {remedy}.")
        if not self.count:
            raise InputError("The study has no cases; give it at least one.")
        for name in self.columns:
            if not isinstance(name, str):
                raise InputError(f"The cases have a column {name!r}; name each after an argument of the function.")
            if name in OWN_COLUMNS:
                raise InputError(f"The results have their own column {name!r}; give that parameter another name.")

    def arguments(self, numbers: range) -> Arguments:
        """Return the keyword arguments of a run of cases."""
        return Arguments({name: own[numbers.start : numbers.stop] for name, own in self.columns.items()}, len(numbers))


def _frame_columns(frame: pd.DataFrame) -> dict[Any, NDArray[Any]]:
    require_few_enough(*frame.shape)
    if frame.columns.has_duplicates:
        raise InputError(f"The cases have two columns {frame.columns[frame.columns.duplicated()][0]!r}; drop one.")
    return {
        name: np.asarray(column)
        if isinstance(column.dtype, np.dtype) and column.dtype.kind in "biufO"
        else as_column([None if gap else value for value, gap in zip(column.tolist(), column.isna(), strict=True)])
        for name, column in frame.items()
    }


def _row_columns(rows: list[Any]) -> dict[str, NDArray[Any]]:
    for i, row in enumerate(rows):
        if not isinstance(row, Mapping):
            raise InputError(f"cases[{i}] = {row!r:.60} is not a dict; give each case as in {{'t': 9, 'fy': 325}}.")
    names = dict.fromkeys(itertools.chain.from_iterable(rows))
    require_few_enough(len(rows), len(names))
    return {name: as_column([row.get(name, ...) for row in rows]) for name in names}
