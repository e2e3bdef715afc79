"""The method of one row of a table, with the options that the row's columns give it."""

from __future__ import annotations

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from fibersec._checks import warn
from fibersec.files.tables.headers import Field, key
from fibersec.jobs.section_table import fields_for
from fibersec.jobs.spec.tables import keys_of
from fibersec.methods.base import Method
from fibersec.methods.codes.ec4 import EC4
from fibersec.methods.strain_limit import StrainLimit

METHOD_FIELD = Field("method", None, place=("analysis", "method"))
# These go to the analysis if it has such a key, and else to its method.
OPTION_FIELDS = (
    *fields_for(
        "analysis",
        EC4,
        L="KL Lk Lcr length effective_length buckling_length 座屈長さ | Le Lx KLx",
        Ly="KLy",
        **dict.fromkeys(("member_length", "member_length_y", "end_ratio", "end_ratio_y"), ""),
    ),
    *fields_for("analysis", StrainLimit, eps_cu="εcu | ecu"),
)


def fitted(method: Any, options: Mapping[str, Any], others: Sequence[Method], unused: Collection[str]) -> Method:
    """Return the method with the row's lengths and strain limit, where it has such options.

    `others` are the further methods of the same row, and `unused` the keys of the columns that are not read.
    """
    own = keys_of(method.__class__)
    for name in (name for name in options if name not in own):
        if name == "L":
            warn(f"L is not used by the {method.name} method, which gives the strength of the section alone.")
        elif not any(hasattr(other, name) for other in others):
            warn(f"{name} is not used by the {method.name} method; leave it empty, or choose a method that has it.")
    for name in (name for name in own if key(name) in unused):
        warn(f'The column {name!r} is not used; write the option as "{method.name}({name}=...)".')
    taken = {name: value if type(value) is bool else value + 0.0 for name, value in options.items() if name in own}
    for name in (name for name in taken if getattr(method, name) not in (own[name].default, taken[name])):
        warn(f"The method has its own {name}, but the value in the column {name} is used.")
    return dataclasses.replace(method, **taken) if taken else method
