"""Listen on this machine only."""

import logging
import secrets
import socket
import zlib
from contextlib import suppress
from pathlib import Path

import waitress.server
from waitress.server import BaseWSGIServer

from interim.errors import InputError, require_count
from interim_app.web.app import create_app
from interim_app.web.guards import LOOPBACK, UPLOAD_BYTES, Guarded

# Up to this size, a page of ours explains the upload limit. Past it, waitress refuses unread.
_LARGEST_REQUEST = 2 * UPLOAD_BYTES
_HIGHEST_PORT = 65_535
_PRIVATE_PORTS = range(49_152, _HIGHEST_PORT + 1)


def create_server(folder: Path, port: int = 0) -> tuple[BaseWSGIServer, str]:
    """A server that is ready to `run`, and its secret address. Port 0 picks a free one."""
    require_count("the port", port, 0, _HIGHEST_PORT)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file. Name the folder that the season is to be kept in.")
    listener = _listen([port] if port else [_usual_port(folder), 0])
    folder.mkdir(parents=True, exist_ok=True)
    secret = secrets.token_urlsafe(16)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # waiting in turn is no fault
    server = waitress.server.create_server(
        Guarded(create_app(folder), secret),
        sockets=[listener],
        threads=1,  # one request at a time, so that two tabs never write at once
        max_request_body_size=_LARGEST_REQUEST,
    )
    assert isinstance(server, BaseWSGIServer)
    return server, f"http://{LOOPBACK}:{listener.getsockname()[1]}/{secret}/"


def _usual_port(folder: Path) -> int:
    """The same at each start, so that a tab left open still reaches the server."""
    return _PRIVATE_PORTS[zlib.crc32(bytes(folder.resolve())) % len(_PRIVATE_PORTS)]


def _listen(ports: list[int]) -> socket.socket:
    for port in ports:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, port))
    raise InputError(f"port {ports[0]} is not free. Leave out --port to get one that is.")
