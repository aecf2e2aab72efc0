"""Weekly outbreak bulletins. Programs may rely on `ewars.api`; every other module is internal."""

from importlib.metadata import version

__version__ = version("ewars")
