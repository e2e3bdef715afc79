"""Every code block of the manual runs, and prints what the page shows."""

import doctest
import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest

import fibersec as fs
from fibersec.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), flags=re.DOTALL | re.MULTILINE)


def pages_with(language):
    found = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", found, ids=[page.relative_to(ROOT).as_posix() for page in found])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """An empty folder but for a copy of the examples."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def with_output(page, language):
    """Each block, with the `text` block straight after it, which shows what it prints."""
    pattern = rf"^```{language}\n((?:(?!```).*\n)*)```\n(?:\n```text\n((?:(?!```).*\n)*)```)?"
    return re.findall(pattern, page.read_text(encoding="utf-8"), flags=re.MULTILINE)


def assert_shows(shown, printed):
    """ "..." stands for any text that the page leaves out."""
    loosely = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(shown, printed, loosely), f"It prints:\n{printed}\nand not:\n{shown}"


@pages_with("python")
def test_python_blocks_print_what_the_page_shows(page, capsys):
    for needed in re.findall(r"# needs (\w+)$", "".join(blocks(page, "python")), flags=re.MULTILINE):
        pytest.importorskip(needed)
    namespace = {"__name__": "__main__"}
    for block, shown in with_output(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)
        assert_shows(shown, capsys.readouterr().out)


@pages_with("toml")
def test_toml_blocks_parse(page):
    assert all(tomllib.loads(block) for block in blocks(page, "toml"))


@pages_with("sh")
def test_commands_run(page, capsys):
    """Each `fibersec` line of a shell block runs as written, so a page names only files that it makes or ships."""
    for block, shown in with_output(page, "sh"):
        for line in block.splitlines():
            if line.startswith("fibersec "):
                assert main(shlex.split(line, comments=True)[1:]) in (0, 1), line
        assert_shows(shown or "...", capsys.readouterr().out)


def test_links_of_the_readme_and_its_table_of_pages():
    linked = set(re.findall(r"\]\((?!http)([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8")))
    assert [link for link in linked if not (ROOT / link).exists()] == []
    assert {f"docs/{page.name}" for page in (ROOT / "docs").glob("*.md")} - {"docs/index.md"} <= linked


def test_the_citation_has_this_version():
    assert f"\nversion: {fs.__version__}\n" in (ROOT / "CITATION.cff").read_text(encoding="utf-8")
