"""Tubes by their trade designation.

Radius rules and grades are listed, with what each was checked against, in the manual's page on sections.
"""

from __future__ import annotations

import inspect
import math
import re
import unicodedata
from typing import Any, NamedTuple

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.materials.material import Concrete, Steel
from fibersec.section.section import Section
from fibersec.section.tube_sizes import HSS
from fibersec.section.tubes import circular_cft, rectangular_cft

INCH, KSI = 25.4, 6.894757293168361
_THICKEST = 40.0  # mm; the JIS and EN grades below are weaker in thicker walls
_OPTIONS = [name for name in inspect.signature(rectangular_cft).parameters if name not in ("B", "D", "t")]
_EXAMPLES = "'BCR295 400x400x12', 'HSS10x6x3/8 A500 Gr. C' or 'RHS 200x100x8 cold S355'"


class _Grade(NamedTuple):
    fy: float
    fu: float


_JIS = {
    "BCR295": _Grade(295, 400), "BCP235": _Grade(235, 400), "BCP325": _Grade(325, 490),
    "STKR400": _Grade(235, 400), "STKR490": _Grade(325, 490),
    "STK400": _Grade(235, 400), "STK490": _Grade(325, 490), "STKN400": _Grade(235, 400), "STKN490": _Grade(325, 490),
}  # fmt: skip
_JIS_RADII = {"BCR": 2.5, "BCP": 3.5, "STKR": 2.0, "STK": None, "STKN": None}  # times t; None is circular
_ASTM = {  # since A500-21, round tubes are as strong as the others
    "A500B": _Grade(46 * KSI, 58 * KSI),
    "A500C": _Grade(50 * KSI, 62 * KSI),
    "A1085": _Grade(50 * KSI, 65 * KSI),
}
_A53 = {"A53B": _Grade(35 * KSI, 60 * KSI)}
_THINNEST_METRIC, _LARGEST_IN_INCHES = 1.5, 40.0  # an HSS with larger numbers than these is in mm
# For each nominal size: the outer diameter, and the standard, extra strong and double extra strong walls, in inches.
_PIPES: dict[float, tuple[float, ...]] = {
    0.5: (0.84, 0.109, 0.147, 0.294), 0.75: (1.05, 0.113, 0.154, 0.308), 1: (1.315, 0.133, 0.179, 0.358),
    1.25: (1.66, 0.140, 0.191, 0.382), 1.5: (1.9, 0.145, 0.200, 0.400), 2: (2.375, 0.154, 0.218, 0.436),
    2.5: (2.875, 0.203, 0.276, 0.552), 3: (3.5, 0.216, 0.300, 0.600), 3.5: (4.0, 0.226, 0.318),
    4: (4.5, 0.237, 0.337, 0.674), 5: (5.563, 0.258, 0.375, 0.750), 6: (6.625, 0.280, 0.432, 0.864),
    8: (8.625, 0.322, 0.500, 0.875), 10: (10.75, 0.365, 0.500, 1.000), 12: (12.75, 0.375, 0.500, 1.000),
    **{size: (size, 0.375, 0.500) for size in range(14, 27, 2)},
}  # fmt: skip
# A weight's column of walls, and the largest size for which that holds.
_WEIGHTS = {
    "STD": (0, 26),
    "XS": (1, 26),
    "X": (1, 26),
    "XXS": (2, 26),
    "XX": (2, 26),
    "SCH40": (0, 10),
    "SCH80": (1, 8),
}
_PIPE = re.compile(r"([\d/._ -]*\d)[ -]*(STD|XX?S|XX?[ -]?STRONG|SCH(?:EDULE)?[ .-]*[48]0)\.?")
_EN = {
    "S235": _Grade(235, 360), "S275": _Grade(275, 370), "S355": _Grade(355, 470),
    "S420": _Grade(420, 500), "S460": _Grade(460, 530),
}  # fmt: skip

_FAMILY = re.compile(
    r"(?<![A-Z])(?:(BCR|BCP|STKR|STKN|STK)(?:[ -]?(\d{3})[A-Z]?(?![\d.]| ?X))?|(HSS)|(HF|CF)?(SHS|RHS|CHS)|(PIPE))"
)
_GRADE = re.compile(
    r"(?<![A-Z])(?:(?:ASTM ?)?(A ?500)[ ,-]*(?:GRADE|GR)?[ .-]*([A-Z])?\b"
    r"|(?:ASTM ?)?(A1085)|(S ?\d{3})(?:[JKNM][A-Z\d]*|H)?)"
)
_FORMING = re.compile(r"\b(HOT|HF|EN ?10210(?:-2)?)\b|\b(COLD|CF|EN ?10219(?:-2)?)\b")
_FILLER = re.compile(r"FINISHED|FORMED|ROLLED|MM|[□○◯ΦØ(),:]|(?<!\d)-|-(?!\d+[/_])")
_FRACTION = re.compile(r"(?:(\d{1,4})[ _-])?(\d{1,2})[/_](2|4|8|16|32|64)")
_DECIMAL = re.compile(r"\d{1,5}(?:[._]\d{0,6})?|\.\d{1,6}")  # tables that name tubes in code write 12_5 for 12.5


def tube(
    designation: str, *, concrete: Concrete, steel: Steel | None = None, grade: str | None = None, **options: Any
) -> Section:
    """Return the concrete-filled tube that a trade designation names.

    The sizes in a designation are depth × width × wall, so `angle=0` bends a rectangular tube about its strong axis.
    The corner radii follow the product's standard. A pipe or an HSS has its design wall: 0.93 of the nominal wall, or
    all of it for grade A1085.

    Args:
        designation: The trade name, such as "BCR295 400x400x12", "HSS10x6x3/8 A500 Gr. C", "Pipe 8 STD" or "RHS
            200x100x8 cold S355".
        concrete: The concrete of the core.
        steel: The steel of the tube, which replaces that of any grade; the grade's steel by default.
        grade: The steel grade, if the designation has none, such as "A500 Gr. C", "S355" or "STKR490".
        **options: Further arguments of `rectangular_cft` or `circular_cft`, such as `bars`. `r` and `r_inner` replace
            the standard's radii.

    Returns:
        A `Section` with the parts "tube" and "core". Its name is the designation.

    Raises:
        InputError: If the designation cannot be read, the grade is missing or not known, a JIS or EN wall is over 40 mm
            and no `steel` is given, or an option does not apply.

    Examples:
        >>> section = fs.tube("BCR295 400x400x12", concrete=fs.Concrete(36))
        >>> print(f"r = {section.tube.r:.0f} mm, fy = {section.part('tube').material.fy:.0f} MPa")
        r = 30 mm, fy = 295 MPa
    """
    if not isinstance(designation, str) or len(designation) > 200:
        raise InputError(f"designation = {designation!r:.60} must be short text, such as {_EXAMPLES}.")
    text = _plain(designation)
    if (family := _FAMILY.search(text)) is None:
        word = text.partition(" ")[0]
        raise InputError(
            f"{designation!r} names no known product. {suggest(word, [*_JIS, 'HSS', 'Pipe', 'SHS', 'RHS', 'CHS'])}"
        )
    rest, grade = text.replace(family[0], " ", 1), _plain(str(grade)) if grade is not None else None
    read = _japanese if family[1] else _american if family[3] else _pipe if family[6] else _european
    size, grades, named, E = read(designation, family, rest, grade)
    if steel is None:
        steel = _steel(designation, grades, named, E, size)
    for name in options.keys() & {"B", "D", "t"}:
        raise InputError(f"{designation!r} already gives the size; leave out {name}.")
    for name in options.keys() - _OPTIONS:
        raise InputError(f"tube has no option {name!r}. {suggest(name, _OPTIONS)}")
    common: dict[str, Any] = {"steel": steel, "concrete": concrete, "name": designation.strip()}
    if "B" in size:
        if "r" in options:
            size.pop("r_inner", None)
        section = rectangular_cft(**size | common | options)
        if read is _american and section.tube and not options.keys() & {"r", "r_inner", "tw"}:
            section._set(tube=HSS(*section.tube))
        return section
    for name in options.keys() & {"r", "r_inner", "tw", "corner_steel"}:
        raise InputError(f"{designation!r} is circular; leave out {name}.")
    return circular_cft(**size | common | options)


_Reading = tuple[dict[str, Any], dict[str, _Grade], str | None, float]


def _japanese(designation: str, family: re.Match[str], rest: str, grade: str | None) -> _Reading:
    product, radius = family[1], _JIS_RADII[family[1]]
    size = _sizes(designation, rest, 1.0, "circular" if radius is None else "square")
    if radius is not None:
        size["r"] = radius * size["t"]
    given = grade and product + grade.replace(" ", "").removeprefix(product)
    grades = {name: values for name, values in _JIS.items() if name[:-3] == product}
    named = _one_grade(designation, family[2] and product + family[2], given)
    return size, grades, named or (next(iter(grades)) if len(grades) == 1 else None), 205000.0


def _american(designation: str, family: re.Match[str], rest: str, grade: str | None) -> _Reading:
    named = _one_grade(
        designation, _grade_in(rest), grade and (_grade_in(grade) or "A500" + re.sub(r"GRADE|GR|\W", "", grade))
    )
    shape = "circular" if rest.count("X") == 1 else "rectangular"
    size = _sizes(designation, _GRADE.sub(" ", rest), INCH, shape)
    if size["t"] >= _THINNEST_METRIC * INCH and size["D"] > _LARGEST_IN_INCHES * INCH * (size["t"] <= 2.5 * INCH):
        size = _sizes(designation, _GRADE.sub(" ", rest), 1.0, shape)
        if size["D"] < INCH:
            raise InputError(f"{designation!r} is not an HSS size in inches or in mm; check its numbers.")
    elif size["D"] > 80 * INCH:
        raise InputError(
            f"{designation!r} is {size['D'] / INCH:g} deep and {size['t'] / INCH:g} thick; give all its sizes in "
            "inches, or all in mm."
        )
    size["t"] *= 1.0 if named == "A1085" else 0.93  # the design wall thickness
    if "B" in size:
        size["r"] = 2 * size["t"]
    return size, _ASTM, named, 29000 * KSI


def _pipe(designation: str, family: re.Match[str], rest: str, grade: str | None) -> _Reading:
    named = _one_grade(designation, None, grade and re.sub(r"ASTM|GRADE|GR|\W", "", grade).removesuffix("B") + "B")
    found = _PIPE.fullmatch(re.sub(r"(ASTM ?)?A ?53( ?(GRADE|GR)?[ .-]*B)?", "", rest).strip(" ,-"))
    nominal = _number(found[1].strip(), True) if found else math.nan
    if not found or nominal not in _PIPES:
        raise InputError(
            f"{designation!r} is not a known pipe; give its nominal size in inches, from 1/2 to 26, and then STD, "
            "XS or XXS, as in 'Pipe 8 STD'."
        )
    weight, (D, *walls) = re.sub(r"[ .-]|STRONG|EDULE", "", found[2]), _PIPES[nominal]
    column, largest = _WEIGHTS[weight]
    if nominal > largest or column >= len(walls):
        raise InputError(f"The wall of {designation!r} is not listed; use circular_cft with its diameter and wall.")
    return {"D": D * INCH, "t": 0.93 * walls[column] * INCH}, _A53, named or "A53B", 29000 * KSI


def _european(designation: str, family: re.Match[str], rest: str, grade: str | None) -> _Reading:
    named = _one_grade(designation, _grade_in(rest), grade and (_grade_in(grade) or grade))
    hot = {bool(found[1]) for found in _FORMING.finditer(f"{rest} {family[4] or ''}")}
    shape = {"SHS": "square", "RHS": "rectangular", "CHS": "circular"}[family[5]]
    size = _sizes(designation, _GRADE.sub(" ", _FORMING.sub(" ", rest)), 1.0, shape)
    t = size["t"]
    if shape != "circular":
        if len(hot) != 1:
            raise InputError(
                f"{designation!r} must say either 'hot' (EN 10210) or 'cold' (EN 10219): their corner radii differ."
            )
        size |= {"r": 1.5 * t, "r_inner": t} if hot.pop() else {"r": t * (2.0 if t <= 6 else 2.5 if t <= 10 else 3.0)}
    return size, _EN, named, 210000.0


def _plain(text: str) -> str:
    """Return upper case with one kind of digit, space, dash and multiplication sign."""
    text = unicodedata.normalize("NFKC", re.sub(r"(?<=\d)([¼-¾⅛-⅞])", r" \1", text)).upper()
    text = text.translate(str.maketrans("×*✕Х⁄−–—ー", "XXXX/----"))
    return " ".join(re.sub(r"(?<=\d),(?=\d{1,2}(?!\d))", ".", text).split())


def _grade_in(text: str) -> str | None:
    found = _GRADE.search(text)
    return found and "".join(filter(None, found.groups())).replace(" ", "")


def _one_grade(designation: str, in_name: str | None, given: str | None) -> str | None:
    if in_name and given and not given.startswith(in_name):
        raise InputError(f"{designation!r} is of grade {in_name}, but grade is {given}; give one of them.")
    return given or in_name


def _sizes(designation: str, text: str, unit: float, shape: str) -> dict[str, Any]:
    values = [unit * _number(word.strip(), unit == INCH) for word in _FILLER.sub(" ", text).split("X")]
    counts = {"circular": (2,), "square": (2, 3), "rectangular": (3,)}[shape]
    if len(values) not in counts or any(map(math.isnan, values)):
        form = "diameter x wall" if shape == "circular" else "depth x width x wall"
        raise InputError(f"The size in {designation!r} cannot be read; give {form}, as in {_EXAMPLES}.")
    if 2 * values[-1] >= min(values[:-1]):
        raise InputError(f"The wall in {designation!r} leaves no core; end the size with the wall's thickness.")
    return {"D": values[0], "t": values[-1]} | ({} if shape == "circular" else {"B": values[-2]})


def _number(word: str, in_inches: bool) -> float:
    """Return one size, or NaN. Only inches come in fractions."""
    if in_inches and (found := _FRACTION.fullmatch(word)) and 0 < int(found[2]) < int(found[3]):
        return int(found[1] or 0) + int(found[2]) / int(found[3])
    return float(word.replace("_", ".")) if _DECIMAL.fullmatch(word) else math.nan


def _steel(designation: str, grades: dict[str, _Grade], named: str | None, E: float, size: dict[str, Any]) -> Steel:
    if named is None:
        raise InputError(
            f"{designation!r} names no steel grade; end it with one of {', '.join(grades)}, or give a grade or steel."
        )
    if named not in grades:
        raise InputError(
            f"The grade {named} of {designation!r} is not known. {suggest(named, grades)} Or give the steel."
        )
    if size["t"] > _THICKEST and grades is not _ASTM:
        raise InputError(
            f"{named} is weaker in walls over {_THICKEST:g} mm, as in {designation!r}; "
            "give the steel, with the fy for that thickness."
        )
    steel = Steel(grades[named].fy, E, grades[named].fu)
    steel._set(_certified=named in _JIS)
    return steel
