"""Our own studies: their notebooks survive a small grid, and the docs give their results."""

import json
import re

import matplotlib
import polars as pl
import pytest
import yaml

from interim.options import Options
from markets import ROOT
from study import plotting
from study.results import read_summary
from study.waves import EACH, VALUE, interviews_for
from study.waves_figure import with_percentages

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


def table_rows(page, first_cell):
    lines = (ROOT / "docs" / page).read_text("utf-8").splitlines()
    return [line[2:-2].split(" | ") for line in lines if re.match(rf"\| {first_cell} \| \d", line)]


def test_the_docs_give_each_plans_results():
    summary = with_percentages(read_summary(MAIN / "summary.csv").filter(experiment="waves"))
    results = {
        (row["algorithm"], Options(**json.loads(row["options"]))): row for row in summary.to_dicts()
    }
    plans = table_rows("lookahead.md", "`.*`")
    assert len(plans) == 10
    for command, *cells in plans:
        flags = re.findall(r"--(\S+) ([\d.]+)", command)
        options = Options(**{flag.replace("-", "_"): json.loads(value) for flag, value in flags})
        row = results[command.strip("`").split()[0], options]
        rounds = [f"{row['one_slot_rounds']:.0f}"]
        shares = [f"{1 - row['share_matched']:.1%}", f"{row['to_remove']:.1f}%"]
        assert cells[:2] == [f"{row[EACH]:.1f}", f"{row[VALUE]:.3f}"]
        assert cells[2:] in (rounds, shares)


def test_the_docs_give_the_savings():
    savings = pl.read_csv(MAIN / "waves.csv").filter(one_wave_interviews=12)
    table = table_rows("choosing.md", r"\d[\w, ]*")
    assert len(table) == 5
    for waves, *cells in table:
        rows = savings.filter(waves=int(waves[0]), last_wave_for_unmatched="last" in waves)
        measured = {
            row["model"]: f"{row['interviews']:.1f}"
            f" ({row['percent_saved']:.0f} ± {row['percent_saved_ci']:.0f}%)"
            for row in rows.to_dicts()
        }
        assert cells == [measured.get(model, "not run") for model in ("public", "residency")]


@pytest.mark.parametrize("algorithm", ["one-shot", "signals", "invitations"])
def test_the_docs_give_each_baselines_cost(algorithm):
    rows = stored("waves").filter(model="residency", algorithm=algorithm)
    cost = interviews_for(rows[EACH], rows[VALUE], 0.62)
    text = (ROOT / "docs" / "choosing.md").read_text("utf-8")
    assert re.search(rf"{cost:.1f}( interviews each)?\sunder\s\[?`{algorithm}`", text)


def test_the_docs_give_the_frontier():
    summary = read_summary(BEYOND / "summary.csv")
    summary = summary.filter(pl.col("experiment").str.starts_with("frontier"))
    table = [row for row in table_rows("choosing.md", r"`[\w-]+`") if "/" in row[1]]
    assert {row[0].strip("`") for row in table} == set(summary["model"])
    for model, *cells in table:
        rows = summary.filter(model=model.strip("`"))
        plans = [
            ("sequential", 1),
            ("hybrid", 1),
            ("parallel", 1),
            ("lookahead", 1),
            ("lookahead", 10),
        ]
        for cell, (algorithm, slots) in zip(cells, plans, strict=True):
            (row,) = rows.filter(algorithm=algorithm, slots=slots).to_dicts()
            waves = f", in {row['rounds']:.0f} waves" if slots > 1 else ""
            measured = f"{row[EACH]:,.1f} / {row['one_slot_rounds']:,.0f}{waves}"
            assert cell.replace("all pairs", "1,000.0 / 1,000") == measured
            assert row["stable_trials"] == row["trials"]
