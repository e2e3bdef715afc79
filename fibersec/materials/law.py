"""A stress-strain curve as data: a table of polynomial pieces."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Annotated, Any, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats, choice, finite, finite_array, positive, warn
from fibersec._dimensions import (
    STRESS,
    Strains,
    Stresses,
)
from fibersec._frozen import Frozen, cached_property, read_only
from fibersec._row_group import current_group
from fibersec._tabular import frame_of
from fibersec._varying import stacked, varies, wrapped
from fibersec.errors import InputError, UnitsWarning
from fibersec.kernels.layout import BUCKET_STRAIN, BUCKETS, C0, C1, C2, C3, ORIGIN, UPPER
from fibersec.materials.features import Features, find_features
from fibersec.materials.tabulate import JUMP_WIDTH, MOST_PIECES, tabulate, tabulate_each
from fibersec.materials.varying_law import VaryingLaw

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

# Far beyond any material's life: a sloping line that has no end of its own ends here.
FAR_STRAIN = 1.0


class Law(Frozen):
    """A stress-strain curve, with stress in MPa and compression positive.

    Make a law with `Law.from_points` or `Law.from_function`, and give it to a material as `law=`. This constructor
    takes the cubic pieces themselves, and does not check them.

    Beyond its first and its last strain, a law keeps its end stress. The stress does not drop to zero there. Calling a
    law, as in `law(0.002)`, is the same as `law.stress(0.002)`.

    Args:
        start: The strain at which the first piece begins.
        pieces: The pieces in order of strain, each as (end strain, origin, c0, c1, c2, c3). In a piece the stress is c0
            + c1 d + c2 d² + c3 d³, where d is the strain minus the origin.
        name: The name in legends and reports.

    Attributes:
        name: The name in legends and reports.

    Examples:
        >>> law = fs.Law.from_points([0, 0.002, 0.004], [0, 40, 34])
        >>> print(f"{law.stress(0.003):.1f} MPa")
        37.0 MPa
        >>> concrete = fs.Concrete(40, law=law)
    """

    name: str
    _pieces: Floats

    def __init__(self, start: float, pieces: Iterable[Sequence[float]], name: str = "custom") -> None:
        """Join cubic pieces (end strain, origin, c0, c1, c2, c3), the first of which begins at `start`."""
        rows = list(pieces)
        below, above = _plateaus(start, rows[0], rows[-1])
        self._set(name=name, _pieces=read_only(np.array([below, *rows, above], dtype=np.float64)))

    @classmethod
    def from_points(
        cls,
        strain: Strains,
        stress: Stresses,
        *,
        beyond: Annotated[str, ("hold", "extend")] = "hold",
        name: str = "points",
    ) -> Law:
        """Return a law of straight lines through given points.

        The curve must pass through (0, 0). A curve that starts at (0, 0) carries no tension.

        Args:
            strain: The strains in increasing order, from tension (negative) to compression (positive). A repeated
                strain makes a jump in stress.
            stress (MPa): The stress at each strain, compression positive.
            beyond: The stress outside the points: "hold" keeps the end stress, and "extend" continues the end slope. An
                extended line that falls stops at zero stress.
            name: The name in legends and reports.

        Returns:
            A `Law`.

        Raises:
            InputError: If the lists differ in length, the strains do not increase, the curve does not pass through (0,
                0), or its stresses have the opposite sign to its strains.

        Warns:
            UnitsWarning: If the strains are too large to be ratios, or the stresses too large to be in MPa.
        """
        strains, stresses = finite_array("strain", strain), finite_array("stress", stress)
        if strains.ndim != 1 or strains.shape != stresses.shape or not 2 <= len(strains) <= MOST_PIECES:
            raise InputError(
                f"A law needs two lists of equal length, with 2 to {MOST_PIECES:,} values; "
                f"strain has shape {strains.shape} and stress {stresses.shape}."
            )
        steps = np.diff(strains)
        if (steps < 0).any() or not steps.any():
            i = int(np.argmin(steps)) + 1
            raise InputError(
                f"strain[{i}] = {strains[i]:g} does not rise from {strains[i - 1]:g}; "
                "list the points from tension to compression (compression is positive)."
            )
        points = list(zip(strains.tolist(), stresses.tolist(), strict=True))
        if choice("beyond", beyond, ("hold", "extend")) == "extend":
            points = [*_extension(points[1], points[0]), *points, *_extension(points[-2], points[-1])]
        return _checked(polyline(points, name), float(np.abs(strains).max()))

    @classmethod
    def from_function(
        cls,
        function: Callable[[Any], Any],
        start: float = -0.1,
        stop: float = 0.1,
        *,
        kinks: Iterable[float] = (),
        tolerance: float = 1e-6,
        name: str = "function",
    ) -> Law:
        """Return a law that tabulates a function of strain.

        Outside the range from `start` to `stop`, the law keeps its end stress.

        Args:
            function: A function that takes a strain and returns the stress in MPa, with compression positive. It may
                take floats or arrays.
            start: The least strain of the table.
            stop: The greatest strain of the table.
            kinks: The strains of any kinks and jumps. They are found automatically, but listing them gives fewer
                pieces.
            tolerance: The greatest error of the table, as a fraction of the largest stress.
            name: The name in legends and reports.

        Returns:
            A `Law`.

        Raises:
            InputError: If `start` is not below `stop`; or if the function fails, is not finite, needs too many pieces,
                does not pass through (0, 0), or has the opposite sign to the strain.

        Warns:
            UnitsWarning: If the strains are too large to be ratios, or the stresses too large to be in MPa.

        Examples:
            >>> import numpy as np
            >>> law = fs.Law.from_function(lambda strain: 325 * np.tanh(strain / 0.0016))
            >>> print(f"{law.stress(0.002):.1f} MPa")
            275.7 MPa
        """
        start, stop = finite("start", start), finite("stop", stop)
        if start >= stop:
            raise InputError(f"start = {start:g} must be below stop = {stop:g}; compression is positive.")
        if not callable(function):
            raise InputError(f"function = {function!r:.60} cannot be called; give stress as f(strain).")
        cuts = finite_array("kinks", list(kinks) if np.iterable(kinks) else kinks).ravel().tolist()
        pieces = tabulate(function, start, stop, cuts, positive("tolerance", tolerance))
        return _checked(cls(start, pieces, name), max(-start, stop))

    def stress(self, strain: ArrayLike) -> Any:
        """Return the stress at a strain.

        Args:
            strain: A strain or an array of strains, compression positive.

        Returns:
            The stress in MPa, with the shape of `strain`.

        Raises:
            InputError: If a strain is not a finite number.
        """
        d, p = self._locate(strain)
        return p[..., C0] + d * (p[..., C1] + d * (p[..., C2] + d * p[..., C3]))

    __call__ = stress

    def tangent(self, strain: ArrayLike) -> Any:
        """Return the tangent modulus at a strain. At a kink, it is the slope on the compression side.

        Args:
            strain: A strain or an array of strains, compression positive.

        Returns:
            The slope in MPa, with the shape of `strain`.

        Raises:
            InputError: If a strain is not a finite number.
        """
        d, p = self._locate(strain)
        return p[..., C1] + d * (2 * p[..., C2] + 3 * d * p[..., C3])

    @property
    def breakpoints(self) -> Floats:
        """The strains at which pieces meet, from the first point to the last."""
        return self._pieces[:-1, UPPER]

    def to_frame(self, start: float | None = None, stop: float | None = None) -> pd.DataFrame:
        """Return points on the curve, including every breakpoint in the range.

        Args:
            start: The least strain; by default `-stop`, or -0.15 `stop` if the law carries little tension.
            stop: The greatest strain; by default three times the last breakpoint, but from 0.005 to 0.02.

        Returns:
            A pandas `DataFrame` with the columns `strain` and `stress_MPa`.

        Raises:
            InputError: If `start` is not below `stop`.
        """
        strain = self._samples(start, stop)
        return frame_of({"strain": strain, STRESS.column("stress"): self.stress(strain)})

    def plot(
        self,
        ax: Axes | None = None,
        *,
        start: float | None = None,
        stop: float | None = None,
        label: str | None = None,
    ) -> Axes:
        """Draw the curve. To compare laws, pass the returned axes to the `plot` of another law.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            start: The least strain; by default `-stop`, or -0.15 `stop` if the law carries little tension.
            stop: The greatest strain; by default three times the last breakpoint, but from 0.005 to 0.02.
            label: The text in the legend; the law's name by default.

        Returns:
            The Matplotlib axes.

        Raises:
            InputError: If `start` is not below `stop`.
        """
        from fibersec.plots.style import output_curve

        strain = self._samples(start, stop)
        return output_curve(ax, out.STRAIN, strain, out.STRESS, self.stress(strain), label=label or self.name)

    def __repr__(self) -> str:
        first, last = self.breakpoints[[0, -1]]
        return f"Law({self.name!r}, strain {first:g} to {last:g}, end stresses held beyond)"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Law) and np.array_equal(self._pieces, other._pieces)

    def __hash__(self) -> int:
        return hash((self._pieces + 0.0).tobytes())

    def _stretched(self, factor: float) -> Law:
        """Return the law with each stress at `factor` times its strain."""
        pieces = self._pieces[1:-1] * [factor, factor, 1.0, 1 / factor, factor**-2, factor**-3]
        return Law(factor * self._pieces[0, UPPER], pieces.tolist(), self.name)

    def _ramped(self, width: float) -> Law:
        """Return the law with each upward jump spread over a strain of `width`."""
        rows, breaks = self._pieces.tolist(), self.breakpoints
        rising = np.diff(self.stress(breaks)) > 1e-3 * np.abs(self.stress(breaks)).max()
        for jump in breaks[:-1][rising & (np.diff(breaks) < 4 * JUMP_WIDTH)].tolist():
            low, high = jump - width / 2, jump + width / 2
            below, above = self.stress([low, high]).tolist()
            kept = [row for row in rows if row[UPPER] < low]
            ramp = [high, low, below, (above - below) / width, 0.0, 0.0]
            rows = [*kept, [low, *rows[len(kept)][ORIGIN:]], ramp, *(row for row in rows if row[UPPER] > high)]
        return Law(rows[0][UPPER], rows[1:-1], self.name)

    def _locate(self, strain: ArrayLike) -> tuple[Floats, Floats]:
        strains = finite_array("strain", strain, copy=False)
        pieces = self._pieces[np.searchsorted(self.breakpoints, strains, side="right")]
        return strains - pieces[..., ORIGIN], pieces

    def _samples(self, start: float | None, stop: float | None) -> Floats:
        breaks = self.breakpoints
        stop = min(max(3 * breaks[-1], 0.005), 0.02) if stop is None else finite("stop", stop)
        if start is None:
            start = -stop if self.stress(-stop) < -0.2 * abs(self.stress(stop)) else -0.15 * stop
        if finite("start", start) >= stop:
            raise InputError(f"start = {start:g} must be below stop = {stop:g}; compression is positive.")
        return np.union1d(np.linspace(start, stop, 401), breaks[(breaks > start) & (breaks < stop)])

    @cached_property
    def _features(self) -> Features:
        return find_features(self._pieces)

    @cached_property
    def _buckets(self) -> NDArray[np.uint16]:
        # A bucket starts a little early, so that rounding in the kernel cannot skip a piece.
        place = (1 + self.breakpoints / (np.abs(self.breakpoints) + BUCKET_STRAIN)) * (BUCKETS / 2)
        return np.searchsorted(place + 0.01, np.arange(BUCKETS + 1)).astype(np.uint16)


def bounded(strain: Floats) -> Floats:
    """Return strains, with NaN where no limit bounds the curvature."""
    return np.where(np.abs(strain) < FAR_STRAIN, strain, np.nan)


def polyline(points: Sequence[tuple[float, float]], name: str) -> Law:
    """Return the law of straight lines through trusted (strain, stress) points."""
    pieces = []
    end = points[0][0]
    for (e0, s0), (e1, s1) in itertools.pairwise(points):
        if e1 <= end and s1 == s0:
            continue
        # A jump becomes a very steep line: solvers need a continuous law.
        e0, end = end, max(e1, end + JUMP_WIDTH)
        slope = (s1 - s0) / (end - e0)
        # Expanding about the strain nearest zero keeps small stresses free of cancellation.
        origin = min(max(0.0, e0), end)
        stress = s1 if origin == end else (s0 * end - s1 * e0) / (end - e0) if origin != e0 else s0
        pieces.append((end, origin, stress, slope, 0.0, 0.0))
    return law_of(points[0][0], pieces, name)


def law_of(start: float, pieces: Sequence[Sequence[float]], name: str) -> Law:
    """Return `Law(start, pieces, name)`, for numbers that may vary from row to row."""
    if not varies([[start], *pieces]):
        return Law(start, pieces, name)
    below, above = _plateaus(start, pieces[0], pieces[-1])
    return cast(Law, VaryingLaw(stacked([below, *pieces, above]), name))


def tabulated_law(
    function: Callable[[Any], Any],
    start: float,
    stop: float,
    kinks: Sequence[float],
    tolerance: float,
    name: str,
    last_piece: Sequence[float] | None = None,
) -> Law:
    """Return the law of a trusted function, whose constants may vary from row to row. `last_piece` continues it."""
    if not (group := current_group()):
        pieces = tabulate(function, start, stop, kinks, tolerance)
        return Law(start, [*pieces, last_piece] if last_piece else pieces, name)
    rows, counts = tabulate_each(function, start, stop, kinks, tolerance)
    if last_piece:
        rows, counts = np.insert(rows, np.cumsum(counts), stacked([last_piece])[:, 0], axis=0), counts + 1
    ends = np.cumsum(counts)
    first, last = (list(map(wrapped, rows[i].T)) for i in (np.minimum(ends - counts, len(rows) - 1), ends - 1))
    below, above = stacked(_plateaus(start, first, last)).transpose(1, 0, 2)
    tables = np.repeat(above[:, None], counts.max() + 2, axis=1)
    tables[:, 0], owners = below, np.repeat(np.arange(group.count), counts)
    tables[owners, np.arange(len(rows)) - (ends - counts)[owners] + 1] = rows
    return cast(Law, VaryingLaw(tables, name))


def _plateaus(start: float, first: Sequence[float], last: Sequence[float]) -> list[Sequence[float]]:
    """Return the constant pieces that lie below a law's first piece and above its last."""
    below = (start, start, _cubic(first, start), 0.0, 0.0, 0.0)
    return [below, (math.inf, last[UPPER], _cubic(last, last[UPPER]), 0.0, 0.0, 0.0)]


def _cubic(piece: Sequence[float], strain: float) -> float:
    d = strain - piece[ORIGIN]
    return piece[C0] + d * (piece[C1] + d * (piece[C2] + d * piece[C3]))


def _extension(inner: tuple[float, float], end: tuple[float, float]) -> list[tuple[float, float]]:
    (e0, s0), (e1, s1) = inner, end
    if s1 == 0 or e1 == e0 or abs(e1) >= FAR_STRAIN:
        return []
    slope, far = (s1 - s0) / (e1 - e0), math.copysign(FAR_STRAIN, e1 - e0)
    stress = s1 + slope * (far - e1)
    return [(far, stress) if stress * s1 > 0 else (e1 - s1 / slope, 0.0)]


def _checked(law: Law, reach: float) -> Law:
    stresses = law.stress(law.breakpoints)
    largest = float(np.abs(stresses).max())
    if abs(law.stress(0.0)) > 1e-5 * largest:
        raise InputError(
            f"The law gives {law.stress(0.0):g} MPa at zero strain; make it pass through (0, 0). "
            "For prestress, use a part's initial_strain."
        )
    if largest > 0 and (stresses * np.sign(law.breakpoints)).max() <= 0:
        raise InputError("The law's stress has the opposite sign to its strain; make both positive in compression.")
    if reach > FAR_STRAIN:
        warn(f"The law reaches a strain of {reach:g}. Strains are ratios, not % or ‰.", UnitsWarning)
    if largest > 1e6:
        warn(f"The law reaches a stress of {largest:g}. Stresses are in MPa, not Pa.", UnitsWarning)
    return law
