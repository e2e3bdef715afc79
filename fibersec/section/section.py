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
    """A cross-section that is made of any parts.

    For common sections, use a builder such as `rectangular_cft`. A section cannot be changed: `replace` and the
    `with_...` methods return a copy.

    Args:
        parts: The `Part` objects, from 1 to 1,000. They must not overlap, unless the inner part is embedded.
        reference (mm): The point from which x, y and moments are measured: "centroid" (of the gross area), "plastic"
            (where the squash load acts), or a point (x, y) as drawn.
        fibers: The approximate number of fibers in the mesh, up to 2,000,000.
        integration: How stresses are integrated: "fiber" on a mesh, or "exact" on the true boundary with no mesh.
        name: The name that is shown on drawings.

    Attributes:
        parts: The parts, each with a name. The area of an embedded part is cut out of the parts around it.
        reference (mm): The reference point (x, y), in the coordinates in which the parts were drawn.
        integration: "fiber" or "exact".
        name: The name that is shown on drawings.
        tube: The `shape` and the sizes `B`, `D`, `t`, `tw`, `r` and `r_inner` of a filled tube, in mm. It is None
            unless `rectangular_cft`, `circular_cft`, `filled_tube` or `tube` made the section.
        model: The label of the model that `with_model` applied, or None.

    Raises:
        InputError: If parts overlap, two parts have the same name, or an option is not valid.

    Warns:
        UnitsWarning: If the section is so small or so large that its sizes are probably not in mm.
        FibersecWarning: If an embedded part lies outside the other parts.

    Examples:
        >>> block = fs.Part(fs.shapes.rectangle(600, 600), fs.Concrete(40))
        >>> pipe = fs.Part(fs.shapes.ring(350, 9), fs.Steel(325), embedded=True)
        >>> section = fs.Section([block, pipe])
        >>> print(f"{section.properties.squash_load / 1e3:.0f} kN")
        17148 kN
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
        """The `Properties`: the area, the stiffness and the axial strengths, in total and by part."""
        return Properties(self.parts, self.reference)

    @property
    def outlines(self) -> tuple[Outline, ...]:
        """The `Outline` of each part, with coordinates in mm from the reference point."""
        return self._internals.outlines

    @cached_property
    def fibers(self) -> Fibers:
        """The mesh, as a `Fibers` object. It is built when it is first used."""
        rows = [self._internals.part_fibers(i) for i in range(len(self.parts))]
        x, y, area, initial = read_only(np.hstack(rows))
        part = read_only(np.repeat(np.arange(len(rows)), [r.shape[1] for r in rows]))
        return Fibers(x, y, area, part, initial)

    def part(self, name: str) -> Part:
        """Return one part by its name.

        Args:
            name: The name of the part, such as "tube" or "core".

        Returns:
            The `Part`.

        Raises:
            InputError: If the section has no part of that name.
        """
        by_name = {part.name: part for part in self.parts}
        if name not in by_name:
            raise InputError(f"The section has no part {name!r}. {suggest(name, by_name)}")
        return by_name[name]

    def forces(self, eps0: ArrayLike, kx: ArrayLike = 0.0, ky: ArrayLike = 0.0) -> tuple[Any, Any, Any]:
        """Return the forces for the plane of strain eps0 + kx·y + ky·x.

        The arguments may be numbers or arrays, which broadcast together. Initial strains are added to the plane.

        Args:
            eps0: The strain at the reference point, compression positive.
            kx (1/mm): The curvature about x. A positive value compresses the +y side.
            ky (1/mm): The curvature about y. A positive value compresses the +x side.

        Returns:
            The axial force `N` in N, and the moments `Mx` and `My` in N mm, as numbers or arrays.

        Raises:
            InputError: If a value is not finite, or the shapes of the arrays do not match.

        Examples:
            >>> section = fs.rectangular_cft(400, 400, 12, steel=fs.Steel(325), concrete=fs.Concrete(40))
            >>> N, Mx, My = section.forces(0.0005, kx=5e-6)
            >>> print(f"{N / 1e3:.0f} kN, {Mx / 1e6:.0f} kNm")
            4029 kN, 661 kNm
        """
        from fibersec.section.integrate import plane_sums

        N, Mx, My = plane_sums(self._internals, eps0, kx, ky, 3)
        return N, Mx, My

    def stiffness(self, eps0: ArrayLike, kx: ArrayLike = 0.0, ky: ArrayLike = 0.0) -> Floats:
        """Return the tangent stiffness ∂(N, Mx, My)/∂(eps0, kx, ky) at a plane of strain.

        The arguments may be numbers or arrays, which broadcast together.

        Args:
            eps0: The strain at the reference point, compression positive.
            kx (1/mm): The curvature about x. A positive value compresses the +y side.
            ky (1/mm): The curvature about y. A positive value compresses the +x side.

        Returns:
            An array whose last two axes are the 3 × 3 matrix, in N and mm.

        Raises:
            InputError: If a value is not finite, or the shapes of the arrays do not match.
        """
        from fibersec.section.integrate import plane_sums

        return np.moveaxis(plane_sums(self._internals, eps0, kx, ky, 9), 0, -1)[..., [[3, 4, 5], [4, 6, 7], [5, 7, 8]]]

    def stresses(self, strain: StrainField | ArrayLike) -> Floats:
        """Return the stress of each fiber for any field of strain.

        Args:
            strain: A function of x and y (in mm from the reference point), or an array whose last axis has one strain
                for each fiber. Initial strains are added to it.

        Returns:
            An array of stresses in MPa, in the order of `fibers`.

        Raises:
            InputError: If a strain is not finite, or the number of strains differs from the number of fibers.
        """
        from fibersec.section.integrate import fiber_stresses

        return fiber_stresses(self.fibers, self._internals.laws, strain)

    def integrate(self, strain: StrainField | ArrayLike) -> tuple[Any, Any, Any]:
        """Return the forces for any field of strain, summed on the mesh.

        Args:
            strain: A function of x and y (in mm from the reference point), or an array whose last axis has one strain
                for each fiber. Initial strains are added to it.

        Returns:
            The axial force `N` in N, and the moments `Mx` and `My` in N mm.

        Raises:
            InputError: If a strain is not finite, or the number of strains differs from the number of fibers.
        """
        force = self.stresses(strain) * self.fibers.area
        return force.sum(axis=-1), force @ self.fibers.y, force @ self.fibers.x

    def replace(self, **changes: Any) -> Section:
        """Return a copy with other options.

        Args:
            **changes: New values of `reference`, `fibers`, `integration` or `name`.

        Returns:
            A new `Section`.

        Raises:
            InputError: If another option is named, or a value is not valid.
        """
        for name in changes.keys() - self._options.keys():
            raise InputError(f"Section.replace cannot change {name!r}. {suggest(name, self._options)}")
        return self._copy(self.parts, self._options | changes, self.model)

    def with_materials(self, materials: Mapping[str, Material]) -> Section:
        """Return a copy in which the named parts have other materials.

        Args:
            materials: A `Steel` or a `Concrete` for each part that changes, by the part's name.

        Returns:
            A new `Section`.

        Raises:
            InputError: If a name is not that of a part, or a value is not a material.
        """
        return self._copy(self._changed_parts("material", materials), self._options, None)

    def with_initial_strain(self, strains: Mapping[str, float | StrainField]) -> Section:
        """Return a copy in which the named parts have an initial strain.

        Args:
            strains: The initial strain of each part that changes, by the part's name. Each is a number or a function of
                x and y, with compression positive; see `Part`.

        Returns:
            A new `Section`.

        Raises:
            InputError: If a name is not that of a part, or a value is neither a finite number nor a function.
        """
        return self._copy(self._changed_parts("initial_strain", strains), self._options, self.model)

    def with_prestress(
        self, stress: Mapping[str, float] | None = None, *, force: Mapping[str, float] | None = None
    ) -> Section:
        """Return a copy in which the named steel parts are prestressed.

        Give the prestress that acts while the concrete around the part has no strain, as it does before transfer. The
        elastic shortening of the section then lowers it. Subtract any loss by creep, shrinkage or relaxation first.

        Args:
            stress (MPa): The tensile stress of each part, by the part's name. It is positive.
            force (N): In place of a stress, the tensile force in the whole part. It is positive.

        Returns:
            A new `Section`, in which each named part has the initial strain that gives its prestress.

        Raises:
            InputError: If a part is concrete or has both a stress and a force, or if a prestress is negative or is not
                below the greatest stress of the part's law.

        Warns:
            UnitsWarning: If a prestress is below 2% of that greatest stress.
        """
        return self.with_initial_strain(prestrains(self.part, stress, force))

    def with_strain_limits(self, limits: Mapping[str, float | None]) -> Section:
        """Return a copy in which the named parts have their own limits under the strain-limit method.

        Args:
            limits: The strain limit of each part that changes, by the part's name. `math.inf` means no limit, and None
                restores the method's limit; see `Part`.

        Returns:
            A new `Section`.

        Raises:
            InputError: If a name is not that of a part, or a limit is not greater than zero.
        """
        return self._copy(self._changed_parts("strain_limit", limits), self._options, self.model)

    def with_model(self, model: Any) -> Section:
        """Return a copy whose laws are derived from its geometry, for a filled tube or for a core inside ties.

        Args:
            model: An object from `fibersec.models`, or a name: "sakino", "denavit-hajjar" or "calibrated" for a filled
                tube, and "mander" for a section with ties.

        Returns:
            A new `Section`. Its fy and fc are unchanged.

        Raises:
            InputError: If the model is not known, or does not apply to this section.

        Warns:
            RangeWarning: If the section is outside the range of the model.
        """
        from fibersec.section.models.registry import resolve_model

        require_own(chosen := resolve_model(model))
        split = self if (parts := chosen._split(self)) is None else self._copy(parts, self._options, None)
        return split._copy(split._changed_parts("material", chosen.materials(split)), self._options, chosen.label)

    def plot(self, ax: Axes | None = None, *, mesh: bool = False, dimensions: bool = True) -> Axes:
        """Draw the section to scale.

        Args:
            ax: The Matplotlib axes to draw on; a new figure by default.
            mesh: Whether to draw the cells of the fibers.
            dimensions: Whether to show the overall dimensions.

        Returns:
            The Matplotlib axes.
        """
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
