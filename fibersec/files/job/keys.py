"""What a job file's keys measure. A key has one dimension, in whichever table it stands."""

from __future__ import annotations

from typing import Any

from fibersec.files.units import Dimension

_KEYS: dict[Dimension, str] = {
    "length": "B D t tw r r_inner diameter radius points holes x y centre reference "
    "L Ly member_length member_length_y e e_bottom bow beam_depth core_depth height span tf panel_t",
    "stress": "fy fu fy_compression fy_flat E fc ft fl fl_effective stress",
    "force": "N",
    "moment": "Mx My",
    "angle": "angle na_angle bow_angle rotation sweep",
    "curvature": "curvature history amplitudes",
}
_DIMENSIONS = {key: dimension for dimension, keys in _KEYS.items() for key in keys.split()}

POINT_KEYS = frozenset({"points", "holes", "centre", "reference"})  # a table's `unit` applies to these
# Keys whose one value is a list. Under any other key, a list is several cases.
LIST_KEYS = POINT_KEYS | {"analysis", "bars", "parts", "strain", "stress", "curvature", "history", "amplitudes"}
_ENDINGS = {"length": "mm", "stress": "MPa", "force": "kN", "moment": "kNm", "angle": "deg", "curvature": "per_mm"}
_SCALES = {"kN": 1e3, "kNm": 1e6}


def key_dimension(key: str) -> Dimension | None:
    """Return the dimension of a key's value, or None for a ratio, a count or text."""
    return _DIMENSIONS.get(key)


def as_column(key: str, value: Any) -> tuple[str, Any]:
    """Return a key and its checked value as a result's column has them: ("N", 4.3e6) gives ("N_kN", 4300.0)."""
    ending = _ENDINGS.get(_DIMENSIONS.get(key, ""))
    if ending and isinstance(value, float):
        return f"{key}_{ending}", value / _SCALES.get(ending, 1.0)
    return key, value.label if hasattr(value, "label") else value if isinstance(value, float | int) else str(value)
