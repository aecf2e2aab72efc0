"""The entry point of the `ewars` command. The commands themselves are in `ewars.app.cli`."""

import io
import shutil
import sys

from ewars.app.cli import all_commands
from ewars.app.cli.terminal import wrapped
from ewars.core.errors import InputError


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or log file may lack the letters of a district's name.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    try:
        all_commands()(prog_name="ewars")
    except InputError as error:
        width = shutil.get_terminal_size().columns
        print(wrapped(str(error), width) if sys.stderr.isatty() else error, file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"{error.filename}: {error.strerror}." if error.filename else error, file=sys.stderr)
        sys.exit(2)
