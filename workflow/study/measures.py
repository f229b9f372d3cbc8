"""What identifies a row of the summary, and what it measures."""

from collections.abc import Iterable

MARKET = ["experiment", "model", "parameters", "n", "m", "m_rule"]
CELL = [*MARKET, "algorithm", "options"]

# The summary has each one's mean, and `<name>_ci`, half the width of its 95% interval.
MEASURES = {
    "interviews": "interviews",
    "interviews_per_applicant": "interviews per applicant",
    "rounds": "rounds",
    "parallel_rounds": "rounds of the parallel phase",
    "sequential_rounds": "rounds of the sequential phase",
    "fallback_rounds": "rounds of the fallback",
    "busiest_applicant": "busiest applicant's interviews",
    "busiest_position": "busiest position's interviews",
    "busiest_agent": "busiest agent's interviews",
    "share_matched": "share of applicants matched",
    "blocking_pairs": "blocking pairs",
    "share_blocking": "share of agents in a blocking pair",
    "applicant_value": "applicants' mean value",
    "position_value": "positions' mean value",
    "full_applicant_value": "applicants' mean value with full information",
    "full_position_value": "positions' mean value with full information",
    "liked": "interviews in which the applicant's value was above her prior",
    "excess": "interviews beyond n over the chance of liking",
    "busiest_agent_tail": "busiest agent's interviews in the worst tenth of trials",
    "agents_to_remove": "agents to remove for stability",
    "match_value": "mean value, counting the unmatched",
    "share_seats_filled": "share of seats filled",
    "one_slot_rounds": "rounds of one interview each",
    "applicant_match_value": "applicants' mean value, counting the unmatched",
    "position_match_value": "positions' mean value, counting the empty seats",
    "lead": "one side's lead in likes when the first interview with an agent from an earlier like "
    "begins",
    "leader_liked": "that side's likes in the whole run",
}

# The other columns of a trial's row. Any that is not listed in this file comes from a `measure`.
_NOT_AVERAGED = "trial seed seconds matched stable finished fell_back all_like_match".split()

# How many trials had liked − n equal to 0, 1, 2, ... The two ends take in all that lies beyond.
EXTRA_LIKES = [f"extra_likes_{count}_trials" for count in range(8)]


def added_measures(trial_columns: Iterable[str]) -> list[str]:
    """The columns that an experiment's `measures` gave."""
    return sorted(set(trial_columns) - {*CELL, *MEASURES, *_NOT_AVERAGED})


def is_summary_column(name: str) -> bool:
    """Whether the name is, or could be taken for, a column that every study has."""
    counts = name == "trials" or name.endswith(("_trials", "_ci"))
    return counts or name in ("busiest_agent_max", "format_version") or not added_measures([name])
