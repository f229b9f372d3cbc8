"""One HTML file that opens offline: the findings, the notebooks, the verdicts and our proofs."""

import platform
import sys
from collections.abc import Callable
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import study  # noqa: F401 - before nbformat, whose import it makes two seconds quicker

# isort: split
import jinja2
import nbformat
import polars as pl
import yaml
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

from interim.files import write_atomically
from science.claims import fair_count
from study.prose import unbroken
from study.report_links import for_report, linked_pages
from study.results import read_arguments

TEMPLATES = Path(__file__).parents[1] / "report"
_PACKAGES = "interim-matching", "numpy", "numba", "polars", "snakemake", "seaborn", "matplotlib"


def read_claims(path: Path) -> pl.DataFrame:
    """Only the claims whose experiments the study has."""
    if not path.exists():
        return pl.DataFrame()
    claims = pl.read_csv(path.read_bytes()).filter(pl.col("excludes").ne_missing("nothing"))
    notes = pl.col("where").str.extract(r"(.*)\.md$")
    return claims.with_columns(notes=notes).fill_null("")


def read_chapter(folder: Path, plan: dict[str, Any], to_html: Callable[..., Any]) -> dict[str, Any]:
    """An executed notebook's title and HTML, and its outputs, for the first screen."""
    notebook = nbformat.read(folder / "data" / "notebooks" / f"{plan['name']}.ipynb", 4)
    heading, first = plan["name"], notebook.cells[0]
    if first.cell_type == "markdown" and first.source.startswith("# "):
        heading, _, first.source = first.source.removeprefix("# ").partition("\n")
    outputs = [
        each for cell in notebook.cells for each in cell.get("outputs", []) if "data" in each
    ]
    for number, output in enumerate(outputs):
        if "finding" in output.metadata:
            output.metadata.finding = f"finding-{plan['name']}-{number}"  # its anchor
    body, _ = to_html(notebook, {"captions": plan["figures"] | plan["also_shows"]})
    return plan | {"title": plan["title"] or heading, "body": body, "outputs": outputs}


def main(output: Path, chapters: list[dict[str, Any]], configuration: dict[str, Any]) -> None:
    """`chapters` has the fields of each `study.catalogue.Notebook` that the report shows."""
    claims = read_claims(output.parent / "data" / "claims.csv")
    exporter = HTMLExporter(
        template_name="basic",
        template_file="chapter.html.j2",
        extra_template_paths=[str(TEMPLATES)],
        exclude_anchor_links=True,
        filters={"for_report": partial(for_report, chapters=[each["name"] for each in chapters])},
    )
    exporter.environment.globals["claims"] = claims.to_dicts()
    chapters = [read_chapter(output.parent, each, exporter.from_notebook_node) for each in chapters]
    outputs = [each for chapter in chapters for each in chapter["outputs"]]
    links = [chapter["body"] for chapter in chapters]
    links += [f"#theory-{claim['notes']}" for claim in claims.to_dicts() if claim["notes"]]

    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
    )
    markdown = MarkdownWithMath(IPythonRenderer(escape=False, exclude_anchor_links=True)).render
    environment.filters |= {"unbroken": unbroken, "markdown": markdown}
    page = environment.get_template("report.html.j2").render(
        title=configuration.get("title", "Stable matching with interviews"),
        ours=any(chapter["ours"] for chapter in chapters),
        chapters=chapters,
        findings=[each for each in outputs if "finding" in each.metadata],
        figures={each.metadata.figure: each for each in outputs if "figure" in each.metadata},
        claims=claims.to_dicts(),
        notes=linked_pages(" ".join(links)),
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
