"""Seasons that take in whole lists, and what they then may call stable."""

import json
import random
import shutil
from pathlib import Path

import pytest

import interim
from interim_app.season import edits
from interim_app.season.changes import Questions
from interim_app.season.next_round import plan
from interim_app.season.revision import revise
from interim_app.season.state import read_season, start_season
from interim_app.tables.readers.newest import is_newer
from season_tables import ranked, records, type_in

SAMPLES = Path(__file__).parents[1] / "samples" / "v2"
SIDES = "applicant", "position"


def ranks(season, name):
    rows = season.pairs.filter(applicant=name).sort("position")
    return dict(rows["position", "applicant_rank"].rows())


class People:
    """Real lists, which move when two people meet. Anyone below zero is left off."""

    def __init__(self, seed):
        self.rng = rng = random.Random(seed)
        self.seats = {f"P{j}": rng.randint(1, 2) for j in range(3)}
        self.applicants = [f"A{i}" for i in range(6)]
        self.liking = {name: {p: rng.random() for p in self.seats} for name in self.applicants}
        self.liking |= {p: {name: rng.random() for name in self.applicants} for p in self.seats}

    def list_of(self, name):
        liking = self.liking[name]
        return sorted((other for other in liking if liking[other] > 0), key=liking.get)[::-1]

    def lists(self, names):
        return [
            {name: self.list_of(name) for name in side if name in names} or None
            for side in (self.applicants, self.seats)
        ]

    def meet(self, applicant, position):
        self.liking[applicant][position] += self.rng.gauss(0, 0.3)
        self.liking[position][applicant] += self.rng.gauss(0, 0.3)

    def is_stable(self, matching):
        def bar(name, seats):
            partners = [pair[pair[0] == name] for pair in matching if name in pair]
            return min(map(self.liking[name].get, partners)) if len(partners) == seats else 0

        return all(
            self.liking[a][p] > 0 and self.liking[p][a] > 0 for a, p in matching
        ) and not any(
            self.liking[a][p] > bar(a, 1) and self.liking[p][a] > bar(p, seats)
            for a in self.applicants
            for p, seats in self.seats.items()
        )


def run_season(seed, take_in):
    """Some interviews are missed, and some answers come a wave or more late."""
    people = People(seed)
    applicants, positions = people.lists(people.liking)
    pairs = [
        f"{a} {p} {applicants[a].index(p) + 1} {positions[p].index(a) + 1}"
        for a in applicants
        for p in positions
    ]
    season, owing = read_season(ranked(*pairs), people.seats), []
    while not (season := plan(season, slots=3)).is_final:
        booked = season.bookings["applicant", "position"].rows()
        met = [pair for pair in booked if people.rng.random() < 0.9]
        for pair in met:
            people.meet(*pair)
            owing += pair
        late = [name for name in sorted(set(owing)) if booked and people.rng.random() < 0.2]
        season = edits.set_status(season, {p: "met" if p in met else "missed" for p in booked})
        season, owing = take_in(season, people, set(owing) - set(late), met), late
    return season.result, people


def whole_lists(season, people, senders, met):
    return revise(season, *people.lists(senders), left_off="refused")[0]


def test_forty_seasons_on_revised_lists_are_stable_on_the_real_ones():
    for seed in range(40):
        result, people = run_season(seed, whole_lists)
        assert (result.stable, result.doubtful) == (True, [])
        assert people.is_stable(result.matching), seed


def not_waiting_for_the_late(season, people, senders, met):
    season = whole_lists(season, people, senders, met)
    return edits.keep_lists(season, [row[:2] for row in season.unanswered])


def retyping_the_pairs_that_met(season, people, senders, met):
    def rank(name, other):
        return people.list_of(name).index(other) + 1 if other in people.list_of(name) else "no"

    typed = {(a, p): {"applicant_rank": rank(a, p), "position_rank": rank(p, a)} for a, p in met}
    season = edits.set_numbers(season, typed)
    return edits.keep_lists(season, [row[:2] for row in season.unanswered])


@pytest.mark.parametrize("false_world", [not_waiting_for_the_late, retyping_the_pairs_that_met])
def test_those_seasons_would_expose_a_table_that_is_not_true(false_world):
    seasons = (run_season(seed, false_world) for seed in range(40))
    assert any(
        result.stable and not people.is_stable(result.matching) for result, people in seasons
    )


def test_a_list_replaces_its_senders_ranks_and_nothing_else(tmp_path):
    first, second = tmp_path / "1.xlsx", tmp_path / "2.xlsx"
    pairs = ranked("ann x 1 1 met", "ann y 2 1", "ann z no 1", "bob x 1.5 2", "bob y 7 2 declined")
    interim.next_round(
        pairs.with_columns(room=7), limits={"position": ["y"], "slots": [0]}, workbook=first
    )
    result = interim.next_round(first, applicant_lists={"ann": [["z", "y"], "x"]}, workbook=second)
    assert result.postponed == [("ann", "y")]
    columns = (
        "applicant",
        "position",
        "applicant_rank",
        "position_rank",
        "status",
        "revised_by",
        "room",
    )
    assert sorted(tuple(map(row.get, columns)) for row in records(second, "pairs")) == [
        ("ann", "x", 2, 1, "met", "applicant", 7),
        ("ann", "y", 1, 1, None, None, 7),
        ("ann", "z", 1, 1, None, None, 7),
        ("bob", "x", 1.5, 2, "booked", None, 7),
        ("bob", "y", 7, 2, "declined", None, 7),
    ]


def test_what_left_off_means_is_asked_once_and_remembered(tmp_path):
    pairs, path = ranked("ann x 1 1", "ann y 2 1", "bob x 1 2", "bob y 2 2"), tmp_path / "1.xlsx"
    with pytest.raises(Questions, match="--left-off refused") as asked:
        interim.next_round(pairs, applicant_lists={"ann": ["y"]}, workbook=path)
    assert (asked.value.left_off, path.exists()) == ([("applicant", "ann", "x")], False)
    interim.next_round(pairs, applicant_lists={"ann": ["y"]}, left_off="refused", workbook=path)
    result = interim.next_round(path, applicant_lists={"bob": ["y"]})
    assert result.changes["refused"] == [("applicant", "bob", "x")]


def test_an_unmet_partner_who_is_left_off_keeps_its_place_and_the_verdict_says_so():
    rows = "ann v 1 1", "ann w 2 1 met", "ann x 3 1", "ann y 4 1 met", "ann z 5 1 met"
    season = read_season(ranked(*rows), {"v": 0, "w": 1, "x": 1, "y": 1, "z": 1})
    season, changes = revise(season, {"ann": ["y", "w"]}, left_off="unmet")
    assert ranks(season, "ann") == {"v": 1, "y": 2, "x": 3, "w": 4, "z": -float("inf")}
    assert [row[2] for row in changes.kept + changes.refused] == ["v", "x", "z"]
    season = edits.keep_lists(season, [("position", "w"), ("position", "y")])
    assert plan(season).result.doubtful == [("ann", "x")]
    result = plan(revise(season, {"ann": ["v", "y", "x", "w"]})[0]).result
    assert (result.matching, result.doubtful) == ([("ann", "y")], [])


def test_an_unknown_name_is_a_question_and_the_answer_is_remembered(cli, tmp_path):
    ranked("Anna Kiln 1 1", "Anna Loom 2 1", "Bo Kiln 1 2").write_csv(tmp_path / "pairs.csv")
    (tmp_path / "a.csv").write_text(
        "name,choice 1,choice 2\nAnan,Loom,Kiln\nZed,Kiln,\nTest,Kiln,\n"
    )
    command = "next", "pairs.csv", "--applicant-lists", "a.csv", "--workbook", "1.xlsx"
    refusal = cli(*command)
    assert refusal.returncode == 2
    assert '--same-as "Anan=Anna"' in refusal.stderr
    assert '--newcomer "Zed"' in refusal.stderr
    answers = "--same-as", "Anan=Anna", "--same-as", "Test=", "--newcomer", "Zed"
    assert "no list names the newcomer 'Zoe'" in cli(*command, *answers, "--newcomer", "Zoe").stderr
    assert "Yet to answer (1):\n  Kiln  about Zed" in cli(*command, *answers).stdout
    season = read_season(tmp_path / "1.xlsx")
    assert season.table.applicants == ["Anna", "Bo", "Zed"]
    assert ranks(revise(season, {"Anan": ["Kiln", "Loom"]})[0], "Anna") == {"Kiln": 1, "Loom": 2}
    with pytest.raises(interim.InputError, match="one applicant, with two lists"):
        revise(season, {"Anan": ["Kiln", "Loom"], "Anna": ["Loom", "Kiln"]})


def test_the_end_waits_until_a_newcomer_has_been_ranked():
    season = read_season(ranked("ann x 1 1 met", "bob x 1 2"))
    season = edits.keep_lists(season, [("applicant", "ann"), ("position", "x")])
    season, _ = revise(season, {"zed": ["x"]}, newcomers=["zed"])
    assert (plan(season).matching, plan(season).result.interviews) == (None, [])
    season, _ = revise(season, position_lists={"x": ["zed", "ann", "bob"]})
    assert plan(season).result.needed == [("zed", "x")]


@pytest.mark.parametrize(("left_off", "doubtful"), [("refused", []), ("unmet", [("zed", "x")])])
def test_a_list_that_stands_leaves_a_newcomer_off(left_off, doubtful):
    season = read_season(ranked("ann x 1 1 met", "bob x 1 2"))
    season, _ = revise(season, {"zed": ["x"]}, newcomers=["zed"], left_off=left_off)
    result = plan(edits.keep_lists(season, [("applicant", "ann"), ("position", "x")])).result
    assert (result.matching, result.doubtful) == ([("ann", "x")], doubtful)


def test_a_choice_that_was_not_returned_counts_once_it_is():
    season = start_season(
        applicant_lists={"ann": ["x", "y"], "bob": ["x"]},
        position_lists={"x": ["bob"], "y": ["ann"]},
    )
    lists = {"x": ["ann", "bob"], "y": ["bob", "ann"]}
    season, changes = revise(season, position_lists=lists)
    assert changes.not_returned == [("position", "y", "bob")]
    assert plan(season).result.needed == [("ann", "x")]


def test_addresses_come_from_the_forms_and_a_mended_one_stays(cli, tmp_path):
    header = "Name,Email address,1st choice,2nd choice\n"
    (tmp_path / "a.csv").write_text(f"{header}Ann,ann@example.org,Kiln,Loom\nBo,,Kiln,Loom\n")
    (tmp_path / "b.csv").write_text(
        f"{header}Ann,other@example.org,Loom,Kiln\nBo,bo@example.org,Kiln,Loom\n"
    )
    cli("convert", "--applicant-lists", "a.csv", "--workbook", "0.xlsx")
    cli("next", "0.xlsx", "--applicant-lists", "b.csv", "--workbook", "1.xlsx")
    assert [(row["name"], row["email"]) for row in records(tmp_path / "1.xlsx", "people")] == [
        *(("Ann", "ann@example.org"), ("Bo", "bo@example.org"), ("Kiln", None), ("Loom", None))
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Name,Ranking\nAnn,Loom > Kiln\n",
        "Name,Kiln,Loom\nAnn,2,1\n",
        "applicant,position,rank\nAnn,Kiln,2\nAnn,Loom,1\n",
        "Ann: loom, Kiln\n",
        '{"Ann": ["Loom", "Kiln"]}',
    ],
)
def test_one_persons_list_comes_in_any_shape(content, tmp_path):
    (tmp_path / "list.txt").write_text(content)
    season = read_season(ranked("Ann Kiln 1 1", "Ann Loom 2 1", "Bo Kiln 1 2"))
    assert ranks(revise(season, tmp_path / "list.txt")[0], "Ann") == {"Kiln": 2, "Loom": 1}


def test_flags_say_where_a_list_stands_in_its_file(cli, tmp_path):
    ranked("Ann Kiln 1 1", "Ann Loom 2 1").write_csv(tmp_path / "pairs.csv")
    (tmp_path / "a.csv").write_text("who,worse,better\nAnn,Kiln,Loom\n")
    where = "--applicant-names", "who", "--applicant-choices", "better", "worse"
    done = cli("next", "pairs.csv", "--applicant-lists", "a.csv", *where)
    assert "Ann  Loom  needed" in done.stdout


def test_an_empty_list_refuses_everyone():
    season = read_season(ranked("ann x 1 1", "bob x 1 2"))
    season, _ = revise(season, {"ann": []}, left_off="refused")
    assert plan(season).result.needed == [("bob", "x")]


def test_ranks_typed_into_a_workbook_are_never_called_stable_in_silence(tmp_path):
    path = tmp_path / "1.xlsx"
    interim.next_round(ranked("ann x 1 1", "ann y 2 1"), workbook=path)
    type_in(path, "pairs", lambda row: {"status": "met"} if row["status"] else {})
    with pytest.warns(interim.InputWarning, match="rests on the ranks as typed"):
        assert interim.next_round(path).stable


@pytest.mark.parametrize("name", ["ranks-wave-1", "ranks-mid-season", "scores-mid-season"])
def test_a_workbook_of_version_2_carries_on_to_its_end(name, tmp_path):
    path = Path(shutil.copy(SAMPLES / f"{name}.xlsx", tmp_path))
    before, seed = records(path, "pairs"), 7 if "scores" in name else None

    def hold(row):
        if row["status"] != "booked":
            return {}
        if "ranks" in name:
            return {"status": "met"}
        return {f"{side}_value": row[f"{side}_value"] or row[f"{side}_prior"] for side in SIDES}

    for wave in range(6):
        type_in(path, "pairs", hold)
        type_in(path, "limits", lambda row: {"slots": None})
        source, path = path, tmp_path / f"{wave}.xlsx"
        result = interim.next_round(source, slots=2, seed=seed, workbook=path)
        if result.matching is not None:
            break
    assert len(result.matching) == 7
    assert result.stable
    assert interim.check(path, path).stable
    after = {(row["applicant"], row["position"]): row for row in records(path, "pairs")}
    for row in before:
        kept = {key: cell for key, cell in row.items() if cell and key not in ("advice", "status")}
        assert after[row["applicant"], row["position"]].items() >= kept.items()


def test_an_old_answer_in_a_forms_export_does_not_pass_for_a_new_one(cli, tmp_path):
    form = tmp_path / "form.csv"
    answers = "Timestamp,Name,1st choice,2nd choice\n"
    answers += "01/03/2031 10:00:00,Ann,Kiln,Loom\n01/03/2031 11:00:00,Bo,Loom,Kiln\n"
    form.write_text(answers)
    cli("convert", "--applicant-lists", form, "--workbook", "0.xlsx")
    season = plan(read_season(tmp_path / "0.xlsx"))
    season = edits.set_status(season, dict.fromkeys(season.result.interviews, "met"))
    form.write_text(answers + "09/03/2031 10:00:00,Bo,Kiln,Loom\n")
    season, changes = revise(season, form)
    assert changes.old == [("applicant", "Ann")]
    assert {name for side, name, _ in season.unanswered if side == "applicant"} == {"Ann"}
    assert ranks(season, "Bo") == {"Kiln": 1, "Loom": 2}

    # Nor does it undo a list that came by other means.
    season, changes = revise(revise(season, {"Bo": ["Loom", "Kiln"]})[0], form)
    assert len(changes.old) == 2
    assert ranks(season, "Bo") == {"Kiln": 2, "Loom": 1}

    form.write_text(answers + "14/03/2031 10:00:00,Annie,Loom,Kiln\n")
    season, _ = revise(season, form, same_as={"Annie": "Ann"})
    assert ranks(season, "Ann") == {"Kiln": 2, "Loom": 1}


@pytest.mark.parametrize(
    ("time", "last", "expected"),
    [
        ("2031-03-09 10:00:01", "2031-03-09 10:00:00", True),
        ("2031-03-09 10:00:00.4", "2031-03-09 10:00:00", False),
        ("2031-03-09 10:00", "2031-04-01 10:00", False),
        ("03/01/2031 10:00", "2031-01-03 10:00", False),
        ("04/03/2031 10:00", "13/03/2031 10:00", False),
        ("02/04/2031 10:00", "09/03/2031 10:00", True),
    ],
)
def test_a_timestamp_is_known_again_in_another_format(time, last, expected):
    assert is_newer(time, last) == expected


def test_someone_who_was_left_off_while_withdrawn_can_come_back():
    season = read_season(ranked("ann x 1 1 met", "bob x 1 2 met"))
    season = edits.keep_lists(season, [("applicant", "ann"), ("applicant", "bob")])
    season = edits.set_people(season, {("applicant", "ann"): {"withdrawn": True}})
    season, changes = revise(season, position_lists={"x": ["bob"]}, left_off="refused")
    assert (changes.changed, plan(season).matching) == ([], [("bob", "x")])
    season = plan(edits.set_people(season, {("applicant", "ann"): {"withdrawn": False}}))
    assert (season.matching, season.unanswered) == (None, [("position", "x", "ann")])


def test_lists_given_for_the_wrong_side_are_not_taken_for_newcomers():
    with pytest.raises(interim.InputError, match="Give them as the positions' lists"):
        revise(read_season(ranked("Ann Kiln 1 1", "Bo Kiln 1 2")), {"Kiln": ["Bo", "Ann"]})


def test_a_season_reads_the_next_export_as_it_was_told_to_read_the_first(cli, tmp_path):
    def first_choice(*words):
        done = cli("next", *words, "--without-interviews", "--json")
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["matching"][0][1]

    header = "Student,Project,Points\n"
    (tmp_path / "a.csv").write_text(f"{header}Ann,Kiln,5\nAnn,Loom,9\n")
    (tmp_path / "b.csv").write_text(f"{header}Ann,Kiln,9\nAnn,Loom,5\n")
    (tmp_path / "typed.json").write_text('{"Ann": ["Kiln", "Loom"]}')
    told = "--applicant-best", "low", "--save-mapping", "form.json"
    cli("convert", "--applicant-lists", "a.csv", *told[:2], "--workbook", "0.xlsx")
    assert first_choice("0.xlsx", "--applicant-lists", "b.csv", "--strict") == "Loom"
    assert (
        first_choice("0.xlsx", "--applicant-lists", "b.csv", "--applicant-best", "high") == "Kiln"
    )
    first_choice("0.xlsx", "--applicant-lists", "typed.json", "--workbook", "1.xlsx")
    assert first_choice("1.xlsx", "--applicant-lists", "b.csv") == "Loom"

    ranked("Ann Kiln 1 1", "Ann Loom 2 1").write_csv(tmp_path / "pairs.csv")
    assert first_choice("pairs.csv", "--applicant-lists", "b.csv", *told) == "Loom"
    assert (
        first_choice("pairs.csv", "--applicant-lists", "b.csv", "--mapping", "form.json") == "Loom"
    )


def test_a_guess_is_told_under_the_verdict_and_strict_refuses_it(cli, tmp_path):
    ranked("Ann Kiln 1 1", "Ann Loom 2 1").write_csv(tmp_path / "pairs.csv")
    (tmp_path / "a.csv").write_text("Student,Project,Q7\nAnn,Kiln,5\nAnn,Loom,9\n")
    command = "next", "pairs.csv", "--applicant-lists", "a.csv"
    assert cli(*command).stdout.splitlines()[-1].startswith("But check the reading: a.csv")
    refused = cli(*command, "--strict", "--workbook", "1.xlsx")
    assert (refused.returncode, (tmp_path / "1.xlsx").exists()) == (2, False)
    assert cli("next", "pairs.csv", "--strict").returncode == 0
