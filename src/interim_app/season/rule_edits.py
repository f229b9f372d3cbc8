"""Change a season's rules, and see what that does to its final matching."""

from dataclasses import dataclass

from interim.errors import InputError
from interim_app.allocation.rules import Rules
from interim_app.allocation.summary import Move, Summary
from interim_app.season.edits import require_known
from interim_app.season.final_places import summary_of
from interim_app.season.next_round import final_result, match_now
from interim_app.season.state import Season
from interim_app.store.table import NamedPair
from interim_app.tables.headings import APPLICANT, POSITION
from interim_app.tables.sheet import quoted


@dataclass(frozen=True)
class Effect:
    moves: list[Move]
    blocking: list[NamedPair]
    summary: Summary


def set_rules(season: Season, rules: Rules) -> Season:
    """A final season stays final, and is matched again from the interviews that it has had."""
    for applicant, position in rules.fixed.items() - season.rules.fixed.items():
        if applicant not in season.rules.fixed:
            require_known(season, (APPLICANT, applicant))
        if position not in rules.own_positions:
            require_known(season, (POSITION, position))
    for position in rules.closed:
        require_known(season, (POSITION, position))
    changed = season.edited(rules=rules)
    new = rules.fixed.items() - season.rules.fixed.items() - changed.rules_in_force.fixed.items()
    for pair in new:
        raise InputError(
            f"{' or '.join(map(quoted, pair))} has withdrawn, so no place can be fixed"
        )
    if not season.is_final:
        return changed
    return match_now(changed, **season.settings.part("use_priors", "without_interviews"))


def effect(before: Season, after: Season) -> Effect | None:
    """None unless both are final."""
    if before.matching is None or after.matching is None:
        return None
    old, new, result = dict(before.matching), dict(after.matching), final_result(after)
    moves = [(name, old.get(name), new.get(name)) for name in sorted(old | new)]
    moves = [move for move in moves if move[1] != move[2]]
    return Effect(moves, result.blocking, summary_of(after, result))
