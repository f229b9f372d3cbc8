"""The manual's commands run as printed, and its figures are the committed ones."""

import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

import interim
from interim.runs.metrics import METRICS
from manual import fences
from markets import ROOT
from study.report_links import slug

PAGES = [
    "README.md",
    "CONTRIBUTING.md",
    *(path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob("docs/**/*.md"))),
]


def text_of(page):
    return (ROOT / page).read_text("utf-8")


def type_into_text(path, old, new):
    table = path.read_text()
    for before, after in zip(old, new, strict=True):
        assert before in table
        table = table.replace(before, after)
    path.write_text(table)


def type_into_workbook(path, old, new):
    """A line stands for the first cells of a row, with bars between, on whichever sheet has it."""
    book = openpyxl.load_workbook(path)
    rows = [row for sheet in book for row in sheet.iter_rows()]
    for before, after in zip(old, new, strict=True):
        before, after = ([cell.strip() for cell in line.split("|")] for line in (before, after))
        shown = (["" if cell.value is None else str(cell.value) for cell in row] for row in rows)
        (row,) = (
            row for row, text in zip(rows, shown, strict=True) if text[: len(before)] == before
        )
        for cell, text in zip(row, after, strict=False):
            cell.value = float(text) if re.fullmatch(r"[\d.]+", text) else text or None
    book.save(path)


def fill_in_sheet(folder, name, sheet, text):
    book = openpyxl.load_workbook(folder / name)
    header, *rows = (line.split(",") for line in text.splitlines())
    assert [cell.value for cell in book[sheet][1]] == header
    for row in rows:
        book[sheet].append([cell or None for cell in row])
    book.save(folder / name)


@pytest.mark.parametrize("page", [page for page in PAGES if "```console" in text_of(page)])
def test_sessions(page, tmp_path):
    """In a console block, `...` stands for any output. A diff block is typed into its file."""
    shutil.copytree(ROOT / "docs/examples", tmp_path / "docs/examples")
    env = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for language, title, text in fences(page):
        if language == "diff":
            old, new = (re.findall(rf"^\{sign}(.*\n)", text, re.MULTILINE) for sign in "-+")
            type_into = type_into_workbook if title.endswith(".xlsx") else type_into_text
            type_into(tmp_path / title, old, new)
        if ".xlsx#" in title:
            fill_in_sheet(tmp_path, *title.split("#"), text)
        if title and language in ("python", "yaml"):
            (tmp_path / title).write_text(text)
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


def anchors(path):
    prose = re.sub(r"^```.*?^```$", "", path.read_text("utf-8"), flags=re.MULTILINE | re.DOTALL)
    return {slug(heading) for heading in re.findall(r"^#+ (.*)$", prose, re.MULTILINE)}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_a_file_and_a_heading(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", text_of(page)):
        file, _, heading = link.partition("#")
        target = (ROOT / page).parent / file if file else ROOT / page
        if not target.exists() or (heading and heading not in anchors(target)):
            broken.append(link)
    assert broken == []


def test_the_tests_that_lead_from_the_paper_to_the_code_exist():
    named = re.findall(r"`(test_\w+)`", text_of("docs/paper.md"))
    source = text_of("tests/schedulers/test_paper_algorithms.py")
    assert named
    assert [name for name in named if f"def {name}(" not in source] == []


def test_the_reference_explains_every_metric():
    assert [name for name in METRICS if f"`{name}`" not in text_of("docs/reference.md")] == []


@pytest.mark.parametrize(
    "name", [name for name in dir(interim) if not name.startswith(("_", "Input"))]
)
def test_a_public_name_is_in_the_reference_with_its_parameters_and_an_example(name):
    public = getattr(interim, name)
    assert f"`{name}`" in text_of("docs/reference.md")
    assert ">>> " in public.__doc__
    parameters = inspect.signature(public).parameters if inspect.isfunction(public) else []
    assert [each for each in parameters if not re.search(rf"\b{each}\b", public.__doc__)] == []
