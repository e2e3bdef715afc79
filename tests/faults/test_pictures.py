"""Users' names in pictures."""

import warnings

import pytest
from matplotlib.font_manager import fontManager
from specimens import CONCRETE, STEEL

import fibersec as fs
from fibersec.plots import style


def named(name):
    return fs.Section([fs.Part(fs.shapes.circle(400), CONCRETE, name), fs.bars([(0, 0)], 20, STEEL)], name=name)


@pytest.fixture
def no_wide_font_listed(monkeypatch):
    had = style.fonts("柱")[1:]
    monkeypatch.setattr(fontManager, "ttflist", [font for font in fontManager.ttflist if "DejaVu" in font.name])
    style._wide_fonts.cache_clear()
    yield had
    style._wide_fonts.cache_clear()


def test_a_name_may_start_with_an_underscore():
    assert named("_a").plot().get_legend().get_texts()[0].get_text() == "_a"


@pytest.mark.parametrize("name", ["W" * 140, "a long name " * 12])
def test_a_long_name_leaves_room_for_the_drawing(name):
    ax = named(name).plot()
    ax.figure.canvas.draw()
    assert ax.get_position().width > 0.3


def test_a_font_that_was_installed_after_matplotlib_is_found(no_wide_font_listed):
    if not no_wide_font_listed:
        pytest.skip("needs a Japanese font")
    assert style.fonts("柱")[1:] == no_wide_font_listed


def test_missing_letters_warn_once(monkeypatch):
    monkeypatch.setattr(style, "_wide_fonts", list)
    with warnings.catch_warnings(record=True, action="always") as caught:
        style.as_png(named("一階の柱").plot)
    assert ["No installed font" in str(warning.message) for warning in caught] == [True]
