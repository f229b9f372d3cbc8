import logging

import openpyxl
import pytest


@pytest.fixture
def file(tmp_path):
    def write(content, name="pairs.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return write


@pytest.fixture
def book(tmp_path):
    """Saves a workbook with these rows on each sheet. `edit` may change it first."""

    def write(name="book.xlsx", edit=None, **sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if edit:
            edit(workbook.worksheets[0])
        workbook.save(tmp_path / name)
        return tmp_path / name

    return write


@pytest.fixture
def said(caplog):
    """The lines that tell how the files were read."""
    caplog.set_level(logging.INFO, "interim")
    return caplog
