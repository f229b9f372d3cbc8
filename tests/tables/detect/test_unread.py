"""Files that are easy to misread, or to leave partly unread, each with its right result."""

import json
import zipfile
from pathlib import Path

import pytest

import interim

CASES = Path(__file__).parents[1] / "hard_cases"
FLAGS = {"a": "--applicant-lists", "p": "--position-lists", "s": "--seats"}
SHEETS = "--applicant-lists b.xlsx --position-lists b.xlsx --seats b.xlsx#Projects --ranks"
NAMED_SHEETS = [
    *("--applicant-lists", "b.xlsx#Student ranks", "--position-lists", "b.xlsx#Supervisor ranks"),
    *("--seats", "b.xlsx#Projects", "--ranks", "--indifferent-if-empty"),
]
TWO_AT_FERN = "Ila Fern, Jun Fern, Kit Oak"


@pytest.fixture
def run(cli):
    """`match` on the files a.*, p.* and s.* of a case, with more words, or another command."""

    def run(case, words):
        words = words.split() if isinstance(words, str) else words
        words = [f"{CASES / case}/{word}" if "." in word else word for word in words]
        if words[:1] != ["next"]:
            paths = sorted((CASES / case).iterdir())
            usual = [word for p in paths if p.stem in FLAGS for word in (FLAGS[p.stem], p)]
            words = ["match", *usual, *words]
        return cli(*words, "--json")

    return run


@pytest.mark.parametrize(
    ("case", "words", "matching", "warning"),
    [
        ("tie-of-numeric-ids", "", "1 1, 2 2, 3 3", ""),
        ("row-per-entry", "", "Ann 1, Bo 2, Cy 3", ""),
        ("unnamed-seats-column", "", "Jun Fern, Ila Oak", "'numPosts', which may be the seats"),
        ("unnamed-seats-column", "--seats-column numPosts", TWO_AT_FERN, ""),
        ("numeric-rank-grid", "--ranks", "11 3, 12 1, 13 2", ""),
        ("both-sides-in-json", "--applicant-lists m.json", "Ila Oak, Jun Fern", ""),
        ("one-key-records", "", "Ila Fern, Jun Oak, Kit Yew", ""),
        ("newest-first", "", "Ann Lee Loom, Bo Park Kiln", "row 2, column 2: 'Ann Lee' also"),
        ("rooms-sheet", "next book.xlsx", "Ann Kiln, Bo Loom", "sheet 'rooms': not read"),
        ("name-like-a-number", "", "Ann 2.0, Bo 2.1", ""),
        ("supervisor-column", "", "Ila Fern, Jun Oak, Kit Yew", "'supervisor', which may be con"),
        ("barred-column", "", "Ila Fern, Jun Oak, Kit Yew", "'Barred', which name positions"),
        ("unread-sheet", "--applicant-lists b.xlsx --ranks", "Ila Fern, Jun Yew, Kit Oak", "'Elig"),
        ("position-ranks-nobody", SHEETS, "Jun Fern", "'Oak', 'Yew' rank nobody"),
        (
            "position-ranks-nobody",
            f"{SHEETS} --indifferent-if-empty",
            "Ila Oak, Jun Fern, Kit Oak",
            "",
        ),
        ("seats-in-the-lists", "--seats p.csv", TWO_AT_FERN, ""),
        ("wrong-names-column", "", "0 Fern, 1 Oak, 2 Yew", "'Placement', which name positions"),
        ("named-sheets", NAMED_SHEETS, "Ila Fern, Jun Yew, Kit Oak, Lev Oak", ""),
        ("grid-labels", "", "Ann Lee Kiln, Bo Park Loom", ""),
        ("grid-labels", "--applicant-lists b.csv", "Ann Lee Kiln, Bo Park Loom", ""),
    ],
)
def test_matchings_and_warnings(run, case, words, matching, warning):
    done = run(case, words)
    assert done.returncode == 0, done.stderr
    assert {" ".join(pair) for pair in json.loads(done.stdout)["matching"]} == {
        *matching.split(", ")
    }
    warnings = [line for line in done.stderr.splitlines() if "warning:" in line]
    if case == "position-ranks-nobody" and warning:  # and so most of the entries are dropped
        assert warnings.pop() == f"interim: warning: {json.loads(done.stdout)['doubts'][0]}"
    assert [warning in line for line in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("case", "words", "cause"),
    [
        (
            "two-ranks-in-a-cell",
            "--applicant-lists g.csv --position-lists g.csv --ranks",
            "two ranks",
        ),
        ("repeated-block", "", "columns 3 and 7, headed 'Rank 1' and 'Rank 1'"),
        ("do-not-rank", "", "row 2, column 3: 'Do not rank:' is no name, and 'Dee Wu'"),
        ("both-sides-in-json", "m.json", "m.json --position-lists"),
        ("yaml", "--applicant-lists m.yaml --position-lists m.yaml", "YAML"),
        ("tick-columns", "", "'Q6:Fern', 'Q6:Oak' hold only 0 and 1"),
        ("ragged-seats", "", "row 1 has 4 cells, and row 2 has 6"),
        ("blank-name", "next pairs.csv", "row 3, column position: no name"),
    ],
)
def test_refusals_name_the_cause(run, case, words, cause):
    done = run(case, words)
    assert (done.returncode, done.stdout) == (2, "")
    assert cause in done.stderr
    assert "None" not in done.stderr


def test_a_name_in_capitals_is_one_position():
    with pytest.warns(interim.InputWarning, match="'UPLANDS' is taken to mean 'Uplands'"):
        result = interim.match(CASES / "name-in-capitals" / "pairs.csv")
    assert (result.matching, result.empty_seats) == ([("Ann", "Uplands")], {})


def test_other_spreadsheets_are_named_with_how_to_save_them(file, tmp_path):
    with zipfile.ZipFile(tmp_path / "lists", "w") as ods:
        ods.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    for path, name in (tmp_path / "lists", "ods"), (file(b"\xd0\xcf\x11\xe0\xa1"), "xls"):
        with pytest.raises(interim.InputError, match=rf"\.{name}\b.*Save As"):
            interim.match(applicant_lists=path)
