"""Who may see the pages: one person, on this machine, who has the printed address."""

import secrets
from collections.abc import Iterable
from urllib.parse import quote
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.utils import redirect
from werkzeug.wrappers import Request, Response

from interim_app.web import old_tab

LOOPBACK = "127.0.0.1"
UPLOAD_MEGABYTES = 25
UPLOAD_BYTES = UPLOAD_MEGABYTES * 2**20

_HEADERS = [
    (
        "Content-Security-Policy",
        f"default-src 'none'; style-src 'self' {old_tab.STYLE_HASH}; "
        "script-src 'self'; img-src 'self'; "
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
        request = Request(environ)
        if refusal := _refusal(request):
            return Response(refusal, 403, _HEADERS)(environ, start_response)
        if not self._is_secret(request.path.split("/")[1]):
            return self._without_secret(request)(environ, start_response)
        environ["SCRIPT_NAME"] = f"/{self.secret}"
        environ["PATH_INFO"] = environ["PATH_INFO"].removeprefix(environ["SCRIPT_NAME"])
        response = Response.from_app(self.application, environ)
        response.headers.extend(_HEADERS)
        if not environ["PATH_INFO"].startswith("/static/"):  # her data stays out of the cache
            response.headers["Cache-Control"] = "no-store"
        return response(environ, start_response)

    def _is_secret(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(), self.secret.encode())

    def _without_secret(self, request: Request) -> Response:
        """A tab from before a restart. Its form is sent on once she gives the new address."""
        fields = old_tab.fields_of(request)
        pasted = fields.pop(old_tab.ADDRESS, "").strip()
        if any(map(self._is_secret, pasted.split("/"))):
            page = quote(request.path[1:].partition("/")[2])
            response = redirect(f"/{self.secret}/{page}?{request.query_string.decode()}", 307)
        else:
            page = old_tab.page(fields, is_wrong=bool(pasted))
            response = Response(page, 403, mimetype="text/html")
        response.headers.extend([*_HEADERS, ("Cache-Control", "no-store")])
        return response


def _refusal(request: Request) -> str | None:
    port = request.environ["SERVER_PORT"]
    suffix = "" if port == "80" else f":{port}"
    host = request.headers.get("Host")
    if host not in (LOOPBACK + suffix, "localhost" + suffix):
        return "interim answers only at the address that it printed."
    if request.headers.get("Origin") not in (None, f"http://{host}"):
        return "interim takes no requests from other sites."
    return None
