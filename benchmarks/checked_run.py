"""Print the median seconds of a scheduler and of its check, over trials measured in full."""

import json
import sys
from statistics import median

from interim.compiled import clock
from interim.families import Family
from interim.metrics import measure
from interim.options import Options
from interim.runner import schedule
from interim.stability import require_valid_schedule, verify


def trial(family: Family, algorithm: str, seed: int) -> tuple[float, float]:
    market = family.build(seed)
    outcome = schedule(market, algorithm, Options())
    start = clock()
    require_valid_schedule(market.priors, outcome.interviews, 1)
    verdict = verify(market.priors, outcome.interviews, outcome.matching)
    checking = clock() - start
    assert measure(market, outcome, verdict, False)["stable"]
    return outcome.seconds, checking


if __name__ == "__main__":
    model, n, algorithm, trials = sys.argv[1:]
    times = [trial(Family.parse(model, int(n)), algorithm, seed) for seed in range(int(trials))]
    print(json.dumps([median(column) for column in zip(*times, strict=True)]))
