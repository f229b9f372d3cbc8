"""An error in a user's own file shows her traceback, and none of our frames."""

import re
from pathlib import Path

import pytest

FAULTS = {
    "def own(market):\n    return 1 / 0\n": "ZeroDivisionError",
    "def own(market):\n    open('missing.csv')\n": "FileNotFoundError",
    "import math\nimport nothing_of_the_kind\n": "ModuleNotFoundError",
    "import math\ndef own(market:\n": "SyntaxError",
}


@pytest.mark.parametrize(("source", "error"), FAULTS.items(), ids=FAULTS.values())
def test_a_scheduler(cli, source, error):
    Path("own.py").write_text(source)
    result = cli("simulate", "uniform", "-n", 3, "--algorithm", "own.py:own")
    assert result.returncode == 2
    assert re.findall(r'File ".*?(\w+\.py)", line (\d+)', result.stderr) == [("own.py", "2")]
    assert result.stderr.splitlines()[-1].startswith(error)


def test_a_model(cli):
    Path("own.py").write_text("def own(n, m, rng):\n    return 1 / 0\n")
    result = cli("simulate", "own.py:own", "-n", 3)
    assert re.findall(r'File ".*?(\w+\.py)"', result.stderr) == ["own.py"]
