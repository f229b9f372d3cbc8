"""What is too large, or no table at all, is refused for its true cause."""

import io
import zipfile

import openpyxl
import pytest

import interim
from interim_app.tables.formats import xlsx
from interim_app.tables.formats.limits import MAX_CELL_LENGTH, MAX_JSON_DEPTH, MAX_LINE_BYTES

LISTS = "applicant,choice 1,choice 2,comment\nAnn,Kiln,Loom,fine\nBo,Loom,Kiln,{}\nCy,Kiln,Loom,\n"


def match(tmp_path, content):
    path = tmp_path / "lists.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return interim.match(applicant_lists=path)


def zipped(*names):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name in names:
            archive.writestr(name, "")
    return content.getvalue()


def workbook(last_cell="", merged=None):
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in range(100):
        book.active.append([f"A{row}", "Kiln", "Loom", 1])
    book.active.append([last_cell])
    if merged:
        book.active.merged_cells.add(openpyxl.worksheet.cell_range.CellRange(merged))
    book.save(content)
    return content.getvalue()


REFUSED = {
    "cell": (LISTS.format("a" * (MAX_CELL_LENGTH + 1)), "row 3, column 4: a cell has over"),
    "quoted cell": (LISTS.format('"' + "a,\n" * 400_000 + '"'), "row 3: a cell has over"),
    "line": (LISTS.format("a," * (MAX_LINE_BYTES // 2)), "line 3: is longer than"),
    "deep": ('{"Ann":' + "[" * MAX_JSON_DEPTH + "]" * MAX_JSON_DEPTH + "}", "nested over"),
    "too deep to parse": ("[" * 100_000, "nested over"),
    "long text": ('{"Ann":["' + "a" * (MAX_CELL_LENGTH + 1) + '"]}', "a cell has over"),
    "digits": ('{"Ann":[' + "9" * 5000 + "]}", "thousands of digits"),
    "surrogate": ('{"Ann":["\\ud800"],"Bo":["Kiln"]}', "half of a character"),
    "png": (b"\x89PNG\r\n\x1a\n\0\0", "a picture"),
    "pdf": (b"%PDF-1.7\n1 0 obj\n", "a PDF"),
    "zip": (zipped("lists.csv"), "a ZIP archive"),
    "docx": (zipped("_rels/.rels", "word/document.xml"), "a Word"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_the_refusal_names_the_cause(tmp_path, name):
    content, cause = REFUSED[name]
    with pytest.raises(interim.InputError, match=f"lists.csv.*{cause}"):
        match(tmp_path, content)


@pytest.mark.parametrize("quote", ["", '"'])
def test_an_essay_beside_a_list_is_no_fault(tmp_path, quote):
    essay = quote + "I like it very much. " * 7000 + quote
    expected = match(tmp_path, LISTS.format("fine")).matching
    assert match(tmp_path, LISTS.format(essay)).matching == expected


def test_merged_cells_count_before_they_are_filled(tmp_path):
    with pytest.raises(interim.InputError, match="merged cells such as D1:XFD100"):
        match(tmp_path, workbook(merged="D1:XFD100"))


@pytest.mark.parametrize(
    ("last_cell", "most_cells", "cause"),
    [("", 300, "over 300 cells"), ("a" * 5000, 500, "a cell has over")],
    ids=["many", "long"],
)
def test_a_sheet_is_measured_before_it_is_parsed(monkeypatch, last_cell, most_cells, cause):
    monkeypatch.setattr(xlsx, "MAX_CELL_BYTES", 2000)
    monkeypatch.setattr(xlsx, "MAX_SHEET_CELLS", most_cells)
    with pytest.raises(interim.InputError, match=cause):
        xlsx.Workbook(workbook(last_cell), "book").cells("Sheet")
