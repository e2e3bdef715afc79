"""What solvers need of a section, and users do not: its scale, its symmetry and its arrays for the kernels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numpy as np

from fibersec._checks import Floats
from fibersec._frozen import cached_property
from fibersec._row_group import current_group
from fibersec.geometry.outline import Outline
from fibersec.geometry.symmetry import mirrors as outline_mirrors
from fibersec.kernels.layout import Packed
from fibersec.materials.law import Law
from fibersec.section.packing import Layout, Mesh, part_edges
from fibersec.section.part import Part

T = TypeVar("T")


class Internals:
    """One section's working data. All of it is built on first use, and none is pickled.

    `size` is about the distance from the centroid to the boundary. `offset` leads from the reference point to
    the centroid, about which `mesh` is drawn.
    """

    def __init__(
        self, parts: tuple[Part, ...], mesh: Mesh, offset: tuple[float, float], size: float, meshed: bool, preset: bool
    ) -> None:
        self.parts, self.mesh, self.offset, self.size = parts, mesh, offset, size
        self.laws = [part.material.law for part in parts]
        self._meshed, self._is_preset = meshed, preset
        self._memos: dict[Any, Any] = {}

    def memo(self, key: Any, make: Callable[..., T], *arguments: Any) -> T:
        """Return `make(*arguments)`, which is computed once for each `key` and kept with the section."""
        if current_group():  # a method's options may vary, and then have no hash
            key, held = tuple(map(id, key)) if isinstance(key, tuple) else id(key), key
            self._memos["held", key] = held
        try:
            return self._memos[key]
        except KeyError:
            pass
        return self._memos.setdefault(key, make(*arguments))

    @cached_property
    def outlines(self) -> tuple[Outline, ...]:
        """Each part's outline, measured from the reference point."""
        return tuple(outline.moved(*self.offset) for outline in self.mesh.outlines)

    def cells(self) -> list[Floats]:
        """Return each fiber's polygon, for drawing."""
        return [cell + self.offset for cell in self.mesh.cells()]

    def part_fibers(self, index: int) -> Floats:
        """Return the rows x, y, area and initial strain of one part's fibers."""
        x, y, area = self.mesh.by_part[index]
        x, y = x + self.offset[0], y + self.offset[1]
        return np.array([x, y, area, self.parts[index].initial_strain_at(x, y)])

    def on_mesh(self, laws: Sequence[Law]) -> bool:
        """Whether these laws are integrated on fibers. No mesh resolves a step, so a law with one is not."""
        return self._meshed and not any(law._features.has_step for law in laws)

    @cached_property
    def _fiber_layout(self) -> Layout:
        fibers = [self.part_fibers(i) for i in range(len(self.parts))]
        return Layout(list(map(part_edges, self.parts, self.outlines)), fibers)

    @cached_property
    def exact_layout(self) -> Layout:
        # A strain field has no boundary integral, so its part is meshed even under exact integration.
        fibers = [self.part_fibers(i) if callable(p.initial_strain) else None for i, p in enumerate(self.parts)]
        return Layout(list(map(part_edges, self.parts, self.outlines)), fibers)

    @cached_property
    def unstrained_layout(self) -> Layout:
        """The true boundaries with no initial strain, for methods in which that plays no part."""
        if not any(part.initial_strain for part in self.parts):
            return self.exact_layout
        parts = [part.replace(initial_strain=0.0) for part in self.parts]
        return Layout(list(map(part_edges, parts, self.outlines)), [None] * len(parts))

    @cached_property
    def packed(self) -> Packed:
        """The section as kernels read it, with its own laws."""
        return self.pack(self.laws)

    def pack(self, laws: Sequence[Law]) -> Packed:
        """Return the section as kernels read it, with other laws."""
        return (self._fiber_layout if self.on_mesh(laws) else self.exact_layout).with_laws(laws)

    def strips(self, angle: float, laws: Sequence[Law] | None = None) -> Packed | None:
        """Return the mesh merged into strips, if the section is symmetric about the direction `angle`.

        The neutral axis is then at `angle` too, and must be held there. None means no such short cut.
        """
        if angle % 45 or not self.on_mesh(laws or self.laws):
            return None
        if (layout := self.memo(("strips", angle % 180), self._fiber_layout.strips, angle, self.size)) is None:
            return None
        return layout.with_laws(laws) if laws else self.memo(("own strips", angle % 180), layout.with_laws, self.laws)

    @cached_property
    def mirrors(self) -> tuple[bool, bool]:
        """Whether the section is unchanged by x → -x, and by y → -y, about its reference point."""
        if any(callable(part.initial_strain) for part in self.parts):
            return False, False
        # The walls of a preset tube are symmetric about its centre.
        centred = self._is_preset and not any(self.offset) and not any(part.embedded for part in self.parts)
        in_x, in_y = zip(*([(True, True)] if centred else map(outline_mirrors, self.outlines)), strict=True)
        return all(in_x), all(in_y)

    def is_mirror(self, angle: float) -> bool:
        """Whether the section is its own image in the plane of bending at `angle`, if that is along x or y."""
        return not angle % 90 and self.mirrors[bool(angle % 180)]
