"""The command line: arguments in, files and messages out.

Exit status: 0 done; 1 a check exceeded or some results failed; 2 bad input; 3 internal error; 130 interrupted.
A command's module imports heavy libraries inside its function, so that `--help` is quick.
"""

from __future__ import annotations

import functools
import os
from collections.abc import Callable, Sequence
from typing import Annotated, Any

import typer

from fibersec._version import __version__
from fibersec.cli import batch, check, export, init, run, schema, serve, size, study
from fibersec.cli.console import INTERNAL_ERROR, plain_warnings, say, spell_unprintable
from fibersec.errors import FibersecError, InputError, internal_error

_INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, by default the process's own, and return its exit status."""
    spell_unprintable()
    try:
        with plain_warnings():
            _app()(args=arguments, prog_name="fibersec")
    except SystemExit as stop:
        status = int(stop.code or 0)
    except KeyboardInterrupt:
        status = _INTERRUPTED
    except FibersecError as error:
        say(f"Error: {error}")
        status = 2 if isinstance(error, InputError) else 1
    except OSError as error:
        say(f"Error: {error.filename}: {error.strerror}." if error.filename else f"Error: {error}")
        status = 2
    except MemoryError:
        say("Error: there is not enough memory; ask for fewer fibers, points or cases.")
        status = 2
    except Exception as error:
        if os.environ.get("FIBERSEC_TRACEBACK"):
            raise
        say(f"Error: {internal_error(error)} Set FIBERSEC_TRACEBACK=1 to see where it arose.")
        status = INTERNAL_ERROR
    else:
        status = 0
    if status == _INTERRUPTED:
        say("Interrupted.")
    return status


def _app() -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_options)
    commands = init.init, run.run, serve.serve, batch.batch, check.check, size.size, study.study
    for command in (*commands, export.export, schema.schema):
        app.command()(_guarded(command))
    return app


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Keep an EOFError from typer, which takes it for the user's Ctrl-D and prints only "Aborted!"."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            command(**arguments)
        except EOFError as error:
            raise RuntimeError(repr(error)) from error

    return run


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"fibersec {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Fiber-section analysis of concrete-filled steel tubes. Compression is positive.

    Start with `fibersec init`, then `fibersec run job.toml`.
    """
