"""Stored files do not depend on the machine, and the drift check sees each kind of change."""

import json
import re

import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

import drift
import render
from interim import InputError
from markets import ROOT
from study.results import DECLARED, read_experiments
from study.stamps import origin, stamp


def draw(folder, code="x = 1", data="1", prose="Words", colour="white", parameters=None):
    folder.mkdir()
    cells = [{"cell_type": "markdown", "source": prose}, {"cell_type": "code", "source": code}]
    (folder / "book.ipynb").write_text(json.dumps({"cells": cells}))
    (folder / "rows").write_text(data)
    notes = PngInfo()
    notes.add_text("Title", "log₂ n")
    Image.new("RGB", (4, 4), colour).save(folder / "figure.png", pnginfo=notes)
    settings = {"output": str(folder)} | (parameters or {})
    stamp(folder / "figure.png", origin(folder / "book.ipynb", settings, [str(folder / "rows")]))
    return folder


@pytest.mark.parametrize(
    ("change", "drifts"),
    [
        ({"colour": "grey"}, False),  # as other fonts would do
        ({"prose": "Other words"}, False),
        ({"code": "x = 2"}, True),
        ({"data": "2"}, True),
        ({"parameters": {"x": "m"}}, True),
    ],
)
def test_a_figure_drifts_with_its_data_and_its_notebooks_code(tmp_path, change, drifts):
    assert drift.main(draw(tmp_path / "old"), draw(tmp_path / "new", **change), ["*.png"]) == drifts


def test_a_figure_that_was_retouched_or_is_missing_has_drifted(tmp_path):
    old, new = draw(tmp_path / "old"), draw(tmp_path / "new")
    with Image.open(old / "figure.png") as image:
        assert image.info["Title"] == "log₂ n"
        notes = PngInfo()
        notes.add_text("Source", image.info["Source"])
    Image.new("RGB", (4, 4), "red").save(old / "figure.png", pnginfo=notes)
    assert drift.main(old, new, ["*.png"])
    (old / "figure.png").unlink()
    assert drift.main(old, new, ["*.png"])


def test_drift_names_each_file(tmp_path, capsys):
    for name, text in {
        "a/same": "1",
        "b/same": "1",
        "a/other": "1",
        "b/other": "2",
        "a/lone": "",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / f"{name}.csv").write_text(text)
    assert drift.main(tmp_path / "a", tmp_path / "b", []) == 1
    assert re.findall(r"(\w+)\.csv has drifted", capsys.readouterr().err) == ["lone", "other"]


def test_a_notebook_may_not_read_an_experiment_that_its_rule_does_not_know(monkeypatch):
    monkeypatch.setenv(DECLARED, "equivalent")
    with pytest.raises(InputError, match="list the experiment 'ordered' in figures.yaml"):
        read_experiments(ROOT, "equivalent", "ordered")


def test_a_lacking_experiment_is_read_as_no_rows_before_the_whole_summary_is_made(
    tmp_path, monkeypatch
):
    (tmp_path / "data/summaries").mkdir(parents=True)
    lines = (ROOT / "data/summary.csv").read_bytes().splitlines(keepends=True)
    (tmp_path / "data/summaries/first.csv").write_bytes(b"".join(lines[:2]))
    monkeypatch.setenv(DECLARED, "first lacking")
    rows = read_experiments(tmp_path, "lacking")
    assert rows.is_empty()
    assert "interviews_per_applicant" in rows.columns


def test_an_unknown_notebook_parameter_is_an_error(tmp_path):
    source, plan = ROOT / "notebooks/experiment.ipynb", {"parameters": {"colour": 1}}
    with pytest.raises(InputError, match="no parameter colour"):
        render.render(source, tmp_path / "out", plan)
