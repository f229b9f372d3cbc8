"""Listen on this machine only."""

import logging
import secrets
import socket
from pathlib import Path

import waitress.server
from waitress.server import BaseWSGIServer

from interim.errors import InputError, require_count
from interim_app.web.app import create_app
from interim_app.web.guards import LOOPBACK, UPLOAD_BYTES, Guarded

# Up to this size, a page of ours explains the upload limit. Past it, waitress refuses unread.
_LARGEST_REQUEST = 2 * UPLOAD_BYTES
_HIGHEST_PORT = 65_535


def create_server(folder: Path, port: int = 0) -> tuple[BaseWSGIServer, str]:
    """A server that is ready to `run`, and its secret address. Port 0 picks a free one."""
    require_count("the port", port, 0, _HIGHEST_PORT)
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file. Name the folder that the season is to be kept in.")
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError:
        raise InputError(f"port {port} is not free. Leave out --port to get one that is.") from None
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
