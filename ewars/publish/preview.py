"""Serves a built site to this computer alone."""

from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from ewars.core.errors import InputError


class _Handler(SimpleHTTPRequestHandler):
    # Windows takes these from its registry, which often has them wrong.
    extensions_map = {".js": "text/javascript", ".svg": "image/svg+xml", ".css": "text/css"}

    def log_message(self, format: str, *args: object) -> None:
        pass


def preview_server(folder: Path, port: int) -> ThreadingHTTPServer:
    try:
        return ThreadingHTTPServer(("127.0.0.1", port), partial(_Handler, directory=str(folder.absolute())))
    except OSError as error:
        raise InputError(f"Port {port} cannot be used ({error.strerror}). Choose another with --port.") from None
