import json
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from markets import PAPER_EXAMPLE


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
        ("simulate uniform -n 300000 --algorithm one-shot --slots 1000", "300,000,000 interviews"),
        ("simulate uniform", "needs n"),
        ("simulate residency --algorithm hybrid", "one seat"),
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
    (message,) = (line for line in result.stderr.splitlines() if "interim: error" in line)
    assert "Traceback" not in result.stderr
    assert cause in message
    assert Path("pairs.csv").read_bytes() == PAPER_EXAMPLE.read_bytes()


def test_help_imports_neither_numba_nor_polars(python):
    result = python("-X", "importtime", "-m", "interim", "--help")
    assert "higher number is better" in " ".join(result.stdout.split())
    assert "interim_app.cli" in result.stderr
    assert not any(heavy in result.stderr for heavy in ("numba", "polars", "numpy"))


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize("words", [("next", PAPER_EXAMPLE), ("generate", "uniform", "-n", "300")])
def test_a_failed_write_gets_one_line_and_status_2(words):
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "interim", *words]
        result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    errors = [line for line in result.stderr.splitlines() if "error" in line.lower()]
    assert errors == ["interim: error: cannot write the output: No space left on device"]
    assert result.returncode == 2


# Each would run for hours. It says when it has begun, so that the test waits on no clock.
ENDLESS = """
import sys, threading, time, interim
from interim.cli import main
interim.simulate("public", 5, algorithm="parallel", trials=1)
threading.Timer(0.3, print, ["begun"], {"flush": True}).start()
"""


@pytest.mark.parametrize(
    ("call", "status"),
    [
        ("main('simulate public -n 200000 --trials 1 --algorithm parallel'.split())", 130),
        ("interim.simulate('public', 50000, trials=4, algorithm='parallel')", -signal.SIGINT),
    ],
)
def test_ctrl_c_stops_a_long_run(call, status):
    handler = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    command = [sys.executable, "-c", handler + ENDLESS + call]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            assert process.stdout.readline() == b"begun\n"
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == status
        finally:
            process.kill()


def test_a_fault_in_a_users_file_shows_where_and_is_no_failed_audit(cli):
    Path("own.py").write_text("def broken(market):\n    return 1 / 0\n")
    result = cli("simulate", "uniform", "-n", 3, "--algorithm", "own.py:broken")
    assert result.returncode == 2
    assert 'own.py", line 2' in result.stderr
