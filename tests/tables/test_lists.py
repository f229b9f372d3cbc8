"""One market's lists, grids and seats in many more shapes."""

import json

import numpy as np
import pandas as pd
import polars as pl
import pytest

import interim

pytestmark = pytest.mark.filterwarnings("error::interim.InputWarning")

WANTS = {
    "A1": ["Kiln", "Loom"],
    "A2": ["Kiln", "Mill", "Loom"],
    "A3": ["Loom", "Kiln", "Mill"],
    "A4": ["Kiln"],
}
OFFERS = {"Kiln": ["A2", "A4", "A1", "A3"], "Loom": ["A1", "A3", "A2"], "Mill": ["A3", "A2"]}
SEATS = {"Kiln": 2, "Loom": 1, "Mill": 1}
WITH_SEATS = [("A1", "Loom"), ("A2", "Kiln"), ("A3", "Mill"), ("A4", "Kiln")]
RANKS = {name: {site: k for k, site in enumerate(sites, 1)} for name, sites in WANTS.items()}


def rows(header, line="{name},{list}", joint=",", pad=None, lists=WANTS):
    """A line for each list. {k} numbers them, and {seats} are a position's."""
    lines = [
        line.format(
            name=name,
            k=k,
            seats=SEATS.get(name),
            list=joint.join(each if pad is None else [*each, pad, pad][:3]),
        )
        for k, (name, each) in enumerate(lists.items())
    ]
    return "\n".join([header, *lines] if header else lines) + "\n"


def entries(header, line):
    """A line for each entry, worst first."""
    cells = [(name, *entry) for name in RANKS for entry in reversed(RANKS[name].items())]
    return header + "".join(line.format(*cell, 9 - cell[2]) + "\n" for cell in cells)


def grid(header, line="{name},{list}", words="123", blank=""):
    cells = {
        name: [words[ranks[site] - 1] if site in ranks else blank for site in OFFERS]
        for name, ranks in RANKS.items()
    }
    return rows(header, line, lists=cells)


def ranks_in(pairs):
    listed = pairs.filter(pl.col("applicant_rank").cast(pl.String) != "no")
    return sorted((name, site, int(rank)) for name, site, rank, *_ in listed.rows())


EXPECTED = sorted((name, *entry) for name in RANKS for entry in RANKS[name].items())
ORDINALS = ["1st choice", "2nd choice", "3rd choice"]
QUESTION = "Rank the sites [Kiln],Rank the sites [Loom],Rank the sites [Mill]"
LISTS = {
    "a question for a heading": rows(
        "ID,Start time,Email,Name,Where to?", "{k},3/1/26 9:0{k},{k}@x.org,{name},{list};", ";"
    ),
    "three header rows": rows(
        "Q1,Q2_1,Q2_2,Q2_3\nYour name,First choice,Second choice,Third choice\n"
        + ",".join(['"{""ImportId"":""QID1""}"'] * 4)
    ),
    "German": rows("Name;Klasse;Erstwunsch;Zweitwunsch;Drittwunsch", "{name};9b;{list}", ";"),
    "French": rows("Nom;Voeu 1;Voeu 2;Voeu 3", "{name};{list}", ";"),
    "a pandas index": rows(",name,0,1,2", "{k},{name},{list}"),
    "a grade": rows("Student,GPA,Pref1,Pref2,Pref3", "{name},3.{k},{list}"),
    "the name last": rows("c1,c2,c3,student", "{list},{name}", pad=""),
    "the first choice last": rows(
        "student,Choice 3,Choice 2,Choice 1",
        lists={name: [*each, "", ""][2::-1] for name, each in WANTS.items()},
    ),
    "1 of 3": rows("student,Choice 1 of 3,Choice 2 of 3,Choice 3 of 3"),
    "a year": rows("student,Choice 1 (2026),Choice 2 (2026),Choice 3 (2026)"),
    "reasons": rows("student,Choice 1,Why 1,Choice 2,Why 2,Choice 3", joint=",close by,"),
    "padded with N/A": rows("student,1,2,3", pad="N/A"),
    "padded with 0": rows("student,1,2,3", pad="0"),
    "a title and a footer": rows("Spring\n\nstudent,1st,2nd,3rd") + "\n",
    "Markdown": rows("| name | 1st | 2nd | 3rd |\n|---|---|---|---|", "| {name} | {list} |", " | "),
    "a Python list in a cell": rows("student,prefs", "{name},\"['{list}']\"", "', '"),
    "numbered in a cell": rows(
        "student,ranking",
        '{name},"{list}"',
        "\n",
        lists={name: [f"{k}. {site}" for site, k in each.items()] for name, each in RANKS.items()},
    ),
    "colons": rows("", "{name}: {list}", ", "),
    "tight colons": rows("", "{name}:{list}"),
    "colons and spaces": rows("# wishes", "{name}: {list}", " "),
    "greater-than signs": rows("", "{name}: {list}", " > "),
    "spaces": rows("", "{name} {list}", " "),
    "numbered columns": "Rank,A1,A2,A3,A4\n1,Kiln,Kiln,Loom,Kiln\n2,Loom,Mill,Kiln\n3,,Loom,Mill\n",
    "entries": entries("student,project,rank\n", "{0},{1},{2}"),
    "entries with scores": entries("project,student,score\n", "{1},{0},{3}"),
    "entries in German": entries("Schüler;Betrieb;Rang\n", "{0};{1};{2}"),
    "entries in order": "".join(f"{name},{site}\n" for name in WANTS for site in WANTS[name]),
    "a grid": grid(",Kiln,Loom,Mill"),
    "a grid with dashes": grid("Student,Kiln,Loom,Mill", blank="-"),
    "a form's grid": grid(f"Timestamp,Email,Name,{QUESTION},Comments", "9:00,{k}@x,{name},{list},"),
    "a form's grid in words": grid(f"ID,Name,Age,{QUESTION}", "{k},{name},20,{list}", ORDINALS),
    "no header, and timestamps": rows("", "3/1/26 9:0{k},{name},{list}"),
    "a heading like a pattern": rows("name,1st,2nd,3rd,^a.*$", "{name},{list},x{k}", pad=""),
    "padded with a form's prompt": rows("name,1st,2nd,3rd", pad="-- Select --"),
    "colons under a title": rows("Wishes for spring", "{name}: {list}", ", "),
    "a list beside a shorter one": json.dumps(
        [{"wer": name, "kurse": ["x"], "orte": each} for name, each in WANTS.items()]
    ),
    "entries with weights": entries("from,to,weight\n", "{0},{1},{3}"),
    "entries among many columns": entries(
        "email,student,term,campus,dept,site,rank,sent,notes\n",
        "{0}@x.org,{0},spring,North,Art,{1},{2},2026-03-01,",
    ),
    "entries under a row of units": entries("student,site,rank\n,,-\n", "{0},{1},{2}"),
    "a grid of #1, #2": grid("Name,Kiln,Loom,Mill", words=["#1", "#2", "#3"]),
    "a grid in exponents": grid("Name,Kiln,Loom,Mill", words=["1E+00", "2E+00", "3E+00"]),
    "a form's grid in French": grid(
        f"Name,{QUESTION}", words=["1er choix", "2e choix", "3e choix"]
    ),
    "a form's grid under its codes": grid(
        f"Progress,Q1,Q2_1,Q2_2,Q2_3\nProgress,Your name,{QUESTION}", "100,{name},{list}"
    ),
    "JSON under one key": json.dumps({"version": 1, "data": WANTS}),
    "JSON records": json.dumps([{"name": name, "prefs": each} for name, each in WANTS.items()]),
    "JSON lines": "\n".join(json.dumps({"id": name, "prefs": WANTS[name]}) for name in WANTS),
    "JSON records by name": json.dumps({name: {"prefs": each} for name, each in WANTS.items()}),
    "JSON of both sides": json.dumps({"students": WANTS, "hospitals": OFFERS}),
    "JSON ranks": json.dumps(RANKS),
    "JSON pairs": json.dumps(list(WANTS.items())),
}


@pytest.mark.parametrize("offers", [OFFERS, None], ids=["with the other side", "alone"])
@pytest.mark.parametrize("shape", LISTS)
def test_lists(file, shape, offers):
    assert ranks_in(interim.pairs_from_lists(file(LISTS[shape], "a.txt"), offers)) == EXPECTED


@pytest.mark.parametrize("offers", [OFFERS, None], ids=["with the other side", "alone"])
def test_entries_with_no_header_do_not_say_which_number_is_best(file, offers):
    path = file(entries("", "{0},{1},{2}"))
    with pytest.warns(interim.InputWarning, match="--applicant-best high"):
        assert ranks_in(interim.pairs_from_lists(path, offers)) == EXPECTED
    assert ranks_in(interim.pairs_from_lists(path, offers, applicant_best="low")) == EXPECTED


PADDED = {name: [*each, None, None][:3] for name, each in WANTS.items()}


@pytest.mark.parametrize(
    "lists",
    [
        {name: tuple(each) for name, each in WANTS.items()},
        {name: np.array(each) for name, each in WANTS.items()},
        pd.Series(WANTS),
        pd.DataFrame(PADDED),
        pd.DataFrame(PADDED).T,
        pl.DataFrame({"name": list(WANTS), "prefs": list(WANTS.values())}),
    ],
)
def test_lists_in_python(lists):
    assert ranks_in(interim.pairs_from_lists(lists, OFFERS)) == EXPECTED


@pytest.mark.parametrize("turned", [False, True])
def test_a_file_too_large_to_read_both_ways(file, turned):
    rng = np.random.default_rng(0)
    sides = [
        {f"{own} {i}": [f"{other} {j}" for j in rng.permutation(250)[:60]] for i in range(250)}
        for own, other in (("student", "site"), ("site", "student"))
    ]
    paths = []
    for k, side in enumerate(sides):
        cells = np.array([[name, *each] for name, each in side.items()])
        paths.append(file("\n".join(map(",".join, cells.T if turned else cells)), f"{k}.csv"))
    with pytest.warns(interim.InputWarning, match="entries in .* were dropped"):
        assert interim.pairs_from_lists(*paths).equals(interim.pairs_from_lists(*sides))


@pytest.mark.parametrize("name", ["Na", "Nan", "NA", "None", "0", "Max", "Rank", "Option A"])
def test_a_name_may_read_like_a_blank_or_a_heading(file, name):
    wants, offers = (rows("", lists=side).replace("A2", name) for side in (WANTS, OFFERS))
    result = interim.match(applicant_lists=file(wants, "a"), position_lists=file(offers, "p"))
    assert result.matching == [("A1", "Loom"), (name, "Kiln"), ("A3", "Mill")]


def test_first_and_last_names_are_joined_unless_the_other_side_uses_another_column(file):
    lists = file("First name,Last name,Email,Choice 1\nAnn,Lee,a@x,Kiln\nBo,Lee,b@x,Kiln\n")
    assert interim.match(applicant_lists=lists).unmatched == ["Bo Lee"]
    for names in ["Bo Lee", "Ann Lee"], ["b@x", "a@x"], ["Bo", "Ann"]:
        result = interim.match(applicant_lists=lists, position_lists={"Kiln": names})
        assert result.matching == [(names[0], "Kiln")]


def test_lists_of_ids_are_not_read_across(file):
    lists = file("Ann,Bo,Cy,Di\n101,102,101,103\n102,101,103,101\n103,103,102,102\n")
    result = interim.match(applicant_lists=lists, seats={101: 2, 102: 1, 103: 1})
    assert result.matching == [("Ann", "101"), ("Bo", "102"), ("Cy", "101"), ("Di", "103")]


@pytest.mark.parametrize("argument", ["position_lists", "position_values"])
@pytest.mark.parametrize(
    "merit",
    [
        "Student,GPA\nA1,2.5\nA2,3.1\nA3,3.0\nA4,3.9\n",
        "Student;Rank\nA1;4\nA2;2\nA3;3\nA4;1\n",
        "Student\nA4\nA2\nA3\nA1\n",
        "A4\nA2\nA3\nA1\n",
        ["A4", "A2", "A3", "A1"],
        {"A1": 25, "A2": 31, "A3": 30, "A4": 39},
        pd.DataFrame({"GPA": [2.5, 3.1, 3.0, 3.9]}, index=list(WANTS)),
    ],
)
def test_one_order_that_all_positions_share(file, merit, argument):
    offers = {argument: file(merit) if isinstance(merit, str) else merit}
    scores = {name: {site: 9 - RANKS[name].get(site, 9) for site in OFFERS} for name in RANKS}
    for wants in {"applicant_lists": WANTS}, {"applicant_values": scores, "unacceptable": 0}:
        result = interim.match(**wants, **offers)
        assert result.matching == [("A2", "Mill"), ("A3", "Loom"), ("A4", "Kiln")]


def test_an_applicant_whom_the_shared_order_lacks_is_named():
    with pytest.warns(interim.InputWarning, match="no place for 'A1'"):
        result = interim.match(
            applicant_lists=WANTS, position_lists=["A4", "A2", "A3"], seats=SEATS
        )
    assert result.unmatched == ["A1"]


@pytest.mark.parametrize(
    ("argument", "content"),
    [("position_lists", "Kiln\nB\nA\n"), ("position_values", "Student,Kiln\nA,4\nB,5\n")],
)
def test_a_lone_position_is_no_shared_order(file, argument, content):
    wants = {"A": ["Kiln"], "B": ["Kiln"]}
    result = interim.match(applicant_lists=wants, **{argument: file(content)})
    assert result.matching == [("B", "Kiln")]


def test_a_header_in_any_language_is_known_by_the_other_side(file):
    lists = file(rows("Alumno,Primera,Segunda,Tercera"))
    assert ranks_in(interim.pairs_from_lists(lists, OFFERS)) == EXPECTED


@pytest.mark.parametrize(
    "content",
    [
        rows("Host,Capacity,1,2,3,4", "{name},{seats},{list}", lists=OFFERS),
        rows("", "{name},{seats},{list}", lists=OFFERS),
        "Site,Seats,A1,A2,A3,A4\nKiln,2,3,1,4,2\nLoom,1,1,3,2,\nMill,1,,2,1,\n",
        ",Kiln,Loom,Mill\ncapacity,2,1,1\n1,A2,A1,A3\n2,A4,A3,A2\n3,A1,A2,\n4,A3,,\n",
        json.dumps({site: {"capacity": SEATS[site], "prefs": OFFERS[site]} for site in OFFERS}),
        json.dumps({"hospital_prefs": OFFERS, "hospital_capacities": SEATS}),
    ],
)
def test_seats_beside_the_positions_lists(file, content):
    result = interim.match(applicant_lists=WANTS, position_lists=file(content))
    assert result.matching == WITH_SEATS


@pytest.mark.parametrize(
    "content",
    [
        "Kiln,Loom,Mill\n2,1,1\n",
        "2,Kiln\n1,Loom\n1,Mill\n",
        "Betrieb;Plätze\nKiln;2\nLoom;1\nMill;1\n",
        "id,name,capacity\n1,Kiln,2\n2,Loom,1\n3,Mill,1\n",
        ",site,n\n0,Kiln,2\n1,Loom,1\n2,Mill,1\n",
        "code,upper quota\nKiln,2\nLoom,1\nMill,1\n",
        "position,seats,2026\nKiln,2,9\nLoom,1,9\nMill,1,9\n",
        "No,Project,Students\n1,Kiln,2\n2,Loom,1\n3,Mill,1\n",
        "Kiln: 2\nLoom: 1\nMill: 1\n",
        "Kiln = 2\nLoom = 1\nMill = 1\n",
        "Details,Values\nsite,places\nKiln,2\nLoom,1\nMill,1\n",
        "site,seats,^a.*$\nKiln,2,a\nLoom,1,b\nMill,1,c\n",
        "Kiln 2\nLoom 1\nMill 1\n",
        "Kiln,2.00E+00\nLoom,1.00E+00\nMill,1.00E+00\n",
        json.dumps(SEATS),
    ],
)
def test_seats_tables(file, content):
    result = interim.match(applicant_lists=WANTS, position_lists=OFFERS, seats=file(content))
    assert result.matching == WITH_SEATS


def test_one_workbook_holds_both_sides_and_the_seats(book):
    path = book(
        Hosts=[[name, *each] for name, each in OFFERS.items()],
        Students=[["Name", *ORDINALS], *([name, *each] for name, each in WANTS.items())],
        Capacities=list(SEATS.items()),
    )
    assert interim.match(applicant_lists=path, position_lists=path).matching == WITH_SEATS


def test_the_user_picks_the_sheet_and_the_names(book):
    header = ["Name", "Login", "Choice 1"]
    path = book(Spring=[header, ["Ann", "a1", "Kiln"]], Autumn=[header, ["Bo", "b2", "Loom"]])
    with pytest.raises(interim.InputError, match="'Spring', 'Autumn' could each be"):
        interim.match(applicant_lists=path)
    assert interim.match(applicant_lists=f"{path}#Spring").matching == [("Ann", "Kiln")]
    picked = interim.match(applicant_lists=path, sheet="autumn", applicant_names="login")
    assert picked.matching == [("b2", "Loom")]


@pytest.mark.parametrize(
    "lists",
    [
        {"A1": [["Kiln", "Loom"], "Mill"]},
        {"A1": [{"Kiln", "Loom"}, "Mill"]},
        "name,ranking\nA1,Kiln = Loom; Mill\n",
        'name,ranking\nA1,"(Kiln, Loom), Mill"\n',
        "name,1st,2nd\nA1,Kiln / Loom,Mill\n",
        "student,site,rank\nA1,Mill,3\nA1,Kiln,1\nA1,Loom,1\n",
    ],
)
def test_ties(file, lists):
    pairs = interim.pairs_from_lists(
        file(lists) if isinstance(lists, str) else lists, {site: ["A1"] for site in OFFERS}
    )
    assert ranks_in(pairs) == [("A1", "Kiln", 1), ("A1", "Loom", 1), ("A1", "Mill", 2)]


def test_what_is_dropped_is_counted(said):
    with pytest.warns(interim.InputWarning, match="2 of the 3 entries"):
        result = interim.match(
            applicant_lists={"A1": ["Kiln", "Kiln", "Loom"], "A2": []},
            position_lists={"Kiln": ["A2"], "Loom": ["A1"]},
        )
    assert (result.matching, result.unmatched) == ([("A1", "Loom")], ["A2"])
    assert "empty lists: 'A2'; entries dropped: 1 repeated, 1 not listed in return" in said.text


@pytest.mark.parametrize(
    ("change", "message", "first_choice"),
    [
        (("A4,Kiln", "A4,KILN."), "row 5, column 2: 'KILN.' is taken to mean 'Kiln'", "Kiln"),
        (("A4,Kiln", "A4,Klin"), "row 5, column 2: 'Klin' is not among .* 'Kiln'", None),
        (("A1,", "A4,Loom\nA1,"), "row 6, column 1: 'A4' also has an earlier list", "Kiln"),
        (("3rd\nA1,Kiln,Loom", "3rd,couple\nA1,Kiln,Loom,,A2"), "'couple'.*not supported", "Kiln"),
    ],
)
def test_slips_draw_a_warning(file, change, message, first_choice):
    lists = file(rows("name,1st,2nd,3rd").replace(*change))
    with pytest.warns(interim.InputWarning, match=message):
        result = interim.match(applicant_lists=lists, position_lists=OFFERS, seats=SEATS)
    assert dict(result.matching).get("A4") == first_choice


def test_a_column_that_may_be_seats_is_named(file):
    lists = file(rows("Host,Number of interns,1st,2nd", "{name},{seats},{list}", lists=OFFERS))
    with pytest.warns(interim.InputWarning, match="'Number of interns'"):
        interim.match(applicant_lists=WANTS, position_lists=lists)


@pytest.mark.parametrize(
    ("lists", "message"),
    [
        ("2,1,3\n3,2,1\n1,3,2\n", "two ways.*--applicant-layout"),
        ("student,1,2\n1,2,1\n2,1,2\n", "ranks, scores or ids"),
        (",Kiln,Loom\nA1,9,5\nA2,4,7\n", "higher is better, pass --applicant-best high"),
        ("A1:\n  - Kiln\n  - Loom\nA2:\n  - Kiln\n", "YAML"),
        ("name,1st,2nd\nA1,Kiln\n,Loom\n", "row 3, column 1: this list has no name"),
        ("student,site,rank\nA1,Kiln,1\nA1,Loom,\n", "row 3, column rank: the cell is blank"),
        ({"A1": {"Kiln", "Loom"}}, "in order, not set"),
        ({"A1": [object()]}, "in order, not object"),
        ([[0, 1], [1, 0]], "dict.enumerate"),
    ],
)
def test_what_has_no_one_reading_is_refused(file, lists, message):
    with pytest.raises(interim.InputError, match=message):
        interim.match(applicant_lists=file(lists) if isinstance(lists, str) else lists)


def test_sides_that_share_no_name_are_refused():
    with pytest.raises(interim.InputError, match="no list names any of the positions"):
        interim.match(applicant_lists=WANTS, position_lists=WANTS)


def test_numeric_ids(file):
    lists = file("student,1,2\n1,2,1\n2,2,1\n")
    as_ids = interim.match(applicant_lists=lists, applicant_layout="rows")
    assert as_ids.matching == [("1", "2"), ("2", "1")]
    with pytest.warns(interim.InputWarning, match="ids are numbers and there is no header"):
        interim.match(applicant_lists=file("1,102,101\n2,101,102\n3,101\n"), seats={101: 1, 102: 1})
    from_zero = interim.match(applicant_lists={0: [0], 1: [0, -1]}, position_lists={0: [1, 0]})
    assert from_zero.matching == [("1", "0")]


def test_a_turned_grid_is_known_by_other_names_or_draws_a_warning(file):
    turned = file(",A1,A2,A3,A4\nKiln,1,1,2,1\nLoom,2,3,1,\nMill,,2,3,\n")
    assert ranks_in(interim.pairs_from_lists(turned, OFFERS, ranks=True)) == EXPECTED
    assert ranks_in(interim.pairs_from_lists(turned, seats=SEATS, ranks=True)) == EXPECTED
    assert (
        ranks_in(interim.pairs_from_lists(turned, applicant_layout="columns", ranks=True))
        == EXPECTED
    )
    with pytest.warns(interim.InputWarning, match="may be transposed.*run the other way"):
        interim.pairs_from_lists(turned, ranks=True)


def test_a_matrix_may_have_its_names_last_or_in_capitals(file):
    wants = file(grid("KILN,LOOM,MILL,", "{list},{name}"), "wants.csv")
    offers = file(",Kiln,Loom,Mill\nA1,3,1,\nA2,1,3,2\nA3,4,2,1\nA4,2,,\n")
    with pytest.warns(interim.InputWarning, match="'Kiln' is taken to mean 'KILN'"):
        result = interim.match(applicant_values=wants, position_values=offers, ranks=True)
    assert result.matching == [("A1", "LOOM"), ("A2", "KILN"), ("A3", "MILL")]


def test_a_square_matrix_of_ids_draws_a_warning(file):
    with pytest.warns(interim.InputWarning, match="may be transposed.*same names"):
        interim.match(applicant_values=file(",1,2\n1,.5,.3\n2,.6,.2\n"))


def test_numbers_of_any_spelling_are_no_words(file):
    matrix = file("id,x,y,z\na,(3),5 %,1 200\n")
    pairs = interim.pairs_from_matrices(applicant_priors=matrix)
    assert pairs["applicant_prior"].to_list() == [-3, 0.05, 1200]


def test_a_column_of_words_in_a_matrix_is_named(file):
    with pytest.warns(interim.InputWarning, match="ignoring the columns 'Loom'"):
        interim.match(applicant_values=file(",Kiln,Loom\nA1,9,high\nA2,4,low\n"))
