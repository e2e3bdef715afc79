"""The time from a slider's move to the redrawn curves, in Chromium."""

from __future__ import annotations

import importlib.util

import numpy as np

from benchmarks.timing import duration
from tests.explorer_rig import CHROMIUM, chromium, served, settle

_HEADING = "## Explorer\n\n"
_SLIDERS = {
    "rectangular tube, three methods: corner radius": ("rectangular", "job.section.r"),
    "the same: axial force": ("rectangular", "N"),
    "the same: angle": ("rectangular", "angle"),
    "circular tube, three methods: wall": ("circular", "job.section.t"),
    "rectangular RC, two codes: depth": ("rectangular-rc", "job.section.D"),
}
_MOVE = """async ([name, moves]) => {
    const slider = document.getElementsByName(name)[0].parentNode.querySelector("[type=range]");
    const [results, times] = [document.getElementById("results"), []];
    for (let move = 0; move < moves; move++) {
        const start = performance.now();
        slider.stepUp();
        slider.dispatchEvent(new Event("input"));
        await new Promise((done) => results.addEventListener("drawn", done, { once: true }));
        await new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
        times.push((performance.now() - start) / 1000);
    }
    return times;
}"""


def measure(quick: bool = False) -> str:
    """Return the section of the performance page."""
    if not (CHROMIUM and importlib.util.find_spec("playwright")):
        return f"{_HEADING}Not measured: Chromium or Playwright is not installed.\n"
    rows = []
    with served() as address, chromium() as browser:
        page = browser.new_page(viewport={"width": 1920, "height": 1080})
        page.goto(address)
        for label, (preset, name) in _SLIDERS.items():
            settle(page)
            page.select_option("#preset", preset)
            settle(page, surface=True)
            page.wait_for_timeout(1000)  # software WebGL is still drawing the surface
            times = page.evaluate(_MOVE, [name, 10 if quick else 40])
            rows.append(f"| {label} | {duration(np.median(times))} | {duration(np.percentile(times, 90))} |")
    return (
        f"{_HEADING}The time runs from one step of a slider until the stresses and the three 2-D plots are redrawn. "
        "The server and a headless Chromium browser run on the same machine, with no graphics card. The page is 1920 "
        "pixels wide. The 3-D surface is redrawn only after the slider stops.\n\n"
        "| slider | median | 90th percentile |\n|---|---|---|\n" + "\n".join(rows) + "\n"
    )
