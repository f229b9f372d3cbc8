"""Small files in shapes that people hold, each through the command, with its right result."""

import json
from pathlib import Path

import pytest

CASES = Path(__file__).parent / "cases"
RIGHT = {"A1": "Loom", "A2": "Kiln", "A3": "Mill"}
FIRST_CHOICES = {"A1": "Kiln", "A2": "Loom", "A3": "Mill"}
SHAPES = "form-choices list-per-column list-in-a-cell headerless-lists json-lists rank-grid".split()


def files(case, kind="lists"):
    """The arguments that name every file of a case."""
    flags = {
        "applicants": [f"--applicant-{kind}"],
        "scores": [f"--applicant-{kind}"],
        "positions": [f"--position-{kind}"],
        "seats": ["--seats"],
    }
    paths = sorted((CASES / case).iterdir())
    return [word for path in paths for word in (*flags.get(path.stem, []), path)]


@pytest.fixture
def run(cli):
    """The command's JSON, with the matching as a dict, and its warnings."""

    def run(*words):
        done = cli(*words, "--json")
        assert done.returncode == 0, done.stderr
        result = json.loads(done.stdout)
        warnings = [line for line in done.stderr.splitlines() if "warning:" in line]
        return result | {"matching": dict(result["matching"] or []), "warned": "\n".join(warnings)}

    return run


@pytest.mark.parametrize("case", SHAPES)
def test_one_market_in_six_shapes(run, said, case):
    result = run("match", *files(case))
    assert (result["matching"], result["unmatched"], result["warned"]) == (RIGHT, ["A4"], "")
    assert result["empty_seats"] == ({"Oven": 2} if case == "list-per-column" else {})
    for path in (CASES / case).iterdir():
        assert said.text.count(f"{path}: read as") == 1


@pytest.mark.parametrize("case", SHAPES)
def test_a_converted_shape_gives_the_same_matching(cli, run, case):
    assert cli("convert", *files(case), "--output", "pairs.csv").returncode == 0
    result = run("match", "pairs.csv")
    assert (result["matching"], result["unmatched"], result["warned"]) == (RIGHT, ["A4"], "")
    assert dict(run("next", "pairs.csv")["interviews"]) == RIGHT


def test_a_choice_given_twice_is_counted(run, said):
    run("match", *files("form-choices"))
    assert "entries dropped: 1 repeated" in said.text


@pytest.mark.parametrize("kind", ["priors", "values"])
def test_rank_grid(run, kind):
    result = run("match", *files("rank-grid", kind), "--ranks")
    assert (result["matching"], result["warned"]) == (RIGHT, "")
    as_scores = run("match", *files("rank-grid", kind), "--unacceptable", "blank")
    assert as_scores["warned"].count("look like ranks") == 2


@pytest.mark.parametrize("command", ["match", "next"])
def test_ranks_as_scores(run, command):
    assert "column applicant_prior: these look" in run(command, *files("ranks-as-scores"))["warned"]
    result = run(command, *files("ranks-as-scores"), "--ranks")
    assert (result["matching"], result["warned"]) == (FIRST_CHOICES, "")


def test_blank_grid(run):
    both = [*files("blank-grid", "values"), "--unacceptable", "blank"]
    assert "every pair is ruled out" in run("match", *both)["warned"]
    result = run("match", *both[:2], *both[4:])
    assert (result["matching"], result["warned"]) == (FIRST_CHOICES, "")


@pytest.mark.parametrize("command", ["match", "next"])
@pytest.mark.parametrize(
    ("case", "matching"),
    [
        ("values-only", {"A1": "Kiln", "A2": "Loom"}),
        ("seats-sheet", {"A1": "Kiln", "A2": "Kiln"}),
        ("tie-order", {"A1": "Kiln"}),
        ("escaped-return", {"A1": "Kiln"}),
    ],
)
def test_matchings(run, command, case, matching):
    assert run(command, *files(case))["matching"] == matching


@pytest.mark.parametrize("command", ["match", "next"])
def test_positions_propose(run, command):
    result = run(command, *files("positions-propose"), "--proposing", "positions")
    assert result["matching"] == {"A1": "Loom", "A2": "Kiln", "A3": "Kiln"}


@pytest.mark.parametrize(
    ("command", "case", "parts"),
    [
        ("match", "matrix-totals", ["row 4: 'Total'", "column 4: 'Average'"]),
        ("next", "score-headings", ["'applicant_score', 'position_score'"]),
        ("next", "misspelt-position", ["no seats are given for 'Harbor'", "'Harbour'"]),
        ("next", "shared-cap", ["'supervisor', 'supervisor_capacity'", "not supported"]),
    ],
)
def test_warnings(run, command, case, parts):
    warned = run(command, *files(case, "values"))["warned"]
    assert [part for part in parts if part not in warned] == []


@pytest.mark.parametrize(
    ("case", "message"),
    [
        ("uncomputed-formula", "row 2, column applicant_value: the formula '=AVERAGE(8,10)'"),
        ("error-as-name", "row 3, column applicant: '#N/A'"),
    ],
)
def test_refusals(cli, case, message):
    done = cli("next", *files(case))
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.parametrize(
    ("flags", "path", "remedy"),
    [
        (["next"], "form-choices/applicants.csv", "convert --applicant-lists"),
        (["next"], "json-lists/applicants.json", "convert --applicant-lists"),
        (["replay"], "list-per-column/applicants.csv", "convert --applicant-lists"),
        (["match"], "rank-grid/applicants.csv", "convert --applicant-values"),
        (["next"], "list-per-column/seats.csv", "next PAIRS --seats"),
        (["match", "--applicant-lists"], "tie-order/pairs.csv", "next"),
        (["match", "--applicant-values"], "tie-order/pairs.csv", "next"),
        (["convert", "--applicant-values"], "headerless-lists/applicants.csv", "convert --app"),
    ],
)
def test_the_wrong_shape_names_the_right_command(cli, flags, path, remedy):
    assert f"`interim {remedy}" in cli(*flags, CASES / path).stderr
