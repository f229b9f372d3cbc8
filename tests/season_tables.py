"""Small tables for the season's tests, from rows of words in which a dash is a blank."""

import polars as pl

from markets import COLUMNS


def frame(columns, rows):
    cells = [[None if cell == "-" else cell for cell in row.split()] for row in rows]
    cells = [row + [None] * (len(columns) - len(row)) for row in cells]
    return pl.DataFrame(cells, dict.fromkeys(columns, pl.String), orient="row")


def table(*rows):
    """Rows such as "ann x 1 1 2 - booked"."""
    return frame([*COLUMNS, "status"], rows)


def ranked(*rows):
    return frame(["applicant", "position", "applicant_rank", "position_rank", "status"], rows)


def limits(*rows):
    return frame(["applicant", "position", "slots", "budget"], rows)


def seats(**counts):
    return {"position": list(counts), "seats": list(counts.values())}
