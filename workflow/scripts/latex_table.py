"""Write an experiment's summary as a LaTeX tabular, for the package booktabs."""

import math
import re
import sys
from typing import Any

import polars as pl

from interim import InputError
from interim.files import write_atomically
from study.failures import plain_errors
from study.measures import MEASURES
from study.results import read_arguments, read_summary
from study.series import chosen_measures, settings

_BLANK = "--"
_USUAL_DIGITS, _MOST_DIGITS = 2, 5
_ESCAPES = {character: f"\\{character}" for character in "&%#_{}$"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "[": "{[}",  # or, at the start of a row, it would be read as an argument of the line break
}


def escaped(text: str) -> str:
    """Maths between two $ is kept as it is."""
    return re.sub(r"\$[^$]+\$|.", lambda found: _ESCAPES.get(found[0], found[0]), text)


def estimates(rows: pl.DataFrame, measure: str, digits: int | None) -> list[str]:
    """By default, rounded to the first digit of a typical interval."""
    widths = rows[f"{measure}_ci"]
    if digits is None:
        typical: Any = widths.filter(widths > 0).median()
        wanted = math.ceil(-math.log10(typical)) if typical else _USUAL_DIGITS
        digits = min(max(wanted, 0), _MOST_DIGITS)
    cells = []
    for mean, width in zip(rows[measure], widths, strict=True):
        interval = "" if width is None else rf" \pm {width:.{digits}f}"
        cells.append(_BLANK if mean is None else f"${mean:z.{digits}f}{interval}$")
    return cells


def latex_table(
    rows: pl.DataFrame,
    labels: dict[str, str],
    columns: list[str] | None = None,
    by: list[str] | None = None,
    digits: int | None = None,
) -> str:
    defining = ["model", "n", "m", "algorithm", *settings(rows)]
    varying = [name for name in defining if rows[name].n_unique() > 1]
    by = by or varying or ["algorithm"]
    if rows.n_unique(by) < rows.n_unique(defining):
        raise InputError(f"table.by must tell the rows apart. These vary: {', '.join(varying)}")
    rows = rows.sort(by, maintain_order=True)
    measures = chosen_measures(rows, columns)
    words = MEASURES | {"n": "$n$", "m": "$m$", "algorithm": "scheduler"} | labels

    def named(value: object) -> str:
        return _BLANK if value is None else escaped(labels.get(str(value), str(value)))

    header = [escaped(words.get(name, name.replace("_", " "))) for name in by + measures]
    cells = [[*map(named, rows[name])] for name in by]
    cells += [estimates(rows, name, digits) for name in measures]
    trials = " or ".join(map(str, rows["trials"].unique().sort()))
    lines = [
        f"% Means of {trials} trials, with 95% intervals. Needs the package booktabs.",
        rf"\begin{{tabular}}{{{'l' * len(by)}{'r' * len(measures)}}}",
        r"\toprule",
        " & ".join(header) + r" \\",
        r"\midrule",
        *(" & ".join(row) + r" \\" for row in zip(*cells, strict=True)),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    job, summary, output = sys.argv[1:]
    with plain_errors():
        write_atomically(output, latex_table(read_summary(summary), **read_arguments(job)).encode())
