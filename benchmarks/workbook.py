"""One wave of a large season, from a workbook to the next."""

import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import polars as pl
from measuring import process, seconds, show

import interim

APPLICANTS, CHOICES, SEATS = 20_000, 15, 10


def write_first_wave(path: Path, applicants: int) -> None:
    """On ranks, with a seat for each applicant."""
    rng, positions = np.random.default_rng(0), applicants // SEATS
    chosen = [rng.choice(positions, CHOICES, replace=False) for _ in range(applicants)]
    applicant = np.repeat(np.arange(applicants), CHOICES)
    merit = rng.random(applicants)[applicant] + rng.random(len(applicant))
    pairs = pl.DataFrame({"i": applicant, "j": np.concatenate(chosen), "merit": merit}).select(
        applicant=pl.format("Applicant {}", "i"),
        position=pl.format("Site {}", "j"),
        applicant_rank=pl.int_range(1, CHOICES + 1).over("i"),
        position_rank=pl.col("merit").rank("ordinal", descending=True).over("j"),
    )
    seats = dict.fromkeys(pairs["position"].unique(maintain_order=True), SEATS)
    interim.next_round(pairs, seats, workbook=path)


def copy_with_openpyxl(source: Path, target: Path) -> None:
    """The values alone, in its fastest modes."""
    old, new = openpyxl.load_workbook(source, read_only=True), openpyxl.Workbook(write_only=True)
    for sheet in old:
        copy = new.create_sheet(sheet.title)
        for row in sheet.values:
            copy.append(row)
    new.save(target)
    old.close()


def workbook() -> None:
    with tempfile.TemporaryDirectory() as folder:
        first, second, copy = (Path(folder, f"{name}.xlsx") for name in ("1", "2", "copy"))
        write_first_wave(first, APPLICANTS)  # compiles, if need be
        ours, gigabytes, _ = process(
            "-m", "interim", "next", first, "--slots", 3, "--workbook", second
        )
        theirs = seconds(lambda: copy_with_openpyxl(first, copy))
    what = f"workbook to workbook, {APPLICANTS:,} applicants with {CHOICES} choices"
    show(what, ours, "s", f"{gigabytes:.2f} GB")
    show(f"{what}: over a copy by openpyxl", ours / theirs, "×", f"{theirs:.1f} s")
