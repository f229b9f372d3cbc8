"""Bookings that can no longer be kept: why, and whom to tell."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from interim.market.priors import RULED_OUT, Flags, Offsets
from interim_app.season.limits import SeasonLimits
from interim_app.season.pair_rows import (
    BOOKED_ADVICES,
    filled,
    is_among,
    with_next_sequence,
    with_status,
)
from interim_app.store.statuses import (
    ADVICE,
    BOOKED_AS,
    CANCELLED,
    CANCELLED_BECAUSE,
    DECLINED,
    NEEDED,
    REVISED_BY,
    SPARE,
    meanings,
    words_in,
)
from interim_app.tables.headings import BOOKED, NAME_COLUMNS, STATUS

if TYPE_CHECKING:
    from interim_app.season.state import Person, Season

WITHDREW = ("applicant withdrew", "position withdrew")
AWAY = ("applicant away", "position away")
LIMIT = ("applicant's limit", "position's limit")
REFUSAL, BY_HAND, ENDED = "ruled out", "by the coordinator", "season ended"
FIXED, CLOSED = "place fixed", "position closed"


class Cancellation(NamedTuple):
    applicant: str
    position: str
    reason: str

    @property
    def tell(self) -> list["Person"]:
        """Both of them, but for one who has withdrawn."""
        people = zip(NAME_COLUMNS, self[:2], WITHDREW, strict=True)
        return [(side, name) for side, name, reason in people if reason != self.reason]


def of_wave(season: "Season") -> list[Cancellation]:
    return _listed(season.interviews.filter("in_wave"))


def since_opening(season: "Season") -> list[Cancellation]:
    """Those that the workbook, as it was read, did not yet record."""
    if not season.newly_cancelled:
        return []
    return _listed(season.interviews.filter(is_among(season.interviews, season.newly_cancelled)))


def cancelled_between(before: "Season", after: "Season") -> list[Cancellation]:
    return _listed(
        after.interviews.join(before.bookings, NAME_COLUMNS, "semi", maintain_order="left")
    )


def _listed(interviews: pl.DataFrame) -> list[Cancellation]:
    rows = interviews.filter(state=CANCELLED).select(
        *NAME_COLUMNS, pl.col(CANCELLED_BECAUSE).fill_null(BY_HAND)
    )
    return [Cancellation(*row) for row in rows.iter_rows()]


def reasons_to_cancel(season: "Season", slots: float) -> dict[int, str]:
    """By the pair's number. `slots` holds for those who have no limit of their own."""
    table, progress = season.table, season.progress
    if STATUS not in table.cells:
        return {}
    status = meanings(table.cells).gather(table.places)
    reasons = dict.fromkeys(_typed_as(season, status, CANCELLED).tolist(), BY_HAND)
    reasons |= dict.fromkeys(_typed_as(season, status, DECLINED).tolist(), REFUSAL)

    pairs = np.flatnonzero((status == BOOKED).to_numpy() & ~table.has_met)
    if not len(pairs):
        return reasons
    limits = SeasonLimits.of(table, season.limit_cells, slots, season.marked_away)
    agents = progress.agents_of(pairs)
    causes = [
        *zip(WITHDREW, season.withdrawn[agents], strict=True),
        (REFUSAL, ~table.by_meeting(table.market.priors.applicant_prior > RULED_OUT)[pairs]),
        (
            FIXED,
            np.array([name in season.rules_in_force.fixed for name, _ in progress.named(pairs)]),
        ),
        (CLOSED, ~table.by_meeting(progress.booked)[pairs]),
        (LIMIT[1], ~table.by_meeting(progress.seats[progress.agents[1]] > 0)[pairs]),
        *zip(AWAY, limits.slots[agents] == 0, strict=True),
    ]
    for reason, applies in reversed(causes):  # the first that applies stands
        reasons |= dict.fromkeys(pairs[applies].tolist(), reason)
    return reasons | _over_limits(season, limits, np.setdiff1d(pairs, list(reasons)))


def _typed_as(season: "Season", status: pl.Series, word: str) -> Offsets:
    """Bookings of the last plan that she has given this status in the workbook."""
    pairs = (status == word).arg_true().to_numpy().astype(np.int64)
    cells = season.table.cells[season.table.places[pairs]]
    is_new = words_in(cells, ADVICE).is_in(BOOKED_ADVICES) & (words_in(cells, REVISED_BY) == "")
    is_new &= words_in(cells, CANCELLED_BECAUSE) == ""
    return np.extract(is_new.to_numpy() & ~season.table.held[pairs], pairs)


def _over_limits(season: "Season", limits: SeasonLimits, pairs: Offsets) -> dict[int, str]:
    """The spare ones go first. Her own bookings may break a limit, and stay."""
    progress = season.progress
    room = np.minimum(limits.slots, limits.budget - progress.count(progress.held))
    if np.all(progress.count(pairs) <= np.maximum(room, 0)):
        return {}
    booked_as = season.pairs[BOOKED_AS].gather(pairs).fill_null("").to_numpy()
    room -= progress.count(pairs[booked_as == ""])
    reasons = {}
    for kind in NEEDED, SPARE:
        ours = pairs[booked_as == kind]
        liking = progress.applicant_score[ours] + progress.position_score[ours]
        ours = ours[np.argsort(-liking, kind="stable")]
        for pair, agents in zip(ours.tolist(), progress.agents_of(ours).T, strict=True):
            if (room[agents] > 0).all():
                room[agents] -= 1
            else:
                reasons[pair] = LIMIT[int(room[agents[0]] > 0)]
    return reasons


def with_cancelled(rows: pl.DataFrame, reasons: dict[int, str]) -> tuple[pl.DataFrame, Flags]:
    """They keep their wave and time, by which a calendar knows them."""
    reason = pl.repeat(None, rows.height, dtype=pl.String, eager=True)
    reason = reason.scatter(sorted(reasons), [reasons[pair] for pair in sorted(reasons)])
    chosen = reason.is_not_null()
    rows = with_status(rows, chosen & (meanings(rows) != DECLINED), CANCELLED)
    rows = filled(rows, chosen, CANCELLED_BECAUSE, pl.lit(reason))
    return with_next_sequence(rows, chosen), chosen.to_numpy()
