"""The cross-section: parts, a reference point, and a way to integrate."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fibersec import _outputs as out
from fibersec._checks import Floats, choice, count, finite_array, suggest, warn
from fibersec._frozen import Frozen, cached_property, read_only
from fibersec._row_group import require_own
from fibersec._varying import sqrt
from fibersec.errors import InputError, UnitsWarning
from fibersec.geometry.outline import Outline
from fibersec.materials.material import Material
from fibersec.section.assembly import assemble
from fibersec.section.form import Form
from fibersec.section.internals import Internals
from fibersec.section.packing import Fibers, Mesh
from fibersec.section.part import Part, StrainField
from fibersec.section.prestress import prestrains
from fibersec.section.properties import Properties
from fibersec.section.tube_sizes import Tube

if TYPE_CHECKING:
    from matplotlib.axes import Axes

DEFAULT_FIBERS = 2400
MOST_FIBERS = 2_000_000

Reference = str | Sequence[float]


class Section(Frozen):
    """A cross-section of any parts.

    `reference` is the point that x, y and moments are measured from: "centroid" (of the gross area),
    "plastic" (where the squash load acts), or (x, y) as drawn. `integration` is "fiber", on a mesh of
    about `fibers` cells, or "exact", on the true boundary with no mesh.
    """

    parts: tuple[Part, ...]
    reference: tuple[float, float]
    integration: str
    name: str
    tube: Tube | None
    model: str | None
    _form: Form | None
    _options: dict[str, Any]
    _internals: Internals

    def __init__(
        self,
        parts: Iterable[Part],
        *,
        reference: Reference = "centroid",
        fibers: int = DEFAULT_FIBERS,
        integration: str = "fiber",
        name: str = "",
    ) -> None:
        options = {"reference": reference, "fibers": fibers, "integration": integration, "name": name}
        self._build(assemble(parts), options, None, None)
        self._warn_about_size()

    @classmethod
    def _of_preset(
        cls, parts: tuple[Part, ...], options: dict[str, Any], tube: Tube | None = None, form: Form | None = None
    ) -> Section:
        """Build from parts that are known not to overlap."""
        section = cls.__new__(cls)
        section._build(parts, options, tube, None, form)
        section._warn_about_size()
        return section

    def _build(
        self,
        parts: tuple[Part, ...],
        options: dict[str, Any],
        tube: Tube | None,
        model: str | None,
        form: Form | None = None,
    ) -> None:
        target = count("fibers", options["fibers"], 1, MOST_FIBERS)
        gross = Properties(parts, (0.0, 0.0))
        centre = _snapped(gross.centroid, (0.0, 0.0), gross.area)
        outlines = [part.outline.moved(-centre[0], -centre[1]) for part in parts]
        centred = Properties(parts, centre) if any(centre) else gross
        size = sqrt(2 * (centred.Ix + centred.Iy) / centred.area)
        self._set(parts=parts, tube=tube, model=model, name=str(options["name"]), _options=options, _form=form)
        self._set(integration=choice("integration", options["integration"], ("fiber", "exact")))
        self._set(reference=_reference_point(options["reference"], centre, gross))
        offset, preset = (centre[0] - self.reference[0], centre[1] - self.reference[1]), tube and tube.shape != "other"
        self._set(
            _internals=Internals(parts, Mesh(outlines, target), offset, size, self.integration == "fiber", bool(preset))
        )

    def _warn_about_size(self) -> None:
        if not 3 < (size := self._internals.size) < 2e4:
            warn(
                f"The section is only about {2 * size:.2g} mm across. Lengths are in mm, not m."
                if size <= 3
                else f"The section is about {size / 500:.3g} m across. Lengths are in mm.",
                UnitsWarning,
            )

    @cached_property
    def properties(self) -> Properties:
        """Area, stiffness and axial strengths, in total and by part."""
        return Properties(self.parts, self.reference)

    @property
    def outlines(self) -> tuple[Outline, ...]:
        """Each part's outline, measured from the reference point."""
        return self._internals.outlines

    @cached_property
    def fibers(self) -> Fibers:
        """The mesh, which is built on first use."""
        rows = [self._internals.part_fibers(i) for i in range(len(self.parts))]
        x, y, area, initial = read_only(np.hstack(rows))
        part = read_only(np.repeat(np.arange(len(rows)), [r.shape[1] for r in rows]))
        return Fibers(x, y, area, part, initial)

    def part(self, name: str) -> Part:
        """Return the part called `name`."""
        by_name = {part.name: part for part in self.parts}
        if name not in by_name:
            raise InputError(f"The section has no part {name!r}. {suggest(name, by_name)}")
        return by_name[name]

    def forces(self, eps0: ArrayLike, kx: ArrayLike = 0.0, ky: ArrayLike = 0.0) -> tuple[Any, Any, Any]:
        """Return N, Mx, My for strain = eps0 + kx·y + ky·x. Numbers or arrays broadcast together."""
        from fibersec.section.integrate import plane_sums

        N, Mx, My = plane_sums(self._internals, eps0, kx, ky, 3)
        return N, Mx, My

    def stiffness(self, eps0: ArrayLike, kx: ArrayLike = 0.0, ky: ArrayLike = 0.0) -> Floats:
        """Return the tangent ∂(N, Mx, My)/∂(eps0, kx, ky); its last two axes are the 3 × 3 matrix."""
        from fibersec.section.integrate import plane_sums

        return np.moveaxis(plane_sums(self._internals, eps0, kx, ky, 9), 0, -1)[..., [[3, 4, 5], [4, 6, 7], [5, 7, 8]]]

    def stresses(self, strain: StrainField | ArrayLike) -> Floats:
        """Return each fiber's stress. `strain` is a function of x and y, or one strain a fiber."""
        from fibersec.section.integrate import fiber_stresses

        return fiber_stresses(self.fibers, self._internals.laws, strain)

    def integrate(self, strain: StrainField | ArrayLike) -> tuple[Any, Any, Any]:
        """Return N, Mx, My for any strain field, on the mesh. Initial strains are added to it."""
        force = self.stresses(strain) * self.fibers.area
        return force.sum(axis=-1), force @ self.fibers.y, force @ self.fibers.x

    def replace(self, **changes: Any) -> Section:
        """Return a copy with another `reference`, `fibers`, `integration` or `name`."""
        for name in changes.keys() - self._options.keys():
            raise InputError(f"Section.replace cannot change {name!r}. {suggest(name, self._options)}")
        return self._copy(self.parts, self._options | changes, self.model)

    def with_materials(self, materials: Mapping[str, Material]) -> Section:
        """Return a copy in which the named parts have other materials."""
        return self._copy(self._changed_parts("material", materials), self._options, None)

    def with_initial_strain(self, strains: Mapping[str, float | StrainField]) -> Section:
        """Return a copy in which the named parts have an initial strain: a number or a function of x, y."""
        return self._copy(self._changed_parts("initial_strain", strains), self._options, self.model)

    def with_prestress(
        self, stress: Mapping[str, float] | None = None, *, force: Mapping[str, float] | None = None
    ) -> Section:
        """Return a copy in which the named parts are prestressed, by a tensile `stress` or a whole `force`.

        Both are positive, and are those while the concrete around the part has no strain, as before transfer.
        The section's own shortening then lowers them. Take any loss by creep, shrinkage or relaxation off first.
        """
        return self.with_initial_strain(prestrains(self.part, stress, force))

    def with_strain_limits(self, limits: Mapping[str, float | None]) -> Section:
        """Return a copy in which the named parts have their own limit under the strain-limit method; see `Part`."""
        return self._copy(self._changed_parts("strain_limit", limits), self._options, self.model)

    def with_model(self, model: Any) -> Section:
        """Return a copy whose laws are derived from its geometry: for a tube and its core, or for a core in ties."""
        from fibersec.section.models.registry import resolve_model

        require_own(chosen := resolve_model(model))
        split = self if (parts := chosen._split(self)) is None else self._copy(parts, self._options, None)
        return split._copy(split._changed_parts("material", chosen.materials(split)), self._options, chosen.label)

    def plot(self, ax: Axes | None = None, *, mesh: bool = False, dimensions: bool = True) -> Axes:
        """Draw the section to scale, with its mesh if asked."""
        from fibersec.plots.section import draw_section

        regions = [(p.name, p.material.kind, o.points()) for p, o in zip(self.parts, self.outlines, strict=True)]
        return draw_section(
            ax, regions, self._internals.cells() if mesh else None, self.name, dimensions, self._notes()
        )

    def __repr__(self) -> str:
        title = f"{self.name!r}, " if self.name else ""
        parts = ", ".join(f"{part.name} {part.outline.area:.6g} mm²" for part in self.parts)
        model = f", model {self.model}" if self.model else ""
        return f"Section({title}{parts}{model}, {self.integration} integration)"

    def _repr_png_(self) -> bytes:
        from fibersec.plots.style import as_png

        return as_png(self.plot)

    def __getstate__(self) -> dict[str, Any]:
        return {
            "parts": self.parts,
            "options": self._options,
            "tube": self.tube,
            "model": self.model,
            "form": self._form,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._build(**state)

    def _changed_parts(self, argument: str, by_name: Mapping[str, Any]) -> tuple[Part, ...]:
        if not isinstance(by_name, Mapping):
            raise InputError(f"Give the {argument} by part, as in {{{self.parts[0].name!r}: ...}}.")
        changed = {name: self.part(name).replace(**{argument: value}) for name, value in by_name.items()}
        return tuple(changed.get(part.name, part) for part in self.parts)

    def _copy(self, parts: tuple[Part, ...], options: dict[str, Any], model: str | None) -> Section:
        copy = Section.__new__(Section)
        copy._build(parts, options, self.tube, model, self._form)
        if copy._internals.mesh.target == self._internals.mesh.target and len(parts) == len(self.parts):
            copy._internals.mesh = self._internals.mesh
        return copy

    def _notes(self) -> str:
        if self.tube is None:
            return ""
        tube = self.tube
        sizes = {"t": tube.t, "tw": tube.tw != tube.t and tube.tw, "r": tube.shape == "rectangular" and tube.r}
        return ", ".join(f"{name} = {out.X.on_axis(size):.4g}" for name, size in sizes.items() if size)


def internals(section: Section) -> Internals:
    """Return what solvers need of a section. The rest of fibersec reaches it through this function alone."""
    return section._internals


def form_of(section: Section) -> Form | None:
    """Return what the builder of a reinforced, encased or double-skin section recorded."""
    return section._form


def require_section(section: Any) -> Section:
    """Return `section` if it is one."""
    if not isinstance(section, Section):
        raise InputError(
            f"section is a {type(section).__name__}; give a Section, such as rectangular_cft(...) returns."
        )
    return section


def _snapped(point: tuple[float, float], to: tuple[float, float], area: float) -> tuple[float, float]:
    """Remove rounding noise from a centroid, so that a symmetric section stays exactly symmetric."""
    x, y = (a if abs(a - b) > 1e-12 * sqrt(area) else b for a, b in zip(point, to, strict=True))
    return x, y


def _reference_point(reference: Reference, centre: tuple[float, float], gross: Properties) -> tuple[float, float]:
    if isinstance(reference, str):
        plastic = choice("reference", reference, ("centroid", "plastic")) == "plastic"
        return _snapped(gross.plastic_centroid, centre, gross.area) if plastic else centre
    point = finite_array("reference", reference)
    if point.shape != (2,):
        raise InputError(f"reference = {reference!r:.60} must be 'centroid', 'plastic' or a point (x, y).")
    return float(point[0]), float(point[1])
