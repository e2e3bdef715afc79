"""The explorer in Chromium: each thing that a user does, against the library's own numbers."""

import runpy
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from explorer_rig import CHROMIUM, chromium, served, settle

import fibersec as fs
from fibersec._dimensions import INCH, KIP

for module in "playwright", "starlette", "uvicorn", "plotly", "tomli_w", "ezdxf":
    pytest.importorskip(module)
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
PRESETS = tomllib.loads((Path(fs.__file__).parent / "web" / "presets.toml").read_text(encoding="utf-8"))
LOADS = "gravity\t5200\t120\t40\n<img src=x onerror=alert(1)>\t4300\t760\t760\n"


def tube(r=30, t=12, B=400, fc=48):
    return fs.rectangular_cft(B, 400, t, r, steel=fs.Steel(325), concrete=fs.Concrete(fc))


@pytest.fixture(scope="module")
def address():
    with served() as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def blank(browser):
    """A page that must give no console error, open no dialog and load nothing from elsewhere."""
    context, faults = browser.new_context(viewport={"width": 1920, "height": 1000}, locale="en-GB"), []
    page = context.new_page()
    page.on("console", lambda message: message.type == "error" and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("request", lambda r: r.url.startswith(("http://127.0.0.1:", "blob:", "data:")) or faults.append(r.url))
    yield page
    context.close()
    assert faults == []


@pytest.fixture
def whole_page(blank, address):
    blank.goto(address)
    settle(blank)
    return blank


@pytest.fixture
def page(blank, request):
    """The page with its surface never answered, because WebGL in software takes seconds to draw it."""
    blank.add_init_script(
        "{ const send = fetch; fetch = (url, how) => url === 'api/surface' ? new Promise(() => {}) : send(url, how) }"
    )
    return request.getfixturevalue("whole_page")


def field(page, name):
    return page.locator(f'[name="{name if name in ("N", "angle") else f"job.{name}"}"]')


def enter(page, name, text):
    field(page, name).fill(text)
    settle(page)


def traces(page, panel):
    """Return what Plotly has drawn, by name."""
    drawn = page.evaluate("id => document.getElementById(id).data.map(t => [t.name, t.x, t.y])", panel)
    return {name: np.array([x, y], dtype=float) for name, x, y in drawn if name}


def strength(page):
    return float(page.inner_text("#strength").split()[2])


def until(page, selector, text):
    page.locator(selector, has_text=text).wait_for(timeout=20_000)


def assert_shows(page, section, N, angle, method="strain-limit", force=1e3, moment=1e6):
    assert strength(page) == pytest.approx(fs.strength(section, N, angle, method=method).M / moment, abs=0.051)
    curve, contour = fs.interaction(section, angle, method=method, points=61), fs.contour(section, N, method=method)
    drawn = traces(page, "interaction")[f"{method}, {angle}°"]
    assert drawn == pytest.approx(np.array([curve.M / moment, curve.N / force]), abs=1e-3)
    (drawn,) = traces(page, "contour").values()
    assert drawn[:, :-1] == pytest.approx(np.array([contour.Mx, contour.My]) / moment, abs=1e-3)
    (drawn,) = traces(page, "moment-curvature").values()
    assert drawn[1] == pytest.approx(fs.moment_curvature(section, N, angle).M / moment, abs=1e-3)


def test_typing_and_dragging_redraw_every_curve(page):
    assert_shows(page, tube(), 4.3e6, 45)
    assert traces(page, "interaction")["ec4, 45°"][0] * 1e6 == pytest.approx(
        fs.interaction(tube(), 45, method="ec4", points=61).M, abs=1e3
    )
    for name, text in ("section.t", "5/8 in"), ("concrete.fc", "60"), ("N", "2000"), ("angle", "30"):
        enter(page, name, text)
    box = page.get_by_role("slider", name="r corner radius").bounding_box()
    page.mouse.move(box["x"] + 0.4 * box["width"], box["y"] + 8)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + 8, steps=12)
    page.mouse.up()
    settle(page)
    r = float(field(page, "section.r").input_value())
    assert r > 60
    assert_shows(page, tube(r, t=15.875, fc=60), 2e6, 30)


def test_every_preset_gives_the_librarys_strength(page):
    for name, preset in PRESETS.items():
        page.select_option("#preset", name)
        settle(page)
        case = {"kind": "strength", "N": preset["N"], "angle": preset.get("angle", 0), "method": preset["methods"][0]}
        ((expected,),) = fs.run(preset["job"] | {"analysis": [case]}).results
        assert strength(page) == pytest.approx(expected.M / 1e6, abs=0.051), name
        assert page.locator("#warnings .warning, #warnings .fault").all_inner_texts() == [], name
        assert page.locator("#section path").count() == len(expected.section.parts)
    page.select_option("#preset", "designation")
    settle(page)
    enter(page, "section.designation", "HSS16x16x5/8 A500C")
    assert_shows(page, fs.tube("HSS16x16x5/8 A500C", concrete=fs.Concrete(60)), 4.3e6, 0)


def test_a_job_file_and_a_drawing_open(page):
    def opened(name):
        with page.expect_response("**/api/view"):
            page.set_input_files("#file", EXAMPLES / name)
        settle(page)

    opened("biaxial_check.toml")
    checks = fs.run(EXAMPLES / "biaxial_check.toml").to_frame().dropna(subset="utilization")
    worst = checks[checks.method == checks.method.iloc[0]].utilization.max()
    assert float(page.inner_text("#cases tbody tr:first-child td:nth-child(5)")) == pytest.approx(worst, abs=1.1e-3)

    opened("double_skin_dxf.toml")
    assert "open its DXF file too" in page.inner_text("#warnings")
    opened("double_skin.dxf")
    section, N = fs.run(EXAMPLES / "double_skin_dxf.toml").section, 1e3 * float(field(page, "N").input_value())
    method, angle = page.input_value("#methods input"), float(field(page, "angle").input_value())
    assert strength(page) == pytest.approx(fs.strength(section, N, angle, method=method).M / 1e6, abs=0.051)

    enter(page, "N", "0")
    opened("double_skin.dxf")
    assert "what fills each layer" in page.inner_text("#warnings")
    layers = tomllib.loads((EXAMPLES / "double_skin_dxf.toml").read_text())["section"]["layers"]
    for layer, material in layers.items():
        field(page, f"section.layers.{layer}").select_option(material)
    settle(page)
    assert strength(page) == pytest.approx(fs.strength(section, 0, angle, method=method).M / 1e6, abs=0.051)


def test_serve_starts_with_a_job_and_a_reload_keeps_the_edits(blank):
    with served(EXAMPLES / "bcr295_column.toml") as address:
        blank.goto(address)
        settle(blank)
        assert "BCR295" in field(blank, "section.designation").input_value()
        enter(blank, "concrete.fc", "33")
        blank.reload()
        settle(blank, surface=True)
        assert field(blank, "concrete.fc").input_value() == "33"


def test_the_pointer_shows_the_stresses_of_its_point(page):
    line = page.locator("#interaction path.js-line").first
    before = line.get_attribute("d")
    enter(page, "section.r", "45")
    assert line.get_attribute("d") != before
    curve = fs.interaction(tube(45), 45, points=61)
    N, M = curve.N[45], curve.M[45]
    x, y = page.evaluate(
        """([M, N]) => { const plot = document.getElementById("interaction"), {xaxis, yaxis} = plot._fullLayout;
        const box = plot.getBoundingClientRect();
        return [box.x + xaxis._offset + xaxis.l2p(M), box.y + yaxis._offset + yaxis.l2p(N)]; }""",
        [M / 1e6, N / 1e3],
    )
    with page.expect_response("**/api/stress") as answer:
        page.mouse.move(x, y)
    until(page, "#caption", f"N = {N / 1e3:.1f} kN, M = {M / 1e6:.1f} kNm")
    point, core = fs.strength(tube(45), N, 45), answer.value.json()["gradients"][1]
    strain = point.eps0 + point.kx * core["line"][1] + point.ky * core["line"][0]
    assert core["stress"][0] == pytest.approx(fs.Concrete(48).law.stress(strain), abs=1e-3)
    page.mouse.move(5, 5)
    until(page, "#caption", "N = 4300.0 kN")


def test_a_pinned_curve_stays_through_edits_units_and_a_reload(page):
    before = traces(page, "interaction")["strain-limit, 45°"]
    page.click("[data-panel=interaction] .pin")
    enter(page, "section.r", "80")
    page.reload()
    settle(page)
    assert traces(page, "interaction")["[1] strain-limit, 45°"] == pytest.approx(before)
    assert_shows(page, tube(80), 4.3e6, 45)
    page.select_option("#units", "US")
    settle(page)
    assert traces(page, "interaction")["[1] strain-limit, 45°"][1] == pytest.approx(before[1] * 1e3 / KIP)
    page.click("[data-panel=interaction] .unpin")
    assert not any(name.startswith("[") for name in traces(page, "interaction"))


def test_the_closed_form_shows_where_one_applies(page):
    M, N = traces(page, "interaction")["Closed form (hirade_plastic)"]
    assert 1e6 * M == pytest.approx(fs.closed_form.hirade_plastic(400, 12, 30, fy=325, fc=48, N=1e3 * N).M)
    page.uncheck("#closed-forms")
    assert "Closed form (hirade_plastic)" not in traces(page, "interaction")
    enter(page, "angle", "20")
    assert page.is_disabled("#closed-forms")


def test_pasted_cases_get_their_utilization_and_stay_text(whole_page):
    page = whole_page
    page.fill("#loads", LOADS)
    settle(page, surface=True)
    expected = fs.check(tube(), [4.3e6, 5.2e6], [760e6, 120e6], [760e6, 40e6]).utilization
    rows = [row.split("\t") for row in page.locator("#cases tbody tr").all_inner_texts()]
    assert [(row[0].strip(), row[-1]) for row in rows] == [
        ("<img src=x onerror=alert(1)>", "exceeded"),
        ("gravity", "OK"),
    ]
    assert [float(row[-2]) for row in rows] == pytest.approx(expected, abs=1.1e-3)
    assert page.evaluate("document.getElementById('surface').data[1].z") == [4300, 5200]
    page.select_option("#units", "US")
    settle(page)
    assert float(page.inner_text("#cases tbody td:nth-child(5)")) == pytest.approx(expected[0], abs=1.1e-3)
    page.get_by_role("button", name="gravity").click()
    until(page, "#caption", f"N = {5.2e6 / KIP:.1f} kip")
    page.fill("#loads", "a\t1\t2\t3\nb\toops\t2\t3")
    settle(page)
    assert "oops" in page.inner_text("#loads-panel .error")
    assert page.is_hidden("#cases")


def test_us_units_and_japanese(page):
    page.select_option("#units", "US")
    settle(page)
    assert field(page, "section.B").input_value() == "15.748"
    enter(page, "section.B", "18")
    assert_shows(page, tube(B=18 * INCH), 4.3e6, 45, force=KIP, moment=12 * INCH * KIP)
    page.select_option("#language", "ja")
    settle(page)
    assert page.get_by_role("heading", name="応力分布").is_visible()
    assert page.get_by_role("textbox", name="t 板厚").is_visible()
    assert page.get_attribute("html", "lang") == "ja"


@pytest.mark.parametrize(("name", "text", "said"), [("section.t", "250", "t = 250"), ("steel.fy", "strong", "strong")])
def test_a_bad_value_is_marked_and_the_results_are_greyed(page, name, text, said):
    good = field(page, name).input_value()
    enter(page, name, text)
    assert field(page, name).get_attribute("aria-invalid") == "true"
    assert said in page.inner_text(".error:visible")
    assert page.evaluate("getComputedStyle(document.getElementById('interaction')).opacity") == "0.3"
    assert page.is_disabled("#download-report")
    enter(page, name, good)
    assert (page.locator(".error:visible").count(), page.get_attribute("#results", "class")) == (0, "")


def test_a_load_beyond_the_section_is_marked_and_warnings_stay_in_view(whole_page):
    page = whole_page
    enter(page, "N", "50000")
    assert field(page, "N").get_attribute("aria-invalid") == "true"
    assert (page.inner_text("#strength"), traces(page, "contour")) == ("", {})
    enter(page, "N", "1000")
    enter(page, "section.t", "3")
    for width in 1920, 1280, 800:
        page.set_viewport_size({"width": width, "height": 700})
        page.locator("#loads").scroll_into_view_if_needed()
        assert 0 < page.locator("#warnings .warning", has_text="ec4").first.bounding_box()["y"] < 200
        assert page.evaluate("document.documentElement.scrollWidth") == width


def test_the_downloads_give_the_pages_numbers(page, tmp_path):
    def downloaded(kind):
        with page.expect_download() as event:
            page.click(f"#download-{kind}")
        event.value.save_as(path := tmp_path / event.value.suggested_filename)
        return path

    enter(page, "section.r", "55")
    page.fill("#loads", LOADS)
    settle(page)
    M, curve = fs.strength(tube(55), 4.3e6, 45).M, traces(page, "interaction")["plastic, 45°"]
    run = fs.run(downloaded("job"))
    assert (run.results[0][0].M, len(run.results[-1])) == (pytest.approx(M), 2)
    assert runpy.run_path(str(downloaded("script")))["strength"].M == pytest.approx(M)
    table = pd.read_csv(downloaded("csv")).query("analysis == 'interaction' and method == 'plastic'")
    assert table["M_kNm"].to_numpy() == pytest.approx(curve[0], abs=1e-3)
    report = downloaded("report").read_text(encoding="utf-8")
    assert f"{M / 1e6:.1f}" in report
    assert "<img src=x" not in report


def test_the_surface_is_the_librarys_and_turns(whole_page):
    page = whole_page

    def eye():
        return page.evaluate("document.getElementById('surface').layout.scene.camera.eye")

    settle(page, surface=True)
    drawn = page.evaluate("document.getElementById('surface').data[0].x")
    assert np.array(drawn[:-1]) == pytest.approx(fs.surface(tube(), angles=32, levels=21).Mx / 1e6, abs=1e-3)
    first, box = eye(), page.locator("#surface").bounding_box()
    page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 300, box["y"] + 200, steps=5)
    page.wait_for_timeout(300)
    page.mouse.up()
    assert (second := eye())["x"] != pytest.approx(first["x"], abs=0.05)
    page.press("#surface", "ArrowLeft")
    assert eye()["x"] != second["x"]


def test_the_keyboard_alone_is_enough(page):
    reached = []
    for _ in range(45):
        page.keyboard.press("Tab")
        reached.append(page.evaluate("document.activeElement.name || document.activeElement.id"))
    assert {"open", "download-csv", "preset", "job.section.r", "N", "add-method", "interaction", "surface"} < set(
        reached
    )
    page.get_by_role("slider", name="r corner radius").press("ArrowRight")
    page.get_by_role("button", name="Move to the top").nth(1).press("Enter")
    settle(page)
    assert_shows(page, tube(31), 4.3e6, 45, "plastic")
    for _ in range(3):
        page.press("#moment-curvature", "ArrowRight")
    until(page, "#caption", f"M = {fs.moment_curvature(tube(31), 4.3e6, 45).M[2] / 1e6:.1f} kNm")
    page.select_option("#add-method", "aij")
    settle(page)
    assert "aij, 45°" in traces(page, "interaction")


def test_compiling_shows_as_progress(page):
    held = []
    page.route("**/api/status", lambda route: route.fulfill(json={"compiling": True, "compiled": 7}))
    page.route("**/api/view", lambda route: held.append(route))
    field(page, "section.r").fill("40")
    until(page, "#progress", "Kernels finished: 7")
    assert page.get_attribute("#results", "class") == "stale"
    held[0].continue_()
    settle(page)
    assert page.is_hidden("#progress")


def test_any_number_with_no_unit_takes_that_of_its_field(page):
    page.select_option("#units", "US")
    settle(page)
    for text in "16½", "16½ in", "16-1/2", "１６．５", "1.65e1", "419.1 mm":
        enter(page, "section.B", text)
        assert "16.5 × 15.75 in" in page.text_content("#section"), text
    page.locator("#methods input").last.fill("ec4(L=168)")
    settle(page)
    assert "L is read in mm" in page.inner_text("#warnings")
    page.select_option("#preset", "circular")
    settle(page)
    assert page.locator("#methods input").last.input_value() == "ec4(L=168)"


def test_replaced_loads_take_the_pages_units_and_show_whether_they_lie_in_the_plot(page):
    page.fill("#loads", "a 4300 500 500\nb 100 -300 -300")
    settle(page)
    drawn = page.evaluate("document.getElementById('interaction').data.at(-1)")
    assert (drawn["marker"]["symbol"], np.sign(drawn["x"]).tolist()) == (["circle", "circle-open"], [1, -1])
    page.select_option("#units", "US")
    settle(page)
    page.fill("#loads", "c\t700\t600\t0")
    settle(page)
    assert page.inner_text("#cases tbody td:nth-child(2)") == "700.0"
