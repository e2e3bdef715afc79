"""The values of a job that vary: lists, ranges and distributions."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fibersec._checks import Floats, choice, count, positive
from fibersec._dimensions import Dimension
from fibersec._varying import Varying
from fibersec.errors import InputError
from fibersec.files.numbers import plain, split_number
from fibersec.jobs.spec.raw import at, folded, known_keys, look_up
from fibersec.jobs.spec.values import COORDINATE, BarDiameter, Quantity, Text, Value, measured
from fibersec.section.bars import is_bar_name

Place = tuple[str | int, ...]  # the keys and positions that lead to a value

MOST_CHOICES, MOST_IN_RANGE = 10_000, 10_000_000
_SPREAD = ("mean", "sd", "cov", "min", "max")
_DISTRIBUTIONS = {
    "normal": _SPREAD,
    "lognormal": _SPREAD,
    "gumbel": _SPREAD,
    "uniform": ("from", "to"),
    "triangular": ("from", "mode", "to"),
}


@dataclass(eq=False)
class Sweep:
    """One value that varies: over `values`, or by a SciPy `distribution` cut off at the probabilities `between`."""

    place: Place
    key: str
    dimension: Dimension
    values: Any = None  # numbers in the column's unit, or the labels of `choices`
    choices: dict[str, Any] = field(default_factory=dict)
    distribution: Any = None
    between: tuple[float, float] = (0.0, 1.0)

    @property
    def unit(self) -> str:
        """The ending of the column's name."""
        return "" if self.choices else self.dimension.si.ending

    @property
    def dotted(self) -> str:
        """The place as one name, such as section.bars.1.diameter."""
        return ".".join(folded(step) if isinstance(step, str) else str(step + 1) for step in self.place)

    def put(self, job: Any, value: Any) -> Any:
        """Return a job with one of the values in its place, written as a job file would give it."""
        value = value.item() if isinstance(value, np.generic) else value
        if self.choices:
            value = self.choices[value]
        elif self.dimension.si.size != 1 or (self.unit == "mm" and isinstance(self.place[-1], int)):  # a coordinate
            value = measured(value * self.dimension.si.size) if type(value) is Varying else f"{value!r} {self.unit}"
        return with_value(job, self.place, value)

    def quantiles(self, shares: Floats) -> Floats:
        """Return the distribution's values at the given cumulative probabilities."""
        low, high = self.between
        return self.distribution.ppf(low + (high - low) * shares)


def find_sweeps(value: Any, kind: Value, place: Place = (), key: str = "", unit: Any = None) -> Iterator[Sweep]:
    """Yield the sweeps within a value, in the order in which they are written. `unit` is that of bare coordinates."""
    if isinstance(value, Mapping) and (kind.is_list or not {"distribution", "from", "to"} & set(map(folded, value))):
        for typed, item in value.items():
            name, inner = kind.child(value, typed)
            yield from find_sweeps(item, inner, (*place, typed), name, look_up(value, "unit", unit))
    elif isinstance(value, list) and kind.is_list:
        is_nested = value and all(isinstance(item, list) for item in value) and not kind.child(value, 0)[1].is_list
        if is_nested and place and isinstance(place[-1], str) and type(kind.child(value, 0)[1]) is Quantity:
            raise InputError(
                f"{key} = {value!r:.60} is a list of lists; give one list, and run the other lists separately."
            )
        for i, item in enumerate(value):
            name, inner = kind.child(value, i)
            yield from find_sweeps(item, inner, (*place, i), name or key, unit)
    elif isinstance(value, list):
        yield _listed(Sweep(place, key, kind.dimension), kind, value)
    elif isinstance(value, Mapping):
        if unit and kind is COORDINATE:
            value = {word: _with_unit(word, item, unit) for word, item in value.items()}
        sweep = Sweep(place, key, kind.dimension)
        with at(key):
            sampled = "distribution" in map(folded, value)
            sweep = _distributed(sweep, value) if sampled else replace(sweep, values=_ranged(sweep, value))
        yield sweep


def with_value(table: Any, place: Place, value: Any) -> Any:
    """Return a table with the value at `place` changed, sharing all else with the original."""
    if not place:
        return value
    changed = table.copy()
    changed[place[0]] = with_value(table[place[0]], place[1:], value)
    return changed


def _with_unit(word: str, value: Any, unit: Any) -> Any:
    parts = split_number(str(value))
    return f"{value} {unit}" if parts and not parts[1] and folded(word) not in ("count", "cov") else value


def _number(sweep: Sweep, value: Any) -> float:
    """Return a value in the unit of its column."""
    return Quantity(sweep.dimension).read(sweep.key, value) / sweep.dimension.si.size


def _numbers(sweep: Sweep, table: Mapping[str, Any]) -> dict[str, float]:
    """Return the values of a range or distribution: counts and ratios as they are, the rest in the key's unit."""
    sized = {word: value for word, value in table.items() if word not in ("count", "cov")}
    numbers = {word: _number(sweep, value) for word, value in sized.items()}
    typed = {word: split_number(value) if isinstance(value, str) else (value, "") for word, value in sized.items()}
    bare = [word for word, parts in typed.items() if parts and parts[0] and not parts[1]]
    converted = [word for word, parts in typed.items() if parts and not math.isclose(parts[0], numbers[word])]
    if bare and converted:
        raise InputError(
            f"{converted[0]} = {table[converted[0]]!r} has a unit and {bare[0]} = {table[bare[0]]!r} has none; "
            "give each its unit."
        )
    return numbers | {word: Quantity().read(word, value) for word, value in table.items() if word not in sized}


def _listed(sweep: Sweep, kind: Value, values: list[Any]) -> Sweep:
    key = sweep.key
    if not values:
        raise InputError(f"{key} = [] is empty; give at least one value.")
    if key == "kind":
        raise InputError(f"kind = {values!r:.60} is a list; write one [[analysis]] for each.")
    tables = any(isinstance(value, Mapping) for value in values)
    if not (isinstance(kind, Text) or tables or (isinstance(kind, BarDiameter) and any(map(is_bar_name, values)))):
        try:
            numbers = [_number(sweep, value) for value in values]
            whole = not sweep.unit and all(type(value) is int for value in values)
            return replace(sweep, values=np.array(values if whole else numbers))
        except InputError:
            if sweep.unit:
                raise
    options = list(
        itertools.islice((each for value in values for each in _options(key, kind, value)), MOST_CHOICES + 1)
    )
    if len(options) > MOST_CHOICES:
        raise InputError(f"{key} lists more than {MOST_CHOICES:,} choices; give fewer, or split the study.")
    labels = [_label(option) for option in options]
    return replace(sweep, values=labels, choices=dict(zip(labels, options, strict=True)))


def _options(key: str, kind: Value, value: Any) -> Iterator[Any]:
    """Yield the choices that one entry of a list stands for: a table with lists of its own is several."""
    if isinstance(value, list):
        raise InputError(f"{key} has a list inside its list; give its values in one pair of brackets.")
    inner = list(find_sweeps(value, kind))
    if any(sweep.distribution or not sweep.place for sweep in inner):
        raise InputError(f"{key} has a range or a distribution inside its list; give it alone, as {key} = {{...}}.")
    for combination in itertools.product(*(sweep.values for sweep in inner)):
        option = value
        for sweep, each in zip(inner, combination, strict=True):
            option = sweep.put(option, each)
        yield option


def _label(option: Any) -> str:
    if not isinstance(option, Mapping):
        return str(option).lower() if isinstance(option, bool) else getattr(option, "label", str(option))
    settings = ", ".join(f"{key}={_label(value)}" for key, value in option.items() if key != "name")
    return f"{option['name']} ({settings})" if settings and "name" in option else settings or str(option.get("name"))


def _ranged(sweep: Sweep, value: Mapping[str, Any]) -> Floats:
    table = known_keys(value, ("from", "to", "step", "count"))
    if set(table) not in ({"from", "to", "step"}, {"from", "to", "count"}):
        raise InputError("a range needs from, to, and either step or count, as in {from = 9, to = 25, step = 2}.")
    numbers = _numbers(sweep, table)
    first, last = numbers["from"], numbers["to"]
    if "count" in table:
        number = count("count", numbers["count"], 2, MOST_IN_RANGE)
        step = (last - first) / (number - 1)
    else:
        step = math.copysign(positive("step", abs(numbers["step"])), last - first)
        if (steps := (last - first) / step * (1 + 1e-9)) >= MOST_IN_RANGE:
            raise InputError(f"this range has over {MOST_IN_RANGE:,} values, which is the limit; take a longer step.")
        number = int(steps) + 1
    # To the decimals that a person would write: 0.3, not 0.30000000000000004.
    decimals = 13 - math.ceil(math.log10(max(abs(first), abs(last)) or 1))
    return np.round(first + step * np.arange(number, dtype=np.float64), min(decimals, 300))


def _distributed(sweep: Sweep, value: Mapping[str, Any]) -> Sweep:
    from scipy import stats

    given = {name: item for name, item in value.items() if folded(name) != "distribution"}
    (typed,) = (item for name, item in value.items() if name not in given)
    name = choice("distribution", plain(str(typed)).lower().replace("log-", "log"), _DISTRIBUTIONS)
    numbers = _numbers(sweep, known_keys(given, _DISTRIBUTIONS[name]))
    if name in ("uniform", "triangular"):
        ordered = [numbers.get(word, math.nan) for word in _DISTRIBUTIONS[name]]
        low, width = ordered[0], ordered[-1] - ordered[0]
        if not (width > 0 and low <= ordered[1] <= ordered[-1]):
            raise InputError(f"a {name} distribution needs {', '.join(_DISTRIBUTIONS[name])}, in rising order.")
        shape = (ordered[1] - low) / width
        return replace(
            sweep, distribution=stats.uniform(low, width) if name == "uniform" else stats.triang(shape, low, width)
        )
    if "mean" not in numbers or ("sd" in numbers) == ("cov" in numbers):
        raise InputError(f"a {name} distribution needs mean, and either sd or cov (sd / mean).")
    if numbers.get("cov", 0) > 2:
        raise InputError(f'cov = {numbers["cov"]:g} is too large; it is a ratio, such as 0.1 or "10 %".')
    mean = numbers["mean"]
    sd = positive("sd", numbers["sd"] if "sd" in numbers else positive("cov", numbers["cov"]) * abs(mean))
    if name == "lognormal":
        growth = 1 + (sd / positive("mean", mean)) ** 2
        distribution = stats.lognorm(math.sqrt(math.log(growth)), scale=mean / math.sqrt(growth))
    elif name == "gumbel":
        scale = sd * math.sqrt(6) / math.pi
        distribution = stats.gumbel_r(mean - np.euler_gamma * scale, scale)
    else:
        distribution = stats.norm(mean, sd)
    low, high = distribution.cdf([numbers.get("min", -math.inf), numbers.get("max", math.inf)]).tolist()
    if high - low < 1e-3:
        raise InputError("min and max leave almost nothing of the distribution; check their order and units.")
    return replace(sweep, distribution=distribution, between=(low, high))
