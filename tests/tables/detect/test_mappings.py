"""Files in shapes that people hold, each with its command, and its matching or its doubt."""

import json
import shlex
from pathlib import Path

import pytest

import interim
from interim_app.notes import DOUBT, ERROR, WARNING
from interim_app.tables.market import try_reading

CASES = Path(__file__).parent / "cases"
NUMBERED = "--applicant-numbered-from 0 --position-numbered-from 0"


@pytest.fixture
def run(cli, monkeypatch):
    def run(case, more=""):
        monkeypatch.chdir(CASES / case)
        return cli(*shlex.split((CASES / case / "command").read_text() + more), "--json")

    return run


def kinds(result, level):
    return [note["kind"] for note in result["reading"]["messages"] if note["level"] == level]


@pytest.mark.parametrize(
    ("case", "more", "matching", "warnings"),
    [
        (
            "rating-read-backwards",
            "",
            "Ann Loom, Bo Forge, Cy Oven, Di Mill, Ed Yard, Flo Kiln",
            "",
        ),
        ("unacceptable-as-choice", "", "Ann Kiln, Bo Loom, Cy Mill", "unread-positions"),
        ("last-year-as-choice", "", "Ann Kiln, Bo Loom, Cy Mill", "unread-positions"),
        ("first-choice-unnumbered", "", "Ines Forge, Joel Press, Kemi Dyehouse", ""),
        (
            "numbers-beside-grid",
            "",
            "Ines Forge, Joel Forge, Kemi Press, Lars Press",
            "unread-applicants unread-constraint",
        ),
        ("forms-start-time", "", "Ann Loom, Bo Kiln, Cy Mill", "resent"),
        ("forms-japanese-time", "", "Ann Loom, Bo Kiln, Cy Mill", "resent"),
        ("ranks-overruled", "", "Ann Kiln", ""),
        ("ranks-overruled", "--position-best high", "Bo Kiln", ""),
        ("header-zero-overruled", "", "Ines 2, Joel 1, Kemi 3", ""),
        ("entries-with-timestamps", "", "Ines 2, Joel 3, Kemi 1", "unread-positions"),
        ("merit-rank-beside-choices", "", "Joel Forge, Kemi Press", ""),
        ("seats-between-colons", "", "Ines Press, Joel Forge, Kemi Forge", ""),
        ("lists-without-names", NUMBERED, "0 2, 1 1, 2 0", ""),
        (
            "stacked-sides-by-index",
            "--applicant-last-row 3",
            "Ines 1, Joel 2, Kemi 0",
            "unread-table",
        ),
        (
            "reasons-between-choices",
            "--applicant-choices 2 4",
            "Ines Forge, Joel Dyehouse, Kemi Press",
            "",
        ),
    ],
)
def test_what_is_ordinary_or_stated_is_read_with_no_doubt(run, case, more, matching, warnings):
    done = run(case, f" {more} --strict")
    assert done.returncode == 0, done.stderr
    result = json.loads(done.stdout)
    assert ", ".join(map(" ".join, result["matching"])) == matching
    assert kinds(result, WARNING) == warnings.split()


@pytest.mark.parametrize(
    ("case", "kind", "fact"),
    [
        ("colon-then-spaces", "guessed-header", "'Ines'"),
        ("json-parallel-arrays", "guessed-shape", "'studioNames'"),
        ("json-rank-vectors", "unused-best", "'Studios'"),
        ("list-per-day", "guessed-shape", "'day'"),
        ("lists-without-names", "guessed-layout", "--applicant-numbered-from 0"),
        ("places-wanted", "unread-places", "'places wanted'"),
        ("reasons-between-choices", "guessed-choices", "column 3"),
        ("stacked-sides-by-index", "guessed-last-row", "row 7"),
    ],
)
def test_what_is_unusual_draws_a_doubt_that_strict_refuses(run, case, kind, fact):
    result = json.loads(run(case).stdout)
    assert fact in result["doubts"][kinds(result, DOUBT).index(kind)]
    refused = run(case, " --strict")
    assert (refused.returncode, refused.stdout) == (2, "")


@pytest.mark.parametrize(
    ("case", "facts"),
    [
        ("json-market-as-argument", ["--applicant-lists m.json"]),
        ("seats-names-differ", ["s.csv", "'Tutor_1'", "'1', '2'"]),
    ],
)
def test_a_refusal_names_the_true_cause(run, case, facts):
    done = run(case)
    assert (done.returncode, [fact for fact in facts if fact not in done.stderr]) == (2, [])


RATINGS = "Student,Project,{}\nAnn,Kiln,2\nAnn,Loom,5\nBo,Kiln,4\nBo,Loom,2\n"


@pytest.mark.parametrize(
    ("heading", "is_plain"),
    [
        *((each, True) for each in ("Score (1-5)", "Interview score", "Total points", "Stars")),
        *(
            (each, False)
            for each in ("Rating (1 = best)", "Penalty points", "Grade", "Priority", "Fit")
        ),
    ],
)
def test_a_heading_settles_the_direction_only_if_it_is_plain(file, heading, is_plain):
    path = file(RATINGS.format(heading))
    (read,) = try_reading(applicant_lists=path).files
    assert read.mapping.basis_of("best") == ("confirmed" if is_plain else "guessed")
    assert read.mapping.best == "high" or not is_plain
    for best, first in ("high", "Loom"), ("low", "Kiln"):
        result = interim.match(applicant_lists=path, applicant_best=best, strict=True)
        assert result.matching[0] == ("Ann", first)


@pytest.mark.parametrize("heading", ["Previous choice", "2025 choice", "Least preferred option"])
def test_only_the_numbered_choices_count(file, heading):
    lists = file(f"Name,{heading},Choice 1,Choice 2\nAnn,Mill,Kiln,Loom\nBo,Kiln,Loom,Mill\n")
    reading = try_reading(applicant_lists=lists)
    assert reading.files[0].lists()["Ann"] == [["Kiln"], ["Loom"]]
    assert heading in reading.warnings[0]


WORDS = "Student,Project,Priority\nAnn,Kiln,Low\nAnn,Loom,High\nBo,Kiln,High\nBo,Loom,Low\n"
TWO_SITES = {"Ann": ["Kiln", "Loom"], "Bo": ["Kiln", "Loom"]}


@pytest.mark.parametrize(
    ("text", "told", "fact"),
    [
        (WORDS, {"seats": {"Kiln": 1, "Loom": 1}}, "'Priority'"),
        (WORDS, {"applicant_shape": "entries"}, "'Project'"),
        (WORDS, {}, "'Project'"),
        ("Name,Choice 1,Withdrawn\nAnn,Kiln,yes\nBo,Loom,\n", {}, "'Withdrawn'"),
    ],
)
def test_words_that_may_order_or_remove_rows_are_a_doubt(file, text, told, fact):
    reading = try_reading(applicant_lists=file(text), **told)
    assert (reading.error, fact in " ".join(reading.doubts)) == ("", True)


def test_a_shared_order_of_letters_is_refused_or_doubted(file):
    told = {"applicant_lists": TWO_SITES, "position_lists": file("Student,Grade\nAnn,C\nBo,A\n")}
    assert try_reading(**told).error
    assert "'Grade'" in try_reading(**told, position_shape="order").doubts[0]


def test_ranks_that_a_grid_needs_are_doubted_for_a_column_of_marks(file):
    grid, marks = file(",Kiln,Loom\nAnn,1,2\nBo,1,2\n"), file("Student,GPA\nAnn,2.5\nBo,3.5\n", "m")
    with pytest.warns(interim.InputWarning, match="--position-best low"):
        result = interim.match(applicant_lists=grid, position_lists=marks, ranks=True)
    assert result.matching == [("Ann", "Loom"), ("Bo", "Kiln")]


FORM = "Email,Full name (as on your badge),1st,2nd\na@x.org,Ann,Kiln,Loom\nb@x.org,Bo,Loom,Kiln\n"
OFFERS = "Site,1st,2nd\nKiln,Ann,Bo\nLoom,Bo,Ann\n"


@pytest.mark.parametrize(
    "offers",
    [
        "Rank,Kiln,Loom\n1,Ann,Bo\n2,Bo,Ann\n3,,\n",
        "Site,Kiln,Loom\nHow many can you take?,1,1\nChoice 1,Ann,Bo\nChoice 2,Bo,Ann\n",
    ],
)
def test_a_column_for_each_position_beside_a_form(file, offers):
    result = interim.match(
        applicant_lists=file(FORM), position_lists=file(offers, "p"), strict=True
    )
    assert result.matching == [("Ann", "Kiln"), ("Bo", "Loom")]


@pytest.mark.parametrize(
    ("texts", "kind", "argument"),
    [
        ((FORM, "Date,Item,Cost\n2026-01-03,Paper,12\n2026-01-09,Tea,4\n"), "no-shared-name", 1),
        ((OFFERS, FORM, "Kiln,1\nLoom,1\n"), "sides-swapped", 0),
        ((FORM, OFFERS, "Kiln,1\nLoom,many\n"), "bad-cells", 2),
        ((FORM, ""), "empty", 1),
    ],
)
def test_a_fault_is_laid_on_the_file_that_has_it(file, texts, kind, argument):
    arguments = ("applicant_lists", "position_lists", "seats")
    paths = {name: file(text, name) for name, text in zip(arguments, texts, strict=False)}
    reading = try_reading(**paths)
    (error,) = [note for note in reading.messages if note.level == ERROR]
    assert (error.kind, error.argument) == (kind, arguments[argument])
    assert error.file == str(paths[error.argument])
    assert [each.argument for each in reading.files] == list(paths)
