"""The timetable at 200, 2,000 and 20,000 applicants, with times to spare and with too few."""

import random
import time
from collections import Counter
from datetime import date, timedelta
from statistics import mean, median

import polars as pl
from measuring import show

from interim_app.season.times import give_times, read_absences, read_openings, zone_named

SIZES = 2_000, 20_000
ZONES = "America/New_York", "America/Chicago", "America/Los_Angeles"
IN_A_DAY = 16  # half hours from 09:00 to 17:00
# The applicants to a position, or None for ten positions in all; the openings to an interview.
MARKETS = {
    "ten positions, a third more times than interviews": (None, 4 / 3),
    "many positions, just enough times": (10, 1.0),
    "many positions, times for two in three": (10, 2 / 3),
}


def timetable() -> None:
    for name, market in MARKETS.items():
        for size in SIZES:
            # Ten small runs against one large, in turns, so that both meet the same noise.
            small, large = [], []
            for _ in range(3):
                small.append(mean(_run(size // 10, *market)[0] for _ in range(10)))
                seconds, outcome = _run(size, *market)
                large.append(seconds)
            detail = f"{median(large):.2f} s and {median(small):.3f} s; {outcome}"
            ratio = median(large) / median(small)
            show(f"timetable, {name}: {size:,} over {size // 10:,}", ratio, "×", detail)


def _run(size: int, to_a_position: int | None, supply: float) -> tuple[float, str]:
    """Everyone has a needed interview and two spare ones, and every fifth is away for a day."""
    rng = random.Random(0)
    applicants = [f"A{number}" for number in range(size)]
    positions = [f"P{number}" for number in range(size // to_a_position if to_a_position else 10)]
    choices = [[(name, other) for other in rng.sample(positions, 3)] for name in applicants]
    wanted = [own[0] for own in choices], [pair for own in choices for pair in own[1:]]
    load = Counter(position for own in choices for _, position in own)
    offers = [row for name in positions for row in _offers(name, round(load[name] * supply))]
    times = pl.DataFrame(offers, ["position", "start", "end", "minutes"], orient="row")
    away = pl.DataFrame({"applicant": applicants[::5], "start": _day(1)})
    zones = {name: zone_named(rng.choice(ZONES)) for name in applicants + positions}

    start = time.process_time()
    openings = read_openings(times, "times", positions, zones=zones)
    found = give_times(wanted, openings, read_absences(away, "away", applicants, zones=zones))
    seconds = time.process_time() - start
    placed = f"{len(found.times):,} of {3 * size:,} interviews in {len(openings):,} openings"
    return seconds, f"{placed}, {'' if found.is_best else 'not '}proved best"


def _offers(position: str, openings: int) -> list[tuple[str, str, str, int]]:
    rows = []
    for day, first in enumerate(range(0, openings, IN_A_DAY)):
        hours, half = divmod(min(openings - first, IN_A_DAY), 2)
        rows.append((position, f"{_day(day)} 09:00", f"{9 + hours}:{30 * half:02}", 30))
    return rows


def _day(number: int) -> str:
    return str(date(2031, 3, 3) + timedelta(days=number))
