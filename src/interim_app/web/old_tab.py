"""The page for a request without the secret, as from a tab that was open before a restart."""

import base64
import hashlib
from importlib.resources import files

import jinja2
from werkzeug.datastructures import MultiDict
from werkzeug.wrappers import Request

ADDRESS = "new_address"
_LARGEST_FORM = 500_000
# The style sheet's own address needs the secret.
_STYLE = (files("interim_app.web") / "static" / "page.css").read_text(encoding="utf-8")
STYLE_HASH = f"'sha256-{base64.b64encode(hashlib.sha256(_STYLE.encode()).digest()).decode()}'"
_TEMPLATES = jinja2.Environment(loader=jinja2.PackageLoader("interim_app.web"), autoescape=True)


def fields_of(request: Request) -> MultiDict[str, str]:
    """What she had entered, if one of our own pages sent it. No file is read."""
    is_plain = request.mimetype == "application/x-www-form-urlencoded"
    is_small = 0 < (request.content_length or 0) < _LARGEST_FORM
    return MultiDict(request.form if is_plain and is_small and request.origin else ())


def page(fields: MultiDict[str, str], *, is_wrong: bool) -> str:
    return _TEMPLATES.get_template("old_tab.html").render(
        style=_STYLE, fields=list(fields.items(multi=True)), ADDRESS=ADDRESS, is_wrong=is_wrong
    )
