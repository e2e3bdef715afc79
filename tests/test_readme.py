"""The figures that the README and the hand-written pages quote are those of the generated pages."""

import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
DATABASE, PERFORMANCE = "docs/validation/database.md", "docs/performance.md"
WORDS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"]
OTHER_WORDS = ["twenty", "dozen", "hundred", "thousand", "million", "billion", "half", "twice", "third", "tenth"]
FIGURE = re.compile(rf"\d(?:[\d,.]*\d)?(?:e-?\d+)?%?|\b(?:{'|'.join(WORDS + OTHER_WORDS)})\b", flags=re.IGNORECASE)
CODES, SHAPES = ("aij", "aisc360", "ec4"), ("circular", "rectangular")
STUBS, LONG, ECCENTRIC = "Stub columns, L/D up to 4", "Long concentric columns", "Eccentric columns"
BEAMS, BEAM_COLUMNS = "Beams", "Beam-columns"


def read(page, heading=None):
    """Return a page, or its section under a second-level heading."""
    text = (ROOT / page).read_text(encoding="utf-8")
    return text.split(f"\n## {heading}\n")[1].split("\n## ")[0] if heading else text


def prose(text):
    """Return text on one line, without bold marks and the addresses of links."""
    return " ".join(re.sub(r"\[|\]\([^)]*\)|\*\*", "", text).split())


def stated(pattern, page, heading=None):
    """Return what the groups of `pattern` match in the one sentence that fits it."""
    (found,) = re.findall(pattern, prose(read(page, heading)))
    return found


def tables(page, heading=None):
    """Return each table as a list of rows of cells, with its header first."""
    blocks = re.findall(r"^\|.*(?:\n\|.*)*", read(page, heading), flags=re.MULTILINE)
    cells = [[[cell.strip() for cell in line[1:-1].split("|")] for line in block.splitlines()] for block in blocks]
    return [[header, *rows] for header, _, *rows in cells]


def rows_with(column, page, heading=None):
    """Return the rows of all the tables that have this column, as dictionaries."""
    found = [
        dict(zip(own[0], row, strict=True)) for own in tables(page, heading) if column in own[0] for row in own[1:]
    ]
    assert found, f"{page} has no table with a column {column!r}"
    return found


def number(cell):
    """Return the first number of a cell."""
    return float(re.search(r"\d[\d,.]*(?:e-?\d+)?", cell)[0].replace(",", ""))


def span(values, form):
    values = list(values)
    return f"{min(values):{form}} to {max(values):{form}}"


def closed_forms():
    papers = [f"docs/validation/{name}.md" for name in ("fujinaga", "susuki", "hirade")]
    rows = [row for paper in papers for row in rows_with("worst error, exact", paper)]
    exact, mesh = (max(number(row[f"worst error, {way}"]) for row in rows) for way in ("exact", "default mesh"))
    # The README rounds each worst error up to a power of ten.
    digits = max(n for n in range(16) if exact <= 10.0**-n)
    percent = min(10.0**-n for n in range(-2, 9) if mesh <= 10.0**-n)
    return [f"{WORDS[len(papers)]} papers' formulas to 1e-{digits} of the peak moment", f"mesh to {percent:g}%"]


def laboratory_tests():
    groups = rows_with("lowest CoV of a code", DATABASE)
    better = sum(number(group["CoV"]) < number(group["lowest CoV of a code"]) for group in groups)
    count = stated(r"the same ([\d,]+) of them", DATABASE)
    return [
        f"{count} tests in {WORDS[len(groups)]} groups",
        f"test/predicted is {span((number(group['mean']) for group in groups), '.2f')}",
        f"variation, {span((number(group['CoV']) for group in groups), '.0%')}",
        f"the best code's in {WORDS[better]} groups",
    ]


def cyclic_tests():
    page = "docs/validation/cantilever.md"
    (scores,) = (row for row in rows_with("median error", page) if row.get("") == "cross-validated by author")
    count = stated(r"These are (\d+) cyclic tests", page)
    return [f"{count} cyclic tests", f"curve is {number(scores['median error']):.1%} of the peak"]


def batches():
    (million,) = (row for row in rows_with("two cores, total", PERFORMANCE) if row["rows"] == "1,000,000")
    seconds, unit = million["two cores, total"].split()
    tubes, fibers = stated(r"batch of ([\d,]+) tubes on one core, one row of `fs.batch` is (\d+) times", PERFORMANCE)
    layers = stated(r"Against that model, one row is (\d+) times faster with `strain-limit`", PERFORMANCE)
    return [
        f"a million different tubes in {float(seconds):.0f} {unit} on two cores",
        f"{tubes} tubes on one core, it is {fibers} times faster per tube than OpenSeesPy with fibers",
        f"{layers} times faster than a layered OpenSeesPy model",
    ]


def single_tubes():
    workloads = "one strength", "100-point N-M diagram"
    rows = rows_with("fastest other program", PERFORMANCE)
    assert all(row["fastest other program"].endswith("(OpenSeesPy)") for row in rows)
    assert {"slower" in row["times faster"] for row in rows if row["workload"].endswith("meshed")} == {True}
    times = [row["fibersec"].split() for row in rows if row["workload"] == "one strength"]
    (unit,) = {unit for _, unit in times}
    leads = span((number(row["times faster"]) for row in rows if row["workload"] in workloads), "g")
    layered = [row for row in rows_with(workloads[0], PERFORMANCE) if "program" not in row]
    return [
        f"one strength takes {span((float(time) for time, _ in times), '.0f')} {unit}",
        f"One strength or an N-M diagram is {leads} times faster than OpenSeesPy",
        f"only {span((number(row[own]) for row in layered for own in workloads), 'g')} times faster than the layered",
    ]


def problems(section):
    """Return the pages' claims that a text lacks, and then the figures in it that no claim covers."""
    text, missing = prose(section), []
    for claims in (closed_forms, laboratory_tests, cyclic_tests, batches, single_tubes):
        for claim in claims():
            text, count = re.subn(rf"(?<![\w.,]){re.escape(claim)}(?![.,]?\d)", "", text, count=1)
            missing += [claim] * (not count)
    return missing + FIGURE.findall(text)


def test_every_figure_of_accuracy_and_speed_is_that_of_the_pages():
    assert problems(read("README.md", "Accuracy and speed")) == []


def test_a_changed_or_added_figure_is_noticed():
    section = prose(read("README.md", "Accuracy and speed"))
    for figure in FIGURE.finditer(section):
        assert problems(f"{section[: figure.start()]}777{section[figure.end() :]}"), figure[0]
    assert problems(f"{section} It is 5 times faster on four cores.") == ["5", "four"]


def statistic(name, group, shape):
    """Return the "mean", "CoV" or "5%" of each method that estimates the strength in a group of laboratory tests."""
    header, *rows = tables(DATABASE, group)[0]
    column = header.index(name, header.index(f"{shape} tests"))
    return {
        row[0]: float(row[column]) for row in rows if row[column] and row[0] not in ("first-yield", "allowable-short")
    }


def in_groups(name, groups=(STUBS, LONG, ECCENTRIC, BEAMS, BEAM_COLUMNS)):
    return [statistic(name, group, shape) for group in groups for shape in SHAPES]


def least(values):
    return min(values, key=values.get)


def most(flags):
    flags = list(flags)
    return sum(flags) > len(flags) / 2


ADVICE = {
    "Its mean of test / predicted is near 1 in every group": lambda: all(
        abs(own["calibrated"] - 1) < 0.1 for own in in_groups("mean")
    ),
    "It has the least scatter for eccentric columns": lambda: all(
        least(own) == "calibrated" for own in in_groups("CoV", [ECCENTRIC])
    ),
    "is the least for beam-columns": lambda: all(least(own) == "sakino" for own in in_groups("CoV", [BEAM_COLUMNS])),
    "they underestimate beams": lambda: all(
        own[method] > 1.1 for own in in_groups("mean", [BEAMS]) for method in (*CODES, "plastic")
    ),
    "Few beam-columns were weaker": lambda: statistic("5%", BEAM_COLUMNS, "rectangular")["fujinaga"] > 0.98,
    "coefficient of variation of about 10% or more": lambda: (
        round(min(min(own.values()) for own in in_groups("CoV")), 1) == 0.1
    ),
    "More than half of the variance": lambda: int(stated(r"account for (\d+)% of the variance", DATABASE)) > 50,
    "The codes and the published models underestimate most groups": lambda: all(
        most(own[method] > 1 for own in in_groups("mean")) for method in (*CODES, "sakino", "denavit-hajjar")
    ),
    "their results are well below the tests": lambda: all(
        statistic("mean", STUBS, "circular")[method] > 1.2 for method in ("plastic", "strain-limit", "aisc360")
    ),
    "EN 1994 predicts these stubs as well as the calibrated model": lambda: all(
        abs(own["ec4"] - own["calibrated"]) < 0.01 for own in (statistic(n, STUBS, "circular") for n in ("mean", "CoV"))
    ),
    "EN 1994 has the least scatter in most groups": lambda: most(
        min(CODES, key=own.get) == "ec4" for own in in_groups("CoV")
    ),
    "AISC 360 is the most conservative code for concentric columns": lambda: all(
        max(CODES, key=own.get) == "aisc360" for own in in_groups("mean", [STUBS, LONG])
    ),
    "AIJ overestimates circular beam-columns": lambda: statistic("mean", BEAM_COLUMNS, "circular")["aij"] < 0.95,
}


@pytest.mark.parametrize("advice", ADVICE)
def test_the_advice_on_methods_follows_from_the_laboratory_tests(advice):
    assert advice in prose(read("docs/which-method.md"))
    assert ADVICE[advice]()


def test_the_figures_of_the_calibrated_page():
    page, cantilevers = "docs/calibrated.md", "docs/validation/cantilever.md"
    assert stated(r"(\d+) cantilevers", page) == stated(r"All (\d+) tubes", cantilevers)
    assert stated(r"The (\w+) groups of tests", page) == WORDS[len(rows_with("lowest CoV of a code", DATABASE))]

    rows, folds = rows_with("range over the folds", page), json.loads(read("validation/calibration.json"))["folds"]
    assert stated(r"(\w+) constants are fitted", page).lower() == WORDS[len(rows)]
    for row in rows:
        values = [fold["constants"][row["constant"].strip("`")] for fold in folds]
        assert row["range over the folds"] == span(values, ".3g")
