"""`fibersec serve`."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from fibersec.cli.console import say

_EXTRA = ("starlette", "uvicorn", "plotly", "tomli_w")


def serve(
    job: Annotated[Path | None, typer.Argument(metavar="[JOB.toml]", help="A job file to start with.")] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="The port to listen on. With 0, a free port is chosen.")
    ] = 8765,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the page's address, and do not open a browser.")
    ] = False,
) -> None:
    """Explore a section in the browser. The page is available only on this machine, until you press Ctrl-C."""
    import importlib.util
    import threading
    import webbrowser

    from fibersec.errors import InputError

    if missing := [name for name in _EXTRA if importlib.util.find_spec(name) is None]:
        raise InputError(
            f"The explorer needs the web extra. Install its packages with: pip install {' '.join(missing)}"
        )
    from fibersec.web import server

    def on_ready(address: str) -> None:
        print(address, flush=True)
        say("The explorer is at the address above. Press Ctrl-C to stop it.")
        if not no_browser:  # a browser in the terminal would hold this thread until it is closed
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()

    server.serve(job, port, on_ready)
