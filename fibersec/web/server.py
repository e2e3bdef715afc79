"""The explorer's server: requests in, JSON and files out."""

from __future__ import annotations

import importlib.util
import json
import re
import secrets
import socket
import threading
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import uvicorn
from numba.core import event
from pydantic import BaseModel, NonNegativeInt, StringConstraints
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from fibersec._version import __version__
from fibersec.errors import FibersecError, InputError
from fibersec.jobs.solve import reason
from fibersec.methods.registry import METHODS
from fibersec.web import files, view
from fibersec.web.form import form_of, places_named
from fibersec.web.guard import ADDRESS, Guard
from fibersec.web.state import MOST_FILE, MOST_METHODS, State, Typed, checked

HERE = Path(__file__).parent
_MOST_WAITING = 8  # requests


class Asked(BaseModel):
    """A request: the page's state, and what some routes need beside it."""

    state: State
    panel: Literal["interaction", "contour", "moment-curvature"] = "interaction"
    curve: NonNegativeInt = 0
    point: NonNegativeInt = 0
    kind: Literal["job", "report", "csv", "script"] = "job"
    name: Typed = ""
    data: Annotated[str, StringConstraints(max_length=MOST_FILE * 4 // 3 + 4)] = ""


class Compiling(event.Listener):
    """Counts the kernels that numba is compiling, and those that it has finished."""

    active = done = 0

    def on_start(self, _: Any) -> None:
        self.active += 1

    def on_end(self, _: Any) -> None:
        self.active, self.done = self.active - 1, self.done + 1


_ANSWERS: dict[str, Callable[[Asked], Any]] = {
    "form": lambda asked: form_of(asked.state),
    "view": lambda asked: view.view_of(asked.state),
    "surface": lambda asked: view.surface_of(asked.state),
    "stress": lambda asked: view.stress_of(asked.state, asked.panel, asked.curve, asked.point),
    "open": lambda asked: _shown(*files.opened(asked.state, asked.name, asked.data)),
    "download": lambda asked: files.download(asked.state, asked.kind),
}


def make_app(port: int, job: Path | None = None) -> Guard:
    """Return the application. It starts with the section of `job`, if one is given."""
    plotly, compiling = importlib.util.find_spec("plotly"), Compiling()
    if plotly is None or plotly.origin is None:
        raise ModuleNotFoundError(name="plotly")
    event.register("numba:compile", compiling)
    start = {
        "version": __version__,
        "presets": tomllib.loads((HERE / "presets.toml").read_text(encoding="utf-8")),
        "methods": list(METHODS),
        "limits": {"methods": MOST_METHODS, "file": MOST_FILE},
        "downloads": files.DOWNLOADS,
        # The stamp tells a reload, which keeps the page's state, from a new start with a job.
        "opened": job and _shown(*files.state_of(job, job.parent)) | {"stamp": secrets.token_hex(8)},
    }
    turn, waiting = threading.Lock(), threading.BoundedSemaphore(_MOST_WAITING)

    def answer(route: str, body: bytes) -> Response:
        if not waiting.acquire(blocking=False):
            return _json({"refused": {"message": "The server is busy; try again.", "places": None}}, 429)
        try:
            with turn:  # one at a time, so that no burst of requests takes the whole machine
                return _answer(route, body)
        finally:
            waiting.release()

    async def api(request: Request) -> Response:
        if (route := request.path_params["route"]) not in _ANSWERS:
            return Response(status_code=404)
        return await run_in_threadpool(answer, route, await request.body())

    async def status(_: Request) -> Response:
        return _json({"compiling": compiling.active > 0, "compiled": compiling.done})

    script = Path(plotly.origin).with_name("package_data") / "plotly.min.js"
    routes = [
        Route("/api/start", lambda _: _json(start)),
        Route("/api/status", status),
        Route("/api/{route}", api, methods=["POST"]),
        Route("/plotly.min.js", lambda _: FileResponse(script, media_type="text/javascript")),
        Mount("/", _Static(directory=HERE / "static", html=True)),
    ]
    return Guard(Starlette(routes=routes), port)


def serve(job: Path | None, port: int, on_ready: Callable[[str], object]) -> None:
    """Serve the page until interrupted. `on_ready` is given its address."""
    try:
        listener = socket.create_server((ADDRESS, port))
    except OSError as error:
        raise InputError(
            f"Cannot listen on port {port}: {error.strerror}. Give another --port, or 0 for any."
        ) from None
    with listener:
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or a small answer waits 40 ms
        port = listener.getsockname()[1]
        config = uvicorn.Config(make_app(port, job), log_level="error", lifespan="off", ws="none", proxy_headers=False)
        on_ready(f"http://{ADDRESS}:{port}/")
        uvicorn.Server(config).run([listener])


class _Static(StaticFiles):
    def file_response(self, full_path: Any, *more: Any, **options: Any) -> Response:
        response = super().file_response(full_path, *more, **options)
        if str(full_path).endswith(".js"):  # the registry of Windows may call it plain text, which no module can be
            response.headers["content-type"] = "text/javascript; charset=utf-8"
        return response


def _shown(state: State, notes: list[str]) -> dict[str, Any]:
    return {"state": state.model_dump(), "notes": notes}


def _answer(route: str, body: bytes) -> Response:
    """Answer a request. Bad input is an ordinary answer, since typing passes through many bad values."""
    asked = None
    try:
        try:
            data = json.loads(body)
        except (ValueError, RecursionError):
            return _json({"refused": {"message": "The request is not JSON.", "places": []}}, 400)
        asked = checked(Asked, data)
        found = _ANSWERS[route](asked)
    except Exception as error:
        message = reason(error).removeprefix("The job").lstrip(",: ")
        places = places_named(message, asked.state) if asked and isinstance(error, InputError) else []
        return _json(
            {"refused": {"message": re.sub(r"^\[\[analysis\]\] \d+: ", "", message), "places": places}},
            200 if isinstance(error, FibersecError) else 500,
        )
    return Response(found, media_type="application/octet-stream") if isinstance(found, bytes) else _json(found)


def _json(content: Any, status: int = 200) -> Response:
    text = to_json(content, inf_nan_mode="null", fallback=lambda value: getattr(value, "tolist", value.__str__)())
    return Response(text, status, media_type="application/json")
