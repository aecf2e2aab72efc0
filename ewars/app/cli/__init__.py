"""The command line: a thin layer over the library. Each module in `commands` adds its commands to `app`."""

import importlib
import pkgutil

import typer

from ewars.app.cli import commands
from ewars.app.cli.app import app


def all_commands() -> typer.Typer:
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}")
    return app
