"""Methods by name."""

from __future__ import annotations

import functools
import pkgutil
from typing import Any

from fibersec._checks import choice
from fibersec.errors import InputError
from fibersec.methods.base import Method

METHODS = {
    "strain-limit": "strain_limit:StrainLimit",
    "plastic": "plastic:Plastic",
    "simple-superposition": "simple_superposition:SimpleSuperposition",
    "fujinaga": "fujinaga:Fujinaga",
    "allowable-short": "allowable:AllowableShort",
    "allowable-long": "allowable:AllowableLong",
    "first-yield": "first_yield:FirstYield",
    "peak": "peak:Peak",
    "aij": "codes.aij:AIJ",
    "aisc360": "codes.aisc360:AISC360",
    "ec4": "codes.ec4:EC4",
    "aci318": "codes.aci318:ACI318",
    "ec2": "codes.ec2:EC2",
}


def method_class(name: str) -> type[Method]:
    """Return the class of the method called `name`."""
    return pkgutil.resolve_name(f"{__package__}.{METHODS[choice('method', name, METHODS)]}")


@functools.cache
def _default(name: str) -> Method:
    return method_class(name)()


def resolve_method(method: Any) -> Method:
    """Return what a `method=` argument stands for."""
    if isinstance(method, str):
        return _default(method)
    if not isinstance(method, Method):
        raise InputError(
            f"method = {method!r:.60} is not a method; give a name such as 'plastic', "
            "or an object such as fibersec.methods.StrainLimit(eps_cu=0.003)."
        )
    return method
