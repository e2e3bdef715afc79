"""The envelope of a cantilever's loops, and the points of its history where something happens."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fibersec._checks import Floats
from fibersec.analysis.events import LEFT_AT_FAILURE, cracking_strain
from fibersec.methods.first_yield import yield_strains
from fibersec.methods.strain_limit import StrainLimit
from fibersec.section.section import Section
from fibersec.solvers.paths import limit_table, strain_excesses

_AS_FAR = 0.99  # of the greatest drift so far: a cycle that turns beyond this repeats it
_FALLEN = 1 - 1e-3  # of a peak, for it to count as passed
_OPEN = 1e-7  # the strain at which concrete with no tensile strength counts as cracked


class CantileverEvent(NamedTuple):
    """A point of a cantilever's history at which an event happens.

    Attributes:
        step: The index of the given drift that the column is moving toward.
        drift: The drift at the event.
        M (N mm): The base moment.
        H (N): The horizontal force.
        part: The name of the part that reaches its limit. It is empty for other events.
    """

    step: int
    drift: float
    M: float
    H: float
    part: str = ""


class Envelope(NamedTuple):
    """The outline of a cantilever's loops, from the most negative drift to the most positive.

    Attributes:
        drift: The drift at each point.
        M (N mm): The base moment at each point.
        H (N): The horizontal force at each point.
    """

    drift: Floats
    M: Floats
    H: Floats


def on_envelope(drift: Floats, load: Floats) -> NDArray[np.intp]:
    """Return the steps that outline the positive side.

    They lie beyond all earlier drifts. Of those, the ones that still climb back to the outline are left out.
    """
    new = np.flatnonzero(drift > np.maximum.accumulate(np.append(0.0, drift[:-1])))
    kept = [np.zeros(1, np.intp)]
    for run in np.split(new, np.flatnonzero(np.diff(new) > 1) + 1) if len(new) else ():
        kept.append(run[np.argmax(load[run] >= min(load[kept[-1][-1]], load[run].max())) :])
    return np.concatenate(kept)


def strain_events(section: Section, planes: Floats) -> dict[str, tuple[float, str]]:
    """Return the fractional step at which each limit of strain is first reached, and by which part.

    `planes` has eps0, kx and ky for each step and station.
    """
    materials, limit = [part.material for part in section.parts], StrainLimit()
    cracks = [
        _OPEN if m.kind == "concrete" and cracking_strain(m) == math.inf else cracking_strain(m) for m in materials
    ]
    limits: dict[str, Sequence[tuple[float, float]]] = {
        "cracking": [(math.inf, strain) for strain in cracks],
        "first-yield": [yield_strains(material) for material in materials],
        "strain-limit": limit.strain_limits(section) if limit._applies(section) else [],
    }
    found = {}
    for name, pairs in limits.items():
        if not np.isfinite(pairs).any():
            continue
        excess, part = strain_excesses(section, limit_table(pairs), planes.reshape(-1, 3).T).reshape(2, len(planes), -1)
        if (past := excess.max(axis=1) >= 0).any():
            station = int(excess[i := int(past.argmax())].argmax())
            found[name] = _crossing(excess[:, station], i - 1, i), section.parts[int(part[i, station])].name
    return found


def peak_and_loss(drift: Floats, load: Floats, collapsed: bool) -> tuple[float | None, float | None]:
    """Return the step of the greatest load, if it is passed, and the fractional step at which 20% is first lost."""
    peaks, losses = [], []
    for side in (1.0, -1.0):
        x, y = side * drift, side * load
        turns = np.flatnonzero((x[1:-1] >= x[:-2]) & (x[1:-1] > x[2:])) + 1
        repeats = turns[(x[turns] > 0) & (x[turns] >= _AS_FAR * np.maximum.accumulate(x)[turns])]
        outline = on_envelope(x, y)[1:]
        if not len(outline) or y[outline].max() <= 0:
            continue
        steps = np.union1d(outline, repeats)
        top = int(steps[y[steps].argmax()])
        peaks.append((y[top], top, collapsed or bool((y[outline[outline > top]] < _FALLEN * y[top]).any())))
        level = LEFT_AT_FAILURE * np.maximum.accumulate(y[steps])
        if (lost := (y[steps] < level) & (level > 0)).any():
            i = int(lost.argmax())
            is_next = steps[i] - steps[i - 1] == 1
            losses.append(_crossing(level[i] - y, steps[i] - 1, steps[i]) if is_next else float(steps[i]))
    _, top, passed = max(peaks, default=(0.0, 0, False))
    return float(top) if passed else None, min(losses, default=None)


def _crossing(values: Floats, before: int, after: int) -> float:
    """Return the fractional step at which `values` rise through zero."""
    return 0.0 if before < 0 else float(before + values[before] / (values[before] - values[after]))
