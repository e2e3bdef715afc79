"""Every example gives the right numbers, and the gallery shows what it prints. Each example runs once.

Expected values come from tests/by_hand.py, a closed form, a paper or OpenSees. A check that is only a bound says so.
"""

import functools
import json
import math
import re
import runpy
from pathlib import Path
from types import SimpleNamespace

import by_hand as hand
import numpy as np
import opensees_rig
import pandas as pd
import pytest
import shapely
from by_hand import parabola, steel
from pytest import approx
from scipy import optimize, stats

import fibersec as fs

ROOT = Path(__file__).resolve().parent.parent
gallery = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "gallery.py")))
MESH = 1e-3  # the accuracy of the default mesh


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    @functools.cache
    def run(name):
        if "dxf" in name:
            pytest.importorskip("ezdxf")
        done = gallery.run(name, tmp_path_factory.mktemp("example"))
        assert (done.status, "Warning" in done.err) == (0, False), done.err
        return done

    return run


@pytest.fixture
def job(example):
    """The main numbers of a job: for each analysis, a table with a row for each case."""

    def run(name):
        analyses = json.loads((example(name).folder / "results.json").read_bytes())["analyses"]
        return [pd.DataFrame([case["values"] for case in analysis["cases"]]) for analysis in analyses]

    return run


def printed(pattern, outcome):
    """The numbers that a script prints where the pattern has a #."""
    return np.array(re.findall(pattern.replace("#", r"(-?\d+\.?\d*)"), outcome.out), dtype=float)


def squash(parts):
    return hand.forces(parts, 0.01, 0)[0]


# The gallery


@pytest.mark.parametrize("name", gallery.QUICK)
def test_the_gallery_shows_what_the_example_prints(name, example):
    shown, printed = gallery.shown_output(name), gallery.key_output(name, example(name))
    if name == "cantilever.toml":  # its steps are chosen by an error estimate, so the fourth figure varies by system
        shown, printed = ([float(w) if re.fullmatch(r"[\d.]+", w) else w for w in t.split()] for t in (shown, printed))
        printed = [word if isinstance(word, str) else pytest.approx(word, rel=1e-3) for word in printed]
    assert shown == printed, "run: python docs/gallery.py"


def test_the_gallery_has_each_examples_present_description_and_picture():
    assert gallery.PAGE.read_text(encoding="utf-8") == gallery.page({}), "run: python docs/gallery.py"
    assert [name for name in gallery.PICTURES if not (ROOT / "docs" / gallery.picture_path(name)).exists()] == []
    assert all(gallery.shown_output(name) for name in gallery.SLOW & gallery.PICTURES.keys()), "run it with --slow"


def test_no_example_is_missing_from_the_gallery():
    files = [path.relative_to(gallery.EXAMPLES) for path in gallery.EXAMPLES.rglob("*.*")]
    files = [path for path in files if not path.parent.name.startswith((".", "__"))]
    assert {path.as_posix() for path in files if path.suffix in (".py", ".toml", ".ipynb")} == set(gallery.PICTURES)
    assert all(f"`{path.name}`" in gallery.CLOSING for path in gallery.EXAMPLES.glob("*.csv"))


@pytest.mark.parametrize("name", gallery.QUICK)
def test_the_example_has_a_test_of_its_numbers(name):
    assert re.search(rf'(example|job)\("{name}"\)', Path(__file__).read_text(encoding="utf-8"))


# Strength of a section


def test_bcr295_column(job):
    curves, strengths = job("bcr295_column.toml")
    tubes = [hand.rectangular(400, 400, 12, 30, steel(295), parabola(60), angle) for angle in (0, 45)]
    M0 = [strength(tube, 0) for strength in (hand.plastic, hand.ultimate) for tube in tubes]
    assert 1e6 * curves.M0_kNm.to_numpy() == approx(M0, rel=MESH)
    assert 1e3 * curves.N_max_kN.to_numpy() == approx(squash(tubes[0]), rel=1e-4)
    assert 1e6 * strengths.M_kNm.to_numpy() == approx([hand.ultimate(tube, 4300e3) for tube in tubes], rel=MESH)


def test_corner_radius(example):
    plastic, allowable = printed("# at 0°, # at 45°", example("corner_radius.py")).reshape(2, 3, 2)
    tube = {"fy": 325, "fc": 60, "N": 0.4 * (325 * (400**2 - 368**2) + 60 * 368**2)}
    for found, formula in (plastic, fs.closed_form.hirade_plastic), (allowable, fs.closed_form.hirade_allowable):
        rounded = [formula(400, 16, 40, corner_fy=gain * 325, **tube).M for gain in (1, 1.1, 1.2)]
        assert found[:, 1] == approx(np.divide(rounded, formula(400, 16, **tube).M), abs=6e-4)
    rounded, sharp = (
        hand.plastic(hand.rectangular(400, 400, 16, r, steel(325), parabola(60)), tube["N"]) for r in (40, 0)
    )
    assert plastic[0, 0] == approx(rounded / sharp, abs=6e-4)


def test_polygon_tube(job):
    (curves,) = job("polygon_tube.toml")
    outer, inner = (shapely.LineString([(-150, 0), (150, 0)]).buffer(r, quad_segs=64) for r in (150, 140))
    centres = [(x, y) for x in (-150, 150) for y in (-95, 95)] + [(-245, 0), (245, 0)]
    bars = shapely.union_all([hand.disc(25, *centre) for centre in centres])
    for angle, M0 in zip((0, 90), curves.M0_kNm, strict=True):
        parts = [
            hand.strips(outer - inner, steel(355), angle),
            hand.strips(inner - bars, parabola(40), angle, is_concrete=True),
            hand.strips(bars, steel(500, 200000), angle),
        ]
        assert 1e6 * M0 == approx(hand.ultimate(parts, 0), rel=MESH)


def test_encased_column(job):
    (curves,) = job("encased_column.toml")
    bars = shapely.union_all([hand.disc(25, x, y) for x in (-240, 240) for y in (-240, 240)])
    for angle, curve in zip((0, 45), curves.itertuples(), strict=True):
        parts = [
            hand.strips(hand.box(600, 600) - hand.disc(350) - bars, parabola(30), angle, is_concrete=True),
            *hand.filled(hand.disc(350), hand.disc(332), steel(325), parabola(80), angle),
            hand.strips(bars, steel(345), angle),
        ]
        expected = [hand.ultimate(parts, N, 0.003) / 1e6 for N in (0, 1e3 * curve.N_at_M_max_kN)]
        assert [curve.M0_kNm, curve.M_max_kNm] == approx(expected, rel=MESH)


def test_double_skin(job):
    (curves,) = job("double_skin_dxf.toml")
    infill = hand.box(376, 376, 18) - hand.disc(200)
    for angle, curve in zip((0, 45), curves.itertuples(), strict=True):
        parts = hand.filled(hand.box(400, 400, 30) - hand.disc(188), infill, steel(355), parabola(40), angle)
        expected = [hand.plastic(parts, N) / 1e6 for N in (0, 40 * infill.area / 2)]
        assert [curve.M0_kNm, curve.M_max_kNm] == approx(expected, rel=MESH)


# Design checks and sizing


def test_tutorial_column(job):
    strengths, curves, checks = job("tutorial_column.toml")
    tube, diagonal = (hand.rectangular(400, 400, 12, 30, steel(355), parabola(40), angle) for angle in (0, 45))
    expected = [strength(tube, N) for strength in (hand.plastic, hand.ultimate) for N in (0, 3000e3)]
    assert 1e6 * strengths.M_kNm.to_numpy() == approx(expected, rel=MESH)
    half_core = 40 * tube[1].area.sum() / 2
    assert 1e6 * curves.M_max_kNm.to_numpy() == approx([hand.plastic(p, half_core) for p in (tube, diagonal)], rel=MESH)
    loads = [(6000e3, 150e6, 0), (3000e3, 600e6, 0), (3000e3, 350e6, 350e6)]
    expected = [hand.ec4_utilization(400, 12, 30, 355, 40, 4500, load, cap_mu=True) for load in loads]
    assert checks.utilization.tolist() == approx(expected, rel=MESH)


def aisc360_utilization(parts, fy, fc, Es, Ec, L, N, M, Cm=1.0, weak=None):
    """AISC 360 I2.2 and polygon A-C-B with B1, LRFD, for a compact tube above point C. `parts` has 0.85 fc."""
    As, Ac = (part.area.sum() for part in parts)
    C3 = min(0.9, 0.45 + 3 * As / (As + Ac))
    Pe, Pe_weak = (
        math.pi**2 * (Es * hand.second_moment(tube) + C3 * Ec * hand.second_moment(core)) / L**2
        for tube, core in (parts, weak or parts)
    )
    Pno = fy * As + 0.85 * fc * Ac
    reduction = 0.75 * 0.658 ** (Pno / Pe_weak)
    A, C, B = reduction * Pno, reduction * 0.85 * fc * Ac, 0.9 * hand.plastic(parts, 0)
    return optimize.brentq(lambda u: (N / u - C) / (A - C) + max(1, Cm / (1 - N / u / Pe)) * M / u / B - 1, 0.6, 2)


def test_design_codes(example):
    done = example("design_codes.py")
    aij, aisc360, ec4 = printed("greatest utilization #", done)
    loads = [(2e6, 5e8, 0), (4.5e6, 2.5e8, 1e8), (6e6, 1e8, 1e8)]
    expected = max(hand.ec4_utilization(400, 12, 30, 325, 40, 6000, load, ratios=(0.5, 0.5)) for load in loads[1:])
    assert ec4 == approx(expected, abs=2e-3)
    blocks, Ec = hand.rectangular(400, 400, 12, 30, steel(325), parabola(0.85 * 40)), 0.043 * 2300**1.5 * 40**0.5
    expected = max(aisc360_utilization(blocks, 325, 40, 200000, Ec, 6000, N, x + y, Cm=0.8) for N, x, y in loads[1:])
    assert aisc360 == approx(expected, abs=2e-3)
    # A bound: AIJ's member is weaker than the plastic section, and with no safety factor it is stronger than EN 1994's.
    assert hand.plastic(hand.rectangular(400, 400, 12, 30, steel(325), parabola(40)), 2e6 / aij) > 5e8 / aij
    assert aij < ec4


def test_biaxial_check(job):
    checks, contours, _ = job("biaxial_check.toml")
    inch, kip = 25.4, 4448.2216
    ksi, kip_ft, sizes = kip / inch**2, kip * 12 * inch, inch * np.array([6, 10, 0.349, 0.698])
    strong, weak = (hand.rectangular(*sizes, steel(50 * ksi), parabola(0.85 * 5 * ksi), angle) for angle in (0, 90))
    assert hand.plastic(strong, 0) / kip_ft == approx(156, rel=0.01)  # AISC Design Examples, chapter I
    column = functools.partial(
        aisc360_utilization, strong, *ksi * np.array([50, 5, 29000, 3900]), 168 * inch, weak=weak
    )
    assert checks.utilization[:2].tolist() == approx(
        [column(250 * kip, 20 * kip_ft), column(130 * kip, 70 * kip_ft)], rel=MESH
    )
    for angle, found in (0, contours.Mx_max_kipft), (90, contours.My_max_kipft):
        parts = hand.rectangular(*sizes, steel(50 * ksi), parabola(5 * ksi), angle)
        assert found.tolist() == approx(
            [hand.plastic(parts, n * squash(parts)) / kip_ft for n in (0, 0.3, 0.6)], rel=MESH
        )


def test_reinforced_column(job):
    curves, _, service, bending = job("reinforced_column.toml")
    y, As = np.array([195, 65, -65, -195]), np.array([3, 2, 2, 3]) * 0.79 * 25.4**2  # a #8 bar has 0.79 in²
    P0 = 0.85 * 35 * (400 * 500 - As.sum()) + 420 * As.sum()
    assert 1e3 * curves.N_max_kN.to_numpy() == approx([P0, 0.65 * 0.80 * P0])

    def stress_block(c):
        a = (0.85 - 0.05 * (35 / 6.894757 - 4)) * c
        bars = As * (steel(420, 200000)(0.003 * (y - 250 + c) / c) - 0.85 * 35 * (250 - y < a))
        return 0.85 * 35 * 400 * a + bars.sum(), 0.85 * 35 * 400 * a * (250 - a / 2) + bars @ y

    M0 = stress_block(optimize.brentq(lambda c: stress_block(c)[0], 30, 200))[1]
    assert 1e6 * curves.M0_kNm.to_numpy() == approx([M0, 0.9 * M0], rel=MESH)

    # The cracked elastic stresses, with plane sections, are in equilibrium with the load.
    for case in service.itertuples():
        c, top = case.na_depth_mm, case.concrete_stress_MPa
        n = 200000 / (33500 * (35 / 60) ** (1 / 3)) * (1 + case.creep)
        concrete = top * (y - 250 + c) / c
        bars, block = As * (n * concrete - np.maximum(concrete, 0)), top * 400 * c / 2
        assert [block + bars.sum(), block * (250 - c / 3) + bars @ y] == approx([700e3, 200e6], rel=2e-3)
        assert case.steel_tension_MPa == approx(-n * concrete[-1], rel=MESH)

    # A bound: the confined peak is a little above the stress block's moment at the same N.
    nominal = stress_block(optimize.brentq(lambda c: stress_block(c)[0] - 1400e3, 100, 400))[1]
    assert 1 < 1e6 * bending.M_max_kNm[0] / nominal < 1.1


def test_sizing(example):
    """tests/schedules/test_size.py checks the first tube's utilization. This checks the second's by hand."""
    first, second = pd.read_csv(example("sizing.toml").folder / "size.csv").head(2).to_dict("records")
    assert (first["section"], second["section"]) == ("circular 450x9", "BCR295 400x400x9")
    areas = [math.pi * 441 * 9, (hand.box(400, 400, 22.5) - hand.box(382, 382, 13.5)).area]
    assert [first["steel_mass_kg_per_m"], second["steel_mass_kg_per_m"]] == approx(7850e-6 * np.array(areas), rel=1e-4)
    ratios, load = (-333.2 / 445.9, -29.4 / 44.1), (3234e3, 445.9e6, 44.1e6)
    expected = hand.ec4_utilization(400, 9, 22.5, 295, 36, 4200, load, ratios=ratios, Ea=205000)
    assert second["utilization"] == approx(expected, rel=MESH)


# Nonlinear and cyclic response


def test_moment_curvature(example):
    peaks = printed(r"peak +M = +#", example("moment_curvature.py"))
    N0 = squash(hand.rectangular(400, 400, 12, 30, steel(325), parabola(60)))
    tube = hand.rectangular(400, 400, 12, 30, *hand.sakino(400, 12, 325, 60))
    assert 1e6 * peaks == approx([hand.peak(tube, n * N0, 1e-4) for n in (0, 0.3, 0.7)], rel=3e-3)


def test_nonlinear_response(job):
    bending, axial, state = job("nonlinear_response.toml")
    N0 = squash(hand.circular(400, 9, steel(325), parabola(60)))
    tube = hand.circular(400, 9, *hand.sakino(400, 9, 325, 60, is_circular=True))
    assert 1e6 * bending.M_max_kNm.to_numpy() == approx(
        [hand.peak(tube, n * N0, 1.2e-4) for n in (0, 0.3, 0.6)], rel=MESH
    )
    stub = max(hand.forces(tube, strain, 0)[0] for strain in np.linspace(0, 0.02, 200))
    assert 1e3 * axial.N_max_kN[0] == approx(stub, rel=MESH)
    assert hand.forces(tube, state.eps0[0], state.kx_per_mm[0]) == approx((3000e3, 350e6), rel=MESH)


def test_confinement(example):
    circle, square = 1e6 * printed("greatest moment #", example("confinement.py")).reshape(2, 3)
    for found, is_circular in (circle, True), (square, False):
        shape = (
            functools.partial(hand.circular, 300, 6)
            if is_circular
            else functools.partial(hand.rectangular, 300, 300, 6, 0)
        )
        plain, sakino = shape(steel(325), parabola(40)), shape(*hand.sakino(300, 6, 325, 40, is_circular=is_circular))
        N = 0.4 * squash(plain)
        assert found[:2] == approx([hand.plastic(plain, N), hand.peak(sakino, N, 1.1e-4)], rel=3e-3)
    # A bound for Denavit-Hajjar: confinement strengthens the circle a little, and buckling weakens the square.
    assert 1 < circle[2] / circle[0] < 1.1 and 0.9 < square[2] / square[0] < 1


def test_preloaded_tube(example):
    done, preload = example("preloaded_tube.py"), 1286.5e3 / (math.pi * 390 * 10)
    assert printed("is at # MPa", done) == approx([preload, 0], abs=0.5)
    for (first_yield, plastic), initial in zip(
        printed("yield at # kNm, plastic strength #", done), (0, preload), strict=True
    ):
        law = steel(350, 200000)
        parts = hand.circular(400, 10, lambda e, law=law, initial=initial: law(e + initial / 200000), parabola(40))
        left = (350 - initial) / 200000  # the further strain at which the top of the tube yields
        k = optimize.brentq(
            lambda k, parts=parts, left=left: hand.forces(parts, left - 200 * k, k)[0] - 3000e3, 0, 2e-5
        )
        assert first_yield == approx(hand.forces(parts, left - 200 * k, k)[1] / 1e6, abs=1)
        assert plastic == approx(fs.closed_form.plastic_circular(400, 10, fy=350, fc=40, N=3000e3).M / 1e6, abs=1)


def loops_in_opensees(section, turns, N):
    """Return the moment at each turn, and the work done by M and N."""
    path = np.interp(np.arange(1, 20 * len(turns) + 1) / 20, np.arange(len(turns) + 1), [0, *turns])
    eps0, _, _, M, _ = opensees_rig.follow(section.replace(fibers=600), path, N, unloading=True, na_angle=0)
    return M[19::20], np.trapezoid(np.r_[0, M], np.r_[0, path]) + N * (eps0[-1] - eps0[0])


def test_cyclic_loops(example):
    done = example("cyclic_loops.py")
    section = done.variables["section"]
    M, work = loops_in_opensees(section, done.variables["history"], 0.3 * section.properties.squash_load)
    assert 1e6 * printed("M = +#", done) == approx(M, abs=0.01 * M.max())
    assert 1e3 * printed("# kJ/m", done)[-1] == approx(work, rel=0.03)  # the work includes a little elastic energy
    assert (done.folder / "cyclic_section.py").exists()


def test_cyclic_bending(job):
    (loops,) = job("cyclic_bending.toml")
    tube, core = (
        fs.Steel(325, hardening=0.01, law="menegotto-pinto"),
        fs.Concrete(40, law=fs.laws.KentScottPark(residual=0.6)),
    )
    section = fs.rectangular_cft(300, 300, 9, 22.5, steel=tube, concrete=core)
    turns = [*np.outer([1.5e-5, 3e-5, 6e-5], [1, -1, 1, -1]).ravel(), 0]
    M, work = loops_in_opensees(section, turns, 0.25 * section.properties.squash_load)
    assert [1e6 * loops.M_max_kNm[0], 1e6 * loops.M_min_kNm[0]] == approx([M.max(), M.min()], rel=0.01)
    assert 1e3 * loops.energy_kN[0] == approx(work, rel=0.03)


# Members and joints


def test_slender_column_script(example):
    single, one_end, double = 1e3 * printed(r"Column\(N_max #", example("slender_column.py"))
    tube = hand.rectangular(400, 400, 12, 30, *hand.sakino(400, 12, 325, 60))
    assert hand.end_moment(tube, single, 12000) == approx(100 * single, rel=0.01)
    assert single < one_end < double  # a bound: unequal end moments bend the column less


def test_slender_column_job(job):
    peaks, strengths, curves = job("slender_column.toml")
    tube = hand.rectangular(250, 250, 9, 22.5, *hand.sakino(250, 9, 325, 40))
    single, double = 1e3 * peaks.N_max_kN
    assert hand.end_moment(tube, single, 5000) == approx(60 * single, rel=0.005)
    assert single < double and 60 * double < 1.005 * hand.peak(
        tube, double, 1e-4
    )  # a bound: the end section's strength
    assert 1e6 * strengths.M_kNm.to_numpy() == approx([hand.end_moment(tube, N, 5000) for N in (1e6, 2e6)], rel=0.005)
    assert curves.N_max_kN[0] > curves.N_max_kN[1]


def test_cantilever(job):
    """Bounds only. docs/validation/cantilever.md compares this model with laboratory tests."""
    bars = shapely.union_all([hand.disc(22, x, y) for x in (-150, 0, 150) for y in (-150, 0, 150) if x or y])
    for angle, column in zip((0, 45), job("cantilever.toml"), strict=True):
        concrete = hand.strips(hand.box(400, 400) - bars, parabola(30), angle, is_concrete=True)
        at_fy, at_fu = ([concrete, hand.strips(bars, steel(stress), angle)] for stress in (420, 620))
        M, H = 1e6 * column.M_max_kNm[0], 1e3 * column.H_max_kN[0]
        assert hand.ultimate(at_fy, 1200e3) < M < hand.plastic(at_fu, 1200e3)
        assert M - 1200e3 * 0.06 * 1600 < H * 1600 < M  # M = H L + N drift L, and no drift is above 6%


def test_skeleton_curve(job):
    (curves,) = job("skeleton_curve.toml")
    tube, core = parts = hand.rectangular(200, 200, 6, 15, steel(440), parabola(60))
    EI = 205000 * hand.second_moment(tube) + 33500 * hand.second_moment(core)
    Mu = hand.plastic(parts, 0.25 * squash(parts))
    assert 1e6 * curves.Mu_kNm.to_numpy() == approx(Mu, rel=MESH)
    assert curves.Dy_rad.tolist() == approx((1e6 * curves.My_kNm * 1100 / (3 * EI)).tolist(), rel=MESH)
    assert curves.Du_rad.to_numpy() == approx(Mu * 1100 / (3 * EI) / 0.70, rel=MESH)
    # The cracked core takes all of N in a triangular block, and the tube is at first yield in pure bending.
    N = 0.25 * squash(parts)
    Md = 440 * hand.second_moment(tube) / 100 + N * (94 - 2 * N / (60 * 188) / 3)
    assert 1e6 * curves.Md_kNm.to_numpy() == approx(Md, rel=3e-3)


def tube_shear(shear_area, As, Ac, fy, fc, N):
    """Von Mises yield of the webs, under the tube's elastic share of N."""
    stress = N / (As + Ac * 33500 * (fc / 60) ** (1 / 3) / 205000)
    return shear_area * math.sqrt((fy**2 - stress**2) / 3)


def test_skeleton_and_panel(example):
    skeleton, panel, frame = example("skeleton_and_panel.py").variables["results"]
    N = 0.2 * math.pi * (700 * 484 * 16 + 80 * 234**2)
    assert skeleton.Mu == approx(fs.closed_form.plastic_circular(500, 16, fy=700, fc=80, N=N).M, rel=MESH)
    As = math.pi * 491 * 9
    assert panel.tube_Qy == approx(tube_shear(As / 2, As, math.pi * 241**2, 440, 80, N), rel=MESH)
    # Statics: the beams' face moments over the beam's depth, less the story shear, are the panel's shear.
    assert frame.Q_max == approx(panel.Qy / (4000 * (1 - 482 / 7000) / 572 - 1), rel=0.005)


def test_panel_zone(job):
    panel, frames = job("panel_zone.toml")
    assert 1e3 * panel.tube_Qy_kN[0] == approx(
        tube_shear(2 * 226 * 12, 250**2 - 226**2, 226**2, 440, 60, 1e6), rel=MESH
    )
    # A bound: a strut of the tube's whole section, at 45°, would carry fc B Dc / 2.
    assert 0 < 1e3 * panel.core_Qy_kN[0] < 60 * 250 * 226 / 2
    Mp = 440 * (250 * 12 * 238 + 9 * 226**2 / 4)
    assert frames.governs.tolist() == ["panel", "beam"]
    assert 1e3 * frames.Q_max_kN[1] == approx(2 * Mp / (3000 - 226))  # the story's height equals the span


# Parametric studies


def test_susuki_kido(example):
    """tests/studies/test_study_file.py compares this grid with the paper's figures."""
    table = fs.read_study(example("studies/susuki_kido.toml").folder)
    rows = table[table["method"] == "plastic"]
    t, fy, fc, N = rows[["t_mm", "fy_MPa", "fc_MPa", "N_kN"]].to_numpy().T
    assert len(table) == 4 * len(rows) == 4 * 3 * 2 * 3 * 40
    assert 1e6 * rows.M_kNm.to_numpy() == approx(fs.closed_form.plastic_circular(600, t, fy=fy, fc=fc, N=1e3 * N).M)


def first_order(moment, inputs):
    """Return the moment at the inputs' means, and each input's variance of it, from central differences."""
    means, deviations = np.array([[one.mean(), one.std()] for one in inputs]).T
    return moment(*means), np.array([moment(*means + d) - moment(*means - d) for d in np.diag(deviations)]) ** 2 / 4


def test_monte_carlo(example):
    table = fs.read_study(example("studies/monte_carlo.toml").folder)
    M = 1e6 * table.M_kNm[table["method"] == "plastic"]
    # The cut at fy = 325 is 2.2 standard deviations below the mean, so a truncated normal is close enough.
    inputs = stats.norm(12, 0.3), stats.truncnorm(-2.2, np.inf, 380, 26.6), stats.norm(60, 7.2)

    def moment(t, fy, fc):
        return hand.plastic(hand.rectangular(400, 400, t, 30, steel(fy), parabola(fc)), 4300e3)

    mean, variances = first_order(moment, inputs)
    assert (M.mean(), M.std()) == (approx(mean, rel=0.005), approx(variances.sum() ** 0.5, rel=0.05))


def test_parametric_study(example):
    """Susuki & Kido's closed form takes the tube as a thin ring, so the thinnest tube is compared."""
    ratios = example("parametric_study.py").variables["ratios"]
    for (fc, eps_cu), found in ratios.loc[100].items():
        tube = {"fy": 440, "fc": fc, "N": np.linspace(0, 0.6, 13) * math.pi * (440 * 594 * 6 + fc * 294**2)}
        ultimate = fs.closed_form.susuki(600, 6, eps0=fc / (33500 * (fc / 60) ** (1 / 3)), eps_cu=eps_cu, **tube)
        assert found == approx(min(ultimate.M / fs.closed_form.plastic_circular(600, 6, **tube).M), abs=1e-3)


def test_diagonal_strength(example):
    done = example("diagonal_strength.py")
    assert printed("differs by #%", done).tolist() == [0] * 4
    # Along r/t, the greatest ratio is that of sharp corners at the highest axial force, where both have a closed form.
    t = 400 / 33
    tube = {"fy": 325, "fc": 60, "N": 0.9 * (325 * 400**2 - 265 * (400 - 2 * t) ** 2)}
    ratio = fs.closed_form.hirade_plastic(400, t, **tube).M / fs.closed_form.plastic_rectangular(400, 400, t, **tube).M
    assert printed("r/t: ratio # to #", done)[0, 1] == approx(ratio, abs=6e-4)


def test_sobol_indices(example):
    """The strength is nearly linear in the inputs, so each index is near that input's share of the linear variance."""
    variables = example("sobol_indices.py").variables
    for N, found in zip(variables["forces"], variables["total"].to_numpy().T, strict=True):

        def moment(t, r, fy, fc, eps_cu, N=N):
            return hand.ultimate(hand.rectangular(400, 400, t, r, steel(fy), parabola(fc), 45), N, eps_cu)

        _, variances = first_order(moment, variables["inputs"].values())
        assert found == approx(variances / variances.sum(), abs=0.03)
