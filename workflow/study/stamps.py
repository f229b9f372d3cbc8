"""A note inside each PNG of what drew it, so that figures can be compared between machines.

Pixels depend on a machine's fonts. A stamp depends only on the figure's name, its data, its
notebook's code and parameters, and the modules of `study` that the notebook imports.
"""

import hashlib
import json
from collections.abc import Iterable
from io import BytesIO
from pathlib import Path
from typing import Any

from PIL import Image
from PIL.PngImagePlugin import PngInfo

from interim.files import write_atomically
from study.fingerprint import PACKAGE, source_files, syntax_digest

_KEY = "Source"


def origin(notebook: Path, parameters: dict[str, Any], data: Iterable[str]) -> str:
    files = [path for path in source_files(notebook) if not path.is_relative_to(PACKAGE.parent)]
    code = sorted(map(syntax_digest, files))
    settings = {name: value for name, value in parameters.items() if name != "output"}
    contents = [hashlib.sha256(Path(path).read_bytes()).hexdigest() for path in data]
    return hashlib.sha256(json.dumps([code, settings, contents]).encode()).hexdigest()


def stamp(figure: Path, made_from: str) -> None:
    with Image.open(figure) as image:
        notes, buffer = PngInfo(), BytesIO()
        for key, text in image.info.items():
            if isinstance(key, str) and isinstance(text, str):
                notes.add_text(key, text)
        notes.add_text(_KEY, f"{figure.stem} {made_from} {_pixels(image)}")
        image.save(buffer, "png", pnginfo=notes, dpi=image.info.get("dpi"))
    write_atomically(figure, buffer.getvalue())


def read_stamp(figure: Path) -> str | None:
    """None if the figure is missing, has no stamp, or was altered after it got one."""
    try:
        with Image.open(figure) as image:
            made_from, _, pixels = str(image.info.get(_KEY, "")).rpartition(" ")
            return made_from if pixels == _pixels(image) else None
    except OSError:
        return None


def _pixels(image: Image.Image) -> str:
    return hashlib.sha256(image.convert("RGBA").tobytes()).hexdigest()[:16]
