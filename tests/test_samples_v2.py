"""What release 0.2 stored, and the results that it gave. Change nothing that this holds."""

import json
import shutil
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parent / "samples" / "v2"
RESULTS = json.loads((SAMPLES / "results.json").read_text())


@pytest.mark.parametrize("command", RESULTS)
def test_a_stored_file_gives_its_stored_result(cli, tmp_path, command):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    result = cli(*command.split(), "--json")
    assert result.returncode == 0, result.stderr
    found, stored = json.loads(result.stdout), RESULTS[command]
    assert {key: found[key] for key in stored} == stored
