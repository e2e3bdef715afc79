"""A job's tables as they were typed: keys in any spelling, and a place for every error."""

from __future__ import annotations

import contextlib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from fibersec._checks import suggest
from fibersec.errors import InputError
from fibersec.files.numbers import plain


@contextlib.contextmanager
def at(place: str) -> Iterator[None]:
    """Put `place` before the message of any `InputError` raised in the block. Only the innermost table is named."""
    try:
        yield
    except InputError as error:
        if not str(error).startswith("["):
            raise InputError(f"{place}: {error}") from None
        raise InputError(str(error) if place.startswith("[") else f"{place}, {error}") from None


def as_table(data: Any) -> Mapping[str, Any]:
    """Return `data` if it is a table."""
    if not isinstance(data, Mapping):
        brackets = "; write its heading in single square brackets" if isinstance(data, list) else ""
        raise InputError(f"{data!r:.60} is not a table of keys and values{brackets}.")
    return data


def as_tables(data: Any) -> list[Any]:
    """Return an array of tables. One table in single brackets counts as an array of one."""
    return data if isinstance(data, list) else [] if data is None else [data]


def folded(key: str) -> str:
    """Return what is left of a key or a name when letter case, width and stray spaces are set aside."""
    return plain(key).casefold().replace("-", "_").replace(" ", "_")


def look_up(table: Mapping[str, Any], key: str, default: Any = None) -> Any:
    """Return the value of `key`, however it is spelt."""
    return table[key] if key in table else next((table[k] for k in table if folded(k) == key.casefold()), default)


def known_keys(data: Any, keys: Collection[str]) -> Mapping[str, Any]:
    """Return the table with each key spelt as in `keys`, or refuse a key that is not among them."""
    if all(key in keys for key in as_table(data)):
        return data
    spellings = {folded(key): key for key in keys}
    table = {}
    for typed, value in data.items():
        key = typed if typed in keys else spellings.get(folded(typed))
        if key is None:
            raise InputError(f"the key {typed!r} is not known here. {_remedy(typed, keys)}")
        if key in table:
            raise InputError(f"{key} is given twice; keep one.")
        table[key] = value
    return table


def _remedy(typed: str, keys: Collection[str]) -> str:
    if folded(typed) in ("title", "version"):
        return "Move it to the top of the file, above the first table."
    if folded(typed) == "units" and "output" in keys:
        return (
            'For results in US units, write units = "US" under [output]. An input with no unit is always in mm or MPa.'
        )
    if folded(typed) in ("eps_cu", "eps_su", "l", "design") and "method" in keys:
        return f'It is an option of a method: write method = {{name = "...", {typed} = ...}}.'
    if folded(typed) in ("m", "angle") and "Mx" in keys:
        return "Give the moment's components: Mx = M cos(angle) and My = M sin(angle)."
    if folded(typed) == "cover" and "edge" in keys:
        return "Give edge, the distance from the face to the centres of the bars."
    if folded(typed) == "study" and "output" in keys:
        return "This is a study file; run it with `fibersec study`."
    return suggest(typed, keys) if keys else "It takes no options."


def named_file(folder: Path, file: str) -> Path:
    """Return the path that a key `file` gives. Every key that names a file has that name."""
    if not file.replace("\u3000", " ").isprintable():
        raise InputError(f"file = {file!r} has a backslash, which is an escape in TOML; write / in its place.")
    return folder / file.strip().replace("\\", "/")  # a job written on Windows runs anywhere
