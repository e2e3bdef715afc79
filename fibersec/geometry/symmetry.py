"""Mirror symmetry of outlines."""

from __future__ import annotations

import math

from fibersec.geometry.discs import Discs, WithDiscs
from fibersec.geometry.outline import Outline


def mirrors(outline: Outline) -> tuple[bool, bool]:
    """Return whether the outline is unchanged by x → -x, and by y → -y.

    A symmetric outline with unsymmetric vertices reads as unsymmetric, which costs only time.
    """
    if outline._is_centred:
        return True, True
    if isinstance(outline, WithDiscs):
        in_x, in_y = zip(*map(_of_discs, outline.sets), *([mirrors(outline.base)] if outline.base else []), strict=True)
        if all(in_x + in_y) or len(outline.sets) == 1:  # else one set may be the image of another
            return all(in_x), all(in_y)
    grain = 1e-9 * math.sqrt(outline.area)
    # Mirroring also reverses an edge, which leaves its signed radius as it was.
    edges = {
        (round(x0 / grain), round(y0 / grain), round(x1 / grain), round(y1 / grain), round(radius / grain))
        for x0, y0, x1, y1, _, _, radius in outline._edge_rows
    }
    return (
        all((-x1, y1, -x0, y0, radius) in edges for x0, y0, x1, y1, radius in edges),
        all((x1, -y1, x0, -y0, radius) in edges for x0, y0, x1, y1, radius in edges),
    )


def _of_discs(discs: Discs) -> tuple[bool, bool]:
    if discs.mirrors:
        return discs.mirrors
    grain = 1e-9 * max(abs(value) for centre in discs.centres for value in centre) or 1.0
    centres = {(round(x / grain), round(y / grain)) for x, y in discs.centres}
    return all((-x, y) in centres for x, y in centres), all((x, -y) in centres for x, y in centres)
