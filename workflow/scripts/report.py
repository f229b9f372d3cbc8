"""One HTML file that opens offline: the findings, the verdicts, and each figure by its claims."""

import base64
import json
import platform
import re
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

import jinja2
import polars as pl
import yaml
from PIL import Image

from interim.runs.interface import write_atomically
from interim_app.tables.cells import tidy
from study.claims import findings
from study.results import read_arguments

_PACKAGES = "interim-matching", "numpy", "numba", "polars", "snakemake", "seaborn", "matplotlib"


def read_text_table(path: Path) -> pl.DataFrame:
    return pl.read_csv(path.read_bytes(), infer_schema=False).fill_null("")


def embed(path: Path) -> dict[str, Any]:
    """A picture's bytes, its size, and the title that `plotting.save` stored in it."""
    with Image.open(path) as image:
        title, size = image.info.get("Title", path.stem), image.size
    return {"picture": base64.b64encode(path.read_bytes()).decode(), "title": title, "size": size}


def paragraphs(finding: str) -> list[tuple[str, str]]:
    """A finding, broken where it turns to a claim: that claim's number or "", and the words."""
    opening, *cited = re.split(r"(?:^|(?<=\.) )Claim (\d+)", finding)
    return ([("", opening)] if opening else []) + list(zip(cited[::2], cited[1::2], strict=True))


def unbroken(text: str) -> str:
    """Keeps "n = 100" and "3.2 ± 0.3" each on one line."""
    return re.sub(" ([=±]) ", "\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", text)


def tables_by_figure(data: Path, markets: list[str]) -> dict[str, tuple[str, pl.DataFrame]]:
    tables = {}
    if (data / "growth.csv").exists():
        tables["growth"] = "Fitted exponents", read_text_table(data / "growth.csv")
    for name in markets:
        loads = read_text_table(data / "positions" / f"{name}.csv")
        tables[f"market_{name}"] = (
            "Each position under lookahead, averaged over the trials",
            loads.with_columns(tidy(loads["position"])),
        )
    return tables


def main(template: str, output: str, figures_json: str, configuration_json: str) -> None:
    folder = Path(output).parent
    figures, configuration = json.loads(figures_json), json.loads(configuration_json)
    claims = pl.DataFrame(schema=dict.fromkeys(["number", "figure", "excludes"], pl.String))
    if (folder / "data" / "claims.csv").exists():
        claims = read_text_table(folder / "data" / "claims.csv")
    if not configuration["experiments"]:
        claims = claims.clear()
    # A study of the reader's own lacks the experiments for most claims.
    untested = claims.filter(excludes="nothing")
    claims = claims.filter(pl.col("excludes") != "nothing")

    figures = [each | embed(folder / "figures" / f"{each['name']}.png") for each in figures]
    # A figure for which the study has no data is saved with an empty title.
    figures = [figure for figure in figures if figure["title"]]
    sections: dict[str, list[dict[str, Any]]] = {}
    for figure in figures:
        figure["claims"] = claims.filter(figure=figure["name"]).to_dicts()
        sections.setdefault(figure["section"], []).append(figure)
    for number, figure in enumerate((each for part in sections.values() for each in part), 1):
        figure["number"] = number
    drawn = pl.col("figure").is_in([figure["name"] for figure in figures])

    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"paragraphs": paragraphs, "unbroken": unbroken}
    html = environment.from_string(Path(template).read_text("utf-8")).render(
        findings=findings(claims) if claims.height else [],
        claims=claims.to_dicts(),
        untested=untested["number"].to_list(),
        claims_without_figure=claims.filter(~drawn).to_dicts(),
        sections=sections,
        tables=tables_by_figure(folder / "data", list(configuration["tables"])),
        versions={"Python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
        seed=configuration["seed"],
        configuration=yaml.safe_dump(configuration, sort_keys=False, default_flow_style=None),
    )
    write_atomically(output, html.encode())


if __name__ == "__main__":
    job, template, output = sys.argv[1:]
    given = read_arguments(job)
    main(template, output, json.dumps(given["figures"]), json.dumps(given["configuration"]))
