"""report.html, in text and in a browser, and the pictures' units."""

import html
import re
import shutil
import subprocess

import pandas as pd
import pytest
from matplotlib.image import imread
from specimens import section_R

import fibersec as fs
from fibersec.plots.style import fonts
from fibersec.report.display import grid
from fibersec.report.pictures import Picture, render

MARKUP = "<script>document.title='run'</script><img src=x> {{ 7 * 7 }} $x^$"
ANALYSES = f"""
[[analysis]]
kind = "check"
name = "{MARKUP}"
method = ["plastic", {{name = "aisc360", L = "4 m"}}]
case = ["地震時", "=1+1"]
Mx = ["505.7 kNm", "2000 kNm"]
"""
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")


def test_report_holds_inputs_methods_and_results_and_escapes_text(run_text, section_R, no_drawing):
    done = run_text(f'title = "{MARKUP}"\n' + section_R.replace("fc = 60", 'fc = "0.06 GPa"') + ANALYSES)
    page = (done.folder / "report.html").read_text(encoding="utf-8")
    assert "<script" not in page and "<img src=x" not in page
    assert all(source.startswith("data:") for source in re.findall(r'(?:src|href)="([^"]*)', page))
    text = html.unescape(re.sub("<[^>]*>", " ", page))
    method = fs.methods.Plastic()
    expected = [MARKUP, "400 mm", "60 MPa (0.06 GPa)", "aisc360 (L=4000 mm)", "14358.0", "0.500", "地震時"]
    for words in [*expected, method.assumptions, method.source, fs.__version__, "2 load cases exceed"]:
        assert words in text
    assert (done.results["format"], done.results["version"]) == ("fibersec-results", 1)
    assert done.results["analyses"][0]["cases"][0]["values"]["utilization"] == pytest.approx(505.7 / 1011.433)
    assert pd.read_csv(done.folder / "1-check.csv")["case"][1] == "'=1+1"


@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium")
def test_report_displays_and_prints_in_chromium(run_text, section_R, tmp_path):
    done = run_text('title = "一階の柱"\n' + section_R.replace("[section]", '[section]\nname = "角形鋼管"') + ANALYSES)
    if len(fonts("柱")) > 1:
        assert "Warning" not in done.err  # no letter is missing from the pictures
    alone = shutil.copy(done.folder / "report.html", tmp_path / "alone.html")
    options = [
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
        "--no-pdf-header-footer",
    ]
    options += [f"--user-data-dir={tmp_path / 'profile'}", "--window-size=900,1300", "--dump-dom"]
    options += [f"--screenshot={tmp_path / 'screen.png'}", f"--print-to-pdf={tmp_path / 'print.pdf'}"]
    shown = subprocess.run([CHROMIUM, *options, alone.as_uri()], capture_output=True, timeout=120, check=True)
    assert "<title>一階の柱: calculation report</title>" in shown.stdout.decode()
    screen = imread(tmp_path / "screen.png")[..., :3]
    concrete = (abs(screen * 255 - [0xE2, 0xDE, 0xD4]).max(axis=-1) < 3).sum()
    assert concrete > 150**2  # the section's picture is on the first screen
    pdf = (tmp_path / "print.pdf").read_bytes()
    sizes = [tuple(map(float, size)) for size in re.findall(rb"/MediaBox \[0 0 ([\d.]+) ([\d.]+)\]", pdf)]
    assert 2 <= len(sizes) <= 5 and all(size == pytest.approx((595.3, 841.9), abs=1) for size in sizes)
    assert len(re.findall(rb"/Subtype /Image", pdf)) >= 4
    if shutil.which("pdftotext") and len(fonts("柱")) > 1:
        printed = subprocess.run(["pdftotext", tmp_path / "print.pdf", "-"], capture_output=True, check=True)
        assert "一階の柱" in printed.stdout.decode() and "地震時" in printed.stdout.decode()


def drawn(picture, units):
    kept = []
    assert render(Picture("", lambda ax: (kept.append(ax), picture.draw(ax))), units).startswith(b"\x89PNG")
    return kept[0]


def test_pictures_in_us_units():
    ax = drawn(Picture("", fs.contour(section_R(), 4448.2216e3, method="plastic").plot), "US")
    assert ax.get_xlabel() == "Mx (kip-ft)" and ax.get_legend().get_texts()[0].get_text().endswith("1000 kip")
    assert ax.lines[0].get_xdata()[0] == pytest.approx(
        fs.strength(section_R(), 4448.2216e3, method="plastic").M / 1355817.95
    )
    ax = drawn(Picture("", section_R().plot), "US")
    assert {"15.748", "t = 0.4724, r = 1.181"} <= {text.get_text() for text in ax.texts}


def test_numbers_are_readable():
    rows = [{"M_kNm": 1246.131, "My_kNm": 5e-6, "kx_per_mm": 1.8284e-5, "ok": True}, {"M_kNm": -0.01, "ok": False}]
    table = grid(rows)
    assert table.header == ["M (kNm)", "My (kNm)", "kx (1/mm)", "ok"]
    assert table.rows == [["1246.1", "0", "1.828e-05", "yes"], ["0.0", "-", "-", "no"]]
