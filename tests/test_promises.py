"""What programs and stored files rely on. Add to this file, and never change what it holds."""

import dataclasses
import inspect
import json
from pathlib import Path

import polars as pl
import pytest
import yaml

import interim
from interim.options import Options
from simulate import main as simulate_job
from study.grid import plan_grid
from study.results import read_results, write_results
from study.summary import gather, summarise

SAMPLES = Path(__file__).parent / "samples" / "v1"
START = "start_interviews start_matching"
ARGUMENTS = {
    "simulate": f"model n m * algorithm trials seed parameters {START} "
    "full_information cores on_trial",
    "generate": "model n m * seed parameters",
    "replay": f"pairs seats * algorithm seed {START} encoding",
    "next_round": "pairs seats * slots finish encoding",
    "check": "pairs matching seats * explain encoding",
    "deferred_acceptance": "preferences scores seats *",
    "pairs_from_matrices": "* applicant_priors position_priors applicant_values position_values "
    "unacceptable encoding",
}
FIELDS = {
    "Replay": "rounds matching stable blocking metrics",
    "NextRound": "interviews waiting matching stable blocking unmatched empty_seats",
    "Audit": "stable blocking unmet unacceptable overfull unknown_applicants unknown_positions "
    "repeated explanation",
}
# Since 0.2.
LATER_ARGUMENTS = {
    "replay": "pairs seats * sheet",
    "next_round": "pairs seats * limits last min_interviews optimism use_priors proposing seed "
    "workbook ranks sheet",
    "check": "pairs matching seats * limits use_priors ranks sheet",
    "match": "pairs seats * proposing seed",
    "pairs_from_matrices": "* ranks",
    "deferred_acceptance_on_scores": "applicant_scores position_scores seats *",
    "check_scheduler": "algorithm * stable seats short_lists markets",
}
LATER_FIELDS = {
    "Match": "matching unmatched empty_seats stable",
    "NextRound": "needed spare postponed booked unneeded below_minimum kept_apart dropped "
    "priors_used",
    "Audit": "kept_apart",
}
# Since revised lists.
NEWER_ARGUMENTS = {
    "replay": "pairs seats * limits",
    "next_round": "pairs seats * applicant_lists position_lists left_off newcomers same_as "
    "without_interviews letters",
}
NEWER_FIELDS = {
    "Match": "doubts reading",
    "NextRound": "doubtful withdrawn never_interviewed withdrawn_positions unanswered times "
    "unplaced changes",
    "Audit": "doubtful",
}
# Since explanations to pass on.
EXPLAINING_FIELDS = {"Audit": "to_pass_on"}
# Since rules.
RULES = "caps goal fixed minimums close"
RULE_ARGUMENTS = {
    "match": f"pairs seats * {RULES} compare_goals",
    "next_round": f"pairs seats * {RULES}",
    "check": f"pairs matching seats * {RULES} without_interviews",
}
RULE_FIELDS = {
    "Match": "blocking moved summary",
    "NextRound": "fixed could_place_more summary",
    "Audit": "over_cap short not_as_fixed goal_missed passes",
}
# Since a season has a phase.
PHASE_ARGUMENTS = {"next_round": "pairs seats * same_wave reopen"}
PHASE_FIELDS = {"NextRound": "cancelled unmet faults doubts"}
# Since measures.
STUDY_ARGUMENTS = {"simulate": "model n m * measures", "generate": "model n m * trial"}


def test_the_public_names():
    assert set(interim.__all__) == {*ARGUMENTS, *FIELDS, "InputError", "InputWarning"}


@pytest.mark.parametrize(
    ("name", "arguments"),
    [
        *ARGUMENTS.items(),
        *LATER_ARGUMENTS.items(),
        *NEWER_ARGUMENTS.items(),
        *STUDY_ARGUMENTS.items(),
        *RULE_ARGUMENTS.items(),
        *PHASE_ARGUMENTS.items(),
    ],
)
def test_arguments(name, arguments):
    positional, keywords = map(str.split, arguments.split("*"))
    found = inspect.getfullargspec(getattr(interim, name))
    assert found.args[: len(positional)] == positional
    assert set(found.kwonlyargs) >= set(keywords)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        *FIELDS.items(),
        *LATER_FIELDS.items(),
        *NEWER_FIELDS.items(),
        *EXPLAINING_FIELDS.items(),
        *RULE_FIELDS.items(),
        *PHASE_FIELDS.items(),
    ],
)
def test_result_fields_which_are_also_the_json_keys(name, keys):
    fields = {field.name for field in dataclasses.fields(getattr(interim, name))}
    assert fields >= set(keys.split())


def test_the_keys_of_a_summary():
    outcome = set("goal proved placed choices unranked sum_of_ranks blocking short".split())
    seats = {"position": ["Kiln"], "seats": [1], "group": ["Dr Ash"]}
    result = interim.match(applicant_lists={"Ann": ["Kiln"]}, seats=seats, caps={"Dr Ash": 1})
    summary = json.loads(json.dumps(result.summary))
    assert summary.keys() >= outcome | {"unplaced", "could_place_more", "fixed"}
    assert summary.keys() >= {"blocking_if_not_fixed", "merged_lists", "disagreeing_lists"}
    assert summary["goals"][0].keys() >= outcome
    assert summary["groups"][0].keys() >= {"group", "placed", "cap"}
    assert summary["positions"][0].keys() >= set(
        "position group placed seats minimum room closed".split()
    )


def test_what_a_measure_is_given():
    seen = []
    interim.simulate("uniform", 2, trials=1, measures=[seen.append])
    assert isinstance(seen[0], interim.FinishedTrial)
    names = "matching rounds true_applicant_values true_position_values position_slots"
    assert set(dir(seen[0])) >= set(names.split())


def test_a_model_offers_its_distributions_and_a_scheduler_draws_from_them():
    def model(n, m, rng):
        priors = {"applicant_priors": 1, "position_priors": 2}
        return priors | {"applicant_values": 3, "position_values": 4, "draw": lambda rng: (5, 6)}

    def scheduler(market):
        assert [values.tolist() for values in market.draw()] == [[[5]], [[6]]]
        return [-1]

    interim.simulate(model, 1, algorithm=scheduler, trials=1)
    trials = interim.simulate("trapdoor", 20, algorithm="sampling", measures=["certificate"])
    assert "certificate_per_applicant" in trials.columns


def test_options():
    assert vars(Options()).items() >= {
        "slots": 1, "max_rounds": None, "max_interviews": None, "tie_break": "lowest-bar",
        "rule": "standard", "proposing": "applicants", "decouple": False,
    }.items()  # fmt: skip


def test_simulate_keeps_its_keys(cli):
    (trial,) = json.loads(cli(*"simulate uniform -n 3 --trials 1 --json".split()).stdout)["trials"]
    stored = read_results(SAMPLES / "results.parquet").columns
    assert trial.keys() >= {"trial", "seconds", *stored[stored.index("interviews") :]}


@pytest.mark.parametrize("pairs", ["pairs.csv", "pairs.xlsx", "pairs.parquet"])
def test_stored_tables(pairs):
    result = interim.next_round(SAMPLES / pairs, SAMPLES / "seats.csv")
    assert result.matching == [("A1", "Uplands"), ("A2", "Uplands"), ("=A3", "Harbour")]
    assert interim.check(SAMPLES / pairs, SAMPLES / "matching.csv", SAMPLES / "seats.csv").stable


def test_a_stored_configuration(monkeypatch):
    monkeypatch.chdir(SAMPLES)
    grid = plan_grid(yaml.safe_load(Path("config.yaml").read_text()))
    assert (len(grid.markets), len(grid.runs)) == (3, 6)


def test_stored_results_open_and_their_seeds_give_them_again(tmp_path):
    stored = read_results(SAMPLES / "results.parquet")
    assert summarise(gather([stored]))["trials"].to_list() == [3]
    again = tmp_path / "again.parquet"
    simulate_job(SAMPLES / "instances.parquet", again, '[{"algorithm": "sequential"}]')
    assert read_results(again).select(stored.columns).equals(stored)
    direct = interim.simulate("public", 12, trials=3, seed=5, parameters={"sigma": 0.25})
    assert direct["applicant_value"].to_list() == stored["applicant_value"].to_list()


def test_results_from_a_later_format_are_refused(tmp_path):
    path = tmp_path / "later.parquet"
    write_results(pl.DataFrame({"n": [1]}), path)
    pl.read_parquet(path.read_bytes()).with_columns(pl.col("format_version") + 1).write_parquet(
        path
    )
    with pytest.raises(interim.InputError, match="newer format"):
        read_results(path)


def test_the_keys_of_a_reading_and_of_a_saved_mapping(tmp_path):
    path, wants = tmp_path / "how.json", {"Ann": ["Kiln"], "Bo": ["kiln"]}
    with pytest.warns(interim.InputWarning):
        reading = interim.match(applicant_lists=wants, save_mapping=path).reading
    reading = json.loads(json.dumps(reading))
    assert reading.keys() >= set(
        "files applicants positions total_seats seats_given notes warnings questions doubts error "
        "remedies messages".split()
    )
    assert reading["files"][0].keys() >= set(
        "argument label preview rows sheets sheet shape layout header columns how sentence "
        "mapping".split()
    )
    assert reading["questions"][0].keys() >= set("kind side name other taken_as_same text".split())
    assert reading["messages"][0].keys() >= set(
        "level kind argument file place text remedies".split()
    )
    saved = json.loads(path.read_text())
    assert saved["version"] == 1
    assert saved["applicant_lists"].keys() >= set(
        "layout shape header first_row last_row skip_rows names choices number seats group minimum "
        "time email ignore list_separator headings given confirmed guessed".split()
    )
