"""The notebooks take their numbers from the data, and each part survives a small study."""

import json
import math
import re
import shutil

import nbformat
import polars as pl
import pytest
import yaml
from notebook_runs import run_notebook

from interim.models.ordered import exact_points
from interim.runs.interface import schedulers
from markets import ROOT
from study import plotting, prose
from study.catalogue import plan_notebooks, read_catalogue
from study.grid import plan_grid
from study.results import WANTED

FOLDER = ROOT / "notebooks"
PARTS = {part.name: part for part in read_catalogue()}
STUDIES = ROOT, ROOT / "docs" / "beyond"
SUMMARY = pl.concat(
    [pl.read_csv(study / "data" / "summary.csv", infer_schema_length=None) for study in STUDIES],
    how="diagonal_relaxed",
)


@pytest.fixture
def draw(tmp_path):
    """Runs one part of the catalogue, or a whole notebook, on a summary."""
    data = tmp_path / "data"
    data.mkdir()
    for path in "data/exhibits.json", "data/waves.csv", "docs/beyond/data/growth.csv":
        shutil.copy(ROOT / path, data)

    def draw(name, summary, **parameters):
        summary.write_csv(data / "summary.csv")
        parameters["output"] = str(tmp_path)
        if name not in PARTS:
            return run_notebook(FOLDER / f"{name}.ipynb", **parameters)
        part, only_this = PARTS[name], {other: other == name for other in PARTS}
        return run_notebook(part.source, only_this, **part.parameters, **parameters)

    return draw


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_has_no_outputs_links_to_files_that_exist_and_only_the_tour_simulates(path):
    cells = nbformat.read(path, 4).cells
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in cells)
    text = "\n".join(cell.source for cell in cells)
    assert all((FOLDER / link).exists() for link in re.findall(r"\]\(([\w./-]+\.\w+)[#)]", text))
    assert bool(re.search(r"\b(simulate|replay)\(", text)) == (path.stem == "tour")


@pytest.mark.parametrize("name", PARTS)
def test_a_part_runs_alone_and_draws_its_listed_figures_from_a_single_trial(name, draw):
    rows = SUMMARY.filter(pl.col("experiment").is_in(PARTS[name].experiments or ["equivalent"]))
    rows = rows.with_columns(
        pl.col("^.*_ci$").cast(pl.Float64) * None, pl.col("^.*trials$").clip(upper_bound=1)
    )
    for one_trial in rows.head(1), rows.tail(1):
        run = draw(name, one_trial)
        assert list(run.figures) == list(PARTS[name].figures)
        assert all(prose.is_complete(run.title(figure)) for figure in run.figures)


def test_every_released_figure_is_a_target_and_the_papers_need_only_its_experiments():
    config = ROOT / "workflow" / "config" / "config.yaml"
    notebooks = plan_notebooks(plan_grid(yaml.safe_load(config.read_bytes()), [config]))
    written = [figure for notebook in notebooks for figure in notebook.figures]
    assert len(written) == len(set(written))
    released = """almost_equivalent busiest chance_of_liking conjecture decoupling example excess
        experiment_relaxed heterogeneous hybrid_rounds lower_bound ordered_continuous
        paper_distributions paper_equivalent paper_ordered paper_parallel tie_break
        tied_decoupling tight_phi unbalanced waves"""
    assert set(released.split()) <= set(written)
    papers = [notebook for notebook in notebooks if notebook.paper]
    needed = {name for notebook in papers for name in notebook.experiments + notebook.reads}
    assert needed == {"equivalent", "ordered", "parallel"}


def test_what_a_grid_adds_to_an_experiment_gets_a_line_of_its_own(draw):
    rows = SUMMARY.filter(experiment="ordered")
    added = [
        rows.with_columns(algorithm=pl.lit("lookahead")),
        rows.with_columns(m=2 * pl.col("m"), m_rule=pl.lit("2*n")),
    ]
    run = draw("ordered", pl.concat([rows, *added]))
    assert run.legend("paper_ordered")[:3] == [
        "sequential, m = n",
        "sequential, m = 2n",
        "lookahead",
    ]
    (axes,) = run.figures["paper_ordered"].axes
    assert [len(bars[2][0].get_segments()) for bars in axes.containers] == 3 * [rows.height]


def test_seaborn_draws_the_summarys_own_means_and_intervals():
    rows = SUMMARY.filter(experiment="parallel").sort("n")
    figure, (axes,) = plotting.panels()
    plotting.lines(axes, rows, "n", "rounds")
    plotting.plt.close(figure)
    assert axes.lines[0].get_ydata() == pytest.approx(rows["rounds"].to_numpy())
    lengths = [high[1] - low[1] for low, high in axes.collections[0].get_segments()]
    assert lengths == pytest.approx(2 * rows["rounds_ci"].to_numpy())


def test_a_share_has_wilsons_interval():
    rows = pl.DataFrame({"trials": [10, 10, 0], "count": [0, 3, 0]})
    shares = plotting.with_percent(rows, pl.col("count")).select("^percent.*$").rows()
    assert shares == [pytest.approx(each, abs=0.01) for each in [(0, 0, 27.75), (30, 10.78, 60.32)]]


def test_the_distributions_drawn_are_those_of_the_ordered_model(draw):
    (axes,) = draw("ordered", SUMMARY).figures["paper_distributions"].axes
    drawn = {(x, y + 1) for x, y in axes.collections[0].get_offsets().tolist()}
    assert drawn == {(float(x), rank) for rank in (1, 2, 3) for x in exact_points(rank, 3)}


def test_titles_and_prose_follow_the_data_and_the_parameters(draw):
    rows = SUMMARY.filter(experiment="parallel").with_columns(rounds=2 * pl.col("n").log(2))
    run = draw("parallel", rows, large_from=1000)
    assert f"From n = 1,000, parallel takes {math.log2(1000):.1f} to" in run.title("conjecture")
    said = [each.data.get("text/markdown", "") for each in run.notebook.cells[-1].outputs]
    assert "adds 2.00 ±" in " ".join(" ".join(said).split())


def test_a_paragraph_that_lacks_a_number_is_left_out(monkeypatch):
    shown, none = [], SUMMARY.clear()
    monkeypatch.setattr(prose, "display", lambda text, **marks: shown.append((text.data, marks)))
    prose.say(f"Finance is kept.\n\nIt takes {prose.estimate(none, 'rounds')} rounds.")
    prose.finding(f"At {prose.largest(none)}.")
    assert shown == [(f"Finance is kept.\n\n{prose.LEFT_OUT}", {}), (prose.LEFT_OUT, {})]


def test_the_general_figure_names_what_differs_in_its_legend_and_the_rest_above(draw):
    run = draw("experiment", SUMMARY, experiment="relaxed")
    assert run.title("experiment_relaxed") == "Interviews per applicant and rounds, by n"
    assert run.figures["experiment_relaxed"].axes[0].get_title() == "sequential, uniform, m = n"
    assert run.legend("experiment_relaxed") == ["tie break = lowest-bar", "tie break = relaxed"]


def test_the_general_figure_compares_schedulers_when_nothing_else_varies(draw):
    rows = SUMMARY.filter(experiment="excess", n=100, m=100)
    run = draw("experiment", rows, experiment="excess", title="Mine.")
    assert run.title("experiment_excess") == "Mine"
    ticks = run.figures["experiment_excess"].axes[0].get_xticklabels()
    assert {label.get_text() for label in ticks} == set(rows["algorithm"])


def test_a_markets_grid_has_each_plans_own_numbers(draw, tmp_path):
    plain = [
        json.dumps({"max_rounds": waves, "optimism": 0, "slots": slots})
        for slots in (2, 8)
        for waves in (2, 3, 5)
    ]
    rows = SUMMARY.filter(pl.col("options").is_in(plain), experiment="waves")
    expected = [f"{rows.filter(options=options)['match_value'].item():.3f}" for options in plain]
    rows = rows.with_columns(pl.col("options").str.replace('"optimism": 0, ', ""))
    (tmp_path / "data" / "positions").mkdir()
    (tmp_path / "data" / "positions" / "waves.csv").write_text("position,seats\n'=<b>,2\n")
    run = draw("market", rows, market="waves")
    panels = run.figures["waves_of_waves"].axes
    (grid,) = (axes for axes in panels if axes.get_title() == "match value")
    assert [text.get_text() for text in grid.texts] == expected
    assert [label.get_text() for label in grid.get_xticklabels()] == ["2", "3", "5"]
    assert [label.get_text() for label in grid.get_yticklabels()] == ["2", "8"]
    assert "<td>=&lt;b&gt;</td>" in run.notebook.cells[-1].outputs[0].data["text/html"]


def test_the_tour_runs_and_its_story_holds(monkeypatch):
    monkeypatch.chdir(FOLDER)
    tour = run_notebook(FOLDER / "tour.ipynb").variables
    assert tour["result"].stable
    trials = tour["trials"]
    assert trials["stable"].all()
    yours, sequential = (trials.filter(scheduler=name, n=100) for name in ("yours", "sequential"))
    assert yours["rounds"].mean() < sequential["rounds"].mean() / 3
    assert yours["interviews"].mean() > sequential["interviews"].mean()
    parallel = trials.filter(scheduler="parallel", n=100)
    assert parallel["rounds"].mean() < 1.2 * yours["rounds"].mean()
    assert parallel["interviews"].mean() < 1.05 * sequential["interviews"].mean()
    hasty = tour["interim"].simulate("uniform", 100, algorithm=tour["three_each"], trials=5)
    assert not hasty["stable"].any()


def test_only_the_pipeline_replaces_a_figure(tmp_path, monkeypatch):
    def saved(title):
        figure, (axes,) = plotting.panels(figsize=(2, 2))
        axes.plot([1, 2])
        figure.suptitle(title)
        plotting.save(figure, tmp_path, "mine")
        return (tmp_path / "figures" / "mine.png").read_bytes()

    monkeypatch.delenv(WANTED, raising=False)
    first = saved("first")
    assert saved("by hand") == first
    monkeypatch.setenv(WANTED, "other")
    assert saved("by a job that only shows it") == first
    monkeypatch.setenv(WANTED, "other\nmine")
    assert saved("by its own job") != first


def test_every_scheduler_has_a_colour_of_its_own():
    alone = {name: plotting.palette([name])[name] for name in schedulers.NAMES}
    assert len(set(alone.values())) == len(alone)
    assert plotting.palette(["mine", *alone]).items() > alone.items()
