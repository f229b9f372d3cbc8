"""How fast interviews and rounds grow with n in our study, as exponents fitted from n = 100."""

import sys

import polars as pl

from science.evidence import least_squares
from study.results import read_summary, rows_of, write_csv

_KEYS = ["model", "algorithm"]
_COLUMNS = [*_KEYS, "measure", "largest_n", "at_largest", "power_of_n", "power_of_log_n"]


def exponents(summary: pl.DataFrame) -> pl.DataFrame:
    fits = []
    rows = rows_of(summary, "growth", "growth_tables").filter(pl.col("n") >= 100).sort(*_KEYS, "n")
    for keys, part in rows.group_by(_KEYS, maintain_order=True):
        for measure in ("interviews_per_applicant", "rounds") if part["n"].n_unique() > 2 else ():
            log_n = part["n"].log()
            lines = (least_squares(x, part[measure].log()) for x in (log_n, log_n.log()))
            powers = (f"{line.slope:.2f} ± {line.slope_ci:.2f}" for line in lines)
            fits.append((*keys, measure, part["n"][-1], round(part[measure][-1], 2), *powers))
    return pl.DataFrame(fits, _COLUMNS, orient="row")


if __name__ == "__main__":
    write_csv(exponents(read_summary(sys.argv[1])), sys.argv[2])
