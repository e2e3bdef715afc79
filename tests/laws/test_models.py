import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from specimens import section_C, section_L, section_Q, section_R, section_U

import fibersec as fs

MATERIALS = {"steel": fs.Steel(325), "concrete": fs.Concrete(40)}
MODELS = ["sakino", "denavit-hajjar"]


def law(section, part):
    return section.part(part).material.law


@pytest.mark.parametrize(
    ("section", "figures"),
    [
        (fs.circular_cft(300, 6, **MATERIALS), (45.98, 0.005503, 26661, 3.191, 2.513, 43.30)),
        (fs.rectangular_cft(300, 300, 6, **MATERIALS), (35.43, 0.002293, 26661, 1.726, 2.177, 25.71)),
    ],
)
def test_sakino_gives_the_worked_figures(section, figures):
    core = section.with_model("sakino").part("core").material
    assert (*core.recipe.constants(core), core.law(0.01)) == pytest.approx(figures, rel=3e-4)


def test_sakino_tubes():
    assert law(section_C().with_model("sakino"), "tube")([-1, 1]) == pytest.approx([-351, 289.25])
    foot = 325 * (1.19 - 0.207 * 400 / 12 * (325 / 205000) ** 0.5)
    assert law(section_R().with_model("sakino"), "tube")([-1, 1]) == pytest.approx([-325, foot])


def test_the_size_effect_never_adds_strength():
    small, large = fs.rectangular_cft(60, 60, 2, **MATERIALS), fs.rectangular_cft(600, 600, 20, **MATERIALS)
    for section in small.with_model("sakino"), large.with_model(fs.models.Sakino(size_effect=False)):
        assert law(section, "core")(0.94e-3 * 40**0.25) == pytest.approx(40)
    assert section.model == "sakino (size_effect=False)"


def test_denavit_hajjar_cores():
    def tsai(x, n, r):
        return n * x / (1 + (n - r / (r - 1)) * x + x**r / (r - 1))

    E, eps0, ft = 4733 * 40**0.5, 40**0.25 / 1150, 0.5 * 40**0.5
    fl = 2 * 0.051 * 325 / 48
    confined = 40 * (-1.254 + 2.254 * (1 + 7.94 * fl / 40) ** 0.5 - 2 * fl / 40)
    for section, fcc, falling in (
        (fs.circular_cft(300, 6, **MATERIALS), confined, 0.4 + 0.016 * 50 * 40 / 325),
        (fs.rectangular_cft(200, 300, 6, **MATERIALS), 40, 1.7 * 50 * (325 / 205000) ** 0.5 * 40 / 325),
    ):
        core, ecc = law(section.with_model("denavit-hajjar"), "core"), eps0 * (1 + 5 * (fcc / 40 - 1))
        n = E * ecc / fcc
        expected = [fcc * tsai(0.5, n, 40 / 5.2 - 1.9), fcc * tsai(4, n, falling), -ft, -ft * tsai(2, 1.23, 4), 0]
        assert core([0.5 * ecc, 4 * ecc, -1.23 * ft / E, -2.46 * ft / E, -0.1]) == pytest.approx(expected, abs=1e-3)
        assert law(section.with_model(fs.models.DenavitHajjar(tension=False)), "core")(-1e-4) == 0


@pytest.mark.parametrize("model", MODELS)
def test_a_model_changes_only_the_laws_of_tube_and_core(model):
    bars = fs.bars_on_circle(8, 120, 20, fs.Steel(400))
    plain = section_R(corner_steel=fs.Steel(380), bars=bars)
    section = pickle.loads(pickle.dumps(plain.with_model(model)))
    for name in "squash_load", "tension_load", "EA", "EIx":
        assert getattr(section.properties, name) == pytest.approx(getattr(plain.properties, name), rel=1e-12)
    assert fs.strength(section, 3e6, method="plastic").M == pytest.approx(fs.strength(plain, 3e6, method="plastic").M)
    assert law(section, "bars") == law(plain, "bars")
    assert law(section, "corners")(-380 / 205000) == pytest.approx(-380)
    assert law(section, "corners") != law(plain, "corners")
    # The curve is the published one, whatever eps0 the concrete came with, and a second use changes nothing.
    assert law(section, "core") == law(section_R(concrete=fs.Concrete(60)).with_model(model), "core")
    assert law(section.with_model(model), "core") == law(section, "core")


@pytest.mark.parametrize("model", MODELS)
def test_the_slenderest_wall_decides_buckling(model):
    thin = law(fs.rectangular_cft(300, 300, 5, **MATERIALS).with_model(model), "tube")
    for t, tw in (5, 12), (12, 5):
        assert law(fs.rectangular_cft(300, 300, t, tw=tw, **MATERIALS).with_model(model), "tube") == thin


def test_a_core_keeps_its_tension():
    section = section_C(concrete=fs.Concrete(40, law=fs.laws.WithTension(ft=2.5))).with_model("sakino")
    core = law(section, "core")
    assert core(-2.5 / core.tangent(0)) == pytest.approx(-2.5)
    assert core(0.01) == law(section_C(concrete=fs.Concrete(40)).with_model("sakino"), "core")(0.01)


def test_sakino_warns_outside_its_tests():
    with pytest.warns(fs.RangeWarning, match=r"D/t = 200 \(the range is 16 to 153\), fy = 900"):
        fs.circular_cft(400, 2, steel=fs.Steel(900), concrete=fs.Concrete(40)).with_model("sakino")
    with pytest.warns(fs.RangeWarning, match="long side / short side = 2"):
        section_Q().with_model("sakino")


@pytest.mark.parametrize("model", MODELS)
def test_other_sections_are_refused(model):
    for section in section_U(), section_L():
        with pytest.raises(fs.InputError, match="rectangular_cft and circular_cft"):
            section.with_model(model)
    with pytest.raises(fs.InputError, match="core of Concrete"):
        section_C().with_materials({"core": fs.Steel(325)}).with_model(model)


def test_unknown_models_are_refused():
    with pytest.raises(fs.InputError, match="Did you mean 'sakino'"):
        section_C().with_model("sakno")
    with pytest.raises(fs.InputError, match="not a model"):
        section_C().with_model(fs.models.Sakino)


@pytest.mark.filterwarnings("ignore::fibersec.RangeWarning")
@given(st.sampled_from(MODELS), st.booleans(), st.floats(2.5, 400), st.floats(150, 1500), st.floats(9, 250))
def test_laws_stay_sane_far_outside_the_range(model, circular, slenderness, fy, fc):
    options = {"t": 400 / slenderness, "steel": fs.Steel(fy), "concrete": fs.Concrete(fc)}
    section = (fs.circular_cft(400, **options) if circular else fs.rectangular_cft(400, 400, **options)).with_model(
        model
    )
    strain = np.geomspace(1e-6, 2, 500)
    for part in section.parts:
        pressed, pulled = part.material.law(strain), part.material.law(-strain)
        assert pressed.min() >= -1e-4 * pressed.max()
        assert pulled.max() <= 1e-4 * pressed.max()
        assert part.material.law.tangent(0) > 0
        assert len(part.material.law.breakpoints) < 120


def test_sakinos_own_stub_columns(public_data):
    """The model was drawn from these tests, so a slip in any constant would show in its peak load."""
    import pandas as pd

    for name in "CCFT", "RCFT":
        table = pd.read_csv(public_data / "column-tests" / f"{name}_C+PBC.csv").rename(columns=str.strip)
        ratios = []
        for row in table[table.Author.str.startswith("Sakino") & (table.Year.astype(str) == "2004")].itertuples():
            options = {"t": row.t, "steel": fs.Steel(row.Fy), "concrete": fs.Concrete(row.fc), "integration": "exact"}
            section = (
                fs.circular_cft(row.D, **options) if name == "CCFT" else fs.rectangular_cft(row.B, row.H, **options)
            )
            assert (row.Pexp_units, row.fc_units, row.t_units) == ("kN", "MPa", "mm")
            ratios.append(
                1e3 * float(row.Pexp) / section.with_model("sakino").forces(np.linspace(0, 0.05, 501))[0].max()
            )
        assert len(ratios) >= 36
        assert np.mean(ratios) == pytest.approx(1, abs=0.05)
        assert np.std(ratios) < 0.08
