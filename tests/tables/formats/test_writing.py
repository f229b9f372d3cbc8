"""A file is on the disk when it is called saved, and one that Excel holds gets a clear message."""

import os
from pathlib import Path

import pytest

import interim
from interim.files import write_atomically
from interim_app.tables.formats.writing import write_file


def held_open(*_):
    raise PermissionError(13, "The process cannot access the file", "some draft")


def test_the_content_is_flushed_before_it_gets_its_name(tmp_path, monkeypatch):
    path, flushes = tmp_path / "out.csv", []
    monkeypatch.setattr(os, "fsync", lambda file: flushes.append((os.fstat(file), path.exists())))
    write_atomically(path, b"abc")
    status, was_named = flushes[0]
    assert (status.st_size, was_named, path.read_bytes()) == (3, False, b"abc")


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_names_the_file_and_leaves_it_as_it_was(tmp_path, monkeypatch, step):
    path = tmp_path / "out.csv"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, step, held_open)
    with pytest.raises(PermissionError) as raised:
        write_atomically(path, b"new")
    assert raised.value.filename == str(path)
    with pytest.raises(interim.InputError, match="out.csv: cannot be written.*open in Excel"):
        write_file(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


def test_reading_a_file_that_is_held_open_says_to_close_it(tmp_path, monkeypatch):
    (tmp_path / "in.xlsx").touch()
    monkeypatch.setattr(Path, "read_bytes", held_open)
    with pytest.raises(interim.InputError, match="in.xlsx: cannot be read.*open in Excel"):
        interim.match(applicant_lists=tmp_path / "in.xlsx")


@pytest.mark.parametrize("link", [os.link, held_open], ids=["links", "no links"])
def test_a_file_is_kept_if_it_may_not_be_replaced(tmp_path, monkeypatch, link):
    monkeypatch.setattr(os, "link", link)
    write_atomically(tmp_path / "step", b"first", replace=False)
    with pytest.raises(FileExistsError):
        write_atomically(tmp_path / "step", b"second", replace=False)
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"first"]
