"""The notebooks read as articles, take their titles from the data, and survive a small study."""

import json
import re
from pathlib import Path

import matplotlib
import polars as pl
import pytest
import yaml

import exhibits
from interim.models.ordered import exact_points
from study import plotting
from study.claims import CLAIMS
from study.results import DECLARED

ROOT = Path(__file__).parents[2]
FOLDER = ROOT / "notebooks"
CATALOGUE = yaml.safe_load((FOLDER / "figures.yaml").read_bytes())
SUMMARY = pl.read_csv(ROOT / "data" / "summary.csv", infer_schema_length=None)

matplotlib.use("agg")


def cells_of(name):
    return json.loads((FOLDER / f"{name}.ipynb").read_bytes())["cells"]


def run(name, **parameters):
    """As papermill would, but without the seconds that a kernel takes to start."""
    variables = {}
    for cell in cells_of(name):
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), variables)
            if "parameters" in cell["metadata"].get("tags", []):
                variables |= parameters
    return variables


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    plotting.plt.close("all")


@pytest.fixture(scope="module")
def small_markets():
    return {
        "example": exhibits.worked_example(str(ROOT / "docs/examples/paper-example.csv")),
        "bad_realization": exhibits.bad_realization(),
        "tied_example": exhibits.tied_example(),
    }


@pytest.fixture
def draw(tmp_path, monkeypatch, small_markets):
    """Runs a notebook on a summary, and gives its figures by name. No file is rendered."""

    def draw(name, summary, **parameters):
        figures = {}
        monkeypatch.setattr(
            plotting, "save", lambda figure, _, name: figures.update({name: figure})
        )
        (tmp_path / "data").mkdir(exist_ok=True)
        summary.write_csv(tmp_path / "data" / "summary.csv")
        (tmp_path / "data" / "exhibits.json").write_text(json.dumps(small_markets))
        run(name, output=str(tmp_path), **parameters)
        return figures

    return draw


def legend_of(figure):
    (legend,) = figure.legends
    return [text.get_text() for text in legend.get_texts()]


@pytest.mark.parametrize("name", [path.stem for path in sorted(FOLDER.glob("*.ipynb"))])
def test_a_notebook_is_stored_without_outputs_and_only_the_tour_simulates(name):
    code = [cell for cell in cells_of(name) if cell["cell_type"] == "code"]
    assert not any(cell["outputs"] or cell["execution_count"] for cell in code)
    source = "".join(line for cell in code for line in cell["source"])
    assert bool(re.search(r"\b(simulate|replay)\(", source)) == (name == "tour")


@pytest.mark.parametrize("name", CATALOGUE)
def test_an_article_asks_a_question_states_the_paper_and_links_to_files_that_exist(name):
    cells = cells_of(name)
    prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
    assert re.match(r"# .*\?\n", prose)
    assert prose.index("**The paper") < prose.index("## What it shows")
    assert all((FOLDER / link).exists() for link in re.findall(r"\]\((.*?)\)", prose))


@pytest.mark.parametrize("name", CATALOGUE)
def test_a_notebook_draws_its_listed_figures_from_a_single_trial(name, draw):
    listed = CATALOGUE[name]["figures"]
    experiment = next(iter(listed.values())).get("experiments", ["equivalent"])[0]
    rows = SUMMARY.filter(experiment=experiment).with_columns(
        pl.col("^.*_ci$").cast(pl.Float64) * None, pl.col("^.*trials$").clip(upper_bound=1)
    )
    for one_trial in rows.head(1), rows.tail(1):
        figures = draw(name, one_trial)
        assert figures.keys() == listed.keys()
        assert not any("?" in figure.get_suptitle() for figure in figures.values())


@pytest.mark.parametrize("name", CATALOGUE)
def test_the_figures_of_a_notebook_show_the_same_experiments(name):
    shown = {tuple(each.get("experiments", [])) for each in CATALOGUE[name]["figures"].values()}
    assert len(shown) == 1


def test_every_claim_names_a_figure_that_is_drawn():
    drawn = {figure for entry in CATALOGUE.values() for figure in entry["figures"]}
    assert {claim.figure for claim in CLAIMS} - {""} <= drawn


def test_what_a_grid_adds_to_an_experiment_gets_a_line_of_its_own(draw):
    rows = SUMMARY.filter(experiment="ordered")
    added = [
        rows.with_columns(algorithm=pl.lit("lookahead")),
        rows.with_columns(m=2 * pl.col("m"), m_rule=pl.lit("2*n")),
    ]
    (axes,) = draw("ordered", pl.concat([rows, *added]))["paper_ordered"].axes
    assert {
        bars.get_label(): len(bars[0].get_xdata()) for bars in axes.containers
    } == dict.fromkeys(["sequential, m = n", "sequential, m = 2n", "lookahead, m = n"], rows.height)


def test_the_distributions_drawn_are_those_of_the_ordered_model(draw):
    (axes,) = draw("ordered", SUMMARY)["paper_distributions"].axes
    drawn = {(x, y) for dots in axes.collections[1:] for x, y in dots.get_offsets().tolist()}
    assert drawn == {(float(x), rank) for rank in (1, 2, 3) for x in exact_points(rank, 3)}


def test_a_title_follows_the_data(draw):
    rows = SUMMARY.filter(experiment="parallel")
    log_n = pl.col("n").log(2)

    def titles(rounds):
        figures = draw("parallel", rows.with_columns(rounds=rounds))
        return figures["paper_parallel"].get_suptitle(), figures["conjecture"].get_suptitle()

    slope, law = titles(3 * log_n + 2)
    assert "adds 3.00 ±" in slope
    assert ", log₂ n fits" in law
    assert ", log₂² n fits" in titles(0.1 * log_n**2)[1]


def test_the_general_figure_names_what_differs_in_its_legend_and_the_rest_above(draw):
    figure = draw("experiment", SUMMARY, experiment="relaxed")["experiment_relaxed"]
    assert figure.get_suptitle() == "Interviews per applicant and rounds, by n"
    assert figure.axes[0].get_title() == "sequential, uniform, m = n"
    assert legend_of(figure) == ["tie break = lowest-bar", "tie break = relaxed"]


def test_the_general_figure_compares_schedulers_when_nothing_else_varies(draw):
    rows = SUMMARY.filter(experiment="excess", n=100, m=100)
    figure = draw("experiment", rows, experiment="excess", title="Mine.")["experiment_excess"]
    assert figure.get_suptitle() == "Mine"
    assert {label.get_text() for label in figure.axes[0].get_xticklabels()} == set(
        rows["algorithm"]
    )


def test_the_tour_runs_and_its_story_holds(monkeypatch):
    monkeypatch.chdir(FOLDER)
    tour = run("tour")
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


def test_only_the_pipeline_replaces_a_figure(tmp_path, monkeypatch, capsys):
    def saved(title):
        figure, (axes,) = plotting.panels(figsize=(2, 2))
        axes.plot([1, 2])
        figure.suptitle(title)
        plotting.save(figure, tmp_path, "mine")
        return (tmp_path / "figures" / "mine.png").read_bytes()

    monkeypatch.delenv(DECLARED, raising=False)
    first = saved("first")
    assert saved("by hand") == first
    assert "mine.png is kept" in capsys.readouterr().out
    monkeypatch.setenv(DECLARED, "")
    assert saved("by the pipeline") != first


def test_every_scheduler_has_a_colour_and_a_marker_of_its_own():
    from interim.runs.interface import schedulers

    for look in plotting.colour, plotting.marker:
        assert (
            len({look(name) for name in [*schedulers.NAMES, "mine"]}) == len(schedulers.NAMES) + 1
        )


def test_wilsons_interval_agrees_with_scipy():
    from scipy.stats import binomtest

    for count, trials in (0, 10), (3, 10), (500, 500):
        expected = binomtest(count, trials).proportion_ci(method="wilson")
        assert plotting.wilson(count, trials) == pytest.approx(expected, abs=1e-6)
