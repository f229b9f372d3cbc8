"""The manual's commands run as printed, and its figures are the committed ones."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest

from interim.runs.metrics import METRICS
from manual import fences
from markets import ROOT

PAGES = ["README.md", *(f"docs/{path.name}" for path in sorted(ROOT.glob("docs/*.md")))]


def text_of(page):
    return (ROOT / page).read_text("utf-8")


@pytest.mark.parametrize("page", [page for page in PAGES if "```console" in text_of(page)])
def test_sessions(page, tmp_path):
    """In a console block, `...` stands for any output. A diff block is typed into its file."""
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, title, text in fences(page):
        if language == "diff":
            old, new = (re.findall(rf"^\{sign}(.*\n)", text, re.MULTILINE) for sign in "-+")
            table = (tmp_path / title).read_text()
            for before, after in zip(old, new, strict=True):
                assert before in table
                table = table.replace(before, after)
            (tmp_path / title).write_text(table)
        for step in (
            re.split(r"^\$ ", text, flags=re.MULTILINE)[1:] if language == "console" else ()
        ):
            command, expected = step.split("\n", 1)
            done = subprocess.run(
                command, shell=True, cwd=tmp_path, env=env, capture_output=True, text=True
            )
            assert done.returncode == ("NOT interim stable" in expected and " check " in command)
            assert doctest.OutputChecker().check_output(expected, done.stdout, doctest.ELLIPSIS), (
                done.stdout
            )


@pytest.mark.parametrize("page", [page for page in PAGES if ">>> " in text_of(page)])
def test_python_examples(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    source = "\n".join(text for language, _, text in fences(page) if language == "pycon")
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(source, {}, page, page, 0)
    )
    assert result.attempted
    assert not result.failed


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", text_of(page)):
            assert ((ROOT / page).parent / target).exists(), (page, target)


def test_the_readme_gives_each_claims_verdict():
    verdicts = re.findall(r"^\| (\d+) \|.*\| (\w+) \|$", text_of("README.md"), re.MULTILINE)
    claims = pl.read_csv(ROOT / "data/claims.csv", infer_schema=False)
    assert verdicts == claims.select("number", "verdict").rows()


def test_the_table_of_schedulers_is_the_summarys():
    summary = pl.read_csv(ROOT / "data/summary.csv", infer_schema_length=None)
    columns = (
        ("sequential", "{}"),
        ("parallel", "{}"),
        *(("lookahead", f'{{"slots": {k}}}') for k in (1, 3, 10)),
    )
    for (model,), rows in summary.filter(experiment="frontier").group_by("model"):
        cells = (
            rows.filter(algorithm=name, options=options).row(0, named=True)
            for name, options in columns
        )
        line = " | ".join(
            f"{cell['interviews_per_applicant']:.1f} / {cell['rounds']:,.0f}" for cell in cells
        )
        assert f"| `{model}` | {line} |" in text_of("docs/choosing.md")


def test_the_reference_explains_every_metric():
    assert [name for name in METRICS if f"`{name}`" not in text_of("docs/reference.md")] == []
