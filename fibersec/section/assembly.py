"""Turning a user's parts into regions that have names and do not overlap."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import Any

from fibersec._checks import warn
from fibersec.errors import InputError
from fibersec.geometry.discs import cut_out
from fibersec.geometry.outline import as_outline
from fibersec.geometry.placement import plainly_apart, plainly_inside
from fibersec.materials.material import Concrete, Steel
from fibersec.section.part import Part

Bars = Part | Sequence[Part] | None

MOST_PARTS = 1000
_MOST_PLAIN = 12  # parts; among more, Shapely's tree finds the near pairs sooner
_STICKS_OUT = 0.01  # of a bar's area


def assemble(parts: Iterable[Part]) -> tuple[Part, ...]:
    """Name the parts, cut embedded ones out of the others, and refuse any other overlap."""
    given = list(parts) if isinstance(parts, Iterable) else [parts]
    if not 1 <= len(given) <= MOST_PARTS:
        raise InputError(f"The section has {len(given):,} parts; give from 1 to {MOST_PARTS:,}.")
    for i, part in enumerate(given):
        if not isinstance(part, Part):
            raise InputError(f"parts[{i}] is a {type(part).__name__}; give Part(shape, material).")
    return assemble_plainly(given) or _assemble_by_clipping(_named(given))


def listed_bars(bars: Bars) -> list[Part]:
    """Return a builder's `bars` as a list."""
    parts = [] if bars is None else list(bars) if isinstance(bars, Iterable) else [bars]
    for i, part in enumerate(parts):
        if not isinstance(part, Part):
            raise InputError(
                f"bars[{i}] = {part!r:.60} is not a set of bars; "
                "give bars(points, diameter, steel) or bars_on_circle(...)."
            )
    return parts


def embedded_in(host: Part, guests: list[Part], place: str) -> list[Part]:
    """Return `guests` as embedded parts, once they are known to lie inside `host`, which a message calls `place`."""
    for part in guests:
        if plainly_inside(part.outline, host.outline) or host.outline.polygon.contains_properly(part.outline.polygon):
            continue
        _, bottom, _, top = host.outline.bounds
        if not (out := part.outline.polygon.difference(host.outline.polygon.buffer(5e-6 * (top - bottom)))).is_empty:
            x, y = (round(value, 6) for value in out.point_on_surface().coords[0])
            raise InputError(
                f"{part.name or 'A bar'!r} is not inside the {place} near ({x:z.4g}, {y:z.4g}); move it inward. "
                "Coordinates are measured from the section's centre."
            )
    return [part._with(embedded=True) for part in guests]


def with_embedded(apart: list[Part], embedded: list[Part]) -> tuple[Part, ...]:
    """Return parts that are known not to overlap, with the embedded ones cut out of them."""
    parts = [*apart, *embedded]
    return assemble_plainly(parts, len(apart)) or assemble(parts)


def require_steel(steel: Any, name: str = "steel") -> None:
    """Refuse anything but steel."""
    if not isinstance(steel, Steel):
        raise InputError(f"{name} = {steel!r:.60} is not steel; give Steel(fy=...).")


def require_concrete(concrete: Any) -> None:
    """Refuse anything but concrete."""
    if not isinstance(concrete, Concrete):
        raise InputError(f"concrete = {concrete!r:.60} is not concrete; give Concrete(fc=...).")


def require_kinds(steel: Any, concrete: Any) -> None:
    """Refuse materials of the wrong kind."""
    require_steel(steel)
    require_concrete(concrete)


def assemble_plainly(parts: list[Part], known_apart: int = 0) -> tuple[Part, ...] | None:
    """Return the named parts with the embedded ones cut out, or None unless it is plain how each pair lies.

    The first `known_apart` parts do not overlap each other.
    """
    if len(parts) > _MOST_PLAIN:
        return None
    parts = _named(parts)
    hosts: list[set[int]] = [set() for _ in parts]
    for (i, one), (j, other) in itertools.combinations(enumerate(parts), 2):
        if j < known_apart:
            continue
        if other.embedded and plainly_inside(other.outline, one.outline):
            hosts[j].add(i)
        elif one.embedded and plainly_inside(one.outline, other.outline):
            hosts[i].add(j)
        elif not plainly_apart(one.outline, other.outline):
            return None
    if len(parts) > 1 and any(part.embedded and not own for part, own in zip(parts, hosts, strict=True)):
        return None
    # A guest takes its area from the innermost of its hosts.
    innermost = [max(own, key=lambda host: len(hosts[host]), default=None) for own in hosts]
    cut = []
    for i, part in enumerate(parts):
        guests = [guest.outline for guest, host in zip(parts, innermost, strict=True) if host == i]
        cut.append(part._with(outline=cut_out(part.outline, guests)) if guests else part)
    return tuple(cut)


def _assemble_by_clipping(named: list[Part]) -> tuple[Part, ...]:
    import shapely

    polygons = [part.outline.polygon for part in named]
    # Two drawings of one arc differ by their chords; a sliver that thin is no overlap.
    left, bottom, right, top = shapely.total_bounds(polygons)
    sliver = 5e-6 * math.hypot(right - left, top - bottom)
    guests: dict[int, list[int]] = {}
    shapely.prepare(polygons)
    for i, j in shapely.STRtree(polygons).query(polygons, predicate="intersects").T.tolist():
        if i < j and (pair := _host_and_guest(named, i, j, sliver)):
            guests.setdefault(pair[0], []).append(pair[1])
    hosts = [polygon for part, polygon in zip(named, polygons, strict=True) if not part.embedded]
    for part in named:
        if part.embedded and hosts:
            _warn_if_outside(part, hosts, sliver)
    cut = {host: _less(named[host], [named[i] for i in inside]) for host, inside in guests.items()}
    return tuple(cut.get(i, part) for i, part in enumerate(named))


def _host_and_guest(parts: list[Part], i: int, j: int, sliver: float) -> tuple[int, int] | None:
    """Return which of two parts gives up its area to which, or None if they only touch."""
    pairs = [(host, guest) for host, guest in ((i, j), (j, i)) if parts[guest].embedded]
    polygons = {i: parts[i].outline.polygon, j: parts[j].outline.polygon}
    for host, guest in pairs:
        if polygons[host].contains_properly(polygons[guest]):
            return host, guest
    if (overlap := polygons[i].intersection(polygons[j])).buffer(-sliver).is_empty:
        return None
    if len(pairs) == 2:  # both are embedded: the outer one is the host, or else the concrete
        around = [(host, guest) for host, guest in pairs if overlap.area > (1 - 1e-6) * polygons[guest].area]
        pairs = around or [(host, guest) for host, guest in pairs if parts[host].material.kind == "concrete"]
    if len(pairs) != 1:
        x, y = (round(value, 6) for value in overlap.point_on_surface().coords[0])
        remedy = "Move them apart" if parts[i].embedded else "Mark the inner one embedded=True"
        raise InputError(
            f"Parts {parts[i].name!r} and {parts[j].name!r} overlap by {overlap.area:.4g} mm² near "
            f"({x:z.4g}, {y:z.4g}). {remedy}, or cut one out of the other."
        )
    host, guest = pairs[0]
    if polygons[guest].covers(polygons[host]):
        raise InputError(
            f"The embedded part {parts[guest].name!r} leaves nothing of {parts[host].name!r}; "
            "mark the inner part as embedded, not the outer."
        )
    return host, guest


def _less(host: Part, guests: list[Part]) -> Part:
    """Return `host` with its guests cut out. Those that lie clear of its boundary and of each other keep true arcs."""
    import shapely

    polygons = [guest.outline.polygon for guest in guests]
    near = [(i, j) for i, j in shapely.STRtree(polygons).query(polygons).T.tolist() if i != j]
    inner = {j for i, j in near if polygons[i].covers(polygons[j])}
    meeting = {i for i, j in near if j not in inner and polygons[i].intersects(polygons[j])}
    outer = [i for i in range(len(guests)) if i not in inner]
    clear = {i for i in outer if i not in meeting and host.outline.polygon.contains_properly(polygons[i])}
    outline = host.outline
    if rest := [polygons[i] for i in outer if i not in clear]:
        outline = as_outline(outline.polygon.difference(shapely.union_all(rest)), f"What is left of {host.name!r}")
    # All at once, which keeps the time linear in their number.
    return host.replace(shape=cut_out(outline, [guests[i].outline for i in sorted(clear)]))


def _warn_if_outside(part: Part, hosts: list[Any], sliver: float) -> None:
    """Warn of a bar that sticks out, or of any piece that touches nothing, as when drawn about another origin."""
    import shapely

    if shapely.covers(hosts, part.outline.polygon).any():
        return
    pieces = shapely.get_parts(part.outline.polygon)
    adrift = ~shapely.dwithin(hosts, pieces[:, None], sliver).any(axis=1)
    around = shapely.union_all(hosts)
    outside = shapely.area(shapely.difference(pieces, around)) / shapely.area(pieces)
    outside[shapely.covers(around.buffer(sliver), shapely.boundary(pieces))] = 0.0  # in a hole that was cut for it
    if adrift.any() or (outside.max() > _STICKS_OUT and part._is_bars):
        i = int(adrift.argmax() if adrift.any() else outside.argmax())
        x, y = (round(value, 6) for value in pieces[i].centroid.coords[0])
        warn(
            f"The embedded part {part.name!r} lies {'' if adrift.any() else 'partly '}outside every other part at "
            f"({x:z.4g}, {y:z.4g}), and still carries load there. Check its coordinates"
            + (", or use part.replace(embedded=False) if that is intended." if adrift.any() else ".")
        )


def _named(parts: list[Part]) -> list[Part]:
    """Give each part its own name. Sets of bars that share their default one become "bars", "bars 2" and so on."""
    spare = (name for i in itertools.count(2) if all((name := f"bars {i}") != part.name for part in parts))
    repeated = [i for i, part in enumerate(parts) if part.name == "bars"][1:]
    parts = [part._with(name=next(spare)) if i in repeated else part for i, part in enumerate(parts)]
    taken = [part.name for part in parts if part.name]
    for name in taken:
        if taken.count(name) > 1:
            raise InputError(f"Two parts are named {name!r}; give each its own name.")
    named = []
    for part in parts:
        name, number = part.name or part.material.kind, 1
        while not part.name and name in taken:
            number += 1
            name = f"{part.material.kind} {number}"
        taken.append(name)
        named.append(part if part.name else part._with(name=name))
    return named
