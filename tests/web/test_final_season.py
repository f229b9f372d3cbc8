"""The Matching page, when the season did not end as planned or its workbook was changed since."""

import io
import zipfile

import openpyxl
import pytest

import interim
from interim_app.web.history import History


@pytest.fixture
def final(example_at):
    return example_at("final")


def places(tab):
    tab.open("/matching")
    return {row.th.text: row.td.text.strip() for row in tab.page.select("#places tbody tr")}


def download(tab, address):
    return io.BytesIO(tab.app.test_client().get(address).data)


def letter(tab, name):
    return zipfile.ZipFile(download(tab, "/letters.zip")).read(f"applicants/{name}.html").decode()


def test_two_rows_swapped_on_the_matching_sheet_are_shown_judged_and_sent(final, folder):
    before = places(final)
    assert final.text(".verdict h2").startswith("This matching is stable")
    book = openpyxl.load_workbook(path := History(folder).latest().path)
    cells = {name.value: place for name, place, *_ in book["matching"].iter_rows(min_row=2)}
    swapped = {"Grace": before["Hana"], "Hana": before["Grace"]}
    for name, position in swapped.items():
        cells[name].value = position
    book.save(path)
    assert places(final) == before | swapped != before
    assert final.text(".verdict h2") == "This matching is not stable"
    assert "edited" in final.text(".warning")
    assert swapped["Grace"] in letter(final, "Grace")


def test_a_workbook_that_has_lost_its_properties_is_still_final(final, folder):
    before, path = (places(final), letter(final, "Grace")), History(folder).latest().path
    with zipfile.ZipFile(io.BytesIO(path.read_bytes())) as old, zipfile.ZipFile(path, "w") as new:
        for name in set(old.namelist()) - {"docProps/custom.xml"}:
            new.writestr(name, old.read(name))
    assert (places(final), letter(final, "Grace")) == before


def test_the_download_has_everyone_and_can_be_checked(final, folder, tmp_path):
    (path := tmp_path / "matching.xlsx").write_bytes(download(final, "/matching.xlsx").read())
    _, *rows = openpyxl.load_workbook(path).worksheets[0].values
    assert {name: place or outcome for name, place, outcome, *_ in rows} == places(final)
    assert "not matched" in places(final).values()
    assert interim.check(History(folder).latest().path, path, use_priors=True).stable


def test_when_every_interview_was_missed_the_verdict_says_that_nobody_met(example_at):
    example = example_at("planned")
    example.press("Record results")
    for radio in example.page.select("[type=radio][value=missed]"):
        example.choose(radio)
    example.press("Save", "Matching", "Match them now")
    assert example.text(".verdict h2") == "No matched pair has met"
