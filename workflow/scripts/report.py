"""One HTML file that opens offline: claims, then figures, then provenance."""

import base64
import json
import platform
import sys
from importlib.metadata import version
from pathlib import Path

import jinja2
import polars as pl
import yaml

from interim.tables.cells import tidy
from interim.tables.files import write_atomically

_PACKAGES = "interim-matching", "numpy", "numba", "polars", "snakemake", "seaborn", "matplotlib"


def main(template: str, output: str, figures_json: str, configuration_json: str) -> None:
    folder = Path(output).parent
    figures, configuration = json.loads(figures_json), json.loads(configuration_json)
    for figure in figures:
        picture = (folder / "figures" / f"{figure['name']}.png").read_bytes()
        figure["picture"] = base64.b64encode(picture).decode()

    def table(name: str) -> pl.DataFrame:
        return pl.read_csv((folder / "data" / f"{name}.csv").read_bytes(), infer_schema=False)

    tables = {"growth": table("growth")}
    for name in configuration["tables"]:
        loads = table(f"positions/{name}")
        tables[f"market_{name}"] = loads.with_columns(tidy(loads["position"]))
    page = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(
        Path(template).read_text("utf-8")
    )
    html = page.render(
        claims=table("claims").to_dicts() if configuration["experiments"] else [],
        figures=figures,
        tables=tables,
        versions={"Python": platform.python_version()}
        | {name: version(name) for name in _PACKAGES},
        seed=configuration["seed"],
        configuration=yaml.safe_dump(configuration, sort_keys=False, default_flow_style=None),
    )
    write_atomically(output, html.encode())


if __name__ == "__main__":
    main(*sys.argv[1:])
