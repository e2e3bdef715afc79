"""Seeded sections of many shapes and laws, each as fibersec takes it and as the oracle does."""

from __future__ import annotations

import math
import warnings
from typing import NamedTuple

import numpy as np
import shapely

import fibersec as fs
from validation.oracle import Region, disc

EPS_CU = 0.004
SHAPES = ("beam", "slab", "T", "L", "C", "hollow", "wall", "prestressed", "encased", "multi-cell", "round", "tube")
PRESETS = ("rectangular_rc", "circular_rc", "encased, with fillets", "double_skin")
CONCRETES = ("plateau", "softening", "brittle tension", "softening and tension", "stress block", "crushing step")
STEELS = ("plateau", "hardening", "rupture", "buckling", "step")


class Piece(NamedTuple):
    """A polygon, or round bars or a disc as rows x, y, radius; `holes` are the discs that it loses."""

    shape: shapely.Geometry | np.ndarray
    is_steel: bool
    initial: float = 0.0


class Specimen(NamedTuple):
    section: fs.Section
    regions: list[Region]


def concrete(kind: str, random: np.random.Generator) -> tuple[fs.Concrete, float]:
    """Return a concrete, and its limit of strain by the manual's rule."""
    fc, laws, points = random.uniform(20, 90), fs.laws, fs.Law.from_points
    soft = random.choice([laws.KentScottPark(), laws.KentScottPark(eps_u=0.008), laws.Popovics(), laws.SakinoSun()])
    onset, crush = random.uniform(3e-4, 1e-3), random.uniform(0.0028, 0.0038)
    left = random.choice([0.0, 0.5])
    law = {
        "plateau": random.choice(["parabola", "linear"]),
        "softening": soft,
        "brittle tension": laws.WithTension(random.choice([laws.Parabola(), soft]), brittle=True),
        "softening and tension": laws.WithTension(soft, softening=random.choice([0.05, 0.5])),
        "stress block": points([0, onset, onset, 0.003], [0, 0, 0.85 * fc, 0.85 * fc]),
        "crushing step": points([0, 0.002, crush, crush], [0, fc, fc, left * fc]),
    }[kind]
    return fs.Concrete(fc, law=law), crush if kind == "crushing step" and not left else EPS_CU


def steel(kind: str, fy: float, random: np.random.Generator) -> tuple[fs.Steel, tuple[float, float]]:
    """Return a steel, and its limits of strain by the manual's rule."""
    if kind in ("plateau", "hardening"):
        return fs.Steel(fy, hardening=0.01 * (kind == "hardening")), (0.05 if kind == "hardening" else math.inf,) * 2
    ey, end, limits = fy / 205000, random.uniform(0.012, 0.03), (math.inf, math.inf)
    half = [(0.0, 0.0), (ey, fy), (end, fy), (end, 1.2 * fy)]
    if kind == "rupture":
        half = [(0.0, 0.0), *[(ey, fy)] * random.integers(2), (end, 1.1 * fy), (end + random.choice([0, 1e-4]), 0.0)]
        limits = (end, end)
    points = [*((-e, -s) for e, s in half[:0:-1]), *half]
    if kind == "buckling":
        points = [(-ey, -fy), (0.0, 0.0), (ey, fy), (ey + end, 0.4 * fy)]
    return fs.Steel(fy, law=fs.Law.from_points(*zip(*points, strict=True))), limits


def pieces(shape: str, random: np.random.Generator) -> list[Piece]:
    """Return the parts of a section. Steel comes last, and takes its area from the concrete."""
    B, D, box = random.uniform(250, 600), random.uniform(400, 900), shapely.box
    t, radius, cover = random.uniform(110, 0.45 * min(B, 400) + 1), random.choice([5, 6, 8, 10, 12.5, 16]), 45.0

    def row(left: float, right: float, y: float, number: int = 2) -> list[tuple[float, float, float]]:
        return [(x, y, radius) for x in np.linspace(left + cover, right - cover, number)]

    def reinforced(outline: shapely.Geometry, *rows: list[tuple[float, float, float]]) -> list[Piece]:
        return [Piece(outline, False), Piece(np.concatenate(rows), True)]

    if shape == "beam":
        return reinforced(box(0, 0, B, D), row(0, B, cover, random.integers(2, 5)))
    if shape == "slab":
        return reinforced(box(0, 0, 3 * B, 1.6 * t), row(0, 3 * B, 35, 5))
    if shape == "T":
        outline = box(-B / 2, 0, B / 2, D).union(box(-1.5 * B, D - t, 1.5 * B, D))
        return reinforced(outline, row(-B / 2, B / 2, cover, 3), row(-1.5 * B, 1.5 * B, D - cover, 4))
    if shape == "L":
        outline = box(0, 0, 2 * B, 2 * t).union(box(0, 0, 2 * t, 1.5 * D))
        return reinforced(outline, row(0, 2 * B, cover, 3), row(0, 2 * t, 1.5 * D - cover))
    if shape in ("C", "hollow"):
        outline = box(0, 0, 2 * B, 2 * D).difference(box(t, t, 2 * B - t, 2 * D - t * (shape == "hollow")))
        return reinforced(outline, row(0, 2 * B, cover, 3), row(0, 2 * B, 2 * D - cover))
    if shape == "wall":
        return reinforced(box(0, 0, 2 * t, 4 * D), *(row(0, 2 * t, y) for y in np.linspace(cover, 4 * D - cover, 5)))
    if shape == "prestressed":
        strands = Piece(np.array(row(0, B, 2 * cover)) * [1, 1, 0.8], True, -random.uniform(0.003, 0.0055))
        return [*reinforced(box(0, 0, B, D), row(0, B, D - cover)), strands]
    if shape == "encased":
        w, h, shift = B / 2 - 80, D / 2 - 100, random.choice([0, 25])
        core = box(-w, -h, w, h).difference(box(-w, 15 - h, -5, h - 15)).difference(box(5, 15 - h, w, h - 15))
        bars = row(-B / 2, B / 2, cover - D / 2), row(-B / 2, B / 2, D / 2 - cover)
        return [
            *reinforced(box(-B / 2, -D / 2, B / 2, D / 2), *bars),
            Piece(shapely.affinity.translate(core, 0, shift), True),
        ]
    if shape == "multi-cell":
        wall, split = random.uniform(5, 20), random.choice([0.5, 0.35]) * 2 * B
        cells = [box(wall, wall, split - wall / 2, D - wall), box(split + wall / 2, wall, 2 * B - wall, D - wall)]
        frame = box(0, 0, 2 * B, D).difference(shapely.union_all(cells))
        return [Piece(shapely.union_all(cells[: random.integers(1, 3)]), False), Piece(frame, True)]
    turns = 2 * math.pi * np.arange(number := random.integers(5, 10)) / number
    bars = np.column_stack([(D / 2 - cover) * np.sin(turns), (D / 2 - cover) * np.cos(turns), np.full(number, radius)])
    return [Piece(np.array([[0, 0, D / 2]]), False), Piece(bars, True)]


def specimen(shape: str, concrete_kind: str, steel_kind: str, random: np.random.Generator) -> Specimen:
    """Return a section on its default mesh, with the oracle's regions about the same reference point."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.RangeWarning)
        filling, eps_cu = concrete(concrete_kind, random)
    if shape == "tube":
        return _tube(filling, eps_cu, *steel(steel_kind, random.uniform(235, 900), random), random)
    if shape in PRESETS:
        return _preset(shape, filling, eps_cu, *steel(steel_kind, random.uniform(235, 700), random), random)
    parts, regions, given = [], [], pieces(shape, random)
    rings = [_rings(piece.shape) for piece in given]
    for i, piece in enumerate(given):
        fy = 1600.0 if piece.initial else random.uniform(300, 700)
        material, limits = steel(steel_kind, fy, random) if piece.is_steel else (filling, (eps_cu, math.inf))
        embedded = piece.is_steel and shape != "multi-cell"
        if not isinstance(piece.shape, np.ndarray):
            parts.append(fs.Part(piece.shape, material, f"part {i}", embedded=embedded))
            discs = np.pad(np.concatenate(rings[i]), ((0, 0), (0, 1)))
        elif piece.is_steel:
            bars = fs.bars((discs := piece.shape)[:, :2], 2 * discs[0, 2], material, f"part {i}")
            parts.append(bars.replace(initial_strain=piece.initial))
        else:
            parts.append(fs.Part(fs.shapes.circle(2 * (discs := piece.shape)[0, 2]), material, f"part {i}"))
        holes = [] if i or shape == "multi-cell" else [ring[::-1] for inner in rings[1:] for ring in inner]
        regions.append(_region(rings[i] + holes, discs, material, piece.initial, limits))
    return Specimen(fs.Section(parts), _centred(regions))


def _tube(
    filling: fs.Concrete, eps_cu: float, wall: fs.Steel, limits: tuple[float, float], random: np.random.Generator
) -> Specimen:
    D = random.uniform(200, 800)
    B, t = D * random.choice([1, random.uniform(0.4, 1)]), D / random.uniform(15, 120)
    if random.random() < 0.4:
        section = fs.circular_cft(D, t, steel=wall, concrete=filling)
        faces = [np.array([[0, 0, D / 2 - inset]]) for inset in (0, t)]
        outer, inner = (_rings(face)[0] for face in faces)
    else:
        section = fs.rectangular_cft(B, D, t, steel=wall, concrete=filling)
        outer, inner = (_rings(shapely.box(i - B / 2, i - D / 2, B / 2 - i, D / 2 - i))[0] for i in (0, t))
        faces = [np.pad(ring, ((0, 0), (0, 1))) for ring in (outer, inner)]
    core = _region([inner], faces[1], filling, 0.0, (eps_cu, math.inf))
    return Specimen(section, [core, _region([outer, inner[::-1]], faces[0], wall, 0.0, limits)])


def _preset(
    shape: str,
    filling: fs.Concrete,
    eps_cu: float,
    metal: fs.Steel,
    limits: tuple[float, float],
    random: np.random.Generator,
) -> Specimen:
    B, D, radius = *random.uniform(400, 900, 2), random.choice([8, 10, 12.5, 16])
    outer = (
        np.array([[0, 0, D / 2]])
        if shape in ("circular_rc", "double_skin")
        else shapely.box(-B / 2, -D / 2, B / 2, D / 2)
    )
    if shape == "double_skin":
        t, inner, t_inner = D / random.uniform(25, 120), D * random.uniform(0.2, 0.85), random.uniform(2, 10)
        faces = [np.array([[0, 0, r]]) for r in (D / 2, D / 2 - t, inner / 2, inner / 2 - t_inner)]
        layers = zip(faces, faces[1:], (metal, filling, metal), (limits, (eps_cu, math.inf), limits), strict=False)
        regions = [_region([_rings(a)[0], _rings(b)[0][::-1]], a, own, 0.0, ends) for a, b, own, ends in layers]
        return Specimen(fs.double_skin(D, t, inner, t_inner, metal, filling), regions)
    if shape == "circular_rc":
        turns = 2 * math.pi * np.arange(number := random.integers(5, 13)) / number
        inside = [np.array([((D / 2 - 45) * math.sin(a), (D / 2 - 45) * math.cos(a), radius) for a in turns])]
        section = fs.circular_rc(D, filling, fs.bars_on_circle(number, D / 2 - 45, 2 * radius, metal))
    else:
        (nx, ny), x, y = random.integers(2, 6, 2), B / 2 - 45, D / 2 - 45
        grid = [(a, b, radius) for a in np.linspace(-x, x, nx) for b in np.linspace(-y, y, ny)]
        inside = [np.array([bar for bar in grid if abs(bar[0]) == x or abs(bar[1]) == y])]
        bars = fs.bars_on_rectangle(nx, ny, 2 * x, 2 * y, 2 * radius, metal)
        section = fs.rectangular_rc(B, D, filling, bars)
        if shape != "rectangular_rc":
            w, h, tf = B / 2 - 90, D / 2 - 90, random.uniform(10, 30)
            beside = [shapely.box(a, tf - h, b, h - tf).buffer(-15).buffer(15) for a, b in ((5, 2 * w), (-2 * w, -5))]
            inside.append(shapely.box(-w, -h, w, h).difference(shapely.union_all(beside)))
            section = fs.encased(fs.shapes.i_section(2 * h, 2 * w, 10, tf, 15), B, D, metal, filling, bars)
    holes = [ring[::-1] for piece in inside for ring in _rings(piece)]
    regions = [_region(_rings(outer) + holes, _discs(outer), filling, 0.0, (eps_cu, math.inf))]
    return Specimen(section, regions + [_region(_rings(own), _discs(own), metal, 0.0, limits) for own in inside])


def _discs(shape: shapely.Geometry | np.ndarray) -> np.ndarray:
    return shape if isinstance(shape, np.ndarray) else np.pad(np.concatenate(_rings(shape)), ((0, 0), (0, 1)))


def _rings(shape: shapely.Geometry | np.ndarray) -> list[np.ndarray]:
    if isinstance(shape, np.ndarray):
        return [disc(x, y, radius, 16 if radius < 20 else 180) for x, y, radius in shape]
    polygons = shapely.get_parts(shapely.orient_polygons(shape))
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(polygons)]


def _region(
    rings: list[np.ndarray],
    discs: np.ndarray,
    material: fs.Steel | fs.Concrete,
    initial: float,
    limits: tuple[float, float],
) -> Region:
    breaks = material.law.breakpoints
    parts = max(4, 300 // len(breaks)) if isinstance(material, fs.Concrete) else 1
    inside = np.linspace(breaks[:-1], breaks[1:], parts + 1)[:, np.diff(breaks) > 1e-9]
    strain = np.unique(np.concatenate([[-1e4, 0.0, 1e4], breaks, inside.ravel()]))
    strain = strain[np.append(True, np.diff(strain) > 1e-13)]
    return Region(rings, discs, strain, material.law.stress(strain), initial, limits, isinstance(material, fs.Steel))


def _centred(regions: list[Region]) -> list[Region]:
    rings = [ring for region in regions for ring in region.rings]
    a, b = np.concatenate(rings), np.concatenate([np.roll(ring, -1, 0) for ring in rings])
    cross = a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]
    centre = cross @ (a + b) / (3 * cross.sum())
    return [r._replace(rings=[ring - centre for ring in r.rings], discs=r.discs - [*centre, 0]) for r in regions]
