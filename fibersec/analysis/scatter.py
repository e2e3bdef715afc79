"""The range in which a laboratory test would fall, about a prediction of the calibrated model.

`python -m validation intervals` writes scatter.json, from errors that are cross-validated by series.
"""

from __future__ import annotations

import functools
import json
import math
from collections.abc import Mapping
from pathlib import Path
from statistics import NormalDist
from typing import Any

import numpy as np

from fibersec._checks import Floats, finite, warn
from fibersec.errors import InputError, RangeWarning
from fibersec.section.models.base import slenderest_wall
from fibersec.section.models.calibrated import Calibrated
from fibersec.section.section import Section

RECORD = Path(__file__).with_name("scatter.json")
LEVELS = 0.005, 0.025, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.975, 0.995  # of the quantiles in the record
REPORTED = 0.9
_STUB_TO_LONG, _FULLY_ECCENTRIC = (3.0, 6.0), 0.1  # L/D and e/D, over which one group of tests gives way to the next


def has_interval(section: Section) -> bool:
    """Tell whether tests have shown how far this section's results may be off."""
    return section.model == Calibrated.name


def ratio_range(section: Section, level: float, groups: Mapping[str, float], record: Any = None) -> tuple[float, float]:
    """Return the bounds of test over predicted strength. `groups` weighs the groups of tests that are like this one."""
    if not has_interval(section):
        raise InputError(
            "An interval is known only for the calibrated model, whose errors were measured; "
            'analyse section.with_model("calibrated").'
        )
    if not 0 < (level := finite("level", level)) <= 2 * LEVELS[-1] - 1:
        raise InputError(f"level = {level:g} must be above 0 and at most 0.99; give 0.9 for 90% of tests.")
    if any(part.embedded for part in section.parts):
        warn(
            "The interval comes from tests of tubes with nothing but concrete inside, and this tube has other parts.",
            RangeWarning,
        )
    assert section.tube is not None
    record, z = record or _record(), NormalDist().inv_cdf
    own = record["shapes"][section.tube.shape]
    errors = sum(weight * np.array(own["quantiles"][group]) for group, weight in groups.items())
    low, middle, high = np.interp([z(0.5 - level / 2), 0.0, z(0.5 + level / 2)], list(map(z, LEVELS)), errors)
    wider = record["allowance"] * thinness(features(section), own)
    return math.exp(middle + wider * (low - middle)), math.exp(middle + wider * (high - middle))


def column_groups(section: Section, L: float, e: float) -> dict[str, float]:
    """Return the weights of the groups of tests that are like a pinned column."""
    assert section.tube is not None
    depth = min(section.tube.B, section.tube.D)
    long, eccentric = float(np.interp(L / depth, _STUB_TO_LONG, (0.0, 1.0))), min(e / (_FULLY_ECCENTRIC * depth), 1.0)
    return {"stub": (1 - long) * (1 - eccentric), "long concentric": long * (1 - eccentric), "eccentric": eccentric}


def features(section: Section) -> Floats:
    """Return what places a tube among the tests."""
    assert section.tube is not None
    width, t = slenderest_wall(section.tube)
    strengths = (section.part(name).material.compressive_strength for name in ("tube", "core"))
    return np.log([max(section.tube.B, section.tube.D), width / t, *strengths])


def thinness(place: Floats, tests: Mapping[str, Any]) -> float:
    """Return the factor on the interval's width. It grows with Mahalanobis's distance from the middle of the tests."""
    offset = place - tests["mean"]
    distance = offset @ np.linalg.solve(tests["covariance"], offset)
    return math.sqrt((1 + tests["growth"] * distance) / (1 + tests["growth"] * len(place)))


@functools.cache
def _record() -> Any:
    return json.loads(RECORD.read_bytes())
