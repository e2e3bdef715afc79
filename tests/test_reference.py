"""The generated reference is up to date, and leaves out no public name and no key of a job."""

import inspect
import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fibersec as fs
from reference.markdown import anchor, escaped, table

ROOT = Path(__file__).resolve().parent.parent


def pages_in(docs):
    paths = [docs / "api.md", docs / "job-keys.md", *docs.glob("api/*.md")]
    return {path.relative_to(docs).as_posix(): path.read_text(encoding="utf-8") for path in paths}


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    """From a process of its own, since other tests define laws."""
    docs = tmp_path_factory.mktemp("docs")
    subprocess.run([sys.executable, "-m", "reference", "--docs", docs], cwd=ROOT, check=True)
    return pages_in(docs)


@pytest.fixture(scope="module")
def api(pages):
    """The text under each heading of docs/api, by the name in that heading."""
    text = "".join(text for name, text in pages.items() if name.startswith("api/"))
    found = re.findall(r"^## `(.*?)`\n(.*?)(?=^## |^---$)", text, flags=re.DOTALL | re.MULTILINE)
    assert len({anchor(title) for title, _ in found}) == len(found), "two names have the same anchor"
    return dict(found)


def public_names(module=fs, prefix="fs"):
    for name in module.__all__:
        if inspect.ismodule(thing := getattr(module, name)):
            yield from public_names(thing, f"{prefix}.{name}")
        elif name != "__version__":
            yield f"{prefix}.{name}", thing


def test_the_committed_pages_are_up_to_date(pages):
    committed = pages_in(ROOT / "docs")
    stale = sorted(name for name in pages | committed if pages.get(name) != committed.get(name))
    assert not stale, f"Run `python -m reference` in the checkout, and commit these pages of docs/: {stale}"


def test_the_pages_hold_nothing_that_differs_between_machines_or_versions_of_python(pages):
    accidents = r" at 0x|WindowsPath|PosixPath|<factory>|Alias for field number|\w+\(\w+: '"
    assert [(name, found) for name, text in pages.items() for found in re.findall(accidents, text)] == []


def test_every_public_name_is_in_the_index_and_has_its_arguments_described(pages, api):
    for name, thing in public_names():
        assert re.search(rf"^\| \[`{name}`\]\(.*\) \| \S", pages["api.md"], flags=re.MULTILINE), name
        assert name in api
        if not (inspect.isclass(thing) and issubclass(thing, BaseException)):
            for argument in inspect.signature(thing).parameters:
                assert re.search(rf"^\| `\**{argument}` \|", api[name], flags=re.MULTILINE), (name, argument)


def test_the_class_of_every_result_is_described(api):
    described = {title.rpartition(".")[2] for title in api}
    for name, thing in public_names():
        returned = inspect.isfunction(thing) and thing.__globals__.get(thing.__annotations__["return"])
        if inspect.isclass(returned):
            assert returned.__name__ in described, name


def test_an_attribute_has_its_own_unit_and_not_that_of_the_one_before(api):
    units = dict(re.findall(r"^\| `(\w+)` \| (.*?) \|", api["AxialCurve"].partition("###")[0], flags=re.MULTILINE))
    assert (units["N_max"], units["strain_at_peak"], units["Mx"]) == ("N", "", "N mm")


def test_every_key_of_the_schema_is_listed_with_its_description(pages):
    schema = json.loads(subprocess.check_output([sys.executable, "-m", "fibersec", "schema"]))
    text = pages["job-keys.md"].replace(r"\|", "|")
    rows = set(re.findall(r"^\| `(\w+)` \|.* \| (.+) \|$", text, flags=re.MULTILINE))
    for title, spec in {"job": schema, **schema["$defs"]}.items():
        for name, key in spec["properties"].items():
            assert key.get("description"), (title, name)
            word = key.get("const") or key.get("enum", [None])[0]
            is_heading = f'### `{name} = "{word}"`' in text
            assert is_heading or (name, escaped(key["description"])) in rows, (title, name)


def test_signs_in_a_docstring_do_not_break_the_markdown():
    assert escaped("2*x or <name>, `a*b`, **bold**, N < 0") == r"2\*x or &lt;name>, `a*b`, **bold**, N < 0"
    assert table(("a", "b"), [("|x|\n  y", "")]) == "| a |\n| --- |\n| \\|x\\| y |"
