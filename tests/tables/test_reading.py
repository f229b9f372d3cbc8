"""What the user can tell about her files, what she is told about them, and what she is asked."""

import json

import pytest

import interim
from interim_app.tables.market import read_market, read_side, try_reading

pytestmark = pytest.mark.filterwarnings("error::interim.InputWarning")

OFFERS = {"Kiln": ["Ann Lee", "Bo Park"], "Loom": ["Bo Park", "Ann Lee"]}
WANTS = {"Ann Lee": ["Kiln", "Loom"], "Bo Park": ["Kiln", "Loom"]}
FORM = (
    "Zeit,Post,Wer,Erstwunsch,Zweitwunsch\n"
    "20.10.2026 13:00,ann@new.org,Ann Lee,Loom,Kiln\n"
    "21.09.2026 14:00,bo@x.org,Bo Park,Kiln,\n"
    "25.09.2026 13:00,ann@old.org,Ann Lee,Kiln,Loom\n"
)


def reading_of(file, *texts, **arguments):
    paths = [
        file(text, f"{k}.csv") if isinstance(text, str) else text for k, text in enumerate(texts)
    ]
    names = ("applicant_lists", "position_lists", "seats")
    return try_reading(**dict(zip(names, paths, strict=False)), **arguments)


def test_the_reading_as_data(file):
    reading = reading_of(file, FORM, OFFERS, "site,places\nKiln,2\nLoom,3\n")
    lists = reading.files[0]
    roles = ["time", "email", "names", "choices", "choices"]
    assert [column.role for column in lists.columns] == roles
    assert (lists.header, lists.rows, lists.preview[2][2]) == (1, 4, "Bo Park")
    assert lists.sentence == "Ann Lee ranks Loom, then Kiln (and 1 more list)"
    assert (reading.applicants, reading.positions, reading.total_seats) == (2, 2, 5)


def test_a_refused_file_still_shows_its_cells_and_each_remedy_reads_it(file):
    reading = reading_of(file, "2,1,3\n3,2,1\n1,3,2\n")
    assert "two ways" in reading.error
    assert reading.files[0].preview[1] == ["3", "2", "1"]
    sentences = [
        reading_of(file, "2,1,3\n3,2,1\n1,3,2\n", **arguments).files[0].sentence
        for _, arguments in reading.remedies
    ]
    assert [each[:17] for each in sentences] == ["2 ranks 1, then 3", "2 ranks 3, then 1"]


def test_one_side_against_known_names(file):
    form = file(FORM.replace("Bo Park,Kiln,", "bo park,KILN,Oven") + "26.09.2026 9:00,,Cy,,\n")
    with pytest.warns(interim.InputWarning):
        side = read_side(form, "applicant", list(WANTS), list(OFFERS))
    assert side.lists == {
        "Ann Lee": [["Loom"], ["Kiln"]],
        "Bo Park": [["Kiln"], ["Oven"]],
        "Cy": [],
    }
    assert side.emails == {"Ann Lee": "ann@new.org", "Bo Park": "bo@x.org"}
    assert side.unknown.keys() == {("applicant", "Cy"), ("position", "Oven")}


def test_entries_that_are_not_listed_in_return_are_kept_aside():
    market = read_market(applicant_lists=WANTS, position_lists=OFFERS | {"Loom": ["Bo Park"]})
    assert market.pairs.one_sided().rows() == [("Ann Lee", "Loom", 2, None)]


@pytest.mark.parametrize(
    "text",
    [
        "When,Name,Kiln,Loom\n{new},Ann Lee,2,1\n{old},Ann Lee,1,2\n",
        "When,Name,Choice 1\n{new},Ann Lee,Loom\n{old},Ann Lee,Kiln\n",
        "When,name,site,rank\n{new},Ann Lee,Loom,1\n{old},Ann Lee,Kiln,1\n{old},Ann Lee,Loom,2\n",
    ],
)
@pytest.mark.parametrize(
    ("new", "old"),
    [
        ("2/10/2026 9:00", "20/9/2026 13:00"),
        ("2026-10-02 1:00 PM", "2026-10-02 9:00 AM"),
        ("02-Oct-26", "30-Sep-26"),
    ],
)
def test_the_newest_answer_counts_in_every_shape(file, text, new, old):
    with pytest.warns(interim.InputWarning, match="row 2, column 2: 'Ann Lee' also has an earlier"):
        result = interim.match(applicant_lists=file(text.format(new=new, old=old)))
    assert result.matching == [("Ann Lee", "Loom")]


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp,Name,1st\n1792000000,Ann,Loom\n1791000000,Ann,Kiln\n",
        "Date,Name,1st\n46301.25,Ann,Loom\n46280.5,Ann,Kiln\n",
        "Born,Sent,Name,1st\n2001-01-01,2026-10-02,Ann,Loom\n2001-01-01,2026-09-01,Ann,Kiln\n",
    ],
)
def test_a_timestamp_may_be_a_count_and_is_no_birthday(file, text):
    assert reading_of(file, text).files[0].sentence == "Ann ranks Loom"


def test_dates_that_may_run_either_way_are_refused(file):
    text = "When,Name,Choice 1\n2/10/2026 9:00,Ann,Loom\n3/9/2026 9:00,Ann,Kiln\n"
    assert "whether the day or the month comes first" in reading_of(file, text).error


def test_any_table_can_be_read_by_telling(cli, file):
    wants = file("x\nRank,b,given,family,a\n1,Kiln,Ann,Lee,Loom\n2,Kiln,Bo,Park,Loom\n", "a.csv")
    seats = file("u,v,w,z\n7,Kiln,1,5\n8,Loom,2,1\n", "s.csv")
    done = cli(
        *("match", "--applicant-lists", wants, "--seats", seats, "--json"),
        *"--applicant-header 2 --applicant-names given --applicant-names 4".split(),
        *"--applicant-choices a b --seats-column w --seats-names 2".split(),
    )
    result = json.loads(done.stdout)
    assert result["matching"] == [["Ann Lee", "Loom"], ["Bo Park", "Loom"]]
    assert result["reading"]["total_seats"] == 3


def test_a_range_of_columns_and_a_column_that_is_not_there(file):
    text = "Wer,c,b,a\nAnn,Kiln,Loom,Mill\n"
    backwards = reading_of(file, text, applicant_choices="a..c")
    assert backwards.files[0].sentence == "Ann ranks Mill, then Loom, then Kiln"
    assert "no column 'd'" in reading_of(file, text, applicant_choices=["a", "d"]).error


@pytest.mark.parametrize(
    "text",
    [
        "Vorname,Nachname,Wahl 1,Wahl 2\nAnn,Lee,Kiln,Loom\nBo,Park,Kiln,Loom\n",
        "Spring,2026\nFirst name,Last name,Kiln,Loom\nAnn,Lee,1,2\nBo,Park,1,2\n",
        "Vorname,Nachname,site,rank\nAnn,Lee,Kiln,1\nAnn,Lee,Loom,2\nBo,Park,Kiln,1\nBo,Park,Loom,2\n",
    ],
)
def test_first_and_last_names_are_joined_in_every_shape(file, text):
    result = interim.match(applicant_lists=file(text), position_lists=OFFERS)
    assert result.matching == [("Ann Lee", "Kiln"), ("Bo Park", "Loom")]


@pytest.mark.parametrize(
    ("argument", "text"),
    [
        ("applicant_lists", "Name,1st\nAnn,{0}\nBo,{1}\n"),
        ("applicant_lists", "student,site,rank\nAnn,{0},1\nBo,{1},1\n"),
        ("applicant_lists", "Name,1st\n{0},Kiln\n{1},Kiln\n"),
        ("applicant_values", ",{0},{1}\nAnn,5,3\nBo,4,4\n"),
        ("pairs", "applicant,position,applicant_value,position_value\nAnn,{0},4,4\nBo,{1},4,4\n"),
    ],
)
def test_names_a_slip_apart_draw_a_question(file, argument, text):
    with pytest.warns(interim.InputWarning, match="'Harbour' and 'Harbor' look alike"):
        interim.match(**{argument: file(text.format("Harbour", "Harbor"))})
    for names in ("A1", "A2"), ("Site A", "Site B"), ("Lab II", "Lab III"), ("Jan", "Jon"):
        assert interim.match(**{argument: file(text.format(*names))}).stable


def test_a_question_is_answered_either_way():
    wants = {"Ann": ["Harbour"], "Bo": ["Harbor"]}
    (question,) = try_reading(applicant_lists=wants).questions
    pair = [(question.name, question.other)]
    assert interim.match(applicant_lists=wants, same_names=pair).matching == [("Ann", "Harbour")]
    assert len(interim.match(applicant_lists=wants, different_names=pair).matching) == 2


@pytest.mark.parametrize(
    ("texts", "warning"),
    [
        (
            (WANTS, "Ort,Plätze,Liste\nKiln,2,Ann Lee;Bo Park\nLoom,2,Bo Park;Ann Lee\n"),
            "'Plätze', which may be the seats",
        ),
        (
            (WANTS, OFFERS, "Ort,Plätze,Leitung\nKiln,1,Vole\nLoom,1,Vole\nMill,1,Wren\n"),
            "'Leitung', which may be constraints. Shared caps",
        ),
        (
            (
                "Wer,Erstwunsch,Zweitwunsch,Nie\nAnn Lee,Kiln,Loom,Loom\nBo Park,Loom,Kiln,\n",
                OFFERS,
            ),
            "'Nie', which name positions",
        ),
        (
            ("Name,1st,Mit\nAnn Lee,Kiln,Bo Park\nBo Park,Loom,Ann Lee\n", OFFERS),
            "'Mit', which name applicants",
        ),
        (
            ("Name,1st\nAnn Lee,Kiln\nBo Park,Loom\n\nSite,Seats\nKiln,2\nLoom,1\n", OFFERS),
            "row 5: another table starts here",
        ),
        (
            (
                json.dumps({"students": WANTS, "title": "spring", "nie": {"Ann Lee": "Kiln"}}),
                OFFERS,
            ),
            "the key 'nie' is not read",
        ),
        (
            (WANTS, json.dumps({"sites": OFFERS, "posts": [2, 3]})),
            "'posts' is not read, though its numbers may be the seats",
        ),
        (
            ("Name,Clash,1st\nAnn Lee,none,Kiln\nBo Park,Kiln,Loom\nCy,none,Kiln\n", OFFERS),
            "'Clash', which name positions",
        ),
        (
            ("Name,1st,Status\nAnn Lee,Kiln,\nBo Park,Loom,withdrawn\n", OFFERS),
            "'Status', which may rule pairs out",
        ),
        (
            ("Name,1st,Number of projects wanted\nAnn Lee,Kiln,2\nBo Park,Loom,1\n", OFFERS),
            "several places for one applicant",
        ),
        (
            (WANTS, "site,seats,1st\nKiln,2,Ann Lee\nLoom,1,Bo Park\n", {"Kiln": 3, "Loom": 1}),
            "ignoring the seats of 'Kiln'",
        ),
    ],
)
def test_what_is_unread_is_judged_by_its_content(file, texts, warning):
    reading = reading_of(file, *texts)
    assert ([warning in each for each in reading.warnings], reading.error) == ([True], "")


def test_the_sides_of_a_json_file_are_picked_by_their_keys(file):
    path = file(json.dumps({"eleves": WANTS, "lieux": OFFERS}), "m.json")
    assert "m.json#eleves" in try_reading(applicant_lists=path).error
    result = interim.match(applicant_lists=f"{path}#eleves", position_lists=f"{path}#lieux")
    assert result.matching == [("Ann Lee", "Kiln"), ("Bo Park", "Loom")]


def test_a_doubtful_outcome_is_named_beside_the_verdict(cli, file):
    crowd = file("Name,1st\nAnn,Kiln\nBo,Kiln\nCy,Kiln\n")
    verdict, doubt = cli("match", "--applicant-lists", crowd).stdout.splitlines()[-2:]
    assert "is stable" in verdict
    assert "2 of the 3 applicants are unmatched" in doubt
    assert interim.match(applicant_lists=crowd, seats={"Kiln": 1}).doubts == []
    offers = {"Kiln": ["Ann"]}
    with pytest.warns(interim.InputWarning) as warned:
        result = interim.match(applicant_lists=crowd, position_lists=offers, seats={"Kiln": 1})
    assert [str(each.message) for each in warned] == result.doubts
    assert result.doubts[0].startswith("2 of the 3 entries")


@pytest.mark.parametrize(
    ("wants", "offers"),
    [
        ("name,1st\nAnn,Kiln\nname,1st\nBo,Loom\n", None),
        ("name,1st\nAnn,Kiln\nBo,Loom\n\nExported on Monday.\n", None),
        ("ranking,id\nKiln;Loom;,Ann\nLoom;Kiln;,Bo\n", None),
        ("Loom,Kiln,\n,1,Ann\n1,2,Bo\n", None),
        (
            "Alumno,Primera,Segunda\nAnn,Kiln,Loom\nBo,Loom,Kiln\n",
            "Centro,Primera,Segunda\nKiln,Ann,Bo\nLoom,Bo,Ann\n",
        ),
    ],
)
def test_what_is_no_list_adds_no_agent(file, wants, offers):
    offers = offers and file(offers, "offers.csv")
    result = interim.match(applicant_lists=file(wants), position_lists=offers)
    assert (result.matching, result.unmatched) == ([("Ann", "Kiln"), ("Bo", "Loom")], [])
    assert result.empty_seats == {}


@pytest.mark.parametrize("nothing", ["", "\n ,\n", {}, []])
def test_an_empty_input_is_called_empty(file, nothing):
    assert "is empty" in reading_of(file, nothing).error
    assert "is empty" in reading_of(file, WANTS, OFFERS, nothing).error
