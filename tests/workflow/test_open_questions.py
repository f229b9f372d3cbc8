"""The lemmas of docs/theory/open-questions.md by brute force, and its claims in false worlds."""

import math
from fractions import Fraction
from itertools import permutations, product

import numpy as np
import polars as pl
import pytest

import interim
from interim.measures import certificate
from markets import ROOT
from science import adversaries, open_questions
from science.claims import CLAIMS, Study
from science.claims.table import judge
from science.evidence import CONSISTENT, CONTRADICTED
from study.results import read_summary

N, M, ALGORITHM = pl.col("n"), pl.col("m"), pl.col("algorithm")
EACH, CERTIFICATE = "interviews_per_applicant", "certificate_per_applicant"
DRAWS = 40


def optimum(hers, its, forbidden=None):
    """The applicant-optimal stable matching, as a set of pairs, by trying every matching."""
    n, m = hers.shape
    pairs = [pair for pair in product(range(n), range(m)) if pair != forbidden]
    stable = []
    for choice in set(permutations([*range(m), *[None] * n], n)):
        matching = {(i, j) for i, j in enumerate(choice) if j is not None}
        if forbidden not in matching and not blocking(matching, hers, its, pairs):
            stable.append(matching)
    return max(stable, key=lambda matching: sum(hers[pair] for pair in matching))


def blocking(matching, hers, its, pairs, priors=None):
    hers_of, its_of = {i: hers[i, j] for i, j in matching}, {j: its[i, j] for i, j in matching}
    hers, its = priors or (hers, its)
    return {
        (i, j) for i, j in pairs if hers[i, j] > hers_of.get(i, 0) and its[i, j] > its_of.get(j, 0)
    }


def random_markets():
    rng = np.random.default_rng(0)
    for n, m in [(3, 3)] * 60 + [(2, 4), (4, 2), (3, 4), (4, 3)] * 4 + [(4, 4)] * 4:
        hers, its = 1 + rng.random((2, n, m))
        # Opposed preferences give many stable matchings.
        yield hers, (its if rng.random() < 0.3 else 4 - hers + 0.3 * its)


def test_an_essential_pair_is_matched_or_is_its_positions_best_suitor():
    unmatched_essentials = 0
    for hers, its in random_markets():
        best = optimum(hers, its)
        pairs, value = list(np.ndindex(hers.shape)), {i: hers[i, j] for i, j in best}
        suitors = [(i, j) for i, j in pairs if hers[i, j] > value.get(i, 0)]
        best_suitors = {j: (i, j) for i, j in sorted(suitors, key=lambda pair: its[pair])}
        essential = {pair for pair in pairs if optimum(hers, its, pair) != best}
        assert best <= essential <= best | set(best_suitors.values())
        assert len(essential) <= 2 * min(hers.shape)
        unmatched_essentials += len(essential - best)
    assert unmatched_essentials > 5  # so the lemma would be false without the suitors


def test_a_pair_is_in_the_certificate_at_most_four_times_as_often_as_it_is_essential():
    """Over the four outcomes of its own interview, for each outcome of the others."""
    rng, ratios = np.random.default_rng(1), set()
    for hers, its in random_markets():
        pair = tuple(int(rng.integers(size)) for size in hers.shape)
        priors, without = (hers.copy(), its.copy()), optimum(hers, its, pair)
        inside = essential = 0
        for steps in product((-0.9, 0.9), repeat=2):
            hers[pair], its[pair] = priors[0][pair] + steps[0], priors[1][pair] + steps[1]
            best = optimum(hers, its)
            inside += pair in best | blocking(best, hers, its, [pair], priors)
            essential += best != without
        assert inside <= 4 * essential
        ratios.add(Fraction(inside, essential or 1))
    assert max(ratios) == 4


def test_the_measure_counts_the_certificate_and_meeting_it_is_enough():
    trials = []
    for n, m in (3, 3), (4, 3), (3, 4):
        interim.simulate("reordered", n, m, trials=5, measures=[trials.append])
    for trial in trials:
        true = trial.true_applicant_values, trial.true_position_values
        priors = trial.applicant_priors, trial.position_priors
        best, pairs = optimum(*true), list(np.ndindex(trial.n, trial.m))
        expected = best | blocking(best, *true, pairs, priors)
        inside = certificate.pairs(trial)
        assert set(zip(*np.nonzero(inside), strict=True)) == expected
        assert certificate.measure(trial) == {CERTIFICATE: len(expected) / trial.n}
        assert not blocking(best, *np.where(inside, true, priors), pairs)


def test_with_seats_the_certificate_has_the_matching_and_what_blocks_it():
    def two_seats(n, m, rng):
        return 1, [[5], [3], [1], [2.5]], 1, [[4], [2], [1], [0]], 2

    trials = interim.simulate(two_seats, 4, 1, trials=1, measures=["certificate"])
    assert trials[CERTIFICATE].item() == 3 / 4


def successes(trial, step):
    """By position, the interviews in which she likes it, and it finds her a step better."""
    likes = trial.true_applicant_values > trial.applicant_priors
    better = trial.true_position_values >= trial.position_priors + step
    return (trial.met & likes & better).sum(axis=0)


@pytest.mark.parametrize(("model", "spread"), [("public", 1), ("tiered", 1), ("mixed", 2)])
def test_under_sequential_no_position_has_more_successes_than_steps(model, spread):
    def most(algorithm, steps):
        trials = interim.simulate(
            model, 60, 20, algorithm=algorithm, parameters={"sigma": 3.0},
            measures=[lambda trial: {"most": successes(trial, spread / steps).max()}],
        )  # fmt: skip
        return trials["most"].max()

    assert most("sequential", 1) == 1 < most("all-pairs", 1)
    assert most("sequential", 2) <= 2
    assert most("sequential", 4) <= 4


def test_the_bound_on_interviews_tends_to_the_papers():
    assert open_questions.interviews_per_position(1, 0.5) == pytest.approx(32)
    assert open_questions.interviews_per_position(1, 1e6) == pytest.approx(4, rel=1e-5)


def all_disliked_have_met(trial):
    """The number of pairs of two who have liked nobody, or minus one if such a pair never met."""
    hers, its = (
        trial.met & (values > 0.5) for values in (trial.applicant_values, trial.position_values)
    )
    met = trial.met[np.ix_(~hers.any(axis=1), ~its.any(axis=0))]
    return met.size if met.all() else -1


@pytest.mark.parametrize("algorithm", ["parallel", "lookahead", "sampling", "either-side"])
def test_two_who_have_liked_nobody_have_met(algorithm):
    whole, cut = (
        interim.simulate(
            "uniform",
            3,
            4,
            algorithm=algorithm,
            trials=60,
            measures=[all_disliked_have_met],
            **rule,
        )["all_disliked_have_met"]
        for rule in ({}, {"max_rounds": 1})
    )
    assert cut.min() < 0 <= whole.min() < whole.max()


def test_the_bound_on_rounds_is_the_chance_that_some_agents_begin_with_dislikes():
    n, m, rounds = 2, 3, 1
    possible = 0
    for likes in product((0, 1), repeat=n + m):
        possible += all(likes[:n]) or likes[n:].count(0) <= rounds
    assert possible / 2 ** (n + m) <= open_questions.chance_of_ending_by(rounds, n, m)
    assert open_questions.chance_of_ending_by(rounds, n, m) == 1 / 4 + 4 / 8
    for n in 10**3, 10**6:
        log = math.log2(n)
        assert open_questions.fewest_rounds(n, n + round(10 * log)) == pytest.approx(
            log + 1.333, abs=0.002
        )
        assert log - math.log2(log) < open_questions.fewest_rounds(n, n) < log


def means(model, n, algorithm):
    trials = interim.simulate(model, n, algorithm=algorithm, trials=3, full_information=False)
    assert trials["stable"].all()
    return trials["interviews"].mean() / n, trials["rounds"].mean()


def test_only_sampling_is_deceived_by_likes():
    assert means(adversaries.trapdoor_by_likes, 1000, "sampling")[0] > 2.5
    for algorithm in "sequential", "lookahead", "doubling":
        assert means(adversaries.trapdoor_by_likes, 1000, algorithm)[0] < 1.3


def test_filling_small_rounds_shortens_the_maze(monkeypatch):
    _, filled = means(adversaries.maze, 2500, "sampling")
    monkeypatch.setattr("interim.schedulers.sampling.SMALL_ROUND", 0)
    assert means(adversaries.maze, 2500, "sampling")[1] > 2 * filled


@pytest.mark.parametrize("model", [adversaries.maze, adversaries.trapdoor_by_likes])
def test_an_adversary_is_a_market_in_the_papers_sense(model):
    interim.check_model(model, 900, 900)
    with pytest.raises(interim.InputError, match="m = n"):
        interim.generate(model, 900, 901)


@pytest.fixture(scope="module")
def summary():
    return Study.of(read_summary(ROOT / "data/summary.csv"), {}).summary


def by_row(formula, *columns):
    return pl.struct(columns).map_elements(
        lambda row: formula(*row.values()), return_dtype=pl.Float64
    )


NOISE_BOUND = M * by_row(lambda sigma: open_questions.interviews_per_position(1, sigma), "sigma")
ROUNDS_BOUND = by_row(open_questions.fewest_rounds, "n", "m")
SAMPLING, BY_LIKES = ALGORITHM == "sampling", pl.col("model") == "trapdoor_by_likes"
# By claim: its experiments, its measure, and its false worlds, as where they differ and how.
WORLDS = {
    38: (["certificate", "trapdoor"], CERTIFICATE, {
        "8.1 each on cyclic": (pl.col("orders") == "cyclic", pl.lit(8.1)),
        "log n each on trapdoor": (pl.col("model") == "trapdoor", N.log(2)),
    }),
    39: (["noisy"], "interviews", {
        "0.1 above with the most noise": (pl.col("sigma") == 20, NOISE_BOUND + 0.1 * M),
        "quadratic with the least": (pl.col("sigma") == 0.5, N * M / 25),
    }),
    40: (["parallel", "excess"], "rounds", {
        "a quarter of a round less with spare positions": (M > N + 1, ROUNDS_BOUND - 0.25),
        "half of log n at m = n": (M == N, N.log(2) / 2),
    }),
    41: (["trapdoor", "trapdoor_by_likes"], EACH, {
        "doubling is level": (ALGORITHM == "doubling", pl.lit(5.0)),
        "sampling is level on both": (BY_LIKES, pl.lit(3.0)),
        "sampling takes 2.5 on trapdoor": (SAMPLING & ~BY_LIKES, pl.lit(2.5)),
    }),
}  # fmt: skip


def verdicts(summary, number, where=False, law=0.0):
    """On invented means, with the sizes and the noise of the default study."""
    experiments, measure, _ = WORLDS[number]
    (claim,) = (claim for claim in CLAIMS if claim.number == number)
    rng, rows = np.random.default_rng(0), summary.filter(pl.col("experiment").is_in(experiments))
    true = pl.max_horizontal(measure, ROUNDS_BOUND) if number == 40 else pl.col(measure)
    means = rows.select(pl.when(where).then(law).otherwise(true)).to_series()
    for _ in range(DRAWS):
        drawn = means + rows[f"{measure}_ci"] * rng.standard_normal(rows.height) / 1.96
        yield judge(claim, Study(rows.with_columns(drawn.alias(measure)), {}))["verdict"]


@pytest.mark.parametrize("number", WORLDS)
def test_the_true_world_is_consistent(summary, number):
    assert list(verdicts(summary, number)).count(CONSISTENT) >= 0.9 * DRAWS


@pytest.mark.parametrize(
    ("number", "name"), [(number, name) for number in WORLDS for name in WORLDS[number][2]]
)
def test_a_false_world_is_not(summary, number, name):
    found = list(verdicts(summary, number, *WORLDS[number][2][name]))
    assert found.count(CONSISTENT) <= 0.05 * DRAWS


@pytest.mark.parametrize("number", WORLDS)
def test_each_claim_can_be_contradicted(summary, number):
    far_off = pl.lit(1.0) if number == 40 else 100.0 * N
    assert set(verdicts(summary, number, N > 0, far_off)) == {CONTRADICTED}


def measured_rows(*summaries):
    rows = pl.concat(summaries, how="diagonal_relaxed").sort("trials")
    rows = rows.with_columns(family=pl.coalesce("orders", "model"))
    rows = rows.filter(pl.col("experiment").str.contains("^hard|^certificate|^trapdoor"))
    sizes = {"trapdoor": (100, 400, 1600), "trapdoor_by_likes": (800, 1600, 3200)}
    for family in "worst-first", "random", "cyclic", "shuffled", "trapdoor", "trapdoor_by_likes":
        for n in sizes.get(family, (400, 1600, 3200)):
            market = rows.filter(family=family, n=n)
            runs = {row["algorithm"]: row for row in market.filter(options="{}").to_dicts()}
            cells = [f"`{family}`", f"{n:,}", f"{market[CERTIFICATE].drop_nulls()[-1]:.1f}"]
            for name in "sequential", "lookahead", "doubling", "sampling":
                run = runs.get(name)
                rounds = f" / {run['rounds']:.0f}" if run and name != "sequential" else ""
                cells.append(f"{run[EACH]:.1f}{rounds}" if run else "")
            yield f"| {' | '.join(cells)} |"


def test_the_pages_table_is_the_committed_results():
    summaries = [
        read_summary(ROOT / folder / "summary.csv") for folder in ("data", "docs/beyond/data")
    ]
    lines = (ROOT / "docs/theory/open-questions.md").read_text("utf-8").splitlines()
    assert [row for row in measured_rows(*summaries) if row not in lines] == []
