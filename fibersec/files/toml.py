"""TOML as people save it: any encoding, and full-width or typographic characters outside the quotes."""

from __future__ import annotations

import re
import tomllib
from pathlib import Path
from typing import Any

from fibersec._checks import warn
from fibersec.errors import InputError
from fibersec.files.atomic import PathLike
from fibersec.files.numbers import decimal_mark, plain, split_number
from fibersec.files.tables.headers import is_number
from fibersec.files.text import read_text

MOST_BYTES = 16 * 2**20

_TOKEN = re.compile(
    r'''(?P<kept>"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|\#.*)'''
    r"""|[“”„＂"](?P<double>[^“”＂"\n]*)[“”＂"]|[‘’＇](?P<single>[^‘’＇\n]*)[‘’＇]|＃(?P<comment>.*)|[^\x00-\x7f]"""
)
# The usual slips, each with its remedy. The first that fits the line is shown.
_SLIPS = (
    (r'=\s*"[^"]*\\', "Write a path with / in place of \\, or put it in single quotes."),
    (r"=\s*[-+]?\d+(,\d+)+(\.\d+)?\s*(#|$)", "Write numbers with a decimal point and no commas, as in 12.5 or 205000."),
    (r"[=\[,]\s*[-+]?(\.\d|\d+\.\s*([,\]#]|$))", "A decimal point needs a digit on each side, as in 0.5 or 12.0."),
    (r"=\s*[-+]?0\d", "Write the number with no leading zero."),
    (r"=\s*(?i:true|false)\b", "Write true or false in lower case."),
    (r"=\s*(#|$)", "Give the key a value, or remove the line."),
    (
        r"""=\s*\[?\s*(?:[-+]?[\d.,]+\s*)?[^\s\d.,"'\[\]{}#+-]""",
        'Text, and a number with a unit, need quotes: "4300 kN".',
    ),
    (r"^\s*[^\x00-\x7f][^=]*=", "A key that is not in Latin letters needs quotes."),
    (r"^\s*\w+\s*:", "Write key = value."),
)


def read_toml(path: PathLike) -> dict[str, Any]:
    """Return the content of a user's TOML file."""
    if Path(path).suffix.lower() in (".csv", ".tsv", ".xlsx"):
        raise InputError(
            f"{path} is a table, where a job file is needed. `fibersec COMMAND --help` shows what goes where."
        )
    text = read_text(path, most_bytes=MOST_BYTES)
    _review_decimals(text, path)
    try:
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            text = _TOKEN.sub(_in_ascii, text)
            return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explained(str(error), text, path)) from None
    except (RecursionError, ValueError):
        raise InputError(
            f"{path} is not a job file: it nests too deeply, or holds a number that is too long."
        ) from None


def _review_decimals(text: str, path: PathLike) -> None:
    """Warn where one value has a decimal comma, since another such as "4.300 kN" may then mean thousands."""
    quoted = [token[0][1:-1] for token in _TOKEN.finditer(text) if token["kept"] and token[0][0] != "#"]
    values = [value for value in quoted if re.search(r"\d[.,]\d", value) and is_number(value)]
    if comma := next((value for value in values if decimal_mark(value) == ","), None):
        for value in values:
            if (read := split_number(value)) and read != split_number(value, ","):
                warn(
                    f'{path}: "{comma}" has a decimal comma, but "{value}" is read as {read[0]:g}. Use decimal points.'
                )


def _in_ascii(token: re.Match[str]) -> str:
    if token.lastgroup == "kept":
        return token[0]
    if token.lastgroup is None:
        return " " if token[0].isspace() else plain(token[0]).replace("、", ",")
    return {"double": '"{}"', "single": "'{}'", "comment": "#{}"}[token.lastgroup].format(token[token.lastgroup])


def _explained(message: str, text: str, path: PathLike) -> str:
    lines = text.rstrip().split("\n")
    place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)", message)
    number = min(int(place[1]), len(lines)) if place and place[1] else len(lines)
    line, fault = lines[number - 1].strip(), message[: place.start()] if place else message
    if fault.startswith(("Cannot declare", "Cannot overwrite")):
        remedy = "This key or table is given twice; keep one. Each analysis begins with [[analysis]]."
    else:
        general = f"{fault}; look for a missing quote, comma or bracket here or just above."
        remedy = next((remedy for slip, remedy in _SLIPS if re.search(slip, line)), general)
    return f"{path}, line {number}: `{line:.80}` is not valid TOML. {remedy}"
