"""Input that is easily given by mistake, and would pass for a result."""

import numpy as np
import pytest
import shapely

import fibersec as fs

STEEL, CONCRETE = fs.Steel(325), fs.Concrete(60)


def square(r=30, **options):
    return fs.rectangular_cft(400, 400, 12, r, steel=STEEL, concrete=CONCRETE, integration="exact", **options)


@pytest.mark.parametrize("angle", [4.3e6, -1e18, 45 * 2.0**60])
@pytest.mark.parametrize(
    "solve",
    [
        lambda angle: fs.strength(square(), 1e6, angle).M,
        lambda angle: fs.strength(square(), 1e6, [10, angle], method="allowable-short").M,
        lambda angle: fs.interaction(square(), na_angle=angle, points=3).M,
        lambda angle: fs.column(square(), 8000, 100, angle=angle, drop=0).N_max,
    ],
)
def test_an_angle_of_many_turns_is_noticed_and_read_exactly(solve, angle):
    with pytest.warns(fs.UnitsWarning, match="many full turns"):
        found = solve(angle)
    assert found == pytest.approx(solve(int(angle) % 360))


def test_bars_drawn_about_another_origin_are_noticed():
    concrete = fs.Part(shapely.box(0, 0, 300, 300), CONCRETE)
    bars = fs.bars([(100, 100), (-100, 100)], 20, STEEL)
    with pytest.warns(fs.FibersecWarning, match=r"outside every other part at \(-100, 100\)"):
        fs.Section([concrete, bars])
    # Neither bars that already have their holes, nor steel that sticks out, is adrift.
    fs.Section(square(bars=fs.bars_on_circle(4, 100, 20, STEEL)).parts)
    fs.Section([concrete, fs.Part(shapely.box(140, -200, 160, 100), STEEL, embedded=True)])


def test_a_bar_in_metres_is_noticed():
    with pytest.warns(fs.UnitsWarning, match="not m"):
        fs.bars_on_circle(8, 150, 0.02, STEEL)


def test_a_panel_that_is_round_in_all_but_name_is_flagged():
    with pytest.warns(fs.RangeWarning, match="circular_cft"):
        fs.panel_zone(square(r=195), 400)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fs.tube("HSS 6x6x6.4", grade="C", concrete=CONCRETE), "leaves no core"),
        (lambda: fs.tube("BCR295 400x400x12", concrete=CONCRETE, fiber=900), "Did you mean 'fibers'"),
        (lambda: square(bars=np.array([(0, 100), (0, -100)])), r"give bars\(points"),
        (lambda: square(bars=8), r"give bars\(points"),
        (lambda: fs.shapes.polygon(shapely.box(0, 0, 9, 9)), "straight into Part"),
        (lambda: fs.column(square(), 1e200), "L reaches"),
    ],
)
def test_it_is_refused_with_the_remedy(call, words):
    with pytest.raises(fs.InputError, match=words):
        call()
