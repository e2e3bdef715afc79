"""Redraw the pictures of the README, the tutorial and the guides: `python docs/pictures.py`.

The pictures of the explorer and the report need Playwright and Chromium. docs/gallery.py draws the gallery's own.
"""

import contextlib
import re
import runpy
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt

import fibersec as fs

FOLDER = Path(__file__).resolve().parent / "img"
ROOT = FOLDER.parent.parent


def tutorial() -> None:
    """Run the tutorial's code and its job, and keep their pictures."""
    save_small = runpy.run_path(str(ROOT / "docs" / "gallery.py"))["save_small"]
    rig = runpy.run_path(str(ROOT / "tests" / "explorer_rig.py"))
    text = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        exec("".join(re.findall(r"```python\n(.*?)```", text, flags=re.DOTALL)), {})
        for picture in Path().glob("*.png"):
            save_small([picture], FOLDER / f"tutorial-{picture.name}", height=440)

        report = fs.run(ROOT / "examples" / "tutorial_column.toml").write(Path(folder, "results"))
        with rig["chromium"]() as browser:
            page = browser.new_page(viewport={"width": 820, "height": 900}, locale="en-GB")
            page.goto(report.as_uri())
            page.screenshot(path="first.png")
            page.get_by_role("heading", name="Load check").last.evaluate("heading => heading.scrollIntoView()")
            page.screenshot(path="last.png")
        save_small([Path("first.png"), Path("last.png")], FOLDER / "tutorial-report.png", height=720)


def explorer() -> None:
    """Take the explorer's picture."""
    rig = runpy.run_path(str(ROOT / "tests" / "explorer_rig.py"))
    with rig["served"]() as address, rig["chromium"]() as browser:
        page = browser.new_page(viewport={"width": 1600, "height": 880}, locale="en-GB")
        page.goto(address)
        rig["settle"](page)
        page.fill("#loads", "gravity\t5200\t120\t40\nquake X\t3100\t820\t90\nquake 45\t4300\t760\t760")
        page.locator("#loads").blur()
        rig["settle"](page, surface=True)
        page.screenshot(path=FOLDER / "explorer.png")


def main() -> None:
    square = fs.tube("BCR295 400x400x12", concrete=fs.Concrete(fc=60))
    diagonal = fs.strength(square, N=4.3e6, angle=45)
    diagonal.plot().figure.savefig(FOLDER / "biaxial-stress.png", dpi=100)

    ax = None
    for N in (0, 4e6, 10e6):
        ax = fs.contour(square, N).plot(ax)
    ax.figure.savefig(FOLDER / "biaxial-contours.png", dpi=100)

    section = fs.rectangular_cft(400, 400, 9, 22.5, steel=fs.Steel(fy=325), concrete=fs.Concrete(fc=60))
    ax = None
    for method in ["plastic", "simple-superposition", "strain-limit", "fujinaga", "first-yield", "allowable-short"]:
        ax = fs.interaction(section, angle=45, method=method).plot(ax)
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize=8)
    ax.figure.savefig(FOLDER / "methods.png", dpi=100)

    figure, (left, right) = plt.subplots(1, 2, figsize=(10.5, 3.7), layout="constrained", width_ratios=(1.15, 1))
    diagonal.plot(left)
    for method in ("plastic", "strain-limit"):
        for angle in (0, 45):
            fs.interaction(square, angle, method=method).plot(right)
    right.set_title("BCR295 400x400x12, fc = 60 MPa", fontsize=10)
    figure.savefig(FOLDER / "overview.png", dpi=90)

    bars = fs.bars_on_rectangle(3, 4, 290, 390, "#8", fs.Steel(420))
    column, ax = fs.rectangular_rc(400, 500, fs.Concrete(35), bars), None
    for design in (False, True):
        ax = fs.interaction(column, method=fs.methods.ACI318(design)).plot(ax)
    ax.figure.savefig(FOLDER / "reinforced-aci.png", dpi=100)

    (loops,), _ = fs.run(ROOT / "examples" / "cantilever.toml").results
    loops.plot().figure.savefig(FOLDER / "cantilever.png", dpi=100)

    tubes = [f"BCR295 {B}x{B}x{t}" for B in range(300, 501, 50) for t in (6, 9, 12, 16, 19)]
    best = fs.lightest(tubes, 3.3e6, 450e6, 45e6, method="ec4(L=4200, design=true)", fc=36)
    best.plot(plt.figure(figsize=(8, 4.2), layout="constrained").add_subplot()).figure.savefig(FOLDER / "sizing.png")

    explorer()
    tutorial()
    with contextlib.chdir(FOLDER):
        runpy.run_path(str(ROOT / "examples" / "diagonal_strength.py"))


if __name__ == "__main__":
    main()
