"""Whole columns are written and scanned at once, and must read as they do cell by cell."""

import datetime
import io
from pathlib import Path

import openpyxl
import polars as pl
import pytest

import interim
from interim_app.tables.formats import xlsx_scan
from interim_app.tables.formats.sources import open_source
from interim_app.tables.formats.workbook import Layout, sheets_bytes, workbook_bytes
from interim_app.tables.formats.xlsx import Workbook

TEXTS = ["a", "007", "1.10", "=A1", " a ", "a\r\nb", '<c r="A1">&amp;', "_x0020_x0020_", "Zoë 🙂"]


def by_openpyxl():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append([*TEXTS, True, "#N/A", datetime.date(2031, 3, 1), datetime.time(9, 5)])
    book.active.append([1, -2, 0.1, 1 / 3, 1e-7, 1e20, 2.0, 123456789012345678, None, 0, -0.5])
    book.active["C9"], book.active["C9"].number_format = 7, "000"
    book.active["AB9"].font = openpyxl.styles.Font(bold=True)
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        by_openpyxl,
        lambda: workbook_bytes(pl.DataFrame({"text": TEXTS}).with_columns(number=0.25)),
        (Path(__file__).parents[2] / "season/saved-by-libreoffice.xlsx").read_bytes,
    ],
)
def test_scanning_a_sheet_gives_what_parsing_it_does(content, monkeypatch):
    monkeypatch.setattr(xlsx_scan, "_BYTES_AT_ONCE", 700)
    book = Workbook(content(), "book")
    part = next(iter(book.parts.values()))
    assert book._scanned(part).rows() == book._parsed(part).rows()


def test_any_text_comes_back_as_it_went():
    cells = Workbook(workbook_bytes(pl.DataFrame({"_x0041_": TEXTS})), "book").cells("Sheet")
    assert cells["text"].to_list() == ["_x0041_", *TEXTS]


def test_text_becomes_a_number_or_a_date_only_if_it_reads_back_the_same():
    texts = ["12.5", "2031-03-24", "2031-03-24 09:10", "2031-03-24 09:10:05", "2031-02-30", "007"]
    content = sheets_bytes([Layout("Sheet", pl.DataFrame({"own": texts}), as_typed=["own"])])
    assert Workbook(content, "book").cells("Sheet")["text"].to_list()[1:] == texts
    cells = openpyxl.load_workbook(io.BytesIO(content)).active["A"][1:]
    assert [cell.data_type for cell in cells] == list("ndddss")


@pytest.mark.parametrize("text", ["a\x07", "a\uffff", "a" * 40_000], ids=["bell", "ffff", "long"])
def test_text_that_a_workbook_cannot_hold_is_refused(text):
    with pytest.raises(interim.InputError, match="a workbook cannot hold"):
        workbook_bytes(pl.DataFrame({"name": [text]}))


def test_a_date_counts_by_its_value_to_the_second_if_asked_and_a_hidden_sheet_is_there(tmp_path):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("times")
    sheet.sheet_state = "hidden"
    drift = 0.005 / 86_400
    shown = {47931.4375: "hh.mm", 47932 - drift: "d mmm", 10 / 24 - drift: "h:mm", 1: "[h]:mm"}
    shown[47933] = "d/m h:mm"
    for row, (days, code) in enumerate(shown.items(), 1):
        sheet.cell(row, 1, days).number_format = code
    book.save(tmp_path / "book.xlsx")
    (page,) = open_source(tmp_path / "book.xlsx", "table").hidden
    by_value = page.with_dates_by_value().cells()["text"].to_list()
    assert by_value[:4] == ["2031-03-24 10:30:00", "2031-03-25", "10:00:00", "24:00:00"]
    assert by_value[4] == "2031-03-26 00:00:00"
    assert page.cells()["text"][1] == "24 Mar"
