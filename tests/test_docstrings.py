"""Every public name describes its arguments, units, result and errors, and has an example that prints what it shows."""

import doctest
import inspect
import re

import griffe
import pytest

import fibersec as fs
from fibersec._label import argument_types, dimension_in

# The unit that Python takes, for each dimension that an argument's type can carry.
UNITS = {
    "length": "mm",
    "area": "mm²",
    "stress": "MPa",
    "force": "N",
    "moment": "N mm",
    "angle": "degrees",
    "curvature": "1/mm",
}


def public_names():
    for module in (fs, fs.shapes, fs.laws, fs.models, fs.methods, fs.closed_form):
        prefix = "" if module is fs else f"{module.__name__.rpartition('.')[2]}."
        for name in module.__all__:
            if not name.startswith("_"):
                yield pytest.param(getattr(module, name), id=prefix + name)


NAMES = list(public_names())
CALLABLES = [
    name
    for name in NAMES
    if callable(it := name.values[0]) and not (inspect.isclass(it) and issubclass(it, BaseException))
]


def sections(public):
    parsed = griffe.Docstring(inspect.cleandoc(public.__doc__)).parse("google", warnings=False)
    return {section.kind.value: section.value for section in parsed}


@pytest.mark.parametrize("public", CALLABLES)
def test_each_argument_is_described_with_its_unit(public):
    described = {entry.name.lstrip("*"): entry.annotation for entry in sections(public).get("parameters", [])}
    assert described.keys() == inspect.signature(public).parameters.keys()
    units = {name: UNITS.get(dimension_in(kind).name) for name, kind in argument_types(public).items()}
    assert {name: unit for name, unit in units.items() if unit and described[name] != unit} == {}


@pytest.mark.parametrize("public", [name for name in CALLABLES if inspect.isfunction(name.values[0])])
def test_a_function_describes_its_result_and_its_errors(public):
    assert {"returns", "raises"} <= sections(public).keys()


@pytest.mark.parametrize("public", NAMES)
def test_the_example_prints_what_it_shows(public, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for needed in re.findall(r">>> .*# needs (\w+)", public.__doc__):
        pytest.importorskip(needed)
    owners = [public, *(vars(public).values() if inspect.isclass(public) else ())]
    texts = [getattr(owner, "__func__", owner).__doc__ or "" for owner in owners if owner is not None]
    assert any(example.want for example in doctest.DocTestParser().get_examples(texts[0]))
    report = []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for text in (text for text in texts if ">>> " in text and "fs." in text):
        runner.run(doctest.DocTestParser().get_doctest(text, {"fs": fs}, public.__name__, None, 0), out=report.append)
    assert not report, "".join(report)
