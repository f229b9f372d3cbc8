"""An invented market the size of the US residency match."""

from pathlib import Path

import numpy as np
import polars as pl

APPLICANTS, POSITIONS, SEATS, LIST_LENGTH = 48_000, 6_600, 44_000, 84


def write_national_match(folder: Path, share: float) -> tuple[Path, Path, Path]:
    """The table with every value, the table with about three interviews each, and the seats."""
    rng = np.random.default_rng(0)
    n, m = int(share * APPLICANTS), int(share * POSITIONS)
    applicant = np.repeat(np.arange(n), LIST_LENGTH)
    position = np.concatenate([rng.choice(m, LIST_LENGTH, replace=False) for _ in range(n)])
    qualities = {"applicant": rng.random(m)[position], "position": rng.random(n)[applicant]}
    names = pl.DataFrame({"applicant": applicant, "position": position}).select(
        pl.format("applicant {}", "applicant").alias("applicant"),
        pl.format("programme {}", "position").alias("position"),
    )
    table = names
    for side, quality in qualities.items():
        prior = quality + rng.uniform(-0.25, 0.25, len(quality))
        value = prior + rng.uniform(-0.5, 0.5, len(quality))
        table = table.hstack([pl.Series(f"{side}_prior", prior), pl.Series(f"{side}_value", value)])
    met = pl.Series(rng.random(table.height) < 3 / LIST_LENGTH)
    seats = 1 + rng.multinomial(int(share * SEATS) - m, np.full(m, 1 / m))

    paths = folder / "whole.csv", folder / "midway.csv", folder / "seats.csv"
    table.write_csv(paths[0], float_precision=4)
    midway = table.with_columns(pl.when(met).then(pl.col("applicant_value", "position_value")))
    midway.write_csv(paths[1], float_precision=4)
    positions = [f"programme {j}" for j in range(m)]
    pl.DataFrame({"position": positions, "seats": seats}).write_csv(paths[2])
    return paths


def write_national_lists(folder: Path) -> tuple[Path, Path, Path]:
    """Each side's lists by value, a row for each agent and with no header, and the seats."""
    whole, _, seats = write_national_match(folder, 1)
    table = pl.read_csv(whole)
    for side, other in ("applicant", "position"), ("position", "applicant"):
        best_first = pl.col(other).sort_by(f"{side}_value", descending=True, maintain_order=True)
        lists = table.group_by(side, maintain_order=True).agg(best_first.str.join(","))
        lists.write_csv(folder / f"{side}s.csv", include_header=False, quote_style="never")
    return folder / "applicants.csv", folder / "positions.csv", seats
