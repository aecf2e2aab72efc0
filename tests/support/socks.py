"""A SOCKS5 proxy on loopback, which leads to one stand-in on loopback and nowhere else."""

import select
import socket
import threading
from contextlib import contextmanager
from socketserver import BaseRequestHandler, ThreadingTCPServer
from urllib.parse import urlsplit


class _Handler(BaseRequestHandler):
    def handle(self):
        client = self.request
        client.recv(256)
        client.sendall(self.server.greeting)
        client.recv(256)
        with socket.create_connection(("127.0.0.1", self.server.target)) as target:
            self.server.connections += 1
            client.sendall(b"\x05\x00\x00\x01\x7f\x00\x00\x01\x00\x00")
            while True:
                source = select.select([client, target], [], [])[0][0]
                if not (content := source.recv(65536)):
                    return
                (target if source is client else client).sendall(content)


def use_proxy(monkeypatch, address):
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    monkeypatch.setenv("ALL_PROXY", address)


@contextmanager
def socks_proxy(monkeypatch, url, greeting=b"\x05\x00"):
    with ThreadingTCPServer(("127.0.0.1", 0), _Handler) as server:
        server.target, server.greeting, server.connections = urlsplit(url).port, greeting, 0
        server.daemon_threads, server.block_on_close, server.handle_error = True, False, lambda *_: None
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        use_proxy(monkeypatch, f"socks5://127.0.0.1:{server.server_address[1]}")
        try:
            yield server
        finally:
            server.shutdown()
