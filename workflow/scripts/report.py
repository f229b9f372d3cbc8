"""One HTML file that opens offline: the findings, the executed notebooks, and the verdicts."""

import base64
import platform
import re
import sys
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import nbformat
import polars as pl
import yaml
from nbconvert import HTMLExporter
from nbconvert.filters import markdown2html_mistune
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_output

from interim.files import write_atomically
from study.claims import fair_count
from study.prose import unbroken
from study.results import read_arguments

TEMPLATES = Path(__file__).parents[1] / "report"
_MAIN_FIGURE = "paper_equivalent"
_PACKAGES = "interim-matching", "numpy", "numba", "polars", "snakemake", "seaborn", "matplotlib"


def read_claims(path: Path) -> pl.DataFrame:
    """Only the claims whose experiments the study has."""
    if not path.exists():
        return pl.DataFrame()
    claims = pl.read_csv(path.read_bytes()).fill_null("")
    ours, theirs = "Ours: " + pl.col("basis"), "In the paper: " + pl.col("paper")
    claims = claims.with_columns(origin=pl.when(paper="ours").then(ours).otherwise(theirs))
    return claims.filter(pl.col("excludes") != "nothing")


def outputs_of(notebook: NotebookNode, mark: str) -> Iterator[NotebookNode]:
    """The outputs that `study.prose` or `study.plotting` marked as a "finding" or a "figure"."""
    for cell in notebook.cells:
        yield from (each for each in cell.get("outputs", []) if mark in each.get("metadata", {}))


def read_chapter(folder: Path, name: str, captions: dict[str, str]) -> NotebookNode:
    """The executed notebook, with any figure that it wrote without showing it."""
    notebook: NotebookNode = nbformat.read(folder / "data" / "notebooks" / f"{name}.ipynb", 4)
    shown = {output.metadata.figure for output in outputs_of(notebook, "figure")}
    for figure in (each for each in captions if each not in shown):
        picture = base64.b64encode((folder / "figures" / f"{figure}.png").read_bytes()).decode()
        output = new_output("display_data", {"image/png": picture}, metadata={"figure": figure})
        notebook.cells.append(new_code_cell(outputs=[output]))
    # These name a folder of the machine that made the report.
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "injected-parameters" not in cell.metadata.get("tags", [])
    ]
    return notebook


def take_heading(notebook: NotebookNode) -> str:
    """Remove the notebook's own heading, and return its words."""
    first = notebook.cells[0]
    if first.cell_type != "markdown" or not first.source.startswith("# "):
        return ""
    heading, _, first.source = first.source.removeprefix("# ").partition("\n")
    return str(heading)


def for_report(markdown: str, chapters: list[str]) -> str:
    """Markdown with its headings a level down, and no link to a file that the reader may lack."""

    def relink(link: re.Match[str]) -> str:
        words, target = link.groups()
        name = target.removesuffix(".ipynb")
        if name in chapters:
            return f"[{words}](#chapter-{name})"
        return link[0] if target.startswith("http") else words

    markdown = re.sub(r"\[([^\]]+)\]\(([^)]+)\)", relink, markdown)
    return unbroken(re.sub(r"^(#+ )", r"#\1", markdown, flags=re.MULTILINE))


def chapters_and_opening(
    folder: Path, plans: list[dict[str, Any]], claims: list[dict[str, Any]]
) -> dict[str, Any]:
    """Each chapter as HTML, and what the first screen and the verdicts take from the chapters."""
    exporter = HTMLExporter(
        template_name="basic",
        template_file="chapter.html.j2",
        extra_template_paths=[str(TEMPLATES)],
        exclude_anchor_links=True,
        filters={"for_report": partial(for_report, chapters=[plan["name"] for plan in plans])},
    )
    chapters, findings, drawn = [], [], {}
    for plan in plans:
        notebook = read_chapter(folder, plan["name"], plan["captions"])
        for output in outputs_of(notebook, "finding"):
            output.metadata.anchor = f"finding-{len(findings) + 1}"
            words = unbroken(output.data["text/markdown"].removeprefix("> "))
            findings.append(
                (output.metadata.anchor, re.sub("</?p>", "", markdown2html_mistune(words)))
            )
        drawn |= {output.metadata.figure: output for output in outputs_of(notebook, "figure")}
        heading = take_heading(notebook)
        resources = {"claims": claims, "captions": plan["captions"]}
        body, _ = exporter.from_notebook_node(notebook, resources)
        title = plan["title"] or heading or plan["name"]
        chapters.append({"anchor": f"chapter-{plan['name']}", "title": title, "body": body})
    return {"chapters": chapters, "findings": findings, "drawn": drawn}


def main(output: Path, chapters: list[dict[str, Any]], configuration: dict[str, Any]) -> None:
    """`chapters` has the `name`, `title` and figures' `captions` of each executed notebook."""
    claims = read_claims(output.parent / "data" / "claims.csv")
    content = chapters_and_opening(output.parent, chapters, claims.to_dicts())

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    environment.filters["unbroken"] = unbroken
    page = environment.get_template("report.html.j2").render(
        **content,
        main_figure=content["drawn"].get(_MAIN_FIGURE),
        claims=claims.to_dicts(),
        count=fair_count(claims) if claims.height else "",
        versions={"Python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
        seed=configuration["seed"],
        configuration=yaml.safe_dump(configuration, sort_keys=False, default_flow_style=None),
    )
    write_atomically(output, page.encode())


if __name__ == "__main__":
    job, output = sys.argv[1:]
    main(Path(output), **read_arguments(job))
