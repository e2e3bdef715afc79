"""What a law may read of the material that it is made for."""

from __future__ import annotations

from typing import Any, Protocol, Self

from fibersec.materials.law import Law


class _Facts(Protocol):
    E: float
    law: Law
    given: dict[str, Any]

    def replace(self, **changes: Any) -> Self: ...


class SteelFacts(_Facts, Protocol):
    fy: float
    fu: float | None
    hardening: float
    fy_compression: float


class ConcreteFacts(_Facts, Protocol):
    fc: float
    eps0: float
