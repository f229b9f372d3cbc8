"""Some columns of a sheet under our headings, with the user's own columns kept beside them."""

import re
from dataclasses import replace

import polars as pl

from interim_app.tables.sheet import BROKEN, Sheet, is_blank

_PATTERN = re.compile(r"\^.*\$", re.DOTALL)  # which Polars would not take for a column's name


def pick_columns(sheet: Sheet, wanted: dict[str, int | None]) -> Sheet:
    """The sheet with just these columns, given by place or blank if None. `whole` has them all."""
    ours = {place: name for name, place in wanted.items() if place is not None}
    whole: dict[str, pl.Series] = {}
    for place, (heading, cells) in enumerate(zip(sheet.header, sheet.cells, strict=True)):
        name, cells = ours.get(place) or heading.strip(), cells.alias("")
        if place not in ours:
            if not name and is_blank(cells).all():
                continue
            if not name or name in whole or name in wanted or _PATTERN.fullmatch(name):
                name = f"{name} (column {place + 1})".lstrip()
            if cells.dtype == pl.String and not sheet.separator:
                cells = cells.str.strip_prefix(BROKEN)
        whole[name] = cells
    frame = pl.DataFrame(whole)
    picked = frame.with_columns(
        pl.lit(None, pl.String).alias(name) for name, place in wanted.items() if place is None
    ).select(list(wanted))
    return replace(sheet, header=list(wanted), cells=picked, whole=frame)
