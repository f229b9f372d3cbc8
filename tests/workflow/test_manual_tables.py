"""The manual's tables of results are those of the committed data.

Each function gives one table's rows, so a failure shows what the page should say.
"""

import json
import re
from functools import cache

import polars as pl
import pytest

from interim.options import Options
from markets import ROOT
from science import predictions
from science.claims import fair_count
from science.waves import EACH, VALUE, along_front, interviews_for, value_ceiling
from study.measures import EXTRA_LIKES
from study.results import read_summary

SIDES = "applicant_match_value", "position_match_value"


@cache
def summary(folder="data"):
    return read_summary(ROOT / folder / "summary.csv")


def savings(experiment):
    rows = pl.read_csv(ROOT / "data/waves.csv")
    rows = rows.filter(experiment=experiment, one_wave_interviews=12)
    return rows.sort(pl.col("last_wave_for_unmatched").not_(), "waves").to_dicts()


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def saved(row, who=""):
    mean, width = row[f"{who}percent_saved"], row[f"{who}percent_saved_ci"]
    return f"{mean:.0f} ± {width:.0f}%".replace("-", "−")


def three_digits(row, *names):
    return [f"{row[name]:.3f}" for name in names]


def plan_and_sides(row):
    kind = ", last for the unmatched" if row["last_wave_for_unmatched"] else ""
    sides = three_digits(row, "applicant_value", "position_value")
    return [f"{row['waves']}{kind}", f"{row['interviews']:.1f}", saved(row), *sides]


def public_savings():
    for row in savings("waves"):
        by_side = saved(row, "applicants_"), saved(row, "positions_")
        yield [*plan_and_sides(row), f"{row['percent_seats_empty']:.1f}%", *by_side]


def residency_savings():
    return map(plan_and_sides, savings("waves_residency"))


def either_side_proposing():
    for who, experiment in ("Applicants", "waves"), ("Positions", "waves_positions_propose"):
        row = savings(experiment)[0]
        one_wave = three_digits(row, "one_wave_applicant_value", "one_wave_position_value")
        three_waves = three_digits(row, "applicant_value", "position_value")
        yield [who, " / ".join(one_wave), " / ".join(three_waves), saved(row)]


def plan(command):
    """The summary's row for a command such as `lookahead --slots 4`."""
    algorithm, *_ = command.split()
    flags = re.findall(r"--(\S+) ([\d.]+)", command)
    options = Options(**{flag.replace("-", "_"): json.loads(value) for flag, value in flags})
    rows = summary().filter(experiment="waves", algorithm=algorithm).to_dicts()
    (row,) = (row for row in rows if Options(**json.loads(row["options"])) == options)
    return row


def room_left():
    optimists = (f"lookahead --optimism {amount}" for amount in (0.1, 0.2))
    for command in "lookahead", *optimists, "one-shot --slots 12":
        row = plan(command)
        values = three_digits(row, *SIDES, VALUE)
        yield [f"`{command}`", f"{row[EACH]:.1f}", *values, f"{value_ceiling(row[EACH]):.3f}"]


def baselines():
    for algorithm in "one-shot", "signals", "invitations":
        rows = summary().filter(experiment="waves_residency", algorithm=algorithm)
        cost = interviews_for(rows[EACH], rows[VALUE], 0.62)
        sides = (along_front(rows[EACH], rows[VALUE], rows[side], cost) for side in SIDES)
        link = f"[`{algorithm}`](lookahead.md#{algorithm})"
        yield [link, f"{cost:.1f}", *(f"{value:.3f}" for value in sides)]


def frontier():
    rows = summary("docs/beyond/data").filter(pl.col("experiment").str.starts_with("frontier"))
    plans = [(name, 1) for name in ("sequential", "hybrid", "parallel", "lookahead")]
    for (model,), of_model in rows.group_by("model"):
        cells = [f"`{model}`"]
        for algorithm, slots in *plans, ("lookahead", 10):
            (row,) = of_model.filter(algorithm=algorithm, slots=slots).to_dicts()
            assert row["stable_trials"] == row["trials"]
            waves = f", in {row['rounds']:.0f} waves" if slots > 1 else ""
            cell = f"{row[EACH]:,.1f} / {row['one_slot_rounds']:,.0f}{waves}"
            cells.append(cell.replace("1,000.0 / 1,000", "all pairs"))
        yield cells


def extra_likes():
    rows = summary().filter(
        pl.col("n") >= 1000, m=pl.col("n"), experiment="excess", algorithm="sequential"
    )
    yield ["Predicted", *(f"{chance:.1%}" for chance in predictions.extra_likes_chances())]
    yield ["Measured", *(f"{rows[name].sum() / rows['trials'].sum():.1%}" for name in EXTRA_LIKES)]


def claims():
    for row in pl.read_csv(ROOT / "data/claims.csv").to_dicts():
        source = f"ours, {row['basis']}" if row["paper"] == "ours" else row["paper"]
        mark = " †" if row["overlaps"] else ""
        yield [f"{row['number']}{mark}", row["plain"].removesuffix("."), source, row["verdict"]]


def line(cells):
    return f"| {' | '.join(cells)} |"


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("theory/waves.md", public_savings),
        ("theory/waves.md", residency_savings),
        ("theory/waves.md", either_side_proposing),
        ("theory/waves.md", room_left),
        ("theory/waves.md", baselines),
        ("theory/waves.md", frontier),
        ("theory/predictions.md", extra_likes),
    ],
)
def test_a_table_has_the_datas_rows(name, table):
    lines = [line(cells) for cells in table()]
    assert lines
    assert [each for each in lines if each not in page(name).splitlines()] == []


def test_the_table_of_claims_has_every_claim_and_no_other():
    shown = re.findall(r"^\| \d+[ †]* \|.*$", page("verdicts.md"), re.MULTILINE)
    assert shown == [line(cells) for cells in claims()]


def test_the_table_of_tie_breaks():
    rows = summary().filter(model="two-point", n=100).drop_nulls("decouple_ties")
    assert rows["fell_back_trials"].sum() == 0
    for (ties,), part in rows.sort("algorithm", descending=True).group_by("decouple_ties"):
        shares = [f"{share:.1%}" for share in 1 - part["stable_trials"] / part["trials"]]
        (shown,) = re.findall(rf"^\| `{ties}`.*$", page("theory/paper-notes.md"), re.MULTILINE)
        assert shown.endswith(line([*shares, f"{part['trials'][0]:,}"]))


def test_the_tables_of_lookaheads_plans():
    lines = re.findall(r"^\| `(.*)` \| (\d.*) \|$", page("theory/lookahead.md"), re.MULTILINE)
    assert len(lines) == 10
    for command, cells in lines:
        row, cells = plan(command), cells.split(" | ")
        to_remove = row["agents_to_remove"] / (row["n"] + row["m"])
        rounds = [f"{row['one_slot_rounds']:.0f}"]
        shares = [f"{1 - row['share_matched']:.1%}", f"{to_remove:.1%}"]
        assert cells[:4] == [f"{row[EACH]:.1f}", *three_digits(row, VALUE, *SIDES)]
        assert cells[4:] in (rounds, shares)


def test_the_count_of_claims():
    assert fair_count(pl.read_csv(ROOT / "data/claims.csv")) in page("verdicts.md")
