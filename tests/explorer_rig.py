"""Starts `fibersec serve` and Chromium, for the explorer's tests, its benchmark and its picture."""

import contextlib
import shutil
import subprocess
import sys

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")


@contextlib.contextmanager
def served(*arguments, env=None):
    """Yield the address of a server on a free port."""
    command = [sys.executable, "-m", "fibersec", "serve", "--port", "0", "--no-browser", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=env) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.terminate()


@contextlib.contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        # With no graphics card, the surface needs WebGL in software.
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--enable-unsafe-swiftshader"])


def settle(page, surface=False):
    """Wait until the results are those of the inputs. The first ones may have to compile."""
    page.locator("#results[aria-busy=false]").wait_for(state="attached", timeout=240_000)
    if surface:
        page.locator("#surface:not(.stale)").wait_for(state="attached", timeout=240_000)
