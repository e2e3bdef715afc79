"""Stress on a section, and strain and stress through its depth."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import ListedColormap, Normalize
from numpy.typing import NDArray

from fibersec import _outputs as out
from fibersec._checks import Floats
from fibersec._dimensions import LENGTH, STRESS
from fibersec._outputs import Output
from fibersec.plots.section import section_axes
from fibersec.plots.style import GREY, INK, axes, figure, head, legend, line_style, literal, shortened

_LIGHT_ORANGES = ListedColormap(colormaps["Oranges"](np.linspace(0, 0.75, 128)))  # black strokes show on all of it
_DEPTH = Output("depth", LENGTH, "Distance across the neutral axis")


def draw_stress_map(
    ax: Axes | None,
    cells: Sequence[Floats],
    stress: Floats,
    is_steel: NDArray[np.bool_],
    rings: Sequence[Floats],
    planes: Floats,
    title: str,
) -> Axes:
    """Colour the cells, with one scale for steel and one for concrete, and draw each plane's zero line."""
    ax, length = section_axes(ax, title), out.X.on_axis
    stress, rings, planes = out.STRESS.on_axis(stress), list(map(length, rings)), planes / [1, length(1), length(1)]
    # Both scales darken toward compression, so grey print still tells it from tension.
    for name, chosen, colours in (("Concrete", ~is_steel, "Oranges"), ("Steel", is_steel, "cividis_r")):
        if chosen.any():
            values = stress[chosen]
            scale = Normalize(min(values.min(), 0.0), max(values.max(), 1e-3))
            shapes = [length(cells[i]) for i in np.flatnonzero(chosen).tolist()]
            fill = PolyCollection(shapes, array=values, cmap=colours, norm=scale, edgecolors="face", linewidths=0.4)
            fill.set_snap(False)  # or only the square cells move to whole pixels, leaving gaps
            ax.add_collection(fill)
            ax.figure.colorbar(
                fill, ax=ax, shrink=0.8, pad=0.02, label=f"{name} stress ({STRESS.unit().symbol}, compression +)"
            )
    ax.add_collection(LineCollection(rings, colors=INK, linewidths=0.5))
    points = np.concatenate(rings)
    low, high = points.min(axis=0), points.max(axis=0)
    gap = 0.06 * (high - low).max()
    label = "neutral axis"
    for eps0, kx, ky in planes:
        strain = eps0 + points @ [ky, kx]
        if strain.min() < 0 < strain.max():
            foot = -eps0 * np.array([ky, kx]) / (kx * kx + ky * ky)
            ahead = foot + gap * np.array([kx, -ky]) / np.hypot(kx, ky)
            ax.axline(tuple(foot), tuple(ahead), color=INK, linestyle="--", linewidth=1.1, label=label)
            label = "_"
    ax.set_xlim(low[0] - gap, high[0] + gap)
    ax.set_ylim(low[1] - 2.6 * gap, high[1] + gap)
    legend(ax, loc="lower center", borderaxespad=0.1)
    return ax


def draw_profiles(profiles: Sequence[tuple[str, Floats, Floats | None, Floats]], title: str) -> tuple[Axes, Axes]:
    """Draw (name, depth, strain, stress) of each part. A strain of None is unbounded."""
    sheet = figure()
    head(sheet, title)
    left, right = sheet.subplots(1, 2, sharey=True)
    axes(left, out.STRAIN.axis_label, _DEPTH.axis_label)
    axes(right, out.STRESS.axis_label, "")
    for name, depth, strain, stress in profiles:
        style, depth, stress = line_style(right), _DEPTH.on_axis(depth), out.STRESS.on_axis(stress)
        right.plot([0, *stress, 0], [depth[0], *depth, depth[-1]], label=literal(shortened(name, 28)), **style)
        right.fill_betweenx(depth, stress, color=style["color"], alpha=0.12, linewidth=0)
        if strain is not None:
            left.plot([0, *out.STRAIN.on_axis(strain), 0], [depth[0], *depth, depth[-1]], **style)
    if left.lines:
        left.axvline(0, color=GREY, linewidth=0.7)
    else:
        left.set_xticks([])
        left.text(0.5, 0.5, "Fully plastic:\nthe strain is unbounded", ha="center", transform=left.transAxes)
    right.axvline(0, color=GREY, linewidth=0.7)
    legend(right)
    return left, right


def draw_principal_compression(
    ax: Axes | None, y: Floats, z: Floats, stress: Floats, direction: Floats, title: str
) -> Axes:
    """Colour the cells between the lines `y` and `z` by their stress, with a stroke along each one's direction."""
    y, z, stress = out.Y.on_axis(y), out.Y.on_axis(z), out.STRESS.on_axis(stress)
    ax = axes(ax, out.Y.axis_label, Output("z", LENGTH, "Height in the panel").axis_label, title)
    fill = ax.pcolormesh(y, z, stress, cmap=_LIGHT_ORANGES, vmin=0.0)
    ax.figure.colorbar(fill, ax=ax, pad=0.02, label=f"Principal compressive stress ({STRESS.unit().symbol})")
    centres = np.stack(np.meshgrid((y[1:] + y[:-1]) / 2, (z[1:] + z[:-1]) / 2), axis=-1)
    reach = direction * (0.45 * np.diff(y).min() * stress / max(stress.max(), 1e-9))[..., None]
    strokes = np.stack([centres - reach, centres + reach], axis=-2).reshape(-1, 2, 2)
    ax.add_collection(LineCollection(list(strokes), colors=INK, linewidths=1.2))
    ax.set_aspect("equal")
    return ax
