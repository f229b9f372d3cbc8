"""Who may see the pages: one person, on this machine, who has the printed address."""

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.wrappers import Request, Response

LOOPBACK = "127.0.0.1"
UPLOAD_MEGABYTES = 25
UPLOAD_BYTES = UPLOAD_MEGABYTES * 2**20

_HEADERS = [
    (
        "Content-Security-Policy",
        "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; "
        "form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("Referrer-Policy", "same-origin"),  # under no-referrer, forms would send `Origin: null`
    ("X-Content-Type-Options", "nosniff"),
    ("Cross-Origin-Resource-Policy", "same-origin"),
]


class Guarded:
    """Serves an application under /SECRET/, to its own pages only.

    The secret is in the path and not in a cookie, since browsers send a cookie to every port
    of a host, and so to other people's programs on a shared machine.
    """

    def __init__(self, application: WSGIApplication, secret: str) -> None:
        self.application, self.secret = application, secret

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        if refusal := self._refusal(Request(environ)):
            return Response(refusal, 403, _HEADERS)(environ, start_response)
        environ["SCRIPT_NAME"] = f"/{self.secret}"
        environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(environ["SCRIPT_NAME"])
        response = Response.from_app(self.application, environ)
        response.headers.extend(_HEADERS)
        if not environ["PATH_INFO"].startswith("/static/"):  # her data stays out of the cache
            response.headers["Cache-Control"] = "no-store"
        return response(environ, start_response)

    def _refusal(self, request: Request) -> str | None:
        port = request.environ["SERVER_PORT"]
        suffix = "" if port == "80" else f":{port}"
        host = request.headers.get("Host")
        if host not in (LOOPBACK + suffix, "localhost" + suffix):
            return "interim answers only at the address that it printed."
        if request.headers.get("Origin") not in (None, f"http://{host}"):
            return "interim takes no requests from other sites."
        given = request.path.split("/")[1]
        if not secrets.compare_digest(given.encode(), self.secret.encode()):
            return "Open the whole address that `interim serve` printed. It is new at each start."
        return None
