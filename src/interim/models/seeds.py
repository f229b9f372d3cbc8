"""Seeds that depend on what a trial is, and not on when or where it runs."""

import hashlib
import json
from typing import Any


def trial_seed(*definition: Any) -> int:
    """A hash of what defines a trial, so that no other trial or setting can change it."""
    digest = hashlib.sha256(json.dumps(definition, sort_keys=True).encode()).digest()
    return int.from_bytes(digest[:8]) >> 1
