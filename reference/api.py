"""docs/api.md and docs/api/: each public name, from its signature and its docstring."""

from __future__ import annotations

import inspect
import re
import sys
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import griffe

import fibersec as fs
from reference.markdown import anchor, code, escaped, listed, table


class Page(NamedTuple):
    """`modules` are the parts of fibersec whose names the page holds. `guides` are pages of the manual."""

    title: str
    modules: str
    guides: str


PAGES = {
    "sections": Page("Materials and sections", "materials section", "sections reinforced laws"),
    "analysis": Page("Analysis of a section", "analysis", "biaxial loads response cyclic"),
    "members": Page("Members and joints", "members", "members cantilever"),
    "studies": Page("Studies, jobs and files", "studies jobs files report", "studies schedules tables job-file export"),
    "shapes": Page("Shapes", "geometry", "sections"),
    "laws": Page("Laws and models", "materials.laws section.models", "laws calibrated"),
    "methods": Page("Methods and design codes", "methods", "which-method methods codes"),
    "closed-forms": Page("Closed forms", "closed_form", "closed-forms"),
    "errors": Page("Errors and warnings", "errors", "conventions"),
}
# griffe takes the words before a colon under "Returns:" for a type. Under "Attributes:", it gives an entry that has no
# unit the unit of the entry before. It reads both correctly under these titles.
_RETITLED = {"Returns:": "Result:", "Attributes:": "Other Parameters:"}
_ATTRIBUTES = "other parameters"
INTRODUCTION = """
# API

Import the package with `import fibersec as fs`. The names on this page and the [commands](commands.md) are the whole
public interface. All other modules are internal. `fs.__version__` is the version, and `help(fs.strength)` shows the
same text as these pages.

- **Units** are N, mm, MPa and degrees, and compression is positive. See [signs and units](conventions.md).
- **Arguments.** An analysis takes the section first, and then keeps the order `N`, `L`, `angle`. Options are keywords.
- **Results** are immutable. They can be pickled, and read back by the same version of fibersec. The result of each
  analysis has `.method`, `.plot(ax=None)`, `.to_frame()` and `.summary()`. `summary` gives the main numbers that a job
  reports. `summary` and `to_frame` both take `units="US"`.
- **Size.** One call of `strength`, `interaction`, `contour` or `surface` gives at most 1,000,000 points.
"""


class Entry(NamedTuple):
    """Where a function or a class is described. A class that users only receive has a `title` without "fs."."""

    title: str
    page: str

    @property
    def is_public(self) -> bool:
        return self.title.startswith("fs.")

    def link(self, text: str = "", folder: str = "") -> str:
        return f"[`{text or self.title}`]({folder}{self.page}.md#{anchor(self.title)})"


def pages() -> dict[str, list[str]]:
    """Return the blocks of each page, by its path within docs."""
    entries = _entries()
    index, written = [INTRODUCTION], {}
    for name, page in PAGES.items():
        own = {thing: entry for thing, entry in entries.items() if entry.page == name}
        rows = [(entry.link(folder="api/"), _summary(thing)) for thing, entry in own.items() if entry.is_public]
        guides = f"Explained in the manual: {listed(f'[{guide}](../{guide}.md)' for guide in page.guides.split())}."
        index += [f"## {page.title}", table(("name", "summary"), rows)]
        written[f"api/{name}.md"] = [
            f"# {page.title}",
            f"This page is part of the [API reference](../api.md). {guides}",
            *(block for thing in own for block in _described(thing, entries)),
        ]
    return {"api.md": index} | written


def _public(module: Any, prefix: str) -> Iterator[tuple[Any, Entry]]:
    """Yield the names of a module. Those of `fs` go to the page of the module that defines them."""
    homes = {f"fibersec.{home}.": name for name, page in PAGES.items() for home in page.modules.split()}
    for name in sorted(module.__all__, key=str.lower):
        if inspect.ismodule(thing := getattr(module, name)):
            yield from _public(thing, f"{prefix}.{name}")
        elif callable(thing):
            origin = f"{thing.__module__ if module is fs else module.__name__}."
            yield thing, Entry(f"{prefix}.{name}", homes[max(filter(origin.startswith, homes), key=len)])


def _entries() -> dict[Any, Entry]:
    """Return the public names, each followed by the classes that it is the first to return."""
    public, entries = dict(_public(fs, "fs")), {}
    results = {result for thing in public if inspect.isfunction(thing) for result in _related(thing)}

    def add(thing: Any, entry: Entry) -> None:
        entries[thing] = entry
        for other in _related(thing):
            is_elsewhere = other in entries or other in public or (other in results and inspect.isclass(thing))
            if not is_elsewhere and (_attributes(other) or _methods(other)):
                add(other, Entry(other.__name__, entry.page))

    for thing, entry in sorted(public.items(), key=lambda item: list(PAGES).index(item[1].page)):
        add(thing, entry)
    return entries


def _related(thing: Any) -> Iterator[type]:
    """Yield the classes that a function returns, or that a class inherits from, holds or returns."""
    if inspect.isclass(thing):
        if not inspect.isabstract(thing) and not any(map(inspect.isabstract, thing.__mro__)):
            yield from (base for base in thing.__mro__[1:] if base.__module__.startswith("fibersec."))
        types, members = inspect.get_annotations(thing), vars(thing)
        words = [str(types.get(name) or _returned(members.get(name))) for name in _attributes(thing)]
        words += [_returned(method) for method in _methods(thing).values()]
    else:
        words = [_returned(thing)]
    for name in re.findall(r"\b[A-Z]\w+", " ".join(words)):
        if (found := _class_called(name, thing)) and (inspect.isfunction(thing) or _ATTRIBUTES in _sections(found)):
            yield found


def _returned(member: Any) -> str:
    function = getattr(member, "fget", getattr(member, "compute", member))
    return str(getattr(function, "__annotations__", {}).get("return", ""))


def _class_called(name: str, user: Any) -> type | None:
    """Return the class of fibersec that `name` means in the module of `user`, or else the only one of that name."""
    modules = [module for key, module in sys.modules.items() if key.startswith("fibersec.")]
    for scope in [sys.modules[user.__module__]], modules:
        found = {it for module in scope if isinstance(it := vars(module).get(name), type)}
        if len(found) == 1:
            return next((it for it in found if it.__module__.startswith("fibersec.")), None)
    return None


def _parsed(thing: Any) -> list[griffe.DocstringSection]:
    lines = inspect.cleandoc(thing.__doc__ or "").split("\n")
    text = "\n".join(_RETITLED.get(line, line) for line in lines)
    return griffe.Docstring(text).parse("google", warnings=False)


def _sections(thing: Any) -> dict[str, Any]:
    return {section.kind.value: section.value for section in _parsed(thing)}


def _summary(thing: Any) -> str:
    return escaped(inspect.cleandoc(thing.__doc__ or "").partition("\n\n")[0])


def _own_members(owner: type) -> dict[str, Any]:
    """Return the public members of a class, but not its versions of those that an abstract base class describes."""
    described = {name for base in owner.__mro__[1:] if inspect.isabstract(base) for name in vars(base)}
    return {name: it for name, it in vars(owner).items() if not name.startswith("_") and name not in described}


def _attributes(owner: type) -> dict[str, tuple[str, str]]:
    """Return the unit and the meaning of each entry under "Attributes:", and of each other property."""
    rows = {it.name: (str(it.annotation or ""), it.description) for it in _sections(owner).get(_ATTRIBUTES, ())}
    for name, member in _own_members(owner).items():
        if (hasattr(member, "fget") or hasattr(member, "compute")) and member.__doc__:
            rows.setdefault(name, ("", inspect.cleandoc(member.__doc__)))
    return rows


def _methods(owner: type) -> dict[str, Any]:
    members = {name: getattr(member, "__func__", member) for name, member in _own_members(owner).items()}
    return {name: member for name, member in members.items() if inspect.isfunction(member) and member.__doc__}


def _described(thing: Any, entries: dict[Any, Entry]) -> Iterator[str]:
    title = entries[thing].title
    yield f"## `{title}`"
    if entries[thing].is_public and not (inspect.isclass(thing) and issubclass(thing, BaseException)):
        yield _signature(title, thing)
    yield from _body(thing, entries)
    for name, method in _methods(thing).items() if inspect.isclass(thing) else ():
        owner = title if isinstance(vars(thing)[name], classmethod | staticmethod) else thing.__name__
        yield f"### `{title.removeprefix('fs.')}.{name}`"
        yield _signature(f"{owner}.{name}", method)
        yield from _body(method, entries)


def _signature(title: str, thing: Any) -> str:
    arguments = [it for it in inspect.signature(thing).parameters.values() if it.name not in ("self", "cls")]
    bare = inspect.Signature([argument.replace(annotation=argument.empty) for argument in arguments])
    text = textwrap.fill(f"{title}{bare}".replace("'", '"'), 72, subsequent_indent="    ", break_on_hyphens=False)
    return f"```py\n{text}\n```"  # not "python": the manual's tests run such blocks


def _body(thing: Any, entries: dict[Any, Entry]) -> Iterator[str]:
    """Yield the sections of a docstring. The attributes of a class come before its examples."""

    def linked(match: re.Match[str]) -> str:
        found = _class_called(match[1], thing)
        return entries[found].link(match[1]) if found in entries and found is not thing else match[0]

    def prose(text: str) -> str:
        return re.sub(r"`([A-Z][a-z]\w+)`", linked, escaped(text))

    for section in _parsed(thing):
        kind, value = section.kind.value, section.value
        if kind == "text":
            yield prose(value)
        elif kind == "parameters":
            arguments = inspect.signature(thing).parameters
            rows = [
                (f"`{it.name}`", str(it.annotation or ""), _default(arguments.get(it.name)), prose(it.description))
                for it in value
            ]
            yield table(("argument", "unit", "default", "meaning"), rows)
        elif kind in ("raises", "warns"):
            yield f"**{kind.title()}:**"
            yield "\n".join(f"- {prose(f'`{it.annotation}`: ' + ' '.join(it.description.split()))}" for it in value)
        elif kind == "admonition":
            yield f"**{section.title}:** {prose(value.contents)}"
        elif kind not in (_ATTRIBUTES, "examples"):
            raise ValueError(f"The docstring of {thing.__qualname__} has a section, {kind}, that the pages lack.")
    if inspect.isclass(thing):
        attributes = [(f"`{name}`", unit, prose(text)) for name, (unit, text) in _attributes(thing).items()]
        yield table(("attribute", "unit", "meaning"), attributes)
        yield from _inherited(thing, entries)
    if examples := _sections(thing).get("examples"):
        yield "**Example:**"
        yield from (prose(text) if kind.value == "text" else f"```pycon\n{text}\n```" for kind, text in examples)


def _default(argument: inspect.Parameter | None) -> str:
    if argument is None or argument.kind in (argument.VAR_POSITIONAL, argument.VAR_KEYWORD):
        return ""
    return "required" if argument.default is argument.empty else f"`{argument.default!r}`".replace("'", '"')


def _inherited(owner: type, entries: dict[Any, Entry]) -> Iterator[str]:
    """Yield the sentences that name the base classes, and the members that are described there."""
    bases = {base: entries[base] for base in owner.__mro__[1:] if base in entries}
    if public := [entry.link() for entry in bases.values() if entry.is_public]:
        yield f"It is a subclass of {public[0]}."
    seen, groups = {*_attributes(owner), *_methods(owner)}, []
    for base, entry in bases.items():
        names = [name for name in (*_attributes(base), *_methods(base)) if name not in seen]
        seen |= set(names)
        if names and not entry.is_public:
            groups.append(f"{code(names)} from {entry.link()}")
    if groups:
        yield f"It also has {'; '.join(groups)}."
