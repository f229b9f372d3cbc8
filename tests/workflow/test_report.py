"""The report opens with the findings, sets each claim beside its figure, and is one file."""

import json
import re
from pathlib import Path

import matplotlib
import polars as pl
import pytest

import report
from study import plotting
from study.claims import Study, findings, judge_all
from study.results import read_experiments

ROOT = Path(__file__).parents[2]
CLAIMS = pl.read_csv(ROOT / "data" / "claims.csv", infer_schema=False).fill_null("")

matplotlib.use("agg")


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Two figures with data, and `busiest` without."""
    folder = tmp_path_factory.mktemp("study")
    (folder / "data").mkdir()
    for name in "excess", "busiest", "example":
        figure, (axes,) = plotting.panels(figsize=(2, 2))
        if name != "busiest":
            axes.plot([1, 2])
        figure.suptitle(f"{name} is <log₂ n")
        plotting.save(figure, folder, name)
        plotting.plt.close(figure)
    return folder


def render(study, experiments, claims=CLAIMS):
    claims.write_csv(study / "data" / "claims.csv")
    sections = {"excess": "Theorems", "busiest": "Theorems", "example": "Examples"}
    figures = [{"name": name, "section": each, "caption": "."} for name, each in sections.items()]
    configuration = {"seed": 0, "experiments": experiments, "tables": {}}
    template = ROOT / "workflow" / "report" / "report.html.j2"
    page = study / "report.html"
    report.main(str(template), str(page), json.dumps(figures), json.dumps(configuration))
    return page.read_text("utf-8")


@pytest.fixture(scope="module")
def page(study):
    return render(study, {"excess": {}})


def test_the_findings_come_first_and_then_the_contents(page):
    places = [page.index(f"<h3>{heading}</h3>") for heading, _ in findings(CLAIMS)]
    assert places
    assert max(places) < page.index("<nav>") < page.index("<table>") < page.index("<figure>")
    assert '<a href="#excess">excess is &lt;log₂ n</a>' in page


def test_every_link_leads_somewhere_in_the_same_file(page):
    anchors = re.findall(r' id="(.*?)"', page)
    assert len(anchors) == len(set(anchors))
    assert set(re.findall(r'href="(.*?)"', page)) <= {f"#{anchor}" for anchor in anchors}
    assert not re.search(r'<script|<link|url\(|src="(?!data:)', page)


def test_a_claim_stands_beside_its_figure_with_what_it_excludes(page):
    (beside,) = re.findall(r'id="excess">(.*?)</section>', page, re.DOTALL)
    claims = CLAIMS.filter(figure="excess")
    assert re.findall(r'id="claim-(\d+)"', beside) == claims["number"].to_list()
    assert beside.count("<dt>Excludes</dt>") == claims.filter(pl.col("excludes") != "").height > 0


def test_a_figure_without_data_is_left_out_but_its_claims_are_not(page):
    assert page.count("<img") == 2
    assert 'id="busiest"' not in page
    assert sorted(re.findall(r'id="claim-(\d+)"', page)) == sorted(CLAIMS["number"])


def test_a_finding_has_a_paragraph_for_each_claim_and_links_to_it(page):
    assert report.paragraphs("Two hold. Claim 2, so. Claim 9 too.") == [
        ("", "Two hold."),
        ("2", ", so."),
        ("9", " too."),
    ]
    assert '<p><a href="#claim-2">Claim 2</a>' in page


def test_claims_that_a_study_lacks_the_experiments_for_take_one_line(study):
    summary = read_experiments(ROOT, "parallel")
    page = render(study, {"parallel": {}}, judge_all(Study.of(summary, {})))
    assert 'id="claim-12"' in page
    assert 'id="claim-2"' not in page
    assert "lacks the experiments for these claims: 2, 3, 4," in page


def test_a_study_of_tables_alone_has_no_verdicts(study):
    assert not re.search("Verdict|What we found", render(study, {}))
