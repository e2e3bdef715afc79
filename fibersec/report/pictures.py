"""Which pictures a job gets. Listing them draws nothing, and does not load Matplotlib."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from fibersec import _outputs as out
from fibersec._dimensions import FORCE, LENGTH, shown_in
from fibersec._label import label_with_units
from fibersec._outputs import Output
from fibersec.jobs.solve import Outcome, Solved, SolvedJob
from fibersec.section.section import Section

if TYPE_CHECKING:
    from matplotlib.axes import Axes

T = TypeVar("T")

MOST_PICTURES = 12  # of one analysis
_MOST_CURVES = 7  # on one picture: as many as there are colours
_MOST_STRESS_MAPS, _MOST_SHAPES = 4, 3
_LAW_STRAINS = {"steel": (-0.02, 0.02), "concrete": (-0.001, 0.01)}


class Picture(NamedTuple):
    """A picture that is not yet drawn."""

    caption: str
    draw: Callable[[Axes], object]
    projection: str | None = None


def pictures_of(solved: SolvedJob) -> dict[str, list[Picture]]:
    """Return the pictures of the section, of its laws and of each analysis, by the start of their files' names."""
    section = solved.job.section
    pictures = {"section": [Picture("The section, to scale", section.plot)]}
    pictures["laws"] = [Picture("The stress-strain laws", functools.partial(_draw_laws, section))]
    with shown_in(solved.job.units):
        return pictures | {outcome.stem: _of_analysis(outcome) for outcome in solved.outcomes if outcome.solved}


def file_names(stem: str, pictures: Sequence[Picture]) -> list[str]:
    """Return the file of each picture that is drawn."""
    return [f"{stem}{f'-{i}' * (len(pictures) > 1)}.png" for i in range(1, min(len(pictures), MOST_PICTURES) + 1)]


def render(picture: Picture, units: str) -> bytes:
    """Return the picture as a PNG, in "SI" or "US" units."""
    from fibersec.plots.style import as_png

    with shown_in(units):
        return as_png(picture.draw, picture.projection)


def _of_analysis(outcome: Outcome) -> list[Picture]:
    """Curves that take a label share a picture. Any other result gets its own."""
    if own := _BY_KIND.get(outcome.first.kind):
        return own(outcome.solved)
    takes_label = "label" in inspect.signature(outcome.solved[0].result.plot).parameters
    return _overlaid(outcome.solved) if takes_label else _one_each(outcome.solved)


def _one_each(solved: Sequence[Solved], projection: str | None = None) -> list[Picture]:
    return [Picture(each.label, each.result.plot, projection) for each in solved]


def _overlaid(solved: Sequence[Solved]) -> list[Picture]:
    def draw(group: Sequence[Solved], ax: Axes) -> None:
        for each in group:
            each.result.plot(ax, label=each.label or None)

    return [Picture("", functools.partial(draw, group)) for group in _in_groups(solved)]


def _scattered(labelled: Sequence[tuple[str, Any]], X: Output, Y: Output) -> list[Picture]:
    """Return pictures of two outputs of many results, with a marker for each label."""
    series: dict[str, list[Any]] = {}
    for label, result in labelled:
        series.setdefault(label, []).append((X.of(result), Y.of(result)))

    def draw(labels: Sequence[str], ax: Axes) -> None:
        from fibersec.plots import style

        for label in labels:
            x, y = zip(*series[label], strict=True)
            style.output_curve(ax, X, x, Y, y, label=label, **style.marker_style(ax))
        ax.update_datalim([(0.0, 0.0)])
        ax.autoscale_view()
        # Among the points, a legend's marker would pass for one of them.
        style.legend(ax, loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=2)

    return [Picture("", functools.partial(draw, labels)) for labels in _in_groups(list(series))]


def _in_groups(curves: Sequence[T]) -> list[Sequence[T]]:
    return [curves[i : i + _MOST_CURVES] for i in range(0, len(curves), _MOST_CURVES)]


def _strengths(solved: Sequence[Solved]) -> list[Picture]:
    if len(solved) <= _MOST_STRESS_MAPS:
        return _one_each(solved)
    named = [(label_with_units(each.case.chosen_method()), each.result) for each in solved]
    # Draw against whichever varies more: the axial force, or the direction.
    if len({result.N for _, result in named}) >= len({result._direction() for _, result in named}):
        return _scattered([(f"{method}, {r._direction()}", r) for method, r in named], out.M, out.AXIAL_FORCE)
    return _scattered([(f"{method}, N = {FORCE.words(r.N, '.0f')}", r) for method, r in named], out.ANGLE, out.M)


def _checks(solved: Sequence[Solved]) -> list[Picture]:
    def draw(method: str, checks: Sequence[Any], ax: Axes) -> None:
        from fibersec.plots.response import draw_load_cases

        loads, capacities = np.array([((one.N, one.Mx, one.My), one.capacity) for one in checks]).transpose(1, 2, 0)
        draw_load_cases(ax, loads, np.array([one.status for one in checks]), method, capacities)

    by_method: dict[str, list[Any]] = {}
    for each in solved:
        by_method.setdefault(each.values["method"], []).append(each.result)
    return [Picture("", functools.partial(draw, *group)) for group in by_method.items()]


def _columns(solved: Sequence[Solved]) -> list[Picture]:
    shapes = solved if len(solved) <= _MOST_SHAPES else ()
    return _overlaid(solved) + [Picture(each.label, each.result.plot_shape) for each in shapes]


def _cantilevers(solved: Sequence[Solved]) -> list[Picture]:
    return [
        Picture(each.label, functools.partial(each.result.plot, force=force))
        for each in solved
        for force in (False, True)[: 1 + (len(solved) <= _MOST_SHAPES)]
    ]


def _solid_panels(solved: Sequence[Solved]) -> list[Picture]:
    return [
        Picture(each.label, draw)
        for each in solved
        for draw in (each.result.plot, each.result.plot_compression)[: 1 + (each.result.core_Q_max > 0)]
    ]


def _column_strengths(solved: Sequence[Solved]) -> list[Picture]:
    results = [each.result for each in solved]
    named = [(f"L = {LENGTH.words(r.L)}, {r.angle:g}°, end ratio {r.end_ratio:g}", r) for r in results]
    return _scattered(named, *results[0]._axes)


_BY_KIND: dict[str, Callable[[Sequence[Solved]], list[Picture]]] = {
    "properties": lambda solved: [],  # every report draws the section
    "strength": _strengths,
    "surface": functools.partial(_one_each, projection="3d"),
    "check": _checks,
    "cantilever": _cantilevers,
    "column": _columns,
    "column-strength": _column_strengths,
    "solid-panel": _solid_panels,
}


def _draw_laws(section: Section, ax: Axes) -> None:
    """Draw the parts' laws, with steel and concrete side by side."""
    from fibersec.plots.style import shortened

    sheet: Any = ax.figure
    ax.remove()
    sheet.set_size_inches(8.4, 3.2)
    kinds = [kind for kind in _LAW_STRAINS if any(part.material.kind == kind for part in section.parts)]
    for kind, panel in zip(kinds, sheet.subplots(1, len(kinds), squeeze=False)[0], strict=True):
        users: dict[Any, list[str]] = {}
        for part in section.parts:
            if part.material.kind == kind:
                users.setdefault(part.material.law, []).append(part.name)
        start, stop = _LAW_STRAINS[kind]
        for law, names in users.items():
            label = f"{', '.join(names[:3])}{', …' * (len(names) > 3)}: {law.name}"
            law.plot(panel, start=start, stop=stop, label=shortened(label, 56))
