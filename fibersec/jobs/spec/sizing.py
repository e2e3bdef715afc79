"""The [sizing] table: the candidates of `fibersec size`, and how to choose among them."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import GetJsonSchemaHandler

from fibersec._checks import non_negative
from fibersec._dimensions import STRESS
from fibersec.errors import InputError
from fibersec.jobs.spec.materials import CONCRETE, STEEL
from fibersec.jobs.spec.sections import SIZES, TUBES, section_spec
from fibersec.jobs.spec.tables import METHOD, Key, Listing, Spec, Tables, spec_of, tag
from fibersec.jobs.spec.values import ListOf, Quantity, Schema, Value

# The keys of a candidate, and the table of the job that each goes to.
CANDIDATE_KEYS = dict.fromkeys(("shape", "designation", "grade", *SIZES), "section") | {"fy": "steel", "fc": "concrete"}


class _Price(Value):
    """One price, or a price for each strength of the material."""

    def read(self, key: str, given: Any) -> float | dict[float, float]:
        if not isinstance(given, Mapping):
            return non_negative(key, Quantity().read(key, given))
        if not given or any(isinstance(price, Mapping) for price in given.values()):
            raise InputError(f'{key} = {given!r:.60} must give a price for each strength, as in {{"36" = 120}}.')
        return {Quantity(STRESS).read(key, own): self.read(key, price) for own, price in given.items()}  # type: ignore[misc]

    def schema(self, handler: GetJsonSchemaHandler) -> Schema:
        price = {"type": "number", "minimum": 0}
        return {"anyOf": [price, {"type": "object", "additionalProperties": price, "minProperties": 1}]}


PRICE = _Price()


def _candidates() -> None:
    """Candidate sections. Lists and ranges give every combination. The keys replace those of the job's own tables."""


@functools.cache
def _candidate_specs() -> list[type[Spec]]:
    keys = section_spec("").keys | section_spec(TUBES[0]).keys | STEEL.spec().keys | CONCRETE.spec().keys
    keys |= tag("shape", TUBES)
    own = {name: Key(keys[name].value, None, keys[name].description) for name in CANDIDATE_KEYS}
    return [spec_of("Candidates", _candidates, own, Listing)]


CANDIDATES = Tables(_candidate_specs, is_list=True)


@dataclass
class SizingTable:
    """The candidate sections of `fibersec size`, and how to choose among them.

    Args:
        candidates: The candidate sections, as tables of designations or of shapes and sizes.
        method: The definition of strength; by default the method of the job's analyses, or else strain-limit.
        steel_price: The price of a tonne of steel, or a table with a price for each `fy`. With prices, the cheapest
            candidate is chosen. By default the candidate with the least steel is chosen.
        concrete_price: The price of a cubic metre of concrete, or a table with a price for each `fc`.
        beyond_scope: Whether a candidate outside the scope of the design code may be chosen.
        together: The keys whose lists are paired entry by entry, such as ["t", "r"]. By default every combination is
            tried.
    """

    candidates: Annotated[Any, CANDIDATES] = None
    method: Annotated[Any, METHOD] = None
    steel_price: Annotated[Any, PRICE] = None
    concrete_price: Annotated[Any, PRICE] = None
    beyond_scope: bool = False
    together: Annotated[Any, ListOf(Value())] = None


SIZING = Tables.of("Sizing", SizingTable)
