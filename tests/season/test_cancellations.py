"""A booking's life: what cancels it, whom to tell, and what it keeps."""

import itertools

import pytest

import interim
from interim_app.season import cancellations, edits
from interim_app.season.next_round import match_now, plan
from interim_app.season.revision import revise
from interim_app.season.state import FINAL, PLANNING, UNDER_WAY, read_season, start_season
from interim_app.season.workbook import write_season
from season_tables import limits, records, table, type_in

ANN, KILN = ("applicant", "Ann"), ("position", "Kiln")
ANN_KILN, BO_LOOM, BO_KILN = ("Ann", "Kiln"), ("Bo", "Loom"), ("Bo", "Kiln")


@pytest.fixture(scope="module")
def wave_1():
    first = start_season(
        applicant_lists={"Ann": ["Kiln", "Loom"], "Bo": ["Kiln", "Loom"], "Cy": ["Kiln"]},
        position_lists={"Kiln": ["Ann", "Bo", "Cy"], "Loom": ["Ann", "Bo"]},
    )
    assert first.phase == PLANNING
    return plan(first, slots=2)


@pytest.fixture
def reopened(tmp_path):
    numbers = itertools.count()

    def save_and_open(season):
        write_season(season, path := tmp_path / f"{next(numbers)}.xlsx")
        opened = read_season(path)
        assert opened.interviews.rows() == season.interviews.rows()
        assert (opened.phase, opened.id) == (season.phase, season.id)
        return opened

    return save_and_open


def column(season, name):
    return {(a, p): cell for a, p, cell in season.interviews["applicant", "position", name].rows()}


def test_planning_again_leaves_each_booking_as_it_was_booked(wave_1, reopened):
    assert (wave_1.phase, wave_1.wave, wave_1.next_wave) == (UNDER_WAY, 1, 1)
    assert column(wave_1, "booked_as") == {
        ANN_KILN: "needed", ("Ann", "Loom"): "spare", BO_KILN: "spare", BO_LOOM: "needed"
    }  # fmt: skip
    assert reopened(plan(reopened(wave_1))).interviews.rows() == wave_1.interviews.rows()


@pytest.mark.parametrize(
    ("person", "change", "cancelled", "reason", "tell"),
    [
        (ANN, {"away": True}, ["Kiln", "Loom"], "applicant away", [ANN, KILN]),
        (ANN, {"withdrawn": True}, ["Kiln", "Loom"], "applicant withdrew", [KILN]),
        (ANN, {"slots": 1}, ["Loom"], "applicant's limit", [ANN, ("position", "Loom")]),
        (ANN, {"budget": 1}, ["Loom"], "applicant's limit", [ANN, ("position", "Loom")]),
    ],
)
def test_what_no_longer_fits_is_cancelled(
    wave_1, reopened, person, change, cancelled, reason, tell
):
    after = reopened(edits.set_people(wave_1, {person: change}))
    found = cancellations.cancelled_between(wave_1, after)
    assert found == [("Ann", position, reason) for position in cancelled]
    assert (found[0].tell, cancellations.of_wave(after)) == (tell, found)
    assert set(column(after, "wave").values()) == {1}


def test_fewer_slots_for_all_cancel_the_spare_ones(wave_1):
    fewer = plan(wave_1, slots=1)
    assert [row[:2] for row in fewer.result.cancelled] == [("Ann", "Loom"), BO_KILN]
    assert fewer.result.booked == [ANN_KILN, BO_LOOM]


def test_a_refusal_cancels(wave_1):
    after, _ = revise(wave_1, {"Ann": ["Loom"]}, left_off="refused")
    assert cancellations.cancelled_between(wave_1, after) == [(*ANN_KILN, "ruled out")]


def test_being_away_keeps_a_limit_and_a_limit_ends_no_absence(wave_1, reopened):
    season = edits.set_people(wave_1, {ANN: {"away": True}})
    season = reopened(plan(edits.set_people(season, {ANN: {"slots": 1}})))
    assert "Ann" not in season.bookings["applicant"]
    with pytest.raises(interim.InputError, match="applicant away"):
        edits.set_status(season, {ANN_KILN: "booked"})
    season = plan(edits.set_people(season, {ANN: {"away": False}}))
    assert season.people.filter(name="Ann")["away", "slots", "booked"].row(0) == (False, 1, 1)
    assert column(season, "sequence")[ANN_KILN] == 2


def test_what_she_cancels_herself_waits_for_the_next_wave(wave_1, reopened):
    season = plan(reopened(edits.cancel(wave_1, [ANN_KILN])))
    assert (season.wave, season.result.postponed) == (1, [ANN_KILN])
    assert column(season, "state")[ANN_KILN] == "cancelled"
    with pytest.raises(interim.InputError, match="no booking to cancel"):
        edits.cancel(season, [ANN_KILN])
    season = edits.set_status(season, dict.fromkeys(season.bookings[:, :2].rows(), "missed"))
    assert (ANN_KILN, 2) in column(plan(season), "wave").items()


def test_a_result_renumbers_nothing_and_keeps_the_wave_whole(wave_1, reopened):
    missed = plan(edits.set_status(wave_1, {BO_KILN: "missed"}))
    assert set(column(missed, "wave").values()) == {1}

    met = edits.set_status(wave_1, {BO_KILN: "met"})
    assert all(column(met, "in_wave").values())
    assert plan(met, same_wave=True).result.interviews == []
    second = reopened(plan(met, slots=3))
    assert (second.wave, column(second, "wave")[ANN_KILN]) == (2, 1)
    second = edits.set_status(second, {ANN_KILN: "met"})
    assert (column(second, "in_wave")[ANN_KILN], column(second, "in_wave")[BO_KILN]) == (
        True,
        False,
    )


def test_the_last_wave_is_remembered_only_while_it_lasts(wave_1, reopened):
    last = plan(reopened(plan(wave_1, last=True)))
    assert (last.settings.last, last.settings.slots) == (True, 2)
    assert not plan(edits.set_status(last, {ANN_KILN: "met"})).settings.last


def test_the_end_cancels_what_is_still_booked(wave_1, reopened):
    final = reopened(match_now(wave_1))
    assert final.phase == FINAL
    assert [each.reason for each in cancellations.of_wave(final)] == ["season ended"] * 4


def test_what_is_typed_into_the_workbook_cancels_and_is_told_once(wave_1, cli, tmp_path):
    write_season(wave_1, path := tmp_path / "1.xlsx")
    type_in(path, "people", lambda row: {"away": "yes"} if row["name"] == "Ann" else {})
    statuses = {BO_KILN: {"status": "cancelled"}}
    type_in(path, "pairs", lambda row: statuses.get((row["applicant"], row["position"]), {}))
    text = cli("next", path, "--workbook", "2.xlsx").stdout
    assert "Ann  Kiln  applicant away: tell Ann and Kiln" in text
    assert "Bo   Kiln  by the coordinator: tell Bo and Kiln" in text
    assert interim.next_round(tmp_path / "2.xlsx").cancelled == []
    rows = records(tmp_path / "2.xlsx", "pairs")
    assert [row["status"] for row in rows].count("cancelled") == 3


def test_an_absence_cancels_a_booking_of_her_own_too():
    result = interim.next_round(table("ann x 1 1 - - booked"), limits=limits("ann - 0"))
    assert (result.cancelled, result.booked) == ([("ann", "x", "applicant away")], [])


def test_on_scores_met_waits_for_the_values(tmp_path):
    pairs = table("ann x 8 7 - - met", "bob x 6 4")
    for source in pairs, tmp_path / "0.xlsx":
        result = interim.next_round(source, workbook=tmp_path / f"{int(source is not pairs)}.xlsx")
        assert (result.interviews, result.waiting) == ([], [("ann", "x")])


def test_on_scores_a_missed_interview_has_no_values():
    season, pair = plan(read_season(table("ann x 5 5"))), ("ann", "x")
    values = {"applicant_value": 6, "position_value": 6}
    for step in season, edits.set_status(season, {pair: "missed"}):
        with pytest.raises(interim.InputError) as refused:
            edits.set_results(step, {pair: "missed"} if step is season else {}, {pair: values})
        assert refused.value.note.kind == "values-without-meeting"
    scored = edits.set_numbers(season, {pair: values})
    cleared = edits.set_results(scored, {pair: "missed"}, {pair: dict.fromkeys(values)})
    assert column(cleared, "state") == {pair: "missed"}
    with pytest.warns(interim.InputWarning, match="count as having met"):
        interim.next_round(table("ann x 5 5 6 6 missed"))
