"""A state's stresses, for the page. Stress varies only across the neutral axis, so each part is one gradient."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from fibersec.analysis.stress_view import StressView
from fibersec.section.section import Section

_SAMPLES = 33
_CHORD = 0.06  # radians: on the page, arcs then look true


def outlines_of(section: Section) -> list[dict[str, Any]]:
    """Return each part's rings of points, in mm from the reference point."""
    return [
        {"name": part.name, "kind": part.material.kind, "rings": [ring.round(2) for ring in outline.points(_CHORD)]}
        for part, outline in zip(section.parts, section.outlines, strict=True)
    ]


def gradients_of(view: StressView) -> dict[str, Any]:
    """Return each part's stress along a line across its neutral axis, and the range of each kind of material."""
    gradients, axes, scales = [], [], {"steel": 0.0, "concrete": 0.0}
    section = view.section
    for part, outline, (eps0, kx, ky), law in zip(section.parts, section.outlines, view.planes, view.laws, strict=True):
        slope, turn = math.hypot(kx, ky), math.atan2(ky, kx)
        ux, uy, start = math.sin(turn), math.cos(turn), eps0 + part.initial_strain_at(np.zeros(1), np.zeros(1))[0]
        low, high = -outline.reach(-ux, -uy), outline.reach(ux, uy)
        kinks = (law.breakpoints - start) / slope if slope else np.zeros(0)
        depths = np.union1d(np.linspace(low, high, _SAMPLES), kinks[(low < kinks) & (kinks < high)])
        stress, kind = law.stress(start + slope * depths), part.material.kind
        line = [low * ux, low * uy, high * ux, high * uy]
        gradients.append({"line": line, "offsets": (depths - low) / (high - low), "stress": stress})
        scales[kind] = max(scales[kind], part.material.compressive_strength, float(np.abs(stress).max()))
        if slope and low < -eps0 / slope < high:
            axes.append((round(-eps0 / slope * ux, 3), round(-eps0 / slope * uy, 3), round(uy, 6), round(-ux, 6)))
    return {"gradients": gradients, "axes": list(dict.fromkeys(axes)), "scales": scales}
