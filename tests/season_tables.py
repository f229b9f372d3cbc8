"""Small tables from rows of words in which a dash is a blank, and typing into workbooks."""

import openpyxl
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


def rows_of(path, title):
    return list(openpyxl.load_workbook(path)[title].iter_rows(values_only=True))


def records(path, title):
    header, *rows = rows_of(path, title)
    return [dict(zip(header, row, strict=True)) for row in rows]


def type_in(path, title, change):
    """`change` takes a row as a dict, and returns the cells to type into it."""
    book = openpyxl.load_workbook(path)
    header, *rows = book[title].iter_rows()
    headings = [cell.value for cell in header]
    for row in rows:
        cells = dict(zip(headings, row, strict=True))
        for name, value in change({name: cell.value for name, cell in cells.items()}).items():
            cells[name].value = value
    book.save(path)
