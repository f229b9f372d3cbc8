import json
import os
import shutil
from pathlib import Path

import pytest

from markets import PAPER_EXAMPLE, ROOT


def test_generate_replay_next_and_check_fit_together(cli):
    Path("pairs.csv").write_text(cli("generate", "public", "-n", 9, "--set", "sigma=0.2").stdout)
    replayed = json.loads(cli("replay", "pairs.csv", "--algorithm", "all-pairs", "--json").stdout)
    final = json.loads(cli("next", "pairs.csv", "--output", "final.xlsx", "--json").stdout)
    assert (final["interviews"], final["matching"]) == ([], replayed["matching"])
    assert cli("check", "pairs.csv", "final.xlsx").returncode == 0
    Path("none.csv").write_text("applicant,position\n")
    audit = cli("check", "pairs.csv", "none.csv", "--json")
    assert (audit.returncode, len(json.loads(audit.stdout)["blocking"])) == (1, 81)


def test_simulate_prints_for_people_or_as_json(cli):
    assert "3 of 3 trials ended" in cli("simulate", "uniform", "-n", 50, "--trials", 3).stdout
    (trial,) = json.loads(cli(*"simulate ordered -n 9 -m 4 --trials 1 --json".split()).stdout)[
        "trials"
    ]
    assert (trial["matched"], trial["stable"]) == (4, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "required"),
        ("simulate unifrom -n 5", "Did you mean 'uniform'"),
        ("simulate uniform -n 0", "n must be"),
        ("simulate uniform -n five", "invalid int"),
        ("simulate uniform -n 99999999999", "20,000,000"),
        ("simulate mixed -n 100000", "limit is 25,000,000"),
        ("simulate ordered -n 100000 --algorithm hybrid", "falls back"),
        ("simulate uniform -n 100000 --algorithm all-pairs", "limit"),
        ("simulate uniform -n 5 --trials 0", "trials must be"),
        ("simulate uniform -n 5 --seed -1", "seed must be"),
        ("simulate uniform -n 5 --algorithm best", "unknown algorithm"),
        ("simulate uniform -n 5 --slots 2", "sequential does not take slots"),
        ("simulate uniform -n 5 --colour", "unrecognized"),
        ("simulate public -n 5 --set sigm=1", "Did you mean 'sigma'"),
        ("simulate public -n 5 --set sigma=-1", "sigma must be"),
        ("simulate public -n 5 --set sigma=nan", "sigma must be"),
        ("generate uniform -n 100000", "limit"),
        ("replay missing.csv", "missing.csv: cannot be read"),
        ("replay pairs.csv --algorithm all-pairs", "interview of a3 and p3"),
        ("replay pairs.csv --proposing positions", "interview of a1 and p2"),
        ("replay pairs.csv --seats seats.csv --algorithm hybrid", "one seat"),
        ("next pairs.csv --output ./pairs.csv", "never overwritten"),
        ("next pairs.csv --output out.doc", "must end in"),
        ("next pairs.csv --output nowhere/out.csv", "cannot be written"),
        ("convert --applicant-values pairs.csv", "pairs.csv"),
        ("convert", "give both"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, words, cause):
    shutil.copy(PAPER_EXAMPLE, "pairs.csv")
    Path("seats.csv").write_text("position,seats\np1,2\n")
    result = cli(*words.split())
    assert (result.returncode, result.stdout) == (2, "")
    (message,) = (line for line in result.stderr.splitlines() if "compiling" not in line)
    assert cause in message
    assert Path("pairs.csv").read_bytes() == PAPER_EXAMPLE.read_bytes()


def test_help_imports_neither_numba_nor_polars(python):
    result = python("-X", "importtime", "-m", "interim", "--help")
    assert "higher number is better" in " ".join(result.stdout.split())
    assert "interim.cli" in result.stderr
    assert not any(heavy in result.stderr for heavy in ("numba", "polars", "numpy"))


def test_compiled_code_is_cached_until_a_callee_changes(python, tmp_path):
    shutil.copytree(ROOT / "src", tmp_path / "src")
    env = os.environ | {"PYTHONPATH": f"{tmp_path}/src", "NUMBA_CACHE_DIR": f"{tmp_path}/cache"}
    program = (
        "import interim, logging; logging.basicConfig(level='INFO'); "
        "print(interim.deferred_acceptance([[0]], [[1]]))"
    )
    first, second = python("-c", program, env=env), python("-c", program, env=env)
    assert (first.stdout, second.stdout) == ("[0]\n", "[0]\n")
    assert "compiling" in first.stderr
    assert "compiling" not in second.stderr
    callee = tmp_path / "src/interim/engine/seating.py"
    callee.write_text(callee.read_text().replace("return -np.inf", "return np.inf"))
    assert python("-c", program, env=env).stdout == "[-1]\n"
