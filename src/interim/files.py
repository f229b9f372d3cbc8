"""Write a file whole or not at all."""

import errno
import os
import uuid
from contextlib import suppress
from pathlib import Path


def write_atomically(path: str | Path, content: bytes, *, replace: bool = True) -> None:
    """Returns once the content is on the disk. An OSError names `path`, which is then unchanged.

    Unless `replace`, a file that is there, or appears meanwhile, raises FileExistsError.
    """
    draft = Path(path).with_name(f".{uuid.uuid4().hex}.part")
    try:
        with open(draft, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if replace:
            os.replace(draft, path)
        else:
            _link(draft, path)
    except OSError as error:
        error.filename, error.filename2 = os.fspath(path), None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()
    flush_folder(draft.parent)


def _link(draft: Path, path: str | Path) -> None:
    try:
        os.link(draft, path)
    except OSError:  # also on drives that have no links, such as a memory stick
        if os.path.lexists(path):
            raise FileExistsError(errno.EEXIST, os.strerror(errno.EEXIST)) from None
        os.rename(draft, path)


def flush_folder(folder: Path) -> None:
    """So that the new name outlasts a power cut too. Windows cannot open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
