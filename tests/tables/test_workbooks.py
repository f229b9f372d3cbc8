import datetime
import tracemalloc
import zipfile

import openpyxl
import pytest
from openpyxl.styles import Font

import interim
from interim_app.store.pairs import read_table
from interim_app.tables.formats import xlsx

HEADER = ["applicant", "position", "applicant_value", "position_value"]
ROWS = [HEADER, ["A1", "Kiln", 4, 4], ["A2", "Kiln", 4, 5]]


def rewritten(path, *changes):
    with zipfile.ZipFile(path) as old:
        parts = {name: old.read(name) for name in old.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, content in parts.items():
            for before, after in changes:
                content = content.replace(before, after)
            new.writestr(name, content)
    return path


def test_a_merged_cell_applies_to_all_its_rows(book):
    def merge(sheet):
        sheet.merge_cells("A2:A3")
        sheet.merge_cells("D2:D3")

    table = read_table(book(Pairs=[HEADER, ["A1", "Kiln", 4, 7], [None, "Loom", 5]], edit=merge))
    assert (table.applicants, table.position_interim.tolist()) == (["A1"], [7, 7])


def test_the_strict_format(book):
    usual, strict = b"http://schemas.openxmlformats.org/", b"http://purl.oclc.org/ooxml/"
    path = rewritten(
        book(Pairs=ROWS),
        (usual + b"spreadsheetml/2006/main", strict + b"spreadsheetml/main"),
        (usual + b"officeDocument/2006/relationships", strict + b"officeDocument/relationships"),
    )
    assert interim.match(path).matching == [("A2", "Kiln")]


@pytest.mark.parametrize(
    ("value", "code", "shown"),
    [
        (datetime.date(2026, 3, 1), "d-mmm", "1-Mar"),
        (datetime.date(2026, 3, 1), "yyyy-mm-dd", "2026-03-01"),
        (datetime.time(9, 5), "h:mm", "9:05"),
        (7, "000", "007"),
    ],
)
def test_an_id_prints_as_typed(book, value, code, shown):
    def style(sheet):
        sheet["A2"].number_format = code

    assert read_table(book(Pairs=[HEADER, [value, "Kiln", 4, 4]], edit=style)).applicants == [shown]


def test_memory_follows_the_cells_in_use(book):
    def style(sheet):
        bold = Font(bold=True)
        for column in range(1, 16_385):
            sheet.cell(1, column).font = bold
        sheet["XFD1000000"] = "stray"

    rows = [[f"A{i}", "Kiln", 4, i / 7] for i in range(1000)]
    path = book(Pairs=[HEADER, *rows], edit=style)
    tracemalloc.start()
    table = read_table(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(table.applicants) == 1000
    assert peak < 30e6  # a pointer for each cell of those rows would take 130 MB


def test_the_unpacked_size_is_capped(book, monkeypatch):
    monkeypatch.setattr(xlsx, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(interim.InputError, match="unpacks to more than"):
        read_table(book(Pairs=ROWS))


def test_output_replaces_only_our_own_workbooks_and_says_so(cli, book, said):
    pairs, mine = book(Pairs=ROWS), book("mine.xlsx", Budget=[[1]])
    before = mine.read_bytes()
    assert "did not write ('Budget')" in cli("match", pairs, "--output", mine).stderr
    assert mine.read_bytes() == before

    assert cli("match", pairs, "--output", "out.xlsx").returncode == 0
    assert "replaced" not in said.text
    assert cli("match", pairs, "--output", "out.xlsx").returncode == 0
    assert "out.xlsx: replaced" in said.text
    ours = openpyxl.load_workbook("out.xlsx")
    ours.create_sheet("Notes")
    ours.save("out.xlsx")
    assert "did not write ('Notes')" in cli("match", pairs, "--output", "out.xlsx").stderr
