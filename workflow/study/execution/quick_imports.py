"""Leave out a slow import that the pipeline has no use for."""

import sys
from typing import Any


def skip_url_grammar() -> None:
    """Call before importing jsonschema, which would spend two seconds on a grammar for URLs.

    It does without one that is not installed, and none of our schemas has a URL to check.
    """
    modules: dict[str, Any] = sys.modules
    modules.setdefault("rfc3987_syntax", None)
