"""What three waves of `next` achieve under limits, on invented seasons. Nothing is timed.

python benchmarks/season.py [SEASONS]
"""

import sys
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

import interim

APPLICANTS, LIST_LENGTH, WAVES, SLOTS = 60, 6, 3, 4
SEATS = {f"P{j}": seats for j, seats in enumerate([6, 6, 5, 5, 4, 4, 4, 3, 3, 2, 1, 1], 1)}
BUDGETS = {"P1": 12, "P3": 9, "P5": 8}
PLANS: dict[str, dict[str, Any]] = {
    "`--slots 4`": {},
    "`--slots 4 --min-interviews 1`": {"min_interviews": 1},
    "`--slots 4 --optimism 0.5`": {"optimism": 0.5},
}
VALUES = "applicant_value", "position_value"


@dataclass
class Season:
    pairs: pl.DataFrame  # with every value
    away: list[set[str]]  # by wave


def invent(seed: int) -> Season:
    """Ratings of 1 to 5, which an interview moves by about 1."""
    rng = np.random.default_rng(seed)
    applicants, positions = [f"A{i + 1}" for i in range(APPLICANTS)], list(SEATS)
    appeal, merit = rng.normal(3.5, 0.6, len(positions)), rng.normal(3.2, 0.7, APPLICANTS)
    weights = np.exp(appeal) * np.sqrt(list(SEATS.values()))
    rows = []
    for i, applicant in enumerate(applicants):
        for j in rng.choice(len(positions), LIST_LENGTH, False, weights / weights.sum()):
            priors = rng.normal([appeal[j], merit[i]], 0.6)
            ratings = np.clip(np.round([*priors, *rng.normal(priors, 0.9)]), 1, 5)
            rows.append((applicant, positions[j], *ratings))
    columns = "applicant", "position", "applicant_prior", "position_prior", *VALUES
    away = [set(rng.choice(applicants, APPLICANTS // 10, False)) for _ in range(WAVES)]
    for absent in away[:-1]:
        absent.add(rng.choice(positions))
    return Season(pl.DataFrame(rows, columns, orient="row"), away)


def run(season: Season, **plan: Any) -> dict[str, float]:
    values = {row[:2]: row[4:] for row in season.pairs.rows()}
    met: set[tuple[str, str]] = set()

    def ask(away: set[str], **more: Any) -> interim.NextRound:
        known = pl.Series([pair in met for pair in values])
        pairs = season.pairs.with_columns(pl.when(known).then(pl.col(VALUES)))
        rows: list[Any] = [(None, name, room(name, away), BUDGETS.get(name)) for name in SEATS]
        rows += [(name, None, 0, None) for name in sorted(away - set(SEATS))]
        limits = pl.DataFrame(rows, ["applicant", "position", "slots", "budget"], orient="row")
        return interim.next_round(pairs, SEATS, slots=SLOTS, limits=limits, **plan, **more)

    for wave, away in enumerate(season.away, 1):
        interviews = ask(away, last=wave == WAVES).interviews
        met.update(interviews)
        now = Counter(name for pair in interviews for name in pair)
        assert all(count <= room(name, away) for name, count in now.items())
        ever = Counter(position for _, position in met)
        assert all(ever[name] <= budget for name, budget in BUDGETS.items())
    result = ask(set(), finish=True)
    assert result.matching is not None
    return {
        "Interviews": len(met),
        "Seats filled": len(result.matching),
        "Mean rating of a match": float(np.mean([values[pair] for pair in result.matching])),
        "Blocking pairs": len(result.blocking) - len(result.kept_apart),
        "Kept apart by a budget": len(result.kept_apart),
    }


def room(name: str, away: set[str]) -> int:
    if name in away:
        return 0
    return 2 * SEATS[name] + 2 if name in SEATS else SLOTS


def main(count: int = 100) -> None:
    seasons = [invent(seed) for seed in range(count)]
    for place, (name, plan) in enumerate(PLANS.items()):
        results = pl.DataFrame([run(season, **plan) for season in seasons])
        if not place:
            print("| Plan |", " | ".join(results.columns), "|\n|---" + "|---" * results.width + "|")
        cells = (
            f"{np.mean(column):.2f} ± {1.96 * np.std(column, ddof=1) / count**0.5:.2f}"
            for column in results.to_numpy().T
        )
        print(f"| {name} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
