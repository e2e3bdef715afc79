"""Users' quantities to N, mm, MPa and degrees.

A unit is split into words here, and each word is looked up: in a table, or else in Pint. Pint never sees more
than one word, since its parser evaluates arithmetic.
"""

from __future__ import annotations

import functools
import math
import re
from typing import Any

from fibersec._checks import finite
from fibersec._dimensions import INCH, KILOGRAM_FORCE, KIP, POUND_FORCE
from fibersec.errors import InputError
from fibersec.files.numbers import plain, split_number

Powers = tuple[int, int, int]  # of force, length and angle

# Each dimension's powers, and some of its units, for messages.
_DIMENSIONS: dict[str, tuple[Powers, str]] = {
    "length": ((0, 1, 0), "mm, cm, m, in or ft"),
    "area": ((0, 2, 0), "mm2, cm2 or in2"),
    "stress": ((1, -2, 0), "MPa, N/mm2, ksi, psi or kgf/cm2"),
    "force": ((1, 0, 0), "kN, N, MN, kip or tf"),
    "moment": ((1, 1, 0), "kNm, Nmm, kip-ft, kip-in or tf-m"),
    "curvature": ((0, -1, 0), "1/mm, 1/m or 1/in"),
    "angle": ((0, 0, 1), "deg or rad"),
    "number": ((0, 0, 0), "% or none"),
}

_TF = 1e3 * KILOGRAM_FORCE
_METRIC = {"mm": 1.0, "cm": 10.0, "m": 1e3}
_SPELLINGS: dict[str, dict[str, float]] = {
    "length": _METRIC | {'in inch inches "': INCH, "ft foot feet '": 12 * INCH},
    "force": {
        "n": 1.0,
        "dan": 10.0,
        "kn": 1e3,
        "mn": 1e6,
        "lbf lb lbs pound pounds": POUND_FORCE,
        "kip kips k klbf": KIP,
        "kgf kg kp": KILOGRAM_FORCE,
        "tf tonne tonnes tonnef metricton": _TF,
        "shortton shorttons uston": 2000 * POUND_FORCE,
        "longton longtons ukton": 2240 * POUND_FORCE,
    },
    "stress": {
        "pa": 1e-6,
        "kpa": 1e-3,
        "mpa": 1.0,
        "gpa": 1e3,
        "psi": POUND_FORCE / INCH**2,
        "ksi": KIP / INCH**2,
        "psf": POUND_FORCE / (12 * INCH) ** 2,
        "ksf": KIP / (12 * INCH) ** 2,
        "kgscm ksc": KILOGRAM_FORCE / 100,
        "tscm": _TF / 100,
    },
    "angle": {"deg degs degree degrees ° 度": 1.0, "rad radian radians": 180 / math.pi},
    "number": {"% percent": 1e-2, "‰ permille": 1e-3, "με microstrain": 1e-6},
}
_WORDS = {
    word: (factor, _DIMENSIONS[dimension][0])
    for dimension, spellings in _SPELLINGS.items()
    for words, factor in spellings.items()
    for word in words.split()
}
_TONS = ("t", "ton", "tons", "tonf")  # metric, short or long: only a metric length beside them tells
_TERM = re.compile(r"""[ .·⋅•・*×_-]*(/)? ?([^\W\d_]+|["'°%‰])(?: ?(?:\^|\*\*) ?(-?[1-4])|(-?[1-4]))?""")
_LONGEST = 80  # characters in a quantity


def quantity(name: str, value: Any, dimension: str, unit: str | None = None, decimal: str | None = ".") -> float:
    """Return a number, or a text such as "8.7 ksi", in N, mm, MPa or degrees.

    `unit` applies to a value that states none. With neither, a force or a moment other than zero is refused.
    `decimal` is the mark that settles 1,200 and 1.200.
    """
    stated = ""
    if isinstance(value, str) and dimension == "stress" and (strength := _concrete_class(name, value)):
        number, stated = strength, "MPa"
    elif isinstance(value, str):
        parts = split_number(value, decimal) if len(value) <= _LONGEST else None
        if parts is None or re.match(r"[-+*,.:^~=(]|[0-9](?! ?/ ?[^\W\d])|/ ?[0-9]", parts[1]):
            raise InputError(f"{name} = {value!r:.60} is not a number; write one number, and then any unit.")
        number, stated = parts
    else:
        number = finite(name, value)
    if stated == "k" and value.strip()[-2] != " ":
        raise InputError(f"{name} = {value!r} may mean kips or thousands; write kip, or the number in full.")
    if stated or unit:
        try:
            number *= unit_factor(stated or unit, dimension)
        except InputError as error:
            raise InputError(f"{name} = {value!r}: {error}") from None
    elif dimension in ("force", "moment") and number:
        example = f"{number:.10g} {'kN' if dimension == 'force' else 'kNm'}"
        raise InputError(
            f'{name} = {value} has no unit, and a {dimension} must state one, as in "{example}"; '
            f"use {_DIMENSIONS[dimension][1]}."
        )
    return finite(name, number)


@functools.lru_cache(maxsize=1024)
def unit_factor(unit: str, dimension: str) -> float:
    """Return the size of `unit` in N, mm, MPa or degrees, if it is a unit of `dimension`."""
    wanted, examples = _DIMENSIONS[dimension]
    measured = _measure(unit, _look_up)
    if measured is None:
        raise InputError(f"the unit {unit!r:.40} is not known; use {examples}.")
    factor, powers = measured
    if dimension == "curvature" and powers == (0, -1, 1):  # rad/m
        return math.radians(factor)
    if dimension == "moment" and powers == (1, 1, -1) and "rad" in unit.lower():  # a spring's, for each radian
        return math.degrees(factor)
    if dimension == "number" and powers == (0, 0, 1) and "rad" in unit.lower():  # a drift or rotation
        return math.radians(factor)
    if powers != wanted and not (factor == 1 and dimension == "angle" and not any(powers)):
        other = next((f" but of {name}" for name, (known, _) in _DIMENSIONS.items() if known == powers), "")
        raise InputError(f"{unit!r} is not a unit of {dimension}{other if any(powers) else ''}; use {examples}.")
    return factor


@functools.lru_cache(maxsize=1024)
def dimension_of(unit: str) -> str | None:
    """Return the dimension of a common unit, or None for any other text."""
    measured = _measure(unit, lambda word: (1.0, (1, 0, 0)) if word.lower() in _TONS else _WORDS.get(word.lower()))
    return next((name for name, (powers, _) in _DIMENSIONS.items() if measured and measured[1] == powers), None)


def says_which_ton(unit: str, stated: str) -> bool:
    """Tell whether `stated` is a ton of any kind, and `unit` the name of one kind."""
    return stated.lower() in _TONS and bool(re.match(r"(?i)tf|tonne|(metric|short|long|u[sk])[ _-]?ton", unit))


def in_metric_tons(unit: str) -> bool:
    """Tell whether a unit has a ton beside a metric length, as t-m has."""
    words = {word.lower() for word, _ in _terms(unit) or ()}
    return bool(words & {*_TONS, "tf"} and words & _METRIC.keys())


def _concrete_class(name: str, text: str) -> float | None:
    """Return the cylinder strength of Fc36 or C30/37. Not of C30, perhaps a cube's, nor of Fc210, in kgf/cm²."""
    found = re.fullmatch(r"(?i)fc ?(1[0-4]\d|\d\d)|c ?(\d{2,3})/\d{2,3}", plain(text[:_LONGEST]))
    return float(found[1] or found[2]) if found and not name.lower().startswith(("fy", "fu", "e")) else None


def _measure(unit: str, look_up: Any) -> tuple[float, Powers] | None:
    terms = _terms(unit)
    if terms is None:
        return None
    # Tonf alone is how frame programs write the tonne-force.
    metric = any(word.lower() in _METRIC for word, _ in terms) or [word.lower() for word, _ in terms] == ["tonf"]
    factor, powers = 1.0, (0, 0, 0)
    for word, power in terms:
        found = _WORDS["tf"] if metric and word.lower() in _TONS else look_up(word)
        if found is None:
            return None
        factor *= found[0] ** power
        powers = (powers[0] + power * found[1][0], powers[1] + power * found[1][1], powers[2] + power * found[1][2])
    return factor, powers


def _terms(unit: str) -> list[tuple[str, int]] | None:
    """Split a unit into words and their powers: kN/m2 gives kN to the 1 and m to the -2."""
    text = plain(unit).strip("()[] ").rstrip(".")
    if text in ("-", "1"):
        return []
    text = re.sub(r"(?i)(?:^1 ?/|(?:^|[ _])per[ _])", "/", text)
    text = re.sub(r"(?i)\b(metric|short|long|us|uk)[ _-](?=ton)", r"\1", text)
    text = re.sub(r"(?i)\b(k(?= nm?\b)|[kmg](?= pa\b)) ", r"\1", text)
    text = re.sub(r"(?i)\bsq\.? ?(in|ft|mm|cm|m)\b", r"\g<1>2", text)
    terms: list[tuple[str, int]] = []
    position = 0
    while position < len(text) <= _LONGEST:
        found = _TERM.match(text, position)
        if not found:
            return None
        side, words = -1 if found[1] else 1, _unglued(found[2])
        terms += [*((word, side) for word in words[:-1]), (words[-1], side * int(found[3] or found[4] or 1))]
        position = found.end()
    return terms or None


def _unglued(word: str) -> list[str]:
    """Split a force from a length where they are written as one word, as in kNm and ftkip."""
    if word.lower() not in _WORDS and word.lower() not in _TONS:
        for cut in range(len(word) - 1, 0, -1):
            halves = [word[:cut], word[cut:]]
            kinds = {(1, 0, 0) if h.lower() in _TONS else _WORDS.get(h.lower(), (0, None))[1] for h in halves}
            # km is a kilometre, not a kip-metre.
            if kinds == {(1, 0, 0), (0, 1, 0)} and word.lower() != "km":
                return halves
    return [word]


def _look_up(word: str) -> tuple[float, Powers] | None:
    if word.lower() in _TONS:
        raise InputError(
            f"{word!r} may be the metric tonne (9.807 kN), the US ton (8.896 kN) or the UK ton (9.964 kN); "
            "write tf, shortton or longton."
        )
    if word == "mN":
        raise InputError("'mN' is a millinewton; write MN for meganewtons.")
    return _WORDS.get(word.lower()) or _from_pint(word)


def _from_pint(word: str) -> tuple[float, Powers] | None:
    import pint

    # With Pint's prefixes nearly any two letters are a unit, so a slip such as "am" would be read in silence.
    if len(word) < 3 and word not in ("dm", "km", "yd", "um", "μm", "GN"):
        return None
    for spelling in (word, word.lower()):
        for base, powers in (("mm", (0, 1, 0)), ("N", (1, 0, 0)), ("MPa", (1, -2, 0))):
            try:
                return float(_registry().convert(1.0, _registry().get_name(spelling), base)), powers
            except (pint.PintError, ValueError, KeyError):
                continue
    return None


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
