"""The model and the scheduler that the first release's how-to offered, unchanged."""

import os
import shutil

from markets import ROOT

HOW_TO = ROOT / "tests/samples/v1/how_to"


def test_bell_and_frugal_work_where_the_how_to_put_them(python, tmp_path):
    package = shutil.copytree(ROOT / "src/interim", tmp_path / "interim")
    for folder, name, neighbour in ("models", "bell", "mixed"), ("schedulers", "frugal", "hybrid"):
        shutil.copy(HOW_TO / f"{name}.py.txt", package / folder / f"{name}.py")
        names = package / folder / "__init__.py"
        names.write_text(names.read_text().replace(f'"{neighbour}",', f'"{neighbour}", "{name}",'))
    program = """
import interim
trials = interim.simulate("bell", 50, algorithm="frugal", trials=2, parameters={"width": 0.1})
print(trials.select("interviews", "rounds", "stable").rows())
"""
    result = python("-c", program, env=os.environ | {"PYTHONPATH": str(tmp_path)})
    assert result.stdout == "[(150, 17, True), (128, 14, True)]\n", result.stderr  # as 0.1 gave
