"""`fs.lightest`, against a plain loop of `fs.check` and against sums by hand."""

import dataclasses
import math
import pickle
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fibersec as fs

STEEL = fs.Steel(325)
TUBES = [f"BCR295 {B}x{B}x12" for B in (400, 300, 350)]


def square(B, t, fc=40):
    return fs.rectangular_cft(B, B, t, steel=STEEL, concrete=fs.Concrete(fc), integration="exact")


def squash(B, t, fc=40):
    return 325 * 4 * t * (B - t) + fc * (B - 2 * t) ** 2


def steel(section):
    return round(section.part("tube").outline.area, 6)


def exhaustive(sections, loads, method):
    """Return the position of the answer, and every utilization."""
    utilizations, passing = [], []
    for i, section in enumerate(sections):
        with warnings.catch_warnings(record=True, action="always") as heard:
            checked = fs.check(section, *loads, method=method)
        utilizations.append(checked.utilization.max())
        passing += [i] * bool(checked.ok.all() and not any(own.category is fs.RangeWarning for own in heard))
    return min(passing, key=lambda i: steel(sections[i])), utilizations


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    "method",
    [
        fs.methods.EC4(L=6000, design=True),
        fs.methods.AISC360(L=6000, design=True),
        fs.methods.AIJ(L=4500, end_ratio=-0.5),
        "ec4",
        "plastic",
        "strain-limit",
        "simple-superposition",
    ],
    ids=lambda method: getattr(method, "label", method),
)
def test_the_answer_is_that_of_an_exhaustive_search(method, seed):
    random = np.random.default_rng(seed)
    sections = []
    for B, D, t in random.choice(
        [(b, d, t) for b in (300, 400, 500) for d in (300, 400, 500) for t in (7, 12, 19)], 14
    ):
        options = {"steel": STEEL, "concrete": fs.Concrete(random.choice([24, 48])), "integration": "exact"}
        # A tube and the same one turned have equal steel.
        sections += [fs.rectangular_cft(B, D, t, **options), fs.rectangular_cft(D, B, t, **options)]
        sections.append(fs.circular_cft(D + 50, t, **options))
    loads = random.uniform([-1e6, -3.5e8, -2.5e8], [4e6, 3.5e8, 2.5e8], (50, 3)).T
    best, utilizations = exhaustive(sections, loads, method)
    found = fs.lightest(sections, *loads, method=method)
    assert found.section is sections[best] and found.utilization == pytest.approx(utilizations[best])
    assert found.governing == fs.check(sections[best], *loads, method=method).governing
    table = found.to_frame()
    assert list(table["utilization"]) == pytest.approx(utilizations) and table["rank"][best] == 1
    assert table.dropna(subset="rank").sort_values("rank")["steel_area_mm2"].round(6).is_monotonic_increasing


def test_a_section_that_just_carries_the_load_is_taken():
    sections = [square(300, t) for t in (8, 9, 10, 11)]
    found = fs.lightest(sections, squash(300, 10), method="plastic")
    assert (found.section, found.utilization) == (sections[2], pytest.approx(1))
    assert fs.lightest(sections, squash(300, 10) * (1 + 1e-6), method="plastic").section is sections[3]


def test_a_load_on_the_surface_is_not_screened_out():
    sections, method = [square(300, t) for t in (8, 9, 10, 11)], fs.methods.EC4(L=5000)
    M = fs.strength(sections[2], 2e6, method=method).M
    assert fs.lightest(sections, 2e6, M, method=method).section is sections[2]


def test_of_equal_candidates_the_first_is_taken():
    sections = [square(300, 10, fc) for fc in (20, 48, 36)]
    assert fs.lightest(sections, squash(300, 10, 30), method="plastic").section is sections[1]
    assert fs.lightest(sections[::-1], squash(300, 10, 30), method="plastic").section is sections[2]


@given(st.permutations(range(6)), st.permutations(range(4)))
def test_the_order_of_candidates_and_loads_does_not_matter(order, turn):
    sections = [square(B, t) for B in (300, 340, 380) for t in (9, 13)]
    loads = np.array([[5e6, 0, 0], [1e6, 5e8, 0], [-1e6, 1e8, 2e8], [3e6, 3e8, 3e8]])
    found = fs.lightest([sections[i] for i in order], *loads[turn].T, method="plastic")
    assert found.section is sections[exhaustive(sections, loads.T, "plastic")[0]]


def test_prices_choose_the_least_cost():
    small, large = sections = [square(300, 16), square(400, 8)]
    assert fs.lightest(sections, 7e6, method="plastic").section is large
    found = fs.lightest(sections, 7e6, method="plastic", steel_price=1000, concrete_price=800)
    assert found.section is small
    assert found.cost == pytest.approx(1000 * 7.85 * (0.3**2 - 0.268**2) + 800 * 0.268**2)


def test_each_strength_may_have_its_price():
    sections, prices = [square(300, 10, 60), square(300, 10, 36)], {"steel_price": 0, "method": "plastic"}
    found = fs.lightest(sections, 1e6, concrete_price={36: 100, 60: 150}, **prices)
    assert list(found.to_frame()["cost"]) == pytest.approx([150 * 0.28**2, 100 * 0.28**2])
    assert found.section is sections[1] and "fc = 36 MPa" in repr(found)
    with pytest.raises(fs.InputError, match="no price for fc = 60 MPa"):
        fs.lightest(sections, 1e6, concrete_price={36: 100}, **prices)


def test_candidates_beyond_the_scope_are_left_out_unless_asked(capsys):
    """EN 1994 allows h/t up to 52 √(235/325) = 44.2."""
    sections = [square(400, 6), square(400, 8), square(400, 10), square(400, 9.5, 60)]
    found = fs.lightest(sections, 1e6, method="ec4")
    assert found.section is sections[2]
    assert list(found.to_frame()["status"]) == ["beyond-scope", "beyond-scope", "ok", "beyond-scope"]
    said = capsys.readouterr().err
    assert "3 of 4 candidates" in said and "h/t is above the ec4 limit (Table 6.3) in 2; fc is above" in said
    with pytest.warns(fs.RangeWarning, match="h/t = 66.67"):
        assert fs.lightest(sections, 1e6, method="ec4", beyond_scope=True).section is sections[0]


def test_when_none_passes_that_is_said():
    nearest = (
        f"No candidate carries.*rectangular 300x300x12, with a utilization of {math.ceil(2e10 / squash(300, 12)) / 1e3}"
    )
    with pytest.warns(fs.FibersecWarning, match=nearest):
        found = fs.lightest([square(300, 10), square(300, 12)], 2e7, method="plastic")
    assert (found.ok, found.section, found.governing, math.isnan(found.utilization)) == (False, None, None, True)
    assert found.summary()["status"] == "none passes" and "none passes" in repr(found)
    assert "no candidate passes" in found.plot().get_title()
    with pytest.warns(fs.FibersecWarning, match="Beyond the scope, 1 would pass"):
        assert not fs.lightest([square(400, 6)], 1e6, method="ec4").ok


def test_designations_and_tables_are_candidates():
    built = [fs.tube(name, concrete=fs.Concrete(36)) for name in TUBES]
    expected = fs.lightest(built, 3e6, 5e8, method="plastic")
    for candidates, keys in (TUBES, {"fc": 36}), (fs.grid(designation=TUBES), {"concrete": fs.Concrete(36)}):
        found = fs.lightest(candidates, 3e6, 5e8, method="plastic", **keys)
        assert (found.section.name, found.utilization) == (TUBES[2], pytest.approx(expected.utilization))
    grid = fs.grid(B=[300, 400], t=[8, 12], fc=[30, 40]).rename(index=lambda i: f"no. {i}")
    found = fs.lightest(grid, squash(300, 12, 35), method="plastic", shape="square", fy=325)
    assert found.to_frame()["rank"].idxmin() == "no. 4"  # 400 x 8 has less steel than 300 x 12


def test_an_impossible_size_in_a_grid_is_listed_and_warned_of():
    with pytest.warns(fs.FibersecWarning, match="1 of 2 candidates could not be checked.*D = 300, t = 200"):
        found = fs.lightest(fs.grid(D=[300], t=[200, 10]), 1e6, fy=325, fc=40)
    assert list(found.to_frame()["status"]) == ["failed", "ok"]


def test_shear_can_decide():
    """Vpl is As / 2 × fy / √3: 1088 kN with t = 10, and 1297 kN with t = 12."""
    sections = [square(300, t) for t in (8, 10, 12)]
    found = fs.lightest(sections, 1e5, Vy=1.2e6, method="ec4")
    assert (found.section, found.utilization) == (sections[2], pytest.approx(1.2e6 / (2 * 12 * 288 * 325 / 3**0.5)))


def test_the_result_is_immutable_and_describes_itself():
    found = fs.lightest(TUBES, [1e6, 3e6], 5e8, method="plastic", fc=36)
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.section = None
    table = found.to_frame()
    table.loc[0, "utilization"] = 9
    assert found.to_frame()["utilization"][0] < 1
    assert pickle.loads(pickle.dumps(found)).summary() == found.summary()
    area = 4 * 12 * 338 - (4 - math.pi) * (30**2 - 18**2)
    assert found.summary()["steel_mass_kg_per_m"] == pytest.approx(7.85e-3 * area)
    assert found.to_frame("US")["steel_mass_lb_per_ft"][2] == pytest.approx(7.85e-3 * area * 0.671969, rel=1e-6)
    assert repr(found).startswith("Sizing(plastic: BCR295 350x350x12, 123.5 kg/m of steel, utilization 0.")
    assert [text.get_text()[:20] for text in found.plot().get_legend().get_texts()][-2:] == [
        "1. BCR295 350x350x12",
        "2. BCR295 400x400x12",
    ]


@pytest.mark.parametrize(
    ("candidates", "options", "said"),
    [
        ([], {}, "There are 0 candidates"),
        (400, {}, "candidates is a int"),
        ([400], {}, r"candidates\[0\] = 400"),
        (TUBES, {}, "has no column fc.*fc=36"),
        ([*TUBES, "BCR 400x"], {"fc": 36}, r"candidates\[3\]: .*cannot be read"),
        (TUBES, {"fc": 36, "L": 4000}, "L belongs to the method"),
        (fs.grid(designation=TUBES, method=["ec4"]), {"fc": 36}, "method belongs to the method"),
        (fs.grid(designation=TUBES, N=[1e6]), {"fc": 36}, "N is a load"),
        (TUBES, {"fc": 36, "colour": 1}, "'colour' is not a column"),
        ([square(300, 10)], {"fc": 36}, "already built"),
        (TUBES, {"fc": 36, "N": 0}, "There is no load"),
        (TUBES, {"fc": 36, "N": [1e6, math.nan]}, r"N\[1\] = nan"),
        (TUBES, {"fc": 36, "method": "aci318"}, "No candidate can be checked.*aci318 method covers"),
        (TUBES, {"fc": 36, "Vx": 1e5}, "no rule for shear"),
        (TUBES, {"fc": 36, "steel_price": 900}, "concrete_price is missing"),
        (TUBES, {"fc": 36, "steel_price": -1, "concrete_price": 1}, "steel_price = -1 must be zero or more"),
    ],
)
def test_bad_input_is_refused(candidates, options, said):
    with pytest.raises(fs.InputError, match=said):
        fs.lightest(candidates, **{"N": 1e6} | options)
