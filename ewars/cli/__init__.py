"""The command line: a thin layer over the library. Each module in `commands` adds its commands to `app`."""

import importlib
import io
import pkgutil
import sys

import typer

from ewars.cli import commands
from ewars.cli.app import app
from ewars.errors import InputError


def all_commands() -> typer.Typer:
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}")
    return app


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or log file may lack the letters of a district's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        all_commands()(prog_name="ewars")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"{error.filename}: {error.strerror}." if error.filename else error, file=sys.stderr)
        sys.exit(2)
