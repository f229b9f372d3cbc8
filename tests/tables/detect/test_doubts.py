"""Files that come close to another shape are read rightly, or else never in silence."""

import json

import pytest

import interim
from interim_app.tables.market import read_market, try_reading

WANTS = {
    "Ann Lee": ["Kiln", "Loom", "Mill"],
    "Bo Park": ["Loom", "Kiln"],
    "Cy Diaz": ["Mill", "Kiln", "Loom"],
    "Dee Wu": ["Kiln", "Mill"],
}
SITES = ["Kiln", "Loom", "Mill"]
OFFERS = dict.fromkeys(SITES, list(WANTS))


def lines(line, joint=",", lists=WANTS):
    return "".join(
        line.format(name=name, k=k, list=joint.join(each)) + "\n"
        for k, (name, each) in enumerate(lists.items(), 1)
    )


def grid(line="{name},{list}", words="123"):
    cells = {
        name: [words[each.index(site)] if site in each else "" for site in SITES]
        for name, each in WANTS.items()
    }
    return lines(line, lists=cells)


LISTS = "Name,1st,2nd,3rd\n" + lines("{name},{list}")
GRID = "Name,Kiln,Loom,Mill\n"
ENTRIES = "student,site,rank\n" + lines("{name},Kiln,1\n{name},Loom,2")


@pytest.mark.parametrize("text", [LISTS, GRID + grid(), ENTRIES], ids=["lists", "grid", "entries"])
@pytest.mark.parametrize("title", ["Late applications", "Year 2:,,", "\nNorth Campus", "Group B"])
def test_a_title_among_the_rows_is_no_agent(file, text, title):
    path = file(text.replace("Cy Diaz", f"{title}\nCy Diaz", 1))
    market = read_market(applicant_lists=path)
    assert market.pairs.applicants == list(WANTS)
    (warning,) = market.reading.warnings
    assert f"{title.strip().rstrip(',')!r}, which may be a title" in warning


@pytest.mark.parametrize(
    ("row", "offers"),
    [("Eve Roy", None), ("Group B,-", None), ("Group B", OFFERS | {"Mill": ["Group B"]})],
)
def test_an_agent_with_an_empty_list_is_no_title(file, row, offers):
    market = read_market(applicant_lists=file(f"{LISTS}{row}\n"), position_lists=offers)
    assert (market.pairs.applicants[4:], market.reading.warnings) == ([row.strip(",-")], [])


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("Time,Name,1st\n2026-03-02 9:00,,Kiln\n2026-03-02 9:30,,Loom\n", "names may be missing"),
        ("Project,Score\nKiln,7.5\nLoom,3.5\nKiln,8.5\n", "names may be missing"),
        (lines("{name} - {list}", ", "), "seem to end in a choice"),
        (lines("{name},{list}") + lines("{name},{list}", lists=OFFERS), "names on both sides"),
        (lines("{k},{name},{list}"), "column 2 is read as choices, though no other has 'Ann Lee'"),
        ("Name,Wishes\n" + lines("{name},{list}", " and "), "'and' is read as a name"),
        (
            json.dumps(
                {name: list(zip(each, "123", strict=False)) for name, each in WANTS.items()}
            ),
            "their numbers may be ranks",
        ),
        ("Name,1st,2nd\nAnn,1. Kiln,2. Loom\nBo,1. Loom,2. Kiln\n", "their numbers may be ranks"),
        (GRID + grid(words=["high", "fair", "low"]), "If 'Kiln', 'Loom', 'Mill' are"),
        ("Name,Number,Kiln,Loom,Mill\n" + grid("{name},2026{k},{list}"), "'Number' is read as a"),
        ("Name,Year,Kiln,Loom,Mill\n" + grid("{name},2,{list}"), "'Year' is read as a name"),
        (GRID + "Places,2,1,3\n" + grid(), "'Places' looks like a total"),
        ("Name,Rank [Kiln],Rank [Loom],Skill [R]\nAnn,1,2,1\nBo,2,1,1\n", "as one ranking"),
        ("Name,1st,2nd,3rd\nAnswer,Top,Next,Last\n" + lines("{name},{list}"), "header 2"),
        ("student,site,n\nAnn,Kiln,1\nAnn,Loom,9\nBo,Kiln,1\nBo,Loom,5\n", "do not run 1, 2, 3"),
    ],
)
def test_what_no_other_file_confirms_draws_a_warning(file, text, doubt):
    assert doubt in " ".join(try_reading(applicant_lists=file(text), ranks="Year" in text).warnings)


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        (lines("<tr><td>{name}</td><td>{list}</td></tr>"), {}, "is markup or code"),
        (GRID + 'Ann,"1,2","2,1","3,1"\nBo,"2,1","1,2",\n', {}, "two ranks"),
        (GRID + "Ann,1/2,2/1,3/1\nBo,2/1,1/2,\n", {"ranks": True}, "two ranks"),
        ("Name,1st,2nd,3rd\nAnn,Kiln,Reject,Loom\nBo,Loom,Kiln\n", {}, "'Reject' is no name"),
        (LISTS, {"applicant_header": 40}, "no header in row 40"),
        (LISTS, {"applicant_names": 1, "applicant_choices": "1..3"}, "both as names and as"),
    ],
)
def test_refusals(file, text, arguments, cause):
    assert cause in try_reading(applicant_lists=file(text), **arguments).error


def test_chosen_columns_of_ranks_need_the_flag_unless_another_file_knows_them(file):
    told = {"applicant_lists": file(GRID + grid()), "applicant_choices": "Kiln..Mill"}
    assert "pass --ranks" in try_reading(**told).warnings[0]
    for more in {"ranks": True}, {"position_lists": OFFERS}:
        reading = try_reading(**told, **more)
        assert reading.files[0].sentence.startswith("Ann Lee ranks Kiln, then Loom, then Mill")
        assert reading.warnings == []


def test_a_last_choice_that_nobody_shares_is_read(file):
    text = "Nome,Prima scelta,Seconda scelta,Terza scelta\nAda,Kiln,Loom,Mill\nBea,Loom,Kiln,Oven\n"
    sentence = try_reading(applicant_lists=file(text)).files[0].sentence
    assert sentence.startswith("Ada ranks Kiln, then Loom, then Mill")


@pytest.mark.parametrize(
    "text", ["id,1st,2nd\n1,(101 102),103\n2,103,101\n", "1 (101 102) 103\n2 103 101\n3 101 102\n"]
)
def test_a_tie_of_ids_is_no_number_in_thousands(file, text):
    sentence = try_reading(applicant_lists=file(text)).files[0].sentence
    assert sentence.startswith("1 ranks 101 = 102, then 103")


def test_a_sheet_of_the_other_side_or_of_rooms_draws_a_warning(book):
    path = book(
        **{
            "Student rankings": [["Site", "1st"], ["Kiln", "Ann"], ["Loom", "Bo"]],
            "Site rankings": [["Student", "1st"], ["Ann", "Kiln"], ["Bo", "Loom"]],
        }
    )
    assert "sides are swapped" in try_reading(applicant_lists=path, position_lists=path).warnings[0]
    path = book(
        Students=[["Name", "1st"], ["Ann", "Kiln"], ["Bo", "Loom"]],
        Sheet2=[["Site", "Room", "Capacity"], ["Kiln", "A1", 2], ["Loom", "B2", 3]],
    )
    assert "read as the seats. If that is right" in try_reading(applicant_lists=path).warnings[0]


@pytest.mark.parametrize("heading", ["^a.*$", "*"])
def test_a_column_of_a_pairs_table_may_be_headed_like_a_pattern(file, heading):
    pairs = file(f"applicant,position,applicant_rank,position_rank,{heading}\nAnn,Kiln,1,1,x\n")
    assert interim.next_round(pairs).interviews == [("Ann", "Kiln")]


def test_lists_of_numbers_that_may_run_the_other_way(file):
    lists = file("Ann,Bo\n1,1 = 2\n2,\n")
    with pytest.warns(interim.InputWarning, match="choices, pass --applicant-layout columns"):
        interim.pairs_from_lists(lists)
    pairs = interim.pairs_from_lists(lists, applicant_layout="columns")
    assert set(pairs["applicant"]) == {"Ann", "Bo"}
