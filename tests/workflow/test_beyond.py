"""Our own studies: their notebooks survive a small grid."""

import json
import re

import matplotlib
import polars as pl
import pytest
import yaml

from markets import ROOT
from study import plotting
from study.waves import VALUE

FOLDER = ROOT / "notebooks" / "beyond"
CATALOGUE = yaml.safe_load((FOLDER / "figures.yaml").read_bytes())
MAIN, BEYOND = ROOT / "data", ROOT / "docs" / "beyond" / "data"

matplotlib.use("agg")


def stored(name):
    folder = MAIN if name == "waves" else BEYOND
    rows = pl.read_csv(folder / "summary.csv", infer_schema_length=None)
    (experiments, *_) = (about["experiments"] for about in CATALOGUE[name]["figures"].values())
    return rows.filter(pl.col("experiment").is_in(experiments))


def cells_of(path):
    return json.loads(path.read_bytes())["cells"]


@pytest.fixture
def draw(tmp_path, monkeypatch):
    """Runs a notebook on a summary, and gives its figures by name. No file is rendered."""

    def draw(path, summary, **parameters):
        figures, variables = {}, {}
        monkeypatch.setattr(
            plotting, "save", lambda figure, _, name: figures.update({name: figure})
        )
        (tmp_path / "data").mkdir(exist_ok=True)
        summary.write_csv(tmp_path / "data" / "summary.csv")
        for cell in cells_of(path):
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), variables)
            if "parameters" in cell["metadata"].get("tags", []):
                variables |= parameters | {"output": str(tmp_path)}
        return figures

    yield draw
    plotting.plt.close("all")


@pytest.mark.parametrize("name", CATALOGUE)
def test_an_article_has_no_outputs_never_simulates_and_links_to_files_that_exist(name):
    cells = cells_of(FOLDER / f"{name}.ipynb")
    text = "\n".join("".join(cell["source"]) for cell in cells)
    assert not any(cell.get("outputs") for cell in cells)
    assert not re.search(r"\b(simulate|replay)\(", text)
    assert re.match(r"# .*\?\n", text)
    assert all((FOLDER / link).exists() for link in re.findall(r"\]\((\..*?)[#)]", text))


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_notebook_draws_its_listed_figures_from_a_single_trial(name, draw):
    one_trial = stored(name).head(1).with_columns(pl.col("^.*_ci$") * None)
    assert draw(FOLDER / f"{name}.ipynb", one_trial).keys() == CATALOGUE[name]["figures"].keys()


def test_the_title_of_the_waves_figure_agrees_with_the_table_of_savings(draw):
    title = draw(FOLDER / "waves.ipynb", stored("waves"))["waves"].get_suptitle()
    savings = pl.read_csv(MAIN / "waves.csv").filter(
        one_wave_interviews=12, waves=3, last_wave_for_unmatched=False
    )
    shown = {model: int(saved) for saved, model in re.findall(r"(\d+)% on (\w+)", title)}
    assert shown == pytest.approx(dict(savings.select("model", "percent_saved").rows()), abs=0.55)


def test_a_markets_grid_has_each_plans_own_numbers(draw):
    rows = stored("waves").filter(experiment="waves")
    plain = [
        json.dumps({"max_rounds": waves, "optimism": 0, "slots": slots})
        for slots in (2, 8)
        for waves in (2, 3, 5)
    ]
    rows = rows.filter(pl.col("options").is_in(plain))
    expected = [f"{rows.filter(options=options)[VALUE].item():.3f}" for options in plain]
    rows = rows.with_columns(pl.col("options").str.replace('"optimism": 0, ', ""))
    figures = draw(ROOT / "notebooks" / "market.ipynb", rows, market="waves")
    (grid,) = (axes for axes in figures["waves_of_waves"].axes if axes.get_title() == "match value")
    assert [text.get_text() for text in grid.texts] == expected
    assert [label.get_text() for label in grid.get_xticklabels()] == ["2", "3", "5"]
    assert [label.get_text() for label in grid.get_yticklabels()] == ["2", "8"]
