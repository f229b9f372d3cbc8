"""Print, for each size, the median seconds of a scheduler, of its user time and of its check."""

import json
import sys
from resource import RUSAGE_SELF, getrusage

import numpy as np

from interim.compiled import clock
from interim.market.schedule_check import require_valid_schedule
from interim.market.stability import verify
from interim.models.family import Family
from interim.options import Options
from interim.runs.metrics import measure
from interim.runs.schedule import schedule


def trial(family: Family, algorithm: str, seed: int) -> tuple[float, float, float]:
    market = family.build(seed)
    before = getrusage(RUSAGE_SELF).ru_utime
    outcome = schedule(market, algorithm, Options())
    user = getrusage(RUSAGE_SELF).ru_utime - before
    start = clock()
    require_valid_schedule(market.priors, outcome.interviews, 1)
    verdict = verify(market.priors, outcome.interviews, outcome.matching)
    checking = clock() - start
    assert measure(market, Options(), outcome, verdict, False)["stable"]
    return outcome.seconds, user, checking


if __name__ == "__main__":
    model, algorithm, *sizes = sys.argv[1:]
    families = [Family.parse(model, int(n)) for n in sizes]
    # The sizes take turns, so that a shared machine's slow spells fall on all alike.
    times = [[trial(family, algorithm, seed) for family in families] for seed in range(5)]
    print(json.dumps(np.median(times, axis=0).tolist()))
