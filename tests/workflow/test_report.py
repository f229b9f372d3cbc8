"""The report is the executed chapters in one file, with no broken link, image or number."""

import re
import shutil

import nbformat
import polars as pl
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_notebook
from notebook_runs import run_notebook
from report_checks import assert_whole, read_page, words

import report
from markets import ROOT
from science.claims import Study, judge_all
from study import catalogue
from study.catalogue import plan_notebooks
from study.grid import plan_grid
from study.prose import LEFT_OUT
from study.results import read_experiments

CONFIG = ROOT / "workflow" / "config" / "config.yaml"
DEFAULT = plan_grid(yaml.safe_load(CONFIG.read_bytes()), [CONFIG])


def grid_of(*names, **renamed):
    experiments = DEFAULT.configuration["experiments"]
    chosen = {name: experiments[name] for name in names}
    return plan_grid(
        {"experiments": chosen | {new: experiments[old] for new, old in renamed.items()}}
    )


def build(folder, grid):
    """Each chapter's run, and the report, from the data in the folder."""
    chapters = [notebook for notebook in plan_notebooks(grid) if notebook.in_report]
    (folder / "data" / "notebooks").mkdir()
    runs = {}
    for chapter in chapters:
        parameters = chapter.parameters | {"output": str(folder)}
        runs[chapter.name] = run = run_notebook(chapter.source, chapter.parts, **parameters)
        nbformat.write(run.notebook, folder / "data" / "notebooks" / f"{chapter.name}.ipynb")
    report.main(folder / "report.html", [*map(vars, chapters)], grid.configuration)
    return runs, read_page(folder)


def with_data(folder, *names):
    (folder / "data").mkdir()
    for name in names:
        shutil.copy(ROOT / "data" / name, folder / "data")
    return folder


@pytest.fixture(scope="module")
def default(tmp_path_factory):
    committed = "summary.csv", "claims.csv", "waves.csv", "exhibits.json"
    return build(with_data(tmp_path_factory.mktemp("default"), *committed), DEFAULT)


def test_the_report_is_whole_and_its_chapters_link_to_each_other(default):
    _, page = default
    assert_whole(page)
    assert page.select('.chapter p a[href^="#chapter-"]')


def test_every_figure_of_the_default_study_is_there_with_a_description(default):
    _, page = default
    listed = {
        figure
        for notebook in plan_notebooks(DEFAULT)
        if notebook.runs_by_default
        for figure in notebook.figures
    }
    assert {tag["id"].removeprefix("figure-") for tag in page.select("main figure")} == listed
    assert listed <= {path.stem for path in ROOT.glob("figures/*.png")}
    assert all(len(image["alt"].split()) > 3 for image in page.select("img"))


def test_no_title_or_paragraph_lacks_its_number(default):
    runs, page = default
    assert not [title for run in runs.values() for title in run.lacking]
    assert LEFT_OUT.strip("*") not in words(page)


def test_every_chart_is_drawn_by_seaborn(default):
    runs, _ = default
    for run in runs.values():
        for name, figure in run.figures.items():
            assert figure.axes
            assert set(figure.axes) <= run.by_seaborn, name


def test_the_first_screen_has_the_problem_the_main_figure_and_the_chapters_findings(default):
    runs, page = default
    assert page.header.select_one(".problem")
    assert page.header.img["alt"].split() == runs["2_interviews"].title("paper_equivalent").split()
    findings = page.select("#findings li")
    assert len(findings) >= 5
    for finding in findings:
        source = page.select_one(finding.a["href"])
        assert finding.text.split()[:-1] == source.text.split()


def test_every_experiment_has_its_place_in_a_chapter(default):
    runs, page = default
    assert all(re.match(r"\d_", name) for name in runs)
    assert all(heading.text.endswith("?") for heading in page.select(".chapter h2"))


def test_the_verdicts_follow_the_chapters_and_are_linked_from_their_figures(default):
    _, page = default
    assert [section["id"] for section in page.select("main > section:not(.notes)")][-2:] == [
        "verdicts",
        "provenance",
    ]
    for claim in pl.read_csv(ROOT / "data" / "claims.csv").to_dicts():
        assert claim["verdict"] in page.select_one(f"#claim-{claim['number']}").text
        if claim["figure"]:
            assert page.select(f'#figure-{claim["figure"]} a[href="#claim-{claim["number"]}"]')


def test_a_referee_has_the_paper_our_proofs_and_what_each_result_answers_to(default):
    _, page = default
    assert page.header.select('a[href="https://arxiv.org/abs/2602.20358"]')
    assert "Theorem 3." in page.select_one("#theory-optimum").text
    assert page.select('#claim-32 a[href="#theory-optimum"]')
    assert "no person has refereed" in page.select_one("#claim-32").text
    assert "Theorem 4" in page.select_one("#claim-7").text
    assert all("paper" in caption.p.text for caption in page.select("main figcaption"))
    assert "Figure 3" in page.select_one("#figure-paper_ordered figcaption").text
    sources = " ".join(page.select_one("#chapter-8_sources").text.split())
    assert "n = 100,000 has 20." in sources
    assert "Ashlagi, J. Chen" in sources


def test_each_headline_gives_its_size_and_trials(default):
    runs, page = default
    for finding in page.select("#findings li"):
        assert re.search(r"\d trials at n\s=\s\d", finding.text)
    not_simulated = "example", "paper_distributions"
    for name, figure in (each for run in runs.values() for each in run.figures.items()):
        heading = " ".join([figure.get_suptitle(), *(each.get_text() for each in figure.artists)])
        if name not in not_simulated:
            assert re.search(r"n\s=\s\d", heading), name
            assert re.search(r"\d (trials|markets)", heading), name


def test_the_waves_title_agrees_with_the_table_of_savings(default):
    runs, _ = default
    lead = pl.read_csv(ROOT / "data" / "waves.csv").filter(
        experiment="waves", one_wave_interviews=12, waves=3, last_wave_for_unmatched=True
    )
    assert f"with {lead['percent_saved'].item():.0f}% fewer" in runs["7_beyond"].title("waves")


def test_a_study_has_only_the_parts_and_the_verdicts_for_its_experiments(tmp_path):
    folder = with_data(tmp_path, "summary.csv")
    judge_all(Study.of(read_experiments(ROOT, "parallel"), {})).write_csv(
        folder / "data/claims.csv"
    )
    _, page = build(folder, grid_of("parallel"))
    assert [tag["id"] for tag in page.select("figure")] == [
        "figure-paper_parallel",
        "figure-conjecture",
    ]
    assert page.select("#claim-12")
    assert not page.select("#claim-2, #claim-9")
    assert_whole(page)


def test_a_private_study_shows_its_own_experiments_and_no_verdicts(tmp_path):
    rows = pl.read_csv(ROOT / "data" / "summary.csv", infer_schema=False).filter(
        experiment="relaxed"
    )
    rows.with_columns(experiment=pl.lit("mine")).write_csv(with_data(tmp_path) / "data/summary.csv")
    _, page = build(tmp_path, grid_of(mine="relaxed"))
    assert [tag["id"] for tag in page.select("figure")] == ["figure-experiment_mine"]
    assert not re.search("erdict|What we found|the paper|hybrid|own grids", words(page))
    assert_whole(page)


def test_a_notebook_listed_in_the_released_format_is_a_chapter(tmp_path, monkeypatch):
    about = {"experiments": ["relaxed"], "caption": "My <caption>."}
    entry = {"section": "My section", "figures": {"my_figure": about}}
    (tmp_path / "figures.yaml").write_text(yaml.safe_dump({"mine": entry}))
    code = """from study import plotting as plot
figure, (axes,) = plot.panels()
axes.plot([1, 2])
plot.save(figure, output, "my_figure")"""
    cells = [new_code_cell("output = '..'", metadata={"tags": ["parameters"]}), new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells), tmp_path / "mine.ipynb")
    monkeypatch.setattr(catalogue, "NOTEBOOKS", tmp_path)
    _, page = build(with_data(tmp_path), grid_of("relaxed"))
    assert "My section" in page.select_one("#chapter-mine h2").text
    assert page.select_one("#figure-my_figure").text.strip() == "My <caption>."
