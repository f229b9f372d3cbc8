"""What the rules, their scripts and the notebooks import."""

import sys

# jsonschema, which the configuration and papermill need, would spend over a second importing a
# grammar for URLs. It does without one that cannot be imported, and we have no URL to check.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
