"""The [section] table: the keys that every shape takes, and the section that they describe."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from fibersec._checks import suggest, warn
from fibersec._dimensions import FORCE, LENGTH, STRESS
from fibersec._label import argument_types, parts_of
from fibersec._row_group import require_own
from fibersec._varying import is_close
from fibersec.errors import InputError
from fibersec.jobs.spec.materials import Materials
from fibersec.jobs.spec.raw import as_table, as_tables, at, folded, known_keys, look_up
from fibersec.jobs.spec.regions import PROFILE, read_profile
from fibersec.jobs.spec.reinforcement import BARS, TIES, Host
from fibersec.jobs.spec.shapes import SHAPES, Shape, designated
from fibersec.jobs.spec.small_sizes import warn_of_small_sizes
from fibersec.jobs.spec.tables import MODEL, REQUIRED, Spec, Tables, keys_of, spec_of, tag
from fibersec.jobs.spec.values import ByName, Point, Quantity, is_bare
from fibersec.materials.material import Concrete, Steel
from fibersec.section.bars import Ties
from fibersec.section.part import Part
from fibersec.section.section import DEFAULT_FIBERS, Section

TUBES = ("rectangular", "square", "circular")
SIZES = ("B", "D", "t", "tw", "r", "r_inner")
_DESIGNATED = Shape(designated)
_REFERENCE = Point(words=("centroid", "plastic"))


def build_section(job: Mapping[str, Any], folder: Path = Path()) -> Section:
    """Return the section that a job's tables describe. A drawing's path starts from `folder`."""
    data, materials = look_up(job, "section"), Materials(job)
    if data is None:
        raise InputError("the job has no [section] table; `fibersec init` writes an example job.")
    with at("[section]"):
        name = shape_name(as_table(data))
        spec, shape = section_spec(name), SHAPES.get(name, _DESIGNATED)
        # A tube may restate a size that it already has, as a table's row must where shapes share the columns.
        spare = [key for key in SIZES if key not in spec.keys and name in (*TUBES, "")]
        data = known_keys(data, [*spec.keys, *spare] if spare else spec.keys)
        table = spec.read({key: value for key, value in data.items() if key not in spare})
        section = _section(shape, table, materials, folder, **table.given(keys_of(_section)))
        if not name or data.keys() & spare:
            _require_agreement(section, data, spare)
    warn_of_small_sizes(section, [key for key, value in data.items() if is_bare(value)])
    for place in materials.unused():
        warn(f"{place} is not used by any part of the section.")
    return section


def exact_by_default(section: Any, integration: str = "exact") -> Any:
    """Return a [section] table that is integrated exactly, as tables and studies are, unless it asks for fibers."""
    if not isinstance(section, Mapping) or look_up(section, "integration") is not None:
        return section
    return {**section, "integration": integration if look_up(section, "fibers") is None else "fiber"}


def shape_name(data: Mapping[str, Any]) -> str:
    """Return which of `SHAPES` a [section] table has, or nothing for a designation."""
    if look_up(data, "designation") is not None:
        return ""
    if (shape := look_up(data, "shape")) is None and look_up(data, "parts") is None:
        raise InputError(f'shape is missing; give {", ".join(SHAPES)}, or designation = "BCR295 400x400x12".')
    return "polygon" if shape is None else shape_called(shape)


def shape_called(word: Any) -> str:
    """Return the name of the shape that a word stands for, such as "rectangular" for "RHS"."""
    if isinstance(word, str) and word in SHAPES:
        return word
    for name, shape in SHAPES.items():
        if folded(str(word)).strip(".") in (folded(name), *shape.words.split()):
            return name
    if isinstance(word, str) and any(map(str.isdigit, word)):
        raise InputError(f'shape = {word!r:.60} is not known. For a trade name write designation = "{word:.60}".')
    raise InputError(f"shape = {word!r:.60} is not known. {suggest(word, SHAPES)}")


def section_spec(name: str) -> type[Spec]:
    """Return the model of a [section] table, for one of `SHAPES` or for a designation."""
    return _spec(name, SHAPES.get(name, _DESIGNATED))


@functools.cache
def _spec(name: str, shape: Shape) -> type[Spec]:
    words = [name, *shape.words.split()] if name else TUBES
    keys = tag("shape", words, REQUIRED if name not in ("", "polygon") else name or None) | keys_of(shape.function)
    keys |= {key: more for key, more in (keys_of(shape.also) if shape.also else {}).items() if key not in keys}
    takes = _arguments(shape)[0] if name else {"profile"}
    keys |= {key: own for key, own in keys_of(_section).items() if key in takes or key not in ("ties", "profile")}
    return spec_of(f"{(name or 'designated').title().replace('-', '')}Section", shape.function, keys)


SECTION = Tables(lambda: map(section_spec, [*SHAPES, ""]), lambda data: section_spec(shape_name(data)))


def _section(
    shape: Shape,
    table: Spec,
    materials: Materials,
    folder: Path,
    /,
    name: str = "",
    bars: Annotated[Any, BARS] = None,
    ties: Annotated[Any, TIES] = None,
    profile: Annotated[Any, PROFILE] = None,
    model: Annotated[Any, MODEL] = None,
    initial_strain: Annotated[Any, ByName(Quantity())] = None,
    prestress: Annotated[Any, ByName(Quantity(STRESS))] = None,
    prestress_force: Annotated[Any, ByName(Quantity(FORCE))] = None,
    strain_limit: Annotated[Any, ByName(Quantity())] = None,
    reference: Annotated[Any, _REFERENCE] = "centroid",
    integration: Annotated[str, ("fiber", "exact")] = "fiber",
    fibers: int = DEFAULT_FIBERS,
) -> Section:
    """Return the section of any shape, with its bars, model and initial strains.

    Args:
        name: The name of the section, which is shown on its drawing.
        bars: Groups of bars. Their area is subtracted from the concrete.
        ties: The ties around the bars. The "mander" model computes the confinement from them.
        profile: The steel shape that is embedded in the concrete.
        model: A matched set of laws that is computed from the section. By default each material keeps its own law.
        initial_strain: An initial strain for each named part, for example from a preload or from shrinkage.
        prestress: A tensile stress for each named part. It is the stress when the surrounding concrete has no strain.
        prestress_force: The prestress of each named part, given as the tensile force in the whole part.
        strain_limit: A limiting strain for each named part, for the strain-limit method. By default the method's own
            limits apply.
        reference: The point about which moments are taken: the centroid, the plastic centroid, or [x, y] in the
            coordinates in which the section is drawn.
        integration: "fiber" sums the stress over a mesh, and "exact" integrates it over the true shape. In a study, a
            table or sizing, the default is "exact" unless `fibers` is given.
        fibers: The approximate number of fibers in the mesh.
    """
    unit, groups = getattr(table, "unit", None), []
    takes, filling = _arguments(shape)
    B, D = (getattr(table, side, None) if "ties" in takes else None for side in "BD")
    host = Host(materials, unit, B, D, "steel" in filling or "ties" not in takes)
    for i, group in enumerate(as_tables(bars), start=1):
        with at(f"[[section.bars]] {i}"):
            called = "bars" if i == 1 else f"bars {i}"
            groups.append(group if isinstance(group, Part) else BARS.spec().read(group).build(host, called))
    point = reference if isinstance(reference, str) else _REFERENCE.placed("reference", reference, unit)
    options: dict[str, Any] = {"reference": point, "integration": integration, "fibers": fibers} | (
        {"name": name} if name else {}
    )
    if ties is not None:
        with at("[section.ties]"):
            options["ties"] = ties if isinstance(ties, Ties) else TIES.spec().read(ties).build(host)
    if profile is not None:
        with at("[section.profile]"):
            options["profile"] = read_profile(profile)
    elif shape is SHAPES["encased"]:
        raise InputError("profile is missing; add [section.profile], with the D, B, tw and tf of an I shape.")
    section = _of_shape(shape, table, materials, folder, options | {"bars": groups})
    if model is not None:
        section = section.with_model(model)
        for material, key in ("steel", "law"), ("steel", "hardening"), ("concrete", "law"):
            if materials.changes(material, key) and (section.tube or material == "concrete"):
                whose = "the tube and the core" if section.tube else "the cover and the core in compression"
                warn(f"The model {model.name!r} sets the laws of {whose}; [{material}] {key} is not used there.")
    if initial_strain:
        with at("initial_strain"):
            section = section.with_initial_strain(initial_strain)
    if prestress or prestress_force:
        for part in {*(prestress or ()), *(prestress_force or ())} & {*(initial_strain or ())}:
            raise InputError(f"{part!r} has both an initial_strain and a prestress; give one.")
        with at("prestress"):
            section = section.with_prestress(prestress, force=prestress_force)
    if strain_limit:
        with at("strain_limit"):
            section = section.with_strain_limits(strain_limit)
    return section


def _of_shape(shape: Shape, table: Spec, materials: Materials, folder: Path, options: dict[str, Any]) -> Section:
    """Call a shape's function with its keys, and with whatever else it asks for by name."""
    require_own(shape.function)
    takes, filling = _arguments(shape)
    arguments = {key: value for key, value in table.given().items() if key in takes and key not in keys_of(_section)}
    for name, optional in filling.items():
        if not optional or name in materials:
            arguments[name] = materials.get(name, arguments.get("steel"))
    supplied = {"materials": materials, "folder": folder, "options": options} | options
    section = shape.function(**arguments, **{name: value for name, value in supplied.items() if name in takes})
    left = {} if "options" in takes else {name: value for name, value in options.items() if name not in takes}
    if groups := left.pop("bars", None):
        return Section([*section.parts, *groups], **{name: options[name] for name in options.keys() - {"bars"}})
    return section.replace(**left) if left else section


@functools.cache
def _arguments(shape: Shape) -> tuple[set[str], dict[str, bool]]:
    """Return the names of a shape's arguments, and for each that is a material, whether it is optional."""
    types = (argument_types(shape.also) if shape.also else {}) | argument_types(shape.function)
    parts = {name: list(parts_of(annotation)) for name, annotation in types.items()}
    return set(types), {name: type(None) in own for name, own in parts.items() if Steel in own or Concrete in own}


def _require_agreement(section: Section, data: Mapping[str, Any], sizes: list[str]) -> None:
    """Refuse a size or a shape that is given but that the tube does not have, so that none is dropped in silence."""
    tube: Any = section.tube
    described = repr(data["designation"]) if data.get("designation") else "a circular tube"
    for name in sizes:
        stated = Quantity(LENGTH).read(name, data.get(name) or 0)
        if stated and not is_close(stated, size := getattr(tube, name), 1e-3):
            raise InputError(f"{name} = {stated:g} mm, but {described} has {size:g} mm; leave {name} out.")
    if data.get("shape") and (shape_called(data["shape"]) == "circular") != (tube.shape == "circular"):
        raise InputError(f"shape = {data['shape']!r}, but {described} is {tube.shape}; a designation needs no shape.")
