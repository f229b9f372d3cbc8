"""Job files, by which Snakemake notices an edited import, argument or table.

A job's file is one of its inputs. It holds the job's arguments, a digest of its code and the
checksums of the user's files that it reads. It is rewritten only when one of those changes, so
Snakemake's ordinary rule, to rerun a job whose input is newer than its output, does the rest.
"""

import hashlib
import json
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from interim.files import write_atomically
from study.fingerprint import code_digest

_SCRIPTS = Path(__file__).resolve().parents[1] / "scripts"


def write_job(
    path: Path,
    script: str,
    arguments: Any = None,
    uses: Sequence[Path] | None = None,
    files: Iterable[str | Path] = (),
) -> Path:
    """`uses` is the code that the script loads by name, and `files` the user's that it reads."""
    job = {
        "arguments": arguments,
        "code": code_digest(_SCRIPTS / f"{script}.py", uses),
        "files": [hashlib.sha256(Path(file).read_bytes()).hexdigest() for file in files],
    }
    content = json.dumps(job, default=str).encode()
    if not path.exists() or path.read_bytes() != content:
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    return path
